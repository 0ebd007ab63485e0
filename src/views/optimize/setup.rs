//! What to optimize for, how hard, and within which limits.

use super::plan;
use crate::platform::most_workers;
use crate::state::store::{Goal, Settings, configure, use_store};
use crate::ui::{Select, card, long_select, segmented};
use crate::widgets::{FieldInput, Limits};
use echelon_model::fields::SETTINGS;
use echelon_study::format::target;
use echelon_study::optimize::{Effort, Method};
use echelon_study::tradeoff::Allocation;
use yew::prelude::*;

const MOST_TARGETS: usize = 7;

#[component]
pub fn Setup() -> Html {
    let (store, limited) = (use_store(), use_state_eq(|| 0));
    let (scenario, Settings { method, effort, workers, goal, allocation, integer_operators, .. }) =
        (&store.scenario, store.settings);
    let objective = SETTINGS.iter().find(|field| field.key == "objective").expect("it is a setting");
    let efforts = [(Effort::Quick, "Quick"), (Effort::Normal, "Normal"), (Effort::Thorough, "Thorough")];
    let named = scenario.clone();
    let stock_name =
        move |row: usize| named.stock_name(row) + if named.stock[row].limits.is_empty() { "" } else { " (limited)" };
    let (row, with_limits) = (
        (*limited).min(scenario.stock.len().saturating_sub(1)),
        scenario.stock.iter().filter(|stock| !stock.limits.is_empty()).count(),
    );
    let allocations =
        ["One common sample"].into_iter().chain(Allocation::ALL.iter().map(|allocation| allocation.label()));
    let body = html! {
        <>
            if store.is_plant() {
                <p class="muted">{"The highest profit at each fill rate of the regular orders, within the plant's materials and capacity."}</p>
            } else {
                <div class="field">
                    <h3>{"Find"}</h3>
                    {segmented("Find", &[(Goal::Answer, "Policies"), (Goal::Curve, "Trade-off"), (Goal::Plan, "Action plan")], goal, configure(&store, |settings, goal| settings.goal = goal))}
                </div>
                <FieldInput field={objective} />
                <div class="field">
                    <h3>{if goal == Goal::Curve { "Around the targets" } else { "While meeting" }}</h3>
                    <ul class="target-list">
                        {for scenario.targets.iter().take(MOST_TARGETS).map(|each| html! { <li><span>{each.name()}</span><strong>{target(each.min)}</strong></li> })}
                        if scenario.targets.len() > MOST_TARGETS { <li class="muted">{format!("and {} more", scenario.targets.len() - MOST_TARGETS)}</li> }
                        if scenario.targets.is_empty() { <li class="muted">{"No targets: only the cost of shortage keeps service up."}</li> }
                    </ul>
                </div>
            }
            <div class="field">
                <h3>{"Effort"}</h3>
                {segmented("Effort", &efforts, effort, configure(&store, |settings, effort| settings.effort = effort))}
                <p class="note">{if store.goal() == Goal::Curve { "More effort searches longer, for a finer curve." } else { "More effort searches longer, and needs less margin above the targets." }}</p>
            </div>
            if store.goal() == Goal::Answer {
                <div class="field">
                    <h3>{"Kinds of policy"}</h3>
                    {segmented("Kinds of policy", &[(false, "Keep mine"), (true, "Try others too")], store.settings.other_kinds, configure(&store, |settings, tries| settings.other_kinds = tries))}
                    if store.settings.other_kinds { <p class="note">{"Trying others also tries other review periods, and takes several times as long."}</p> }
                </div>
            }
            if store.goal() == Goal::Plan { {plan::setup(&store)} }
            if !scenario.stock.is_empty() {
                <details>
                    <summary>{"Locks and limits"}if with_limits > 0 { <span class="count">{with_limits}</span> }</summary>
                    {long_select("Stock point", (scenario.stock.len(), row), stock_name, Callback::from(move |row| limited.set(row)))}
                    <Limits key={row} {row} />
                </details>
            }
            <details>
                <summary>{"Advanced"}</summary>
                if store.goal() == Goal::Curve {
                    <Select label="Replications" help="How the simulation runs are divided among candidate policies." options={allocations.map(String::from).collect::<Vec<_>>()}
                        chosen={Allocation::ALL.iter().position(|&other| Some(other) == allocation).map_or(0, |index| index + 1)}
                        choose={configure(&store, |settings, index: usize| settings.allocation = index.checked_sub(1).map(|index| Allocation::ALL[index]))} />
                    <Select label="Operators" help="How the genetic search (NSGA-II) makes new candidates." options={vec!["SBX and polynomial mutation".to_owned(), "Uniform crossover and reset".to_owned()]}
                        chosen={usize::from(integer_operators)} choose={configure(&store, |settings, index: usize| settings.integer_operators = index == 1)} />
                } else if goal == Goal::Plan {
                    {plan::advanced(&store)}
                } else {
                    <Select label="Method" help={format!("{}.", method.summary())} options={Method::ALL.iter().map(|method| method.label().to_owned()).collect::<Vec<_>>()}
                        chosen={Method::ALL.iter().position(|&other| other == method).unwrap_or(0)}
                        choose={configure(&store, |settings, index: usize| settings.method = Method::ALL[index])} />
                }
                <Select label="Workers" help="Changes the speed, never the answer." options={(1..=most_workers()).map(|count| count.to_string()).collect::<Vec<_>>()}
                    chosen={workers - 1} choose={configure(&store, |settings, index: usize| settings.workers = index + 1)} />
            </details>
        </>
    };
    card("setup", "Goal", "", body)
}
