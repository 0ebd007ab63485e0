//! How safety stock is split between the warehouse and its stores, and the search for a better split.

use super::decisions::decide;
use crate::platform::protocol::{PlanAnswer, PlanQuestion};
use crate::state::found::Found;
use crate::state::runs::{Asking, OrderPlanner, use_answer};
use crate::state::store::{StoreHandle, View, on, use_store};
use crate::ui::{Shared, button, card, data_table};
use echelon_buying::{Decision, Split, SplitStudy, usual_warehouse_aim};
use echelon_study::format::{number, percent};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
}

#[component]
pub fn SplitCard(Props { found }: &Props) -> Html {
    let (store, is_asked) = (use_store(), use_state_eq(|| false));
    let planner = use_context::<OrderPlanner>().expect("the app provides it");
    let asking = use_answer(&store, (*is_asked && store.view == View::Orders).then_some(PlanQuestion::Split));
    let ask = |wanted: bool| {
        let is_asked = is_asked.setter();
        Callback::from(move |_: MouseEvent| is_asked.set(wanted))
    };
    let body = match asking {
        None => html! { <div>{button("primary", "Find the best split", Some(ask(true)))}</div> },
        Some(Asking::Working(done)) => {
            let cancel = ask(false).reform(move |event| {
                planner.stop();
                event
            });
            html! { <div class="actions"><progress aria-label="Trying splits" value={done.to_string()} />{button("", "Cancel", Some(cancel))}</div> }
        }
        Some(Asking::Refused(cause)) => html! { <p class="bad" role="alert">{cause}</p> },
        Some(Asking::Answered(answer)) => match &*answer {
            PlanAnswer::Split(study) => findings(&store, study, &found.outline().currency, ask(false)),
            _ => Html::default(),
        },
    };
    let aim = percent(found.purchasing.decisions().warehouse_aim.unwrap_or_else(usual_warehouse_aim), 0);
    let note = format!(
        "For stores at 95%, the warehouse is planned to have all that they ask for {aim} of the time. A lower aim keeps less there and more in the stores. Your past can be replayed with other aims."
    );
    card("wide split", "Warehouse or stores", &note, body)
}

fn findings(store: &StoreHandle, study: &SplitStudy, currency: &str, close: Callback<MouseEvent>) -> Html {
    let has_costs = study.splits[study.current].cost > 0.0;
    let row = |(place, split): (usize, &Split)| {
        let mark = [(study.current, " (now)"), (study.best, " (best)")].into_iter().find(|mark| mark.0 == place);
        let name = percent(split.share(), 0) + mark.map_or("", |mark| mark.1);
        [name, number(split.stock)].into_iter().chain(has_costs.then(|| number(split.cost))).map(Html::from).collect()
    };
    let headings = [
        "The warehouse's aim",
        if study.is_money { "Mean value of stock" } else { "Mean units in stock" },
        "Cost of stock and of missed sales",
    ];
    let best = study.splits[study.best];
    let apply = on(store, move || decide(Decision::WarehouseAim(best.aim)));
    let apply =
        Callback::from(move |event: MouseEvent| [&close, &apply].into_iter().for_each(|step| step.emit(event.clone())));
    html! {
        <>
            <p role="status">{study.summary(currency)}</p>
            {data_table("Splits at equal service", &headings[..2 + usize::from(has_costs)], 1, study.splits.iter().enumerate().map(row))}
            if study.best != study.current { <div>{button("primary", &format!("Aim at {}", percent(best.share(), 0)), Some(apply))}</div> }
        </>
    }
}
