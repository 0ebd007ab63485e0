//! One bundle of stock points, run by the kernel through its real sales.

use super::levels::{Aim, Outlook, Rule};
use super::margin::{Evidence, LADDER, Margins, Rungs};
use super::past::Timetable;
use crate::compile;
use crate::evaluate::{Cache, Task};
use echelon_model::{Distribution, Period, Scenario, Stock, Valid, Values};
use echelon_sim::{Draws, Network, REPLAYED, RandomStreams, ReviewLevels, Tally, replay};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// The lanes of a trial: Echelon, the current rules, and then the moving average with each of these safety factors.
pub const ECHELON: usize = 0;
pub const CURRENT: usize = 1;
pub const TEXTBOOK: usize = 2;
const FACTORS: [f64; REPLAYED - TEXTBOOK] =
    [-3.0, -1.5, -0.75, -0.25, 0.25, 0.6, 1.0, 1.4, 1.8, 2.3, 3.0, 4.0, 6.0, 10.0];

/// Added to every margin of the trial, for the curve of stock against service.
const SHIFTS: [f64; REPLAYED] =
    [-7.0, -5.0, -3.6, -2.6, -1.8, -1.2, -0.7, -0.3, 0.0, 0.3, 0.7, 1.2, 1.8, 2.6, 3.6, 5.0];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replay {
    #[serde(with = "crate::as_text")]
    pub scenario: Scenario,
    /// By row of `stock`. One that is not planned keeps its own policy, and is not counted.
    pub rows: Vec<Option<Row>>,
    /// By row of `demand`, the whole history.
    pub sales: Vec<Option<Values>>,
    pub timetable: Timetable,
    /// With these it is a trial; without, it gathers evidence on the ladder.
    pub margins: Option<Margins>,
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    pub rule: Rule,
    /// The rows of `demand` at it and below it.
    pub demand: Vec<usize>,
    pub outlooks: Vec<Outlook>,
    /// The longest that it can take to get goods there, from when a need is first known.
    pub days_to_stock: u32,
}

/// Sums for each lane.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Sums {
    pub asked: f64,
    pub allowed: f64,
    pub short: [f64; REPLAYED],
    pub stock_days: [f64; REPLAYED],
    pub value_days: [f64; REPLAYED],
    pub cost: [f64; REPLAYED],
    pub wasted: [f64; REPLAYED],
}

/// The spans that are reported.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trial {
    pub by_span: Vec<Sums>,
    pub by_row: Vec<Sums>,
    /// Of all rows and spans, with each shift of the margins in a lane.
    pub shifted: Sums,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Replayed {
    pub evidence: Evidence,
    pub trial: Trial,
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        (self.asked, self.allowed) = (self.asked + other.asked, self.allowed + other.allowed);
        let ours = [&mut self.short, &mut self.stock_days, &mut self.value_days, &mut self.cost, &mut self.wasted];
        for (ours, theirs) in
            ours.into_iter().zip([other.short, other.stock_days, other.value_days, other.cost, other.wasted])
        {
            ours.iter_mut().zip(theirs).for_each(|(sum, more)| *sum += more);
        }
    }
}

impl Task for Replay {
    type Output = Result<Replayed, String>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        Replay::run(self)
    }
}

impl Replay {
    /// Stock that a slow mover was once given stays for long, and serves sales that today's level would not. The
    /// user's shelves have none of the replay's leftovers, so the ladder starts from empty ones again and again.
    pub fn run(&self) -> Result<Replayed, String> {
        let (all, length) = (self.timetable.spans, self.timetable.spans_in_run());
        let runs: Vec<Range<usize>> = match &self.margins {
            Some(margins) => std::iter::once(margins.first_tested..all).filter(|spans| !spans.is_empty()).collect(),
            None => (0..all).step_by(length).map(|first| first..all.min(first + length)).collect(),
        };
        let blank = || vec![vec![Default::default(); all]; self.rows.len()];
        let (mut tallies, mut shifted, mut valid) = (blank(), self.margins.is_some().then(blank), None);
        for spans in runs {
            let days_to_stock = self.rows.iter().flatten().map(|row| row.days_to_stock).max().unwrap_or(0);
            let first = spans.start.saturating_sub(self.spans_to_fill(days_to_stock as usize));
            let network = self.network(first..spans.end)?;
            for (tallies, shifts) in [(&mut tallies, false)].into_iter().chain(shifted.as_mut().map(|own| (own, true)))
            {
                for (all, own) in tallies.iter_mut().zip(self.tallies(&network, first, shifts)) {
                    all[spans.clone()].copy_from_slice(&own[spans.start - first..]);
                }
            }
            valid = Some(network);
        }
        let Some(network) = valid else { return Ok(Replayed::default()) };
        let mut replayed = self.add_up(network.valid(), &tallies);
        let spans = shifted.into_iter().flat_map(|tallies| self.add_up(network.valid(), &tallies).trial.by_span);
        spans.for_each(|span| replayed.trial.shifted.add(&span));
        Ok(replayed)
    }

    fn spans_to_fill(&self, days: usize) -> usize {
        days.saturating_sub(2).div_ceil(self.timetable.span_days() as usize)
    }

    fn periods(&self, spans: Range<usize>) -> Range<usize> {
        let [from, to] =
            [spans.start, spans.end].map(|span| self.timetable.origin(span as u32 * self.timetable.span_days()));
        from..to
    }

    fn network(&self, spans: Range<usize>) -> Result<Arc<Network>, String> {
        let mut scenario = self.scenario.clone();
        let days_ago = (self.timetable.spans - spans.start) as u32 * self.timetable.span_days();
        scenario.start = scenario.start.map(|start| start.plus(-i64::from(days_ago)));
        scenario.days = spans.len() as u32 * self.timetable.span_days();
        for (demand, sales) in scenario.demand.iter_mut().zip(&self.sales) {
            sales.iter().for_each(|sales| {
                demand.quantity = Distribution::Replay(self.by_day(&sales[self.periods(spans.clone())]))
            });
        }
        compile(&scenario).map_err(|problems| problems.to_string())
    }

    /// By row and by span from the `first`.
    fn tallies(&self, network: &Network, first: usize, shifts: bool) -> Vec<Vec<[Tally; REPLAYED]>> {
        let averages: Vec<_> = self
            .rows
            .iter()
            .map(|row| {
                row.as_ref().filter(|_| self.margins.is_some() && !shifts).map(|row| MovingAverage::new(self, row))
            })
            .collect();
        let levels = |index: usize, day: u32| {
            let (stock, day) = (&self.scenario.stock[index], day + first as u32 * self.timetable.span_days());
            let row = self.rows[index].as_ref()?;
            let outlook = row.outlooks[(day / self.timetable.review_grid(stock)) as usize];
            let margins =
                self.margins.as_ref().map(|margins| margins.after[(day / self.timetable.span_days()) as usize]);
            let levels = match (margins.map(|kinds| kinds[row.rule.aim.kind()]), &averages[index]) {
                (None, _) => row.rule.levels(outlook, LADDER),
                (Some(margin), None) => row.rule.levels(outlook, SHIFTS.map(|shift| margin + shift)),
                (Some(margin), Some(average)) => {
                    let [ours] = row.rule.levels(outlook, [margin]);
                    let textbook = average.levels(&row.rule, self.timetable, day, outlook.total.is_whole);
                    std::array::from_fn(|lane| match lane {
                        ECHELON => ours,
                        CURRENT => current(stock).unwrap_or(ours),
                        _ => textbook(FACTORS[lane - TEXTBOOK]),
                    })
                }
            };
            Some((levels, outlook.total.is_whole))
        };
        let draws = Draws::new(network, RandomStreams::new(self.seed).branch("backtest", first as u64), 0);
        replay(network, &draws, self.timetable.span_days(), levels)
    }

    /// A period's sales are spread evenly over its days, and whole units stay whole. An unknown period sells nothing.
    fn by_day(&self, sales: &[f64]) -> Vec<f64> {
        let days = f64::from(self.timetable.period.days());
        let spread = |&units: &f64| {
            let until = move |day: f64| match units {
                units if units.is_nan() => 0.0,
                units if units.fract() == 0.0 => (units * day / days).round(),
                units => units * day / days,
            };
            (0..days as u32).map(move |day| until(f64::from(day) + 1.0) - until(day.into()))
        };
        sales.iter().flat_map(spread).collect()
    }

    fn add_up(&self, valid: &Valid, tallies: &[Vec<[Tally; REPLAYED]>]) -> Replayed {
        let spans = self.timetable.spans;
        let first_tested = self.margins.as_ref().map_or(spans, |margins| margins.first_tested);
        let mut evidence = vec![[Rungs::default(); Aim::KINDS]; if self.margins.is_none() { spans } else { 0 }];
        let (mut by_span, mut by_row) =
            (vec![Sums::default(); spans - first_tested], vec![Sums::default(); self.rows.len()]);
        for (index, row) in self.rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.as_ref()?))) {
            let Rule { aim, holding_cost, lost_cost, order_cost, waste_cost, is_costed, .. } = row.rule;
            let is_own = |demand: &&usize| valid.demand()[**demand].source.stock() == Some(index);
            let own: Vec<&Values> =
                row.demand.iter().filter(is_own).filter_map(|&demand| self.sales[demand].as_ref()).collect();
            let unit_cost = self.scenario.products[valid.stock()[index].product].unit_cost;
            for span in self.first_counted(row)..spans {
                let asked = own
                    .iter()
                    .flat_map(|sales| &sales[self.periods(span..span + 1)])
                    .filter(|units| !units.is_nan())
                    .fold(0.0, |sum, units| sum + units);
                let tallies = &tallies[index][span];
                let cost = |tally: Tally| {
                    holding_cost * tally.stock_days
                        + lost_cost * tally.short
                        + order_cost * tally.orders
                        + waste_cost * tally.wasted
                };
                let sums = Sums {
                    asked,
                    allowed: aim.target().map_or(0.0, |target| (1.0 - target) * asked),
                    short: tallies.map(|tally| tally.short),
                    wasted: tallies.map(|tally| tally.wasted),
                    stock_days: tallies.map(|tally| tally.stock_days),
                    value_days: tallies.map(|tally| unit_cost * tally.stock_days),
                    cost: tallies.map(|tally| if is_costed { cost(tally) } else { 0.0 }),
                };
                if let Some(kinds) = evidence.get_mut(span) {
                    let losses = if aim == Aim::Cost { sums.cost } else { sums.short };
                    kinds[aim.kind()].add(&Rungs { asked, allowed: sums.allowed, losses }, 1.0);
                } else if span >= first_tested {
                    by_span[span - first_tested].add(&sums);
                    by_row[index].add(&sums);
                }
            }
        }
        Replayed { evidence: Evidence(evidence), trial: Trial { by_span, by_row, shifted: Sums::default() } }
    }

    /// No method orders what has never sold, so an item counts from when its first order could have arrived.
    fn first_counted(&self, row: &Row) -> usize {
        let first_sale = |&demand: &usize| self.sales[demand].as_ref()?.iter().position(|&units| units > 0.0);
        row.demand.iter().filter_map(first_sale).min().map_or(usize::MAX, |period| {
            let known_on =
                (period + 1).saturating_sub(self.timetable.first_period) * self.timetable.period.days() as usize;
            self.spans_to_fill(known_on + row.days_to_stock as usize)
        })
    }
}

/// With only a maximum it tops up at every review, and with only a reorder point it orders what lifts it above that.
fn current(stock: &Stock) -> Option<ReviewLevels> {
    let trigger = stock.current_reorder_point.or(stock.current_maximum)?;
    Some(ReviewLevels {
        trigger,
        top: stock.current_maximum.unwrap_or(trigger + 1.0).max(trigger),
        ..ReviewLevels::default()
    })
}

/// The textbook's forecast: the mean and the standard deviation of the last quarter, or of the last twelve months.
struct MovingAverage {
    /// By origin, running sums of the known periods, their sales and the squares of those.
    running: Vec<[f64; 3]>,
}

impl MovingAverage {
    fn new(replay: &Replay, row: &Row) -> Self {
        let series: Vec<&Values> = row.demand.iter().filter_map(|&demand| replay.sales[demand].as_ref()).collect();
        let mut running = vec![[0.0; 3]];
        for period in 0..series[0].len() {
            let known = series.iter().map(|sales| sales[period]).filter(|units| !units.is_nan()).reduce(|a, b| a + b);
            let [count, sum, squares] = running[period];
            running.push(known.map_or(running[period], |units| [count + 1.0, sum + units, squares + units * units]));
        }
        Self { running }
    }

    /// As a function of the safety factor.
    fn levels(&self, rule: &Rule, timetable: Timetable, day: u32, is_whole: bool) -> impl Fn(f64) -> ReviewLevels {
        let (origin, period_days) = (timetable.origin(day), f64::from(timetable.period.days()));
        let window = match timetable.period {
            Period::Day => 91,
            Period::Week => 13,
            _ => 12,
        };
        let [count, sum, squares] =
            std::array::from_fn(|part| self.running[origin][part] - self.running[origin.saturating_sub(window)][part]);
        let (mean, periods) = (sum / count.max(1.0), rule.cover_days / period_days);
        let spread = ((squares - sum * mean).max(0.0) / (count - 1.0).max(1.0) * periods).sqrt();
        move |factor| {
            let level = (mean * periods + factor * spread).max(0.0);
            rule.at(if is_whole { (level - 1e-9).ceil() } else { level }, mean / period_days, is_whole)
        }
    }
}
