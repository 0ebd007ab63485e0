//! The buyer's desk: the evidence in a line, and under it one section, or one item, order or supplier.

use super::backtest::BacktestCards;
use super::book::{Book, OrderPage};
use super::calendar::Calendar;
use super::drafts::Drafts;
use super::erp_rules::ErpRules;
use super::exceptions::Exceptions;
use super::files::Files;
use super::item::ItemPage;
use super::live_score::LiveScoreCards;
use super::service::Service;
use super::suppliers::{SupplierPage, Suppliers, lead_times};
use super::table::ItemTable;
use super::verdict;
use crate::state::found::Found;
use crate::state::store::{Action, Detail, Section, use_store};
use crate::ui::{Shared, card, data_table, sentences};
use echelon_buying::Replenishment;
use echelon_files::changes_among;
use echelon_study::format::number;
use yew::prelude::*;

/// Exports have all.
const MOST_NAMED: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    /// The share that is done of the plan that is being worked out, if one is.
    pub done: f64,
    /// With whether to keep those that were last chosen.
    pub choose_files: Callback<bool>,
    pub update: Callback<Files>,
}

#[component]
pub fn Desk(Props { found, done, choose_files, update }: &Props) -> Html {
    let (store, node) = (use_store(), use_node_ref());
    let detail = store
        .detail
        .clone()
        .filter(|detail| !matches!(detail, Detail::Item(item) if *item >= found.replenishment().items.len()));
    let choose =
        use_callback(store.dispatcher(), |item, store| store.dispatch(Action::Inspect(Some(Detail::Item(item)))));
    let (section, has_seen_items) = (*store.section, use_mut_ref(|| false));
    *has_seen_items.borrow_mut() |= section == Section::Items;
    use_effect_with((detail.clone(), store.section.clone()), {
        let node = node.clone();
        move |_| {
            node.cast::<web_sys::Element>()
                .and_then(|own| own.parent_element())
                .into_iter()
                .for_each(|page| page.set_scroll_top(0))
        }
    });
    let (open, seed) = (&found.purchasing, store.settings.seed);
    let (is_busy, is_testing) = (!open.has_current_levels(seed), !open.is_planned(seed));
    let shows = |wanted: Section| detail.is_none() && section == wanted;
    let page = detail.clone().map(|detail| match detail {
        Detail::Item(item) => html! { <ItemPage key={item} found={found.clone()} {item} /> },
        Detail::Order(number) => {
            html! { <OrderPage key={number.clone()} found={found.clone()} number={number.clone()} choose={&choose} /> }
        }
        Detail::Supplier(name) => {
            html! { <SupplierPage key={name.clone()} found={found.clone()} name={name.clone()} /> }
        }
    });
    let (replenishment, is_first) = (&*found.replenishment(), shows(Section::Today) || shows(Section::Evidence));
    html! {
        <div ref={node} class={classes!("outcome", is_busy.then_some("stale"))} aria-busy={is_testing.to_string()}>
            if is_testing { <progress class="replanning" aria-label="Progress" value={done.to_string()} /> }
            {verdict::card(&store, found, is_first, choose_files)}
            {page}
            // Only hidden, so that a search or a place in a list outlasts a look at an item.
            if section == Section::Today {
                <div class="desk" hidden={detail.is_some()}>
                    {since_last_time(found, &choose)}
                    {for replenishment.calendar.warnings.iter().map(|warning| html! { <div class="warning-row">{crate::widgets::warning(warning)}</div> })}
                    <Exceptions found={found.clone()} choose={&choose} />
                    <Drafts found={found.clone()} choose={&choose} />
                </div>
            }
            if section == Section::Book { <div hidden={detail.is_some()}><Book found={found.clone()} /></div> }
            if section == Section::Suppliers { <div hidden={detail.is_some()}><Suppliers found={found.clone()} {update} /></div> }
            if *has_seen_items.borrow() { <div hidden={!shows(Section::Items)}><ItemTable found={found.clone()} choose={&choose} is_shown={shows(Section::Items)} /></div> }
            if shows(Section::Service) { <Service found={found.clone()} choose={&choose} /> }
            if shows(Section::Evidence) {
                <LiveScoreCards found={found.clone()} />
                <BacktestCards found={found.clone()} choose={&choose} />
                {lead_times::card(found, choose_files)}
                {small_print(replenishment)}
            }
            if shows(Section::Calendar) { <Calendar found={found.clone()} /> }
            if shows(Section::ErpRules) { <ErpRules found={found.clone()} {is_busy} /> }
        </div>
    }
}

fn since_last_time(found: &Found, choose: &Callback<usize>) -> Html {
    let replenishment = found.replenishment();
    let (changes, last) = (changes_among(&replenishment.notes), replenishment.last_forecast.as_ref());
    let misses = last.iter().flat_map(|last| &last.misses).map(|miss| {
        let (place, item) = (miss.item, &replenishment.items[miss.item]);
        let name = if found.has_sites { format!("{} / {}", item.site, item.product) } else { item.product.clone() };
        vec![
            html! { <button class="link" onclick={choose.reform(move |_| place)}>{name}</button> },
            number(miss.expected).into(),
            number(miss.sold).into(),
        ]
    });
    html! {
        if let Some(first) = changes.first() {
            <details class="card wide since">
                <summary>{"Since last time"}<span class="muted">{first}{" "}{last.map(|last| last.summary())}</span></summary>
                <div class="cards">
                    {sentences(&changes)}
                    if last.is_some() { {data_table("The largest misses", &["Largest misses", "Forecast", "Sold"], 1, misses)} }
                </div>
            </details>
        }
    }
}

fn small_print(found: &Replenishment) -> Html {
    let read: Vec<&String> =
        found.notes.iter().filter(|note| changes_among(std::slice::from_ref(note)).is_empty()).collect();
    let listed = |title: &str, names: &[String]| {
        let more = if names.len() > MOST_NAMED { "… The Excel export has all." } else { "" };
        html! {
            if !names.is_empty() {
                <details><summary>{title}<span class="count">{names.len()}</span></summary><p class="muted">{names[..names.len().min(MOST_NAMED)].join(", ")}{more}</p></details>
            }
        }
    };
    html! {
        <div class="cards">
            {card("", "What is assumed", "Any item's terms can be changed under Items.", sentences(&found.assumptions))}
            {card("", "How the files were read", "", html! {
                <>
                    {sentences(&read)}
                    {listed("In the sales but not the items", &found.only_in_sales)}
                    {listed("Without sales", &found.only_in_items)}
                </>
            })}
        </div>
    }
}
