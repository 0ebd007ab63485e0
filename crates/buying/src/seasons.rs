//! Seasons that a history is too short to learn: last year's sales of the coming weeks, and buying once for a season.

use crate::inputs::recorded::frequency;
use crate::{Item, expected_by_day, in_its_stores};
use echelon_forecast::{Total, VarianceFunction};
use echelon_model::{Adjustment, AdjustmentKind, Period, Scenario, USUAL_TARGET};

/// Last year is looked at for so many days ahead.
const DAYS_AHEAD: u32 = 63;
/// With more years of sales than this, the forecast has learned the item's season.
const LEARNED_YEARS: f64 = 1.25;

/// Each coming period whose sales of a year before are known, with those, unless the forecast has learned from them.
pub(crate) fn a_year_before(history: &[f64], period: Period) -> impl Iterator<Item = (usize, f64)> {
    let since_launch = history.iter().skip_while(|units| units.is_nan() || **units == 0.0).count();
    // Whole weeks, so that weekdays match.
    let year = if period == Period::Day { 364 } else { frequency(period).years(1.0) };
    let count = if since_launch < frequency(period).years(LEARNED_YEARS) { DAYS_AHEAD / period.days() } else { 0 };
    let sold = move |ahead: usize| Some((ahead, history[(history.len() + ahead).checked_sub(year)?]));
    (0..count as usize).filter_map(sold).filter(|own| !own.1.is_nan())
}

/// Sets an item's forecast to what it sold in the same weeks or months of last year.
pub fn as_last_year(scenario: &Scenario, item: &Item) -> Vec<Adjustment> {
    let sales = scenario.sales.iter().find(|sales| sales.site == item.site && sales.product == item.product);
    let Some((sales, start)) = sales.zip(scenario.date_of(1)) else { return Vec::new() };
    let (period, sold): (_, Vec<_>) = (scenario.period, a_year_before(&sales.history, scenario.period).collect());
    let each = if period == Period::Day { 7 } else { 1 };
    let forecast = |sold: &[(usize, f64)]| {
        let mean = sold.iter().map(|own| own.1).sum::<f64>() / sold.len() as f64;
        let mut set = Adjustment::new(AdjustmentKind::Forecast, Some((mean * 100.0).round() / 100.0))
            .at(Some(&item.site), &item.product);
        (set.from, set.until) = (
            Some(period.after(start, sold[0].0 as i64)),
            Some(period.after(start, sold[sold.len() - 1].0 as i64 + 1).plus(-1)),
        );
        set
    };
    sold.chunk_by(|a, b| a.0 / each == b.0 / each).map(forecast).collect()
}

/// The sales of a category in each month from January on, over those of its mean month. `None` unless every month is known.
pub fn monthly_factors(scenario: &Scenario, category: &str) -> Option<[f64; 12]> {
    let (start, period, mut months) = (scenario.date_of(1)?, scenario.period, [(0.0, 0.0); 12]);
    let products: std::collections::HashSet<_> =
        scenario.products.iter().filter(|own| own.category == category).map(|own| &own.id).collect();
    for sales in scenario.sales.iter().filter(|sales| products.contains(&sales.product)) {
        for (&units, age) in sales.history.iter().rev().zip(1..).filter(|own| !own.0.is_nan()) {
            let month = &mut months[period.after(start, -age).plus((period.days() / 2).into()).parts().1 as usize - 1];
            *month = (month.0 + units, month.1 + 1.0);
        }
    }
    let means = months.map(|(units, periods)| units / periods);
    let usual = means.iter().sum::<f64>() / 12.0;
    (usual > 0.0).then(|| means.map(|mean| mean / usual))
}

/// One order that is to last until a date.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeasonalBuy {
    /// The sales that are expected until then.
    pub forecast: f64,
    /// The chance of having enough that it aims at.
    pub chance: f64,
    pub quantity: f64,
    /// The units that are expected to be left.
    pub leftovers: f64,
    /// The last day, counted from today, on which an order still arrives before the end.
    pub last_order_day: i64,
}

/// A newsvendor's order for so many days. `salvage` is what a unit that is left will fetch. Without a price and a cost,
/// the item's target is the chance of having enough.
pub fn seasonal_buy(
    scenario: &Scenario,
    items: &[Item],
    place: usize,
    days: u32,
    price: Option<f64>,
    salvage: f64,
) -> SeasonalBuy {
    let (item, by_day) = (&items[place], expected_by_day(scenario, items, place, days));
    let stock = scenario.stock.iter().find(|stock| stock.site == item.site && stock.product == item.product);
    let spread = stock
        .and_then(|stock| stock.level_basis)
        .map_or(VarianceFunction::new(1.0, 0.0), |basis| VarianceFunction::new(basis.noise, basis.drift));
    let due =
        |until: u32| item.receipts.iter().filter(|receipt| receipt.0 <= until).map(|receipt| receipt.1).sum::<f64>();
    let free = item.free_stock() + in_its_stores(items, place);
    // Sales that find no stock before the order arrives are lost, and need not be bought.
    let before: f64 = by_day.iter().take(item.lead_days.saturating_sub(1) as usize).sum();
    let (forecast, missed) = (by_day.iter().sum::<f64>(), (before - (free + due(item.lead_days)).max(0.0)).max(0.0));
    let total = Total::new(forecast - missed, spread.at(forecast - missed), item.is_whole);
    let by_money = price
        .zip(item.unit_cost)
        .filter(|&(price, cost)| price > cost)
        .map(|(price, cost)| (price - cost) / (price - salvage.min(cost)));
    let (chance, position) = (by_money.or(item.target).unwrap_or(USUAL_TARGET).clamp(0.01, 0.995), free + due(days));
    let lacking = if item.lead_days <= days { total.quantile(chance) - position } else { 0.0 };
    let pack = item.terms.pack_size.unwrap_or(1.0);
    let quantity = if lacking > 0.0 { (lacking.max(item.terms.min_order) / pack).ceil() * pack } else { 0.0 };
    let leftovers = (position + quantity - total.mean + total.shortfall()(position + quantity)).max(0.0);
    SeasonalBuy { forecast, chance, quantity, leftovers, last_order_day: i64::from(days) - i64::from(item.lead_days) }
}
