//! The grammar of `locate`.

use super::{Export, share};
use clap::{ValueEnum, value_parser};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
pub enum Places {
    Cities,
    Anywhere,
    Candidates,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Existing {
    MayClose,
    Keep,
    Replace,
}

#[derive(clap::Args)]
pub struct Locate {
    /// A list of customers with their yearly demand, or a scenario as JSON, a workbook or a link
    pub customers: PathBuf,
    /// For a plan from sales: take its stores, or the places that its sales went to, as customers of one average item
    #[arg(long)]
    pub from_sales: bool,
    /// A table of possible warehouses, with their yearly fixed cost and capacity
    #[arg(long, value_name = "FILE")]
    pub candidates: Option<PathBuf>,
    /// A table of freight rates, with the columns From, To and Cost per unit
    #[arg(long, value_name = "FILE")]
    pub rates: Option<PathBuf>,
    /// The largest number of warehouses to open [default: any number of candidates; 6 on a curve]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub open: Option<u32>,
    /// Where a new warehouse may be [default: candidates if there are any, else cities]
    #[arg(long)]
    pub places: Option<Places>,
    /// What becomes of the scenario's warehouses
    #[arg(long, default_value = "may-close")]
    pub existing: Existing,
    /// Also show the best layout for each number of warehouses
    #[arg(long)]
    pub curve: bool,
    /// Optimize and simulate each layout's stock, and include its cost
    #[arg(long)]
    pub stock: bool,
    /// Serve each customer from one warehouse
    #[arg(long)]
    pub single_source: bool,
    /// The longest road distance allowed from a warehouse to a customer
    #[arg(long, value_name = "KM")]
    pub max_km: Option<f64>,
    /// The share of all units that must be delivered within that distance
    #[arg(long, value_name = "SHARE", default_value = "100%", requires = "max_km", value_parser = share)]
    pub share: f64,
    /// The cost of carrying one unit one kilometre [default: the scenario's]
    #[arg(long, value_name = "COST")]
    pub freight: Option<f64>,
    /// The yearly fixed cost of a new warehouse [default: the mean of the scenario's]
    #[arg(long, value_name = "COST")]
    pub fixed_cost: Option<f64>,
    /// The value of one unit, used to price the stock of products that have no unit cost
    #[arg(long, value_name = "COST")]
    pub unit_cost: Option<f64>,
    /// Write the scenario here, with the best layout
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub export: Export,
}
