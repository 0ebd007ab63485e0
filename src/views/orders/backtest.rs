//! The backtest in full: in total, over time and by item.

use crate::state::found::Found;
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, card, data_table};
use echelon_buying::{Backtest, BacktestRecord, ItemRecord, Span};
use echelon_model::OrderBy;
use echelon_study::format::{count, number, percent};
use std::rc::Rc;
use yew::prelude::*;

const MOST_ITEMS: usize = 6;
/// One week's service is mostly luck, so each point is that of so many spans.
const SMOOTHED_SPANS: usize = 4;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
}

#[component]
pub fn BacktestCards(Props { found, choose }: &Props) -> Html {
    let replenishment = found.replenishment();
    let (backtest, currency) = (&replenishment.backtest, &found.outline().currency);
    let plots = use_memo(found.clone(), |_| {
        let stock = match backtest.total.echelon.stock_value {
            Some(_) => over_time(
                backtest,
                Axis::number("Value of stock", currency).with_zero(),
                |spans, method| spans.last()?.records.named()[method].1.stock_value,
                None,
            ),
            None => over_time(
                backtest,
                Axis::number("Units in stock", "").with_zero(),
                |spans, method| Some(spans.last()?.records.named()[method].1.mean_stock),
                None,
            ),
        };
        [over_time(backtest, Axis::percent("Units filled"), recent_fill_rate, backtest.target), stock].map(Rc::new)
    });
    if backtest.asked == 0.0 {
        return Html::default();
    }
    let (ours, textbook) =
        (backtest.total.echelon, if backtest.target.is_some() { "gives the same service" } else { "costs the least" });
    let headings = [
        Some("Way to order"),
        Some("Units filled"),
        Some("Mean stock"),
        ours.stock_value.map(|_| "Its value"),
        ours.cost.map(|_| "Cost"),
        ours.units_wasted.map(|_| "Scrapped"),
    ];
    let rows = backtest.total.named().into_iter().map(|(name, record)| {
        let amounts = [Some(record.mean_stock), record.stock_value, record.cost, record.units_wasted]
            .into_iter()
            .flatten()
            .map(number);
        [name.into(), percent(record.fill_rate, 1)].into_iter().chain(amounts).map(Html::from).collect()
    });
    let basis = format!(
        "{} units over {}, starting from empty shelves.",
        number(backtest.asked),
        count(backtest.spans.len(), backtest.span.key())
    );
    let costs = if ours.cost.is_some() {
        " Cost covers holding, ordering, waste and missed sales, which count at their gross margin unless you gave their cost."
    } else {
        ""
    };
    html! {
        <div class="cards">
            {card("", "Backtest", &basis, html! {
                <>
                    {data_table("Backtest", &headings.into_iter().flatten().collect::<Vec<_>>(), 1, rows)}
                    <p class="muted">{format!("The moving average has the safety stock that, in hindsight, {textbook}. An item counts from when its first order could have arrived.{costs}")}</p>
                </>
            })}
            {card("", "Where it fell short", "The items that missed the most units.", most_short(found, choose))}
            {card("", "Service over time", &format!("Each point covers the last {}.", count(SMOOTHED_SPANS, backtest.span.key())), html! { <Chart label="Service over time" plot={plots[0].clone()} height={190.0} /> })}
            {card("", "Stock over time", "On an average night.", html! { <Chart label="Stock in the backtest" plot={plots[1].clone()} height={190.0} /> })}
        </div>
    }
}

fn recent_fill_rate(spans: &[Span], method: usize) -> Option<f64> {
    let recent = || spans.iter().rev().take(SMOOTHED_SPANS);
    let filled: f64 = recent().map(|span| span.asked * span.records.named()[method].1.fill_rate).sum();
    Some(filled / recent().map(|span| span.asked).sum::<f64>()).filter(|rate| rate.is_finite())
}

/// `value` is given the spans so far, and a method's place among the records.
fn over_time(backtest: &Backtest, y: Axis, value: fn(&[Span], usize) -> Option<f64>, rule: Option<f64>) -> Plot {
    let (methods, origin) = (backtest.total.named(), backtest.spans.first().and_then(|span| span.date));
    let line = |(method, (name, _)): (usize, &(&str, BacktestRecord))| {
        let ink = if method == 0 {
            Ink::Accent
        } else if method + 1 == methods.len() {
            Ink::Muted
        } else {
            Ink::Caution
        };
        Layer::new(
            name,
            ink,
            Mark::Line((1..=backtest.spans.len()).map(|end| value(&backtest.spans[..end], method)).collect()),
        )
    };
    let layers = methods
        .iter()
        .enumerate()
        .rev()
        .map(line)
        .chain(rule.map(|target| Layer::new("Target", Ink::Text, Mark::Rule(target))));
    let day = |(index, span): (usize, &Span)| match span.date.zip(origin) {
        Some((date, origin)) => date.days_since(origin) as f64,
        None => (index as f64 - backtest.spans.len() as f64) * f64::from(backtest.span.days()),
    };
    let x = Axis::time(if backtest.span == echelon_model::Period::Month { "Month" } else { "Week" }, origin);
    Plot::Xy { x, y, xs: backtest.spans.iter().enumerate().map(day).collect(), layers: layers.collect() }
}

fn most_short(found: &Found, choose: &Callback<usize>) -> Html {
    let replenishment = found.replenishment();
    let (backtest, has_sites) = (&replenishment.backtest, found.has_sites);
    let short = |item: &ItemRecord| item.asked * (1.0 - item.records.echelon.fill_rate);
    let mut items: Vec<(usize, &ItemRecord)> =
        backtest.items.iter().enumerate().filter(|(_, item)| short(item) > 0.0).collect();
    items.order_by(|a, b| short(b.1).total_cmp(&short(a.1)));
    let rows = items.iter().take(MOST_ITEMS).map(|&(place, item)| {
        let name = super::cells::name(&replenishment.items[place], has_sites, choose.reform(move |_| place));
        let figures = [number(item.asked), number(short(item)), percent(item.records.echelon.fill_rate, 1)];
        [name].into_iter().chain(figures.map(Html::from)).collect()
    });
    match items.is_empty() {
        true => html! { <p class="placeholder">{"No sale was missed."}</p> },
        false => data_table("Where it fell short", &["Item", "Asked for", "Short", "Units filled"], 1, rows),
    }
}
