//! The tables of a scenario, exactly as they stand in its JSON.

use crate::{
    ActionRule, Component, Correlation, Distribution, Event, Parameter, Patch, Pattern, Plant, Policy, Stock, Table,
};
use serde::{Deserialize, Serialize};

/// The format version that this release reads and writes.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    pub format: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub currency: String,
    /// Days counted.
    #[serde(default)]
    pub days: u32,
    /// Days simulated first and not counted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub warm_up_days: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub objective: Objective,
    #[serde(default, skip_serializing_if = "is_default")]
    pub charge_goods_on: ChargeGoodsOn,
    #[serde(default, skip_serializing_if = "is_default")]
    pub transport: Transport,
    #[serde(default)]
    pub products: Vec<Product>,
    #[serde(default)]
    pub sites: Vec<Site>,
    #[serde(default)]
    pub lanes: Vec<Lane>,
    #[serde(default)]
    pub stock: Vec<Stock>,
    #[serde(default)]
    pub demand: Vec<Demand>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub targets: Vec<Target>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub events: Vec<Event>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub patterns: Vec<Pattern>,
    /// The bills of materials.
    #[serde(default, skip_serializing_if = "is_default")]
    pub components: Vec<Component>,
    /// The edits of each variant, in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub variants: Vec<Patch>,
    /// The edits of each of the user's own types of action.
    #[serde(default, skip_serializing_if = "is_default")]
    pub actions: Vec<Patch>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub action_rules: Vec<ActionRule>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub correlations: Vec<Correlation>,

    /// The tables of a production scenario. Only [`Self::from_json`] and [`Self::to_json`] read and write them.
    #[serde(skip)]
    pub plant: Plant,
}

impl Scenario {
    /// A scenario with nothing in its tables.
    pub fn new(name: &str, days: u32) -> Self {
        Self {
            format: FORMAT,
            kind: Kind::default(),
            name: name.into(),
            currency: String::new(),
            days,
            warm_up_days: 0,
            objective: Objective::default(),
            charge_goods_on: ChargeGoodsOn::default(),
            transport: Transport::default(),
            products: Vec::new(),
            sites: Vec::new(),
            lanes: Vec::new(),
            stock: Vec::new(),
            demand: Vec::new(),
            targets: Vec::new(),
            events: Vec::new(),
            patterns: Vec::new(),
            components: Vec::new(),
            variants: Vec::new(),
            actions: Vec::new(),
            action_rules: Vec::new(),
            correlations: Vec::new(),

            plant: Plant::default(),
        }
    }

    /// The tables that a scenario of this kind has.
    pub fn tables(&self) -> &'static [Table] {
        if self.kind == Kind::Production { &[Table::Materials, Table::Goods, Table::Orders] } else { Table::ALL }
    }

    /// Those of [`Self::tables`], and then the ones that most scenarios leave empty.
    pub fn every_table(&self) -> Vec<Table> {
        let more = if self.kind == Kind::Production { &[] } else { Table::OPTIONAL };
        [self.tables(), more].concat()
    }

    /// Whether a stock point is replenished by production, and not by a lane.
    pub fn is_made(&self, stock: &Stock) -> bool {
        stock.production_time.is_some()
            || self.components.iter().any(|row| row.site == stock.site && row.product == stock.product)
    }

    pub fn site(&self, id: &str) -> Option<&Site> {
        self.sites.iter().find(|site| site.id == id)
    }

    /// What to call a stock point: its site, and its product when there are several.
    pub fn stock_name(&self, row: usize) -> String {
        let stock = &self.stock[row];
        match self.products.len() {
            0 | 1 => stock.site.clone(),
            _ => format!("{} / {}", stock.site, stock.product),
        }
    }

    /// A table heading for each policy parameter, with its row of `stock`.
    pub fn policy_columns(&self) -> Vec<(String, (usize, Parameter))> {
        let of_row = |(row, stock): (usize, &Stock)| {
            let place =
                if self.products.len() == 1 { stock.site.clone() } else { format!("{}.{}", stock.site, stock.product) };
            stock
                .policy
                .parameters()
                .iter()
                .map(move |&parameter| (format!("{place}.{}", parameter.key()), (row, parameter)))
        };
        self.stock.iter().enumerate().flat_map(of_row).collect()
    }

    pub fn has_prices(&self) -> bool {
        self.products.iter().any(|product| product.price > 0.0)
    }

    pub fn policies(&self) -> Vec<Policy> {
        self.stock.iter().map(|stock| stock.policy).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    #[default]
    Network,
    Production,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    #[default]
    Cost,
    Profit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ChargeGoodsOn {
    #[default]
    Sale,
    Purchase,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Transport {
    pub speed_kmh: f64,
    pub detour: f64,
    pub cost_per_unit_km: f64,
}

impl Default for Transport {
    fn default() -> Self {
        Self { speed_kmh: 50.0, detour: 1.2, cost_per_unit_km: 0.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Product {
    pub id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit_cost: f64,
}

impl Product {
    pub fn new(id: &str) -> Self {
        Self { id: id.into(), price: 0.0, unit_cost: 0.0 }
    }
}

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
}

impl Site {
    pub fn new(id: &str, role: Role) -> Self {
        Self { id: id.into(), role, lat: None, lon: None, handling_cost: 0.0, fixed_cost_per_day: 0.0 }
    }

    pub fn position(&self) -> Option<crate::geo::Position> {
        Some(crate::geo::Position { lat: self.lat?, lon: self.lon? })
    }
}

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Shortage {
    #[default]
    Backorder,
    LoseUnits,
    LoseOrder,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Demand {
    pub site: String,
    pub product: String,
    pub quantity: Distribution,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub every: u32,
    /// `None` starts on day `every`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub first_day: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shortage: Shortage,
    #[serde(default, skip_serializing_if = "is_default")]
    pub backorder_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lost_cost: f64,
}

impl Demand {
    pub fn new(site: &str, product: &str, quantity: Distribution) -> Self {
        Self {
            site: site.into(),
            product: product.into(),
            quantity,
            every: 1,
            first_day: None,
            shortage: Shortage::default(),
            backorder_cost: 0.0,
            lost_cost: 0.0,
        }
    }

    pub fn starts_on(&self) -> u32 {
        self.first_day.unwrap_or(self.every)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    FillRate,
    OrderFillRate,
    CustomerFillRate,
}

impl Measure {
    /// The measure in a planner's words.
    pub fn label(self) -> &'static str {
        match self {
            Measure::FillRate => "Units filled",
            Measure::OrderFillRate => "Orders filled",
            Measure::CustomerFillRate => "Customer units filled",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Target {
    pub measure: Measure,
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    pub min: f64,
}

impl Target {
    /// A target for the whole network's customers.
    pub fn new(measure: Measure, min: f64) -> Self {
        Self { measure, site: None, product: None, min }
    }

    /// A heading for the target's rate in a table, such as `Elko.fill_rate`.
    pub fn column(&self) -> String {
        let measure = ["fill_rate", "order_fill_rate", "customer_fill_rate"][self.measure as usize];
        [self.site.as_deref(), self.product.as_deref(), Some(measure)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(".")
    }

    /// For example "Orders filled at Elko".
    pub fn name(&self) -> String {
        let product = self.product.as_ref().map(|product| format!(" of {product}")).unwrap_or_default();
        let site = self.site.as_ref().map_or(" across the network".into(), |site| format!(" at {site}"));
        format!("{}{product}{site}", self.measure.label())
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn one() -> u32 {
    1
}

pub(crate) fn is_one(value: &u32) -> bool {
    *value == 1
}
