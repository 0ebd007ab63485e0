//! An ERP's export of the reorder rules that it has, whose ids an update of them needs.

use super::columns::Columns;
use super::names::Names;
use super::systems::Content;
use crate::{Grid, TableError};
use serde::{Deserialize, Serialize};

const IDS: &[&str] = &["externalid", "id"];
const PRODUCTS: &[&str] =
    &["productid", "product", "productdisplayname", "productinternalreference", "productiddefaultcode"];
const LOCATIONS: &[&str] = &["locationid", "location", "locationdisplayname", "locationidcompletename"];

/// A rule that the ERP has already.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExistingRule {
    pub id: String,
    pub product: String,
    pub location: String,
}

impl ExistingRule {
    pub fn read_all(bytes: &[u8]) -> Result<Vec<Self>, TableError> {
        let grid = Grid::read(bytes)?;
        let mut table = Columns::of(&grid, Content::Other, &[IDS, PRODUCTS, LOCATIONS])?;
        let [Some(id), Some(product), Some(location)] = [IDS, PRODUCTS, LOCATIONS].map(|words| table.take(words))
        else {
            return Err(TableError(format!(
                "line {}: It needs each rule's id, product and location. In Odoo's export, tick \"I want to update data\", and add Product and Location.",
                table.header.line
            )));
        };
        let rule = |row: &&crate::Row| match [id, product, location].map(|column| row.text(column).to_owned()) {
            // An import takes a bare number for a new rule's id.
            [text, ..] if text.bytes().all(|byte| byte.is_ascii_digit()) => Err(table.fault(
                row,
                id,
                "This is not an external id. In Odoo's export, tick \"I want to update data\".",
            )),
            [id, product, location] => Ok(Self { id, product, location }),
        };
        table.rows.iter().map(rule).collect()
    }

    /// For each of some products at their locations, the id of the rule that it has.
    pub fn ids_of<'a>(all: &[Self], wanted: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Option<String>> {
        let products = Names::of(all.iter().map(|rule| &*rule.product));
        let key = |product: &str, location: &str| Some((products.find(product)?, location.to_lowercase()));
        let ids: std::collections::HashMap<_, _> =
            all.iter().filter_map(|rule| Some((key(&rule.product, &rule.location)?, &rule.id))).collect();
        wanted.into_iter().map(|(product, location)| ids.get(&key(product, location)?).copied().cloned()).collect()
    }
}
