//! The customers' service on each day that counts.

use crate::kernel::{Observer, State};
use crate::network::{Network, TICKS};
use crate::random::Draws;
use crate::simd::SimdVector;
use echelon_model::Shortage;

/// In units, over all customers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ServiceDay {
    pub asked: f64,
    /// Of that, what was not sent at once.
    pub short: f64,
    /// Of that again, what will never be.
    pub lost: f64,
    pub has_event: bool,
}

/// Follows the first candidate, if it is given days to fill in.
pub(crate) struct Timeline<'a> {
    pub network: &'a Network,
    pub draws: &'a Draws,
    pub days: Option<&'a mut Vec<ServiceDay>>,
    pub day: u32,
    /// Ticks short and lost so far.
    pub sums: (f64, f64),
}

impl<L: SimdVector> Observer<L, 1> for Timeline<'_> {
    fn day_ended(&mut self, state: &State<L, 1>) {
        let (network, day) = (self.network, self.day);
        self.day += 1;
        let Some(days) = self.days.as_mut().filter(|_| day > network.warm_up) else { return };
        let (before, mut asked) = (std::mem::take(&mut self.sums), 0.0);
        for ((buyer, [account]), today) in
            network.buyers.iter().zip(&state.buyers).zip(&self.draws.demand[day as usize * network.buyers.len()..])
        {
            asked += today;
            self.sums.0 += account.short.lane(0);
            self.sums.1 += if buyer.shortage == Shortage::Backorder { 0.0 } else { account.short.lane(0) };
        }
        let has_event =
            self.draws.events.iter().skip(day as usize).step_by(network.last_day as usize + 1).any(|&is_on| is_on);
        days.push(ServiceDay {
            asked: asked / TICKS,
            short: (self.sums.0 - before.0) / TICKS,
            lost: (self.sums.1 - before.1) / TICKS,
            has_event,
        });
    }
}
