//! Purchase orders as pages to print. They name no paper size, and fit both A4 and Letter.

use super::{Line, PurchaseOrder};
use crate::report::document;
use echelon_model::cents;
use echelon_study::format::{count, date, exact, fixed, number};
use maud::{Markup, html};

const STYLE: &str = "
article { overflow-wrap: anywhere }
article + article { break-before: page; margin-top: 4em }
.parties { display: grid; grid-template-columns: 1fr 1fr; gap: 24px; margin: 20px 0 12px }
.parties p { white-space: pre-line }
.parties strong { font-size: 15px }
dl { margin: 0 0 20px }
td { vertical-align: top }
.number, .date { white-space: nowrap }
.total th { border-bottom: 0; color: inherit; font-size: 13px; font-weight: 600 }
@media (max-width: 600px) { article { overflow-x: auto } table { min-width: 560px } }
";

fn money(amount: Option<f64>) -> String {
    amount.map(|amount| if cents(amount) == amount { fixed(amount, 2) } else { exact(amount) }).unwrap_or_default()
}

/// The value that all lines have, if they agree.
fn shared(order: &PurchaseOrder, of: fn(&Line) -> &String) -> Option<&String> {
    order.lines.first().map(of).filter(|first| order.lines.iter().all(|line| of(line) == *first))
}

fn wanted_by(text: &str) -> String {
    text.parse().map_or(text.into(), date)
}

/// Such as "12 cartons, 1.4 m³, 230 kg", as far as that is known of every line.
fn shipment(order: &PurchaseOrder) -> Option<String> {
    let sum = |of: fn(&Line) -> Option<f64>| order.lines.iter().map(of).sum::<Option<f64>>();
    let parts = [
        Some(count(sum(|line| line.packing.cartons)? as usize, "carton")),
        sum(|line| line.packing.volume).map(|volume| format!("{} m³", number(volume))),
        sum(|line| line.packing.weight).map(|weight| format!("{} kg", number(weight))),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn heading(order: &PurchaseOrder) -> Markup {
    let details = &order.details;
    let terms = [
        ("Date", order.date.map(date)),
        ("Wanted by", shared(order, |line| &line.arrives).map(|text| wanted_by(text))),
        (
            "Deliver to",
            shared(order, |line| &line.site)
                .map(|site| if details.has_one_site { "Our address above".into() } else { site.clone() }),
        ),
        ("Payment terms", Some(details.payment_terms.clone())),
        ("Currency", Some(order.currency.clone())),
        ("Shipment", shipment(order)),
    ];
    html! {
        @match shared(order, |line| &line.site).filter(|_| order.is_transfer) {
            Some(store) => { h1 { "Pick list for " (store) } p { "Transfer order " (order.number) } }
            None => h1 { (if order.is_transfer { "Transfer order" } else { "Purchase order" }) " " (order.number) },
        }
        div.parties {
            div {
                p.note { (if order.is_transfer { "From" } else { "Supplier" }) }
                p { strong { (order.supplier) } }
                @for text in [&details.supplier_address, &details.contact] { @if !text.is_empty() { p { (text) } } }
            }
            @if !(order.buyer.is_empty() && details.buyer_address.is_empty()) {
                div { p.note { "Ordered by" } p { strong { (order.buyer) } } p { (details.buyer_address) } }
            }
        }
        dl { @for (label, text) in terms { @if let Some(text) = text.filter(|text| !text.is_empty()) { div { dt { (label) } dd { (text) } } } } }
    }
}

/// A column's heading, its class, and its text for a line.
type Column = (&'static str, &'static str, fn(&Line) -> String);

fn lines(order: &PurchaseOrder) -> Markup {
    let all: [Column; 10] = [
        ("Your code", "", |line| line.packing.code.clone()),
        ("Product", "", |line| line.product.clone()),
        ("Description", "", |line| line.description.clone()),
        ("Deliver to", "", |line| line.site.clone()),
        ("Wanted by", "date", |line| wanted_by(&line.arrives)),
        ("Quantity", "number", |line| exact(line.purchase_quantity())),
        ("Unit", "", |line| line.packing.unit.clone()),
        ("Cartons", "number", |line| line.packing.cartons.map(exact).unwrap_or_default()),
        ("Price", "number", |line| money(line.purchase_price())),
        ("Value", "number", |line| money(line.value)),
    ];
    let is_needed = |(label, _, text): &Column| match *label {
        "Price" | "Value" if order.is_transfer => false,
        "Deliver to" => shared(order, |line| &line.site).is_none(),
        "Wanted by" => shared(order, |line| &line.arrives).is_none(),
        _ => order.lines.iter().any(|line| !text(line).is_empty()),
    };
    let columns: Vec<Column> = all.into_iter().filter(is_needed).collect();
    let unpriced = order.lines.iter().filter(|line| line.value.is_none()).count();
    let total = order.lines.iter().filter_map(|line| line.value).reduce(|sum, value| sum + value).map(cents);
    html! {
        table {
            thead { tr { @for (label, class, _) in &columns { th class=(class) { (label) } } } }
            tbody {
                @for line in &order.lines { tr { @for (_, class, text) in &columns { td class=(class) { (text(line)) } } } }
                @if total.is_some() && !order.is_transfer {
                    tr.total {
                        th colspan=(columns.len() - 1) { "Total " (order.currency) @if unpriced > 0 { ", without the " (count(unpriced, "line")) " with no price" } }
                        th.number { (money(total)) }
                    }
                }
            }
        }
    }
}

pub fn page(orders: &[PurchaseOrder]) -> String {
    let body = html! {
        @if orders.is_empty() { p { "Nothing needs ordering." } }
        @for order in orders { article { (heading(order)) (lines(order)) } }
    };
    document(if let [only] = orders { &only.number } else { "Purchase orders" }, STYLE, body)
}
