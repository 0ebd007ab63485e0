//! Today's orders by supplier, with quantities and a budget that can be changed.

use super::decisions::{decide, for_today, set_or_withdraw};
use super::found::Found;
use super::terms;
use crate::state::store::{StoreHandle, use_store};
use crate::ui::{Shared, TextBox, card, has_words, search_box};
use crate::widgets::transfer::export_buttons;
use crate::widgets::warning;
use echelon_buying::{Item, Order, Replenishment};
use echelon_export::Finding;
use echelon_model::{Adjustment, AdjustmentKind, Date, OrderBy};
use echelon_session::Content;
use echelon_study::format::{count, date, day, exact, fixed, money, number};
use std::rc::Rc;
use yew::prelude::*;

const PAGE: usize = 60;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
}

/// Without its year, or without a date as a count of days.
pub fn when(on: Option<Date>, days: u32) -> String {
    day(on, days).trim_start_matches("on ").into()
}

/// A button that opens the item, and what else tells it from others.
pub fn name(item: &Item, has_sites: bool, onclick: Callback<MouseEvent>) -> Html {
    // A bare number would read as a part of the description.
    let site = if item.site.parse::<u64>().is_ok() { format!("site {}", item.site) } else { item.site.clone() };
    let about: Vec<&str> =
        [&*item.description, if has_sites { &site } else { "" }].into_iter().filter(|text| !text.is_empty()).collect();
    html! { <><button class="name" {onclick}>{&item.product}</button><span class="muted about">{about.join(" · ")}</span></> }
}

/// An item that has been cut to nothing keeps its line, so that it can be brought back.
struct Line<'a> {
    place: usize,
    is_transfer: bool,
    supplier: &'a str,
    order: Option<&'a Order>,
}

fn lines(Replenishment { orders, items, .. }: &Replenishment) -> Vec<Line<'_>> {
    let ordered = orders.iter().map(|order| Line {
        place: order.item,
        is_transfer: order.is_transfer,
        supplier: &order.supplier,
        order: Some(order),
    });
    let cut = items.iter().enumerate().filter(|(_, item)| item.quantity == 0.0 && item.suggested > 0.0);
    let mut lines: Vec<Line> = ordered
        .chain(cut.map(|(place, item)| Line {
            place,
            is_transfer: item.source.is_some(),
            supplier: &item.supplier,
            order: None,
        }))
        .collect();
    // The orders are in this order already, so the sort has little to do.
    if lines.len() > orders.len() {
        lines.order_by(|a, b| {
            let by_supplier = (a.is_transfer, a.supplier).cmp(&(b.is_transfer, b.supplier));
            by_supplier.then_with(|| items[a.place].cmp_urgency(&items[b.place])).then(a.place.cmp(&b.place))
        });
    }
    lines
}

/// An empty box takes the adjustment back.
pub fn amount_box(store: &StoreHandle, adjustment: Adjustment, [label, value, placeholder, unit]: [String; 4]) -> Html {
    let store = store.clone();
    let commit = move |text: String| {
        let mut adjustment = adjustment.clone();
        adjustment.value = (!text.trim().is_empty()).then(|| terms::amount(&text)).transpose()?;
        if let Some(open) = store.purchasing() {
            store.dispatch(decide(set_or_withdraw(open, vec![adjustment])));
        }
        Ok(())
    };
    html! { <TextBox {label} {value} {placeholder} {unit} {commit} /> }
}

#[component]
pub fn List(Props { found, choose }: &Props) -> Html {
    let (store, words, pages) = (use_store(), use_state_eq(String::new), use_state_eq(|| 1));
    let (replenishment, currency, has_sites) = (&*found.replenishment(), &found.outline().currency, found.has_sites);
    let (items, mut wanted) = (&replenishment.items, lines(replenishment));
    let has_values = wanted.iter().any(|line| items[line.place].unit_cost.is_some());
    wanted.retain(|line| {
        let Item { product, description, site, .. } = &items[line.place];
        words.is_empty() || has_words(&format!("{product} {description} {site} {}", line.supplier), &words)
    });
    let row = |&Line { place, supplier, order, .. }: &Line| {
        let (item, is_extra) = (&items[place], supplier != items[place].supplier);
        let mut adjustment =
            for_today(found, if is_extra { AdjustmentKind::Transfer } else { AdjustmentKind::Order }, Some(place), 0.0);
        adjustment.source = is_extra.then(|| supplier.into());
        let label = format!(
            "{} of {}{}",
            if is_extra { "Transfer" } else { "Order" },
            item.product,
            if has_sites { format!(" at {}", item.site) } else { String::new() }
        );
        let texts = [label, exact(order.map_or(0.0, |order| order.quantity)), exact(item.suggested), String::new()];
        let runs_out = match item.runs_out_in.filter(|_| item.on_hand.is_some()).map(|days| when(item.runs_out, days)) {
            Some(day) if order.is_some_and(Order::is_late) => {
                html! { <span class="bad" title="Before this order arrives">{day}<span class="unseen">{", before it arrives"}</span></span> }
            }
            day => day.unwrap_or("–".into()).into(),
        };
        html! {
            <tr key={format!("{place} {supplier} {}", order.is_some_and(|order| order.is_express))}>
                <th scope="row">{name(item, has_sites, choose.reform(move |_| place))}</th>
                <td class="number"><div class="quantity">
                    if let Some(order) = order.filter(|order| order.is_express) {
                        <span class="badge kind caution">{"Express"}</span><strong>{exact(order.quantity)}</strong>
                    } else {
                        if item.is_large_order() { <span class="badge kind caution" title={format!("The last year sold {}.", number(item.sold_last_year.unwrap_or(0.0)))}>{"Large"}</span> }
                        if !is_extra && item.quantity != item.suggested { <s class="muted" title="Suggested">{exact(item.suggested)}</s> }
                        {amount_box(&store, adjustment, texts)}
                    }
                </div></td>
                if has_values { <td class="number">{order.and_then(|order| order.value).map_or("–".into(), |value| fixed(value, 2))}</td> }
                <td class="number roomy">{order.map_or("–".into(), |order| when(order.arrives.map(|due| due.plus(order.days_late.into())), order.expected_in()))}</td>
                <td class="number">{runs_out}</td>
            </tr>
        }
    };
    let (mut rows, mut left) = (Vec::new(), *pages * PAGE);
    for group in wanted.chunk_by(|a, b| a.supplier == b.supplier) {
        let shown = &group[..group.len().min(left)];
        left -= shown.len();
        rows.extend(shown.first().map(|_| supplier(group, 4 + usize::from(has_values), currency)));
        rows.extend(shown.iter().map(row));
    }
    let exported = found.clone();
    let exports = export_buttons(
        &store,
        "Orders",
        Content::Purchasing(found.purchasing.clone()),
        found.seed,
        Rc::new(move || Finding::Orders(exported.replenishment().clone().into())),
    );
    let limit = [
        "Budget".into(),
        replenishment.budget.map(|budget| exact(budget.limit)).unwrap_or_default(),
        "No budget".into(),
        currency.clone(),
    ];
    let as_of = replenishment.today.map(|today| format!("As of {}, the last day of the sales.", date(today)));
    let nothing = if words.is_empty() {
        "Stock and open orders last until the next review's order can arrive."
    } else {
        "No order has that in its name."
    };
    let (shown, total, typed) = (*pages * PAGE, wanted.len(), words.setter());
    card(
        "order-list",
        &replenishment.headline(currency),
        &as_of.unwrap_or_default(),
        html! {
            <>
                <div class="card-control">{exports}</div>
                <div class="filters">
                    {search_box("Search the orders", "Search by item, site or supplier", &words, Callback::from(move |text| typed.set(text)))}
                    if has_values || replenishment.budget.is_some() { <div class="budget">{amount_box(&store, for_today(found, AdjustmentKind::Budget, None, 0.0), limit)}</div> }
                </div>
                if let Some(budget) = replenishment.budget { <p class="muted" role="status">{budget.summary(currency)}</p> }
                {for replenishment.top_ups.iter().map(|sentence| html! { <p class="muted">{sentence}</p> })}
                {for replenishment.large_orders.iter().map(|sentence| warning(sentence))}
                if total == 0 {
                    <p class="placeholder">{nothing}</p>
                } else {
                    <div class="data-table" tabindex="0" role="group" aria-label="Orders">
                        <table>
                            <thead><tr>
                                <th scope="col">{"Item"}</th><th scope="col" class="number">{"Order"}</th>
                                if has_values { <th scope="col" class="number">{"Value"}</th> }
                                <th scope="col" class="number roomy">{"Arrives"}</th><th scope="col" class="number">{"Runs out"}</th>
                            </tr></thead>
                            <tbody>{for rows}</tbody>
                        </table>
                    </div>
                }
                if total > shown {
                    <p class="muted">{format!("{} of {} shown. ", number(shown as f64), number(total as f64))}<button class="link" onclick={move |_| pages.set(*pages + 4)}>{"Show more"}</button></p>
                }
            </>
        },
    )
}

fn supplier(lines: &[Line], columns: usize, currency: &str) -> Html {
    let orders = || lines.iter().filter_map(|line| line.order);
    let value = orders()
        .try_fold(0.0, |sum, order| Some(sum + order.value?))
        .map(|value| format!(", {}", money(value, currency)));
    let Line { supplier, is_transfer, .. } = lines[0];
    html! {
        <tr key={format!("from {supplier}")} class="group">
            <th scope="rowgroup" colspan={columns.to_string()}>
                <strong>{if is_transfer { "Transfers from " } else { "" }}{supplier}</strong>
                <span class="muted about">{count(orders().count(), "line")}{value}</span>
            </th>
        </tr>
    }
}
