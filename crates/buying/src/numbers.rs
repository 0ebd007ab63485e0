//! Rounding and medians.

pub(crate) use echelon_model::number::to_digits;

/// The upper one, of an even number of values.
pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
