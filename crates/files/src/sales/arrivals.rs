//! What has arrived of the open orders, where no list of them says: the questions, and what the answers do to the book.

use super::some_of;
use echelon_model::format::exact;
use echelon_model::{BookedOrder, Date, OrderBook, OrderLine};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Goods go missing and are miscounted, so a count within this share of an order says that all of it came, or none.
const NEAR: f64 = 0.1;
/// So does a count that lacks no more than so many units of an order that is due, if it shows most of that order.
const FEW_UNITS: f64 = 2.0;

pub(super) type Key = (String, String);

pub(super) fn key(site: &str, product: &str) -> Key {
    (site.into(), product.into())
}

/// What has come of an order since the last update.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Arrived {
    All,
    Nothing,
    /// The units of each line of its question.
    Part(Vec<f64>),
}

/// An order that was due, or that the stock count points to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ArrivalQuestion {
    /// Its number.
    pub order: String,
    pub supplier: String,
    /// The store, if it is a transfer to one.
    #[serde(default)]
    pub store: Option<String>,
    pub due: Option<Date>,
    /// Those that are open.
    pub lines: Vec<QuestionLine>,
    /// What the stock count shows, if it accounts for every line.
    pub by_the_count: Option<Arrived>,
    pub is_answered: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QuestionLine {
    pub site: String,
    pub product: String,
    pub open: f64,
}

/// The time from the last plan to this one, and what is known of the goods that came in it.
pub(super) struct Arrivals {
    pub then: Date,
    pub now: Date,
    /// The first and the last on which goods can have come.
    pub days: (Date, Date),
    /// By stock point, the units that its count says came and that no order has yet been credited with.
    pub counted: HashMap<Key, f64>,
    /// By stock point, the units that orders have been credited with, less those that transfers have taken.
    pub received: HashMap<Key, f64>,
    pub changes: Vec<String>,
    pub doubts: Vec<String>,
}

/// An open line, with its order's place in the book and its own place in that order.
pub(super) struct OpenLine {
    pub place: (usize, usize),
    pub line: OrderLine,
    pub due: Date,
}

/// The earliest due first. Each is due on a date, since days were counted from the last plan.
pub(super) fn open_lines(book: &OrderBook, then: Date) -> Vec<OpenLine> {
    let of_order = |(order, own): (usize, &BookedOrder)| {
        let open = own.lines.iter().enumerate().filter(|(_, line)| line.open() > 0.0);
        open.map(|(nth, line)| OpenLine { place: (order, nth), line: line.clone(), due: line.due.date_from(then) })
            .collect::<Vec<_>>()
    };
    let mut lines: Vec<OpenLine> = book.orders().enumerate().flat_map(of_order).collect();
    lines.sort_by_key(|open| open.due);
    lines
}

impl Arrivals {
    /// How many of so many `units` of a line the count accounts for. It then accounts for them no more.
    pub fn claim(&mut self, OpenLine { line, due, .. }: &OpenLine, units: f64) -> Option<f64> {
        let left = self.counted.get_mut(&key(&line.site, &line.product))?;
        let came = match *left / units {
            // Stock that rose by anything else more likely came by an order that the book does not have.
            share if *due > self.now && (share - 1.0).abs() > NEAR => 0.0,
            share if share >= 1.0 - NEAR || (share > 0.5 && units - *left <= FEW_UNITS) => units,
            share if share <= NEAR => 0.0,
            _ => (*left * 1e6).round() / 1e6,
        };
        *left -= came;
        Some(came)
    }

    pub fn credit(&mut self, book: &mut OrderBook, open: &OpenLine, units: f64) {
        if units > 0.0 {
            book.note_arrival(open.place, open.due.clamp(self.days.0, self.days.1), units);
            *self.received.entry(key(&open.line.site, &open.line.product)).or_default() += units;
        }
    }

    /// For units of a transfer that the book had not taken from their source, or if negative has not given back.
    pub fn take_from_source(&mut self, source: &str, product: &str, units: f64) {
        self.counted.entry(key(source, product)).and_modify(|came| *came += units);
        *self.received.entry(key(source, product)).or_default() -= units;
    }

    /// Gives the questions, and books their `answers`, of which one with no number is for all others. An order
    /// without an answer is taken to be as the count shows, or else to have come as `is_assumed_to_come` says.
    pub fn ask(
        &mut self,
        book: &mut OrderBook,
        answers: &[(String, Arrived)],
        is_assumed_to_come: bool,
    ) -> Vec<ArrivalQuestion> {
        let mut by_order: Vec<Vec<(OpenLine, Option<f64>)>> = book.orders().map(|_| Vec::new()).collect();
        for open in open_lines(book, self.then) {
            let counted = self.claim(&open, open.line.open());
            by_order[open.place.0].push((open, counted));
        }
        let (mut questions, mut outcomes) = (Vec::new(), [const { Vec::new() }; 3]);
        for mut lines in by_order {
            lines.sort_by_key(|(open, _)| open.place);
            let Some((first, _)) = lines.first() else { continue };
            let own = answers.iter().rfind(|(order, _)| *order == first.line.order);
            if own.is_none() && !lines.iter().any(|(open, counted)| open.due <= self.now || *counted > Some(0.0)) {
                continue;
            }
            let answer = own.or(answers.iter().rfind(|(order, _)| order.is_empty())).map(|answer| &answer.1);
            let units = |(nth, (open, counted)): (usize, &(OpenLine, Option<f64>))| match answer {
                Some(Arrived::All) => open.line.open(),
                Some(Arrived::Nothing) => 0.0,
                Some(Arrived::Part(units)) => units.get(nth).map_or(0.0, |units| units.max(0.0).min(open.line.open())),
                None => {
                    counted.unwrap_or(if is_assumed_to_come && open.due <= self.now { open.line.open() } else { 0.0 })
                }
            };
            let units: Vec<f64> = lines.iter().enumerate().map(units).collect();
            let arrived = |units: Vec<f64>| match () {
                () if units.iter().all(|&units| units == 0.0) => Arrived::Nothing,
                () if lines.iter().zip(&units).all(|((open, _), &units)| units == open.line.open()) => Arrived::All,
                () => Arrived::Part(units),
            };
            let line = |(OpenLine { line, .. }, _): &(OpenLine, _)| QuestionLine {
                site: line.site.clone(),
                product: line.product.clone(),
                open: line.open(),
            };
            questions.push(ArrivalQuestion {
                order: first.line.order.clone(),
                supplier: first.line.supplier.clone(),
                store: Some(first.line.site.clone())
                    .filter(|site| first.line.transfer && lines.iter().all(|(open, _)| open.line.site == *site)),
                due: lines.iter().map(|(open, _)| open.due).min(),
                lines: lines.iter().map(line).collect(),
                by_the_count: lines.iter().map(|(_, counted)| *counted).collect::<Option<_>>().map(arrived),
                is_answered: answer.is_some(),
            });
            let (number, open) = (first.line.order.clone(), lines.iter().map(|(open, _)| open.line.open()).sum());
            match arrived(units.clone()) {
                Arrived::All => outcomes[0].push(number),
                Arrived::Part(_) => {
                    outcomes[1].push(format!("{number} ({} of {} units)", exact(units.iter().sum()), exact(open)))
                }
                Arrived::Nothing => outcomes[2].push(number),
            }
            lines.iter().zip(units).for_each(|((open, _), units)| self.credit(book, open, units));
        }
        self.report(["Arrived in full", "Arrived in part", "Not arrived, and so still on order"], &outcomes);
        let unanswered = some_of(questions.iter().filter(|own| !own.is_answered).map(|own| &*own.order));
        let basis = match (self.counted.is_empty(), is_assumed_to_come) {
            (false, _) => "The plan went by your stock count",
            (true, true) => "The plan assumes that everything arrived",
            (true, false) => "The plan assumes that the goods are still on their way",
        };
        self.doubts.extend(
            (!unanswered.is_empty())
                .then(|| format!("Nothing says what arrived of {unanswered}. {basis}. Is that right?")),
        );
        questions
    }

    /// A sentence for each kind of difference that some orders have.
    pub fn report<const N: usize>(&mut self, kinds: [&str; N], orders: &[Vec<String>; N]) {
        for (kind, orders) in kinds.into_iter().zip(orders).filter(|(_, orders)| !orders.is_empty()) {
            self.changes.push(format!("{kind}: {}.", some_of(orders.iter().map(String::as_str))));
        }
    }
}
