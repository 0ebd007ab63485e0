//! Fits every target at once on the simulator. The stock points that serve a target move together, and the
//! kernel's eight lanes try eight sizes of move, so one run draws each target's curve of shortfall.

use crate::Error;
use crate::evaluate::{Sample, TOLERANCE};
use crate::optimize::calibrate::{Aim, log_shortfall};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_model::Shortage;
use echelon_search::Point;
use echelon_search::stats::Rate;

/// In spreads. Demand that comes in rare lumps needs very many.
const FIRST_MOVES: [f64; 8] = [-2.0, -0.8, -0.2, 0.3, 1.0, 2.5, 8.0, 30.0];
/// How far each rung aims beyond what confirmation requires, in standard errors.
const RUNGS: [f64; 6] = [7.0, 5.0, 4.0, 3.0, 2.0, 1.0];
/// The same where each target gets its own rung, so that the lowest need suit only the luckiest.
const OWN_RUNGS: [f64; 6] = [7.0, 3.8, 2.2, 1.0, -0.2, -1.6];

/// One target's rate under rising moves.
struct Curve {
    moves: [f64; 8],
    rates: [Rate; 8],
}

struct Fitter<'t, 'a, 'b, W> {
    context: &'t Context<'a, 'b, W>,
    point: Point,
    /// By target.
    servers: Vec<Vec<usize>>,
}

impl Curve {
    /// The least move from which on `excess` is not above 0.
    fn least_move(&self, is_smooth: bool, excess: impl Fn(&Rate) -> f64) -> f64 {
        let excesses = self.rates.each_ref().map(excess);
        match excesses.iter().rposition(|&excess| excess > 0.0) {
            None => self.moves[0],
            Some(7) => self.moves[7] + (self.moves[7] - self.moves[5]),
            Some(last) if is_smooth => {
                self.moves[last]
                    + (self.moves[last + 1] - self.moves[last]) * excesses[last] / (excesses[last] - excesses[last + 1])
            }
            Some(last) => self.moves[last + 1],
        }
    }

    fn move_for(&self, is_smooth: bool, aim: f64, goal: f64) -> f64 {
        self.least_move(is_smooth, |rate| log_shortfall(rate.value() + TOLERANCE, goal) - log_shortfall(aim, goal))
    }
}

impl<'t, 'a, 'b, W: PartExecutor> Fitter<'t, 'a, 'b, W> {
    fn new(context: &'t Context<'a, 'b, W>, point: Point) -> Self {
        Self {
            context,
            point,
            servers: (0..context.goals.len())
                .map(|target| context.network.valid().servers(target).into_iter().collect())
                .collect(),
        }
    }

    /// A stock point that serves several targets takes the greatest of their moves. Where shortage has a cost,
    /// more stock than a target needs may pay, and none is taken away.
    fn moved(&self, moves: impl Iterator<Item = f64>) -> Point {
        let (space, scenario) = (&self.context.space, self.context.network.valid().scenario());
        let sells = scenario.objective == echelon_model::Objective::Profit && scenario.has_prices();
        let least = if sells || scenario.demand.iter().any(|demand| demand.backorder_cost + demand.lost_cost > 0.0) {
            0.0
        } else {
            f64::MIN
        };
        let mut shifts = vec![None; space.stock.len()];
        for (servers, by) in self.servers.iter().zip(moves) {
            servers.iter().for_each(|&row| shifts[row] = Some(shifts[row].unwrap_or(least).max(by)));
        }
        // Where delays from above call for much safety stock, moves are longer too.
        let stretched =
            shifts.iter().zip(&space.stock).zip(space.policies(&self.point)).map(|((shift, stock_vars), policy)| {
                shift.unwrap_or(0.0)
                    * ((policy.trigger() - stock_vars.need.lead_time_demand) / 5.0 / stock_vars.level_scale()).max(1.0)
            });
        crate::optimize::calibrate::shifted(self.context, &self.point, &stretched.collect::<Vec<f64>>())
    }

    async fn curves(&self, moves: Vec<[f64; 8]>, sample: Sample) -> Result<Vec<Curve>, Error> {
        let points: Vec<Point> = (0..8).map(|lane| self.moved(moves.iter().map(|moves| moves[lane]))).collect();
        let readings = self.context.read(&points, sample).await?;
        Ok(moves
            .into_iter()
            .enumerate()
            .map(|(target, moves)| Curve { moves, rates: std::array::from_fn(|lane| readings[lane].targets[target]) })
            .collect())
    }

    /// Eight moves for each target, from where it is short so many times as often as it may be to where it hardly is.
    fn narrowed(&self, curves: &[Curve], most_short: f64, least_short: f64) -> Vec<[f64; 8]> {
        let moves = |(curve, &goal): (&Curve, &f64)| {
            let at = |is_smooth, times: f64| curve.move_for(is_smooth, (1.0 - times * (1.0 - goal)).max(0.0), goal);
            let (low, high) = (
                at(true, most_short) - 0.1,
                at(false, least_short).min(at(true, least_short) * 1.5 + 1.0).max(at(true, least_short)) + 0.1,
            );
            std::array::from_fn(|lane| low + (high - low) * libm::pow(lane as f64 / 7.0, 1.3))
        };
        curves.iter().zip(&self.context.goals).map(moves).collect()
    }
}

/// With every target about met on a small sample.
pub(super) async fn roughly(
    context: &Context<'_, '_, impl PartExecutor>,
    point: Point,
    sample: Sample,
) -> Result<Point, Error> {
    if context.goals.is_empty() {
        return Ok(point);
    }
    let fitter = Fitter::new(context, point);
    let curves = fitter.curves(vec![FIRST_MOVES; context.goals.len()], sample).await?;
    Ok(fitter.moved(curves.iter().zip(&context.goals).map(|(curve, &goal)| curve.move_for(true, goal, goal))))
}

/// The rungs for confirmation, safest first.
pub(in crate::optimize) async fn ladder(
    context: &Context<'_, '_, impl PartExecutor>,
    point: Point,
    aim: &Aim,
) -> Result<Vec<Point>, Error> {
    if context.goals.is_empty() || point.is_empty() {
        return Ok(vec![point]);
    }
    let (fitter, streams) = (Fitter::new(context, point), context.streams("calibrate", aim.round.into()));
    let of = |replications: u32| Sample::new(streams, if context.is_random() { replications } else { 1 }, 50);
    context.advance(Stage::Calibrating, SEARCH_SHARE);
    let mut curves = fitter.curves(vec![FIRST_MOVES; context.goals.len()], of((aim.replications / 10).max(10))).await?;
    context.advance(Stage::Calibrating, SEARCH_SHARE + 0.02);
    if !context.is_random() {
        for _ in 0..4 {
            curves = fitter.curves(fitter.narrowed(&curves, 1.0, 1.0), of(1)).await?;
        }
        let rung = |extra: f64| {
            fitter.moved(
                curves.iter().zip(&context.goals).map(|(curve, &goal)| extra + curve.move_for(false, goal, goal)),
            )
        };
        return Ok([30.0, 3.0, 1.0, 0.3, 0.1, 0.0].map(rung).into());
    }
    let is_separable = are_separable(context);
    let sample = of(aim.replications / if is_separable { 3 } else { 1 });
    let curves = fitter.curves(fitter.narrowed(&curves, 1.3, 0.05), sample).await?;
    // Errors shrink with the shortfall, so each move is judged by its own.
    let scale = (f64::from(sample.replications()) / f64::from(aim.replications)).sqrt();
    let rung = |beyond: f64, is_smooth: bool| {
        let critical_value =
            scale * (aim.critical_value + beyond * if is_separable { 1.0 } else { f64::from(1 << aim.round) }).max(0.0);
        let excess = |rate: &Rate, goal| {
            log_shortfall(rate.value() + TOLERANCE - critical_value * rate.standard_error(), goal)
                - log_shortfall(goal, goal)
        };
        curves
            .iter()
            .zip(&context.goals)
            .map(|(curve, &goal)| curve.least_move(is_smooth, |rate| excess(rate, goal)))
            .collect::<Vec<f64>>()
    };
    let mut rungs: Vec<Vec<f64>> = if is_separable { OWN_RUNGS } else { RUNGS }.map(|beyond| rung(beyond, true)).into();
    if is_separable {
        // Where service jumps, as with a few whole units, a move between two lanes may be no better than the lower.
        rungs[0].iter_mut().zip(rung(OWN_RUNGS[1], false)).for_each(|(safest, tried)| *safest = safest.max(tried));
        // A last resort, for a target whose rare lumps this sample has hardly met.
        rungs.insert(
            0,
            rungs[0].iter().map(|safest| safest + (3.0 + safest.abs()) * f64::from(1 << aim.round)).collect(),
        );
    }
    Ok(rungs.into_iter().map(|moves| fitter.moved(moves.into_iter())).collect())
}

/// Whether moving the stock points that serve one target leaves every other target exactly as it is: none serves
/// two targets or supplies another site, and what each orders does not depend on its level.
pub(in crate::optimize) fn are_separable(context: &Context<'_, '_, impl PartExecutor>) -> bool {
    let (valid, scenario) = (context.network.valid(), context.network.valid().scenario());
    let mut is_free: Vec<bool> = scenario
        .stock
        .iter()
        .map(|stock| stock.opening.is_none() && stock.capacity.is_none() && stock.limits.is_empty())
        .collect();
    valid.stock().iter().flat_map(|links| links.sources()).for_each(|(source, _)| is_free[source] = false);
    for (_, links) in
        scenario.demand.iter().zip(valid.demand()).filter(|(demand, _)| demand.shortage != Shortage::Backorder)
    {
        links.sources().for_each(|(row, _)| is_free[row] = false);
    }
    (0..context.goals.len()).flat_map(|target| valid.servers(target)).all(|row| std::mem::take(&mut is_free[row]))
}
