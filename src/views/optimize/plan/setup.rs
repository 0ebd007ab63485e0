//! How long a plan may be, and which actions it may have.

use crate::state::store::{Action, StoreHandle, View, configure};
use crate::ui::{Select, TextBox};
use echelon_model::number::{self, Decimal};
use echelon_model::{ActionRule, Edit, Role, Table};
use echelon_study::plan::{ActionType, Approach, Crossover, action_types};
use yew::prelude::*;

const MOST_SITES: usize = 60;

/// The rule about just this type or this site, and a way to change it.
fn rule(store: &StoreHandle, action: Option<&str>, site: Option<&str>) -> (ActionRule, Callback<(bool, f64)>) {
    let mut blank = ActionRule::default();
    (blank.action, blank.site) = (action.map(String::from), site.map(String::from));
    let row =
        store.scenario.action_rules.iter().position(|rule| (&rule.action, &rule.site) == (&blank.action, &blank.site));
    let (now, store) = (row.map_or(blank.clone(), |row| store.scenario.action_rules[row].clone()), store.dispatcher());
    let change = move |(excluded, cost)| {
        let mut new = blank.clone();
        (new.excluded, new.cost) = (excluded, cost);
        let removal = Edit::Remove(row.map(|row| (Table::ActionRules, row)).into_iter().collect());
        store.dispatch(Action::Amend(
            [removal].into_iter().chain((new != blank).then(|| Edit::append(Table::ActionRules, new))).collect(),
        ));
    };
    (now, change.into())
}

fn allow(label: &str, (rule, change): &(ActionRule, Callback<(bool, f64)>)) -> Html {
    let (is_allowed, cost) = (!rule.excluded, rule.cost);
    html! { <label class="check"><input type="checkbox" checked={is_allowed} onchange={change.reform(move |_| (is_allowed, cost))} />{label}</label> }
}

pub fn setup(store: &StoreHandle) -> Html {
    let of_type = |ActionType { key, label, .. }: ActionType| {
        let ruled = rule(store, Some(&key), None);
        let (excluded, change) = (ruled.0.excluded, ruled.1.clone());
        let commit = move |text: String| {
            let cost = if text.trim().is_empty() { 0.0 } else { number::parse(&text, Decimal::Point)? };
            (cost >= 0.0).then(|| change.emit((excluded, cost))).ok_or("Enter 0 or more.".to_owned())
        };
        let value = if ruled.0.cost > 0.0 { ruled.0.cost.to_string() } else { String::new() };
        html! { <li key={&*key}>{allow(&label, &ruled)}<TextBox label={format!("One-off cost: {label}")} {value} {commit} placeholder="0" /></li> }
    };
    let sites = store.scenario.sites.iter().filter(|site| site.role != Role::Supplier).take(MOST_SITES);
    let define = {
        let store = store.clone();
        move |_| {
            [
                Action::Show(View::Network),
                Action::Dock(Some(Table::Actions)),
                Edit::AddRow { table: Table::Actions, site: None }.into(),
            ]
            .into_iter()
            .for_each(|action| store.dispatch(action))
        }
    };
    html! {
        <>
            <Select label="At most" options={(1..=10).map(|steps| format!("{steps} step{}", if steps > 1 { "s" } else { "" })).collect::<Vec<_>>()}
                chosen={store.settings.steps.min(10) - 1} choose={configure(store, |settings, index: usize| settings.steps = index + 1)} />
            <details>
                <summary>{"Types of action"}</summary>
                <p class="note">{"Untick what you cannot do. Beside each is its one-off cost."}</p>
                <ul class="action-types">{for action_types(&store.scenario).into_iter().map(of_type)}</ul>
                <div><button class="link" onclick={define}>{"Define a type of your own"}</button></div>
            </details>
            <details>
                <summary>{"Sites that may change"}</summary>
                <div>{for sites.map(|site| allow(&site.id, &rule(store, None, Some(&site.id))))}</div>
            </details>
        </>
    }
}

pub fn advanced(store: &StoreHandle) -> Html {
    html! {
        <>
            <Select label="Construction" help="How correlation guides the choice of actions." options={Approach::ALL.iter().map(|approach| approach.label().to_owned()).collect::<Vec<_>>()}
                chosen={store.settings.approach as usize} choose={configure(store, |settings, index: usize| settings.approach = Approach::ALL[index])} />
            <Select label="Crossover" options={Crossover::ALL.iter().map(|crossover| crossover.key().to_owned()).collect::<Vec<_>>()}
                chosen={store.settings.crossover as usize} choose={configure(store, |settings, index: usize| settings.crossover = Crossover::ALL[index])} />
        </>
    }
}
