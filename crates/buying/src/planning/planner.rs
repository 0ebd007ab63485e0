//! Keeps the facts, the forecasts and each bundle's results, and redoes only what a change touches.

mod ahead;
mod split;

pub use split::{Split, SplitStudy};

use super::bundles::{Bundles, Structure};
use super::classes::Class;
use super::fitted::{self, Fitted};
use super::lateness::{BySupplier, Supply};
use super::margin::{MarginEvidence, Margins, Safety, in_steps};
use super::past::{Past, Reviews};
use super::position::Position;
use super::replay::BundleBacktest;
use super::service::{Medians, ServiceRule};
use super::{Replayed, Replayers, summary, today};
use crate::inputs::drivers::Drivers;
use crate::numbers::median;
use crate::{Chunk, Decisions, Error, SharedBook};
use echelon_model::{Adjustment, Scenario};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::rc::Rc;

/// The shares of the progress bar that the longest steps take.
const PASTS_PROGRESS: Range<f64> = 0.2..0.3;
const LADDER_PROGRESS: Range<f64> = 0.3..0.6;
const BACKTEST_PROGRESS: Range<f64> = 0.7..1.0;

/// Works out plans for one set of facts. Whatever it was asked before, it answers as a new one would.
pub struct Planner {
    facts: Scenario,
    /// The products that have sales.
    sold: HashSet<String>,
    seed: u64,
    bundles: Option<Bundles>,
    /// With the adjustments of the past that they were last checked against.
    fitted: Option<(Rc<Fitted>, Option<Vec<Adjustment>>)>,
    /// With the changed unit costs that they rest on.
    classes: Option<(Vec<Class>, UnitCosts)>,
    /// With the changed supplies and the order book that it rests on.
    lateness: Option<(BySupplier, BTreeMap<usize, Supply>, SharedBook)>,
    /// By bundle.
    work: Vec<Work>,
    /// Of the last levels that were set.
    safety: Option<Safety>,
    /// The last look at the months ahead of the plan as it is.
    months_ahead: Option<ahead::Known>,
}

/// Each with its row of `products`.
type UnitCosts = Vec<(usize, f64)>;

/// A result, with what it was worked out under.
type Under<T> = Option<(Safety, T)>;

struct Work {
    past: Past,
    position: Position,
    evidence: Under<MarginEvidence>,
    part: Under<Chunk>,
    backtest: Under<BundleBacktest>,
}

fn within(stretch: &Range<f64>, done: usize, all: usize) -> f64 {
    stretch.start + (stretch.end - stretch.start) * done as f64 / all as f64
}

fn is_under<T>(result: &Under<T>, safety: &Safety) -> bool {
    result.as_ref().is_some_and(|(known, _)| known == safety)
}

fn ladder_safety<'a>(pasts: impl Iterator<Item = &'a Past> + Clone) -> Safety {
    let rules = pasts.flat_map(|past| past.points.iter().flatten()).map(|point| &point.rule);
    let selling = rules.filter(|rule| rule.levels.sells);
    let of = |amount: fn(&ServiceRule) -> Option<f64>| {
        median(selling.clone().filter_map(amount).filter(|&amount| amount > 0.0).collect()).map_or(1.0, in_steps)
    };
    let medians = Medians {
        holding: of(|rule| Some(rule.holding())),
        cost_to_holding: of(|rule| Some(rule.unit_cost? / rule.holding())),
        margin_to_holding: of(|rule| Some(rule.gross_margin? / rule.holding())),
    };
    Safety { medians, margins: None }
}

impl Planner {
    /// `facts` are what [`separate`](crate::separate) gives. `seed` decides only lead times that are random.
    pub fn new(facts: Scenario, seed: u64) -> Self {
        let sold = facts.sales.iter().map(|sales| sales.product.clone()).collect();
        Self {
            facts,
            sold,
            seed,
            bundles: None,
            fitted: None,
            classes: None,
            lateness: None,
            work: Vec::new(),
            safety: None,
            months_ahead: None,
        }
    }

    /// Keeps the forecasts if the sales are the same, and the results of each bundle that is.
    pub fn with_facts(self, facts: Scenario, seed: u64) -> Self {
        let is_comparable = (facts.period, seed) == (self.facts.period, self.seed);
        let fitted = self.fitted.filter(|_| is_comparable).map(|(fitted, _)| (fitted, None));
        Self { fitted, work: self.work, ..Self::new(facts, seed) }
    }

    pub(crate) fn into_facts(self) -> Scenario {
        self.facts
    }

    /// Gives the parts of the plan. Their backtest is asked for apart, since the orders need not wait for it.
    pub async fn set_levels(
        &mut self,
        decisions: &Decisions,
        workers: &impl Replayers,
        progress: &mut impl FnMut(f64),
    ) -> Result<Vec<Chunk>, Error> {
        self.replay_ladder(decisions, |_| true, workers, progress).await?;
        let evidence = self.work.iter().filter_map(|work| Some(&work.evidence.as_ref()?.1));
        let margins = Margins::new(evidence, self.work[0].past.fitted.timetable);
        let (safety, mut parts) = (Safety { margins: Some(margins), ..self.ladder_safety() }, Vec::new());
        let (of_today, share) =
            (safety.of_today(), (BACKTEST_PROGRESS.start - LADDER_PROGRESS.end) / self.work.len() as f64);
        for work in &mut self.work {
            let wanted = of_today.for_groups(&work.past.groups);
            if !is_under(&work.part, &wanted) {
                let part = today::part(&work.past, &work.position, &wanted)?;
                work.part = Some((wanted, part));
                progress(LADDER_PROGRESS.end + share * parts.len() as f64);
            }
            parts.extend(work.part.as_ref().map(|(_, part)| part.clone()));
        }
        self.safety = Some(safety);
        Ok(parts)
    }

    /// Gives the summary for the levels that were last set.
    pub async fn backtest(&mut self, workers: &impl Replayers, progress: &mut impl FnMut(f64)) -> Result<Chunk, Error> {
        let safety = self.safety.clone().ok_or(Error::Interrupted)?;
        let is_due = |_, work: &Work, wanted: &Safety| !is_under(&work.backtest, wanted);
        let keep = |work: &mut Work, wanted, replayed: Replayed| work.backtest = Some((wanted, replayed.backtest));
        self.replay(&safety, is_due, keep, workers, (progress, BACKTEST_PROGRESS)).await?;
        self.summary(|work| Some(&work.backtest.as_ref()?.1))
    }

    /// The same with an empty backtest, to show the orders with until theirs is done.
    pub fn untested_summary(&self) -> Result<Chunk, Error> {
        let empty = BundleBacktest::default();
        self.summary(|_| Some(&empty))
    }

    fn summary<'a>(&'a self, backtest: impl Fn(&'a Work) -> Option<&'a BundleBacktest>) -> Result<Chunk, Error> {
        let safety = self.safety.as_ref().ok_or(Error::Interrupted)?;
        let (bundles, (lateness, _, book)) =
            self.bundles.as_ref().zip(self.lateness.as_ref()).ok_or(Error::Interrupted)?;
        let tested = self.work.iter().filter_map(|work| Some((&work.past, backtest(work)?)));
        let adjustments = self.fitted.as_ref().and_then(|fitted| fitted.1.as_deref()).unwrap_or_default();
        Ok(Chunk::pack(&summary::of(
            &self.facts,
            bundles,
            &tested.collect::<Vec<_>>(),
            safety,
            lateness,
            (book, adjustments),
        )))
    }

    /// How the ladder of margins did for some of the bundles, so that several machines can share that work.
    pub async fn evidence(
        &mut self,
        decisions: &Decisions,
        is_wanted: impl Fn(usize) -> bool + Copy,
        workers: &impl Replayers,
        mut progress: impl FnMut(f64),
    ) -> Result<Vec<MarginEvidence>, Error> {
        self.replay_ladder(decisions, is_wanted, workers, &mut progress).await?;
        let wanted = self.work.iter().enumerate().filter(|(index, _)| is_wanted(*index));
        Ok(wanted.filter_map(|(_, work)| Some(work.evidence.as_ref()?.1.clone())).collect())
    }

    /// Takes the [`Self::evidence`] of all bundles, in place of working it out.
    pub fn take_evidence(&mut self, decisions: &Decisions, evidence: Vec<MarginEvidence>) -> Result<(), Error> {
        self.prepare(decisions, &mut |_| {})?;
        let (safety, spans) = (self.ladder_safety(), self.work[0].past.fitted.timetable.spans);
        if evidence.len() != self.work.len()
            || evidence.iter().flat_map(|bundle| &bundle.0).any(|group| group.1.len() != spans)
        {
            return Err(Error::of_sales("These are not the parts of these sales.", ""));
        }
        for (work, evidence) in self.work.iter_mut().zip(evidence) {
            work.evidence = Some((safety.for_groups(&work.past.groups), evidence));
        }
        Ok(())
    }

    /// Brings the bundles, the forecasts, the classes, the lateness and each bundle's past up to date.
    fn prepare(&mut self, decisions: &Decisions, progress: &mut dyn FnMut(f64)) -> Result<(), Error> {
        self.safety = None;
        let structure = Structure::of(&self.facts, &self.sold, decisions);
        let bundles = match self.bundles.take().filter(|bundles| bundles.structure == structure) {
            Some(bundles) => self.bundles.insert(bundles),
            None => {
                (self.classes, self.lateness) = (None, None);
                self.fitted.iter_mut().for_each(|(_, checked)| *checked = None);
                self.bundles.insert(Bundles::new(&self.facts, structure, decisions)?)
            }
        };
        let of_the_past = Some(fitted::of_the_past(bundles, &decisions.adjustments));
        let fitted = match self.fitted.take() {
            Some((fitted, checked)) if checked == of_the_past => fitted,
            earlier => {
                let (adjustments, sales) = (of_the_past.as_deref().unwrap_or_default(), &bundles.sales);
                let histories = fitted::histories(bundles, adjustments);
                let drivers = Drivers::of(&histories, &sales.drivers, adjustments, sales.period, sales.date_of(1));
                let is_same = |fitted: &Rc<Fitted>| fitted.histories == histories && fitted.drivers == drivers;
                earlier.map(|(fitted, _)| fitted).filter(is_same).unwrap_or_else(|| {
                    // Before the new ones are made, since they are most of the memory.
                    self.work.clear();
                    Rc::new(Fitted::new(self.facts.period, histories, drivers))
                })
            }
        };
        self.fitted = Some((fitted.clone(), of_the_past));
        let costs = bundles.changed_costs(decisions);
        let known = self.classes.take().filter(|(_, known)| *known == costs);
        let (classes, _) = self.classes.insert(known.unwrap_or_else(|| (bundles.classifier.classes(&costs), costs)));
        let supplies = bundles.order_lines.changed_supplies(decisions);
        let book = &decisions.book;
        let known = self.lateness.take().filter(|known| known.1 == supplies && known.2 == *book);
        let measure = || (bundles.order_lines.lateness(&supplies, book), supplies.clone(), book.clone());
        let (lateness, ..) = self.lateness.insert(known.unwrap_or_else(measure));
        let mut positions = bundles.positions(book, self.facts.date_of(0)).into_iter();

        let (shares, mut earlier) =
            (bundles.share_out(&self.facts, decisions)?, std::mem::take(&mut self.work).into_iter());
        for (bundle, decisions) in bundles.all.iter().zip(shares) {
            let classes: Vec<Class> = bundle.product_rows.iter().map(|&row| classes[row]).collect();
            let chosen = decisions.terms.iter().filter_map(|change| change.value.as_str());
            let suppliers: BTreeSet<&str> = bundle.scenario.sites.iter().map(|site| &*site.id).chain(chosen).collect();
            let measured = suppliers.into_iter().filter_map(|name| lateness.get_key_value(name));
            let lateness: BySupplier = measured.map(|(name, own)| (name.clone(), own.clone())).collect();
            let is_same = |Work { past, .. }: &Work| {
                let is_same_bundle = Rc::ptr_eq(&past.bundle, bundle) || past.bundle == *bundle;
                is_same_bundle && past.decisions == decisions && past.classes == classes && past.lateness == lateness
            };
            let mut work = match earlier.next() {
                Some(work) if is_same(&work) => work,
                other => {
                    let reuse = (other.as_ref().map(|work| &work.past), Reviews::All);
                    let past = Past::new(bundle.clone(), fitted.clone(), decisions, classes, lateness, reuse)?;
                    progress(within(&PASTS_PROGRESS, self.work.len(), bundles.all.len()));
                    Work { past, position: Position::default(), evidence: None, part: None, backtest: None }
                }
            };
            work.past.bundle = bundle.clone();
            if let Some(position) = positions.next().filter(|position| *position != work.position) {
                (work.position, work.part) = (position, None);
            }
            self.work.push(work);
        }
        Ok(())
    }

    fn ladder_safety(&self) -> Safety {
        ladder_safety(self.work.iter().map(|work| &work.past))
    }

    async fn replay_ladder(
        &mut self,
        decisions: &Decisions,
        is_wanted: impl Fn(usize) -> bool,
        workers: &impl Replayers,
        progress: &mut impl FnMut(f64),
    ) -> Result<(), Error> {
        self.prepare(decisions, progress)?;
        let is_due = |index, work: &Work, wanted: &Safety| is_wanted(index) && !is_under(&work.evidence, wanted);
        let keep = |work: &mut Work, wanted, replayed: Replayed| work.evidence = Some((wanted, replayed.evidence));
        self.replay(&self.ladder_safety(), is_due, keep, workers, (progress, LADDER_PROGRESS)).await
    }

    /// An interruption loses no result that has come.
    async fn replay(
        &mut self,
        safety: &Safety,
        is_due: impl Fn(usize, &Work, &Safety) -> bool,
        keep: impl Fn(&mut Work, Safety, Replayed),
        workers: &impl Replayers,
        (progress, stretch): (&mut impl FnMut(f64), Range<f64>),
    ) -> Result<(), Error> {
        let wanted = self.work.iter().map(|work| safety.for_groups(&work.past.groups)).enumerate();
        let due: Vec<(usize, Safety)> =
            wanted.filter(|(index, wanted)| is_due(*index, &self.work[*index], wanted)).collect();
        let mut replays = due.iter().map(|(index, wanted)| self.work[*index].past.replay(wanted.clone(), self.seed));
        let mut done = Vec::new();
        let mut note = |place: usize, replayed| {
            done.push((place, replayed));
            progress(within(&stretch, done.len(), due.len()));
        };
        let outcome = workers.replay(&mut replays, &mut note).await;
        for (place, replayed) in done {
            keep(&mut self.work[due[place].0], due[place].1.clone(), replayed);
        }
        outcome
    }
}

#[cfg(test)]
mod tests;
