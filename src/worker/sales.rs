//! The reader's part in starting from sales.

use super::history::Read;
use crate::platform::protocol::{SalesChoices, SalesReading, write_scenario};
use echelon_files::{
    DemandHistory, ItemTable, OpenOrderTable, ReceiptTable, Remembered, SalesError, SalesFiles, SalesOptions,
    TableError, changes_among, doubts_among,
};
use echelon_model::{Assumed, Period, Scenario};
use echelon_study::format::{count, number};

pub fn read(
    mut read: Read,
    others: [Option<Vec<u8>>; 3],
    (choices, terms): (&SalesChoices, Option<SalesOptions>),
    earlier: Option<&Scenario>,
) -> SalesReading {
    let mut history = std::mem::replace(&mut read.table.history, Err(String::new()));
    let stock_outs =
        read.stock_outs.clone().map(|marked| marked.map(|periods| count(periods, "period") + " without stock"));
    let mut reading = SalesReading {
        history: Read { table: read.table.clone(), stock_outs: None }.for_the_page(false),
        doubts: Vec::new(),
        is_monthly: history.as_ref().is_ok_and(|history| history.period == Period::Month),
        files: [Some(history.as_ref().map(describe).map_err(String::clone)), None, None, stock_outs, None],
        item_headings: Vec::new(),
        item_columns: Vec::new(),
        without_lead_time: None,
        has_stores: false,
        has_aims: false,
        changes: Vec::new(),
        scenario: None,
    };
    if let Ok(own) = &mut history {
        match earlier.map(|earlier| own.continuing(earlier)).transpose() {
            Ok(joined) => {
                read_others(&mut reading, joined.as_ref().unwrap_or(own), &others, (choices, terms), earlier);
                joined.into_iter().for_each(|joined| own.doubts = joined.doubts);
            }
            Err(error) => reading.files[0] = Some(Err(error.to_string())),
        }
    }
    read.table.history = history;
    SalesReading { history: read.for_the_page(false), ..reading }
}

fn read_others(
    reading: &mut SalesReading,
    sales: &DemandHistory,
    [items, orders, receipts]: &[Option<Vec<u8>>; 3],
    (choices, terms): (&SalesChoices, Option<SalesOptions>),
    earlier: Option<&Scenario>,
) {
    reading.item_headings = items.as_deref().map(|bytes| ItemTable::headings(bytes, sales)).unwrap_or_default();
    let remembered = earlier.map(Remembered::of).unwrap_or_default();
    let items = items.as_ref().map(|bytes| {
        let chosen = remembered.item_choices(bytes, sales, &choices.items);
        let read = ItemTable::read(bytes, sales, &chosen);
        reading.item_columns =
            read.as_ref().map_or_else(|_| ItemTable::columns(bytes, sales, &chosen), |table| table.read_as.clone());
        read
    });
    let orders = orders.as_ref().map(|bytes| OpenOrderTable::read(bytes, sales));
    reading.files[1] =
        items.as_ref().map(|read| read.as_ref().map(|table| count(table.rows(), "row")).map_err(TableError::to_string));
    reading.files[2] = orders
        .as_ref()
        .map(|read| read.as_ref().map(|table| count(table.rows(), "open order")).map_err(TableError::to_string));
    let receipts = receipts.as_ref().map(|bytes| ReceiptTable::read(bytes, sales));
    reading.files[4] =
        receipts.as_ref().map(|read| read.as_ref().map(describe_receipts).map_err(TableError::to_string));
    let (Ok(items), Ok(orders), Ok(receipts)) = (items.transpose(), orders.transpose(), receipts.transpose()) else {
        return;
    };
    reading.doubts = items
        .iter()
        .flat_map(|table| &table.doubts)
        .chain(orders.iter().flat_map(|table| &table.doubts))
        .cloned()
        .collect();

    let files = SalesFiles { sales, items: items.as_ref(), open_orders: orders.as_ref() };
    let mut bare = SalesOptions::default();
    let build = |options: &SalesOptions| {
        let mut options = options.clone();
        options.orders_are_placed = choices.orders_are_placed;
        let mut scenario =
            earlier.map_or_else(|| files.scenario(&options), |earlier| files.update(earlier, &options))?;
        receipts.iter().for_each(|receipts| receipts.add_to(&mut scenario));
        Ok(scenario)
    };
    let built = build(&bare).or_else(|error| {
        let SalesError::NeedsLeadTime(lacking) = error else { return Err(error) };
        (reading.without_lead_time, bare.lead_time) = (Some(lacking), Some(0.0));
        build(&bare)
    });
    let built = built.and_then(|scenario| {
        reading.note_questions(&scenario);
        // Those of the sales are shown with their answers.
        let (notes, of_sales): (Vec<String>, Vec<String>) = (
            scenario.notes.lines().map(String::from).collect(),
            sales.doubts.iter().map(ToString::to_string).collect(),
        );
        reading.doubts =
            doubts_among(&notes).into_iter().map(String::from).filter(|doubt| !of_sales.contains(doubt)).collect();
        terms.map(|terms| build(&terms)).transpose()
    });
    match built {
        Ok(scenario) => reading.scenario = scenario.as_ref().map(write_scenario),
        Err(error) => {
            reading.files[if let SalesError::OpenOrders(_) = error { 2 } else { 1 }] = Some(Err(error.to_string()))
        }
    }
}

impl SalesReading {
    /// `scenario` is what the files give by themselves.
    fn note_questions(&mut self, scenario: &Scenario) {
        let names_sites = self.item_columns.iter().any(|column| column.0 == echelon_files::ItemColumn::Site);
        self.has_stores =
            !names_sites && scenario.stock.iter().any(|stock| stock.assumed.contains(&Assumed::TransferTime));
        self.has_aims = scenario.targets.is_empty();
        let notes: Vec<String> = scenario.notes.lines().map(String::from).collect();
        self.changes = changes_among(&notes).into_iter().map(String::from).collect();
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

fn describe_receipts(table: &ReceiptTable) -> String {
    match table.left_out {
        0 => count(table.rows(), "line"),
        faulty => format!("{}, and {faulty} left out for a missing or impossible date", count(table.rows(), "line")),
    }
}
