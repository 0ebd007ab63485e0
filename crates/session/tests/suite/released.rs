//! What the release of format 1 stored opens whole, and moves to format 2 without loss.

use crate::autosave::{Tab, reopened};
use crate::support::*;
use echelon_model::{Scenario, Table};
use echelon_session::library::{Entry, Keeping, Record};
use echelon_session::store::Origin;
use serde_json::Value;

/// The entry of that browser's library whose scenario has sales, or the other.
fn library(has_sales: bool) -> (Memory, Scenario) {
    let profile: Value = serde_json::from_str(&fixture("browser-profile.json")).unwrap();
    let stores = &profile["databases"]["echelon"]["stores"];
    let rows = stores["entries"].as_array().unwrap().iter().zip(stores["contents"].as_array().unwrap());
    let mut read = rows.map(|(entry, content)| {
        let text = content[1].as_str().unwrap().to_owned();
        let scenario = Scenario::from_value(text.parse::<Value>().unwrap()["scenario"].take()).unwrap();
        let (entry, memory): (Entry, _) = (serde_json::from_value(entry[1].clone()).unwrap(), Memory::default());
        memory.entries.borrow_mut().insert(entry.id.clone(), (entry, Record { text, chunks: Vec::new() }));
        (memory, scenario)
    });
    read.find(|(_, scenario)| scenario.has_history() == has_sales).unwrap()
}

/// All that came from files or from the user, which is all but what planning writes.
fn entered(mut scenario: Scenario) -> Scenario {
    scenario.sales.iter_mut().for_each(|row| (row.forecast, row.baseline, row.errors) = Default::default());
    scenario.checkpoints.clear();
    scenario.open_orders.iter_mut().for_each(|order| order.expected_on = None);
    scenario.demand.iter_mut().for_each(|row| row.quantity = echelon_model::Distribution::Constant(0.0));
    for stock in &mut scenario.stock {
        (stock.policy, stock.level_basis) = (echelon_model::Policy::BaseStock { level: 0.0 }, None);
    }
    scenario
}

#[test]
fn a_network_opens_with_its_recommendation() {
    let (memory, scenario) = library(false);
    let store = reopened(&memory);
    assert_eq!(whole(&store), scenario);
    assert!(matches!(&*store.origin, Origin::Library(kept) if *kept.run.as_ref().unwrap().scenario == scenario));
}

#[test]
fn a_plan_opens_whole_and_moves_to_format_2_at_its_first_change() {
    let (memory, scenario) = library(true);
    assert!(scenario.row_count(Table::Adjustments) >= 7);
    let (before, mut tab) = (memory.entries.borrow().clone(), Tab::new(reopened(&memory)));
    assert_eq!(whole(&tab.store), scenario);
    tab.act(Action::Planned(plan_for(tab.store.purchasing().unwrap(), tab.store.settings.seed)));
    tab.flush(&memory);
    assert!(*memory.entries.borrow() == before, "looking changes nothing");

    memory.is_full.set(true);
    tab.act(target(0.99));
    tab.flush(&memory);
    assert!(
        tab.keeping() == Keeping::Failed && *memory.entries.borrow() == before,
        "a failed move leaves the old entry"
    );

    memory.is_full.set(false);
    tab.act(Action::Undo);
    tab.flush(&memory);
    assert!(memory.entries.borrow()[&memory.only_id()].1.text.starts_with(r#"{"format":2"#));
    assert_eq!(entered(whole(&reopened(&memory))), entered(scenario));
}

#[test]
fn a_plans_file_keeps_all_that_was_entered() {
    assert_eq!(entered(whole(&shop())), entered(Scenario::from_json(&fixture("plan.json")).unwrap()));
}
