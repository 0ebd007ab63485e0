//! The head of the desk: what has happened since the plan began, what the backtest says, and what to be wary of.

use super::decisions::decide;
use super::terms;
use crate::state::found::Found;
use crate::state::store::{StoreHandle, on};
use crate::ui::{Icon, icon};
use crate::widgets::warning;
use echelon_buying::{Decision, Verdict};
use echelon_files::doubts_among;
use echelon_model::Scenario;
use echelon_study::format::count;
use yew::prelude::*;

/// The class and the icon of a verdict.
fn look(verdict: Verdict) -> (&'static str, Icon) {
    match verdict {
        Verdict::Held => ("good", Icon::Check),
        Verdict::Missed => ("bad", Icon::Alert),
        _ => ("caution", Icon::Info),
    }
}

pub fn badge(verdict: Verdict) -> Html {
    let (tone, shape) = look(verdict);
    html! { <span class={classes!("badge", tone)}>{icon(shape)}{verdict.label()}</span> }
}

/// `choose_files` takes whether to keep those that were last chosen.
pub fn card(store: &StoreHandle, found: &Found, is_shown: bool, choose_files: &Callback<bool>) -> Html {
    let (replenishment, currency) = (&*found.replenishment(), &found.outline().currency);
    let (backtest, live) = (&replenishment.backtest, replenishment.live_score.as_ref());
    let cautions: Vec<String> = live.and_then(|score| score.alarm()).into_iter().chain(backtest.cautions()).collect();
    let verdicts = [live.map_or(Verdict::Held, |score| score.verdict), backtest.verdict];
    let (tone, shape) = look(match () {
        // The backtest on show is still that of the levels before.
        () if !found.purchasing.is_planned(store.settings.seed) => Verdict::Untested,
        () if verdicts.contains(&Verdict::Missed) => Verdict::Missed,
        () if verdicts == [Verdict::Held; 2] && cautions.is_empty() => Verdict::Held,
        () => Verdict::Close,
    });
    let unknown = replenishment.orders.iter().filter(|order| replenishment.items[order.item].on_hand.is_none()).count();
    let is_for_stores =
        unknown > 0 && replenishment.items.iter().all(|item| item.on_hand.is_none() == item.source.is_some());
    let whose = if is_for_stores { " of the stores, since your items give only the warehouse's" } else { "" };
    let lacks_costs = replenishment.items.iter().all(|item| item.unit_cost.is_none())
        && replenishment.items.iter().any(|item| item.price.is_some());
    let own_levels = replenishment.items.iter().filter(|item| item.has_own_levels).count();
    let doubts = doubts_among(&replenishment.notes);
    let remarks = [replenishment.lateness_summary(currency), replenishment.change_in_purchases.clone()];
    html! {
        <section class="card verdict" hidden={!is_shown}>
            <span class={classes!("verdict-icon", tone)}>{icon(shape)}</span>
            <div role="status">
                if found.awaits_first_test() {
                    <h2>{"Testing these orders on your past…"}</h2>
                    <p class="muted">{"The test will not change the quantities. Wait for its verdict before you send them."}</p>
                } else if let Some(score) = live {
                    <h2>{score.headline()}</h2>
                    <p class="muted">{score.explanation(currency).join(" ")}</p>
                    <p class="muted tested"><strong>{"In the test on your past. "}</strong>{backtest.headline()}{"."}</p>
                } else {
                    <h2>{backtest.headline()}</h2>
                    <p class="muted">{backtest.explanation().join(" ")}</p>
                }
                {for remarks.into_iter().flatten().map(|text| html! { <p class="muted tested">{text}</p> })}
            </div>
            <div class="terms">
                {terms::boxes(store, found)}
                <button title="Bring in newer sales, stock and open orders" onclick={choose_files.reform(|_| false)}>{icon(Icon::Open)}{"Update"}</button>
            </div>
            {for cautions.iter().map(|text| warning(text))}
            if unknown > 0 {
                <p class="callout">{icon(Icon::Alert)}<span>
                    {format!("Stock on hand is unknown for {}{whose}, so the orders assume empty shelves. ", count(unknown, "order"))}
                    <button class="link" onclick={choose_files.reform(|_| true)}>{"Add your stock"}</button>
                </span></p>
            }
            if lacks_costs {
                <p class="callout">{icon(Icon::Info)}<span>
                    {"Your items have prices but no unit costs, so expensive ones are stocked as freely as cheap ones. "}
                    <button class="link" onclick={choose_files.reform(|_| true)}>{"Add their costs"}</button>
                </span></p>
            }
            {for doubts.iter().map(|doubt| warning(&format!("Check how your files were read. {doubt}")))}
            if !doubts.is_empty() {
                <button class="link" onclick={choose_files.reform(|_| true)}>{"Go back to the files to answer"}</button>
            }
            {for old_sales(found.outline()).map(|text| warning(&text))}
            if own_levels > 0 {
                <p class="callout">{icon(Icon::Info)}<span>
                    {format!("The orders for {} follow levels that you set or applied, and so does the test on your past. ", count(own_levels, "item"))}
                    <button class="link" onclick={on(store, || decide(Decision::UsePlannedLevels(None)))}>{"Go back to Echelon's levels"}</button>
                </span></p>
            }
        </section>
    }
}

/// Says so if more than a review period and a period of sales have passed since the sales end.
fn old_sales(scenario: &Scenario) -> Option<String> {
    let days = crate::platform::todays_date()?.days_since(scenario.date_of(0)?);
    (days > i64::from(7 + scenario.period.days())).then(|| {
        format!(
            "The sales end {} ago, and these are the orders of that day. Bring in newer sales before you place them.",
            count(days as usize, "day")
        )
    })
}
