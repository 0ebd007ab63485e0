//! What an answer takes for granted, in sentences.

use super::past::Past;
use super::service::Aim;
use super::stock_row::StockRow;
use super::{Backtest, SupplierRecord, Verdict};
use echelon_model::format::{count, exact, list_of, target};
use echelon_model::{Assumed, OrderBook, Period, Scenario, Shortage};

pub fn all(
    scenario: &Scenario,
    pasts: &[&Past],
    rows: &[StockRow],
    backtest: &Backtest,
    suppliers: &[SupplierRecord],
    book: &OrderBook,
) -> Vec<String> {
    let (planned, others): (Vec<_>, Vec<_>) =
        rows.iter().zip(&backtest.items).partition(|(row, _)| row.rule().is_some());
    let others: Vec<&StockRow> =
        others.into_iter().map(|(row, _)| row).filter(|row| row.past.is_asked[row.row]).collect();
    // Some rows with sales as a sentence names them, and the first of them.
    let named = |found: Vec<StockRow<'_>>| match found.len() == planned.len() && found.len() > 1 {
        true => "all items".to_owned(),
        false => list_of(found.len(), |nth| found[nth].name()),
    };
    let some = |test: &dyn Fn(&StockRow) -> bool| {
        let found: Vec<StockRow> = planned.iter().map(|(row, _)| **row).filter(test).collect();
        found.first().copied().map(|first| (named(found), first))
    };
    let assumed = |what: Assumed| some(&|row| row.stock().assumed.contains(&what));
    let lead_time = |row: StockRow| count(row.past.valid.lead_days(row.row) as usize, "day");
    let aim = |row: &StockRow| row.rule().map(|rule| rule.aim);
    let has_lost_sales = scenario.demand.iter().any(|demand| demand.shortage != Shortage::Backorder);
    let is_expected_to_sell = |row: &StockRow| {
        row.rule().is_some_and(|rule| rule.levels.sells)
            && row.past.today(row.row).is_some_and(|today| today.total.mean >= 1.0)
    };
    let untried = planned.iter().filter(|(_, record)| backtest.verdict != Verdict::Untested && record.asked == 0.0);
    let untried: Vec<StockRow> = untried.map(|(row, _)| **row).filter(is_expected_to_sell).collect();
    let has_overlapping_lifts = |row: &StockRow| {
        let series =
            row.past.points[row.row].iter().filter(|point| point.rule.levels.sells).flat_map(|point| &point.series);
        series.map(|&(series, _)| &row.past.series[series]).any(|series| series.changes.has_overlapping_lifts())
    };
    let unmeasured: Vec<&SupplierRecord> = suppliers.iter().filter(|supplier| supplier.orders == 0).collect();
    let sentences = [
        (!untried.is_empty()).then(|| format!("The test on your past leaves out {}: no order could have arrived in time for a sale.", named(untried))),
        some(&|row| row.stock().opening.is_none())
            .map(|(which, _)| format!("Stock on hand is unknown for {which}, so the orders assume empty shelves.")),
        book.open_lines().next().is_none().then(|| "Nothing is on order.".into()),
        assumed(Assumed::LeadTime).map(|(which, row)| format!("The lead time is {} for {which}.", lead_time(row))),
        (!unmeasured.is_empty()).then(|| {
            let which = if unmeasured.len() == suppliers.len() { "any supplier".into() } else { list_of(unmeasured.len(), |nth| unmeasured[nth].name.clone()) };
            format!("No past delivery is known from {which}, so deliveries are assumed to be on time. Add a file of receipts, or receive your orders in the order book.")
        }),
        (unmeasured.len() < suppliers.len()).then(|| "Suppliers with past deliveries are assumed to be as late as they have been, in the orders and in the test on your past.".into()),
        assumed(Assumed::TransferTime).map(|(which, row)| format!("Goods take {} from the warehouse to {which}.", lead_time(row))),
        assumed(Assumed::ReviewEvery).map(|(which, row)| {
            format!("Orders are placed every {} for {which}.", count(row.stock().review_every as usize, "day"))
        }),
        assumed(Assumed::HoldingRate).map(|(which, row)| {
            let unit_cost = row.past.valid.scenario().products[row.past.valid.stock()[row.row].product].unit_cost;
            let rate = (row.stock().holding_cost * 365.0 / unit_cost.max(1e-12) * 100.0).round();
            format!("Holding stock costs {}% of its unit cost a year for {which}.", exact(rate))
        }),
        assumed(Assumed::HoldingCost).map(|(which, _)| {
            format!("Costs are unknown for {which}. Their units are assumed to cost the same to hold, and are left out of all sums of money.")
        }),
        some(&|row| matches!(aim(row), Some(Aim::Shared(_)))).and_then(|(_, row)| {
            let share = target(aim(&row)?.target()?);
            let by_value = if backtest.fill_rate_by_value.is_some() { " and of their value" } else { "" };
            Some(format!("The target is to fill {share} of all units together{by_value} from stock, at the least cost. Steady sellers get better service, and slow ones worse."))
        }),
        some(&|row| aim(row) == Some(Aim::Cost))
            .map(|(which, _)| format!("The aim is the least cost of holding and of lost sales for {which}.")),
        pasts.iter().any(|past| !past.decisions.adjustments.is_empty()).then(|| {
            "Your changes to forecasts are taken as given: the test on your past cannot check them. It uses the sales as you have adjusted them.".into()
        }),
        some(&has_overlapping_lifts).map(|(which, _)| format!("Several forecast lifts apply on the same days for {which}, and multiply: two of +50% make +125%.")),
        some(&|row| {
            let days = &row.stock().review_on;
            !days.is_empty() && [0, 1].iter().all(|&day| !days.contains(&scenario.weekday_of(day)))
        })
        .map(|(which, _)| format!("Nothing is ordered for {which}, since neither today ({}) nor tomorrow is an order day.", scenario.weekday_of(0).name())),
        scenario.events.iter().any(|event| event.factor.is_none() || event.is_random()).then(|| {
            "Outages, delays and random events are simulated under Results, but these orders do not foresee them. Enter a known shutdown as a closure.".into()
        }),
        (!scenario.deliveries.is_empty()).then(|| "The test on your past leaves out the cost of deliveries. Use Optimize to find how often to order.".into()),
        has_lost_sales.then(|| match backtest.knows_stock_outs {
            true => "A sale that finds no stock is lost. Where a period sold out, its lost sales are estimated, and count as demand.".into(),
            false => "A sale that finds no stock is lost. No past stock-out is known, so all sales count as the whole demand. Give the stock on hand at each update, and the plan will see when shelves were empty.".into(),
        }),
        (scenario.period != Period::Day).then(|| {
            let length = if scenario.period == Period::Month { ", counted as 30" } else { "" };
            format!("Each {}'s sales are spread evenly over its days{length}.", scenario.period.key())
        }),
        (!scenario.components.is_empty()).then(|| "A kit is put together as it is sold, and its parts are ordered for it. Its sale is lost if any part is missing.".into()),
        (!others.is_empty()).then(|| {
            let names = list_of(others.len(), |nth| others[nth].name());
            format!("These items keep their own ordering rules and are not tested, since their demand is not a plain sum of sales: {names}.")
        }),
    ];
    sentences.into_iter().flatten().collect()
}
