//! The `lab` command.

use crate::args::{self, Common};
use crate::database::Database;
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::part::{self, Pieces};
use crate::what_if::present;
use echelon_export::Finding;
use echelon_study::benchmark::{Bench, Contender, Design, Goal, REGISTRY, Run, Series, Usage, WEIGHTS, conclude};
use echelon_study::{Error, Shard};
use pollster::block_on;
use serde_json::json;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

pub fn run(args: &args::Lab, common: &Common) -> Result<(), Failure> {
    let Some(path) = args.scenario.as_ref().filter(|_| !args.list) else { return list(common) };
    let (source, store) = (io::open(path, common)?, store_path(args));
    let failed = |error| match (error, &store) {
        (error @ Error::Store(_), Some(store)) => Failure::in_file(store, format!("{error}.")),
        (error, _) => Failure::of_study(path, error),
    };
    let open = |series: &Series| {
        Bench::new(&source.scenario, series, args.memory, Database::open(store.as_deref(), args.keep_evaluations)?)
    };
    let (mut first, bar) = (open(&series(args, source.seed)).map_err(failed)?, Bar::new());
    block_on(first.settle_goal(|done| bar.show(done, "Trying the whole grid"))).map_err(failed)?;
    let (series, identity, shard) = (first.series().clone(), first.identity(), args.shard.unwrap_or(Shard::WHOLE));

    let mut runs = first.store().runs(&identity).map_err(failed)?;
    runs.retain(|run| shard.has(run.number));
    let kept: HashSet<usize> = runs.iter().map(|run| run.number).collect();
    let open_runs: Vec<usize> =
        (0..series.run_count().unwrap_or(0)).filter(|number| shard.has(*number) && !kept.contains(number)).collect();
    let (next, bar) = (AtomicUsize::new(0), Bar::with_time_left());
    let work = || -> Result<(Vec<Run>, Usage), Error> {
        let (mut bench, mut done) = (open(&series)?, Vec::new());
        while let Some(&number) = open_runs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let run = block_on(bench.run(number))?;
            bench.store().keep(&identity, &run)?;
            done.push(run);
            bar.show(next.load(Ordering::Relaxed) as f64 / open_runs.len() as f64, "Running the series");
        }
        Ok((done, bench.take_usage()))
    };
    let threads =
        common.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let shares: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(open_runs.len())).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().expect("no run panics")).collect()
    });
    drop(bar);
    let mut usage = first.take_usage();
    for share in shares {
        let (done, used) = share.map_err(failed)?;
        runs.extend(done);
        usage.merge(used);
    }
    if let Some(store) = store.filter(|_| !kept.is_empty()) {
        eprintln!("note: {} finished runs were taken from {}.", kept.len(), store.display());
    }
    eprintln!("note: {}", usage.summary());
    runs.sort_by_key(|run| run.number);
    let weights = args.weights.unwrap_or(WEIGHTS);
    match args.shard {
        Some(shard) => part::print(&source, shard, Pieces::Lab { series, weights, runs }),
        None => show(path, &source, (&series, runs, weights), &args.export, common),
    }
}

pub fn show(
    path: &Path,
    source: &Source,
    (series, runs, weights): (&Series, Vec<Run>, [f64; 4]),
    export: &args::Export,
    common: &Common,
) -> Result<(), Failure> {
    let standings =
        conclude(&source.scenario, series, runs, weights).map_err(|error| Failure::of_study(path, error))?;
    present(Finding::Series(standings.clone().into()), &standings, source, export, common)
}

fn series(args: &args::Lab, seed: u64) -> Series {
    let mut series = Series::default();
    if !args.methods.is_empty() || !args.set.is_empty() {
        series.contenders = args.methods.iter().map(|method| Contender::new(method)).collect();
    }
    for (method, key, values) in &args.set {
        let known = series.contenders.iter().position(|contender| contender.method == *method);
        series.contenders.extend(known.is_none().then(|| Contender::new(method)));
        let place = known.unwrap_or(series.contenders.len() - 1);
        series.contenders[place].grid.push((key.clone(), values.clone()));
    }
    (series.design, series.goal) =
        (if args.l16 { Design::L16 } else { Design::Grid }, args.reach.unwrap_or(Goal::None));
    (series.repeats, series.budget, series.tolerance) = (args.repeats, args.budget, args.tolerance);
    (series.replications, series.values, series.seed) = (args.replications, args.values, seed);
    series
}

/// A cache that cannot be opened is no reason not to run.
fn store_path(args: &args::Lab) -> Option<PathBuf> {
    if args.no_store || args.store.is_some() {
        return args.store.clone();
    }
    let cache = std::env::var_os("XDG_CACHE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".cache")))?;
    let path = cache.join("echelon").join("lab.sqlite");
    let opened = std::fs::create_dir_all(cache.join("echelon"))
        .map_err(|error| Error::Store(error.to_string()))
        .and_then(|()| Database::open(Some(&path), false));
    opened
        .inspect_err(|error| eprintln!("warning: {}: {error}. Nothing will be kept.", path.display()))
        .ok()
        .map(|_| path)
}

fn list(common: &Common) -> Result<(), Failure> {
    let (mut text, mut methods) = (String::new(), Vec::new());
    for entry in REGISTRY {
        text += &format!("{}: {}. {}\n", entry.name, entry.label, entry.summary);
        let mut settings = Vec::new();
        for setting in entry.settings {
            text += &format!(
                "  {:14}{} ({}; default {})\n",
                setting.key,
                setting.help,
                setting.allowed(),
                setting.write(setting.default)
            );
            settings.push(json!({"key": setting.key, "help": setting.help, "default": setting.default, "min": setting.min, "max": setting.max, "choices": setting.choices}));
        }
        methods.push(json!({"method": entry.name, "label": entry.label, "settings": settings}));
    }
    if common.json { io::print_json(&json!({"methods": methods})) } else { io::print(text) }
}
