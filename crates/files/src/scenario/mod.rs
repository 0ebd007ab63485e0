//! A scenario as a workbook with a sheet for each table, and one of its tables as CSV.

mod chain;
mod columns;
mod contents;
mod faults;
mod read;
mod site_columns;
mod sites;
mod write;

pub use contents::{Contents, is_scenario, is_text_table, open_any};
pub use read::{read_sites_into, read_table_into};
pub use site_columns::{SiteChoice, SiteColumn, SiteTable};
pub use write::{scenario_to_workbook, table_to_csv, template};

use crate::{Grid, Link, TableError, decode, workbook};
use echelon_model::Scenario;

const SETTINGS: &str = "Settings";
/// Holds, a column each, the lists of values that are too long for a cell.
const LISTS: &str = "Lists";
const HELP: &str = "Help";

/// A scenario, with what its user should know of how it was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Opened {
    pub scenario: Scenario,
    /// What was not read, or was assumed.
    pub notes: Vec<String>,
    /// Sites that have no coordinates, each with the place that the file gives instead.
    pub cities: Vec<(String, String)>,
    /// If the file is a list of sites.
    pub site_table: Option<SiteTable>,
}

/// Reads JSON, a workbook, a link or a list of sites, whichever the bytes are. A failure has a line for each fault.
pub fn open_scenario(bytes: &[u8]) -> Result<Opened, TableError> {
    if workbook::is_workbook(bytes) {
        let sheets = workbook::every_sheet(bytes)?;
        return match &chain::names(&sheets)[..] {
            [] => read::from_sheets(&sheets),
            [only] => chain::read(&sheets, only),
            several => Err(TableError(format!(
                "The workbook has {} chains of stages and arcs. Choose one of {}.",
                several.len(),
                several.join(", ")
            ))),
        };
    }
    if !is_scenario(bytes)
        && let Some(grid) = Grid::read(bytes).ok().filter(|grid| site_columns::SiteList::of(grid).is_some())
    {
        return read::from_sites(&[], &grid);
    }
    let text = decode(bytes);
    let scenario = match Link::is_link(&text) {
        true => Link::read(&text).map(|link| link.scenario),
        false => Scenario::from_json(&text).map_err(|problems| problems.to_string()),
    };
    Ok(Opened { scenario: scenario.map_err(TableError)?, notes: Vec::new(), cities: Vec::new(), site_table: None })
}

/// The chains of a workbook of stages and arcs, each with its number of stages. Any other file has none.
pub fn list_chains(bytes: &[u8]) -> Vec<(String, usize)> {
    let sheets =
        if workbook::is_workbook(bytes) { workbook::every_sheet(bytes).unwrap_or_default() } else { Vec::new() };
    let stages = |name: &str| chain::sheet(&sheets, name, "SD").map_or(0, |grid| grid.rows.len().saturating_sub(1));
    chain::names(&sheets).into_iter().map(|name| (stages(&name), name)).map(|(stages, name)| (name, stages)).collect()
}

/// One of those chains. Zeros before its name make no difference.
pub fn open_chain(bytes: &[u8], name: &str) -> Result<Opened, TableError> {
    chain::read(&workbook::every_sheet(bytes)?, name)
}
