//! One bundle of stock points, run by the kernel through its real sales.

use super::margin::{LADDER, LossByMargin, MEASURES, MarginEvidence, Margins, Safety};
use super::moving_average::MovingAverage;
use super::service::{Aim, CoverForecast, Group, ServiceRule};
use super::timetable::Timetable;
use crate::inputs::OwnLevels;
use echelon_model::{Distribution, Scenario, Stock, Valid, Values, as_text, validate};
use echelon_sim::{Draws, LevelRule, Network, REPLAYED, RandomStreams, ReviewLevels, Tally, replay};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// The lanes of the backtest: Echelon, the current rules, and then the moving average with each of these safety factors.
pub const ECHELON: usize = 0;
pub const CURRENT: usize = 1;
pub const TEXTBOOK: usize = 2;
const FACTORS: [f64; REPLAYED - TEXTBOOK] =
    [-3.0, -1.5, -0.75, -0.25, 0.25, 0.6, 1.0, 1.4, 1.8, 2.3, 3.0, 4.0, 6.0, 10.0];

/// Added to every margin of the backtest, for the curve of stock against service.
const SHIFTS: [f64; REPLAYED] =
    [-7.0, -5.0, -3.6, -2.6, -1.8, -1.2, -0.7, -0.3, 0.0, 0.3, 0.7, 1.2, 1.8, 2.6, 3.6, 5.0];

/// A job for a worker: one bundle of stock points, to be run through its past sales.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replay {
    #[serde(with = "as_text")]
    pub(crate) scenario: Scenario,
    /// By row of `stock`. One that is not planned keeps its own policy, and is not counted.
    pub(crate) rows: Vec<Option<ReplayedRow>>,
    /// By row of `demand`, the whole history.
    pub(crate) sales: Vec<Option<Values>>,
    pub(crate) timetable: Timetable,
    /// With margins it is the backtest; without, it gathers evidence on the ladder.
    pub(crate) safety: Safety,
    pub(crate) seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplayedRow {
    pub rule: ServiceRule,
    pub group: Group,
    /// The rows of `demand` at it and below it, each with the units that one of its sales takes.
    pub demand: Vec<(usize, f64)>,
    pub cover_forecasts: Vec<CoverForecast>,
    /// The longest that it can take to get goods there, from when a need is first known.
    pub days_to_stock: u32,
    /// The real orders to its supplier: the day of each, counted from today, and how long it took.
    pub lead_times: Vec<(i64, u32)>,
    pub departure: Option<Departure>,
}

/// How the user's own reorder point and order-up-to level differ from the planned ones.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Departure {
    Above([f64; 2]),
    Fixed([f64; 2]),
}

impl Departure {
    pub fn of(OwnLevels { policy, basis, .. }: &OwnLevels) -> Self {
        let [trigger, top] = [policy.trigger(), policy.top_level()];
        basis.map_or(Self::Fixed([trigger, top]), |basis| {
            Self::Above([trigger - basis.reorder_point, top - basis.order_up_to])
        })
    }

    fn apply(self, planned: ReviewLevels) -> ReviewLevels {
        let (mut levels, [trigger, top]) = match self {
            Self::Above(by) => (planned, by),
            Self::Fixed(levels) => (ReviewLevels::default(), levels),
        };
        levels.trigger += trigger;
        levels.top = levels.trigger.max(levels.top + top);
        levels
    }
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

/// How Echelon served one group in one span, in one measure.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Served {
    pub asked: f64,
    pub allowed: f64,
    pub short: f64,
}

impl Served {
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.asked += weight * other.asked;
        self.allowed += weight * other.allowed;
        self.short += weight * other.short;
    }
}

/// The spans that are reported.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BundleBacktest {
    pub by_span: Vec<Sums>,
    pub by_row: Vec<Sums>,
    /// And by span.
    pub by_group: Vec<(Group, Vec<[Served; MEASURES]>)>,
    /// Of all rows and spans, with each shift of the margins in a lane.
    pub shifted: Sums,
}

/// The answer to a [`Replay`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Replayed {
    pub(crate) evidence: MarginEvidence,
    pub(crate) backtest: BundleBacktest,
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

impl Replay {
    fn margins(&self) -> Option<&Margins> {
        self.safety.margins.as_ref()
    }

    /// Stock that a slow mover was once given stays for long, and serves sales that today's level would not. The
    /// user's shelves have none of the replay's leftovers, so the ladder starts from empty ones again and again.
    pub fn run(&self) -> Result<Replayed, String> {
        let all = self.timetable.spans;
        let runs: Vec<Range<usize>> = match self.margins() {
            Some(margins) => std::iter::once(margins.first_tested..all).filter(|spans| !spans.is_empty()).collect(),
            None => self.timetable.runs(),
        };
        let blank = || vec![vec![Default::default(); all]; self.rows.len()];
        let (mut tallies, mut shifted, mut valid) = (blank(), self.margins().is_some().then(blank), None);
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
        let spans = shifted.into_iter().flat_map(|tallies| self.add_up(network.valid(), &tallies).backtest.by_span);
        spans.for_each(|span| replayed.backtest.shifted.add(&span));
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

    fn network(&self, spans: Range<usize>) -> Result<Network, String> {
        let mut scenario = self.scenario.clone();
        let days_ago = (self.timetable.spans - spans.start) as u32 * self.timetable.span_days();
        scenario.start = scenario.start.map(|start| start.plus(-i64::from(days_ago)));
        scenario.days = spans.len() as u32 * self.timetable.span_days();
        for (demand, sales) in scenario.demand.iter_mut().zip(&self.sales) {
            sales.iter().for_each(|sales| {
                demand.quantity = Distribution::Replay(self.by_day(&sales[self.periods(spans.clone())]))
            });
        }
        validate(&scenario).map(Network::new).map_err(|problems| problems.to_string())
    }

    /// By row and by span from the `first`.
    fn tallies(&self, network: &Network, first: usize, shifts: bool) -> Vec<Vec<[Tally; REPLAYED]>> {
        let averages: Vec<_> = self
            .rows
            .iter()
            .map(|row| {
                row.as_ref().filter(|_| self.margins().is_some() && !shifts).map(|row| {
                    MovingAverage::new(
                        &row.demand
                            .iter()
                            .filter_map(|&(demand, each)| Some((self.sales[demand].as_ref()?, each)))
                            .collect::<Vec<_>>(),
                    )
                })
            })
            .collect();
        let levels = |index: usize, day: u32| {
            let (stock, day) = (&self.scenario.stock[index], day + first as u32 * self.timetable.span_days());
            let row = self.rows[index].as_ref()?;
            let forecast = row.cover_forecasts[(day / self.timetable.review_grid(stock)) as usize];
            let (span, medians) = ((day / self.timetable.span_days()) as usize, self.safety.medians);
            let as_set = |planned: ReviewLevels| row.departure.map_or(planned, |departure| departure.apply(planned));
            let levels = match (self.margins().map(|margins| margins.after[&row.group][span]), &averages[index]) {
                (None, _) => row.rule.levels(forecast, medians, LADDER),
                (Some(margin), None) => row.rule.shifted_levels(forecast, medians, margin, SHIFTS).map(as_set),
                (Some(margin), Some(average)) => {
                    let [ours] = row.rule.levels(forecast, medians, [margin]).map(as_set);
                    let textbook = average.levels(&row.rule.levels, self.timetable, day, forecast.total.is_whole);
                    std::array::from_fn(|lane| match lane {
                        ECHELON => ours,
                        _ if row.rule.is_made_daily => ours,
                        CURRENT => current(stock).unwrap_or(ours),
                        _ => textbook(FACTORS[lane - TEXTBOOK]),
                    })
                }
            };
            Some((levels, forecast.total.is_whole))
        };
        replay(network, &self.draws(network, first), self.timetable.span_days(), levels)
    }

    /// An order takes as long as the real one of that week did. Only where none is known is its lead time drawn.
    fn draws(&self, network: &Network, first: usize) -> Draws {
        let streams = RandomStreams::new(self.seed).branch("backtest", (self.timetable.spans_skipped() + first) as u64);
        let mut draws = Draws::new(network, streams, 0);
        let today = i64::from(self.timetable.days() - first as u32 * self.timetable.span_days());
        let reach = i64::from(self.timetable.span_days() / 2);
        for (index, row) in self.rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.as_ref()?))) {
            // The farthest first, so that each day is left with its nearest order.
            for away in (0..=reach).rev().flat_map(|days| [days, -days]) {
                let on_days = row
                    .lead_times
                    .iter()
                    .filter_map(|&(day, days)| Some((u32::try_from(today + day + away).ok()?, days)));
                on_days.for_each(|(day, days)| draws.set_lead_time(network, index, day, days));
            }
        }
        draws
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
        let first_tested = self.margins().map_or(spans, |margins| margins.first_tested);
        let of_ladder = if self.margins().is_none() { spans } else { 0 };
        let (mut evidence, mut by_group) = (BTreeMap::new(), BTreeMap::new());
        let (mut by_span, mut by_row) =
            (vec![Sums::default(); spans - first_tested], vec![Sums::default(); self.rows.len()]);
        for (index, row) in self.rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.as_ref()?))) {
            let ServiceRule {
                aim,
                worth,
                waste_cost,
                is_costed,
                levels: LevelRule { holding_cost, order_cost, .. },
                ..
            } = row.rule;
            let (lost_cost, weights) = (row.rule.cost_of_lost_sale(), [1.0, worth]);
            let evidence = evidence
                .entry(row.group.clone())
                .or_insert_with(|| vec![[LossByMargin::default(); MEASURES]; of_ladder]);
            let served =
                by_group.entry(row.group.clone()).or_insert_with(|| vec![[Served::default(); MEASURES]; by_span.len()]);
            let is_own = |demand: &usize| valid.demand()[*demand].source.stock() == Some(index);
            let own: Vec<&Values> = row
                .demand
                .iter()
                .map(|own| own.0)
                .filter(is_own)
                .filter_map(|demand| self.sales[demand].as_ref())
                .collect();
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
                if let Some(measures) = evidence.get_mut(span) {
                    let losses = if aim == Aim::Cost { sums.cost } else { sums.short };
                    let own = LossByMargin { asked, allowed: sums.allowed, losses };
                    measures.iter_mut().zip(weights).for_each(|(sum, weight)| sum.add(&own, weight));
                } else if span >= first_tested {
                    let own = Served { asked, allowed: sums.allowed, short: sums.short[ECHELON] };
                    served[span - first_tested].iter_mut().zip(weights).for_each(|(sum, weight)| sum.add(&own, weight));
                    by_span[span - first_tested].add(&sums);
                    by_row[index].add(&sums);
                }
            }
        }
        Replayed {
            evidence: MarginEvidence(evidence.into_iter().collect()),
            backtest: BundleBacktest {
                by_span,
                by_row,
                by_group: by_group.into_iter().collect(),
                shifted: Sums::default(),
            },
        }
    }

    /// No method orders what has never sold, so an item counts from when its first order could have arrived.
    fn first_counted(&self, row: &ReplayedRow) -> usize {
        let first_sale =
            |&(demand, _): &(usize, f64)| self.sales[demand].as_ref()?.iter().position(|&units| units > 0.0);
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
    Some(Departure::Fixed([trigger, stock.current_maximum.unwrap_or(trigger + 1.0)]).apply(ReviewLevels::default()))
}
