//! Sites, and the lanes between them.

use crate::scenario::is_default;
use crate::{Distribution, Values};
use serde::{Deserialize, Serialize};

/// A supplier has goods without keeping stock, a warehouse keeps stock, and a customer only orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Supplier,
    Warehouse,
    Customer,
}

impl Role {
    pub fn key(self) -> &'static str {
        match self {
            Role::Supplier => "supplier",
            Role::Warehouse => "warehouse",
            Role::Customer => "customer",
        }
    }
}

/// A place in the network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Site {
    pub id: String,
    pub role: Role,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lat: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lon: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub handling_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed_cost_per_day: f64,
    /// The most units that a supplier can send to warehouses in a day, of all products together.
    #[serde(default, skip_serializing_if = "is_default")]
    pub daily_limit: Option<f64>,
    /// Of a supplier: the days by which its deliveries exceed their lanes' fixed lead times, all equally likely.
    /// Planning from sales sets it from the receipts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub days_late: Values,
    /// Of a customer without demand of its own: the share of all units in the sales that went there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sales_share: f64,
}

impl Site {
    pub fn new(id: &str, role: Role) -> Self {
        Self {
            id: id.into(),
            role,
            lat: None,
            lon: None,
            handling_cost: 0.0,
            fixed_cost_per_day: 0.0,
            daily_limit: None,
            days_late: Values::default(),
            sales_share: 0.0,
        }
    }

    /// The lead time of its deliveries, given the stated one. Early deliveries shorten only one that was assumed,
    /// since a supplier may take all the time that it has stated. One that is random already stays as it is.
    pub fn measured_lead_time(&self, stated: Distribution, is_assumed: bool) -> Distribution {
        let (Distribution::Constant(days), false) = (&stated, self.days_late.is_empty()) else { return stated };
        let days = (days - 1e-9).ceil();
        let least = if is_assumed { 0.0 } else { days };
        let measured: Vec<f64> = self.days_late.iter().map(|late| (days + late).max(least)).collect();
        match measured.iter().all(|&days| days == measured[0]) {
            true => Distribution::Constant(measured[0]),
            false => Distribution::Sample(measured),
        }
    }

    pub fn position(&self) -> Option<crate::geo::Position> {
        Some(crate::geo::Position { lat: self.lat?, lon: self.lon? })
    }
}

/// A way by which goods go from one site to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lane {
    pub from: String,
    pub to: String,
    /// `None` carries every product.
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub km: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lead_time: Option<Distribution>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost_per_unit: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost_per_shipment: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub holding_cost: f64,
    /// Its part of the orders, relative to the other lanes that bring the product to the site.
    #[serde(default, skip_serializing_if = "is_default")]
    pub share: Option<f64>,
    /// Used only for orders that another lane cannot take, because it is closed or its source is down.
    #[serde(default, skip_serializing_if = "is_default")]
    pub backup: bool,
    /// Used only for what a stock point lacks of its `express_level`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub express: bool,
    /// Whether the lead time counts Monday to Friday alone.
    #[serde(default, skip_serializing_if = "is_default")]
    pub working_days: bool,
}

impl Lane {
    pub fn new(from: &str, to: &str) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            product: None,
            km: None,
            lead_time: None,
            cost_per_unit: 0.0,
            cost_per_shipment: 0.0,
            holding_cost: 0.0,
            share: None,
            backup: false,
            express: false,
            working_days: false,
        }
    }

    pub fn carries(&self, product: &str) -> bool {
        self.product.as_deref().is_none_or(|only| only == product)
    }

    /// The given length, else the great circle with the detour, else 0.
    pub fn length_km(&self, from: &Site, to: &Site, transport: &Transport) -> f64 {
        let by_road = || Some(from.position()?.km_to(to.position()?) * transport.detour);
        self.km.or_else(by_road).unwrap_or(0.0)
    }

    /// The given lead time, else the time it takes to drive `km`.
    pub fn lead_time_for(&self, km: f64, transport: &Transport) -> Distribution {
        self.lead_time.clone().unwrap_or(Distribution::Constant(km / (transport.speed_kmh * 24.0)))
    }
}

/// What a lane's length, lead time and cost follow from where it gives none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Transport {
    pub speed_kmh: f64,
    pub detour: f64,
    pub cost_per_unit_km: f64,
    /// In its place, on lanes to a warehouse.
    #[serde(skip_serializing_if = "is_default")]
    pub inbound_cost_per_unit_km: Option<f64>,
}

impl Transport {
    /// For a unit and a kilometre.
    pub fn rate_to(&self, role: Role) -> f64 {
        self.inbound_cost_per_unit_km.filter(|_| role == Role::Warehouse).unwrap_or(self.cost_per_unit_km)
    }
}

impl Default for Transport {
    fn default() -> Self {
        Self { speed_kmh: 50.0, detour: 1.2, cost_per_unit_km: 0.0, inbound_cost_per_unit_km: None }
    }
}
