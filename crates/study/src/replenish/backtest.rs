//! How the whole procedure would have done on the past, beside other ways to order.

use super::margin::Margins;
use super::past::Past;
use super::replay::{CURRENT, ECHELON, Sums, TEXTBOOK, Trial};
use crate::evaluate::TOLERANCE;
use echelon_model::{Date, Period};
use echelon_search::stats::Rate;
use echelon_sim::REPLAYED;
use serde::{Deserialize, Serialize};

/// A miss by more than this share of what the target allows is no bad luck, however noisy the sales.
const LARGEST_NEAR_MISS: f64 = 0.3;

/// Every figure is of spans that set neither their forecasts nor their margins. This is the JSON of `echelon backtest`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backtest {
    pub verdict: Verdict,
    /// The share of all units that the targets ask for; `None` if the aim is the least cost alone.
    pub target: Option<f64>,
    /// Whether that is a mean of the items' own targets, weighted by their sales.
    pub targets_differ: bool,
    /// A week or a month.
    pub span: Period,
    /// Units asked for.
    pub asked: f64,
    pub total: Records,
    /// How many stock points have a current rule. The others order as Echelon does in that record.
    pub with_current_rules: usize,
    /// The oldest first. The last ends today.
    pub spans: Vec<Span>,
    /// For every row of `stock`.
    pub items: Vec<ItemRecord>,
    /// Stock against service: the same test with less and with more safety stock, the least first.
    pub curve: Vec<Record>,
    /// The same for the moving average.
    pub moving_average_curve: Vec<Record>,
}

/// What a backtest says of the promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The target was met; without one, the cost was no more than the moving average's.
    Held,
    /// It was missed, by no more than sales vary from span to span.
    Close,
    Missed,
    /// The history is too short to set a margin and then test it.
    Untested,
}

/// The same sales under each way to order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Records {
    pub echelon: Record,
    /// If any item has a current rule.
    pub current: Option<Record>,
    /// With the safety factor that, in hindsight, gives Echelon's service, or without a target the least cost.
    pub moving_average: Record,
}

/// How one way to order did.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// 1 when nothing was asked.
    pub fill_rate: f64,
    /// Units on hand on an average night.
    pub mean_stock: f64,
    /// Those at their unit costs, if any are known.
    pub stock_value: Option<f64>,
    /// Of holding, ordering, shortage and waste, for the items whose costs are known.
    pub cost: Option<f64>,
    /// If any way to order scrapped any.
    pub units_wasted: Option<f64>,
}

/// One week or month of a backtest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// Its first day.
    pub date: Option<Date>,
    pub asked: f64,
    pub records: Records,
}

/// One stock point over the whole backtest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ItemRecord {
    pub site: String,
    pub product: String,
    /// By its own customers.
    pub asked: f64,
    pub records: Records,
}

impl Records {
    /// Each that there is, with its name.
    pub fn named(&self) -> Vec<(&'static str, Record)> {
        let current = self.current.map(|record| ("Current rules", record));
        [Some(("Echelon", self.echelon)), current, Some(("Moving average", self.moving_average))]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// A lane, and how far from it towards the next.
type Place = (usize, f64);

/// Where the moving average is as short as Echelon was, or where it costs the least.
fn fairest_textbook(sums: &Sums, has_target: bool) -> Place {
    if !has_target && sums.cost[ECHELON] > 0.0 {
        return ((TEXTBOOK..REPLAYED).min_by(|&a, &b| sums.cost[a].total_cmp(&sums.cost[b])).unwrap_or(TEXTBOOK), 0.0);
    }
    match (TEXTBOOK..REPLAYED).find(|&lane| sums.short[lane] <= sums.short[ECHELON]) {
        Some(TEXTBOOK) => (TEXTBOOK, 0.0),
        Some(lane) => {
            (lane - 1, (sums.short[lane - 1] - sums.short[ECHELON]) / (sums.short[lane - 1] - sums.short[lane]))
        }
        None => (REPLAYED - 1, 0.0),
    }
}

fn record(sums: &Sums, days: f64, (lane, part): Place) -> Record {
    let at = |lanes: &[f64; REPLAYED]| lanes[lane] + part * (lanes[(lane + 1).min(REPLAYED - 1)] - lanes[lane]);
    let if_any = |lanes: &[f64; REPLAYED]| lanes.iter().any(|&sum| sum > 0.0).then(|| at(lanes));
    Record {
        fill_rate: if sums.asked > 0.0 { (1.0 - at(&sums.short) / sums.asked).max(0.0) } else { 1.0 },
        mean_stock: at(&sums.stock_days) / days,
        stock_value: if_any(&sums.value_days).map(|value| value / days),
        cost: if_any(&sums.cost),
        units_wasted: if_any(&sums.wasted),
    }
}

impl Backtest {
    pub(super) fn new(past: &Past, margins: &Margins, trials: Vec<(&[usize], Trial)>) -> Self {
        let (scenario, timetable) = (past.valid.scenario(), past.timetable);
        let count = timetable.spans - margins.first_tested;
        let (mut by_span, mut by_row) = (vec![Sums::default(); count], vec![Sums::default(); scenario.stock.len()]);
        let mut shifted = Sums::default();
        for (rows, trial) in trials {
            shifted.add(&trial.shifted);
            by_span.iter_mut().zip(&trial.by_span).for_each(|(sum, own)| sum.add(own));
            rows.iter().zip(trial.by_row).for_each(|(&row, own)| by_row[row] = own);
        }
        let mut total = Sums::default();
        by_span.iter().for_each(|span| total.add(span));

        let planned =
            || scenario.stock.iter().zip(&past.points).filter_map(|(stock, point)| Some((stock, point.as_ref()?.rule)));
        let with_current_rules =
            planned().filter(|(stock, _)| stock.current_reorder_point.or(stock.current_maximum).is_some()).count();
        let targets: Option<Vec<f64>> = planned().map(|(_, rule)| rule.aim.target()).collect();
        let targets = targets.filter(|targets| !targets.is_empty());
        let targets_differ = targets.iter().any(|targets| targets.iter().any(|&each| each != targets[0]));
        let target = targets.map(|targets| {
            if targets_differ && total.asked > 0.0 { 1.0 - total.allowed / total.asked } else { targets[0] }
        });
        let textbook = fairest_textbook(&total, target.is_some());
        let days = |spans: usize| (spans as f64 * f64::from(timetable.span_days())).max(1.0);
        let curve = |sums: &Sums, first: usize| {
            (first..REPLAYED).filter(|_| sums.asked > 0.0).map(|lane| record(sums, days(count), (lane, 0.0))).collect()
        };
        let (curve, moving_average_curve) = (curve(&shifted, 0), curve(&total, TEXTBOOK));
        let records = |sums: &Sums, spans: usize| {
            let record = |place: Place| record(sums, days(spans), place);
            let current = (with_current_rules > 0).then(|| record((CURRENT, 0.0)));
            Records { echelon: record((ECHELON, 0.0)), current, moving_average: record(textbook) }
        };

        let span = |(index, sums): (usize, &Sums)| Span {
            date: scenario.date_of(1).map(|first| timetable.span().after(first, index as i64 - count as i64)),
            asked: sums.asked,
            records: records(sums, 1),
        };
        let item = |(stock, sums): (&echelon_model::Stock, &Sums)| ItemRecord {
            site: stock.site.clone(),
            product: stock.product.clone(),
            asked: sums.asked,
            records: records(sums, count),
        };
        let (asked, total) = (total.asked, records(&total, count));
        let is_tested = by_span.iter().filter(|span| span.asked > 0.0).count() >= timetable.least_spans();
        Self {
            verdict: if is_tested { verdict(target, &total, &by_span) } else { Verdict::Untested },
            target,
            targets_differ,
            span: timetable.span(),
            asked,
            total,
            with_current_rules,
            curve,
            moving_average_curve,
            spans: by_span.iter().enumerate().map(span).collect(),
            items: scenario.stock.iter().zip(&by_row).map(item).collect(),
        }
    }
}

fn verdict(target: Option<f64>, total: &Records, spans: &[Sums]) -> Verdict {
    let Some(target) = target else {
        return if total.echelon.cost <= total.moving_average.cost { Verdict::Held } else { Verdict::Missed };
    };
    let rate: Rate = spans.iter().map(|span| (span.short[ECHELON], span.asked)).collect();
    match target - TOLERANCE - total.echelon.fill_rate {
        miss if miss <= 0.0 => Verdict::Held,
        miss if miss <= rate.estimate().half_width.min(LARGEST_NEAR_MISS * (1.0 - target)) => Verdict::Close,
        _ => Verdict::Missed,
    }
}
