//! Today's levels as reorder rules for an ERP.

use super::found::Found;
use crate::platform::protocol::Task;
use crate::state::runs::{Outcome, use_study};
use crate::state::store::use_store;
use crate::ui::{Select, Shared, card, data_table, sentences};
use crate::widgets::transfer::export_buttons;
use crate::widgets::warning;
use echelon_export::Finding;
use echelon_model::OrderBy;
use echelon_session::Content;
use echelon_study::erp::{Erp, Rules};
use echelon_study::format::{count, number, percent};
use std::rc::Rc;
use yew::prelude::*;

/// The workbook has all.
const MOST_LISTED: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub is_busy: bool,
}

#[component]
pub fn ErpRules(Props { found, is_busy }: &Props) -> Html {
    let (store, study, system) = (use_store(), use_study(), use_state_eq(|| 0_usize));
    use_effect_with((*system, found.clone()), {
        let (study, store) = (study.clone(), store.clone());
        move |(system, found)| match system.checked_sub(1) {
            Some(nth) => {
                study.start_on(&store, &found.purchasing.whole(), Task::Rules(Erp::all()[nth].id.clone(), found.seed))
            }
            None => study.clear(),
        }
    });
    if *is_busy {
        return html! { <p class="card placeholder">{"The orders are being worked out again."}</p> };
    }
    let rules = match study.run.as_ref().map(|run| &run.1) {
        Some(Outcome::Found(finding, _)) if let Finding::Rules(rules) = &**finding => {
            let finding = finding.clone();
            let exports = export_buttons(
                &store,
                &format!("{} rules", rules.erp.name),
                Content::Purchasing(found.purchasing.clone()),
                found.seed,
                Rc::new(move || (*finding).clone()),
            );
            html! { <><h3 role="status">{rules.headline()}</h3>{exports}{sentences(&rules.explanation())}{converted(rules, found.has_sites)}</> }
        }
        Some(Outcome::Failed(cause)) => warning(cause),
        Some(_) => html! { <progress aria-label="Simulating the rules" /> },
        None => Html::default(),
    };
    let soonest = found.replenishment().items.iter().filter(|item| item.good_for < 28).count();
    let renew = if soonest > 0 {
        format!(" For {} they drift from the forecast within four weeks, so export them often.", count(soonest, "item"))
    } else {
        String::new()
    };
    let options: Vec<String> =
        ["Choose…".into()].into_iter().chain(Erp::all().iter().map(|erp| erp.name.clone())).collect();
    html! {
        <div class="erp-rules">
            {card("", "Reorder rules for your ERP", &format!("Today's levels, fixed, in its own columns and meaning.{renew}"), html! {
                <><Select label="System" {options} chosen={*system} choose={move |nth| system.set(nth)} />{rules}</>
            })}
        </div>
    }
}

fn converted(rules: &Rules, has_sites: bool) -> Html {
    let mut all: Vec<_> = rules.rules.iter().filter_map(|rule| Some((rule, rule.conversion.as_ref()?))).collect();
    all.order_by(|a, b| (a.1.fill_rate[1] - a.1.fill_rate[0]).total_cmp(&(b.1.fill_rate[1] - b.1.fill_rate[0])));
    let rows = all.iter().take(MOST_LISTED).map(|(rule, conversion)| {
        let name = if has_sites { format!("{} / {}", rule.site, rule.product) } else { rule.product.clone() };
        let pairs = [conversion.fill_rate.map(|rate| percent(rate, 1)), conversion.mean_stock.map(number)]
            .map(|pair| pair.join(" → ").into());
        [&[html! { <>{name}<p class="note">{&conversion.reason}</p></> }][..], &pairs].concat()
    });
    html! { if !all.is_empty() { {data_table("Converted rules", &["Converted", "Units filled", "Mean stock"], 1, rows)} } }
}
