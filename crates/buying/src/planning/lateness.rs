//! How late each supplier is, from its receipts and from its orders that are still open.
//!
//! A line's lateness is its days from order to arrival, less its item's stated lead time. An open line has been at
//! least as late as it is today, so the distribution is a Kaplan-Meier estimate.

use crate::Decisions;
use echelon_model::{Date, OrderBook, Receipt, Source, Term, Valid, Values, When};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// So many equally likely delays stand for a supplier's distribution.
const OUTCOMES: usize = 20;
/// The half-life of an order's say, in days.
const MEMORY_DAYS: f64 = 182.0;
/// A supplier with fewer orders is taken to have delivered the rest on time.
const FEWEST_ORDERS: f64 = 3.0;
/// An order that is promised for more than twice its lead time and this many days was placed ahead on purpose.
const PLACED_AHEAD_DAYS: f64 = 14.0;
/// An open order that is later than its lead time and this many days is more likely forgotten than late.
const FORGOTTEN_DAYS: f64 = 60.0;

/// A line of a purchase order. Days are counted from today.
struct Line {
    supplier: String,
    product: String,
    /// Its row of `stock`.
    row: usize,
    ordered: Option<f64>,
    promised: Option<f64>,
    received: Option<f64>,
    is_estimated: bool,
}

/// An item's supplier, and its stated lead time in calendar days.
#[derive(Clone, Debug, PartialEq)]
pub struct Supply {
    supplier: String,
    days: f64,
}

/// The receipts among the facts, and what it takes to measure the order book's lines too.
pub struct OrderLines {
    today: Option<Date>,
    received: Vec<Line>,
    /// By product, each row of `stock` that buys it, with its site.
    bought: HashMap<String, Vec<(usize, String)>>,
    /// By those rows.
    supplies: HashMap<usize, Supply>,
}

/// What one supplier's deliveries have shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Lateness {
    /// Equally likely, the earliest first.
    pub days_late: Values,
    /// The orders of which anything has arrived.
    pub orders: usize,
    /// Each order that has arrived or is overdue, the oldest first: its day, counted from today, and its lines' days
    /// late. An overdue line counts as arriving tomorrow, which is the least that it can be late.
    pub by_order: Vec<(i64, Vec<f64>)>,
    /// Whether most of their dates were worked out from updates.
    pub is_estimated: bool,
}

pub type BySupplier = BTreeMap<String, Rc<Lateness>>;

/// A line, set against its item's lead time.
struct Measured<'a> {
    line: &'a Line,
    /// The day of its order, or else of one that would be due when this one was.
    placed: f64,
    days_late: f64,
}

/// One line's lateness, with its say.
struct Observation {
    days_late: f64,
    is_open: bool,
    weight: f64,
}

impl Line {
    /// With its supplier, it tells the line's order from others.
    fn order_day(&self) -> f64 {
        self.ordered.or(self.promised).unwrap_or(0.0)
    }

    /// So far, for one that is open. `stated` is unknown for an item that has since moved to another supplier.
    fn days_late(&self, stated: Option<f64>) -> Option<f64> {
        let by_lead_time = self.ordered.zip(stated).filter(|&(ordered, stated)| {
            self.promised.is_none_or(|promised| promised - ordered <= 2.0 * stated + PLACED_AHEAD_DAYS)
        });
        let late =
            self.received.unwrap_or(0.0) - by_lead_time.map(|(ordered, days)| ordered + days).or(self.promised)?;
        (self.received.is_some() || late <= stated? + FORGOTTEN_DAYS).then_some(late.round())
    }
}

impl OrderLines {
    pub fn of(valid: &Valid) -> Self {
        let scenario = valid.scenario();
        let mut all =
            Self { today: scenario.date_of(0), received: Vec::new(), bought: HashMap::new(), supplies: HashMap::new() };
        for (row, (links, stock)) in valid.stock().iter().zip(&scenario.stock).enumerate() {
            let (Source::Supplier(site), Some(lane)) = (links.supply.source, links.supply.lane_row()) else { continue };
            let days = links.supply.lead_time.mean() * if scenario.lanes[lane].working_days { 7.0 / 5.0 } else { 1.0 };
            all.supplies.insert(row, Supply { supplier: scenario.sites[site].id.clone(), days: (days - 1e-9).ceil() });
            all.bought.entry(stock.product.clone()).or_default().push((row, stock.site.clone()));
        }
        all.received = scenario.receipts.iter().filter_map(|receipt| all.received_line(receipt)).collect();
        all
    }

    fn day(&self, date: Date) -> Option<f64> {
        Some(date.days_since(self.today?) as f64)
    }

    fn received_line(&self, receipt: &Receipt) -> Option<Line> {
        let rows = self.bought.get(&receipt.product).filter(|_| receipt.is_measurable())?;
        Some(Line {
            row: rows.iter().find(|(row, _)| self.supplies[row].supplier == receipt.supplier).unwrap_or(&rows[0]).0,
            supplier: receipt.supplier.clone(),
            product: receipt.product.clone(),
            ordered: receipt.ordered.and_then(|date| self.day(date)),
            promised: receipt.promised.and_then(|date| self.day(date)),
            received: Some(self.day(receipt.received)?),
            is_estimated: receipt.estimated,
        })
    }

    /// An order of today says nothing yet, and one that has mostly arrived has given its receipt.
    fn open_lines(&self, book: &OrderBook) -> impl Iterator<Item = Line> {
        let waiting =
            book.open_lines().filter(|line| line.ordered < self.today && line.received() <= line.quantity / 2.0);
        waiting.filter_map(|line| {
            let When::Date(due) = line.due else { return None };
            Some(Line {
                row: self.bought.get(&line.product)?.iter().find(|(_, site)| *site == line.site)?.0,
                supplier: line.supplier.clone(),
                product: line.product.clone(),
                ordered: line.ordered.and_then(|date| self.day(date)),
                promised: Some(self.day(due)?),
                received: None,
                is_estimated: false,
            })
        })
    }

    /// By row of `stock`, the supplies that the buyer has changed.
    pub fn changed_supplies(&self, decisions: &Decisions) -> BTreeMap<usize, Supply> {
        let mut changed = BTreeMap::new();
        for change in decisions.terms.iter().filter(|change| matches!(change.term, Term::LeadTime | Term::Supplier)) {
            let Some(stated) = self.supplies.get(&change.row) else { continue };
            let supply = changed.entry(change.row).or_insert_with(|| stated.clone());
            change.value.as_f64().into_iter().for_each(|days| supply.days = (days - 1e-9).ceil());
            change.value.as_str().into_iter().for_each(|name| supply.supplier = name.into());
        }
        changed
    }

    /// For the suppliers that have any receipt.
    pub fn lateness(&self, changed: &BTreeMap<usize, Supply>, book: &OrderBook) -> BySupplier {
        if self.received.is_empty() && book.receipts().is_empty() {
            return BySupplier::new();
        }
        let of_book = book.receipts().iter().filter_map(|receipt| self.received_line(receipt));
        let of_book: Vec<Line> = of_book.chain(self.open_lines(book)).collect();
        let mut lines: Vec<&Line> = self.received.iter().chain(&of_book).collect();
        lines.sort_by(|a, b| a.order_day().total_cmp(&b.order_day()).then_with(|| a.product.cmp(&b.product)));
        let mut by_supplier: BTreeMap<&String, Vec<Measured>> = BTreeMap::new();
        for line in lines {
            let (supply, supplier) = (changed.get(&line.row).unwrap_or(&self.supplies[&line.row]), &line.supplier);
            let days_late = line.days_late((*supplier == supply.supplier).then_some(supply.days));
            let placed = line.ordered.unwrap_or(line.order_day() - supply.days);
            by_supplier.entry(supplier).or_default().extend(days_late.map(|days_late| Measured {
                line,
                placed,
                days_late,
            }));
        }
        by_supplier
            .into_iter()
            .filter_map(|(name, lines)| Some((name.clone(), Rc::new(Lateness::of(&lines)?))))
            .collect()
    }
}

impl Lateness {
    /// From one supplier's lines, the oldest first.
    fn of(lines: &[Measured]) -> Option<Self> {
        // Of the orders from before the first receipt only the late ones are known, since they are still open.
        let first = lines.iter().find(|own| own.line.received.is_some())?.line.order_day();
        let (lines, latest) =
            (&lines[lines.partition_point(|own| own.line.order_day() < first)..], lines.last()?.placed);
        let (mut seen, mut by_order, mut orders, mut estimated) = (Vec::new(), Vec::new(), 0, 0);
        for order in lines.chunk_by(|a, b| a.line.order_day() == b.line.order_day()) {
            let order = &order[..order.len().min(Receipt::LINES_OF_AN_ORDER)];
            let weight = libm::exp2((order[0].placed - latest) / MEMORY_DAYS) / order.len() as f64;
            let observe =
                |own: &Measured| Observation { days_late: own.days_late, is_open: own.line.received.is_none(), weight };
            seen.extend(order.iter().map(observe));
            let known = |own: &Measured| match own.line.received {
                Some(_) => Some(own.days_late),
                None => (own.days_late >= 0.0).then_some(own.days_late + 1.0),
            };
            let known: Vec<f64> = order.iter().filter_map(known).collect();
            by_order.extend((!known.is_empty()).then_some((order[0].placed as i64, known)));
            orders += usize::from(order.iter().any(|own| own.line.received.is_some()));
            estimated += usize::from(order.iter().any(|own| own.line.is_estimated));
        }
        let on_time = (FEWEST_ORDERS - orders as f64).max(0.0);
        seen.push(Observation { days_late: 0.0, is_open: false, weight: on_time });
        Some(Self { days_late: equally_likely(seen), is_estimated: 2 * estimated > orders, orders, by_order })
    }
}

/// The quantiles of the Kaplan-Meier estimate. An open order that has outlasted all receipts may take as long again.
fn equally_likely(mut seen: Vec<Observation>) -> Values {
    seen.retain(|observation| observation.weight > 0.0);
    seen.sort_by(|a, b| a.days_late.total_cmp(&b.days_late).then(a.is_open.cmp(&b.is_open)));
    let (mut at_risk, mut later) = (seen.iter().map(|observation| observation.weight).sum::<f64>(), 1.0);
    let mut outcomes = Vec::new();
    for observation in &seen {
        if !observation.is_open {
            later *= (1.0 - observation.weight / at_risk).max(0.0);
            let reached = ((1.0 - later) * OUTCOMES as f64).round() as usize;
            outcomes.resize(reached.max(outcomes.len()), observation.days_late);
        }
        at_risk = (at_risk - observation.weight).max(1e-300);
    }
    let longest = seen.last().map_or(0.0, |observation| observation.days_late);
    outcomes.resize(OUTCOMES, longest + longest.max(0.0) + 1.0);
    outcomes.truncate(if outcomes[0] == outcomes[OUTCOMES - 1] { 1 } else { OUTCOMES });
    outcomes.into_iter().collect()
}
