//! The questions users ask of a scenario. Each is an `async` function over [`Workers`], which the
//! command line backs with threads and the app with Web Workers. No result depends on how many there are.
//!
//! ```
//! use echelon_study::{DEFAULT_SEED, Local, simulate};
//!
//! let scenario = echelon_model::examples::find("single-site").unwrap().scenario();
//! let report = pollster::block_on(simulate(&scenario, DEFAULT_SEED, Some(20), &Local::default()))?;
//! assert_eq!(report.stock.len(), 1);
//! # Ok::<(), echelon_study::Error>(())
//! ```

pub mod advice;
pub mod benchmark;
mod deprecated;
pub mod erp;
mod error;
mod evaluate;
pub mod explain;
mod figure;
mod forests;
pub mod format;
mod histogram;
mod jobs;
pub mod lessons;
pub mod locate;
pub mod optimize;
pub mod plan;
mod policy;
pub mod replenish;
mod shard;
pub mod surrogate;
pub mod tradeoff;
pub mod what_if;

use echelon_model::as_text;

pub use deprecated::{lab, learn, lesson};
pub use echelon_buying::{Keep, Queue};
pub use echelon_search::stats::Estimate;
pub use echelon_sim::{Costs, Day, Network, Shipment, Trace, Width};
pub use error::Error;
pub use evaluate::in_waves;
pub use evaluate::{
    DEFAULT_SEED, Executor, LaneReport, Local, MAX_REPLICATIONS, PolicyResult, Report, ServiceReport, Simulation,
    SiteReport, Standing, StockReport, TargetReport, WasteReport, compile, default_replications, simulate,
    simulate_policies,
};
pub use figure::Figure;
pub use histogram::Histogram;
pub use jobs::{Done, Engine, Inline, Job, Workers};
pub use shard::Shard;
