//! The `reorder`, `backtest` and `forecast` commands.

use crate::args::{Common, Export, Forecast, Reorder, Sales};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::part::{self, Pieces};
use crate::threads::Threads;
use crate::{history, send, tables};
use echelon_export::Finding;
use echelon_files::{
    DemandHistory, OpenOrderTable, ReceiptTable, Remembered, SalesError, SalesFiles, SalesOptions, changes_among,
    doubts_among,
};
use echelon_model::{Adjustment, AdjustmentKind, Edit, Period, Scenario};
use echelon_study::DEFAULT_SEED;
use echelon_study::format::list;
use echelon_study::replenish::{self, Exception, ExceptionKind, LastForecast, Planned, RecordedSales, Replenishment};
use pollster::block_on;
use std::path::{Path, PathBuf};

/// What the first argument turns out to be.
enum Input {
    /// With the scenario that it continues.
    History(Box<DemandHistory>, Option<Box<Source>>),
    Scenario(Box<Source>),
}

fn read(args: &Sales, common: &Common) -> Result<Input, Failure> {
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
    if args.items.is_some()
        || args.open_orders.is_some()
        || args.receipts.is_some()
        || args.update.is_some()
        || args.columns.in_stock.is_some()
        || args.options() != SalesOptions::default()
    {
        return Err(Failure::in_file(
            path,
            "A scenario has its own items, orders and targets. Change them in it, or start from the sales.",
        ));
    }
    Ok(Input::Scenario(io::scenario_of(path, &bytes, common)?.into()))
}

fn earlier(path: &Path, is_placed: bool, common: &Common) -> Result<Source, Failure> {
    let mut source = io::open(path, common)?;
    if is_placed {
        source.scenario = plan(&source, path, common)?.replenishment.placed_in(&source.scenario);
    }
    Ok(source)
}

fn source(input: Input, args: &Sales, common: &Common) -> Result<Source, Failure> {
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
    args.items.iter().zip(&items).try_for_each(|(path, table)| history::raise(path, &table.doubts, &args.columns))?;
    args.open_orders
        .iter()
        .zip(&open_orders)
        .try_for_each(|(path, table)| history::raise(path, &table.doubts, &args.columns))?;
    let mut options = args.options();
    options.name = args.sales.file_stem().unwrap_or_default().to_string_lossy().trim_start_matches('-').into();
    let files = SalesFiles { sales: &sales, items: items.as_ref(), open_orders: open_orders.as_ref() };
    let scenario =
        earlier.as_ref().map_or_else(|| files.scenario(&options), |own| files.update(&own.scenario, &options));
    let mut scenario = scenario.map_err(|error| {
        let path = if let SalesError::OpenOrders(_) = error { &args.open_orders } else { &args.items };
        let hint =
            if let SalesError::NeedsLeadTime(_) = error { " Give one for all with --lead-time DAYS." } else { "" };
        Failure::in_file(path.as_ref().unwrap_or(&args.sales), format!("{error}{hint}"))
    })?;
    receipts.iter().for_each(|receipts| receipts.add_to(&mut scenario));
    let Some(earlier) = earlier else {
        return Ok(Source { scenario, seed: common.seed.unwrap_or(DEFAULT_SEED), settings: Default::default() });
    };
    let notes: Vec<String> = scenario.notes.lines().map(String::from).collect();
    let raised: Vec<String> = history::doubts(&sales)
        .into_iter()
        .chain(items.into_iter().flat_map(|table| table.doubts))
        .chain(open_orders.into_iter().flat_map(|table| table.doubts))
        .collect();
    let further: Vec<String> =
        doubts_among(&notes).into_iter().map(String::from).filter(|doubt| !raised.contains(doubt)).collect();
    history::raise(&args.sales, &further, &args.columns)?;
    Ok(Source { scenario, ..*earlier })
}

fn plan(source: &Source, path: &Path, common: &Common) -> Result<Planned, Failure> {
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    bar.show(0.0, "Forecasting");
    block_on(replenish::replenish(&source.scenario, source.seed, &threads, |done| {
        bar.show(done, "Testing on the past")
    }))
    .map_err(|error| Failure::of_study(path, error))
}

/// Follows the answer, so that it is not lost if a file cannot be written.
fn save(
    mut source: Source,
    finding: Finding,
    (out, export): (&Option<PathBuf>, &Export),
    fixed: bool,
) -> Result<(), Failure> {
    for stock in source.scenario.stock.iter_mut().filter(|_| fixed) {
        (stock.follows_forecast, stock.level_basis) = (false, None);
    }
    out.iter().try_for_each(|out| io::write_scenario(out, &source.scenario))?;
    io::export(export, finding, &source)
}

/// The sheets at these places, under the summary.
fn text(finding: &Finding, scenario: &Scenario, shown: &[usize]) -> String {
    let sheets = finding.sheets(scenario);
    tables::sheets(&shown.iter().map(|&place| sheets[place].clone()).collect::<Vec<_>>(), &finding.summary(scenario))
}

fn small_print(found: &Replenishment) -> String {
    let listed = |what: &str, names: &[String]| (!names.is_empty()).then(|| format!("{what}: {}.", list(names)));
    let unmatched =
        [listed("In the sales but not the items", &found.only_in_sales), listed("Without sales", &found.only_in_items)];
    let part = |title: &str, lines: Vec<String>| match lines.is_empty() {
        true => String::new(),
        false => lines.iter().fold(format!("\n{title}\n"), |text, line| text + "- " + line + "\n"),
    };
    let (changes, read): (Vec<String>, Vec<String>) =
        found.notes.iter().cloned().partition(|note| !changes_among(std::slice::from_ref(note)).is_empty());
    let changes = changes_among(&changes)
        .into_iter()
        .map(String::from)
        .chain(found.last_forecast.as_ref().map(LastForecast::summary));
    part("Since the last plan", changes.collect())
        + &part("Assumed", found.assumptions.clone())
        + &part("Read", read.into_iter().chain(unmatched.into_iter().flatten()).collect())
}

/// The first of the exceptions that the list of orders does not show.
fn exceptions(found: &Replenishment) -> String {
    const MOST: usize = 10;
    let pressing = found.exceptions.iter().filter(|exception| exception.kind != ExceptionKind::ToOrder).take(MOST);
    let line = |exception: &Exception| {
        let item = &found.items[exception.item];
        let offer = exception.transfer.as_ref().map(|offer| format!(" {} can spare {}.", offer.from, offer.quantity));
        format!(
            "- {}: {} at {}. {}{}\n",
            exception.kind.label(),
            item.product,
            item.site,
            exception.reason,
            offer.unwrap_or_default()
        )
    };
    Some(pressing.map(line).collect::<String>())
        .filter(|lines| !lines.is_empty())
        .map_or(String::new(), |lines| format!("\nWhat needs you first\n{lines}"))
}

pub fn reorder(wanted @ Reorder { inputs: args, shard, .. }: &Reorder, common: &Common) -> Result<(), Failure> {
    let mut source = source(read(args, common)?, args, common)?;
    if let Some(limit) = wanted.budget {
        let mut budget = Adjustment::new(AdjustmentKind::Budget, Some(limit));
        budget.from = source.scenario.date_of(0);
        source.scenario.apply(&Edit::Adjust(vec![budget])).map_err(|cause| Failure::in_file(&args.sales, cause))?;
    }
    if let Some(shard) = *shard {
        let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
        let part = replenish::replenish_part(&source.scenario, source.seed, shard, &threads, |done| {
            bar.show(done, "Testing on the past")
        });
        let parts = block_on(part).map_err(|error| Failure::of_study(&args.sales, error))?;
        return part::print(&source, shard, Pieces::Reorder { parts });
    }
    let planned = plan(&source, &args.sales, common)?;
    let seed = source.seed;
    show_orders(source, planned.clone(), (&args.out, &args.export), args.fixed, common)?;
    send::write(&planned, seed, wanted, common)
}

pub fn show_orders(
    source: Source,
    Planned { scenario, replenishment, .. }: Planned,
    files: (&Option<PathBuf>, &Export),
    fixed: bool,
    common: &Common,
) -> Result<(), Failure> {
    let finding = Finding::Orders(replenishment.clone().into());
    if common.json {
        let mut json = serde_json::json!(replenishment);
        json["doubts"] = doubts_among(&replenishment.notes).into();
        json["changes"] = changes_among(&replenishment.notes).into();
        io::print_json(&json)
    } else {
        io::print(text(&finding, &scenario, &[2, 0]) + &exceptions(&replenishment) + &small_print(&replenishment))
    }?;
    save(Source { scenario, ..source }, finding, files, fixed)
}

pub fn backtest(args: &Sales, common: &Common) -> Result<(), Failure> {
    let source = source(read(args, common)?, args, common)?;
    let Planned { scenario, replenishment, .. } = plan(&source, &args.sales, common)?;
    let finding = Finding::Backtest(replenishment.backtest.clone().into());
    if common.json {
        let mut json = serde_json::json!(replenishment.backtest);
        json["doubts"] = doubts_among(&replenishment.notes).into();
        (json["assumptions"], json["notes"]) = (replenishment.assumptions.into(), replenishment.notes.into());
        io::print_json(&json)
    } else {
        io::print(
            text(&finding, &scenario, &[0]) + &tables::backtest(&replenishment.backtest) + &small_print(&replenishment),
        )
    }?;
    save(Source { scenario, ..source }, finding, (&args.out, &args.export), args.fixed)
}

pub fn forecast(Forecast { inputs: args, horizon }: &Forecast, common: &Common) -> Result<(), Failure> {
    let input = read(args, common)?;
    [&args.items, &args.open_orders, &args.receipts]
        .into_iter()
        .flatten()
        .try_for_each(|path| io::read(path).map(drop))?;
    let (series, period, start, notes): (Vec<_>, _, _, _) = match &input {
        Input::History(sales, _) => (
            sales
                .series
                .iter()
                .map(|series| {
                    let (units, days_out) = series.recorded();
                    RecordedSales::new(series.name(), units, days_out)
                })
                .collect(),
            sales.period,
            sales.next_day(),
            sales.notes.clone(),
        ),
        Input::Scenario(source) => {
            let series =
                replenish::recorded_sales(&source.scenario).map_err(|error| Failure::of_study(&args.sales, error))?;
            (series, source.scenario.period, source.scenario.date_of(1), Vec::new())
        }
    };
    let doubts = if let Input::History(sales, _) = &input { history::doubts(sales) } else { Vec::new() };
    let usual = match period {
        Period::Day => 28,
        Period::Week => 13,
        _ => 6,
    };
    let bar = Bar::new();
    bar.show(0.0, "Forecasting");
    let forecast = replenish::forecast_demand(&series, period, start, horizon.unwrap_or(usual) as usize);
    drop(bar);
    // Only a scenario needs the items and a lead time.
    let mut source = Source {
        scenario: Scenario::new("Forecast", 0),
        seed: common.seed.unwrap_or(DEFAULT_SEED),
        settings: Default::default(),
    };
    if args.out.is_some() {
        source = self::source(input, args, common)?;
        source.scenario = plan(&source, &args.sales, common)?.scenario;
    }
    let mut json = serde_json::json!(forecast);
    (json["notes"], json["doubts"]) = (notes.clone().into(), doubts.into());
    let finding = Finding::Forecast(forecast.into());
    if common.json {
        io::print_json(&json)
    } else {
        io::print(text(&finding, &source.scenario, &[0]) + "\n" + &notes.join("\n") + "\n")
    }?;
    save(source, finding, (&args.out, &args.export), args.fixed)
}
