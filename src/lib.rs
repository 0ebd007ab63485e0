//! The Echelon app: the page, and the workers that compute for it. The page's thread only draws.
#![cfg(target_arch = "wasm32")]

mod chart;
mod engine;
mod import;
mod lab;
mod learn;
mod library;
mod map;
mod network;
mod optimize;
mod plan;
mod results;
mod series;
mod settings;
mod shell;
mod store;
mod tradeoff;
mod transfer;
mod ui;
mod views;
mod what_if;
mod worker;

pub use shell::start as start_page;
pub use worker::figures::start as start_figures;
pub use worker::reader::start as start_reader;
pub use worker::start as start_worker;
