//! The results as plots. Each is `None` when it would show nothing.

use crate::state::runs::Analysis;
use crate::ui::chart::{Axis, Ink, Plot, Row};
use echelon_model::OrderBy;
use echelon_study::format::{list, number};
use echelon_study::{Estimate, Histogram, TargetReport};

/// A chart of rows shows this many; the least telling are summed or left out.
const MOST_ROWS: usize = 12;

fn bar(label: String, mean: f64) -> Row {
    Row { label, value: Estimate { mean, half_width: 0.0 }, target: None, ink: Ink::Accent }
}

fn rows(heading: &'static str, axis: Axis, rows: Vec<Row>) -> Option<Plot> {
    (!rows.is_empty()).then_some(Plot::Rows { heading, axis, rows })
}

fn cost_axis(analysis: &Analysis, title: &str) -> Axis {
    Axis::number(title, &analysis.scenario.currency)
}

pub fn service(analysis: &Analysis) -> Option<Plot> {
    let mut targets: Vec<&TargetReport> = analysis.report.targets.iter().collect();
    let same_measure = targets.iter().all(|target| target.measure == targets[0].measure);
    let mut title = targets
        .first()
        .filter(|_| same_measure)
        .map_or("Filled from stock", |target| target.measure.label())
        .to_owned();
    if targets.len() > MOST_ROWS {
        title += &format!(", at the {MOST_ROWS} tightest of {} targets", number(targets.len() as f64));
        targets.order_by(|a, b| (a.value.mean - a.min).total_cmp(&(b.value.mean - b.min)));
    }
    let row = |target: &TargetReport| {
        let place = [
            Some(target.site.as_deref().unwrap_or("Whole network")),
            target.product.as_deref(),
            target.class.as_deref(),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" / ");
        Row {
            label: if same_measure { place } else { target.name.clone() },
            value: target.value,
            target: Some(target.min),
            ink: target.standing.into(),
        }
    };
    rows("Where", Axis::percent(&title), targets.into_iter().take(MOST_ROWS).map(row).collect())
}

pub fn cost_by_kind(analysis: &Analysis) -> Option<Plot> {
    let kinds = analysis.report.cost.parts().into_iter().filter(|(_, cost)| cost.mean > 0.0);
    let mut bars: Vec<Row> = kinds.map(|(kind, &value)| Row { value, ..bar(kind.into(), 0.0) }).collect();
    bars.order_by(|a, b| b.value.mean.total_cmp(&a.value.mean));
    rows("Kind", cost_axis(analysis, "Cost").with_zero(), bars)
}

pub fn cost_by_site(analysis: &Analysis) -> Option<Plot> {
    let sites = analysis.report.sites.iter().filter(|site| site.mean_cost.total > 0.0);
    let mut bars: Vec<Row> = sites.map(|site| bar(site.site.clone(), site.mean_cost.total)).collect();
    bars.order_by(|a, b| b.value.mean.total_cmp(&a.value.mean));
    if bars.len() > MOST_ROWS {
        let rest = bars.split_off(MOST_ROWS - 1);
        bars.push(Row {
            ink: Ink::Muted,
            ..bar(format!("{} others", rest.len()), rest.iter().map(|row| row.value.mean).sum())
        });
    }
    rows("Site", cost_axis(analysis, "Cost").with_zero(), bars)
}

pub fn spread(analysis: &Analysis) -> Option<Plot> {
    let histogram = Histogram::of(&analysis.total_costs, 40);
    (histogram.bins.len() > 1)
        .then(|| Plot::histogram(&histogram, cost_axis(analysis, "Total cost of one run"), "Share of runs"))
}

pub fn bullwhip(analysis: &Analysis) -> Option<Plot> {
    let bars = analysis.explanation.bullwhip.iter().filter_map(|echelon| {
        let names: Vec<String> = echelon.stock.iter().take(3).map(|&row| analysis.scenario.stock_name(row)).collect();
        let members = if names.len() > 2 { format!("{} sites", echelon.stock.len()) } else { list(&names) };
        Some(bar(format!("Echelon {}: {members}", echelon.level), echelon.ratio?))
    });
    rows(
        "Echelon",
        Axis::number("Variance of daily orders ÷ variance of daily demand", "").with_zero(),
        bars.take(MOST_ROWS).collect(),
    )
}
