//! A lower bound on a rate that holds even if the sample has met none of what makes it miss.
//!
//! Misses come in episodes. If the true rate is lower than the sample's, it has more episodes than the sample
//! showed, and so more variance: at most the size of the largest, times the difference. Solving for the rate that
//! lies a given number of its own standard errors away gives Wilson's score bound, for episodes of that size.
//! The size comes from the scenario's inputs, which know of a rare outage or a giant order when no sample does.

use crate::evaluate::Sample;
use crate::policy::PolicySpace;
use crate::policy::needs::{highest, rare_excess};
use echelon_model::{Event, EventKind, Measure, Valid};
use echelon_search::stats::Rate;
use echelon_sim::RareDelays;

/// An event whose whole expected harm is under this share of what a target allows is charged, and not waited for.
const TOO_RARE_TO_SAMPLE: f64 = 0.03;

/// What chance can do to one target, in shares of all that one run asks of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hazard {
    /// The most that one draw can make it miss.
    episode: f64,
    /// What the rarest events make it miss on average, if no stock covers them.
    charged: f64,
}

/// A rate as a sample shows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observed {
    pub rate: f64,
    /// Its squared standard error, times the replications.
    pub variance: f64,
}

impl Observed {
    pub fn of(rate: &Rate, sample: Sample) -> Self {
        Self { rate: rate.value(), variance: rate.standard_error().powi(2) * f64::from(sample.replications()) }
    }
}

impl Hazard {
    /// By target. `rare` is given for a sample that favours those delays.
    pub fn of_all(valid: &Valid, space: &PolicySpace, rare: Option<RareDelays>) -> Vec<Self> {
        let scenario = valid.scenario();
        if !valid.is_random() {
            return vec![Self::default(); scenario.targets.len()];
        }
        let (days, shocks) = (f64::from(scenario.days), Shock::of_all(valid, space, rare));
        let of_target = |(index, target): (usize, &echelon_model::Target)| {
            let servers = valid.servers(index);
            let rate = |row: usize| space.stock[row].need.rate;
            let all: f64 = servers.iter().map(|&row| rate(row)).sum();
            let days_lost = |&row: &usize| match target.measure {
                // A giant order is one order, and holds up the others only until its goods have come.
                Measure::OrderFillRate => shocks[row].own.min(shocks[row].recovery).max(shocks[row].upstream),
                _ => (shocks[row].own * rate(row) / all.max(1e-300)).max(shocks[row].upstream),
            };
            let mut hazard = Self { episode: servers.iter().map(days_lost).fold(0.0, f64::max) / days, charged: 0.0 };
            let stretch = servers.iter().map(|&row| shocks[row].stretch).fold(1.0, f64::max);
            for event in scenario.events.iter().filter(|event| event.is_random()) {
                let episode = (stretch * days_lost_to(event) / days).min(1.0);
                let expected = event.chance.unwrap_or(1.0) * (days + f64::from(scenario.warm_up_days)) * episode;
                if hazard.charged + expected < TOO_RARE_TO_SAMPLE * (1.0 - target.min) {
                    hazard.charged += expected;
                } else {
                    hazard.episode = hazard.episode.max(episode);
                }
            }
            Self { episode: hazard.episode * rare.map_or(1.0, |rare| rare.highest_weight), ..hazard }
        };
        scenario.targets.iter().enumerate().map(of_target).collect()
    }

    /// How far under its estimate a rate may lie, on so many replications, at so many standard errors.
    pub fn margin(self, Observed { rate, variance }: Observed, replications: u32, critical_value: f64) -> f64 {
        let (count, missed) = (f64::from(replications), 1.0 - rate);
        // Ordinary draws can add up to a greater episode than any one makes, which the sample then shows.
        let seen = if missed > 0.0 { variance / missed } else { 0.0 };
        let unseen = critical_value.powi(2) * self.episode.max(seen) / (2.0 * count);
        self.charged + unseen + (unseen * unseen + critical_value.powi(2) * variance / count).sqrt()
    }

    /// The replications on which a sample without a miss has this margin.
    pub fn replications_for(self, margin: f64, critical_value: f64) -> f64 {
        critical_value.powi(2) * self.episode / margin
    }
}

fn days_lost_to(event: &Event) -> f64 {
    let lasts = highest(&event.days).ceil();
    match event.kind {
        EventKind::Demand => lasts * (event.factor.unwrap_or(1.0) - 1.0).max(1.0),
        _ => lasts + f64::from(event.extra_days),
    }
}

/// In days of a stock point's demand, the most that one draw can keep from it.
#[derive(Clone, Copy, Default)]
struct Shock {
    /// By its own demand or lead time, and by those of its sources.
    own: f64,
    upstream: f64,
    /// The days that it takes to get over any order.
    recovery: f64,
    /// How many times as long a backlog lasts for a limit on production.
    stretch: f64,
}

impl Shock {
    fn of_all(valid: &Valid, space: &PolicySpace, rare: Option<RareDelays>) -> Vec<Self> {
        let mut shocks = vec![Self::default(); space.stock.len()];
        for &row in valid.upstream_first() {
            let (links, need) = (&valid.stock()[row], &space.stock[row].need);
            let sources = || links.sources().map(|(source, _)| shocks[source]);
            let rate = need.rate.max(1e-300);
            let spare =
                valid.scenario().stock[row].production_capacity.map_or(1.0, |most| (1.0 - rate / most).max(0.02));
            let stretch = sources().map(|source| source.stretch).fold(1.0 / spare, f64::max);
            let late = links.supplies().map(|supply| rare_excess(&supply.lead_time).ceil()).fold(0.0, f64::max);
            // A run that meets a favoured delay counts for so much less.
            let late = rare.map_or(late, |rare| (late / rare.boost).max(late.min(rare.usual_excess.into())));
            // Even a short delay can cost a whole order.
            let gap = if need.rate > 0.0 { 1.0 + need.variance / rate / rate } else { 0.0 };
            let held_up = |source: Self| source.own.min(source.recovery).max(source.upstream);
            shocks[row] = Self {
                own: stretch * (need.giant / rate).max(late + gap),
                upstream: sources().map(held_up).fold(0.0, f64::max),
                recovery: stretch * (need.exposure + gap),
                stretch,
            };
        }
        shocks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With episodes of one size, their number is Poisson, and the exact upper limits at 2% are known.
    #[test]
    fn the_margin_covers_the_exact_limit_for_few_episodes_and_wastes_little() {
        let (hazard, runs) = (Hazard { episode: 0.2, charged: 0.0 }, 10_000);
        for (seen, limit) in [(0, 3.912), (1, 5.834), (5, 12.027), (20, 31.446)] {
            let rate: Rate = (0..runs).map(|run| (if run < seen { 0.2 } else { 0.0 }, 1.0)).collect();
            let observed = Observed::of(&rate, Sample::new(echelon_sim::RandomStreams::new(0), runs, runs));
            let episodes = (1.0 - rate.value() + hazard.margin(observed, runs, 2.054)) * f64::from(runs) / 0.2;
            assert!((limit..1.08 * limit).contains(&episodes), "{episodes} after {seen}");
        }
    }
}
