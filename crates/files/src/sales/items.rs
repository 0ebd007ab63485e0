//! The table of items: what is on hand, and the terms on which each is bought and kept.

use super::columns::{self, ColumnChoice, Columns, days_in_unit};
use super::item::{Item, OF_ONE_PLACE};
use super::item_cells::{Habits, amount};
use super::item_columns::ItemColumn::{self, *};
use super::item_columns::{COLUMNS, Layout};
use super::systems::Content;
use super::tables::Table;
use super::usable_stock::Findings;
use super::{BuyerFile, Tab, item_joining, names, some_of};
use crate::bad_rows::BadRows;
use crate::demand::{are_seconds, is_blank};
use crate::grid::cell_error;
use crate::heading::{self, Heading};
use crate::{DemandHistory, Row, TableError};

/// A yearly holding cost of so many unit costs is more likely one in the wrong unit.
const DOUBTFUL_RATE: f64 = 5.0;

/// The items of a file, and how its columns were understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemTable {
    /// Each thing that was read, with its heading.
    pub read_as: Vec<(ItemColumn, String)>,
    /// How it was read.
    pub notes: Vec<String>,
    /// Guesses that could well be wrong, and would change the orders.
    pub doubts: Vec<String>,
    /// What the user said of its columns.
    pub(super) chosen: Vec<(ItemColumn, Option<String>)>,
    pub(super) items: Vec<Item>,
    /// Of the selling prices, if they show one.
    pub(super) price_currency: Option<String>,
    /// What its rows give beside the columns in `read_as`.
    pub(super) derived: Vec<ItemColumn>,
    /// Columns of figures that were not read, in a table that gives no stock.
    pub(super) may_be_stock: Vec<String>,
}

pub(super) fn by_label(chosen: &[(ItemColumn, Option<String>)]) -> Vec<ColumnChoice> {
    chosen.iter().map(|(what, heading)| (what.label().into(), heading.clone())).collect()
}

impl ItemTable {
    /// `chosen` gives the heading of some columns, or with `None` says that there is none. The others are guessed.
    pub fn read(
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Result<Self, TableError> {
        Self::of_file(bytes, sales, &by_label(chosen))
    }

    /// Those of a file, to choose from even if its rows cannot be read.
    pub fn headings(bytes: &[u8], sales: &DemandHistory) -> Vec<String> {
        Self::first_tab(bytes, sales).map(|tab| Self::of_tab(&tab, sales, &[]).1.headings).unwrap_or_default()
    }

    /// What [`Self::read`] takes each column for, even if the rows cannot be read.
    pub fn columns(
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Vec<(ItemColumn, String)> {
        let read = Self::first_tab(bytes, sales).map(|tab| Self::of_tab(&tab, sales, &by_label(chosen)).1.read_as);
        read.into_iter().flatten().filter_map(|(label, heading)| Some((ItemColumn::named(&label)?, heading))).collect()
    }

    fn first_tab(bytes: &[u8], sales: &DemandHistory) -> Option<Tab> {
        Tab::all_of_kind(bytes, Self::KIND, sales).ok()?.into_iter().next()
    }

    pub(super) fn gives(&self, column: ItemColumn) -> bool {
        self.heading(column).is_some() || self.derived.contains(&column)
    }

    pub(super) fn heading(&self, column: ItemColumn) -> Option<&str> {
        self.read_as.iter().find(|read| read.0 == column).map(|read| &*read.1)
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.items.len()
    }
}

impl Table for ItemTable {
    const KIND: BuyerFile = BuyerFile::Items;
    const CONTENT: Content = Content::Items;

    fn known() -> Vec<&'static [&'static str]> {
        COLUMNS.map(|column| column.2).into()
    }

    fn of_columns(table: &mut Columns, tab: &Tab, sales: &DemandHistory) -> Result<Self, TableError> {
        let sold = names::of_sales(sales);
        let layout = Layout::of(table, &sold)?;
        let (mut bad, mut found) = (BadRows::default(), Findings::default());
        let count = table.leave_out_slipped(&mut bad);
        let rows = Rows::of(table, &layout);
        let mut items: Vec<Item> = Vec::new();
        for &row in &rows.named {
            let item = rows.item(row, items.last(), &mut bad);
            items.extend(rows.at_each_location(row, item, &mut bad));
        }
        if items.is_empty() {
            bad.settle(0, "")?;
            return Err(TableError(format!("line {}: There are no items under these headings.", table.header.line)));
        }
        // A tab or a file for each store need not name it in every row.
        let own_site = [tab.sheet(), tab.file.rsplit_once('.').map(|parts| parts.0)]
            .into_iter()
            .flatten()
            .find_map(|name| sold[1].find(name));
        for item in items.iter_mut().filter(|item| item.text(Site).is_none()) {
            item.set_text(Site, own_site.map_or("", |site| &sold[1].spelt[site]));
        }
        found.leave_out_other_places(&mut items);
        found.convert_units(&mut items, sales);
        let heading = |what: ItemColumn| layout.column(what).map_or("", |column| table.heading(column));
        let in_purchase_units = table.system.is_some_and(|system| system.buys_in_purchase_units);
        let are_terms_in_it = Heading::new(heading(MinOrder)).has("cases boxes cartons packs")
            || (in_purchase_units && layout.column(PurchaseUnit).is_some());
        found.size_purchase_units(&mut items, sales, are_terms_in_it);
        for item in items.iter_mut().filter(|_| in_purchase_units && layout.column(OnHand).is_none()) {
            item.set_number(UnitCost, item.number(UnitCost).map(|cost| cost / item.number(Conversion).unwrap_or(1.0)));
        }
        let row_of = |item: &Item| table.rows[table.rows.partition_point(|row| row.line < item.line)];
        let expiries =
            table.dates(&items.iter().map(row_of).collect::<Vec<_>>(), layout.column(Expiry), sales, &mut bad)?.0;
        found.take_off_unusable(&mut items, &expiries, sales.next_day().map(|next| next.plus(-1)), heading(Status));
        found.doubts.extend(bad.settle(count, "Cells of the items that cannot be read count as blank")?);

        let negative =
            items.iter_mut().filter(|item| item.number(OnHand).is_some_and(|units| units < 0.0)).map(|item| {
                item.set_number(OnHand, Some(0.0));
                item.product()
            });
        let negative = some_of(negative);
        let locations = some_of(layout.locations.iter().map(|location| &*location.0));
        let notes = [
            table.recognised("items"),
            Some(table.summary("Items")),
            (!locations.is_empty()).then(|| format!("The stock has a column for each location: {locations}.")),
            table.unread("items"),
            (!negative.is_empty()).then(|| format!("Negative stock counts as none: {negative}. If customers are waiting for it, give that as backorders.")),
            rows.nameless.first().map(|row| format!("Rows of the items that name no product were left out: {}, from line {}.", rows.nameless.len(), row.line)),
        ];
        let has_statuses = layout.column(Status).is_some() && items.iter().any(has_status_of_item);
        let derived = [
            (OnHand, !locations.is_empty()),
            (Site, !locations.is_empty() || own_site.is_some()),
            (Discontinued, has_statuses),
        ];
        let may_be_stock = (0..table.header.cells.len()).filter(|&column| {
            let heading = Heading::new(table.heading(column));
            let is_other =
                heading.is_code() || heading.has_any(&[heading::OTHER_FIGURES, heading::MONEY, heading::BARCODES]);
            table.is_free(column)
                && table.has_numbers(column)
                && !is_other
                && !table.chosen.iter().any(|choice| ItemColumn::named(&choice.0) == Some(OnHand))
        });
        Ok(Self {
            read_as: layout.found.iter().map(|&(what, column)| (what, table.heading(column).to_owned())).collect(),
            chosen: table
                .chosen
                .iter()
                .filter_map(|(label, heading)| Some((ItemColumn::named(label)?, heading.clone())))
                .collect(),
            notes: notes.into_iter().flatten().chain(found.notes).collect(),
            doubts: rows.doubts(&items).chain(found.doubts).collect(),
            price_currency: rows
                .named
                .iter()
                .find_map(|row| table.currency(row, layout.column(Price)?))
                .map(String::from),
            derived: derived.into_iter().filter(|own| own.1).map(|own| own.0).collect(),
            may_be_stock: may_be_stock.map(|column| format!("\"{}\"", table.heading(column))).collect(),
            items,
        })
    }

    fn joined(tables: Vec<(String, Self)>) -> Self {
        let mut all = item_joining::join(tables);
        let unread = some_of(all.may_be_stock.iter().map(String::as_str));
        if !all.gives(OnHand) && !unread.is_empty() {
            all.doubts.push(format!(
                "No column of the items was read as stock on hand, so the stock counts as zero. Is it under {unread}?"
            ));
        }
        all
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        echelon_model::format::count(self.rows(), "row")
    }
}

/// Whether its status says if it is still bought, and not only if its lot may be sold.
fn has_status_of_item(item: &Item) -> bool {
    item.number(Discontinued).is_some() || item.text(Status).is_some_and(|text| text.eq_ignore_ascii_case("active"))
}

/// The rows of a table, and what only whole columns show of how their cells are written.
struct Rows<'a> {
    table: &'a Columns<'a>,
    layout: &'a Layout,
    named: Vec<&'a Row>,
    nameless: Vec<&'a Row>,
    /// A row under the headings that gives their units.
    units: Option<&'a Row>,
    habits: Habits,
}

impl<'a> Rows<'a> {
    fn of(table: &'a Columns<'a>, layout: &'a Layout) -> Self {
        let figures = layout.found.iter().filter(|(what, _)| !what.is_text()).map(|found| found.1);
        let figures: Vec<usize> = figures.chain(layout.locations.iter().map(|location| location.1)).collect();
        let decimal = table.decimal(&figures);
        let is_offer = |row: &Row| {
            let continues = table.system.is_some_and(|system| system.continues_with_suppliers);
            let is_blank_in = |what| layout.column(what).is_none_or(|column| row.text(column).is_empty());
            continues
                && !is_blank_in(Supplier)
                && is_blank_in(Description)
                && is_blank_in(OnHand)
                && row.line != table.rows[0].line
        };
        let has_name =
            |row: &Row| !is_blank(row.text(layout.found[0].1)) && cell_error(row.text(layout.found[0].1)).is_none();
        let mut follows_name = false;
        let (named, mut nameless): (Vec<&Row>, Vec<&Row>) = table.rows.iter().partition(|row| {
            follows_name = has_name(row) || (follows_name && is_offer(row));
            follows_name
        });
        let is_units = |row: &Row| {
            row.line == table.rows[0].line
                && figures.iter().all(|&column| !row.text(column).contains(|letter: char| letter.is_ascii_digit()))
        };
        let units = nameless.first().is_some_and(|row| is_units(row)).then(|| nameless.remove(0));
        // A rate of 1 beside one of 25 is 1%.
        let is_in_percent = |&(what, column): &(ItemColumn, usize)| {
            let is_over_one = |row: &&Row| table.number(row, column, decimal).is_ok_and(|number| number > Some(1.0));
            matches!(what, HoldingCost | HoldingRate) && named.iter().any(is_over_one)
        };
        let in_seconds = layout.column(LeadTime).filter(|&column| {
            days_in_unit(table.heading(column)).is_none()
                && are_seconds(named.iter().filter_map(|row| table.number(row, column, decimal).ok().flatten()))
        });
        let habits = Habits { decimal, rates_in_percent: layout.found.iter().any(is_in_percent), in_seconds };
        Self { table, layout, named, nameless, units, habits }
    }

    fn amount(&self, row: &Row, what: ItemColumn, column: usize, bad: &mut BadRows) -> (ItemColumn, Option<f64>) {
        let heading = format!("{} {}", self.table.heading(column), self.units.map_or("", |row| row.text(column)));
        bad.unless(amount(self.table, row, (what, column, &heading), self.habits)).unwrap_or((what, None))
    }

    fn item(&self, row: &'a Row, above: Option<&Item>, bad: &mut BadRows) -> Item {
        let (table, mut item) = (self.table, Item::new(row.line));
        for &(what, column) in self.layout.found.iter().chain(&self.layout.added) {
            match what {
                // A description that a lookup failed to find is no fault to speak of.
                Description => item.set_text(what, table.name(row, column).ok().flatten().unwrap_or_default()),
                _ if what.is_text() => {
                    item.set_text(what, bad.unless(table.name(row, column)).flatten().unwrap_or_default())
                }
                _ => {
                    let (what, value) = self.amount(row, what, column, bad);
                    item.set_number(what, item.number(what).into_iter().chain(value).reduce(|a, b| a + b));
                }
            }
        }
        if let Some(above) = above.filter(|_| item.product().is_empty()) {
            item.set_text(Product, above.product());
        }
        let cost = self
            .layout
            .column(UnitCost)
            .or(self.layout.column(PurchaseUnitCost))
            .filter(|_| item.text(Currency).is_none());
        cost.and_then(|column| table.currency(row, column))
            .into_iter()
            .for_each(|currency| item.set_text(Currency, currency));
        item
    }

    /// What is on order, and the like, stands once.
    fn at_each_location(&self, row: &Row, item: Item, bad: &mut BadRows) -> Vec<Item> {
        if self.layout.locations.is_empty() {
            return vec![item];
        }
        let at = |(nth, (site, column)): (usize, &(String, usize))| {
            let mut own = item.clone().without(if nth == 0 { &[] } else { OF_ONE_PLACE });
            own.set_text(Site, site);
            let is_stocked = !row.text(*column).eq_ignore_ascii_case("not stocked");
            own.set_number(OnHand, is_stocked.then(|| self.amount(row, OnHand, *column, bad).1).flatten());
            own
        };
        self.layout.locations.iter().enumerate().map(at).collect()
    }

    fn doubts(&self, items: &[Item]) -> impl Iterator<Item = String> {
        let (table, layout) = (self.table, self.layout);
        let is_dear = |item: &&Item| {
            item.number(HoldingCost)
                .zip(item.number(UnitCost))
                .is_some_and(|(daily, cost)| daily * 365.0 > DOUBTFUL_RATE * cost)
        };
        let dear = some_of(items.iter().filter(is_dear).map(Item::product));
        // Among a supplier's terms, a bare "Quantity" is as often the least that can be ordered.
        let is_bare = |&column: &usize| ["quantity", "qty"].contains(&&*columns::key(table.heading(column)));
        let is_guess = !table.chosen.iter().any(|choice| ItemColumn::named(&choice.0) == Some(OnHand))
            && layout.column(Supplier).is_some()
            && layout.column(MinOrder).is_none();
        let bare = layout.column(OnHand).filter(is_bare).filter(|_| is_guess);
        let broken = self.nameless.iter().find_map(|row| table.name(row, layout.found[0].1).err());
        let doubts = [
            broken.map(|fault| format!("A row of the items was left out, for {fault}")),
            bare.map(|column| format!("\"{}\" of the items was read as stock on hand. Is it that, or a quantity to order?", table.heading(column))),
            self.habits.in_seconds.map(|column| format!("\"{}\" of the items was read as seconds, since it cannot be days. Is that right?", table.heading(column))),
            (!dear.is_empty()).then(|| format!("Holding costs many times the unit cost a year for {dear}. It is read as per day, unless its heading says \"per year\" or \"per month\".")),
        ];
        doubts.into_iter().flatten()
    }
}
