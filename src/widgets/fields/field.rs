//! The control for one field of the scenario.

use super::distribution::DistributionInput;
use crate::state::store::{Action, try_edit, use_store};
use crate::ui::{Select, TextBox};
use echelon_model::fields::{Field, Input, Record};
use echelon_model::number::Decimal;
use echelon_model::{Place, RowId, Scenario, Severity, When};
use echelon_study::format::date;
use yew::prelude::*;

/// From more names than this, typing is quicker than choosing.
const MOST_CHOICES: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// `None` for a setting of the scenario.
    #[prop_or_default]
    pub row: Option<RowId>,
    pub field: &'static Field,
}

/// Every text that a field takes, if there are few.
pub fn suggestions(field: &Field, scenario: &Scenario) -> Option<Vec<String>> {
    match field.input {
        Input::Choice(choices) => Some(choices.iter().map(|choice| choice.1.into()).collect()),
        Input::Reference(table) if scenario.row_count(table) <= MOST_CHOICES => {
            Some((0..scenario.row_count(table)).map(|row| scenario.row_name((table, row))).collect())
        }
        _ => None,
    }
}

#[component]
pub fn FieldInput(&Props { row, field }: &Props) -> Html {
    let store = use_store();
    // The store can reach this component before its parent has taken it away.
    if row.is_some_and(|(table, row)| row >= store.scenario.row_count(table)) {
        return Html::default();
    }
    let record = Record::new(&store.scenario, row);
    if !record.has(field) {
        return Html::default();
    }
    let is_here = |place: &Place| place.row == row && field.shows(&place.field);
    let problem = store.problems.iter().find(|problem| is_here(&problem.place));
    let message = |severity| {
        problem
            .filter(|problem| problem.severity == severity)
            .map(|problem| AttrValue::from(format!("{} {}", problem.cause, problem.remedy)))
    };
    let (error, warning) = (message(Severity::Error), message(Severity::Warning));
    let class = classes!(
        "slot",
        (matches!(field.input, Input::Distribution | Input::Numbers | Input::Json)
            || error.is_some()
            || warning.is_some())
        .then_some("whole"),
        warning.is_some().then_some("has-warning")
    );
    let is_day = field.key == "first_day" && store.scenario.start.is_some();
    let on = record.number(field).filter(|_| is_day).and_then(|day| store.scenario.date_of(day as i64));
    let help = warning
        .or(on.map(|on| format!("{}, {}. A date will do too.", on.weekday().name(), date(on)).into()))
        .unwrap_or(field.help.into());
    let commit = {
        let store = store.clone();
        Callback::from(move |text: String| {
            let day = text.parse().ok().filter(|_| is_day).and_then(|on| store.scenario.day_of(When::Date(on)));
            try_edit(&store, field.edit(row, &day.map_or(text, |day| day.to_string()), Decimal::Point)?)
        })
    };
    let (label, value, placeholder) = (field.label, record.text(field), record.placeholder(field));
    let unit = field.unit_in(&store.scenario.currency);

    let control = match (suggestions(field, &store.scenario), field.input) {
        (Some(mut values), _) => {
            if !field.default.is_empty() {
                values.insert(0, String::new());
            }
            // A name that refers to nothing is shown too, with its error.
            let chosen = values.iter().position(|known| *known == value).unwrap_or(values.len());
            values.extend((chosen == values.len()).then_some(value));
            let options: Vec<String> =
                values.iter().map(|value| if value.is_empty() { placeholder.clone() } else { value.clone() }).collect();
            let store = store.clone();
            let choose = move |index: usize| {
                commit.emit(values[index].clone()).unwrap_or_else(|cause| store.dispatch(Action::Notify(Some(cause))))
            };
            html! { <Select {label} {help} {error} {options} {chosen} {choose} /> }
        }
        (_, Input::Distribution) => {
            html! { <DistributionInput {field} {value} {placeholder} {help} {error} {commit} /> }
        }
        _ => html! { <TextBox {label} {value} {commit} {unit} {help} {placeholder} {error} /> },
    };
    html! { <div {class} data-field={field.key} data-reveal={store.reveal.as_deref().is_some_and(is_here).then_some("")}>{control}</div> }
}
