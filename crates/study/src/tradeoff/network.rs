//! A network's policies as a trade-off between cost and service.

use super::{FrontPoint, Landscape, Listener, Options, POPULATION, Progress, Setup};
use crate::evaluate::{Batch, CandidateEstimate, Executor, Sample};
use crate::optimize::{self, Change, Effort, Levers, OptimizeExecutor};
use crate::policy::{PolicySpace, policy_space, with_openings_pinned};
use crate::{Error, Estimate, compile};
use echelon_model::{Measure, Objective, Policy, Scenario, Target};
use echelon_search::Point;
use echelon_search::nsga::Objectives;
use echelon_search::nsga::noisy::Record;
use echelon_search::stats::{Moments, Rate};
use echelon_sim::{Network, RandomStreams, Width};
use std::sync::Arc;

pub(super) struct Policies<'a, W> {
    /// Its targets are the scenario's, then the network's fill rate and order fill rate.
    network: Arc<Network>,
    space: PolicySpace,
    /// By row of `stock`, where those of `network` are not the scenario's own. Otherwise empty.
    levers: Vec<Option<Levers>>,
    /// The targets whose lowest rate is the service. The others must be met.
    axis: Vec<usize>,
    from: f64,
    /// The services at which Optimize anchors the curve.
    levels: Vec<f64>,
    /// Service beyond this earns nothing: under chance the last shortages cost without limit, and a small
    /// sample cannot see them.
    enough: f64,
    common: Sample,
    fresh: Sample,
    workers: &'a W,
}

/// The service is that of the first target on the whole network. Without one it is the lowest over all
/// targets, which then rise together; without any, the fill rate.
pub(super) async fn prepare<'a, W: OptimizeExecutor>(
    scenario: &Scenario,
    options: Options,
    workers: &'a W,
) -> Result<(Policies<'a, W>, Setup), Error> {
    compile(scenario)?;
    let mut measured = with_openings_pinned(scenario);
    let shared = scenario.targets.iter().position(|target| target.is_for_all());
    let axis: Vec<usize> = shared.map_or_else(|| (0..scenario.targets.len().max(1)).collect(), |target| vec![target]);
    measured.targets.extend([Measure::FillRate, Measure::OrderFillRate].map(|measure| Target::new(measure, 0.0)));
    let service_name = match axis[..] {
        [only] => measured.targets[only].name(),
        _ => format!("Lowest service over the {} targets", axis.len()),
    };
    let target = axis.iter().filter_map(|&target| Some(scenario.targets.get(target)?.min)).reduce(f64::min);
    let from = options.from.unwrap_or((target.unwrap_or(0.95).min(0.95) - 0.05).max(0.0));
    let network = compile(&measured)?;
    let space = policy_space(&network)?;

    let is_random = network.valid().is_random();
    let mut levels = [0.97, 0.75, 0.5, 0.25, 0.05].map(|share| 1.0 - share * (1.0 - from)).to_vec();
    if is_random {
        levels.remove(1);
    }
    // Or the curve could be dearer than the current policies at their own service.
    let anchors = Some(scenario.policies()).filter(|own| space.allows(own)).map(|own| space.point(&own));
    let (starts, anchors) = (vec![space.point(&scenario.policies())], anchors.into_iter().collect());

    let (work, streams) = (network.work() as f64, RandomStreams::new(options.seed));
    let replications = |budget: f64, least: f64, most: f64| {
        if is_random { (budget * options.effort.factor() / work).clamp(least, most) as u32 } else { 1 }
    };
    let generations = if is_random {
        20.0 * options.effort.factor().sqrt()
    } else {
        (3e8 / work / POPULATION as f64).clamp(20.0, 800.0) * options.effort.factor()
    };
    let (common, fresh) = (
        Sample::new(streams.branch("front", 1), replications(2.5e5, 8.0, 256.0), 8),
        Sample::new(streams, replications(3e6, 100.0, 2000.0), 50),
    );
    let enough = if is_random { levels[levels.len() - 1] } else { 1.0 };
    let landscape = Policies { network, space, levers: Vec::new(), axis, from, levels, enough, common, fresh, workers };
    let readings = landscape.fresh.read(&landscape.network, vec![scenario.policies()], Width::Simd, workers).await?;
    let current = Some(landscape.describe(scenario.policies(), &readings[0]));
    let (space, most_points) = (landscape.space.space.clone(), if is_random { 32 } else { 200 });
    Ok((
        landscape,
        Setup {
            space,
            starts,
            anchors,
            with_own_levers: Vec::new(),
            generations: generations as usize,
            most_points,
            service_name,
            target,
            current,
        },
    ))
}

impl<W: OptimizeExecutor> Policies<'_, W> {
    /// NSGA-II is slow to find good policies but quick to fill in between them, so Optimize gives it a few.
    /// Each has the levers that suit it, and the search goes on with those of the one nearest the target.
    pub async fn anchor(&mut self, setup: &mut Setup, options: Options, listener: Listener<'_>) -> Result<(), Error> {
        let (measured, mut points, mut front) = (&self.network.valid().scenario().clone(), Vec::new(), Vec::new());
        let mut levers: Vec<Vec<Option<Levers>>> = Vec::new();
        let search = optimize::Options {
            effort: if self.network.valid().is_random() { Effort::Quick } else { options.effort },
            seed: RandomStreams::new(options.seed).branch("anchor", 0).seed(),
            ..Default::default()
        };
        for (done, &level) in self.levels.iter().enumerate() {
            let mut asked = measured.clone();
            self.axis.iter().for_each(|&target| asked.targets[target].min = level);
            asked.targets.retain(|target| target.min > 0.0);
            let found = optimize::optimize(&asked, search, self.workers, |now| {
                let done = (done as f64 + now.fraction) / self.levels.len() as f64;
                listener(Progress { done, front: front.clone(), points: points.clone() })
            })
            .await?;
            points.push(self.space.point(&found.changes.iter().map(|change| change.policy).collect::<Vec<_>>()));
            levers.push(found.changes.iter().map(|change| change.levers).collect());
            let (profit, cost) = (found.after.profit.mean, found.after.cost.total.mean);
            let loss = if measured.objective == Objective::Profit { -profit } else { cost };
            front.extend(found.verdict.meets_targets().then_some((loss, level)));
        }
        if levers.iter().flatten().any(Option::is_some) {
            let as_they_are = self.confirm(&setup.anchors).await?;
            setup.with_own_levers.extend(as_they_are.into_iter().flatten());
            for (point, levers) in points.iter().zip(&levers) {
                self.set_levers(measured, levers)?;
                setup.with_own_levers.extend(self.confirm(std::slice::from_ref(point)).await?.into_iter().flatten());
            }
            let distance = |&nth: &usize| ((self.levels[nth] - setup.target.unwrap_or(0.95)).abs() * 1e9) as u64;
            let nearest = (0..self.levels.len()).min_by_key(distance).unwrap_or(0);
            self.set_levers(measured, &levers[nearest])?;
        }
        let between = points.windows(2).flat_map(|pair| {
            (1..20).map(|step| {
                pair[0].iter().zip(&pair[1]).map(|(a, b)| a + (b - a) * f64::from(step) / 20.0).collect::<Point>()
            })
        });
        setup.starts = points.iter().chain(&setup.starts).cloned().chain(between).collect();
        setup.anchors.extend(points);
        Ok(())
    }
}

impl<W: Executor<Batch>> Policies<'_, W> {
    fn set_levers(&mut self, measured: &Scenario, levers: &[Option<Levers>]) -> Result<(), Error> {
        let mut tuned = measured.clone();
        tuned
            .stock
            .iter_mut()
            .zip(levers)
            .for_each(|(stock, levers)| levers.iter().for_each(|own| own.apply_to(stock)));
        (self.network, self.levers) = (compile(&tuned)?, levers.into());
        Ok(())
    }

    async fn read(&self, points: &[Point], sample: Sample) -> Result<Vec<CandidateEstimate>, Error> {
        sample
            .read(
                &self.network,
                points.iter().map(|point| self.space.policies(point)).collect(),
                Width::Simd,
                self.workers,
            )
            .await
    }

    fn service<'r>(&self, reading: &'r CandidateEstimate) -> &'r Rate {
        self.axis
            .iter()
            .map(|&target| &reading.targets[target])
            .min_by(|a, b| a.value().total_cmp(&b.value()))
            .expect("the axis has a target")
    }

    /// By how much the other targets are missed, if each rate is `critical_value` standard errors higher than it looks.
    fn misses(&self, reading: &CandidateEstimate, critical_value: f64) -> f64 {
        let scenario = self.network.valid().scenario();
        let targets = scenario.targets.iter().zip(&reading.targets).enumerate();
        let others = targets.filter(|(row, _)| !self.axis.contains(row)).map(|(_, (target, rate))| (target.min, rate));
        let waste = scenario.perishable().into_iter().zip(&reading.waste);
        others
            .chain(waste.filter_map(|(product, kept)| Some((1.0 - product.max_waste?, kept))))
            .map(|(min, rate)| (min - 1e-12 - rate.value() - critical_value * rate.standard_error()).max(0.0))
            .sum()
    }

    /// The other targets are held with room to spare, or few points would still meet them on fresh numbers.
    fn violation(&self, reading: &CandidateEstimate) -> f64 {
        self.misses(reading, -1.0) + (self.from - 1e-12 - self.service(reading).value()).max(0.0)
    }

    fn describe(&self, policies: Vec<Policy>, reading: &CandidateEstimate) -> FrontPoint {
        let (scenario, loss) = (self.network.valid().scenario(), reading.loss.estimate());
        let (is_profit, of_network) =
            (scenario.objective == Objective::Profit, &reading.targets[reading.targets.len() - 2..]);
        FrontPoint {
            cost: (!is_profit).then_some(loss),
            profit: is_profit.then_some(Estimate { mean: -loss.mean, ..loss }),
            service: self.service(reading).estimate(),
            fill_rate: Some(of_network[0].estimate()),
            order_fill_rate: Some(of_network[1].estimate()),
            changes: policies
                .into_iter()
                .zip(&scenario.stock)
                .enumerate()
                .map(|(row, (policy, stock))| Change {
                    policy,
                    opening: stock.opening,
                    searched: true,
                    levers: self.levers.get(row).copied().flatten(),
                })
                .collect(),
            plan: None,
        }
    }
}

impl<W: Executor<Batch>> Landscape for Policies<'_, W> {
    async fn score(&self, points: &[Point]) -> Result<Vec<Objectives>, Error> {
        let objectives = |reading: &CandidateEstimate| {
            Objectives::new(
                [reading.loss.mean(), -self.service(reading).value().min(self.enough)],
                self.violation(reading),
            )
        };
        Ok(self.read(points, self.common).await?.iter().map(objectives).collect())
    }

    async fn replicate(&self, points: &[Point], count: u32, streams: RandomStreams) -> Result<Vec<Record>, Error> {
        let record = |reading: &CandidateEstimate| {
            let (service, count) = (self.service(reading), f64::from(count));
            let variance = service.standard_error() * service.standard_error() * count;
            Record {
                objectives: [reading.loss, Moments::from_parts(count, -service.value().min(self.enough), variance)],
                violation: Moments::from_parts(count, self.violation(reading), 0.0),
            }
        };
        Ok(self.read(points, Sample::new(streams, count, count)).await?.iter().map(record).collect())
    }

    async fn confirm(&self, points: &[Point]) -> Result<Vec<Option<FrontPoint>>, Error> {
        let readings = self.read(points, self.fresh).await?;
        let confirmed = |(point, reading): (&Point, &CandidateEstimate)| {
            // The current policies are among the points, and may be far under the least service of interest.
            let is_of_interest = self.service(reading).value() >= self.from - 0.01;
            (self.misses(reading, 0.0) == 0.0 && is_of_interest)
                .then(|| self.describe(self.space.policies(point), reading))
        };
        Ok(points.iter().zip(&readings).map(confirmed).collect())
    }
}
