//! A choice among any number of names.

use super::{Select, TextBox};
use yew::prelude::*;

/// A longer list is slow to draw and no help to read.
const MOST_LISTED: usize = 200;

pub fn long_select(
    label: &'static str,
    (count, chosen): (usize, usize),
    name: impl Fn(usize) -> String + 'static,
    choose: Callback<usize>,
) -> Html {
    if count <= MOST_LISTED {
        return html! { <Select {label} options={(0..count).map(name).collect::<Vec<_>>()} {chosen} {choose} /> };
    }
    let value = name(chosen);
    let commit = move |text: String| {
        let fits = (0..count).map(|index| (name(index), index)).filter(|(name, _)| has_words(name, &text));
        fits.min_by_key(|(name, _)| name.len())
            .map(|(_, index)| choose.emit(index))
            .ok_or_else(|| "No name matches.".to_owned())
    };
    html! { <TextBox {label} {value} {commit} placeholder="Type part of a name" /> }
}

/// In any order and any letter case.
pub fn has_words(name: &str, words: &str) -> bool {
    let name = name.to_lowercase();
    words.to_lowercase().split_whitespace().all(|word| name.contains(word))
}
