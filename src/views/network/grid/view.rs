//! The grid as HTML.

use super::{Cell, Grid, Message, Props, ROW_HEIGHT};
use crate::widgets::suggestions;
use echelon_model::fields::{self, Field, Input, Record};
use echelon_model::{Severity, Table};
use web_sys::{Element, HtmlElement, HtmlInputElement};
use yew::prelude::*;

/// Enough to fill a tall screen, with a few to spare above.
const LINES_SHOWN: usize = 32;
const LINES_ABOVE: usize = 4;
const NUMBER_WIDTH: i32 = 48;

fn width(field: &Field) -> i32 {
    let least = match field.input {
        Input::Distribution | Input::Numbers | Input::Json => 210,
        Input::Text if field.key == "name" => 260,
        Input::Choice(choices) => 30 + 7 * choices.iter().map(|choice| choice.1.len()).max().unwrap_or(0) as i32,
        Input::Text | Input::Reference(Table::Sites) => 150,
        _ => 104,
    };
    least.max(34 + 13 * field.label.len() as i32 / 2)
}

fn cell_under(event: &MouseEvent) -> Option<Cell> {
    let cell = event
        .target_dyn_into::<Element>()
        .filter(|target| target.tag_name() != "INPUT")?
        .closest("[data-cell]")
        .ok()??;
    let place = cell.get_attribute("data-cell")?;
    let (line, column) = place.split_once(',')?;
    Some(Cell { line: line.parse().ok()?, column: column.parse().ok()? })
}

impl Grid {
    pub(super) fn render(&self, context: &Context<Self>) -> Html {
        let (Props { table, store, .. }, link) = (context.props(), context.link());
        let fields = fields::of_table(*table);
        let widths: String = fields.iter().map(|field| format!(" {}px", width(field))).collect();
        let heading = |(column, field): (usize, &Field)| {
            let sort = self
                .sorted_by
                .filter(|sorted| sorted.0 == column)
                .map(|(_, descends)| if descends { "descending" } else { "ascending" });
            html! {
                <div role="columnheader" class={field.is_numeric().then_some("number")} aria-sort={sort} title={format!("{} Click to sort.", field.help)}
                    onclick={link.callback(move |_| Message::Sort(column))}>
                    <span>{field.label}</span><small>{field.unit_in(&store.scenario.currency)}</small>
                </div>
            }
        };
        let first = self.first_line.saturating_sub(LINES_ABOVE).min(self.order.len().saturating_sub(LINES_SHOWN));
        let in_view = first..self.order.len().min(first + LINES_SHOWN);
        // The cursor's line always exists, so that scrolling neither ends an edit nor confuses a screen reader.
        let mut lines: Vec<usize> = in_view.chain([self.cursor.line]).filter(|&line| line < self.order.len()).collect();
        lines.sort_unstable();
        lines.dedup();

        let onmousedown = link.batch_callback(|event: MouseEvent| {
            let cell = cell_under(&event).filter(|_| event.button() == 0)?;
            // The grid decides who gets the focus: a refused draft keeps it.
            event.prevent_default();
            let _ = gloo::utils::document()
                .active_element()
                .filter(|active| !active.has_attribute("list"))
                .map(|active| wasm_bindgen::JsCast::unchecked_into::<HtmlElement>(active).blur());
            Some(Message::Point(cell, event.shift_key()))
        });
        let is_editing = self.draft.is_some();
        let onmouseover = link.batch_callback(move |event: MouseEvent| {
            Some(Message::Point(cell_under(&event).filter(|_| event.buttons() == 1 && !is_editing)?, true))
        });
        let field = &fields[self.cursor.column];
        html! {
            <>
                <div ref={&self.node} class="grid" role="grid" tabindex="0" aria-label={table.title()} aria-multiselectable="true"
                    aria-rowcount={(self.order.len() + 1).to_string()} aria-activedescendant={(!self.order.is_empty()).then_some("grid-cursor")}
                    style={format!("--columns:{NUMBER_WIDTH}px{widths};--row:{ROW_HEIGHT}px")}
                    onscroll={link.callback(|_| Message::Scrolled)} onkeydown={link.callback(Message::Key)} {onmousedown} {onmouseover}
                    ondblclick={link.batch_callback(|event: MouseEvent| cell_under(&event).map(|_| Message::Open))}>
                    <div role="row" class="grid-head" aria-rowindex="1">
                        <div role="columnheader" class="row-number">{"#"}</div>{for fields.iter().enumerate().map(heading)}
                    </div>
                    <div role="rowgroup" class="grid-body" style={format!("height:{}px", self.order.len() as i32 * ROW_HEIGHT)}>
                        {for lines.into_iter().map(|line| self.line(context, line))}
                    </div>
                </div>
                if is_editing {
                    <datalist id="grid-choices">{for suggestions(field, &store.scenario).into_iter().flatten().map(|value| html! { <option {value} /> })}</datalist>
                }
                if let Some(refusal) = &self.refusal {
                    <p class="grid-note bad" role="alert">{refusal}</p>
                } else if self.order.is_empty() && !context.props().words.is_empty() {
                    <p class="grid-note">{"No row matches your search."}</p>
                } else if self.order.is_empty() {
                    <p class="grid-note purpose"><strong>{table.purpose()}</strong>{" Add a row, or click the table and paste from a spreadsheet."}</p>
                } else {
                    <p class="grid-note">{format!("{}: {}", field.label, field.help)}<span class="wide-only">{"Type to edit. Copy and paste work with spreadsheets."}</span></p>
                }
            </>
        }
    }

    fn line(&self, context: &Context<Self>, line: usize) -> Html {
        let (Props { table, store, .. }, link, row) = (context.props(), context.link(), self.order[line]);
        let record = Record::new(&store.scenario, Some((*table, row)));
        let problems: Vec<_> =
            store.problems.iter().filter(|problem| problem.place.row == Some((*table, row))).collect();
        let is_selected = store.selection.contains(&(*table, row));
        let cell = |(column, field): (usize, &Field)| {
            let is_cursor = self.cursor == Cell { line, column };
            let problem = problems.iter().find(|problem| field.shows(&problem.place.field));
            let alarm = problem.map(|problem| if problem.severity == Severity::Error { "error" } else { "warning" });
            let text = record.text(field);
            let class = classes!(
                field.is_numeric().then_some("number"),
                text.is_empty().then_some("default"),
                is_cursor.then_some("cursor"),
                alarm
            );
            let content = match self.draft.as_ref().filter(|_| is_cursor) {
                Some(draft) => html! {
                    <input ref={&self.editor} value={draft.clone()} aria-label={field.label} aria-invalid={self.refusal.is_some().to_string()}
                        list="grid-choices" autocomplete="off" spellcheck="false" data-dirty="" onblur={link.callback(|_| Message::Left)}
                        oninput={link.callback(|event: InputEvent| Message::Typed(event.target_unchecked_into::<HtmlInputElement>().value()))} />
                },
                None if !record.has(field) => "–".into(),
                None if text.is_empty() => record.placeholder(field).into(),
                None => text.chars().take(120).collect::<String>().into(),
            };
            html! {
                <div role="gridcell" id={is_cursor.then_some("grid-cursor")} {class} data-cell={format!("{line},{column}")}
                    aria-selected={(is_selected && self.lines().contains(&line) && self.columns().contains(&column)).to_string()}
                    title={problem.map(|problem| format!("{} {}", problem.cause, problem.remedy))}>{content}</div>
            }
        };
        html! {
            <div key={line} role="row" aria-rowindex={(line + 2).to_string()} class={is_selected.then_some("selected")} style={format!("top:{}px", line as i32 * ROW_HEIGHT)}>
                <div role="rowheader" class="row-number">{row + 1}</div>
                {for fields::of_table(*table).iter().enumerate().map(cell)}
            </div>
        }
    }

    /// Scrolls the grid alone; `scrollIntoView` would move the page too.
    pub(super) fn scroll_to_cursor(&self) {
        let Some(grid) = self.node.cast::<HtmlElement>() else { return };
        let Some(cell) =
            grid.query_selector("#grid-cursor").ok().flatten().map(wasm_bindgen::JsCast::unchecked_into::<HtmlElement>)
        else {
            return;
        };
        let head = grid.first_element_child().map_or(0, |head| head.client_height());
        let (top, left) = (self.cursor.line as i32 * ROW_HEIGHT, cell.offset_left());
        grid.set_scroll_top(grid.scroll_top().max(top + ROW_HEIGHT + head - grid.client_height()).min(top));
        grid.set_scroll_left(
            grid.scroll_left().max(left + cell.offset_width() - grid.client_width()).min(left - NUMBER_WIDTH),
        );
    }
}
