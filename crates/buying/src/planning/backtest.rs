//! How the whole procedure would have done on the past, beside other ways to order.

use super::past::Past;
use super::replay::{BundleBacktest, CURRENT, ECHELON, Sums, TEXTBOOK};
use super::stock_row::StockRow;
use super::verdict::{Groups, TargetRecord, Verdict};
use echelon_model::{Date, Period};
use echelon_sim::REPLAYED;
use serde::{Deserialize, Serialize};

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
    /// Echelon's share of those at their unit costs, or else their prices, if any are known.
    #[serde(default)]
    pub fill_rate_by_value: Option<f64>,
    /// Each has a safety margin of its own.
    #[serde(default)]
    pub targets: Vec<TargetRecord>,
    /// Whether it is known of any period that it sold out.
    #[serde(default)]
    pub knows_stock_outs: bool,
    /// How many stock points have a current rule. The others order as Echelon does in that record.
    pub with_current_rules: usize,
    /// The oldest first. The last ends today.
    pub spans: Vec<Span>,
    /// For every row of `stock`.
    pub items: Vec<ItemRecord>,
    /// Stock against service: the same test with less and with more safety stock, the least first.
    pub curve: Vec<BacktestRecord>,
    /// The same for the moving average.
    pub moving_average_curve: Vec<BacktestRecord>,
}

/// The same sales under each way to order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Records {
    pub echelon: BacktestRecord,
    /// If any item has a current rule.
    pub current: Option<BacktestRecord>,
    /// With the safety factor that, in hindsight, gives Echelon's service, or without a target the least cost.
    pub moving_average: BacktestRecord,
}

/// How one way to order did.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BacktestRecord {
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
    pub fn named(&self) -> Vec<(&'static str, BacktestRecord)> {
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

fn record(sums: &Sums, days: f64, (lane, part): Place) -> BacktestRecord {
    let at = |lanes: &[f64; REPLAYED]| lanes[lane] + part * (lanes[(lane + 1).min(REPLAYED - 1)] - lanes[lane]);
    let if_any = |lanes: &[f64; REPLAYED]| lanes.iter().any(|&sum| sum > 0.0).then(|| at(lanes));
    BacktestRecord {
        fill_rate: if sums.asked > 0.0 { (1.0 - at(&sums.short) / sums.asked).max(0.0) } else { 1.0 },
        mean_stock: at(&sums.stock_days) / days,
        stock_value: if_any(&sums.value_days).map(|value| value / days),
        cost: if_any(&sums.cost),
        units_wasted: if_any(&sums.wasted),
    }
}

impl Backtest {
    /// `places` has each row's bundle, and its row there.
    pub(crate) fn new(
        rows: &[StockRow],
        places: &[(usize, usize)],
        bundles: &[(&Past, &BundleBacktest)],
        first_tested: usize,
    ) -> Self {
        let (scenario, timetable) = (bundles[0].0.valid.scenario(), bundles[0].0.fitted.timetable);
        let count = timetable.spans - first_tested;
        let (mut by_span, mut shifted, untested) = (vec![Sums::default(); count], Sums::default(), Sums::default());
        for (_, bundle) in bundles {
            shifted.add(&bundle.shifted);
            by_span.iter_mut().zip(&bundle.by_span).for_each(|(sum, more)| sum.add(more));
        }
        let by_row = places.iter().map(|&(bundle, row)| bundles[bundle].1.by_row.get(row).unwrap_or(&untested));
        let mut total = Sums::default();
        by_span.iter().for_each(|span| total.add(span));

        let planned = || rows.iter().filter_map(|row| Some((row.stock(), row.rule()?)));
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
        let groups = Groups::new(rows, bundles, count);
        let all = groups.service(groups.by_span.values().map(Vec::as_slice));
        let is_cheapest = total.echelon.cost <= total.moving_average.cost;
        let verdict = match target {
            Some(_) => all.verdict,
            None if all.verdict == Verdict::Untested => Verdict::Untested,
            None if is_cheapest => groups.at_best,
            None => Verdict::Missed,
        };
        Self {
            verdict,
            fill_rate_by_value: all.fill_rate_by_value,
            targets: groups.records(rows),
            knows_stock_outs: bundles[0].0.fitted.histories.iter().any(|own| !own.days_out.is_empty()),
            target,
            targets_differ,
            span: timetable.span(),
            asked,
            total,
            with_current_rules,
            curve,
            moving_average_curve,
            spans: by_span.iter().enumerate().map(span).collect(),
            items: rows.iter().map(StockRow::stock).zip(by_row).map(item).collect(),
        }
    }
}
