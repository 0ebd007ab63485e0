//! Forecasts of many series at once, as they would have been made at every origin of their history.
//!
//! Nothing that is given for an origin depends on a value from after it, so one fit serves both today's forecast
//! and any test on the past. An *origin* is the number of periods that are known.
//!
//! ```
//! use echelon_forecast::{Forecasts, Frequency, Window};
//!
//! let sales = [9.0, 12.0, f64::NAN, 10.0, 8.0, 11.0, 10.0, 10.0];
//! let forecasts = Forecasts::fit(Frequency::Weekly, &[&sales]);
//! let next_month = forecasts.totals(&[Window::ahead(0, 4.0, vec![8])])[0][0];
//! assert!((next_month.mean - 40.0).abs() < 2.0);
//! assert!(next_month.quantile(0.95) > next_month.mean);
//! ```

mod combine;
mod drivers;
mod errors;
mod fit;
mod frequency;
mod gamma;
mod launch;
mod learner;
mod method;
mod slow;
mod smoothing;
mod spikes;
mod stock_outs;
mod total;
mod weekday;
mod yearly;

pub use drivers::{Context, DriverKind, DriverValues, MOST_DRIVERS, SeriesContext};
pub use errors::{PooledVariance, VarianceFunction, Window};
pub use fit::Forecasts;
pub use frequency::Frequency;
pub use spikes::spikes;
pub use stock_outs::StockOut;
pub use total::{Total, nearest_whole};

/// What is left of a weight after one period.
fn decay(half_life: f64) -> f64 {
    libm::exp2(-1.0 / half_life)
}

/// For the innermost loops, since `f64::max` is a library call in WebAssembly.
#[inline(always)]
fn at_least(value: f64, least: f64) -> f64 {
    if value > least { value } else { least }
}
