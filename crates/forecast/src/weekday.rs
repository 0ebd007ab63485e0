//! The pattern of weekdays: a series' own, as far as its sales can show one, and else that of all series.

use crate::decay;

/// In weeks.
const HALF_LIFE: f64 = 26.0;
/// How far, as a variance, one series' factor for a weekday is expected to lie from the pooled one.
const OWN_VARIANCE: f64 = 0.05;

/// By weekday, counted from the first period. They average 1.
pub type Profile = [f64; 7];

pub const FLAT: Profile = [1.0; 7];

#[derive(Clone, Default)]
pub struct Weekdays {
    /// By weekday: what was sold, and what the means of those weeks would have sold.
    sold: [f64; 7],
    flat: [f64; 7],
    /// Squared deviations from the pattern, and the units that they go with.
    noise: (f64, f64),
}

impl Weekdays {
    pub fn age(&mut self) {
        let keep = decay(HALF_LIFE);
        self.sold.iter_mut().chain(&mut self.flat).for_each(|sum| *sum *= keep);
        self.noise = (keep * self.noise.0, keep * self.noise.1);
    }

    /// `expected` is the pattern that was forecast for the week. Units count by `weight` of the week's mean.
    pub fn observe(&mut self, week: &[f64], expected: &Profile, weight: impl Fn(f64) -> f64) {
        let known = || (0..7).filter(|&day| !week[day].is_nan());
        let mean = known().map(|day| week[day]).sum::<f64>() / known().map(|day| expected[day]).sum::<f64>().max(1.0);
        let weight = weight(mean);
        for day in known() {
            let deviation = weight * (week[day] - mean * expected[day]);
            self.sold[day] += weight * week[day];
            self.flat[day] += weight * mean;
            self.noise = (self.noise.0 + deviation * deviation, self.noise.1 + weight * mean);
        }
    }

    /// Drawn towards `prior` by as much as the noise calls for. A day that hardly sells has little noise.
    pub fn profile(&self, prior: &Profile) -> Profile {
        if self.noise.1 <= 0.0 {
            return *prior;
        }
        let doubt = self.noise.0 / self.noise.1 / OWN_VARIANCE;
        let factors: Profile = std::array::from_fn(|day| {
            let doubt = doubt * ((self.sold[day] + 3.0) / (self.flat[day] + 3.0)).min(1.0) + 1e-9;
            (self.sold[day] + doubt * prior[day]) / (self.flat[day] + doubt)
        });
        let mean = factors.iter().sum::<f64>() / 7.0;
        if mean > 0.0 { factors.map(|factor| factor / mean) } else { *prior }
    }
}
