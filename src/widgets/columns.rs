//! The top of a file, and the choice of one of its columns.

use crate::ui::{Select, data_table};
use yew::prelude::*;

const MOST_SHOWN: usize = 12;
const MOST_CHOICES: usize = 200;

pub fn top_of_file(headings: &[String], rows: &[Vec<String>]) -> Html {
    let headings: Vec<&str> = headings.iter().take(MOST_SHOWN).map(String::as_str).collect();
    let rows = rows.iter().map(|row| row.iter().take(headings.len()).map(|cell| cell.as_str().into()).collect());
    data_table("The top of the file", &headings, headings.len(), rows)
}

/// `empty` is what the choice of no column is called. What is chosen need not be a heading, as "Year + Month" is not.
pub fn column_picker(
    [label, empty]: [&'static str; 2],
    headings: &[String],
    chosen: Option<&String>,
    choose: Callback<Option<String>>,
) -> Html {
    let mut options: Vec<String> =
        [empty.to_owned()].into_iter().chain(headings.iter().take(MOST_CHOICES).cloned()).collect();
    options.extend(chosen.filter(|chosen| !options[1..].contains(chosen)).cloned());
    let (chosen, names) = (options.iter().rposition(|option| Some(option) == chosen).unwrap_or(0), options.clone());
    html! { <Select {label} {options} {chosen} choose={choose.reform(move |index: usize| (index > 0).then(|| names[index].clone()))} /> }
}
