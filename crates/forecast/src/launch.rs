//! Whether the zeros before a series' first sale are demand, or the time before its launch.

/// Before any evidence, the chance that a series was launched within its history.
const LAUNCHED: f64 = 0.3;

#[derive(Clone, Default)]
pub struct Launch {
    zeros_before: f64,
    zeros_since: f64,
    /// Periods with sales. One with several units counts twice, since it says more of how fast the series sells.
    sales: f64,
}

impl Launch {
    pub fn observe(&mut self, units: f64) {
        match (units > 0.0, self.has_sold()) {
            (true, _) => self.sales += units.clamp(1.0, 2.0),
            (false, true) => self.zeros_since += 1.0,
            (false, false) => self.zeros_before += 1.0,
        }
    }

    pub fn has_sold(&self) -> bool {
        self.sales > 0.0
    }

    /// The chance that the first zeros are one more of the series' usual gaps. Until it has gaps of its own, it
    /// borrows `pooled`, the share of periods in which the other series sell.
    pub fn chance_of_gap(&self, pooled: f64) -> f64 {
        if self.zeros_before == 0.0 || !self.has_sold() {
            return 1.0;
        }
        // The chance of so long a run of zeros under a beta distribution of the rate, in its usual approximation.
        let (hits, misses) = (self.sales - 1.0 + pooled, self.zeros_since + 1.0 - pooled);
        let middle = misses + hits / 2.0;
        let as_gap = (1.0 - LAUNCHED) * libm::pow(middle / (middle + self.zeros_before), hits);
        as_gap / (as_gap + LAUNCHED / (self.zeros_before + 1.0))
    }
}
