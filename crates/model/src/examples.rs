//! The scenarios that ship with Echelon.

use crate::Scenario;

/// A built-in scenario, with what a menu says of it.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Example {
    pub id: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    pub json: &'static str,
}

macro_rules! example {
    ($id:literal, $title:literal, $summary:literal) => {
        Example {
            id: $id,
            title: $title,
            summary: $summary,
            json: include_str!(concat!("../scenarios/", $id, ".json")),
        }
    };
}

/// What a first visit opens: uncertain demand, real holding costs, and stock in the wrong places.
pub const FIRST_VISIT: Example =
    example!("espresso", "Espresso machines", "Five European warehouses, with the stock in the wrong one");

/// In the order of the menu.
pub const ALL: &[Example] = &[
    example!("us-distribution", "US distribution", "Three warehouses, twenty cities, one service target"),
    FIRST_VISIT,
    example!("five-sites", "Five sites", "Three tiers with erratic demand and lead times"),
    example!("two-echelon", "Two echelons", "A distribution centre feeding three regions in fixed batches"),
    example!("three-echelon", "Three echelons", "Seven stock points, each with its own target"),
    example!("serial", "Three stages in series", "A textbook chain whose optimum is known"),
    example!("single-site", "One store", "Poisson demand at one site, with a known optimum"),
    example!("building-supplies", "Building supplies", "Six products at twelve sites: which should be centralized?"),
    example!(
        "bicycle-factory",
        "Bicycle factory",
        "Two bikes assembled from shared parts, and sold through two depots"
    ),
    example!("fresh-food", "Fresh food", "Salad and yoghurt that expire, through a depot to three shops"),
    example!("sea-and-air", "Sea and air", "An importer with a slow lane, a dear one, and a supplier's holiday"),
    example!(
        "where-to-stock",
        "Where to stock",
        "Dear goods for 24 cities, where stock decides how many warehouses pay"
    ),
    example!("demand-surge", "Demand surge", "A plant with too little material for a rush of orders"),
];

/// The smallest network that shows every table, for people to write over.
pub const TEMPLATE: &str = include_str!("../scenarios/template.json");

/// The example with this id.
pub fn find(id: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.id == id)
}

impl Example {
    pub fn scenario(&self) -> Scenario {
        Scenario::from_json(self.json).expect("a test reads every example")
    }
}
