//! Tells when much of a buyer's work is in no file, and so would go with this browser's data.

use crate::platform::preferences;
use crate::state::store::{Origin, Store};
use echelon_model::Date;
use echelon_session::Purchasing;

/// Of orders that were sent, and weeks of updates.
const MUCH_WORK: i64 = 5;

/// It grows by one for each order that is sent, and for each week of sales that is added.
fn work_done(open: &Purchasing) -> i64 {
    let orders =
        open.decisions().book.orders().filter(|order| order.is_entered()).count() + open.facts().closed_order_count();
    let days =
        open.facts().outline().start.zip(Date::new(2000, 1, 1)).map_or(0, |(start, epoch)| start.days_since(epoch));
    orders as i64 + days / 7
}

fn key(open: &Purchasing) -> String {
    format!("backup.{}", open.facts().outline().name)
}

/// Notes that the user has a file with all of it.
pub fn note(open: &Purchasing) {
    preferences::set(&key(open), &work_done(open).to_string());
}

pub fn is_due(store: &Store) -> bool {
    let Some(open) = store.purchasing() else { return false };
    let is_as_its_files = store.is_saved() && matches!(*store.origin, Origin::File);
    match preferences::get(&key(open)).and_then(|noted| noted.parse::<i64>().ok()).filter(|_| !is_as_its_files) {
        Some(noted) => work_done(open) - noted >= MUCH_WORK,
        None => {
            note(open);
            false
        }
    }
}
