//! How many warehouses to have and where, by fixed cost, freight and the stock that each layout needs.

mod choice;
mod market;
mod network;
mod options;
mod places;
mod report;
mod stocking;
mod today;
mod totals;

pub use options::{Existing, Options, Places};
pub use report::{Flow, Layout, Locations};
pub(crate) use stocking::Stocking;
pub use totals::Totals;

use crate::Error;
use crate::error::refusal;
use crate::evaluate::{Batch, Executor};
use crate::format::{count, list, number, target};
use choice::{Choice, Chooser};
use echelon_model::{Problem, Role, Scenario, validate_candidates};
use market::Market;
use places::Place;
use std::cmp::Ordering;

/// The most warehouses on a curve, and how many it has unless told.
pub const MOST_ON_A_CURVE: u32 = 50;
const USUAL_ON_A_CURVE: usize = 6;
/// Rates looked at, for all layouts together.
const WORK: u64 = 2_000_000_000;
/// A free location is named after a city that is no farther.
const NEAR_KM: f64 = 150.0;

/// The scenario need not run: customers with demand are enough. `progress` is told the share done.
pub async fn locate(
    scenario: &Scenario,
    options: Options,
    workers: &(impl Executor<Batch> + Executor<Stocking>),
    mut progress: impl FnMut(f64),
) -> Result<Locations, Error> {
    check(scenario, &options)?;
    let market = Market::new(scenario)?;
    let places = places::all(&market, &options)?;
    let mut notes = assumptions(&market, &places);
    let (has_stock_cost, lacking) = match &scenario.stock[..] {
        [] => (scenario.products.iter().any(|own| own.unit_cost > 0.0), "product has a unit cost"),
        rows => (rows.iter().any(|row| row.holding_cost > 0.0), "stock point has a holding cost"),
    };
    let with_stock = options.with_stock && market.is_priced && has_stock_cost;
    notes.extend(
        (options.with_stock && market.is_priced && !has_stock_cost)
            .then(|| format!("Stock is not counted, since no {lacking}.")),
    );

    let is_curve = options.curve || with_stock || options.places_in(scenario) != Places::Candidates;
    let fewest = places.iter().filter(|place| place.is_kept).count().max(1);
    let usual = if is_curve { USUAL_ON_A_CURVE.max(fewest + 2) } else { places.len() };
    let most = options.most.map_or(usual, |most| most as usize).min(places.len());
    // Beyond one for each customer, a warehouse is of use only for its capacity.
    let has_capacities = places.iter().any(|place| place.capacity.is_finite());
    let useful = if has_capacities { places.len() } else { places.len().min(market.customers.len().max(fewest)) };
    let most = most.min(useful);
    if is_curve && most > MOST_ON_A_CURVE as usize {
        return Err(refusal(
            "most",
            format!("Layouts can be compared for at most {MOST_ON_A_CURVE} warehouses."),
            "Ask for fewer.",
        ));
    }
    let counts: Vec<_> =
        if is_curve { (fewest..=most).map(|count| count..=count).collect() } else { vec![fewest..=most] };
    let searches = options.with_narrower(!market.hubs.is_empty() && options.places_in(scenario) != Places::Candidates);
    let (mut layouts, siting) = (Vec::new(), if with_stock { 0.2 } else { 1.0 });
    let widest = Chooser::new(&market, &options, &places);
    for (searched, search) in searches.iter().enumerate() {
        let places = if searched == 0 { places.clone() } else { places::all(&market, search)? };
        let (chooser, mut start) = (Chooser::new(&market, search, &places), Vec::new());
        for (done, count) in counts.iter().enumerate() {
            progress(siting * (searched * counts.len() + done) as f64 / (searches.len() * counts.len()) as f64);
            let Some(choice) = chooser.best(count.clone(), &start, WORK / counts.len() as u64) else { continue };
            start.clone_from(&choice.seeds);
            let choice =
                if search.existing == options.existing { choice } else { widest.without_idle_moves(choice, 0.0) };
            let found = layout(&chooser, &choice.without_idle_places());
            layouts.extend(Some(found).filter(|own| !layouts.contains(own)));
        }
    }
    if layouts.is_empty() {
        return Err(out_of_reach(&market, &places, fewest, most, options.single_source));
    }
    let pooled = with_stock && stocking::is_pooled(&market);
    if with_stock {
        let all = layouts.len();
        for (done, batch) in layouts.chunks_mut(workers.size()).enumerate() {
            progress(siting + (1.0 - siting) * (done * workers.size()) as f64 / all as f64);
            let tasks =
                batch.iter().map(|own| Stocking { network: network::build(&market, own, pooled), seed: options.seed });
            let stocked = workers.execute(None, tasks.collect()).await?;
            for (own, stocked) in batch.iter_mut().zip(stocked) {
                let stocked = stocked.map_err(|cause| {
                    refusal(
                        "stock",
                        format!("The network with {} cannot run: {cause}", count(own.sites.len(), "warehouse")),
                        "Correct that, or leave stock out.",
                    )
                })?;
                (own.stock, own.total, own.stock_points) =
                    (Some(stocked.cost), own.total + stocked.cost, stocked.stock);
                (own.fill_rate, own.meets_targets) = (Some(stocked.fill_rate), Some(stocked.meets_targets));
                own.is_confirmed = stocked.meets_targets && !pooled;
            }
        }
        notes.extend(pooled.then(|| "Each warehouse's customers were simulated as one group, and judged by units filled. After Apply, Optimize tests them one by one.".into()));
        notes.extend(stock_assumptions(&market));
    }
    layouts.sort_by(|a, b| a.sites.len().cmp(&b.sites.len()).then(better_first(a, b)));
    layouts.dedup_by_key(|own| own.sites.len());
    let by_distance = layouts.iter().position(|own| own.meets_limit && !market.is_priced && options.max_km.is_some());
    let cheapest = (0..layouts.len()).min_by(|&a, &b| better_first(&layouts[a], &layouts[b]));
    let present_cost = today::cost(&market, with_stock, options.seed, workers).await;
    Ok(Locations {
        options,
        best: by_distance.or(cheapest).unwrap_or(0),
        could_have_more: most < useful && layouts.last().is_some_and(|last| !is_curve || last.sites.len() == most),
        layouts,
        is_priced: market.is_priced,
        present_cost,
        notes,
        left_out: totals::left_out(&market, with_stock, pooled),
        picked: None,
        totals: None,
    })
}

/// By the limit on distance, then the targets, then cost.
fn better_first(a: &Layout, b: &Layout) -> Ordering {
    let rank = |own: &Layout| {
        let beyond = if own.meets_limit { 0.0 } else { (1e6 * (1.0 - own.share_within.unwrap_or(0.0))).round() };
        (!own.meets_limit, !own.holds(), beyond, own.total)
    };
    rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal)
}

/// So many warehouses in cities, with textbook stock.
pub(crate) fn with_warehouses(scenario: &Scenario, warehouses: usize) -> Result<Scenario, Error> {
    let (market, options) = (Market::new(scenario)?, Options::default());
    let places = places::all(&market, &options)?;
    let chooser = Chooser::new(&market, &options, &places);
    let choice = chooser
        .best(warehouses..=warehouses, &[], WORK / 10)
        .ok_or_else(|| out_of_reach(&market, &places, 1, warehouses, false))?;
    Ok(network::build(&market, &layout(&chooser, &choice), false))
}

fn check(scenario: &Scenario, options: &Options) -> Result<(), Error> {
    validate_candidates(scenario)?;
    let is_wrong = |amount: Option<f64>| amount.is_some_and(|amount| !(0.0..=1e12).contains(&amount));
    let faults = [
        (options.most == Some(0), "most", "At least one warehouse is needed."),
        (is_wrong(options.max_km), "max_km", "A distance must be 0 or more."),
        (is_wrong(options.fixed_cost), "fixed_cost", "A cost must be 0 or more."),
        (!(0.0..=1.0).contains(&options.share), "share", "A share must be between 0 and 100%."),
    ];
    faults
        .into_iter()
        .find(|fault| fault.0)
        .map_or(Ok(()), |(_, field, cause)| Err(refusal(field, cause, "Correct it.")))
}

fn layout(chooser: &Chooser, choice: &Choice) -> Layout {
    let (market, max_km) = (chooser.market, chooser.options.max_km);
    let mut sites: Vec<echelon_model::Site> = Vec::new();
    for place in &choice.open {
        let mut site = place.site.clone();
        if let Some(point) = site.position().filter(|_| place.may_move).map(Into::into) {
            let (city, at) = chooser.nearest_cities(point)[0];
            site.id = match at.km_to(point) {
                km if km < 1.0 => format!("{} DC", city.name),
                km if km < NEAR_KM => format!("Near {}", city.name),
                _ => "Warehouse".into(),
            };
        }
        let is_own = market.hubs.iter().any(|hub| hub.id == place.site.id);
        let is_taken = |id: &String| market.scenario.site(id).is_some() || sites.iter().any(|other| other.id == *id);
        let names = [site.id.clone()].into_iter().chain((!place.may_move).then(|| format!("{} DC", site.id)));
        let name = names.chain((2..).map(|nth| format!("{} {nth}", site.id))).find(|id| is_own || !is_taken(id));
        site.id = name.unwrap_or_default();
        sites.push(site);
    }
    let flow = |(&(from, to, units), (leg, _)): (&(usize, usize, f64), (Option<market::Leg>, f64))| Flow {
        from: sites[from].id.clone(),
        to: market.customers[to].site.id.clone(),
        units,
        km: leg.and_then(|leg| leg.km),
    };
    let flows: Vec<Flow> = choice.flows.iter().zip(choice.legs()).map(flow).collect();
    let (fixed, freight) = (if market.is_priced { choice.fixed() } else { 0.0 }, choice.freight());
    Layout {
        fixed,
        freight,
        stock: None,
        total: fixed + freight,
        lower_bound: choice.lower_bound.map(|bound| bound.min(fixed + freight)),
        mean_km: flows.iter().map(|flow| Some(flow.km? * flow.units / market.units())).sum(),
        farthest_km: flows.iter().try_fold(0.0, |most: f64, flow| Some(most.max(flow.km?))),
        share_within: max_km.map(|_| 1.0 - choice.units_beyond(max_km) / market.units()),
        meets_limit: chooser.is_within_limit(choice),
        fill_rate: None,
        meets_targets: None,
        is_confirmed: false,
        stock_points: Vec::new(),
        sites,
        flows,
    }
}

fn out_of_reach(market: &Market, places: &[Place], fewest: usize, most: usize, single_source: bool) -> Error {
    let mut capacities: Vec<(bool, f64)> = places.iter().map(|place| (place.is_kept, place.capacity)).collect();
    capacities.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let (held, units) = (|count: usize| capacities.iter().take(count).map(|own| own.1).sum::<f64>(), market.units());
    let (cause, remedy) = match (most..=places.len()).find(|&count| held(count) >= units * (1.0 - 1e-12)) {
        _ if most < fewest => {
            (format!("{} must stay open.", count(fewest, "warehouse")), format!("Allow at least {fewest}."))
        }
        Some(enough) if enough > most => (
            format!(
                "With {} there is capacity for {} units, and the demand is {}.",
                count(most, "warehouse"),
                number(held(most)),
                number(units)
            ),
            format!("It takes at least {enough}."),
        ),
        None => (
            format!(
                "All the candidates have capacity for {} units, and the demand is {}.",
                number(held(places.len())),
                number(units)
            ),
            format!("Add capacity for {}.", number(units - held(places.len()))),
        ),
        _ if single_source => (
            "No way was found to fit each customer into one warehouse.".into(),
            "Let customers be split, or allow more warehouses.".into(),
        ),
        _ => (
            format!("The rates do not let {} reach every customer.", count(most, "warehouse")),
            "Add rates, or allow more warehouses.".into(),
        ),
    };
    Error::OutOfReach(Problem::error(echelon_model::Place::setting("candidates"), cause, remedy))
}

fn assumptions(market: &Market, places: &[Place]) -> Vec<String> {
    let is_todays = |id: &String| market.hubs.iter().any(|hub| hub.id == *id);
    let free: Vec<&Place> =
        places.iter().filter(|place| market.is_priced && place.site.fixed_cost_per_day == 0.0).collect();
    let free_today: Vec<String> = free.iter().map(|place| place.site.id.clone()).filter(is_todays).collect();
    let everywhere: Vec<String> = market.everywhere.iter().map(|&id| id.into()).collect();
    let shops = market.customers.iter().filter(|own| own.site.role == Role::Warehouse).count();
    let notes = [
        (!market.is_priced).then(|| {
            "There is no freight rate, so only distance counts. Give one to weigh it against fixed cost and stock."
                .into()
        }),
        (free.len() == places.len())
            .then(|| "Warehouses have no fixed cost here, so more of them look cheaper.".into()),
        (free.len() < places.len() && !free_today.is_empty()).then(|| {
            format!(
                "There is no fixed cost for {}, so keeping what you have looks free. Give it in the table of sites.",
                list(&free_today)
            )
        }),
        (market.is_priced && !everywhere.is_empty()).then(|| {
            format!(
                "Freight from {} is taken to cost the same to every place, since its distance is given as 0 km.",
                list(&everywhere)
            )
        }),
        market
            .scenario
            .closures
            .iter()
            .any(|closure| is_todays(&closure.site))
            .then(|| "Today's warehouses keep their closures, and new ones have none.".into()),
        (shops > 0).then(|| format!("Warehouses with demand of their own stay, and are served as shops: {shops}.")),
    ];
    notes.into_iter().flatten().collect()
}

fn stock_assumptions(market: &Market) -> Vec<String> {
    let is_steady = market.scenario.demand.iter().all(|row| row.quantity.variance() <= row.quantity.mean());
    let notes = [
        is_steady.then(|| {
            "Demand this steady needs little safety stock anywhere. Import real sales to see what pooling saves.".into()
        }),
        market
            .origins
            .iter()
            .any(Vec::is_empty)
            .then(|| format!("There is no supplier, so one is assumed {} days away.", network::LEAD_DAYS)),
        market.scenario.stock.is_empty().then(|| {
            format!(
                "Stock is assumed to be reviewed weekly, and to cost {} of its value a year.",
                target(echelon_model::USUAL_HOLDING_RATE)
            )
        }),
    ];
    notes.into_iter().flatten().collect()
}
