//! Today's orders by supplier, or every item with its fixed levels.

use super::planner::Found;
use crate::ui::{Shared, has_words, segmented};
use echelon_model::Date;
use echelon_study::format::{count, date, exact, fixed, money, number};
use echelon_study::replenish::{Item, Order, Replenishment};
use web_sys::HtmlInputElement;
use yew::prelude::*;

const PAGE: usize = 100;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub item: usize,
    pub choose: Callback<usize>,
}

/// Without its year, or without a date as a count of days.
pub fn when(on: Option<Date>, days: u32) -> String {
    on.map_or(format!("in {}", count(days as usize, "day")), |on| {
        date(on).rsplit_once(' ').unwrap_or_default().0.into()
    })
}

#[component]
pub fn List(Props { found, item, choose }: &Props) -> Html {
    let (words, shows_all, pages) = (use_state_eq(String::new), use_state_eq(|| false), use_state_eq(|| 1));
    let Replenishment { orders, items, .. } = &found.replenishment;
    let (has_sites, has_values) =
        (items.iter().any(|item| item.site != items[0].site), orders.iter().any(|order| order.value.is_some()));
    let fits = |item: &Item, supplier: &str| {
        words.is_empty()
            || has_words(&format!("{} {} {} {supplier}", item.product, item.description, item.site), &words)
    };
    let row = |place: usize, cells: Vec<Html>| {
        let Item { product, description, site, .. } = &items[place];
        let about: Vec<&str> =
            [&**description, if has_sites { site } else { "" }].into_iter().filter(|text| !text.is_empty()).collect();
        html! {
            <tr key={place} class={classes!("choosable", (place == *item).then_some("chosen"))} onclick={choose.reform(move |_| place)}>
                <th scope="row"><button class="name" aria-pressed={(place == *item).to_string()}>{product}</button><span class="muted">{about.join(" · ")}</span></th>
                {for cells.into_iter().map(|cell| html! { <td class="number">{cell}</td> })}
            </tr>
        }
    };
    let (headings, rows, total): (Vec<&str>, Vec<Html>, usize) = if *shows_all {
        let places: Vec<usize> = (0..items.len()).filter(|&place| fits(&items[place], "")).collect();
        let cells = |item: &Item| {
            let levels = [item.quantity, item.reorder_point, item.maximum].map(exact);
            [item.on_hand.map_or("–".into(), exact)]
                .into_iter()
                .chain(levels)
                .chain([when(item.good_until, item.good_for)])
                .map(Html::from)
                .collect()
        };
        let rows = places.iter().take(*pages * PAGE).map(|&place| row(place, cells(&items[place])));
        (vec!["Item", "On hand", "Order", "Reorder point", "Maximum", "Good until"], rows.collect(), places.len())
    } else {
        let headings: Vec<&str> = ["Item", "Order", "Value", "Arrives", "Runs out"]
            .into_iter()
            .filter(|&heading| has_values || heading != "Value")
            .collect();
        let wanted: Vec<&Order> = orders.iter().filter(|order| fits(&items[order.item], &order.supplier)).collect();
        let (mut rows, mut left) = (Vec::new(), *pages * PAGE);
        for group in wanted.chunk_by(|a, b| a.supplier == b.supplier) {
            let shown = &group[..group.len().min(left)];
            left -= shown.len();
            rows.extend(shown.first().map(|_| supplier(group, headings.len(), &found.planned.currency)));
            rows.extend(shown.iter().map(|order| row(order.item, order_cells(order, &items[order.item], has_values))));
        }
        (headings, rows, wanted.len())
    };
    let (value, is_all, is_cut) = ((*words).clone(), *shows_all, total > *pages * PAGE);
    let nothing = if value.is_empty() {
        "Stock and open orders last until the next review's order can arrive."
    } else {
        "No item has that in its name."
    };
    let oninput = move |event: InputEvent| words.set(event.target_unchecked_into::<HtmlInputElement>().value());
    let heading = |(column, text): (usize, &&str)| html! { <th scope="col" class={(column > 0).then_some("number")}>{*text}</th> };
    html! {
        <>
            <div class="filters">
                <div class="text-box"><input type="search" aria-label="Search the items" placeholder="Search by item, site or supplier" {value} {oninput} /></div>
                {segmented("Show", &[(false, "To order"), (true, "Fixed reorder points")], is_all, Callback::from(move |new| shows_all.set(new)))}
            </div>
            if is_all { <p class="muted">{"For a system that takes nothing else: at the reorder point or below, order up to the maximum. The backtest is of levels that are renewed at every review."}</p> }
            if total == 0 {
                <p class="placeholder">{nothing}</p>
            } else {
                <div class="data-table" tabindex="0" role="group" aria-label={if is_all { "Fixed reorder points" } else { "Orders" }}>
                    <table><thead><tr>{for headings.iter().enumerate().map(heading)}</tr></thead><tbody>{for rows}</tbody></table>
                </div>
            }
            if is_cut {
                <p class="muted">{format!("{} of {} shown. ", number((*pages * PAGE) as f64), number(total as f64))}<button class="link" onclick={move |_| pages.set(*pages + 4)}>{"Show more"}</button></p>
            }
        </>
    }
}

fn supplier(orders: &[&Order], columns: usize, currency: &str) -> Html {
    let value = orders
        .iter()
        .map(|order| order.value)
        .sum::<Option<f64>>()
        .map(|value| format!(", {}", money(value, currency)));
    let Order { supplier, is_transfer, .. } = orders[0];
    html! {
        <tr key={format!("from {supplier}")} class="group">
            <th scope="rowgroup" colspan={columns.to_string()}>
                <strong>{if *is_transfer { "Transfers from " } else { "" }}{supplier}</strong>
                <span class="muted">{count(orders.len(), "line")}{value}</span>
            </th>
        </tr>
    }
}

fn order_cells(order: &Order, item: &Item, has_values: bool) -> Vec<Html> {
    let runs_out = match order.runs_out_in.filter(|_| item.on_hand.is_some()).map(|days| when(order.runs_out, days)) {
        Some(day) if order.is_late() => {
            html! { <span class="bad" title="Before this order arrives">{day}<span class="unseen">{", before it arrives"}</span></span> }
        }
        day => day.unwrap_or("–".into()).into(),
    };
    let value = has_values.then(|| order.value.map_or("–".into(), |value| fixed(value, 2)).into());
    let quantity = html! { <strong>{exact(order.quantity)}</strong> };
    [Some(quantity), value, Some(when(order.arrives, order.arrives_in).into()), Some(runs_out)]
        .into_iter()
        .flatten()
        .collect()
}
