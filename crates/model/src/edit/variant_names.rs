//! A variant's name follows the site or product that it speaks of.

use crate::{Patch, Scenario, patch};
use std::ops::Range;

/// Only in variants that edit it, and only where it stands as a name of its own: York is not in New York.
pub fn rename_variants(scenario: &mut Scenario, old: &str, new: &str) {
    let ids = scenario.sites.iter().map(|site| &site.id).chain(scenario.products.iter().map(|product| &product.id));
    let longer: Vec<String> = ids.filter(|id| id.contains(old) && *id != new).cloned().collect();
    let concerned: Vec<Patch> = scenario.variants.iter().filter(|patch| is_about(patch, old)).cloned().collect();
    for name in patch::names(&concerned) {
        let taken: Vec<Range<usize>> = longer.iter().flat_map(|id| places(name, id)).collect();
        let is_own = |place: &Range<usize>| !taken.iter().any(|id| id.start <= place.start && place.end <= id.end);
        let mut renamed = name.to_owned();
        places(name, old).into_iter().rev().filter(is_own).for_each(|place| renamed.replace_range(place, new));
        if renamed != name {
            let renamed = scenario.unused_variant_name(&renamed);
            scenario
                .variants
                .iter_mut()
                .filter(|patch| patch.name == name)
                .for_each(|patch| patch.name.clone_from(&renamed));
        }
    }
}

fn is_about(patch: &Patch, id: &str) -> bool {
    let in_row = patch.value.as_object().is_some_and(|row| row.values().any(|value| value == id));
    in_row
        || patch.value == id
        || [&patch.site, &patch.from, &patch.product].iter().any(|own| own.as_deref() == Some(id))
}

/// Where `words` stands in `text`, with no letter or digit beside it.
fn places(text: &str, words: &str) -> Vec<Range<usize>> {
    let is_apart = |place: &Range<usize>| {
        !text[..place.start].ends_with(char::is_alphanumeric) && !text[place.end..].starts_with(char::is_alphanumeric)
    };
    text.match_indices(words).map(|(start, _)| start..start + words.len()).filter(is_apart).collect()
}
