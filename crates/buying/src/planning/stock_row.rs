//! One stock point, as what is said of all items together sees it.

use super::past::Past;
use super::service::ServiceRule;
use echelon_model::{Product, Stock};

/// A row of the whole scenario's `stock`, in its bundle.
#[derive(Clone, Copy)]
pub struct StockRow<'a> {
    pub past: &'a Past,
    pub row: usize,
    /// Whether the scenario has several warehouses.
    pub has_sites: bool,
}

impl<'a> StockRow<'a> {
    pub fn stock(&self) -> &'a Stock {
        &self.past.valid.scenario().stock[self.row]
    }

    pub fn product(&self) -> &'a Product {
        &self.past.valid.scenario().products[self.past.valid.stock()[self.row].product]
    }

    /// If its levels are set from sales.
    pub fn rule(&self) -> Option<&'a ServiceRule> {
        self.past.points[self.row].as_ref().map(|point| &point.rule)
    }

    /// Its product, with its site if there are several.
    pub fn name(&self) -> String {
        let Stock { site, product, .. } = self.stock();
        if self.has_sites { format!("{site} / {product}") } else { product.clone() }
    }
}
