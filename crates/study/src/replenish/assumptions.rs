//! What an answer takes for granted, in sentences.

use super::backtest::{Backtest, Verdict};
use super::levels::Aim;
use super::past::Past;
use crate::format::{count, exact, list, target};
use echelon_model::{Assumed, Period, Scenario, Shortage};

/// What to call a row of `stock`: its product, with its site if there are several.
pub fn name(scenario: &Scenario, row: usize) -> String {
    let (stock, sites) =
        (&scenario.stock[row], scenario.sites.iter().filter(|site| site.role == echelon_model::Role::Warehouse));
    if sites.take(2).count() > 1 { format!("{} / {}", stock.site, stock.product) } else { stock.product.clone() }
}

pub fn all(scenario: &Scenario, past: &Past, backtest: &Backtest) -> Vec<String> {
    let rows = |test: &dyn Fn(usize) -> bool| (0..scenario.stock.len()).filter(|&row| test(row)).collect::<Vec<_>>();
    let planned = rows(&|row| past.points[row].is_some());
    // The rows with sales that pass a test, as a sentence names them, and the first of them.
    let some = |test: &dyn Fn(usize) -> bool| {
        let found = rows(&|row| past.points[row].is_some() && test(row));
        let names = || found.iter().map(|&row| name(scenario, row)).collect::<Vec<_>>();
        let which = if found.len() == planned.len() && found.len() > 1 { "all items".into() } else { list(&names()) };
        Some((which, *found.first()?))
    };
    let assumed = |what: Assumed| some(&|row| scenario.stock[row].assumed.contains(&what));
    let lead_time = |row: usize| count(past.valid.lead_days(row) as usize, "day");
    let rule = |row: usize| past.points[row].as_ref().map(|point| point.rule);
    let others = rows(&|row| past.points[row].is_none() && past.is_asked[row]);
    let has_lost_sales = scenario.demand.iter().any(|demand| demand.shortage != Shortage::Backorder);
    let is_untried = |row: usize| {
        let sells = rule(row).is_some_and(|rule| rule.sells)
            && past.today(row).is_some_and(|outlook| outlook.total.mean >= 1.0);
        sells && backtest.verdict != Verdict::Untested && backtest.items[row].asked == 0.0
    };
    let sentences = [
        some(&is_untried).map(|(which, _)| format!("The backtest says nothing of {which}: no order could have arrived in time for a sale.")),
        some(&|row| scenario.stock[row].opening.is_none())
            .map(|(which, _)| format!("Stock on hand is unknown for {which}, so the orders fill empty shelves.")),
        scenario.open_orders.is_empty().then(|| "Nothing is on order.".into()),
        assumed(Assumed::LeadTime).map(|(which, row)| format!("The lead time is {} for {which}.", lead_time(row))),
        assumed(Assumed::TransferTime).map(|(which, row)| format!("Goods take {} from the warehouse to {which}.", lead_time(row))),
        assumed(Assumed::ReviewEvery).map(|(which, row)| {
            format!("Orders are placed every {} for {which}.", count(scenario.stock[row].review_every as usize, "day"))
        }),
        assumed(Assumed::HoldingRate).map(|(which, row)| {
            let unit_cost = scenario.products[past.valid.stock()[row].product].unit_cost;
            let rate = (scenario.stock[row].holding_cost * 365.0 / unit_cost.max(1e-12) * 100.0).round();
            format!("Holding stock costs {}% of its unit cost a year for {which}.", exact(rate))
        }),
        assumed(Assumed::HoldingCost).map(|(which, _)| {
            format!("Costs are unknown for {which}. Each such unit is taken to cost the same to hold, and is left out of all sums of money.")
        }),
        some(&|row| rule(row).is_some_and(|rule| matches!(rule.aim, Aim::Shared(_)))).and_then(|(_, row)| {
            let share = target(rule(row)?.aim.target()?);
            let (more, less) = if scenario.has_placeholder_costs() { ("Steady", "slow") } else { ("Steady and cheap", "slow and dear") };
            Some(format!("The target is {share} of all units together, at the least cost. {more} items get more, and {less} ones less."))
        }),
        some(&|row| rule(row).is_some_and(|rule| rule.aim == Aim::Cost))
            .map(|(which, _)| format!("The aim is the least cost of holding and of lost sales for {which}.")),
        scenario.adjustments.iter().any(|adjustment| !adjustment.kind.is_for_one_day()).then(|| {
            "Your changes to forecasts are taken as given: the backtest cannot test them. It runs on the sales as you have adjusted them.".into()
        }),
        some(&|row| {
            let days = &scenario.stock[row].review_on;
            !days.is_empty() && [0, 1].iter().all(|&day| !days.contains(&scenario.weekday_of(day)))
        })
        .map(|(which, _)| format!("Nothing is ordered for {which}, since neither today ({}) nor tomorrow is a day to review.", scenario.weekday_of(0).name())),
        (!scenario.deliveries.is_empty()).then(|| "The cost of deliveries is not in the backtest. Optimize finds the rhythm that suits it.".into()),
        has_lost_sales.then(|| "A sale that finds no stock is lost. Sales that past stock-outs hid are unseen, unless those periods are blank.".into()),
        (scenario.period != Period::Day).then(|| {
            let length = if scenario.period == Period::Month { ", counted as 30" } else { "" };
            format!("Each {}'s sales are spread evenly over its days{length}.", scenario.period.key())
        }),
        (!others.is_empty()).then(|| {
            let names: Vec<String> = others.iter().map(|&row| name(scenario, row)).collect();
            format!("These keep their own policies, untested, since what they are asked for is no plain sum of sales: {}.", list(&names))
        }),
    ];
    sentences.into_iter().flatten().collect()
}
