//! The demand that a stock point expects, and the days of it that its level has to cover.

use crate::{Demand, Sales, Valid};
use std::ops::Range;

impl Valid {
    /// The usual whole days from an order to its arrival, if the source has stock.
    pub fn lead_days(&self, stock: usize) -> u32 {
        let days = self.stock()[stock].supplies().map(|supply| supply.share * (supply.lead_time.mean() - 1e-9).ceil());
        days.sum::<f64>().round() as u32
    }

    /// By row of `stock`, in days after a review, with the next day as 0. A level must last until the order of the
    /// next review arrives. One that supplies only other sites covers what they will order meanwhile, which is the
    /// demand that comes after their own cover.
    pub fn covers(&self) -> Vec<Range<u32>> {
        /// Ten years.
        const LONGEST: u32 = 3650;
        let stock = &self.scenario().stock;
        let mut sells = vec![false; stock.len()];
        self.demand().iter().flat_map(|links| links.sources()).for_each(|(row, _)| sells[row] = true);
        // Of the sites directly below: where their covers end, and their longest review period.
        let (mut below, mut covers) = (vec![(0, 1); stock.len()], vec![0..0; stock.len()]);
        for &row in self.upstream_first().iter().rev() {
            let every = stock[row].review_days().min(LONGEST);
            let days = self.lead_days(row).clamp(1, LONGEST) + every - 1;
            let (from, rhythm) = if sells[row] { (0, 1) } else { below[row] };
            let days =
                if every.is_multiple_of(rhythm) { days / rhythm * rhythm } else { days.next_multiple_of(rhythm) };
            covers[row] = from..from + days;
            for (source, _) in self.stock()[row].sources() {
                below[source] = (below[source].0.max(covers[row].end.min(LONGEST)), below[source].1.max(every));
            }
        }
        covers
    }

    /// By row of `stock`, the units that all customers below it are expected to ask for on each day from 1 on.
    pub fn expected_demand(&self, days: u32) -> Vec<Vec<f64>> {
        self.demand_below(days, |demand, sales| self.scenario().foreseen_factors(demand, sales))
    }

    /// The same from past sales alone: without the buyer's adjustments, patterns or events.
    pub fn baseline_demand(&self, days: u32) -> Vec<Vec<f64>> {
        let period = self.scenario().period;
        self.demand_below(days, |_, sales| move |day| sales.map_or(1.0, |sales| sales.baseline_on(day, period)))
    }

    /// `factors` gives, for a row of demand, what its mean is multiplied by on each day.
    fn demand_below<'a, F: Fn(u32) -> f64>(
        &'a self,
        days: u32,
        factors: impl Fn(&'a Demand, Option<&'a Sales>) -> F,
    ) -> Vec<Vec<f64>> {
        let scenario = self.scenario();
        let mut expected = vec![vec![0.0; days as usize]; scenario.stock.len()];
        for (demand, links) in scenario.demand.iter().zip(self.demand()) {
            let mean = demand.quantity.mean() / f64::from(demand.every);
            let factor = factors(demand, links.sales.map(|row| &scenario.sales[row]));
            for (row, share) in links.sources() {
                expected[row].iter_mut().zip(1..).for_each(|(units, day)| *units += share * mean * factor(day));
            }
        }
        for &row in self.upstream_first().iter().rev() {
            for (source, share) in self.stock()[row].sources() {
                let [above, below] = expected.get_disjoint_mut([source, row]).expect("nothing supplies itself");
                above.iter_mut().zip(below).for_each(|(above, below)| *above += share * *below);
            }
        }
        expected
    }
}
