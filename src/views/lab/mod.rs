//! The Lab view: a surrogate that learns from trials, and a benchmark of the search methods.

mod benchmark;
mod surrogate;

use crate::state::store::use_store;
use crate::ui::segmented;
use benchmark::BenchmarkView;
use surrogate::SurrogateView;
use yew::prelude::*;

/// Each half is made when it is first shown, and then only hidden, so that its work goes on.
#[component]
pub fn LabView() -> Html {
    let (compares, has_compared) = (use_state_eq(|| false), use_mut_ref(|| false));
    *has_compared.borrow_mut() |= *compares;
    let choose = use_callback(compares.setter(), |chosen, compares| compares.set(chosen));
    let store = use_store();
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
            <div>{segmented("Lab", &[(false, "Learn from trials"), (true, "Compare methods")], *compares, choose)}</div>
            <div class="view" hidden={*compares}><SurrogateView /></div>
            <div class="view" hidden={!*compares}>if *has_compared.borrow() { <BenchmarkView /> }</div>
        </div>
    }
}
