//! Stock points, and the components of those that are made.

use crate::scenario::{is_default, is_one, one};
use crate::{Distribution, LevelBasis, Limit, Parameter, Policy, Term, Weekday};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Capital, space and ageing together are commonly put at a fifth to a third of the unit cost a year.
pub const USUAL_HOLDING_RATE: f64 = 0.25;

/// A stock point: one product at one warehouse, and how it is replenished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stock {
    pub site: String,
    pub product: String,
    pub policy: Policy,
    /// Whether the policy's levels are those of day 0, and move with the forecast from there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub follows_forecast: bool,
    /// For levels that follow the forecast. Planning from sales sets it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub level_basis: Option<LevelBasis>,
    /// `None` opens with the policy's top level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub opening: Option<f64>,
    /// A bound on the policy's top level, not a physical limit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub capacity: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub holding_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub order_cost: f64,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub review_every: u32,
    /// In place of `review_every`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub review_on: Vec<Weekday>,
    /// The most that its policy orders at one review.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cap: Option<f64>,
    /// What an express lane keeps it up to, counting only what arrives within that lane's lead time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub express_level: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub issue: Issue,
    /// What an optimizer may do with each lever. A file has them among its `limits`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ranges: BTreeMap<Lever, Limit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_order: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pack_size: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub allocation: Rationing,
    /// With this, or with components, it is made and needs no lane.
    #[serde(default, skip_serializing_if = "is_default")]
    pub production_time: Option<Distribution>,
    /// The most units that can be started in a day.
    #[serde(default, skip_serializing_if = "is_default")]
    pub production_capacity: Option<f64>,
    /// For each unit made.
    #[serde(default, skip_serializing_if = "is_default")]
    pub production_cost: f64,
    /// What an optimizer may do with each parameter of the policy.
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: BTreeMap<Parameter, Limit>,
    /// The rule in use outside Echelon, which a backtest is compared with.
    #[serde(default, skip_serializing_if = "is_default")]
    pub current_reorder_point: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub current_maximum: Option<f64>,
    /// What no file gave.
    #[serde(default, skip_serializing_if = "is_default")]
    pub assumed: Vec<Assumed>,
    /// What the buyer has set by hand, which newer files leave as it is.
    #[serde(default, skip_serializing_if = "is_default")]
    pub kept: Vec<Term>,
}

impl Stock {
    pub fn new(site: &str, product: &str, policy: Policy) -> Self {
        Self {
            site: site.into(),
            product: product.into(),
            policy,
            opening: None,
            capacity: None,
            holding_cost: 0.0,
            order_cost: 0.0,
            review_every: 1,
            review_on: Vec::new(),
            cap: None,
            express_level: None,
            issue: Issue::OldestFirst,
            ranges: BTreeMap::new(),
            min_order: 0.0,
            pack_size: None,
            allocation: Rationing::Listed,
            production_time: None,
            production_capacity: None,
            production_cost: 0.0,
            limits: BTreeMap::new(),
            follows_forecast: false,
            level_basis: None,
            current_reorder_point: None,
            current_maximum: None,
            assumed: Vec::new(),
            kept: Vec::new(),
        }
    }

    /// The usual days from one review to the next.
    pub fn review_days(&self) -> u32 {
        let weekdays = Weekday::ALL.iter().filter(|day| self.review_on.contains(day)).count() as u32;
        if weekdays == 0 { self.review_every } else { 7_u32.div_ceil(weekdays) }
    }

    /// The least that it can order, if there is a least.
    pub fn least_order(&self) -> f64 {
        self.pack_size.map_or(self.min_order, |pack| (self.min_order / pack - 1e-9).ceil().max(1.0) * pack)
    }

    /// `None` if it has no such thing.
    pub fn lever(&self, lever: Lever) -> Option<f64> {
        match lever {
            Lever::ReviewEvery => self.review_on.is_empty().then_some(self.review_every.into()),
            Lever::Cap => self.cap,
            Lever::ExpressLevel => self.express_level,
        }
    }

    pub fn set_lever(&mut self, lever: Lever, value: Option<f64>) {
        match lever {
            Lever::ReviewEvery => self.review_every = value.map_or(self.review_every, |days| days as u32),
            Lever::Cap => self.cap = value,
            Lever::ExpressLevel => self.express_level = value,
        }
    }

    pub fn opening_stock(&self) -> f64 {
        self.opening.unwrap_or(self.policy.top_level().max(0.0))
    }
}

/// Something about a stock point that was not given, and had to be assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Assumed {
    /// The table of items has no row for it.
    Item,
    /// It has the one that was asked for all items.
    LeadTime,
    /// The same, from a warehouse to a store.
    TransferTime,
    ReviewEvery,
    /// The holding cost is a usual share of the unit cost.
    HoldingRate,
    /// The holding cost is a placeholder, and no amount of money rests on it.
    HoldingCost,
}

impl Assumed {
    /// Whether setting this field of its stock point, or of the lane to it, ends the assumption.
    pub(crate) fn is_given_by(self, field: &str) -> bool {
        match self {
            Self::Item => field == "opening",
            Self::LeadTime | Self::TransferTime => field == "lead_time",
            Self::ReviewEvery => field == "review_every",
            Self::HoldingRate | Self::HoldingCost => field == "holding_cost",
        }
    }
}

/// Something beside its policy's levels that an optimizer may set at a stock point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Lever {
    ReviewEvery,
    Cap,
    ExpressLevel,
}

impl Lever {
    pub const ALL: &[Self] = &[Self::ReviewEvery, Self::Cap, Self::ExpressLevel];

    pub fn key(self) -> &'static str {
        ["review_every", "cap", "express_level"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Review every", "Largest order", "Express level"][self as usize]
    }
}

/// Which units of a product with a shelf life leave first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Issue {
    #[default]
    OldestFirst,
    NewestFirst,
}

/// Who gets stock that does not suffice for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rationing {
    /// In the order of `demand` and of `lanes`.
    #[default]
    Listed,
    /// In proportion to what each asks for. Stores that are planned from sales are brought to equal days of stock.
    FairShare,
}

/// One line of the bill of materials of the stock point at `site` for `product`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Component {
    pub site: String,
    pub product: String,
    /// The product that goes into it.
    pub component: String,
    /// The site whose stock it is taken from, if not the same.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<String>,
    #[serde(default = "crate::plant::one")]
    pub per_unit: f64,
}

impl Component {
    pub fn new(site: &str, product: &str, component: &str) -> Self {
        Self { site: site.into(), product: product.into(), component: component.into(), from: None, per_unit: 1.0 }
    }

    pub fn source(&self) -> &str {
        self.from.as_deref().unwrap_or(&self.site)
    }
}
