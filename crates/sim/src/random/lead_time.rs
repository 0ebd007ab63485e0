//! Lead times in whole days.

use super::Quantile;

const UNSETTLED: u32 = u32::MAX;
/// A delay is rare if a run with a shipment on every day meets fewer than this many that are as long.
const RARE_IN_A_RUN: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct LeadTime {
    quantile: Quantile,
    pub longest: u32,
    /// That of a rare delay, and the most days by which any other draw is over the shortest.
    pub rare_chance: f64,
    pub usual_excess: u32,
    /// By the top byte of a fraction, the days that all such fractions give; empty for a constant.
    settled: Vec<u32>,
}

impl LeadTime {
    /// A lead time that ends after the last day might as well end the day after it.
    pub fn new(quantile: Quantile, last_day: u32) -> Self {
        let mut lead_time =
            Self { quantile, longest: last_day + 1, rare_chance: 0.0, usual_excess: 0, settled: Vec::new() };
        lead_time.longest = lead_time.exactly(u32::MAX);
        if lead_time.exactly(0) < lead_time.longest {
            let ends = |byte: u32| (lead_time.exactly(byte << 24), lead_time.exactly((byte << 24) | 0x00ff_ffff));
            lead_time.settled =
                (0..256).map(ends).map(|(first, last)| if first == last { first } else { UNSETTLED }).collect();
            lead_time.find_rare_delays(last_day);
        }
        lead_time
    }

    fn find_rare_delays(&mut self, last_day: u32) {
        let all = f64::from(u32::MAX) + 1.0;
        let (mut last_usual, mut high) = (((1.0 - RARE_IN_A_RUN / f64::from(last_day + 1)) * all) as u32, u32::MAX);
        let usual = self.exactly(last_usual);
        while last_usual < high {
            let middle = last_usual + (high - last_usual).div_ceil(2);
            if self.exactly(middle) <= usual { last_usual = middle } else { high = middle - 1 }
        }
        (self.rare_chance, self.usual_excess) = (f64::from(u32::MAX - last_usual) / all, usual - self.exactly(0));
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
