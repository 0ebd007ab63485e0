//! What only the owner of a history can settle: its doubts, its own words and its outliers.

use crate::ui::{Icon, TextBox, check_box, data_table, icon};
use echelon_files::{Answer, DemandHistory, DemandOptions, Doubt, Outlier};
use echelon_model::number::{Decimal, parse};
use echelon_study::format::{exact, number};
use yew::prelude::*;

/// One that has no answers to choose from.
pub fn warning(text: &str) -> Html {
    html! { <p class="callout">{icon(Icon::Alert)}{text}</p> }
}

pub fn doubts(history: &DemandHistory, change: &Callback<DemandOptions>) -> Html {
    let answer = |(nth, Answer { label, options, gives, .. }): (usize, &Answer)| {
        let options = options.clone();
        html! {
            <button onclick={change.reform(move |_| options.clone())}>
                <strong>{label}if nth == 0 { <span class="count">{"as read now"}</span> }</strong>
                <span class="muted">{gives}</span>
            </button>
        }
    };
    let doubt = |Doubt { question, answers, .. }: &Doubt| {
        html! {
            <div class="callout doubt" role="group" aria-label={question.clone()}>
                {icon(Icon::Alert)}
                <div><p>{question}</p>if !answers.is_empty() { <div class="answers">{for answers.iter().enumerate().map(answer)}</div> }</div>
            </div>
        }
    };
    history.doubts.iter().map(doubt).collect()
}

/// The statuses and the units of measure that were not understood.
pub fn meanings(history: &DemandHistory, asked: &DemandOptions, change: &Callback<DemandOptions>) -> Html {
    let statuses = |(heading, values): &(String, Vec<String>)| {
        let said = asked.left_out.iter().chain(&history.read_as.left_out).find(|own| own.0 == *heading);
        let left_out = said.map_or(&[][..], |own| &own.1);
        let tick = |value: &String| {
            let (mut options, is_left_out) = (asked.clone(), left_out.contains(value));
            let others = left_out.iter().filter(|other| *other != value).cloned();
            options.left_out.retain(|own| own.0 != *heading);
            options.left_out.push((heading.clone(), others.chain((!is_left_out).then(|| value.clone())).collect()));
            check_box(value, is_left_out, change.reform(move |_| options.clone()))
        };
        html! { <fieldset class="meanings"><legend>{format!("Cancelled orders never count. Also leave out the rows whose \"{heading}\" is")}</legend>{for values.iter().map(tick)}</fieldset> }
    };
    let size = |unit: &String| {
        let said = asked.unit_sizes.iter().chain(&history.read_as.unit_sizes).find(|own| own.0 == *unit);
        let (asked, change, name) = (asked.clone(), change.clone(), unit.clone());
        let commit = move |text: String| {
            let pieces =
                parse(&text, Decimal::Point).ok().filter(|&pieces| pieces > 0.0).ok_or("Enter a number above 0.")?;
            let mut options = asked.clone();
            options.unit_sizes.retain(|own| own.0 != name);
            options.unit_sizes.push((name.clone(), pieces));
            change.emit(options);
            Ok(())
        };
        html! { <TextBox key={unit.clone()} label={format!("One \"{unit}\" holds")} unit="pieces" value={said.map(|own| exact(own.1)).unwrap_or_default()} {commit} /> }
    };
    html! {
        <>
            {for history.unclear_labels.iter().map(statuses)}
            if !history.unclear_units.is_empty() { <div class="columns">{for history.unclear_units.iter().map(size)}</div> }
        </>
    }
}

pub fn outliers(history: &DemandHistory, asked: &DemandOptions, change: &Callback<DemandOptions>) -> Html {
    let dropped = asked.drop_outliers.clone().unwrap_or_default();
    let row = |(rank, Outlier { series, when, units, usual, .. }): (usize, &Outlier)| {
        let (mut options, is_dropped) = (asked.clone(), dropped.contains(&rank));
        let others = dropped.iter().copied().filter(|&other| other != rank);
        options.drop_outliers = Some(others.chain((!is_dropped).then_some(rank)).collect());
        let tick = html! {
            <input type="checkbox" aria-label={format!("Drop {series} on {when}")} checked={is_dropped} onchange={change.reform(move |_| options.clone())} />
        };
        vec![series.into(), when.into(), number(*units).into(), number(*usual).into(), tick]
    };
    html! {
        if !history.outliers.is_empty() {
            <details>
                <summary>{"The largest outliers"}<span class="count">{format!("{} of {} dropped", dropped.len(), history.outliers.len())}</span></summary>
                <p class="muted">{"Keep what could happen again. If you drop a sale, its period counts as unknown."}</p>
                {data_table("Outliers", &["Series", "When", "Units", "Usually", "Drop"], 2, (1..).zip(&history.outliers).map(row))}
            </details>
        }
    }
}
