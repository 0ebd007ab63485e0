//! Which row of the scenario each series goes to, and the edits that put it there.

use crate::platform::history::HistoryReading;
use echelon_files::{DemandHistory, Series};
use echelon_model::{Distribution, Edit, Fit, Place, Role, Scenario, Table};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Nowhere,
    NewRow,
    Row(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Replay,
    Sample,
    Fit,
    /// A fit of weeks or months, as an order every day.
    Daily,
}

pub fn table_of(history: &DemandHistory) -> Table {
    if history.read_as.lead_times { Table::Lanes } else { Table::Demand }
}

/// By series, the row that it is named after, where just one is: a row of demand by its site, its product or
/// both, and a lane by either end or both. A known site that has no such row gets a new one.
pub fn matches(history: &DemandHistory, scenario: &Scenario) -> Vec<Target> {
    let pairs: Vec<[&String; 2]> = match table_of(history) {
        Table::Lanes => scenario.lanes.iter().map(|lane| [&lane.from, &lane.to]).collect(),
        _ => scenario.demand.iter().map(|demand| [&demand.site, &demand.product]).collect(),
    };
    let mut rows: HashMap<Vec<String>, Option<usize>> = HashMap::new();
    for (row, [first, second]) in pairs.iter().map(|pair| pair.map(|name| name.to_lowercase())).enumerate() {
        for names in
            [vec![first.clone()], vec![second.clone()], vec![first.clone(), second.clone()], vec![second, first]]
        {
            rows.entry(names).and_modify(|only| *only = only.filter(|&other| other == row)).or_insert(Some(row));
        }
    }
    // A warehouse's name stands for the lane that leads to it, whichever others leave it.
    if table_of(history) == Table::Lanes {
        for (row, [_, to]) in pairs.iter().enumerate().rev() {
            rows.insert(vec![to.to_lowercase()], Some(row));
        }
    }
    let is_only_pair = history.series.len() == 1 && pairs.len() == 1;
    let find = |series: &Series| *rows.get(&series.names.iter().map(|name| name.to_lowercase()).collect::<Vec<_>>())?;
    let mut taken = HashSet::new();
    let row = |series| find(series).or(is_only_pair.then_some(0)).filter(|&row| taken.insert(row));
    let buyers = scenario.sites.iter().filter(|site| site.role != Role::Supplier && table_of(history) == Table::Demand);
    let buyers: HashSet<String> = buyers.map(|site| site.id.to_lowercase()).collect();
    let is_new = |series: &Series| {
        let names: Vec<String> = series.names.iter().map(|name| name.to_lowercase()).collect();
        !rows.contains_key(&names) && names.iter().any(|name| buyers.contains(name))
    };
    let otherwise = |series| if is_new(series) { Target::NewRow } else { Target::Nowhere };
    history
        .series
        .iter()
        .map(row)
        .zip(&history.series)
        .map(|(row, series)| row.map_or_else(|| otherwise(series), Target::Row))
        .collect()
}

pub fn fit(history: &DemandHistory, values: &[f64]) -> Option<Fit> {
    if history.read_as.lead_times { Fit::of_lead_times(values) } else { Fit::of(values) }
}

/// The site and the product of a new row. A name that the scenario knows keeps its meaning; any other is a
/// customer's, unless `are_products`.
pub fn new_row(series: &Series, scenario: &Scenario, are_products: bool) -> (String, String) {
    let mut names: Vec<&String> = series.names.iter().filter(|name| !name.is_empty()).collect();
    let mut take = |known: &mut dyn Iterator<Item = &String>| {
        let (index, id) = known
            .filter_map(|id| Some((names.iter().position(|name| name.to_lowercase() == id.to_lowercase())?, id)))
            .next()?;
        names.remove(index);
        Some(id.clone())
    };
    let buyers = || scenario.sites.iter().filter(|site| site.role != Role::Supplier).map(|site| &site.id);
    let (site, product) = (take(&mut buyers()), take(&mut scenario.products.iter().map(|product| &product.id)));
    let mut others = names.into_iter().cloned();
    let mut or_next = |known: Option<String>| known.or_else(|| others.next());
    let (site, product) = if are_products {
        let product = or_next(product);
        (or_next(site), product)
    } else {
        (or_next(site), or_next(product))
    };
    let usual_site = scenario.demand.first().map(|demand| &demand.site).or(buyers().next_back());
    (
        site.or(usual_site.cloned()).unwrap_or("Customer".into()),
        product.or(scenario.products.first().map(|product| product.id.clone())).unwrap_or("Product".into()),
    )
}

pub fn edits(
    reading: &HistoryReading,
    scenario: &Scenario,
    targets: &[Target],
    how: Use,
    are_products: bool,
) -> Vec<Edit> {
    let Ok(history) = &reading.table.history else { return Vec::new() };
    let (table, every) = (table_of(history), if how == Use::Daily { 1 } else { history.period.days() });
    let of_series = |(nth, &target): (usize, &Target)| {
        let series = &(target != Target::Nowhere).then(|| reading.series(nth))??;
        let values: Vec<f64> = series.known().iter().map(|units| (units * 1e6).round() / 1e6).collect();
        let drawn = match (how, fit(history, &values)?) {
            (Use::Replay, _) => Distribution::Replay(values),
            (Use::Sample, _) => Distribution::Sample(values),
            (Use::Fit, fit) => fit.distribution,
            (Use::Daily, fit) => fit.per_day(history.period.days()),
        };
        let set = |row, field, value| Edit::Set { place: Place::cell(table, row, field), value };
        Some(match target {
            Target::Nowhere => Vec::new(),
            Target::Row(row) if table == Table::Lanes => vec![set(row, "lead_time", serde_json::json!(drawn))],
            Target::Row(row) => {
                vec![
                    set(row, "quantity", serde_json::json!(drawn)),
                    set(row, "every", every.into()),
                    set(row, "first_day", serde_json::Value::Null),
                ]
            }
            Target::NewRow => {
                let (site, product) = new_row(series, scenario, are_products);
                vec![Edit::AddDemand { site, product, quantity: drawn, every }]
            }
        })
    };
    let mut edits: Vec<Edit> = targets.iter().enumerate().filter_map(of_series).flatten().collect();
    // Its made-up demand would otherwise stay beside the real products'.
    let is_replaced = |&row: &usize| {
        let is_other =
            |edit: &Edit| matches!(edit, Edit::AddDemand { product, .. } if *product != scenario.products[row].id);
        !edits.is_empty() && edits.iter().all(is_other)
    };
    if let Some(row) = scenario.placeholder_product().filter(is_replaced) {
        // One target for them all could be met without the slow movers.
        edits.extend([Edit::Remove(vec![(Table::Products, row)]), Edit::TargetEachProduct]);
    }
    edits
}
