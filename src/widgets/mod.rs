//! What several views share, and knows of the app's state.

mod columns;
mod demand_columns;
mod doubts;
mod fields;
pub mod map;
pub mod months;
mod optimize_button;
mod production_plan;
mod stock_plot;
mod tables;
pub mod transfer;
mod unfinished;
pub mod verdict;

pub use columns::column_picker;
pub use demand_columns::history_columns;
pub use doubts::{doubts, meanings, outliers, warning};
pub use fields::{FieldInput, Limits, suggestions};
pub use optimize_button::OptimizeButton;
pub use production_plan::plan_cards;
pub use stock_plot::stock_plot;
pub use tables::{duplicate, tables_in_use};
pub use unfinished::{place_warehouses, unfinished};
