//! Simulates the plan over the months ahead, as it is and as it would be after some changes. The plan stays as it is.

use super::{Planner, Work, ladder_safety};
use crate::list::changed_quantities;
use crate::outlook::{self, Calendar, Futures, Simulated};
use crate::plan::PartItems;
use crate::planning::drift;
use crate::planning::margin::{Margins, Safety};
use crate::planning::past::{Past, Reviews, Series};
use crate::planning::replayers::replay_all;
use crate::planning::{futures, today};
use crate::{Change, Decisions, Error, Outlook, Outlooks, Replayers, Simulators};
use echelon_model::{Adjustment, PaymentTerms, PurchaseTerms};
use std::collections::HashMap;
use std::rc::Rc;

/// Stock-point-days for all futures together, and the fewest and the most futures.
const WORK: usize = 15_000_000;
const FUTURES: [usize; 2] = [8, 100];
/// With more bundles than this, a change moves the levels and leaves the safety margins as they are.
const MOST_RETUNED: usize = 8;

/// The months ahead of the plan itself, with what they were asked for.
pub struct Known {
    asked: (crate::Digest, Vec<Adjustment>, usize),
    drift: outlook::Drift,
    outlook: Outlook,
}

/// What all simulations of one question share.
struct Setting {
    calendar: Calendar,
    futures: usize,
    /// By row of the whole `stock`, the quantities that the buyer has changed for today.
    today: HashMap<usize, f64>,
    is_in_units: bool,
}

impl Planner {
    /// From today's month on. Both sides of a comparison meet the same demand and the same luck with deliveries.
    pub async fn look_ahead(
        &mut self,
        decisions: &Decisions,
        (months, changes): (usize, &[Change]),
        workers: &(impl Replayers + Simulators),
        mut progress: impl FnMut(f64),
    ) -> Result<Outlooks, Error> {
        let parts = self.set_levels(decisions, workers, &mut |done| progress(0.2 * done)).await?;
        let safety = self.safety.clone().ok_or(Error::Interrupted)?;
        let due: Vec<Adjustment> =
            decisions.adjustments.iter().filter(|own| own.is_due(self.facts.date_of(0))).cloned().collect();
        let mut items = Vec::new();
        for part in parts.iter().filter(|_| !due.is_empty()) {
            items.extend(part.unpack::<PartItems>()?);
        }
        items.sort_by_key(|item| item.0);
        let calendar = Calendar::new(self.facts.date_of(0), months);
        let setting = Setting {
            futures: (WORK / (self.facts.stock.len() * calendar.days() as usize)).clamp(FUTURES[0], FUTURES[1]),
            today: changed_quantities(&self.facts, &due, items.into_iter().map(|item| item.1).collect()),
            is_in_units: self
                .work
                .iter()
                .flat_map(|work| &work.past.valid.scenario().products)
                .all(|own| own.unit_cost == 0.0),
            calendar,
        };
        let changed = self.changed_pasts(changes)?;
        let (asked, halfway) = ((decisions.digest(), due, months), if changes.is_empty() { 1.0 } else { 0.6 });
        let known = match self.months_ahead.take().filter(|known| known.asked == asked) {
            Some(known) => known,
            None => {
                let pasts: Vec<&Past> = self.work.iter().map(|work| &work.past).collect();
                let simulated = self
                    .simulate(&setting, (&pasts, &safety), None, workers, |done| progress(0.2 + (halfway - 0.2) * done))
                    .await?;
                let drift = drift::measure(&pasts, months, setting.is_in_units);
                Known { outlook: self.report(&setting, &simulated, &drift), drift, asked }
            }
        };
        self.months_ahead = Some(known);
        let known = self.months_ahead.as_ref().ok_or(Error::Interrupted)?;
        let mut outlooks =
            Outlooks { plan: known.outlook.clone(), changes: changes.to_vec(), changed: None, keeps_margins: false };
        if changes.is_empty() {
            return Ok(outlooks);
        }

        let pasts: Vec<&Past> =
            changed.iter().zip(&self.work).map(|(own, work)| own.as_ref().unwrap_or(&work.past)).collect();
        let alters_terms = changes.iter().any(Change::alters_terms);
        // All items share a margin. Tuned again for one supplier's sake, it would move the others and hide the answer.
        let is_about_all = changes.iter().any(|change| change.alters_terms() && !change.is_about_one_supplier());
        outlooks.keeps_margins = alters_terms && (!is_about_all || pasts.len() > MOST_RETUNED);
        let medians = if is_about_all { ladder_safety(pasts.iter().copied()).medians } else { safety.medians };
        let mut safety = Safety { medians, ..safety };
        if alters_terms && !outlooks.keeps_margins {
            let ladder = Safety { margins: None, ..safety };
            let replays = pasts.iter().map(|past| past.replay(ladder.for_groups(&past.groups), self.seed));
            let replayed = replay_all(replays, workers, |_| {}).await?;
            safety.margins = Some(Margins::new(replayed.iter().map(|own| &own.evidence), pasts[0].fitted.timetable));
        }
        let mut report = |done: f64| progress(halfway + (1.0 - halfway) * done);
        let mut simulated = self.simulate(&setting, (&pasts, &safety), None, workers, &mut report).await?;
        let limit = changes.iter().filter_map(Change::spending_limit).reduce(f64::min);
        if let Some(limit) = limit {
            let allowances = outlook::allowances(&simulated, limit);
            simulated = self.simulate(&setting, (&pasts, &safety), Some(allowances), workers, &mut report).await?;
        }
        let mut changed = self.report(&setting, &simulated, &known.drift);
        limit.into_iter().for_each(|limit| changed.end_ranges_at(limit));
        outlooks.changed = Some(changed);
        Ok(outlooks)
    }

    /// By bundle, its past after the changes, or `None` where they alter nothing.
    fn changed_pasts(&self, changes: &[Change]) -> Result<Vec<Option<Past>>, Error> {
        let (terms, mut touched) = (PurchaseTerms::of(&self.facts), vec![false; changes.len()]);
        let reviews = if self.work.len() > MOST_RETUNED { Reviews::Today } else { Reviews::All };
        let measured = self.lateness.as_ref().map(|own| &own.0).ok_or(Error::Interrupted)?;
        let mut change = |Work { past, .. }: &Work| {
            let (mut scenario, mut adjustments, mut is_changed) =
                (past.valid.scenario().clone(), past.decisions.adjustments.clone(), false);
            for (change, touched) in changes.iter().zip(&mut touched) {
                let applies = change
                    .apply(&mut scenario, &mut adjustments, &terms)
                    .map_err(|cause| Error::of_sales(&cause, ""))?;
                (*touched, is_changed) = (*touched || applies, is_changed || applies);
            }
            let lateness = scenario.sites.iter().filter_map(|site| measured.get_key_value(&site.id));
            let lateness = lateness.map(|(name, own)| (name.clone(), own.clone())).collect();
            // The scenario has all other decisions written into it.
            let (own_levels, warehouse_aim) = (past.decisions.own_levels.clone(), past.decisions.warehouse_aim);
            let decisions = Decisions { adjustments, own_levels, warehouse_aim, ..Decisions::default() };
            let make = || {
                let bundle = Rc::new(past.bundle.with_scenario(scenario));
                Past::new(bundle, past.fitted.clone(), decisions, past.classes.clone(), lateness, (Some(past), reviews))
            };
            is_changed.then(make).transpose()
        };
        let changed = self.work.iter().filter(|_| !changes.is_empty()).map(&mut change).collect::<Result<_, _>>()?;
        match changes.iter().zip(touched).find(|(change, touched)| !touched && change.spending_limit().is_none()) {
            Some((change, _)) => Err(Error::of_sales(&change.why_idle(), "")),
            None => Ok(changed),
        }
    }

    /// `allowances` are by bundle.
    async fn simulate(
        &self,
        setting: &Setting,
        (pasts, safety): (&[&Past], &Safety),
        allowances: Option<Vec<Vec<f64>>>,
        workers: &(impl Replayers + Simulators),
        mut progress: impl FnMut(f64),
    ) -> Result<Vec<Simulated>, Error> {
        let payment_terms: HashMap<&String, PaymentTerms> = self
            .facts
            .suppliers
            .iter()
            .filter_map(|own| Some((&own.id, PaymentTerms::read(&own.payment_terms)?)))
            .collect();
        let job = |index: usize| {
            let (past, Work { past: unchanged, position, .. }) = (pasts[index], &self.work[index]);
            // The errors of a forecast depend on how old it is, so they are those of the plan itself on both sides.
            let forecast = |(series, changed): (&Series, &Series)| {
                futures::of(
                    unchanged,
                    &Series { changes: changed.changes.clone(), ..series.clone() },
                    setting.calendar.days(),
                )
            };
            let forecasts = unchanged.series.iter().zip(&past.series).map(forecast).collect();
            let (scenario, ..) = today::with_levels(past, position, safety, forecasts)?;
            let own_terms =
                scenario.sites.iter().filter_map(|site| Some((site.id.clone(), *payment_terms.get(&site.id)?)));
            let rows = past.bundle.stock_rows.iter().enumerate();
            Ok::<_, Error>(Futures {
                payment_terms: own_terms.collect(),
                scenario: outlook::to_simulate(scenario, &setting.calendar, setting.is_in_units),
                calendar: setting.calendar.clone(),
                count: setting.futures,
                seed: self.seed,
                today: rows.filter_map(|(row, whole)| Some((row, *setting.today.get(whole)?))).collect(),
                allowances: allowances.as_ref().map(|all| all[index].clone()).unwrap_or_default(),
            })
        };
        let (mut simulated, mut failure) = (vec![Simulated::default(); pasts.len()], None);
        let mut jobs = (0..pasts.len()).map_while(|index| job(index).map_err(|error| failure = Some(error)).ok());
        let mut done = 0.0;
        let mut keep = |index: usize, own| {
            (simulated[index], done) = (own, done + 1.0);
            progress(done / pasts.len() as f64);
        };
        workers.simulate(&mut jobs, &mut keep).await?;
        failure.map_or(Ok(simulated), Err)
    }

    fn report(&self, setting: &Setting, simulated: &[Simulated], drift: &outlook::Drift) -> Outlook {
        outlook::report(simulated, &setting.calendar, drift, (&self.facts, setting.is_in_units))
    }
}
