//! What only the owner of a history can settle: its doubts and its outliers.

use crate::ui::{Icon, data_table, icon};
use echelon_files::{Answer, DemandHistory, DemandOptions, Doubt, Outlier};
use echelon_study::format::number;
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
                <p class="muted">{"Keep what could happen again. The period of one that you drop counts as unknown."}</p>
                {data_table("Outliers", &["Series", "When", "Units", "Usually", "Drop"], 2, (1..).zip(&history.outliers).map(row))}
            </details>
        }
    }
}
