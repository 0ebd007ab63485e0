//! Purchase orders as CSV or a workbook. Either can be read back as a list of open orders.

use super::{Line, PurchaseOrder};
use echelon_files::{Cell, Sheet, to_workbook};

/// Excel's limit is 31 units of UTF-16, and a number may follow.
const LONGEST_SHEET_NAME: usize = 26;
const HEADINGS: [&str; 17] = [
    "Supplier",
    "Product",
    "Description",
    "Quantity",
    "Unit cost",
    "Value",
    "Deliver to",
    "Wanted by",
    "Order number",
    "Ordered by",
    "Order date",
    "Currency",
    "Supplier's code",
    "Purchase quantity",
    "Purchase unit",
    "Price of a purchase unit",
    "Cartons",
];

fn rows(order: &PurchaseOrder) -> impl Iterator<Item = Vec<Cell>> {
    let text = |text: &String| Cell::from(text.as_str());
    order.lines.iter().map(move |line @ Line { packing, .. }| {
        let names = [&order.supplier, &line.product, &line.description].map(text);
        let amounts = [line.quantity.into(), line.unit_cost.into(), line.value.into()];
        let date = order.date.map(|date| date.to_string()).unwrap_or_default();
        let terms =
            [&line.site, &line.arrives, &order.number, &order.buyer, &date, &order.currency, &packing.code].map(text);
        let packed = [
            line.purchase_quantity().into(),
            text(&packing.unit),
            line.purchase_price().into(),
            packing.cartons.into(),
        ];
        [&names[..], &amounts, &terms, &packed].concat()
    })
}

/// Under the lines, with no product and no quantity, so that a reader of open orders passes over them.
fn foot(order: &PurchaseOrder) -> impl Iterator<Item = Vec<Cell>> {
    let total = order.value().map(|value| [&["Total".into()][..], &vec![Cell::Empty; 4], &[value.into()]].concat());
    let details = [
        ("Supplier's address", &order.details.supplier_address),
        ("Contact", &order.details.contact),
        ("Buyer's address", &order.details.buyer_address),
        ("Payment terms", &order.details.payment_terms),
    ];
    let details = details.into_iter().filter(|(_, text)| !text.is_empty());
    total.into_iter().chain(details.map(|(label, text)| vec![label.into(), Cell::Empty, text.as_str().into()]))
}

pub fn all_lines(orders: &[PurchaseOrder]) -> Sheet {
    Sheet::new("Orders", &HEADINGS, orders.iter().flat_map(rows))
}

pub fn workbook(orders: &[PurchaseOrder]) -> Result<Vec<u8>, String> {
    let mut sheets: Vec<Sheet> = Vec::new();
    for order in orders {
        sheets.push(Sheet::new(&sheet_name(&order.supplier, &sheets), &HEADINGS, rows(order).chain(foot(order))));
    }
    sheets.extend(orders.is_empty().then(|| all_lines(orders)));
    to_workbook(&sheets).map_err(|error| error.to_string())
}

/// One that Excel takes.
fn sheet_name(supplier: &str, taken: &[Sheet]) -> String {
    let mut length = 0;
    let fits = |letter: &char| {
        length += letter.len_utf16();
        length <= LONGEST_SHEET_NAME
    };
    let stem: String =
        supplier.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ").chars().take_while(fits).collect();
    let is_free = |name: &String| {
        !["", "history"].contains(&&*name.to_lowercase())
            && taken.iter().all(|sheet| sheet.name.to_lowercase() != name.to_lowercase())
    };
    let numbered = (2..).map(|number| format!("{} {number}", stem.trim()));
    [stem.trim().to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}
