//! The evidence first, then the orders, and last what they rest on.

use super::backtest::BacktestCards;
use super::item::ItemCard;
use super::list::List;
use super::planner::{Found, Planner};
use super::terms;
use crate::state::store::{Action, on, use_store};
use crate::ui::{Icon, Shared, card, icon};
use crate::widgets::transfer::export_buttons;
use crate::widgets::warning;
use echelon_export::Finding;
use echelon_model::{Date, Scenario};
use echelon_study::format::{count, date};
use echelon_study::replenish::{Replenishment, Verdict};
use std::rc::Rc;
use yew::prelude::*;

/// Exports have all.
const MOST_NAMED: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub planner: Planner,
    pub is_current: bool,
}

#[component]
pub fn Answer(Props { found, planner, is_current }: &Props) -> Html {
    let (store, chosen) = (use_store(), use_state_eq(|| None::<usize>));
    let (replenishment, scenario) = (&found.replenishment, &found.planned);
    let has_own_levels =
        *use_memo((store.scenario.clone(), found.clone()), |(scenario, found)| !found.planned.same_as(scenario));
    let first = replenishment.orders.first().map_or(0, |order| order.item);
    let item = chosen.filter(|&item| item < replenishment.items.len()).unwrap_or(first);
    let choose = use_callback(chosen.setter(), |item, chosen| chosen.set(Some(item)));
    let (tone, shape) = match replenishment.backtest.verdict {
        Verdict::Held => ("good", Icon::Check),
        Verdict::Missed => ("bad", Icon::Alert),
        _ => ("caution", Icon::Info),
    };
    let exported = found.clone();
    let exports = export_buttons(
        &store,
        "Orders",
        scenario,
        found.seed,
        Rc::new(move || Finding::Orders(exported.replenishment.clone().into())),
    );
    let other_files = on(&store, || Action::ChooseSales(true));
    let adopt = {
        let (base, planned) = (store.scenario.clone(), scenario.clone());
        on(&store, move || Action::Replace(base.clone(), (*planned).clone().into()))
    };
    let unknown = replenishment.orders.iter().filter(|order| replenishment.items[order.item].on_hand.is_none()).count();
    let as_of = replenishment.today.map(|today| format!("As of {}, the last day of the sales. ", date(today)));
    let is_busy = planner.is_busy() || !is_current;
    html! {
        <div class={classes!("outcome", is_busy.then_some("stale"))} aria-busy={is_busy.to_string()}>
            <section class="card verdict">
                <span class={classes!("verdict-icon", tone)}>{icon(shape)}</span>
                <div role="status">
                    <h2>{replenishment.backtest.headline()}</h2>
                    <p class="muted">{replenishment.backtest.explanation().join(" ")}</p>
                </div>
                <div class="terms">{terms::boxes(&store, planner)}<button onclick={&other_files}>{icon(Icon::Open)}{"Files"}</button></div>
                if planner.is_busy() { <progress aria-label="Progress" value={planner.done().to_string()} /> }
                if unknown > 0 {
                    <p class="callout">{icon(Icon::Alert)}<span>
                        {format!("Stock on hand is unknown for {} below, so they fill empty shelves. ", count(unknown, "order"))}
                        <button class="link" onclick={&other_files}>{"Add your stock"}</button>
                    </span></p>
                }
                {for echelon_files::doubts_among(&replenishment.notes).into_iter().map(|doubt| warning(&format!("Check how your files were read. {doubt}")))}
                {for old_sales(scenario).map(|text| warning(&text))}
                if has_own_levels && !is_busy {
                    <p class="callout">{icon(Icon::Info)}<span>
                        {"The scenario has been changed, and the other views simulate levels or forecasts that differ from these. "}
                        <button class="link" onclick={adopt}>{"Use these there too"}</button>
                    </span></p>
                }
            </section>
            <div class="desk">
                {card("order-list", &replenishment.headline(&scenario.currency), &(as_of.unwrap_or_default() + &replenishment.warning().unwrap_or_default()), html! {
                    <><div class="card-control">{exports}</div><List found={found.clone()} {item} choose={choose.clone()} /></>
                })}
                <ItemCard found={found.clone()} {item} />
            </div>
            <BacktestCards found={found.clone()} {choose} />
            {small_print(replenishment)}
        </div>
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
    let sentences = |lines: &[String]| html! { <ul class="sentences">{for lines.iter().map(|line| html! { <li>{line}</li> })}</ul> };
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
            {card("", "What is assumed", "Every item's terms can be changed in the tables of the Network view.", sentences(&found.assumptions))}
            {card("", "How the files were read", "", html! {
                <>
                    {sentences(&found.notes)}
                    {listed("In the sales but not the items", &found.only_in_sales)}
                    {listed("Without sales", &found.only_in_items)}
                </>
            })}
        </div>
    }
}
