//! Saves as the user goes. An example or a link enters the library only once it is edited or searched, and
//! always as a new entry. A save never replaces another tab's: it becomes a copy.

use super::{Entry, Record, Storage, copy_name, plan_cache, record};
use crate::optimization::{Phase, Run};
use crate::settings::Settings;
use crate::store::{Origin, Questions, Store};
use crate::{CachedPlan, Content, Shared};
use echelon_buying::Chunk;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keeping {
    /// There is nothing of the user's to keep.
    Untouched,
    Pending,
    Kept,
    Failed,
}

/// Another tab had changed a document's entry, so this tab's version has become a new entry.
#[derive(Debug, PartialEq)]
pub struct Conflict {
    pub document: u32,
    /// What to call it from now on.
    pub name: String,
}

/// One scenario that has been open in this tab.
struct Slot {
    entry: Option<Entry>,
    content: Content,
    settings: Settings,
    questions: Questions,
    run: Option<Shared<Run>>,
    /// The run as format 2 keeps it, which is too large to write out at every save.
    answer: Option<Chunk>,
    is_dirty: bool,
    has_unkept_plan: bool,
}

impl Slot {
    fn tested_plan(&self) -> Option<&Shared<CachedPlan>> {
        self.content.purchasing()?.plan().filter(|plan| plan.is_tested)
    }

    fn is_plan_due(&self) -> bool {
        self.has_unkept_plan && self.entry.is_some() && self.tested_plan().is_some()
    }

    fn record(&mut self) -> Record {
        let settings = self.settings.to_map().into_iter().chain(self.questions.to_map(&self.content)).collect();
        match &self.content {
            Content::Scenario(scenario) => record::of_scenario(scenario, settings, self.run.as_deref()),
            Content::Purchasing(purchasing) => {
                self.answer = self.answer.take().or_else(|| record::answer_chunk(self.run.as_ref()?));
                record::of_purchasing(purchasing, settings, self.answer.as_ref())
            }
        }
    }
}

#[derive(Default)]
struct State {
    /// By document. None is ever removed.
    slots: BTreeMap<u32, Slot>,
    is_flushing: bool,
    /// Whether some of the user's work is on its way to storage.
    is_writing: bool,
    has_failed: bool,
}

/// Its clones are all the same one.
#[derive(Clone, Default)]
pub struct Autosave(Rc<RefCell<State>>);

impl Autosave {
    /// Takes note of the store and of the last optimization. Returns whether there is anything new to save.
    pub fn follow<File>(&self, store: &Store<File>, run: Option<&Shared<Run>>) -> bool {
        let (slots, content, mut has_changed) = (&mut self.0.borrow_mut().slots, store.work(), false);
        let slot = slots.entry(store.document).or_insert_with(|| {
            let kept = if let Origin::Library(kept) = &*store.origin { Some(kept.clone()) } else { None };
            has_changed = matches!(*store.origin, Origin::File);
            let (entry, run) = kept.map_or((None, None), |kept| (Some(kept.entry), kept.run));
            let (content, settings, has_unkept_plan) = (content.lean(), store.settings, entry.is_none());
            Slot {
                entry,
                run,
                content,
                settings,
                questions: store.questions(),
                answer: None,
                is_dirty: false,
                has_unkept_plan,
            }
        });
        let plan_of = |content: &Content| content.purchasing().and_then(|purchasing| purchasing.plan().cloned());
        let has_new_plan = plan_of(content) != plan_of(&slot.content);
        has_changed |= !slot.content.same_work(content) || (slot.entry.is_some() && slot.settings != store.settings);
        let questions = store.questions();
        has_changed |= questions != slot.questions && (slot.entry.is_some() || questions.are_own);
        (slot.content, slot.settings, slot.questions) = (content.lean(), store.settings, questions);
        slot.is_dirty |= has_changed;
        slot.has_unkept_plan |= has_new_plan;
        if let Some(run) = run.filter(|run| matches!(run.phase, Phase::Done(_)))
            && let Some(slot) = slots.get_mut(&run.document)
            && slot.run.as_ref().is_none_or(|known| known.phase != run.phase)
        {
            let is_kept = slot.entry.is_some() || !run.is_automatic;
            (slot.run, slot.answer) = (Some(run.clone()), None);
            slot.is_dirty |= is_kept;
            has_changed |= is_kept;
        }
        has_changed || has_new_plan
    }

    /// Of a document that has been followed.
    pub fn keeping(&self, document: u32) -> Keeping {
        let state = self.0.borrow();
        let slot = &state.slots[&document];
        match (slot.is_dirty || slot.is_plan_due() || state.is_flushing, &slot.entry) {
            (true, _) if state.has_failed => Keeping::Failed,
            (true, _) => Keeping::Pending,
            (_, Some(_)) => Keeping::Kept,
            (_, None) => Keeping::Untouched,
        }
    }

    pub fn entry(&self, document: u32) -> Option<Entry> {
        self.with_slot(document, |slot| slot.entry.clone())
    }

    /// The optimization that was kept with a document.
    pub fn run(&self, document: u32) -> Option<Shared<Run>> {
        self.with_slot(document, |slot| {
            slot.run = slot.run.as_deref().map(|run| Shared::new(run.clone().of_document(document)));
            slot.run.clone()
        })
    }

    /// Whether closing the tab would lose work, in this scenario or in one that undo leads back to.
    pub fn has_unkept_work(&self) -> bool {
        let state = self.0.borrow();
        state.is_writing || state.slots.values().any(|slot| slot.is_dirty)
    }

    /// After the user has deleted an entry. A further change makes a new one.
    pub fn forget(&self, id: &str) {
        for slot in self.0.borrow_mut().slots.values_mut() {
            slot.has_unkept_plan |= slot.entry.take_if(|entry| entry.id == id).is_some();
        }
    }

    /// Whether a flush would write anything.
    pub fn is_due(&self) -> bool {
        !self.0.borrow().is_flushing && self.next_due().is_some()
    }

    /// Writes until all is kept, what comes in meanwhile too, or until storage refuses.
    pub async fn flush(&self, storage: &impl Storage, mut on_conflict: impl FnMut(Conflict)) {
        if std::mem::replace(&mut self.0.borrow_mut().is_flushing, true) {
            return;
        }
        let mut outcome = Ok(());
        while let Some(document) = self.next_due().filter(|_| outcome.is_ok()) {
            if self.with_slot(document, |slot| slot.is_dirty) {
                outcome =
                    self.save(document, storage).await.map(|conflict| conflict.into_iter().for_each(&mut on_conflict));
            } else {
                self.save_plan(document, storage).await;
            }
        }
        let state = &mut *self.0.borrow_mut();
        (state.is_flushing, state.has_failed) = (false, outcome.is_err());
    }

    /// The user's work comes before any plan.
    fn next_due(&self) -> Option<u32> {
        let state = self.0.borrow();
        let last = |is_due: fn(&Slot) -> bool| state.slots.iter().rfind(|(_, slot)| is_due(slot)).map(|slot| *slot.0);
        last(|slot| slot.is_dirty).or_else(|| last(Slot::is_plan_due))
    }

    fn with_slot<T>(&self, document: u32, change: impl FnOnce(&mut Slot) -> T) -> T {
        change(self.0.borrow_mut().slots.get_mut(&document).expect("the document has been followed"))
    }

    async fn save<S: Storage>(&self, document: u32, storage: &S) -> Result<Option<Conflict>, S::Error> {
        let (entry, record) = self.with_slot(document, |slot| {
            slot.is_dirty = false;
            let next = |old: &Entry| (old.id.clone(), old.revision + 1);
            let (id, revision) = slot.entry.as_ref().map_or_else(|| (storage.new_id(), 1), next);
            (Entry { id, revision, name: slot.content.outline().name.clone(), updated: storage.now() }, slot.record())
        });
        self.0.borrow_mut().is_writing = true;
        let written = storage.write(&entry, &record).await;
        self.0.borrow_mut().is_writing = false;
        self.with_slot(document, |slot| match written {
            Ok(true) => slot.entry = Some(entry.clone()),
            Ok(false) => (slot.entry, slot.is_dirty, slot.has_unkept_plan) = (None, true, true),
            Err(_) => slot.is_dirty = true,
        });
        Ok((!written?).then(|| Conflict { document, name: copy_name(&entry.name) }))
    }

    /// A plan that cannot be kept is only worked out again, so that is no failure.
    async fn save_plan<S: Storage>(&self, document: u32, storage: &S) {
        let due = self.with_slot(document, |slot| {
            slot.has_unkept_plan = false;
            Some((slot.entry.as_ref()?.id.clone(), plan_cache::write(slot.tested_plan()?, S::BUILD)))
        });
        if let Some((id, plan)) = due {
            storage.write_plan(&id, &plan).await.unwrap_or_default();
        }
    }
}
