//! One item: its sales and forecast, where its stock stands, and how it did in the backtest.

use super::planner::Found;
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, card};
use echelon_study::format::{count, exact, number, percent};
use echelon_study::replenish::{ItemChart, item_chart};
use std::iter::repeat_n;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub item: usize,
}

#[component]
pub fn ItemCard(Props { found, item: place }: &Props) -> Html {
    let (item, record) = (&found.replenishment.items[*place], &found.replenishment.backtest.items[*place]);
    let has_own_sales =
        found.planned.sales.iter().any(|sales| sales.site == item.site && sales.product == item.product);
    let plot = use_memo((found.clone(), *place), |(found, _)| {
        let chart = item_chart(&found.planned, has_own_sales.then_some(&item.site), &item.product);
        (!chart.sold.is_empty()).then(|| Rc::new(plot(chart)))
    });
    let figures = [
        Some(("On hand".into(), item.on_hand.map_or("unknown".into(), exact))),
        Some(("On order".into(), exact(item.on_order))),
        (item.owed > 0.0).then(|| ("Owed".into(), exact(item.owed))),
        Some((format!("Forecast, {}", count(item.cover_days as usize, "day")), number(item.forecast))),
        Some(("Level to keep".into(), exact(item.maximum))),
        Some(("Order today".into(), exact(item.quantity))),
    ];
    let tested = (record.asked > 0.0).then(|| {
        let records = record.records.named().into_iter();
        let each = records.map(|(name, own)| {
            format!("{name} filled {} with {} in stock", percent(own.fill_rate, 1), number(own.mean_stock))
        });
        format!("Of {} units in the backtest: {}.", number(record.asked), each.collect::<Vec<_>>().join("; "))
    });
    let about: Vec<&str> = [&*item.description, &item.site].into_iter().filter(|text| !text.is_empty()).collect();
    card(
        "item-card",
        &item.product,
        &about.join(" · "),
        html! {
            <>
                if let Some(plot) = (*plot).clone() {
                    <Chart label={format!("Sales and forecast of {}", item.product)} {plot} height={230.0} />
                } else {
                    <p class="placeholder">{"It has no sales to chart."}</p>
                }
                <dl>{for figures.into_iter().flatten().map(|(label, value): (String, String)| html! { <div><dt>{label}</dt><dd>{value}</dd></div> })}</dl>
                <p class="muted">{"The level has to last until the next review's order arrives. "}{tested}</p>
            </>
        },
    )
}

fn plot(ItemChart { period, start, sold, forecast, band, .. }: ItemChart) -> Plot {
    let (back, ahead) = (sold.len(), forecast.len());
    let day =
        |step: i64| start.map_or(step * i64::from(period.days()), |start| period.after(start, step).days_since(start));
    let mut layers = Vec::new();
    if !band.is_empty() {
        layers.push(Layer::new(
            "8 in 10",
            Ink::Accent,
            Mark::Band(repeat_n((f64::NAN, f64::NAN), back).chain(band).collect()),
        ));
    }
    layers.push(Layer::new("Sold", Ink::Muted, Mark::Line(sold.into_iter().chain(repeat_n(None, ahead)).collect())));
    layers.push(Layer::new(
        "Forecast",
        Ink::Accent,
        Mark::Line(repeat_n(None, back).chain(forecast.into_iter().map(Some)).collect()),
    ));
    Plot::Xy {
        x: Axis::time(if period == echelon_model::Period::Month { "Month" } else { "Week" }, start),
        y: Axis::number(&format!("Units a {}", period.key()), "").with_zero(),
        xs: (-(back as i64)..ahead as i64).map(|step| day(step) as f64).collect(),
        layers,
    }
}
