//! Cases that Echelon thinks of by itself: each input up and down, and each site out.

use super::{Difference, Options, Recovery, patched};
use crate::error::refusal;
use crate::evaluate::Simulated;
use crate::evaluate::timeline::{Timeline, reach};
use crate::evaluate::{Batch, Executor};
use crate::format::{list, money, number, target};
use crate::{Error, compile};
use echelon_model::{Event, EventKind, Patch, Role, Scenario, Table, Verb};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

const INPUTS: &[(Option<Table>, &str)] = &[
    (Some(Table::Demand), "quantity"),
    (Some(Table::Demand), "quantity.spread"),
    (Some(Table::Lanes), "lead_time"),
    (Some(Table::Lanes), "lead_time.spread"),
    (Some(Table::Stock), "level"),
    (Some(Table::Stock), "order_size"),
    (Some(Table::Stock), "holding_cost"),
    (Some(Table::Stock), "order_cost"),
    (Some(Table::Stock), "production_time"),
    (Some(Table::Stock), "production_capacity"),
    (Some(Table::Stock), "production_cost"),
    (Some(Table::Demand), "backorder_cost"),
    (Some(Table::Demand), "lost_cost"),
    (Some(Table::Products), "price"),
    (Some(Table::Products), "unit_cost"),
    (Some(Table::Lanes), "cost_per_unit"),
    (Some(Table::Lanes), "cost_per_shipment"),
    (Some(Table::Lanes), "holding_cost"),
    (Some(Table::Sites), "handling_cost"),
    (Some(Table::Sites), "fixed_cost_per_day"),
    (Some(Table::Events), "days"),
    (None, "transport.cost_per_unit_km"),
    (None, "transport.inbound_cost_per_unit_km"),
];

/// Patches that scale by 1, one for each kind of number that the scenario has.
pub fn inputs(scenario: &Scenario) -> Vec<Patch> {
    // The first rows tell, and a large scenario is quick to ask.
    let mut sample = scenario.bare();
    sample.lanes.truncate(200);
    sample.stock.truncate(200);
    sample.demand.truncate(200);
    let patches = INPUTS.iter().map(|&(table, field)| Patch::new(Verb::Scale, table, Some(field), 1));
    let scaled = |patch: &Patch, factor: f64| sample.patched([&patch.clone().with_value(factor)]);
    patches.filter(|patch| scaled(patch, 2.0) != scaled(patch, 3.0) && scaled(patch, 2.0).is_ok()).collect()
}

/// This is the JSON of `echelon sweep --tornado`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tornado {
    /// The share by which each input was lowered and raised.
    pub change: f64,
    /// With the widest swing in cost first.
    pub swings: Vec<Swing>,
}

/// What lowering and raising one input does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Swing {
    pub input: String,
    pub lower: Difference,
    pub higher: Difference,
}

impl Swing {
    /// The ends, "lower" or "higher", at which cost falls because sales do.
    pub fn false_savings(&self) -> impl Iterator<Item = (&'static str, &Difference)> {
        [("lower", &self.lower), ("higher", &self.higher)].into_iter().filter(|(_, end)| end.saves_by_selling_less())
    }
}

impl Tornado {
    /// Says which falls in cost are no savings, the largest first.
    pub fn caution(&self, scenario: &Scenario) -> Option<String> {
        let money = |amount: f64| money(amount.abs(), &scenario.currency);
        let mut ends: Vec<_> =
            self.swings.iter().flat_map(|own| own.false_savings().map(move |end| (own, end))).collect();
        ends.sort_by(|(_, (_, a)), (_, (_, b))| a.cost.mean.total_cmp(&b.cost.mean));
        let case = |(swing, (way, end)): (&Swing, (&str, &Difference))| {
            let price = match scenario.has_prices() {
                true => format!(
                    "profit {} {}",
                    if end.profit.mean < 0.0 { "falls" } else { "rises" },
                    money(end.profit.mean)
                ),
                false => format!("{} more units are lost", number(end.units_lost.mean)),
            };
            format!(
                "{} {} {way} (cost falls {}, {price})",
                swing.input.to_lowercase(),
                target(self.change),
                money(end.cost.mean)
            )
        };
        let cases: Vec<String> = ends.into_iter().map(case).collect();
        (!cases.is_empty()).then(|| format!("Cost falls because less is sold with {}.", list(&cases)))
    }
}

/// Lowers and raises each input in turn, and ranks them by their effect.
pub async fn tornado(
    scenario: &Scenario,
    change: f64,
    options: Options,
    workers: &impl Executor<Batch>,
    mut progress: impl FnMut(f64),
) -> Result<Tornado, Error> {
    let (network, inputs, streams) = (compile(&scenario.bare())?, inputs(scenario), RandomStreams::new(options.seed));
    let replications = options.replications_for(&network, 2 * inputs.len());
    let (base, mut swings) = (Simulated::new(&network, streams, replications, workers).await?, Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        progress(index as f64 / inputs.len() as f64);
        // An input that cannot move so far without making the scenario invalid is left out.
        if let [Ok(lower), Ok(higher)] =
            [1.0 - change, 1.0 + change].map(|factor| patched(scenario, &[input.clone().with_value(factor)]))
        {
            let lower = Simulated::new(&lower, streams, replications, workers).await?.less(&base);
            swings.push(Swing {
                input: input.subject(),
                lower,
                higher: Simulated::new(&higher, streams, replications, workers).await?.less(&base),
            });
        }
    }
    let width = |swing: &Swing| swing.lower.cost.mean.abs().max(swing.higher.cost.mean.abs());
    swings.sort_by(|a, b| width(b).total_cmp(&width(a)));
    Ok(Tornado { change, swings })
}

/// This is the JSON of `echelon sweep --stress`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StressTest {
    pub first_day: u32,
    pub days: u32,
    /// With the most units short first.
    pub sites: Vec<Damage>,
}

/// What the outage of one site does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Damage {
    pub site: String,
    pub difference: Difference,
    pub recovery: Recovery,
}

/// Takes each supplier and warehouse down for `days`, a quarter of the way through the days that count.
pub async fn stress_test(
    scenario: &Scenario,
    days: u32,
    options: Options,
    workers: &impl Executor<Batch>,
    mut progress: impl FnMut(f64),
) -> Result<StressTest, Error> {
    let (network, streams) = (compile(&scenario.bare())?, RandomStreams::new(options.seed));
    let sources: Vec<&String> =
        scenario.sites.iter().filter(|site| site.role != Role::Customer).map(|site| &site.id).collect();
    let (replications, first_day) =
        (options.replications_for(&network, 3 * sources.len()), scenario.warm_up_days + scenario.days / 4 + 1);
    let (base, mut sites) = (Simulated::new(&network, streams, replications, workers).await?, Vec::new());
    for (index, &site) in sources.iter().enumerate() {
        progress(index as f64 / sources.len() as f64);
        let mut event = Event::new(EventKind::SiteDown, first_day, days);
        event.site = Some(site.clone());
        let down = patched(scenario, &[Patch::new(Verb::Add, Some(Table::Events), None, event)])
            .map_err(|cause| refusal("events", cause, ""))?;
        let difference = Simulated::new(&down, streams, replications, workers).await?.less(&base);
        sites.push(Damage {
            site: site.clone(),
            difference,
            recovery: Timeline::of(&down, streams, replications, workers).await?.recovery(reach(&down)),
        });
    }
    let damage = |site: &Damage| (site.difference.units_short.mean, -site.difference.profit.mean);
    sites.sort_by(|a, b| damage(b).0.total_cmp(&damage(a).0).then(damage(b).1.total_cmp(&damage(a).1)));
    Ok(StressTest { first_day, days, sites })
}
