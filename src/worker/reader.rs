//! The worker that reads and writes files. Workbooks and code pages take much code, so it is a program of
//! its own, fetched only when one is needed.

use super::given::Given;
use super::history::ParsedHistory;
use super::tabs::ParsedTabs;
use super::{listen, reply};
use crate::platform::protocol::{FileRequest, Reply, decode, read_scenario, write_scenario};
use echelon_export::PurchaseOrder;
use echelon_files::{Contents, ExistingRule, Grid, Opened, Remembered, SiteChoice, SiteTable, TableError};
use echelon_model::Table;
use js_sys::Array;
use std::error::Error;
use wasm_bindgen::JsCast;

#[derive(Default)]
struct Parsed {
    history: ParsedHistory,
    tabs: ParsedTabs,
}

pub fn start() {
    let mut parsed = Parsed::default();
    listen(move |event| {
        let message: Array = event.data().unchecked_into();
        match decode(&message.get(0)) {
            Ok(request) => {
                let answered = answer(request, &mut parsed, &Given::of(&message));
                reply(&answered.unwrap_or_else(|error| Reply::Refused(error.to_string())));
            }
            Err(cause) => reply(&Reply::Crashed(cause)),
        }
    });
}

fn answer(request: FileRequest, parsed: &mut Parsed, given: &Given) -> Result<Reply, Box<dyn Error>> {
    let is_streamed = matches!(request, FileRequest::ReadDemand(_) | FileRequest::ReadSales(..));
    let bytes = if is_streamed { Vec::new() } else { given.bytes(0)?.unwrap_or_default() };
    let refused = |error: TableError, chosen: Option<&[SiteChoice]>| match SiteTable::of(&bytes, chosen) {
        Some(table) => Reply::UnreadSites(table, error.to_string()),
        None => Reply::Refused(error.to_string()),
    };
    let opened = |table, opened: Opened| Reply::Opened {
        scenario: write_scenario(&opened.scenario),
        table,
        notes: opened.notes,
        cities: opened.cities,
        site_table: opened.site_table,
    };
    Ok(match request {
        FileRequest::ReadTable => Reply::Table(Grid::read(&bytes)?),
        FileRequest::Locate(address, home) => {
            let found = echelon_layout::locate_addresses(&[&address], home.as_deref()).pop().flatten();
            Reply::Located(found.map(|city| (city.position.lat, city.position.lon)))
        }
        FileRequest::ReadCalendar(plan) => {
            let plan = read_scenario(&plan)?;
            let calendar = echelon_files::Calendar::read(&bytes, &plan)?;
            let replaced =
                (0..plan.adjustments.len()).filter(|&row| calendar.replaces(&plan.adjustments[row])).collect();
            Reply::Calendar { entries: serde_json::to_string(&calendar.entries)?, replaced, doubts: calendar.doubts }
        }
        FileRequest::ReadRules => Reply::ExistingRules(ExistingRule::read_all(&bytes)?),
        FileRequest::ReadDemand(options) => {
            Reply::Demand(parsed.history.read(given, &options)?.for_the_page(true).into())
        }
        FileRequest::ReadSales(choices, terms, earlier) => {
            let earlier = earlier.as_deref().map(read_scenario).transpose()?;
            Reply::Sales(
                super::sales::read(parsed.tabs.read(given, &choices), (&choices, terms), earlier.as_ref()).into(),
            )
        }
        FileRequest::OpenChain(chain) => opened(None, echelon_files::open_chain(&bytes, &chain)?),
        FileRequest::Open(scenario) => match echelon_files::open_any(&read_scenario(&scenario)?, &bytes) {
            Ok(Contents::Scenario(read)) => opened(None, read),
            Ok(Contents::Table(table, read)) => opened(Some(table), read),
            Ok(Contents::Chains(chains)) => Reply::Chains(chains),
            Ok(Contents::DemandHistory) => Reply::IsHistory,
            Ok(Contents::Trials) => Reply::IsTrials,
            Ok(_) => Reply::Refused("This kind of file cannot be opened here.".into()),
            Err(error) if echelon_files::is_scenario(&bytes) => return Err(error.into()),
            Err(error) => refused(error, None),
        },
        FileRequest::ReplaceTable(scenario, table) => {
            match echelon_files::read_table_into(&read_scenario(&scenario)?, Some(table), &bytes) {
                Ok((table, read)) => opened(Some(table), read),
                Err(error) if table == Table::Sites => refused(error, Some(&[])),
                Err(error) => return Err(error.into()),
            }
        }
        FileRequest::ReplaceSites(scenario, chosen) => {
            echelon_files::read_sites_into(&read_scenario(&scenario)?, &bytes, &chosen)
                .map_or_else(|error| refused(error, Some(&chosen)), |read| opened(Some(Table::Sites), read))
        }
        FileRequest::Workbook(scenario) => {
            Reply::File(echelon_files::scenario_to_workbook(&read_scenario(&scenario)?)?)
        }
        FileRequest::Template => Reply::File(echelon_files::template()),
        FileRequest::Csv(scenario, table) => {
            Reply::File(echelon_files::table_to_csv(&read_scenario(&scenario)?, table))
        }
        FileRequest::Sheets(sheets) => Reply::File(echelon_files::to_workbook(&sheets)?),
        FileRequest::PurchaseOrders(orders, form) => Reply::File(PurchaseOrder::export(&orders, form)?),
        FileRequest::ErpOrders(orders, erp, outline) => {
            Reply::File(PurchaseOrder::export_for(&orders, &erp, &Remembered::of(&read_scenario(&outline)?)))
        }
        FileRequest::Export { scenario, seed, finding, form, is_out_of_date } => Reply::File(finding.export_with(
            &read_scenario(&scenario)?,
            seed,
            form,
            is_out_of_date.then_some(echelon_export::OUT_OF_DATE),
        )?),
    })
}
