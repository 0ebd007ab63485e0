//! The months ahead of a plan as a chart, alone or beside the same after some changes.

use crate::ui::chart::{Axis, Ink, Layer, Mark, Plot};
use echelon_buying::{Amounts, Month, Outlook};
use echelon_model::Date;

/// The figures that can be charted, as places among [`Amounts::LABELS`].
pub const CHARTED: [(usize, &str); 6] =
    [(0, "Ordered"), (1, "Received"), (2, "Paid"), (6, "Sales"), (5, "Closing stock"), (7, "Sales missed")];

/// What its sums are in.
pub fn unit_of<'a>(outlook: &Outlook, currency: &'a str) -> &'a str {
    if outlook.is_in_units { "units" } else { currency }
}

/// `shown` has its range, and `other` only its line. The first month is left out, since it is not a whole one.
pub fn months_plot(
    figure: usize,
    unit: &str,
    today: Option<Date>,
    shown: (&str, &[Month]),
    other: Option<(&str, &[Month])>,
) -> Plot {
    let line =
        |months: &[Month]| Mark::Line(months[1..].iter().map(|month| Some(month.mean.to_array()[figure])).collect());
    let band = Mark::Band(
        shown.1[1..].iter().map(|month| (month.low.to_array()[figure], month.high.to_array()[figure])).collect(),
    );
    let layers = [
        Some(Layer::new("8 in 10", Ink::Accent, band)),
        other.map(|(name, months)| Layer::new(name, Ink::Muted, line(months))),
        Some(Layer::new(shown.0, Ink::Accent, line(shown.1))),
    ];
    let day = |nth: i64| today.map_or(30 * nth, |today| today.month_plus(nth).days_since(today)) as f64;
    Plot::Xy {
        x: Axis::time("Whole months", today),
        y: Axis::number(Amounts::LABELS[figure], unit).with_zero(),
        xs: (1..shown.1.len() as i64).map(day).collect(),
        layers: layers.into_iter().flatten().collect(),
    }
}
