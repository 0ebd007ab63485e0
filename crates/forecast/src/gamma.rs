//! Quantiles of the gamma distribution from one table, since a test on the past asks for millions.

use special::Gamma;
use std::sync::OnceLock;

/// Rows are coefficients of variation from 0, and columns logarithms of odds from `LEAST_ODDS`.
const ROWS: usize = 41;
const ROW_STEP: f64 = 0.1;
const COLUMNS: usize = 41;
const COLUMN_STEP: f64 = 0.5;
const LEAST_ODDS: f64 = -7.0;

/// Standard deviations above the mean.
type Row = [f64; COLUMNS];

fn row(variation: f64) -> Row {
    let below = |deviations: f64| match variation {
        0.0 => 0.5 * libm::erfc(-deviations / std::f64::consts::SQRT_2),
        _ => {
            ((1.0 + deviations * variation).max(0.0) / (variation * variation)).inc_gamma(1.0 / (variation * variation))
        }
    };
    std::array::from_fn(|column| {
        let wanted = 1.0 / (1.0 + libm::exp(-(LEAST_ODDS + column as f64 * COLUMN_STEP)));
        let halve = |(low, high): (f64, f64), _| {
            let middle = low.midpoint(high);
            if below(middle) < wanted { (middle, high) } else { (low, middle) }
        };
        (0..22).fold((-4.0, 60.0), halve).0
    })
}

/// The cell at or before a place, and how far the place is towards the next.
#[inline]
fn locate(place: f64, cells: usize) -> (usize, f64) {
    let place = place.clamp(0.0, (cells - 1) as f64);
    let cell = (place as i32).min(cells as i32 - 2);
    (cell as usize, place - f64::from(cell))
}

/// As a function of the logarithm of the odds. A spread beyond the table is taken as its last row's.
pub fn quantile(mean: f64, spread: f64) -> impl Fn(f64) -> f64 {
    static TABLE: [OnceLock<Row>; ROWS] = [const { OnceLock::new() }; ROWS];
    let (first, down) = locate(spread / mean / ROW_STEP, ROWS);
    let rows = [first, first + 1].map(|index| TABLE[index].get_or_init(|| row(index as f64 * ROW_STEP)));
    let spread = spread.min(mean * ROW_STEP * (ROWS - 1) as f64);
    move |log_odds| {
        let (column, along) = locate((log_odds - LEAST_ODDS) / COLUMN_STEP, COLUMNS);
        let [upper, lower] = rows.map(|row| row[column] + along * (row[column + 1] - row[column]));
        crate::at_least(mean + spread * (upper + down * (lower - upper)), 0.0)
    }
}
