//! Cost or profit against service, as a front of the best compromises (Wang, Zhang and Chen 2021).

mod network;
mod plant;
mod sourcing;

pub use echelon_search::nsga::noisy::Allocation;
pub use plant::{Delivery, Limit, Plan, ProductPlan, assess_plan};

use crate::optimize::{Change, Effort, OptimizeExecutor};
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
    /// The point of `front` after which more service turns dear.
    pub knee: usize,
    /// The scenario's own policies or plan.
    pub current: Option<FrontPoint>,
    /// With an allocation: the mean chance that a solution was rightly judged dominated or not.
    pub correct_selection: Option<f64>,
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

    fn objectives(&self) -> [f64; 2] {
        [if self.profit.is_some() { -self.value().mean } else { self.value().mean }, -self.service.mean]
    }

    /// The edits that put the point into the scenario that it came from.
    pub fn edits(&self) -> Vec<Edit> {
        let Some(plan) = &self.plan else {
            return vec![Edit::SetPolicies(
                self.changes.iter().map(|change| (change.policy, change.opening)).collect(),
            )];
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
    generations: usize,
    /// How many points it is worth confirming.
    most_points: usize,
    service_name: String,
    target: Option<f64>,
    current: Option<FrontPoint>,
}

/// Told the share done, and the front so far as losses and services.
type Listener<'a> = &'a mut dyn FnMut(f64, &[(f64, f64)]);

/// `progress` is told the share done and the search's own front so far, as pairs of loss and service.
pub async fn tradeoff(
    scenario: &Scenario,
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(f64, &[(f64, f64)]),
) -> Result<Tradeoff, Error> {
    if scenario.kind == Kind::Production {
        let (landscape, setup) = plant::prepare(scenario, options)?;
        return trace(&landscape, setup, options, &mut progress).await;
    }
    let (landscape, setup) =
        network::prepare(scenario, options, workers, &mut |done, front| progress(0.4 * done, front)).await?;
    trace(&landscape, setup, options, &mut |done, front| progress(0.4 + 0.6 * done, front)).await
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
    let mut search = Search { landscape, streams, calls: 0, listener };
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
    let confirmed: Vec<FrontPoint> =
        landscape.confirm(&[points, setup.anchors].concat()).await?.into_iter().flatten().collect();
    let values: Vec<[f64; 2]> = confirmed.iter().map(FrontPoint::objectives).collect();
    let front: Vec<FrontPoint> =
        pareto::non_dominated(&values).into_iter().map(|index| confirmed[index].clone()).collect();
    if front.is_empty() {
        let remedy = "Start the curve from a lower service, or optimize to see what limits the targets.";
        return Err(Error::OutOfReach(Problem::error(
            Place::default(),
            "Nothing was found that meets the other targets and the least service of interest.",
            remedy,
        )));
    }
    let knee = pareto::knee(&front.iter().map(FrontPoint::objectives).collect::<Vec<_>>());
    Ok(Tradeoff {
        service_name: setup.service_name,
        target: setup.target,
        front,
        knee,
        current: setup.current,
        correct_selection,
    })
}

struct Search<'a, 'b, L> {
    landscape: &'a L,
    streams: RandomStreams,
    calls: u64,
    listener: Listener<'b>,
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
            self.progress(&values, generation as f64 / setup.generations as f64);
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

    fn progress(&mut self, front: &[[f64; 2]], done: f64) {
        (self.listener)(done, &front.iter().map(|&[loss, service]| (loss, -service)).collect::<Vec<_>>());
    }
}
