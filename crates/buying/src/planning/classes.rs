//! Classes of products: A, B and C by the value of a year's sales, and X, Y and Z by their steadiness.

use super::margin::in_steps;
use crate::numbers::median;
use echelon_model::{Period, Scenario};
use std::collections::HashMap;

/// The shares of all value that the classes A and B fill.
const VALUE_SHARES: [f64; 2] = [0.8, 0.95];
/// The standard deviation of a week's or a month's sales over their mean, up to which the classes X and Y go.
const VARIATIONS: [f64; 2] = [0.5, 1.0];

/// A product with no cost or price counts by value for at most so many times the ninth of ten products. Its units may
/// be grams where the others' are kilos.
const MOST_TIMES_A_BIG_SELLER: f64 = 5.0;

/// Where a product stands among all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Class {
    /// Such as AX.
    pub letters: [char; 2],
    /// What one unit counts for, where service is weighed by value.
    pub worth: f64,
}

/// What the classes of all products rest on.
pub struct Classifier {
    /// These are by row of `products`. The mean and the standard deviation of a week's or a month's sales.
    moments: Vec<(f64, f64)>,
    unit_costs: Vec<f64>,
    prices: Vec<f64>,
}

impl Classifier {
    pub fn of(scenario: &Scenario) -> Self {
        let (unit_costs, prices) = scenario.products.iter().map(|product| (product.unit_cost, product.price)).unzip();
        Self { moments: moments(scenario), unit_costs, prices }
    }

    /// By row of `products`, with other unit costs for some of those rows.
    pub fn classes(&self, changed_costs: &[(usize, f64)]) -> Vec<Class> {
        let mut costs = self.unit_costs.clone();
        changed_costs.iter().for_each(|&(row, cost)| costs[row] = cost);
        let worth = self.unit_values(&costs);
        let values: Vec<f64> = self.moments.iter().zip(&worth).map(|((mean, _), value)| mean * value).collect();
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let selling = order.partition_point(|&row| values[row] > 0.0);
        let big_seller = order.get(selling.saturating_sub(1).div_ceil(10)).map_or(0.0, |&row| values[row]);
        let (total, mut above) = (values.iter().sum::<f64>(), 0.0);
        let mut classes = vec![Class { letters: ['C', 'Z'], worth: 1.0 }; values.len()];
        for row in order {
            let (mean, deviation) = self.moments[row];
            let value = VALUE_SHARES.iter().take_while(|&&share| above >= share * total).count();
            let steadiness = VARIATIONS.iter().take_while(|&&most| mean == 0.0 || deviation > most * mean).count();
            let has_money = costs[row] > 0.0 || self.prices[row] > 0.0;
            let excess =
                if has_money || mean == 0.0 { 1.0 } else { values[row] / (MOST_TIMES_A_BIG_SELLER * big_seller) };
            classes[row] = Class {
                letters: [['A', 'B', 'C'][value], ['X', 'Y', 'Z'][steadiness]],
                worth: if has_money { worth[row] } else { in_steps(worth[row] / excess.max(1.0)) },
            };
            above += values[row];
        }
        classes
    }

    /// What a unit of each product is worth: its cost, else its price, else that of the median product, else 1.
    fn unit_values(&self, costs: &[f64]) -> Vec<f64> {
        let known =
            costs.iter().zip(&self.prices).map(|(&cost, &price)| [cost, price].into_iter().find(|&value| value > 0.0));
        let usual = median(known.clone().flatten().collect()).unwrap_or(1.0);
        known.map(|value| value.unwrap_or(usual)).collect()
    }
}

fn moments(scenario: &Scenario) -> Vec<(f64, f64)> {
    let (each, spans) = match scenario.period {
        Period::Day => (7, 52),
        Period::Week => (1, 52),
        _ => (1, 12),
    };
    let rows: HashMap<&str, usize> = scenario.products.iter().map(|product| &*product.id).zip(0..).collect();
    let mut sold = vec![vec![None::<f64>; spans]; scenario.products.len()];
    for (sales, &row) in scenario.sales.iter().filter_map(|sales| Some((sales, rows.get(&*sales.product)?))) {
        for (sum, periods) in sold[row].iter_mut().zip(sales.history.rchunks(each)) {
            *sum = periods.iter().copied().filter(|units| !units.is_nan()).chain(*sum).reduce(|a, b| a + b);
        }
    }
    // By its mean, so that a new product is not a C for being new.
    let moments = |sold: &Vec<Option<f64>>| {
        let known = || sold.iter().flatten();
        let count = known().count().max(1) as f64;
        let mean = known().sum::<f64>() / count;
        (mean, (known().map(|units| (units - mean) * (units - mean)).sum::<f64>() / count).sqrt())
    };
    sold.iter().map(moments).collect()
}
