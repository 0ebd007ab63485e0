//! Today's orders, as a draft for each supplier. One is open at a time.

mod lines;
mod loads;
mod sending;

pub use sending::send_button;

use super::book;
use super::cells::{amount_box, show_more};
use super::decisions::for_today;
use crate::state::found::Found;
use crate::state::store::use_store;
use crate::ui::{Icon, Shared, card, has_words, icon, search_box};
use crate::widgets::transfer::export_buttons;
use crate::widgets::warning;
use echelon_buying::{Draft, Item};
use echelon_export::Finding;
use echelon_model::{AdjustmentKind, BookedOrder};
use echelon_session::Content;
use echelon_study::format::{count, date, exact, money};
use lines::Line;
use std::rc::Rc;
use yew::prelude::*;

const LINES_IN_A_PAGE: usize = 60;
const DRAFTS_IN_A_PAGE: usize = 20;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
}

fn summary(draft: Option<&Draft>, currency: &str) -> String {
    let lines = count(draft.map_or(0, |draft| draft.lines.len()), "line");
    match draft.map(|draft| (draft, draft.value())) {
        Some((draft, _)) if !draft.can_be_sent() => format!("{lines}, all waiting for stock"),
        Some((draft, Some(value))) if draft.is_transfer => {
            let waiting = draft.lines.iter().filter(|line| line.leaves_today == 0.0).count();
            let leaving = format!(
                "{} to send today, worth {}",
                count(draft.lines.len() - waiting, "line"),
                money(value, currency)
            );
            if waiting == 0 { leaving } else { format!("{leaving}, and {waiting} waiting for stock") }
        }
        Some((_, Some(value))) => format!("{lines}, {}", money(value, currency)),
        _ => lines,
    }
}

#[component]
pub fn Drafts(Props { found, choose }: &Props) -> Html {
    let (store, words, pages) = (use_store(), use_state_eq(String::new), use_state_eq(|| 1));
    // The supplier that was last clicked, and whether that opened its draft. Until then the first is open.
    let clicked = use_state_eq(|| None::<(String, bool)>);
    let (replenishment, currency) = (&*found.replenishment(), &found.outline().currency);
    let (items, mut wanted) = (&replenishment.items, lines::lines(replenishment));
    let has_values = wanted.iter().any(|line| items[line.place].unit_cost.is_some());
    // What was cut from a draft that has been sent is settled.
    let sent: Vec<&str> = found.sent_today().map(BookedOrder::supplier).collect();
    wanted.retain(|line| line.order.is_some() || !sent.contains(&line.supplier));
    wanted.retain(|line| {
        let Item { product, description, site, .. } = &items[line.place];
        words.is_empty() || has_words(&format!("{product} {description} {site} {}", line.supplier), &words)
    });
    let (drafts, groups): (Vec<Draft>, Vec<&[Line]>) =
        (replenishment.drafts().collect(), wanted.chunk_by(|a, b| a.supplier == b.supplier).collect());
    let open = match clicked.as_ref().filter(|(name, _)| groups.iter().any(|group| group[0].supplier == name)) {
        Some((name, is_open)) => is_open.then_some(name.as_str()),
        None => {
            groups.iter().find(|group| group.iter().any(|line| line.order.is_some())).map(|group| group[0].supplier)
        }
    };
    let shown = *pages * LINES_IN_A_PAGE;
    let of_group = |group: &&[Line]| {
        let Line { supplier, is_transfer, .. } = group[0];
        let draft = drafts.iter().find(|draft| draft.supplier == supplier);
        let is_open = open == Some(supplier) || (!words.is_empty() && wanted.len() <= shown);
        let (loads, clicked, name) =
            (replenishment.loads(supplier, found.outline()), clicked.setter(), supplier.to_owned());
        html! {
            <li key={supplier} class="draft">
                <h3><button class="quiet" aria-expanded={is_open.to_string()} onclick={move |_| clicked.set(Some((name.clone(), !is_open)))}>
                    {icon(Icon::Chevron)}<strong>{if is_transfer { "Transfers from " } else { "" }}{supplier}</strong>
                    if loads::is_under_minimum(&loads) { <span class="badge kind caution">{"Under its minimum"}</span> }
                    <span class="muted number">{summary(draft, currency)}</span>
                </button></h3>
                if is_open {
                    {lines::table(&store, found, &group[..group.len().min(shown)], choose)}
                    {show_more(shown, group.len(), &pages)}
                    {loads::gauges(&store, found, supplier, &loads)}
                    if let Some(draft) = draft.filter(|draft| draft.can_be_sent()) {
                        if !is_transfer { {sending::remarks(&store, found, draft)} }
                        {sending::actions(&store, found, Some(supplier))}
                    }
                }
            </li>
        }
    };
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
        "Stock and open orders last until your next regular order can arrive."
    } else {
        "No order matches your search."
    };
    let (drafts_shown, typed) = (*pages * DRAFTS_IN_A_PAGE, words.setter());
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
                if groups.is_empty() {
                    <p class="placeholder">{nothing}</p>
                } else {
                    <ul aria-label="Drafts">{for groups.iter().take(drafts_shown).map(of_group)}</ul>
                    {show_more(drafts_shown, groups.len(), &pages)}
                }
                if drafts.len() > 1 && words.is_empty() { {sending::actions(&store, found, None)} }
                {book::sent_today(&store, found)}
            </>
        },
    )
}
