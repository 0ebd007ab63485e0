//! A table that edits like a spreadsheet. Only the rows in view exist in the page.

mod keys;
mod view;

use crate::state::store::{Action, StoreHandle};
use crate::ui::has_words;
use echelon_model::fields::{self, Field, Record};
use echelon_model::number::Decimal;
use echelon_model::{Edit, OrderBy, RowId, Scenario, Table};
use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::document;
use std::ops::Range;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, HtmlElement, HtmlInputElement};
use yew::prelude::*;

const ROW_HEIGHT: i32 = 30;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub table: Table,
    pub store: StoreHandle,
    /// Only the rows whose names have these are shown.
    pub words: AttrValue,
}

/// A line as shown, which sorting makes differ from the table's row, and a column.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cell {
    line: usize,
    column: usize,
}

pub struct Grid {
    node: NodeRef,
    editor: NodeRef,
    /// The row on each line. Sorting changes only this: the rows' own order decides who is served first.
    order: Vec<usize>,
    /// How many rows the table had, and the words that were searched for, when the lines were last arranged.
    arranged: (usize, AttrValue),
    /// The column, and whether it descends.
    sorted_by: Option<(usize, bool)>,
    cursor: Cell,
    /// The other corner of the selection.
    anchor: Cell,
    /// The store's selection as last seen, to notice when it changes.
    selection: Vec<RowId>,
    draft: Option<String>,
    refusal: Option<String>,
    first_line: usize,
    /// What the next render must be followed by.
    wants_focus: bool,
    wants_scroll: bool,
    _clipboard: [EventListener; 3],
}

pub enum Message {
    Scrolled,
    Key(KeyboardEvent),
    /// With whether it extends the selection.
    Point(Cell, bool),
    Open,
    Typed(String),
    Left,
    Sort(usize),
    /// With the text that it came with, which cannot be read once the event is over.
    Clipboard(ClipboardEvent, String),
}

impl Component for Grid {
    type Message = Message;
    type Properties = Props;

    fn create(context: &Context<Self>) -> Self {
        let node = NodeRef::default();
        // Browsers send these to the document when the focus is not in a text field.
        let listen = |kind| {
            let (node, link) = (node.clone(), context.link().clone());
            EventListener::new_with_options(
                &document(),
                kind,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    if document().active_element().is_some_and(|active| node.cast() == Some(active)) {
                        event.prevent_default();
                        let event: ClipboardEvent = event.clone().unchecked_into();
                        let text = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok());
                        link.send_message(Message::Clipboard(event, text.unwrap_or_default()));
                    }
                },
            )
        };
        let mut grid = Self {
            _clipboard: ["copy", "cut", "paste"].map(listen),
            node,
            editor: NodeRef::default(),
            order: Vec::new(),
            arranged: Default::default(),
            sorted_by: None,
            cursor: Cell::default(),
            anchor: Cell::default(),
            selection: Vec::new(),
            draft: None,
            refusal: None,
            first_line: 0,
            wants_focus: false,
            wants_scroll: false,
        };
        grid.follow(context.props());
        grid
    }

    fn changed(&mut self, context: &Context<Self>, _: &Props) -> bool {
        self.follow(context.props());
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let props = context.props();
        match message {
            Message::Scrolled => {
                let line = self.node.cast::<HtmlElement>().map_or(0, |grid| (grid.scroll_top() / ROW_HEIGHT) as usize);
                return std::mem::replace(&mut self.first_line, line) != line;
            }
            Message::Key(event) => self.key(props, &event),
            Message::Point(cell, extends) => {
                if self.commit(props) {
                    self.go_to(props, cell, extends);
                }
                self.wants_focus = true;
            }
            Message::Open => self.open(props, None),
            Message::Typed(text) => (self.draft, self.refusal) = (Some(text), None),
            Message::Left => drop(self.commit(props)),
            Message::Sort(column) => self.sort(props, column),
            Message::Clipboard(event, text) => self.refusal = self.clipboard(props, &event, &text).err(),
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        self.render(context)
    }

    fn rendered(&mut self, _: &Context<Self>, _: bool) {
        if std::mem::take(&mut self.wants_scroll) {
            self.scroll_to_cursor();
        }
        if std::mem::take(&mut self.wants_focus) {
            let _ = match self.editor.cast::<HtmlInputElement>().filter(|_| self.draft.is_some()) {
                Some(editor) => editor.focus().and_then(|()| editor.set_selection_range(u32::MAX, u32::MAX)),
                None => self.node.cast::<HtmlElement>().map_or(Ok(()), |grid| grid.focus()),
            };
        }
    }
}

/// What a search looks in.
fn names(scenario: &Scenario, row: RowId) -> String {
    let description = (row.0 == Table::Products).then(|| &*scenario.products[row.1].description);
    scenario
        .names_in(row)
        .into_iter()
        .chain([description])
        .flatten()
        .fold(scenario.row_name(row), |all, name| all + " " + name)
}

impl Grid {
    fn lines(&self) -> Range<usize> {
        self.cursor.line.min(self.anchor.line)..(self.cursor.line.max(self.anchor.line) + 1).min(self.order.len())
    }

    fn columns(&self) -> Range<usize> {
        self.cursor.column.min(self.anchor.column)..self.cursor.column.max(self.anchor.column) + 1
    }

    /// The row and the field under the cursor.
    fn place(&self, props: &Props) -> Option<(usize, &'static Field)> {
        Some((*self.order.get(self.cursor.line)?, &fields::of_table(props.table)[self.cursor.column]))
    }

    /// Keeps up with rows that were added or removed, and with a selection made elsewhere.
    fn follow(&mut self, Props { table, store, words }: &Props) {
        let selection_changed = std::mem::replace(&mut self.selection, store.selection.clone()) != store.selection;
        let count = store.scenario.row_count(*table);
        let (known, searched) = std::mem::replace(&mut self.arranged, (count, words.clone()));
        if count < known || searched != *words {
            let fits = |&row: &usize| words.is_empty() || has_words(&names(&store.scenario, (*table, row)), words);
            (self.draft, self.refusal, self.order) = (None, None, (0..count).filter(fits).collect());
            self.arrange(*table, store);
            self.cursor.line = self.cursor.line.min(self.order.len().saturating_sub(1));
            self.anchor = self.cursor;
        } else {
            self.order.extend(known..count);
        }
        if let (true, &[(selected, row)]) = (selection_changed, &store.selection[..])
            && let Some(line) = self
                .order
                .iter()
                .position(|&other| selected == *table && other == row)
                .filter(|&line| line != self.cursor.line)
        {
            self.cursor.line = line;
            (self.anchor, self.draft, self.refusal, self.wants_scroll) = (self.cursor, None, None, true);
        }
    }

    /// Ascending, descending, then as stored.
    fn sort(&mut self, props: &Props, column: usize) {
        if self.commit(props) {
            self.sorted_by = match self.sorted_by {
                Some((same, descends)) if same == column => (!descends).then_some((column, true)),
                _ => Some((column, false)),
            };
            self.arrange(props.table, &props.store);
            self.go_to(props, Cell { line: 0, column }, false);
        }
    }

    fn arrange(&mut self, table: Table, store: &StoreHandle) {
        self.order.sort_unstable();
        let Some((column, descends)) = self.sorted_by else { return };
        let field = &fields::of_table(table)[column];
        let key = |row: usize| {
            let record = Record::new(&store.scenario, Some((table, row)));
            // "Site 2" goes before "Site 10".
            let text = record.text(field).to_lowercase();
            let stem = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
            (
                record.number(field).unwrap_or(f64::INFINITY),
                stem.to_owned(),
                text[stem.len()..].parse().unwrap_or(0_u64),
            )
        };
        let keys: std::collections::HashMap<usize, _> = self.order.iter().map(|&row| (row, key(row))).collect();
        self.order.order_by(|&a, &b| {
            let (a, b) = if descends { (&keys[&b], &keys[&a]) } else { (&keys[&a], &keys[&b]) };
            a.0.total_cmp(&b.0).then_with(|| (&a.1, a.2).cmp(&(&b.1, b.2)))
        });
    }

    fn go_to(&mut self, props: &Props, cell: Cell, extends: bool) {
        let last = Cell { line: self.order.len().saturating_sub(1), column: fields::of_table(props.table).len() - 1 };
        self.cursor = Cell { line: cell.line.min(last.line), column: cell.column.min(last.column) };
        if !extends {
            self.anchor = self.cursor;
        }
        (self.refusal, self.wants_scroll) = (None, true);
        props.store.dispatch(Action::Select(self.order[self.lines()].iter().map(|&row| (props.table, row)).collect()));
    }

    /// Starts editing, with the given text or the cell's own.
    fn open(&mut self, props: &Props, typed: Option<String>) {
        let Some((row, field)) = self.place(props).filter(|_| self.draft.is_none()) else { return };
        let record = Record::new(&props.store.scenario, Some((props.table, row)));
        self.refusal = (!record.has(field)).then(|| format!("This kind of policy has no \"{}\".", field.label));
        self.draft = record.has(field).then(|| typed.unwrap_or_else(|| record.text(field)));
        (self.anchor, self.wants_focus) = (self.cursor, true);
        self.scroll_to_cursor();
    }

    /// False if the draft is refused, in which case it stays open.
    fn commit(&mut self, props: &Props) -> bool {
        let Some((text, (row, field))) = self.draft.as_ref().zip(self.place(props)) else { return true };
        let edit = field.edit(Some((props.table, row)), text, Decimal::Point);
        self.refusal = edit.and_then(|edit| crate::state::store::try_edit(&props.store, edit)).err();
        self.draft.take_if(|_| self.refusal.is_none()).is_some()
    }

    fn fill(&self, props: &Props, text: &str) -> Result<(), String> {
        let (lines, columns) = (self.lines(), self.columns());
        let edits: Vec<Edit> = fields::paste(
            &props.store.scenario,
            props.table,
            &self.order[lines.start..],
            (lines.len(), columns),
            text,
        )?;
        props.store.dispatch(Action::Amend(edits));
        Ok(())
    }

    fn clear(&self, props: &Props) -> Result<(), String> {
        self.fill(props, "")
            .map_err(|_| "Some of these cells cannot be empty. To remove whole rows, use Delete rows.".into())
    }

    fn clipboard(&self, props: &Props, event: &ClipboardEvent, pasted: &str) -> Result<(), String> {
        if event.type_() == "paste" {
            let text = Some(pasted).filter(|text| !text.is_empty()).ok_or("The clipboard has no text.")?;
            return self.fill(props, text).map_err(|cause| cause + " Nothing was pasted.");
        }
        let text = fields::to_clipboard(&props.store.scenario, props.table, &self.order[self.lines()], self.columns());
        // While the page is busy drawing, a message is handled only after its event is over.
        let (is_over, clipboard) = (event.event_phase() == Event::NONE, gloo::utils::window().navigator().clipboard());
        match event.clipboard_data().filter(|_| !is_over) {
            Some(data) if data.set_data("text/plain", &text).is_ok() => {}
            _ if clipboard.is_undefined() => return Err("The clipboard is not available.".into()),
            _ => drop(clipboard.write_text(&text)),
        }
        if event.type_() == "cut" { self.clear(props) } else { Ok(()) }
    }
}
