//! Edits that are written down: they name rows by their ids, so they still apply after the scenario has changed.
//! Variants, sweeps and the actions of a plan are all made of them.

mod amounts;
mod describe;
mod diff;
mod structure;

use crate::event::fits;
use crate::fields::{self, Field};
use crate::number::Decimal;
use crate::scenario::is_default;
use crate::{Edit, Place, RowId, Scenario, Table, nearest};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use amounts::adjustable;

/// What a [`Patch`] does to the rows that it chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verb {
    Set,
    /// Multiplies the field by the value.
    Scale,
    /// Adds the value to the field.
    Shift,
    /// The value is a new row.
    Add,
    Remove,
    /// Keeps the product at the site alone, and serves from there whoever the others served.
    Centralize,
    /// Stocks the product at the site, for the customers that get their other products there.
    StockLocally,
    /// Serves the site from `from`.
    ServeFrom,
}

/// An edit of a variant or of an action. It chooses rows by what they hold, so it follows changes to the base.
#[derive(Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Patch {
    /// Of the variant, or the type of action, that it is a part of.
    pub name: String,
    /// Without it the row only gives a name.
    #[serde(rename = "do", default, skip_serializing_if = "is_default")]
    pub verb: Option<Verb>,
    /// The key of a table. Without it, the scenario's settings.
    #[serde(default, skip_serializing_if = "is_default")]
    pub table: Option<String>,
    /// These three choose rows, and each that is left out fits any. A lane's site is the one it leads to.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    /// Only this one of the rows that fit, counted from 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub nth: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub field: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Value,
}

impl Patch {
    pub fn new(verb: Verb, table: Option<Table>, field: Option<&str>, value: impl Serialize) -> Self {
        let (table, field) = (table.map(|table| table.key().into()), field.map(String::from));
        Self { verb: Some(verb), table, field, value: crate::write::to_value(&value), ..Self::default() }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub fn at(self, site: Option<&str>, product: Option<&str>) -> Self {
        Self { site: site.map(String::from), product: product.map(String::from), ..self }
    }

    pub fn with_value(self, value: impl Serialize) -> Self {
        Self { value: crate::write::to_value(&value), ..self }
    }

    pub fn table(&self) -> Result<Option<Table>, String> {
        let Some(key) = &self.table else { return Ok(None) };
        let known = Table::OF_THE_NETWORK.iter().find(|table| table.key().eq_ignore_ascii_case(key));
        known.copied().map(Some).ok_or_else(|| {
            let meant = nearest(key, Table::OF_THE_NETWORK.iter().map(|table| table.key())).unwrap_or_default();
            format!("There is no table \"{key}\". Did you mean \"{meant}\"?")
        })
    }

    /// By its key, or the end of it.
    fn known_field(&self) -> Result<&'static Field, String> {
        let (known, key) = (adjustable(self.table()?), self.field.as_deref().ok_or("A field is needed.")?);
        let exact = known.iter().find(|field| field.key == key);
        exact.or(known.iter().find(|field| field.key.rsplit('.').next() == Some(key))).copied().ok_or_else(|| {
            let meant = nearest(key, known.iter().map(|field| field.key)).unwrap_or_default();
            format!("There is no field \"{key}\". Did you mean \"{meant}\"?")
        })
    }

    /// Whether it sets or shifts a count, such as of days.
    pub fn takes_whole_numbers(&self) -> bool {
        let is_whole =
            |field: &Field| field.input == fields::Input::Whole || matches!(field.key, "lead_time" | "production_time");
        matches!(self.verb, Some(Verb::Set | Verb::Shift)) && self.known_field().is_ok_and(is_whole)
    }

    /// The rows that it chooses; `None` stands for the settings.
    pub fn rows(&self, scenario: &Scenario) -> Result<Vec<Option<RowId>>, String> {
        let Some(table) = self.table()? else { return Ok(vec![None]) };
        let is_chosen = |&row: &usize| {
            let wanted = [&self.site, &self.from, &self.product];
            wanted
                .into_iter()
                .zip(scenario.names_in((table, row)))
                .all(|(wanted, name)| name.map_or(wanted.is_none(), |name| fits(wanted, name)))
        };
        let rows = (0..scenario.row_count(table)).filter(is_chosen).zip(1..);
        Ok(rows
            .filter(|&(_, nth)| self.nth.is_none_or(|only| only == nth))
            .map(|(row, _)| Some((table, row)))
            .collect())
    }

    /// A refused patch may leave the scenario partly changed.
    pub fn apply(&self, scenario: &mut Scenario) -> Result<(), String> {
        Self::apply_all([self], scenario).map_err(|(_, cause)| cause)
    }

    /// Deliveries follow their lanes only after the last, since a later patch may give the new pair its own terms.
    /// A refusal comes with the patch at fault.
    pub fn apply_all<'a>(
        patches: impl IntoIterator<Item = &'a Self>,
        scenario: &mut Scenario,
    ) -> Result<(), (&'a Self, String)> {
        let make = |scenario: &mut Scenario, patch: &'a Self| patch.make(scenario).map_err(|cause| (patch, cause));
        scenario.with_deliveries_following(|scenario| patches.into_iter().try_for_each(|patch| make(scenario, patch)))
    }

    fn make(&self, scenario: &mut Scenario) -> Result<(), String> {
        let needed = |name: &Option<String>, what: &str| name.clone().ok_or_else(|| format!("A {what} is needed."));
        let chosen = |scenario: &Scenario| match self.rows(scenario)? {
            rows if rows.is_empty() => Err(format!("No row of {} matches.", self.table.as_deref().unwrap_or_default())),
            rows => Ok(rows),
        };
        match self.verb {
            None => Ok(()),
            Some(Verb::Set) => chosen(scenario)?.into_iter().try_for_each(|row| self.set(scenario, row)),
            Some(verb @ (Verb::Scale | Verb::Shift)) => {
                let (field, amount) = (self.known_field()?, self.value.as_f64().ok_or("The value must be a number.")?);
                let change =
                    if verb == Verb::Scale { amounts::Change::Times(amount) } else { amounts::Change::Plus(amount) };
                chosen(scenario)?.into_iter().try_for_each(|row| amounts::adjust(scenario, row, field, change))
            }
            Some(Verb::Add) => scenario.push_row(self.table()?.ok_or("A table is needed.")?, self.value.clone()),
            Some(Verb::Remove) => {
                let rows = chosen(scenario)?.into_iter().collect::<Option<_>>().ok_or("A table is needed.")?;
                scenario.apply(&Edit::Remove(rows)).map(drop)
            }
            Some(Verb::Centralize) => {
                structure::centralize(scenario, &needed(&self.site, "site")?, &needed(&self.product, "product")?)
            }
            Some(Verb::StockLocally) => {
                structure::stock_locally(scenario, &needed(&self.site, "site")?, &needed(&self.product, "product")?)
            }
            Some(Verb::ServeFrom) => structure::serve_from(
                scenario,
                &needed(&self.site, "site")?,
                &needed(&self.from, "source")?,
                self.product.as_deref(),
            ),
        }
    }

    fn set(&self, scenario: &mut Scenario, row: Option<RowId>) -> Result<(), String> {
        // A whole policy, or whole limits, have no field of their own.
        if let Some(key @ ("policy" | "limits" | "transport")) =
            self.field.as_deref().filter(|_| !self.value.is_string())
        {
            return scenario
                .apply(&Edit::Set { place: Place { row, field: key.into() }, value: self.value.clone() })
                .map(drop);
        }
        let field = self.known_field()?;
        let value = match (&self.value, field.input) {
            (Value::String(_), fields::Input::Text | fields::Input::Reference(_)) => self.value.clone(),
            (Value::String(text), _) => field.parse(text, Decimal::Point)?,
            (value, _) => value.clone(),
        };
        match value.as_f64() {
            Some(amount) if field.is_numeric() => amounts::adjust(scenario, row, field, amounts::Change::To(amount)),
            _ => crate::edit::set::set(scenario, &Place { row, field: field.key.into() }, &value),
        }
    }
}

/// Each name in a table of patches, once, in order.
pub fn names(patches: &[Patch]) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    patches.iter().map(|patch| &*patch.name).filter(|name| seen.insert(*name)).collect()
}

impl Scenario {
    /// Without its variants and what it says of action plans, none of which changes a simulation.
    pub fn bare(&self) -> Scenario {
        let mut bare = self.clone();
        (bare.variants, bare.actions, bare.action_rules, bare.correlations) = Default::default();
        bare
    }

    /// With the variants of another, and what that says of action plans.
    pub fn with_studies_of(mut self, other: &Scenario) -> Scenario {
        (self.variants, self.actions) = (other.variants.clone(), other.actions.clone());
        (self.action_rules, self.correlations) = (other.action_rules.clone(), other.correlations.clone());
        self
    }

    /// The bare scenario with a variant's edits made.
    pub fn variant(&self, name: &str) -> Result<Scenario, String> {
        let known = names(&self.variants);
        if !known.contains(&name) {
            let meant = nearest(name, known).map(|meant| format!(" Did you mean \"{meant}\"?")).unwrap_or_default();
            return Err(format!("There is no variant called \"{name}\".{meant}"));
        }
        self.patched(self.variants.iter().filter(|patch| patch.name == name))
    }

    pub fn patched<'a>(&self, patches: impl IntoIterator<Item = &'a Patch>) -> Result<Scenario, String> {
        let mut changed = self.bare();
        Patch::apply_all(patches, &mut changed).map_err(|(patch, cause)| format!("{}: {cause}", patch.describe()))?;
        Ok(changed)
    }

    /// The site, the source and the product that a row is about.
    pub fn names_in(&self, (table, row): RowId) -> [Option<&str>; 3] {
        match table {
            Table::Products => [None, None, Some(&self.products[row].id)],
            Table::Sites => [Some(&self.sites[row].id), None, None],
            Table::Lanes => {
                [Some(&self.lanes[row].to), Some(&self.lanes[row].from), self.lanes[row].product.as_deref()]
            }
            Table::Stock => [Some(&self.stock[row].site), None, Some(&self.stock[row].product)],
            Table::Demand => [Some(&self.demand[row].site), None, Some(&self.demand[row].product)],
            Table::Targets => [self.targets[row].site.as_deref(), None, self.targets[row].product.as_deref()],
            Table::Events => [
                self.events[row].site.as_deref(),
                self.events[row].from.as_deref(),
                self.events[row].product.as_deref(),
            ],
            Table::Patterns => [self.patterns[row].site.as_deref(), None, self.patterns[row].product.as_deref()],
            Table::OpenOrders => [Some(&self.open_orders[row].site), None, Some(&self.open_orders[row].product)],
            Table::Closures => [Some(&self.closures[row].site), None, None],
            Table::Deliveries => [Some(&self.deliveries[row].to), Some(&self.deliveries[row].from), None],
            Table::PriceBreaks => [None, None, Some(&self.price_breaks[row].product)],
            Table::Lots => [Some(&self.lots[row].site), None, Some(&self.lots[row].product)],
            Table::Sales => [Some(&self.sales[row].site), None, Some(&self.sales[row].product)],
            Table::Components => [
                Some(&self.components[row].site),
                Some(self.components[row].source()),
                Some(&self.components[row].product),
            ],
            _ => [None; 3],
        }
    }
}
