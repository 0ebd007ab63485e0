//! Past deliveries, and how long an order that is still open may yet take.

use crate::Date;
use crate::scenario::is_default;
use serde::{Deserialize, Serialize};

/// One line of a purchase order that has arrived. Planning learns from these how late each supplier is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Receipt {
    /// The number of its purchase order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub order: String,
    pub supplier: String,
    pub product: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub quantity: f64,
    /// It needs this date or the promised one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: Option<Date>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub promised: Option<Date>,
    pub received: Date,
    /// Whether the day of arrival was worked out from two updates, and not read from a file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub estimated: bool,
}

impl Receipt {
    /// The lines of one order mostly arrive together, so this many of them stand for all: the first by product.
    pub const LINES_OF_AN_ORDER: usize = 10;

    pub fn new(supplier: &str, product: &str, received: Date) -> Self {
        Self {
            order: String::new(),
            supplier: supplier.into(),
            product: product.into(),
            quantity: 0.0,
            ordered: None,
            promised: None,
            received,
            estimated: false,
        }
    }

    /// With its supplier, this date tells its order from others.
    pub fn order_date(&self) -> Option<Date> {
        self.ordered.or(self.promised)
    }

    /// Whether it has a date to measure from, and did not arrive before it was ordered.
    pub fn is_measurable(&self) -> bool {
        self.order_date().is_some() && self.ordered.is_none_or(|ordered| ordered <= self.received)
    }
}

/// The whole days from order to arrival that are expected of an order which is still open after `waited` days.
/// `lead_times` are equally likely. It is `None` if the order has outlasted them all.
pub fn expected_lead_time(lead_times: &[f64], waited: f64) -> Option<f64> {
    let longer = lead_times.iter().filter(|&&days| days > waited);
    let (count, sum) = longer.fold((0.0, 0.0), |(count, sum), days| (count + 1.0, sum + days));
    (count > 0.0).then(|| (sum / count - 1e-9).ceil())
}
