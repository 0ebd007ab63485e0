//! The command line's grammar and help.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, value_parser};
use echelon_model::examples::{self, Example};
use echelon_study::optimize::{Effort, Method};
use echelon_study::{DEFAULT_SEED, MAX_REPLICATIONS};
use std::path::PathBuf;

/// Simulates supply chains and finds the cheapest stock policies that meet their service targets.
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
    /// Decides every random number
    #[arg(long, global = true, value_name = "N", default_value_t = DEFAULT_SEED)]
    pub seed: u64,
    /// Changes the speed, never the result [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report the cost and service of a scenario's policies
    #[command(after_help = "Example:\n  echelon simulate us.json --json")]
    Simulate(Simulate),
    /// Find the cheapest policies that meet the targets, with the evidence
    #[command(after_help = "Example:\n  echelon optimize us.json --out best.json")]
    Optimize(Optimize),
    /// List the built-in scenarios, or write one out
    #[command(after_help = "Example:\n  echelon example us-distribution --out us.json")]
    Example(WriteExample),
}

#[derive(clap::Args)]
pub struct Simulate {
    /// A scenario file, or - for standard input
    pub scenario: PathBuf,
    /// How many times to run it [default: 1000, fewer for large networks, 1 if nothing is random]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_REPLICATIONS)))]
    pub replications: Option<u32>,
    /// Simulate each row of this table, whose columns are named SITE.parameter or SITE.PRODUCT.parameter
    #[arg(long, value_name = "CSV")]
    pub policies: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Optimize {
    /// A scenario file, or - for standard input
    pub scenario: PathBuf,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(Method::ALL, |method| (method.key(), Some(method.summary()))).map(|method| *method))]
    pub method: Method,
    /// How long to search and how finely to confirm
    #[arg(long, default_value = "normal", value_parser = one_of(Effort::ALL, |effort| (effort.key(), None)).map(|effort| *effort))]
    pub effort: Effort,
    /// Write the scenario with the recommended policies here
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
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
