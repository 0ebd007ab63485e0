//! Books a file of receipts against the open orders, so that no delivery counts twice.

use super::names::Names;
use super::stock_update::Findings;
use super::{ReceiptTable, some_of};
use echelon_model::format::exact;
use echelon_model::{BookEntry, BookedOrder, Date, GoodsReceived, OrderBook, OrderLine, Receipt, Scenario};
use std::collections::BTreeMap;

/// A line of the file, with the units of it that no delivery in the book yet stands for.
struct Unbooked<'a> {
    receipt: &'a Receipt,
    /// As the plan spells it, if the file names one of its sites.
    site: Option<String>,
    left: f64,
}

/// The file's lines by product, the earliest first.
struct ByProduct<'a> {
    lines: BTreeMap<String, Vec<Unbooked<'a>>>,
    /// The last day that earlier files have told of.
    told_until: Option<Date>,
}

impl<'a> ByProduct<'a> {
    fn new(table: &'a ReceiptTable, plan: &Scenario, told_until: Option<Date>) -> Self {
        let products = Names::of(plan.products.iter().map(|product| &*product.id));
        let sites = Names::of(plan.stock.iter().map(|stock| &*stock.site));
        let spelt = |names: &Names, name: &str| names.find(name).map(|place| names.spelt[place].clone());
        let mut lines: BTreeMap<String, Vec<Unbooked>> = BTreeMap::new();
        for (receipt, site) in table.lines.iter().zip(&table.sites) {
            if let Some(product) = spelt(&products, &receipt.product) {
                let own = Unbooked { receipt, site: spelt(&sites, site), left: receipt.quantity };
                lines.entry(product).or_default().push(own);
            }
        }
        lines.values_mut().for_each(|lines| lines.sort_by_key(|own| own.receipt.received));
        Self { lines, told_until }
    }

    /// By number, or where either has none, by the date of the order. Each comes with whether it is news.
    fn of(&mut self, line: &OrderLine, has_number: bool) -> impl Iterator<Item = (&mut Unbooked<'a>, bool)> {
        let is_of = move |Unbooked { receipt, site, .. }: &&mut Unbooked| {
            let is_of_order = match has_number && !receipt.order.is_empty() {
                true => receipt.order.eq_ignore_ascii_case(&line.order),
                false => receipt.ordered.is_some() && receipt.ordered == line.ordered,
            };
            is_of_order && site.as_ref().is_none_or(|site| *site == line.site)
        };
        let (all, told_until) = (self.lines.get_mut(&line.product).into_iter().flatten(), self.told_until);
        all.filter(is_of).map(move |own| {
            let is_news = Some(own.receipt.received) > told_until;
            (own, is_news)
        })
    }

    /// A delivery's date in the book is often a guess, so it only says on which side of `told_until` it came.
    fn leave_out_booked(&mut self, line: &OrderLine, has_number: bool) {
        let mut recent = line.received_after(self.told_until);
        let mut older = line.received() - recent;
        for (own, is_news) in self.of(line, has_number) {
            let pools = [(!is_news).then_some(&mut older), can_be_booked(line, is_news).then_some(&mut recent)];
            for booked in pools.into_iter().flatten() {
                let known = own.left.min(*booked);
                (own.left, *booked) = (own.left - known, *booked - known);
            }
        }
    }
}

/// What a list of open orders gave was net of the deliveries before it.
fn can_be_booked(line: &OrderLine, is_news: bool) -> bool {
    is_news || line.was_sent_from_here()
}

impl ReceiptTable {
    /// Receives what the file has of each open line beyond what the book has already. The stock is taken to include
    /// the deliveries up to `counted_on`. `last_receipt` is the latest of any earlier file.
    pub(super) fn book_into(&self, plan: &mut Scenario, counted_on: Date, last_receipt: Option<Date>) -> Findings {
        let told_until = plan.date_of(0).max(last_receipt);
        let (mut receipts, mut book) = (ByProduct::new(self, plan, told_until), OrderBook::take_from(plan));
        let just_closed = plan.order_book.iter().filter(|line| line.received_after(told_until) > 0.0);
        for order in BookedOrder::all_of(just_closed.cloned().collect()).iter().chain(book.orders()) {
            order.lines.iter().for_each(|line| receipts.leave_out_booked(line, order.has_number()));
        }
        let mut deliveries = BTreeMap::<_, Vec<(usize, f64)>>::new();
        let (mut excess, mut without_units) = (Vec::new(), Vec::new());
        for order in book.orders() {
            for (nth, line) in order.lines.iter().enumerate() {
                let (mut open, name) = (line.open(), || format!("{} of {}", line.product, line.order));
                for (own, _) in receipts.of(line, order.has_number()).filter(|own| can_be_booked(line, own.1)) {
                    without_units.extend((own.receipt.quantity == 0.0 && open > 0.0).then(name));
                    // More than is open goes to the item's last line, if that still waits for any.
                    let is_last =
                        own.site.is_some() || order.lines[nth + 1..].iter().all(|other| other.product != line.product);
                    let new = if is_last && open > 0.0 { own.left } else { own.left.min(open) };
                    excess.extend((new > open + 1e-6).then(|| format!("{} ({} more)", name(), exact(new - open))));
                    (open, own.left) = ((open - new).max(0.0), own.left - new);
                    if new > 1e-6 {
                        deliveries.entry((own.receipt.received, line.order.clone())).or_default().push((nth, new));
                    }
                }
            }
        }
        let (mut received, mut refused) = (Vec::new(), Vec::new());
        for ((on, number), lines) in deliveries {
            let (mut goods, units) = (GoodsReceived::all_of(&number, on), lines.iter().map(|line| line.1).sum());
            (goods.lines, goods.is_in_stock, goods.accepts_excess) = (Some(lines), on <= counted_on, true);
            let outcome = if book.apply(&BookEntry::Receive(goods)).is_ok() { &mut received } else { &mut refused };
            outcome.push(format!("{number} ({} units on {on})", exact(units)));
        }
        book.write_into(plan);
        let sentences = |kinds: Vec<(&str, Vec<String>)>| {
            let found = kinds.into_iter().filter(|(_, orders)| !orders.is_empty());
            found.map(|(what, orders)| format!("{what}: {}.", some_of(orders.iter().map(String::as_str)))).collect()
        };
        Findings {
            changes: sentences(vec![("Received, by the file of receipts", received)]),
            doubts: sentences(vec![
                ("The receipts have more than was ordered, and all of it is booked. Check", excess),
                ("Receipts with no quantity that can be read were not booked", without_units),
                ("Receipts that are dated before their order was sent were not booked", refused),
            ]),
            questions: Vec::new(),
        }
    }
}
