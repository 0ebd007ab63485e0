//! The simulator: a valid scenario becomes flat arrays, and one kernel runs its days.
//!
//! A [`Network`] is compiled once. [`Draws`] hold the random numbers of one replication, which any number of
//! policies can then meet: dozens at a time in a [`Scorer`], or one in full detail in a [`Simulator`].
//!
//! ```
//! use echelon_sim::{Draws, Network, RandomStreams, Simulator};
//!
//! let scenario = echelon_model::examples::find("single-site").unwrap().scenario();
//! let network = Network::new(echelon_model::validate(&scenario)?);
//! let draws = Draws::new(&network, RandomStreams::new(1), 0);
//! let outcome = Simulator::new(&network, &scenario.policies()).run(&draws);
//! assert!(outcome.units_sold > 0.0);
//! # Ok::<(), echelon_model::Problems>(())
//! ```

#[cfg(target_arch = "x86_64")]
mod avx2;
mod flows;
mod in_transit;
mod kernel;
mod levels;
mod measures;
mod network;
mod random;
mod replay;
mod score;
mod share_out;
mod simd;
mod simulator;
mod timeline;
mod top_up;
mod trace;

pub use flows::{Flows, PeriodFlows, Purchase, Steering};
pub use levels::{LOG_ODDS_PER_DEVIATION, LevelRule, PlannedLevels, ReviewLevels, levels_today};
pub use measures::{Costs, Service};
pub use network::Network;
pub use random::{Draws, Quantile, RandomStreams, RareDelays, normal_quantile};
pub use replay::{REPLAYED, Tally, replay};
pub use score::{Score, Scorer, Shortfall, Width};
pub use share_out::{Need, share_out};
pub use simulator::{Outcome, Simulator, StockOutcome};
pub use timeline::ServiceDay;
pub use top_up::{DeliveryLine, ToppedUp, fill_up, top_up, vehicles};
pub use trace::{Day, Shipment, Trace};

/// The former name of [`RandomStreams`].
#[deprecated(note = "use `RandomStreams`")]
pub type Luck = RandomStreams;

/// Counts the changes to what a simulation gives, so that stored results of an earlier engine are never used.
pub const ENGINE_VERSION: u32 = 1;
