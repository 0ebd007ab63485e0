//! The scenario format: its types, reading and writing it, and checking that it describes a network.
//!
//! A [`Scenario`] is whatever the user wrote, right or wrong. [`validate`] turns it into a [`Valid`]
//! one, which is the only thing the simulator accepts.
//!
//! ```
//! use echelon_model::{Scenario, examples, validate};
//!
//! let scenario = Scenario::from_json(examples::TEMPLATE)?;
//! let valid = validate(&scenario)?;
//! assert_eq!(valid.stock().len(), scenario.stock.len());
//! # Ok::<(), echelon_model::Problems>(())
//! ```

mod action;
mod adjustment;
mod calendar;
mod candidates;
mod cover;
mod date;
mod demand;
mod distribution;
mod edit;
mod event;
pub mod examples;
pub mod fields;
mod fit;
pub mod geo;
mod history;
pub mod number;
pub mod patch;
mod plant;
mod policy;
mod problem;
mod read;
mod sales;
mod scenario;
#[cfg(feature = "schema")]
mod schema;
mod site;
mod spelling;
mod stock;
mod supply_terms;
mod validate;
mod write;

pub use action::{ActionRule, Correlation, Relation};
pub use adjustment::{Adjustment, AdjustmentKind};
pub use calendar::{ClosedDays, Closure, Schedule, Weekday};
pub use candidates::{Candidate, Rate};
pub use date::{Date, When};
pub use demand::{Demand, Measure, Shortage, Target};
pub use distribution::Distribution;
pub use edit::{Edit, RowId, Term};
pub use event::{Event, EventKind, Pattern};
pub use fit::Fit;
pub use history::{History, Trial};
pub use patch::{Patch, Verb};
pub use plant::{Good, Material, Order, Plant};
pub use policy::{Limit, Parameter, Policy};
pub use problem::{Place, Problem, Problems, Severity, Table, nearest};
pub use sales::{OpenOrder, Period, Sales, Values};
pub use scenario::{ChargeGoodsOn, FORMAT, Kind, Objective, Product, Scenario};
#[cfg(feature = "schema")]
pub use schema::json_schema;
pub use site::{Lane, Role, Site, Transport};
pub use stock::{Assumed, Component, Issue, Lever, Rationing, Stock, USUAL_HOLDING_RATE};
pub use supply_terms::{Delivery, Lot, PriceBreak, cheapest_batch};
pub use validate::{
    DemandLinks, LARGEST, MAX_CELLS, MAX_ROWS, Source, StockLinks, Supply, TargetScope, Valid, ValidPlant, validate,
    validate_candidates, validate_plant,
};
