//! The table of kits and bundles: a row for each part of each.

use super::columns::{Columns, PRODUCTS};
use super::names::Names;
use super::systems::Content;
use super::tables::Table;
use super::{BuyerFile, Tab};
use crate::{DemandHistory, TableError};
use echelon_model::{Kit, Note, Scenario};

pub(super) const LABELS: [&str; 3] = ["Kit", "Part", "Quantity"];
#[rustfmt::skip]
pub(super) const KITS: &[&str] = &[
    "kitsku", "bundlesku", "parentsku", "kititem", "parentitem", "parentitemno", "kit", "bundle", "parent", "assembly", "set",
    "finishedgood", "finishedproduct", "baugruppe",
];
#[rustfmt::skip]
pub(super) const PARTS: &[&str] = &[
    "componentsku", "childsku", "partsku", "componentitem", "childitem", "memberitem", "component", "bomlinescomponent", "child",
    "ingredient", "komponente", "composant", "componente",
];
#[rustfmt::skip]
pub(super) const QUANTITIES: &[&str] = &[
    "componentquantity", "componentqty", "quantityper", "qtyper", "quantityperkit", "qtyperkit", "perkit", "unitsperkit", "bomlinesquantity",
    "memberquantity", "quantity", "qty", "units", "perunit", "menge", "quantite", "cantidad",
];

/// The kits of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KitTable {
    /// How it was read.
    pub notes: Vec<String>,
    pub kits: Vec<Kit>,
}

impl Table for KitTable {
    const KIND: BuyerFile = BuyerFile::Kits;
    const CONTENT: Content = Content::Other;

    fn known() -> Vec<&'static [&'static str]> {
        vec![KITS, PARTS, QUANTITIES, PRODUCTS]
    }

    fn of_columns(table: &mut Columns, _: &Tab, _: &DemandHistory) -> Result<Self, TableError> {
        // Either may have a plain heading such as SKU, if the other says what it is.
        let (kit, part) = (table.pick(LABELS[0], KITS), table.pick(LABELS[1], PARTS));
        let kit = kit.or_else(|| table.pick(LABELS[0], &[&["productsku"], PRODUCTS].concat()));
        let (Some(kit), Some(part)) =
            (kit, part.or_else(|| table.pick(LABELS[1], &[&["productsku"], PRODUCTS].concat())))
        else {
            return Err(TableError(format!(
                "line {}: Head one column \"Kit\" and another \"Part\".",
                table.header.line
            )));
        };
        let quantity = table.pick(LABELS[2], QUANTITIES);
        let (decimal, mut kits, mut names, mut last) =
            (table.decimal(quantity.as_slice()), Vec::<Kit>::new(), Names::default(), None);
        for row in &table.rows {
            // A kit may be named only on the first of its rows.
            last = table.name(row, kit)?.or(last);
            let Some(name) = table.name(row, part)? else { continue };
            let own = last.ok_or_else(|| table.fault(row, kit, "It names no kit."))?;
            let given = |column| {
                table.number(row, column, decimal)?.ok_or_else(|| table.fault(row, column, "It has no quantity."))
            };
            let units = quantity.map_or(Ok(1.0), given)?;
            let place = names.find_or_add(own);
            kits.extend((place == kits.len()).then(|| Kit::new(own, Vec::new())));
            match kits[place].parts.iter_mut().find(|known| known.0 == name) {
                Some(known) => known.1 += units,
                None => kits[place].parts.push((name.into(), units)),
            }
        }
        if kits.is_empty() {
            return Err(TableError(format!("line {}: There are no kits under these headings.", table.header.line)));
        }
        Ok(Self { notes: [Some(table.summary("Kits")), table.unread("kits")].into_iter().flatten().collect(), kits })
    }

    /// A later table's kit takes the place of an earlier one's.
    fn joined(tables: Vec<(String, Self)>) -> Self {
        let (notes, kits): (Vec<_>, Vec<_>) = tables.into_iter().map(|(_, table)| (table.notes, table.kits)).unzip();
        Self { notes: notes.concat(), kits: kits.concat() }
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        echelon_model::format::count(self.kits.len(), "kit")
    }
}

impl KitTable {
    /// A kit that cannot be is a doubt, and stays what it was.
    pub(super) fn add_to(&self, scenario: &mut Scenario) -> Vec<Note> {
        let mut products = Names::of(scenario.products.iter().map(|product| &*product.id));
        let mut spelt = |name: &str| {
            let place = products.find_or_add(name);
            products.spelt[place].clone()
        };
        let as_spelt = |kit: &Kit| {
            Kit::new(&spelt(&kit.product), kit.parts.iter().map(|(part, units)| (spelt(part), *units)).collect())
        };
        let refusals = scenario.set_kits(&self.kits.iter().map(as_spelt).collect::<Vec<_>>());
        let doubts =
            refusals.iter().map(|cause| Note::doubt(format!("{cause} Its parts in the table of kits were not used.")));
        self.notes.iter().map(Note::reading).chain(doubts).collect()
    }
}
