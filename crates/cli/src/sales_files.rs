//! From a buyer's files, or an earlier plan and newer files, to a scenario.

use crate::args::{Common, Sales};
use crate::failure::Failure;
use crate::history;
use crate::io::{self, Bar, Source};
use crate::threads::Threads;
use echelon_files::{
    BuyerFiles, DemandHistory, OpenOrderTable, ReceiptTable, Remembered, SalesError, SalesFiles, SalesOptions,
    SupplierTable, doubts_among,
};
use echelon_model::Scenario;
use echelon_study::DEFAULT_SEED;
use echelon_study::replenish::{self, Planned};
use pollster::block_on;
use std::path::{Path, PathBuf};

/// What the first argument turns out to be.
pub enum Input {
    /// With the scenario that it continues.
    History(Box<DemandHistory>, Option<Box<Source>>),
    Scenario(Box<Source>),
}

pub fn read(args: &Sales, common: &Common) -> Result<Input, Failure> {
    let (path, bytes) = (&args.sales, io::read_or_link(&args.sales)?);
    if !echelon_files::is_scenario(&bytes) {
        let earlier = args.update.as_ref().map(|path| earlier(path, args.placed, common)).transpose()?;
        let sales = history::read_after(
            earlier.as_ref().map(|own| &own.scenario),
            path,
            bytes,
            &args.columns.options(),
            &args.columns,
        )?;
        return Ok(Input::History(sales.into(), earlier.map(Box::new)));
    }
    let (source, options) = (io::scenario_of(path, &bytes, common)?, args.options());
    if args.update.is_some() || args.columns.in_stock.is_some() || options.target.is_some() || options.direct {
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
    let sales = DemandHistory::of_scenario(&source.scenario).map_err(|error| Failure::in_file(path, error))?;
    Ok(Input::History(sales.into(), Some(source.into())))
}

fn earlier(path: &Path, is_placed: bool, common: &Common) -> Result<Source, Failure> {
    let mut source = io::open(path, common)?;
    if is_placed {
        source.scenario = plan(&source, path, common)?.replenishment.placed_in(&source.scenario);
    }
    Ok(source)
}

pub fn source(input: Input, args: &Sales, common: &Common) -> Result<Source, Failure> {
    let (sales, earlier) = match input {
        Input::Scenario(source) => return Ok(*source),
        Input::History(sales, earlier) => (sales, earlier),
    };
    fn optional<T, E: std::fmt::Display>(
        path: &Option<PathBuf>,
        read: impl Fn(&[u8]) -> Result<T, E>,
    ) -> Result<Option<T>, Failure> {
        path.as_ref().map(|path| read(&io::read(path)?).map_err(|error| Failure::in_file(path, error))).transpose()
    }
    let remembered = earlier.as_ref().map(|own| Remembered::of(&own.scenario)).unwrap_or_default();
    let items = optional(&args.items, |bytes| remembered.items(bytes, &sales, &args.item_column))?;
    let open_orders = optional(&args.open_orders, |bytes| OpenOrderTable::read(bytes, &sales))?;
    let receipts = optional(&args.receipts, |bytes| ReceiptTable::read(bytes, &sales))?;
    let suppliers = optional(&args.suppliers, |bytes| SupplierTable::read(bytes, &sales))?;
    args.items.iter().zip(&items).try_for_each(|(path, table)| history::raise(path, &table.doubts, &args.columns))?;
    args.open_orders
        .iter()
        .zip(&open_orders)
        .try_for_each(|(path, table)| history::raise(path, &table.doubts, &args.columns))?;
    let mut options = args.options();
    options.name = args.sales.file_stem().unwrap_or_default().to_string_lossy().trim_start_matches('-').into();
    let mut files =
        BuyerFiles::from(SalesFiles { sales: &sales, items: items.as_ref(), open_orders: open_orders.as_ref() });
    (files.receipts, files.suppliers) = (receipts.as_ref(), suppliers.as_ref());
    let built = match &earlier {
        Some(earlier) => files.update(&earlier.scenario, &options).map(|updated| (updated.scenario, updated.questions)),
        None => files.scenario(&options).map(|scenario| (scenario, Vec::new())),
    };
    let (scenario, questions) = built.map_err(|error| refusal(&error, args))?;
    if let Some((order, _)) =
        options.arrivals.iter().find(|(order, _)| !order.is_empty() && questions.iter().all(|own| own.order != *order))
    {
        let cause = format!(
            "No order {order} is waiting for an answer. With a list of open orders, the list says what has arrived."
        );
        return Err(Failure::in_file(&args.sales, cause));
    }
    let raised = history::doubts(&sales).into_iter().chain(items.into_iter().flat_map(|table| table.doubts));
    let raised: Vec<String> = raised.chain(open_orders.into_iter().flat_map(|table| table.doubts)).collect();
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

fn refusal(error: &SalesError, args: &Sales) -> Failure {
    let (path, hint) = match error {
        SalesError::OpenOrders(_) => (args.open_orders.as_ref(), String::new()),
        SalesError::Suppliers(_) => (args.suppliers.as_ref(), String::new()),
        SalesError::NeedsLeadTime(_) => (args.items.as_ref(), " Give one for all with --lead-time DAYS.".into()),
        SalesError::NeedsCurrency(codes) => (
            args.items.as_ref(),
            format!(" Name it with --currency CODE, and give each other a rate, like --rate {}=0.79.", codes[0]),
        ),
        SalesError::NeedsRates(codes) => (
            args.items.as_ref(),
            format!(" Say what one unit is worth in your own currency, like --rate {}=0.79.", codes[0]),
        ),
        _ => (args.items.as_ref(), String::new()),
    };
    Failure::in_file(path.unwrap_or(&args.sales), format!("{error}{hint}"))
}

pub fn plan(source: &Source, path: &Path, common: &Common) -> Result<Planned, Failure> {
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    bar.show(0.0, "Forecasting");
    block_on(replenish::replenish(&source.scenario, source.seed, &threads, |done| {
        bar.show(done, "Testing on the past")
    }))
    .map_err(|error| Failure::of_study(path, error))
}
