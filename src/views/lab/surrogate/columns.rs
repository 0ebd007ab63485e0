//! Which column of a table is what, and which rows cannot be used.

use super::source::Loaded;
use crate::ui::{Icon, Select, TextBox, icon};
use echelon_files::ColumnRole;
use echelon_model::number::{self, Decimal};
use echelon_model::{Measure, Parameter, Target};
use echelon_study::format::{compact, list, target};
use yew::prelude::*;

const ROLES: [(ColumnRole, &str); 4] = [
    (ColumnRole::Input, "Input"),
    (ColumnRole::Cost, "Cost"),
    (ColumnRole::Service, "Service"),
    (ColumnRole::Ignored, "Not used"),
];
const MOST_FAULTS: usize = 500;

pub fn columns(loaded: &Loaded, is_open: bool, edit: &Callback<Loaded>) -> Html {
    let headings = loaded.table.headings();
    let role = |(column, heading): (usize, &String)| {
        let help = loaded
            .table
            .range(column)
            .map_or("Not numbers".into(), |(low, high)| format!("{} to {}", compact(low), compact(high)));
        let Loaded { name, table, roles, mins, .. } = loaded.clone();
        let choose = edit.reform(move |index: usize| {
            // There is only ever one cost.
            let demoted = |&role: &ColumnRole| {
                if role == ColumnRole::Cost && ROLES[index].0 == role { ColumnRole::Ignored } else { role }
            };
            let mut roles: Vec<ColumnRole> = roles.iter().map(demoted).collect();
            roles[column] = ROLES[index].0;
            Loaded::new(name.clone(), table.clone(), roles, mins.clone())
        });
        let chosen = ROLES.iter().position(|role| role.0 == loaded.roles[column]).unwrap_or(0);
        html! { <Select label={heading.clone()} {help} options={ROLES.map(|role| role.1.to_owned()).to_vec()} {chosen} {choose} /> }
    };
    let min = |column: usize| {
        let (before, edit) = (loaded.clone(), edit.clone());
        let commit = move |text: String| {
            let mut changed = before.clone();
            changed.mins[column] = number::parse_share(&text, Decimal::Point)?;
            (0.0..=1.0)
                .contains(&changed.mins[column])
                .then(|| edit.emit(changed))
                .ok_or("Enter a share from 0% to 100%.".to_owned())
        };
        html! { <TextBox key={column} label={format!("Target for {}", headings[column])} value={target(loaded.mins[column])} {commit} /> }
    };
    let (pairs, faults) = loaded.history.as_ref().map_or((Vec::new(), &[][..]), |(history, faults)| {
        let pair = |(low, high): (usize, usize)| format!("{} ≤ {}", history.inputs[low], history.inputs[high]);
        (history.ordered_pairs().into_iter().map(pair).collect(), &faults[..])
    });
    html! {
        <>
            <div class="columns">{for (0..headings.len()).filter(|&column| loaded.roles[column] == ColumnRole::Service).map(min)}</div>
            <details open={is_open}>
                <summary>{"Columns"}</summary>
                <div class="columns">{for headings.iter().enumerate().map(role)}</div>
                if !pairs.is_empty() { <p class="muted">{format!("Proposals will keep {}.", list(&pairs))}</p> }
            </details>
            if !faults.is_empty() {
                <details class="faults" open={is_open}>
                    <summary>{icon(Icon::Alert)}{format!("Rows left out: {}", faults.len())}</summary>
                    <ul tabindex="0" aria-label="Rows left out">{for faults.iter().take(MOST_FAULTS).map(|fault| html! { <li>{fault}</li> })}</ul>
                </details>
            }
        </>
    }
}

/// A heading such as `Elko.reorder_point` in the words of the other views. Any other stays as its author wrote it.
pub fn readable(heading: &str) -> String {
    let (place, key) = heading.rsplit_once('.').unwrap_or(("", heading));
    let measures = [Measure::FillRate, Measure::OrderFillRate, Measure::CustomerFillRate];
    let measures = measures.map(|measure| (Target::new(measure, 0.0).column(), measure.label()));
    let parameters = Parameter::ALL.map(|parameter| (parameter.key().into(), parameter.label()));
    match measures
        .into_iter()
        .chain(parameters)
        .chain([("total_cost".into(), "Total cost")])
        .find(|known| known.0 == key)
    {
        Some((_, label)) if place.is_empty() => label.into(),
        Some((_, label)) => format!("{place}: {}", label.to_lowercase()),
        None => heading.into(),
    }
}
