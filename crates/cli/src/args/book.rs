//! The `book` command.

use super::exported;
use super::sales::item_quantity;
use echelon_export::Form;
use echelon_model::Date;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("entry").multiple(true).requires_all(["order", "out"]))]
pub struct Book {
    /// A plan that `reorder` wrote, or that the app saved
    pub plan: PathBuf,
    /// The number of one order, to show or to change
    pub order: Option<String>,
    /// List closed orders too
    #[arg(long, conflicts_with = "order")]
    pub all: bool,
    /// Receive all that is still due on the order, or only the lines that --line names
    #[arg(long, group = "entry")]
    pub receive: bool,
    /// The units of one line that arrived, as SKU=N or SITE/SKU=N; may be repeated
    #[arg(long, value_name = "ITEM=N", requires = "receive", value_parser = item_quantity)]
    pub line: Vec<(String, f64)>,
    /// The date of that delivery [default: when it is due, or if that has passed, the day after the plan's]
    #[arg(long, value_name = "DATE", requires = "receive")]
    pub on: Option<Date>,
    /// Receive more than was ordered
    #[arg(long, requires = "line")]
    pub accept_excess: bool,
    /// The plan's stock already includes that delivery
    #[arg(long, requires = "receive")]
    pub already_in_stock: bool,
    /// A line's new quantity, as SKU=N or SITE/SKU=N; may be repeated
    #[arg(long, value_name = "ITEM=N", group = "entry", value_parser = item_quantity)]
    pub amend: Vec<(String, f64)>,
    /// The new due date for the rest of the order
    #[arg(long, value_name = "DATE", group = "entry")]
    pub due: Option<Date>,
    /// Cancel the rest of the order, after booking any delivery
    #[arg(long, group = "entry")]
    pub cancel: bool,
    /// Write the plan here, with the change
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Write the orders that are listed (.xlsx, .csv or .html); {supplier} in the name gives each its own file
    #[arg(long, value_name = "FILE", value_parser = exported)]
    pub purchase_orders: Vec<(PathBuf, Form)>,
}
