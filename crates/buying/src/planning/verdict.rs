//! Whether the backtest kept the promise: for all items together, and under each target.

use super::margin::MEASURES;
use super::past::Past;
use super::replay::{BundleBacktest, Served};
use super::service::Group;
use super::stock_row::StockRow;
use echelon_search::stats::Rate;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What floating point may take off a share.
const TOLERANCE: f64 = 1e-12;
/// A miss by more than this share of what the target allows is no bad luck, however noisy the sales.
const LARGEST_NEAR_MISS: f64 = 0.3;
/// A history of fewer days has not seen every month.
const YEAR_DAYS: u32 = 360;
/// An order that must last more days than this reaches into another time of the year.
const NEAR_DAYS: u32 = 42;
/// Such orders matter from this share of the value of all sales on.
const SHARE_THAT_MATTERS: f64 = 0.2;

/// What a backtest says of the promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The target was met, by units and by value; without one, the cost was no more than the moving average's.
    Held,
    /// It was missed, by no more than sales vary from span to span.
    Close,
    Missed,
    /// The history is too short to set a margin and then test it.
    Untested,
    /// The past does not speak against it, but under a year is known, and the orders reach far into unseen months.
    Unproven,
}

/// How the items under one target did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TargetRecord {
    /// Such as "Class A".
    pub name: String,
    /// The stock points that have customers.
    pub items: usize,
    pub target: f64,
    pub fill_rate: f64,
    pub fill_rate_by_value: Option<f64>,
    /// The worse of those by units and by value.
    pub verdict: Verdict,
}

/// How some groups did together.
pub struct Service {
    /// `None` if nothing was asked.
    target: Option<f64>,
    fill_rate: f64,
    pub fill_rate_by_value: Option<f64>,
    pub verdict: Verdict,
}

/// The backtest of each group.
pub struct Groups<'a> {
    pub by_span: BTreeMap<&'a Group, Vec<[Served; MEASURES]>>,
    /// The best verdict that the history can support.
    pub at_best: Verdict,
    spans: usize,
    least_spans: usize,
    has_money: bool,
}

impl<'a> Groups<'a> {
    pub fn new(rows: &[StockRow], bundles: &[(&Past, &'a BundleBacktest)], spans: usize) -> Self {
        let mut by_span = BTreeMap::new();
        for (group, served) in bundles.iter().flat_map(|bundle| &bundle.1.by_group) {
            add(by_span.entry(group).or_insert_with(|| vec![Default::default(); spans]), served);
        }
        let fitted = &bundles[0].0.fitted;
        let is_blind = fitted.days_known() < YEAR_DAYS && share_ordered_far_ahead(rows) >= SHARE_THAT_MATTERS;
        Self {
            by_span,
            at_best: if is_blind { Verdict::Unproven } else { Verdict::Held },
            spans,
            least_spans: fitted.timetable.least_spans(),
            has_money: rows.iter().any(|row| row.product().unit_cost > 0.0 || row.product().price > 0.0),
        }
    }

    pub fn service(&self, groups: impl Iterator<Item = &'a [[Served; MEASURES]]>) -> Service {
        let mut spans = vec![[Served::default(); MEASURES]; self.spans];
        groups.for_each(|served| add(&mut spans, served));
        let [by_units, by_value] = std::array::from_fn(|measure| judge(spans.iter().map(|span| span[measure])));
        let by_value = by_value.filter(|_| self.has_money);
        let has = |verdict: Verdict| [by_units, by_value].iter().flatten().any(|judged| judged.verdict == verdict);
        let verdict = match () {
            () if spans.iter().filter(|span| span[0].asked > 0.0).count() < self.least_spans => Verdict::Untested,
            () if has(Verdict::Missed) => Verdict::Missed,
            () if has(Verdict::Close) && self.at_best == Verdict::Held => Verdict::Close,
            () => self.at_best,
        };
        Service {
            target: by_units.map(|judged| judged.target),
            fill_rate: by_units.map_or(1.0, |judged| judged.fill_rate),
            fill_rate_by_value: by_value.map(|judged| judged.fill_rate),
            verdict,
        }
    }

    /// For the groups that have a target, and had any demand.
    pub fn records(&'a self, rows: &[StockRow]) -> Vec<TargetRecord> {
        let mut counts = BTreeMap::<&Group, usize>::new();
        let points = rows.iter().filter_map(|row| row.past.points[row.row].as_ref());
        points.filter(|point| point.rule.levels.sells).for_each(|point| *counts.entry(&point.group).or_default() += 1);
        let record = |(&group, served): (&&Group, &'a Vec<_>)| {
            let Service { target, fill_rate, fill_rate_by_value, verdict } =
                self.service([served.as_slice()].into_iter());
            let (target, items) = ((target? * 1e4).round() / 1e4, *counts.get(group)?);
            let name = match group {
                Group::All if counts.len() == 1 => "All items".into(),
                Group::All => "Items with the overall target".into(),
                Group::Part { class: Some(name), site: None } if !echelon_model::is_class(name) => name.clone(),
                Group::Part { class: Some(class), site: Some(site) } => format!("Class {class} at {site}"),
                Group::Part { class: Some(class), site: None } => format!("Class {class}"),
                Group::Part { class: None, site } => format!("Items at {}", site.as_deref()?),
                Group::Own(_) => format!("Items with their own target of {}", echelon_model::format::target(target)),
                Group::LeastCost => return None,
            };
            Some(TargetRecord { name, items, target, fill_rate, fill_rate_by_value, verdict })
        };
        self.by_span.iter().filter_map(record).collect()
    }
}

fn add(sums: &mut [[Served; MEASURES]], more: &[[Served; MEASURES]]) {
    sums.as_flattened_mut().iter_mut().zip(more.as_flattened()).for_each(|(sum, more)| sum.add(more, 1.0));
}

/// Of the value of the purchases' forecasts.
fn share_ordered_far_ahead(rows: &[StockRow]) -> f64 {
    let bought = rows.iter().filter(|row| row.past.valid.stock()[row.row].supply.source.stock().is_none());
    let daily_value = |row: &StockRow| {
        let (rule, is_far) = (row.rule()?, row.past.covers[row.row].end > NEAR_DAYS);
        Some((rule.worth * row.past.today(row.row)?.total.mean / rule.levels.cover_days, is_far))
    };
    let add = |(far, all): (f64, f64), (value, is_far)| (if is_far { far + value } else { far }, all + value);
    let (far, all) = bought.filter_map(daily_value).fold((0.0, 0.0), add);
    far / all.max(1e-300)
}

/// In one measure.
#[derive(Clone, Copy)]
struct Judged {
    target: f64,
    fill_rate: f64,
    verdict: Verdict,
}

/// `None` if nothing was asked.
fn judge(spans: impl Iterator<Item = Served> + Clone) -> Option<Judged> {
    let mut all = Served::default();
    spans.clone().for_each(|span| all.add(&span, 1.0));
    let [target, fill_rate] = [all.allowed, all.short].map(|units| (1.0 - units / all.asked).max(0.0));
    let chance = spans.map(|span| (span.short, span.asked)).collect::<Rate>().estimate().half_width;
    let verdict = match target - TOLERANCE - fill_rate {
        miss if miss <= 0.0 => Verdict::Held,
        miss if miss <= chance && is_near_miss(fill_rate, target) => Verdict::Close,
        _ => Verdict::Missed,
    };
    (all.asked > 0.0).then_some(Judged { target, fill_rate, verdict })
}

pub fn is_near_miss(fill_rate: f64, target: f64) -> bool {
    target - TOLERANCE - fill_rate <= LARGEST_NEAR_MISS * (1.0 - target)
}
