//! What each command does.

use crate::args::{Args, Common, Export, Optimize, Simulate, WriteExample};
use crate::failure::{Failure, describe};
use crate::io::{self, Bar, Source};
use crate::part::{self, Pieces};
use crate::tables;
use crate::threads::Threads;
use echelon_export::Finding;
use echelon_files::PolicyTable;
use echelon_model::{Problem, Target, examples, validate};
use echelon_study::optimize::{self, Options, Progress, Recommendation};
use echelon_study::{Simulation, compile, simulate_policies};
use pollster::block_on;
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

pub fn simulate(args: &Simulate, common: &Common) -> Result<(), Failure> {
    let source = io::open(&args.scenario, common)?;
    let scenario = &source.scenario;
    if let Some(table) = &args.policies {
        return simulate_table(&source, table, args, common);
    }
    let network = compile(scenario).map_err(|problems| Failure::of_study(&args.scenario, problems))?;
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let mut simulation = Simulation::new(&network, source.seed, args.replications.or(source.replications()));
    while !simulation.is_finished() {
        block_on(simulation.advance(5_000_000, &threads)).map_err(|error| Failure::of_study(&args.scenario, error))?;
        bar.show(simulation.progress(), "Simulating");
    }
    drop(bar);
    let report = simulation.report().expect("at least one replication has run");
    warn(&args.scenario, &report.warnings);
    if common.json { io::print_json(&report) } else { io::print(tables::report(scenario, &report)) }?;
    io::export(&args.export, Finding::Simulation(report.into()), &source)
}

fn simulate_table(source: &Source, path: &Path, args: &Simulate, common: &Common) -> Result<(), Failure> {
    let scenario = &source.scenario;
    warn(
        &args.scenario,
        validate(scenario).map_err(|problems| Failure::of_study(&args.scenario, problems))?.warnings(),
    );
    let table = PolicyTable::read(&io::read(path)?, scenario).map_err(|error| Failure::in_file(path, error))?;
    table.notes.iter().for_each(|note| eprintln!("warning: {}: {note}", path.display()));
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let study = simulate_policies(scenario, &table.candidates, source.seed, args.replications, &threads, |done| {
        bar.show(done, "Simulating")
    });
    let results = block_on(study).map_err(|error| Failure::of_study(&args.scenario, error))?;
    drop(bar);
    let names = ["total_cost", "fill_rate", "order_fill_rate"].map(String::from).into_iter();
    let names: Vec<String> = names.chain(scenario.targets.iter().map(Target::column)).collect();
    // A target on the whole network repeats one of the first columns.
    let columns: Vec<usize> = (0..names.len()).filter(|&column| !names[..column].contains(&names[column])).collect();
    let headings: Vec<&str> = columns.iter().map(|&column| &*names[column]).collect();
    let results = results.iter().map(|result| {
        let values = [&[result.total_cost, result.fill_rate, result.order_fill_rate][..], &result.targets].concat();
        columns.iter().map(|&column| values[column]).collect()
    });
    if !common.json {
        return io::print(table.to_csv(&headings, results));
    }
    let object = |(row, result): (usize, Vec<f64>)| -> Map<String, Value> {
        let cells = table.headings().chain(headings.iter().copied()).zip(table.values(row).chain(result));
        cells.map(|(heading, value)| (heading.into(), value.into())).collect()
    };
    io::print_json(&json!({"rows": results.enumerate().map(object).collect::<Vec<_>>()}))
}

pub fn optimize(args: &Optimize, common: &Common) -> Result<(), Failure> {
    let source = io::open(&args.scenario, common)?;
    let scenario = &source.scenario;
    let mut options = Options::default();
    (options.method, options.effort, options.seed) = (args.method, args.effort, source.seed);
    options.other_kinds = args.other_kinds;
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let (failed, progress) = (
        |error| Failure::of_study(&args.scenario, error),
        move |now: &Progress| bar.show(now.fraction, now.stage.label()),
    );
    if let Some(shard) = args.shard {
        let parts = block_on(optimize::optimize_part(scenario, options, shard, &threads, progress)).map_err(failed)?;
        return part::print(&source, shard, Pieces::Optimize { options, parts });
    }
    let recommendation = block_on(optimize::optimize(scenario, options, &threads, progress)).map_err(failed)?;
    recommend(&args.scenario, &source, recommendation, (&args.out, &args.export), common)
}

pub fn recommend(
    path: &Path,
    source: &Source,
    recommendation: Recommendation,
    (out, export): (&Option<PathBuf>, &Export),
    common: &Common,
) -> Result<(), Failure> {
    let scenario = &source.scenario;
    warn(path, &recommendation.after.warnings);
    // The answer is printed first, so that it is not lost if the file cannot be written.
    if common.json {
        io::print_json(&recommendation)
    } else {
        io::print(tables::recommendation(scenario, &recommendation))
    }?;
    if let Some(out) = out {
        let mut best = scenario.clone();
        recommendation.apply_to(&mut best);
        io::write_scenario(out, &best)?;
    }
    io::export(export, Finding::Recommendation(recommendation.clone().into()), source)?;
    if recommendation.verdict.meets_targets() {
        return Ok(());
    }
    Err(Failure::TargetsNotMet(recommendation.explanation(scenario)[1..].join(" ")))
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut <Args as clap::CommandFactory>::command(), "echelon", &mut script);
    io::print(script)
}

pub fn example(args: &WriteExample, common: &Common) -> Result<(), Failure> {
    match (args.name, &args.out) {
        (Some(example), Some(out)) => io::write(out, example.json),
        (Some(example), None) => io::print(example.json),
        (None, _) if common.json => {
            let describe = |example: &examples::Example| json!({"id": example.id, "title": example.title, "summary": example.summary});
            io::print_json(&json!({"examples": examples::ALL.iter().map(describe).collect::<Vec<_>>()}))
        }
        (None, _) => io::print(tables::examples()),
    }
}

fn warn(scenario: &Path, warnings: &[Problem]) {
    warnings.iter().for_each(|warning| eprintln!("{}", describe(scenario, warning)));
}
