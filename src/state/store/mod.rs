//! The one reducer: the scenario with its history, and what the user is looking at.

mod lesson;
mod opening;
mod recording;
mod shown;

pub use lesson::OpenLesson;
pub use opening::{ChainOffer, Kept, Opening, Origin, SiteOffer};
pub use recording::Recording;
pub use shown::OF_THE_VIEW;

use crate::state::inquiry::Inquiry;
use crate::state::lab::{LabInquiry, Learning, SeriesForm, Trials};
pub use crate::state::settings::{Goal, Section, Settings, View};
use crate::ui::Shared;
use echelon_model::{Edit, Kind, Place, Problem, RowId, Scenario, Severity, Table, validate, validate_plant};
use std::rc::Rc;
use yew::prelude::*;

const UNDO_STEPS: usize = 300;

pub type StoreHandle = UseReducerHandle<Store>;

/// What undo brings back. The origin and the settings come back only with another document.
#[derive(Clone, PartialEq)]
struct Step {
    scenario: Shared<Scenario>,
    document: u32,
    origin: Shared<Origin>,
    settings: Settings,
    recording: Option<Recording>,
    awaits_plan: bool,
}

#[derive(Clone, PartialEq)]
pub struct Store {
    pub scenario: Shared<Scenario>,
    /// Numbers the scenarios opened, so that views know when to start afresh.
    pub document: u32,
    documents: u32,
    pub origin: Shared<Origin>,
    pub recording: Option<Recording>,
    pub problems: Shared<Vec<Problem>>,
    pub selection: Vec<RowId>,
    pub view: View,
    /// The table under the map; `None` shows the problems.
    pub dock: Option<Table>,
    /// A field to bring into view and focus. A new request is a new `Shared`.
    pub reveal: Option<Shared<Place>>,
    pub notice: Option<Shared<String>>,
    pub settings: Settings,
    /// Of the What if view, once it has been asked anything.
    pub inquiry: Option<Inquiry>,
    /// Whether a search is to start by itself, to find again what a link's sender saw.
    pub wants_search: bool,
    /// What the Lab shows, as its halves tell it; and what a link or a reload has brought for them to take up.
    pub lab: LabInquiry,
    pub linked_lab: Option<Shared<LabInquiry>>,
    /// In the Learn view.
    pub lesson: Option<OpenLesson>,
    /// From whoever sent the link.
    pub note: Option<Shared<String>>,
    /// Whether it stands in another page, and shows no more than it must.
    pub is_embedded: bool,
    /// Whether this is a first visit, on which nothing has been done yet.
    pub is_new_here: bool,
    pub chains: Option<Shared<ChainOffer>>,
    /// Until the scenario changes.
    pub site_list: Option<Shared<SiteOffer>>,
    /// Whether the Orders view asks for files, though the scenario may have sales of its own.
    pub is_choosing_sales: bool,
    /// Of the Orders view. A new choice is a new `Shared`.
    pub section: Shared<Section>,
    /// Whether the last change was made in the Orders view, and its new forecasts and levels are still to join it.
    awaits_plan: bool,
    /// For the view that is shown to take.
    pub handed: Option<Shared<web_sys::File>>,
    /// As last opened or saved.
    saved: Shared<Scenario>,
    past: Vec<Step>,
    future: Vec<Step>,
    /// The drag that made the last change, whose further changes join the same undo step.
    gesture: Option<u32>,
}

pub enum Action {
    /// One undo step. If any edit is refused, none is made.
    Edit(Vec<Edit>),
    /// Like `Edit`, but leaves the selection as it is.
    Amend(Vec<Edit>),
    /// Like `Amend`, from the Orders view, and with whether it calls for new forecasts or levels.
    Adjust(Vec<Edit>, bool),
    /// The plan that the first scenario gave. It joins the undo step that called for it, if any did.
    Planned(Shared<Scenario>, Shared<Scenario>),
    TurnTo(Section),
    Drag(u32, Edit),
    Open(Box<Opening>),
    /// One undo step from the first scenario to the second, if the first is still the open one.
    Replace(Shared<Scenario>, Box<Scenario>),
    /// Of a document, if it is still the open one.
    Rename(u32, String),
    /// Starts to edit the variant of this name, which may be new.
    Record(String),
    /// With whether to keep the changes.
    EndRecording(bool),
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
    Inquire(Inquiry),
    Searching,
    /// With whether to compare methods.
    TurnLab(bool),
    ShowLearning(Option<Learning>, Option<Trials>),
    ShowSeries(SeriesForm),
    Teach(Option<OpenLesson>),
    Note(Option<String>),
    OfferChains(Option<ChainOffer>),
    OfferSiteColumns(Option<Box<SiteOffer>>),
    ChooseSales(bool),
    /// Shows a view and gives it a file; `None` once it has taken it.
    Hand(View, Option<web_sys::File>),
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Action::Edit(vec![edit])
    }
}

impl Action {
    pub fn opened(read: Result<Opening, String>) -> Self {
        read.map_or_else(|cause| Action::Notify(Some(cause)), |opening| Action::Open(opening.into()))
    }
}

impl Store {
    pub fn new(opening: Opening, settings: Settings) -> Self {
        let (scenario, (inquiry, wants_search)) = (Shared::new(opening.scenario), shown::read(&opening.settings));
        let mut store = Self {
            lab: LabInquiry::default(),
            linked_lab: None,
            inquiry,
            wants_search,
            problems: problems(&scenario),
            saved: scenario.clone(),
            dock: Some(first_table(&scenario)),
            view: opening.view.or(own_view(&scenario)).unwrap_or(View::Network),
            scenario,
            document: 0,
            documents: 0,
            recording: None,
            origin: Shared::new(opening.origin),
            selection: Vec::new(),
            reveal: None,
            lesson: None,
            note: None,
            is_embedded: false,
            is_new_here: false,
            chains: None,
            site_list: None,
            handed: None,
            is_choosing_sales: false,
            section: Shared::new(Section::Today),
            awaits_plan: false,
            notice: None,
            settings: opening.settings.as_ref().map_or(settings, |map| settings.with_map(map)),
            past: Vec::new(),
            future: Vec::new(),
            gesture: None,
        };
        store.show_lab(&opening.settings);
        store
    }

    /// The number that the next scenario to be opened will get.
    pub fn next_document(&self) -> u32 {
        self.documents + 1
    }

    pub fn errors(&self) -> usize {
        self.problems.iter().filter(|problem| problem.severity == Severity::Error).count()
    }

    pub fn is_plant(&self) -> bool {
        self.scenario.kind == Kind::Production
    }

    pub fn goal(&self) -> Goal {
        if self.is_plant() { Goal::Curve } else { self.settings.goal }
    }

    /// What is saved and shared: the scenario, or while a variant is being edited, its base with that variant.
    pub fn whole(&self) -> &Shared<Scenario> {
        self.recording.as_ref().map_or(&self.scenario, |recording| &recording.whole)
    }

    /// Whether it is a valid network or a valid plant.
    pub fn can_run(&self) -> bool {
        self.is_valid() || self.is_plant() && self.errors() == 0
    }

    /// Whether there is a network to simulate, and nothing in the way.
    pub fn is_valid(&self) -> bool {
        self.errors() == 0 && !self.scenario.demand.is_empty()
    }

    /// Whether it is one of the examples, as it came.
    pub fn is_example(&self) -> bool {
        let is_first = matches!(*self.origin, Origin::New) && !self.scenario.demand.is_empty();
        (is_first || matches!(*self.origin, Origin::Example(_))) && self.is_saved()
    }

    pub fn is_saved(&self) -> bool {
        self.whole().same_as(&self.saved)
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
        self.replace(scenario, gesture);
        made
    }

    fn replace(&mut self, scenario: Scenario, gesture: Option<u32>) {
        if scenario != *self.scenario {
            if gesture.is_none() || gesture != self.gesture {
                self.remember();
            }
            let recording = self.recording.clone().map(|recording| recording.at(&scenario));
            self.show(Step { scenario: Shared::new(scenario), recording, awaits_plan: false, ..self.step() });
            self.gesture = gesture;
        }
    }

    fn open(&mut self, Opening { scenario, origin, settings, view }: Opening) {
        self.remember();
        (self.documents, self.chains, self.note) = (self.next_document(), None, None);
        (self.is_choosing_sales, self.section) = (false, Shared::new(Section::Today));
        let of_the_view = shown::read(&settings);
        self.show_lab(&settings);
        let settings = settings.map_or(self.settings, |map| self.settings.with_map(&map));
        self.show(Step {
            scenario: Shared::new(scenario),
            document: self.documents,
            origin: Shared::new(origin),
            settings,
            recording: None,
            awaits_plan: false,
        });
        let kept = if self.view == View::Orders { View::Network } else { self.view };
        (self.saved, self.view) = (self.scenario.clone(), view.or(own_view(&self.scenario)).unwrap_or(kept));
        (self.inquiry, self.wants_search) = of_the_view;
    }

    fn record(&mut self, name: String) {
        let base = self.whole().clone();
        match base.patched(base.variants.iter().filter(|patch| patch.name == name)).map(Shared::new) {
            Ok(start) => {
                self.remember();
                let recording = Some(Recording { name, whole: base.clone(), base, start: start.clone() });
                self.show(Step { scenario: start, recording, ..self.step() });
                self.view = View::Network;
            }
            Err(cause) => self.notice = Some(Shared::new(format!("Remove the edit that does not fit first.\n{cause}"))),
        }
    }

    fn step(&self) -> Step {
        Step {
            scenario: self.scenario.clone(),
            document: self.document,
            origin: self.origin.clone(),
            settings: self.settings,
            recording: self.recording.clone(),
            awaits_plan: self.awaits_plan,
        }
    }

    fn remember(&mut self) {
        self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS - 1));
        self.past.push(self.step());
        self.future.clear();
    }

    /// Returns what was shown before.
    fn show(&mut self, Step { scenario, document, origin, settings, recording, awaits_plan }: Step) -> Step {
        let before = self.step();
        // Where rows have gone, the same numbers would now select others.
        let has_shrunk = |table: Table| scenario.row_count(table) < self.scenario.row_count(table);
        self.selection.retain(|&(table, _)| document == self.document && !has_shrunk(table));
        self.dock =
            self.dock.map(|table| if scenario.every_table().contains(&table) { table } else { first_table(&scenario) });
        (self.problems, self.gesture, self.scenario) = (problems(&scenario), None, scenario);
        (self.recording, self.site_list, self.awaits_plan) = (recording, None, awaits_plan);
        if document != self.document {
            (self.document, self.origin, self.settings) = (document, origin, settings);
            self.inquiry = None;
        }
        before
    }
}

/// A scenario that was made from sales opens on its orders.
fn own_view(scenario: &Scenario) -> Option<View> {
    scenario.has_history().then_some(View::Orders)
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
        store.is_new_here &= matches!(action, Action::Notify(_));
        match action {
            Action::Edit(edits) => {
                let made = store.edit(&edits, None);
                if !made.is_empty() {
                    store.selection = made;
                }
            }
            Action::Amend(edits) => drop(store.edit(&edits, None)),
            Action::Adjust(edits, calls_for_plan) => {
                let (before, was_awaiting) = (store.scenario.clone(), store.awaits_plan);
                store.edit(&edits, None);
                store.awaits_plan = was_awaiting || (calls_for_plan && store.scenario != before);
            }
            Action::Planned(asked, planned) if store.awaits_plan && asked == store.scenario => {
                let recording = store.recording.clone().map(|recording| recording.at(&planned));
                store.show(Step { scenario: planned, recording, awaits_plan: false, ..store.step() });
            }
            Action::Planned(..) => {}
            Action::TurnTo(section) => {
                (store.view, store.section, store.is_choosing_sales) = (View::Orders, Shared::new(section), false)
            }
            Action::Drag(gesture, edit) => drop(store.edit(&[edit], Some(gesture))),
            Action::Open(opening) => store.open(*opening),
            Action::Replace(base, scenario) if base == store.scenario => store.replace(*scenario, None),
            Action::Replace(..) => {
                store.notice =
                    Some(Shared::new("The scenario changed meanwhile, and was left as it is. Try again.".into()))
            }
            Action::Rename(document, name) if document == store.document && store.recording.is_none() => {
                store.edit(&[Edit::Set { place: Place::setting("name"), value: name.into() }], None);
            }
            Action::Rename(..) => {}
            Action::Record(name) => store.record(name),
            Action::EndRecording(keeps) => {
                if let Some(Recording { base, whole, .. }) = store.recording.clone() {
                    store.remember();
                    store.show(Step { scenario: if keeps { whole } else { base }, recording: None, ..store.step() });
                    (store.view, store.selection) = (View::WhatIf, Vec::new());
                }
            }
            Action::Saved => store.saved = store.whole().clone(),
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
            Action::Inquire(inquiry) => store.inquiry = Some(inquiry),
            Action::TurnLab(compares) => store.lab.compares = compares,
            Action::ShowLearning(learning, trials) => (store.lab.learning, store.lab.trials) = (learning, trials),
            Action::ShowSeries(form) => store.lab.series = Some(form),
            Action::Searching => store.wants_search = false,
            Action::Teach(lesson) => (store.lesson, store.view, store.notice) = (lesson, View::Learn, None),
            Action::Note(note) => store.note = note.map(Shared::new),
            Action::Hand(view, file) => (store.view, store.handed, store.notice) = (view, file.map(Shared::new), None),
            Action::ChooseSales(is_choosing) => (store.view, store.is_choosing_sales) = (View::Orders, is_choosing),
            Action::OfferSiteColumns(offer) => store.site_list = offer.map(|offer| Shared::new(*offer)),
            Action::OfferChains(offer) => store.chains = offer.map(Shared::new),
        }
        Rc::new(store)
    }
}

#[hook]
pub fn use_store() -> StoreHandle {
    use_context().expect("the app provides the store")
}

/// Passes on any file that is handed to `view`.
#[hook]
pub fn use_handed(view: View, take: Callback<web_sys::File>) {
    let store = use_store();
    use_effect_with(store.handed.clone().filter(|_| store.view == view), move |handed| {
        if let Some(file) = handed {
            store.dispatch(Action::Hand(view, None));
            take.emit((**file).clone());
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
