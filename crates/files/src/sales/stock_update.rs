//! Brings the stock on hand and the open orders forward together, so that no unit is lost or counted twice.

use super::SalesOptions;
use super::arrivals::{ArrivalQuestion, Arrivals, Key, key};
use super::later_deliveries;
use super::listed_orders::Known;
use super::since_last_plan::{self, Given};
use echelon_model::format::list;
use echelon_model::{Date, OpenOrder, OrderBook, Scenario, When};
use std::collections::{HashMap, HashSet};

/// What an update has to go by.
pub struct StockUpdate<'a> {
    pub earlier: &'a Scenario,
    /// By stock point: the units sold since, and whether that is all of them.
    pub sold: &'a HashMap<Key, (f64, bool)>,
    /// All that the files say is on order, if they do.
    pub list: Option<&'a [OpenOrder]>,
    /// Whether the updated scenario has a new count of the stock. Otherwise it still has the earlier stock.
    pub has_count: bool,
    pub has_receipts: bool,
    /// The last day that receipts have told of, if that is after the sales end.
    pub last_receipt: Option<Date>,
    pub options: &'a SalesOptions,
}

#[derive(Default)]
pub struct Findings {
    pub questions: Vec<ArrivalQuestion>,
    pub changes: Vec<String>,
    pub doubts: Vec<String>,
}

impl StockUpdate<'_> {
    pub fn apply(&self, updated: &mut Scenario) -> Findings {
        let Some((then, now)) = self.earlier.date_of(0).zip(updated.date_of(0)) else { return Findings::default() };
        let has_sent =
            self.earlier.order_book.iter().any(|line| line.was_sent_from_here() && line.ordered >= Some(then));
        let has_all_orders = has_sent || self.options.orders_are_placed;
        let mut counted = if self.has_count { self.counted(updated, then) } else { HashMap::new() };
        let added =
            self.has_count.then(|| later_deliveries::add_to_count(updated, &mut counted, [then, now])).flatten();
        // Without newer sales, whatever has come is later than all that was known.
        let next_day = self.last_receipt.unwrap_or(then).plus(1);
        let days = if now > then { (then.plus(1), now) } else { (next_day, next_day) };
        let mut arrivals = Arrivals {
            then,
            now,
            days,
            counted,
            received: HashMap::new(),
            changes: Vec::from_iter(added),
            doubts: Vec::new(),
        };
        for order in &mut updated.open_orders {
            (order.arrives, order.expected_on) = (When::Date(order.arrives.date_from(then)), None);
        }
        let (mut book, mut questions) = (OrderBook::take_from(updated), Vec::new());
        match self.list {
            Some(list) => {
                let known = Known { closed: &updated.order_book, has_all_orders, sources: sources(updated) };
                let on_order = arrivals.follow_list(&mut book, list, known);
                book.write_into(updated);
                updated.open_orders = on_order;
                // The book follows the open orders.
                OrderBook::take_from(updated).write_into(updated);
            }
            None => {
                if now > then || self.has_count {
                    questions = arrivals.ask(&mut book, &self.options.arrivals, !self.has_receipts && now > then);
                }
                book.write_into(updated);
                arrivals.doubts.extend((now > then && !has_all_orders && self.earlier.checkpoints.last().is_none_or(|last| last.to_buy > 0.0)).then(|| {
                    "No open orders were given, and no order was sent from the last plan. Any that you placed elsewhere are not counted, and may be ordered again. Were there any?".into()
                }));
            }
        }
        if !self.has_count && self.earlier.stock.iter().any(|stock| stock.opening.is_some()) {
            let overdrawn = self.work_out_stock(updated, &arrivals);
            arrivals.doubts.extend((now > then).then(|| "No stock was given, so it was worked out from the last count, the sales since and what has arrived. Is that near enough?".into()));
            arrivals.doubts.extend((!overdrawn.is_empty()).then(|| format!(
                "More was sold than the last stock and the known deliveries allow, of {}. That stock is taken as 0, and may be ordered too soon. Did goods arrive that the plan does not know of?",
                list(&overdrawn)
            )));
        }
        let is_sure = |own: &ArrivalQuestion| own.is_answered || own.by_the_count.is_some();
        let knows_arrivals =
            self.list.is_some() || (has_all_orders || !questions.is_empty()) && questions.iter().all(is_sure);
        let given = Given {
            stock: self.has_count,
            open_orders: self.list.is_some(),
            arrivals: knows_arrivals,
            placed_orders: has_all_orders,
        };
        arrivals.changes.extend(since_last_plan::record(updated, self.earlier, given));
        Findings { questions, changes: arrivals.changes, doubts: arrivals.doubts }
    }

    /// By stock point, the units that must have come for the new count to follow from the last and the sales.
    fn counted(&self, updated: &Scenario, then: Date) -> HashMap<Key, f64> {
        // A warehouse's stock also goes to its stores, which only booked transfers account for.
        let books_transfers = self.earlier.order_book.iter().any(|line| line.transfer && line.ordered >= Some(then));
        let transfers = sources(updated).into_iter().filter(|_| !books_transfers);
        let senders: HashSet<_> = transfers.map(|((_, product), source)| (source, product)).collect();
        // An update only adds rows to `stock`.
        let pairs = self
            .earlier
            .stock
            .iter()
            .zip(&updated.stock)
            .filter(|(_, stock)| !senders.contains(&(&stock.site, &stock.product)));
        pairs
            .filter_map(|(before, stock)| {
                let item = key(&stock.site, &stock.product);
                let (sold, is_all) = self.sold.get(&item).copied().unwrap_or((0.0, true));
                is_all.then_some((item, stock.opening? + sold - before.opening?))
            })
            .collect()
    }

    /// Customers who were waiting are taken to have been served by the next plan. Gives the names of the items
    /// whose stock would be below zero.
    fn work_out_stock(&self, updated: &mut Scenario, arrivals: &Arrivals) -> Vec<String> {
        let mut change = arrivals.received.clone();
        self.sold.iter().for_each(|(item, (units, _))| *change.entry(item.clone()).or_default() -= units);
        for demand in updated.demand.iter_mut().filter(|_| arrivals.now > arrivals.then) {
            *change.entry(key(&demand.site, &demand.product)).or_default() -= std::mem::take(&mut demand.backorders);
        }
        let (mut overdrawn, has_sites) = (Vec::new(), updated.stock.windows(2).any(|two| two[0].site != two[1].site));
        for stock in &mut updated.stock {
            let item = key(&stock.site, &stock.product);
            let received = arrivals.received.get(&item).copied().unwrap_or(0.0);
            let sold = self.sold.get(&item).map_or(0.0, |sold| sold.0);
            if stock.opening.is_some_and(|units| sold > (units + received).max(0.0) + 1e-6) {
                let at = if has_sites { format!(" at {}", stock.site) } else { String::new() };
                overdrawn.push(format!("{}{at}", stock.product));
            }
            let change = change.get(&item).copied().unwrap_or(0.0);
            // Unknown stock stays unknown, unless deliveries have outrun the sales.
            let known = stock.opening.or((change > 0.0).then_some(0.0));
            stock.opening = known.map(|units| (((units + change) * 1e6).round() / 1e6).max(0.0));
        }
        overdrawn
    }
}

/// By site and product, the own site that it is usually sent from.
fn sources(plan: &Scenario) -> HashMap<(&String, &String), &String> {
    let own_sites: HashSet<&String> = plan.stock.iter().map(|stock| &stock.site).collect();
    let usual = plan.stock.iter().zip(plan.usual_lanes());
    let all = usual.filter_map(|(stock, lane)| Some(((&stock.site, &stock.product), &plan.lanes[lane?].from)));
    all.filter(|(_, source)| own_sites.contains(source)).collect()
}
