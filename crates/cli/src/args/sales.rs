//! The commands that start from a history of sales.

use super::{Columns, Export, choice_of_column, exported, share};
use clap::value_parser;
use echelon_export::Form;
use echelon_files::{Arrived, ItemColumn, SalesOptions};
use echelon_model::number::{self, Decimal};
use echelon_study::Shard;
use echelon_study::erp::Erp;
use std::path::PathBuf;

/// In place of a supplier or an order.
pub const ALL: &str = "all";

#[derive(clap::Args)]
pub struct Sales {
    /// A history of sales as CSV or a workbook, or a scenario that has one, which other files then update; - for standard input
    pub sales: PathBuf,
    /// A table of items: stock on hand, lead times, costs and more, in your own headings
    #[arg(long, value_name = "FILE")]
    pub items: Option<PathBuf>,
    /// Which heading of the items gives what, such as "on hand=Free stock"; may be repeated [default: guessed]
    #[arg(long, value_name = "WHAT=HEADING", requires = "items", value_parser = item_column)]
    pub item_column: Vec<(ItemColumn, Option<String>)>,
    /// A table of what is on order: product, quantity and date of arrival
    #[arg(long, value_name = "FILE")]
    pub open_orders: Option<PathBuf>,
    /// A table of past deliveries: product, supplier, order date and date received. Orders allow for their lateness
    #[arg(long, value_name = "FILE")]
    pub receipts: Option<PathBuf>,
    /// A table of suppliers: address, currency, payment terms, order days, minimum value, freight, duty and container
    #[arg(long, value_name = "FILE")]
    pub suppliers: Option<PathBuf>,
    /// The currency of the plan, such as GBP [default: that of the files, if they have only one]
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// What one unit of another currency is worth in it, such as USD=0.79; may be repeated
    #[arg(long, value_name = "CODE=RATE", value_parser = rate)]
    rate: Vec<(String, f64)>,
    /// In an update: this order has arrived in full, or with "all" every one that was due; may be repeated
    #[arg(long, value_name = "ORDER")]
    arrived: Vec<String>,
    /// In an update: nothing of this order has arrived, or with "all" of none; may be repeated
    #[arg(long, value_name = "ORDER")]
    not_arrived: Vec<String>,
    /// An earlier plan to add these files to, keeping its columns, terms and adjustments
    #[arg(long, value_name = "SCENARIO", conflicts_with_all = ["target", "direct"])]
    pub update: Option<PathBuf>,
    /// Send that plan's drafts first, as it lists them now. Prefer --send on the day, which records what was sent
    #[arg(long, requires = "update")]
    pub placed: bool,
    /// The share of all units to fill from stock [default: 95%, or the least cost if every item has a lost cost]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    target: Option<f64>,
    /// Days from an order to its arrival, for the items that have none
    #[arg(long, value_name = "DAYS", value_parser = value_parser!(u32).range(..=3650))]
    lead_time: Option<u32>,
    /// Days from one order to the next, for the items that have none [default: 7, or 30 with monthly sales]
    #[arg(long, value_name = "DAYS", value_parser = value_parser!(u32).range(1..=3650))]
    review_every: Option<u32>,
    /// What a year's holding costs, as a share of the unit cost, for the items that have none [default: 25%]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    holding_rate: Option<f64>,
    /// Days from the warehouse to a store, for the stores that have none [default: 2]
    #[arg(long, value_name = "DAYS", value_parser = value_parser!(u32).range(..=3650))]
    transfer_time: Option<u32>,
    /// Suppliers deliver to each store, and there is no warehouse
    #[arg(long, conflicts_with = "transfer_time")]
    direct: bool,
    /// Write the scenario here, with its history, forecasts and policies
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// In that scenario, keep today's levels fixed instead of letting them follow the forecast
    #[arg(long, requires = "out")]
    pub fixed: bool,
    #[command(flatten)]
    pub export: Export,
    #[command(flatten)]
    pub columns: Columns,
}

impl Sales {
    /// Without a name.
    pub fn options(&self) -> SalesOptions {
        let mut options = SalesOptions::default();
        (options.lead_time, options.transfer_time) = (self.lead_time.map(f64::from), self.transfer_time.map(f64::from));
        (options.review_every, options.target, options.holding_rate) =
            (self.review_every, self.target, self.holding_rate);
        (options.direct, options.orders_are_placed) = (self.direct, self.placed);
        (options.currency, options.rates) = (self.currency.clone(), self.rate.clone());
        for (orders, answer) in [(&self.arrived, Arrived::All), (&self.not_arrived, Arrived::Nothing)] {
            let number = |order: &String| if order == ALL { String::new() } else { order.clone() };
            options.arrivals.extend(orders.iter().map(|order| (number(order), answer.clone())));
        }
        options
    }

    /// The files beside the sales.
    pub fn tables(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.items, &self.open_orders, &self.receipts, &self.suppliers].into_iter().flatten()
    }
}

#[derive(clap::Args)]
pub struct Forecast {
    /// How many of the history's periods to forecast [default: 28 days, 13 weeks or 6 months]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=3650))]
    pub horizon: Option<u32>,
    #[command(flatten)]
    pub inputs: Sales,
}

#[derive(clap::Args)]
pub struct Reorder {
    #[command(flatten)]
    pub inputs: Sales,
    /// Do only the K-th of N parts of the search for the safety margin, and print it for `merge`
    #[arg(long, value_name = "K/N", conflicts_with_all = ["out", "export", "erp", "purchase_orders"])]
    pub shard: Option<Shard>,
    /// The most to spend today; the orders are cut to what saves the most sales
    #[arg(long, value_name = "MONEY", value_parser = money)]
    pub budget: Option<f64>,
    /// Order this many of an item today, as SKU=N or SITE/SKU=N; may be repeated
    #[arg(long, value_name = "ITEM=N", value_parser = item_quantity)]
    pub order: Vec<(String, f64)>,
    /// Fill this supplier's draft up to its minimum and to a full container
    #[arg(long, value_name = "SUPPLIER")]
    pub fill_up: Vec<String>,
    /// Trim this supplier's draft to whole containers
    #[arg(long, value_name = "SUPPLIER")]
    pub trim: Vec<String>,
    /// Enter this supplier's draft in the order book as sent, or with "all" every draft; may be repeated
    #[arg(long, value_name = "SUPPLIER", requires = "out")]
    pub send: Vec<String>,
    /// Write the orders that were sent, or else every draft (.xlsx, .csv or .html); {supplier} in the name gives each its own file
    #[arg(long, value_name = "FILE", value_parser = exported)]
    pub purchase_orders: Vec<(PathBuf, Form)>,
    /// Your company, as the purchase orders are to name it
    #[arg(long, value_name = "NAME")]
    pub buyer: Option<String>,
    /// And its address. The plan keeps both
    #[arg(long, value_name = "ADDRESS")]
    pub buyer_address: Option<String>,
    /// The system that the rules are for: odoo, erpnext, business-central, sap or netsuite
    #[arg(long, value_name = "SYSTEM", requires = "rules", value_parser = erp)]
    pub erp: Option<&'static Erp>,
    /// Write today's levels here as that system's reorder rules (.csv, or .xlsx with what had to be converted)
    #[arg(long, value_name = "FILE", requires = "erp", value_parser = exported)]
    pub rules: Option<(PathBuf, Form)>,
}

fn money(text: &str) -> Result<f64, String> {
    Some(number::parse(text, Decimal::Point)?).filter(|&amount| amount >= 0.0).ok_or("It cannot be negative.".into())
}

pub(super) fn item_quantity(text: &str) -> Result<(String, f64), String> {
    let (item, units) = text.rsplit_once('=').ok_or("Write it like A-100=24.")?;
    Ok((item.into(), money(units)?))
}

fn rate(text: &str) -> Result<(String, f64), String> {
    let (code, rate) = text.split_once('=').ok_or("Write it like USD=0.79.")?;
    Ok((code.trim().into(), Some(money(rate)?).filter(|&rate| rate > 0.0).ok_or("It must be above 0.")?))
}

fn erp(name: &str) -> Result<&'static Erp, String> {
    let known = || Erp::all().iter().map(|erp| &*erp.id).collect::<Vec<_>>().join(", ");
    Erp::named(name).ok_or_else(|| format!("It is one of {}.", known()))
}

fn item_column(text: &str) -> Result<(ItemColumn, Option<String>), String> {
    choice_of_column(text, ItemColumn::named, ItemColumn::all().map(ItemColumn::label))
}
