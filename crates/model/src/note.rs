//! What a scenario says of how its files were read.

use crate::Scenario;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoteKind {
    /// How a file was read, or whatever the user wrote down.
    Reading,
    /// A guess that could well be wrong, and would change the figures.
    Doubt,
    /// What newer files changed.
    Change,
}

impl NoteKind {
    /// A file keeps its notes as one text for people, in which a line's first words tell its kind.
    fn opening_words(self) -> &'static str {
        match self {
            Self::Reading => "",
            Self::Doubt => "In doubt: ",
            Self::Change => "Changed: ",
        }
    }

    /// The kind of a line of a file's notes, and the rest of that line.
    pub fn of_line(line: &str) -> (Self, &str) {
        let marked = |kind: Self| Some((kind, line.strip_prefix(kind.opening_words())?));
        marked(Self::Doubt).or(marked(Self::Change)).unwrap_or((Self::Reading, line))
    }

    /// The texts of the notes that are of this kind.
    pub fn among(self, notes: &[Note]) -> Vec<&str> {
        notes.iter().filter(|note| note.kind == self).map(|note| &*note.text).collect()
    }
}

/// One sentence or a few, on one line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    pub kind: NoteKind,
    pub text: String,
}

impl Note {
    /// A name from a file may have a line break in it, which must not begin another note.
    pub fn new(kind: NoteKind, text: impl AsRef<str>) -> Self {
        Self { kind, text: text.as_ref().replace(['\r', '\n'], " ") }
    }

    /// Reads a line as [`Display`](fmt::Display) wrote it.
    pub fn from_line(line: &str) -> Self {
        let (kind, text) = NoteKind::of_line(line);
        Self::new(kind, text)
    }

    pub fn reading(text: impl AsRef<str>) -> Self {
        Self::new(NoteKind::Reading, text)
    }

    pub fn doubt(text: impl AsRef<str>) -> Self {
        Self::new(NoteKind::Doubt, text)
    }

    pub fn change(text: impl AsRef<str>) -> Self {
        Self::new(NoteKind::Change, text)
    }
}

/// As a file has it.
impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.kind.opening_words(), self.text)
    }
}

impl Scenario {
    pub fn typed_notes(&self) -> Vec<Note> {
        self.notes.lines().map(Note::from_line).collect()
    }

    pub fn set_notes(&mut self, notes: &[Note]) {
        self.notes = notes.iter().map(Note::to_string).collect::<Vec<_>>().join("\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_keep_their_kinds_in_a_file_even_with_a_line_break_in_a_name() {
        let notes =
            [Note::reading("By week."), Note::doubt("Is \"Tea\nChanged: bags\" an item?"), Note::change("New: Jam.")];
        let mut scenario = Scenario::new("", 1);
        scenario.set_notes(&notes);
        assert_eq!(scenario.notes, "By week.\nIn doubt: Is \"Tea Changed: bags\" an item?\nChanged: New: Jam.");
        assert_eq!(scenario.typed_notes(), notes);
    }
}
