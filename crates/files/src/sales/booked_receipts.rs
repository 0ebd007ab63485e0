//! Books a file of receipts against the open orders, so that no delivery counts twice.

use super::names::Names;
use super::{ReceiptTable, some_of};
use echelon_model::format::exact;
use echelon_model::{BookEntry, Date, GoodsReceived, OrderBook, OrderLine, Receipt, Scenario};
use std::collections::BTreeMap;

impl ReceiptTable {
    /// Receives what the file has of each open line beyond what the book has already. The stock is taken to include
    /// the deliveries up to `counted_on`. Gives the differences, in sentences.
    pub(super) fn book_into(&self, plan: &mut Scenario, counted_on: Date) -> Vec<String> {
        let (then, mut book) = (plan.date_of(0), OrderBook::take_from(plan));
        let products = Names::of(plan.products.iter().map(|product| &*product.id));
        let mut by_product: BTreeMap<&String, Vec<(&Receipt, f64)>> = BTreeMap::new();
        for receipt in &self.lines {
            let product = products.find(&receipt.product).map(|place| &products.spelt[place]);
            product
                .into_iter()
                .for_each(|product| by_product.entry(product).or_default().push((receipt, receipt.quantity)));
        }
        by_product.values_mut().for_each(|receipts| receipts.sort_by_key(|(receipt, _)| receipt.received));
        let before_the_file = self.lines.iter().map(|receipt| receipt.received.plus(-1)).min();
        let (mut deliveries, mut excess) = (BTreeMap::<_, Vec<(usize, f64)>>::new(), Vec::new());
        for order in book.orders() {
            for (nth, line) in order.lines.iter().enumerate() {
                // What a list of open orders gave was net of the deliveries before it.
                let since = if line.was_sent_from_here() { before_the_file } else { before_the_file.max(then) };
                let (mut booked, mut open) = (line.received_after(since), line.open());
                let own = by_product.get_mut(&line.product).into_iter().flatten();
                for (receipt, left) in own
                    .filter(|(receipt, _)| Some(receipt.received) > since && is_of(receipt, line, order.has_number()))
                {
                    let known = left.min(booked);
                    let new = (*left - known).min(open);
                    (booked, open, *left) = (booked - known, open - new, *left - known - new);
                    if new > 0.0 {
                        deliveries.entry((receipt.received, line.order.clone())).or_default().push((nth, new));
                    }
                    let is_last_line = order.lines[nth + 1..].iter().all(|other| other.product != line.product);
                    excess.extend(
                        (new > 0.0 && *left > 1e-6 && is_last_line)
                            .then(|| format!("{} of {} ({} more)", line.product, line.order, exact(*left))),
                    );
                }
            }
        }
        let mut received = Vec::new();
        for ((on, number), lines) in deliveries {
            let (mut goods, units) = (GoodsReceived::all_of(&number, on), lines.iter().map(|line| line.1).sum());
            (goods.lines, goods.is_in_stock) = (Some(lines), on <= counted_on);
            received.extend(
                book.apply(&BookEntry::Receive(goods))
                    .ok()
                    .map(|()| format!("{number} ({} units on {on})", exact(units))),
            );
        }
        book.write_into(plan);
        let sentence = |what: &str, orders: &[String]| {
            (!orders.is_empty()).then(|| format!("{what}: {}.", some_of(orders.iter().map(String::as_str))))
        };
        let sentences = [
            sentence("Received, by the file of receipts", &received),
            sentence("Received beyond what was ordered, which only a stock count adds", &excess),
        ];
        sentences.into_iter().flatten().collect()
    }
}

/// By number, or where either has none, by the date of the order.
fn is_of(receipt: &Receipt, line: &OrderLine, has_number: bool) -> bool {
    match has_number && !receipt.order.is_empty() {
        true => receipt.order.eq_ignore_ascii_case(&line.order),
        false => receipt.ordered.is_some() && receipt.ordered == line.ordered,
    }
}
