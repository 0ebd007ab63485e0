//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod by_hand;
mod disruptions;
mod distributions;
mod forecasts;
mod generated;
mod making;
mod policy_kinds;
mod rare_delays;
mod rules_together;
mod supply_terms;
#[path = "../support/mod.rs"]
mod support;
