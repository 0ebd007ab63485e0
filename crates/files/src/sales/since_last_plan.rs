//! What an update shows without being told: which orders arrived and when, and when shelves were empty.

use super::receipts::thin_out;
use super::shelf::{Delivery, Shelf, is_shrinkage};
use super::some_of;
use echelon_model::{Date, Distribution, OpenOrder, PartUse, Receipt, Role, Scenario, Values, When};
use std::collections::{HashMap, HashSet};

/// So many days of the past tell how often an item goes unsold.
const RECENT_DAYS: u32 = 182;

/// What the newer files say.
#[derive(Clone, Copy)]
pub struct Given {
    /// Whether they count the stock.
    pub stock: bool,
    /// Whether they list what is on order.
    pub open_orders: bool,
    /// Whether it is known, and not only assumed, which orders have arrived.
    pub arrivals: bool,
    /// Whether the earlier plan's orders are among its open ones.
    pub placed_orders: bool,
}

/// The time from the earlier plan to today.
struct Interval {
    then: Date,
    /// Of each period, with the day after the earlier plan as 1.
    last_days: Vec<i64>,
    given: Given,
}

/// One stock point, then and now.
struct Item<'a> {
    opening: Option<f64>,
    closing: Option<f64>,
    /// `None` if its stock also goes to other sites, so that its own sales do not account for it.
    history: Option<&'a [f64]>,
    lead_days: i64,
    open_then: &'a [&'a OpenOrder],
    open_now: &'a [&'a OpenOrder],
    /// Deliveries since the earlier plan that were booked with their dates. Both counts include them.
    booked: &'a [Delivery],
}

/// Goods that are no longer on order.
struct Arrival<'a> {
    /// `None` for an order that was placed and delivered between the two updates, or a part of one that is still open.
    order: Option<&'a OpenOrder>,
    is_measured: bool,
    delivery: Delivery,
}

/// What one stock point's figures show.
#[derive(Default)]
struct Findings<'a> {
    arrivals: Vec<Arrival<'a>>,
    /// Orders that are no longer listed as they were, and that the stock shows have not come.
    missing: Vec<&'a OpenOrder>,
    /// Counted from the first since the earlier plan, each with its days without stock or else NaN.
    empty_periods: Vec<(usize, f64)>,
    is_at_odds: bool,
}

type Key<'a> = (&'a String, &'a String);

fn by_item(orders: &[OpenOrder]) -> HashMap<Key<'_>, Vec<&OpenOrder>> {
    let mut found: HashMap<Key, Vec<&OpenOrder>> = HashMap::new();
    orders.iter().for_each(|order| found.entry((&order.site, &order.product)).or_default().push(order));
    found
}

fn is_same_order(a: &OpenOrder, b: &OpenOrder) -> bool {
    if a.order.is_empty() || b.order.is_empty() {
        a.arrives == b.arrives && matches!(a.arrives, When::Date(_))
    } else {
        a.order == b.order
    }
}

impl Interval {
    fn days(&self) -> i64 {
        self.last_days.last().copied().unwrap_or(0)
    }

    fn due(&self, order: &OpenOrder) -> i64 {
        order.arrives.date_from(self.then).days_since(self.then)
    }

    /// An order that was due in so many days has since been given its date, unless a list has replaced it.
    fn is_still(&self, then: &OpenOrder, now: &OpenOrder) -> bool {
        is_same_order(then, now)
            || (!self.given.open_orders
                && now.order.is_empty()
                && now.arrives == When::Date(then.arrives.date_from(self.then)))
    }

    /// Suppliers mostly deliver on fixed days of the week, so an order that was overdue keeps its weekday if it can.
    fn likeliest_day(&self, due: i64) -> i64 {
        if due >= 1 { due } else { (due - 1).rem_euclid(7) + 1 }.min(self.days())
    }

    /// What is no longer on order, the earliest first.
    fn gone<'a>(&self, item: &Item<'a>) -> Vec<Arrival<'a>> {
        let mut left: Vec<f64> = item.open_now.iter().map(|order| order.quantity).collect();
        let mut latest_first = item.open_then.to_vec();
        latest_first.sort_by_key(|order| std::cmp::Reverse(self.due(order)));
        let gone = |order: &'a OpenOrder| {
            let mut units = order.quantity;
            for (left, _) in left.iter_mut().zip(item.open_now).filter(|(_, now)| self.is_still(order, now)) {
                let still_open = left.min(units);
                (*left, units) = (*left - still_open, units - still_open);
            }
            let (due, is_whole) = (self.due(order), units == order.quantity);
            (units > 0.0).then(|| Arrival {
                order: is_whole.then_some(order),
                is_measured: is_whole
                    && matches!(order.arrives, When::Date(_))
                    && (due <= self.days() || item.closing.is_some()),
                delivery: Delivery { day: self.likeliest_day(due), units },
            })
        };
        let mut gone: Vec<Arrival> = latest_first.into_iter().filter_map(gone).collect();
        gone.reverse();
        gone
    }

    fn examine<'a>(&self, item: &Item<'a>, recent_periods: usize) -> Findings<'a> {
        let mut found = Findings { arrivals: self.gone(item), ..Findings::default() };
        let periods = self.last_days.len();
        let Some((opening, (past, sales))) =
            item.opening.zip(item.history.and_then(|all| all.split_at_checked(all.len().checked_sub(periods)?)))
        else {
            found.empty_periods.extend((item.closing == Some(0.0)).then_some((periods - 1, f64::NAN)));
            return found;
        };
        let known = || past.iter().rev().take(recent_periods).filter(|units| !units.is_nan());
        let idle_share = (known().filter(|&&units| units == 0.0).count() as f64 + 1.0) / (known().count() as f64 + 2.0);
        let mut shelf = Shelf { opening, sales, last_days: &self.last_days, idle_share };
        if let Some(closing) = item.closing {
            let Some(shrinkage) = self.square(item, closing + shelf.sold_in_all() - opening, &mut found) else {
                found.is_at_odds = true;
                return found;
            };
            shelf.opening -= shrinkage;
        }
        shelf.opening = (shelf.opening - item.booked.iter().map(|delivery| delivery.units).sum::<f64>())
            .max(shelf.opening.min(0.0));
        found.arrivals.extend(item.booked.iter().map(|&delivery| Arrival {
            order: None,
            is_measured: false,
            delivery,
        }));
        found.arrivals.sort_by_key(|arrival| arrival.delivery.day);
        let mut deliveries: Vec<Delivery> = found.arrivals.iter().map(|arrival| arrival.delivery).collect();
        found.empty_periods = shelf.empty_periods(&mut deliveries);
        found.arrivals.iter_mut().zip(deliveries).for_each(|(arrival, delivery)| arrival.delivery = delivery);
        found
    }

    /// Makes the arrivals agree with the units that the counts say were `received`. Gives the units that have gone
    /// missing, or `None` if the counts cannot be believed.
    fn square<'a>(&self, item: &Item<'a>, received: f64, found: &mut Findings<'a>) -> Option<f64> {
        let mut unexplained = received - found.arrivals.iter().map(|arrival| arrival.delivery.units).sum::<f64>();
        // An order is taken not to have come if most of it is missing.
        while let Some(absent) = found.arrivals.pop_if(|arrival| -unexplained > arrival.delivery.units / 2.0) {
            unexplained += absent.delivery.units;
            found.missing.extend(absent.order);
        }
        let passed = item.opening.unwrap_or(0.0) + received.max(0.0);
        let is_quick = item.lead_days <= self.days();
        let knows_all_orders = self.given.placed_orders || (self.given.open_orders && !is_quick);
        if unexplained > 1e-6 && !knows_all_orders {
            let delivery = Delivery {
                day: if is_quick { item.lead_days.max(1) } else { self.likeliest_day(item.lead_days - self.days()) },
                units: unexplained,
            };
            // Otherwise only the late ones of such quick orders would ever be seen.
            found.arrivals.push(Arrival {
                order: None,
                is_measured: is_quick && !is_shrinkage(unexplained, passed),
                delivery,
            });
            return Some(0.0);
        }
        // What is missing came short with the last delivery, if there was one.
        if let Some(last) = found.arrivals.last_mut().filter(|_| unexplained < 0.0) {
            last.delivery.units += std::mem::take(&mut unexplained);
        }
        is_shrinkage(unexplained.abs(), passed).then_some(-unexplained)
    }

    fn receipt(&self, arrival: &Arrival, supplier: &str, product: &str) -> Receipt {
        let mut receipt = Receipt::new(supplier, product, self.then.plus(arrival.delivery.day));
        (receipt.quantity, receipt.estimated, receipt.ordered) = (arrival.delivery.units, true, Some(self.then));
        if let Some(order) = arrival.order {
            (receipt.order, receipt.ordered) = (order.order.clone(), order.ordered);
            receipt.promised = Some(self.then.plus(self.due(order)));
        }
        receipt
    }
}

/// For each part of a kit, what has left its shelf in each period: its own sales, and those of its kits.
fn sales_with_kits<'a>(
    plan: &'a Scenario,
    sales: &HashMap<Key, usize>,
    uses: &[PartUse<'a>],
) -> HashMap<Key<'a>, Vec<f64>> {
    let periods = plan.sales.iter().map(|sales| sales.history.len()).max().unwrap_or(0);
    let history = |key: Key| {
        sales.get(&key).map_or(vec![0.0; periods], |&row| plan.sales[row].history.last_periods(periods).collect())
    };
    let mut all = HashMap::new();
    for own in uses {
        let sums: &mut Vec<f64> = all.entry(own.part).or_insert_with(|| history(own.part));
        sums.iter_mut().zip(history(own.kit)).for_each(|(sum, kits)| *sum += own.units * kits);
    }
    all
}

/// Writes the stock-outs and the receipts into a scenario that has the new sales, stock and open orders. Gives what
/// it found, in sentences.
pub fn record(updated: &mut Scenario, earlier: &Scenario, given: Given) -> Vec<String> {
    let Some((then, now)) = earlier.date_of(0).zip(updated.date_of(0)).filter(|(then, now)| then < now) else {
        return Vec::new();
    };
    let ends = (1..).map(|nth| earlier.period.after(then.plus(1), nth).days_since(then) - 1);
    let interval = Interval { then, last_days: ends.take_while(|&day| day <= now.days_since(then)).collect(), given };
    if interval.last_days.is_empty() {
        return Vec::new();
    }
    let (open_then, open_now) = (by_item(&earlier.open_orders), by_item(&updated.open_orders));
    let mut booked: HashMap<Key, Vec<Delivery>> = HashMap::new();
    for line in &earlier.order_book {
        for &(on, units) in line.deliveries.iter().filter(|(on, _)| *on > then) {
            booked.entry((&line.site, &line.product)).or_default().push(Delivery { day: on.days_since(then), units });
        }
    }
    let sales: HashMap<Key, usize> = updated.sales.iter().map(|sales| (&sales.site, &sales.product)).zip(0..).collect();
    let suppliers: HashSet<&String> =
        updated.sites.iter().filter(|site| site.role == Role::Supplier).map(|site| &site.id).collect();
    let lanes = updated.usual_lanes();
    let senders: HashSet<Key> = updated
        .stock
        .iter()
        .zip(&lanes)
        .filter_map(|(stock, &lane)| Some((&updated.lanes[lane?].from, &stock.product)))
        .collect();
    let uses = updated.part_uses();
    let kits: HashSet<Key> = uses.iter().map(|own| own.kit).collect();
    let with_kits = sales_with_kits(updated, &sales, &uses);
    let (mut receipts, mut stock_outs, mut redated, mut at_odds) = (Vec::new(), Vec::new(), HashMap::new(), Vec::new());
    // An update only adds rows to `stock`.
    for ((before, stock), lane) in earlier.stock.iter().zip(&updated.stock).zip(lanes) {
        let (key, lane) = ((&stock.site, &stock.product), lane.map(|lane| &updated.lanes[lane]));
        let item = Item {
            opening: before.opening,
            // A kit is put together as it is sold, so an empty shelf is no stock-out.
            closing: stock.opening.filter(|_| given.stock && !kits.contains(&key)),
            history: (with_kits
                .get(&key)
                .map(Vec::as_slice)
                .or(sales.get(&key).map(|&row| &*updated.sales[row].history)))
            .filter(|_| !senders.contains(&key) && !kits.contains(&key)),
            lead_days: lane.and_then(|lane| lane.lead_time.as_ref()).map_or(0.0, Distribution::mean).ceil() as i64,
            open_then: open_then.get(&key).map_or(&[], Vec::as_slice),
            open_now: open_now.get(&key).map_or(&[], Vec::as_slice),
            booked: booked.get(&key).map_or(&[], Vec::as_slice),
        };
        let found = interval.examine(&item, (RECENT_DAYS / earlier.period.days()) as usize);
        if let Some(lane) = lane.filter(|lane| given.arrivals && suppliers.contains(&lane.from) && !found.is_at_odds) {
            let measured = found.arrivals.iter().filter(|arrival| arrival.is_measured);
            receipts.extend(measured.map(|arrival| interval.receipt(arrival, &lane.from, &stock.product)));
        }
        for order in found.missing {
            let ordered = order.ordered.unwrap_or(then.plus(interval.due(order) - item.lead_days));
            redated.insert((stock.site.clone(), stock.product.clone(), order.quantity.to_bits()), ordered);
        }
        // A kit could not be sold while one of its parts was out.
        let stopped = [key].into_iter().chain(uses.iter().filter(|own| own.part == key).map(|own| own.kit));
        if !found.empty_periods.is_empty() {
            stock_outs.extend(stopped.filter_map(|key| Some((*sales.get(&key)?, found.empty_periods.clone()))));
        }
        at_odds.extend(found.is_at_odds.then_some(&*stock.product));
    }
    let at_odds = some_of(at_odds);
    keep_order_dates(updated, earlier, redated);
    let sold_out = mark_stock_outs(updated, stock_outs, interval.last_days.len());
    updated.receipts.extend(receipts);
    thin_out(updated);
    let sentences = [
        (!sold_out.is_empty()).then(|| format!("These ran out of stock, so their sales show only a part of the demand: {sold_out}.")),
        (!at_odds.is_empty()).then(|| {
            format!("The new stock does not agree with the last count, the sales and the orders for {at_odds}. Today's orders use it, but it is left out of the record of stock-outs and deliveries.")
        }),
    ];
    sentences.into_iter().flatten().collect()
}

/// An order that was given a new date is still as old as it was. `redated` has the dates of those that have no
/// number to be known by, by site, product and quantity.
fn keep_order_dates(updated: &mut Scenario, earlier: &Scenario, mut redated: HashMap<(String, String, u64), Date>) {
    let open_then = by_item(&earlier.open_orders);
    for order in updated.open_orders.iter_mut().filter(|order| order.ordered.is_none()) {
        let same =
            open_then.get(&(&order.site, &order.product)).into_iter().flatten().find(|then| is_same_order(then, order));
        order.ordered = match same {
            Some(then) => then.ordered,
            None => redated.remove(&(order.site.clone(), order.product.clone(), order.quantity.to_bits())),
        };
    }
}

/// Each row of `sales` comes with its empty periods among the last so many. Gives the names of those that have ever sold.
fn mark_stock_outs(updated: &mut Scenario, stock_outs: Vec<(usize, Vec<(usize, f64)>)>, periods: usize) -> String {
    for (row, empty) in &stock_outs {
        let sales = &mut updated.sales[*row];
        let mut days_out: Vec<f64> = sales.days_out.last_periods(sales.days_out.len().max(periods)).collect();
        let first = days_out.len() - periods;
        // What a file has said of the same period counts first.
        for &(period, days) in empty {
            if days_out[first + period] == 0.0 {
                days_out[first + period] = days;
            }
        }
        sales.days_out = Values::without_leading_zeros(days_out);
    }
    some_of(
        stock_outs
            .iter()
            .map(|(row, _)| &updated.sales[*row])
            .filter(|sales| sales.has_sold())
            .map(|sales| &*sales.product),
    )
}
