//! Today's levels as reorder rules for an ERP.

use super::erp_choice::ErpChoice;
use crate::platform::protocol::{FileRequest, Reply, Task};
use crate::platform::{NO_ANSWER, ask_reader};
use crate::state::found::Found;
use crate::state::runs::{Outcome, use_study};
use crate::state::store::use_store;
use crate::ui::{FilePicker, Shared, TABLES, card, data_table, sentences};
use crate::widgets::transfer::export_buttons;
use crate::widgets::warning;
use echelon_export::{Finding, address_rules};
use echelon_files::ExistingRule;
use echelon_model::OrderBy;
use echelon_session::Content;
use echelon_study::erp::Rules;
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
    let (store, study, choice) = (use_store(), use_study(), use_state_eq(ErpChoice::remembered));
    let existing = use_state(|| None::<Result<Vec<ExistingRule>, String>>);
    use_effect_with((choice.erp(), found.clone()), {
        let (study, store) = (study.clone(), store.clone());
        move |(erp, found)| match erp {
            Some(erp) => study.start_on(&store, &found.purchasing.whole(), Task::Rules(erp.clone().into(), found.seed)),
            None => study.clear(),
        }
    });
    if *is_busy {
        return html! { <p class="card placeholder">{"The orders are being worked out again."}</p> };
    }
    let change = Callback::from({
        let choice = choice.setter();
        move |new: ErpChoice| {
            new.remember();
            choice.set(new);
        }
    });
    let rules = match study.run.as_ref().map(|run| &run.1) {
        Some(Outcome::Found(finding, _)) if let Finding::Rules(rules) = &**finding => {
            let (mut rules, mut locations) = (Rules::clone(rules), choice.locations.clone());
            locations.retain(|known| rules.rules.iter().any(|rule| rule.site == known.0));
            let known = existing.as_ref().and_then(|read| read.as_deref().ok()).filter(|_| rules.erp.has_ids());
            let fault = address_rules(&mut rules, &locations, known)
                .err()
                .or(existing.as_ref().and_then(|read| read.as_ref().err().cloned()));
            let rules = Rc::new(rules);
            let mut sites = Vec::new();
            for rule in &rules.rules {
                let site = (&*rule.site, rule.location.as_deref().unwrap_or(&rule.site));
                sites.extend((!sites.contains(&site)).then_some(site));
            }
            let (name, exported) = (&rules.erp.name, rules.clone());
            let exports = export_buttons(
                &store,
                &format!("{name} rules"),
                Content::Purchasing(found.purchasing.clone()),
                found.seed,
                Rc::new(move || Finding::Rules(Rules::clone(&exported).into())),
            );
            html! {
                <>
                    {choice.location_boxes(&sites, &change)}
                    if rules.erp.has_ids() { <div><FilePicker label="Choose an export of your existing rules" accept={TABLES} pick={read_existing(existing.setter())} /></div> }
                    {for fault.as_deref().map(warning)}
                    <h3 role="status">{rules.headline()}</h3>{exports}{sentences(&rules.explanation())}{converted(&rules, found.has_sites)}
                    if !rules.erp.order_columns.is_empty() {
                        <h3>{"Purchase orders"}</h3>
                        <p>{format!("Each draft and each order now has a button \"{name}\", for a file that {name} imports.")}</p>
                        {sentences(&rules.erp.order_notes)}
                    }
                </>
            }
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
    html! {
        <div class="erp-rules">
            {card("", "Reorder rules for your ERP", &format!("Today's levels as fixed rules, in the format that your ERP imports.{renew}"), html! {
                <>{choice.selects(&change)}{rules}</>
            })}
        </div>
    }
}

fn read_existing(existing: UseStateSetter<Option<Result<Vec<ExistingRule>, String>>>) -> Callback<web_sys::File> {
    Callback::from(move |file: web_sys::File| {
        let existing = existing.clone();
        wasm_bindgen_futures::spawn_local(async move {
            existing.set(Some(match ask_reader(&FileRequest::ReadRules, &[Some(&file)]).await {
                Ok(Reply::ExistingRules(rules)) => Ok(rules),
                other => Err(format!("{} was not used: {}", file.name(), other.err().unwrap_or(NO_ANSWER.into()))),
            }))
        })
    })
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
