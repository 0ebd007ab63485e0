//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod buying;
mod commands;
mod drivers;
mod erp;
mod exports;
mod files;
mod lab;
mod locate;
mod order_quantities;
mod sales;
#[path = "../support/mod.rs"]
mod support;
mod together;
