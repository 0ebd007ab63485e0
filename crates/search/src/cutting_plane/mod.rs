//! The cutting-plane method of Chu, You, Wassick and Agarwal, "Simulation-based optimization framework for
//! multi-echelon inventory systems under uncertainty", Computers & Chemical Engineering, 2015.
//!
//! It needs each constraint's value and error, not one fitness, so it is not an ask-and-tell solver.

mod design;
mod kkt;
mod programme;

pub use kkt::Kkt;

use crate::stats::{Moments, t_quantile};
use crate::{Point, Space};
use design::{fractional_factorial, main_effects};
use programme::Cut;

/// Trials in one iteration that may fail the test of feasibility, each adding cuts, before the region shrinks.
const CUTS_BEFORE_SHRINKING: u32 = 3;
/// Steps aim this many safety distances above a constraint: inside the band from 1 to 2 in which it is
/// both feasible and active.
const AIM: f64 = 1.3;

/// One point, simulated on independent samples.
#[derive(Clone, Debug)]
pub struct Observation {
    /// Over the samples.
    pub objective: Moments,
    /// For each constraint, by how much it is exceeded, and the standard error of that.
    pub slacks: Vec<(f64, f64)>,
}

/// A problem whose objective and constraints can only be estimated.
#[allow(async_fn_in_trait, reason = "a search stays on the thread that started it")]
pub trait NoisyProblem {
    type Error;

    /// Calls with the same `iteration` must meet the same random numbers, and other iterations new ones.
    /// Each `restart` should use more replications.
    async fn observe(
        &mut self,
        points: &[Point],
        iteration: u32,
        restart: u32,
    ) -> Result<Vec<Observation>, Self::Error>;

    /// Observes a trial. Where its samples can be paired with those of the point that it would replace, also gives
    /// the rises in the objective from the one to the other, which vary far less than either.
    async fn compare(
        &mut self,
        _from: &Point,
        trial: &Point,
        iteration: u32,
        restart: u32,
    ) -> Result<(Observation, Option<Moments>), Self::Error> {
        Ok((self.observe(std::slice::from_ref(trial), iteration, restart).await?.swap_remove(0), None))
    }

    /// Called after each iteration. Returning false ends the search, as when its budget is spent.
    fn progress(&mut self, _best: &[f64], _observed: &Observation) -> bool {
        true
    }
}

/// Lengths are in units of `scales`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// For each variable, a change that matters about as much as the others'.
    pub scales: Vec<f64>,
    /// ρ: how far design points lie from their centre.
    pub design_step: f64,
    /// δ at the start, and δ_min.
    pub radius: f64,
    pub least_radius: f64,
    /// α, for every test.
    pub significance: f64,
    /// γ: the share of the objective that a run must gain to earn a restart.
    pub least_gain: f64,
    pub most_restarts: u32,
    /// A constraint this near is active even without noise.
    pub nearness: f64,
}

impl Settings {
    pub fn new(scales: Vec<f64>) -> Self {
        let radius = 0.5 * scales.len() as f64;
        Self {
            scales,
            design_step: 0.12,
            radius,
            least_radius: 0.04,
            significance: 0.05,
            least_gain: 0.002,
            most_restarts: 5,
            nearness: 1e-3,
        }
    }
}

/// Where the method ended, and how it got there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    pub point: Point,
    pub kkt: Kkt,
    pub iterations: u32,
    pub restarts: u32,
}

/// A point's observation and its gradients by scaled variable.
struct Linearization {
    point: Point,
    centre: Observation,
    objective: Vec<f64>,
    constraints: Vec<Vec<f64>>,
}

struct Search<'a, P> {
    problem: &'a mut P,
    space: &'a Space,
    settings: &'a Settings,
    iteration: u32,
    restart: u32,
}

/// Searches from `start`, which should be feasible. The space's ordered pairs are not honoured.
pub async fn minimize<P: NoisyProblem>(
    problem: &mut P,
    space: &Space,
    start: &[f64],
    settings: &Settings,
) -> Result<Outcome, P::Error> {
    let mut search = Search { problem, space, settings, iteration: 0, restart: 0 };
    let mut from = search.linearize(space.repair(start.to_vec())).await?;
    let negligible = 0.05 * kkt::dot(&from.objective, &from.objective).sqrt();
    loop {
        let first = from.centre.objective;
        let (last, may_go_on) = search.descend(from).await?;
        let kkt = search.kkt(&last, negligible);
        let gain = first.mean() - last.centre.objective.mean() - settings.least_gain * first.mean().abs();
        // The first runs have so few replications that their safety distances are wide, and a pass says little.
        let is_optimal = kkt.passed && search.restart >= 2;
        let is_stuck = gain <= search.error_of_difference(&first, &last.centre.objective) && search.restart >= 2;
        if is_optimal || is_stuck || !may_go_on || search.restart == settings.most_restarts {
            return Ok(Outcome { point: last.point, kkt, iterations: search.iteration, restarts: search.restart });
        }
        (search.restart, search.iteration) = (search.restart + 1, search.iteration + 1);
        from = search.linearize(last.point).await?;
    }
}

/// The KKT test alone, at any point.
pub async fn check<P: NoisyProblem>(
    problem: &mut P,
    space: &Space,
    point: &[f64],
    settings: &Settings,
) -> Result<Kkt, P::Error> {
    let mut search = Search { problem, space, settings, iteration: 0, restart: settings.most_restarts };
    let at = search.linearize(point.to_vec()).await?;
    Ok(search.kkt(&at, 0.0))
}

impl<P: NoisyProblem> Search<'_, P> {
    /// One run, with its own cuts, until the region is too small. Also says whether the problem lets it go on.
    async fn descend(&mut self, mut at: Linearization) -> Result<(Linearization, bool), P::Error> {
        let (mut cuts, mut radius) = (Vec::new(), self.settings.radius / f64::from(1 + self.restart));
        loop {
            let tangents = self.cuts(&at, |_| true);
            cuts.iter_mut().for_each(|cut: &mut Cut| cut.lift_to(&tangents[cut.constraint]));
            cuts.extend(tangents);
            let accepted = self.step(&at, &mut cuts, &mut radius).await?;
            let gain =
                accepted.as_ref().map_or(0.0, |(_, observed)| at.centre.objective.mean() - observed.objective.mean());
            // A step that gains far less than its plane promised has gone beyond where planes hold.
            if accepted.is_some()
                && gain < 0.1 * radius * at.objective.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()))
            {
                radius *= 0.85;
            }
            let (point, observed) = accepted.unwrap_or((at.point, at.centre));
            let may_go_on = self.problem.progress(&point, &observed);
            let is_over = radius < self.settings.least_radius || !may_go_on;
            // The KKT test is made on the sample that accepted the point, as its test of feasibility was.
            self.iteration += u32::from(!is_over);
            at = self.linearize(point).await?;
            if is_over {
                return Ok((at, may_go_on));
            }
        }
    }

    /// Solves, tests, and cuts or shrinks, until a trial passes both tests or the region is too small.
    async fn step(
        &mut self,
        at: &Linearization,
        cuts: &mut Vec<Cut>,
        radius: &mut f64,
    ) -> Result<Option<(Point, Observation)>, P::Error> {
        let scales = &self.settings.scales;
        let room: Vec<_> = (self.space.variables.iter().zip(&at.point).zip(scales))
            .map(|((range, x), scale)| ((x - range.min) / scale, (range.max - x) / scale))
            .collect();
        let mut failures = 0;
        while *radius >= self.settings.least_radius {
            let step = programme::step(&self.scaled(&at.point), &at.objective, cuts, &room, *radius)
                .unwrap_or(vec![0.0; scales.len()]);
            let trial = self
                .space
                .repair(at.point.iter().zip(step).zip(scales).map(|((x, by), scale)| x + by * scale).collect());
            let (observed, rises) = self.problem.compare(&at.point, &trial, self.iteration, self.restart).await?;
            let missed = self.missed(&observed);
            if missed.contains(&true) {
                let tangent = self.linearize(trial).await?;
                cuts.extend(self.cuts(&tangent, |constraint| missed[constraint]));
                failures += 1;
                if failures % CUTS_BEFORE_SHRINKING != 0 {
                    continue;
                }
            } else {
                // Mending a constraint that this sample shows missed may cost whatever it costs.
                let allowed = rises.map_or_else(
                    || self.error_of_difference(&at.centre.objective, &observed.objective),
                    |rises| self.error_of_mean(&rises),
                );
                if observed.objective.mean() <= at.centre.objective.mean() + allowed
                    || self.missed(&at.centre).contains(&true)
                {
                    return Ok(Some((trial, observed)));
                }
            }
            *radius /= 2.0;
        }
        Ok(None)
    }

    async fn linearize(&mut self, point: Point) -> Result<Linearization, P::Error> {
        let Settings { scales, design_step, .. } = self.settings;
        // Next to a bound the design moves inside, which keeps it orthogonal.
        let arms: Vec<(f64, f64)> = (self.space.variables.iter().zip(&point).zip(scales))
            .map(|((range, &x), scale)| {
                let arm = if range.step > 0.0 {
                    (design_step * scale / range.step).round().max(1.0) * range.step
                } else {
                    design_step * scale
                };
                let arm = arm.min((range.max - range.min) / 2.0);
                (x.max(range.min + arm).min(range.max - arm), arm)
            })
            .collect();
        let design = fractional_factorial(point.len());
        let place =
            |levels: &Vec<f64>| arms.iter().zip(levels).map(|((middle, arm), level)| middle + arm * level).collect();
        let points: Vec<Point> = design.iter().map(place).chain([point.clone()]).collect();
        let mut observed = self.problem.observe(&points, self.iteration, self.restart).await?;
        let centre = observed.pop().expect("the centre was observed last");
        let gradient = |response: &dyn Fn(&Observation) -> f64| -> Vec<f64> {
            let effects = main_effects(&design, observed.iter().map(|observed| response(observed) - response(&centre)));
            effects
                .iter()
                .zip(&arms)
                .zip(scales)
                .map(|((effect, (_, arm)), scale)| effect * scale / arm.max(1e-300))
                .collect()
        };
        let constraints =
            (0..centre.slacks.len()).map(|constraint| gradient(&|observed| observed.slacks[constraint].0)).collect();
        Ok(Linearization { point, objective: gradient(&|observed| observed.objective.mean()), constraints, centre })
    }

    fn cuts(&self, at: &Linearization, include: impl Fn(usize) -> bool) -> Vec<Cut> {
        let each = self
            .safety_distances(&at.centre)
            .zip(&at.constraints)
            .enumerate()
            .filter(|(constraint, _)| include(*constraint));
        let cut = |(constraint, ((slack, distance), gradient)): (usize, ((f64, f64), &Vec<f64>))| Cut {
            constraint,
            at: self.scaled(&at.point),
            gradient: gradient.clone(),
            slack: slack - (AIM * distance).max(self.settings.nearness / 10.0),
        };
        each.map(cut).collect()
    }

    /// Each constraint's slack, with its safety distance (eq. 33).
    fn safety_distances<'o>(&self, observed: &'o Observation) -> impl Iterator<Item = (f64, f64)> + use<'o, P> {
        let errors = t_quantile(1.0 - self.settings.significance, (observed.objective.count() - 1.0).max(1.0));
        observed.slacks.iter().map(move |&(slack, error)| (slack, errors * error))
    }

    /// The test of feasibility (eq. 32), by constraint.
    fn missed(&self, observed: &Observation) -> Vec<bool> {
        self.safety_distances(observed).map(|(slack, distance)| slack < distance).collect()
    }

    /// The threshold of the test of improvement, for paired samples.
    fn error_of_mean(&self, rises: &Moments) -> f64 {
        t_quantile(1.0 - self.settings.significance, (rises.count() - 1.0).max(1.0))
            * (rises.variance() / rises.count()).sqrt()
    }

    /// The same for independent ones (eq. 28).
    fn error_of_difference(&self, a: &Moments, b: &Moments) -> f64 {
        let degrees = (a.count() + b.count() - 2.0).max(1.0);
        t_quantile(1.0 - self.settings.significance, degrees)
            * (a.variance() / a.count() + b.variance() / b.count()).sqrt()
    }

    fn kkt(&self, at: &Linearization, negligible: f64) -> Kkt {
        let nearness = self.settings.nearness;
        let slacks = self.safety_distances(&at.centre).zip(&at.constraints);
        let active: Vec<_> = slacks
            .map(|((slack, distance), gradient)| (slack < 2.0 * distance + nearness).then_some(&gradient[..]))
            .collect();
        let side = |((range, x), scale): ((&crate::Variable, &f64), &f64)| {
            let is_at = |bound: f64| f64::from(u8::from((x - bound).abs() <= self.settings.least_radius * scale));
            is_at(range.min) - is_at(range.max)
        };
        let bounds: Vec<f64> =
            self.space.variables.iter().zip(&at.point).zip(&self.settings.scales).map(side).collect();
        let kkt = Kkt::test(&at.objective, &active, &bounds, negligible);
        Kkt { passed: kkt.passed && at.centre.slacks.iter().all(|&(slack, _)| slack >= -nearness), ..kkt }
    }

    fn scaled(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.settings.scales).map(|(x, scale)| x / scale).collect()
    }
}
