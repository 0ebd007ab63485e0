//! An order as a buyer thinks of it: a number, a supplier, a status and some lines.

use super::OrderLine;
use crate::{Date, OrderBy, Scenario, When};
use serde::{Deserialize, Serialize};

/// Begins the number that stands in for an open order that was listed without one.
const UNNUMBERED: &str = "OPEN";
const CODE_LENGTH: usize = 5;
/// Without the letters that are mistaken for digits.
const LETTERS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/// How far an order has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OrderStatus {
    Draft,
    Sent,
    PartReceived,
    Received,
    Cancelled,
}

impl OrderStatus {
    pub fn label(self) -> &'static str {
        ["Draft", "Sent", "Part received", "Received", "Cancelled"][self as usize]
    }
}

/// An order of the book. It has at least one line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BookedOrder {
    pub lines: Vec<OrderLine>,
    /// For as long as it is known only from `open_orders`, its lines' rows there.
    #[serde(default)]
    pub(super) listed_rows: Vec<usize>,
}

/// Such as PO-20260104-7F3AK, where the last part is a hash of `content`.
fn number(kind: &str, day: Option<Date>, content: &str) -> String {
    let hash = content
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    let mixed = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 39;
    let code: String = (0..CODE_LENGTH).map(|nth| char::from(LETTERS[(mixed >> (5 * nth) & 31) as usize])).collect();
    let day = day.map(|day| day.to_string().replace('-', "") + "-").unwrap_or_default();
    format!("{kind}-{day}{code}")
}

/// The same for all that one supplier is to deliver on one day.
pub(super) fn stand_in_number(supplier: &str, due: When, scenario: &Scenario) -> String {
    match scenario.date_for(due) {
        Some(date) => number(UNNUMBERED, Some(date), supplier),
        None => number(UNNUMBERED, None, &format!("{supplier} {due:?}")),
    }
}

impl BookedOrder {
    /// Gives the lines a number that follows from their content. No counter is kept, so neither undo, a second tab
    /// nor an older copy of the plan can give that number to another order.
    pub fn numbered(mut lines: Vec<OrderLine>, is_taken: &dyn Fn(&str) -> bool) -> Self {
        let text = |line: &OrderLine| format!("{}|{}|{}|{}|", line.supplier, line.site, line.product, line.quantity);
        let first = number(
            if lines[0].transfer { "TO" } else { "PO" },
            lines[0].ordered,
            &lines.iter().map(text).collect::<String>(),
        );
        let repeats = (2..).map(|nth| format!("{first}-{nth}"));
        let number = [first.clone()].into_iter().chain(repeats).find(|number| !is_taken(number)).unwrap_or_default();
        lines.iter_mut().for_each(|line| line.order.clone_from(&number));
        Self { lines, listed_rows: Vec::new() }
    }

    /// The orders that some lines make up, in the order in which each first comes.
    pub fn all_of(lines: Vec<OrderLine>) -> Vec<Self> {
        let (mut orders, mut places) = (Vec::<Self>::new(), std::collections::HashMap::<String, usize>::new());
        for line in lines {
            match places.get(&line.order) {
                Some(&place) => orders[place].lines.push(line),
                None => {
                    places.insert(line.order.clone(), orders.len());
                    orders.push(Self { lines: vec![line], listed_rows: Vec::new() });
                }
            }
        }
        orders
    }

    pub fn number(&self) -> &str {
        &self.lines[0].order
    }

    /// Whether its number is a real one, and no stand-in.
    pub fn has_number(&self) -> bool {
        Self::is_real_number(self.number())
    }

    pub fn is_real_number(number: &str) -> bool {
        let code = number.strip_prefix(UNNUMBERED).and_then(|rest| rest.rsplit_once('-'));
        !code.is_some_and(|(day, code)| matches!(day.len(), 0 | 9) && code.len() == CODE_LENGTH)
    }

    /// Whether `order_book` has it, as against `open_orders` alone.
    pub fn is_entered(&self) -> bool {
        self.listed_rows.is_empty()
    }

    pub fn supplier(&self) -> &str {
        &self.lines[0].supplier
    }

    /// Its supplier, or for a transfer to one site such as "Kassel to Berlin".
    pub fn parties(&self) -> String {
        let OrderLine { supplier, site, transfer, .. } = &self.lines[0];
        let has_one_store = *transfer && self.lines.iter().all(|line| line.site == *site);
        if has_one_store { format!("{supplier} to {site}") } else { supplier.clone() }
    }

    pub fn is_transfer(&self) -> bool {
        self.lines[0].transfer
    }

    pub fn ordered(&self) -> Option<Date> {
        self.lines[0].ordered
    }

    pub fn is_open(&self) -> bool {
        self.lines.iter().any(|line| line.open() > 0.0)
    }

    pub fn status(&self) -> OrderStatus {
        match (self.is_open(), self.lines.iter().any(|line| line.received() > 0.0)) {
            (true, false) => OrderStatus::Sent,
            (true, true) => OrderStatus::PartReceived,
            (false, true) => OrderStatus::Received,
            (false, false) => OrderStatus::Cancelled,
        }
    }

    /// The day, counted from today, on which its first open line is due. Once none is open, its first line.
    pub fn due_on(&self, scenario: &Scenario) -> Option<i64> {
        let is_open = self.is_open();
        self.lines
            .iter()
            .filter(|line| !is_open || line.open() > 0.0)
            .filter_map(|line| scenario.day_of(line.due))
            .min()
    }

    /// In its own currency, of the lines that have a price, if any has.
    pub fn value(&self) -> Option<f64> {
        self.lines.iter().filter_map(OrderLine::value).reduce(|sum, value| sum + value).map(crate::money::cents)
    }

    pub fn currency(&self) -> &str {
        &self.lines[0].currency
    }

    /// Open orders first, the earliest due first. Then the others, the latest first.
    pub fn sort_for_reading(orders: &mut Vec<&Self>, scenario: &Scenario) {
        let key = |order: &Self| match order.is_open() {
            true => (false, order.due_on(scenario)),
            false => (
                true,
                order
                    .ordered()
                    .and_then(|date| scenario.day_of(When::Date(date)))
                    .or(order.due_on(scenario))
                    .map(|day| -day),
            ),
        };
        let mut keyed: Vec<_> = orders.iter().map(|&order| (key(order), order)).collect();
        keyed.order_by(|a, b| a.0.cmp(&b.0));
        *orders = keyed.into_iter().map(|own| own.1).collect();
    }
}
