//! Choosing a number of the scenario to change: which, where, and how.

use crate::ui::Select;
use echelon_model::fields::{Input, Record};
use echelon_model::patch::adjustable;
use echelon_model::{Patch, Scenario, Table, Verb};
use std::collections::BTreeSet;
use yew::prelude::*;

const MOST_CHOICES: usize = 500;
const VERBS: [(Verb, &str); 3] = [(Verb::Scale, "Multiply by"), (Verb::Shift, "Add"), (Verb::Set, "Set to")];

/// Demand first, since it is what most people doubt.
fn inputs(scenario: &Scenario) -> Vec<Patch> {
    let tables =
        [Table::Demand, Table::Lanes, Table::Stock, Table::Products, Table::Sites, Table::Events, Table::Components];
    let tables = tables.into_iter().filter(|&table| scenario.row_count(table) > 0).map(Some).chain([None]);
    let of_table = |table: Option<Table>| {
        let is_amount =
            |input: Input| matches!(input, Input::Number | Input::Whole | Input::Percent | Input::Distribution);
        let first = Record::new(scenario, table.map(|table| (table, 0)));
        let fields = adjustable(table).into_iter().filter(move |field| {
            is_amount(field.input) && first.has(field) && !["lat", "lon", "policy.level"].contains(&field.key)
        });
        fields.map(move |field| Patch::new(Verb::Scale, table, Some(field.key), 1))
    };
    tables.flat_map(of_table).collect()
}

/// Alters a patch for the option with this index.
type Choose = Box<dyn Fn(&mut Patch, usize)>;

/// Everything of a patch but its value.
pub fn input_choice(scenario: &Scenario, patch: &Patch, change: &Callback<Patch>) -> Html {
    let inputs = inputs(scenario);
    let (options, chosen): (Vec<String>, _) = (
        inputs.iter().map(Patch::subject).collect(),
        inputs.iter().position(|input| (&input.table, &input.field) == (&patch.table, &patch.field)),
    );
    let edited = |edit: Choose| {
        let patch = patch.clone();
        change.reform(move |index: usize| {
            let mut patch = patch.clone();
            edit(&mut patch, index);
            patch
        })
    };
    let choose = edited(Box::new(move |patch, index| {
        (patch.table, patch.field, patch.site, patch.product) =
            (inputs[index].table.clone(), inputs[index].field.clone(), None, None);
    }));
    let narrow = |label: &'static str, which: usize, now: &Option<String>| {
        let table = patch.table().ok()??;
        let names: BTreeSet<&str> =
            (0..scenario.row_count(table)).filter_map(|row| scenario.names_in((table, row))[which]).collect();
        let names: Vec<String> =
            Some(names).filter(|names| names.len() > 1)?.into_iter().take(MOST_CHOICES).map(String::from).collect();
        let chosen = names.iter().position(|name| Some(name) == now.as_ref()).map_or(0, |index| index + 1);
        let options: Vec<String> = ["All".into()].into_iter().chain(names.clone()).collect();
        let choose = edited(Box::new(move |patch, index| {
            *(if which == 0 { &mut patch.site } else { &mut patch.product }) =
                index.checked_sub(1).map(|index| names[index].clone())
        }));
        Some(html! { <Select {label} {options} {chosen} {choose} /> })
    };
    html! {
        <>
            <div class="whole"><Select label="Input" {options} chosen={chosen.unwrap_or(0)} {choose} /></div>
            {narrow("Site", 0, &patch.site)}
            {narrow("Product", 2, &patch.product)}
            <Select label="Change" options={VERBS.map(|verb| verb.1.to_owned()).to_vec()} chosen={VERBS.iter().position(|verb| Some(verb.0) == patch.verb).unwrap_or(0)}
                choose={edited(Box::new(|patch, index| patch.verb = Some(VERBS[index].0)))} />
        </>
    }
}
