//! The actions that change what is open, and undo.

use super::trail::{Step, Trail};
use super::{Opening, Recording, Section, Settings, Store, View, own_view};
use crate::inquiry::{Inquiry, Question};
use crate::{CachedPlan, Content, Purchasing, Shared};
use echelon_buying::{Decision, lifts_for_edited_demand};
use echelon_model::{Adjustment, Edit, RowId, Scenario};

const CHANGED_MEANWHILE: &str = "The scenario changed meanwhile, and was left as it is. Try again.";
const KEPT_AS_A_LIFT: &str = "This demand is forecast from sales, so your change is kept as a lift of the forecast from tomorrow on. You can see it, or take it back, under Orders, Items.";

impl<File> Store<File> {
    /// Returns the rows that the edits made.
    pub(super) fn edit(&mut self, edits: &[Edit], gesture: Option<u32>) -> Vec<RowId> {
        self.try_edit(edits, gesture).unwrap_or_else(|cause| {
            self.notify(&cause);
            Vec::new()
        })
    }

    fn try_edit(&mut self, edits: &[Edit], gesture: Option<u32>) -> Result<Vec<RowId>, String> {
        let before = self.content.whole();
        let mut scenario = (*before).clone();
        let made = edits.iter().map(|edit| scenario.apply(edit)).collect::<Result<Vec<_>, _>>()?;
        self.change_from(&before, scenario, gesture)?;
        Ok(made.concat())
    }

    pub(super) fn replace(&mut self, base: &Shared<Scenario>, scenario: Scenario) {
        let done = if self.content.gave(base) {
            self.change_from(base, scenario, None)
        } else {
            Err(CHANGED_MEANWHILE.into())
        };
        done.unwrap_or_else(|cause| self.notify(&cause));
    }

    fn change_from(&mut self, before: &Scenario, mut scenario: Scenario, gesture: Option<u32>) -> Result<(), String> {
        if scenario == *before {
            return Ok(());
        }
        if self.purchasing().is_some() {
            let lifts = lifts_for_edited_demand(before, &scenario)?;
            if !lifts.is_empty() {
                Adjustment::add_all(&lifts, &mut scenario.adjustments);
                self.notify(KEPT_AS_A_LIFT);
            }
        }
        // A variant is simulated with the forecasts and levels that it was given, so it is never planned.
        let content = match self.recording {
            Some(_) => Content::Scenario(Shared::new(scenario)),
            None => Content::after(Some(&self.content), scenario),
        };
        self.change(content, gesture);
        Ok(())
    }

    pub(super) fn decide(&mut self, decisions: &[Decision]) {
        match self.purchasing().map(|open| open.decided(decisions).map(Content::Purchasing)) {
            Some(Ok(content)) if !content.same_work(&self.content) => self.change(content, None),
            Some(Err(cause)) => self.notify(&cause),
            _ => {}
        }
    }

    pub(super) fn take_plan(&mut self, plan: Shared<CachedPlan>) {
        if let Some(open) = self.purchasing().filter(|open| open.inputs(self.settings.seed) == plan.inputs) {
            self.content = Content::Purchasing(open.with_plan(plan));
            self.work = self.content.clone();
        }
    }

    pub(super) fn update(&mut self, [base, updated]: [Purchasing; 2]) {
        if self.content.same_work(&Content::Purchasing(base)) {
            self.change(Content::Purchasing(updated), None)
        } else {
            self.notify(CHANGED_MEANWHILE)
        }
    }

    fn change(&mut self, content: Content, gesture: Option<u32>) {
        if gesture.is_none() || gesture != self.gesture {
            self.remember();
        }
        self.show(Step { content, ..self.step() });
        self.gesture = gesture;
    }

    pub(super) fn open(&mut self, Opening { content, origin, settings: shown, view, seed }: Opening) {
        self.remember();
        (self.documents, self.chains, self.note) = (self.next_document(), None, None);
        (self.is_choosing_sales, self.section) = (false, Shared::new(Section::Today));
        let settings = shown.as_ref().map_or(self.settings, |map| self.settings.with_map(map));
        let settings = Settings { seed: seed.unwrap_or(settings.seed), ..settings };
        self.show(Step { content, document: self.documents, origin: Shared::new(origin), settings, recording: None });
        let kept = if self.view == View::Orders { View::Network } else { self.view };
        (self.saved, self.view) = (self.content.lean(), view.or(own_view(&self.content)).unwrap_or(kept));
        self.take_questions(&shown);
    }

    pub(super) fn record(&mut self, name: String) {
        let (base, whole) = (self.work.clone(), self.work.whole());
        match whole.patched(whole.variants.iter().filter(|patch| patch.name == name)).map(Shared::new) {
            Ok(start) => {
                self.remember();
                let recording = Some(Recording { name, base, start: start.clone() });
                self.show(Step { content: Content::Scenario(start), recording, ..self.step() });
                self.view = View::Network;
            }
            Err(cause) => self
                .notify(&format!("One of this variant's edits no longer fits the scenario. Remove it first.\n{cause}")),
        }
    }

    pub(super) fn end_recording(&mut self, keeps: bool) {
        if let Some(Recording { base, .. }) = self.recording.clone() {
            self.remember();
            self.show(Step { content: if keeps { self.work.clone() } else { base }, recording: None, ..self.step() });
            (self.view, self.selection) = (View::WhatIf, Vec::new());
            if keeps || self.inquiry().question == Question::Plan {
                self.inquiry = Some(Inquiry { question: Question::Compare, ..self.inquiry() });
            }
        }
    }

    pub(super) fn undo(&mut self) {
        if let Some(earlier) = self.past.pop() {
            self.future.push(self.step());
            self.show(earlier);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(later) = self.future.pop() {
            self.past.push(self.step());
            self.show(later);
        }
    }

    fn notify(&mut self, text: &str) {
        self.notice = Some(Shared::new(text.into()));
    }

    fn step(&self) -> Step {
        Step {
            content: self.content.clone(),
            document: self.document,
            origin: self.origin.clone(),
            settings: self.settings,
            recording: self.recording.clone(),
        }
    }

    fn remember(&mut self) {
        self.past.push(self.step());
        self.future = Trail::default();
    }

    fn show(&mut self, Step { mut content, document, origin, settings, recording }: Step) {
        if document != self.document {
            (self.document, self.origin, self.settings) = (document, origin, settings);
            (self.inquiry, self.searches, self.selection, self.detail) = Default::default();
        } else if let (Content::Purchasing(new), Some(plan)) = (&content, self.purchasing().and_then(Purchasing::plan))
            && plan.inputs == new.inputs(self.settings.seed)
            && !new.is_planned(self.settings.seed)
        {
            // The step was made before the plan for it had come.
            content = Content::Purchasing(new.with_plan(plan.clone()));
        }
        self.work = recording.as_ref().map_or_else(|| content.clone(), |recording| recording.at(&content));
        (self.content, self.recording, self.gesture, self.site_list) = (content, recording, None, None);
    }
}
