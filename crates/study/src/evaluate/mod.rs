//! What every study stands on: running policies on a network, and summing up how they did.

mod batch;
mod executor;
mod paired;
mod report;
mod sample;
mod simulate;
mod summary;
pub(crate) mod timeline;

pub(crate) use batch::Batch;
pub use executor::in_waves;
pub(crate) use executor::{Cache, Pool, Task, wrong_answer};
pub use executor::{Executor, Local};
pub use paired::Difference;
pub(crate) use paired::Simulated;
pub(crate) use report::TOLERANCE;
pub use report::{LaneReport, Report, ServiceReport, SiteReport, Standing, StockReport, TargetReport, WasteReport};
pub(crate) use sample::{CandidateEstimate, Sample, fitness};
pub use simulate::{
    DEFAULT_SEED, MAX_REPLICATIONS, PolicyResult, Simulation, compile, default_replications, simulate,
    simulate_policies,
};
pub(crate) use summary::Run;
