//! The commands that start from a history of sales.

use super::{Columns, Export, choice_of_column, exported, share};
use clap::value_parser;
use echelon_export::Form;
use echelon_files::{Arrived, BuyerFile, ColumnChoice, SalesOptions};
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
    /// Any more files. Each file or tab is recognised by its contents, and tables of the same kind are joined
    pub more: Vec<PathBuf>,
    /// A table of items: stock on hand, lead times, costs and more, in your own headings
    #[arg(long, value_name = "FILE")]
    pub items: Vec<PathBuf>,
    /// Which column of the items table holds what, such as "on hand=Free stock"; may be repeated [default: guessed]
    #[arg(long, value_name = "WHAT=HEADING", value_parser = |text: &str| column_of(BuyerFile::Items, text))]
    item_column: Vec<ColumnChoice>,
    /// The same for the open orders, such as "quantity=Still due"
    #[arg(long, value_name = "WHAT=HEADING", value_parser = |text: &str| column_of(BuyerFile::OpenOrders, text))]
    order_column: Vec<ColumnChoice>,
    /// The same for the receipts, such as "arrival=Booked in"
    #[arg(long, value_name = "WHAT=HEADING", value_parser = |text: &str| column_of(BuyerFile::Receipts, text))]
    receipt_column: Vec<ColumnChoice>,
    /// The same for the suppliers, such as "name=Firm"
    #[arg(long, value_name = "WHAT=HEADING", value_parser = |text: &str| column_of(BuyerFile::Suppliers, text))]
    supplier_column: Vec<ColumnChoice>,
    /// A table of coming prices, promotions and events: the columns of the sales without the units, or From and Until
    #[arg(long, value_name = "FILE")]
    pub drivers: Option<PathBuf>,
    /// The country whose public holidays the forecasts learn from, such as DE or Germany
    #[arg(long, value_name = "COUNTRY")]
    pub holidays: Option<String>,
    /// A table of what is on order: product, quantity and date of arrival
    #[arg(long, value_name = "FILE")]
    pub open_orders: Vec<PathBuf>,
    /// A table of past deliveries: product, supplier, order date and date received. Orders allow for their lateness
    #[arg(long, value_name = "FILE")]
    pub receipts: Vec<PathBuf>,
    /// A table of suppliers: address, currency, payment terms, order days, minimum value, freight, duty and container
    #[arg(long, value_name = "FILE")]
    pub suppliers: Vec<PathBuf>,
    /// A table of kits and bundles: a row for each part, with the kit, the part and its quantity
    #[arg(long, value_name = "FILE")]
    pub kits: Vec<PathBuf>,
    /// A table of where stores, warehouses or suppliers are: a name, and a city, postcode or country
    #[arg(long, value_name = "FILE")]
    pub addresses: Vec<PathBuf>,
    /// The currency of the plan, such as GBP [default: that of the files, if they have only one]
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// What one unit of another currency is worth in it, such as USD=0.79; may be repeated
    #[arg(long, value_name = "CODE=RATE", value_parser = rate)]
    rate: Vec<(String, f64)>,
    /// In an update: this order has arrived in full ("all" for every order that was due); may be repeated
    #[arg(long, value_name = "ORDER")]
    arrived: Vec<String>,
    /// In an update: nothing of this order has arrived ("all" for every order that was due); may be repeated
    #[arg(long, value_name = "ORDER")]
    not_arrived: Vec<String>,
    /// An earlier plan to add these files to, keeping its columns, terms and adjustments
    #[arg(long, value_name = "SCENARIO", conflicts_with_all = ["target", "direct"])]
    pub update: Option<PathBuf>,
    /// With --update: first mark the earlier plan's draft orders as sent, as it lists them now. Prefer --send on the day, which records what was sent
    #[arg(long, requires = "update")]
    pub placed: bool,
    /// The share of all units to fill from stock [default: 95%, or the least cost if every item has a cost per lost sale]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    target: Option<f64>,
    /// Days from an order to its arrival, for the items that have none
    #[arg(long, value_name = "DAYS", value_parser = value_parser!(u32).range(..=3650))]
    lead_time: Option<u32>,
    /// Days from one order to the next, for the items that have none [default: 7, or 30 with monthly sales]
    #[arg(long, value_name = "DAYS", value_parser = value_parser!(u32).range(1..=3650))]
    review_every: Option<u32>,
    /// The cost of holding stock for a year, as a share of the unit cost, for the items that have none [default: 25%]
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
    /// With --out: keep today's levels fixed instead of letting them follow the forecast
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

    /// The files after the first, each with its kind if a flag says it.
    pub fn tables(&self) -> impl Iterator<Item = (&PathBuf, Option<BuyerFile>)> {
        let flagged = [
            (&self.items[..], BuyerFile::Items),
            (&self.open_orders, BuyerFile::OpenOrders),
            (self.columns.in_stock.as_slice(), BuyerFile::StockOuts),
            (&self.receipts, BuyerFile::Receipts),
            (&self.suppliers, BuyerFile::Suppliers),
            (&self.kits, BuyerFile::Kits),
            (&self.addresses, BuyerFile::Addresses),
        ];
        let flagged = flagged.into_iter().flat_map(|(paths, kind)| paths.iter().map(move |path| (path, Some(kind))));
        self.more.iter().map(|path| (path, None)).chain(flagged)
    }

    /// What is said of the columns of the tables of one kind.
    pub fn chosen(&self, kind: BuyerFile) -> &[ColumnChoice] {
        match kind {
            BuyerFile::Items => &self.item_column,
            BuyerFile::OpenOrders => &self.order_column,
            BuyerFile::Receipts => &self.receipt_column,
            BuyerFile::Suppliers => &self.supplier_column,
            _ => &[],
        }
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
#[command(group = clap::ArgGroup::new("for_the_erp").multiple(true))]
pub struct Reorder {
    #[command(flatten)]
    pub inputs: Sales,
    /// Do only the K-th of N parts of the search for the safety margin, and print it for `merge`
    #[arg(long, value_name = "K/N", conflicts_with_all = ["out", "export", "erp", "purchase_orders"])]
    pub shard: Option<Shard>,
    /// The most to spend today; the orders are cut to what earns the most gross margin, or without prices saves the most sales
    #[arg(long, value_name = "MONEY", value_parser = money)]
    pub budget: Option<f64>,
    #[command(flatten)]
    pub ahead: super::Ahead,
    /// Test on your past sales how best to split safety stock between the warehouse and its stores, and use that split
    #[arg(long, conflicts_with = "shard")]
    pub best_split: bool,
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
    /// Your company's address. The plan keeps both name and address
    #[arg(long, value_name = "ADDRESS")]
    pub buyer_address: Option<String>,
    /// The ERP system to export to: odoo, erpnext, business-central, sap or netsuite
    #[arg(long, value_name = "SYSTEM", requires = "for_the_erp", value_parser = erp)]
    pub erp: Option<&'static Erp>,
    /// Write today's levels here as that system's reorder rules (.csv, or .xlsx with what had to be converted)
    #[arg(long, value_name = "FILE", requires = "erp", group = "for_the_erp", value_parser = exported)]
    pub rules: Option<(PathBuf, Form)>,
    /// For Odoo: write the orders that were sent, or else every draft, as a CSV file that it imports
    #[arg(long, value_name = "FILE", requires = "erp", group = "for_the_erp")]
    pub erp_orders: Option<PathBuf>,
    /// For Odoo: 17, 18 or 19, which treat packs differently [default: 17]
    #[arg(long, value_name = "N", requires = "erp")]
    pub erp_version: Option<u32>,
    /// What the system calls a site, as SITE=LOCATION, or for the only one just LOCATION; may be repeated [default for Odoo: WH/Stock]
    #[arg(long, value_name = "LOCATION", requires = "rules", value_parser = location)]
    pub erp_location: Vec<(String, String)>,
    /// For Odoo: an export of your existing reorder rules, whose ids are needed to update them
    #[arg(long, value_name = "FILE", requires = "rules")]
    pub existing_rules: Option<PathBuf>,
}

pub(super) fn money(text: &str) -> Result<f64, String> {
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

fn column_of(kind: BuyerFile, text: &str) -> Result<ColumnChoice, String> {
    let plain = |label: &str| label.to_lowercase().replace([' ', '_', '-'], "");
    let named = |what: &str| kind.columns().into_iter().find(|label| plain(label) == plain(what)).map(String::from);
    choice_of_column(text, named, kind.columns().into_iter())
}

/// Without a site it is that of all.
fn location(text: &str) -> Result<(String, String), String> {
    let (site, location) = text.split_once('=').unwrap_or(("", text));
    (!location.trim().is_empty())
        .then(|| (site.trim().into(), location.trim().into()))
        .ok_or("Write it like WH/Stock, or Leeds=LDS/Stock.".into())
}
