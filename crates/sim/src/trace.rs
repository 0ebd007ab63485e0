//! One replication, day by day.

use crate::kernel::{Levels, Observer, State};
use crate::network::{Intake, Network, TICKS};
use crate::random::Draws;
use echelon_model::Policy;
use serde::{Deserialize, Serialize};

/// One day at one stock point, in units. Stocks are as the day ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Day {
    pub arrived: f64,
    pub asked_by_customers: f64,
    pub asked_by_sites: f64,
    /// On time or late.
    pub sent_to_customers: f64,
    pub sent_to_sites: f64,
    /// Of what customers asked for today, what was not sent at once, whether it waits or is lost.
    pub short: f64,
    pub lost: f64,
    pub ordered: f64,
    pub on_hand: f64,
    /// To customers and to sites.
    pub owed: f64,
    pub position: f64,
    /// What it would order up to, after any that follows the forecast has allowed for the day's circumstances.
    #[serde(default)]
    pub top_level: f64,
    /// The part of what it ordered that goes by its express lane.
    #[serde(default)]
    pub ordered_by_express: f64,
    /// Scrapped so far, since the days began to count.
    #[serde(default)]
    pub wasted_so_far: f64,
    /// Scrapped today, on hand or on its way here.
    #[serde(default)]
    pub wasted: f64,
}

/// Goods on their way, in a [`Trace`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shipment {
    /// The row of `stock` that it goes to.
    pub to: usize,
    pub sent_on: u32,
    pub arrives_on: u32,
    pub units: f64,
    /// The row of `lanes` that it goes by; `None` for production.
    #[serde(default)]
    pub lane: Option<usize>,
}

/// One replication, day by day.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// For each row of `stock`, every day from day 0, with the warm-up.
    pub stock: Vec<Vec<Day>>,
    /// Shipments to warehouses, in the order they left.
    pub shipments: Vec<Shipment>,
}

impl Trace {
    /// Day 0 alone, by row of `stock`. Its orders are those to place today.
    pub fn opening(network: &Network, policies: &[Policy], draws: &Draws) -> Vec<Day> {
        Self::until(0, network, policies, draws).stock.into_iter().flatten().collect()
    }

    pub fn record(network: &Network, policies: &[Policy], draws: &Draws) -> Self {
        Self::until(network.last_day, network, policies, draws)
    }

    fn until(last_day: u32, network: &Network, policies: &[Policy], draws: &Draws) -> Self {
        let points = network.points.len();
        let trace = Trace {
            stock: network.point_of.iter().map(|_| Vec::with_capacity(last_day as usize + 1)).collect(),
            shipments: Vec::new(),
        };
        let mut recorder = Recorder { network, day: 0, today: vec![Day::default(); points], trace };
        State::<f64, 1>::new(network).run_until(
            last_day,
            network,
            &Levels::pack(network, &[policies]),
            draws,
            &mut recorder,
        );
        recorder.trace
    }
}

struct Recorder<'a> {
    network: &'a Network,
    day: u32,
    /// By point.
    today: Vec<Day>,
    trace: Trace,
}

impl Observer<f64, 1> for Recorder<'_> {
    fn arrived(&mut self, point: usize, quantity: f64) {
        self.today[point].arrived += quantity / TICKS;
    }

    fn sold(&mut self, point: usize, asked: f64, sent: f64, waits: bool) {
        let (today, short) = (&mut self.today[point], (asked - sent) / TICKS);
        today.asked_by_customers += asked / TICKS;
        today.sent_to_customers += sent / TICKS;
        today.short += short;
        today.lost += if waits { 0.0 } else { short };
    }

    fn sent_late(&mut self, point: usize, quantity: f64) {
        self.today[point].sent_to_customers += quantity / TICKS;
    }

    fn shipped(&mut self, to: usize, quantity: f64, lead_time: u32) {
        if quantity > 0.0 {
            let (point, units) = (&self.network.points[to], quantity / TICKS);
            let shipment = Shipment {
                to: point.row,
                sent_on: self.day,
                arrives_on: self.day + lead_time,
                units,
                lane: point.lane,
            };
            self.trace.shipments.extend((point.intake != Intake::Claim).then_some(shipment));
            point.parent.inspect(|&from| self.today[from].sent_to_sites += units);
        }
    }

    fn day_ended(&mut self, state: &State<f64, 1>) {
        for ((point, [own]), today) in self.network.points.iter().zip(&state.points).zip(&mut self.today) {
            if matches!(point.intake, Intake::Inlet | Intake::Claim) {
                continue;
            }
            let children = state.points[point.children.clone()].as_flattened();
            let waiting = state.buyers[point.buyers.clone()].iter().map(|[buyer]| buyer.waiting);
            let wasted_so_far =
                state.shelves.get(self.network.point_of[point.row]).map_or(0.0, |shelf| shelf.wasted[0] / TICKS);
            // The count starts afresh after the warm-up.
            let yesterday = self.trace.stock[point.row].last().filter(|_| self.day != self.network.warm_up + 1);
            let wasted = ((wasted_so_far - yesterday.map_or(0.0, |day| day.wasted_so_far)) * TICKS).round() / TICKS;
            self.trace.stock[point.row].push(Day {
                asked_by_sites: children.iter().fold(0.0, |sum, child| sum + child.ordered_today) / TICKS,
                ordered: own.ordered_today / TICKS,
                on_hand: own.on_hand / TICKS,
                owed: waiting.chain(children.iter().map(|child| child.due)).fold(0.0, |sum, owed| sum + owed) / TICKS,
                position: own.position / TICKS,
                top_level: own.top / TICKS,
                ordered_by_express: point
                    .terms
                    .as_ref()
                    .and_then(|terms| terms.express.as_ref())
                    .map_or(0.0, |express| state.points[express.inlet][0].ordered_today / TICKS),
                wasted_so_far,
                wasted,
                ..std::mem::take(today)
            });
        }
        self.day += 1;
    }
}
