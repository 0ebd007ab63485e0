//! One bundle of stock points, run by the kernel through its real sales.

use super::margin::{LADDER, LossByMargin, MEASURES, MarginEvidence, Margins, Safety};
use super::moving_average::MovingAverage;
use super::service::{Aim, CoverForecast, Group, PastForecast, ServiceRule};
use super::timetable::Timetable;
use crate::inputs::OwnLevels;
use echelon_forecast::nearest_whole;
use echelon_model::{Distribution, Scenario, Stock, Valid, Values, as_text, validate};
use echelon_sim::{Draws, Network, REPLAYED, RandomStreams, ReviewLevels, Tally, replay};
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
    pub cover_forecasts: Vec<PastForecast>,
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

/// One run of the kernel, which began with the span `first` so that its shelves are filled by `spans`.
struct Run<'a> {
    valid: &'a Valid,
    /// By row, and by span from the first.
    tallies: Vec<Vec<[Tally; REPLAYED]>>,
    first: usize,
    spans: Range<usize>,
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        (self.asked, self.allowed) = (self.asked + other.asked, self.allowed + other.allowed);
        let ours = [&mut self.short, &mut self.stock_days, &mut self.value_days, &mut self.cost, &mut self.wasted];
        for (ours, theirs) in
            ours.into_iter().zip([&other.short, &other.stock_days, &other.value_days, &other.cost, &other.wasted])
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
        let (mut replayed, mut shifted) = (Replayed::default(), Sums::default());
        let mut evidence = BTreeMap::new();
        for spans in runs {
            let days_to_stock = self.rows.iter().flatten().map(|row| row.days_to_stock).max().unwrap_or(0);
            let first = spans.start.saturating_sub(self.spans_to_fill(days_to_stock as usize));
            let network = self.network(first..spans.end)?;
            let draws = self.draws(&network, first);
            let run = |shifts: bool| Run {
                valid: network.valid(),
                tallies: self.tallies(&network, &draws, first, shifts),
                first,
                spans: spans.clone(),
            };
            if self.margins().is_none() {
                self.add_evidence(&run(false), &mut evidence);
            } else {
                replayed.backtest = self.backtest(&run(false));
                self.backtest(&run(true)).by_span.iter().for_each(|span| shifted.add(span));
            }
        }
        (replayed.evidence, replayed.backtest.shifted) = (MarginEvidence(evidence.into_iter().collect()), shifted);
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
    fn tallies(&self, network: &Network, draws: &Draws, first: usize, shifts: bool) -> Vec<Vec<[Tally; REPLAYED]>> {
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
            let forecast = CoverForecast::from(row.cover_forecasts[(day / self.timetable.review_grid(stock)) as usize]);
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
        replay(network, draws, self.timetable.span_days(), levels)
    }

    /// An order takes as long as the real one of that week did. Only where none is known is its lead time drawn.
    fn draws(&self, network: &Network, first: usize) -> Draws {
        let streams = RandomStreams::new(self.seed).branch("backtest", (self.timetable.spans_skipped() + first) as u64);
        let mut draws = Draws::new(network, streams, 0);
        let today = i64::from(self.timetable.days() - first as u32 * self.timetable.span_days());
        let reach = i64::from(self.timetable.span_days() / 2);
        for (index, row) in self.planned_rows().filter(|(_, row)| !row.lead_times.is_empty()) {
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
                units if units.fract() == 0.0 => nearest_whole(units * day / days),
                units => units * day / days,
            };
            (0..days as u32).map(move |day| until(f64::from(day) + 1.0) - until(day.into()))
        };
        sales.iter().flat_map(spread).collect()
    }

    fn planned_rows(&self) -> impl Iterator<Item = (usize, &ReplayedRow)> {
        self.rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.as_ref()?)))
    }

    /// The spans of a run that count for a row, each with what its own customers asked for and how it did.
    fn counted<'a>(
        &'a self,
        run: &'a Run,
        index: usize,
        row: &'a ReplayedRow,
    ) -> impl Iterator<Item = (usize, f64, &'a [Tally; REPLAYED])> {
        let is_own = |demand: &usize| run.valid.demand()[*demand].source.stock() == Some(index);
        let own: Vec<&Values> = row
            .demand
            .iter()
            .map(|own| own.0)
            .filter(is_own)
            .filter_map(|demand| self.sales[demand].as_ref())
            .collect();
        (self.first_counted(row).max(run.spans.start)..run.spans.end).map(move |span| {
            let sold = own.iter().flat_map(|sales| &sales[self.periods(span..span + 1)]);
            let asked = sold.filter(|units| !units.is_nan()).fold(0.0, |sum, units| sum + units);
            (span, asked, &run.tallies[index][span - run.first])
        })
    }

    fn add_evidence(&self, run: &Run, evidence: &mut BTreeMap<Group, Vec<[LossByMargin; MEASURES]>>) {
        for (index, row @ ReplayedRow { rule, group, .. }) in self.planned_rows() {
            let by_span =
                evidence.entry(group.clone()).or_insert_with(|| vec![Default::default(); self.timetable.spans]);
            for (span, asked, tallies) in self.counted(run, index, row) {
                let mut own = LossByMargin { asked, allowed: rule.allowed(asked), losses: [0.0; REPLAYED] };
                for (loss, tally) in own.losses.iter_mut().zip(tallies) {
                    *loss = if rule.aim == Aim::Cost { rule.cost(tally) } else { tally.short };
                }
                by_span[span].iter_mut().zip([1.0, rule.worth]).for_each(|(sum, weight)| sum.add(&own, weight));
            }
        }
    }

    fn backtest(&self, run: &Run) -> BundleBacktest {
        let (mut by_span, mut by_row, mut by_group) =
            (vec![Sums::default(); run.spans.len()], vec![Sums::default(); self.rows.len()], BTreeMap::new());
        for (index, row) in self.planned_rows() {
            let served =
                by_group.entry(row.group.clone()).or_insert_with(|| vec![[Served::default(); MEASURES]; by_span.len()]);
            let (rule, unit_cost) = (&row.rule, self.scenario.products[run.valid.stock()[index].product].unit_cost);
            for (span, asked, tallies) in self.counted(run, index, row) {
                let (mut sums, nth) =
                    (Sums { asked, allowed: rule.allowed(asked), ..Sums::default() }, span - run.spans.start);
                for (lane, tally) in tallies.iter().enumerate() {
                    (sums.short[lane], sums.wasted[lane], sums.cost[lane]) =
                        (tally.short, tally.wasted, rule.cost(tally));
                    (sums.stock_days[lane], sums.value_days[lane]) = (tally.stock_days, unit_cost * tally.stock_days);
                }
                let own = Served { asked, allowed: sums.allowed, short: sums.short[ECHELON] };
                served[nth].iter_mut().zip([1.0, rule.worth]).for_each(|(sum, weight)| sum.add(&own, weight));
                by_span[nth].add(&sums);
                by_row[index].add(&sums);
            }
        }
        BundleBacktest { by_span, by_row, by_group: by_group.into_iter().collect(), shifted: Sums::default() }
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
