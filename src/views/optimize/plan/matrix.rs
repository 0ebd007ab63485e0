//! The correlations between types of action: editable, and measurable by simulation.

use crate::platform::protocol::Task;
use crate::state::runs::{Outcome, use_study};
use crate::state::store::{Action, StoreHandle, on, use_store};
use crate::ui::{Icon, data_table, icon};
use echelon_model::{Correlation, Edit, Relation, Table};
use echelon_study::plan::{ActionType, action_types, relation};
use yew::prelude::*;

/// Puts these in place of any rows about the same pairs.
fn set(store: &StoreHandle, new: Vec<Correlation>) -> Action {
    let is_replaced = |old: &Correlation| new.iter().any(|new| (&new.first, &new.then) == (&old.first, &old.then));
    let old = store
        .scenario
        .correlations
        .iter()
        .enumerate()
        .filter(|(_, old)| is_replaced(old))
        .map(|(row, _)| (Table::Correlations, row));
    Action::Amend(
        [Edit::Remove(old.collect())]
            .into_iter()
            .chain(new.iter().map(|row| Edit::append(Table::Correlations, row)))
            .collect(),
    )
}

#[component]
pub fn Matrix() -> Html {
    let (store, study) = (use_store(), use_study());
    let measured = if let Some((_, Outcome::Measured(measured))) = &study.run { Some(measured.clone()) } else { None };
    use_effect_with(measured.clone(), {
        let store = store.clone();
        move |measured| {
            measured.iter().for_each(|rows| {
                store.dispatch(set(
                    &store,
                    rows.iter().map(|row| Correlation::new(&row.first, &row.then, row.relation)).collect(),
                ))
            })
        }
    });
    let types = action_types(&store.scenario);
    let cell = |first: &ActionType, then: &ActionType| {
        let now = relation(&store.scenario, &first.key, &then.key);
        let (sign, class, next) =
            [("−", "bad", Relation::Weak), ("·", "muted", Relation::Positive), ("+", "good", Relation::Negative)]
                [now as usize];
        let tally =
            measured.iter().flat_map(|rows| rows.iter()).find(|row| row.first == first.key && row.then == then.key);
        let tally = tally.map(|row| {
            format!(" Pairs measured: {} worse, {} the same, {} better.", row.pairs[0], row.pairs[1], row.pairs[2])
        });
        let label =
            format!("{}, then {}: {}.{}", first.label, then.label.to_lowercase(), now.key(), tally.unwrap_or_default());
        let (row, handle) = (Correlation::new(&first.key, &then.key, next), store.clone());
        html! { <button class={classes!("quiet", class)} aria-label={label.clone()} title={label} onclick={on(&store, move || set(&handle, vec![row.clone()]))}>{sign}</button> }
    };
    let numbers: Vec<String> = (1..=types.len()).map(|number| number.to_string()).collect();
    let headings: Vec<&str> = ["First this, then no."].into_iter().chain(numbers.iter().map(String::as_str)).collect();
    let rows = types.iter().zip(1..).map(|(first, number)| {
        [format!("{number}. {}", first.label).into()]
            .into_iter()
            .chain(types.iter().map(|then| cell(first, then)))
            .collect()
    });
    let count = store.scenario.correlations.len();
    let reset = on(&store, move || {
        Action::Amend(vec![Edit::Remove((0..count).map(|row| (Table::Correlations, row)).collect())])
    });
    let measure = {
        let (study, store) = (study.clone(), store.clone());
        move |_| study.start(&store, Task::Measure(store.settings.plan_options()))
    };
    html! {
        <details class="card matrix">
            <summary>{"How actions go together"}</summary>
            <p class="muted">{"The search prefers an action after one that it goes well with (+), on the same site and product, and avoids it after one that it does not (−). Click a sign to change it."}</p>
            {data_table("Correlations", &headings, 1, rows)}
            <div class="exports">
                <button disabled={study.is_busy()} onclick={measure}>{if study.is_busy() { "Measuring…" } else { "Measure by simulation" }}</button>
                <button disabled={count == 0} onclick={reset}>{"Back to the usual"}</button>
            </div>
            if let Some((_, Outcome::Failed(cause))) = &study.run { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> }
        </details>
    }
}
