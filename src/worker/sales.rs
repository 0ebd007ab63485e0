//! The reader's part in starting from sales.

use super::history::Read;
use crate::platform::sales::{ReadTab, SalesChoices, SalesReading};
use echelon_files::BuyerFile::{self, Sales, StockOuts};
use echelon_files::{
    Arrived, BuyerFiles, BuyerTables, DemandHistory, DemandSource, Remembered, SalesError, SalesOptions, Tab,
    TableError, changes_among, doubts_among,
};
use echelon_model::{Assumed, Period, Scenario};
use echelon_session::Imported;
use echelon_study::format::{count, number};

/// What was said of the files, and any terms to make a scenario by.
type Asked<'a> = (&'a SalesChoices, Option<SalesOptions>);

/// Without sales among the tabs, it takes those of the `earlier` scenario.
pub fn read((tabs, shown): (Vec<Tab>, Vec<ReadTab>), mut asked: Asked, earlier: Option<&Scenario>) -> SalesReading {
    let mut reading = SalesReading { tabs: shown, ..SalesReading::default() };
    if let Some((terms, tab)) = asked.1.as_mut().zip(tabs.iter().find(|tab| tab.kind == Some(Sales))) {
        terms.name = tab.file.rsplit_once('.').map_or(&*tab.file, |parts| parts.0).into();
    }
    let read = match (Tab::sales(&tabs, &asked.0.sales.sheets), earlier) {
        (Some(source), _) => read_sales(&mut reading, &source, &tabs, asked, earlier),
        (None, Some(plan)) => {
            let lack = reading.has(StockOuts).then(|| Err("Add the sales of the same dates too.".into()));
            reading.kinds[StockOuts as usize] = lack;
            DemandHistory::of_scenario(plan).map(|sales| read_others(&mut reading, &sales, &tabs, asked, earlier))
        }
        (None, None) if reading.has(Sales) => Ok(()),
        (None, None) => {
            reading.kinds[Sales as usize] = Some(Err("Add a file of sales, or say which of these has them.".into()));
            Ok(())
        }
    };
    if let Err(error) = read {
        reading.kinds[Sales as usize] = Some(Err(error.to_string()));
    }
    reading
}

fn read_sales(
    reading: &mut SalesReading,
    source: &DemandSource,
    tabs: &[Tab],
    asked: Asked,
    earlier: Option<&Scenario>,
) -> Result<(), TableError> {
    let options = &asked.0.sales;
    let mut table =
        earlier.map_or_else(|| source.table(options), |earlier| Remembered::of(earlier).table(source, options))?;
    reading.kinds[Sales as usize] = Some(table.history.as_ref().map(describe).map_err(String::clone));
    if let Ok(own) = &mut table.history {
        reading.is_monthly = own.period == Period::Month;
        for (tab, shown) in tabs.iter().zip(&mut reading.tabs).filter(|(tab, _)| tab.kind == Some(StockOuts)) {
            let marked = own.mark_stock_outs_by(&tab.source()).map_err(|error| error.to_string());
            shown.contents = Some(marked.map(|periods| count(periods, "period") + " without stock"));
        }
        match earlier.map(|earlier| own.continuing(earlier)).transpose() {
            Ok(joined) => {
                read_others(reading, joined.as_ref().unwrap_or(own), tabs, asked, earlier);
                joined.into_iter().for_each(|joined| own.doubts = joined.doubts);
            }
            Err(error) => reading.kinds[Sales as usize] = Some(Err(error.to_string())),
        }
    }
    reading.history = Some(Read { table, stock_outs: None }.for_the_page(false));
    Ok(())
}

fn read_others(
    reading: &mut SalesReading,
    sales: &DemandHistory,
    tabs: &[Tab],
    asked: Asked,
    earlier: Option<&Scenario>,
) {
    let mut tables = BuyerTables::read(tabs, sales, &earlier.map(Remembered::of).unwrap_or_default());
    for (read, shown) in std::mem::take(&mut tables.readings).into_iter().zip(&mut reading.tabs) {
        read.into_iter().for_each(|read| (shown.contents, shown.columns) = (Some(read.contents), read.columns));
    }
    if !reading.is_sound() {
        return;
    }
    let of_items = tables.items.iter().flat_map(|table| &table.doubts);
    reading.doubts = of_items.chain(tables.open_orders.iter().flat_map(|table| &table.doubts)).cloned().collect();
    match join(reading, &tables.with(sales), asked, earlier) {
        Ok(scenario) => reading.imported = scenario.filter(Scenario::has_history).map(Imported::of),
        Err(SalesError::NeedsCurrency(codes) | SalesError::NeedsRates(codes)) => reading.without_rate = codes,
        Err(error) => {
            let suspects =
                [error.file()].into_iter().chain(BuyerFile::ALL.into_iter().filter(|kind| !kind.columns().is_empty()));
            let given = suspects.into_iter().find(|&kind| reading.has(kind)).unwrap_or(Sales);
            reading.kinds[given as usize] = Some(Err(error.to_string()))
        }
    }
}

/// Notes what the files leave open and what they would change. With terms, it gives the scenario.
fn join(
    reading: &mut SalesReading,
    files: &BuyerFiles,
    (choices, terms): Asked,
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
    // New files leave nothing open once they have terms, and building is slow for many items.
    if let Some(scenario) = terms.as_ref().filter(|_| earlier.is_none()).and_then(|terms| build(terms, &[]).ok()) {
        return Ok(Some(scenario.0));
    }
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
        let names_sites = self.has_item_column(echelon_files::ItemColumn::Site);
        self.has_stores =
            !names_sites && scenario.stock.iter().any(|stock| stock.assumed.contains(&Assumed::TransferTime));
        self.has_aims = scenario.targets.is_empty();
        let notes: Vec<String> = scenario.notes.lines().map(String::from).collect();
        self.changes = changes_among(&notes).into_iter().map(String::from).collect();
    }
}

fn describe(history: &DemandHistory) -> String {
    // One date says nothing of how long its period is.
    let periods = match history.series.first().map_or(0, |series| series.values.len()) {
        1 if history.period == echelon_model::Period::Day => "one date,".into(),
        periods => count(periods, history.period.key()) + if history.next_day().is_some() { " to" } else { "" },
    };
    let units =
        history.series.iter().flat_map(|series| series.values.iter().flatten()).fold(0.0, |sum, units| sum + units);
    let until =
        history.next_day().map(|next| format!(" {}", echelon_study::format::date(next.plus(-1)))).unwrap_or_default();
    format!("{}, {periods}{until}, {} units in all", history.size(), number(units))
}
