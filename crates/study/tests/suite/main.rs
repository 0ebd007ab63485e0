//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod advice;
mod benchmark;
mod confirm;
mod decompose;
mod explain;
mod first_release_api;
mod lessons;
mod levers;
mod locate;
mod optimize;
mod plan;
mod replenish;
#[path = "../support/mod.rs"]
mod support;
mod surrogate;
mod tradeoff;
mod what_if;
