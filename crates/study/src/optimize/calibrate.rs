//! Fits a search's answer to its targets on a large sample, and makes a ladder of versions of it, from
//! safely above the targets to just above them, for confirmation to choose from.

use super::bound::Observed;
use super::context::{Context, FixedPlan, PartExecutor};
use super::progress::{SEARCH_SHARE, Stage};
use super::requirement::Test;
use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample};
use echelon_model::Policy;
use echelon_search::solvers::Polish;
use echelon_search::{Budget, Point};
use microlp::{ComparisonOp, OptimizationDirection};

/// How far each rung aims beyond what confirmation requires, in standard errors.
const RUNGS: [f64; 6] = [7.0, 4.5, 3.0, 2.0, 1.25, 0.5];
/// The same where they are fitted on the confirming sample, and need no room for its luck.
const ANCHORED_RUNGS: [f64; 6] = [6.0, 3.0, 1.6, 0.9, 0.5, 0.2];
/// The furthest one step may move a level, in spreads.
const REACH: f64 = 1.0;

/// Policies close to every rung, as the confirming sample has shown them and the current ones.
pub(super) struct Anchor {
    pub policies: Vec<Policy>,
    pub reading: CandidateEstimate,
    pub current: CandidateEstimate,
}

/// The rungs, safest first. Where levels move smoothly they are fitted on the confirming sample itself, through an
/// anchor; where single units matter, on one of their own.
pub(super) async fn ladder(
    context: &Context<'_, '_, impl PartExecutor>,
    mut point: Point,
    test: &Test,
) -> Result<(Vec<Point>, Option<Anchor>), Error> {
    if !context.is_random() || point.is_empty() {
        return Ok((vec![point], None));
    }
    let (streams, is_coarse) = (context.streams("calibrate", 0), context.space.is_coarse());
    let replications = test.sample.replications();
    let small = context.rough(Sample::stratified(streams, (replications / 24).max(32), 8));
    let large = context.rough(Sample { streams: streams.latin_hypercube(test.sample.block_size), ..test.sample });
    context.advance(Stage::Calibrating, SEARCH_SHARE);
    if context.goals.is_empty() {
        return Ok((vec![if is_coarse { polish(context, &point, large, &[]).await? } else { point }], None));
    }

    let mut slopes = Slopes::measure(context, &point, small).await?;
    for _ in 0..8 {
        let rates: Vec<f64> = slopes.centre.targets.iter().map(|rate| rate.value()).collect();
        let shifts = slopes.shifts(&rates, &context.goals, &context.goals);
        let next = shifted(context, &point, &shifts);
        if shifts.iter().all(|shift| shift.abs() < 0.15) || next == point {
            break;
        }
        point = next;
        slopes = Slopes::measure(context, &point, small).await?;
    }

    let (policies, current) = (context.space.policies(&point), context.network.valid().scenario().policies());
    let readings = context.read_policies(vec![policies.clone(), current], if is_coarse { large } else { test.sample });
    let [reading, current] = readings.await?.try_into().expect("two were read");
    context.advance(Stage::Calibrating, SEARCH_SHARE + 0.08);
    let rates: Vec<f64> = reading.targets.iter().map(|rate| rate.value()).collect();
    let goals_at = |rung: f64| -> Vec<f64> {
        let goal = |(target, goal): (usize, &f64)| {
            let margin = test.margin(target, Observed::of(&reading.targets[target], test.sample), rung);
            (goal + margin).min(1.0 - 0.05 * (1.0 - goal))
        };
        test.goals.iter().enumerate().map(goal).collect()
    };
    let rung = |beyond: f64| shifted(context, &point, &slopes.shifts(&rates, &goals_at(beyond), &context.goals));
    if !is_coarse {
        return Ok((ANCHORED_RUNGS.map(rung).into(), Some(Anchor { policies, reading, current })));
    }

    // The small sample judges the difference from the large one's point well, though not the level itself.
    let luck_of_small: Vec<f64> =
        slopes.centre.targets.iter().zip(&rates).map(|(small, large)| small.value() - large).collect();
    let goals: Vec<f64> =
        goals_at(RUNGS[3]).iter().zip(&luck_of_small).map(|(goal, luck)| (goal + luck).min(1.0)).collect();
    let mut rungs: Vec<Point> = RUNGS.map(rung).into();
    rungs.push(polish(context, &rungs[3], small, &goals).await?);
    let readings = context.read(&rungs, small).await?;
    let slack = |own: &CandidateEstimate| {
        let slacks = (0..rates.len()).map(|target| {
            (own.targets[target].value() - luck_of_small[target] - context.goals[target])
                / reading.targets[target].standard_error().max(1e-9)
        });
        slacks.fold(f64::INFINITY, f64::min)
    };
    let mut ranked: Vec<(f64, Point)> = readings.iter().map(slack).zip(rungs).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok((ranked.into_iter().map(|(_, rung)| rung).collect(), None))
}

async fn polish(
    context: &Context<'_, '_, impl PartExecutor>,
    start: &[f64],
    sample: Sample,
    goals: &[f64],
) -> Result<Point, Error> {
    let moves = context.space.moves();
    let affordable = context.search_budget() / (context.network.work() as f64 * f64::from(sample.replications()));
    let budget = Budget::new((affordable as usize).max(2 * moves.len() + 2));
    let span = SEARCH_SHARE + 0.08..SEARCH_SHARE + 0.12;
    let plan = FixedPlan { sample, goals, budget, stage: Stage::Calibrating, span, to_beat: None };
    Ok(context.solve(&mut Polish::new(&context.space.space, start, moves, 1), plan).await?.point)
}

/// Moves each level by so many spreads, rounding to its grid on the side of more stock.
pub(super) fn shifted(context: &Context<'_, '_, impl PartExecutor>, point: &[f64], shifts: &[f64]) -> Point {
    let moves = context.space.stock.iter().zip(shifts).flat_map(|(stock_vars, shift)| {
        stock_vars.raise((shift * stock_vars.level_scale() / stock_vars.step - 1e-3).ceil() * stock_vars.step)
    });
    context.space.moved(point, moves)
}

/// How loss and shortfalls change as each stock point's level moves, per spread.
struct Slopes {
    centre: CandidateEstimate,
    levels: Vec<LevelSlopes>,
}

struct LevelSlopes {
    loss: f64,
    curvature: f64,
    /// Of each target's [`log_shortfall`].
    shortfalls: Vec<f64>,
    /// How far the level may move down and up.
    room: (f64, f64),
}

/// Shortfalls fall about exponentially with stock, so their logarithm is nearly straight.
pub(super) fn log_shortfall(rate: f64, goal: f64) -> f64 {
    libm::log((1.0 - rate).max(0.0) / allowance(goal) + 0.05)
}

impl Slopes {
    async fn measure(
        context: &Context<'_, '_, impl PartExecutor>,
        point: &[f64],
        sample: Sample,
    ) -> Result<Self, Error> {
        let space = &context.space;
        let at = |row: usize, spreads: f64| {
            let stock_vars = &space.stock[row];
            let steps = (spreads.abs() * stock_vars.level_scale() / stock_vars.step).round().max(1.0);
            space.moved(point, stock_vars.raise(steps.copysign(spreads) * stock_vars.step))
        };
        let rows = 0..space.stock.len();
        let points: Vec<Point> =
            rows.clone().flat_map(|row| [at(row, -0.2), at(row, 0.2)]).chain([point.to_vec()]).collect();
        let mut readings = context.read(&points, sample).await?;
        let centre = readings.pop().expect("the centre was read last");
        let level = |row: usize| {
            let stock_vars = &space.stock[row];
            let offset = |other: &Point| {
                let changes = stock_vars.raise(1.0).into_iter().map(|(variable, _)| other[variable] - point[variable]);
                changes.fold(0.0, |most: f64, change| if change.abs() > most.abs() { change } else { most })
                    / stock_vars.level_scale()
            };
            let (down, up) = (&readings[2 * row], &readings[2 * row + 1]);
            let width = (offset(&points[2 * row + 1]) - offset(&points[2 * row])).max(1e-9);
            let slope = |(target, &goal): (usize, &f64)| {
                (log_shortfall(up.targets[target].value(), goal) - log_shortfall(down.targets[target].value(), goal))
                    / width
            };
            let room = (-offset(&at(row, -REACH)), offset(&at(row, REACH)));
            let bend = if room.0 > 0.0 && room.1 > 0.0 {
                up.loss.mean() + down.loss.mean() - 2.0 * centre.loss.mean()
            } else {
                0.0
            };
            LevelSlopes {
                loss: (up.loss.mean() - down.loss.mean()) / width,
                curvature: (4.0 * bend / (width * width)).max(0.0),
                shortfalls: context.goals.iter().enumerate().map(slope).collect(),
                room,
            }
        };
        Ok(Self { levels: rows.map(level).collect(), centre })
    }

    /// The cheapest small shifts that take `rates` to `aims`. Moving has a price of its own, or the
    /// programme would trade one level for another on nothing but the noise in their slopes.
    fn shifts(&self, rates: &[f64], aims: &[f64], goals: &[f64]) -> Vec<f64> {
        let typical = (self.levels.iter().map(|level| level.loss.abs() + level.curvature).sum::<f64>()
            / self.levels.len() as f64)
            .max(1e-12);
        let mut programme = microlp::Problem::new(OptimizationDirection::Minimize);
        let variables: Vec<_> = (self.levels.iter())
            .map(|level| {
                let (slope, friction) =
                    (level.loss / typical, 0.01 + (0.3 * level.loss.abs() + 0.1 * level.curvature) / typical);
                (
                    programme.add_var(friction - slope, (0.0, level.room.0.max(0.0))),
                    programme.add_var(friction + slope, (0.0, level.room.1.max(0.0))),
                )
            })
            .collect();
        for (target, &goal) in goals.iter().enumerate() {
            let terms =
                self.levels.iter().zip(&variables).flat_map(|(level, &(down, up))| {
                    [(down, -level.shortfalls[target]), (up, level.shortfalls[target])]
                });
            let terms: Vec<_> = terms
                .filter(|term| term.1.abs() > 1e-6)
                .chain([(programme.add_var(1e3, (0.0, f64::INFINITY)), -1.0)])
                .collect();
            programme.add_constraint(
                &terms,
                ComparisonOp::Le,
                log_shortfall(aims[target], goal) - log_shortfall(rates[target], goal),
            );
        }
        // Each constraint has a slack, so only a numerical failure leaves no solution; then stay put.
        let solution = programme.solve().ok().and_then(|outcome| outcome.into_solution().ok());
        let shift = |&(down, up): &_| {
            solution.as_ref().map_or(0.0, |solution| solution.var_value(up) - solution.var_value(down))
        };
        variables.iter().map(shift).collect()
    }
}

/// The share that may be short, kept above 0 so that a goal of 100% still has a scale.
pub(super) fn allowance(goal: f64) -> f64 {
    (1.0 - goal).max(1e-6)
}
