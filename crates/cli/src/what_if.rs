//! The `compare` and `sweep` commands.

use crate::args::{self, Common};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::tables::sheets;
use crate::threads::Threads;
use echelon_export::Finding;
use echelon_study::what_if::{self, Options};
use pollster::block_on;

fn options(source: &Source, replications: Option<u32>) -> Options {
    let mut options = Options::default();
    (options.seed, options.replications) = (source.seed, replications.or(source.replications()));
    options
}

/// Prints a finding's tables, or its JSON, and exports it.
pub fn present(
    finding: Finding,
    json: &impl serde::Serialize,
    source: &Source,
    export: &args::Export,
    common: &Common,
) -> Result<(), Failure> {
    if common.json {
        io::print_json(json)
    } else {
        io::print(sheets(&finding.sheets(&source.scenario)[..1], &finding.summary(&source.scenario)))
    }?;
    io::export(export, finding, source)
}

pub fn compare(args: &args::Compare, common: &Common) -> Result<(), Failure> {
    let mut source = io::open(&args.scenario, common)?;
    let (mut options, mut names) = (options(&source, args.replications), args.variant.clone());
    options.optimize = args.optimize.then_some(args.effort);
    for patch in args.edit.iter().map(|patch| patch.clone().named(&patch.describe())) {
        names.push(patch.name.clone());
        source.scenario.variants.push(patch);
    }
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let study = what_if::compare(&source.scenario, &names, options, &threads, |done| bar.show(done, "Comparing"));
    let comparison = block_on(study).map_err(|error| Failure::of_study(&args.scenario, error))?;
    drop(bar);
    present(Finding::Comparison(comparison.clone().into()), &comparison, &source, &args.export, common)?;
    let faults: Vec<String> =
        comparison.failed.iter().map(|failed| format!("variant \"{}\": {}", failed.name, failed.cause)).collect();
    if faults.is_empty() { Ok(()) } else { Err(Failure::in_file(&args.scenario, faults.join("\n"))) }
}

pub fn sweep(args: &args::Sweep, common: &Common) -> Result<(), Failure> {
    let (source, failed) = (io::open(&args.scenario, common)?, |error| Failure::of_study(&args.scenario, error));
    let (scenario, options) = (&source.scenario, options(&source, args.replications));
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let progress = move |done| bar.show(done, "Simulating");
    if let Some(change) = args.tornado {
        let found = block_on(what_if::tornado(scenario, change, options, &threads, progress)).map_err(failed)?;
        return present(Finding::Tornado(found.clone()), &found, &source, &args.export, common);
    }
    if let Some(days) = args.stress {
        let found = block_on(what_if::stress_test(scenario, days, options, &threads, progress)).map_err(failed)?;
        return present(Finding::StressTest(found.clone()), &found, &source, &args.export, common);
    }
    if let Some(shard) = args.shard {
        let sweep = block_on(what_if::sweep_part(scenario, args.vary.clone(), options, shard, &threads, progress))
            .map_err(failed)?;
        return crate::part::print(&source, shard, crate::part::Pieces::Sweep { options, sweep });
    }
    let found = block_on(what_if::sweep(scenario, args.vary.clone(), options, &threads, progress)).map_err(failed)?;
    present(Finding::Sweep(found.clone()), &found, &source, &args.export, common)
}
