//! The command line's grammar and help.

mod ahead;
mod book;
mod history;
mod lab;
mod locate;
mod sales;
mod what_if;

pub use ahead::Ahead;
pub use book::Book;
pub use history::Columns;
pub use lab::{Lab, Merge};
pub use locate::Locate;
pub use sales::{ALL, Forecast, Reorder, Sales};
pub use what_if::{Compare, Plan, Sweep};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, value_parser};
use echelon_export::Form;
use echelon_files::{SiteChoice, SiteColumn};
use echelon_model::examples::{self, Example};
use echelon_model::number::{self, Decimal};
use echelon_study::optimize::{Effort, Method};
use echelon_study::surrogate::{self, Searcher};
use echelon_study::tradeoff::Allocation;
use echelon_study::{MAX_REPLICATIONS, Shard};
use std::path::{Path, PathBuf};

/// Tells what to order from your sales, simulates supply chains, and finds the cheapest policies that meet their targets.
#[derive(Parser)]
#[command(name = "echelon", version, after_help = "Exit status: 0 done, 2 bad input, 3 the targets cannot be met.")]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Common {
    /// Print JSON for programs instead of tables
    #[arg(long, global = true)]
    pub json: bool,
    /// The random seed: the same seed gives the same result [default: 1, or a link's own]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// How many threads to use; the result stays the same [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List what to order today, from a history of sales
    #[command(
        after_help = "Examples:\n  echelon reorder sales.csv --lead-time 14\n  echelon reorder sales.csv --items items.csv --open-orders open.csv --export orders.xlsx"
    )]
    Reorder(Box<Reorder>),
    /// List the orders that were sent, or receive, amend, re-date or cancel one
    #[command(
        after_help = "Examples:\n  echelon book plan.json\n  echelon book plan.json PO-20260104-7F3AK --receive --line A-100=24 --out plan.json"
    )]
    Book(Book),
    /// Test Echelon's ordering on your past sales, against your current rules and a moving average
    #[command(after_help = "Example:\n  echelon backtest sales.csv --items items.csv --target 98%")]
    Backtest(Sales),
    /// Forecast each item's sales from its history, with a likely range (quantiles) for the total
    #[command(after_help = "Example:\n  echelon forecast sales.csv --horizon 8 --json")]
    Forecast(Forecast),
    /// Simulate a scenario, and report the cost and service of its ordering policies
    #[command(after_help = "Example:\n  echelon simulate us.json --json")]
    Simulate(Simulate),
    /// Find the cheapest ordering policies that meet the service targets
    #[command(after_help = "Example:\n  echelon optimize us.json --out best.json")]
    Optimize(Optimize),
    /// Show how cost or profit changes with the service level, for a network or a plant
    #[command(after_help = "Example:\n  echelon tradeoff us.json --at 98% --out best.json")]
    Tradeoff(Tradeoff),
    /// Compare a scenario with its what-if variants, using the same random numbers
    #[command(after_help = "Example:\n  echelon compare us.json --edit 'demand.quantity*1.2'")]
    Compare(Compare),
    /// Try a range of values for one or two inputs, find which input matters most, or test site outages
    #[command(
        after_help = "Examples:\n  echelon sweep us.json --vary 'stock[Elko].level=800:1600:9'\n  echelon sweep us.json --tornado\n  echelon sweep us.json --stress 14"
    )]
    Sweep(Sweep),
    /// Find the few changes to a network that save the most, in the order to make them
    #[command(after_help = "Example:\n  echelon plan us.json --steps 5 --out after.json")]
    Plan(Plan),
    /// Find how many warehouses to have and where, including the cost of their stock
    #[command(
        after_help = "Examples:\n  echelon locate customers.csv --open 5\n  echelon locate customers.csv --candidates sites.csv --rates rates.csv\n  echelon locate network.json --stock --out best.json"
    )]
    Locate(Locate),
    /// Compare search methods and their settings on a network
    #[command(
        after_help = "Examples:\n  echelon lab us.json --repeats 5\n  echelon lab us.json --set de.scale=0.5,0.8 --set de.crossover\n  echelon lab --list"
    )]
    Lab(Lab),
    /// Join the parts that --shard printed into the whole result
    #[command(
        after_help = "Example:\n  echelon lab us.json --shard 1/2 > 1.json\n  echelon lab us.json --shard 2/2 > 2.json\n  echelon merge 1.json 2.json"
    )]
    Merge(Merge),
    /// Print the script that completes commands in a shell
    #[command(after_help = "Example:\n  source <(echelon completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Learn from policies that were already tried (with random forests), then predict or recommend
    #[command(
        after_help = "Example:\n  echelon learn trials.csv --cost total_cost --service order_fill_rate --min 0.95"
    )]
    Learn(Learn),
    /// Read a history of demand or of lead times, and fit a distribution to each item
    #[command(after_help = "Example:\n  echelon demand sales.csv --quantity Cases --by Store,SKU")]
    Demand(Demand),
    /// Turn a scenario into JSON, a workbook, CSV tables or a link
    #[command(
        after_help = "Examples:\n  echelon convert us.json us.xlsx\n  echelon convert us.xlsx new.json --with sites.csv\n  echelon convert us.json --link"
    )]
    Convert(Convert),
    /// List the built-in scenarios, or write one out
    #[command(after_help = "Example:\n  echelon example us-distribution --out us.json")]
    Example(WriteExample),
}

#[derive(clap::Args)]
pub struct Simulate {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// How many simulation runs to average [default: 1000, fewer for large networks, 1 if nothing is random]
    #[arg(long, value_name = "N", value_parser = replications())]
    pub replications: Option<u32>,
    /// Simulate each row of this table, whose columns are named SITE.parameter or SITE.PRODUCT.parameter
    #[arg(long, value_name = "CSV", conflicts_with = "export")]
    pub policies: Option<PathBuf>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
pub struct Optimize {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(Method::ALL, |method| (method.key(), Some(method.summary()))).map(|method| *method))]
    pub method: Method,
    /// How long to search, and how precisely to check the answer
    #[arg(long, default_value = "normal", value_parser = effort())]
    pub effort: Effort,
    /// Also try other kinds of policy and other review periods
    #[arg(long)]
    pub other_kinds: bool,
    /// Write the scenario with the recommended policies here
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Split the products into N parts, do only part K, and print it for `echelon merge`
    #[arg(long, value_name = "K/N", conflicts_with_all = ["out", "export"])]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
pub struct Tradeoff {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// How long to search, and how precisely to check the answer
    #[arg(long, default_value = "normal", value_parser = effort())]
    pub effort: Effort,
    /// How to divide the simulation runs among candidate policies [default: one common sample]
    #[arg(long, value_parser = one_of(Allocation::ALL, |allocation| (allocation.key(), None)).map(|allocation| *allocation))]
    pub allocation: Option<Allocation>,
    /// Make new candidates by uniform crossover and random reset
    #[arg(long)]
    pub integer_operators: bool,
    /// The service level at which the curve starts [default: five points under the target]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub from: Option<f64>,
    /// Choose the best point with at least this service [default: the knee, where the curve bends most, or else the best on target]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub at: Option<f64>,
    /// Write the scenario with the chosen point applied here
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
pub struct Learn {
    /// CSV files or workbooks with a row for each policy that was tried (a trial), and its cost and service
    #[arg(required_unless_present = "scenario")]
    pub history: Vec<PathBuf>,
    /// The column to minimize [default: guessed]
    #[arg(long, value_name = "COLUMN")]
    pub cost: Option<String>,
    /// A column that must reach its target; may be repeated [default: guessed]
    #[arg(long, value_name = "COLUMN")]
    pub service: Vec<String>,
    /// The columns whose values you can choose, such as reorder points [default: guessed]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub inputs: Vec<String>,
    /// The target, such as 0.95 or 95%: one for all services, or one for each
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub min: Vec<f64>,
    /// Predict each row of this table instead of recommending
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["min", "out", "rounds"])]
    pub predict: Option<PathBuf>,
    /// Write the proposals here, as a table with blanks for their results
    #[arg(long, value_name = "CSV")]
    pub out: Option<PathBuf>,
    /// Simulate the proposals on this scenario. Without a table, sample the trials from it too
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// How many policies to sample from the scenario
    #[arg(long, value_name = "N", default_value_t = 2000, conflicts_with = "history", value_parser = value_parser!(u32).range(10..=100_000))]
    pub samples: u32,
    /// How many times to simulate twenty proposals, add them to the trials and train again
    #[arg(long, value_name = "N", default_value_t = 0, requires = "scenario", value_parser = value_parser!(u32).range(..=100))]
    pub rounds: u32,
    /// How many independent searches to run; each gives one proposal
    #[arg(long, value_name = "N", default_value_t = surrogate::Options::default().proposals, value_parser = value_parser!(u32).range(1..=1000))]
    pub proposals: u32,
    /// How to search the forests
    #[arg(long, default_value = "ede", value_parser = one_of(Searcher::ALL, |searcher| (searcher.key(), None)).map(|searcher| *searcher))]
    pub method: Searcher,
    /// Accept a proposal that is predicted to only just reach its target, with no safety margin
    #[arg(long)]
    pub no_margin: bool,
    /// Trees in each forest
    #[arg(long, value_name = "N", default_value_t = surrogate::Options::default().trees, value_parser = value_parser!(u32).range(10..=1000))]
    pub trees: u32,
    /// Split at the best threshold, as a classic forest does, instead of the best of random ones
    #[arg(long)]
    pub best_splits: bool,
}

#[derive(clap::Args)]
pub struct Demand {
    /// A CSV file or a workbook, or - for standard input
    pub history: PathBuf,
    /// Read lead times instead: the days in --quantity, or from --date to --received
    #[arg(long)]
    pub lead_times: bool,
    /// The column of the dates on which shipments arrived [default: guessed]
    #[arg(long, value_name = "COLUMN", requires = "lead_times")]
    pub received: Option<String>,
    #[command(flatten)]
    pub columns: Columns,
}

#[derive(clap::Args)]
pub struct Convert {
    /// A scenario as JSON, a workbook or a link, or a list of sites; - for standard input
    #[arg(required_unless_present_any = ["schema", "template"], conflicts_with_all = ["schema", "template"])]
    pub input: Option<PathBuf>,
    /// A .json, .xlsx or .csv file [default: JSON on standard output]
    pub output: Option<PathBuf>,
    /// Read this chain of a workbook of stages and arcs, such as 01
    #[arg(long, value_name = "NAME", requires = "input")]
    pub chain: Option<String>,
    /// Replace one table with this file, whose name or headings say which table; may be repeated
    #[arg(long, value_name = "CSV")]
    pub with: Vec<PathBuf>,
    /// Which heading of a list of sites gives what, such as "name=Store number"; may be repeated [default: guessed]
    #[arg(long, value_name = "WHAT=HEADING", requires = "input", value_parser = site_column)]
    pub site_column: Vec<SiteChoice>,
    /// Write only this table, as CSV [default: the one that a .csv output is named after]
    #[arg(long, value_name = "NAME")]
    pub table: Option<String>,
    /// Print a link to the app at this address
    #[arg(long, value_name = "ADDRESS", num_args = 0..=1, default_missing_value = "http://127.0.0.1:8080/", conflicts_with_all = ["output", "table"])]
    pub link: Option<String>,
    /// Write the JSON Schema of a scenario
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-", conflicts_with = "template")]
    pub schema: Option<PathBuf>,
    /// Write a workbook to fill in
    #[arg(long, value_name = "XLSX")]
    pub template: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Export {
    /// Also write the result as a workbook (.xlsx), its main table (.csv) or a report (.html); may be repeated
    #[arg(long, value_name = "FILE", value_parser = exported)]
    pub export: Vec<(PathBuf, Form)>,
}

fn exported(name: &str) -> Result<(PathBuf, Form), String> {
    let form = Form::ALL.iter().find(|form| form.extension() == extension(name.as_ref()));
    Ok((name.into(), *form.ok_or("Name it .xlsx, .csv or .html.")?))
}

fn site_column(text: &str) -> Result<SiteChoice, String> {
    choice_of_column(text, SiteColumn::named, SiteColumn::ALL.iter().map(|column| column.label()))
}

/// Without a heading it says that there is no such column.
fn choice_of_column<T>(
    text: &str,
    named: impl Fn(&str) -> Option<T>,
    labels: impl Iterator<Item = &'static str>,
) -> Result<(T, Option<String>), String> {
    let known = labels.map(str::to_lowercase).collect::<Vec<_>>().join(", ");
    let refusal = || format!("Write WHAT=HEADING. Before the = comes one of: {known}.");
    let (what, heading) = text.split_once('=').ok_or_else(refusal)?;
    Ok((named(what).ok_or_else(refusal)?, Some(heading.trim().to_owned()).filter(|heading| !heading.is_empty())))
}

fn share(text: &str) -> Result<f64, String> {
    let share = number::parse(text, Decimal::Point)?;
    if (0.0..=1.0).contains(&share) { Ok(share) } else { Err("Write 95% as 0.95, or with its percent sign.".into()) }
}

#[derive(clap::Args)]
pub struct WriteExample {
    /// Which one; leave out to list them
    #[arg(value_parser = one_of(examples::ALL, |example| (example.id, None)))]
    pub name: Option<&'static Example>,
    /// Write it here instead of printing it
    #[arg(long, value_name = "FILE", requires = "name")]
    pub out: Option<PathBuf>,
}

/// Parses the name of one of `choices`; `describe` gives each one's name and help.
fn one_of<T: Sync>(
    choices: &'static [T],
    describe: fn(&T) -> (&'static str, Option<&'static str>),
) -> impl TypedValueParser<Value = &'static T> {
    let values = choices
        .iter()
        .map(describe)
        .map(|(name, help)| help.into_iter().fold(PossibleValue::new(name), PossibleValue::help));
    PossibleValuesParser::new(values)
        .map(move |name| choices.iter().find(|choice| describe(choice).0 == name).expect("clap has checked the name"))
}

fn effort() -> impl TypedValueParser<Value = Effort> {
    one_of(Effort::ALL, |effort| (effort.key(), None)).map(|effort| *effort)
}

fn replications() -> impl TypedValueParser<Value = u32> {
    value_parser!(u32).range(1..=i64::from(MAX_REPLICATIONS))
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
