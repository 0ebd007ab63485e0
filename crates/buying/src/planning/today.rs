//! One bundle's forecasts and levels for today, and what the kernel's review of day 0 suggests for each of its items.

use super::arrivals::{late_orders, stated_lead_days};
use super::futures;
use super::margin::Safety;
use super::past::Past;
use super::position::Position;
use super::recent::{Recent, idle_days, missed_season, recent, sold_last_year};
use super::service::Aim;
use crate::inputs::adjustments::Index;
use crate::list::{DAYS_TO_SELL_OFF, missed, runs_out};
use crate::numbers::to_digits;
use crate::plan::{PartItems, PartOutputs, SeriesPlan, write_outputs};
use crate::{Assembly, Chunk, Error, Item, KitDemand, OverdueLine};
use echelon_model::{LevelBasis, OrderTerms, Policy, Rationing, Scenario, Source, Stock, validate, validate_in_parts};
use echelon_sim::{Draws, Network, PlannedLevels, RandomStreams, Trace, levels_today};
use std::collections::HashMap;

/// A fixed level is good while it is within this share of the one that follows the forecast, or within one unit.
const DRIFT: f64 = 0.1;
/// And for a quarter at most, since the forecast itself moves as sales come in.
const LONGEST_FIXED: u32 = 91;

/// A part of the plan.
pub fn part(past: &Past, position: &Position, safety: &Safety) -> Result<Chunk, Error> {
    let days = past.valid.scenario().warm_up_days + past.valid.scenario().days;
    let forecast = |series| SeriesPlan { parts: futures::parts(past, series), ..futures::of(past, series, days) };
    let (scenario, outputs, levels) = with_levels(past, position, safety, past.series.iter().map(forecast).collect())?;
    let mut items = items(scenario, past, &levels)?;
    position.note_todays_orders(&mut items);
    let items: PartItems = past.bundle.stock_rows.iter().copied().zip(items).collect();
    Ok(Chunk::pack(&(items, &outputs)))
}

/// The bundle as it stands today, with these forecasts and the levels that follow from them.
pub fn with_levels(
    past: &Past,
    position: &Position,
    safety: &Safety,
    forecasts: Vec<SeriesPlan>,
) -> Result<(Scenario, PartOutputs, Vec<Option<PlannedLevels>>), Error> {
    let mut scenario = past.valid.scenario().clone();
    position.write_into(&mut scenario);
    let basis = |row: usize| {
        let (point, variance, mut basis) =
            (past.points[row].as_ref()?, past.forecasts[row].as_ref()?.variance, LevelBasis::default());
        basis.log_odds =
            point.rule.log_odds(past.today(row)?.total, safety.medians, safety.todays_margin(&point.group));
        [basis.log_odds, basis.noise, basis.drift] =
            [basis.log_odds, variance.noise, variance.drift].map(|value| to_digits(value, 4));
        Some((row, basis))
    };
    let (rows, bases): (Vec<usize>, Vec<LevelBasis>) = (0..scenario.stock.len()).filter_map(basis).unzip();
    let named = |(&row, basis): (&usize, LevelBasis)| {
        (scenario.stock[row].site.clone(), scenario.stock[row].product.clone(), basis)
    };
    let mut outputs = [PartOutputs {
        classes: scenario.products.iter().map(|product| (product.id.clone(), product.class.clone())).collect(),
        levels: rows.iter().zip(bases).map(named).collect(),
        forecasts,
        days_late: past.lateness.iter().map(|(name, own)| (name.clone(), own.days_late.clone())).collect(),
        late_orders: late_orders(&past.valid, &position.open_orders),
    }];
    write_outputs(&outputs, &mut scenario);
    rows.iter().for_each(|&row| scenario.stock[row].limits.clear());
    let levels = levels_today(&validate_in_parts(&scenario)?);
    for (&row, (_, _, basis)) in rows.iter().zip(&mut outputs[0].levels) {
        (basis.reorder_point, basis.order_up_to) =
            levels[row].map_or((0.0, 0.0), |today| (today.reorder_point, today.order_up_to));
    }
    write_outputs(&outputs, &mut scenario);
    past.decisions.write_own_levels(&mut scenario);
    let [outputs] = outputs;
    Ok((scenario, outputs, levels))
}

/// What goes into kits of a row's demand over the days that its level covers. `expected` is by row and day.
fn kits(past: &Past, row: usize, expected: &[Vec<f64>]) -> Vec<KitDemand> {
    let (valid, cover, mut kits) = (&past.valid, &past.covers[row], Vec::<KitDemand>::new());
    for &(series, per_kit) in past.points[row].iter().flat_map(|point| &point.series) {
        let links = &valid.demand()[past.series[series].demand];
        let Some(seller) = links.source.stock().filter(|_| links.product != valid.stock()[row].product) else {
            continue;
        };
        let (kit, sold) =
            (&valid.scenario().products[links.product].id, &expected[seller][cover.start as usize..cover.end as usize]);
        let units = per_kit * sold.iter().sum::<f64>();
        match kits.iter_mut().find(|known| known.kit == *kit) {
            Some(known) => known.units += units,
            None => kits.push(KitDemand { kit: kit.clone(), per_kit, units }),
        }
    }
    kits
}

/// By site and product.
fn overdue(scenario: &Scenario) -> HashMap<(&String, &String), Vec<OverdueLine>> {
    let mut late = HashMap::<_, Vec<_>>::new();
    for order in &scenario.open_orders {
        if let Some(day) = scenario.day_of(order.arrives).filter(|&day| day < 0) {
            let (units, days, expected_in) = (order.quantity, -day as u32, order.expected_on.unwrap_or(1));
            let line = OverdueLine { order: order.order.clone(), units, days, expected_in };
            late.entry((&order.site, &order.product)).or_default().push(line);
        }
    }
    late
}

fn why_not_stocked(item: &Item, aim: Aim) -> Option<String> {
    let is_empty = item.maximum <= 0.0 || (item.order_up_to <= 0.0 && item.position() <= 0.0);
    let reason = match aim {
        _ if item.has_own_levels => "The level that you set for it keeps no stock.",
        _ if item.forecast == 0.0 => "No sales are forecast for it.",
        Aim::Shared(_) => {
            "It sells too seldom for what it costs to keep. Stocking other items meets the overall target more cheaply."
        }
        Aim::Own(_) => "Its next sale is so unlikely that its target calls for no stock.",
        Aim::Cost => "Keeping it would cost more than the sales that it would save.",
    };
    (is_empty && item.sells && !item.is_discontinued).then(|| reason.into())
}

fn items(mut scenario: Scenario, past: &Past, levels: &[Option<PlannedLevels>]) -> Result<Vec<Item>, Error> {
    let on_hand: Vec<Option<f64>> = scenario.stock.iter().map(|stock| stock.opening).collect();
    scenario.stock.iter_mut().for_each(|stock| stock.opening = stock.opening.or(Some(0.0)));
    // The list is drawn up the morning after the sales end, and tops itself up with what is needed soonest.
    let (today, tomorrow) = (scenario.weekday_of(0), scenario.weekday_of(1));
    for stock in scenario
        .stock
        .iter_mut()
        .filter(|stock| stock.review_on.contains(&tomorrow) && !stock.review_on.contains(&today))
    {
        stock.review_on.iter_mut().for_each(|day| *day = day.plus(-1));
    }
    scenario.deliveries.clear();
    let network = Network::new(validate(&scenario)?);
    let (valid, days) = (network.valid(), scenario.warm_up_days + scenario.days);
    let review = Trace::opening(&network, &scenario.policies(), &Draws::new(&network, RandomStreams::new(0), 0));
    let expected = valid.expected_demand(days + past.covers.iter().map(|cover| cover.start).max().unwrap_or(0));
    let mut owed: Vec<f64> = review.iter().map(|day| day.asked_by_sites).collect();
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        links.source.stock().into_iter().for_each(|row| owed[row] += demand.backorders);
    }
    let mut for_kits = vec![0.0; owed.len()];
    for kit in (0..owed.len()).filter(|&row| valid.is_kit(row)) {
        valid.stock()[kit].components.iter().for_each(|&(part, each)| for_kits[part] += each * review[kit].ordered);
    }
    let (date, adjustments) =
        (|day: u32| scenario.date_of(day.into()), Index::with(&scenario, &past.decisions.adjustments));
    let overdue = overdue(&scenario);
    let item = |(row, stock): (usize, &Stock)| {
        let (links, cover, point) = (&valid.stock()[row], &past.covers[row], past.points[row].as_ref());
        let (ahead, product) =
            (&expected[row][cover.start as usize..][..days as usize], &scenario.products[links.product]);
        let schedule = valid.schedule(row, &links.supply);
        let (free, lead_days) =
            (stock.opening_stock() - owed[row] + for_kits[row], schedule.delivery(0, valid.lead_days(row)));
        let runs_out_in = runs_out(free, &links.open_orders, ahead);
        let (total, good_for) = (levels[row].map(|today| today.demand).unwrap_or_default(), good_for(&network, row));
        let on_order = links.open_orders.iter().fold(0.0, |sum, order| sum + order.1);
        let lot = stock.min_order.max(stock.pack_size.unwrap_or(0.0)).max(1.0);
        let needed = stock.policy.top_level().max(0.0) + lot + ahead.iter().take(DAYS_TO_SELL_OFF).sum::<f64>();
        let overdue = overdue.get(&(&stock.site, &stock.product)).cloned().unwrap_or_default();
        let mut item = Item {
            site: stock.site.clone(),
            product: stock.product.clone(),
            description: product.description.clone(),
            class: product.class.clone(),
            supplier: match links.supply.source {
                Source::Supplier(site) => scenario.sites[site].id.clone(),
                Source::Stock(source) => scenario.stock[source].site.clone(),
            },
            source: links.supply.source.stock().map(|source| past.bundle.stock_rows[source]),
            sells: point.is_some_and(|point| point.rule.levels.sells),
            is_discontinued: adjustments.at(Some(&stock.site), &stock.product).is_discontinued(),
            unit_cost: Some(product.unit_cost).filter(|&cost| cost > 0.0),
            price: Some(product.price).filter(|&price| price > 0.0),
            lead_days,
            target: point.and_then(|point| point.rule.aim.target()),
            on_hand: on_hand[row],
            on_order,
            receipts: links.open_orders.clone(),
            owed: owed[row],
            suggested: review[row].ordered - review[row].ordered_by_express,
            quantity: review[row].ordered - review[row].ordered_by_express,
            express: valid.express(row).filter(|_| review[row].ordered_by_express > 0.0).map(|supply| {
                let days = valid.schedule(row, supply).delivery(0, supply.lead_time.mean().ceil() as u32);
                (scenario.lanes[supply.lane].from.clone(), review[row].ordered_by_express, days)
            }),
            is_reviewed: schedule.reviews_on(0),
            top_up: 0.0,
            cover_days: cover.len() as u32,
            forecast: to_digits(total.mean, 3),
            spread: to_digits(total.variance.sqrt(), 3),
            is_whole: total.is_whole,
            reorder_point: match stock.policy {
                Policy::BaseStock { level } if total.is_whole => level - 1.0,
                policy => policy.trigger(),
            },
            maximum: stock.policy.top_level(),
            order_up_to: review[row].top_level,
            good_for,
            good_until: date(good_for),
            runs_out_in,
            runs_out: runs_out_in.and_then(date),
            short: to_digits(
                missed(free, &links.open_orders, &ahead[..ahead.len().min(lead_days.max(1) as usize - 1)]),
                3,
            ),
            excess: (free + on_order - needed).min(free).floor().max(0.0),
            idle_days: point.and_then(|point| idle_days(past, point)),
            broken: recent(past, row).filter(Recent::has_broken),
            terms: OrderTerms::of(stock, product),
            review_days: stock.review_days(),
            overdue: overdue.iter().map(|line| (line.units, line.days)).reduce(|a, b| (a.0 + b.0, a.1.max(b.1))),
            overdue_lines: overdue,
            days_late: valid.lead_days(row).saturating_sub(stated_lead_days(valid, row)).min(lead_days),
            sold_last_year: point.and_then(|point| sold_last_year(past, point)),
            has_own_levels: point.is_some()
                && past.decisions.own_levels.binary_search_by_key(&row, |levels| levels.row).is_ok(),
            not_stocked: None,
            can_be_stocked: false,
            sent_today: 0.0,
            category: product.category.clone(),
            missed_season: point.and_then(|point| missed_season(past, row, point)),
            shares_by_need: stock.allocation == Rationing::FairShare,
            kits: kits(past, row, &expected),
            for_kits: for_kits[row],
            assembly: None,
            weeks_ahead: links.supply.source.stock().map_or_else(Vec::new, |source| {
                let wait = lead_days + valid.lead_days(source) + scenario.stock[source].review_days();
                let weeks = ahead.as_chunks::<7>().0.iter().take(wait.div_ceil(7) as usize);
                weeks.map(|week| to_digits(week.iter().sum(), 3)).collect()
            }),
        };
        if valid.is_kit(row) {
            let days_for_parts = links.components.iter().map(|&(part, _)| valid.lead_days(part)).max().unwrap_or(0);
            item.assembly = Some(Assembly { wanted: item.suggested, possible: review[row].arrived, days_for_parts });
            (item.suggested, item.quantity, item.is_reviewed, item.runs_out_in, item.runs_out) =
                (0.0, 0.0, false, None, None);
            return item;
        }
        item.not_stocked = point.and_then(|point| why_not_stocked(&item, point.rule.aim));
        item.can_be_stocked = item.not_stocked.is_some()
            && item.forecast > 0.0
            && !item.has_own_levels
            && point.is_some_and(|point| !matches!(point.rule.aim, Aim::Own(_)));
        item
    };
    Ok(scenario.stock.iter().enumerate().map(item).collect())
}

fn good_for(network: &Network, row: usize) -> u32 {
    let fixed = network.valid().scenario().stock[row].policy.trigger();
    let drifted = network.triggers(row).find(|(_, level)| (level - fixed).abs() > (DRIFT * fixed.abs()).max(1.0));
    drifted.map_or(LONGEST_FIXED, |(day, _)| day.saturating_sub(1).min(LONGEST_FIXED))
}
