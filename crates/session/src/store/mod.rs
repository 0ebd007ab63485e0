//! The one reducer: what is open with its history, and what the user is looking at.

mod action;
mod changes;
mod lesson;
mod opening;
mod recording;
mod shown;
mod trail;

pub use action::Action;
pub use lesson::OpenLesson;
pub use opening::{ChainOffer, Entry, Kept, Opening, Origin, SiteOffer};
pub use recording::Recording;
pub use shown::{OF_THE_VIEW, Questions};

use crate::inquiry::{Inquiry, Question};
use crate::lab::LabInquiry;
pub use crate::settings::{Detail, Goal, Section, Settings, View};
use crate::{Content, Purchasing, Search, Shared};
use echelon_buying::Digest;
use echelon_model::{Edit, Kind, Place, Problem, RowId, Scenario, Severity, Table, validate, validate_plant};
use trail::Trail;

/// `File` is whatever stands for a file that the user has picked.
#[derive(Clone, PartialEq)]
pub struct Store<File> {
    /// What the editors change.
    pub content: Content,
    /// The whole of the content. The buyer's desk works on the facts, decisions and plan themselves, so while that is
    /// shown this may be out of date, or only an outline.
    pub scenario: Shared<Scenario>,
    /// Those that `scenario` was made of.
    shown_facts: Option<Digest>,
    /// Numbers the scenarios opened, so that views know when to start afresh.
    pub document: u32,
    documents: u32,
    pub origin: Shared<Origin>,
    pub recording: Option<Recording>,
    /// The content, or while a variant is being edited, its base with that variant.
    work: Content,
    /// Of `scenario`.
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
    /// By [`Goal`], the last that was asked for. One that was stopped is dropped, since it cannot be repeated.
    pub searches: [Option<Search>; 3],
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
    pub chains: Option<Shared<ChainOffer<File>>>,
    /// Until the scenario changes.
    pub site_list: Option<Shared<SiteOffer<File>>>,
    /// Whether the Orders view asks for files, though the scenario may have sales of its own.
    pub is_choosing_sales: bool,
    /// Whether Results shows a plan from sales day by day, as it does a network, in place of its months ahead.
    pub shows_days: bool,
    /// Of the Orders view. A new choice is a new `Shared`.
    pub section: Shared<Section>,
    pub detail: Option<Detail>,
    /// For the view that is shown to take.
    pub handed: Option<Shared<Vec<File>>>,
    /// As last opened or saved.
    saved: Content,
    past: Trail,
    future: Trail,
    /// The drag that made the last change, whose further changes join the same undo step.
    gesture: Option<u32>,
}

impl<File> Store<File> {
    pub fn new(Opening { content, origin, settings: shown, view, .. }: Opening, settings: Settings) -> Self {
        let mut store = Self {
            lab: LabInquiry::default(),
            linked_lab: None,
            inquiry: None,
            searches: Default::default(),
            problems: Shared::new(Vec::new()),
            saved: content.lean(),
            dock: Some(Table::Stock),
            view: view.or(own_view(&content)).unwrap_or(View::Network),
            scenario: Shared::new(Scenario::blank()),
            shown_facts: None,
            work: content.clone(),
            content,
            document: 0,
            documents: 0,
            recording: None,
            origin: Shared::new(origin),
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
            shows_days: false,
            section: Shared::new(Section::Today),
            detail: None,
            notice: None,
            settings: shown.as_ref().map_or(settings, |map| settings.with_map(map)),
            past: Trail::default(),
            future: Trail::default(),
            gesture: None,
        };
        store.take_questions(&shown);
        store.follow_content();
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

    /// What is saved and shared: the content, or while a variant is being edited, its base with that variant.
    pub fn work(&self) -> &Content {
        &self.work
    }

    pub fn purchasing(&self) -> Option<&Purchasing> {
        self.content.purchasing()
    }

    /// What the What if view is asked. Before anything has been, a plan from sales begins with its own question.
    pub fn inquiry(&self) -> Inquiry {
        let mut inquiry = self.inquiry.clone().unwrap_or(Inquiry { question: Question::Plan, ..Inquiry::default() });
        if inquiry.question == Question::Plan && self.purchasing().is_none() {
            inquiry.question = Question::Compare;
        }
        inquiry
    }

    /// Whether the view is one that the planner answers: the orders, the months ahead, or a change to the plan.
    pub fn is_on_desk(&self) -> bool {
        self.purchasing().is_some()
            && match self.view {
                View::Orders => true,
                View::Results => !self.shows_days,
                View::WhatIf => self.inquiry.as_ref().is_none_or(|inquiry| inquiry.question == Question::Plan),
                _ => false,
            }
    }

    /// Whether its sales have yet to give it any demand or levels.
    pub fn lacks_levels(&self) -> bool {
        self.purchasing().is_some_and(Purchasing::lacks_levels)
    }

    /// Whether it is a valid network or a valid plant.
    pub fn can_run(&self) -> bool {
        self.is_valid() || self.is_plant() && self.errors() == 0
    }

    /// Whether there is a network to simulate, and nothing in the way.
    pub fn is_valid(&self) -> bool {
        self.errors() == 0 && !self.scenario.demand.is_empty() && !self.lacks_levels()
    }

    /// Whether it is one of the examples, as it came.
    pub fn is_example(&self) -> bool {
        let is_first = matches!(*self.origin, Origin::New) && !self.scenario.demand.is_empty();
        (is_first || matches!(*self.origin, Origin::Example(_))) && self.is_saved()
    }

    pub fn is_saved(&self) -> bool {
        self.work.same_work(&self.saved)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// How many rows of tables undo and redo hold, beside their nearest steps.
    pub fn rows_in_history(&self) -> usize {
        self.past.rows() + self.future.rows()
    }

    pub fn apply(&mut self, action: Action<File>) {
        self.is_new_here &= matches!(action, Action::Notify(_));
        match action {
            Action::Edit(edits) => {
                let made = self.edit(&edits, None);
                if !made.is_empty() {
                    self.follow_content();
                    self.selection = made;
                }
            }
            Action::Amend(edits) => drop(self.edit(&edits, None)),
            Action::Decide(decisions) => self.decide(&decisions),
            Action::Planned(plan) => self.take_plan(plan),
            Action::Update(both) => self.update(*both),
            Action::TurnTo(section) => {
                (self.view, self.section, self.is_choosing_sales) = (View::Orders, Shared::new(section), false);
                self.detail = None;
            }
            Action::Inspect(detail) => self.detail = detail,
            Action::Drag(gesture, edit) => drop(self.edit(&[edit], Some(gesture))),
            Action::Open(opening) => self.open(*opening),
            Action::Replace(base, scenario) => self.replace(&base, *scenario),
            Action::Rename(document, name) if document == self.document && self.recording.is_none() => {
                self.edit(&[Edit::Set { place: Place::setting("name"), value: name.into() }], None);
            }
            Action::Rename(..) => {}
            Action::Record(name) => self.record(name),
            Action::EndRecording(keeps) => self.end_recording(keeps),
            Action::Saved => self.saved = self.work.lean(),
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Select(mut rows) => {
                rows.retain(|&(table, row)| row < self.scenario.row_count(table));
                self.selection = rows;
            }
            Action::Reveal(place) => {
                self.view = View::Network;
                self.follow_content();
                self.selection =
                    place.row.into_iter().filter(|&(table, row)| row < self.scenario.row_count(table)).collect();
                self.reveal = Some(Shared::new(place));
            }
            Action::Revealed => self.reveal = None,
            Action::Show(view) => self.view = view,
            Action::ShowDays(shows) => self.shows_days = shows,
            Action::Dock(table) => self.dock = table,
            Action::Notify(notice) => self.notice = notice.map(Shared::new),
            Action::Configure(settings) => self.settings = settings,
            Action::Inquire(inquiry) => self.inquiry = Some(inquiry),
            Action::TurnLab(compares) => self.lab.compares = compares,
            Action::ShowLearning(learning, trials) => (self.lab.learning, self.lab.trials) = (learning, trials),
            Action::ShowSeries(form) => self.lab.series = Some(form),
            Action::Search(goal, search) => self.searches[goal as usize] = search.map(|search| *search),
            Action::Choose(choice) => {
                let goal = self.goal();
                self.searches[goal as usize].iter_mut().for_each(|search| search.choice = Some(choice))
            }
            Action::Teach(lesson) => (self.lesson, self.view, self.notice) = (lesson, View::Learn, None),
            Action::Note(note) => self.note = note.map(Shared::new),
            Action::Hand(view, files) => {
                (self.view, self.handed, self.notice) = (view, (!files.is_empty()).then(|| Shared::new(files)), None)
            }
            Action::ChooseSales(is_choosing) => (self.view, self.is_choosing_sales) = (View::Orders, is_choosing),
            Action::OfferSiteColumns(offer) => self.site_list = offer.map(|offer| Shared::new(*offer)),
            Action::OfferChains(offer) => self.chains = offer.map(Shared::new),
        }
        self.follow_content();
    }

    /// Brings `scenario` up to date, as far as the view needs it.
    fn follow_content(&mut self) {
        let facts = self.purchasing().map(|purchasing| purchasing.facts().digest());
        let is_on_desk = self.is_on_desk();
        let scenario = match is_on_desk {
            true if facts == self.shown_facts => return,
            true => Shared::new(self.content.outline().clone()),
            false => self.content.whole(),
        };
        if scenario == self.scenario {
            return;
        }
        // Where rows have gone, the same numbers would now select others.
        self.selection.retain(|&(table, _)| scenario.row_count(table) >= self.scenario.row_count(table));
        self.dock =
            self.dock.map(|table| if scenario.every_table().contains(&table) { table } else { first_table(&scenario) });
        self.problems = Shared::new(if is_on_desk { Vec::new() } else { problems(&scenario) });
        (self.scenario, self.shown_facts) = (scenario, facts);
    }
}

/// A scenario that was made from sales opens on its orders.
fn own_view(content: &Content) -> Option<View> {
    content.purchasing().map(|_| View::Orders)
}

fn first_table(scenario: &Scenario) -> Table {
    if scenario.kind == Kind::Production { Table::Goods } else { Table::Stock }
}

fn problems(scenario: &Scenario) -> Vec<Problem> {
    let warnings = match scenario.kind {
        Kind::Production => validate_plant(scenario).map(|valid| valid.warnings),
        _ => validate(scenario).map(|valid| valid.warnings().to_vec()),
    };
    warnings.unwrap_or_else(|problems| problems.0)
}
