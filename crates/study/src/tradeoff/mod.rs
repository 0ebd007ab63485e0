//! Cost or profit against service, as a front of the best compromises (Wang, Zhang and Chen 2021).

mod network;
mod plant;
mod sourcing;

pub use echelon_search::nsga::noisy::Allocation;
pub use plant::{Delivery, Limit, Plan, ProductPlan, assess_plan};

use crate::error::refusal;
use crate::evaluate::TOLERANCE;
use crate::optimize::{Change, Effort, Levers, OptimizeExecutor};
use crate::{Error, Estimate};
use echelon_model::{Edit, Kind, Place, Problem, Scenario, Table};
use echelon_search::nsga::noisy::{self, Record, Simulated};
use echelon_search::nsga::{Nsga2, Objectives, Operators, pareto};
use echelon_search::{Point, Space};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

const POPULATION: usize = 128;
/// The paper's.
const SIMULATIONS: f64 = 100_000.0;
/// With both axes scaled to the curve's ends, a knee lies at least this far under the line between them.
const LEAST_BEND: f64 = 0.15;
/// A report of progress has so many points at most, and fewer if they would have more values than this in all.
const MOST_DRAFTED: usize = 48;
const MOST_VALUES_DRAFTED: usize = 50_000;

/// How a curve is searched for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// `None` judges every candidate on one common sample.
    pub allocation: Option<Allocation>,
    /// Uniform crossover and random reset, in place of SBX and polynomial mutation.
    pub integer_operators: bool,
    /// The least service of interest. `None` is five points under a network's target, and 0 for a plant.
    pub from: Option<f64>,
    pub effort: Effort,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            allocation: None,
            integer_operators: false,
            from: None,
            effort: Effort::Normal,
            seed: crate::DEFAULT_SEED,
        }
    }
}

/// This is the JSON of `echelon tradeoff`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tradeoff {
    /// What `service` measures.
    pub service_name: String,
    /// The service that the scenario asks for, if it does.
    pub target: Option<f64>,
    /// With service rising, as simulated on random numbers that the search never saw. Never empty.
    pub front: Vec<FrontPoint>,
    /// The point of `front` that lies furthest from the straight line between its ends.
    pub knee: usize,
    /// Whether the curve bends enough there to say that more service turns dear.
    #[serde(default)]
    pub has_knee: bool,
    /// The scenario's own policies or plan.
    pub current: Option<FrontPoint>,
    /// With an allocation: the mean chance that a solution was rightly judged dominated or not.
    pub correct_selection: Option<f64>,
}

impl Tradeoff {
    /// The point of `front` after which more service turns dear, unless the curve is about straight.
    pub fn bend(&self) -> Option<usize> {
        self.has_knee.then_some(self.knee)
    }

    /// The best point that is safely on target. Without one the knee, or the best that serves as well as now.
    pub fn first_choice(&self) -> usize {
        let first = |least: f64, service: fn(&Estimate) -> f64| {
            self.front.iter().position(|point| service(&point.service) >= least - TOLERANCE)
        };
        let on_target = self.target.map(|min| first(min, |rate| rate.low()).unwrap_or(self.front.len() - 1));
        let as_now = || first(self.current.as_ref()?.service.mean, |rate| rate.mean);
        on_target.or(self.bend()).or_else(as_now).unwrap_or(self.front.len() / 2)
    }
}

/// How far a curve has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    pub done: f64,
    /// The search's own front so far, as pairs of loss and service.
    pub front: Vec<(f64, f64)>,
    /// Some of its points, from which [`conclude`] makes a curve.
    pub points: Vec<Vec<f64>>,
}

/// Has `cost` or `profit`, as the objective is; and `changes` or a `plan`, as the scenario is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrontPoint {
    pub cost: Option<Estimate>,
    pub profit: Option<Estimate>,
    pub service: Estimate,
    /// Of a network's customers.
    pub fill_rate: Option<Estimate>,
    pub order_fill_rate: Option<Estimate>,
    pub changes: Vec<Change>,
    pub plan: Option<Plan>,
}

impl FrontPoint {
    /// The cost or the profit.
    pub fn value(&self) -> Estimate {
        self.cost.or(self.profit).unwrap_or_default()
    }

    /// The scenario that it came from, with the point put in.
    pub fn applied_to(&self, scenario: &Scenario) -> Result<Scenario, String> {
        let mut changed = scenario.clone();
        self.edits().iter().try_for_each(|edit| changed.apply(edit).map(drop))?;
        Ok(changed)
    }

    fn objectives(&self) -> [f64; 2] {
        [if self.profit.is_some() { -self.value().mean } else { self.value().mean }, -self.service.mean]
    }

    /// The edits that put the point into the scenario that it came from.
    pub fn edits(&self) -> Vec<Edit> {
        let Some(plan) = &self.plan else {
            let policies =
                Edit::SetPolicies(self.changes.iter().map(|change| (change.policy, change.opening)).collect());
            let levers = self.changes.iter().zip(0..).filter_map(|(change, row)| Some((change.levers?, row)));
            let set = |(Levers { review_every, cap, express_level }, row)| {
                let values = [
                    ("review_every", review_every.into()),
                    ("cap", cap.into()),
                    ("express_level", express_level.into()),
                ];
                values.map(|(field, value)| Edit::Set { place: Place::cell(Table::Stock, row, field), value })
            };
            return [policies].into_iter().chain(levers.flat_map(set)).collect();
        };
        let set = |(row, product): (usize, &ProductPlan)| Edit::Set {
            place: Place::cell(Table::Goods, row, "make"),
            value: product.make.into(),
        };
        plan.products.iter().enumerate().map(set).collect()
    }
}

/// A scenario as two objectives to minimize: its loss, and its service negated.
trait Landscape {
    /// On the common sample.
    async fn score(&self, points: &[Point]) -> Result<Vec<Objectives>, Error>;
    async fn replicate(&self, points: &[Point], count: u32, streams: RandomStreams) -> Result<Vec<Record>, Error>;
    /// On fresh random numbers. `None` for a point that misses a constraint on them.
    async fn confirm(&self, points: &[Point]) -> Result<Vec<Option<FrontPoint>>, Error>;
}

struct Setup {
    space: Space,
    starts: Vec<Point>,
    /// Found on more replications than the search uses, so they are confirmed whatever it makes of them.
    anchors: Vec<Point>,
    /// Points with levers of their own, which the search does not move. They have been confirmed already.
    with_own_levers: Vec<FrontPoint>,
    generations: usize,
    /// How many points it is worth confirming.
    most_points: usize,
    service_name: String,
    target: Option<f64>,
    current: Option<FrontPoint>,
}

type Listener<'a> = &'a mut dyn FnMut(Progress);

/// `progress` is told the share done and the search's own front so far, as pairs of loss and service.
pub async fn tradeoff(
    scenario: &Scenario,
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(f64, &[(f64, f64)]),
) -> Result<Tradeoff, Error> {
    stoppable(scenario, options, workers, |now| progress(now.done, &now.front)).await
}

/// What [`tradeoff`] gives. If it is given up, its last progress is enough to [`conclude`].
pub async fn stoppable(
    scenario: &Scenario,
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(Progress),
) -> Result<Tradeoff, Error> {
    if scenario.kind == Kind::Production {
        let (landscape, setup) = plant::prepare(scenario, options)?;
        return trace(&landscape, setup, options, &mut progress).await;
    }
    let (mut landscape, mut setup) = network::prepare(scenario, options, workers).await?;
    let mut first_part = |now: Progress| progress(Progress { done: 0.4 * now.done, ..now });
    landscape.anchor(&mut setup, options, &mut first_part).await?;
    trace(&landscape, setup, options, &mut |now| progress(Progress { done: 0.4 + 0.6 * now.done, ..now })).await
}

/// The curve through the [points](Progress::points) of a search that was stopped, checked as any other.
pub async fn conclude(
    scenario: &Scenario,
    options: Options,
    points: Vec<Vec<f64>>,
    workers: &impl OptimizeExecutor,
) -> Result<Tradeoff, Error> {
    if scenario.kind == Kind::Production {
        let (landscape, setup) = plant::prepare(scenario, options)?;
        return confirm(&landscape, setup, points, None).await;
    }
    let (landscape, setup) = network::prepare(scenario, options, workers).await?;
    confirm(&landscape, setup, points, None).await
}

async fn trace(
    landscape: &impl Landscape,
    setup: Setup,
    options: Options,
    listener: Listener<'_>,
) -> Result<Tradeoff, Error> {
    let (streams, operators) = (
        RandomStreams::new(options.seed).branch("front", 0),
        if options.integer_operators { Operators::WANG } else { Operators::DEB },
    );
    let mut search = Search { landscape, streams, calls: 0, listener, anchors: &setup.anchors };
    let (points, correct_selection) = match options.allocation {
        None => (search.on_common_sample(&setup, operators).await?, None),
        Some(allocation) => {
            let budget = (SIMULATIONS * options.effort.factor()) as u64;
            let outcome = noisy::search(
                &mut search,
                &setup.space,
                &setup.starts,
                (allocation, operators),
                budget,
                streams.seed(),
            )
            .await?;
            (outcome.front, Some(outcome.correct_selection))
        }
    };
    confirm(landscape, setup, points, correct_selection).await
}

async fn confirm(
    landscape: &impl Landscape,
    setup: Setup,
    points: Vec<Point>,
    correct_selection: Option<f64>,
) -> Result<Tradeoff, Error> {
    if points.iter().any(|point| point.len() != setup.space.dimensions()) {
        return Err(refusal("stock", "These are not points of this scenario's curve.", ""));
    }
    let confirmed: Vec<FrontPoint> = landscape
        .confirm(&[points, setup.anchors].concat())
        .await?
        .into_iter()
        .flatten()
        .chain(setup.with_own_levers)
        .collect();
    let values: Vec<[f64; 2]> = confirmed.iter().map(FrontPoint::objectives).collect();
    let front: Vec<FrontPoint> =
        pareto::non_dominated(&values).into_iter().map(|index| confirmed[index].clone()).collect();
    if front.is_empty() {
        let remedy = "Start the curve from a lower service, or optimize to see what limits the targets.";
        return Err(Error::OutOfReach(Problem::error(
            Place::default(),
            "No policy was found that meets the other targets and reaches the service at which the curve starts.",
            remedy,
        )));
    }
    let values: Vec<[f64; 2]> = front.iter().map(FrontPoint::objectives).collect();
    Ok(Tradeoff {
        service_name: setup.service_name,
        target: setup.target,
        front,
        knee: pareto::knee(&values),
        has_knee: pareto::bend(&values) >= LEAST_BEND,
        current: setup.current,
        correct_selection,
    })
}

struct Search<'a, 'b, L> {
    landscape: &'a L,
    streams: RandomStreams,
    calls: u64,
    listener: Listener<'b>,
    anchors: &'a [Point],
}

impl<L: Landscape> Search<'_, '_, L> {
    /// Keeps every point that was ever on the front: crowding drops some that nothing later beats.
    async fn on_common_sample(&mut self, setup: &Setup, operators: Operators) -> Result<Vec<Point>, Error> {
        let mut solver = Nsga2::new(&setup.space, &setup.starts, POPULATION, operators, self.streams.seed());
        let (mut points, mut values): (Vec<Point>, Vec<[f64; 2]>) = Default::default();
        for generation in 1..=setup.generations {
            let children = solver.ask();
            let scores = self.landscape.score(&children).await?;
            solver.tell(&scores);
            for (point, score) in children.into_iter().zip(scores).filter(|(_, score)| score.is_feasible()) {
                points.push(point);
                values.push(score.values());
            }
            (points, values) = pareto::non_dominated(&values)
                .into_iter()
                .map(|index| (std::mem::take(&mut points[index]), values[index]))
                .unzip();
            self.report(&points, &values, generation as f64 / setup.generations as f64);
        }
        Ok(pareto::thin(&values, setup.most_points).into_iter().map(|index| points[index].clone()).collect())
    }
}

impl<L: Landscape> Simulated for Search<'_, '_, L> {
    type Error = Error;

    async fn replicate(&mut self, points: &[Point], count: u32) -> Result<Vec<Record>, Error> {
        self.calls += 1;
        self.landscape.replicate(points, count, self.streams.branch("call", self.calls)).await
    }

    fn report(&mut self, points: &[Point], front: &[[f64; 2]], done: f64) {
        let most = (MOST_VALUES_DRAFTED / points.first().map_or(1, Vec::len).max(1)).clamp(2, MOST_DRAFTED);
        let some = points.iter().step_by(points.len().div_ceil(most).max(1)).chain(points.last());
        let front = front.iter().map(|&[loss, service]| (loss, -service)).collect();
        (self.listener)(Progress { done, front, points: some.chain(self.anchors).cloned().collect() });
    }
}
