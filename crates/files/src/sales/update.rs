//! Brings a scenario up to date from newer files. Whatever they do not say stays as it was.

use super::arrivals::{Key, key};
use super::item_columns::ItemColumn::{self, *};
use super::network::Point;
use super::stock_update::StockUpdate;
use super::{BuyerFiles, ReceiptTable, Remembered, SalesError, SalesOptions, Updated, scenario, some_of};
use crate::TableError;
use echelon_model::{Adjustment, AdjustmentKind, Assumed, Lane, Note, Scenario, Term, Values};
use serde_json::Value;
use std::collections::{HashMap, HashSet};

/// What the files give by themselves, row by row of its `stock`.
struct Fresh {
    scenario: Scenario,
    points: Vec<Point>,
    /// Each one's row in the updated scenario.
    rows: Vec<usize>,
}

pub fn update(files: &BuyerFiles, mut earlier: Scenario, options: &SalesOptions) -> Result<Updated, SalesError> {
    let (mut remembered, mut changes) = (Remembered::of(&earlier), Vec::new());
    let counted_on = remembered.last_count.or(earlier.date_of(0));
    let booked = |(receipts, day): (&ReceiptTable, _)| receipts.book_into(&mut earlier, day, remembered.last_receipt);
    let of_receipts = files.receipts.zip(counted_on).map(booked).unwrap_or_default();
    let earlier = &earlier;
    let (built, network) = scenario::build(files, &as_before(earlier, options), Some(earlier))?;
    remembered = Remembered::of(&built).after(remembered);
    let mut fresh = Fresh { scenario: built, points: network.points, rows: Vec::new() };
    let mut updated = earlier.clone();
    updated.start = fresh.scenario.start.map(|start| start.plus(earlier.warm_up_days.into()));
    add_rows(&mut updated, &mut fresh, &mut changes);
    let mut sold = set_sales(&mut updated, &fresh.scenario, earlier);
    add_sales_of_kits(&mut sold, earlier);
    super::drivers::add_newer(&mut updated, &mut fresh.scenario);
    exclude_thin_periods(&mut updated, files.sales, &mut remembered);
    set_terms(&mut updated, &fresh, &mut changes).map_err(|cause| SalesError::Items(TableError(cause)))?;

    let gives = |column: ItemColumn| files.items.is_some_and(|table| table.gives(column));
    let has_moved_on = updated.start > earlier.start;
    // What is left of a lot is not known, and it may well be more than the new stock.
    if gives(Expiry) {
        updated.lots.clone_from(&fresh.scenario.lots);
    } else if (has_moved_on || gives(OnHand)) && !std::mem::take(&mut updated.lots).is_empty() {
        changes.push("The dated lots were of the earlier stock, and were removed. The stock counts as fresh.".into());
    }
    if gives(OnHand) {
        set_stock(&mut updated, &fresh, &mut changes);
        remembered.last_count = None;
    } else if has_moved_on {
        remembered.last_count = counted_on;
    }
    changes.extend(of_receipts.changes);
    let receipt_dates = files.receipts.iter().flat_map(|table| &table.lines).map(|line| line.received);
    let last_receipt = receipt_dates.chain(remembered.last_receipt).max().filter(|&day| Some(day) > updated.date_of(0));
    remembered.last_receipt = last_receipt;
    let list = (files.open_orders.is_some() || gives(OnOrder)).then_some(&*fresh.scenario.open_orders);
    let (has_count, has_receipts) = (gives(OnHand), files.receipts.is_some());
    let found =
        StockUpdate { earlier, sold: &sold, list, has_count, has_receipts, last_receipt, options }.apply(&mut updated);
    changes.extend(found.changes);
    follow_booked(&mut updated, &mut fresh.scenario);
    if gives(Discontinued) || gives(ItemType) {
        changes.extend(follow_discontinued(&mut updated, &fresh, &mut remembered, gives(Discontinued)));
    }
    changes.extend(date_adjustments(&mut updated, earlier, &mut remembered));

    updated.columns = remembered.to_value();
    let mut notes = fresh.scenario.typed_notes();
    notes.extend(
        changes.iter().map(Note::change).chain(of_receipts.doubts.iter().chain(&found.doubts).map(Note::doubt)),
    );
    updated.set_notes(&notes);
    Ok(Updated { scenario: updated, questions: found.questions })
}

/// Sales that seem incomplete stay on record, since they did leave the stock. They count again once a file brings them anew.
fn exclude_thin_periods(updated: &mut Scenario, sales: &crate::DemandHistory, remembered: &mut Remembered) {
    let exclusion = |(from, until)| {
        let mut exclusion = Adjustment::new(AdjustmentKind::Exclude, None);
        (exclusion.from, exclusion.until) = (Some(from), Some(until));
        exclusion
    };
    for dates in remembered.thin.extract_if(.., |dates| sales.newer_from.is_some_and(|first| first <= dates.0)) {
        updated.adjustments.retain(|own| *own != exclusion(dates));
    }
    if let Some(dates) = sales.thin_from.zip(updated.date_of(0)) {
        remembered.thin.push(dates);
        Adjustment::add_all(&[exclusion(dates)], &mut updated.adjustments);
    }
}

/// Takes the customers' orders out of `fresh`. If it has any they are all that stand, and otherwise those not yet due stay.
fn follow_booked(updated: &mut Scenario, fresh: &mut Scenario) {
    let new: Vec<Adjustment> = fresh.adjustments.extract_if(.., |own| own.kind == AdjustmentKind::Booked).collect();
    let today = updated.date_of(0);
    updated.adjustments.retain(|own| own.kind != AdjustmentKind::Booked || (new.is_empty() && own.from > today));
    updated.adjustments.extend(new);
}

/// Ends what the items now mark, and takes back what they once marked and no longer do. What the buyer has
/// discontinued by hand has a date and is not remembered, and stays.
fn follow_discontinued(
    updated: &mut Scenario,
    fresh: &Fresh,
    remembered: &mut Remembered,
    takes_back: bool,
) -> Vec<String> {
    let subject = |own: &Adjustment| (own.site.clone(), own.product.clone().unwrap_or_default());
    let marked: HashSet<_> = fresh.scenario.adjustments.iter().map(subject).collect();
    let rows = fresh.points.iter().zip(&fresh.scenario.stock).filter(|(point, _)| point.item.is_some());
    let listed: HashSet<&String> = rows.map(|(_, stock)| &stock.product).collect();
    let from_files: HashSet<_> = remembered.discontinued.iter().cloned().collect();
    let is_taken_back = |own: &mut Adjustment| {
        let subject = subject(own);
        own.kind == AdjustmentKind::Discontinue
            && takes_back
            && (own.from.is_none() || from_files.contains(&subject))
            && listed.contains(&subject.1)
            && !marked.contains(&subject)
    };
    let resumed: Vec<Adjustment> = updated.adjustments.extract_if(.., is_taken_back).collect();
    let known: HashSet<_> =
        updated.adjustments.iter().filter(|own| own.kind == AdjustmentKind::Discontinue).map(subject).collect();
    remembered.discontinued.retain(|own| known.contains(own));
    let ended: Vec<Adjustment> =
        fresh.scenario.adjustments.iter().filter(|new| !known.contains(&subject(new))).cloned().collect();
    Adjustment::add_all(&ended, &mut updated.adjustments);
    let sentence = |(what, all): (&str, &[Adjustment])| {
        (!all.is_empty()).then(|| format!("{what}: {}.", some_of(all.iter().filter_map(|own| own.product.as_deref()))))
    };
    [("Now discontinued", &ended[..]), ("No longer discontinued", &resumed)].into_iter().filter_map(sentence).collect()
}

/// New items are supplied and reviewed as those were that did not say.
fn as_before(earlier: &Scenario, options: &SalesOptions) -> SalesOptions {
    let assumed = |what: Assumed| earlier.stock.iter().find(|stock| stock.assumed.contains(&what));
    let days = |what: Assumed| {
        let stock = assumed(what)?;
        Some(
            earlier
                .lanes
                .iter()
                .find(|lane| lane.to == stock.site && lane.carries(&stock.product))?
                .lead_time
                .as_ref()?
                .mean(),
        )
    };
    let warehouses: HashSet<&String> = earlier.stock.iter().map(|stock| &stock.site).collect();
    SalesOptions {
        lead_time: options.lead_time.or(days(Assumed::LeadTime).filter(|&days| days > 0.0)),
        transfer_time: options.transfer_time.or(days(Assumed::TransferTime)),
        review_every: options.review_every.or(assumed(Assumed::ReviewEvery).map(|stock| stock.review_every)),
        direct: !earlier.lanes.iter().any(|lane| warehouses.contains(&lane.from)),
        ..options.clone()
    }
}

fn add_rows(updated: &mut Scenario, fresh: &mut Fresh, changes: &mut Vec<String>) {
    let from = &fresh.scenario;
    let mut rows: HashMap<Key, usize> =
        updated.stock.iter().map(|stock| key(&stock.site, &stock.product)).zip(0..).collect();
    let new: Vec<_> = from.stock.iter().filter(|stock| !rows.contains_key(&key(&stock.site, &stock.product))).collect();
    let ways: HashMap<_, _> = from.lanes.iter().map(|lane| ((&lane.to, lane.product.as_ref()), lane)).collect();
    let way = |stock: &&echelon_model::Stock| {
        let lane = ways.get(&(&stock.site, Some(&stock.product))).or(ways.get(&(&stock.site, None)))?;
        let mut lane = Lane::clone(lane);
        lane.product = Some(stock.product.clone());
        Some(lane)
    };
    // A lane for all products serves a new one too, unless the files name another supplier or lead time for it.
    let for_all: HashMap<String, Lane> = updated
        .lanes
        .iter()
        .filter(|lane| lane.product.is_none())
        .map(|lane| (lane.to.clone(), lane.clone()))
        .collect();
    let lanes: Vec<Lane> = new.iter().filter_map(way).collect();
    let is_served = |lane: &Lane| {
        for_all.get(&lane.to).is_some_and(|own| (&own.from, &own.lead_time) == (&lane.from, &lane.lead_time))
    };
    let parting: HashSet<String> = lanes.iter().filter(|lane| !is_served(lane)).map(|lane| lane.to.clone()).collect();
    updated.give_each_product_a_lane(&parting);
    let lanes: Vec<Lane> = lanes.into_iter().filter(|lane| parting.contains(&lane.to)).collect();

    let known: HashSet<String> = updated.sites.iter().map(|site| site.id.clone()).collect();
    let used: HashSet<&String> = lanes.iter().flat_map(|lane| [&lane.from, &lane.to]).collect();
    updated
        .sites
        .extend(from.sites.iter().filter(|site| used.contains(&site.id) && !known.contains(&site.id)).cloned());
    updated.lanes.extend(lanes);
    let known: HashSet<String> = updated.products.iter().map(|product| product.id.clone()).collect();
    updated.products.extend(from.products.iter().filter(|product| !known.contains(&product.id)).cloned());
    let known: HashSet<Key> = updated.demand.iter().map(|demand| key(&demand.site, &demand.product)).collect();
    updated
        .demand
        .extend(from.demand.iter().filter(|demand| !known.contains(&key(&demand.site, &demand.product))).cloned());
    for stock in &new {
        rows.insert(key(&stock.site, &stock.product), updated.stock.len());
        updated.stock.push((*stock).clone());
    }
    changes
        .extend((!new.is_empty()).then(|| format!("New items: {}.", some_of(new.iter().map(|stock| &*stock.product)))));
    fresh.rows = from.stock.iter().map(|stock| rows[&key(&stock.site, &stock.product)]).collect();
}

/// Gives the units sold since the earlier plan, each with whether all its periods are known.
fn set_sales(updated: &mut Scenario, fresh: &Scenario, earlier: &Scenario) -> HashMap<Key, (f64, bool)> {
    let (period, then, now) = (earlier.period, earlier.date_of(1), updated.date_of(1));
    let added = (0..).take_while(|&nth| then.map(|then| period.after(then, nth)) < now).count();
    let rows: HashMap<Key, usize> =
        updated.sales.iter().map(|sales| key(&sales.site, &sales.product)).zip(0..).collect();
    let means: HashMap<Key, f64> =
        earlier.demand.iter().map(|demand| (key(&demand.site, &demand.product), demand.quantity.mean())).collect();
    let (was_planned, mut sold) = (earlier.stock.iter().any(|stock| stock.follows_forecast), HashMap::new());
    for sales in &fresh.sales {
        let key = key(&sales.site, &sales.product);
        let since = sales.history.iter().rev().take(added).filter(|units| !units.is_nan());
        sold.insert(key.clone(), (since.clone().sum(), since.count() == added));
        let Some(own) = rows.get(&key).map(|&row| &mut updated.sales[row]) else {
            updated.sales.push(sales.clone());
            continue;
        };
        if added > 0 {
            let mean = means.get(&key).map_or(0.0, |mean| mean * f64::from(period.days()));
            let units = |nth: usize| (mean * own.factor_on(nth as u32 * period.days() + 1, period) * 1e3).round() / 1e3;
            own.expected = if was_planned { (0..added).map(units).collect() } else { Values::default() };
        }
        (own.history, own.days_out, own.lost) = (sales.history.clone(), sales.days_out.clone(), Values::default());
    }
    sold
}

/// A kit that was sold and was not in stock has left the shelf as its parts.
fn add_sales_of_kits(sold: &mut HashMap<Key, (f64, bool)>, earlier: &Scenario) {
    let uses = earlier.part_uses();
    let kits: HashSet<_> = uses.iter().map(|own| own.kit).collect();
    let mut assembled = HashMap::new();
    for stock in earlier.stock.iter().filter(|stock| kits.contains(&(&stock.site, &stock.product))) {
        if let Some((units, is_all)) = sold.get_mut(&key(&stock.site, &stock.product)) {
            let from_parts = (*units - stock.opening.unwrap_or(0.0)).max(0.0);
            *units -= from_parts;
            assembled.insert((&stock.site, &stock.product), (from_parts, *is_all));
        }
    }
    for (own, (units, is_all)) in uses.iter().filter_map(|own| Some((own, assembled.get(&own.kit)?))) {
        let part = sold.entry(key(own.part.0, own.part.1)).or_insert((0.0, true));
        *part = (part.0 + units * own.units, part.1 && *is_all);
    }
}

fn set_terms(updated: &mut Scenario, fresh: &Fresh, changes: &mut Vec<String>) -> Result<(), String> {
    let given = || fresh.points.iter().zip(fresh.rows.iter().copied());
    let sources: HashMap<_, _> =
        fresh.scenario.lanes.iter().map(|lane| ((&lane.to, lane.product.as_ref()), &lane.from)).collect();
    let components = updated.components.clone();
    let kits: HashSet<_> = components.iter().map(|line| (&line.site, &line.product)).collect();
    let columns = [Target, LeadTime, ReviewEvery, MinOrder, PackSize, UnitCost, Supplier];
    for (&term, column) in Term::ALL.iter().zip(columns) {
        let value = |((point, row), stock): ((&Point, usize), &echelon_model::Stock)| {
            let value: Value = match term {
                Term::Supplier => {
                    point.item.as_ref()?.text(Supplier)?;
                    sources
                        .get(&(&stock.site, Some(&stock.product)))
                        .or(sources.get(&(&stock.site, None)))?
                        .as_str()
                        .into()
                }
                Term::Target => point.history.as_ref().and(point.number(Target))?.into(),
                Term::UnitCost => {
                    point.number(column).map(|_| fresh.scenario.products[point.product].unit_cost)?.into()
                }
                _ => point.number(column)?.into(),
            };
            Some((row, value))
        };
        // A kit is not bought, whatever its row says.
        let is_bought = |own: &(usize, Value)| {
            term == Term::Target || !kits.contains(&(&updated.stock[own.0].site, &updated.stock[own.0].product))
        };
        let values = given().zip(&fresh.scenario.stock).filter_map(value).filter(is_bought);
        let (kept, free): (Vec<_>, Vec<_>) = values.partition(|(row, _)| updated.stock[*row].kept.contains(&term));
        let overruled = if kept.is_empty() { Vec::new() } else { updated.clone().set_terms(term, &kept)? };
        let changed = updated.set_terms(term, &free)?;
        for (rows, what) in [(changed, "is new"), (overruled, "stays as you set it, though the file differs,")] {
            let names = some_of(rows.iter().map(|&row| &*updated.stock[row].product));
            changes.extend((!rows.is_empty()).then(|| format!("\"{}\" {what} for {names}.", term.label())));
        }
    }
    let products: HashMap<String, usize> = updated.products.iter().map(|product| product.id.clone()).zip(0..).collect();
    let demand: HashMap<Key, usize> =
        updated.demand.iter().map(|demand| key(&demand.site, &demand.product)).zip(0..).collect();
    for ((point, row), from) in given().zip(&fresh.scenario.stock).filter(|((point, _), _)| point.item.is_some()) {
        let (stock, product) = (&mut updated.stock[row], &mut updated.products[products[&from.product]]);
        let given = &fresh.scenario.products[point.product];
        if point.number(ShelfLife).is_some() {
            product.waste_cost = product.shelf_life.map_or(product.unit_cost, |_| product.waste_cost);
            product.shelf_life = given.shelf_life;
        }
        product.price = point.number(Price).map_or(product.price, |_| given.price);
        point.item.iter().filter_map(|item| item.text(Description)).for_each(|text| product.description = text.into());
        stock.order_cost = point.number(OrderCost).unwrap_or(stock.order_cost);
        let is_placeholder = |stock: &echelon_model::Stock| stock.assumed.contains(&Assumed::HoldingCost);
        if point.number(HoldingCost).or(point.number(HoldingRate)).is_some()
            || (is_placeholder(stock) && !is_placeholder(from))
        {
            stock.holding_cost = from.holding_cost;
            stock.assumed.retain(|assumed| !matches!(assumed, Assumed::HoldingCost | Assumed::HoldingRate));
            stock.assumed.extend(from.assumed.iter().find(|&&assumed| assumed == Assumed::HoldingRate));
        }
        if point.number(ReorderPoint).or(point.number(Maximum)).is_some() {
            (stock.current_reorder_point, stock.current_maximum) = (from.current_reorder_point, from.current_maximum);
        }
        if let Some((cost, &row)) = point.number(LostCost).zip(demand.get(&key(&from.site, &from.product))) {
            updated.demand[row].lost_cost = cost;
        }
    }
    Ok(())
}

fn set_stock(updated: &mut Scenario, fresh: &Fresh, changes: &mut Vec<String>) {
    let given: HashMap<usize, &Point> = fresh.rows.iter().copied().zip(&fresh.points).collect();
    let (mut waiting, mut gone) = (HashMap::new(), Vec::new());
    for (row, stock) in updated.stock.iter_mut().enumerate() {
        let number = |column: ItemColumn| given.get(&row)?.number(column);
        gone.extend((stock.opening > Some(0.0) && number(OnHand).is_none()).then(|| stock.product.clone()));
        stock.opening = number(OnHand);
        stock.assumed.retain(|&assumed| assumed != Assumed::Item || stock.opening.is_none());
        waiting.insert(key(&stock.site, &stock.product), number(Backorders).unwrap_or(0.0));
    }
    for demand in &mut updated.demand {
        demand.backorders = waiting.remove(&key(&demand.site, &demand.product)).unwrap_or(demand.backorders);
    }
    let names = some_of(gone.iter().map(String::as_str));
    changes.extend(
        (!gone.is_empty()).then(|| format!("The items no longer give any stock for {names}, so it counts as none.")),
    );
}

/// What was said without a date was said of the earlier day, and must not move with today. Tells what still holds.
fn date_adjustments(updated: &mut Scenario, earlier: &Scenario, remembered: &mut Remembered) -> Option<String> {
    let undated: Vec<&Adjustment> = earlier.adjustments.iter().filter(|old| old.from.is_none()).collect();
    for adjustment in updated.adjustments.iter_mut().filter(|own| own.from.is_none() && undated.contains(&&**own)) {
        if adjustment.kind == AdjustmentKind::Discontinue {
            remembered
                .discontinued
                .extend(adjustment.product.clone().map(|product| (adjustment.site.clone(), product)));
        }
        adjustment.from = match adjustment.kind {
            AdjustmentKind::Exclude | AdjustmentKind::Follow => None,
            kind => earlier
                .date_of(i64::from(!kind.is_for_one_day()))
                .filter(|&from| adjustment.until.is_none_or(|until| from <= until)),
        };
    }
    let count = |test: &dyn Fn(&Adjustment) -> bool| updated.adjustments.iter().filter(|own| test(own)).count();
    let is_lasting =
        |own: &Adjustment| !own.kind.is_for_one_day() && own.kind != AdjustmentKind::Booked && own.country.is_none();
    let lasting = count(&is_lasting).min(earlier.adjustments.iter().filter(|own| is_lasting(own)).count());
    let lapsed = count(&|own| own.is_due(earlier.date_of(0)) && !own.is_due(updated.date_of(0)));
    let sentences = [
        (lasting > 0).then(|| format!("Your changes to forecasts still hold: {lasting}.")),
        (lapsed > 0).then(|| {
            format!("The quantities, transfers or budget that you set for the last order ({lapsed} in all) do not count again.")
        }),
    ];
    sentences.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
}
