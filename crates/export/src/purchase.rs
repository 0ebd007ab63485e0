//! A purchase order for each supplier, with nothing in it that a supplier should not see.

use crate::Form;
use crate::report::document;
use echelon_files::{Cell, Sheet, to_workbook};
use echelon_model::Date;
use echelon_study::format::{date, exact, fixed};
use echelon_study::replenish::Replenishment;
use maud::html;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Excel's limit is 31, and a number may follow.
const LONGEST_SHEET_NAME: usize = 26;

/// What is bought from one supplier, or sent by one of one's own sites.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PurchaseOrder {
    pub supplier: String,
    pub is_transfer: bool,
    number: String,
    buyer: String,
    date: Option<Date>,
    currency: String,
    lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    product: String,
    description: String,
    quantity: f64,
    unit_cost: Option<f64>,
    value: Option<f64>,
    site: String,
    arrives: String,
}

impl PurchaseOrder {
    /// Purchases first, and then transfers. `buyer` may be empty.
    pub fn all(found: &Replenishment, currency: &str, buyer: &str) -> Vec<Self> {
        // Those without an order count too, so that no number moves when another supplier's order is cut.
        let usual = found.items.iter().flat_map(|item| [Some(&item.supplier), item.express.as_ref().map(|own| &own.0)]);
        let mut numbers = HashMap::new();
        for supplier in usual.flatten().chain(found.orders.iter().map(|order| &order.supplier)) {
            let next = numbers.len() + 1;
            numbers.entry(supplier).or_insert(next);
        }
        let day = found.today.map(|today| today.to_string().replace('-', "") + "-").unwrap_or_default();
        let of_supplier = |orders: &[echelon_study::replenish::Order]| {
            let lines = orders.iter().map(|order| Line {
                product: order.product.clone(),
                description: [&*found.items[order.item].description, if order.is_express { "(express)" } else { "" }]
                    .join(" ")
                    .trim()
                    .into(),
                quantity: order.quantity,
                unit_cost: order.unit_cost,
                value: order.value,
                site: order.site.clone(),
                arrives: order.arrives.map_or(format!("day {}", order.arrives_in), |date| date.to_string()),
            });
            let mut lines: Vec<Line> = lines.collect();
            lines.sort_by(|a, b| (&a.site, &a.product).cmp(&(&b.site, &b.product)));
            Self {
                supplier: orders[0].supplier.clone(),
                is_transfer: orders[0].is_transfer,
                number: format!("PO-{day}{:02}", numbers[&orders[0].supplier]),
                buyer: buyer.into(),
                date: found.today,
                currency: currency.into(),
                lines,
            }
        };
        found.orders.chunk_by(|a, b| a.supplier == b.supplier).map(of_supplier).collect()
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    /// If every line has one.
    pub fn value(&self) -> Option<f64> {
        self.lines.iter().map(|line| line.value).sum::<Option<f64>>().map(|value| (value * 100.0).round() / 100.0)
    }

    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.lines.iter().map(|line| {
            let texts = [&self.supplier, &line.product, &line.description].map(|text| text.as_str().into());
            let amounts = [line.quantity.into(), line.unit_cost.into(), line.value.into()];
            let terms = [&line.site, &line.arrives, &self.number, &self.buyer].map(|text| text.as_str().into());
            [&texts[..], &amounts, &terms].concat()
        })
    }

    /// A workbook has a sheet for each, and a report a page. CSV has the lines of all.
    pub fn export(orders: &[Self], form: Form) -> Result<Vec<u8>, String> {
        let headings = [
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
        ];
        let all = || Sheet::new("Orders", &headings, orders.iter().flat_map(Self::rows));
        match form {
            Form::Csv => Ok(all().to_csv_file()),
            Form::Report => Ok(printable(orders).into()),
            Form::Workbook if orders.is_empty() => to_workbook(&[all()]).map_err(|error| error.to_string()),
            Form::Workbook => {
                let mut sheets: Vec<Sheet> = Vec::new();
                for order in orders {
                    let total = order
                        .value()
                        .map(|value| [&["Total".into()][..], &vec![Cell::Empty; 4], &[value.into()]].concat());
                    sheets.push(Sheet::new(
                        &sheet_name(&order.supplier, &sheets),
                        &headings,
                        order.rows().chain(total),
                    ));
                }
                to_workbook(&sheets).map_err(|error| error.to_string())
            }
        }
    }
}

/// One that Excel takes.
fn sheet_name(supplier: &str, taken: &[Sheet]) -> String {
    let stem: String =
        supplier.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ").chars().take(LONGEST_SHEET_NAME).collect();
    let is_free = |name: &String| {
        !["", "history"].contains(&&*name.to_lowercase())
            && taken.iter().all(|sheet| sheet.name.to_lowercase() != name.to_lowercase())
    };
    let numbered = (2..).map(|number| format!("{} {number}", stem.trim()));
    [stem.trim().to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}

fn printable(orders: &[PurchaseOrder]) -> String {
    let money = |amount: Option<f64>| {
        amount.map(|amount| if (amount * 100.0).round() / 100.0 == amount { fixed(amount, 2) } else { exact(amount) })
    };
    let body = html! {
        @if orders.is_empty() { p { "Nothing needs ordering." } }
        @for order in orders {
            @let has_costs = order.lines.iter().any(|line| line.value.is_some());
            article {
                header {
                    p.note { (if order.is_transfer { "Transfer order" } else { "Purchase order" }) " " (order.number) @if let Some(day) = order.date { " · " (date(day)) } }
                    h1 { (order.supplier) }
                    @if !order.buyer.is_empty() { p { "Ordered by " strong { (order.buyer) } } }
                }
                table {
                    thead { tr {
                        th { "Product" } th { "Description" } th { "Deliver to" } th { "Wanted by" } th.number { "Quantity" }
                        @if has_costs { th.number { "Unit cost" } th.number { "Value" } }
                    } }
                    tbody {
                        @for line in &order.lines { tr {
                            td { (line.product) } td { (line.description) } td { (line.site) } td { (line.arrives.parse().map_or(line.arrives.clone(), date)) } td.number { (exact(line.quantity)) }
                            @if has_costs { @for amount in [line.unit_cost, line.value] { td.number { (money(amount).unwrap_or_default()) } } }
                        } }
                        @if let Some(total) = money(order.value()) { tr { th colspan="6" { "Total " (order.currency) } th.number { (total) } } }
                    }
                }
            }
        }
    };
    document("Purchase orders", "article + article { break-before: page; margin-top: 4em }", body)
}
