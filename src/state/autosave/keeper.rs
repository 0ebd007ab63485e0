//! Saves as the user goes. An example or a link enters the library only once it is edited or optimized, and
//! always as a new entry. A save never replaces another tab's: it becomes a copy.

use super::record;
use crate::platform::ask_to_persist;
use crate::platform::database::{self, Entry, Unavailable};
use crate::state::optimization::{Phase, Run};
use crate::state::runs::Optimizer;
use crate::state::settings::Settings;
use crate::state::store::{Action, Origin, Store, StoreHandle};
use crate::ui::Shared;
use echelon_model::Scenario;
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

const MS_OF_QUIET: u32 = 300;

#[derive(Clone, Copy, PartialEq)]
pub enum Keeping {
    /// There is nothing of the user's to keep.
    Untouched,
    Pending,
    Kept,
    Failed,
}

/// One scenario that has been open in this tab.
struct Slot {
    entry: Option<Entry>,
    scenario: Shared<Scenario>,
    settings: Settings,
    run: Option<Shared<Run>>,
    is_dirty: bool,
}

#[derive(Default)]
struct Session {
    /// By document.
    slots: BTreeMap<u32, Slot>,
    is_writing: bool,
    has_failed: bool,
    timer: Option<Timeout>,
}

#[derive(Clone)]
pub struct Keeper {
    pub keeping: Keeping,
    /// Of the open scenario's entry.
    pub id: Option<String>,
    session: Rc<RefCell<Session>>,
    store: UseReducerDispatcher<Store>,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for Keeper {
    fn eq(&self, other: &Self) -> bool {
        (self.keeping, &self.id) == (other.keeping, &other.id)
    }
}

#[hook]
pub fn use_keeper(store: &StoreHandle, optimizer: &Optimizer) -> Keeper {
    let (session, redraw) = (use_mut_ref(Session::default), use_force_update());
    let has_changed = session.borrow_mut().follow(store, optimizer.run.as_ref());
    let (keeping, id) = session.borrow().state(store.document);
    let keeper = Keeper { keeping, id, session, store: store.dispatcher(), redraw };
    if has_changed {
        let later = keeper.clone();
        keeper.session.borrow_mut().timer = Some(Timeout::new(MS_OF_QUIET, move || later.flush()));
    }
    use_effect_with(store.document, {
        let (keeper, optimizer) = (keeper.clone(), optimizer.clone());
        move |&open| {
            keeper.flush();
            let run = keeper.session.borrow_mut().slots.get_mut(&open).and_then(|slot| {
                slot.run = slot.run.as_deref().map(|run| Shared::new(run.clone().of_document(open)));
                slot.run.clone()
            });
            run.into_iter().for_each(|run| optimizer.restore(run));
            let (leaving, returning) = (keeper.clone(), keeper.clone());
            let listeners = [
                EventListener::new(&document(), "visibilitychange", move |_| leaving.flush()),
                EventListener::new(&window(), "focus", move |_| spawn_local(returning.clone().catch_up(open))),
            ];
            move || drop(listeners)
        }
    });
    keeper
}

impl Session {
    /// Whether there is anything new to save.
    fn follow(&mut self, store: &Store, run: Option<&Shared<Run>>) -> bool {
        let mut has_changed = false;
        let slot = self.slots.entry(store.document).or_insert_with(|| {
            let kept = if let Origin::Library(kept) = &*store.origin { Some(kept.clone()) } else { None };
            has_changed = matches!(*store.origin, Origin::File);
            let (entry, run) = kept.map_or((None, None), |kept| (Some(kept.entry), kept.run));
            Slot { entry, run, scenario: store.whole().clone(), settings: store.settings, is_dirty: false }
        });
        has_changed |= slot.scenario != *store.whole() || (slot.entry.is_some() && slot.settings != store.settings);
        (slot.scenario, slot.settings) = (store.whole().clone(), store.settings);
        slot.is_dirty |= has_changed;
        if let Some(run) = run.filter(|run| matches!(run.phase, Phase::Done(_)))
            && let Some(slot) = self.slots.get_mut(&run.document)
            && slot.run.as_ref().is_none_or(|known| known.phase != run.phase)
        {
            let is_kept = slot.entry.is_some() || !run.is_automatic;
            (slot.run, slot.is_dirty, has_changed) =
                (Some(run.clone()), slot.is_dirty || is_kept, has_changed || is_kept);
        }
        has_changed
    }

    fn state(&self, document: u32) -> (Keeping, Option<String>) {
        let slot = &self.slots[&document];
        let keeping = match (slot.is_dirty || self.is_writing, &slot.entry) {
            (true, _) if self.has_failed => Keeping::Failed,
            (true, _) => Keeping::Pending,
            (_, Some(_)) => Keeping::Kept,
            (_, None) => Keeping::Untouched,
        };
        (keeping, slot.entry.as_ref().map(|entry| entry.id.clone()))
    }
}

pub fn copy_name(name: &str) -> String {
    format!("{name} (copy)").trim_start().into()
}

fn new_id() -> String {
    // Without randomness the time still tells ids apart, and a save never replaces another's entry.
    format!("{:x}-{:08x}", js_sys::Date::now() as u64, getrandom::u32().unwrap_or_default())
}

impl Keeper {
    /// Whether closing the tab would lose work, in this scenario or in one that undo leads back to.
    pub fn has_unkept_work(&self) -> bool {
        let session = self.session.borrow();
        session.is_writing || session.slots.values().any(|slot| slot.is_dirty)
    }

    fn dirty(&self) -> Option<u32> {
        self.session.borrow().slots.iter().rfind(|(_, slot)| slot.is_dirty).map(|(&document, _)| document)
    }

    pub fn flush(&self) {
        if self.dirty().is_none() || std::mem::replace(&mut self.session.borrow_mut().is_writing, true) {
            return;
        }
        let this = self.clone();
        spawn_local(async move {
            let mut has_failed = false;
            while let Some(document) = this.dirty().filter(|_| !has_failed) {
                has_failed = this.save(document).await.is_err();
            }
            this.session.replace_with(|session| Session { is_writing: false, has_failed, ..std::mem::take(session) });
            this.redraw.force_update();
        });
    }

    fn with_slot<T>(&self, document: u32, change: impl FnOnce(&mut Slot) -> T) -> T {
        change(self.session.borrow_mut().slots.get_mut(&document).expect("slots are never removed"))
    }

    async fn save(&self, document: u32) -> Result<(), Unavailable> {
        let (entry, content) = self.with_slot(document, |slot| {
            slot.is_dirty = false;
            let (id, revision) = slot.entry.as_ref().map_or((new_id(), 1), |old| (old.id.clone(), old.revision + 1));
            let entry = Entry { id, revision, name: slot.scenario.name.clone(), updated: js_sys::Date::now() };
            (entry, record::write(&slot.scenario, slot.settings, slot.run.as_deref()))
        });
        let written = database::write(&entry, &content).await;
        self.with_slot(document, |slot| match written {
            Ok(true) => slot.entry = Some(entry.clone()),
            Ok(false) => (slot.entry, slot.is_dirty) = (None, true),
            Err(_) => slot.is_dirty = true,
        });
        if written? {
            ask_to_persist();
        } else {
            let copy = copy_name(&entry.name);
            let notice =
                format!("Another tab has changed this scenario. Both versions are kept: this tab's is now \"{copy}\".");
            self.store.dispatch(Action::Rename(document, copy));
            self.store.dispatch(Action::Notify(Some(notice)));
        }
        Ok(())
    }

    /// Takes another tab's later version, unless this one has changes of its own.
    async fn catch_up(self, document: u32) {
        let clean = || self.with_slot(document, |slot| slot.entry.clone().filter(|_| !slot.is_dirty));
        let Some(ours) = clean() else { return };
        let entries = database::entries().await.unwrap_or_default();
        if entries.iter().any(|theirs| theirs.id == ours.id && theirs.revision > ours.revision)
            && let Ok(opening) = record::open(&ours.id).await
            && clean() == Some(ours)
            && !self.has_unkept_work()
        {
            self.store.dispatch(Action::Open(opening.into()));
            self.store.dispatch(Action::Notify(Some(
                "This scenario was changed in another tab, and now shows those changes.".into(),
            )));
        }
    }

    pub async fn delete(&self, id: &str) {
        if database::delete(id).await.is_err() {
            return self.store.dispatch(Action::Notify(Some("This browser would not delete it.".into())));
        }
        self.session.borrow_mut().slots.values_mut().for_each(|slot| drop(slot.entry.take_if(|entry| entry.id == id)));
        self.redraw.force_update();
    }
}
