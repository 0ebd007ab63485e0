//! Ties the session's autosave to this browser's storage, timers and other tabs.

pub use echelon_session::library::{Keeping, copy_name};

use crate::platform::ask_to_persist;
use crate::platform::database::{self, Library};
use crate::platform::protocol::BUILD;
use crate::state::runs::Optimizer;
use crate::state::store::{Action, Opening, Store, StoreHandle};
use echelon_session::library::{self, Autosave, Conflict};
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

const MS_OF_QUIET: u32 = 300;

#[derive(Clone)]
pub struct Keeper {
    pub keeping: Keeping,
    /// Of the open scenario's entry.
    pub id: Option<String>,
    autosave: Autosave,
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
    let (autosave, redraw) = ((*use_memo((), |()| Autosave::default())).clone(), use_force_update());
    let (timer, has_changed) = (use_mut_ref(|| None), autosave.follow(store, optimizer.run.as_ref()));
    let (keeping, id) = (autosave.keeping(store.document), autosave.entry(store.document).map(|entry| entry.id));
    let keeper = Keeper { keeping, id, autosave, store: store.dispatcher(), redraw };
    if has_changed {
        let later = keeper.clone();
        timer.replace(Some(Timeout::new(MS_OF_QUIET, move || later.flush())));
    }
    use_effect_with(store.document, {
        let (keeper, optimizer) = (keeper.clone(), optimizer.clone());
        move |&open| {
            keeper.flush();
            keeper.autosave.run(open).into_iter().for_each(|run| optimizer.restore(run));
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

/// Reads an entry of the library.
pub async fn open(id: &str) -> Result<Opening, String> {
    let stored = database::read(id).await.map_err(|_| "This browser's storage cannot be read.")?;
    let (entry, record, plan) = stored.ok_or("That scenario is no longer in this browser.")?;
    library::read(entry, &record, plan.as_ref(), BUILD)
}

impl Keeper {
    pub fn has_unkept_work(&self) -> bool {
        self.autosave.has_unkept_work()
    }

    pub fn flush(&self) {
        let Self { autosave, store, redraw, .. } = self.clone();
        let on_conflict = move |Conflict { document, name }| {
            let notice =
                format!("Another tab has changed this scenario. Both versions are kept: this tab's is now \"{name}\".");
            store.dispatch(Action::Rename(document, name));
            store.dispatch(Action::Notify(Some(notice)));
        };
        if autosave.is_due() {
            spawn_local(async move {
                autosave.flush(&Library, on_conflict).await;
                if !autosave.has_unkept_work() {
                    ask_to_persist();
                }
                redraw.force_update();
            });
        }
    }

    /// Takes another tab's later version, unless this one has changes of its own.
    async fn catch_up(self, document: u32) {
        let clean = || self.autosave.entry(document).filter(|_| !self.has_unkept_work());
        let Some(ours) = clean() else { return };
        let entries = database::entries().await.unwrap_or_default();
        if entries.iter().any(|theirs| theirs.id == ours.id && theirs.revision > ours.revision)
            && let Ok(opening) = open(&ours.id).await
            && clean() == Some(ours)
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
        self.autosave.forget(id);
        self.redraw.force_update();
    }
}
