//! Working out a plan.
//!
//! Every origin of the history gets the forecast that could have been made then. The past is replayed under a
//! ladder of safety margins, which tells at each review the margin that would have met the aim so far. It is then
//! replayed once more under those margins, so that no period is judged by a margin that it helped to set. Today's
//! margin is the next in that line, and today's orders are the kernel's review of day 0.

mod arrivals;
mod assumptions;
mod backtest;
mod bundles;
mod calendar;
mod classes;
mod drift;
mod fitted;
mod futures;
mod lateness;
mod live_score;
mod margin;
mod moving_average;
mod past;
mod planner;
mod points;
mod position;
mod recent;
mod replay;
mod replayers;
mod service;
mod stock_row;
mod summary;
mod suppliers;
mod timetable;
mod today;
mod verdict;

pub use backtest::{Backtest, BacktestRecord, ItemRecord, Records, Span};
pub(crate) use bundles::with_sales;
pub use calendar::{CalendarReport, EVENTS, EntryOutcome};
pub use live_score::{LiveScore, LiveSpan};
pub use margin::MarginEvidence;
pub use planner::{Planner, Split, SplitStudy};
pub use recent::{LastForecast, Miss, Recent};
pub use replay::{Replay, Replayed};
pub use replayers::{Keep, OneThread, Queue, Replayers};
pub use service::usual_warehouse_aim;
pub use suppliers::SupplierRecord;
pub use verdict::{TargetRecord, Verdict};
