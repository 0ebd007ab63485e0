//! Results to take away: as sheets, for a workbook or a CSV file, and as a printable report.
//!
//! ```
//! use echelon_export::{Finding, Form};
//! use echelon_study::{Local, simulate};
//!
//! let scenario = echelon_model::examples::find("single-site").unwrap().scenario();
//! let report = pollster::block_on(simulate(&scenario, 1, Some(20), &Local::default())).unwrap();
//! let page = Finding::Simulation(report.into()).export(&scenario, 1, Form::Report)?;
//! assert!(String::from_utf8_lossy(&page).contains(&scenario.name));
//! # Ok::<(), String>(())
//! ```

mod diagram;
mod erp;
mod lab;
mod locations;
mod outlook;
mod purchase;
mod replenish;
mod report;
mod sheets;
mod summary;
mod validity;
mod what_if;

pub use erp::address_rules;
pub use outlook::supplier_schedule;
pub use purchase::PurchaseOrder;
pub use report::shown_as_text;
pub use validity::{OUT_OF_DATE, Validity};

use echelon_files::{Sheet, to_workbook};
use echelon_model::Scenario;
use echelon_study::Report;
use echelon_study::benchmark::Standings;
use echelon_study::erp::Rules;
use echelon_study::locate::Locations;
use echelon_study::optimize::Recommendation;
use echelon_study::plan::ActionPlan;
use echelon_study::replenish::{Backtest, Forecast, Outlooks, Replenishment};
use echelon_study::tradeoff::{FrontPoint, Tradeoff};
use echelon_study::what_if::{Comparison, StressTest, Sweep, Tornado};
use serde::{Deserialize, Serialize};

/// What a study found. It goes with the scenario and the seed that it was found for.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Finding {
    Simulation(Box<Report>),
    Recommendation(Box<Recommendation>),
    Curve(Box<Tradeoff>),
    /// A plant's plan in force.
    Plan(Box<FrontPoint>),
    Comparison(Box<Comparison>),
    Sweep(Sweep),
    Tornado(Tornado),
    StressTest(StressTest),
    ActionPlan(Box<ActionPlan>),
    Series(Box<Standings>),
    Orders(Box<Replenishment>),
    Backtest(Box<Backtest>),
    Forecast(Box<Forecast>),
    Rules(Box<Rules>),
    Locations(Box<Locations>),
    /// The months ahead of a plan from sales, with any changes to it.
    Months(Box<Outlooks>),
}

/// The kind of file that a [`Finding`] is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Form {
    Workbook,
    /// The first sheet of the workbook.
    Csv,
    /// One HTML file that needs no other.
    Report,
}

impl Form {
    pub const ALL: &[Form] = &[Self::Workbook, Self::Csv, Self::Report];

    pub fn extension(self) -> &'static str {
        ["xlsx", "csv", "html"][self as usize]
    }
}

impl Finding {
    /// The one that people most want comes first.
    pub fn sheets(&self, scenario: &Scenario) -> Vec<Sheet> {
        match self {
            Self::Simulation(report) => sheets::of_simulation(scenario, report),
            Self::Recommendation(recommendation) => sheets::of_recommendation(scenario, recommendation),
            Self::Curve(tradeoff) => sheets::of_curve(scenario, tradeoff),
            Self::Plan(point) => sheets::of_plan(point),
            Self::Comparison(comparison) => what_if::of_comparison(scenario, comparison),
            Self::Series(standings) => lab::of_standings(standings),
            Self::Orders(found) => replenish::of_orders(found),
            Self::Backtest(backtest) => replenish::of_backtest(backtest),
            Self::Forecast(forecast) => replenish::of_forecast(forecast),
            Self::Rules(rules) => erp::of_rules(rules),
            Self::Locations(found) => locations::of_locations(found),
            Self::Months(found) => outlook::of_outlooks(found),
            Self::Sweep(sweep) => what_if::of_sweep(sweep),
            Self::Tornado(tornado) => what_if::of_tornado(tornado),
            Self::StressTest(test) => what_if::of_stress_test(test),
            Self::ActionPlan(plan) => what_if::of_action_plan(scenario, plan),
        }
    }

    pub fn export(&self, scenario: &Scenario, seed: u64, form: Form) -> Result<Vec<u8>, String> {
        self.export_with(scenario, seed, form, None)
    }

    /// A `warning` heads the report and the workbook. A CSV file has no place for one.
    pub fn export_with(
        &self,
        scenario: &Scenario,
        seed: u64,
        form: Form,
        warning: Option<&str>,
    ) -> Result<Vec<u8>, String> {
        let sheets = self.sheets(scenario);
        match form {
            Form::Csv if matches!(self, Self::Rules(_)) => Ok(sheets[0].to_import_file()),
            Form::Csv => Ok(sheets[0].clone().tidied().to_csv_file()),
            Form::Report => Ok(report::page(self, &sheets, scenario, seed, warning).into()),
            Form::Workbook => {
                let warning = warning.map(|text| Sheet::new("Read this first", &["Warning"], [vec![text.into()]]));
                let sheets = warning.into_iter().chain(sheets.into_iter().map(Sheet::tidied));
                to_workbook(&sheets.chain([sheets::about(scenario, seed)]).collect::<Vec<_>>())
                    .map_err(|error| error.to_string())
            }
        }
    }
}
