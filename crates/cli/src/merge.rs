//! The `merge` command, which joins the parts that shards print.

use crate::args::{Common, Merge};
use crate::failure::Failure;
use crate::io::Source;
use crate::part::{self, Part, Pieces};
use crate::threads::Threads;
use crate::what_if::present;
use echelon_export::Finding;
use echelon_study::{Shard, optimize, replenish};

pub fn run(args: &Merge, common: &Common) -> Result<(), Failure> {
    let (mut parts, path) = (part::read(&args.parts)?, &args.parts[0]);
    let (mut all_runs, mut all_cells, mut all_solved) = (Vec::new(), Vec::new(), Vec::new());
    let mut all_evidence = Vec::new();
    for part in &mut parts {
        match &mut part.pieces {
            Pieces::Lab { runs, .. } => all_runs.append(runs),
            Pieces::Sweep { sweep, .. } => all_cells.push(std::mem::take(&mut sweep.cells)),
            Pieces::Optimize { parts, .. } => all_solved.push(std::mem::take(parts)),
            Pieces::Reorder { parts } => all_evidence.push(std::mem::take(parts)),
        }
    }
    let Part { seed, scenario, pieces, .. } = parts.swap_remove(0);
    let source = Source { scenario, seed, settings: Default::default() };
    match pieces {
        Pieces::Optimize { options, .. } => {
            let joined = pollster::block_on(optimize::join(
                &source.scenario,
                options,
                Shard::interleave(all_solved),
                &Threads::start(common.threads)?,
            ));
            crate::commands::recommend(
                path,
                &source,
                joined.map_err(|error| Failure::of_study(path, error))?,
                (&args.out, &args.export),
                common,
            )
        }
        Pieces::Reorder { .. } => {
            let threads = Threads::start(common.threads)?;
            let joined =
                pollster::block_on(replenish::join(&source.scenario, seed, Shard::interleave(all_evidence), &threads));
            let planned = joined.map_err(|error| Failure::of_study(path, error))?;
            crate::sales::show_orders(
                source,
                planned,
                (&[], &Default::default()),
                (&args.out, &args.export),
                false,
                common,
            )
        }
        _ if args.out.is_some() => {
            Err(Failure::in_file(path, "--out is for the parts of optimize and reorder. Use --export."))
        }
        Pieces::Lab { series, weights, .. } => {
            crate::lab::show(path, &source, (&series, all_runs, weights), &args.export, common)
        }
        Pieces::Sweep { mut sweep, .. } => {
            sweep.cells = Shard::interleave(all_cells);
            if sweep.cells.len() != sweep.axes.iter().map(|axis| axis.values.len()).product::<usize>() {
                return Err(Failure::in_file(path, "The parts do not have every case of the sweep."));
            }
            present(Finding::Sweep(sweep.clone()), &sweep, &source, &args.export, common)
        }
    }
}
