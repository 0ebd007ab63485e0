//! How much more orders vary than the customer demand behind them.

use echelon_model::Valid;
use echelon_search::stats::Moments;
use echelon_sim::Trace;
use serde::{Deserialize, Serialize};

/// The bullwhip effect at one tier of the network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Echelon {
    /// 1 for stock points that supply no other; each one above is one more than the highest below it.
    pub level: usize,
    /// Rows of `stock`.
    pub stock: Vec<usize>,
    /// The summed variance of their daily orders over that of the daily customer demand at or below each.
    /// `None` when that demand never varies.
    pub ratio: Option<f64>,
}

pub fn by_echelon(valid: &Valid, traces: &[Trace]) -> Vec<Echelon> {
    let count = valid.stock().len();
    let first = valid.scenario().warm_up_days as usize + 1;
    let mut levels = vec![1; count];
    for &row in valid.upstream_first().iter().rev() {
        valid.stock()[row].sources().for_each(|(above, _)| levels[above] = levels[above].max(levels[row] + 1));
    }
    let (mut orders, mut demand) = (vec![Moments::default(); count], vec![Moments::default(); count]);
    let mut upwards: Vec<usize> = (0..count).collect();
    upwards.sort_by_key(|&row| levels[row]);
    for trace in traces {
        let mut asked: Vec<Vec<f64>> =
            trace.stock.iter().map(|days| days[first..].iter().map(|day| day.asked_by_customers).collect()).collect();
        for &row in &upwards {
            let own = std::mem::take(&mut asked[row]);
            for (source, units) in valid.stock()[row].sources() {
                asked[source].iter_mut().zip(&own).for_each(|(sum, own)| *sum += own * units);
            }
            demand[row].merge(&own.into_iter().collect());
            orders[row].merge(&trace.stock[row][first..].iter().map(|day| day.ordered).collect());
        }
    }
    let echelon = |stock: &[usize]| {
        let variance = |moments: &[Moments]| stock.iter().map(|&row| moments[row].variance()).sum::<f64>();
        let ratio = (variance(&demand) > 1e-12).then(|| variance(&orders) / variance(&demand));
        Echelon { level: levels[stock[0]], stock: stock.to_vec(), ratio }
    };
    upwards.chunk_by(|&a, &b| levels[a] == levels[b]).map(echelon).collect()
}
