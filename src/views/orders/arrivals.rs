//! What an update asks: which orders have arrived, and whether the last drafts were placed.

use super::drafts::send_button;
use super::files::Files;
use super::terms;
use crate::state::found::Found;
use crate::state::store::StoreHandle;
use crate::ui::{Icon, Shared, TextBox, button, card, icon};
use echelon_files::{ArrivalQuestion, Arrived, QuestionLine};
use echelon_model::BookedOrder;
use echelon_model::format::{count, date, exact, list_of};
use yew::prelude::*;

/// The buyer's own, or else what the stock count shows.
fn answer<'a>(files: &'a Files, question: &'a ArrivalQuestion) -> Option<&'a Arrived> {
    let own = files.choices.arrivals.iter().find(|(order, _)| *order == question.order);
    own.map(|own| &own.1).or(question.by_the_count.as_ref())
}

pub fn unanswered<'a>(files: &Files, questions: &'a [ArrivalQuestion]) -> Vec<&'a ArrivalQuestion> {
    questions.iter().filter(|question| answer(files, question).is_none()).collect()
}

fn answered(mut files: Files, order: &str, arrived: Arrived) -> Files {
    files.choices.arrivals.retain(|own| own.0 != order);
    files.choices.arrivals.push((order.into(), arrived));
    files
}

fn units_box(files: &Files, question: &ArrivalQuestion, units: &[f64], nth: usize, change: &Callback<Files>) -> Html {
    let QuestionLine { site, product, open, .. } = &question.lines[nth];
    let has_sites = question.lines.iter().any(|line| line.site != *site);
    let label = if has_sites { format!("{product} at {site}") } else { product.clone() };
    let (value, unit, open) = (exact(units[nth]), format!("of {}", exact(*open)), *open);
    let (files, order, units, change) = (files.clone(), question.order.clone(), units.to_vec(), change.clone());
    let commit = move |text: String| {
        let mut units = units.clone();
        units[nth] = terms::amount(&text)?;
        if units[nth] > open {
            return Err("To receive more than was ordered, use the order book.".into());
        }
        change.emit(answered(files.clone(), &order, Arrived::Part(units)));
        Ok(())
    };
    html! { <TextBox {label} {value} {unit} {commit} /> }
}

fn question(files: &Files, question: &ArrivalQuestion, change: &Callback<Files>) -> Html {
    let ArrivalQuestion { order, supplier, store, lines, by_the_count, .. } = question;
    let said = answer(files, question);
    let part = match (said, by_the_count) {
        (Some(Arrived::Part(units)), _) | (_, Some(Arrived::Part(units))) if units.len() == lines.len() => {
            units.clone()
        }
        _ => lines.iter().map(|line| line.open).collect(),
    };
    let choice = |(arrived, label): (Arrived, &'static str)| {
        let is_chosen = said.is_some_and(|said| std::mem::discriminant(said) == std::mem::discriminant(&arrived));
        let files = answered(files.clone(), order, arrived);
        html! { <button aria-pressed={is_chosen.to_string()} onclick={change.reform(move |_| files.clone())}>{label}</button> }
    };
    let due = question.due.map(|due| format!("Due {}: ", date(due))).unwrap_or_default();
    let goods = list_of(lines.len(), |nth| format!("{} of {}", exact(lines[nth].open), lines[nth].product));
    let basis = match by_the_count {
        Some(counted) if Some(counted) == said => " This answer is what your stock count shows.",
        Some(_) => " Your stock count suggests another answer.",
        None => "",
    };
    html! {
        <li key={order.clone()}>
            <div><h3>{supplier}if let Some(store) = store { {" to "}{store} }if BookedOrder::is_real_number(order) { <span class="muted">{order}</span> }</h3><p class="muted">{due}{goods}{"."}{basis}</p></div>
            <div class="segmented" role="group" aria-label={format!("What arrived of {order}")}>
                {for [(Arrived::All, "All of it"), (Arrived::Part(part.clone()), "A part"), (Arrived::Nothing, "Nothing yet")].map(choice)}
            </div>
            if let Some(Arrived::Part(_)) = said {
                <div class="columns">{for (0..lines.len()).map(|nth| units_box(files, question, &part, nth, change))}</div>
            }
        </li>
    }
}

pub fn questions_card(files: &Files, questions: &[ArrivalQuestion], change: &Callback<Files>) -> Html {
    if questions.is_empty() {
        return Html::default();
    }
    let open = unanswered(files, questions);
    let all_came = open.iter().fold(files.clone(), |files, question| answered(files, &question.order, Arrived::All));
    let label = if open.len() == questions.len() { "All arrived in full" } else { "The others arrived in full" };
    card(
        "arrivals",
        "What has arrived?",
        "What has not arrived stays on order, and is not ordered again.",
        html! {
            <>
                if open.len() > 1 { <div class="card-control">{button("", label, Some(change.reform(move |_| all_came.clone())))}</div> }
                <ul class="slots">{for questions.iter().map(|own| question(files, own, change))}</ul>
            </>
        },
    )
}

/// A draft that was placed and never marked as sent would be ordered a second time.
pub fn unsent_drafts(store: &StoreHandle, last: &Shared<Found>) -> Html {
    let drafts = last.replenishment().drafts().filter(|draft| draft.can_be_sent()).count();
    let today = last.outline().date_of(0);
    html! {
        if let Some(today) = today.filter(|_| drafts > 0) {
            <p class="callout">{icon(Icon::Info)}<span>
                {format!("{} of {} {} not marked as sent, so nothing of that is on order. ", count(drafts, "draft"), date(today), if drafts == 1 { "was" } else { "were" })}
                {send_button(store, last, None, ["link", "I placed them as listed: mark them as sent"])}
            </span></p>
        }
    }
}
