//! The plan: what is worked out from the facts, the decisions and the seed. It is kept only as a cache.

use crate::{Backtest, Chunk, Error, Item, LastForecast, LiveScore, SupplierRecord};
use echelon_model::{Date, Distribution, LevelBasis, OpenOrder, Scenario, Values, as_text};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Forecasts, levels and their evidence. Only a program of the same build can read its chunks.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// One for each bundle of products. An edit to one item renews only its bundle's.
    pub parts: Vec<Chunk>,
    /// The backtest, and whatever else is said of all items together.
    pub summary: Chunk,
}

/// The start of a part, which is all that the order list reads: its items, each with its row of `stock`.
pub(crate) type PartItems = Vec<(usize, Item)>;

/// The rest of a part. It goes by names, so it still fits facts whose rows have moved.
#[derive(Serialize, Deserialize)]
pub(crate) struct PartOutputs {
    /// Each product with its class.
    pub classes: Vec<(String, String)>,
    /// Each with its site and its product.
    pub levels: Vec<(String, String, LevelBasis)>,
    pub forecasts: Vec<SeriesPlan>,
    /// Each supplier whose deliveries have been measured.
    pub days_late: Vec<(String, Values)>,
    pub late_orders: Vec<LateOrder>,
}

/// An open order that is expected later than it is due.
#[derive(Serialize, Deserialize)]
pub(crate) struct LateOrder {
    pub site: String,
    pub product: String,
    pub ordered: Option<Date>,
    pub due_on: i64,
    pub expected_on: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SeriesPlan {
    pub site: String,
    pub product: String,
    #[serde(with = "as_text")]
    pub quantity: Distribution,
    pub lost: Values,
    pub forecast: Values,
    pub baseline: Values,
    pub errors: Values,
    /// What the baseline is made of, each with its units in the steps of an item's chart.
    pub parts: Vec<(String, Values)>,
}

/// What a product's forecast is made of, at one site or with `None` at all: its base, its season and each driver, with
/// their units in the steps of its chart. `part` is the part of the plan that has the product.
pub fn forecast_parts(part: &Chunk, site: Option<&str>, product: &str) -> Vec<(String, Vec<f64>)> {
    let all = part.unpack::<(PartItems, PartOutputs)>().map(|own| own.1.forecasts).unwrap_or_default();
    let mut sums: Vec<(String, Vec<f64>)> = Vec::new();
    for (name, units) in all
        .into_iter()
        .filter(|own| own.product == product && site.is_none_or(|site| site == own.site))
        .flat_map(|own| own.parts)
    {
        match sums.iter_mut().find(|known| known.0 == name) {
            Some((_, known)) => known.iter_mut().zip(units.iter()).for_each(|(sum, more)| *sum += more),
            None => sums.push((name, units.to_vec())),
        }
    }
    sums
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Summary {
    pub backtest: Backtest,
    pub assumptions: Vec<String>,
    pub only_in_sales: Vec<String>,
    pub only_in_items: Vec<String>,
    pub last_forecast: Option<LastForecast>,
    pub live_score: Option<LiveScore>,
    pub suppliers: Vec<SupplierRecord>,
    pub calendar: crate::CalendarReport,
}

/// Writes what some parts have worked out into the rows that have their names, and gives their items.
pub(crate) fn write_parts(parts: &[Chunk], scenario: &mut Scenario) -> Result<Vec<Item>, Error> {
    let parts = parts.iter().map(Chunk::unpack::<(PartItems, PartOutputs)>);
    let (items, outputs): (Vec<PartItems>, Vec<PartOutputs>) = parts.collect::<Result<_, _>>()?;
    write_outputs(&outputs, scenario);
    Ok(items.into_iter().flatten().map(|(_, item)| item).collect())
}

fn write_lateness(outputs: &[PartOutputs], scenario: &mut Scenario) {
    let days_late: HashMap<_, _> =
        outputs.iter().flat_map(|part| &part.days_late).map(|(id, days)| (id, days)).collect();
    for site in &mut scenario.sites {
        site.days_late = days_late.get(&site.id).map_or_else(Values::default, |&days| days.clone());
    }
    let late = outputs.iter().flat_map(|part| &part.late_orders);
    let late: HashMap<_, _> =
        late.map(|own| ((&own.site, &own.product, own.ordered, Some(own.due_on)), own.expected_on)).collect();
    let expected = |order: &OpenOrder| {
        late.get(&(&order.site, &order.product, order.ordered, scenario.day_of(order.arrives))).copied()
    };
    let days: Vec<Option<u32>> = scenario.open_orders.iter().map(expected).collect();
    scenario.open_orders.iter_mut().zip(days).for_each(|(order, day)| order.expected_on = day);
}

pub(crate) fn write_outputs(outputs: &[PartOutputs], scenario: &mut Scenario) {
    write_lateness(outputs, scenario);
    let classes: HashMap<_, _> = outputs.iter().flat_map(|part| &part.classes).map(|(id, class)| (id, class)).collect();
    for product in &mut scenario.products {
        product.class = classes.get(&product.id).map_or_else(String::new, |&class| class.clone());
    }
    let levels = outputs.iter().flat_map(|part| &part.levels);
    let levels: HashMap<_, _> = levels.map(|(site, product, basis)| ((site, product), *basis)).collect();
    for stock in &mut scenario.stock {
        if let Some(&basis) = levels.get(&(&stock.site, &stock.product)) {
            (stock.policy, stock.follows_forecast, stock.level_basis) = (basis.policy(), true, Some(basis));
        }
    }
    let forecasts = outputs.iter().flat_map(|part| &part.forecasts);
    let mut forecasts: HashMap<_, _> =
        forecasts.map(|own| ((own.site.as_str(), own.product.as_str()), (own, false))).collect();
    for sales in scenario.sales.iter_mut().filter(|sales| !sales.history.is_empty()) {
        let key = (sales.site.as_str(), sales.product.as_str());
        if let Some(&(own, _)) = forecasts.get(&key) {
            forecasts.insert((&own.site, &own.product), (own, true));
            (sales.lost, sales.forecast, sales.baseline, sales.errors) =
                (own.lost.clone(), own.forecast.clone(), own.baseline.clone(), own.errors.clone());
        }
    }
    for demand in &mut scenario.demand {
        // Of several rows for one site and product, the sales belong to the first.
        if let Some(&(own, true)) = forecasts.get(&(demand.site.as_str(), demand.product.as_str())) {
            forecasts.insert((&own.site, &own.product), (own, false));
            demand.quantity = own.quantity.clone();
        }
    }
}
