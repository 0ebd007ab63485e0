//! Ids are unique, and references name one.

use super::{At, Findings};
use crate::{Scenario, Table, nearest};
use std::collections::HashMap;

pub struct Ids<'a> {
    pub sites: Index<'a>,
    pub products: Index<'a>,
}

pub struct Index<'a> {
    noun: &'static str,
    ids: Vec<&'a str>,
    rows: HashMap<&'a str, usize>,
}

impl<'a> Ids<'a> {
    pub(super) fn index(scenario: &'a Scenario, found: &mut Findings) -> Self {
        Self {
            sites: Index::new(Table::Sites, "site", scenario.sites.iter().map(|site| &*site.id), found),
            products: Index::new(Table::Products, "product", scenario.products.iter().map(|item| &*item.id), found),
        }
    }
}

impl<'a> Index<'a> {
    pub(super) fn new(
        table: Table,
        noun: &'static str,
        ids: impl Iterator<Item = &'a str>,
        found: &mut Findings,
    ) -> Self {
        let ids: Vec<&str> = ids.collect();
        let mut rows = HashMap::new();
        for (row, &id) in ids.iter().enumerate() {
            let at = Some((table, row));
            if id.trim().is_empty() {
                found.error(at, "id", format!("This {noun} has no name."), "Give it one.");
            } else if *rows.entry(id).or_insert(row) != row {
                found.error(at, "id", format!("Two {noun}s are called \"{id}\"."), "Rename or remove one.");
            }
        }
        Self { noun, ids, rows }
    }

    pub(super) fn find(&self, id: &str, at: At, field: &str, found: &mut Findings) -> Option<usize> {
        let row = self.rows.get(id).copied();
        if row.is_none() {
            let noun = self.noun;
            // Suggestions cost a pass over all ids each, so a flood of errors goes without.
            let suggestion = (found.0.len() < 50).then(|| nearest(id, self.ids.iter().copied())).flatten();
            let remedy = match suggestion {
                Some(meant) => format!("Did you mean \"{meant}\"? If not, add the {noun}."),
                None => format!("Add the {noun}, or name another."),
            };
            found.error(at, field, format!("There is no {noun} called \"{id}\"."), remedy);
        }
        row
    }
}
