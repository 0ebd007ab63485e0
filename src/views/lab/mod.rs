//! The Lab view: a surrogate that learns from trials, and a benchmark of the search methods.

mod benchmark;
mod surrogate;

use crate::state::store::{Action, use_store};
use crate::ui::segmented;
use benchmark::BenchmarkView;
use surrogate::SurrogateView;
use yew::prelude::*;

/// Each half is made when it is first shown, and then only hidden, so that its work goes on.
#[component]
pub fn LabView() -> Html {
    let (store, has_compared) = (use_store(), use_mut_ref(|| false));
    let compares = store.lab.compares;
    *has_compared.borrow_mut() |= compares;
    let choose = use_callback(store.dispatcher(), |compares, store| store.dispatch(Action::TurnLab(compares)));
    use_effect_with(store.handed.is_some(), {
        let choose = choose.clone();
        move |&has_file| {
            if has_file {
                choose.emit(false);
            }
        }
    });
    html! {
        <div class="lab-modes">
            <div>{segmented("Lab", &[(false, "Learn from trials"), (true, "Compare methods")], compares, choose)}</div>
            <div class="view" hidden={compares}><SurrogateView /></div>
            <div class="view" hidden={!compares}>if *has_compared.borrow() { <BenchmarkView /> }</div>
        </div>
    }
}
