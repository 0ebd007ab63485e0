//! Fits every target at once on the simulator. The stock points that serve a target move together, and the
//! kernel's eight lanes try eight sizes of move, so one run draws each target's curve of shortfall.

use crate::Error;
use crate::evaluate::{Sample, TOLERANCE};
use crate::optimize::bound::Observed;
use crate::optimize::calibrate::{allowance, log_shortfall};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use crate::optimize::requirement::Test;
use echelon_model::Shortage;
use echelon_search::Point;
use echelon_search::stats::Rate;

/// In spreads. Demand that comes in rare lumps needs very many.
const FIRST_MOVES: [f64; 8] = [-2.0, -0.8, -0.2, 0.3, 1.0, 2.5, 8.0, 30.0];
const NEAR_MOVES: [f64; 8] = [-1.2, -0.6, -0.25, 0.0, 0.25, 0.6, 1.2, 3.0];
/// How far each rung aims beyond what confirmation requires, in standard errors.
const RUNGS: [f64; 6] = [7.0, 4.8, 3.5, 2.5, 1.6, 0.7];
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

    /// By target. Where the most stock that can be of use lies further up, the last moves reach it.
    fn first_moves(&self) -> Vec<[f64; 8]> {
        let (space, policies) = (&self.context.space, self.context.space.policies(&self.point));
        let room =
            |&row: &usize| (space.stock[row].triggers().max - policies[row].trigger()) / space.stock[row].level_scale();
        let moves = |servers: &Vec<usize>| {
            let further = servers.iter().map(room).fold(FIRST_MOVES[7], f64::max) / FIRST_MOVES[7];
            std::array::from_fn(|lane| FIRST_MOVES[lane] * libm::pow(further, lane.saturating_sub(4) as f64 / 3.0))
        };
        self.servers.iter().map(moves).collect()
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

    async fn fitted(&self, moves: Vec<[f64; 8]>, sample: Sample) -> Result<Point, Error> {
        if moves.is_empty() {
            return Ok(self.point.clone());
        }
        let curves = self.curves(moves, sample).await?;
        Ok(self.moved(curves.iter().zip(&self.context.goals).map(|(curve, &goal)| curve.move_for(true, goal, goal))))
    }

    /// Eight moves for each target, between two multiples of the shortfall that it allows.
    fn narrowed(&self, curves: &[Curve], most_short: f64, least_short: impl Fn(usize) -> f64) -> Vec<[f64; 8]> {
        let moves = |(target, (curve, &goal)): (usize, (&Curve, &f64))| {
            let least_short = least_short(target);
            let at = |is_smooth, times: f64| curve.move_for(is_smooth, (1.0 - times * (1.0 - goal)).max(0.0), goal);
            let (low, high) = (
                at(true, most_short) - 0.1,
                at(false, least_short).min(at(true, least_short) * 1.5 + 1.0).max(at(true, least_short)) + 0.1,
            );
            std::array::from_fn(|lane| low + (high - low) * libm::pow(lane as f64 / 7.0, 1.3))
        };
        curves.iter().zip(&self.context.goals).enumerate().map(moves).collect()
    }
}

/// With every target about met on a small sample, from however far away.
pub(super) async fn roughly(
    context: &Context<'_, '_, impl PartExecutor>,
    point: Point,
    sample: Sample,
) -> Result<Point, Error> {
    let fitter = Fitter::new(context, point);
    fitter.fitted(fitter.first_moves(), sample).await
}

/// The same from near by, and so more closely.
pub(super) async fn closely(
    context: &Context<'_, '_, impl PartExecutor>,
    point: Point,
    sample: Sample,
) -> Result<Point, Error> {
    Fitter::new(context, point).fitted(vec![NEAR_MOVES; context.goals.len()], sample).await
}

/// The rungs for confirmation, safest first.
pub(in crate::optimize) async fn ladder(
    context: &Context<'_, '_, impl PartExecutor>,
    point: Point,
    test: &Test,
) -> Result<Vec<Point>, Error> {
    if context.goals.is_empty() || point.is_empty() {
        return Ok(vec![point]);
    }
    let streams = context.streams("calibrate", test.round.into()).favouring_rare_delays(test.favours_rare_delays);
    let fitter = Fitter::new(context, point);
    let of = |replications: u32| {
        context.rough(Sample::stratified(
            streams,
            if context.is_random() { replications } else { 1 },
            (replications / test.sample.block_size).max(1),
        ))
    };
    context.advance(Stage::Calibrating, SEARCH_SHARE);
    let first = (test.sample.replications() / if test.is_for_rarities { 3 } else { 16 }).max(8);
    let first = context.rough(Sample::stratified(streams, if context.is_random() { first } else { 1 }, 8));
    let mut curves = fitter.curves(fitter.first_moves(), first).await?;
    context.advance(Stage::Calibrating, SEARCH_SHARE + 0.02);
    if !context.is_random() {
        for _ in 0..4 {
            curves = fitter.curves(fitter.narrowed(&curves, 1.0, |_| 1.0), of(1)).await?;
        }
        let rung = |extra: f64| {
            fitter.moved(
                curves.iter().zip(&context.goals).map(|(curve, &goal)| extra + curve.move_for(false, goal, goal)),
            )
        };
        return Ok([30.0, 3.0, 1.0, 0.3, 0.1, 0.0].map(rung).into());
    }
    let is_separable = context.decomposes && are_separable(context);
    let sample = of(test.sample.replications() / if is_separable && !test.is_for_rarities { 3 } else { 1 });
    // Service can rise in steps, so the lanes lie no further apart than the safest rung needs.
    let least_short = |target: usize| {
        let (goal, rates) = (test.goals[target], &curves[target].rates);
        let nearest = rates.iter().rev().find(|rate| rate.value() < goal).unwrap_or(&rates[0]);
        let margin = test.margin(target, Observed::of(nearest, first), RUNGS[0]);
        if test.is_for_rarities || test.round > 0 { 0.05 } else { (0.8 - 1.5 * margin / allowance(goal)).max(0.05) }
    };
    let mut curves = fitter.curves(fitter.narrowed(&curves, 1.3, least_short), sample).await?;
    // The first sample may have met none of the rare misses that this one has.
    let is_short = |(curve, goal): (&Curve, &f64)| curve.rates[7].value() < 1.0 - 0.5 * (1.0 - goal);
    if test.is_for_rarities && curves.iter().zip(&context.goals).any(is_short) {
        curves = fitter.curves(fitter.first_moves(), sample).await?;
        curves = fitter.curves(fitter.narrowed(&curves, 1.3, |_| 0.05), sample).await?;
    }
    // Errors shrink with the shortfall, so each move is judged by its own.
    let rung = |beyond: f64, is_smooth: bool| {
        let beyond = beyond
            * if is_separable {
                1.0
            } else {
                f64::from(1 << test.round.saturating_sub(u32::from(!context.decomposes)))
            };
        let least_move = |(target, (curve, &goal)): (usize, (&Curve, &f64))| {
            curve.least_move(is_smooth, |rate| {
                let margin = test.margin(target, Observed::of(rate, sample), beyond);
                log_shortfall(rate.value() + TOLERANCE - margin, goal) - log_shortfall(goal, goal)
            })
        };
        curves.iter().zip(&test.goals).enumerate().map(least_move).collect::<Vec<f64>>()
    };
    let mut rungs: Vec<Vec<f64>> = if is_separable { OWN_RUNGS } else { RUNGS }.map(|beyond| rung(beyond, true)).into();
    if is_separable {
        // Where service jumps, as with a few whole units, a move between two lanes may be no better than the lower.
        rungs[0].iter_mut().zip(rung(OWN_RUNGS[1], false)).for_each(|(safest, tried)| *safest = safest.max(tried));
        // A last resort, for a target whose rare lumps this sample has hardly met.
        rungs.insert(
            0,
            rungs[0].iter().map(|safest| safest + (3.0 + safest.abs()) * f64::from(1 << test.round)).collect(),
        );
    }
    Ok(rungs.into_iter().map(|moves| fitter.moved(moves.into_iter())).collect())
}

/// Whether moving the stock points that serve one target leaves every other target exactly as it is: none serves
/// two targets or supplies another site, and what each orders does not depend on its level.
pub(in crate::optimize) fn are_separable(context: &Context<'_, '_, impl PartExecutor>) -> bool {
    let (valid, scenario) = (context.network.valid(), context.network.valid().scenario());
    let shares_supply = scenario.deliveries.iter().any(|delivery| delivery.min_value > 0.0)
        || scenario.sites.iter().any(|site| site.daily_limit.is_some());
    let may_expire = scenario.products.iter().any(|product| product.shelf_life.is_some());
    if shares_supply || may_expire || scenario.stock.iter().any(|stock| stock.cap.or(stock.express_level).is_some()) {
        return false;
    }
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
