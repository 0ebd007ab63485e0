//! What a simulation found. This is the JSON of `echelon simulate`, and all that the app shows.

use super::summary::{Rates, Summary};
use crate::format::{number, percent, percent_against, target};
use echelon_model::{Measure, Place, Policy, Problem, Table, Valid};
use echelon_search::stats::{Estimate, Moments, Rate, interval_factor};
use echelon_sim::Costs;
use serde::{Deserialize, Serialize};

/// A rate this close under its target meets it: 19 of 20 is 95%, however the division rounds.
pub(crate) const TOLERANCE: f64 = 1e-12;

/// Lists follow the order of their tables in the scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    pub replications: u32,
    pub cost: Costs<Estimate>,
    pub revenue: Estimate,
    pub profit: Estimate,
    pub units_sold: Estimate,
    /// Over all stock points.
    pub mean_on_hand: Estimate,
    pub service: ServiceReport,
    pub stock: Vec<StockReport>,
    pub targets: Vec<TargetReport>,
    /// For each stocked product that has a shelf life.
    #[serde(default)]
    pub waste: Vec<WasteReport>,
    pub sites: Vec<SiteReport>,
    pub lanes: Vec<LaneReport>,
    pub warnings: Vec<Problem>,
}

/// The shares of units and of orders that were filled.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServiceReport {
    pub fill_rate: Estimate,
    pub order_fill_rate: Estimate,
}

/// How one stock point did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockReport {
    pub site: String,
    pub product: String,
    pub policy: Policy,
    pub fill_rate: Estimate,
    pub order_fill_rate: Estimate,
    pub customer_fill_rate: Estimate,
    /// The share of its own orders' units that its source sent on the day.
    pub supply_fill_rate: Estimate,
    pub mean_on_hand: Estimate,
    pub peak_on_hand: Estimate,
    pub orders_placed: Estimate,
    #[serde(default)]
    pub units_wasted: Estimate,
}

/// How much of one product was scrapped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WasteReport {
    pub product: String,
    /// Of all that was sold, used or scrapped.
    pub share: Estimate,
    /// Its target, if it has one.
    pub max: Option<f64>,
}

impl WasteReport {
    /// Whether it is within its target, with 95% confidence.
    pub fn holds(&self) -> bool {
        self.max.is_none_or(|max| self.share.high() <= max + TOLERANCE)
    }

    /// `None` without a target.
    pub fn standing(&self) -> Option<Standing> {
        self.max.map(|max| Standing::of(Estimate { mean: 1.0 - self.share.mean, ..self.share }, 1.0 - max))
    }

    fn is_within(&self) -> bool {
        self.standing() <= Some(Standing::Met)
    }
}

/// A target beside the service that was given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TargetReport {
    pub name: String,
    pub measure: Measure,
    pub site: Option<String>,
    pub product: Option<String>,
    #[serde(default)]
    pub class: Option<String>,
    pub min: f64,
    pub value: Estimate,
    pub standing: Standing,
}

/// Where a simulated rate stands to its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Met,
    /// The estimate is under the target, but by less than its uncertainty.
    Close,
    Missed,
}

/// The costs and service of one site, over all its products.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteReport {
    pub site: String,
    /// Of its stock, its inbound lanes and the customers it serves.
    pub mean_cost: Costs,
    /// How the orders of its own rows of `demand` were filled.
    pub demand: ServiceReport,
    /// Against its own targets; without any, its customers' service against the whole network's targets.
    pub standing: Option<Standing>,
}

/// What one lane carried.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LaneReport {
    pub from: String,
    pub to: String,
    pub mean_units: f64,
}

impl Standing {
    pub fn of(value: Estimate, min: f64) -> Self {
        match min - TOLERANCE {
            min if value.mean >= min => Self::Met,
            min if value.high() >= min => Self::Close,
            _ => Self::Missed,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Close => "too close to call",
            Self::Missed => "missed",
        }
    }
}

impl TargetReport {
    /// Its rate beside its target, under this name.
    fn in_words(&self, name: &str) -> String {
        format!("{name}: {}, target {}", percent_against(self.value.mean, self.min), target(self.min))
    }
}

impl Report {
    /// That of its worst target, of service or of waste.
    pub fn standing(&self) -> Option<Standing> {
        let waste = self.waste.iter().filter_map(WasteReport::standing);
        self.targets.iter().map(|target| target.standing).chain(waste).max()
    }

    pub fn meets_targets(&self) -> bool {
        self.standing().is_none_or(|worst| worst == Standing::Met)
    }

    /// The names of those that it does not meet.
    pub fn targets_missed(&self) -> Vec<String> {
        let service = self.targets.iter().filter(|target| target.standing != Standing::Met);
        let waste = self.waste.iter().filter(|waste| !waste.is_within());
        service.map(|target| target.name.clone()).chain(waste.map(|own| format!("Waste of {}", own.product))).collect()
    }

    /// The same, each with its rate and its target.
    pub(crate) fn shortfalls(&self) -> Vec<String> {
        let service = self.targets.iter().filter(|target| target.standing != Standing::Met);
        let waste = self.waste.iter().filter(|waste| !waste.is_within()).map(|own| {
            format!(
                "Waste of {}: {}, at most {}",
                own.product,
                percent(own.share.mean, 1),
                target(own.max.unwrap_or(0.0))
            )
        });
        service.map(|own| own.in_words(&own.name)).chain(waste).take(3).collect()
    }

    /// Its service in a few words, by the measure that its targets name.
    pub fn service_in_words(&self) -> String {
        match (self.only_target(), self.standing()) {
            (Some(only), _) => only.in_words(only.measure.label()),
            (_, Some(_)) => format!("{} targets met", self.service_figure()),
            _ => format!("{}: {}", Measure::FillRate.label(), self.service_figure()),
        }
    }

    /// The figure in those words.
    pub(crate) fn service_figure(&self) -> String {
        let all = self.targets.len() + self.waste.iter().filter(|waste| waste.max.is_some()).count();
        match self.only_target() {
            Some(only) => percent_against(only.value.mean, only.min),
            None if all == 0 => percent(self.service.fill_rate.mean, 1),
            None => format!("{} of {}", number((all - self.targets_missed().len()) as f64), number(all as f64)),
        }
    }

    fn only_target(&self) -> Option<&TargetReport> {
        self.targets.first().filter(|_| self.targets.len() == 1 && self.waste.iter().all(|waste| waste.max.is_none()))
    }

    /// Of several targets, the one with least to spare, in words.
    pub fn tightest_target(&self) -> Option<String> {
        if let Some((own, max)) = self.waste.iter().find_map(|own| Some((own, own.max.filter(|_| !own.is_within())?))) {
            return Some(format!(
                "Weakest is the waste of {}: {}, at most {}",
                own.product,
                percent(own.share.mean, 1),
                target(max)
            ));
        }
        let spare = |target: &TargetReport| target.value.mean - target.min;
        let tightest = self.targets.iter().min_by(|a, b| spare(a).total_cmp(&spare(b)))?;
        self.only_target().is_none().then(|| {
            tightest.in_words(&format!("Weakest is {}{}", tightest.name[..1].to_lowercase(), &tightest.name[1..]))
        })
    }

    pub(crate) fn new(valid: &Valid, policies: &[Policy], summary: &Summary) -> Self {
        let scenario = valid.scenario();
        let count = summary.replications.len() as f64;
        let factor = interval_factor(count);
        let mean = |moments: &Moments| Estimate { mean: moments.mean(), half_width: factor * moments.standard_error() };
        let rate = |rate: &Rate| Estimate { mean: rate.value(), half_width: factor * rate.standard_error() };
        let service =
            |rates: &Rates| ServiceReport { fill_rate: rate(&rates.units), order_fill_rate: rate(&rates.orders) };
        let stock =
            scenario.stock.iter().zip(policies).zip(&summary.stock).map(|((row, &policy), stock)| StockReport {
                site: row.site.clone(),
                product: row.product.clone(),
                policy,
                fill_rate: rate(&stock.service.units),
                order_fill_rate: rate(&stock.service.orders),
                customer_fill_rate: rate(&stock.customers),
                supply_fill_rate: rate(&stock.supply),
                mean_on_hand: mean(&stock.mean_on_hand),
                peak_on_hand: mean(&stock.peak_on_hand),
                orders_placed: mean(&stock.orders_placed),
                units_wasted: mean(&stock.units_wasted),
            });
        let targets = scenario.targets.iter().zip(&summary.targets).map(|(target, value)| TargetReport {
            name: target.name(),
            measure: target.measure,
            site: target.site.clone(),
            product: target.product.clone(),
            class: target.class.clone(),
            min: target.min,
            value: rate(value),
            standing: Standing::of(rate(value), target.min),
        });
        let (stock, targets): (Vec<StockReport>, Vec<TargetReport>) = (stock.collect(), targets.collect());
        let demand: Vec<ServiceReport> = summary.demand_by_site.iter().map(service).collect();
        let standings = standings(valid, &stock, &demand, &targets);
        let sites = scenario.sites.iter().enumerate().map(|(row, site)| SiteReport {
            site: site.id.clone(),
            mean_cost: summary.cost_by_site[row].map(|sum| sum / count),
            demand: demand[row],
            standing: standings[row],
        });
        let lanes = (scenario.lanes.iter().zip(&summary.units_by_lane)).map(|(lane, units)| LaneReport {
            from: lane.from.clone(),
            to: lane.to.clone(),
            mean_units: units / count,
        });
        let waste = scenario.perishable().into_iter().zip(&summary.waste).map(|(product, kept)| WasteReport {
            product: product.id.clone(),
            share: Estimate { mean: 1.0 - kept.value(), ..rate(kept) },
            max: product.max_waste,
        });
        let waste: Vec<WasteReport> = waste.collect();
        let too_much = waste.iter().filter_map(|own| {
            let max = own.max.filter(|&max| own.share.mean > max + TOLERANCE)?;
            let cause = format!(
                "{} of {} is scrapped, against a limit of {}.",
                percent(own.share.mean, 1),
                own.product,
                target(max)
            );
            let row = scenario.products.iter().position(|product| product.id == own.product)?;
            Some(Problem::warning(
                Place::cell(Table::Products, row, "max_waste"),
                cause,
                "Keep less, order more often, or optimize.",
            ))
        });
        let warnings = warnings(valid, &stock, count).into_iter().chain(too_much).collect();
        Self {
            waste,
            replications: count as u32,
            cost: summary.cost.map(mean),
            revenue: mean(&summary.revenue),
            profit: mean(&summary.profit),
            units_sold: mean(&summary.units_sold),
            mean_on_hand: mean(&summary.on_hand),
            service: service(&summary.service),
            warnings,
            stock,
            targets,
            sites: sites.collect(),
            lanes: lanes.collect(),
        }
    }
}

fn standings(
    valid: &Valid,
    stock: &[StockReport],
    demand: &[ServiceReport],
    targets: &[TargetReport],
) -> Vec<Option<Standing>> {
    let (mut own, mut shared) = (std::collections::HashMap::new(), vec![None; demand.len()]);
    for (target, scope) in targets.iter().zip(valid.targets()) {
        if let Some(site) = &target.site {
            let worst = own.entry(site).or_insert(target.standing);
            *worst = target.standing.max(*worst);
            continue;
        }
        let by_orders = target.measure == Measure::OrderFillRate;
        let mut judge = |site: usize, orders, units| {
            shared[site] = shared[site].max(Some(Standing::of(if by_orders { orders } else { units }, target.min)));
        };
        for links in scope.demand.iter().map(|&row| &valid.demand()[row]) {
            judge(links.site, demand[links.site].order_fill_rate, demand[links.site].fill_rate);
            for (server, _) in links.sources() {
                judge(valid.stock()[server].site, stock[server].order_fill_rate, stock[server].customer_fill_rate);
            }
        }
    }
    valid.scenario().sites.iter().zip(shared).map(|(site, shared)| own.get(&site.id).copied().or(shared)).collect()
}

fn warnings(valid: &Valid, stock: &[StockReport], replications: f64) -> Vec<Problem> {
    let scenario = valid.scenario();
    let mut warnings = valid.warnings().to_vec();
    for (row, report) in stock.iter().enumerate() {
        let peak = report.peak_on_hand.mean;
        if let Some(capacity) = scenario.stock[row].capacity.filter(|&capacity| peak > capacity) {
            let cause = format!(
                "Stock at {} peaks at {}, above its capacity of {}.",
                scenario.stock_name(row),
                number(peak),
                number(capacity)
            );
            let remedy =
                "Capacity limits only the policy's levels. Check the opening stock, minimum order and pack size.";
            warnings.push(Problem::warning(Place::cell(Table::Stock, row, "capacity"), cause, remedy));
        }
    }
    if valid.is_random() && replications < 2.0 {
        let cause = "A single simulation run cannot show how much results vary, so every ± shows as 0.";
        warnings.push(Problem::warning(
            Place::setting("replications"),
            cause,
            "Use more replications (simulation runs).",
        ));
    }
    warnings
}
