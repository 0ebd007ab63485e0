//! The reader's part in starting from sales.

use crate::platform::protocol::{SalesChoices, SalesReading, write_scenario};
use echelon_files::{
    DemandHistory, DemandTable, ItemTable, OpenOrderTable, SalesError, SalesFiles, SalesOptions, TableError,
};
use echelon_model::{Assumed, Scenario};
use echelon_study::format::{count, number};

pub fn read(
    [sales, items, orders]: [Option<Vec<u8>>; 3],
    choices: &SalesChoices,
    terms: Option<SalesOptions>,
) -> Result<SalesReading, TableError> {
    let mut table = DemandTable::read(&sales.unwrap_or_default(), &choices.sales)?;
    let history = table.history.as_mut().map_err(|cause| cause.clone()).map(|history| {
        let series = std::mem::take(&mut history.series);
        let mut whole = history.clone();
        whole.series = series;
        whole
    });
    let mut reading = SalesReading {
        table,
        files: [Some(history.as_ref().map(describe).map_err(String::clone)), None, None],
        item_headings: Vec::new(),
        item_columns: Vec::new(),
        without_lead_time: None,
        has_stores: false,
        has_aims: false,
        scenario: None,
    };
    let Ok(sales) = history else { return Ok(reading) };
    reading.item_headings = items.as_deref().map(ItemTable::headings).unwrap_or_default();
    let items = items.map(|bytes| ItemTable::read(&bytes, &sales, &choices.items));
    let orders = orders.map(|bytes| OpenOrderTable::read(&bytes, &sales));
    reading.files[1] =
        items.as_ref().map(|read| read.as_ref().map(|table| count(table.rows(), "row")).map_err(TableError::to_string));
    reading.files[2] = orders
        .as_ref()
        .map(|read| read.as_ref().map(|table| count(table.rows(), "open order")).map_err(TableError::to_string));
    let (Ok(items), Ok(orders)) = (items.transpose(), orders.transpose()) else { return Ok(reading) };
    reading.item_columns = items.iter().flat_map(|table| table.read_as.clone()).collect();

    let files = SalesFiles { sales: &sales, items: items.as_ref(), open_orders: orders.as_ref() };
    let mut bare = SalesOptions::default();
    let built = files.scenario(&bare).or_else(|error| {
        let SalesError::NeedsLeadTime(lacking) = error else { return Err(error) };
        (reading.without_lead_time, bare.lead_time) = (Some(lacking), Some(0.0));
        files.scenario(&bare)
    });
    let built = built.and_then(|scenario| {
        reading.note_questions(&scenario);
        terms.map(|terms| files.scenario(&terms)).transpose()
    });
    match built {
        Ok(scenario) => reading.scenario = scenario.as_ref().map(write_scenario),
        Err(error) => {
            reading.files[if let SalesError::OpenOrders(_) = error { 2 } else { 1 }] = Some(Err(error.to_string()))
        }
    }
    Ok(reading)
}

impl SalesReading {
    /// `scenario` is what the files give by themselves.
    fn note_questions(&mut self, scenario: &Scenario) {
        let names_sites = self.item_columns.iter().any(|column| column.0 == echelon_files::ItemColumn::Site);
        self.has_stores =
            !names_sites && scenario.stock.iter().any(|stock| stock.assumed.contains(&Assumed::TransferTime));
        self.has_aims = scenario.targets.is_empty();
    }
}

fn describe(history: &DemandHistory) -> String {
    let periods = count(history.series.first().map_or(0, |series| series.values.len()), history.period.key());
    let units =
        history.series.iter().flat_map(|series| series.values.iter().flatten()).fold(0.0, |sum, units| sum + units);
    let until = history
        .next_day()
        .map(|next| format!(" to {}", echelon_study::format::date(next.plus(-1))))
        .unwrap_or_default();
    format!("{} series, {periods}{until}, {} units in all", number(history.series.len() as f64), number(units))
}
