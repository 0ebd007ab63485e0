//! Service through time, and how long it takes to come back after an event.

use echelon_sim::{Draws, Network, RandomStreams, Simulator};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Service has recovered once a day, and the week from it, are within this of the same runs without events.
const CLOSE_ENOUGH: f64 = 0.01;
const WEEK: usize = 7;

/// How long service takes to come back after an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Recovery {
    /// No event ends within the days that count.
    NoEvent,
    /// From the end of an event.
    Days(u32),
    /// Not before the last day, or the next event.
    Never,
}

impl Recovery {
    pub fn label(self) -> String {
        match self {
            Self::NoEvent => "–".into(),
            Self::Days(0) => "at once".into(),
            Self::Days(days) => format!("{days} day{}", if days == 1 { "" } else { "s" }),
            Self::Never => "not in time".into(),
        }
    }
}

/// Units short and asked for, summed over replications.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Timeline {
    by_day: Vec<(f64, f64)>,
    /// By days since an event ended. What the same run lacks without events is taken off what is short.
    after_events: Vec<(f64, f64)>,
}

fn add(sums: &mut Vec<(f64, f64)>, index: usize, (short, asked): (f64, f64)) {
    sums.resize(sums.len().max(index + 1), (0.0, 0.0));
    sums[index] = (sums[index].0 + short, sums[index].1 + asked);
}

fn share_short(days: &[(f64, f64)]) -> Option<f64> {
    let (short, asked) = days.iter().fold((0.0, 0.0), |sums, day| (sums.0 + day.0, sums.1 + day.1));
    (asked > 0.0).then(|| short / asked)
}

impl Timeline {
    pub fn of_block(network: &Network, streams: RandomStreams, block: Range<u32>) -> Self {
        let scenario = network.valid().scenario();
        let (mut sums, mut simulator, mut draws) =
            (Self::default(), Simulator::new(network, &scenario.policies()), Draws::new(network, streams, 0));
        for replication in block {
            draws.redraw(network, streams, replication);
            let days = simulator.timeline(&draws);
            days.iter().enumerate().for_each(|(index, day)| add(&mut sums.by_day, index, (day.short, day.asked)));
            if days.iter().any(|day| day.has_event) {
                draws.redraw_calm(network, streams, replication);
                let mut ended = None;
                for (index, (day, calm)) in days.iter().zip(simulator.timeline(&draws)).enumerate() {
                    if day.has_event {
                        ended = Some(index + 1);
                    } else if let Some(ended) = ended {
                        add(&mut sums.after_events, index - ended, (day.short - calm.short, day.asked));
                    }
                }
            }
        }
        sums
    }

    pub fn merge(&mut self, other: Self) {
        other.by_day.into_iter().enumerate().for_each(|(index, sums)| add(&mut self.by_day, index, sums));
        other.after_events.into_iter().enumerate().for_each(|(index, sums)| add(&mut self.after_events, index, sums));
    }

    /// The share of units filled in each span of days in which any were asked for, with its last day. The last span
    /// overlaps the one before, since a few days of a review cycle are no fair sample.
    pub fn service(&self, first_day: u32, span: usize) -> Vec<(u32, f64)> {
        let ends = (0..self.by_day.len()).step_by(span).map(|start| self.by_day.len().min(start + span));
        let filled = |end: usize| Some(1.0 - share_short(&self.by_day[end.saturating_sub(span)..end])?);
        ends.filter_map(|end| Some((first_day + end as u32 - 1, filled(end)?))).collect()
    }

    /// A shortage can reach the customers only after an event has ended, so the worst day within `reach` days
    /// is looked for first, and recovery after that.
    pub fn recovery(&self, reach: usize) -> Recovery {
        let days = &self.after_events;
        let excess = |from: usize, count: usize| share_short(&days[from..days.len().min(from + count)]).unwrap_or(0.0);
        let is_back = |day: usize| excess(day, 1) <= CLOSE_ENOUGH && excess(day, WEEK) <= CLOSE_ENOUGH;
        match (0..days.len().min(reach)).rev().max_by(|&a, &b| excess(a, WEEK).total_cmp(&excess(b, WEEK))) {
            None => Recovery::NoEvent,
            Some(worst) => {
                let from = if excess(worst, WEEK) <= CLOSE_ENOUGH { 0 } else { worst };
                (from..days.len()).find(|&day| is_back(day)).map_or(Recovery::Never, |day| Recovery::Days(day as u32))
            }
        }
    }
}

/// About the longest that a shortage takes to travel from a source to the customers, and a week.
pub(crate) fn reach(network: &Network) -> usize {
    let (valid, mut days) = (network.valid(), vec![0.0; network.valid().stock().len()]);
    let slower: f64 = valid.scenario().events.iter().map(|event| f64::from(event.extra_days)).fold(0.0, f64::max);
    for &row in valid.upstream_first() {
        let links = &valid.stock()[row];
        let own = links.supplies().map(|supply| supply.lead_time.mean().ceil()).fold(0.0, f64::max);
        days[row] = own + links.sources().map(|(source, _)| days[source]).fold(0.0, f64::max);
    }
    (days.into_iter().fold(0.0, f64::max) + slower).min(1e7) as usize + WEEK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_span_is_as_long_as_the_others() {
        let by_day = [0.0, 1.0, 0.0, 1.0, 0.0].map(|short| (short, 1.0)).into();
        assert_eq!(Timeline { by_day, ..Timeline::default() }.service(1, 2), [(2, 0.5), (4, 0.5), (5, 0.5)]);
    }
}
