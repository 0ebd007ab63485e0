//! A scenario's policies as the reorder rules of an ERP. What each system's rules mean is in `data/erps.json`.

use crate::evaluate::{Batch, Executor};
use crate::format::{count, exact, list, number, percent};
use crate::{Error, simulate};
use echelon_model::{Policy, Scenario, Stock, Valid, validate};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// Where stock comes in fractions, the least by which two levels differ.
const GRAIN: f64 = 0.001;
/// Fixed rules are good for a quarter at most.
const DAYS_SIMULATED: u32 = 91;
const REPLICATIONS: u32 = 200;
/// Fewer are run where they would come to more stock points than this.
const MOST_RUNS: usize = 200_000;

/// A system that takes reorder rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Erp {
    /// As the command line takes it.
    pub id: String,
    pub name: String,
    /// Or only below it.
    orders_at_the_point: bool,
    /// Or else orders the larger of a quantity and what it lacks of the point.
    tops_up: bool,
    has_minimum: bool,
    has_multiple: bool,
    counts_backorders: bool,
    /// Each with its heading.
    pub columns: Vec<(String, Column)>,
    /// For whoever imports the file.
    pub notes: Vec<String>,
    /// To whole packs, where others round up.
    #[serde(default)]
    rounds_down: bool,
    /// Headings, each with the text that switches a rule off.
    #[serde(default)]
    pub when_idle: Vec<(String, String)>,
    /// Where a firm with one warehouse keeps its stock, in a system whose locations are not named as sites are.
    #[serde(default)]
    pub usual_location: Option<String>,
    /// The headings of a purchase order's number, supplier, product, quantity, unit, price and date, if it imports any.
    #[serde(default)]
    pub order_columns: Vec<String>,
    #[serde(default)]
    pub order_notes: Vec<String>,
    #[serde(default)]
    versions: Vec<Version>,
}

/// How a version differs from its [`Erp`], which is as the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Version {
    number: u32,
    rounds_down: bool,
    lacks_multiple: bool,
    /// Headings of purchase orders, each with its new one.
    renames: Vec<(String, String)>,
    notes: Vec<String>,
}

/// What a column of an [`Erp`]'s file has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Column {
    /// An id of the rule that is the same in every file.
    Key,
    Product,
    /// Empty where the row above has the same.
    ProductOnce,
    Site,
    Point,
    Maximum,
    Quantity,
    Minimum,
    MultipleOrZero,
    LeadTime,
    /// Like 14D.
    LeadTimeFormula,
    ReviewFormula,
    Text(String),
    /// A word each for what is bought, sent from another site, and made.
    BySource([String; 3]),
}

impl Erp {
    pub fn all() -> &'static [Erp] {
        static ALL: LazyLock<Vec<Erp>> =
            LazyLock::new(|| serde_json::from_str(include_str!("../data/erps.json")).expect("a test reads it"));
        &ALL
    }

    /// By its id or its name, in any letter case.
    pub fn named(name: &str) -> Option<&'static Erp> {
        Self::all().iter().find(|erp| [&erp.id, &erp.name].iter().any(|own| own.eq_ignore_ascii_case(name)))
    }

    /// The oldest first. There are none where versions do not matter, or once one is chosen.
    pub fn versions(&self) -> Vec<u32> {
        self.versions.iter().map(|version| version.number).collect()
    }

    pub fn at_version(&self, number: u32) -> Result<Self, String> {
        let Some(version) = self.versions.iter().find(|version| version.number == number) else {
            return Err(match list(&self.versions().iter().map(u32::to_string).collect::<Vec<_>>()) {
                _ if self.versions.is_empty() => format!("The files for {} are the same for every version.", self.name),
                known => format!("The versions of {} that are known are {known}.", self.name),
            });
        };
        let mut own = Self { name: format!("{} {number}", self.name), versions: Vec::new(), ..self.clone() };
        (own.rounds_down, own.has_multiple) = (version.rounds_down, self.has_multiple && !version.lacks_multiple);
        own.columns.retain(|column| column.1 != Column::MultipleOrZero || !version.lacks_multiple);
        for (old, new) in &version.renames {
            own.order_columns.iter_mut().filter(|heading| *heading == old).for_each(|heading| heading.clone_from(new));
        }
        own.notes.extend_from_slice(&version.notes);
        Ok(own)
    }

    /// Whether a rule is updated by its id.
    pub fn has_ids(&self) -> bool {
        self.columns.iter().any(|column| column.1 == Column::Key)
    }
}

/// One stock point's rule, in the system's own meaning of each figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    pub site: String,
    pub product: String,
    pub point: f64,
    pub maximum: f64,
    /// For a system that does not top up.
    pub quantity: f64,
    pub minimum: f64,
    pub multiple: Option<f64>,
    pub lead_days: u32,
    pub review_every: u32,
    pub is_transfer: bool,
    pub is_made: bool,
    /// If the system cannot express the policy as it is.
    pub conversion: Option<Conversion>,
    /// What the system calls the site, if not that.
    #[serde(default)]
    pub location: Option<String>,
    /// Of the system's own rule, which this one updates.
    #[serde(default)]
    pub id: Option<String>,
}

impl Rule {
    /// Whether it never orders, as for a discontinued item.
    pub fn is_idle(&self) -> bool {
        self.maximum <= 0.0
    }
}

/// How a [`Rule`] differs from its policy. Each pair is of the policy and of the rule, both fixed for a quarter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conversion {
    pub reason: String,
    pub fill_rate: [f64; 2],
    pub mean_stock: [f64; 2],
}

/// The rules of all stock points for one system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    pub erp: Erp,
    /// By product.
    pub rules: Vec<Rule>,
    /// Of all stock points together, if any rule is converted.
    pub effect: Option<Conversion>,
    /// What became of the locations and the ids.
    #[serde(default)]
    pub notes: Vec<String>,
}

fn tidy(units: f64) -> f64 {
    (units * 1e6).round() / 1e6 + 0.0
}

/// By row of `stock`, whether its position only ever takes whole values.
fn are_whole(valid: &Valid) -> Vec<bool> {
    let (scenario, is_whole) = (valid.scenario(), |units: f64| units.is_nan() || units.fract() == 0.0);
    let mut by_product = vec![true; scenario.products.len()];
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        let history = links.sales.map(|row| &scenario.sales[row].history).filter(|history| !history.is_empty());
        by_product[links.product] &=
            history.map_or(demand.quantity.is_whole(), |history| history.iter().copied().all(is_whole));
    }
    for (stock, links) in scenario.stock.iter().zip(valid.stock()) {
        let terms = [stock.policy.trigger(), stock.policy.top_level(), stock.opening_stock(), stock.min_order];
        by_product[links.product] &=
            terms.into_iter().chain(stock.pack_size).chain(links.open_orders.iter().map(|order| order.1)).all(is_whole);
    }
    valid.stock().iter().map(|links| by_product[links.product] && links.components.is_empty()).collect()
}

/// The rule, and the stock point changed to order as the system would by it.
fn convert(erp: &Erp, stock: &mut Stock, grain: f64, has_backorders: bool) -> Rule {
    // The highest position at which the policy orders, what it orders up to, and in what steps.
    let (point, top, multiple) = match stock.policy {
        Policy::FixedQuantity { reorder_point, quantity } => (reorder_point, reorder_point + grain, Some(quantity)),
        policy => (policy.trigger().min(policy.top_level() - grain), policy.top_level(), stock.pack_size),
    };
    let (multiple, is_idle) = (multiple.filter(|&units| units > grain), top <= 0.0);
    let least = stock.min_order.max(top - point);
    let lot = multiple.map_or(least, |pack| (least / pack - 1e-9).ceil() * pack);
    let (mut maximum, mut reasons) = (top, Vec::new());
    if !is_idle && !erp.tops_up {
        reasons.push(format!(
            "The system cannot order up to a level, so it orders {}, or what is lacking of the point if that is more.",
            exact(lot)
        ));
        (stock.policy, stock.min_order, stock.pack_size) =
            (Policy::BaseStock { level: tidy(point + GRAIN) }, lot, None);
    } else if !is_idle {
        let drops_multiple = multiple.is_some() && !erp.has_multiple;
        let smallest = multiple
            .filter(|_| !drops_multiple)
            .map_or(top - point, |pack| ((top - point) / pack - 1e-9).ceil() * pack);
        let drops_minimum = !erp.has_minimum && stock.min_order > smallest + 1e-9;
        if drops_minimum || drops_multiple {
            maximum = point + if drops_multiple { lot } else { least };
            let lacks = [drops_minimum.then_some("minimum order"), drops_multiple.then_some("pack size")];
            let raised = if maximum > top {
                format!(", so the maximum is raised from {} to {}", exact(top), exact(maximum))
            } else {
                String::new()
            };
            let rounding = if drops_multiple { " Round its orders to whole packs." } else { "" };
            reasons.push(format!(
                "The system has no {}{raised}.{rounding}",
                lacks.into_iter().flatten().collect::<Vec<_>>().join(" or ")
            ));
            stock.policy = Policy::MinMax { reorder_point: tidy(point), order_up_to: tidy(maximum) };
            (stock.min_order, stock.pack_size) = (0.0, multiple.filter(|_| erp.has_multiple));
        }
    }
    if !is_idle && point < 0.0 && erp.orders_at_the_point {
        reasons.push("Its reorder point is negative, which the system may refuse.".into());
    }
    if has_backorders && !erp.counts_backorders {
        reasons.push(
            "The system does not subtract what customers wait for, so it orders later while they do. That is not simulated."
                .into(),
        );
    }
    if [stock.cap.take(), stock.express_level.take()] != [None; 2] {
        reasons.push("The system has no largest order and no express level, so they are left out.".into());
    }
    stock.limits.clear();
    let multiple = multiple.filter(|_| erp.has_multiple && !is_idle);
    // Rounding down from a pack less one unit higher is rounding up.
    maximum += multiple.filter(|_| erp.rounds_down).map_or(0.0, |pack| pack - grain);
    Rule {
        site: stock.site.clone(),
        product: stock.product.clone(),
        point: if is_idle { 0.0 } else { tidy(point + if erp.orders_at_the_point { 0.0 } else { grain }) },
        maximum: tidy(maximum.max(0.0)),
        quantity: if is_idle { 0.0 } else { tidy(lot) },
        minimum: if erp.has_minimum && !is_idle { stock.min_order } else { 0.0 },
        multiple,
        location: None,
        id: None,
        lead_days: 0,
        review_every: stock.review_days(),
        is_transfer: false,
        is_made: stock.production_time.is_some(),
        conversion: (!reasons.is_empty()).then(|| Conversion { reason: reasons.join(" "), ..Conversion::default() }),
    }
}

/// Today's levels as fixed rules. Those that had to be converted are simulated beside their policies.
pub async fn rules(scenario: &Scenario, erp: &Erp, seed: u64, workers: &impl Executor<Batch>) -> Result<Rules, Error> {
    let valid = validate(scenario)?;
    let mut fixed = scenario.bare();
    fixed.targets.clear();
    fixed
        .stock
        .iter_mut()
        .for_each(|stock| (stock.follows_forecast, stock.opening) = (false, Some(stock.opening_stock())));
    if scenario.has_history() {
        fixed.days = fixed.days.min(DAYS_SIMULATED);
    }
    let mut owing = vec![false; scenario.stock.len()];
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        links.sources().for_each(|(row, _)| owing[row] |= demand.backorders > 0.0);
    }
    let (mut converted, mut rules) = (fixed.clone(), Vec::new());
    for (row, (stock, is_whole)) in converted.stock.iter_mut().zip(are_whole(&valid)).enumerate() {
        let rule = convert(erp, stock, if is_whole { 1.0 } else { GRAIN }, owing[row]);
        let is_made = rule.is_made || !valid.stock()[row].components.is_empty();
        rules.push(Rule {
            lead_days: valid.lead_days(row),
            is_transfer: valid.parent(row).is_some() && !is_made,
            is_made,
            ..rule
        });
    }
    let mut effect = None;
    if rules.iter().any(|rule| rule.conversion.is_some()) {
        let replications = Some(REPLICATIONS.min((MOST_RUNS / rules.len()) as u32).max(8));
        let reports = [
            simulate(&fixed, seed, replications, workers).await?,
            simulate(&converted, seed, replications, workers).await?,
        ];
        for (row, conversion) in
            rules.iter_mut().enumerate().filter_map(|(row, rule)| Some((row, rule.conversion.as_mut()?)))
        {
            conversion.fill_rate = reports.each_ref().map(|report| report.stock[row].fill_rate.mean);
            conversion.mean_stock = reports.each_ref().map(|report| report.stock[row].mean_on_hand.mean);
        }
        effect = Some(Conversion {
            reason: String::new(),
            fill_rate: reports.each_ref().map(|report| report.service.fill_rate.mean),
            mean_stock: reports.each_ref().map(|report| report.stock.iter().map(|stock| stock.mean_on_hand.mean).sum()),
        });
    }
    rules.sort_by(|a, b| a.product.cmp(&b.product));
    Ok(Rules { erp: erp.clone(), rules, effect, notes: Vec::new() })
}

impl Rules {
    /// How many could be expressed as they are.
    pub fn headline(&self) -> String {
        let (all, name) = (count(self.rules.len(), "rule"), &self.erp.name);
        match self.rules.iter().filter(|rule| rule.conversion.is_some()).count() {
            0 => format!("{all} for {name}, each ordering just as Echelon's fixed levels do"),
            some => format!("{all} for {name}, of which {} had to be converted", number(some as f64)),
        }
    }

    /// What the conversion costs, and what to mind when importing.
    pub fn explanation(&self) -> Vec<String> {
        let effect = self.effect.as_ref().map(|Conversion { fill_rate, mean_stock, .. }| {
            let ([ours, theirs], [our_stock, their_stock]) = (fill_rate.map(|rate| percent(rate, 1)), mean_stock.map(number));
            format!("Simulated in that form for a quarter from today's stock, they fill {theirs} of units with {their_stock} in stock, against {ours} with {our_stock} unconverted.")
        });
        let rhythms: std::collections::BTreeSet<u32> = self.rules.iter().map(|rule| rule.review_every).collect();
        let rhythm = format!(
            "The levels are for orders placed every {} days. Products and sites must be named as they are in {}.",
            list(&rhythms.iter().map(u32::to_string).collect::<Vec<_>>()),
            self.erp.name
        );
        effect.into_iter().chain([rhythm]).chain(self.notes.iter().chain(&self.erp.notes).cloned()).collect()
    }
}
