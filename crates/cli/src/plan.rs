//! The `plan` command.

use crate::args::{self, Common};
use crate::failure::Failure;
use crate::io::{self, Bar};
use crate::tables::table;
use crate::threads::Threads;
use crate::what_if::present;
use echelon_export::Finding;
use echelon_model::{ActionRule, Correlation, Edit};
use echelon_study::plan::{Options, measure_correlations, plan};
use pollster::block_on;
use serde_json::json;

pub fn run(args: &args::Plan, common: &Common) -> Result<(), Failure> {
    let (source, failed) = (io::open(&args.scenario, common)?, |error| Failure::of_study(&args.scenario, error));
    let (mut ruled, mut out, mut options) = (source.scenario.clone(), source.scenario.clone(), Options::default());
    for name in &args.exclude {
        let mut rule = ActionRule::default();
        *(if ruled.site(name).is_some() { &mut rule.site } else { &mut rule.action }) = Some(name.clone());
        rule.excluded = true;
        ruled.action_rules.push(rule);
    }
    (options.steps, options.approach, options.crossover) = (args.steps.into(), args.approach, args.crossover);
    (options.effort, options.seed) = (args.effort, source.seed);
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let progress = move |done| bar.show(done, "Planning");
    if args.measure {
        let measured = block_on(measure_correlations(&ruled, options, &threads, progress)).map_err(failed)?;
        let rows = measured.iter().map(|row| {
            [row.first.clone(), row.then.clone(), row.relation.key().into()]
                .into_iter()
                .chain(row.pairs.map(|count| count.to_string()))
                .collect()
        });
        if common.json {
            io::print_json(&json!({"correlations": measured}))
        } else {
            io::print(table(&["First", "Then", "Relation", "Pairs worse", "Same", "Better"], 3, rows))
        }?;
        out.correlations = measured.iter().map(|row| Correlation::new(&row.first, &row.then, row.relation)).collect();
        return args.out.iter().try_for_each(|path| io::write_scenario(path, &out));
    }
    let found = block_on(plan(&ruled, options, &threads, progress)).map_err(failed)?;
    present(Finding::ActionPlan(found.clone().into()), &found, &source, &args.export, common)?;
    out.apply(&Edit::Patch(found.edits(usize::MAX))).map_err(Failure::Internal)?;
    args.out.iter().try_for_each(|path| io::write_scenario(path, &out))?;
    if found.meets_targets { Ok(()) } else { Err(Failure::TargetsNotMet(found.headline(&ruled))) }
}
