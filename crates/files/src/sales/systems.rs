//! The exports of well-known systems, which are told by their headings. They are listed in `data/systems.json`.

use serde::Deserialize;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    Items,
    OpenOrders,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub name: String,
    table: Content,
    /// It has all of these headings.
    marks: Vec<String>,
    /// By what they give, in order of preference. Whatever is not listed is guessed as in any other file.
    pub columns: HashMap<String, Vec<String>>,
    /// A row with a cell that begins so is no stock, or no order.
    #[serde(default)]
    pub leaves_out: Vec<String>,
    /// Whether it writes every quantity with three decimals, so that 15,000 is fifteen.
    #[serde(default)]
    pub pads_decimals: bool,
    /// A row with nothing under this heading is a further line of the order above.
    pub continued_where_blank: Option<String>,
}

pub fn recognise(content: Content, has: impl Fn(&str) -> bool) -> Option<&'static System> {
    static ALL: LazyLock<Vec<System>> =
        LazyLock::new(|| serde_json::from_str(include_str!("../../data/systems.json")).expect("a test reads it"));
    ALL.iter().find(|system| system.table == content && system.marks.iter().all(|heading| has(heading)))
}
