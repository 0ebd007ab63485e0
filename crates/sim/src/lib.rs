//! The simulator: a valid scenario becomes flat arrays, and one kernel runs its days.
//!
//! A [`Network`] is compiled once. [`Draws`] hold the luck of one replication, which any number of
//! policies can then meet: dozens at a time in a [`Scorer`], or one in full detail in a [`Simulator`].

mod kernel;
mod lanes;
mod measures;
mod network;
mod random;
mod replay;
mod score;
mod simulator;
mod timeline;
mod trace;

pub use measures::{Costs, Service};
pub use network::Network;
pub use random::{Draws, Luck, Quantile, normal_quantile};
pub use replay::{REPLAYED, ReviewLevels, Tally, replay};
pub use score::{Score, Scorer, Shortfall, Width};
pub use simulator::{Outcome, Simulator, StockOutcome};
pub use timeline::ServiceDay;
pub use trace::{Day, Shipment, Trace};

/// Counts the changes to what a simulation gives, so that stored results of an earlier engine are never used.
pub const ENGINE_VERSION: u32 = 1;
