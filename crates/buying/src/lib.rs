//! Buying: from past sales to today's orders, in three layers.
//!
//! - [`Facts`] are what the files said: sales, items, stock, suppliers and the network. Closed orders join them.
//! - [`Decisions`] are what the buyer said: targets, terms, changes to forecasts, today's quantities, and the orders
//!   that are under way.
//! - A [`Plan`] is worked out from those two by a [`Planner`], and is never edited. An [`OrderList`] shows it.
//!
//! A file has all three in one scenario. [`separate`] takes that apart, and [`assemble`] puts it together again.
//! [`replenish`] does everything at once. The planner also answers questions about its plan: an [`Outlook`] on the
//! months ahead, with or without some [`Change`], and a [`SplitStudy`].

#[cfg(test)]
extern crate self as echelon_buying;

mod chart;
mod checkpoint;
mod chunk;
mod error;
mod forecast;
mod inputs;
mod list;
mod market;
mod numbers;
mod outlook;
mod plan;
mod planning;
mod seasons;
mod whole;

pub use chart::{ItemChart, SalesMark, expected_by_day, in_its_stores, item_chart, projected};
pub use chunk::{Chunk, Digest};
pub use error::Error;
pub use forecast::{Forecast, SeriesForecast, forecast, forecast_demand, forecast_with_drivers};
pub use inputs::{
    Decision, Decisions, DecisionsDifference, Facts, FixedPolicies, RecordedSales, SharedBook, lifts_for_edited_demand,
    separate,
};
pub use list::{
    Assembly, Budget, Draft, Exception, ExceptionKind, Item, KitDemand, Load, Order, OrderList, OverdueLine,
    Replenishment, Shipment, TransferOffer,
};
pub use market::as_market;
pub use outlook::{
    Amounts, Change, Futures, ItemOutlook, Month, Outlook, Outlooks, Projection, Simulated, Simulators, USUAL_MONTHS,
};
pub use plan::{Plan, forecast_parts};
pub use planning::{
    Backtest, BacktestRecord, CalendarReport, EVENTS, EntryOutcome, ItemRecord, Keep, LastForecast, LiveScore,
    LiveSpan, MarginEvidence, Miss, OneThread, Planner, Queue, Recent, Records, Replay, Replayed, Replayers, Span,
    Split, SplitStudy, SupplierRecord, TargetRecord, Verdict, usual_warehouse_aim,
};
pub use seasons::{SeasonalBuy, as_last_year, monthly_factors, seasonal_buy};
pub use whole::{Planned, assemble, assemble_product, histories, recorded_sales, replenish};
