//! Two sets of policies side by side.

use crate::ui::{data_table, term};
use echelon_model::{Lever, Policy, Scenario};
use echelon_study::format::exact;
use echelon_study::optimize::Change;
use yew::prelude::*;

/// `most` limits the stock points shown, since a running search redraws them often.
pub fn policy_table(scenario: &Scenario, policies: &[Policy], heading: &str, most: usize) -> Html {
    let rows = scenario.stock.iter().zip(policies).enumerate().take(most).flat_map(|(row, (stock, new))| {
        new.values().enumerate().map(move |(index, (parameter, new))| {
            let old = stock.policy.get(parameter).filter(|_| stock.policy.key() == policies[row].key());
            let is_locked = stock.limits.get(&parameter).is_some_and(|limit| limit.locked);
            let change = match old.map(|old| new - old) {
                _ if is_locked => "locked".into(),
                None => "new kind".into(),
                Some(0.0) => "same".into(),
                Some(change) => format!("{}{}", if change > 0.0 { "+" } else { "" }, exact(change)),
            };
            vec![
                html! { <span class={(index > 0).then_some("unseen")}>{scenario.stock_name(row)}</span> },
                term(parameter.label()),
                old.map_or("–".into(), exact).into(),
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

/// The review periods, caps and express levels that change, if any do.
pub fn lever_table(scenario: &Scenario, changes: &[Change], most: usize) -> Html {
    let changes = Change::of_levers(changes, scenario);
    let rows = changes.iter().take(most).map(|&(row, lever, values)| {
        let unit = if lever == Lever::ReviewEvery { " (days)" } else { "" };
        let [old, new] = values.map(|value| value.map_or("none".into(), exact));
        vec![
            scenario.stock_name(row).into(),
            format!("{}{unit}", lever.label()).into(),
            old.into(),
            html! { <strong>{new}</strong> },
        ]
    });
    html! {
        if !changes.is_empty() {
            {data_table("Other settings", &["Stock point", "Also", "Current", "Recommended"], 2, rows)}
            if changes.len() > most { <p class="muted">{format!("And {} more, which the workbook has.", changes.len() - most)}</p> }
        }
    }
}
