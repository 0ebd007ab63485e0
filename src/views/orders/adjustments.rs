//! What the buyer has said so far, each with a way to take it back.

use super::decisions::decide;
use crate::state::found::Found;
use crate::state::store::{StoreHandle, on};
use crate::ui::{Icon, icon_button};
use echelon_buying::{Decision, Item};
use echelon_model::AdjustmentKind::*;
use echelon_model::{Adjustment, Scenario};
use echelon_study::format::{date, exact, list, money, target};
use yew::prelude::*;

const MOST_LISTED: usize = 50;

pub fn describe(scenario: &Scenario, adjustment: &Adjustment) -> String {
    let (value, name) = (adjustment.value.unwrap_or(0.0), |name: &Option<String>| name.clone().unwrap_or_default());
    let what = match adjustment.kind {
        Lift => format!("Forecast {} by {}", if value < 0.0 { "lowered" } else { "lifted" }, target(value.abs())),
        Forecast => format!("Forecast set to {} a {}", exact(value), scenario.period.key()),
        Exclude => "Sales excluded".into(),
        Follow => format!("Follows {}", name(&adjustment.like)),
        Discontinue => "Discontinued".into(),
        Booked => format!("Customers have ordered {}", exact(value)),
        Transfer => format!("Transfer of {} from {} today", exact(value), name(&adjustment.source)),
        Budget => format!("Budget of {} today", money(value, &scenario.currency)),
        _ => format!("Order of {} today", exact(value)),
    };
    let dates =
        [(if adjustment.kind == Booked { "for" } else { "from" }, adjustment.from), ("until", adjustment.until)]
            .into_iter()
            .filter(|_| !adjustment.kind.is_for_one_day());
    dates.filter_map(|(word, day)| Some(format!(" {word} {}", date(day?)))).fold(what, |text, part| text + &part)
}

/// Those of one item, or of all. What was said of many at once is one line. `None` if there are none.
pub fn adjustments(store: &StoreHandle, found: &Found, only: Option<&Item>) -> Option<Html> {
    let (scenario, all) = (found.outline(), &found.purchasing.decisions().adjustments);
    let holds = |&row: &usize| {
        let is_for = |item: &Item| {
            all[row].kind != Budget
                && [(&all[row].site, &item.site), (&all[row].product, &item.product)]
                    .iter()
                    .all(|(named, own)| named.as_ref().is_none_or(|named| named == *own))
        };
        let is_shown_elsewhere = all[row].kind.is_of_calendar() || all[row].kind == Season;
        !is_shown_elsewhere
            && (!all[row].kind.is_for_one_day() || all[row].is_due(scenario.date_of(0)))
            && only.is_none_or(is_for)
    };
    let rows: Vec<usize> = (0..all.len()).rev().filter(holds).collect();
    let said =
        |row: usize| (all[row].kind, all[row].value, all[row].from, all[row].until, &all[row].like, &all[row].source);
    let line = |rows: &[usize]| {
        let name = |&row: &usize| match (&all[row].product, all[row].site.as_ref().filter(|_| all[row].kind != Order)) {
            (Some(product), Some(site)) => format!("{product} at {site}"),
            (product, _) => product.clone().unwrap_or("all items".into()),
        };
        let (text, names) = (describe(scenario, &all[rows[0]]), list(&rows.iter().rev().map(name).collect::<Vec<_>>()));
        let rows = rows.to_vec();
        let button = icon_button(
            Icon::Close,
            &format!("Take back: {text}"),
            Some(on(store, move || decide(Decision::Withdraw(rows.clone())))),
        );
        html! { <li><p>{text}<span class="muted about">{names}</span></p>{button}</li> }
    };
    (!rows.is_empty()).then(|| html! { <ul class="adjustments">{for rows.chunk_by(|&a, &b| said(a) == said(b)).take(MOST_LISTED).map(line)}</ul> })
}
