//! Random demand and lead times.
//!
//! A draw is a hash of seed, replication, identity and day, put through the distribution's quantile
//! function. No generator has state, so nothing that a policy or another site does can shift a draw.

mod calendar;
mod forecast;
mod lead_time;
mod quantile;
mod shape;
mod stream;

pub(crate) use calendar::{Calendar, Reshaping, open_way};
pub(crate) use forecast::Forecast;
pub(crate) use lead_time::LeadTime;
pub use quantile::Quantile;
pub(crate) use quantile::Shapes;
pub use shape::normal_quantile;
pub use stream::RandomStreams;
pub(crate) use stream::identity;

use crate::network::{Network, Quantity, ticks};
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
}

impl Draws {
    pub fn new(network: &Network, streams: RandomStreams, replication: u32) -> Self {
        let rows = network.last_day as usize + 1;
        let mut draws = Self {
            demand: vec![0.0; rows * network.buyers.len()],
            lead_times: vec![0; rows * network.points.len()],
            asked: vec![(0.0, 0.0); network.buyers.len()],
            events: vec![false; rows * network.valid().scenario().events.len()],
            closed: vec![false; rows * network.calendar.gates.len()],
        };
        draws.redraw(network, streams, replication);
        draws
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

    fn draw_quantities(&mut self, network: &Network, streams: RandomStreams, replication: u32) {
        let width = network.buyers.len();
        for (column, buyer) in network.buyers.iter().enumerate() {
            let stream = Stream::new(streams, replication, buyer.identity);
            let (mut units, mut orders) = (0.0, 0.0);
            let days = (buyer.first_day..network.last_day + 1).step_by(buyer.every as usize);
            let mut put = |day: u32, quantity: f64| {
                let quantity = ticks(quantity);
                self.demand[day as usize * width + column] = quantity;
                if day > network.warm_up {
                    units += quantity;
                    orders += f64::from(u8::from(quantity > 0.0));
                }
            };
            match &buyer.quantity {
                Quantity::Drawn(quantile) => quantile.at_each(days.map(|day| (day, stream.uniform(day))), put),
                Quantity::Forecast(forecast) => forecast.draw((streams, replication), &stream, network.last_day, put),
                Quantity::Replayed(values) => days.zip(values.iter().cycle()).for_each(|(day, &value)| put(day, value)),
            }
            self.asked[column] = (units, orders);
        }
        let width = network.points.len();
        for (column, point) in network.walked.iter().map(|&column| (column, &network.points[column])) {
            let stream = Stream::new(streams, replication, point.identity);
            for (row, day) in self.lead_times.chunks_exact_mut(width).zip(0..) {
                row[column] = point.lead_time.days(|| stream.uniform(day));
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
