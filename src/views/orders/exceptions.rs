//! What needs the buyer, and no draft settles.

use super::book;
use super::cells::name;
use super::decisions::{decide, for_today};
use crate::state::found::Found;
use crate::state::store::{StoreHandle, on, use_store};
use crate::ui::{Shared, card};
use echelon_buying::{Decision, Exception, ExceptionKind, as_last_year};
use echelon_model::AdjustmentKind;
use echelon_study::format::{count, exact, money, number};
use yew::prelude::*;

const PAGE: usize = 30;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
}

pub fn badge(kind: ExceptionKind) -> Html {
    let tone = match kind {
        ExceptionKind::OutOfStock | ExceptionKind::RunsOut | ExceptionKind::NoStockToSend => "bad",
        ExceptionKind::ToOrder => "plain",
        _ => "caution",
    };
    html! { <span class={classes!("badge", "kind", tone)}>{kind.label()}</span> }
}

/// Its sentence, and a button for any transfer or forecast that would help.
pub fn reason(store: &StoreHandle, found: &Shared<Found>, exception: &Exception) -> Html {
    let offer = exception.transfer.as_ref().map(|offer| {
        let mut transfer = for_today(found, AdjustmentKind::Transfer, Some(exception.item), offer.quantity);
        transfer.source = Some(offer.from.clone());
        let onclick = on(store, move || decide(Decision::Adjust(vec![transfer.clone()])));
        html! { <>{" "}<button class="link" {onclick}>{format!("Transfer {} from {}", exact(offer.quantity), offer.from)}</button></> }
    });
    let last_year = (exception.kind == ExceptionKind::SeasonAhead).then(|| {
        let (found, place) = (found.clone(), exception.item);
        let onclick = on(store, move || {
            decide(Decision::Adjust(as_last_year(&found.scenario_of(place), &found.replenishment().items[place])))
        });
        html! { <>{" "}<button class="link" {onclick}>{"Forecast last year's sales"}</button></> }
    });
    html! { <p class="muted">{&exception.reason}{offer}{last_year}</p> }
}

#[component]
pub fn Exceptions(Props { found, choose }: &Props) -> Html {
    let (store, only, pages) = (use_store(), use_state_eq(|| None::<ExceptionKind>), use_state_eq(|| 1));
    let replenishment = found.replenishment();
    // An ordinary order stands in its draft, unless a transfer could take its place.
    let is_unsettled =
        |exception: &&Exception| exception.kind != ExceptionKind::ToOrder || exception.transfer.is_some();
    let all: Vec<&Exception> = replenishment.exceptions.iter().filter(is_unsettled).collect();
    let mut totals = vec![0; ExceptionKind::ALL.len()];
    all.iter().for_each(|exception| totals[exception.kind as usize] += 1);
    let counted = |&kind: &ExceptionKind| {
        // Only a few of the orders are listed here, and their count stands beside that of all.
        let label = if kind == ExceptionKind::ToOrder { "Could be transferred" } else { kind.label() };
        (Some(kind), label, totals[kind as usize])
    };
    let kinds: Vec<_> = ExceptionKind::ALL.iter().map(counted).filter(|kind| kind.2 > 0).collect();
    let kind = only.filter(|&only| kinds.iter().any(|kind| kind.0 == Some(only)));
    let chip = |(own, label, total): (Option<ExceptionKind>, &'static str, usize)| {
        let only = only.setter();
        html! { <button class="quiet" aria-pressed={(own == kind).to_string()} onclick={move |_| only.set(own)}>{label}{" "}<span class="count">{number(total as f64)}</span></button> }
    };
    let wanted: Vec<&Exception> =
        all.iter().copied().filter(|exception| kind.is_none_or(|kind| exception.kind == kind)).collect();
    let line = |exception: &&Exception| {
        let (place, item) = (exception.item, &replenishment.items[exception.item]);
        let stake = exception.money.map_or(count(exception.units.round() as usize, "unit"), |amount| {
            money(amount.round(), &found.outline().currency)
        });
        let order = exception.order.as_ref().and_then(|number| found.book().order(number));
        html! {
            <li key={format!("{place} {} {:?}", exception.kind as u8, exception.order)}>
                <div>
                    if let Some(order) = order {
                        <h3>{badge(exception.kind)}{book::link(&store, order)}<span class="muted about">{order.parties()}</span></h3>
                    } else {
                        <h3>{badge(exception.kind)}{name(item, found.has_sites, choose.reform(move |_| place))}</h3>
                    }
                    {reason(&store, found, exception)}
                    {for order.filter(|order| order.is_open()).map(|order| book::redate_form(&store, order, book::receive_all_button(&store, found, order, "")))}
                </div>
                <p class="number"><strong>{stake}</strong><small class="muted">if exception.money.is_some() && found.outline().currency.is_empty() { {"in money, "} }{exception.kind.stake()}</small></p>
            </li>
        }
    };
    let (is_cut, lines) = (wanted.len() > *pages * PAGE, wanted.iter().take(*pages * PAGE).map(line).collect::<Html>());
    let knows_stock = || replenishment.items.iter().all(|item| item.on_hand.is_some());
    let has_money = all.iter().any(|exception| exception.money.is_some());
    card(
        "exceptions",
        "What needs you first",
        if has_money {
            "Sales at risk, then overdue orders, then the rest. In each, the most money first."
        } else {
            "Sales at risk, then overdue orders, then the rest. In each, the most units first."
        },
        html! {
            if all.is_empty() {
                <p class="placeholder">{if knows_stock() { "Nothing but today's drafts." } else { "Nothing was found, but some stock on hand is unknown." }}</p>
            } else {
                <div class="chips" role="group" aria-label="Show">{for [(None, "All", all.len())].into_iter().chain(kinds).map(chip)}</div>
                <ul tabindex="0" aria-label="Exceptions">
                    {lines}
                    if is_cut { <li><button class="link" onclick={move |_| pages.set(*pages + 3)}>{"Show more"}</button></li> }
                </ul>
            }
        },
    )
}
