//! Shares a monthly limit on orders among the bundles, which are simulated apart.

use super::futures::{ORDERED, Simulated};

/// By bundle, then by future and month. In each future a month's money goes by what each bundle orders without a
/// limit, plus what it had to put off in the months before.
pub fn allowances(free: &[Simulated], limit: f64) -> Vec<Vec<f64>> {
    // The first group of each is that of all its items.
    let orders: Vec<_> = free.iter().map(|bundle| &bundle.groups[0].1.futures).collect();
    let mut allowances = vec![Vec::new(); free.len()];
    for future in 0..orders[0].len() {
        let mut wanted = vec![0.0; free.len()];
        for month in 0..orders[0][future].len() {
            wanted.iter_mut().zip(&orders).for_each(|(sum, own)| *sum += own[future][month][ORDERED]);
            let all: f64 = wanted.iter().sum();
            for (wanted, allowances) in wanted.iter_mut().zip(&mut allowances) {
                let allowed = if all > 0.0 { limit * *wanted / all } else { limit / free.len() as f64 };
                allowances.push(allowed);
                *wanted = (*wanted - allowed).max(0.0);
            }
        }
    }
    allowances
}
