//! What is wrong with a scenario, where, and what to do about it.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A list of rows in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Table {
    Products,
    Sites,
    Lanes,
    Stock,
    Demand,
    Targets,
    Materials,
    /// The products of a plant.
    Goods,
    Orders,
    Events,
    Patterns,
    Components,
    Variants,
    Actions,
    ActionRules,
    Correlations,
    OpenOrders,
    Sales,
    Adjustments,
    Closures,
    Deliveries,
    PriceBreaks,
    Lots,
    Candidates,
    Rates,
    Receipts,
    Checkpoints,
    Suppliers,
    Offers,
    OrderBook,
    Drivers,
}

impl Table {
    /// The tables of a network.
    pub const ALL: &[Table] = &[Self::Sites, Self::Lanes, Self::Stock, Self::Demand, Self::Products, Self::Targets];

    /// The further tables of a network, which it may leave out.
    pub(crate) const OPTIONAL: &[Table] = &[
        Self::Events,
        Self::Patterns,
        Self::Components,
        Self::Closures,
        Self::Deliveries,
        Self::PriceBreaks,
        Self::Lots,
        Self::OpenOrders,
        Self::OrderBook,
        Self::Receipts,
        Self::Suppliers,
        Self::Offers,
        Self::Sales,
        Self::Drivers,
        Self::Adjustments,
        Self::Checkpoints,
        Self::Candidates,
        Self::Rates,
        Self::Variants,
        Self::Actions,
        Self::ActionRules,
        Self::Correlations,
    ];
    /// All that a simulation depends on.
    pub(crate) const OF_THE_NETWORK: &[Table] = &[
        Self::Sites,
        Self::Lanes,
        Self::Stock,
        Self::Demand,
        Self::Products,
        Self::Targets,
        Self::Events,
        Self::Patterns,
        Self::Components,
        Self::Closures,
        Self::Deliveries,
        Self::PriceBreaks,
        Self::Lots,
        Self::OpenOrders,
        Self::Sales,
    ];

    pub fn title(self) -> String {
        self.key()[..1].to_uppercase() + &self.key()[1..].replace('_', " ")
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Products | Self::Goods => "products",
            Self::Materials => "materials",
            Self::Orders => "orders",
            Self::Sites => "sites",
            Self::Lanes => "lanes",
            Self::Stock => "stock",
            Self::Demand => "demand",
            Self::Targets => "targets",
            Self::Events => "events",
            Self::Patterns => "patterns",
            Self::Components => "components",
            Self::Variants => "variants",
            Self::Actions => "actions",
            Self::ActionRules => "action_rules",
            Self::Correlations => "correlations",
            Self::OpenOrders => "open_orders",
            Self::Sales => "sales",
            Self::Drivers => "drivers",
            Self::Closures => "closures",
            Self::Deliveries => "deliveries",
            Self::PriceBreaks => "price_breaks",
            Self::Lots => "lots",
            Self::Candidates => "candidates",
            Self::Rates => "rates",
            Self::Receipts => "receipts",
            Self::Checkpoints => "checkpoints",
            Self::Suppliers => "suppliers",
            Self::Offers => "offers",
            Self::OrderBook => "order_book",
            Self::Adjustments => "adjustments",
        }
    }
}

/// A field of a row, or of the scenario itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub row: Option<(Table, usize)>,
    /// Keys joined by dots; empty for the row or the scenario as a whole.
    pub field: String,
}

impl Place {
    pub fn setting(field: &str) -> Self {
        Self { row: None, field: field.into() }
    }

    pub fn cell(table: Table, row: usize, field: &str) -> Self {
        Self { row: Some((table, row)), field: field.into() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.row, self.field.as_str()) {
            (None, "") => f.write_str("scenario"),
            (None, field) => f.write_str(field),
            (Some((table, row)), "") => write!(f, "{}[{row}]", table.key()),
            (Some((table, row)), field) => write!(f, "{}[{row}].{field}", table.key()),
        }
    }
}

/// An error keeps a scenario from running, and a warning does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// The scenario cannot be simulated.
    Error,
    /// It can, but may not mean what its author thinks.
    Warning,
}

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    pub severity: Severity,
    pub place: Place,
    pub cause: String,
    pub remedy: String,
}

impl Problem {
    pub fn error(place: Place, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Error, place, cause: cause.into(), remedy: remedy.into() }
    }

    pub fn warning(place: Place, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, cause, remedy) }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {} {}", self.place, self.cause, self.remedy)
    }
}

/// Everything found in one pass, errors first. At least one is an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problems(pub Vec<Problem>);

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(Problem::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problems {}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

/// The known word that `word` most resembles.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |other: &str| {
        let other = other.to_lowercase();
        strsim::jaro_winkler(&word, &other) + strsim::normalized_damerau_levenshtein(&word, &other)
    };
    known.into_iter().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
