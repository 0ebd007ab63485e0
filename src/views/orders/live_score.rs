//! What has happened since the plan began, update by update.

use crate::state::found::Found;
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, card, data_table};
use echelon_buying::{LiveScore, LiveSpan};
use echelon_study::format::{date, money, number, percent};
use std::rc::Rc;
use yew::prelude::*;

/// The export has all.
const MOST_ROWS: usize = 6;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
}

fn plot(score: &LiveScore) -> Plot {
    let line = |units: fn(&LiveSpan) -> Option<f64>| Mark::Line(score.spans.iter().map(units).collect());
    let has_lost = score.lost > 0.0;
    let layers = [
        Some(Layer::new("Forecast", Ink::Accent, line(|span| span.forecast))),
        has_lost.then(|| Layer::new("With lost sales", Ink::Bad, line(|span| Some(span.demand())))),
        Some(Layer::new("Sold", Ink::Muted, line(|span| Some(span.sold)))),
    ];
    Plot::Xy {
        x: Axis::time("Update", Some(score.since)),
        y: Axis::number("Units since the update before", "").with_zero(),
        xs: score.spans.iter().map(|span| span.date.days_since(score.since) as f64).collect(),
        layers: layers.into_iter().flatten().collect(),
    }
}

#[component]
pub fn LiveScoreCards(Props { found }: &Props) -> Html {
    let plot = use_memo(found.clone(), |found| {
        found
            .replenishment()
            .live_score
            .as_ref()
            .filter(|score| score.spans.len() > 1)
            .map(|score| Rc::new(plot(score)))
    });
    let replenishment = found.replenishment();
    let Some(score) = &replenishment.live_score else { return Html::default() };
    let row = |span: &LiveSpan| {
        let is_seen = span.demand() > 0.0 && span.saw_the_stock();
        let stock =
            span.stock_value.map(|value| money(value.round(), &found.outline().currency)).or(span.stock.map(number));
        let cells = [
            Some(date(span.date)),
            span.forecast.map(|units| number(units.round())),
            Some(number(span.sold)),
            is_seen.then(|| number(span.lost.round())),
            is_seen.then(|| percent(span.sold / span.demand(), 1)),
            stock,
        ];
        cells.map(|text| text.unwrap_or("–".into()).into()).into()
    };
    let table = data_table(
        "Since the plan began",
        &[
            "Up to",
            "Forecast",
            "Sold",
            "Lost",
            "Filled",
            if score.mean_stock_value.is_some() { "Stock value" } else { "Stock" },
        ],
        1,
        score.spans.iter().rev().take(MOST_ROWS).map(row),
    );
    html! {
        <div class="cards">
            {card(if plot.is_some() { "" } else { "wide" }, "Since the plan began", "Your latest updates. Lost sales are estimated from when shelves were empty.", table)}
            if let Some(plot) = (*plot).clone() {
                {card("", "Demand against the forecast", "Each forecast was made before its sales came in.", html! { <Chart label="Demand against the forecast" {plot} height={190.0} /> })}
            }
        </div>
    }
}
