//! Sets a list of open orders against the order book, by number and line. The list says what is on order, but it does
//! not undo a delivery that was booked, nor drop an order that was sent from here and cannot have come.

use super::arrivals::{Arrivals, Key, OpenLine, key, open_lines};
use super::some_of;
use echelon_model::format::{date, exact};
use echelon_model::{BookedOrder, Date, OpenOrder, OrderBook, OrderLine, When};
use std::collections::{HashMap, HashSet};

/// A row of the list, with the units of it that no line of the book has yet been matched to.
struct Listed {
    row: OpenOrder,
    left: f64,
}

/// What the list has of one open line.
#[derive(Clone, Copy, Default)]
struct Match {
    units: f64,
    due: Option<Date>,
}

/// Each round takes the rows that the ones before have left.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    NumberAndDate,
    Number,
    /// One of the two has no number.
    Date,
    /// An order from here that another system has given its own number.
    Quantity,
    /// The row has no number, and may be the sum of several orders.
    Rest,
}

pub(super) struct Known<'a> {
    /// The lines that were closed before.
    pub closed: &'a [OrderLine],
    /// Whether the book has every order that was placed before this update.
    pub has_all_orders: bool,
    /// By site and product, the own site that it is sent from.
    pub sources: HashMap<(&'a String, &'a String), &'a String>,
}

/// Two systems may date the same thing a weekend apart.
fn are_near(a: Date, b: Date) -> bool {
    a.days_since(b).abs() <= 3
}

/// Each order of several open lines that the list has whole under one number: its place in the book, and that number.
fn twins(orders: &[&BookedOrder], rows: &[Listed], by_item: &HashMap<Key, Vec<usize>>) -> HashSet<(usize, String)> {
    let numbers_with = |line: &OrderLine| -> HashSet<&String> {
        let own = by_item.get(&key(&line.site, &line.product)).into_iter().flatten().map(|&nth| &rows[nth]);
        own.filter(|own| own.left == line.open()).map(|own| &own.row.order).collect()
    };
    let of_order = |(place, order): (usize, &&BookedOrder)| {
        let open: Vec<&OrderLine> = order.lines.iter().filter(|line| line.open() > 0.0).collect();
        let shared = open.iter().map(|line| numbers_with(line)).reduce(|a, b| &a & &b).filter(|_| open.len() > 1);
        shared.into_iter().flatten().map(move |number| (place, number.clone()))
    };
    orders.iter().enumerate().flat_map(of_order).collect()
}

impl Arrivals {
    /// Books what is no longer listed, and gives all that is now on order.
    pub fn follow_list(&mut self, book: &mut OrderBook, list: &[OpenOrder], known: Known) -> Vec<OpenOrder> {
        let lines = open_lines(book, self.then);
        let mut rows: Vec<Listed> = list.iter().map(|row| Listed { row: row.clone(), left: row.quantity }).collect();
        self.leave_out_booked(&mut rows, book, known.closed);
        let (matches, renumbered) = self.match_lines(&lines, &mut rows, book, known.has_all_orders);
        // The last count is already without a transfer that left before it.
        let (then, now) = (self.then, self.now);
        for Listed { row, left } in rows.iter().filter(|own| own.row.ordered.unwrap_or(now) > then) {
            if let Some(source) = known.sources.get(&(&row.site, &row.product)) {
                self.take_from_source(source, &row.product, *left);
            }
        }
        let (mut on_order, mut kept, mut differences) = (Vec::new(), Vec::new(), [const { Vec::new() }; 6]);
        let undated = rows.iter().filter(|own| own.left > 0.0 && own.row.ordered.is_none());
        let new_lines: HashSet<(Key, u64)> =
            undated.map(|own| (key(&own.row.site, &own.row.product), own.left.to_bits())).collect();
        let mut alike = Vec::new();
        let has_number: Vec<bool> = book.orders().map(|order| order.has_number()).collect();
        let is_entered: Vec<bool> = book.orders().map(|order| order.is_entered()).collect();
        for (open @ OpenLine { line, due, place }, Match { mut units, due: listed_due }) in lines.iter().zip(matches) {
            let name =
                if has_number[place.0] { format!("{} of {}", line.product, line.order) } else { line.product.clone() };
            let gone = ((line.open() - units) * 1e6).round() / 1e6;
            let mut came = 0.0;
            if gone > 0.0 {
                let is_unlisted = line.was_sent_from_here() && units == 0.0;
                let counted = self.claim(open, gone);
                came = counted.unwrap_or(if *due <= self.now || units > 0.0 { gone } else { 0.0 });
                let has_a_like = new_lines.contains(&(key(&line.site, &line.product), gone.to_bits()));
                alike.extend((is_unlisted && counted.is_none() && came > 0.0 && has_a_like).then(|| name.clone()));
                self.credit(book, open, came);
                differences[0].extend((came > 0.0).then(|| format!("{name} ({})", exact(came))));
                match gone - came {
                    rest if rest > 1e-6 && is_unlisted && came == 0.0 => {
                        units = rest;
                        kept.push(&*line.order);
                    }
                    rest if rest > 1e-6 && has_number[place.0] => {
                        differences[1].push(format!("{name} ({})", exact(rest)))
                    }
                    _ => {}
                }
            }
            if line.transfer {
                self.take_from_source(&line.supplier, &line.product, units + came - line.open());
            }
            differences[2]
                .extend((gone < 0.0).then(|| format!("{name} ({} in place of {})", exact(units), exact(line.open()))));
            differences[3].extend(listed_due.filter(|new| new != due).map(|new| format!("{name} ({})", date(new))));
            if units > 0.0 && (is_entered[place.0] || has_number[place.0]) {
                let mut row = line.as_open_order();
                (row.quantity, row.arrives) = (units, When::Date(listed_due.unwrap_or(*due)));
                on_order.push(row);
            }
        }
        let new = rows.iter().filter(|own| own.left > 1e-6 && !own.row.order.is_empty());
        differences[4].extend(new.map(|own| own.row.order.clone()));
        differences[5] = renumbered;
        self.report(
            [
                "No longer open, and so counted as arrived",
                "No longer open and not arrived, and so cancelled",
                "More is on order than the order book had",
                "Due on another date",
                "New in the list of open orders",
                "Listed under another number, and counted once",
            ],
            &differences,
        );
        self.doubts.extend((!kept.is_empty()).then(|| {
            format!("The list of open orders lacks {}, which you sent from here and which has not arrived. It stays on order. Cancel it in the order book if it will not come.", some_of(kept))
        }));
        self.doubts.extend((!alike.is_empty()).then(|| {
            format!("{} counts as arrived, and the list has a new line of the same size. If that is the same order, give it its new date in the order book first.", some_of(alike.iter().map(String::as_str)))
        }));
        let rest = rows.into_iter().filter(|own| own.row.quantity > 1e-6);
        on_order.splice(0..0, rest.map(|own| own.row));
        on_order
    }

    /// A list may have been exported before a delivery or a cancellation was booked here.
    fn leave_out_booked(&mut self, rows: &mut [Listed], book: &OrderBook, closed: &[OrderLine]) {
        let numbers: HashSet<&String> = rows.iter().map(|own| &own.row.order).collect();
        let lines =
            book.orders().flat_map(|order| &order.lines).chain(closed).filter(|line| numbers.contains(&line.order));
        let mut booked: HashMap<(String, Key), (f64, f64)> = HashMap::new();
        for line in lines {
            let is_over = line.was_sent_from_here() && line.open() == 0.0;
            let sums = booked.entry((line.order.clone(), key(&line.site, &line.product))).or_default();
            *sums = (
                sums.0 + line.open(),
                sums.1 + if is_over { line.quantity } else { line.received_after(Some(self.then)) },
            );
        }
        let mut stale = Vec::new();
        for Listed { row, left } in rows {
            let Some((open, done)) = booked.get_mut(&(row.order.clone(), key(&row.site, &row.product))) else {
                continue;
            };
            let twice = (*left - *open).min(*done).max(0.0);
            (*left, *done) = (*left - twice, *done - twice);
            (row.quantity, *open) = (*left, (*open - *left).max(0.0));
            stale.extend((twice > 0.0).then(|| row.order.clone()));
        }
        self.doubts.extend((!stale.is_empty()).then(|| {
            format!("The list of open orders still has units of {} that the order book has as received or cancelled. They are not counted again. Is the list up to date?", some_of(stale.iter().map(String::as_str)))
        }));
    }

    /// Units that go to a line which stays in the book are taken off their row. Also names the renumbered orders.
    fn match_lines(
        &self,
        lines: &[OpenLine],
        rows: &mut [Listed],
        book: &OrderBook,
        has_all_orders: bool,
    ) -> (Vec<Match>, Vec<String>) {
        let mut by_item: HashMap<Key, Vec<usize>> = HashMap::new();
        rows.iter()
            .enumerate()
            .for_each(|(nth, own)| by_item.entry(key(&own.row.site, &own.row.product)).or_default().push(nth));
        let orders: Vec<_> = book.orders().collect();
        let numbers: HashSet<&str> = orders.iter().map(|order| order.number()).collect();
        let listed_numbers: HashSet<String> = rows.iter().map(|own| own.row.order.clone()).collect();
        let twins = twins(&orders, rows, &by_item);
        let (mut matches, mut renumbered) = (vec![Match::default(); lines.len()], Vec::new());
        for round in [Round::NumberAndDate, Round::Number, Round::Date, Round::Quantity, Round::Rest] {
            // The latest first, since the earliest is the likeliest to have come.
            for (OpenLine { line, due, place }, found) in lines.iter().zip(&mut matches).rev() {
                let order = orders[place.0];
                let may_be_renumbered = line.was_sent_from_here() && !listed_numbers.contains(order.number());
                for &nth in by_item.get(&key(&line.site, &line.product)).into_iter().flatten() {
                    let (Listed { row, left }, wanted) = (&mut rows[nth], line.open() - found.units);
                    let listed_due = if let When::Date(date) = row.arrives { Some(date) } else { None };
                    let is_foreign = !row.order.is_empty() && !numbers.contains(&*row.order);
                    let is_as_old = row.ordered.zip(line.ordered).is_none_or(|(listed, own)| are_near(listed, own));
                    let is_redated = row.ordered.is_some() || twins.contains(&(place.0, row.order.clone()));
                    let is_near = *due > self.now
                        || is_as_old && (is_redated || listed_due.is_some_and(|listed| are_near(listed, *due)));
                    let has_come =
                        self.counted.get(&key(&line.site, &line.product)).is_some_and(|&units| units > wanted / 2.0);
                    let fits = match round {
                        Round::NumberAndDate => row.order == line.order && listed_due == Some(*due),
                        Round::Number => row.order == line.order,
                        Round::Date => {
                            (row.order.is_empty() || is_foreign && !order.has_number()) && listed_due == Some(*due)
                        }
                        Round::Quantity => may_be_renumbered && is_foreign && is_near && *left == wanted,
                        Round::Rest => row.order.is_empty() && (*due > self.now || has_all_orders && !has_come),
                    };
                    if fits && *left > 0.0 && wanted > 0.0 {
                        let units = if row.order == line.order { *left } else { left.min(wanted) };
                        (found.units, found.due, *left) =
                            (found.units + units, listed_due.or(found.due), *left - units);
                        if order.is_entered() || order.has_number() {
                            row.quantity -= units;
                        }
                        renumbered
                            .extend((round == Round::Quantity).then(|| format!("{} as {}", line.order, row.order)));
                    }
                }
            }
        }
        (matches, renumbered)
    }
}
