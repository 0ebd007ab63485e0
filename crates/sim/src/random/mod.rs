//! Random demand and lead times.
//!
//! A draw is a hash of seed, replication, identity and day, put through the distribution's quantile
//! function. No generator has state, so nothing that a policy or another site does can shift a draw.

mod calendar;
mod forecast;
mod lead_time;
mod quantile;
mod rare_delays;
mod shape;
mod stream;

pub(crate) use calendar::{Calendar, Reshaping, open_way};
pub(crate) use forecast::Forecast;
pub(crate) use lead_time::LeadTime;
pub use quantile::Quantile;
pub(crate) use quantile::Shapes;
pub use rare_delays::RareDelays;
pub use shape::normal_quantile;
pub use stream::RandomStreams;
pub(crate) use stream::identity;

use crate::network::{Network, Quantity, TICKS};
use crate::simd::SimdVector;
use stream::Stream;

/// The luck of one replication, a row to a day.
#[derive(Clone, Debug)]
pub struct Draws {
    /// Ticks, by day and buyer.
    pub(crate) demand: Vec<f64>,
    /// Whole days, by day and point.
    pub(crate) lead_times: Vec<u32>,
    /// By buyer, the ticks and the orders of the days that count.
    pub(crate) asked: Vec<(f64, f64)>,
    /// By event and day, whether it goes on.
    pub(crate) events: Vec<bool>,
    /// By day and gate.
    pub(crate) closed: Vec<bool>,
    /// What the replication counts for. It is 1 unless rare delays were favoured.
    pub(crate) weight: f64,
}

impl Draws {
    pub fn new(network: &Network, streams: RandomStreams, replication: u32) -> Self {
        let rows = network.last_day as usize + 1;
        let mut draws = Self {
            demand: vec![0.0; rows * network.buyers.len()],
            lead_times: network.points.iter().map(|point| point.lead_time.longest).collect::<Vec<_>>().repeat(rows),
            asked: vec![(0.0, 0.0); network.buyers.len()],
            events: vec![false; rows * network.valid().scenario().events.len()],
            closed: vec![false; rows * network.calendar.gates.len()],
            weight: 1.0,
        };
        draws.redraw(network, streams, replication);
        draws
    }

    /// Sets what a row of `stock` with a random lead time waits for the goods that are sent to it on a day. It is
    /// never longer than could have been drawn.
    pub fn set_lead_time(&mut self, network: &Network, row: usize, day: u32, days: u32) {
        let point = network.point_of[row];
        let lead_time = &network.points[point].lead_time;
        if day <= network.last_day && !lead_time.is_constant() {
            self.lead_times[day as usize * network.points.len() + point] = days.min(lead_time.longest);
        }
    }

    /// Draws another replication of the same network in place.
    pub fn redraw(&mut self, network: &Network, streams: RandomStreams, replication: u32) {
        self.draw_quantities(network, streams, replication);
        network.calendar.apply(self, network, streams, replication, false);
    }

    /// The same replication as it would have gone without any event.
    pub fn redraw_calm(&mut self, network: &Network, streams: RandomStreams, replication: u32) {
        self.draw_quantities(network, streams, replication);
        network.calendar.apply(self, network, streams, replication, true);
    }

    /// A column at a time, in short passes: each is then a loop that the processor runs several turns of at once.
    fn draw_quantities(&mut self, network: &Network, streams: RandomStreams, replication: u32) {
        let (width, resolution, rows) = (network.buyers.len(), network.resolution, network.last_day as usize + 1);
        let (mut fractions, mut orders) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        for (column, buyer) in network.buyers.iter().enumerate() {
            let stream = Stream::new(streams, replication, buyer.identity);
            let (first, every) = match buyer.quantity {
                Quantity::Forecast(_) => (1, 1),
                _ => (buyer.first_day, buyer.every),
            };
            let orders_by = |day: u32| day.checked_sub(first).map_or(0, |days| days / every + 1) as usize;
            orders.clear();
            match &buyer.quantity {
                Quantity::Drawn(quantile) => {
                    stream.fill(&mut fractions, first, every, orders_by(network.last_day));
                    orders.resize(fractions.len(), 0.0);
                    quantile.at_each(&fractions, &mut orders);
                }
                Quantity::Forecast(forecast) => {
                    forecast.draw((streams, replication), &stream, network.last_day, |_, units| orders.push(units));
                }
                Quantity::Replayed(values) => orders.extend(values.iter().cycle().take(orders_by(network.last_day))),
            }
            // However coarse the ticks, an order stays an order.
            orders
                .iter_mut()
                .for_each(|order| *order = resolution.ticks(*order).greater(1.0.where_lt(0.5, *order * TICKS)));
            let mut place = first as usize * width + column;
            for &order in &orders {
                self.demand[place] = order;
                place += every as usize * width;
            }
            let counted = &orders[orders_by(network.warm_up)..];
            let count = counted.iter().filter(|&&order| order > 0.0).count();
            self.asked[column] = (counted.iter().fold(0.0, |sum, order| sum + order), count as f64);
        }
        let (width, rare) =
            (network.points.len(), streams.favours_rare_delays.then(|| RareDelays::of(network)).flatten());
        self.weight = rare.map_or(1.0, |rare| rare.highest_weight);
        for (column, point) in network.walked.iter().map(|&column| (column, &network.points[column])) {
            let days = self.lead_times[column..].iter_mut().step_by(width);
            if !point.lead_time.is_constant() {
                Stream::new(streams, replication, point.identity).fill(&mut fractions, 0, 1, rows);
                self.weight *= rare.map_or(1.0, |rare| rare.favour(&mut fractions, point.lead_time.rare_chance));
                days.zip(&fractions).for_each(|(days, &fraction)| *days = point.lead_time.days(fraction));
            } else if !(network.calendar.delays.is_empty() && network.calendar.journeys.is_empty()) {
                days.for_each(|days| *days = point.lead_time.longest);
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.demand[..])
            + size_of_val(&self.lead_times[..])
            + size_of_val(&self.asked[..])
            + self.events.len()
            + self.closed.len()
            + size_of::<Self>()
    }
}
