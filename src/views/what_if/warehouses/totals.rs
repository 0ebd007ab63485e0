//! The total cost that Apply will give, by kind and beside today's.

use crate::state::inquiry::simulation;
use crate::state::runs::{Figures, Outcome, use_study};
use crate::state::store::use_store;
use crate::ui::{Shared, data_table};
use echelon_export::Finding;
use echelon_model::Scenario;
use echelon_study::format::number;
use echelon_study::locate::Totals;
use yew::prelude::*;

/// Whether they are still to come, and the totals. Only the layout on show is simulated, since that can take
/// longer than finding them all. Today's are the key figures.
#[hook]
pub fn use_totals(base: &Shared<Scenario>, network: Option<Shared<Scenario>>) -> (bool, Option<Totals>) {
    let (store, study, figures) = (use_store(), use_study(), use_context::<Figures>().unwrap_or_default());
    let bare = use_memo(network, |network| network.as_ref().map(|network| Shared::new(network.bare())));
    use_effect_with(((*bare).clone(), simulation(store.settings)), {
        let (store, study) = (store.clone(), study.clone());
        move |(bare, task)| {
            if let Some(bare) = bare {
                study.start_on(&store, bare, task.clone());
            }
        }
    });
    let is_current = figures.is_final && *base == store.scenario && store.is_valid();
    let today = figures.latest.filter(|latest| is_current && latest.0 == store.content.whole());
    match study.run.filter(|run| Some(&run.0.scenario) == (*bare).as_ref()) {
        Some((_, Outcome::Found(found, _))) => match &*found {
            Finding::Comparison(found) => {
                (false, Some(Totals::new(&found.base.report, today.as_ref().map(|today| &*today.1))))
            }
            _ => (false, None),
        },
        Some((_, Outcome::Failed(_))) => (false, None),
        _ => (bare.is_some(), None),
    }
}

pub fn breakdown(totals: &Totals) -> Html {
    let row = |(kind, amounts): (&str, Vec<f64>)| {
        [Html::from(kind)].into_iter().chain(amounts.into_iter().map(|own| number(own.round() + 0.0).into())).collect()
    };
    data_table("Costs after Apply", totals.headings(), 1, totals.rows().into_iter().map(row))
}
