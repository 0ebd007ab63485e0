//! From a buyer's files, or an earlier plan and newer files, to a scenario.

use crate::args::{Common, Sales};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::threads::Threads;
use crate::{history, tabs};
use echelon_files::{
    ArrivalQuestion, BuyerFile, BuyerTables, DemandHistory, Remembered, SalesError, SalesOptions, Tab, TabReading,
    doubts_among,
};
use echelon_model::{Note, Scenario};
use echelon_study::DEFAULT_SEED;
use echelon_study::replenish::{self, Planned};
use pollster::block_on;
use std::io::Read;
use std::path::{Path, PathBuf};

/// What the files turn out to be.
pub enum Input {
    /// With the scenario that it continues, and the tables of all files.
    History(Box<DemandHistory>, Option<Box<Source>>, Vec<Tab>),
    Scenario(Box<Source>),
}

pub fn read(args: &Sales, common: &Common) -> Result<Input, Failure> {
    let (path, (bytes, rest)) = (&args.sales, io::peek(&args.sales)?);
    if !echelon_files::is_scenario(&bytes) {
        let earlier = args.update.as_ref().map(|path| earlier(path, args.placed, common)).transpose()?;
        return with_sales(tabs::read(Some(&mut bytes.chain(rest)), args)?, earlier, args);
    }
    let (source, options) = (io::scenario_of(path, &bytes, common)?, args.options());
    if args.update.is_some()
        || (args.columns.in_stock.is_some() && args.more.is_empty())
        || options.target.is_some()
        || options.direct
    {
        let cause = "A scenario has its own sales, stock-outs and targets. Change them in it, or start from the sales.";
        return Err(Failure::in_file(path, cause));
    }
    let mut of_money = SalesOptions::default();
    (of_money.currency, of_money.rates) = (options.currency.clone(), options.rates.clone());
    if args.tables().next().is_none() && options != of_money {
        return Err(Failure::in_file(
            path,
            "A scenario has its own items and orders. Change them in it, or give newer files.",
        ));
    }
    if args.tables().next().is_none() && options == SalesOptions::default() {
        return Ok(Input::Scenario(source.into()));
    }
    with_sales(tabs::read(None, args)?, Some(source), args)
}

/// Without any among the tabs, the sales are those of the earlier plan.
fn with_sales(tabs: Vec<Tab>, earlier: Option<Source>, args: &Sales) -> Result<Input, Failure> {
    let (options, plan) =
        (crate::calendar::with_its_drivers(args.columns.options(), args)?, earlier.as_ref().map(|own| &own.scenario));
    let of_kind = |kind: BuyerFile| tabs.iter().filter(move |tab| tab.kind == Some(kind));
    let path = of_kind(BuyerFile::Sales).next().map_or(&*args.sales, |tab| Path::new(&tab.file));
    let at_fault = |error| Failure::in_file(path, error);
    let mut sales = match (Tab::sales(&tabs, &options.sheets), plan, of_kind(BuyerFile::StockOuts).next()) {
        (Some(source), ..) => {
            let mut sales = history::of_source(&source, plan, path, &options)?;
            for tab in of_kind(BuyerFile::StockOuts) {
                sales
                    .mark_stock_outs_by(&tab.source())
                    .map_err(|error| Failure::in_file(Path::new(&tab.file), error))?;
            }
            plan.map_or(Ok(None), |plan| sales.continuing(plan).map(Some)).map_err(at_fault)?.unwrap_or(sales)
        }
        (None, _, Some(tab)) => {
            return Err(Failure::in_file(
                Path::new(&tab.file),
                "It has past stock. Add the sales of the same dates too.",
            ));
        }
        (None, Some(plan), _) => DemandHistory::of_scenario(plan).map_err(at_fault)?,
        (None, None, _) => return Err(Failure::in_file(path, "No file has sales.")),
    };
    history::raise_own(path, &sales, &options, &args.columns)?;
    sales.notes.extend(tabs::account(&tabs, args).iter().map(Note::to_string));
    // Their cells may be most of the memory.
    let others = tabs
        .into_iter()
        .filter(|tab| tab.kind.is_some_and(|kind| !matches!(kind, BuyerFile::Sales | BuyerFile::StockOuts)));
    Ok(Input::History(sales.into(), earlier.map(Box::new), others.collect()))
}

fn earlier(path: &Path, is_placed: bool, common: &Common) -> Result<Source, Failure> {
    let mut source = io::open(path, common)?;
    if is_placed {
        source.scenario = plan(&source, path, common)?.replenishment.placed_in(&source.scenario);
    }
    Ok(source)
}

/// With the doubts that each kind of table has by itself, and the file that they are about.
type Built = (Scenario, Vec<ArrivalQuestion>, Vec<(PathBuf, Vec<String>)>);

fn build(sales: &DemandHistory, earlier: Option<&Scenario>, tabs: &[Tab], args: &Sales) -> Result<Built, Failure> {
    let tables = BuyerTables::read(tabs, sales, &earlier.map(Remembered::of).unwrap_or_default());
    for (tab, reading) in tabs.iter().zip(&tables.readings) {
        if let Some(TabReading { contents: Err(cause), .. }) = reading {
            return Err(Failure::in_file(Path::new(&tab.file), cause));
        }
    }
    let path_of =
        |kind| tabs.iter().find(|tab| tab.kind == Some(kind)).map_or(args.sales.clone(), |tab| tab.file.clone().into());
    let (files, mut options) = (tables.with(sales), args.options());
    options.name = args.sales.file_stem().unwrap_or_default().to_string_lossy().trim_start_matches('-').into();
    let built = match earlier {
        Some(earlier) => files.update(earlier, &options).map(|updated| (updated.scenario, updated.questions)),
        None => files.scenario(&options).map(|scenario| (scenario, Vec::new())),
    };
    let (scenario, questions) =
        built.map_err(|error| Failure::in_file(&path_of(error.file()), format!("{error}{}", hint(&error))))?;
    let of_items = tables.items.map(|table| (path_of(BuyerFile::Items), table.doubts));
    let of_orders = tables.open_orders.map(|table| (path_of(BuyerFile::OpenOrders), table.doubts));
    Ok((scenario, questions, of_items.into_iter().chain(of_orders).collect()))
}

pub fn source(input: Input, args: &Sales, common: &Common) -> Result<Source, Failure> {
    let mut source = without_calendar(input, args, common)?;
    let doubts = crate::calendar::enter(&mut source.scenario, args)?;
    if !doubts.is_empty() {
        let notes = [source.scenario.typed_notes(), doubts.iter().map(Note::doubt).collect()].concat();
        source.scenario.set_notes(&notes);
    }
    Ok(source)
}

fn without_calendar(input: Input, args: &Sales, common: &Common) -> Result<Source, Failure> {
    let (mut sales, earlier, mut tabs) = match input {
        Input::Scenario(source) => return Ok(*source),
        Input::History(sales, earlier, tabs) => (sales, earlier, tabs),
    };
    let (plan, options) = (earlier.as_ref().map(|own| &own.scenario), args.options());
    // A workbook of sales may have other tabs that only look like a buyer's tables.
    let (scenario, questions, doubts) = build(&sales, plan, &tabs, args).or_else(|failure| {
        let is_flagged = args.tables().any(|(path, _)| *path == args.sales);
        let beside: Vec<Tab> = tabs
            .extract_if(.., |tab| Path::new(&tab.file) == args.sales && tab.sheet().is_some() && !is_flagged)
            .collect();
        if beside.is_empty() {
            return Err(failure);
        }
        sales
            .notes
            .push(Note::doubt(format!("The tabs beside the sales were not used. {}", failure.cause())).to_string());
        build(&sales, plan, &tabs, args).map_err(|_| failure)
    })?;
    doubts.iter().try_for_each(|(path, doubts)| history::raise(path, doubts, &args.columns))?;
    if let Some((order, _)) =
        options.arrivals.iter().find(|(order, _)| !order.is_empty() && questions.iter().all(|own| own.order != *order))
    {
        let cause = format!(
            "No order {order} is waiting for an answer. With a list of open orders, the list says what has arrived."
        );
        return Err(Failure::in_file(&args.sales, cause));
    }
    let raised: Vec<String> =
        history::doubts(&sales).into_iter().chain(doubts.into_iter().flat_map(|own| own.1)).collect();
    let mut further = further_doubts(&scenario, &raised);
    if questions.iter().any(|question| !question.is_answered) {
        further.push(
            "Say what arrived with --arrived ORDER or --not-arrived ORDER, or first book a part with `echelon book`."
                .into(),
        );
    }
    history::raise(&args.sales, &further, &args.columns)?;
    Ok(match earlier {
        Some(earlier) => Source { scenario, ..*earlier },
        None => Source { scenario, seed: common.seed.unwrap_or(DEFAULT_SEED), settings: Default::default() },
    })
}

/// Those that only joining the files has shown.
fn further_doubts(scenario: &Scenario, raised: &[String]) -> Vec<String> {
    let notes: Vec<String> = scenario.notes.lines().map(String::from).collect();
    doubts_among(&notes).into_iter().map(String::from).filter(|doubt| !raised.contains(doubt)).collect()
}

fn hint(error: &SalesError) -> String {
    match error {
        SalesError::NeedsLeadTime(_) => " Give one for all with --lead-time DAYS.".into(),
        SalesError::NeedsCurrency(codes) => {
            format!(" Name it with --currency CODE, and give each other a rate, like --rate {}=0.79.", codes[0])
        }
        SalesError::NeedsRates(codes) => {
            format!(" Say what one unit is worth in your own currency, like --rate {}=0.79.", codes[0])
        }
        _ => String::new(),
    }
}

pub fn plan(source: &Source, path: &Path, common: &Common) -> Result<Planned, Failure> {
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    bar.show(0.0, "Forecasting");
    block_on(replenish::replenish(&source.scenario, source.seed, &threads, |done| {
        bar.show(done, "Testing on the past")
    }))
    .map_err(|error| Failure::of_study(path, error))
}
