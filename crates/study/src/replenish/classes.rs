//! Classes of products: A, B and C by the value of a year's sales, and X, Y and Z by their steadiness.

use echelon_model::{Period, Scenario};
use std::collections::HashMap;

/// The shares of all value that the classes A and B fill.
const VALUE_SHARES: [f64; 2] = [0.8, 0.95];
/// The standard deviation of a week's or a month's sales over their mean, up to which the classes X and Y go.
const VARIATIONS: [f64; 2] = [0.5, 1.0];

/// What a unit of each product is worth: its cost, else its price, else that of the median product, else 1.
pub fn unit_values(scenario: &Scenario) -> Vec<f64> {
    let own = scenario
        .products
        .iter()
        .map(|product| [product.unit_cost, product.price].into_iter().find(|&value| value > 0.0));
    let mut known: Vec<f64> = own.clone().flatten().collect();
    known.sort_by(f64::total_cmp);
    own.map(|value| value.or(known.get(known.len() / 2).copied()).unwrap_or(1.0)).collect()
}

pub fn assign(scenario: &mut Scenario) {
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
    let moments: Vec<(f64, f64)> = sold.iter().map(moments).collect();
    let values: Vec<f64> = moments.iter().zip(unit_values(scenario)).map(|((mean, _), value)| mean * value).collect();
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let (total, mut above) = (values.iter().sum::<f64>(), 0.0);
    for row in order {
        let (mean, deviation) = moments[row];
        let value = VALUE_SHARES.iter().take_while(|&&share| above >= share * total).count();
        let steadiness = VARIATIONS.iter().take_while(|&&most| mean == 0.0 || deviation > most * mean).count();
        scenario.products[row].class = [['A', 'B', 'C'][value], ['X', 'Y', 'Z'][steadiness]].iter().collect();
        above += values[row];
    }
}
