//! From what the buyer does on the desk to the store's actions.

use crate::state::found::Found;
use crate::state::store::{Action, StoreHandle};
use echelon_buying::Decision;
use echelon_model::{Adjustment, AdjustmentKind, BookEntry, Edit, OrderBook, Scenario};
use echelon_session::Purchasing;
use std::collections::HashSet;

pub fn decide(decision: Decision) -> Action {
    Action::Decide(vec![decision])
}

pub fn for_today(found: &Found, kind: AdjustmentKind, item: Option<usize>, value: f64) -> Adjustment {
    let (mut adjustment, replenishment) = (Adjustment::new(kind, Some(value)), found.replenishment());
    adjustment.from = replenishment.today;
    item.map(|item| &replenishment.items[item])
        .map_or(adjustment.clone(), |item| adjustment.at(Some(&item.site), &item.product))
}

/// Of adjustments for today. Without a value they take back what was said.
pub fn set_or_withdraw(open: &Purchasing, adjustments: Vec<Adjustment>) -> Decision {
    if adjustments.iter().all(|adjustment| adjustment.value.is_some()) {
        return Decision::Adjust(adjustments);
    }
    let subject = |own: &Adjustment| (own.kind as u8, own.site.clone(), own.product.clone(), own.source.clone());
    let (subjects, today): (HashSet<_>, _) =
        (adjustments.iter().map(subject).collect(), open.facts().outline().date_of(0));
    let rows = open.decisions().adjustments.iter().zip(0..);
    Decision::Withdraw(
        rows.filter(|(old, _)| old.is_due(today) && subjects.contains(&subject(old))).map(|row| row.1).collect(),
    )
}

/// Makes an entry in the order book, or says at once why not, so that a form can keep what was typed.
pub fn try_entry(store: &StoreHandle, entry: BookEntry) -> Result<(), String> {
    if let Some(open) = store.purchasing() {
        OrderBook::clone(&open.decisions().book).apply(&entry)?;
        store.dispatch(decide(Decision::Book(vec![entry])));
    }
    Ok(())
}

/// The same for edits, which are tried on `part`: as much of the scenario as they concern.
pub fn try_edits(store: &StoreHandle, mut part: Scenario, edits: Vec<Edit>) -> Result<(), String> {
    edits.iter().try_for_each(|edit| part.apply(edit).map(drop))?;
    store.dispatch(Action::Amend(edits));
    Ok(())
}
