//! A scenario and its settings, exactly as they stand in its JSON.

use crate::{
    ActionRule, Adjustment, Candidate, Checkpoint, Closure, Component, Correlation, Date, Delivery, Demand, Event,
    Lane, Lot, Offer, OpenOrder, OrderLine, Parameter, Patch, Pattern, Period, Plant, Policy, PriceBreak, Rate,
    Receipt, Sales, Site, Stock, Supplier, Table, Target, Transport,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The format version that this release reads and writes.
pub const FORMAT: u32 = 1;

/// A network or a plant as the user wrote it, right or wrong.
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
    /// By code, what one unit of each other currency is worth in that one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub exchange_rates: BTreeMap<String, f64>,
    /// The company that purchase orders name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub buyer: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub buyer_address: String,
    /// How often a warehouse is planned to have all that its stores ask for, when they aim at 95%.
    #[serde(default, skip_serializing_if = "is_default")]
    pub warehouse_aim: Option<f64>,
    /// Only a file has it: the seed that it was saved with, for whoever opens it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seed: Option<u64>,
    /// The date of the first day that counts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub start: Option<Date>,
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
    /// What one value of `sales` covers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub period: Period,
    /// For people: where the figures came from, and how they were read.
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: String,
    /// Which headings of the buyer's files gave what, so that the next files are read alike.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: serde_json::Value,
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
    #[serde(default, skip_serializing_if = "is_default")]
    pub closures: Vec<Closure>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub deliveries: Vec<Delivery>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub price_breaks: Vec<PriceBreak>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lots: Vec<Lot>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub open_orders: Vec<OpenOrder>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub receipts: Vec<Receipt>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub suppliers: Vec<Supplier>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub offers: Vec<Offer>,
    /// The lines of the orders that were sent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub order_book: Vec<OrderLine>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sales: Vec<Sales>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub drivers: Vec<crate::Driver>,
    /// The oldest first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub checkpoints: Vec<Checkpoint>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub adjustments: Vec<Adjustment>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub candidates: Vec<Candidate>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub rates: Vec<Rate>,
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
            exchange_rates: BTreeMap::new(),
            buyer: String::new(),
            buyer_address: String::new(),
            warehouse_aim: None,
            seed: None,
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
            closures: Vec::new(),
            deliveries: Vec::new(),
            price_breaks: Vec::new(),
            lots: Vec::new(),
            candidates: Vec::new(),
            rates: Vec::new(),
            open_orders: Vec::new(),
            receipts: Vec::new(),
            suppliers: Vec::new(),
            offers: Vec::new(),
            order_book: Vec::new(),
            sales: Vec::new(),
            drivers: Vec::new(),
            checkpoints: Vec::new(),
            adjustments: Vec::new(),
            columns: serde_json::Value::Null,
            start: None,
            period: Period::default(),
            notes: String::new(),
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

    /// The products that are stocked and expire, in the order in which results give their waste.
    pub fn perishable(&self) -> Vec<&Product> {
        let stocked = std::cell::LazyCell::new(|| {
            self.stock.iter().map(|row| &row.product).collect::<std::collections::HashSet<_>>()
        });
        self.products.iter().filter(|product| product.shelf_life.is_some() && stocked.contains(&product.id)).collect()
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

    /// Whether it has any past sales to plan from.
    pub fn has_history(&self) -> bool {
        self.sales.iter().any(|sales| !sales.history.is_empty())
    }

    pub fn has_prices(&self) -> bool {
        self.products.iter().any(|product| product.price > 0.0)
    }

    pub fn policies(&self) -> Vec<Policy> {
        self.stock.iter().map(|stock| stock.policy).collect()
    }
}

/// Which tables a scenario has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    #[default]
    Network,
    Production,
}

/// What optimizing seeks: the least cost, or the most revenue less cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    #[default]
    Cost,
    Profit,
}

/// When a product's unit cost is paid: on units sent to customers, or on units that a supplier ships.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ChargeGoodsOn {
    #[default]
    Sale,
    Purchase,
}

/// Something that is kept, moved and sold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Product {
    pub id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit_cost: f64,
    /// A, B or C by the value of its sales, and X, Y or Z by their steadiness. Planning from sales sets it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub class: String,
    /// The products of one share their season and what drivers do to them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub category: String,
    /// The days on which a unit can be sold, from the one on which it reaches its first warehouse.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shelf_life: Option<u32>,
    /// For each unit that is scrapped.
    #[serde(default, skip_serializing_if = "is_default")]
    pub waste_cost: f64,
    /// The most that Optimize may let be scrapped, as a share of all that is sold or scrapped.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_waste: Option<f64>,
    /// What a unit takes of a vehicle. `None` is 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub size: Option<f64>,
}

impl Product {
    pub fn new(id: &str) -> Self {
        Self {
            id: id.into(),
            description: String::new(),
            price: 0.0,
            unit_cost: 0.0,
            class: String::new(),
            category: String::new(),
            shelf_life: None,
            waste_cost: 0.0,
            max_waste: None,
            size: None,
        }
    }

    /// "AX" is in the classes A, X and AX. A product's category counts as one of its classes.
    pub fn is_in_class(&self, class: &str) -> bool {
        self.category == class
            || is_class(class) && class.chars().all(|letter| self.class.contains(letter.to_ascii_uppercase()))
    }
}

/// Whether it is such as A, X or AX, and so no category.
pub fn is_class(name: &str) -> bool {
    matches!(name.to_uppercase().as_bytes(), [b'A'..=b'C' | b'X'..=b'Z'] | [b'A'..=b'C', b'X'..=b'Z'])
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
