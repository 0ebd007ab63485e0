//! The one reducer: the scenario with its history, and what the user is looking at.

use crate::ui::Shared;
use echelon_model::{Edit, Kind, Place, Problem, RowId, Scenario, Severity, Table, validate, validate_plant};
use echelon_study::Width;
use echelon_study::optimize::{Effort, Method};
use echelon_study::tradeoff::Allocation;
use std::rc::Rc;
use yew::prelude::*;

const UNDO_STEPS: usize = 300;

pub type StoreHandle = UseReducerHandle<Store>;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Network,
    Results,
    Optimize,
    Lab,
    /// Reached from the table of demand, and has no tab.
    Import,
}

/// How the scenario is run. None of it is part of the scenario.
#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub seed: u64,
    pub replications: Option<u32>,
    pub method: Method,
    pub effort: Effort,
    /// Whether Optimize draws the trade-off curve in place of one recommendation.
    pub draws_curve: bool,
    pub allocation: Option<Allocation>,
    pub integer_operators: bool,
    pub workers: usize,
    pub width: Width,
}

#[derive(Clone, PartialEq)]
pub struct Store {
    pub scenario: Shared<Scenario>,
    /// Counts the scenarios opened, so that views know when to start afresh.
    pub document: u32,
    pub problems: Shared<Vec<Problem>>,
    pub selection: Vec<RowId>,
    pub view: View,
    /// The table under the map; `None` shows the problems.
    pub dock: Option<Table>,
    /// A field to bring into view and focus. A new request is a new `Shared`.
    pub reveal: Option<Shared<Place>>,
    pub notice: Option<Shared<String>>,
    pub settings: Settings,
    /// As last opened or saved.
    saved: Shared<Scenario>,
    past: Vec<(Shared<Scenario>, u32)>,
    future: Vec<(Shared<Scenario>, u32)>,
    /// The drag that made the last change, whose further changes join the same undo step.
    gesture: Option<u32>,
}

pub enum Action {
    /// One undo step. If any edit is refused, none is made.
    Edit(Vec<Edit>),
    /// Like `Edit`, but leaves the selection as it is.
    Amend(Vec<Edit>),
    Drag(u32, Edit),
    Open(Box<Scenario>),
    Saved,
    Undo,
    Redo,
    Select(Vec<RowId>),
    Reveal(Place),
    Revealed,
    Show(View),
    Dock(Option<Table>),
    Notify(Option<String>),
    Configure(Settings),
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Action::Edit(vec![edit])
    }
}

impl Store {
    pub fn new(scenario: Scenario, settings: Settings) -> Self {
        let scenario = Shared::new(scenario);
        Self {
            problems: problems(&scenario),
            saved: scenario.clone(),
            dock: Some(first_table(&scenario)),
            scenario,
            document: 0,
            selection: Vec::new(),
            view: View::Network,
            reveal: None,
            notice: None,
            settings,
            past: Vec::new(),
            future: Vec::new(),
            gesture: None,
        }
    }

    pub fn errors(&self) -> usize {
        self.problems.iter().filter(|problem| problem.severity == Severity::Error).count()
    }

    pub fn is_plant(&self) -> bool {
        self.scenario.kind == Kind::Production
    }

    pub fn draws_curve(&self) -> bool {
        self.is_plant() || self.settings.draws_curve
    }

    /// Whether it is a valid network or a valid plant.
    pub fn can_run(&self) -> bool {
        self.is_valid() || self.is_plant() && self.errors() == 0
    }

    /// Whether there is a network to simulate, and nothing in the way.
    pub fn is_valid(&self) -> bool {
        self.errors() == 0 && !self.scenario.demand.is_empty()
    }

    pub fn is_saved(&self) -> bool {
        self.scenario.same_as(&self.saved)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Returns the rows that the edits made.
    fn edit(&mut self, edits: &[Edit], gesture: Option<u32>) -> Vec<RowId> {
        let mut scenario = (*self.scenario).clone();
        let made = match edits.iter().map(|edit| scenario.apply(edit)).collect::<Result<Vec<_>, _>>() {
            Ok(made) => made.concat(),
            Err(cause) => {
                self.notice = Some(Shared::new(cause));
                return Vec::new();
            }
        };
        if scenario != *self.scenario {
            if gesture.is_none() || gesture != self.gesture {
                self.remember();
            }
            self.show((Shared::new(scenario), self.document));
            self.gesture = gesture;
        }
        made
    }

    fn remember(&mut self) {
        self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS - 1));
        self.past.push((self.scenario.clone(), self.document));
        self.future.clear();
    }

    /// Returns what was shown before.
    fn show(&mut self, (scenario, document): (Shared<Scenario>, u32)) -> (Shared<Scenario>, u32) {
        // Where rows have gone, the same numbers would now select others.
        let has_shrunk = |table: Table| scenario.row_count(table) < self.scenario.row_count(table);
        self.selection.retain(|&(table, _)| document == self.document && !has_shrunk(table));
        self.dock =
            self.dock.map(|table| if scenario.tables().contains(&table) { table } else { first_table(&scenario) });
        (self.problems, self.gesture) = (problems(&scenario), None);
        (std::mem::replace(&mut self.scenario, scenario), std::mem::replace(&mut self.document, document))
    }
}

fn first_table(scenario: &Scenario) -> Table {
    if scenario.kind == Kind::Production { Table::Goods } else { Table::Stock }
}

fn problems(scenario: &Scenario) -> Shared<Vec<Problem>> {
    let warnings = match scenario.kind {
        Kind::Production => validate_plant(scenario).map(|valid| valid.warnings),
        _ => validate(scenario).map(|valid| valid.warnings().to_vec()),
    };
    Shared::new(warnings.unwrap_or_else(|problems| problems.0))
}

impl Reducible for Store {
    type Action = Action;

    fn reduce(self: Rc<Self>, action: Action) -> Rc<Self> {
        let mut store = Rc::unwrap_or_clone(self);
        match action {
            Action::Edit(edits) => {
                let made = store.edit(&edits, None);
                if !made.is_empty() {
                    store.selection = made;
                }
            }
            Action::Amend(edits) => drop(store.edit(&edits, None)),
            Action::Drag(gesture, edit) => drop(store.edit(&[edit], Some(gesture))),
            Action::Open(scenario) => {
                if !store.is_saved() {
                    store.notice = Some(Shared::new(
                        "Your changes to the last scenario are not saved. Undo brings them back.".into(),
                    ));
                }
                store.remember();
                store.show((Shared::new(*scenario), store.document + 1));
                store.saved = store.scenario.clone();
            }
            Action::Saved => store.saved = store.scenario.clone(),
            Action::Undo => {
                let undone = store.past.pop().map(|earlier| store.show(earlier));
                store.future.extend(undone);
            }
            Action::Redo => {
                let redone = store.future.pop().map(|later| store.show(later));
                store.past.extend(redone);
            }
            Action::Select(mut rows) => {
                rows.retain(|&(table, row)| row < store.scenario.row_count(table));
                store.selection = rows;
            }
            Action::Reveal(place) => {
                store.selection =
                    place.row.into_iter().filter(|&(table, row)| row < store.scenario.row_count(table)).collect();
                (store.view, store.reveal) = (View::Network, Some(Shared::new(place)));
            }
            Action::Revealed => store.reveal = None,
            Action::Show(view) => store.view = view,
            Action::Dock(table) => store.dock = table,
            Action::Notify(notice) => store.notice = notice.map(Shared::new),
            Action::Configure(settings) => store.settings = settings,
        }
        Rc::new(store)
    }
}

#[hook]
pub fn use_store() -> StoreHandle {
    use_context().expect("the app provides the store")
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
