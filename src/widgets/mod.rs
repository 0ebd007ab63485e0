//! What several views share, and knows of the app's state.

mod demand_columns;
mod fields;
pub mod map;
mod optimize_button;
mod production_plan;
mod stock_plot;
mod tables;
pub mod transfer;
mod unfinished;

pub use demand_columns::columns;
pub use fields::{FieldInput, Limits, suggestions};
pub use optimize_button::OptimizeButton;
pub use production_plan::plan_cards;
pub use stock_plot::stock_plot;
pub use tables::{duplicate, tables_in_use};
pub use unfinished::unfinished;
