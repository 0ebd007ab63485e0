//! Telling what a file is for, so that one button and one drop can take them all.

use super::read::{self, TOP_ROWS};
use super::site_columns::SiteList;
use super::{Opened, chain, columns, list_chains, open_scenario};
use crate::cells::Cells;
use crate::{ColumnRole, Grid, Link, Row, TableError, TrialTable, decode, demand, fold, workbook};
use echelon_model::{Kind, MAX_ROWS, Role, Scenario, Table};
use std::collections::HashSet;

/// What a file turned out to hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Contents {
    Scenario(Opened),
    /// The scenario that was open, with this table replaced.
    Table(Table, Opened),
    /// Several, each with its number of stages, for [`open_chain`](crate::open_chain).
    Chains(Vec<(String, usize)>),
    /// For [`DemandTable::read`](crate::DemandTable::read).
    DemandHistory,
    /// For [`TrialTable::new`].
    Trials,
}

/// Whether a file is meant as a whole scenario: JSON, a link, or a workbook with a sheet of settings.
pub fn is_scenario(bytes: &[u8]) -> bool {
    if workbook::is_workbook(bytes) {
        return workbook::sheet_names(bytes).iter().any(|name| fold(name) == fold(super::SETTINGS));
    }
    let start = decode(&bytes[..bytes.len().min(1000)]);
    start.trim_start().starts_with('{') || Link::is_link(&start)
}

/// Whether a file that begins so is neither a workbook nor a scenario, and so can be read as a stream.
pub fn is_text_table(start: &[u8]) -> bool {
    !workbook::is_workbook(start) && !is_scenario(start)
}

/// Reads any file, given the scenario that is `open`. A list of sites that has none of its suppliers and
/// warehouses begins a new network.
pub fn open_any(open: &Scenario, bytes: &[u8]) -> Result<Contents, TableError> {
    let is_workbook = workbook::is_workbook(bytes);
    if !is_workbook && is_scenario(bytes) {
        return open_scenario(bytes).map(Contents::Scenario);
    }
    let is_field = |heading: &str| {
        read::guessable_tables(open).any(|table| columns::find(&columns::of_table(table), heading).is_some())
    };
    let has_dates = |cells: &Cells| demand::heading_of_dates(cells).is_some_and(|heading| !is_field(&heading));
    let mut sheets = match is_workbook {
        true => workbook::every_sheet(bytes)?,
        false => match Cells::of_text(&mut &*bytes, None)? {
            // Nothing else is so long, and its rows need not be unpacked to tell.
            cells if cells.len() > MAX_ROWS && has_dates(&cells) => return Ok(Contents::DemandHistory),
            cells => vec![cells.to_grid()?],
        },
    };
    match &chain::names(&sheets)[..] {
        [] if read::are_tables(&sheets) => return read::from_sheets(&sheets).map(Contents::Scenario),
        [] => {}
        [only] => return chain::read(&sheets, only).map(Contents::Scenario),
        _ => return Ok(Contents::Chains(list_chains(bytes))),
    }
    sheets.retain(|sheet| !sheet.is_hidden);
    if let [sheet] = &sheets[..]
        && let Some(table) = read::exported_as(open, sheet)
    {
        return read::grid_into(open, Some(table), sheet).map(|(table, read)| Contents::Table(table, read));
    }
    let is_history = |sheet| Cells::of_grid(sheet).is_ok_and(|cells| has_dates(&cells));
    let list = |sheet| SiteList::of(sheet).filter(|list| list.is_certain() || !is_history(sheet));
    if let Some((sheet, list)) = sheets.iter().find_map(|sheet| Some((sheet, list(sheet)?))) {
        // Customers are often named after cities, which two unrelated networks may well share.
        let has_others = open.sites.iter().any(|site| site.role != Role::Customer);
        let telling = open.sites.iter().filter(|site| !has_others || site.role != Role::Customer);
        let known: HashSet<&str> = telling.map(|site| &*site.id).collect();
        let belongs = open.kind == Kind::Network && (known.is_empty() || list.names().any(|name| known.contains(name)));
        return match belongs {
            true => read::grid_into(open, Some(Table::Sites), sheet).map(|(table, read)| Contents::Table(table, read)),
            false => read::from_sheets(&sheets).map(Contents::Scenario),
        };
    }
    if sheets.iter().any(is_history) {
        return Ok(Contents::DemandHistory);
    }
    let are_trials = |sheet: &Grid| {
        let roles = TrialTable::new(sheet, "").map(|table| table.guess_roles()).unwrap_or_default();
        // Trials may have the headings of a policy, but every table's rows start with a name.
        let is_named = |row: &Row| ["id", "name", "site", "from"].contains(&&*fold(row.text(0)));
        !sheet.rows.iter().take(TOP_ROWS).any(is_named)
            && [ColumnRole::Input, ColumnRole::Cost, ColumnRole::Service].iter().all(|role| roles.contains(role))
    };
    if sheets.iter().any(are_trials) {
        return Ok(Contents::Trials);
    }
    read::read_table_into(open, None, bytes).map(|(table, read)| Contents::Table(table, read))
}
