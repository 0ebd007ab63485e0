//! Events and patterns. No policy changes when an event falls or where a customer's order goes, so all of
//! that is settled in the draws, and the kernel sees only which ways are closed.

use super::stream::Stream;
use super::{Draws, Quantile, RandomStreams, Shapes, identity};
use crate::network::{Network, Resolution};
use echelon_model::{ClosedDays, DemandFactors, Distribution, Event, Scenario, Schedule, Valid};
use std::collections::HashMap;

/// Its events, and its site if that has closures.
type Gate = (Vec<usize>, Option<(String, ClosedDays)>);

#[derive(Debug)]
pub(crate) struct Calendar {
    /// By event: its identity, and how long it lasts.
    events: Vec<(u64, Quantile)>,
    /// A gate is closed while any of its events goes on, or its site is. The first has neither.
    pub gates: Vec<Gate>,
    /// Points whose goods wait for working days or for an open door.
    pub journeys: Vec<(usize, Schedule)>,
    /// Points, each with the events that slow its lane.
    pub delays: Vec<(usize, Vec<usize>)>,
    pub reshapings: Vec<Reshaping>,
}

/// A row of demand whose orders are scaled, or go to several sources.
#[derive(Debug)]
pub(crate) struct Reshaping {
    /// Buyers, each with its share. The orders are drawn for the first.
    columns: Vec<(usize, f64)>,
    factors: DemandFactors,
    closed: ClosedDays,
    /// Whether what falls on a closed day moves to the next open one. Real sales were made on open days.
    is_recorded: bool,
    grain: f64,
}

impl Calendar {
    pub fn new(events: &[Event], shapes: &mut Shapes) -> Self {
        let mut seen = HashMap::new();
        let compiled = events.iter().map(|event| {
            let [site, from, product] =
                [&event.site, &event.from, &event.product].map(|name| name.as_deref().unwrap_or_default());
            let names = identity(&["event", site, from, product], event.kind as u64);
            (
                names.wrapping_add(*seen.entry(names).and_modify(|nth| *nth += 2).or_insert(0)),
                Quantile::sharing(&event.days, shapes),
            )
        });
        Self {
            events: compiled.collect(),
            gates: vec![Default::default()],
            journeys: Vec::new(),
            delays: Vec::new(),
            reshapings: Vec::new(),
        }
    }

    pub fn gate(&mut self, scenario: &Scenario, site: Option<&String>, events: Vec<usize>) -> usize {
        let site = site.filter(|&site| scenario.closures.iter().any(|closure| closure.site == *site));
        self.gates
            .iter()
            .position(|known| known.0 == events && known.1.as_ref().map(|own| &own.0) == site)
            .unwrap_or_else(|| {
                self.gates.push((events, site.map(|site| (site.clone(), scenario.closed_days(site)))));
                self.gates.len() - 1
            })
    }

    /// Follows the usual draws. When it `is_calm`, no event happens.
    pub fn apply(&self, draws: &mut Draws, network: &Network, streams: RandomStreams, replication: u32, is_calm: bool) {
        let (events, days) = (&network.valid().scenario().events, network.last_day as usize + 1);
        draws.events.fill(false);
        for ((event, (identity, duration)), is_on) in
            events.iter().zip(&self.events).zip(draws.events.chunks_mut(days)).filter(|_| !is_calm)
        {
            let [starts, lengths] =
                [0, 1].map(|stream| Stream::new(streams, replication, identity.wrapping_add(stream)));
            let mut day = event.first_day as usize;
            while day < days {
                let begins =
                    event.chance.is_none_or(|chance| f64::from(starts.uniform(day as u32)) < chance * 4_294_967_296.0);
                let length = if begins {
                    (duration.at(lengths.uniform(day as u32)) + (1.0 - 1e-9)).min(days as f64) as usize
                } else {
                    0
                };
                is_on[day..days.min(day + length)].fill(true);
                day = if event.chance.is_some() { day + length.max(1) } else { days };
            }
        }
        let is_on = |event: usize, day: usize| draws.events[event * days + day];
        for (day, closed) in draws.closed.chunks_mut(self.gates.len()).enumerate().filter(|_| self.gates.len() > 1) {
            closed.iter_mut().zip(&self.gates).for_each(|(closed, (events, site))| {
                *closed = events.iter().any(|&event| is_on(event, day))
                    || site.as_ref().is_some_and(|site| site.1.has(day as u32))
            });
        }
        for (point, slowing) in &self.delays {
            for (day, lead_times) in draws.lead_times.chunks_mut(network.points.len()).enumerate() {
                let extra = slowing.iter().filter(|&&event| is_on(event, day)).map(|&event| events[event].extra_days);
                lead_times[*point] = extra.fold(lead_times[*point], u32::saturating_add).min(network.last_day + 1);
            }
        }
        for (point, schedule) in &self.journeys {
            for (lead_times, day) in draws.lead_times.chunks_mut(network.points.len()).zip(0..) {
                lead_times[*point] = (schedule.arrival(day, lead_times[*point]) - day).min(network.last_day + 1);
            }
        }
        self.reshapings.iter().for_each(|reshaping| reshaping.apply(draws, network));
    }
}

impl Reshaping {
    pub fn of(valid: &Valid, row: usize, columns: Vec<(usize, f64)>, resolution: Resolution) -> Option<Self> {
        let (scenario, demand) = (valid.scenario(), &valid.scenario().demand[row]);
        let closed = scenario.closed_days(&demand.site);
        let is_recorded = valid.demand()[row].sales.is_some() || matches!(demand.quantity, Distribution::Replay(_));
        let (factors, grain) = (DemandFactors::of(scenario, demand), resolution.grain(demand.quantity.is_whole()));
        let is_reshaped = columns.len() > 1 || !factors.is_empty() || !closed.is_empty();
        is_reshaped.then_some(Self { columns, factors, closed, is_recorded, grain })
    }

    /// Whole orders stay whole, with what is rounded off carried to the next. Each order goes in one piece to the
    /// source that is furthest behind its share.
    fn apply(&self, draws: &mut Draws, network: &Network) {
        let (scenario, days, first) =
            (network.valid().scenario(), network.last_day as usize + 1, &network.buyers[self.columns[0].0]);
        let (mut carried, mut put_off, mut credits) = (0.0, 0.0, vec![0.0; self.columns.len()]);
        self.columns.iter().for_each(|&(buyer, _)| draws.asked[buyer] = (0.0, 0.0));
        for day in (first.first_day as usize..days).step_by(first.every as usize) {
            let today = &mut draws.demand[day * network.buyers.len()..][..network.buyers.len()];
            let mut quantity = std::mem::take(&mut today[self.columns[0].0]);
            (quantity, put_off) = match self.closed.has(day as u32) {
                true => (0.0, if self.is_recorded { put_off + quantity } else { 0.0 }),
                false => (quantity + put_off, 0.0),
            };
            let factor = self.factors.on(scenario, day as u32, |event| draws.events[event * days + day]);
            if factor != 1.0 && quantity > 0.0 {
                let exact = quantity * factor + carried;
                quantity = if factor > 0.0 { (exact / self.grain).round().max(0.0) * self.grain } else { 0.0 };
                carried = exact - quantity;
            }
            credits.iter_mut().zip(&self.columns).for_each(|(credit, (_, share))| *credit += quantity * share);
            let regular = (0..credits.len()).filter(|&column| self.columns[column].1 > 0.0);
            let chosen = regular.rev().max_by(|&a, &b| credits[a].total_cmp(&credits[b])).unwrap_or(0);
            credits[chosen] -= quantity;
            let closed = &draws.closed[day * network.calendar.gates.len()..];
            let buyer = open_way(self.columns[chosen].0, &self.columns, |buyer| closed[network.buyers[buyer].gate]);
            today[buyer] = quantity;
            if day > network.warm_up as usize {
                draws.asked[buyer] =
                    (draws.asked[buyer].0 + quantity, draws.asked[buyer].1 + f64::from(u8::from(quantity > 0.0)));
            }
        }
    }
}

/// The usual way if it is open, else the first backup that is, else the usual all the same. A backup has no share.
pub(crate) fn open_way(usual: usize, ways: &[(usize, f64)], is_closed: impl Fn(usize) -> bool) -> usize {
    let backups = ways.iter().filter(|way| way.1 == 0.0).map(|way| way.0);
    [usual].into_iter().chain(backups).find(|&way| !is_closed(way)).unwrap_or(usual)
}
