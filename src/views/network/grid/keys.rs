//! The grid's keyboard, after the spreadsheets that people know.

use super::{Cell, Grid, Props};
use web_sys::{HtmlInputElement, KeyboardEvent};
use yew::TargetCast;

const PAGE: usize = 10;
const END: usize = usize::MAX;

impl Grid {
    pub(super) fn key(&mut self, props: &Props, event: &KeyboardEvent) {
        let is_handled =
            if self.draft.is_some() { self.key_while_editing(props, event) } else { self.key_on_cell(props, event) };
        if is_handled {
            event.prevent_default();
        }
    }

    fn key_while_editing(&mut self, props: &Props, event: &KeyboardEvent) -> bool {
        let Cell { line, column } = self.cursor;
        let next = match (event.key().as_str(), event.shift_key()) {
            _ if event.is_composing() => return false,
            ("Enter", false) => Cell { line: line + 1, column },
            ("Enter", true) => Cell { line: line.saturating_sub(1), column },
            ("Tab", false) => Cell { line, column: column + 1 },
            ("Tab", true) => Cell { line, column: column.saturating_sub(1) },
            ("Escape", _) => {
                self.draft = None;
                self.cursor
            }
            (key, _) => return self.type_ahead(key, event),
        };
        if self.commit(props) {
            self.go_to(props, next, false);
            self.wants_focus = true;
        }
        true
    }

    /// On a busy machine, a quick typist's next letter comes before the editor has the focus.
    fn type_ahead(&mut self, key: &str, event: &KeyboardEvent) -> bool {
        let is_letter = key.chars().count() == 1 && !event.ctrl_key() && !event.meta_key();
        let is_early = is_letter && event.target_dyn_into::<HtmlInputElement>().is_none();
        if let Some(draft) = self.draft.as_mut().filter(|_| is_early) {
            draft.push_str(key);
            self.wants_focus = true;
        }
        is_early
    }

    fn key_on_cell(&mut self, props: &Props, event: &KeyboardEvent) -> bool {
        let Cell { line, column } = self.cursor;
        let (key, with_control) = (event.key(), event.ctrl_key() || event.meta_key());
        let (line, column) = match (key.as_str(), with_control) {
            ("ArrowUp", false) => (line.saturating_sub(1), column),
            ("ArrowDown", false) => (line + 1, column),
            ("ArrowLeft", false) => (line, column.saturating_sub(1)),
            ("ArrowRight", false) => (line, column + 1),
            ("PageUp", _) => (line.saturating_sub(PAGE), column),
            ("PageDown", _) => (line + PAGE, column),
            ("ArrowUp", true) => (0, column),
            ("ArrowDown", true) => (END, column),
            ("ArrowLeft", true) | ("Home", false) => (line, 0),
            ("ArrowRight", true) | ("End", false) => (line, END),
            ("Home", true) => (0, 0),
            ("End", true) => (END, END),
            _ => return self.command(props, &key, with_control, event.alt_key()),
        };
        self.go_to(props, Cell { line, column }, event.shift_key());
        true
    }

    fn command(&mut self, props: &Props, key: &str, with_control: bool, with_alt: bool) -> bool {
        match (key, with_control) {
            ("Enter", false) if with_alt => self.sort(props, self.cursor.column),
            ("Enter" | "F2", false) => self.open(props, None),
            ("Delete" | "Backspace", false) => self.refusal = self.clear(props).err(),
            ("a", true) => {
                self.go_to(props, Cell { line: END, column: END }, false);
                self.go_to(props, Cell::default(), true);
            }
            (letter, false) if letter.chars().count() == 1 => self.open(props, Some(letter.into())),
            _ => return false,
        }
        true
    }
}
