//! The questions users ask of a scenario. Each is an `async` function over [`Workers`], which the
//! command line backs with threads and the app with Web Workers. No result depends on how many there are.

mod as_text;
mod error;
pub mod explain;
mod figure;
pub mod format;
mod histogram;
pub mod lab;
pub mod learn;
pub mod lesson;
pub mod optimize;
pub mod plan;
pub mod replenish;
mod report;
mod sample;
mod shard;
mod simulate;
mod summary;
pub mod tradeoff;
pub mod what_if;
mod workers;

pub use echelon_search::stats::Estimate;
pub use echelon_sim::{Costs, Day, Network, Shipment, Trace, Width};
pub use error::Error;
pub use figure::Figure;
pub use histogram::Histogram;
pub use report::{LaneReport, Report, ServiceReport, SiteReport, Standing, StockReport, TargetReport};
pub use shard::Shard;
pub use simulate::{
    DEFAULT_SEED, MAX_REPLICATIONS, PolicyResult, Simulation, compile, default_replications, simulate,
    simulate_policies,
};
pub use workers::{Done, Engine, Inline, Job, Workers};
