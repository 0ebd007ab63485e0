//! What needs the buyer first.

use super::decisions::{decide, for_today};
use super::found::Found;
use crate::state::store::{StoreHandle, on, use_store};
use crate::ui::{Shared, card};
use echelon_buying::{Decision, Exception, ExceptionKind};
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
        ExceptionKind::OutOfStock | ExceptionKind::RunsOut => "bad",
        ExceptionKind::ToOrder => "plain",
        _ => "caution",
    };
    html! { <span class={classes!("badge", "kind", tone)}>{kind.label()}</span> }
}

/// Its sentence, and a button for any transfer that would help.
pub fn reason(store: &StoreHandle, found: &Found, exception: &Exception) -> Html {
    let offer = exception.transfer.as_ref().map(|offer| {
        let mut transfer = for_today(found, AdjustmentKind::Transfer, Some(exception.item), offer.quantity);
        transfer.source = Some(offer.from.clone());
        let onclick = on(store, move || decide(Decision::Adjust(vec![transfer.clone()])));
        html! { <>{" "}<button class="link" {onclick}>{format!("Transfer {} from {}", exact(offer.quantity), offer.from)}</button></> }
    });
    html! { <p class="muted">{&exception.reason}{offer}</p> }
}

#[component]
pub fn Exceptions(Props { found, choose }: &Props) -> Html {
    let (store, only, pages) = (use_store(), use_state_eq(|| None::<ExceptionKind>), use_state_eq(|| 1));
    let replenishment = found.replenishment();
    let (all, has_sites) = (&replenishment.exceptions, found.has_sites);
    // An ordinary order stands in the list beside this one, so it is shown here only when asked for.
    let is_pressing = |exception: &Exception| exception.kind != ExceptionKind::ToOrder || exception.transfer.is_some();
    let pressing = all.iter().filter(|exception| is_pressing(exception)).count();
    let mut totals = vec![0; ExceptionKind::ALL.len()];
    all.iter().for_each(|exception| totals[exception.kind as usize] += 1);
    let counted = |&kind: &ExceptionKind| (Some(kind), kind.label(), totals[kind as usize]);
    let kinds: Vec<_> = ExceptionKind::ALL.iter().map(counted).filter(|kind| kind.2 > 0).collect();
    let kind = only.filter(|&only| kinds.iter().any(|kind| kind.0 == Some(only)));
    let chip = |(own, label, total): (Option<ExceptionKind>, &'static str, usize)| {
        let only = only.setter();
        html! { <button class="quiet" aria-pressed={(own == kind).to_string()} onclick={move |_| only.set(own)}>{label}{" "}<span class="count">{number(total as f64)}</span></button> }
    };
    let wanted: Vec<&Exception> =
        all.iter().filter(|exception| kind.map_or(is_pressing(exception), |kind| exception.kind == kind)).collect();
    let line = |exception: &&Exception| {
        let (place, item) = (exception.item, &replenishment.items[exception.item]);
        let stake = exception.money.map_or(count(exception.units.round() as usize, "unit"), |amount| {
            money(amount.round(), &found.outline().currency)
        });
        html! {
            <li>
                <div>
                    <h3>{badge(exception.kind)}{super::list::name(item, has_sites, choose.reform(move |_| place))}</h3>
                    {reason(&store, found, exception)}
                </div>
                <p class="number"><strong>{stake}</strong><small class="muted">{exception.kind.stake()}if exception.money.is_some() && found.outline().currency.is_empty() { {", in money"} }</small></p>
            </li>
        }
    };
    let (is_cut, lines) = (wanted.len() > *pages * PAGE, wanted.iter().take(*pages * PAGE).map(line).collect::<Html>());
    let knows_stock = || replenishment.items.iter().all(|item| item.on_hand.is_some());
    let has_money = all.iter().any(|exception| exception.money.is_some());
    card(
        "exceptions",
        "What needs you first",
        if has_money { "The most money first." } else { "The most units first. With unit costs, the most money." },
        html! {
            if all.is_empty() {
                <p class="placeholder">{if knows_stock() { "Nothing does. Every item has the stock that it needs, and sells as forecast." } else { "Nothing was found, but some stock on hand is unknown." }}</p>
            } else {
                <div class="chips" role="group" aria-label="Show">{for [(None, "Pressing", pressing)].into_iter().chain(kinds).map(chip)}</div>
                <ul tabindex="0" aria-label="Exceptions">
                    {lines}
                    if wanted.is_empty() { <li class="muted">{"Nothing but today's orders."}</li> }
                    if is_cut { <li><button class="link" onclick={move |_| pages.set(*pages + 3)}>{"Show more"}</button></li> }
                </ul>
            }
        },
    )
}
