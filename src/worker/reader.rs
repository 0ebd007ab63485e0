//! The worker that reads and writes files. Workbooks and code pages take much code, so it is a program of
//! its own, fetched only when one is needed.

use super::{listen, reply};
use crate::platform::protocol::{FileRequest, Reply, decode, read_scenario, write_scenario};
use echelon_files::{Contents, DemandTable, Grid, Opened};
use js_sys::{Array, Uint8Array};
use std::error::Error;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::FileReaderSync;

pub fn start() {
    listen(|event| {
        let message: Array = event.data().unchecked_into();
        match decode(&message.get(0)) {
            Ok(request) => {
                let answered = answer(request, |nth| read(message.get(nth + 1)));
                reply(&answered.unwrap_or_else(|error| Reply::Refused(error.to_string())));
            }
            Err(cause) => reply(&Reply::Crashed(cause)),
        }
    });
}

fn read(file: JsValue) -> Result<Option<Vec<u8>>, Box<dyn Error>> {
    let Some(file) = file.dyn_ref() else { return Ok(None) };
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(file));
    Ok(Some(
        Uint8Array::new(&buffer.map_err(|_| "It cannot be read. If it has changed, choose it again.")?.into()).to_vec(),
    ))
}

fn answer(
    request: FileRequest,
    file: impl Fn(u32) -> Result<Option<Vec<u8>>, Box<dyn Error>>,
) -> Result<Reply, Box<dyn Error>> {
    let bytes = file(0)?.unwrap_or_default();
    let opened = |table, opened: Opened| Reply::Opened {
        scenario: write_scenario(&opened.scenario),
        table,
        notes: opened.notes,
        cities: opened.cities,
    };
    Ok(match request {
        FileRequest::ReadTable => Reply::Table(Grid::read(&bytes)?),
        FileRequest::ReadDemand(options) => Reply::Demand(DemandTable::read(&bytes, &options)?.into()),
        FileRequest::ReadSales(choices, terms) => {
            Reply::Sales(super::sales::read([Some(bytes), file(1)?, file(2)?], &choices, terms)?.into())
        }
        FileRequest::OpenChain(chain) => opened(None, echelon_files::open_chain(&bytes, &chain)?),
        FileRequest::Open(scenario) => match echelon_files::open_any(&read_scenario(&scenario)?, &bytes)? {
            Contents::Scenario(read) => opened(None, read),
            Contents::Table(table, read) => opened(Some(table), read),
            Contents::Chains(chains) => Reply::Chains(chains),
            Contents::DemandHistory => Reply::IsHistory,
            Contents::Trials => Reply::IsTrials,
            _ => Reply::Refused("This kind of file cannot be opened here.".into()),
        },
        FileRequest::ReplaceTable(scenario, table) => {
            let (table, read) = echelon_files::read_table_into(&read_scenario(&scenario)?, Some(table), &bytes)?;
            opened(Some(table), read)
        }
        FileRequest::Workbook(scenario) => {
            Reply::File(echelon_files::scenario_to_workbook(&read_scenario(&scenario)?)?)
        }
        FileRequest::Template => Reply::File(echelon_files::template()),
        FileRequest::Csv(scenario, table) => {
            Reply::File(echelon_files::table_to_csv(&read_scenario(&scenario)?, table))
        }
        FileRequest::Sheets(sheets) => Reply::File(echelon_files::to_workbook(&sheets)?),
        FileRequest::Export { scenario, seed, finding, form } => {
            Reply::File(finding.export(&read_scenario(&scenario)?, seed, form)?)
        }
    })
}
