//! Each series with its fit, and the row of demand that it goes to.

use crate::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::store::{Action, View, use_store};
use crate::ui::{Select, Shared, card, segmented};
use echelon_files::{DemandHistory, DemandTable, Series};
use echelon_model::{Distribution, Edit, Fit, Place, Scenario, Table};
use echelon_study::Histogram;
use echelon_study::format::number;
use std::collections::HashMap;
use std::rc::Rc;
use yew::prelude::*;

const MOST_CHOICES: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Replay,
    Sample,
    Fit,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub table: Shared<DemandTable>,
}

/// By series, the row of demand whose site, or product, or both it is named after, where just one is.
fn matches(history: &DemandHistory, scenario: &Scenario) -> Vec<Option<usize>> {
    let mut rows: HashMap<Vec<String>, Option<usize>> = HashMap::new();
    for (row, demand) in scenario.demand.iter().enumerate() {
        let (site, product) = (demand.site.to_lowercase(), demand.product.to_lowercase());
        for names in
            [vec![site.clone()], vec![product.clone()], vec![site.clone(), product.clone()], vec![product, site]]
        {
            rows.entry(names).and_modify(|only| *only = only.filter(|&other| other == row)).or_insert(Some(row));
        }
    }
    let is_only_pair = history.series.len() == 1 && scenario.demand.len() == 1;
    let find = |series: &Series| *rows.get(&series.names.iter().map(|name| name.to_lowercase()).collect::<Vec<_>>())?;
    let mut taken = std::collections::HashSet::new();
    history
        .series
        .iter()
        .map(|series| find(series).or(is_only_pair.then_some(0)).filter(|&row| taken.insert(row)))
        .collect()
}

fn quantity(series: &Series, how: Use) -> Option<Distribution> {
    let values: Vec<f64> = series.known().iter().map(|units| (units * 1e6).round() / 1e6).collect();
    let fit = Fit::of(&values)?;
    Some(match how {
        Use::Replay => Distribution::Replay(values),
        Use::Sample => Distribution::Sample(values),
        Use::Fit => fit.distribution,
    })
}

#[component]
pub fn SeriesList(Props { table }: &Props) -> Html {
    let store = use_store();
    let history = table.history.as_ref().expect("it is shown only for a history");
    let (shown, how, targets) =
        (use_state_eq(|| 0), use_state_eq(|| Use::Sample), use_state(|| matches(history, &store.scenario)));
    let (series, rows) = (&history.series[*shown], store.scenario.demand.len());
    let count = targets.iter().flatten().filter(|&&row| row < rows).count();
    let apply = {
        let (store, table, targets, how) = (store.clone(), table.clone(), targets.clone(), *how);
        move |_| {
            let Ok(history) = &table.history else { return };
            let chosen = history
                .series
                .iter()
                .zip(&*targets)
                .filter_map(|(series, row)| Some((quantity(series, how)?, (*row)?)));
            let edits: Vec<Edit> = chosen
                .flat_map(|(quantity, row)| {
                    [
                        ("quantity", serde_json::json!(quantity)),
                        ("every", history.period.days().into()),
                        ("first_day", serde_json::Value::Null),
                    ]
                    .map(|(field, value)| Edit::Set { place: Place::cell(Table::Demand, row, field), value })
                })
                .collect();
            let notice = format!("Rows of demand set from the history: {}. Undo takes it back.", edits.len() / 3);
            [Action::Notify(Some(notice)), Action::Amend(edits), Action::Show(View::Network)]
                .into_iter()
                .for_each(|action| store.dispatch(action));
        }
    };
    let choose_target = {
        let (targets, shown) = (targets.clone(), *shown);
        move |index: usize| {
            let row = index.checked_sub(1);
            // A row takes one series.
            let moved =
                |(nth, old): (usize, &Option<usize>)| if nth == shown { row } else { old.filter(|_| *old != row) };
            targets.set(targets.iter().enumerate().map(moved).collect());
        }
    };
    let row_name = |row: usize| store.scenario.row_name((Table::Demand, row));
    let label = |(series, row): (&Series, &Option<usize>)| {
        row.filter(|&row| row < rows).map_or(series.name(), |row| format!("{} → {}", series.name(), row_name(row)))
    };
    let names: Vec<String> = history.series.iter().zip(&*targets).take(MOST_CHOICES).map(label).collect();
    let places: Vec<String> = ["Nowhere".into()].into_iter().chain((0..rows).map(row_name)).collect();
    let help = match *how {
        Use::Replay => "The same values in the same order, in every run. Unknown periods are skipped.",
        Use::Sample => "Each order is a value of the history, drawn at random.",
        Use::Fit => "A smooth distribution with the same mean and spread.",
    };
    let note = format!(
        "{} of {} go to a row of demand. Those named after a site or a product are matched for you.",
        number(count as f64),
        number(history.series.len() as f64)
    );
    let body = html! {
        <>
            <div class="card-control"><button class="primary large" disabled={count == 0} onclick={apply}>{"Import"}</button></div>
            <div class="columns">
                <Select label="Series" options={names} chosen={*shown} choose={let shown = shown.setter(); move |index| shown.set(index)} />
                <Select label="Goes to" options={places} chosen={targets[*shown].map_or(0, |row| row + 1)} choose={choose_target} />
                <div class="field">
                    <h3>{"Use every series as"}</h3>
                    {segmented("Use every series as", &[(Use::Sample, "Sample"), (Use::Replay, "Replay"), (Use::Fit, "Fit")], *how, Callback::from(move |new| how.set(new)))}
                    <p class="note">{help}</p>
                </div>
            </div>
            {picture(series, history)}
        </>
    };
    card("", "Series", &note, body)
}

fn picture(series: &Series, history: &DemandHistory) -> Html {
    let (known, period) = (series.known(), history.period.key());
    let Some(fit) = Fit::of(&known) else { return html! { <p class="muted">{"This series has no known value."}</p> } };
    let layers = vec![Layer::new("Units", Ink::Accent, Mark::Line(series.values.clone()))];
    let title = period[..1].to_uppercase() + &period[1..];
    let (x, y) = (
        Axis::number(&title, &history.start.as_ref().map(|start| format!("from {start}")).unwrap_or_default()),
        Axis::number("Units", "").with_zero(),
    );
    let over_time = Plot::Xy { x, y, xs: (1..=series.values.len()).map(|nth| nth as f64).collect(), layers };
    let histogram = Histogram::of(&known, 30);
    let mut spread = Plot::histogram(&histogram, Axis::number(&format!("Units a {period}"), ""), "History");
    if let Plot::Xy { layers, .. } = &mut spread {
        layers.push(Layer::new(
            "Fit",
            Ink::Text,
            Mark::Line(histogram.shares_of(&fit.distribution).into_iter().map(Some).collect()),
        ));
    }
    let advice = if fit.is_intermittent {
        " Demand is intermittent: a sample keeps its empty periods better than a fit does."
    } else {
        ""
    };
    html! {
        <>
            <p>{format!("{} units over {} known {period}s. Fit: {}.{advice}", number(known.iter().sum()), number(known.len() as f64), fit.distribution)}</p>
            <div class="cards">
                <Chart label="The history over time" plot={Rc::new(over_time)} height={170.0} />
                <Chart label="The history and its fit" plot={Rc::new(spread)} height={170.0} />
            </div>
        </>
    }
}
