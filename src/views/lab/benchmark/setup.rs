//! The form for a series. The methods' own fields come from the registry.

use crate::platform::protocol::BenchmarkJob;
use crate::ui::{TextBox, card, choice};
use echelon_model::number::{self, Decimal};
use echelon_study::benchmark::{Budget, Contender, Design, Entry, Goal, Memory, REGISTRY, Setting};
use echelon_study::format::{exact, number as amount, target};
use yew::prelude::*;

type Draft = UseStateHandle<BenchmarkJob>;
type SetNumber = Box<dyn Fn(&mut BenchmarkJob, f64)>;

fn change(draft: &Draft, edit: impl FnOnce(&mut BenchmarkJob)) {
    let mut job = (**draft).clone();
    edit(&mut job);
    draft.set(job);
}

fn counts<T>(values: &[u32], wrap: fn(u32) -> T) -> Vec<(T, String)> {
    values.iter().map(|&count| (wrap(count), amount(count.into()))).collect()
}

fn named<T: Copy>(choices: &[(T, &str)]) -> Vec<(T, String)> {
    choices.iter().map(|&(value, name)| (value, name.into())).collect()
}

fn values_box(draft: &Draft, index: usize, setting: &'static Setting) -> Html {
    let written = |values: &[f64]| values.iter().map(|&value| setting.write(value)).collect::<Vec<_>>().join(", ");
    let value = draft.series.contenders[index]
        .grid
        .iter()
        .find(|axis| axis.0 == setting.key)
        .map(|axis| written(&axis.1))
        .unwrap_or_default();
    let draft = draft.clone();
    let commit = move |text: String| {
        let values: Vec<f64> = text
            .split([',', ';', ' '])
            .filter(|value| !value.is_empty())
            .map(|value| setting.read(value))
            .collect::<Result<_, _>>()?;
        change(&draft, |job| {
            let grid = &mut job.series.contenders[index].grid;
            grid.retain(|axis| axis.0 != setting.key);
            grid.extend((!values.is_empty()).then(|| (setting.key.into(), values)));
        });
        Ok(())
    };
    let help = format!("{}. Try {}.", setting.help, written(&setting.usual_values()));
    html! { <TextBox label={setting.key} {value} {help} placeholder={setting.write(setting.default)} {commit} /> }
}

fn method(draft: &Draft, entry: &'static Entry) -> Html {
    let (index, own) =
        (draft.series.contenders.iter().position(|contender| contender.method == entry.name), draft.clone());
    let onchange = move |_| {
        change(&own, |job| match index {
            Some(index) => drop(job.series.contenders.remove(index)),
            None => job.series.contenders.push(Contender::new(entry.name)),
        })
    };
    html! { <label class="check" title={entry.summary}><input type="checkbox" checked={index.is_some()} {onchange} />{entry.label}</label> }
}

fn settings(draft: &Draft, (index, contender): (usize, &Contender)) -> Html {
    let Ok(entry) = Entry::find(&contender.method) else { return Html::default() };
    html! {
        <details key={entry.name} class="method">
            <summary>{entry.label}if !contender.grid.is_empty() { <span class="count">{contender.grid.len()}</span> }</summary>
            {for entry.settings.iter().map(|setting| values_box(draft, index, setting))}
        </details>
    }
}

pub fn setup(draft: &Draft, run: Html, forget: Callback<MouseEvent>) -> Html {
    let series = &draft.series;
    let typed = |label: &'static str, value: f64, part: SetNumber| {
        let draft = draft.clone();
        html! { <TextBox {label} value={exact(value)} commit={move |text: String| number::parse(&text, Decimal::Point).map(|value| change(&draft, |job| part(job, value)))} /> }
    };
    let weight = |(index, label)| {
        typed(label, draft.weights[index], Box::new(move |job, weight| job.weights[index] = weight.clamp(0.0, 1e6)))
    };
    let value = if let Goal::Value(value) = series.goal { value } else { 0.0 };
    let goals = [
        (Goal::None, "The end of its budget"),
        (Goal::Value(value), "A cost or profit"),
        (Goal::Optimum, "The true optimum"),
    ];
    let budgets =
        [counts(&[200, 500, 1000, 2000, 5000, 20_000], Budget::Fixed), named(&[(Budget::Entropy, "By entropy")])]
            .concat();
    let memories = [
        (Memory::None, "Nothing"),
        (Memory::Bounded(1000), "The last 1,000"),
        (Memory::default(), "The last 200,000"),
        (Memory::All, "All, and load the store"),
    ];
    let none = {
        let draft = draft.clone();
        move |_| change(&draft, |job| job.series.contenders.clear())
    };
    let body = html! {
        <>
            {run}
            <div class="pair">
                {choice(("Repeats", ""), counts(&[2, 5, 10, 30, 100], |count| count), draft, |job| &mut job.series.repeats)}
                {choice(("Candidates a run", ""), budgets, draft, |job| &mut job.series.budget)}
            </div>
            {choice(("A run ends at", if series.goal == Goal::Optimum { "The optimum is found by trying every combination, so give each parameter few values." } else { "" }), named(&goals), draft, |job| &mut job.series.goal)}
            if matches!(series.goal, Goal::Value(_)) { {typed("Value to reach", value, Box::new(|job, value| job.series.goal = Goal::Value(value)))} }
            {choice(("Values of each parameter", ""), [named(&[(None, "All")]), counts(&[3, 4, 6, 8, 12, 20, 50], Some)].concat(), draft, |job| &mut job.series.values)}
            <details open=true>
                <summary>{"Methods"}<span class="count">{series.contenders.len()}</span></summary>
                <div>{for REGISTRY.iter().map(|entry| method(draft, entry))}<button class="link" onclick={none}>{"Untick all"}</button></div>
            </details>
            <details>
                <summary>{"Settings to try"}</summary>
                {choice(("Design", "With no values given, L16 varies each method's first five settings."), named(&[(Design::Grid, "Every combination"), (Design::L16, "L16: sixteen of them")]), draft, |job| &mut job.series.design)}
                {for series.contenders.iter().enumerate().map(|contender| settings(draft, contender))}
            </details>
            <details>
                <summary>{"Scoring"}</summary>
                {choice(("Replications", "Simulation runs for each candidate, on the same random numbers."), counts(&[1, 2, 4, 8, 32, 128], |count| count), draft, |job| &mut job.series.replications)}
                {choice(("Success is within", "Measured from the goal, or else from the best answer."), [0.0, 0.001, 0.01, 0.05].map(|share| (share, target(share))).into(), draft, |job| &mut job.series.tolerance)}
                <h3>{"Weights in the score"}</h3>
                <div class="pair">{for ["Success", "Quality", "Consistency", "Speed"].into_iter().enumerate().map(weight)}</div>
            </details>
            <details>
                <summary>{"Store of evaluations"}</summary>
                {choice(("Each worker remembers", "Changes the speed, never the result."), named(&memories), draft, |job| &mut job.memory)}
                {choice(("Keep in this browser", "For a small network, simulating again is quicker than looking a result up."), named(&[(false, "Where that pays"), (true, "Always")]), draft, |job| &mut job.keeps_evaluations)}
                <button onclick={forget}>{"Clear kept runs and evaluations"}</button>
            </details>
        </>
    };
    card("setup", "Comparison", "", body)
}
