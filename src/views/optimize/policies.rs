//! Two sets of policies side by side.

use crate::ui::{data_table, term};
use echelon_model::{Policy, Scenario};
use echelon_study::format::exact;
use yew::prelude::*;

/// `most` limits the stock points shown, since a running search redraws them often.
pub fn policy_table(scenario: &Scenario, policies: &[Policy], heading: &str, most: usize) -> Html {
    let rows = scenario.stock.iter().zip(policies).enumerate().take(most).flat_map(|(row, (stock, new))| {
        stock.policy.values().zip(new.values()).enumerate().map(move |(index, ((parameter, old), (_, new)))| {
            let is_locked = stock.limits.get(&parameter).is_some_and(|limit| limit.locked);
            let change = match new - old {
                _ if is_locked => "locked".into(),
                0.0 => "same".into(),
                change => format!("{}{}", if change > 0.0 { "+" } else { "" }, exact(change)),
            };
            vec![
                html! { <span class={(index > 0).then_some("unseen")}>{scenario.stock_name(row)}</span> },
                term(parameter.label()),
                exact(old).into(),
                html! { <strong>{exact(new)}</strong> },
                html! { <span class="muted">{change}</span> },
            ]
        })
    });
    html! {
        <>
            <div class="with-change">{data_table("Policies", &["Stock point", "In units", "Current", heading, "Change"], 2, rows)}</div>
            if policies.len() > most { <p class="muted">{format!("And {} more stock points.", policies.len() - most)}</p> }
        </>
    }
}
