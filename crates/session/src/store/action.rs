//! Everything that can happen to the store.

use super::{ChainOffer, Detail, Goal, OpenLesson, Opening, Section, Settings, SiteOffer, View};
use crate::inquiry::Inquiry;
use crate::lab::{Learning, SeriesForm, Trials};
use crate::{CachedPlan, Purchasing, Search, Shared};
use echelon_buying::Decision;
use echelon_model::{Edit, Place, RowId, Scenario, Table};

/// `File` is whatever stands for a file that the user has picked.
pub enum Action<File> {
    /// One undo step. If any edit is refused, none is made.
    Edit(Vec<Edit>),
    /// Like `Edit`, but leaves the selection as it is.
    Amend(Vec<Edit>),
    /// One undo step on the buyer's desk. If any decision is refused, none is made.
    Decide(Vec<Decision>),
    /// No undo step. It is dropped if the facts, the decisions or the seed have changed since it was asked for.
    Planned(Shared<CachedPlan>),
    /// One undo step from the first to the second, which newer files have made of it, if the first is still open.
    Update(Box<[Purchasing; 2]>),
    TurnTo(Section),
    /// Opens one thing over the section, or with `None` closes it.
    Inspect(Option<Detail>),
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
    ShowDays(bool),
    Dock(Option<Table>),
    Notify(Option<String>),
    Configure(Settings),
    Inquire(Inquiry),
    /// It has been started, or with `None` stopped.
    Search(Goal, Option<Box<Search>>),
    /// Among the answers of the search that is on show.
    Choose(usize),
    /// With whether to compare methods.
    TurnLab(bool),
    ShowLearning(Option<Learning>, Option<Trials>),
    ShowSeries(SeriesForm),
    Teach(Option<OpenLesson>),
    Note(Option<String>),
    OfferChains(Option<ChainOffer<File>>),
    OfferSiteColumns(Option<Box<SiteOffer<File>>>),
    ChooseSales(bool),
    /// Shows a view and gives it a file; `None` once it has taken it.
    Hand(View, Vec<File>),
}

impl<File> From<Edit> for Action<File> {
    fn from(edit: Edit) -> Self {
        Action::Edit(vec![edit])
    }
}

impl<File> Action<File> {
    pub fn opened(read: Result<Opening, String>) -> Self {
        read.map_or_else(|cause| Action::Notify(Some(cause)), |opening| Action::Open(opening.into()))
    }
}
