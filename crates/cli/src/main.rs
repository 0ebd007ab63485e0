//! The `echelon` command: a thin face of the studies, for scripts and checks.

mod ahead;
mod args;
mod book;
mod calendar;
mod commands;
mod convert;
mod database;
mod demand;
mod drafts;
mod failure;
mod history;
mod io;
mod lab;
mod learn;
mod locate;
mod merge;
mod part;
mod plan;
mod sales;
mod sales_files;
mod send;
mod tables;
mod tabs;
mod threads;
mod tradeoff;
mod what_if;

use args::{Args, Command};
use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Args { command, common } = Args::parse();
    let outcome = match command {
        Command::Reorder(args) => sales::reorder(&args, &common),
        Command::Book(args) => book::run(&args, &common),
        Command::Backtest(args) => sales::backtest(&args, &common),
        Command::Forecast(args) => sales::forecast(&args, &common),
        Command::Simulate(args) => commands::simulate(&args, &common),
        Command::Optimize(args) => commands::optimize(&args, &common),
        Command::Tradeoff(args) => tradeoff::run(&args, &common),
        Command::Compare(args) => what_if::compare(&args, &common),
        Command::Sweep(args) => what_if::sweep(&args, &common),
        Command::Plan(args) => plan::run(&args, &common),
        Command::Locate(args) => locate::run(&args, &common),
        Command::Lab(args) => lab::run(&args, &common),
        Command::Merge(args) => merge::run(&args, &common),
        Command::Completions { shell } => commands::completions(shell),
        Command::Learn(args) => learn::run(&args, &common),
        Command::Demand(args) => demand::run(&args, &common),
        Command::Convert(args) => convert::run(&args, &common),
        Command::Example(args) => commands::example(&args, &common),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
