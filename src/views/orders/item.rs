//! One item: its sales and forecast, its stock ahead, the sum behind its order, and how it did in the backtest.

use super::adjustments::adjustments;
use super::book;
use super::cells::{back_button, use_focused, when};
use super::change::ChangeForm;
use super::decisions::decide;
use super::exceptions::{badge, reason};
use super::kits;
use super::seasonal_buy::SeasonalBuy;
use super::suppliers::Offers;
use crate::state::found::Found;
use crate::state::store::{StoreHandle, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, card, data_table, facts};
use echelon_buying::{Decision, Item, ItemChart, SalesMark, expected_by_day, in_its_stores, item_chart, projected};
use echelon_model::{Scenario, Term, USUAL_TARGET};
use echelon_study::format::{count, day, exact, number, percent, target};
use std::iter::repeat_n;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub item: usize,
}

#[component]
pub fn ItemPage(Props { found, item: place }: &Props) -> Html {
    let (store, heading) = (use_store(), use_focused());
    let replenishment = found.replenishment();
    let (item, record) = (&replenishment.items[*place], &replenishment.backtest.items[*place]);
    let scenario = use_memo((found.clone(), *place), |(found, place)| found.scenario_of(*place));
    let plots = use_memo((found.clone(), *place), |(found, place)| {
        let chart = item_chart(&scenario, item.sells.then_some(&item.site), &item.product);
        let lost: f64 = chart.lost.iter().sum();
        let parts = parts_plot(found, *place, &chart.forecast).map(Rc::new);
        (
            (!chart.sold.is_empty()).then(|| Rc::new(sales_plot(chart))),
            Rc::new(stock_plot(found, &scenario, *place)),
            lost.round(),
            parts,
        )
    });
    let lost = if plots.2 > 0.0 {
        format!(" Its past stock-outs in this chart lost about {}.", count(plots.2 as usize, "unit"))
    } else {
        String::new()
    };
    let without_kits = if item.kits.is_empty() { "" } else { " What goes into kits is not in this chart." };
    let (is_stocked, is_kit) = (item.not_stocked.is_none(), item.assembly.is_some());
    let terms = vec![
        Some(("Supplier", item.supplier.clone())),
        Some(("Class", item.class.clone())),
        (!item.category.is_empty()).then(|| ("Category", item.category.clone())),
        Some(("Lead time", count(item.stated_lead_days() as usize, "day"))),
        (item.days_late > 0).then(|| ("Usually late by", count(item.days_late as usize, "day"))),
        Some(("Review every", count(item.review_days as usize, "day"))),
        item.unit_cost
            .map(|cost| ("Unit cost", format!("{} {}", exact((cost * 1e4).round() / 1e4), found.outline().currency))),
        (item.terms.min_order > 0.0).then(|| ("Minimum order", exact(item.terms.min_order))),
        item.terms.pack_size.map(|units| ("Pack size", exact(units))),
        item.terms.shelf_life.map(|days| ("Shelf life", count(days as usize, "day"))),
        is_stocked.then(|| {
            (
                "As a fixed rule",
                format!("At {} or less, order up to {}", exact(item.reorder_point), exact(item.maximum)),
            )
        }),
        is_stocked.then(|| ("That rule is good until", when(item.good_until, item.good_for))),
    ];
    let exceptions =
        replenishment.exceptions.iter().filter(|exception| exception.item == *place && exception.order.is_none());
    let sum = item.arithmetic().into_iter().map(|(label, units, is_sum)| {
        let units = exact((units * 1e3).round() / 1e3);
        if is_sum {
            [label, units].map(|text| html! { <strong>{text}</strong> }).into()
        } else {
            vec![label.into(), units.into()]
        }
    });
    let tested = record
        .records
        .named()
        .into_iter()
        .map(|(name, own)| vec![name.into(), percent(own.fill_rate, 1).into(), number(own.mean_stock).into()]);
    let backtest = &replenishment.backtest;
    let basis = match record.asked > 0.0 {
        true => format!(
            "{} units asked for over {}. A single item's result depends a lot on luck.",
            number(record.asked),
            count(backtest.spans.len(), backtest.span.key())
        ),
        false if found.awaits_first_test() => "The test is still running.".into(),
        false => "It had no sales of its own to be tested on.".into(),
    };
    let about: Vec<&str> = [&*item.description, &item.site].into_iter().filter(|text| !text.is_empty()).collect();
    html! {
        <div class="cards detail item-page">
            <section class="card wide">
                <header><h2 ref={heading} tabindex="-1">{&item.product}<span class="muted about">{about.join(" · ")}</span></h2></header>
                <div class="card-control">{back_button(&store)}</div>
                if !is_kit { {facts(terms)} }
                {levels_flag(&store, item, *place)}
                {for exceptions.map(|exception| html! { <div class="flag">{badge(exception.kind)}{reason(&store, found, exception)}</div> })}
                {book::open_lines_of(&store, found, item)}
            </section>
            {card("", "Sales and forecast", &format!("Judging by past forecast errors, sales fall inside the band eight times in ten.{lost}{without_kits}"), html! {
                if let Some(plot) = plots.0.clone() { <Chart label={format!("Sales and forecast of {}", item.product)} {plot} height={230.0} /> } else { <p class="placeholder">{"It has no sales to chart."}</p> }
            })}
            if is_kit {
                {kits::parts(&store, found, item)}
            } else if is_stocked || item.position() > 0.0 || item.quantity > 0.0 {
                {card("", "Stock ahead", &deadline(found, item), html! { <Chart label={format!("Projected stock of {}", item.product)} plot={plots.1.clone()} height={230.0} /> })}
            } else {
                {card("", "Stock ahead", "", html! { <p class="placeholder">{"None is in stock or on order."}</p> })}
            }
            if let Some(plot) = plots.3.clone() {
                {card("wide", "What makes the forecast", "These lines add up to the forecast.", html! { <Chart label={format!("Parts of the forecast of {}", item.product)} {plot} height={200.0} /> })}
            }
            if !is_kit { {card("sum", "Why this quantity", item.why_under_forecast().unwrap_or_default(), data_table("Why this quantity", &["Step", "Units"], 1, sum))} }
            <div class="outcome">
                {kits::demand_from_kits(&store, found, item)}
                {card("", "What you know", "", html! { <><ChangeForm found={found.clone()} rows={Shared::new(vec![*place])} />{adjustments(&store, found, Some(item))}</> })}
                {card("", "Its backtest", &basis, html! { if record.asked > 0.0 { {data_table("Its backtest", &["Way to order", "Units filled", "Mean stock"], 1, tested)} } })}
            </div>
            if replenishment.today.is_some() && item.source.is_none() && !is_kit && item.forecast > 0.0 { <SeasonalBuy found={found.clone()} scenario={scenario.clone()} item={*place} /> }
            if !is_kit {
                <Offers found={found.clone()} {scenario} product={item.product.clone()} />
                {kits::parts(&store, found, item)}
            }
        </div>
    }
}

/// Says so if the item is not stocked or has the user's own levels, with the way to change that.
fn levels_flag(store: &StoreHandle, item: &Item, place: usize) -> Html {
    let share = item.target.unwrap_or(USUAL_TARGET);
    let remedy = match () {
        () if item.has_own_levels => {
            Some(("Go back to Echelon's levels".into(), Decision::UsePlannedLevels(Some(vec![place]))))
        }
        () if item.can_be_stocked => Some((
            format!("Stock it, with its own target of {}", target(share)),
            Decision::SetTerm { rows: vec![place], term: Term::Target, value: share.into() },
        )),
        () => None,
    };
    let (label, text) = match &item.not_stocked {
        Some(reason) => ("Not stocked", reason.as_str()),
        None if item.has_own_levels => ("Your levels", "You set or applied its levels, in place of Echelon's."),
        None => return Html::default(),
    };
    let button = remedy.map(|(label, decision): (String, _)| {
        html! { <>{" "}<button class="link" onclick={on(store, move || decide(decision.clone()))}>{label}</button></> }
    });
    html! { <div class="flag"><span class="badge kind plain">{label}</span><p class="muted">{text}{button}</p></div> }
}

fn deadline(found: &Found, item: &Item) -> String {
    let Some((runs_out, last)) = item.runs_out_in.zip(item.last_day_to_order()) else {
        return format!("Stock and open orders last beyond the next {}.", count(found.outline().days as usize, "day"));
    };
    let last = match u32::try_from(last) {
        Ok(0) => "Today is the last day to order".into(),
        Ok(days) => format!("Order {} at the latest", day(found.outline().date_of(last), days)),
        Err(_) => "The last day to order has passed".into(),
    };
    format!("Without a new order it runs out {}. {last}.", day(item.runs_out, runs_out))
}

fn stock_plot(found: &Found, scenario: &Scenario, place: usize) -> Plot {
    let replenishment = found.replenishment();
    let (item, items) = (&replenishment.items[place], &replenishment.items);
    let days = (item.cover_days.max(item.runs_out_in.unwrap_or(0)) + 10).clamp(21, found.outline().days.max(21));
    let of_stores = in_its_stores(items, place);
    let (expected, free) = (expected_by_day(scenario, items, place, days), item.free_stock() + of_stores);
    let own = replenishment.orders.iter().filter(|order| order.item == place);
    let today: Vec<(u32, f64)> =
        own.flat_map(|order| order.arrivals(item)).map(|(day, units)| (day.max(1), units)).collect();
    let (without, with) = (
        projected(free, &item.receipts, &expected),
        projected(free, &[&item.receipts[..], &today].concat(), &expected),
    );
    let line = |stock: &[f64]| Mark::Line(stock.iter().copied().map(Some).collect());
    let on_days = |is_marked: &dyn Fn(i64) -> bool| {
        Some((0..).zip(&without).map(|(day, &units)| is_marked(day).then_some(units)).collect::<Vec<_>>())
            .filter(|marks| marks.iter().any(Option::is_some))
    };
    let layers = [
        Some(Layer::new("Without a new order", Ink::Muted, line(&without))),
        (!today.is_empty()).then(|| Layer::new("With today's", Ink::Accent, line(&with))),
        on_days(&|day| item.receipts.iter().any(|receipt| i64::from(receipt.0) == day))
            .map(|days| Layer::new("Open order arrives", Ink::Good, Mark::Rings(days, 4.0))),
        on_days(&|day| Some(day) == item.last_day_to_order())
            .map(|days| Layer::new("Last day to order", Ink::Bad, Mark::Rings(days, 4.0))),
    ];
    Plot::Xy {
        x: Axis::time("Day", replenishment.today),
        y: Axis::number(if of_stores > 0.0 { "Units, with its stores'" } else { "Units" }, "").with_zero(),
        xs: (0..=days).map(f64::from).collect(),
        layers: layers.into_iter().flatten().collect(),
    }
}

/// `None` for a forecast that is all base.
fn parts_plot(found: &Found, place: usize, forecast: &[f64]) -> Option<Plot> {
    const INKS: [Ink; 6] = [Ink::Muted, Ink::Accent, Ink::Caution, Ink::Good, Ink::Bad, Ink::Text];
    let mut parts = found.forecast_parts(place);
    let learned = |step: usize| parts.iter().filter_map(|part| part.1.get(step)).sum::<f64>();
    let changes: Vec<f64> =
        forecast.iter().take(parts.first()?.1.len()).enumerate().map(|(step, units)| units - learned(step)).collect();
    // The parts are rounded, so a small difference is none.
    if changes.iter().zip(forecast).any(|(change, units)| change.abs() > 0.02 * units + 0.05) {
        parts.push(("Your changes".into(), changes));
    }
    let (parts, start) = (Some(parts).filter(|parts| parts.len() > 1)?, found.outline().date_of(1));
    let period = found.replenishment().backtest.span;
    let day =
        |step: i64| start.map_or(step * i64::from(period.days()), |start| period.after(start, step).days_since(start));
    let xs = (0..parts[0].1.len() as i64).map(|step| day(step) as f64).collect();
    let layer = |((name, units), ink): ((String, Vec<f64>), Ink)| {
        Layer::new(&name, ink, Mark::Line(units.into_iter().map(Some).collect()))
    };
    Some(Plot::Xy {
        x: Axis::time(if period == echelon_model::Period::Month { "Month" } else { "Week" }, start),
        y: Axis::number(&format!("Units a {}", period.key()), "").with_zero(),
        xs,
        layers: parts.into_iter().zip(INKS.into_iter().cycle()).map(layer).collect(),
    })
}

fn sales_plot(ItemChart { period, start, sold, lost, marks, forecast, band, .. }: ItemChart) -> Plot {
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
    let kinds = [
        (SalesMark::SoldOut, "Sold out", Ink::Bad, 2.0),
        (SalesMark::Unknown, "Unknown", Ink::Muted, 2.0),
        (SalesMark::Outlier, "Outlier", Ink::Caution, 4.5),
        (SalesMark::Excluded, "Excluded", Ink::Text, 3.5),
    ];
    let marked = kinds.into_iter().filter(|kind| marks.contains(&Some(kind.0))).map(|(kind, name, ink, radius)| {
        let places = marks.iter().zip(&sold).map(|(mark, units)| (*mark == Some(kind)).then(|| units.unwrap_or(0.0)));
        Layer::new(name, ink, Mark::Rings(places.chain(repeat_n(None, ahead)).collect(), radius))
    });
    let marked: Vec<Layer> = marked.collect();
    if lost.iter().any(|&units| units > 0.0) {
        // It joins the line of the sales on either side of each stock-out.
        let is_near = |at: usize| lost[at.saturating_sub(1)..back.min(at + 2)].iter().any(|&units| units > 0.0);
        let demand = (0..back).map(|at| sold[at].filter(|_| is_near(at)).map(|units| units + lost[at]));
        layers.push(Layer::new(
            "With estimated lost sales",
            Ink::Bad,
            Mark::Line(demand.chain(repeat_n(None, ahead)).collect()),
        ));
    }
    layers.push(Layer::new("Sold", Ink::Muted, Mark::Line(sold.into_iter().chain(repeat_n(None, ahead)).collect())));
    layers.push(Layer::new(
        "Forecast",
        Ink::Accent,
        Mark::Line(repeat_n(None, back).chain(forecast.into_iter().map(Some)).collect()),
    ));
    layers.extend(marked);
    Plot::Xy {
        x: Axis::time(if period == echelon_model::Period::Month { "Month" } else { "Week" }, start),
        y: Axis::number(&format!("Units a {}", period.key()), "").with_zero(),
        xs: (-(back as i64)..ahead as i64).map(|step| day(step) as f64).collect(),
        layers,
    }
}
