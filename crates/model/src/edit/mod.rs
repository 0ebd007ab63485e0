//! Every way in which a scenario can be changed.
//!
//! An edit may leave a scenario invalid, since a network under construction often is. It is refused only
//! when the result could not be written down, or would tangle two things' names.

mod add;
mod difference;
mod lanes;
mod moved_lanes;
mod references;
mod remove;
pub(crate) mod set;
mod suppliers;
mod supply;
mod terms;
mod variant_names;

pub use difference::{Difference, Splice};
pub use terms::Term;

use crate::geo::Position;
use crate::{
    Adjustment, Distribution, Offer, Patch, Place, Policy, Role, Scenario, Supplier, SupplierDays, Table, currency_code,
};
use serde_json::Value;
use std::any::Any;

/// A row of a table.
pub type RowId = (Table, usize);

/// One change by the user, for [`Scenario::apply`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Sets one field; `Null` restores its default. A new id is carried through every reference.
    /// In `stock`, `policy.kind` takes the name of a kind, and `policy.PARAMETER` a value.
    Set {
        place: Place,
        value: Value,
    },
    /// Adds a site with working stock or demand. Without a name it gets a numbered one.
    AddSite {
        role: Role,
        name: Option<String>,
        position: Option<Position>,
    },
    /// Adds a plausible row, at the given site if that makes sense for the table.
    AddRow {
        table: Table,
        site: Option<usize>,
    },
    /// Adds a row of demand, with whatever it lacks to be served: the product, the site as a customer of the
    /// first warehouse that sells, and stock of the product at each warehouse on the way.
    AddDemand {
        site: String,
        product: String,
        quantity: Distribution,
        every: u32,
    },
    /// Makes one site the source of another, whichever way round makes sense, in place of any other source.
    Connect {
        from: usize,
        to: usize,
    },
    /// Gives each customer, or only those without a lane, its nearest warehouse, and each warehouse
    /// without a lane its nearest supplier. What a customer without a lane orders is stocked on the way to it.
    ServeFromNearest {
        reassign: bool,
    },
    MoveSites(Vec<(usize, Position)>),
    /// Adds a row that is given as JSON.
    Append(Table, Value),
    /// Makes the edits of a variant, or of a step of a plan, in the scenario itself.
    Patch(Vec<Patch>),
    /// Copies rows. A site is copied with its stock, demand, targets and inbound lanes.
    Duplicate(Vec<RowId>),
    /// Removes rows, and whatever refers to a removed site or product.
    Remove(Vec<RowId>),
    /// Exchanges two rows. The order of lanes and of demand decides who is served first.
    Swap {
        table: Table,
        rows: (usize, usize),
    },
    /// A policy and an opening stock for each row of `stock`.
    SetPolicies(Vec<(Policy, Option<f64>)>),
    /// Replaces each target for the whole network by the same for every product that is in demand.
    TargetEachProduct,
    /// Adds [`Scenario::missing_stock`], and whatever that needs in turn.
    AddMissingStock,
    /// Changes the days of every lane whose lead time is the one that was asked for all items.
    AssumeLeadTime(f64),
    /// Adds adjustments, each in place of any of its kind for the same item and dates.
    Adjust(Vec<Adjustment>),
    /// Gives some rows of `stock` one value, which newer files then leave as it is. `Null` hands it back to the files.
    SetTerm {
        rows: Vec<usize>,
        term: Term,
        value: Value,
    },
    /// The scenario's own currency, and some exchange rates. Suppliers' prices stay, so unit costs follow the rates.
    SetCurrency {
        currency: String,
        rates: Vec<(String, f64)>,
    },
    /// In place of what was known of that supplier.
    SetSupplier(Box<Supplier>, SupplierDays),
    /// In place of that supplier's offer of that product, which with `is_preferred` is bought there from now on.
    SetOffer {
        offer: Box<Offer>,
        is_preferred: bool,
    },
    /// In place of the parts that it had. Without any, it is bought again.
    SetKit(crate::Kit),
}

/// Runs `$body` with `$rows` bound to a table, whatever its row type.
macro_rules! with_table {
    ($scenario:expr, $table:expr, |$($mutability:ident)? &$rows:ident| $body:expr) => {
        match $table {
            Table::Products => { let $rows = &$($mutability)? $scenario.products; $body }
            Table::Sites => { let $rows = &$($mutability)? $scenario.sites; $body }
            Table::Lanes => { let $rows = &$($mutability)? $scenario.lanes; $body }
            Table::Stock => { let $rows = &$($mutability)? $scenario.stock; $body }
            Table::Demand => { let $rows = &$($mutability)? $scenario.demand; $body }
            Table::Targets => { let $rows = &$($mutability)? $scenario.targets; $body }
            Table::Events => { let $rows = &$($mutability)? $scenario.events; $body }
            Table::Patterns => { let $rows = &$($mutability)? $scenario.patterns; $body }
            Table::Components => { let $rows = &$($mutability)? $scenario.components; $body }
            Table::OpenOrders => { let $rows = &$($mutability)? $scenario.open_orders; $body }
            Table::Receipts => { let $rows = &$($mutability)? $scenario.receipts; $body }
            Table::Checkpoints => { let $rows = &$($mutability)? $scenario.checkpoints; $body }
            Table::Suppliers => { let $rows = &$($mutability)? $scenario.suppliers; $body }
            Table::Offers => { let $rows = &$($mutability)? $scenario.offers; $body }
            Table::OrderBook => { let $rows = &$($mutability)? $scenario.order_book; $body }
            Table::Drivers => { let $rows = &$($mutability)? $scenario.drivers; $body }
            Table::Sales => { let $rows = &$($mutability)? $scenario.sales; $body }
            Table::Adjustments => { let $rows = &$($mutability)? $scenario.adjustments; $body }
            Table::Closures => { let $rows = &$($mutability)? $scenario.closures; $body }
            Table::Deliveries => { let $rows = &$($mutability)? $scenario.deliveries; $body }
            Table::PriceBreaks => { let $rows = &$($mutability)? $scenario.price_breaks; $body }
            Table::Candidates => { let $rows = &$($mutability)? $scenario.candidates; $body }
            Table::Rates => { let $rows = &$($mutability)? $scenario.rates; $body }
            Table::Lots => { let $rows = &$($mutability)? $scenario.lots; $body }
            Table::Variants => { let $rows = &$($mutability)? $scenario.variants; $body }
            Table::Actions => { let $rows = &$($mutability)? $scenario.actions; $body }
            Table::ActionRules => { let $rows = &$($mutability)? $scenario.action_rules; $body }
            Table::Correlations => { let $rows = &$($mutability)? $scenario.correlations; $body }
            Table::Materials => { let $rows = &$($mutability)? $scenario.plant.materials; $body }
            Table::Goods => { let $rows = &$($mutability)? $scenario.plant.products; $body }
            Table::Orders => { let $rows = &$($mutability)? $scenario.plant.orders; $body }
        }
    };
}
use with_table;

impl Scenario {
    /// A scenario to draw a first network in.
    pub fn blank() -> Self {
        let mut scenario = Scenario::new("Untitled network", 365);
        scenario.warm_up_days = 30;
        scenario.products.push(crate::Product::new(add::FIRST_PRODUCT));
        scenario.targets.push(crate::Target::new(crate::Measure::FillRate, 0.95));
        scenario
    }

    /// A production scenario with one working row in each table.
    pub fn blank_plant() -> Self {
        let mut scenario = Scenario { kind: crate::Kind::Production, ..Scenario::new("Untitled plant", 0) };
        for &table in scenario.tables() {
            add::row(&mut scenario, table, None);
        }
        scenario
    }

    /// The row of the product that a new network starts with, while neither it nor its demand has been changed.
    pub fn placeholder_product(&self) -> Option<usize> {
        let row = self.products.iter().position(|product| *product == crate::Product::new(add::FIRST_PRODUCT))?;
        let mut demand = self.demand.iter().filter(|row| row.product == add::FIRST_PRODUCT);
        (self.components.is_empty() && demand.all(|row| row.quantity == add::FIRST_DEMAND)).then_some(row)
    }

    /// `wanted`, or the same with a number after it.
    pub fn unused_variant_name(&self, wanted: &str) -> String {
        add::unused(wanted, self.variants.iter().map(|patch| &*patch.name))
    }

    /// The same for a site.
    pub fn unused_site_name(&self, wanted: &str) -> String {
        add::unused(wanted, self.sites.iter().map(|site| &*site.id))
    }

    pub fn row_count(&self, table: Table) -> usize {
        with_table!(self, table, |&rows| rows.len())
    }

    pub(crate) fn has_rows_of(&self, other: &Self, table: Table) -> bool {
        let theirs: &dyn Any = with_table!(other, table, |&rows| rows);
        with_table!(self, table, |&rows| theirs.downcast_ref() == Some(rows))
    }

    pub(crate) fn differs_at_most_in(&self, other: &Self, table: Table) -> bool {
        self.settings() == other.settings()
            && self.every_table().into_iter().all(|own| own == table || self.has_rows_of(other, own))
    }

    /// What to call a row.
    pub fn row_name(&self, (table, row): RowId) -> String {
        match table {
            Table::Products => self.products[row].id.clone(),
            Table::Sites => self.sites[row].id.clone(),
            Table::Lanes => format!("{} → {}", self.lanes[row].from, self.lanes[row].to),
            Table::Stock => self.stock_name(row),
            Table::Demand if self.products.len() > 1 => {
                format!("{} / {}", self.demand[row].site, self.demand[row].product)
            }
            Table::Demand => self.demand[row].site.clone(),
            Table::Targets => self.targets[row].name(),
            Table::Events => self.events[row].name_in(self),
            Table::Closures => self.closures[row].site.clone(),
            Table::Deliveries => format!("{} → {}", self.deliveries[row].from, self.deliveries[row].to),
            Table::PriceBreaks => {
                format!("{} from {}", self.price_breaks[row].product, self.price_breaks[row].quantity)
            }
            Table::Candidates => self.candidates[row].id.clone(),
            Table::Rates => format!("{} → {}", self.rates[row].from, self.rates[row].to),
            Table::Lots => format!("{} / {}", self.lots[row].site, self.lots[row].product),
            Table::Patterns => format!("Every {} days", self.patterns[row].cycle_days),
            Table::Components => format!("{} in {}", self.components[row].component, self.components[row].product),
            Table::OpenOrders => format!("{} / {}", self.open_orders[row].site, self.open_orders[row].product),
            Table::Receipts => format!("{} / {}", self.receipts[row].supplier, self.receipts[row].product),
            Table::Checkpoints => self.checkpoints[row].date.to_string(),
            Table::Suppliers => self.suppliers[row].id.clone(),
            Table::Offers => format!("{} / {}", self.offers[row].supplier, self.offers[row].product),
            Table::OrderBook => format!("{} / {}", self.order_book[row].order, self.order_book[row].product),
            Table::Drivers => self.drivers[row].name.clone(),
            Table::Sales => format!("{} / {}", self.sales[row].site, self.sales[row].product),
            Table::Adjustments => self.adjustments[row].product.clone().unwrap_or("All products".into()),
            Table::Variants => self.variants[row].name.clone(),
            Table::Actions => self.actions[row].name.clone(),
            Table::ActionRules => self.action_rules[row].action.clone().unwrap_or("Any action".into()),
            Table::Correlations => format!("{}, then {}", self.correlations[row].first, self.correlations[row].then),
            Table::Materials => self.plant.materials[row].id.clone(),
            Table::Goods => self.plant.products[row].id.clone(),
            Table::Orders => format!("{} / {}", self.plant.orders[row].retailer, self.plant.orders[row].product),
        }
    }

    pub(crate) fn push_row(&mut self, table: Table, mut row: Value) -> Result<(), String> {
        if table == Table::Stock {
            crate::spelling::read_stock(&mut row);
        }
        with_table!(self, table, |mut &rows| rows.push(set::read(row)?));
        Ok(())
    }

    /// Applies an edit and returns the rows it made. A refused edit changes nothing.
    pub fn apply(&mut self, edit: &Edit) -> Result<Vec<RowId>, String> {
        if let Some((table, row)) = edit.rows().into_iter().find(|&(table, row)| row >= self.row_count(table)) {
            return Err(format!("There is no row {} in {}.", row + 1, table.key()));
        }
        match edit {
            Edit::Set { place: place @ Place { row: Some((Table::Lanes, _)), .. }, value } => {
                self.with_deliveries_following(|own| set::set(own, place, value))?
            }
            Edit::Set { place, value } => set::set(self, place, value)?,
            Edit::AddSite { role, name, position } => {
                return Ok(vec![add::site(self, *role, name.as_deref(), *position)]);
            }
            Edit::AddRow { table, site } => return Ok(vec![add::row(self, *table, *site)]),
            Edit::AddDemand { site, product, quantity, every } => {
                return Ok(vec![add::served_demand(self, site, product, quantity, *every)?]);
            }
            Edit::Connect { from, to } => {
                return Ok(vec![self.with_deliveries_following(|own| lanes::connect(own, *from, *to))?]);
            }
            Edit::Append(table, row) => {
                self.push_row(*table, row.clone())?;
                return Ok(vec![(*table, self.row_count(*table) - 1)]);
            }
            Edit::Patch(patches) => {
                self.all_or_nothing(&|copy| Patch::apply_all(patches, copy).map_err(|(_, cause)| cause))?
            }
            Edit::SetCurrency { currency, rates } => {
                self.all_or_nothing(&|copy| copy.change_purchase_terms(|copy| copy.set_currency(currency, rates)))?
            }
            Edit::SetSupplier(supplier, days) => self.all_or_nothing(&|copy| {
                if copy.site(&supplier.id).is_some() {
                    days.write_into(copy, &supplier.id);
                }
                copy.change_purchase_terms(|copy| copy.put_supplier(Supplier::clone(supplier)))
            })?,
            Edit::SetKit(kit) => self.set_kits(std::slice::from_ref(kit)).pop().map_or(Ok(()), Err)?,
            Edit::SetOffer { offer, is_preferred } => {
                self.all_or_nothing(&|copy| suppliers::set_offer(copy, offer, *is_preferred))?
            }
            Edit::Duplicate(rows) => return Ok(rows.iter().map(|&row| add::copy(self, row)).collect()),
            Edit::ServeFromNearest { reassign } => {
                self.with_deliveries_following(|own| lanes::serve_from_nearest(own, *reassign))?
            }
            Edit::MoveSites(moves) => {
                moves.iter().for_each(|&(row, position)| add::place(&mut self.sites[row], position))
            }
            Edit::AssumeLeadTime(days) => lanes::assume_lead_time(self, *days),
            Edit::Adjust(adjustments) => Adjustment::add_all(adjustments, &mut self.adjustments),
            Edit::SetTerm { rows, term, value } => {
                self.keep_terms(*term, &rows.iter().map(|&row| (row, value.clone())).collect::<Vec<_>>())?
            }
            Edit::AddMissingStock => supply::add_missing_stock(self),
            Edit::TargetEachProduct => add::target_each_product(self),
            Edit::Remove(rows) => remove::remove(self, rows),
            Edit::Swap { table, rows: (a, b) } => with_table!(self, *table, |mut &rows| rows.swap(*a, *b)),
            Edit::SetPolicies(changes) => {
                for (stock, &(policy, opening)) in self.stock.iter_mut().zip(changes) {
                    stock.set_policy(policy);
                    stock.opening = opening;
                }
            }
        }
        Ok(Vec::new())
    }

    fn all_or_nothing(&mut self, change: &dyn Fn(&mut Self) -> Result<(), String>) -> Result<(), String> {
        let mut copy = self.clone();
        change(&mut copy)?;
        *self = copy;
        Ok(())
    }

    /// Rates that were in another currency are dropped.
    pub fn set_currency(&mut self, currency: &str, rates: &[(String, f64)]) {
        if currency_code(currency) != currency_code(&self.currency) {
            self.currency = currency_code(currency);
            self.exchange_rates.clear();
        }
        for (code, rate) in rates {
            self.exchange_rates.insert(currency_code(code), *rate);
        }
    }
}

impl Edit {
    pub fn append(table: Table, row: impl serde::Serialize) -> Self {
        Self::Append(table, crate::write::to_value(&row))
    }

    /// The rows that must exist.
    fn rows(&self) -> Vec<RowId> {
        match self {
            Edit::Set { place, .. } => place.row.into_iter().collect(),
            Edit::AddRow { site, .. } => site.iter().map(|&row| (Table::Sites, row)).collect(),
            Edit::Connect { from, to } => vec![(Table::Sites, *from), (Table::Sites, *to)],
            Edit::MoveSites(moves) => moves.iter().map(|&(row, _)| (Table::Sites, row)).collect(),
            Edit::Duplicate(rows) | Edit::Remove(rows) => rows.clone(),
            Edit::Swap { table, rows } => vec![(*table, rows.0), (*table, rows.1)],
            Edit::SetTerm { rows, .. } => rows.iter().map(|&row| (Table::Stock, row)).collect(),
            Edit::Append(..)
            | Edit::Adjust(_)
            | Edit::Patch(_)
            | Edit::SetCurrency { .. }
            | Edit::SetSupplier(..)
            | Edit::SetKit(_)
            | Edit::SetOffer { .. }
            | Edit::AddSite { .. }
            | Edit::AddDemand { .. }
            | Edit::ServeFromNearest { .. }
            | Edit::TargetEachProduct
            | Edit::AddMissingStock
            | Edit::AssumeLeadTime(_)
            | Edit::SetPolicies(_) => Vec::new(),
        }
    }
}
