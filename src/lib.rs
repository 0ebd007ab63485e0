//! The Echelon app: the page, and the workers that compute for it. The page's thread only draws.
//!
//! Each layer imports only from those before it: `ui`, `platform`, `state`, `widgets`, `views`, then `shell` and
//! `worker`.
#![cfg(target_arch = "wasm32")]

mod platform;
mod shell;
mod state;
mod ui;
mod views;
mod widgets;
mod worker;

pub use shell::start as start_page;
pub use worker::figures::start as start_figures;
pub use worker::reader::start as start_reader;
pub use worker::start as start_worker;
