//! One item's past and future, for charts.

use crate::Item;
use crate::inputs::adjustments::Index;
use crate::inputs::recorded::frequency;
use echelon_model::{Date, Period, Scenario};

/// One stock point's sales and forecast, for a chart. Days are added up into weeks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemChart {
    /// A week or a month.
    pub period: Period,
    /// The day after today, on which the forecast begins.
    pub start: Option<Date>,
    /// The last ends today.
    pub sold: Vec<Option<f64>>,
    /// For each of `sold`, the units that are estimated to have been lost for want of stock.
    pub lost: Vec<f64>,
    /// For each of `sold`, what was out of the ordinary.
    pub marks: Vec<Option<SalesMark>>,
    pub forecast: Vec<f64>,
    /// For each period of the forecast, where eight in ten of the past's errors would put it. Empty without errors.
    pub band: Vec<(f64, f64)>,
}

/// Why a period's sales do not count in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SalesMark {
    /// A blank, after the first sale.
    Unknown,
    /// A one-off, which widens the spread but does not raise the forecast.
    Outlier,
    /// By the buyer.
    Excluded,
    /// Its demand was at least its sales.
    SoldOut,
}

pub(crate) fn steps_ahead(step: Period) -> usize {
    if step == Period::Month { 12 } else { 26 }
}

/// The sum of the sales of a product: at one site, or with `None` at all.
pub fn item_chart(scenario: &Scenario, site: Option<&str>, product: &str) -> ItemChart {
    let period = if scenario.period == Period::Day { Period::Week } else { scenario.period };
    let (each, period_days) = ((period.days() / scenario.period.days()) as usize, f64::from(scenario.period.days()));
    let back = if period == Period::Month { 48 } else { 104 };
    let ahead = steps_ahead(period).min(scenario.days.div_ceil(period.days()) as usize);
    let (mut sold, mut forecast) = (Vec::<Option<f64>>::new(), vec![0.0; ahead]);
    let (mut marks, adjustments) = (vec![None; back], Index::of(scenario));
    let mut lost = vec![0.0; back];
    // By past period, the latest first, and by period ahead: what that period's errors would sell.
    let mut outcomes: Vec<Vec<f64>> = Vec::new();
    for sales in
        scenario.sales.iter().filter(|sales| sales.product == product && site.is_none_or(|site| site == sales.site))
    {
        let Some(demand) = scenario.demand.iter().find(|row| row.site == sales.site && row.product == product) else {
            continue;
        };
        for (index, values) in sales.history.rchunks_exact(each).take(back).enumerate() {
            sold.resize(sold.len().max(index + 1), None);
            let known = values.iter().copied().filter(|units| !units.is_nan());
            sold[index] = known.chain(sold[index]).reduce(|a, b| a + b);
        }
        let (history, changes) = (&sales.history, adjustments.at(Some(&sales.site), product));
        let (launch, spikes) = (
            history.iter().position(|&units| units > 0.0),
            echelon_forecast::spikes(frequency(scenario.period), history),
        );
        sales.lost.iter().rev().take(back * each).enumerate().for_each(|(age, units)| lost[age / each] += units);
        let has_sold_out = |age: usize| sales.days_out.iter().nth_back(age).is_some_and(|&days| days != 0.0);
        for (at, age) in (0..history.len()).rev().zip(0..back * each) {
            let mark = match () {
                () if changes.excludes(-1 - age as i64) => Some(SalesMark::Excluded),
                () if has_sold_out(age) && launch.is_some_and(|launch| launch <= at) => Some(SalesMark::SoldOut),
                () if spikes.contains(&at) => Some(SalesMark::Outlier),
                () => (history[at].is_nan() && launch.is_some_and(|launch| launch < at)).then_some(SalesMark::Unknown),
            };
            marks[age / each] = mark.max(marks[age / each]);
        }
        let (mean, spread) = (demand.quantity.mean() * period_days, (demand.quantity.variance() * period_days).sqrt());
        let (on_day, days) = (scenario.foreseen_factors(demand, Some(sales)), scenario.period.days());
        let of_period = |period: u32| (1..=days).map(|day| on_day(period * days + day)).sum::<f64>() / period_days;
        let factors: Vec<f64> = (0..(ahead * each) as u32).map(of_period).collect();
        let under = |errors: &[f64], step: usize| -> f64 {
            (0..each)
                .map(|part| factors[step * each + part] * (mean + spread * errors.get(part).unwrap_or(&0.0)).max(0.0))
                .sum()
        };
        outcomes.resize(outcomes.len().max(sales.errors.len() / each), forecast.clone());
        let past = sales.errors.rchunks_exact(each).chain(std::iter::repeat(&[][..]));
        for (outcome, errors) in outcomes.iter_mut().zip(past).chain([(&mut forecast, &[][..])]) {
            outcome.iter_mut().enumerate().for_each(|(step, units)| *units += under(errors, step));
        }
    }
    let edges = |step: usize| {
        let mut units: Vec<f64> = outcomes.iter().map(|outcome| outcome[step]).collect();
        units.sort_by(f64::total_cmp);
        Some((*units.get(units.len() / 10)?, units[units.len() - 1 - units.len() / 10]))
    };
    marks.truncate(sold.len());
    marks.reverse();
    lost.truncate(sold.len());
    lost.reverse();
    sold.reverse();
    ItemChart {
        period,
        start: scenario.date_of(1),
        sold,
        lost,
        marks,
        band: (0..ahead).filter_map(edges).collect(),
        forecast,
    }
}

/// The units that all customers of an item are expected to ask for, on each of so many days from tomorrow on.
pub fn expected_by_day(scenario: &Scenario, items: &[Item], item: usize, days: u32) -> Vec<f64> {
    // The scenario has no other product's forecast, so what goes into kits is spread evenly.
    let for_kits: f64 = items[item].kits.iter().map(|kit| kit.units).sum();
    let mut expected = vec![for_kits / f64::from(items[item].cover_days.max(1)); days as usize];
    let is_below = |&row: &usize| std::iter::successors(Some(row), |&row| items[row].source).any(|row| row == item);
    for row in (0..items.len()).filter(|&row| items[row].product == items[item].product).filter(is_below) {
        let is_own = |site: &String, product: &String| *site == items[row].site && *product == items[row].product;
        let sales = scenario.sales.iter().find(|sales| is_own(&sales.site, &sales.product));
        for demand in scenario.demand.iter().filter(|demand| is_own(&demand.site, &demand.product)) {
            let factor = scenario.foreseen_factors(demand, sales);
            for (units, day) in expected.iter_mut().zip(1..) {
                *units += demand.quantity.mean() / f64::from(demand.every) * factor(day);
            }
        }
    }
    expected
}

/// What an item's stores have, and are suggested to get. Both are there for the sales that are expected of it.
pub fn in_its_stores(items: &[Item], item: usize) -> f64 {
    let stores = items.iter().filter(|other| other.source == Some(item));
    stores.map(|store| store.on_hand.unwrap_or(0.0) + store.suggested).sum()
}

/// The stock at the end of today and of each expected day. A sale that finds none is lost.
pub fn projected(free: f64, receipts: &[(u32, f64)], expected: &[f64]) -> Vec<f64> {
    let mut stock = vec![free];
    for (units, day) in expected.iter().zip(1..) {
        let arrived = receipts
            .iter()
            .filter(|receipt| receipt.0 == day)
            .fold(stock[stock.len() - 1], |sum, receipt| sum + receipt.1);
        stock.push((arrived - units).max(arrived.min(0.0)));
    }
    stock
}
