//! Figures as people read them, the same in the app and on the command line.

pub use echelon_model::format::{
    compact, count, date, day, exact, fixed, list, money, number, percent, percent_against, target,
};

use echelon_model::format::significant;
use echelon_search::stats::Estimate;

/// "1,234 ± 12", or the mean alone when it is exact.
pub fn amount(estimate: Estimate) -> String {
    match estimate.half_width {
        0.0 => number(estimate.mean),
        width => format!("{} ± {}", number(estimate.mean), significant(width, 2)),
    }
}

/// "95.12% ± 0.14", or the rate alone when it is exact.
pub fn rate(estimate: Estimate) -> String {
    match estimate.half_width {
        0.0 => percent(estimate.mean, 2),
        width => format!("{} ± {}", percent(estimate.mean, 2), fixed(width * 100.0, 2)),
    }
}
