//! The method lab: which search method, with which settings, works on a network (Raska et al. 2021).
//!
//! A [`Series`] is a numbered list of runs. A [`Bench`] does any one of them, whatever has been done before or
//! elsewhere, so runs can be shared out, kept and joined. [`conclude`] draws the [`Standings`] from all of them.

mod bench;
mod series;
mod standings;
mod store;

pub use bench::{Bench, Run};
pub use echelon_search::{Entry, Fitness, REGISTRY, Setting};
pub use series::{Budget, Contender, Design, Goal, Series, Trial};
pub use standings::{Effect, Marks, MethodStanding, Standings, TrialStanding, WEIGHTS, conclude};
pub use store::{Context, Key, Memory, NoStore, Store, Usage};

fn refusal(cause: impl Into<String>) -> crate::Error {
    crate::error::refusal("series", cause, "")
}
