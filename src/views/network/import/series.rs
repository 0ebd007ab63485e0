//! Each series with its fit, and the row that it goes to.

use super::targets::{self, Target, Use};
use crate::platform::history::HistoryReading;
use crate::state::store::{Action, View, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Select, Shared, card, segmented};
use echelon_files::{DemandHistory, Series};
use echelon_model::Table;
use echelon_study::Histogram;
use echelon_study::format::number;
use std::rc::Rc;
use yew::prelude::*;

const MOST_CHOICES: usize = 1000;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub reading: Shared<HistoryReading>,
    /// Whether it is of the columns that are chosen now.
    pub is_current: bool,
}

#[component]
pub fn SeriesList(Props { reading, is_current }: &Props) -> Html {
    let store = use_store();
    let history = reading.table.history.as_ref().expect("it is shown only for a history");
    let are_totals = history.period.days() > 1 && !history.read_as.lead_times;
    let how = use_state_eq(|| if are_totals { Use::Daily } else { Use::Sample });
    let (shown, are_products) = (use_state_eq(|| 0), use_state_eq(|| reading.names_products));
    let (targets, filled) = (use_state(|| targets::matches(history, &store.scenario)), targets::table_of(history));
    let (series, rows, is_demand) =
        (&history.series[*shown], store.scenario.row_count(filled), filled == Table::Demand);
    let count = targets.iter().filter(|&&target| target != Target::Nowhere).count();
    let apply = {
        let (store, reading, targets, how, are_products) =
            (store.clone(), reading.clone(), targets.clone(), *how, *are_products);
        move |_| {
            let edits = targets::edits(&reading, &store.scenario, &targets, how, are_products);
            let mut notice = format!("Rows of {} set from the history: {count}. Undo takes it back.", filled.key());
            let mut shown = filled;
            if targets.contains(&Target::NewRow) {
                notice += "\nNewly stocked products have example costs and policies. Put yours in the Stock table.";
                shown = Table::Stock;
            }
            [
                Action::Notify(Some(notice)),
                Action::Amend(edits),
                Action::Show(View::Network),
                Action::Dock(Some(shown)),
            ]
            .into_iter()
            .for_each(|action| store.dispatch(action));
        }
    };
    let place = |series: &Series, target: Target| match target {
        Target::Row(row) if row < rows => store.scenario.row_name((filled, row)),
        Target::NewRow => {
            let (site, product) = targets::new_row(series, &store.scenario, *are_products);
            format!("New: {site} / {product}")
        }
        _ => "Nowhere".into(),
    };
    let choices: Vec<Target> = [Target::Nowhere]
        .into_iter()
        .chain(is_demand.then_some(Target::NewRow))
        .chain((0..rows).map(Target::Row))
        .collect();
    let places: Vec<String> = choices.iter().map(|&target| place(series, target)).collect();
    let chosen = choices.iter().position(|&target| target == targets[*shown]).unwrap_or(0);
    let choose_target = {
        let (targets, shown) = (targets.clone(), *shown);
        move |index: usize| {
            // A row takes one series.
            let moved = |(nth, &old): (usize, &Target)| match choices[index] {
                new if nth == shown => new,
                new @ Target::Row(_) if new == old => Target::Nowhere,
                _ => old,
            };
            targets.set(targets.iter().enumerate().map(moved).collect());
        }
    };
    let add_rest = {
        let targets = targets.clone();
        move |_| {
            targets.set(targets.iter().map(|&old| if old == Target::Nowhere { Target::NewRow } else { old }).collect())
        }
    };
    let label = |(series, &target): (&Series, &Target)| match target {
        Target::Nowhere => series.name(),
        _ => format!("{} → {}", series.name(), place(series, target)),
    };
    let names: Vec<String> = history.series.iter().zip(&*targets).take(MOST_CHOICES).map(label).collect();
    let help = match *how {
        Use::Replay => "The same values in the same order, in every run. Unknown periods are skipped.",
        Use::Sample => "Each draw is a value of the history, taken at random.",
        Use::Fit => "A smooth distribution with the same mean and spread.",
        Use::Daily => "An order every day, with the totals' mean and spread over each period.",
    };
    let lumps = (are_totals && *how != Use::Daily)
        .then(|| format!(" Each {}'s total comes as one order, which takes more stock.", history.period.key()));
    let uses = [(Use::Sample, "Sample"), (Use::Fit, "Fit"), (Use::Replay, "Replay"), (Use::Daily, "Daily")];
    let (row, named) = if is_demand { ("a row of demand", "a site or a product") } else { ("a lane", "its ends") };
    let note = format!(
        "{} of {} go to {row}. Those named after {named} are matched for you.",
        number(count as f64),
        number(history.series.len() as f64)
    );
    let body = html! {
        <>
            <div class="card-control">
                if is_demand && count < targets.len() { <button onclick={add_rest}>{format!("Add rows for the other {}", number((targets.len() - count) as f64))}</button> }
                <button class="primary large" disabled={count == 0 || !is_current} onclick={apply}>{"Import"}</button>
            </div>
            <div class="columns">
                <Select label="Series" options={names} chosen={*shown} choose={let shown = shown.setter(); move |index| shown.set(index)} />
                <Select label="Goes to" options={places} {chosen} choose={choose_target} />
                if targets.contains(&Target::NewRow) {
                    <Select label="New names are" help="Each gets the supply routes and the stock that it needs." options={vec!["Customers".to_owned(), "Products".to_owned()]}
                        chosen={usize::from(*are_products)} choose={let are_products = are_products.setter(); move |index| are_products.set(index == 1)} />
                }
                <div class="field">
                    <h3>{"Use every series as"}</h3>
                    {segmented("Use every series as", &uses[..2 + usize::from(is_demand) + usize::from(are_totals)], *how, Callback::from(move |new| how.set(new)))}
                    <p class="note">{help}{lumps}</p>
                </div>
            </div>
            {for reading.series(*shown).map(|series| picture(&series, history))}
        </>
    };
    card("", "Series", &note, body)
}

fn picture(series: &Series, history: &DemandHistory) -> Html {
    let (known, is_demand) = (series.known(), !history.read_as.lead_times);
    let (unit, period) = if is_demand { ("Units", history.period.key()) } else { ("Days", "shipment") };
    let Some(fit) = targets::fit(history, &known) else {
        return html! { <p class="muted">{"This history has no known value."}</p> };
    };
    let layers = vec![Layer::new(unit, Ink::Accent, Mark::Line(series.values.clone()))];
    let title = period[..1].to_uppercase() + &period[1..];
    let x = Axis::number(&title, &history.start.as_ref().map(|start| format!("from {start}")).unwrap_or_default());
    let y = Axis::number(unit, "").with_zero();
    let over_time = Plot::Xy { x, y, xs: (1..=series.values.len()).map(|nth| nth as f64).collect(), layers };
    let histogram = Histogram::of(&known, 30);
    let mut spread = Plot::histogram(&histogram, Axis::number(&format!("{unit} a {period}"), ""), "History");
    let shares = if is_demand {
        histogram.shares_of(&fit.distribution)
    } else {
        histogram.shares_of_lead_time(&fit.distribution)
    };
    if let Plot::Xy { layers, .. } = &mut spread {
        layers.push(Layer::new("Fit", Ink::Text, Mark::Line(shares.into_iter().map(Some).collect())));
    }
    let (total, count): (f64, f64) = (known.iter().sum(), known.len() as f64);
    let amount = match is_demand {
        true => format!("{} units over {} known {period}s", number(total), number(count)),
        false => format!("{} days on average over {} shipments", number(total / count), number(count)),
    };
    let advice = if fit.is_intermittent {
        " Demand is intermittent: sampling the history reproduces its periods without sales better than a fitted distribution."
    } else {
        ""
    };
    html! {
        <>
            <p>{format!("{amount}. Fit: {}.{advice}", fit.distribution)}</p>
            <div class="cards">
                <Chart label="The history over time" plot={Rc::new(over_time)} height={170.0} />
                <Chart label="The history and its fit" plot={Rc::new(spread)} height={170.0} />
            </div>
        </>
    }
}
