//! Importance sampling of very late deliveries, which an ordinary sample would seldom meet.
//!
//! Each is drawn many times too often, and its replication is given a weight that undoes this. Weighted sums then
//! have the true means, and a late delivery moves them far less.

use crate::network::Network;

const FRACTIONS: f64 = 4_294_967_296.0;
/// How many of them a run is made to meet on average. More would leave too few ordinary runs.
const MET_IN_A_RUN: f64 = 0.4;
/// Less than this is not worth the noise that the weights add.
const LEAST_BOOST: f64 = 4.0;

/// How the rare delays of a network are drawn, under [streams that favour them](crate::RandomStreams::favouring_rare_delays).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RareDelays {
    /// How many times too often.
    pub boost: f64,
    /// That of a run which meets none. Each that it meets divides this by about `boost`.
    pub highest_weight: f64,
    /// The most days by which any other delivery is later than the earliest on its lane.
    pub usual_excess: u32,
}

impl RareDelays {
    /// `None` if it has none, or so many that a run meets them anyway.
    pub fn of(network: &Network) -> Option<Self> {
        let lead_times = || network.walked.iter().map(|&point| &network.points[point].lead_time);
        let days = f64::from(network.last_day + 1);
        let expected = days * lead_times().map(|own| own.rare_chance).sum::<f64>();
        let boost = Some(MET_IN_A_RUN / expected).filter(|&boost| expected > 0.0 && boost >= LEAST_BOOST)?;
        let without_any = |chance: f64| libm::pow((1.0 - chance) / (1.0 - boost * chance), days);
        Some(Self {
            boost,
            highest_weight: lead_times().map(|own| without_any(own.rare_chance)).product(),
            usual_excess: lead_times().map(|own| own.usual_excess).max().unwrap_or(0),
        })
    }

    /// Stretches the top `chance` of one lane's fractions. Gives the factor of the run's weight for those that are in it.
    pub(super) fn favour(self, fractions: &mut [u32], chance: f64) -> f64 {
        let (drawn, mut factor) = (self.boost * chance, 1.0);
        let [first_drawn, first_rare] = [drawn, chance].map(|share| (1.0 - share) * FRACTIONS);
        for fraction in fractions.iter_mut().filter(|_| chance > 0.0) {
            let above = f64::from(*fraction) - first_drawn;
            if above < 0.0 {
                *fraction = (f64::from(*fraction) * first_rare / first_drawn) as u32;
            } else {
                *fraction = (first_rare + above / self.boost) as u32;
                factor *= first_drawn / first_rare / self.boost;
            }
        }
        factor
    }
}
