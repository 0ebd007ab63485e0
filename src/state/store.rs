//! The session's store, as Yew's one reducer.

pub use echelon_session::store::{Detail, Goal, OF_THE_VIEW, OpenLesson, Opening, Origin, Section, Settings, View};

use echelon_model::Edit;
use echelon_session::store;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use web_sys::File;
use yew::prelude::*;

pub type Action = store::Action<File>;
pub type ChainOffer = store::ChainOffer<File>;
pub type SiteOffer = store::SiteOffer<File>;
pub type StoreHandle = UseReducerHandle<Store>;

#[derive(Clone, PartialEq)]
pub struct Store(store::Store<File>);

impl Store {
    pub fn new(opening: Opening, settings: Settings) -> Self {
        Self(store::Store::new(opening, settings))
    }
}

impl Deref for Store {
    type Target = store::Store<File>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Store {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Reducible for Store {
    type Action = Action;

    fn reduce(mut self: Rc<Self>, action: Action) -> Rc<Self> {
        Rc::make_mut(&mut self).apply(action);
        self
    }
}

#[hook]
pub fn use_store() -> StoreHandle {
    use_context().expect("the app provides the store")
}

/// Passes on any files that are handed to `view`.
#[hook]
pub fn use_handed(view: View, take: Callback<Vec<web_sys::File>>) {
    let store = use_store();
    use_effect_with(store.handed.clone().filter(|_| store.view == view), move |handed| {
        if let Some(files) = handed {
            store.dispatch(Action::Hand(view, Vec::new()));
            take.emit((**files).clone());
        }
    });
}

/// A callback that dispatches whatever `action` makes, ignoring its event.
pub fn on<E>(store: &StoreHandle, action: impl Fn() -> Action + 'static) -> Callback<E> {
    let dispatcher = store.dispatcher();
    Callback::from(move |_| dispatcher.dispatch(action()))
}

/// Makes an edit, or says at once why not, so that a form can keep what was typed.
pub fn try_edit(store: &StoreHandle, edit: Edit) -> Result<(), String> {
    (*store.scenario).clone().apply(&edit)?;
    store.dispatch(Action::Amend(vec![edit]));
    Ok(())
}

/// A callback that changes one setting.
pub fn configure<T: 'static>(store: &StoreHandle, change: fn(&mut Settings, T)) -> Callback<T> {
    let store = store.clone();
    Callback::from(move |value| {
        let mut settings = store.settings;
        change(&mut settings, value);
        store.dispatch(Action::Configure(settings));
    })
}
