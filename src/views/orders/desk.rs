//! The buyer's desk: the evidence in a line, and under it one section or one item.

use super::backtest::BacktestCards;
use super::exceptions::Exceptions;
use super::item::ItemPage;
use super::list::List;
use super::planner::{Found, Planner};
use super::send::Send;
use super::service::Service;
use super::table::ItemTable;
use super::terms;
use crate::state::store::{Action, Section, on, use_store};
use crate::ui::{Icon, Shared, card, data_table, icon, sentences};
use crate::widgets::warning;
use echelon_files::{changes_among, doubts_among};
use echelon_model::{Date, Scenario};
use echelon_study::format::{count, number};
use echelon_study::replenish::{Replenishment, Verdict};
use yew::prelude::*;

/// Exports have all.
const MOST_NAMED: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub planner: Planner,
    pub is_current: bool,
    /// Whether the scenario has these forecasts and levels.
    pub is_planned: bool,
    /// With whether to keep those that were last chosen.
    pub choose_files: Callback<bool>,
}

#[component]
pub fn Desk(Props { found, planner, is_current, is_planned, choose_files }: &Props) -> Html {
    // An item is open only until a section is chosen.
    let (store, chosen, node) = (use_store(), use_state_eq(|| None::<(usize, Shared<Section>)>), use_node_ref());
    let item = chosen
        .as_ref()
        .filter(|(item, over)| *over == store.section && *item < found.replenishment.items.len())
        .map(|chosen| chosen.0);
    let choose = use_callback((chosen.setter(), store.section.clone()), |item, (chosen, section)| {
        chosen.set(Some((item, section.clone())))
    });
    let (section, has_seen_items) = (*store.section, use_mut_ref(|| false));
    *has_seen_items.borrow_mut() |= section == Section::Items;
    use_effect_with((item, store.section.clone()), {
        let node = node.clone();
        move |_| {
            node.cast::<web_sys::Element>()
                .and_then(|own| own.parent_element())
                .into_iter()
                .for_each(|page| page.set_scroll_top(0))
        }
    });
    let is_busy = planner.is_busy() || !is_current;
    let shows = |wanted: Section| item.is_none() && section == wanted;
    let back = Section::TABS.iter().find(|tab| tab.0 == section).map_or("", |tab| tab.1);
    let adopt = {
        let (base, planned) = (store.scenario.clone(), found.planned.clone());
        on(&store, move || Action::Replace(base.clone(), (*planned).clone().into()))
    };
    let (replenishment, is_first) = (&found.replenishment, shows(Section::Today) || shows(Section::Evidence));
    let waste = replenishment.backtest.waste_warning();
    let (tone, shape) = match replenishment.backtest.verdict {
        Verdict::Held if waste.is_none() => ("good", Icon::Check),
        Verdict::Missed => ("bad", Icon::Alert),
        _ => ("caution", Icon::Info),
    };
    let unknown = replenishment.orders.iter().filter(|order| replenishment.items[order.item].on_hand.is_none()).count();
    let is_for_stores = replenishment.items.iter().all(|item| item.on_hand.is_none() == item.source.is_some());
    let whose = if is_for_stores { " of the stores, since your items give only the warehouse's" } else { "" };
    let lacks_costs = found.planned.has_prices() && replenishment.items.iter().all(|item| item.unit_cost.is_none());
    html! {
        <div ref={node} class={classes!("outcome", is_busy.then_some("stale"))} aria-busy={is_busy.to_string()}>
            if planner.is_busy() { <progress class="replanning" aria-label="Progress" value={planner.done().to_string()} /> }
            <section class="card verdict" hidden={!is_first}>
                <span class={classes!("verdict-icon", tone)}>{icon(shape)}</span>
                <div role="status">
                    <h2>{replenishment.backtest.headline()}</h2>
                    <p class="muted">{replenishment.backtest.explanation().join(" ")}</p>
                </div>
                <div class="terms">
                    {terms::boxes(&store)}
                    <button title="Bring in newer sales, stock and open orders" onclick={choose_files.reform(|_| false)}>{icon(Icon::Open)}{"Update"}</button>
                </div>
                {for waste.map(|text| warning(&text))}
                if unknown > 0 {
                    <p class="callout">{icon(Icon::Alert)}<span>
                        {format!("Stock on hand is unknown for {}{whose}, so they fill empty shelves. ", count(unknown, "order"))}
                        <button class="link" onclick={choose_files.reform(|_| true)}>{"Add your stock"}</button>
                    </span></p>
                }
                if lacks_costs {
                    <p class="callout">{icon(Icon::Info)}<span>
                        {"Your items have prices but no unit costs, so dear ones are stocked as freely as cheap ones. "}
                        <button class="link" onclick={choose_files.reform(|_| true)}>{"Add their costs"}</button>
                    </span></p>
                }
                {for doubts_among(&replenishment.notes).into_iter().map(|doubt| warning(&format!("Check how your files were read. {doubt}")))}
                {for old_sales(&found.planned).map(|text| warning(&text))}
                if !is_planned && !is_busy {
                    <p class="callout">{icon(Icon::Info)}<span>
                        {"The scenario has been changed, and the other views simulate levels or forecasts that differ from these. "}
                        <button class="link" onclick={adopt}>{"Use these there too"}</button>
                    </span></p>
                }
            </section>
            if let Some(item) = item {
                <ItemPage key={item} found={found.clone()} {item} {back} close={move |()| chosen.set(None)} />
            }
            // Only hidden, so that a search or a place in a list outlasts a look at an item.
            if section == Section::Today {
                <div class="desk" hidden={item.is_some()}>
                    {since_last_time(found, &choose)}
                    <Exceptions found={found.clone()} choose={&choose} />
                    <List found={found.clone()} choose={&choose} />
                </div>
            }
            if *has_seen_items.borrow() { <div hidden={!shows(Section::Items)}><ItemTable found={found.clone()} choose={&choose} is_shown={shows(Section::Items)} /></div> }
            if shows(Section::Service) { <Service found={found.clone()} /> }
            if shows(Section::Evidence) { <BacktestCards found={found.clone()} choose={&choose} />{small_print(replenishment)} }
            if shows(Section::Send) { <Send found={found.clone()} {is_busy} /> }
        </div>
    }
}

fn since_last_time(found: &Found, choose: &Callback<usize>) -> Html {
    let (changes, last) = (changes_among(&found.replenishment.notes), found.replenishment.last_forecast.as_ref());
    let misses = last.iter().flat_map(|last| &last.misses).map(|miss| {
        let (place, item) = (miss.item, &found.replenishment.items[miss.item]);
        let name = if found.has_sites() { format!("{} / {}", item.site, item.product) } else { item.product.clone() };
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

/// Says so if more than a review period and a period of sales have passed since the sales end.
fn old_sales(scenario: &Scenario) -> Option<String> {
    let now = js_sys::Date::new_0();
    let days =
        Date::new(now.get_full_year() as i32, now.get_month() + 1, now.get_date())?.days_since(scenario.date_of(0)?);
    (days > i64::from(7 + scenario.period.days())).then(|| {
        format!(
            "The sales end {} ago, and these are the orders of that day. Bring in newer sales before you place them.",
            count(days as usize, "day")
        )
    })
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
