//! The columns of each table, and the headings that they go by.

use crate::fold;
use echelon_model::fields::{self, Field};
use echelon_model::{Parameter, Table};

pub fn of_table(table: Table) -> Vec<&'static Field> {
    let limits = Parameter::ALL.into_iter().filter(|_| table == Table::Stock).flat_map(fields::limit_fields);
    let limits = limits.chain(fields::LEVER_LIMITS.iter().filter(|_| table == Table::Stock));
    fields::of_table(table).iter().chain(limits).collect()
}

pub fn is_limit(field: &Field) -> bool {
    field.key.starts_with("limits.") || field.key.starts_with("ranges.")
}

/// In order of preference.
const NAMES_OF_PRODUCTS: [&str; 5] = ["id", "sku", "name", "product", "item"];

/// A fixed cost for one of these is not a candidate's, which is for a year.
const SHORT_SPANS: [&str; 7] = ["hour", "day", "daily", "week", "wk", "mo", "quarter"];

/// The columns of a list of products that could name them, but for a better one.
pub fn spare_names(headings: &[String]) -> Vec<usize> {
    let rank = |column: &usize| NAMES_OF_PRODUCTS.iter().position(|name| *name == fold(&headings[*column]));
    let best = (0..headings.len()).filter_map(|column| rank(&column)).min();
    (0..headings.len()).filter(|column| rank(column) > best).collect()
}

/// The field's key, without what only the nesting of JSON needs.
pub fn heading(field: &Field) -> &'static str {
    match field.key.split_once('.') {
        Some(("policy", "kind")) => "policy",
        Some(("policy" | "limits" | "ranges" | "transport", rest)) => rest,
        _ => field.key,
    }
}

/// By its heading, its key or its label in the app, in any letter case and with any unit in brackets after it.
pub fn find(fields: &[&'static Field], text: &str) -> Option<&'static Field> {
    let wanted = fold(text.split(['(', '[']).next().unwrap_or(text));
    let is_of_products = fields.iter().any(|field| field.key == "shelf_life");
    let wanted = if is_of_products && NAMES_OF_PRODUCTS.contains(&&*wanted) { "id".into() } else { wanted };
    let is_of_candidates = fields.iter().any(|field| field.key == "keep");
    let wanted = match &*wanted {
        "name" | "candidate" | "warehouse" | "location" | "facility" if is_of_candidates => "id".into(),
        "warehouseid" | "siteid" | "candidateid" | "locationid" | "facilityid" if is_of_candidates => "id".into(),
        more if is_of_candidates
            && more.starts_with("fixedcost")
            && !SHORT_SPANS.iter().any(|span| more.contains(span)) =>
        {
            "fixedcost".into()
        }
        "capacityunits" | "annualcapacity" | "maxcapacity" if is_of_candidates => "capacity".into(),
        "lng" | "long" if is_of_candidates => "lon".into(),
        _ => wanted,
    };
    let by_key = fields.iter().find(|field| fold(heading(field)) == wanted || fold(field.key) == wanted);
    by_key.or_else(|| fields.iter().find(|field| !is_limit(field) && fold(field.label) == wanted)).copied()
}

/// The heading that `text` is a slip of the fingers away from.
pub fn misspelt(fields: &[&'static Field], text: &str) -> Option<&'static str> {
    let is_near = |known: &&str| strsim::damerau_levenshtein(&fold(known), &fold(text)) <= known.len() / 5;
    fields.iter().map(|field| heading(field)).find(is_near)
}
