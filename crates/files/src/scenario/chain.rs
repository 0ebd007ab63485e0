//! Workbooks of stages and arcs, as published with Willems, "Real-world multiechelon supply chains used for
//! inventory optimization", M&SOM 10(1), 2008. Each chain has a sheet `NAME_SD` of stages and `NAME_LL` of arcs.

use super::Opened;
use crate::{Grid, Row, TableError, find_column, fold, is_total};
use echelon_model::number::Decimal;
use echelon_model::{
    Component, Demand, Distribution, Lane, Measure, Policy, Product, Rationing, Role, Scenario, Site, Stock, Target,
};
use std::collections::HashMap;

/// Up to this ratio of spread to mean, a normal draw is hardly ever negative.
const NORMAL_UP_TO: f64 = 0.3;
const MOST_SPREAD: f64 = 100.0;
/// The first policies cover so many standard deviations.
const SAFETY: f64 = 1.645;

struct Stage {
    name: String,
    cost: f64,
    time: Distribution,
    /// Its mean and standard deviation a day.
    demand: Option<(f64, f64)>,
    service: Option<f64>,
    promises_later: bool,
    inputs: Vec<usize>,
}

pub(super) fn names(sheets: &[Grid]) -> Vec<String> {
    let chains = sheets.iter().filter_map(|grid| grid.sheet.as_ref()?.strip_suffix("_SD"));
    chains.filter(|name| sheet(sheets, name, "LL").is_some()).map(String::from).collect()
}

pub(super) fn sheet<'a>(sheets: &'a [Grid], chain: &str, kind: &str) -> Option<&'a Grid> {
    sheets.iter().find(|grid| grid.sheet.as_deref() == Some(&format!("{chain}_{kind}")))
}

fn fault(grid: &Grid, row: &Row, cause: impl std::fmt::Display) -> TableError {
    TableError(format!("sheet \"{}\", row {}{cause}", grid.sheet.as_deref().unwrap_or_default(), row.line))
}

/// Its headings, which are in the first row that has this one, and the rows under them without any of totals.
fn table<'a>(grid: &'a Grid, heading: &str) -> Result<(&'a Row, &'a [Row]), TableError> {
    let top = grid.rows.iter().position(|row| row.cells.iter().any(|cell| fold(cell) == fold(heading)));
    match &grid.rows[top.unwrap_or(0)..] {
        [] => Err(TableError(format!("sheet \"{}\": It is empty.", grid.sheet.as_deref().unwrap_or_default()))),
        [header, rows @ .., last] if is_total(last.text(0)) => Ok((header, rows)),
        [header, rows @ ..] => Ok((header, rows)),
    }
}

fn spread_about(mean: f64, sd: f64) -> Distribution {
    match sd / mean {
        _ if sd == 0.0 || mean == 0.0 => Distribution::Constant(mean),
        ..=NORMAL_UP_TO => Distribution::Normal { mean, sd },
        _ => Distribution::Gamma { mean, sd: sd.min(MOST_SPREAD * mean) },
    }
}

fn stages(grid: &Grid) -> Result<Vec<Stage>, TableError> {
    let (header, rows) = table(grid, "Stage Name")?;
    let column =
        |heading: &str| find_column(&header.cells, heading).map_err(|error| fault(grid, header, format!(": {error}")));
    let ([name, ..], mut known) = ([column("Stage Name")?, column("stageCost")?, column("stageTime")?], HashMap::new());
    let stage = |row: &Row| {
        let mut number = |heading: String| {
            let place = *known.entry(heading.clone()).or_insert_with(|| column(&heading).ok());
            let Some(place) = place.filter(|&place| row.cells.get(place).is_some_and(|cell| !cell.is_empty())) else {
                return Ok(None);
            };
            let read = row
                .number(place, Some(Decimal::Point))
                .and_then(|value| if value >= 0.0 { Ok(Some(value)) } else { Err("It may not be negative.".into()) });
            read.map_err(|cause| fault(grid, row, format!(", column \"{heading}\": {cause}")))
        };
        let mut chances = Vec::new();
        for case in 1..=6 {
            chances.extend(number(format!("stageTime_{case}"))?.zip(number(format!("stageTime_%_{case}"))?));
        }
        let [cost, time, time_sd, demand, demand_sd, service, promise] = [
            "stageCost",
            "stageTime",
            "stdDev stageTime",
            "avgDemand",
            "stdDevDemand",
            "serviceLevel",
            "maxServiceTime",
        ]
        .map(|heading| number(heading.into()));
        Ok(Stage {
            name: row.cells.get(name).cloned().unwrap_or_default(),
            cost: cost?.unwrap_or(0.0),
            time: sample(&chances).unwrap_or(spread_about(time?.unwrap_or(0.0), time_sd?.unwrap_or(0.0))),
            demand: demand?.zip(demand_sd?.or(Some(0.0))),
            service: service?,
            promises_later: promise?.is_some_and(|days| days > 0.0),
            inputs: Vec::new(),
        })
    };
    rows.iter().map(stage).collect()
}

/// The shortest list that has each value as often as its chance, to a hundredth.
fn sample(chances: &[(f64, f64)]) -> Option<Distribution> {
    let counts = |size: f64| chances.iter().map(move |&(value, chance)| (value, chance.min(1.0) * size));
    let size = (1..100)
        .map(f64::from)
        .find(|&size| counts(size).all(|(_, count)| (count - count.round()).abs() < 0.002 * size))
        .unwrap_or(100.0);
    let values: Vec<f64> = counts(size).flat_map(|(value, count)| vec![value; count.round() as usize]).collect();
    (values.len() > 1).then_some(Distribution::Sample(values))
}

/// Gives the stages with each after its inputs.
fn connect(stages: &mut [Stage], grid: &Grid) -> Result<Vec<usize>, TableError> {
    let places: HashMap<String, usize> =
        stages.iter().enumerate().map(|(place, stage)| (stage.name.clone(), place)).collect();
    let ((header, rows), mut outputs) = (table(grid, "sourceStage")?, vec![Vec::new(); stages.len()]);
    let [source, destination] = ["sourceStage", "destinationStage"]
        .map(|heading| find_column(&header.cells, heading).map_err(|error| fault(grid, header, format!(": {error}"))));
    let columns = [source?, destination?];
    for row in rows {
        let [from, to] = columns.map(|column| {
            let name = row.cells.get(column).map_or("", String::as_str);
            places.get(name).copied().ok_or_else(|| {
                fault(grid, row, format!(", column \"{}\": There is no stage \"{name}\".", header.cells[column]))
            })
        });
        let (from, to) = (from?, to?);
        if !stages[to].inputs.contains(&from) {
            stages[to].inputs.push(from);
            outputs[from].push(to);
        }
    }
    let mut waiting: Vec<usize> = stages.iter().map(|stage| stage.inputs.len()).collect();
    let (mut order, mut next): (Vec<usize>, _) = ((0..stages.len()).filter(|&stage| waiting[stage] == 0).collect(), 0);
    while let Some(&stage) = order.get(next) {
        for &output in &outputs[stage] {
            waiting[output] -= 1;
            order.extend((waiting[output] == 0).then_some(output));
        }
        next += 1;
    }
    let stuck = waiting.iter().position(|&inputs| inputs > 0);
    stuck.map_or(Ok(order), |stage| {
        Err(fault(grid, header, format!(": The arcs form a cycle, at or above \"{}\".", stages[stage].name)))
    })
}

pub(super) fn read(sheets: &[Grid], wanted: &str) -> Result<Opened, TableError> {
    let chains = names(sheets);
    let is_wanted = |name: &&String| name.trim_start_matches('0') == wanted.trim_start_matches('0');
    let found = chains
        .iter()
        .find(is_wanted)
        .and_then(|name| Some((name, sheet(sheets, name, "SD")?, sheet(sheets, name, "LL")?)));
    let known = if chains.is_empty() { "no sheets named like 01_SD and 01_LL".into() } else { chains.join(", ") };
    let (name, stage_sheet, arc_sheet) =
        found.ok_or_else(|| TableError(format!("There is no chain \"{wanted}\". The workbook has {known}.")))?;
    let mut stages = stages(stage_sheet)?;
    let order = connect(&mut stages, arc_sheet)?;
    let mut scenario = network(&stages, &order);
    scenario.name = format!("Chain {name}");
    Ok(Opened { scenario, notes: notes(&stages), cities: Vec::new(), site_table: None })
}

/// A stage with one input gets it by a lane. Any other makes a product of its own.
fn network(stages: &[Stage], order: &[usize]) -> Scenario {
    let (mut values, mut waits, mut makers) = (vec![0.0; stages.len()], vec![0.0; stages.len()], vec![0; stages.len()]);
    for &index in order {
        let Stage { inputs, cost, time, .. } = &stages[index];
        values[index] = cost + inputs.iter().map(|&input| values[input]).sum::<f64>();
        waits[index] = time.mean().ceil() + inputs.iter().map(|&input| waits[input]).fold(0.0, f64::max);
        makers[index] = if let [only] = inputs[..] { makers[only] } else { index };
    }
    let mut flows: Vec<(f64, f64)> =
        stages.iter().map(|stage| stage.demand.map_or((0.0, 0.0), |(mean, sd)| (mean, sd * sd))).collect();
    for &index in order.iter().rev() {
        stages[index]
            .inputs
            .iter()
            .for_each(|&input| flows[input] = (flows[input].0 + flows[index].0, flows[input].1 + flows[index].1));
    }
    let mut scenario = Scenario::new("", 365);
    scenario.warm_up_days = waits.iter().copied().fold(0.0, f64::max) as u32;
    for (index, stage) in stages.iter().enumerate() {
        let (site, product, (rate, variance), days) =
            (&*stage.name, &*stages[makers[index]].name, flows[index], stage.time.mean().ceil().max(1.0));
        let level = rate * days + SAFETY * (days * variance + rate * rate * stage.time.variance()).sqrt();
        let mut stock = Stock::new(site, product, Policy::BaseStock { level: level.ceil() });
        stock.holding_cost =
            format!("{:.5e}", values[index] * echelon_model::USUAL_HOLDING_RATE / 365.0).parse().unwrap_or(0.0);
        stock.allocation = if stage.demand.is_some() { Rationing::Listed } else { Rationing::FairShare };
        if let [only] = stage.inputs[..] {
            let mut lane = Lane::new(&stages[only].name, site);
            (lane.product, lane.lead_time) = (Some(product.into()), Some(stage.time.clone()));
            scenario.lanes.push(lane);
        } else {
            stock.production_time = Some(stage.time.clone());
            scenario.products.push(Product::new(product));
            scenario.components.extend(stage.inputs.iter().map(|&input| {
                let mut line = Component::new(site, product, &stages[makers[input]].name);
                line.from = Some(stages[input].name.clone());
                line
            }));
        }
        scenario.sites.push(Site::new(site, Role::Warehouse));
        scenario.stock.push(stock);
        if let Some((mean, sd)) = stage.demand.filter(|demand| demand.0 > 0.0) {
            scenario.demand.push(Demand::new(site, product, spread_about(mean, sd)));
            scenario.targets.extend(stage.service.map(|min| {
                let mut target = Target::new(Measure::OrderFillRate, min);
                target.site = Some(site.into());
                target
            }));
        }
    }
    scenario
}

fn notes(stages: &[Stage]) -> Vec<String> {
    let count = |applies: fn(&Stage) -> bool| stages.iter().filter(|stage| applies(stage)).count();
    let counted = [
        (
            count(|stage| stage.promises_later),
            "a maximum service time, which was not carried over: orders count as filled only at once",
        ),
        (count(|stage| !stage.time.is_whole()), "times that are not whole days, which are rounded up"),
        (
            count(|stage| stage.demand.is_some_and(|(mean, sd)| sd > NORMAL_UP_TO * mean && mean > 0.0)),
            "demand too spread out to be normal, which is drawn from a gamma distribution",
        ),
        (
            count(|stage| stage.demand.is_some_and(|(mean, sd)| sd > MOST_SPREAD * mean && mean > 0.0)),
            "a spread of demand over 100 times its mean, which was cut to that",
        ),
        (count(|stage| stage.demand.is_some_and(|demand| demand.0 == 0.0)), "a demand of 0, and so no target"),
    ];
    let always = "Stock is held at 25% a year of its cumulative cost. Stage costs are not charged otherwise, and the stages' classes and positions were not carried over.";
    let found = counted.into_iter().filter(|note| note.0 > 0).map(|(count, what)| {
        format!("{count} of {} stages {} {what}.", stages.len(), if count == 1 { "has" } else { "have" })
    });
    [always.to_owned()].into_iter().chain(found).collect()
}
