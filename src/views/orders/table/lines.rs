//! The item table's columns, and the order of its lines. Nothing here touches the page.

use crate::views::orders::cells::when;
use echelon_buying::{ExceptionKind, Item, Replenishment};
use echelon_study::format::{exact, fixed, percent, target};
use std::cell::OnceCell;

pub enum Content {
    Text(fn(&Item) -> &str),
    /// With how it is shown.
    Number(fn(&Row) -> Option<f64>, fn(&Row, f64) -> String),
    Status,
}

/// An item with what else is known of it.
pub struct Row<'a> {
    pub item: &'a Item,
    filled: Option<f64>,
}

pub struct Column {
    pub label: &'static str,
    pub width: i32,
    pub content: Content,
}

impl Column {
    /// In pixels. A column of texts grows to fit its longest, unless that would push the figures out of sight.
    pub fn width_for(&self, items: &[Item]) -> i32 {
        let Content::Text(text) = self.content else { return self.width };
        let longest = items.iter().map(|item| text(item).len()).max().unwrap_or(0).min(44) as i32;
        self.width.max(16 + 7 * longest)
    }
}

const fn amount(label: &'static str, width: i32, value: fn(&Row) -> Option<f64>) -> Column {
    Column { label, width, content: Content::Number(value, |_, value| exact(value)) }
}

const fn money(label: &'static str, value: fn(&Row) -> Option<f64>) -> Column {
    Column { label, width: 100, content: Content::Number(value, |_, value| fixed(echelon_model::cents(value), 2)) }
}

fn weekly(row: &Row) -> Option<f64> {
    Some(7.0 * row.item.forecast / f64::from(row.item.cover_days.max(1)))
}

fn supplier(item: &Item) -> &str {
    if item.assembly.is_some() { "Made from parts" } else { &item.supplier }
}

pub const SITE: usize = 2;
pub const COLUMNS: &[Column] = &[
    Column { label: "Item", width: 120, content: Content::Text(|item| &item.product) },
    Column { label: "Description", width: 170, content: Content::Text(|item| &item.description) },
    Column { label: "Site", width: 110, content: Content::Text(|item| &item.site) },
    Column { label: "Supplier", width: 130, content: Content::Text(supplier) },
    Column { label: "Category", width: 110, content: Content::Text(|item| &item.category) },
    Column { label: "Class", width: 62, content: Content::Text(|item| &item.class) },
    Column { label: "Status", width: 108, content: Content::Status },
    amount("On hand", 82, |row| row.item.on_hand),
    amount("On order", 84, |row| Some(row.item.on_order)),
    Column { label: "Sells a week", width: 104, content: Content::Number(weekly, |_, units| fixed(units, 1)) },
    amount("Order", 70, |row| Some(row.item.quantity)),
    money("Order value", |row| Some(row.item.quantity * row.item.unit_cost?)),
    Column {
        label: "Runs out",
        width: 86,
        content: Content::Number(
            |row| row.item.runs_out_in.map(f64::from),
            |row, days| when(row.item.runs_out, days as u32),
        ),
    },
    money("Stock value", |row| Some(row.item.on_hand? * row.item.unit_cost?)),
    amount("Reorder point", 112, |row| row.item.has_levels().then_some(row.item.reorder_point)),
    amount("Maximum", 90, |row| row.item.has_levels().then_some(row.item.maximum)),
    Column {
        label: "Good until",
        width: 94,
        content: Content::Number(
            |row| row.item.has_levels().then_some(row.item.good_for.into()),
            |row, days| when(row.item.good_until, days as u32),
        ),
    },
    amount("Lead time", 90, |row| row.item.assembly.is_none().then_some(row.item.stated_lead_days().into())),
    Column { label: "Target", width: 74, content: Content::Number(|row| row.item.target, |_, share| target(share)) },
    Column {
        label: "Filled in backtest",
        width: 132,
        content: Content::Number(|row| row.filled, |_, share| percent(share, 1)),
    },
];

/// Each with its label and what it goes by.
pub type Grouping = (&'static str, fn(&Item) -> &str);
pub const GROUPINGS: [Grouping; 4] = [
    ("Supplier", supplier),
    ("Site", |item| &item.site),
    ("Class", |item| &item.class),
    ("Category", |item| &item.category),
];

pub fn row(found: &Replenishment, place: usize) -> Row<'_> {
    let record = &found.backtest.items[place];
    Row { item: &found.items[place], filled: (record.asked > 0.0).then_some(record.records.echelon.fill_rate) }
}

/// What is worked out once for all searches and sorts.
pub struct Index {
    /// From the first search on: the texts of all items in lower case, and where each one's end.
    texts: OnceCell<(String, Vec<usize>)>,
    /// By item, a bit for each kind of exception that it has.
    kinds: Vec<u16>,
}

fn texts(items: &[Item]) -> (String, Vec<usize>) {
    let (mut text, mut ends) = (String::new(), Vec::new());
    for item in items {
        for part in [&item.product, &item.description, &item.site, &item.supplier] {
            if part.is_ascii() {
                text.push_str(part)
            } else {
                text.push_str(&part.to_lowercase())
            }
            text.push('\n');
        }
        ends.push(text.len());
    }
    text.make_ascii_lowercase();
    (text, ends)
}

impl Index {
    pub fn of(found: &Replenishment) -> Self {
        let own_kinds = |item: &Item| {
            u16::from(item.quantity > 0.0) << ExceptionKind::ToOrder as u8
                | u16::from(item.overdue.is_some()) << ExceptionKind::Overdue as u8
        };
        let mut kinds: Vec<u16> = found.items.iter().map(own_kinds).collect();
        found.exceptions.iter().for_each(|exception| kinds[exception.item] |= 1 << exception.kind as u8);
        Self { texts: OnceCell::new(), kinds }
    }

    /// The most pressing.
    pub fn status(&self, place: usize) -> Option<ExceptionKind> {
        ExceptionKind::ALL.get(self.kinds[place].trailing_zeros() as usize).copied()
    }

    pub fn has(&self, place: usize, kind: ExceptionKind) -> bool {
        self.kinds[place] & (1 << kind as u8) != 0
    }

    /// By item, whether it has every word. One search of the whole text is far quicker than one for each item.
    pub fn search(&self, items: &[Item], words: &str) -> Vec<bool> {
        let mut fits = vec![true; self.kinds.len()];
        for word in words.to_lowercase().split_whitespace() {
            let (text, ends) = self.texts.get_or_init(|| texts(items));
            let mut found = text.match_indices(word).map(|found| found.0).peekable();
            for (fits, &end) in fits.iter_mut().zip(ends) {
                *fits &= std::iter::from_fn(|| found.next_if(|&at| at < end)).count() > 0;
            }
        }
        fits
    }

    /// Blanks come last either way, and ties keep their order.
    pub fn sorted(&self, found: &Replenishment, by: Option<(usize, bool)>) -> Vec<usize> {
        let Some((column, descends)) = by else { return (0..self.kinds.len()).collect() };
        let places = 0..self.kinds.len();
        let keys: Vec<Option<u64>> = match COLUMNS[column].content {
            Content::Text(text) => ranks(&found.items, text),
            Content::Status => places.map(|place| self.status(place).map(|kind| kind as u64)).collect(),
            Content::Number(value, _) => places.map(|place| value(&row(found, place)).map(in_order)).collect(),
        };
        let key = |(key, place): (Option<u64>, u128)| {
            u128::from(key.map_or(u64::MAX, |key| if descends { u64::MAX - 1 - key } else { key })) << 64 | place
        };
        let mut keys: Vec<u128> = keys.into_iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        keys.into_iter().map(|key| key as u64 as usize).collect()
    }
}

/// A whole number that sorts as this one does.
fn in_order(value: f64) -> u64 {
    if value < 0.0 { !value.to_bits() } else { value.to_bits() | 1 << 63 }
}

/// Each item's place among the distinct texts, in any letter case and with "Item 2" before "Item 10".
fn ranks(items: &[Item], text: fn(&Item) -> &str) -> Vec<Option<u64>> {
    let (mut bytes, mut spans) = (Vec::new(), Vec::new());
    for (place, item) in items.iter().enumerate().filter(|(_, item)| !text(item).is_empty()) {
        let start = bytes.len();
        for run in text(item).as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if run[0].is_ascii_digit() {
                bytes.push(run.len().min(31) as u8);
            }
            bytes.extend_from_slice(run);
        }
        spans.push((start..bytes.len(), place));
    }
    bytes.make_ascii_lowercase();
    // Most texts differ in their first bytes, which compare at once as one number.
    let key = |(span, place): (std::ops::Range<usize>, usize)| {
        let (own, mut head) = (&bytes[span], [0; 16]);
        let (first, rest) = own.split_at(own.len().min(16));
        head[..first.len()].copy_from_slice(first);
        (u128::from_be_bytes(head), rest, place)
    };
    let mut keys: Vec<_> = spans.into_iter().map(key).collect();
    keys.sort_unstable_by(|a, b| if a.0 == b.0 { a.1.cmp(b.1) } else { a.0.cmp(&b.0) });
    let mut ranks = vec![None; items.len()];
    for (equal, rank) in keys.chunk_by(|a, b| a.0 == b.0 && a.1 == b.1).zip(0..) {
        equal.iter().for_each(|key| ranks[key.2] = Some(rank));
    }
    ranks
}

pub enum Line {
    Item(usize),
    /// With its name and its items.
    Group(String, Vec<usize>),
}

pub fn lines(items: &[Item], shown: &[usize], grouping: Option<Grouping>, closed: &[String]) -> Vec<Line> {
    let Some((_, name)) = grouping else { return shown.iter().copied().map(Line::Item).collect() };
    let mut groups = std::collections::BTreeMap::<&str, Vec<usize>>::new();
    shown.iter().for_each(|&place| groups.entry(name(&items[place])).or_default().push(place));
    let mut lines = Vec::new();
    for (name, members) in groups {
        lines.push(Line::Group(name.into(), members.clone()));
        if !closed.iter().any(|other| other == name) {
            lines.extend(members.into_iter().map(Line::Item));
        }
    }
    lines
}
