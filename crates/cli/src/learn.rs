//! `echelon learn`.

use crate::args::{Common, Learn};
use crate::failure::Failure;
use crate::io::{self, Bar};
use crate::tables;
use crate::threads::Threads;
use echelon_files::{ColumnRole, Grid, TableError, TrialTable, to_csv};
use echelon_model::History;
use echelon_study::surrogate::{Learned, Options, Splits, Surrogate, learn, sample};
use pollster::block_on;
use serde_json::{Map, Value, json};
use std::path::Path;

const MOST_FAULTS_SHOWN: usize = 50;

pub fn run(args: &Learn, common: &Common) -> Result<(), Failure> {
    let source = args.scenario.as_deref().map(|path| io::open(path, common)).transpose()?;
    let seed = source.as_ref().map(|source| source.seed).or(common.seed).unwrap_or(echelon_study::DEFAULT_SEED);
    let scenario = source.map(|source| source.scenario);
    let place =
        args.scenario.as_deref().or(args.history.first().map(|path| &**path)).expect("clap requires one of them");
    let failed = |error| Failure::of_study(place, error);
    let mut options = Options::default();
    (options.seed, options.trees, options.searcher, options.margin) = (seed, args.trees, args.method, !args.no_margin);
    (options.proposals, options.rounds) = (args.proposals, args.rounds);
    options.splits = if args.best_splits { Splits::Best } else { Splits::Random };
    let threads = Threads::start(common.threads)?;

    let (history, scales, skipped) = match (&scenario, &args.history[..]) {
        (Some(scenario), []) => {
            (block_on(sample(scenario, args.samples as usize, seed, &threads)).map_err(failed)?, Vec::new(), Vec::new())
        }
        _ => read_history(args)?,
    };
    if let Some(path) = &args.predict {
        return predict(
            &block_on(Surrogate::train(&history, options, &threads)).map_err(failed)?,
            &history,
            &scales,
            path,
            common,
        );
    }
    if history.services.is_empty() && !args.min.is_empty() {
        eprintln!(
            "warning: {}: No column is a service level, so --min has no effect. Name one with --service.",
            place.display()
        );
    }
    let mins = match (&args.min[..], &scenario) {
        ([], Some(scenario)) if args.history.is_empty() => scenario.targets.iter().map(|target| target.min).collect(),
        ([], _) if !history.services.is_empty() => {
            return Err(Failure::in_file(place, "Give a target with --min, or rows to --predict."));
        }
        (&[min], _) => vec![min; history.services.len()],
        // Services stand in the table's order, and their targets in the order that they were named in.
        (mins, _) if mins.len() == args.service.len() => {
            let named = |heading: &String| args.service.iter().position(|name| name.eq_ignore_ascii_case(heading));
            history.services.iter().filter_map(|heading| Some(mins[named(heading)?])).collect()
        }
        (mins, _) => mins.to_vec(),
    };
    let bar = Bar::new();
    let learned =
        block_on(learn(history, &mins, scenario.as_ref(), options, &threads, |stage, done| bar.show(done, stage)))
            .map_err(failed)?;
    drop(bar);
    if common.json {
        io::print_json(&to_json(&learned, &skipped))
    } else {
        io::print(tables::learned(&learned, scenario.as_ref()))
    }?;
    if let Some(out) = &args.out {
        let (headings, rows) = learned.next_trials();
        io::write(out, to_csv(&headings, rows))?;
    }
    match learned.standing() {
        echelon_study::Standing::Missed => Err(Failure::TargetsNotMet(learned.headline())),
        _ => Ok(()),
    }
}

fn read_table(path: &Path) -> Result<TrialTable, Failure> {
    let grid = Grid::read(&io::read(path)?).map_err(|error| Failure::in_file(path, error))?;
    grid.sheet.iter().for_each(|sheet| {
        eprintln!("note: {}: Reading the sheet \"{sheet}\", which has the most numbers.", path.display())
    });
    TrialTable::new(&grid, &path.display().to_string()).map_err(|error| Failure::in_file(path, error))
}

/// With each service's scale in the table, and the rows that were left out.
fn read_history(args: &Learn) -> Result<(History, Vec<f64>, Vec<String>), Failure> {
    let first = &args.history[0];
    let mut table = read_table(first)?;
    let roles = roles(&table, args).map_err(|error| Failure::in_file(first, error))?;
    for path in &args.history[1..] {
        table.append(&read_table(path)?, &roles).map_err(|error| Failure::in_file(path, error))?;
    }
    let with =
        |role: ColumnRole| roles.iter().enumerate().filter(move |(_, other)| **other == role).map(|(column, _)| column);
    let ignored: Vec<&str> = with(ColumnRole::Ignored).map(|column| &*table.headings()[column]).collect();
    if !ignored.is_empty() && args.inputs.is_empty() {
        eprintln!(
            "note: {}: Not used: {}. Name the inputs with --inputs to change that.",
            first.display(),
            ignored.join(", ")
        );
    }
    let (history, faults) = table.history(&roles).map_err(|error| Failure::in_file(first, error))?;
    faults.iter().take(MOST_FAULTS_SHOWN).for_each(|fault| eprintln!("warning: {fault} The row is left out."));
    if faults.len() > MOST_FAULTS_SHOWN {
        eprintln!("warning: {} more rows are left out.", faults.len() - MOST_FAULTS_SHOWN);
    }
    Ok((history, with(ColumnRole::Service).map(|column| table.service_scale(column)).collect(), faults))
}

/// The guess, overruled for each role that the user has named columns for.
fn roles(table: &TrialTable, args: &Learn) -> Result<Vec<ColumnRole>, TableError> {
    let mut roles = table.guess_roles();
    for (role, names) in [
        (ColumnRole::Input, &args.inputs[..]),
        (ColumnRole::Cost, args.cost.as_slice()),
        (ColumnRole::Service, &args.service),
    ] {
        roles
            .iter_mut()
            .filter(|guess| **guess == role && !names.is_empty())
            .for_each(|guess| *guess = ColumnRole::Ignored);
        for name in names {
            roles[table.column(name)?] = role;
        }
    }
    Ok(roles)
}

fn predict(
    surrogate: &Surrogate,
    history: &History,
    scales: &[f64],
    path: &Path,
    common: &Common,
) -> Result<(), Failure> {
    let table = read_table(path)?;
    let columns: Vec<usize> = history
        .inputs
        .iter()
        .map(|heading| table.column(heading))
        .collect::<Result<_, _>>()
        .map_err(|error| Failure::in_file(path, error))?;
    let points: Vec<Vec<f64>> = table
        .values(&columns)
        .collect::<Result<_, _>>()
        .map_err(|fault| Failure::BadInput(vec![format!("error: {fault}")]))?;
    surrogate.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let outside = points.iter().filter(|point| surrogate.is_outside(point)).count();
    if outside > 0 {
        eprintln!(
            "warning: {}: {outside} rows lie beyond the history's ranges, where a forest repeats its last value.",
            path.display()
        );
    }
    let headings: Vec<String> = history.inputs.iter().chain(history.outputs()).cloned().collect();
    let in_table_units = |(output, value): (usize, f64)| {
        value * output.checked_sub(1).and_then(|service| scales.get(service)).unwrap_or(&1.0)
    };
    let predictions = surrogate.predict(&points);
    let rows = points
        .into_iter()
        .zip(predictions)
        .map(|(point, outputs)| point.into_iter().chain(outputs.into_iter().enumerate().map(in_table_units)));
    if common.json {
        return io::print_json(&json!({"predictions": rows.map(|row| by_heading(&headings, row)).collect::<Vec<_>>()}));
    }
    io::print(to_csv(&headings, rows.map(|row| row.map(Some).collect())))
}

fn by_heading<'a>(
    headings: impl IntoIterator<Item = &'a String>,
    values: impl IntoIterator<Item = f64>,
) -> Map<String, Value> {
    headings.into_iter().cloned().zip(values.into_iter().map(Value::from)).collect()
}

/// The answer by heading first, as scripts want it, then all that was learned.
fn to_json(learned: &Learned, skipped: &[String]) -> Value {
    let (proposal, outputs) = (&learned.recommended, || [&learned.cost].into_iter().chain(&learned.services));
    json!({
        "recommended": by_heading(&learned.inputs, proposal.inputs.clone()),
        "predicted": by_heading(outputs(), [proposal.predicted_cost].into_iter().chain(proposal.predicted_services.clone())),
        "simulated": proposal.simulated.as_ref().map(|trial| by_heading(outputs(), trial.outputs())),
        "origin": learned.origin,
        "warnings": learned.warnings,
        "skipped_rows": skipped,
        "details": learned,
    })
}
