//! The `reorder`, `backtest` and `forecast` commands.

use crate::args::{Common, Export, Forecast, Reorder, Sales};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::part::{self, Pieces};
use crate::sales_files::{Input, plan, read, source};
use crate::threads::Threads;
use crate::{ahead, book, drafts, history, send, tables};
use echelon_export::{Finding, PurchaseOrder};
use echelon_files::{changes_among, doubts_among};
use echelon_model::{Adjustment, AdjustmentKind, BookedOrder, Edit, OrderBook, Period, Scenario};
use echelon_study::DEFAULT_SEED;
use echelon_study::format::list;
use echelon_study::replenish::{self, Exception, ExceptionKind, LastForecast, Planned, RecordedSales, Replenishment};
use pollster::block_on;
use std::path::PathBuf;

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
        let subject = exception.order.as_ref().map_or_else(
            || format!("{} at {}", item.product, item.site),
            |order| format!("{order} from {}", item.supplier),
        );
        format!("- {}: {subject}. {}{}\n", exception.kind.label(), exception.reason, offer.unwrap_or_default())
    };
    Some(pressing.map(line).collect::<String>())
        .filter(|lines| !lines.is_empty())
        .map_or(String::new(), |lines| format!("\nWhat needs you first\n{lines}"))
}

pub fn reorder(wanted @ Reorder { inputs: args, shard, .. }: &Reorder, common: &Common) -> Result<(), Failure> {
    let system = send::system(wanted)?;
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
    source.scenario.buyer = wanted.buyer.clone().unwrap_or(source.scenario.buyer);
    source.scenario.buyer_address = wanted.buyer_address.clone().unwrap_or(source.scenario.buyer_address);
    let change = |planned: &mut Planned| {
        let hints = drafts::change(planned, wanted).map_err(|cause| Failure::in_file(&args.sales, cause))?;
        history::raise(&args.sales, &hints, &args.columns)
    };
    let ((mut planned, answers), seed) = (ahead::plan(&source, wanted, common, change)?, source.seed);
    let sent = drafts::send(&mut planned, &wanted.send).map_err(|cause| Failure::in_file(&args.sales, cause))?;
    show_orders(source, planned.clone(), (&sent, &answers), (&args.out, &args.export), args.fixed, common)?;
    answers.write(wanted, &planned.scenario, seed)?;
    if !wanted.purchase_orders.is_empty() || wanted.erp_orders.is_some() {
        let Planned { scenario, replenishment, .. } = &planned;
        let drafts = || replenishment.draft_orders(None, scenario, &OrderBook::take_from(&mut scenario.clone()));
        let orders = if wanted.send.is_empty() { drafts() } else { sent };
        let documents = PurchaseOrder::of_orders(&orders, scenario);
        send::write_purchase_orders(&documents, &wanted.purchase_orders)?;
        send::write_erp_orders(&documents, scenario, system.as_ref(), wanted)?;
    }
    send::write_rules(&planned.scenario, seed, system.as_ref(), wanted, common)
}

/// `sent` are the orders that have just been made of its drafts.
pub fn show_orders(
    source: Source,
    Planned { scenario, replenishment, .. }: Planned,
    (sent, answers): (&[BookedOrder], &ahead::Answers),
    files: (&Option<PathBuf>, &Export),
    fixed: bool,
    common: &Common,
) -> Result<(), Failure> {
    let finding = Finding::Orders(replenishment.clone().into());
    if common.json {
        let mut json = serde_json::json!(replenishment);
        json["doubts"] = doubts_among(&replenishment.notes).into();
        json["changes"] = changes_among(&replenishment.notes).into();
        json["currency"] = scenario.currency.as_str().into();
        let draft = |draft: replenish::Draft| {
            let loads = replenishment.loads(draft.supplier, &scenario);
            serde_json::json!({"supplier": draft.supplier, "is_transfer": draft.is_transfer, "lines": draft.lines.len(), "value": draft.value(), "loads": loads})
        };
        json["drafts"] = replenishment.drafts().map(draft).collect();
        json["sent"] = sent.iter().map(|order| book::as_json(order, &scenario)).collect();
        json["shipments"] = serde_json::json!(replenishment.shipments());
        answers.add_to(&mut json);
        io::print_json(&json)
    } else {
        let sent = if sent.is_empty() {
            String::new()
        } else {
            format!("\nSent: {}", book::list(&sent.iter().collect::<Vec<_>>(), &scenario))
        };
        io::print(
            text(&finding, &scenario, &[2, 0])
                + &sent
                + &exceptions(&replenishment)
                + &answers.text(&scenario)
                + &small_print(&replenishment),
        )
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
    let (series, mut outline, notes): (Vec<_>, _, _) = match &input {
        Input::History(sales, earlier, _) => {
            let has_calendar = |plan: &Scenario| {
                !plan.drivers.is_empty() || plan.adjustments.iter().any(|own| own.kind.is_of_calendar())
            };
            let recorded = |(series, (site, product)): (&echelon_files::Series, (String, String))| {
                let (units, days_out) = series.recorded();
                RecordedSales::new(series.name(), units, days_out).of(&site, &product, &series.category)
            };
            match earlier {
                // Its drivers and its calendar count too.
                Some(earlier) if has_calendar(&earlier.scenario) => {
                    let plan = source(read(args, common)?, args, common)?.scenario;
                    (
                        replenish::recorded_sales(&plan).map_err(|error| Failure::of_study(&args.sales, error))?,
                        plan,
                        sales.notes.clone(),
                    )
                }
                _ => (
                    sales.series.iter().zip(sales.places()).map(recorded).collect(),
                    sales.outline_for_calendar(),
                    sales.notes.clone(),
                ),
            }
        }
        Input::Scenario(source) => {
            let series =
                replenish::recorded_sales(&source.scenario).map_err(|error| Failure::of_study(&args.sales, error))?;
            (series, source.scenario.clone(), Vec::new())
        }
    };
    let (period, start) = (outline.period, outline.date_of(1));
    let mut doubts = if let Input::History(sales, ..) = &input { history::doubts(sales) } else { Vec::new() };
    doubts.extend(crate::calendar::enter(&mut outline, args)?);
    doubts.extend(doubts_among(&notes).into_iter().map(String::from));
    let usual = match period {
        Period::Day => 28,
        Period::Week => 13,
        _ => 6,
    };
    let bar = Bar::new();
    bar.show(0.0, "Forecasting");
    let forecast = replenish::forecast_with_drivers(
        &series,
        (&outline.drivers, &outline.adjustments),
        period,
        start,
        horizon.unwrap_or(usual) as usize,
    );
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
