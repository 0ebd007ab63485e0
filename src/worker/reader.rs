//! The worker that reads tables. Workbooks and code pages take much code, so it is a program of its own,
//! fetched only when a table is opened.

use super::protocol::{Reply, Request, decode};
use super::{listen, reply};
use echelon_files::{DemandTable, Grid};

pub fn start() {
    listen(|event| match decode(&event.data()) {
        Ok(Request::ReadTable(bytes)) => {
            reply(&Grid::read(&bytes).map_or_else(|error| Reply::Refused(error.to_string()), Reply::Table))
        }
        Ok(Request::ReadDemand(bytes, options)) => {
            let table = DemandTable::read(&bytes, &options).map(Box::new);
            reply(&table.map_or_else(|error| Reply::Refused(error.to_string()), Reply::Demand))
        }
        _ => reply(&Reply::Crashed("The reader was asked for something other than a table.".into())),
    });
}
