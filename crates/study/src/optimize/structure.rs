//! Chooses a part's levers and kinds of policy, and a price for waste that keeps it within its targets.
//!
//! Each choice gets its own levels from a quick optimization, and all are then compared on one sample. It is a
//! pattern search, on random numbers that the final confirmation never meets.

use super::context::PartExecutor;
use super::levers::{self, Handle};
use super::progress::Tracker;
use super::requirement::ConfirmationPlan;
use super::solve::{PartSettings, solve_levels};
use super::{Levers, Options};
use crate::evaluate::Simulation;
use crate::policy::parts;
use crate::{Error, compile};
use echelon_model::{Scenario, Stock, validate};
use echelon_sim::RandomStreams;
use std::cell::RefCell;

/// The share of the usual effort that each choice gets, and how many choices may be tried at normal effort.
const EFFORT: f64 = 0.15;
const MOST_TRIALS: f64 = 60.0;
/// The stock-point-days of the sample that they are compared on.
const JUDGING_WORK: f64 = 3e6;
/// A choice must save this share to be taken, so that noise does not lead the search about.
const WORTHWHILE: f64 = 3e-4;
/// Waste is aimed at this share of its target, which leaves room for the final test's interval.
const WASTE_AIM: f64 = 0.93;

pub(super) struct Chosen {
    /// With any surcharge on waste.
    pub scenario: Scenario,
    /// What the other kinds save, beyond the best of the present ones.
    pub worth_of_kinds: f64,
    pub stock_point_days: u64,
    pub simulations: u64,
}

#[derive(Clone)]
struct Trial {
    scenario: Scenario,
    /// How far it is from its targets, added up.
    miss: f64,
    loss: f64,
    /// The products whose waste is above their aim.
    wasteful: Vec<String>,
}

impl Trial {
    fn beats(&self, other: &Self) -> bool {
        if self.miss == other.miss {
            self.loss < other.loss - WORTHWHILE * other.loss.abs()
        } else {
            self.miss < other.miss
        }
    }
}

struct Search<'a, W> {
    settings: PartSettings,
    workers: &'a W,
    progress: &'a dyn Fn(f64),
    tried: Vec<Vec<(&'static str, Levers)>>,
    most_trials: usize,
    spent: (u64, u64),
}

/// Whether there is more than levels to choose.
pub(super) fn has_choices(part: &Scenario, options: Options) -> bool {
    let has_levers = |stock: &Stock| stock.cap.or(stock.express_level).is_some() || !stock.ranges.is_empty();
    options.other_kinds || part.stock.iter().any(has_levers)
}

fn limits_on_waste(part: &Scenario) -> impl Iterator<Item = Option<f64>> {
    part.products.iter().filter(|product| product.shelf_life.is_some()).map(|product| product.max_waste)
}

pub(super) fn limits_waste(part: &Scenario) -> bool {
    limits_on_waste(part).any(|limit| limit.is_some())
}

/// `waste` has the share that is scrapped of each product that expires.
pub(super) fn is_wasteful(part: &Scenario, waste: &[f64]) -> bool {
    limits_on_waste(part).zip(waste).any(|(limit, &share)| limit.is_some_and(|limit| share > WASTE_AIM * limit))
}

/// `progress` is told the share done.
pub(super) async fn choose(
    part: &Scenario,
    settings: PartSettings,
    workers: &impl PartExecutor,
    progress: &dyn Fn(f64),
) -> Result<Chosen, Error> {
    let options = settings.options;
    let confirmation = ConfirmationPlan {
        replications: settings.confirmation.replications.min(300.0),
        most_work: 0.0,
        ..settings.confirmation
    };
    let options = Options { seed: RandomStreams::new(options.seed).branch("structure", 0).seed(), ..options };
    let most_trials = (MOST_TRIALS * settings.effort.sqrt()).max(8.0) as usize;
    let settings = PartSettings { options, effort: settings.effort * EFFORT, confirmation, ..settings };
    let mut search = Search { settings, workers, progress, tried: Vec::new(), most_trials, spent: (0, 0) };

    let (handles, mut start) = (levers::handles(&validate(part)?, false), part.clone());
    handles.iter().for_each(|handle| handle.keep_within_limits(&mut start));
    let mut best = search.trial(start).await?;
    search.tune(&mut best, &handles).await?;
    let with_present_kinds = (best.miss, best.loss);
    if options.other_kinds {
        search.most_trials += search.tried.len();
        for changes in levers::other_kinds(&validate(&best.scenario)?) {
            let mut other = best.scenario.clone();
            changes
                .into_iter()
                .for_each(|(row, policy, cap)| (other.stock[row].policy, other.stock[row].cap) = (policy, cap));
            search.improve(&mut best, other).await?;
        }
        let handles = levers::handles(&validate(&best.scenario)?, true);
        search.tune(&mut best, &handles).await?;
    }
    let worth_of_kinds = if best.miss == with_present_kinds.0 { with_present_kinds.1 - best.loss } else { 0.0 };
    let mut best = search.limit_waste(best).await?;
    if !part.deliveries.is_empty() {
        search.settings.effort /= EFFORT;
        best = search.trial(best.scenario).await?;
    }
    Ok(Chosen {
        scenario: best.scenario,
        worth_of_kinds,
        stock_point_days: search.spent.0,
        simulations: search.spent.1,
    })
}

impl<W: PartExecutor> Search<'_, W> {
    async fn trial(&mut self, mut scenario: Scenario) -> Result<Trial, Error> {
        self.tried.push(structure(&scenario));
        // On a common rhythm a delivery is paid for whatever each product does, so they can be tuned apart.
        let mut apart = scenario.clone();
        let is_in_step = scenario.stock.iter().all(|stock| stock.review_days() > 1);
        apart
            .deliveries
            .retain(|delivery| !is_in_step || delivery.vehicle_capacity.is_some() || delivery.min_value > 0.0);
        let mut miss = 0.0;
        for piece in parts::split(&validate(&apart)?) {
            let mut ignore = |_: &_| {};
            let tracker = RefCell::new(Tracker::new(Vec::new(), 0.0, vec![(0.0, true)], &mut ignore));
            let solved =
                solve_levels(&piece.scenario, None, self.settings, (0, &[], 0.0..1.0), &tracker, self.workers).await?;
            piece.stock.iter().zip(&solved.policies).for_each(|(&row, &policy)| scenario.stock[row].policy = policy);
            miss += solved
                .evidence
                .iter()
                .filter(|target| !target.confirmed)
                .map(|target| (target.min - target.estimate.mean).max(0.0))
                .sum::<f64>();
            self.spent = (self.spent.0 + solved.stock_point_days, self.spent.1 + solved.simulations);
        }
        let network = compile(&scenario)?;
        let replications = if network.valid().is_random() {
            (JUDGING_WORK / network.work() as f64).clamp(100.0, 1000.0) as u32
        } else {
            1
        };
        let streams = RandomStreams::new(self.settings.options.seed).branch("judging", 0);
        let report = Simulation::comparing(&network, vec![scenario.policies()], streams, replications)
            .finish(self.workers)
            .await?
            .swap_remove(0)
            .0;
        let wasteful = report
            .waste
            .into_iter()
            .filter(|own| own.max.is_some_and(|max| own.share.mean > WASTE_AIM * max))
            .map(|own| own.product)
            .collect();
        let loss = if scenario.objective == echelon_model::Objective::Profit {
            -report.profit.mean
        } else {
            report.cost.total.mean
        };
        (self.progress)(1.0 - libm::exp(-3.0 * self.tried.len() as f64 / self.most_trials as f64));
        Ok(Trial { scenario, miss, loss, wasteful })
    }

    /// Whether `other` has become the best.
    async fn improve(&mut self, best: &mut Trial, other: Scenario) -> Result<bool, Error> {
        if self.tried.len() >= self.most_trials || self.tried.contains(&structure(&other)) {
            return Ok(false);
        }
        // Limits may leave another kind no policy at all.
        let other = match self.trial(other).await {
            Err(Error::Invalid(_)) => None,
            tried => Some(tried?).filter(|other| other.beats(best)),
        };
        Ok(other.map(|other| *best = other).is_some())
    }

    async fn tune(&mut self, best: &mut Trial, handles: &[Handle]) -> Result<(), Error> {
        let mut guessed = best.scenario.clone();
        handles.iter().for_each(|handle| handle.guess(&mut guessed));
        if !self.improve(best, guessed.clone()).await? {
            // A cap that never binds is on a plateau, which no step from it leaves.
            for (handle, steps) in handles.iter().flat_map(|handle| [1.0, 2.0, 4.0].map(|steps| (handle, steps))) {
                let mut other = guessed.clone();
                handle.step(&mut other, steps);
                self.improve(best, other).await?;
            }
        }
        let singles = handles.iter().flat_map(|handle| [-1.0, 1.0].map(|sign| vec![(handle, sign)]));
        // A cap and an express level make up for each other, so neither may be able to move alone.
        let pairs = handles.iter().enumerate().flat_map(|(nth, first)| {
            handles[nth + 1..]
                .iter()
                .filter(|second| first.shares_a_row_with(second))
                .map(move |second| (first, second))
        });
        let pairs = pairs.flat_map(|(first, second)| [-1.0, 1.0].map(|sign| vec![(first, sign), (second, -sign)]));
        let moves: Vec<Vec<(&Handle, f64)>> = singles.chain(pairs).collect();
        for size in [2.0, 1.0, 0.4] {
            let mut has_moved = true;
            while std::mem::take(&mut has_moved) {
                for steps in moves.iter().filter(|steps| size < 2.0 || steps.len() == 1) {
                    loop {
                        let mut other = best.scenario.clone();
                        steps.iter().for_each(|(handle, sign)| handle.step(&mut other, sign * size));
                        if !self.improve(best, other).await? {
                            break;
                        }
                        has_moved = true;
                    }
                }
            }
        }
        Ok(())
    }

    /// Raises the price of each product's waste until it is within its aim, and then halves the last rises.
    async fn limit_waste(&mut self, mut trial: Trial) -> Result<Trial, Error> {
        const ROUNDS: usize = 9;
        let first = trial.clone();
        let usual = |product: &echelon_model::Product| {
            let holding = first
                .scenario
                .stock
                .iter()
                .filter(|stock| stock.product == product.id)
                .map(|stock| stock.holding_cost)
                .fold(1e-6, f64::max);
            product
                .waste_cost
                .max(product.unit_cost)
                .max(product.price)
                .max(holding * f64::from(product.shelf_life.unwrap_or(1)))
        };
        // By product, the highest surcharge that was too low, and the least that was enough.
        let (mut brackets, mut held) = (vec![(0.0, None::<f64>); first.scenario.products.len()], None);
        for _ in (0..ROUNDS).take_while(|_| !first.wasteful.is_empty()) {
            let mut scenario = trial.scenario.clone();
            for ((product, own), (low, high)) in
                scenario.products.iter_mut().zip(&first.scenario.products).zip(&mut brackets)
            {
                let surcharge = product.waste_cost - own.waste_cost;
                if trial.wasteful.contains(&own.id) {
                    (*low, *high) = (surcharge, high.filter(|&high| high > surcharge))
                } else {
                    *high = Some(surcharge)
                }
                product.waste_cost =
                    own.waste_cost + high.map_or((4.0 * *low).max(usual(own)), |high| high.midpoint(*low));
            }
            trial = self.trial(scenario).await?;
            held = Some(trial.clone()).filter(|trial| trial.wasteful.is_empty()).or(held);
        }
        Ok(held.unwrap_or(first))
    }
}

fn structure(scenario: &Scenario) -> Vec<(&'static str, Levers)> {
    scenario.stock.iter().map(|stock| (stock.policy.key(), Levers::of(stock))).collect()
}
