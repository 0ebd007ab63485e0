//! What planning starts from: the facts, and the buyer's decisions.

pub(crate) mod adjustments;
mod decisions;
pub(crate) mod drivers;
mod edited_demand;
mod facts;
mod own_levels;
pub(crate) mod recorded;
mod separate;
mod series;
mod shared_book;

pub(crate) use decisions::TermChange;
pub use decisions::{Decision, Decisions, DecisionsDifference};
pub use edited_demand::lifts_for_edited_demand;
pub use facts::Facts;
pub(crate) use facts::outline_of;
pub(crate) use own_levels::OwnLevels;
pub use recorded::RecordedSales;
pub use separate::{FixedPolicies, separate};
pub(crate) use series::{SeriesSum, series_below, series_rows};
pub use shared_book::SharedBook;
