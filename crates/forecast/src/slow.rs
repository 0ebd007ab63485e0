//! What slow movers borrow from each other.
//!
//! A few sales say little of a rate, so a series that has just sold is forecast too high, and one that has been
//! quiet too low. How much shows in what all series with as few sales went on to sell.

/// Rates of sales a period, halving from 1. A series that sells in every period is left as it is.
const KNOTS: usize = 10;
/// A correction is drawn towards none as if by so many sales that were forecast rightly.
const PRIOR_SALES: f64 = 4.0;

/// By knot, in sales of each series' usual size: what was forecast, and what came.
#[derive(Clone, Copy, Default)]
pub struct Corrections([(f64, f64); KNOTS]);

/// The two knots around a rate, each with its weight.
fn around(rate: f64) -> [(usize, f64); 2] {
    let place = (-libm::log2(rate.max(1e-9))).clamp(0.0, (KNOTS - 1) as f64);
    let knot = (place as usize).min(KNOTS - 2);
    [(knot, 1.0 - (place - knot as f64)), (knot + 1, place - knot as f64)]
}

impl Corrections {
    pub fn age(&mut self, keep: f64) {
        self.0.iter_mut().for_each(|sums| *sums = (keep * sums.0, keep * sums.1));
    }

    pub fn observe(&mut self, rate: f64, forecast: f64, actual: f64) {
        for (knot, weight) in around(rate) {
            self.0[knot] = (self.0[knot].0 + weight * forecast, self.0[knot].1 + weight * actual);
        }
    }

    /// What to multiply a forecast of this rate by.
    pub fn factor(&self, rate: f64) -> f64 {
        let at =
            |knot: usize| if knot == 0 { 1.0 } else { (self.0[knot].1 + PRIOR_SALES) / (self.0[knot].0 + PRIOR_SALES) };
        around(rate).into_iter().map(|(knot, weight)| weight * at(knot)).sum()
    }
}
