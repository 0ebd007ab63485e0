//! Lead times in whole days.

use super::Quantile;

const UNSETTLED: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct LeadTime {
    quantile: Quantile,
    pub longest: u32,
    /// By the top byte of a fraction, the days that all such fractions give; empty for a constant.
    settled: Vec<u32>,
}

impl LeadTime {
    /// A lead time that ends after the last day might as well end the day after it.
    pub fn new(quantile: Quantile, last_day: u32) -> Self {
        let mut lead_time = Self { quantile, longest: last_day + 1, settled: Vec::new() };
        lead_time.longest = lead_time.exactly(u32::MAX);
        if lead_time.exactly(0) < lead_time.longest {
            let ends = |byte: u32| (lead_time.exactly(byte << 24), lead_time.exactly((byte << 24) | 0x00ff_ffff));
            lead_time.settled =
                (0..256).map(ends).map(|(first, last)| if first == last { first } else { UNSETTLED }).collect();
        }
        lead_time
    }

    pub fn is_constant(&self) -> bool {
        self.settled.is_empty()
    }

    /// For one that is not constant.
    #[inline(always)]
    pub fn days(&self, fraction: u32) -> u32 {
        match self.settled[(fraction >> 24) as usize] {
            UNSETTLED => self.exactly(fraction),
            days => days,
        }
    }

    #[inline(never)]
    fn exactly(&self, fraction: u32) -> u32 {
        // 1200 km at 50 km/h is one day even if the division lands a hair above it.
        ((self.quantile.at(fraction) + (1.0 - 1e-9)) as u32).min(self.longest)
    }
}
