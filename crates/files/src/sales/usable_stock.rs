//! How much of a row's stock can be sold, and in what units: its lot, its status, its type and its unit of measure.

use super::item::Item;
use super::item_columns::ItemColumn::{self, *};
use super::names::StockUnits;
use super::some_of;
use crate::heading::{Heading, Terms};
use crate::places::Place;
use crate::{DemandHistory, figure, units};
use echelon_model::{Date, without_noise};
use std::collections::{BTreeSet, HashMap};

const SERVICES: Terms = "service noninventor nonstock nonstocked othercharge =discount =subtotal =payment salestax =virtual downloadable dienstleistung servicio servico servizio";
const UNUSABLE: Terms = "block quarantin damage expired hold onhold reject defect unsellable unsaleable scrap inspection qc qa restricted gesperrt bloque";
const ENDED: Terms =
    "inactive archived discontinu obsolete endoflife eol delisted disabled retired inaktiv inactif inactivo inativo";
const USUAL: Terms = "active availab releas ok good sellable saleable unrestricted normal instock outofstock lowstock low new live \
    published draft approved current frei aktiv actif activo ativo attivo actief";
const QUANTITIES: [ItemColumn; 9] =
    [OnHand, Backorders, OnOrder, Unavailable, ReorderPoint, Maximum, ReorderQuantity, MinOrder, PackSize];
const FOR_A_UNIT: [ItemColumn; 4] = [UnitCost, Price, HoldingCost, LostCost];

/// What was found, in sentences.
#[derive(Default)]
pub struct Findings {
    pub notes: Vec<String>,
    pub doubts: Vec<String>,
}

/// What makes stock unusable, with the products that have such and their units.
#[derive(Default)]
struct Unusable(Vec<String>, f64);

impl Unusable {
    fn take(&mut self, item: &mut Item, most: f64) {
        let Some(units) = item.number(OnHand).filter(|&units| units > 0.0 && most > 0.0) else { return };
        item.set_number(OnHand, Some(without_noise((units - most).max(0.0))));
        self.0.push(item.product().into());
        self.1 += units.min(most);
    }

    fn note(&self, what: &str) -> Option<String> {
        let names = some_of(self.0.iter().map(String::as_str));
        (!names.is_empty()).then(|| format!("Stock that {what} does not count: {} units, of {names}.", figure(self.1)))
    }
}

fn has_words(item: &Item, column: ItemColumn, terms: Terms) -> bool {
    item.text(column).is_some_and(|text| Heading::new(text).has(terms))
}

impl Item {
    /// Something with stock on hand is none, whatever it is called.
    pub fn is_service(&self) -> bool {
        has_words(self, ItemType, SERVICES) && self.number(OnHand).is_none_or(|units| units <= 0.0)
    }
}

impl Findings {
    pub fn leave_out_other_places(&mut self, items: &mut Vec<Item>) {
        let outside: Vec<Item> =
            items.extract_if(.., |item| item.text(Site).is_some_and(|site| Place::of(site) != Place::Own)).collect();
        let names = some_of(outside.iter().filter_map(|item| item.text(Site)));
        self.notes.extend(
            (!outside.is_empty())
                .then(|| format!("Rows of locations that are not your own stock were left out: {names}.")),
        );
    }

    /// Brings quantities and prices from a row's unit to that of the sales.
    pub fn convert_units(&mut self, items: &mut [Item], sales: &DemandHistory) {
        let stock_units = StockUnits::of(&sales.read_as.counted_in);
        let (mut converted, mut unknown, mut units_of) = (BTreeSet::new(), Vec::new(), HashMap::new());
        for item in items.iter_mut() {
            let Some(name) = item.text(Unit).map(String::from) else { continue };
            let differs = *units_of.entry(item.product().to_owned()).or_insert_with(|| name.to_lowercase())
                != name.to_lowercase();
            // A list of items may describe the contents of one, as "24 x 330 ml" does, while its sales count whole ones.
            let is_sold_so = sales.read_as.names_units || stock_units.of_product(item.product()).is_some();
            match stock_units.size(item.product(), &name, &sales.read_as.unit_sizes) {
                Some(size) if size != 1.0 && is_sold_so => {
                    let factors = QUANTITIES
                        .map(|column| (column, size))
                        .into_iter()
                        .chain(FOR_A_UNIT.map(|column| (column, 1.0 / size)));
                    factors.for_each(|(column, factor)| {
                        item.set_number(column, item.number(column).map(|number| without_noise(number * factor)))
                    });
                    converted.insert(format!("\"{name}\" as {size}"));
                }
                Some(1.0) if !differs => {}
                _ if differs || (stock_units.of_product(item.product()).is_some() && units::is_bundle(&name)) => {
                    unknown.push(item.product().to_owned())
                }
                _ => {}
            }
        }
        let [converted, unknown] =
            [some_of(converted.iter().map(String::as_str)), some_of(unknown.iter().map(String::as_str))];
        self.notes.extend(
            (!converted.is_empty()).then(|| format!("Units of measure of the items were converted: {converted}.")),
        );
        self.doubts.extend((!unknown.is_empty()).then(|| {
            format!("The stock of {unknown} is in several units of measure, or in another than its sales, and was not converted. Give it in the unit of the sales.")
        }));
    }

    /// Fills in what a purchase unit holds, where its name says so. With `are_terms_in_it`, minimums are of that unit.
    pub fn size_purchase_units(&mut self, items: &mut [Item], sales: &DemandHistory, are_terms_in_it: bool) {
        let (stock_units, mut raised) = (StockUnits::of(&sales.read_as.counted_in), Vec::new());
        for item in items {
            let named = || stock_units.size(item.product(), item.text(PurchaseUnit)?, &sales.read_as.unit_sizes);
            let size = item.number(Conversion).or_else(|| named().filter(|&size| size != 1.0));
            item.set_number(Conversion, size);
            let size = size.or(item
                .number(PackSize)
                .or(item.number(CartonUnits))
                .filter(|_| are_terms_in_it && item.text(PurchaseUnit).is_none()));
            // Nobody sets a minimum of less than one box.
            let is_in_it =
                |(least, size): &(f64, f64)| *least > 0.0 && (are_terms_in_it || (*least > 1.0 && least < size));
            if let Some((least, size)) = item.number(MinOrder).zip(size).filter(is_in_it) {
                item.set_number(MinOrder, Some(without_noise(least * size)));
                raised.push(item.product().to_owned());
            }
        }
        let raised = some_of(raised.iter().map(String::as_str));
        self.notes.extend(
            (!raised.is_empty())
                .then(|| format!("Minimum orders were read as purchase units, not pieces, for {raised}.")),
        );
    }

    /// `expiries` has each row's last day. `heading` is that of the statuses.
    pub fn take_off_unusable(
        &mut self,
        items: &mut [Item],
        expiries: &[Option<Date>],
        today: Option<Date>,
        heading: &str,
    ) {
        let [mut unavailable, mut blocked, mut expired] = <[Unusable; 3]>::default();
        let mut rows_of = HashMap::<String, BTreeSet<String>>::new();
        for item in items.iter() {
            rows_of.entry(item.product().into()).or_default().insert(item.text(Status).unwrap_or_default().into());
        }
        let is_of_lots = Heading::new(heading).has("stock lot batch quality inventor disposition")
            || expiries.iter().any(Option::is_some);
        let mut unclear = BTreeSet::new();
        for (item, &expiry) in items.iter_mut().zip(expiries) {
            let (varies, status) =
                (rows_of[item.product()].len() > 1, item.text(Status).unwrap_or_default().to_owned());
            let is_unusable = has_words(item, Status, UNUSABLE) && !has_words(item, Status, "unrestricted unblocked");
            unavailable.take(item, item.number(Unavailable).unwrap_or(0.0));
            match () {
                () if is_unusable && (is_of_lots || varies) => blocked.take(item, f64::INFINITY),
                () if has_words(item, Status, ENDED) && !varies => item.set_number(Discontinued, Some(1.0)),
                () if is_unusable || (varies && !status.is_empty() && !has_words(item, Status, USUAL)) => {
                    _ = unclear.insert(status)
                }
                () => {}
            }
            match expiry.zip(today) {
                Some((last_day, today)) if last_day <= today => expired.take(item, f64::INFINITY),
                Some((last_day, _)) => {
                    item.lots.extend(item.number(OnHand).filter(|&units| units > 0.0).map(|units| (last_day, units)))
                }
                None => {}
            }
        }
        let notes = [
            unavailable.note("is unavailable"),
            blocked.note(&format!("\"{heading}\" holds back")),
            expired.note("has expired"),
        ];
        self.notes.extend(notes.into_iter().flatten());
        self.doubts.extend((!unclear.is_empty()).then(|| {
            let values = some_of(unclear.iter().map(String::as_str));
            format!("It is not known what is meant by {values} under \"{heading}\" of the items. That stock counts, and more may be ordered. Is that right?")
        }));
    }
}
