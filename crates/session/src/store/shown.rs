//! What it takes, beside the scenario, to show the same again: in a link, after a reload, or from the library.

use super::{Goal, OpenLesson, Origin, Store, View};
use crate::inquiry::Inquiry;
use crate::lab::{LAB, LabInquiry, Learning, TRIALS, Trials};
use crate::{Content, Search, Shared};
use serde_json::{Map, Value, json};

const WHAT_IF: &str = "what_if";
/// The one that is on show.
const SEARCH: &str = "search";
/// By goal.
const SEARCHES: &str = "searches";
/// The keys in which a tab may differ from the library.
pub const OF_THE_VIEW: [&str; 3] = [WHAT_IF, SEARCH, LAB];

/// All that has been asked about a scenario. The library keeps it, and the answers are worked out again.
#[derive(Clone, PartialEq)]
pub struct Questions {
    inquiry: Option<Inquiry>,
    searches: [Option<Search>; 3],
    learning: Option<Learning>,
    trials: Option<Trials>,
    /// Whether some are the user's own, and did not just come with a link.
    pub are_own: bool,
}

impl Questions {
    pub fn to_map(&self, open: &Content) -> Map<String, Value> {
        // The best policies are kept whole, with their answer.
        let of_search = |(goal, search): (usize, &Option<Search>)| {
            search.as_ref().filter(|_| goal != Goal::Answer as usize)?.to_value(open)
        };
        let searches: Vec<Option<Value>> = self.searches.iter().enumerate().map(of_search).collect();
        let entries = [
            (WHAT_IF, self.inquiry.as_ref().map(Inquiry::to_value)),
            (SEARCHES, searches.iter().any(Option::is_some).then(|| json!(searches))),
            (LAB, self.learning.map(|learning| json!({"learning": learning}))),
            (TRIALS, self.trials.as_ref().filter(|trials| trials.is_modest()).map(Trials::to_value)),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }
}

impl<File> Store<File> {
    pub fn questions(&self) -> Questions {
        // That a search has been started here changes nothing that is kept.
        let searches = self.searches.clone().map(|search| search.map(|search| Search { is_due: false, ..search }));
        let table = |lab: &LabInquiry| lab.trials.as_ref().map(|trials| trials.name.clone());
        let has_own_table = self.lab.trials.is_some() && table(&self.lab) != self.linked_lab.as_deref().and_then(table);
        let are_own = has_own_table || searches[1..].iter().flatten().any(|search| search.is_own);
        Questions {
            inquiry: self.inquiry.clone(),
            searches,
            learning: self.lab.learning,
            trials: self.lab.trials.clone(),
            are_own,
        }
    }

    /// That of the goal that is chosen.
    pub fn search(&self) -> Option<&Search> {
        self.searches[self.goal() as usize].as_ref()
    }

    /// One that came from a link or the library starts when its answer would be on show.
    pub fn due_search(&self) -> Option<&Search> {
        self.search().filter(|search| search.is_due && self.view == View::Optimize && !self.lacks_levels())
    }

    /// For the tab's history. It is quick to make, and so has no search of an earlier version of the scenario.
    pub fn shown(&self) -> Map<String, Value> {
        self.shown_with(self.search().filter(|search| search.is_of(self.work())))
    }

    fn shown_with(&self, search: Option<&Search>) -> Map<String, Value> {
        let mut shown = self.settings.to_map();
        shown.insert("view".into(), self.view.key().into());
        if let Some(inquiry) = &self.inquiry {
            shown.insert(WHAT_IF.into(), inquiry.to_value());
        }
        if let Some(search) =
            search.filter(|_| self.view == View::Optimize).and_then(|search| search.to_value(self.work()))
        {
            shown.insert(SEARCH.into(), search);
        }
        if self.view == View::Lab {
            shown.insert(LAB.into(), self.lab.to_value());
        }
        shown
    }

    pub fn shown_lesson(&self) -> Option<&OpenLesson> {
        self.lesson.as_ref().filter(|_| self.view == View::Learn)
    }

    /// Of the lesson on show, or else of the scenario.
    pub fn title(&self) -> &str {
        self.shown_lesson().map_or(&self.content.outline().name, |open| &open.lesson.title)
    }

    pub fn shown_in_link(&self) -> Map<String, Value> {
        let of_lab = (self.view == View::Lab).then(|| self.lab.for_link(&self.scenario));
        self.shown_with(self.search()).into_iter().chain(of_lab.unwrap_or_default()).collect()
    }

    /// Takes up the questions that came with the scenario which has just been opened.
    pub(super) fn take_questions(&mut self, shown: &Option<Map<String, Value>>) {
        let get = |key: &str| shown.as_ref().and_then(|shown| shown.get(key)).unwrap_or(&Value::Null);
        self.inquiry = Inquiry::of_value(get(WHAT_IF));
        let read = |value: &Value| Search::of_value(value, &self.content, self.settings);
        let mut searches: [Option<Search>; 3] = std::array::from_fn(|goal| read(&get(SEARCHES)[goal]));
        let goal = if self.content.outline().kind == echelon_model::Kind::Production {
            Goal::Curve
        } else {
            self.settings.goal
        };
        searches[goal as usize] = read(get(SEARCH)).or(searches[goal as usize].take());
        if let Origin::Library(kept) = &*self.origin
            && let Some(run) = &kept.run
        {
            let (scenario, settings) = (Some(run.scenario.clone()), run.settings);
            searches[Goal::Answer as usize] =
                (!run.was_stopped).then_some(Search { scenario, settings, choice: None, is_due: false, is_own: false });
        }
        self.searches = searches;
        self.linked_lab = shown.as_ref().and_then(LabInquiry::read).map(Shared::new);
        if let Some(linked) = &self.linked_lab {
            (self.lab.compares, self.lab.learning, self.lab.trials) =
                (linked.compares, linked.learning, linked.trials.clone());
        }
    }
}
