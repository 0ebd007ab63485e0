//! The `echelon` command: a thin face of the studies, for scripts and checks.

mod args;
mod commands;
mod convert;
mod demand;
mod failure;
mod io;
mod learn;
mod tables;
mod threads;
mod tradeoff;

use args::{Args, Command};
use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Args { command, common } = Args::parse();
    let outcome = match command {
        Command::Simulate(args) => commands::simulate(&args, &common),
        Command::Optimize(args) => commands::optimize(&args, &common),
        Command::Tradeoff(args) => tradeoff::run(&args, &common),
        Command::Learn(args) => learn::run(&args, &common),
        Command::Demand(args) => demand::run(&args, &common),
        Command::Convert(args) => convert::run(&args, &common),
        Command::Example(args) => commands::example(&args, &common),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
