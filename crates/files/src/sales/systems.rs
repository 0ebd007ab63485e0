//! The exports of well-known systems, which are told by their headings. They are listed in `data/systems.json`.

use serde::Deserialize;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    Items,
    OpenOrders,
    /// No system's is listed.
    Other,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub name: String,
    table: Content,
    /// It has all of these headings.
    marks: Vec<String>,
    /// By what they give, in order of preference. An empty list says that none does, and whatever is not listed is
    /// guessed as in any other file.
    pub columns: HashMap<String, Vec<String>>,
    /// Further columns, whose figures are added to those of the one above.
    #[serde(default)]
    pub adds: HashMap<String, Vec<String>>,
    /// A row with a cell that begins so is no stock, or no order.
    #[serde(default)]
    pub leaves_out: Vec<String>,
    /// Statuses of an order that do not mean what they would elsewhere, each with whether goods may still come.
    #[serde(default)]
    pub statuses: HashMap<String, bool>,
    /// A heading that begins so goes on with the name of a location, whose stock it has.
    pub stock_prefix: Option<String>,
    /// Each column after this one has the stock of the location that heads it.
    pub stock_after: Option<String>,
    /// Whether it writes every quantity with three decimals, so that 15,000 is fifteen.
    #[serde(default)]
    pub pads_decimals: bool,
    /// Whether minimums and costs are those of a purchase unit.
    #[serde(default)]
    pub buys_in_purchase_units: bool,
    /// Whether a row that names a supplier and no product is a further offer for the product above.
    #[serde(default)]
    pub continues_with_suppliers: bool,
}

pub fn recognise(content: Content, has: impl Fn(&str) -> bool) -> Option<&'static System> {
    static ALL: LazyLock<Vec<System>> =
        LazyLock::new(|| serde_json::from_str(include_str!("../../data/systems.json")).expect("a test reads it"));
    ALL.iter().find(|system| system.table == content && system.marks.iter().all(|heading| has(heading)))
}
