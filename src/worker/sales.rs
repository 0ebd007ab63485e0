//! The reader's part in starting from sales.

use super::history::Read;
use crate::platform::protocol::{SalesChoices, SalesReading, write_scenario};
use echelon_files::{
    Arrived, BuyerFiles, DemandHistory, ItemTable, OpenOrderTable, ReceiptTable, Remembered, SalesError, SalesFiles,
    SalesOptions, SupplierTable, TableError, changes_among, doubts_among,
};
use echelon_model::{Assumed, Period, Scenario};
use echelon_study::format::{count, number};

/// The items, the open orders, the receipts and the suppliers.
type Others = [Option<Vec<u8>>; 4];

/// Without sales, it takes those of the `earlier` scenario.
pub fn read(
    read: Option<Read>,
    others: &Others,
    (choices, terms): (&SalesChoices, Option<SalesOptions>),
    earlier: Option<&Scenario>,
) -> Result<SalesReading, Box<dyn std::error::Error>> {
    let mut reading = SalesReading::default();
    let Some(mut read) = read else {
        let sales = DemandHistory::of_scenario(earlier.ok_or("Choose a file of sales.")?)?;
        read_others(&mut reading, &sales, others, (choices, terms), earlier);
        return Ok(reading);
    };
    let mut history = std::mem::replace(&mut read.table.history, Err(String::new()));
    reading.is_monthly = history.as_ref().is_ok_and(|history| history.period == Period::Month);
    reading.files[0] = Some(history.as_ref().map(describe).map_err(String::clone));
    reading.files[3] =
        read.stock_outs.clone().map(|marked| marked.map(|periods| count(periods, "period") + " without stock"));
    if let Ok(own) = &mut history {
        match earlier.map(|earlier| own.continuing(earlier)).transpose() {
            Ok(joined) => {
                read_others(&mut reading, joined.as_ref().unwrap_or(own), others, (choices, terms), earlier);
                joined.into_iter().for_each(|joined| own.doubts = joined.doubts);
            }
            Err(error) => reading.files[0] = Some(Err(error.to_string())),
        }
    }
    read.table.history = history;
    Ok(SalesReading { history: Some(read.for_the_page(false)), ..reading })
}

fn read_others(
    reading: &mut SalesReading,
    sales: &DemandHistory,
    [items, orders, receipts, suppliers]: &Others,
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
    let suppliers = suppliers.as_ref().map(|bytes| SupplierTable::read(bytes, sales));
    reading.files[5] = suppliers
        .as_ref()
        .map(|read| read.as_ref().map(|table| count(table.rows(), "supplier")).map_err(TableError::to_string));
    let (Ok(items), Ok(orders), Ok(receipts), Ok(suppliers)) =
        (items.transpose(), orders.transpose(), receipts.transpose(), suppliers.transpose())
    else {
        return;
    };
    reading.doubts = items
        .iter()
        .flat_map(|table| &table.doubts)
        .chain(orders.iter().flat_map(|table| &table.doubts))
        .cloned()
        .collect();

    let mut files = BuyerFiles::from(SalesFiles { sales, items: items.as_ref(), open_orders: orders.as_ref() });
    (files.receipts, files.suppliers) = (receipts.as_ref(), suppliers.as_ref());
    match join(reading, &files, (choices, terms), earlier) {
        Ok(scenario) => reading.scenario = scenario.as_ref().map(write_scenario),
        Err(SalesError::NeedsCurrency(codes) | SalesError::NeedsRates(codes)) => reading.without_rate = codes,
        Err(error) => {
            let slot = match error {
                SalesError::OpenOrders(_) => 2,
                SalesError::Suppliers(_) => 5,
                _ => 1,
            };
            let given = [slot, 1, 2, 5, 4].into_iter().find(|&slot| reading.files[slot].is_some());
            reading.files[given.unwrap_or(0)] = Some(Err(error.to_string()))
        }
    }
}

/// Notes what the files leave open and what they would change. With terms, it gives the scenario.
fn join(
    reading: &mut SalesReading,
    files: &BuyerFiles,
    (choices, terms): (&SalesChoices, Option<SalesOptions>),
    earlier: Option<&Scenario>,
) -> Result<Option<Scenario>, SalesError> {
    let build = |options: &SalesOptions, arrivals: &[(String, Arrived)]| {
        let mut options = options.clone();
        options.currency = Some(choices.currency.clone()).filter(|code| !code.is_empty());
        (options.rates, options.arrivals) = (choices.rates.clone(), arrivals.into());
        match earlier {
            Some(earlier) => files.update(earlier, &options).map(|updated| (updated.scenario, updated.questions)),
            None => files.scenario(&options).map(|scenario| (scenario, Vec::new())),
        }
    };
    let (mut bare, mut arrivals) = (SalesOptions::default(), choices.arrivals.clone());
    let (mut scenario, questions) = build(&bare, &arrivals).or_else(|error| {
        let SalesError::NeedsLeadTime(lacking) = error else { return Err(error) };
        (reading.without_lead_time, bare.lead_time) = (Some(lacking), Some(0.0));
        build(&bare, &arrivals)
    })?;
    // The page proposes what the count shows, and lets no update through while a question has no answer at all.
    let unanswered = questions.iter().filter(|question| !question.is_answered);
    arrivals.extend(
        unanswered.map(|question| (question.order.clone(), question.by_the_count.clone().unwrap_or(Arrived::Nothing))),
    );
    if arrivals.len() > choices.arrivals.len() {
        scenario = build(&bare, &arrivals)?.0;
    }
    reading.arrivals = questions;
    reading.note_questions(&scenario);
    // Those of the sales are shown with their answers.
    let notes: Vec<String> = scenario.notes.lines().map(String::from).collect();
    let of_sales: Vec<String> = files.sales.doubts.iter().map(ToString::to_string).collect();
    reading.doubts =
        doubts_among(&notes).into_iter().map(String::from).filter(|doubt| !of_sales.contains(doubt)).collect();
    terms.map(|terms| Ok(build(&terms, &arrivals)?.0)).transpose()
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
