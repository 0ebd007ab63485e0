//! Which of a buyer's files a table is. Its contents tell, and its name only where they leave it open.

use super::columns::{PRODUCTS, SITES, key};
use super::item_columns::{COLUMNS, ItemColumn};
use super::open_orders::{self, ARRIVALS, OUTSTANDING, QUANTITIES, RECEIVED};
use super::receipts::{self, RECEIPT_DATES, SUPPLIERS};
use super::systems::{self, Content};
use super::{addresses, calendar, kits, suppliers};
use crate::address::address_columns;
use crate::cells::Cells;
use crate::demand::Outline;
use crate::heading::{self, Heading, Terms};

/// Sales have order numbers and delivery dates too, but not these.
const PURCHASE_NUMBERS: &[&str] =
    &["po", "pono", "ponumber", "poref", "poreference", "purchaseorder", "purchaseordernumber", "ebeln"];
const AWAITED: Terms = "expect eta arrives =arrival wantedby requiredby promis eindt liefertermin";
const OF_A_SUPPLIER: &[&str] =
    &["address", "paymentterms", "email", "contact", "currency", "leadtime", "minimumordervalue", "order"];
/// Of a purchase order on its way into Odoo, which may or may not have been placed.
const FOR_IMPORT: &[&str] = &["orderlinedateplanned"];
const ORDERED: &[&str] = &["qtyordered", "quantityordered", "orderedqty"];
const PAST_STOCK: Terms = "stock onhand soh inventor availab oos bestand";
const NAMED_AS_STOCK: Terms = "instock stockout oos stock inventor";
const NAMED_AS_ORDERS: Terms = "openorder onorder purchas po pos incoming inbound bestellung";
const NAMED_AS_RECEIPTS: Terms = "receipts received grn deliveries wareneingang";

/// What a table tells a buyer's plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum BuyerFile {
    Sales,
    Items,
    OpenOrders,
    /// Past stock, or when there was none.
    StockOuts,
    Receipts,
    Suppliers,
    /// The parts of kits and bundles.
    Kits,
    /// Where stores, warehouses or suppliers are.
    Addresses,
    /// Planned promotions, prices and events.
    Calendar,
}

use BuyerFile::*;

impl BuyerFile {
    pub const ALL: [Self; 9] = [Sales, Items, OpenOrders, StockOuts, Receipts, Suppliers, Kits, Addresses, Calendar];

    pub fn label(self) -> &'static str {
        ["Sales", "Items", "Open orders", "Stock-outs", "Receipts", "Suppliers", "Kits", "Addresses", "Calendar"]
            [self as usize]
    }

    /// What its columns can give. Those of a history are chosen by [`DemandOptions`](crate::DemandOptions).
    pub fn columns(self) -> Vec<&'static str> {
        match self {
            Items => ItemColumn::all().map(ItemColumn::label).collect(),
            OpenOrders => open_orders::LABELS.into(),
            Receipts => receipts::LABELS.into(),
            Suppliers => suppliers::labels(),
            Kits => kits::LABELS.into(),
            Addresses => addresses::LABELS.into(),
            Sales | StockOuts | Calendar => Vec::new(),
        }
    }

    /// `name` is that of its tab, or else of its file. `None` for a table that is none of these.
    pub(super) fn of(cells: &Cells, name: &str) -> Option<Self> {
        let signs = Signs::of(cells, name);
        if signs.has(FOR_IMPORT) {
            return None;
        }
        let tests: [(bool, Self); 11] = [
            (calendar::is_headed_so(&signs.headings) && !signs.has_stock(), Calendar),
            (signs.tell_kits(), Kits),
            (signs.tell_addresses(), Addresses),
            (signs.is_export_of(Content::Items), Items),
            (signs.tell_receipts(), Receipts),
            (signs.is_export_of(Content::OpenOrders), OpenOrders),
            (
                signs.tell_purchase_lines(),
                if signs.name.has(NAMED_AS_RECEIPTS) && !signs.is_awaited() { Receipts } else { OpenOrders },
            ),
            (signs.tell_past_stock(), StockOuts),
            (signs.tell_sales(), Sales),
            (signs.tell_suppliers(), Suppliers),
            (signs.tell_items(), Items),
        ];
        // Headings alone say something only of open orders: that there are none.
        tests.into_iter().find(|test| test.0).map(|test| test.1).filter(|&kind| cells.len() > 1 || kind == OpenOrders)
    }
}

/// What tells a table's kind. Each test counts only if those before it in [`BuyerFile::of`] have failed.
struct Signs {
    name: Heading,
    outline: Outline,
    headings: Vec<Heading>,
    keys: Vec<String>,
}

impl Signs {
    fn of(cells: &Cells, name: &str) -> Self {
        let outline = Outline::of(cells).unwrap_or_else(|| {
            let filled = |row: &crate::Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
            let widest = cells.top(20).rows.into_iter().rev().max_by_key(filled);
            Outline { headings: widest.map(|row| row.cells).unwrap_or_default(), ..Outline::default() }
        });
        let (headings, keys) = outline.headings.iter().map(|heading| (Heading::new(heading), key(heading))).unzip();
        Self { name: Heading::new(name), outline, headings, keys }
    }

    fn has(&self, words: &[&str]) -> bool {
        self.keys.iter().any(|key| words.contains(&&**key))
    }

    fn has_terms(&self, terms: Terms) -> bool {
        self.headings.iter().any(|heading| heading.has(terms))
    }

    fn is_export_of(&self, content: Content) -> bool {
        systems::recognise(content, |heading| self.keys.contains(&key(heading))).is_some()
    }

    fn names_products(&self) -> bool {
        self.headings.iter().any(Heading::names_product)
    }

    fn has_stock(&self) -> bool {
        self.headings.iter().any(|own| own.has(heading::STOCK) && !own.is_code() && !own.has("out oos sold balance"))
    }

    fn has_terms_of_items(&self) -> bool {
        use ItemColumn::{Expiry, LeadTime, MinOrder, PackSize, ReorderPoint};
        [LeadTime, MinOrder, ReorderPoint, Expiry, PackSize].iter().any(|&what| self.has(COLUMNS[what as usize].2))
    }

    fn is_of_purchases(&self) -> bool {
        let is_named_so = self.name.has_any(&[NAMED_AS_ORDERS, NAMED_AS_RECEIPTS]);
        (self.has(PURCHASE_NUMBERS) || self.has(SUPPLIERS) || is_named_so) && !self.has_terms(heading::CUSTOMERS)
    }

    fn is_awaited(&self) -> bool {
        self.has_terms(AWAITED) || self.has(OUTSTANDING) || (self.has(ORDERED) && self.has(RECEIVED))
    }

    fn is_dated_history(&self) -> bool {
        self.outline.has_dates && self.outline.is_history
    }

    /// Whether it is a plain list, with nothing of dates, stock or terms of purchase.
    fn is_bare_list(&self) -> bool {
        let is_timed = self.headings.iter().any(|own| own.has_any(&[heading::DATES, heading::WEEKS, heading::MONTHS]));
        !(is_timed || self.outline.is_wide && self.outline.has_dates || self.has_stock() || self.has_terms_of_items())
    }

    fn tell_kits(&self) -> bool {
        let has_products = self.has(PRODUCTS) || self.names_products();
        let names_both = self.has(kits::PARTS) && (self.has(kits::KITS) || has_products);
        self.is_bare_list() && (names_both || self.has(kits::KITS) && has_products && self.has(kits::QUANTITIES))
    }

    fn tell_addresses(&self) -> bool {
        let says_where = !address_columns(&self.outline.headings).is_empty()
            || self.has(addresses::LATITUDES)
            || self.has(&["address"]);
        let names_sites = self.has(SITES) || (self.has(SUPPLIERS) || self.has(&["name"])) && !self.has(OF_A_SUPPLIER);
        self.is_bare_list() && says_where && names_sites && !self.names_products() && !self.outline.has_sales
    }

    fn tell_receipts(&self) -> bool {
        let is_of_receipt =
            |key: &str| RECEIPT_DATES.contains(&key) && !ARRIVALS.contains(&key) && key != "postingdate";
        let has_receipt_date = self.outline.dated.iter().any(|&at| is_of_receipt(&self.keys[at]));
        let has_order = self.is_of_purchases() || self.outline.dated.len() > 1;
        has_receipt_date && has_order && !self.has_terms(heading::CUSTOMERS) && !self.has_stock()
    }

    fn tell_purchase_lines(&self) -> bool {
        let has_only_due_date = self.outline.dated.len() <= 1 && self.has(&["due", "duedate"]);
        let will_arrive = self.is_awaited() || (self.has(ARRIVALS) && (self.is_of_purchases() || has_only_due_date));
        let is_named_so = self.name.has(NAMED_AS_ORDERS) && !self.name.has(heading::SALES);
        let is_undated_order = !self.outline.has_dates && (self.has(PURCHASE_NUMBERS) || self.has(ORDERED));
        let by_arrival = will_arrive && !self.has_terms(heading::CUSTOMERS);
        let by_order = (is_named_so || is_undated_order) && !self.has_terms_of_items();
        (self.has(QUANTITIES) || self.has(OUTSTANDING)) && !self.has_stock() && (by_arrival || by_order)
    }

    fn tell_past_stock(&self) -> bool {
        let Outline { has_dates, has_only_flags, has_sales, has_several_dates, is_wide, .. } = self.outline;
        let is_headed_so = self.has_terms(PAST_STOCK) && has_several_dates && !self.has_terms_of_items();
        let is_named_so = is_wide && self.name.has(NAMED_AS_STOCK) && !self.name.has(heading::SALES);
        (has_dates && has_only_flags) || (self.is_dated_history() && !has_sales && (is_headed_so || is_named_so))
    }

    fn tell_sales(&self) -> bool {
        let Outline { has_dates, has_sales, has_several_dates, is_wide, .. } = self.outline;
        let may_be_items = self.has_stock() || self.has_terms_of_items();
        let says_sold = self.has_terms(heading::SOLD) || self.has_terms(heading::SALES);
        let has_sales_by_date = has_sales && has_several_dates && (says_sold || !self.has_terms_of_items());
        (has_dates && !may_be_items) || (self.is_dated_history() && (is_wide || has_sales_by_date))
    }

    fn tell_suppliers(&self) -> bool {
        (self.has(SUPPLIERS) || self.name.has(heading::SUPPLIERS)) && self.has(OF_A_SUPPLIER) && !self.names_products()
    }

    fn tell_items(&self) -> bool {
        ((self.has(PRODUCTS) || self.names_products()) && self.keys.len() > 1) || self.has_stock()
    }
}

#[cfg(test)]
mod tests {
    use super::BuyerFile::*;
    use crate::Tab;

    #[test]
    fn a_table_is_told_by_its_contents_whatever_its_name() {
        let files = [
            ("Date,SKU,Units\n2026-01-05,A,3\n2026-01-06,A,4", Sales),
            ("Date,Vendor,SKU,Units\n2026-01-05,Acme,A,3\n2026-01-06,Acme,A,4", Sales),
            ("Date,Customer,SKU,Qty,Due date\n2026-01-05,Cafe,A,3,2026-02-05\n2026-01-06,Cafe,A,4,2026-02-06", Sales),
            ("Week,SKU,Sold,Stock\n2026-01-05,A,3,9\n2026-01-12,A,4,5", Sales),
            ("SKU,Jan 2026,Feb 2026,Mar 2026\nA,3,4,5", Sales),
            ("SKU,Supplier,Currency,On hand\nA,Acme,USD,3", Items),
            ("SKU,On hand,Last sold\nA,3,2026-01-05\nB,4,2026-01-06", Items),
            ("Date,SKU,On hand\n2026-01-05,A,3\n2026-01-05,B,4", Items),
            ("Item,Batch,Expiry date,Qty\nA,L1,2026-03-31,400\nA,L2,2026-09-30,20", Items),
            ("PO no,Article,Quantity,Due date\n45,A,6,2026-01-20\n46,A,6,2026-01-27", OpenOrders),
            ("Item,Qty ordered,Expected date\nA,6,2026-01-20", OpenOrders),
            ("PO,Item,Qty ordered\n45,A,6", OpenOrders),
            ("Date,SKU,On hand\n2026-01-05,A,3\n2026-01-06,A,0", StockOuts),
            ("Supplier,SKU,Order date,Received\nAcme,A,2026-01-05,2026-01-12\nAcme,A,2026-01-06,2026-01-13", Receipts),
            ("Vendor,Address\nAcme,1 Harbour Road", Suppliers),
            ("Kit,Part,Quantity\nGift set,Mug,2\nGift set,Tea,1", Kits),
            ("SKU,Component,Qty\n1001,2001,2\n1001,2002,1", Kits),
            ("From,Until,SKU,Promotion\n2027-03-01,2027-03-14,A,1\n2027-04-05,2027-04-11,B,1", Calendar),
            ("From,Until,SKU,Units,Price\n2026-03-02,2026-03-08,A,7,2\n2026-03-09,2026-03-15,A,9,2", Sales),
            ("Store,City,Postcode\n1,Dresden,01067\n2,Ulm,89073", Addresses),
        ];
        for (text, kind) in files {
            for name in ["export.csv", "wholesale-items.csv", "Items in stock.csv", "orders.csv"] {
                let is_left_to_its_name = text.contains("Jan 2026") && name.contains("stock");
                let tabs = Tab::read(name, &mut text.as_bytes(), None).unwrap();
                assert_eq!(tabs[0].kind, Some(if is_left_to_its_name { StockOuts } else { kind }), "{name}: {text}");
            }
        }
    }
}
