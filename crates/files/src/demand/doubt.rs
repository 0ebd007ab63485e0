//! What a reading has to say for itself: notes, and guesses that could well be wrong.

use super::DemandOptions;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A guess that could well be wrong, and would change the figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Doubt {
    pub question: String,
    /// The first is the one that was taken. There are none where only the file can be mended.
    pub answers: Vec<Answer>,
    /// Whether it is of a poor best, which is doubtful even without a second.
    pub(super) stands_alone: bool,
}

/// One way to settle a [`Doubt`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    pub label: String,
    /// Those that were given, with this answer added.
    pub options: DemandOptions,
    /// The history that it gives, in a few words.
    pub gives: String,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.question)?;
        for (nth, Answer { label, gives, .. }) in self.answers.iter().enumerate() {
            write!(f, " {} {label} ({gives}).", if nth == 0 { "Assumed:" } else { "Alternative:" })?;
        }
        Ok(())
    }
}

/// Gathered while a table is read.
pub struct Remarks<'a> {
    pub asked: &'a DemandOptions,
    pub notes: Vec<String>,
    pub doubts: Vec<Doubt>,
    /// The columns that had a say beside those of the reading.
    pub heeded: Vec<usize>,
    pub unclear_labels: Vec<(String, Vec<String>)>,
    pub unclear_units: Vec<String>,
    pub possible_drivers: Vec<(String, bool)>,
}

impl<'a> Remarks<'a> {
    pub fn new(asked: &'a DemandOptions) -> Self {
        let (notes, doubts, heeded, unclear_labels, unclear_units, possible_drivers) = Default::default();
        Self { asked, notes, doubts, heeded, unclear_labels, unclear_units, possible_drivers }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn warn(&mut self, question: impl Into<String>) {
        self.distrust(question, []);
    }

    /// Of a reading that has too little in its favour.
    pub fn distrust(&mut self, question: impl Into<String>, answers: impl IntoIterator<Item = Answer>) {
        self.doubts.push(Doubt {
            question: question.into(),
            answers: answers.into_iter().collect(),
            stands_alone: true,
        });
    }

    /// Of a close second, which matters only if it changes the figures.
    pub fn ask(&mut self, question: impl Into<String>, answers: impl IntoIterator<Item = Answer>) {
        self.doubts.push(Doubt {
            question: question.into(),
            answers: answers.into_iter().collect(),
            stands_alone: false,
        });
    }

    pub fn answer(&self, label: impl Into<String>, settle: impl FnOnce(&mut DemandOptions)) -> Answer {
        let mut options = self.asked.clone();
        settle(&mut options);
        Answer { label: label.into(), options, gives: String::new() }
    }
}
