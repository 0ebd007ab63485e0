//! A purchase order as its supplier is to get it, with nothing in it that a supplier should not see.

mod erp;
mod printable;
mod sheets;

use crate::Form;
use echelon_model::{
    BookedOrder, Date, OrderBook, OrderLine, Product, PurchaseTerms, Role, Scenario, When, cents, without_noise,
};
use echelon_study::replenish::Replenishment;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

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
    #[serde(default)]
    details: Details,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Details {
    buyer_address: String,
    supplier_address: String,
    contact: String,
    payment_terms: String,
    /// Whether the buyer's address is that of its only site.
    #[serde(default)]
    has_one_site: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    product: String,
    description: String,
    /// In units of stock, and the cost of one of those.
    quantity: f64,
    unit_cost: Option<f64>,
    value: Option<f64>,
    site: String,
    arrives: String,
    #[serde(default)]
    packing: Packing,
}

/// A line in its supplier's own terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Packing {
    code: String,
    /// Such as "case of 12".
    unit: String,
    /// The units of stock in one of those.
    conversion: Option<f64>,
    cartons: Option<f64>,
    /// Of all its cartons, in cubic metres and kilograms.
    volume: Option<f64>,
    weight: Option<f64>,
}

impl Line {
    fn of(line: &OrderLine, description: &str, terms: &PurchaseTerms) -> Self {
        let quantity = line.quantity - line.cancelled;
        let packing = terms.offer(&line.product, &line.supplier).map(|offer| {
            let cartons = offer.comes_in_cartons().then(|| (quantity / offer.units_in_a_carton() - 1e-9).ceil());
            let conversion = offer.conversion.filter(|&units| units != 1.0);
            let name =
                if offer.purchase_unit.is_empty() && conversion.is_some() { "pack" } else { &offer.purchase_unit };
            let of_all = |of_one: Option<f64>| Some(without_noise(cartons? * of_one?));
            Packing {
                code: offer.code.clone(),
                unit: conversion.map_or(name.into(), |units| format!("{name} of {units}")),
                conversion,
                cartons,
                volume: of_all(offer.carton_volume),
                weight: of_all(offer.carton_weight),
            }
        });
        Self {
            product: line.product.clone(),
            description: description.into(),
            quantity,
            unit_cost: line.price,
            value: line.price.map(|price| cents(price * quantity)),
            site: line.site.clone(),
            arrives: match line.due {
                When::Date(date) => date.to_string(),
                When::Day(day) => format!("day {day}"),
            },
            packing: packing.unwrap_or_default(),
        }
    }

    fn purchase_quantity(&self) -> f64 {
        without_noise(self.quantity / self.packing.conversion.unwrap_or(1.0))
    }

    fn purchase_price(&self) -> Option<f64> {
        self.unit_cost.map(|cost| (cost * self.packing.conversion.unwrap_or(1.0) * 1e6).round() / 1e6)
    }
}

impl PurchaseOrder {
    /// Of the scenario it needs the settings, the products, the suppliers and the offers.
    pub fn of_orders(orders: &[BookedOrder], scenario: &Scenario) -> Vec<Self> {
        let terms = PurchaseTerms::of(scenario);
        let descriptions: HashMap<&String, &str> =
            scenario.products.iter().map(|own| (&own.id, &*own.description)).collect();
        let of_order = |order: &BookedOrder| {
            let supplier = terms.supplier(order.supplier()).cloned().unwrap_or_default();
            let lines = order.lines.iter().filter(|line| line.quantity > line.cancelled);
            Self {
                supplier: order.supplier().into(),
                is_transfer: order.is_transfer(),
                number: order.number().into(),
                buyer: scenario.buyer.clone(),
                date: order.ordered(),
                currency: order.currency().into(),
                lines: lines
                    .map(|line| Line::of(line, descriptions.get(&line.product).unwrap_or(&""), &terms))
                    .collect(),
                details: Details {
                    buyer_address: scenario.buyer_address.clone(),
                    supplier_address: supplier.address,
                    contact: supplier.contact,
                    payment_terms: supplier.payment_terms,
                    has_one_site: !scenario.buyer_address.is_empty()
                        && scenario.sites.iter().filter(|site| site.role == Role::Warehouse).count() == 1,
                },
            }
        };
        orders.iter().map(of_order).collect()
    }

    /// Today's drafts, purchases first, for a caller that has no suppliers' terms. `buyer` may be empty.
    pub fn all(found: &Replenishment, currency: &str, buyer: &str) -> Vec<Self> {
        let mut scenario = Scenario::new("", 0);
        (scenario.currency, scenario.buyer, scenario.start) =
            (currency.into(), buyer.into(), found.today.map(|today| today.plus(1)));
        for item in &found.items {
            let mut product = Product::new(&item.product);
            product.description.clone_from(&item.description);
            scenario.products.push(product);
        }
        Self::of_orders(&found.draft_orders(None, &scenario, &OrderBook::default()), &scenario)
    }

    pub fn number(&self) -> &str {
        &self.number
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    /// If every line has one.
    pub fn value(&self) -> Option<f64> {
        self.lines.iter().map(|line| line.value).sum::<Option<f64>>().map(cents)
    }

    /// A workbook has a sheet for each, and a report a page. CSV has the lines of all.
    pub fn export(orders: &[Self], form: Form) -> Result<Vec<u8>, String> {
        match form {
            Form::Csv => Ok(sheets::all_lines(orders).to_csv_file()),
            Form::Report => Ok(printable::page(orders).into()),
            Form::Workbook => sheets::workbook(orders),
        }
    }
}
