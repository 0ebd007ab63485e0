//! What a row of the table of items says.

use super::item_columns::ItemColumn::{self, *};
use super::item_columns::{COLUMNS, TEXTS};
use crate::fold;
use echelon_model::Date;

/// What is true of one place only, and cannot be handed from a product's row to each of its stores.
pub const OF_ONE_PLACE: &[ItemColumn] = &[OnHand, Backorders, OnOrder, ReorderPoint, Maximum, ReorderQuantity];

/// One row.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub line: usize,
    texts: [String; TEXTS.len()],
    numbers: [Option<f64>; COLUMNS.len()],
    /// The parts of its stock that have a last day.
    pub lots: Vec<(Date, f64)>,
    /// Whether its lead time was filled in from the table of suppliers, and so is no transfer's.
    pub has_suppliers_lead_time: bool,
}

impl Item {
    pub fn new(line: usize) -> Self {
        Self {
            line,
            texts: Default::default(),
            numbers: [None; COLUMNS.len()],
            lots: Vec::new(),
            has_suppliers_lead_time: false,
        }
    }

    /// Takes from a row of another table what this one does not say.
    pub fn complete(&mut self, other: &Self) {
        for column in ItemColumn::all() {
            self.set_number(column, self.number(column).or(other.number(column)));
            if self.text(column).is_none() {
                self.set_text(column, other.text(column).unwrap_or_default());
            }
        }
        if self.lots.is_empty() {
            self.lots.clone_from(&other.lots);
        }
    }

    pub fn text(&self, column: ItemColumn) -> Option<&str> {
        Some(&*self.texts[column.place_among_texts()?]).filter(|text| !text.is_empty())
    }

    pub fn set_text(&mut self, column: ItemColumn, text: &str) {
        column.place_among_texts().into_iter().for_each(|place| self.texts[place] = text.into());
    }

    pub fn set_number(&mut self, column: ItemColumn, number: Option<f64>) {
        self.numbers[column as usize] = number;
    }

    pub fn number(&self, column: ItemColumn) -> Option<f64> {
        self.numbers[column as usize]
    }

    pub fn product(&self) -> &str {
        &self.texts[Product as usize]
    }

    pub fn has_other_supplier(&self, other: &Self) -> bool {
        self.text(Supplier).zip(other.text(Supplier)).is_some_and(|(ours, theirs)| fold(ours) != fold(theirs))
    }

    /// Another row of the same item, such as another bin or lot. Stock adds up, unless the row only repeats it beside
    /// another supplier's terms. Of other values the first counts.
    pub fn absorb(&mut self, other: &Self) {
        let is_offer = self.has_other_supplier(other);
        self.lots.extend(other.lots.iter().filter(|_| !is_offer));
        for column in ItemColumn::all().filter(|column| !column.is_text()) {
            let (ours, theirs) = (self.number(column), other.number(column));
            let sum = ours
                .zip(theirs)
                .filter(|(a, b)| matches!(column, OnHand | Backorders | OnOrder) && !(is_offer && a == b))
                .map(|(a, b)| a + b);
            // Another supplier's packs and minimum are not this one's.
            let theirs = theirs.filter(|_| !(is_offer && matches!(column, MinOrder | PackSize)));
            self.numbers[column as usize] = sum.or(ours).or(theirs);
        }
    }

    pub fn without(mut self, columns: &[ItemColumn]) -> Self {
        for &column in columns {
            self.numbers[column as usize] = None;
            self.set_text(column, "");
        }
        self.lots.retain(|_| !columns.contains(&OnHand));
        self
    }
}
