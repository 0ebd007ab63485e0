//! What a unit at each stock point is worth, and whose figures it counts in.

use echelon_model::{Source, Valid};
use serde::{Deserialize, Serialize};

/// Some items whose figures are added up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Group {
    All,
    Supplier(String),
    /// An empty name stands for the items that have none.
    Category(String),
}

/// What of a unit was bought as one item. A kit has a share for each of its parts, so that every supplier's and every
/// category's receipts, sales and stock add up.
#[derive(Clone, Debug)]
pub struct Share {
    pub supplier: String,
    pub category: String,
    pub cost: f64,
}

impl Share {
    pub fn groups(&self) -> [Group; 3] {
        [Group::All, Group::Supplier(self.supplier.clone()), Group::Category(self.category.clone())]
    }
}

/// By row of `stock`. A row that has several sources counts as its first one's.
pub fn valuations(valid: &Valid, is_in_units: bool) -> Vec<Vec<Share>> {
    let (scenario, mut all) = (valid.scenario(), vec![Vec::<Share>::new(); valid.stock().len()]);
    for &row in valid.upstream_first() {
        let (links, product) = (&valid.stock()[row], &scenario.products[valid.stock()[row].product]);
        let of_part = |&(part, units): &(usize, f64)| {
            all[part].iter().map(move |share| Share { cost: units * share.cost, ..share.clone() })
        };
        all[row] = match links.supply.source {
            _ if !links.components.is_empty() => links.components.iter().flat_map(of_part).collect(),
            Source::Stock(source) => all[source].clone(),
            Source::Supplier(site) => {
                let cost = if is_in_units { 1.0 } else { product.unit_cost };
                vec![Share { supplier: scenario.sites[site].id.clone(), category: product.category.clone(), cost }]
            }
        };
    }
    all
}
