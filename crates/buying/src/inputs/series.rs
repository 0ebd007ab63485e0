//! The series of sales, and which stock points serve them.

use echelon_model::Valid;
use std::collections::HashMap;

/// Each row of `demand` that has a history, with its row of `sales`.
pub fn series_rows(valid: &Valid) -> impl Iterator<Item = (usize, usize)> {
    let with_sales = valid.demand().iter().enumerate().filter_map(|(demand, links)| Some((demand, links.sales?)));
    with_sales.filter(|&(_, sales)| !valid.scenario().sales[sales].history.is_empty())
}

/// By row of `stock`, whether its levels are set from sales.
pub fn planned_rows(valid: &Valid) -> Vec<bool> {
    series_below(valid).iter().map(Option::is_some).collect()
}

/// By row of `stock`, places among the [`series_rows`]. A row is `None` unless all that it is asked for is the plain
/// sum of some series.
pub fn series_below(valid: &Valid) -> Vec<Option<Vec<usize>>> {
    let scenario = valid.scenario();
    let mut below: Vec<Option<Vec<usize>>> = vec![Some(Vec::new()); scenario.stock.len()];
    let add = |sum: &mut Option<Vec<usize>>, more: Option<Vec<usize>>, share: f64| match (sum.as_mut(), more) {
        _ if share == 0.0 => {}
        (Some(sum), Some(more)) if share == 1.0 => sum.extend(more),
        _ => *sum = None,
    };
    let series_of: HashMap<usize, usize> = series_rows(valid).map(|rows| rows.0).zip(0..).collect();
    for (row, links) in valid.demand().iter().enumerate() {
        let is_idle = scenario.demand[row].quantity.mean() == 0.0;
        let series = series_of.get(&row).map(|&index| vec![index]).or(is_idle.then(Vec::new));
        links.sources().for_each(|(stock, share)| add(&mut below[stock], series.clone(), share));
    }
    for &row in valid.upstream_first().iter().rev() {
        let series = below[row].clone();
        valid.stock()[row].sources().for_each(|(source, share)| add(&mut below[source], series.clone(), share));
    }
    below.into_iter().map(|series| series.filter(|series| !series.is_empty())).collect()
}
