//! What `reorder` asks of its plan beside today's orders: the best split, and the months ahead.

use crate::args::{Common, Reorder};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::threads::Threads;
use crate::{send, tables};
use echelon_buying::{Decisions, FixedPolicies, Month, Outlooks, Planned, Planner, SplitStudy, separate};
use echelon_export::{Finding, supplier_schedule};
use echelon_files::Sheet;
use echelon_model::Scenario;
use echelon_study::replenish::OnWorkers;
use pollster::block_on;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::Path;

/// The answers to those questions that were asked.
#[derive(Default)]
pub struct Answers {
    split: Option<SplitStudy>,
    months: Option<Outlooks>,
}

/// Plans, lets `decide` change today's quantities, and then looks ahead from those.
pub fn plan(
    source: &Source,
    wanted: &Reorder,
    common: &Common,
    decide: impl FnOnce(&mut Planned) -> Result<(), Failure>,
) -> Result<(Planned, Answers), Failure> {
    let (threads, mut answers) = (Threads::start(common.threads)?, Answers::default());
    let (workers, failed) =
        (OnWorkers(&threads), |error: echelon_buying::Error| Failure::of_study(&wanted.inputs.sales, error));
    let (facts, mut decisions): (_, Decisions) = separate(source.scenario.clone(), FixedPolicies::Replace);
    let (mut planner, bar) = (Planner::new(facts.clone(), source.seed), Bar::new());
    bar.show(0.0, "Forecasting");
    if wanted.best_split {
        let study = block_on(planner.study_split(&decisions, &workers, |done| bar.show(done, "Trying splits")))
            .map_err(failed)?;
        decisions.warehouse_aim = study.splits[study.best].aim;
        answers.split = Some(study);
    }
    let plan =
        block_on(planner.plan(&decisions, &workers, |done| bar.show(done, "Testing on the past"))).map_err(failed)?;
    let mut planned = Planned::new(facts, &decisions, &plan).map_err(failed)?;
    drop(bar);
    decide(&mut planned)?;
    if let Some(months) = wanted.ahead.months() {
        let (changes, bar) = (wanted.ahead.changes(), Bar::new());
        decisions.adjustments.clone_from(&planned.scenario.adjustments);
        let asked = planner.look_ahead(&decisions, (months, &changes), &workers, |done| bar.show(done, "Simulating"));
        answers.months = Some(block_on(asked).map_err(failed)?);
    }
    Ok((planned, answers))
}

/// With its mean figures beside its name.
fn month_as_json(month: &Month) -> Value {
    let mut json = json!(month);
    if let (Value::Object(keys), Value::Object(means)) = (&mut json, json!(month.mean)) {
        keys.shift_remove("mean");
        keys.extend(means);
    }
    json
}

impl Answers {
    pub fn add_to(&self, json: &mut Value) {
        if let Some(split) = &self.split {
            json["split"] = json!(split);
        }
        if let Some(found) = &self.months {
            json["months"] = found.plan.total.months.iter().map(month_as_json).collect();
            (json["opening_stock"], json["outlook"]) = (found.plan.total.opening_stock.into(), json!(found));
        }
    }

    pub fn text(&self, scenario: &Scenario) -> String {
        let split = self.split.iter().map(|study| format!("\n{}\n", study.summary(&scenario.currency)));
        let months = self.months.iter().map(|found| {
            let finding = Finding::Months(found.clone().into());
            // A terminal has no room for the ranges.
            let Sheet { name, headings, rows, .. } = finding.sheets(scenario).swap_remove(0);
            let (shown, notes) = (if found.changed.is_some() { 0..9 } else { 1..12 }, found.plan.notes.join("\n"));
            let sheet = Sheet::new(&name, &headings[shown.clone()], rows.iter().map(|row| row[shown.clone()].to_vec()));
            format!("\n{}{notes}\n", tables::sheets(&[sheet], &finding.summary(scenario)))
        });
        split.chain(months).collect()
    }

    pub fn write(&self, wanted: &Reorder, scenario: &Scenario, seed: u64) -> Result<(), Failure> {
        let Some(found) = &self.months else { return Ok(()) };
        if let Some((path, form)) = &wanted.ahead.export_months {
            let file = Finding::Months(found.clone().into()).export(scenario, seed, *form);
            io::write(path, file.map_err(|cause| Failure::in_file(path, cause))?)?;
        }
        let Some(path) = &wanted.ahead.schedule else { return Ok(()) };
        let (outlook, pattern, mut taken) =
            (found.changed.as_ref().unwrap_or(&found.plan), path.to_string_lossy(), HashSet::new());
        if !pattern.contains(send::EACH_SUPPLIER) {
            return io::write(path, supplier_schedule(outlook, None).to_csv_file());
        }
        outlook.suppliers.iter().zip(1..).try_for_each(|(supplier, nth)| {
            let name = pattern
                .replace(send::EACH_SUPPLIER, &send::in_file_name(&supplier.name, &format!("{nth}"), &mut taken));
            io::write(Path::new(&name), supplier_schedule(outlook, Some(&supplier.name)).to_csv_file())
        })
    }
}
