//! One line of an order that was sent, as a file has it.

use crate::scenario::is_default;
use crate::{Date, When};
use serde::{Deserialize, Serialize};

/// So many units of one product for one site. The lines with the same `order` make up an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderLine {
    /// The number of its order.
    pub order: String,
    /// Or the site that sends it.
    pub supplier: String,
    /// Whether it moves stock between one's own sites.
    #[serde(default, skip_serializing_if = "is_default")]
    pub transfer: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: Option<Date>,
    pub site: String,
    pub product: String,
    /// What Echelon suggested. A line that came from a list of open orders has none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub suggested: Option<f64>,
    /// As it was sent, or since amended.
    pub quantity: f64,
    /// Of one unit, in `currency`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub currency: String,
    pub due: When,
    /// The date and the units of each.
    #[serde(default, skip_serializing_if = "is_default")]
    pub deliveries: Vec<(Date, f64)>,
    /// The units that will not come.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cancelled: f64,
}

/// To a millionth, as the simulator counts, so that no residue of a subtraction stays on order.
pub(crate) fn tidy(units: f64) -> f64 {
    (units * 1e6).round() / 1e6 + 0.0
}

impl OrderLine {
    /// Of no order yet.
    pub fn new(supplier: &str, site: &str, product: &str, quantity: f64, due: When) -> Self {
        Self {
            order: String::new(),
            supplier: supplier.into(),
            transfer: false,
            ordered: None,
            site: site.into(),
            product: product.into(),
            suggested: None,
            quantity,
            price: None,
            currency: String::new(),
            due,
            deliveries: Vec::new(),
            cancelled: 0.0,
        }
    }

    pub fn received(&self) -> f64 {
        self.received_after(None)
    }

    /// With `None`, at any time.
    pub fn received_after(&self, day: Option<Date>) -> f64 {
        tidy(self.deliveries.iter().filter(|delivery| Some(delivery.0) > day).map(|delivery| delivery.1).sum())
    }

    /// The units that are still to come.
    pub fn open(&self) -> f64 {
        let gone = self.received() + self.cancelled;
        if gone == 0.0 { self.quantity } else { tidy(self.quantity - gone).max(0.0) }
    }

    /// Cancels some units, or orders more, so that this many are still to come.
    pub fn set_open(&mut self, units: f64) {
        if units != self.open() {
            let received = self.received();
            if units > 0.0 {
                self.quantity = self.quantity.max(tidy(received + units));
            }
            self.cancelled = tidy(self.quantity - received - units).max(0.0);
        }
    }

    /// Whether Echelon drew it up, as against reading it in a list of open orders.
    pub fn was_sent_from_here(&self) -> bool {
        self.suggested.is_some()
    }

    /// Of the units that were not cancelled.
    pub fn value(&self) -> Option<f64> {
        Some(crate::money::cents(self.price? * (self.open() + self.received())))
    }
}
