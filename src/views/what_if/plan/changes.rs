//! Choosing and editing the changes that a buyer asks about.

use crate::state::found::Found;
use crate::state::inquiry::Inquiry;
use crate::state::store::{Action, StoreHandle};
use crate::ui::{Icon, Select, TextBox, button, card, empty_state, icon_button};
use echelon_buying::Change;
use echelon_model::number::{self, Decimal};
use echelon_study::format::exact;
use yew::prelude::*;

/// Each with a usual size, for the supplier that has the most items.
fn suggestions(found: &Found) -> Vec<(&'static str, Change)> {
    let list = found.replenishment();
    let main = list.suppliers.iter().rev().max_by_key(|own| own.items);
    let (supplier, lead_days) = (main.map(|own| own.name.clone()), main.map_or(14.0, |own| own.stated_days));
    let shut = supplier.clone().zip(list.today).map(|(supplier, today)| Change::Shut {
        supplier,
        from: today.month_plus(2),
        days: 30,
    });
    let all = [
        (
            "A supplier is faster",
            Some(Change::LeadTime { supplier: supplier.clone(), days: -((lead_days / 2.0).ceil() as i32).max(1) }),
        ),
        ("A supplier is later", Some(Change::LeadTime { supplier: supplier.clone(), days: 7 })),
        ("A supplier is dearer", Some(Change::Price { supplier, share: 0.1 })),
        ("A supplier is shut for a month", shut),
        ("Sales rise by a fifth", Some(Change::Sales { category: None, share: 0.2 })),
        ("We order monthly", Some(Change::OrderEvery { supplier: None, days: 28 })),
        ("We buy from the second supplier", Some(Change::SecondSupplier { supplier: None })),
    ];
    all.into_iter().filter_map(|(label, change)| Some((label, change?))).collect()
}

/// Puts a change at its place in the list, or with `None` removes the one there.
fn setter(store: &StoreHandle, place: usize) -> Callback<Option<Change>> {
    let store = store.clone();
    Callback::from(move |change: Option<Change>| {
        let mut inquiry: Inquiry = store.inquiry();
        inquiry.changes.splice(place..inquiry.changes.len().min(place + 1), change);
        store.dispatch(Action::Inquire(inquiry));
    })
}

pub fn invitation(store: &StoreHandle, found: &Found) -> Html {
    let choice = |(label, change): (&str, Change)| {
        button("", label, Some(setter(store, 0).reform(move |_| Some(change.clone()))))
    };
    empty_state(
        Icon::Chart,
        "What if…",
        "Try a change on your own plan. Levels follow it, and the next twelve months are simulated before and after. Your orders stay as they are.",
        html! { <div class="choices">{for suggestions(found).into_iter().map(choice)}</div> },
    )
}

pub fn setup(store: &StoreHandle, found: &Found) -> Html {
    let (changes, more) = (store.inquiry().changes, suggestions(found));
    let options: Vec<String> = ["Choose…"].into_iter().chain(more.iter().map(|own| own.0)).map(String::from).collect();
    let add = setter(store, changes.len()).reform(move |nth: usize| nth.checked_sub(1).map(|nth| more[nth].1.clone()));
    let editors = changes.iter().enumerate().map(|(place, change)| editor(found, change, setter(store, place)));
    card(
        "setup",
        "Changes",
        "",
        html! { <>{for editors}<Select label="And what if" {options} chosen={0} choose={add} /></> },
    )
}

/// The supplier or the category that a change is for, or `None` for all.
fn subject(change: &Change) -> Option<&String> {
    match change {
        Change::LeadTime { supplier, .. }
        | Change::Price { supplier, .. }
        | Change::OrderEvery { supplier, .. }
        | Change::SecondSupplier { supplier } => supplier.as_ref(),
        Change::Shut { supplier, .. } => Some(supplier),
        Change::Sales { category, .. } => category.as_ref(),
        _ => None,
    }
}

fn with_subject(mut change: Change, name: Option<String>) -> Change {
    match &mut change {
        Change::LeadTime { supplier, .. }
        | Change::Price { supplier, .. }
        | Change::OrderEvery { supplier, .. }
        | Change::SecondSupplier { supplier } => *supplier = name,
        Change::Shut { supplier, .. } => *supplier = name.unwrap_or_default(),
        Change::Sales { category, .. } => *category = name,
        _ => {}
    }
    change
}

fn with_size(mut change: Change, size: f64) -> Change {
    match &mut change {
        Change::LeadTime { days, .. } => *days = size.round() as i32,
        Change::Price { share, .. } | Change::Sales { share, .. } => *share = size / 100.0,
        Change::Shut { days, .. } | Change::OrderEvery { days, .. } => *days = size.round() as u32,
        _ => {}
    }
    change
}

fn editor(found: &Found, change: &Change, set: Callback<Option<Change>>) -> Html {
    const SIGN: &str = "For a fall, enter a negative number.";
    let (title, size) = match *change {
        Change::LeadTime { days, .. } => (
            "Lead time",
            Some(("Changes by", f64::from(days), "days", "For faster delivery, enter a negative number.")),
        ),
        Change::Price { share, .. } => ("Prices", Some(("Change by", 100.0 * share, "%", SIGN))),
        Change::Sales { share, .. } => ("Sales", Some(("Change by", 100.0 * share, "%", SIGN))),
        Change::Shut { days, .. } => {
            ("Shut", Some(("For", days.into(), "days", "It is known from today, so orders are placed ahead.")))
        }
        Change::OrderEvery { days, .. } => ("Ordering", Some(("Every", days.into(), "days", ""))),
        Change::SecondSupplier { .. } => ("The second supplier", None),
        _ => ("A limit", None),
    };
    let (label, all, mut names) = match change {
        Change::Sales { .. } => ("Category", "All items", found.categories()),
        _ => {
            let label = if matches!(change, Change::SecondSupplier { .. }) { "In place of" } else { "Supplier" };
            (label, "Every supplier", found.replenishment().suppliers.iter().map(|own| own.name.clone()).collect())
        }
    };
    names.sort();
    let for_all = (!matches!(change, Change::Shut { .. })).then_some(None);
    let names: Vec<Option<String>> = for_all.into_iter().chain(names.into_iter().map(Some)).collect();
    let chosen = names.iter().position(|name| name.as_ref() == subject(change)).unwrap_or(0);
    let options: Vec<String> = names.iter().map(|name| name.as_deref().unwrap_or(all).into()).collect();
    let own = change.clone();
    let choose = set.reform(move |nth: usize| Some(with_subject(own.clone(), names[nth].clone())));
    let typed = |read: fn(Change, &str) -> Result<Change, String>| {
        let (own, set) = (change.clone(), set.clone());
        Callback::from(move |text: String| {
            let new = read(own.clone(), text.trim())?;
            new.check().map(|()| set.emit(Some(new)))
        })
    };
    let from = |mut change: Change, text: &str| {
        if let Change::Shut { from, .. } = &mut change {
            *from = text.parse()?;
        }
        Ok(change)
    };
    html! {
        <div class="plan-change" role="group" aria-label={title}>
            <h3>{title}</h3>
            {icon_button(Icon::Close, &format!("Remove: {title}"), Some(set.reform(|_| None)))}
            if options.len() > 1 { <Select {label} {options} {chosen} {choose} /> }
            if let Change::Shut { from: date, .. } = change { <TextBox label="From" value={date.to_string()} commit={typed(from)} /> }
            if let Some((label, value, unit, help)) = size {
                <TextBox {label} value={exact(value)} {unit} {help} commit={typed(|change, text| Ok(with_size(change, number::parse(text.trim_end_matches('%'), Decimal::Point)?)))} />
            }
        </div>
    }
}
