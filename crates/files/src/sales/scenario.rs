//! The stock points of a buyer's files as the rows of a scenario.

use super::item_columns::ItemColumn::{self, *};
use super::network::{Network, Point};
use super::open_orders::Line;
use super::{BuyerFiles, Remembered, SalesError, SalesOptions, cross_checks, names, some_of};
use crate::TableError;
use echelon_model::{
    Adjustment, AdjustmentKind, Assumed, Demand, Distribution, Kit, Lane, Lot, Measure, Note, NoteKind, OpenOrder,
    Period, Policy, Rationing, Role, Sales, Scenario, Shortage, Stock, USUAL_HOLDING_RATE, USUAL_TARGET, When,
    without_noise,
};
use std::collections::{BTreeMap, BTreeSet};

/// Of the items that name none.
pub const SUPPLIER: &str = "Supplier";
const USUAL_TRANSFER_DAYS: f64 = 2.0;
/// For a unit and a day, where nothing has a cost. Only the ratios between items matter then.
const PLACEHOLDER_HOLDING: f64 = 0.01;

impl Point {
    pub fn number(&self, column: ItemColumn) -> Option<f64> {
        self.item.as_ref()?.number(column)
    }
}

/// The network's points are the rows of `stock`. An `earlier` scenario names its main site, and has its own lead times.
pub fn build(
    files: &BuyerFiles,
    options: &SalesOptions,
    earlier: Option<&Scenario>,
) -> Result<(Scenario, Network), SalesError> {
    let mut notes = files.sales.notes.clone();
    notes
        .iter_mut()
        .take(1)
        .filter(|first| Note::from_line(first).kind == NoteKind::Reading)
        .for_each(|first| first.insert_str(0, "Sales: "));
    let mut sold = names::sold(files.sales, &mut notes);
    notes.extend(files.items.iter().flat_map(|table| table.notes.clone()));
    let mut items = files.items.map(|table| table.items.clone()).unwrap_or_default();
    let planned = names::Names::of(earlier.iter().flat_map(|earlier| &earlier.products).map(|product| &*product.id));
    let known = earlier.map(Remembered::of).unwrap_or_default().services;
    let of_file = files.kits.iter().flat_map(|table| table.kits.iter().cloned());
    let kits: Vec<Kit> = of_file.chain(earlier.iter().flat_map(|earlier| earlier.kits())).collect();
    let kit_names = names::Names::of(kits.iter().map(|kit| &*kit.product));
    let is_planned = |name: &str| planned.find(name).or(kit_names.find(name)).is_some();
    let services = cross_checks::leave_out_services(&mut sold, &mut items, &known, is_planned);
    let names = some_of(services.iter().map(String::as_str));
    notes.extend(
        (!services.is_empty())
            .then(|| format!("Services and other things that are not stocked were left out: {names}.")),
    );
    let mut network = Network::join(sold, &items, options.direct, &mut notes)?;
    earlier.into_iter().for_each(|earlier| network.name_main_site_as(earlier));
    notes.extend(files.open_orders.iter().flat_map(|table| table.notes.clone()));
    let (mut lines, not_stocked) = (
        files.open_orders.map(|table| table.lines.clone()).unwrap_or_default(),
        names::Names::of(services.iter().map(String::as_str)),
    );
    lines.retain(|line| not_stocked.find(&line.product).is_none());
    let mut of_joining = check_spelling(&mut lines, &network, earlier);
    of_joining.extend(cross_checks::size_bundles(&mut lines, &items));
    let placed =
        lines.into_iter().map(|line| Ok((place_order(&mut network, &line, files.sales.start.is_some())?, line)));
    let mut lines = placed.collect::<Result<Vec<_>, _>>().map_err(SalesError::OpenOrders)?;
    let today = files.sales.next_day().map(|next| next.plus(-1));
    if let Some(heading) = files.open_orders.and(files.items).and_then(|table| table.heading(OnOrder)) {
        of_joining.extend(cross_checks::against_on_order(&mut lines, &network, heading, today));
    }
    of_joining.extend(cross_checks::of_items(&network, files.items, files.sales.period, today));

    let mut scenario = Scenario::new(&options.name, 0);
    (scenario.start, scenario.period) = (files.sales.next_day(), files.sales.period);
    scenario.products = products(&network);
    let lead_times = lead_times(&network, options, earlier, &kits)?;
    add_stock(&mut scenario, &network, options, files.items.is_some());
    add_lanes(&mut scenario, &network, &lead_times);
    add_demand(&mut scenario, &network);
    add_targets(&mut scenario, &network, options);
    discontinue(&mut scenario, &network, &mut notes);
    add_lots_and_booked(&mut scenario, &network);
    let of_points = network.points.iter().zip(&scenario.stock).filter(|own| own.0.history.is_some());
    scenario.drivers = super::drivers::named(
        of_points.map(|(point, stock)| (&*stock.site, &*stock.product, &point.drivers[..])),
        scenario.period,
    );
    if earlier.is_none() {
        echelon_model::Driver::shorten_all(&mut scenario.drivers);
    }
    let mut unlisted: Vec<f64> = network.points.iter().map(|point| point.number(OnOrder).unwrap_or(0.0)).collect();
    lines.iter().for_each(|(row, line)| unlisted[*row] = without_noise(unlisted[*row] - line.quantity));
    let on_order =
        unlisted.into_iter().enumerate().filter(|&(_, units)| units > 0.0).map(|(row, units)| (row, units, None));
    let orders = lines.iter().map(|(row, line)| (*row, line.quantity, Some(line)));
    add_open_orders(&mut scenario, orders.chain(on_order), &lead_times, &mut notes);
    keep_orders_round(&mut scenario, &network, &mut notes);
    let is_unused = |(point, stock): &(&Point, &Stock)| {
        point.number(LostCost) > Some(0.0) && stock.assumed.contains(&Assumed::HoldingCost)
    };
    let unused =
        some_of(network.points.iter().zip(&scenario.stock).filter(is_unused).map(|(_, stock)| &*stock.product));
    notes.extend((!unused.is_empty()).then(|| {
        format!(
            "The cost of a lost sale is used only with a unit cost or a holding cost, which these items lack: {unused}."
        )
    }));

    // Half a year shows a season, and three covers let the opening stock wear off.
    let covers = lead_times.iter().zip(&scenario.stock).map(|(days, stock)| days.ceil() as u32 + stock.review_every);
    let usual = if scenario.period == Period::Month { 360 } else { 182 };
    scenario.days = (3 * covers.max().unwrap_or(0)).clamp(usual, 1095);
    let of_tables = files
        .items
        .iter()
        .flat_map(|table| &table.doubts)
        .chain(files.open_orders.iter().flat_map(|table| &table.doubts));
    let doubts = files.sales.doubts.iter().map(ToString::to_string).chain(of_tables.cloned()).chain(of_joining);
    let notes =
        notes.iter().map(|line| Note::from_line(line)).chain(differing_rows(&network)).chain(doubts.map(Note::doubt));
    scenario.set_notes(&notes.collect::<Vec<_>>());
    let mut remembered = Remembered::of_files(files);
    remembered.services = services;
    scenario.columns = remembered.to_value();
    Ok((scenario, network))
}

/// Asks about open orders that match no item. One that differs from an item only in its punctuation counts for it.
fn check_spelling(lines: &mut [Line], network: &Network, earlier: Option<&Scenario>) -> Vec<String> {
    let bare = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let known = std::cell::LazyCell::new(|| {
        let of_earlier = earlier.iter().flat_map(|earlier| &earlier.products).map(|product| &*product.id);
        let all = names::Names::of(network.products.spelt.iter().map(String::as_str).chain(of_earlier));
        let mut by_letters: BTreeMap<String, Vec<String>> = BTreeMap::new();
        all.spelt.iter().for_each(|name| by_letters.entry(bare(name)).or_default().push(name.clone()));
        (all, by_letters)
    });
    let (mut mended, mut unknown) = (Vec::new(), Vec::new());
    for line in lines
        .iter_mut()
        .filter(|line| network.products.find(&line.product).is_none() && known.0.find(&line.product).is_none())
    {
        match known.1.get(&bare(&line.product)).map(Vec::as_slice) {
            Some([only]) => mended.push(format!("{} as {only}", std::mem::replace(&mut line.product, only.clone()))),
            _ => unknown.push(line.product.clone()),
        }
    }
    let [mended, unknown] = [mended, unknown].map(|names| some_of(names.iter().map(String::as_str)));
    let doubts = [
        (!mended.is_empty()).then(|| {
            format!("Open orders spell some items differently, and were matched like this: {mended}. Are they the same?")
        }),
        (!unknown.is_empty()).then(|| {
            format!(
                "Open orders that match no item, and so do not count as on order: {unknown}. Are they new items, or misspelt?"
            )
        }),
    ];
    doubts.into_iter().flatten().collect()
}

/// Gives the row of the stock point that an open order is for.
fn place_order(network: &mut Network, line: &Line, has_dates: bool) -> Result<usize, TableError> {
    let refuse = |cause: String| TableError(format!("line {}: {cause}", line.line));
    if matches!(line.arrives, Some(When::Date(_))) && !has_dates {
        return Err(refuse("The order has a date, and the sales have none. Give the days until it arrives.".into()));
    }
    let product = network.products.find(&line.product);
    let site = match line.site.as_ref().filter(|_| network.has_stores) {
        Some(name) => network
            .sites
            .find(name)
            .ok_or_else(|| refuse(format!("The site \"{name}\" is in neither the sales nor the items.")))?,
        None => {
            let places = (0..network.sites.spelt.len()).filter_map(|site| network.place(site, product?));
            match places.map(|place| &network.points[place]).filter(|point| point.source.is_none()).collect::<Vec<_>>()
                [..]
            {
                [] => network.main.unwrap_or(0),
                [only] => only.site,
                _ => return Err(refuse(format!("Several sites buy {}. Add a column \"Site\".", line.product))),
            }
        }
    };
    let product = network.point(site, &line.product).product;
    Ok(network.place(site, product).expect("it was just added"))
}

fn products(network: &Network) -> Vec<echelon_model::Product> {
    let mut products: Vec<_> = network.products.spelt.iter().map(|id| echelon_model::Product::new(id)).collect();
    network
        .points
        .iter()
        .filter(|point| !point.category.is_empty())
        .for_each(|point| products[point.product].category.clone_from(&point.category));
    // In reverse, so that the first row to give a value is the last to set it.
    for (point, item) in network.points.iter().rev().filter_map(|point| Some((point, point.item.as_ref()?))) {
        let product = &mut products[point.product];
        product.unit_cost = item.number(UnitCost).unwrap_or(product.unit_cost);
        product.price = item.number(Price).unwrap_or(product.price);
        product.shelf_life = item.number(ShelfLife).map(|days| days.round().max(1.0) as u32).or(product.shelf_life);
        product.waste_cost = product.shelf_life.map_or(0.0, |_| product.unit_cost);
        item.text(Category).into_iter().for_each(|text| product.category = text.into());
        item.text(Description).into_iter().for_each(|text| product.description = text.into());
    }
    products
}

/// A product has one cost, price and shelf life, and its rows at several sites may give more.
fn differing_rows(network: &Network) -> Vec<Note> {
    let mut notes = Vec::new();
    for (column, kind) in [(UnitCost, NoteKind::Doubt), (Price, NoteKind::Reading), (ShelfLife, NoteKind::Reading)] {
        let mut first = BTreeMap::new();
        let differs = |point: &&Point| {
            point.number(column).is_some_and(|value| *first.entry(point.product).or_insert(value) != value)
        };
        let names = some_of(network.points.iter().filter(differs).map(|point| &*network.products.spelt[point.product]));
        let what = column.label().to_lowercase();
        notes.extend((!names.is_empty()).then(|| {
            Note::new(
                kind,
                format!("The {what} differs from site to site for {names}. The first site's counts for all."),
            )
        }));
    }
    notes
}

/// A kit needs none, and its parts do even if they are never sold by themselves.
fn lead_times(
    network: &Network,
    options: &SalesOptions,
    earlier: Option<&Scenario>,
    kits: &[Kit],
) -> Result<Vec<f64>, SalesError> {
    let lanes = earlier.iter().flat_map(|earlier| &earlier.lanes).rev();
    let lanes: BTreeMap<_, _> = lanes
        .map(|lane| ((&lane.to, lane.product.as_ref()), lane.lead_time.as_ref().map_or(0.0, Distribution::mean)))
        .collect();
    let as_before = |point: &Point| {
        let (site, product) = (&network.sites.spelt[point.site], &network.products.spelt[point.product]);
        lanes.get(&(site, Some(product))).or(lanes.get(&(site, None))).copied()
    };
    let known = |point: &Point| {
        let for_all = point.source.map_or(options.lead_time, |_| options.transfer_time.or(Some(USUAL_TRANSFER_DAYS)));
        point.number(LeadTime).or_else(|| as_before(point)).or(for_all)
    };
    let mut sold: BTreeSet<usize> =
        network.points.iter().filter(|point| point.history.is_some()).map(|point| point.product).collect();
    sold.extend(kits.iter().flat_map(|kit| &kit.parts).filter_map(|part| network.products.find(&part.0)));
    kits.iter().filter_map(|kit| network.products.find(&kit.product)).for_each(|kit| _ = sold.remove(&kit));
    let lacking = network.points.iter().filter(|point| known(point).is_none() && sold.contains(&point.product));
    match some_of(lacking.map(|point| &*network.products.spelt[point.product])) {
        none if none.is_empty() => Ok(network.points.iter().map(|point| known(point).unwrap_or(0.0)).collect()),
        lacking => Err(SalesError::NeedsLeadTime(lacking)),
    }
}

fn add_stock(scenario: &mut Scenario, network: &Network, options: &SalesOptions, has_items: bool) {
    let holding = |point: &Point| {
        let rate = point.number(HoldingRate).or(options.holding_rate).unwrap_or(USUAL_HOLDING_RATE);
        let by_rate = Some(scenario.products[point.product].unit_cost * rate / 365.0).filter(|&cost| cost > 0.0);
        point.number(HoldingCost).or(by_rate.and_then(|cost| format!("{cost:.4e}").parse().ok()))
    };
    let mut known: Vec<f64> = network.points.iter().filter_map(holding).collect();
    known.sort_by(f64::total_cmp);
    let sources: BTreeSet<usize> = network.points.iter().filter_map(|point| point.source).collect();
    let of_point = |point: &Point| {
        let (site, product) = (&network.sites.spelt[point.site], &network.products.spelt[point.product]);
        let mut stock = Stock::new(site, product, Policy::BaseStock { level: 0.0 });
        stock.opening = point.number(OnHand);
        stock.holding_cost = holding(point).or(known.get(known.len() / 2).copied()).unwrap_or(PLACEHOLDER_HOLDING);
        stock.order_cost = point.number(OrderCost).unwrap_or(0.0);
        let every = point.number(ReviewEvery).map(|days| days.round().max(1.0) as u32);
        stock.review_every = every.or(options.review_every).unwrap_or(scenario.period.days().max(7));
        (stock.min_order, stock.pack_size) = (point.number(MinOrder).unwrap_or(0.0), point.number(PackSize));
        let maximum = point
            .number(Maximum)
            .or(point.number(ReorderPoint).zip(point.number(ReorderQuantity)).map(|(point, more)| point + more));
        // A reorder point of 0 with nothing to order up to is a field that was never filled in.
        stock.current_reorder_point =
            point.number(ReorderPoint).filter(|&units| units != 0.0 || maximum.is_some_and(|top| top > 0.0));
        stock.current_maximum = maximum.filter(|&top| top > 0.0);
        if sources.contains(&point.site) {
            stock.allocation = Rationing::FairShare;
        }
        let has_rate = point.number(HoldingCost).or(point.number(HoldingRate)).is_some();
        let assumed = [
            (Assumed::Item, has_items && point.item.is_none()),
            (point.source.map_or(Assumed::LeadTime, |_| Assumed::TransferTime), point.number(LeadTime).is_none()),
            (Assumed::ReviewEvery, every.is_none()),
            (Assumed::HoldingRate, holding(point).is_some() && !has_rate),
            (Assumed::HoldingCost, holding(point).is_none()),
        ];
        stock.assumed = assumed.into_iter().filter(|assumed| assumed.1).map(|assumed| assumed.0).collect();
        stock
    };
    scenario.stock = network.points.iter().map(of_point).collect();
}

/// A site whose products all come in the same way has one lane, and any other has one for each.
fn add_lanes(scenario: &mut Scenario, network: &Network, lead_times: &[f64]) {
    let mut suppliers = names::Names::default();
    let mut by_site = BTreeMap::<usize, Vec<(Lane, bool)>>::new();
    for (point, &days) in network.points.iter().zip(lead_times) {
        let from = match (point.source, point.item.as_ref().and_then(|item| item.text(Supplier)).unwrap_or(SUPPLIER)) {
            (Some(site), _) => network.sites.spelt[site].clone(),
            (None, name) => {
                let is_taken = network.sites.find(name).is_some();
                let index =
                    suppliers.find_or_add(&if is_taken { format!("{SUPPLIER} of {name}") } else { name.into() });
                suppliers.spelt[index].clone()
            }
        };
        let mut lane = Lane::new(&from, &network.sites.spelt[point.site]);
        (lane.product, lane.lead_time) =
            (Some(network.products.spelt[point.product].clone()), Some(Distribution::Constant(days)));
        by_site.entry(point.site).or_default().push((lane, point.number(LeadTime).is_some()));
    }
    for mut lanes in by_site.into_values() {
        let way = |(lane, is_given): &(Lane, bool)| (lane.from.clone(), lane.lead_time.clone(), *is_given);
        if lanes.iter().all(|lane| way(lane) == way(&lanes[0])) {
            lanes.truncate(1);
            lanes[0].0.product = None;
        }
        scenario.lanes.extend(lanes.into_iter().map(|lane| lane.0));
    }
    for (names, role) in [(&suppliers, Role::Supplier), (&network.sites, Role::Warehouse)] {
        scenario.sites.extend(names.spelt.iter().map(|id| echelon_model::Site::new(id, role)));
    }
}

fn add_demand(scenario: &mut Scenario, network: &Network) {
    for (point, Stock { site, product, .. }) in network.points.iter().zip(&scenario.stock) {
        let mut demand = Demand::new(site, product, Distribution::Constant(0.0));
        demand.shortage = Shortage::LoseUnits;
        (demand.lost_cost, demand.backorders) =
            (point.number(LostCost).unwrap_or(0.0), point.number(Backorders).unwrap_or(0.0));
        if point.history.is_some() || demand.backorders > 0.0 {
            scenario.demand.push(demand);
        }
        if let Some(history) = &point.history {
            let mut sales = Sales::new(site, product, history.clone());
            sales.days_out = point.days_out.clone();
            scenario.sales.push(sales);
        }
    }
}

fn discontinue(scenario: &mut Scenario, network: &Network, notes: &mut Vec<String>) {
    let ended = network.points.iter().zip(&scenario.stock).filter(|(point, _)| point.number(Discontinued).is_some());
    // A store's row speaks for that store, and any other for all.
    let ending = |(point, stock): (&Point, &Stock)| {
        let site = (network.has_stores && point.history.is_some()).then_some(&*stock.site);
        Adjustment::new(AdjustmentKind::Discontinue, None).at(site, &stock.product)
    };
    scenario.adjustments = ended.map(ending).collect();
    let names = some_of(scenario.adjustments.iter().filter_map(|own| own.product.as_deref()));
    notes.extend((!names.is_empty()).then(|| format!("Discontinued, and so not ordered: {names}.")));
}

/// Lots count only where a shelf life says how long later deliveries keep.
fn add_lots_and_booked(scenario: &mut Scenario, network: &Network) {
    for (point, Stock { site, product, .. }) in network.points.iter().zip(&scenario.stock) {
        let lots = point
            .item
            .iter()
            .flat_map(|item| &item.lots)
            .filter(|_| scenario.products[point.product].shelf_life.is_some());
        scenario.lots.extend(lots.map(|&(last_day, units)| Lot::new(site, product, units, When::Date(last_day))));
        let mut by_date = BTreeMap::<_, f64>::new();
        point.booked.iter().for_each(|&(date, units)| *by_date.entry(date).or_default() += units);
        // What the items say that customers wait for is the same orders.
        let mut counted = point.number(Backorders).unwrap_or(0.0);
        for (date, units) in by_date {
            let mut booked =
                Adjustment::new(AdjustmentKind::Booked, Some(without_noise(units - counted))).at(Some(site), product);
            (booked.from, counted) = (Some(date), (counted - units).max(0.0));
            scenario.adjustments.extend((booked.value > Some(0.0)).then_some(booked));
        }
    }
}

/// With a lost cost for every item and no target, the aim is the least cost alone. Once any item has a target of its
/// own, each has one.
fn add_targets(scenario: &mut Scenario, network: &Network, options: &SalesOptions) {
    let sold = || network.points.iter().zip(&scenario.stock).filter(|(point, _)| point.history.is_some());
    let has_costs = |point: &Point, stock: &Stock| {
        point.number(LostCost) > Some(0.0) && !stock.assumed.contains(&Assumed::HoldingCost)
    };
    let for_all = options.target.or(sold().any(|(point, stock)| !has_costs(point, stock)).then_some(USUAL_TARGET));
    let own = |(point, stock): (&Point, &Stock)| {
        let mut target = echelon_model::Target::new(Measure::CustomerFillRate, point.number(Target).or(for_all)?);
        (target.site, target.product) = (network.has_stores.then(|| stock.site.clone()), Some(stock.product.clone()));
        Some(target)
    };
    scenario.targets = match sold().any(|(point, _)| point.number(Target).is_some()) {
        true => sold().filter_map(own).collect(),
        false => for_all.map(|min| echelon_model::Target::new(Measure::FillRate, min)).into_iter().collect(),
    };
}

fn add_open_orders<'a>(
    scenario: &mut Scenario,
    orders: impl Iterator<Item = (usize, f64, Option<&'a Line>)>,
    lead_times: &[f64],
    notes: &mut Vec<String>,
) {
    let (mut undated, mut overdue) = (Vec::new(), Vec::new());
    for (row, quantity, line) in orders {
        let (Stock { site, product, .. }, ordered) = (&scenario.stock[row], line.and_then(|line| line.ordered));
        let ordered = ordered.filter(|_| scenario.start.is_some());
        let by_lead_time = ordered.map(|ordered| When::Date(ordered.plus(lead_times[row].ceil() as i64)));
        let arrives = line.and_then(|line| line.arrives).or(by_lead_time);
        undated.extend(arrives.is_none().then_some(&**product));
        let arrives = arrives.unwrap_or(When::Day((lead_times[row] / 2.0).ceil().max(1.0) as u32));
        overdue.extend((scenario.day_of(arrives) < Some(1)).then_some(&**product));
        let mut order = OpenOrder::new(site, product, quantity, arrives);
        (order.order, order.ordered) = (line.map(|line| line.order.clone()).unwrap_or_default(), ordered);
        scenario.open_orders.push(order);
    }
    if !undated.is_empty() {
        notes.push(format!(
            "Open orders without a date are taken to arrive in half their lead time: {}.",
            some_of(undated)
        ));
    }
    if !overdue.is_empty() {
        notes.push(format!(
            "Overdue orders are expected as late as their supplier usually is, or else in as many days as they are overdue: {}. Give each its new date, or remove any that will not come.",
            some_of(overdue)
        ));
    }
}

/// Nobody can order 12.3456. Where a fraction could come of the figures, orders are rounded up to whole units, or to
/// a power of ten that is small beside a week's sales.
fn keep_orders_round(scenario: &mut Scenario, network: &Network, notes: &mut Vec<String>) {
    let is_fraction = |units: &f64| units.fract() > 0.0;
    let mut steps: Vec<Option<f64>> = vec![None; scenario.products.len()];
    for point in &network.points {
        let history = point.history.as_deref().unwrap_or_default();
        let (count, sum) = history
            .iter()
            .filter(|units| !units.is_nan())
            .fold((0.0, 0.0), |(count, sum), units| (count + 1.0, sum + units));
        let weekly = 7.0 * sum / (count * f64::from(scenario.period.days()));
        let of_sales = [1.0, 0.1, 0.01].into_iter().find(|step| 4.0 * step <= weekly).unwrap_or(0.001);
        let others = [OnHand, Backorders, MinOrder].map(|column| point.number(column).unwrap_or(0.0));
        let step =
            history.iter().any(is_fraction).then_some(of_sales).or(others.iter().any(is_fraction).then_some(1.0));
        steps[point.product] = step.into_iter().chain(steps[point.product]).reduce(f64::min);
    }
    for order in scenario.open_orders.iter().filter(|order| is_fraction(&order.quantity)) {
        network.products.find(&order.product).into_iter().for_each(|product| _ = steps[product].get_or_insert(1.0));
    }
    let mut rounded = Vec::new();
    for (point, stock) in network.points.iter().zip(&mut scenario.stock).filter(|(_, stock)| stock.pack_size.is_none())
    {
        stock.pack_size = steps[point.product];
        rounded.extend(stock.pack_size.map(|_| &*stock.product));
    }
    if !rounded.is_empty() {
        notes
            .push(format!("Items with fractions and no pack size are ordered in round amounts: {}.", some_of(rounded)));
    }
}
