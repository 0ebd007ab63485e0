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

/// Places among the [`series_rows`], each with the units that one of its sales takes: 1, unless it is a kit's.
pub type SeriesSum = Vec<(usize, f64)>;

/// By row of `stock`. A row is `None` unless all that it is asked for is such a sum.
pub fn series_below(valid: &Valid) -> Vec<Option<SeriesSum>> {
    let scenario = valid.scenario();
    let mut below: Vec<Option<SeriesSum>> = vec![Some(Vec::new()); scenario.stock.len()];
    // The share of one lane among several is no fixed part of each sale.
    let add =
        |sum: &mut Option<SeriesSum>, more: Option<SeriesSum>, units: f64, is_exact: bool| match (sum.as_mut(), more) {
            _ if units == 0.0 => {}
            (Some(sum), Some(more)) if is_exact => {
                sum.extend(more.into_iter().map(|(series, each)| (series, each * units)))
            }
            _ => *sum = None,
        };
    let series_of: HashMap<usize, usize> = series_rows(valid).map(|rows| rows.0).zip(0..).collect();
    for (row, links) in valid.demand().iter().enumerate() {
        let is_idle = scenario.demand[row].quantity.mean() == 0.0;
        let series = series_of.get(&row).map(|&index| vec![(index, 1.0)]).or(is_idle.then(Vec::new));
        links.sources().for_each(|(stock, share)| add(&mut below[stock], series.clone(), share, share == 1.0));
    }
    for &row in valid.upstream_first().iter().rev() {
        let (series, is_made) = (below[row].clone(), !valid.stock()[row].components.is_empty());
        for (source, units) in valid.stock()[row].sources() {
            add(&mut below[source], series.clone(), units, is_made || units == 1.0);
        }
    }
    below.into_iter().map(|series| series.filter(|series| !series.is_empty())).collect()
}
