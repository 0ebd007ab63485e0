//! A store without a browser, a planner that answers at once, and a library in memory.

use echelon_buying::{Decision, OneThread, Plan, Planner};
use echelon_model::{Adjustment, AdjustmentKind, Edit, Place, Scenario, Table, examples};
use echelon_session::library::{self, Entry, Record, Storage};
use echelon_session::store::{self, Opening, Origin, Settings};
use echelon_session::{CachedPlan, Purchasing, Shared};
use pollster::block_on;
use serde_json::Value;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

pub type Store = store::Store<()>;
pub type Action = store::Action<()>;

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/fixtures/format-1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn opened(opening: Opening) -> Store {
    Store::new(opening, Settings::new(1))
}

pub fn network() -> Store {
    opened(Opening::of_example(examples::find("five-sites").unwrap()))
}

/// A buyer's plan with adjustments, opened from its file and planned.
pub fn shop() -> Store {
    let mut store = opened(Opening::new(Scenario::from_json(&fixture("plan.json")).unwrap(), Origin::File));
    plan(&mut store);
    store
}

pub fn plan_for(open: &Purchasing, seed: u64) -> Shared<CachedPlan> {
    let mut planner = Planner::new(open.facts().to_scenario().unwrap(), seed);
    let parts = block_on(planner.set_levels(open.decisions(), &OneThread, &mut |_| {})).unwrap();
    let summary = block_on(planner.backtest(&OneThread, &mut |_| {})).unwrap();
    Shared::new(CachedPlan { inputs: open.inputs(seed), plan: Plan { parts, summary }, is_tested: true })
}

pub fn plan(store: &mut Store) {
    store.apply(Action::Planned(plan_for(store.purchasing().unwrap(), store.settings.seed)));
}

pub fn is_planned(store: &Store) -> bool {
    store.purchasing().unwrap().is_planned(store.settings.seed)
}

pub fn whole(store: &Store) -> Scenario {
    (*store.work().whole()).clone()
}

pub fn set(table: Table, row: usize, field: &str, value: impl Into<Value>) -> Action {
    Edit::Set { place: Place::cell(table, row, field), value: value.into() }.into()
}

pub fn set_days(days: u32) -> Action {
    Edit::Set { place: Place::setting("days"), value: days.into() }.into()
}

pub fn target(share: f64) -> Action {
    Action::Decide(vec![Decision::Target { class: None, share: Some(share) }])
}

/// Today's quantity of one of the shop's items.
pub fn order(store: &Store, product: &str, units: f64) -> Action {
    let outline = store.content.outline();
    let site = outline.sites.iter().find(|site| site.role == echelon_model::Role::Warehouse).unwrap();
    let mut order = Adjustment::new(AdjustmentKind::Order, Some(units)).at(Some(&site.id), product);
    order.from = outline.date_of(0);
    Action::Decide(vec![Decision::Adjust(vec![order])])
}

#[derive(Default)]
pub struct Memory {
    pub entries: RefCell<BTreeMap<String, (Entry, Record)>>,
    pub plans: RefCell<BTreeMap<String, Record>>,
    pub is_full: Cell<bool>,
    pub has_no_room_for_plans: Cell<bool>,
    /// Of texts, and of chunks that were not there yet.
    pub bytes_written: Cell<usize>,
}

impl Memory {
    pub fn only_id(&self) -> String {
        let [id] = &self.entries.borrow().keys().cloned().collect::<Vec<_>>()[..] else { panic!("not one entry") };
        id.clone()
    }

    pub fn open(&self, id: &str) -> Result<Opening, String> {
        let (entry, record) = self.entries.borrow()[id].clone();
        library::read(entry, &record, self.plans.borrow().get(id), Self::BUILD)
    }
}

impl Storage for Memory {
    type Error = ();

    const BUILD: &str = "this build";

    async fn write(&self, entry: &Entry, record: &Record) -> Result<bool, ()> {
        let old = self.entries.borrow().get(&entry.id).cloned();
        if self.is_full.get() {
            return Err(());
        } else if old.as_ref().is_some_and(|(old, _)| old.revision + 1 != entry.revision) {
            return Ok(false);
        }
        let new = record.chunks.iter().filter(|chunk| old.as_ref().is_none_or(|(_, old)| !old.chunks.contains(chunk)));
        self.bytes_written
            .update(|bytes| bytes + record.text.len() + new.map(|chunk| chunk.bytes().len()).sum::<usize>());
        self.entries.borrow_mut().insert(entry.id.clone(), (entry.clone(), record.clone()));
        Ok(true)
    }

    async fn write_plan(&self, id: &str, plan: &Record) -> Result<(), ()> {
        if self.is_full.get() || self.has_no_room_for_plans.get() {
            return Err(());
        }
        self.plans.borrow_mut().insert(id.into(), plan.clone());
        Ok(())
    }

    fn now(&self) -> f64 {
        0.0
    }

    fn new_id(&self) -> String {
        format!("entry-{}", self.entries.borrow().len())
    }
}
