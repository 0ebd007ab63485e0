//! What is kept in the library, and when.

use crate::support::*;
use echelon_session::library::{self, Autosave, Conflict, Keeping};
use pollster::block_on;

/// One tab.
pub struct Tab {
    pub store: Store,
    pub autosave: Autosave,
}

impl Tab {
    pub fn new(store: Store) -> Self {
        let autosave = Autosave::default();
        autosave.follow(&store, None);
        Self { store, autosave }
    }

    pub fn act(&mut self, action: Action) {
        self.store.apply(action);
        self.autosave.follow(&self.store, None);
    }

    pub fn flush(&self, memory: &Memory) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        block_on(self.autosave.flush(memory, |conflict| conflicts.push(conflict)));
        conflicts
    }

    pub fn keeping(&self) -> Keeping {
        self.autosave.keeping(self.store.document)
    }
}

pub fn reopened(memory: &Memory) -> Store {
    opened(memory.open(&memory.only_id()).unwrap())
}

fn kept_shop() -> (Tab, Memory) {
    let (tab, memory) = (Tab::new(shop()), Memory::default());
    tab.flush(&memory);
    (tab, memory)
}

#[test]
fn an_example_is_kept_only_once_it_is_edited() {
    let (mut tab, memory) = (Tab::new(network()), Memory::default());
    tab.flush(&memory);
    assert_eq!((tab.keeping(), memory.entries.borrow().len()), (Keeping::Untouched, 0));
    tab.act(set_days(50));
    assert!(tab.keeping() == Keeping::Pending && tab.autosave.has_unkept_work());
    tab.flush(&memory);
    assert!(tab.keeping() == Keeping::Kept && !tab.autosave.has_unkept_work());
    assert_eq!(whole(&reopened(&memory)), whole(&tab.store));
}

#[test]
fn a_save_never_replaces_another_tabs() {
    let (mut first, memory) = (Tab::new(network()), Memory::default());
    first.act(set_days(50));
    first.flush(&memory);
    let mut second = Tab::new(reopened(&memory));
    second.act(set_days(60));
    assert_eq!(second.flush(&memory), []);
    first.act(set_days(70));
    assert_eq!(first.flush(&memory), [Conflict { document: 0, name: library::copy_name(&first.store.scenario.name) }]);
    assert_eq!(["entry-0", "entry-1"].map(|id| opened(memory.open(id).unwrap()).scenario.days), [60, 70]);
}

#[test]
fn full_storage_says_so_leaves_the_entry_and_is_tried_again() {
    let (mut tab, memory) = kept_shop();
    let before = memory.entries.borrow().clone();
    memory.is_full.set(true);
    tab.act(target(0.99));
    tab.flush(&memory);
    assert!(tab.keeping() == Keeping::Failed && tab.autosave.has_unkept_work() && *memory.entries.borrow() == before);
    memory.is_full.set(false);
    tab.flush(&memory);
    assert_eq!(tab.keeping(), Keeping::Kept);
    assert_eq!(reopened(&memory).purchasing().unwrap().decisions().target(None), Some(0.99));
}

#[test]
fn a_decision_writes_no_facts_and_the_plan_reopens_as_it_was() {
    let (mut tab, memory) = kept_shop();
    let all = memory.bytes_written.replace(0);
    tab.act(order(&tab.store, "G-1003", 5.0));
    tab.flush(&memory);
    assert_eq!(memory.bytes_written.get(), memory.entries.borrow()["entry-0"].1.text.len());
    assert!(memory.bytes_written.get() < all / 5);
    let again = reopened(&memory);
    assert!(is_planned(&again));
    assert_eq!(whole(&again), whole(&tab.store));
}

#[test]
fn a_plan_that_is_lost_or_of_another_build_is_worked_out_again() {
    let (tab, memory) = (Tab::new(shop()), Memory::default());
    memory.has_no_room_for_plans.set(true);
    tab.flush(&memory);
    assert_eq!(tab.keeping(), Keeping::Kept);
    let (_, with_plan) = kept_shop();
    let (entry, record) = with_plan.entries.borrow()["entry-0"].clone();
    let updated = library::read(entry, &record, with_plan.plans.borrow().get("entry-0"), "a later build").unwrap();
    for mut store in [reopened(&memory), opened(updated)] {
        assert!(store.lacks_levels() && !store.can_run());
        plan(&mut store);
        assert_eq!(whole(&store), whole(&tab.store));
    }
}

#[test]
fn a_record_that_lacks_a_chunk_or_is_newer_is_refused() {
    let (_, memory) = kept_shop();
    let refusal = |damage: fn(&mut library::Record)| {
        let (entry, mut record) = memory.entries.borrow()["entry-0"].clone();
        damage(&mut record);
        library::read(entry, &record, None, "").err().unwrap()
    };
    assert!(refusal(|record| drop(record.chunks.pop())).contains("was left as it is.\nIts record is damaged"));
    assert!(refusal(|record| record.text.truncate(40)).contains("damaged"));
    assert!(refusal(|record| record.text = r#"{"format": 3, "facts": 1}"#.into()).contains("A newer version"));
}

#[test]
fn a_change_after_deleting_makes_a_new_entry() {
    let (mut tab, memory) = kept_shop();
    memory.entries.take();
    memory.plans.take();
    tab.autosave.forget("entry-0");
    tab.flush(&memory);
    assert!(memory.entries.borrow().is_empty() && memory.plans.borrow().is_empty());
    tab.act(order(&tab.store, "G-1003", 5.0));
    tab.flush(&memory);
    assert!(is_planned(&reopened(&memory)));
}
