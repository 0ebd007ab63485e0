//! A scenario as a workbook with a sheet for each table, and one of its tables as CSV.

mod columns;
mod read;
mod write;

pub use read::read_table_into;
pub use write::{scenario_to_workbook, table_to_csv, template};

use crate::{Link, TableError, decode, workbook};
use echelon_model::Scenario;

const SETTINGS: &str = "Settings";
/// Holds, a column each, the lists of values that are too long for a cell.
const LISTS: &str = "Lists";
const HELP: &str = "Help";

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Opened {
    pub scenario: Scenario,
    /// What was not read, or was assumed.
    pub notes: Vec<String>,
}

/// Reads JSON, a workbook or a link, whichever the bytes are. A failure has a line for each fault.
pub fn open_scenario(bytes: &[u8]) -> Result<Opened, TableError> {
    if workbook::is_workbook(bytes) {
        return read::from_sheets(&workbook::every_sheet(bytes)?);
    }
    let text = decode(bytes);
    let scenario = match Link::is_link(&text) {
        true => Link::read(&text).map(|link| link.scenario),
        false => Scenario::from_json(&text).map_err(|problems| problems.to_string()),
    };
    Ok(Opened { scenario: scenario.map_err(TableError)?, notes: Vec::new() })
}
