//! The worker that reads tables. Workbooks and code pages take much code, so it is a program of its own,
//! fetched only when a table is opened.

use super::protocol::{Reply, Request, decode};
use super::{listen, reply};
use echelon_files::Grid;

pub fn start() {
    listen(|event| match decode(&event.data()) {
        Ok(Request::ReadTable(bytes)) => {
            reply(&Grid::read(&bytes).map_or_else(|error| Reply::Refused(error.to_string()), Reply::Table))
        }
        _ => reply(&Reply::Crashed("The reader was asked for something other than a table.".into())),
    });
}
