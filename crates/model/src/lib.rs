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
#[doc(hidden)]
pub mod as_text;
mod book;
mod calendar;
mod candidates;
mod checkpoint;
mod cover;
mod date;
mod demand;
mod demand_factors;
mod distribution;
mod driver;
mod edit;
mod event;
pub mod examples;
pub mod fields;
mod fit;
pub mod format;
pub mod geo;
mod history;
mod kit;
mod money;
mod note;
pub mod number;
mod ordering;
pub mod parts;
pub mod patch;
mod payment;
mod plant;
mod policy;
mod problem;
mod read;
mod receipt;
mod sales;
mod scenario;
#[cfg(feature = "schema")]
mod schema;
mod site;
mod sorting;
mod spelling;
mod stock;
mod supplier;
mod supplier_days;
mod supply_terms;
mod validate;
mod write;

pub use action::{ActionRule, Correlation, Relation};
pub use adjustment::{Adjustment, AdjustmentKind};
pub use book::{BookEntry, BookedOrder, GoodsReceived, OrderBook, OrderLine, OrderStatus};
pub use calendar::{ClosedDays, Closure, Schedule, Weekday};
pub use candidates::{Candidate, Rate};
pub use checkpoint::Checkpoint;
pub use date::{Date, When};
pub use demand::{Demand, Measure, Shortage, Target, USUAL_TARGET};
pub use demand_factors::DemandFactors;
pub use distribution::Distribution;
pub use driver::{Driver, DriverKind, DriverRanges, PRICE};
pub use edit::{Difference, Edit, RowId, Splice, Term};
pub use event::{Event, EventKind, Pattern};
pub use fit::Fit;
pub use history::{History, Trial};
pub use kit::{Kit, PartUse};
pub use money::{cents, currency_code};
pub use note::{Note, NoteKind};
pub use ordering::{LevelBasis, OrderTerms};
pub use patch::{Patch, Verb};
pub use payment::PaymentTerms;
pub use plant::{Good, Material, Order, Plant};
pub use policy::{Limit, Parameter, Policy};
pub use problem::{Place, Problem, Problems, Severity, Table, nearest};
pub use receipt::{Receipt, expected_lead_time};
pub use sales::{OpenOrder, Period, Sales, Values};
pub use scenario::is_class;
pub use scenario::{ChargeGoodsOn, FORMAT, Kind, Objective, Product, Scenario};
#[cfg(feature = "schema")]
pub use schema::json_schema;
pub use site::{Lane, Role, Site, Transport};
#[doc(hidden)]
pub use sorting::OrderBy;
pub use stock::{Assumed, Component, Issue, Lever, Rationing, Stock, USUAL_HOLDING_RATE};
#[doc(hidden)]
pub use supplier::without_noise;
pub use supplier::{Offer, PurchaseTerms, Supplier};
pub use supplier_days::SupplierDays;
pub use supply_terms::{Delivery, Lot, PriceBreak, cheapest_batch};
pub use validate::{
    DemandLinks, LARGEST, MAX_CELLS, MAX_ROWS, Source, StockLinks, Supply, TargetScope, Valid, ValidPlant, validate,
    validate_candidates, validate_in_parts, validate_plant,
};
