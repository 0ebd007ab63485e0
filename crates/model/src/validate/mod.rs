//! Checks a scenario and resolves its ids into row numbers.

mod adjustments;
mod buying;
mod calendar;
mod candidates;
mod events;
mod ids;
mod links;
mod order;
mod plant;
mod sales;
mod size;
mod supply_terms;
mod targets;
mod values;

pub(crate) use buying::check_purchase_terms;

pub use candidates::validate_candidates;

pub use plant::{ValidPlant, validate_plant};

use crate::{Distribution, Kind, OrderBy, Place, Problem, Problems, Scenario, Severity, Table};

/// The largest size of any number in a scenario.
pub const LARGEST: f64 = 1e12;
/// Quantities are counted in millionths of a unit.
pub(crate) const SMALLEST: f64 = 1e-6;
/// The most days times (stock points + demand rows), which bounds the memory of one replication.
pub const MAX_CELLS: u64 = 50_000_000;
/// The most rows in one table, which is about what a sheet of a workbook holds.
pub const MAX_ROWS: usize = 1_000_000;

/// A scenario known to describe a network, with its references resolved.
#[derive(Clone, Debug)]
pub struct Valid {
    scenario: Scenario,
    stock: Vec<StockLinks>,
    demand: Vec<DemandLinks>,
    targets: Vec<TargetScope>,
    upstream_first: Vec<usize>,
    warnings: Vec<Problem>,
}

/// Who ships to a stock point or a customer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A row of `sites`.
    Supplier(usize),
    /// A row of `stock`.
    Stock(usize),
}

/// An inbound lane for one product at one site, or its production there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Supply {
    /// No row of `lanes` for production: see [`Self::lane_row`].
    pub lane: usize,
    pub source: Source,
    pub lead_time: Distribution,
    /// The lane's own rate plus its length's.
    pub cost_per_unit: f64,
    /// Of the site's orders. They add up to 1, and a backup or an express lane has 0.
    pub share: f64,
}

impl Supply {
    const PRODUCTION: usize = usize::MAX;

    /// `None` for production, whose source is the site itself.
    pub fn lane_row(&self) -> Option<usize> {
        (self.lane != Self::PRODUCTION).then_some(self.lane)
    }
}

/// A row of `stock`, with its ids resolved to rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StockLinks {
    pub site: usize,
    pub product: usize,
    /// The first that is no backup.
    pub supply: Supply,
    /// In the order of `lanes`, with the backups last.
    pub other_supplies: Vec<Supply>,
    /// Rows of `stock`, each with the units of it in one unit.
    pub components: Vec<(usize, f64)>,
    /// The day, from 1 on, and the units of each.
    pub open_orders: Vec<(u32, f64)>,
    /// The parts of its opening stock that have a date: the last day, and the units.
    pub lots: Vec<(u32, f64)>,
}

impl StockLinks {
    pub fn supplies(&self) -> impl Iterator<Item = &Supply> {
        [&self.supply].into_iter().chain(&self.other_supplies)
    }

    /// The rows of `stock` that it draws on, each with the units that one unit ordered usually takes from it.
    pub fn sources(&self) -> impl Iterator<Item = (usize, f64)> {
        let by_lane = self.supplies().filter_map(|supply| Some((supply.source.stock()?, supply.share)));
        by_lane.chain(self.components.iter().copied())
    }
}

/// A row of `demand`, with its ids resolved to rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DemandLinks {
    pub site: usize,
    pub product: usize,
    pub source: Source,
    /// `None` for a warehouse's own demand.
    pub supply: Option<Supply>,
    pub other_supplies: Vec<Supply>,
    /// The row of `sales` that it follows.
    pub sales: Option<usize>,
}

impl DemandLinks {
    pub fn supplies(&self) -> impl Iterator<Item = &Supply> {
        self.supply.iter().chain(&self.other_supplies)
    }

    /// The rows of `stock` that serve it, each with its share of the orders.
    pub fn sources(&self) -> impl Iterator<Item = (usize, f64)> {
        let first = (self.source, self.supply.as_ref().map_or(1.0, |supply| supply.share));
        let all = [first].into_iter().chain(self.other_supplies.iter().map(|supply| (supply.source, supply.share)));
        all.filter_map(|(source, share)| Some((source.stock()?, share)))
    }
}

/// Whose orders a target is measured on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TargetScope {
    /// Rows of `demand`.
    pub demand: Vec<usize>,
    /// Rows of `stock` whose replenishment orders count.
    pub orderers: Vec<usize>,
    /// The row of `sites` that it is set at. Of orders with several sources, only that site's part counts.
    pub site: Option<usize>,
    /// The row of `products` that it is narrowed to.
    pub product: Option<usize>,
}

impl Valid {
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// In the order of the scenario's `stock`.
    pub fn stock(&self) -> &[StockLinks] {
        &self.stock
    }

    /// In the order of the scenario's `demand`.
    pub fn demand(&self) -> &[DemandLinks] {
        &self.demand
    }

    /// In the order of the scenario's `targets`.
    pub fn targets(&self) -> &[TargetScope] {
        &self.targets
    }

    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// The rows of `stock`, each after all that it draws on.
    pub fn upstream_first(&self) -> &[usize] {
        &self.upstream_first
    }

    /// The express lane of a row of `stock`, if it has one and a level for it.
    pub fn express(&self, stock: usize) -> Option<&Supply> {
        let is_express = |supply: &&Supply| supply.lane_row().is_some_and(|lane| self.scenario.lanes[lane].express);
        self.stock[stock]
            .other_supplies
            .iter()
            .find(is_express)
            .filter(|_| self.scenario.stock[stock].express_level.is_some())
    }

    /// Whether a row of `stock` is put together from its components in no time, and so is never ordered itself.
    pub fn is_kit(&self, stock: usize) -> bool {
        !self.stock[stock].components.is_empty() && self.scenario.stock[stock].production_time.is_none()
    }

    /// The stock point that supplies this one by its first lane, if a supplier does not.
    pub fn parent(&self, stock: usize) -> Option<usize> {
        self.stock[stock].supply.source.stock()
    }

    /// The rows of `stock` that fill the orders a target is measured on.
    pub fn servers(&self, target: usize) -> std::collections::BTreeSet<usize> {
        let TargetScope { demand, orderers, site, product } = &self.targets[target];
        let is_here = |&row: &usize| {
            site.is_none_or(|site| self.stock[row].site == site)
                && product.is_none_or(|product| self.stock[row].product == product)
        };
        let of_customers = demand.iter().map(|&row| &self.demand[row]).flat_map(|links| {
            links.sources().map(|source| source.0).filter(move |row| *site == Some(links.site) || is_here(row))
        });
        of_customers
            .chain(orderers.iter().flat_map(|&row| self.stock[row].sources()).map(|source| source.0).filter(is_here))
            .collect()
    }

    /// These rows of `stock`, and all that they draw on, directly or not.
    pub fn with_all_sources(&self, rows: impl IntoIterator<Item = usize>) -> std::collections::BTreeSet<usize> {
        let (mut found, mut open): (std::collections::BTreeSet<usize>, Vec<usize>) =
            (Default::default(), rows.into_iter().collect());
        while let Some(row) = open.pop() {
            if found.insert(row) {
                open.extend(self.stock[row].sources().map(|source| source.0));
            }
        }
        found
    }

    /// A stock point, its source, that one's source, and so on.
    pub fn upwards_from(&self, stock: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(stock), |&row| self.parent(row))
    }

    /// Whether two replications can differ.
    pub fn is_random(&self) -> bool {
        self.scenario.demand.iter().any(|demand| demand.quantity.is_random())
            || self.stock.iter().flat_map(StockLinks::supplies).any(|supply| supply.lead_time.is_random())
            || self.scenario.events.iter().any(crate::Event::is_random)
    }
}

impl Source {
    pub fn stock(self) -> Option<usize> {
        match self {
            Source::Stock(row) => Some(row),
            Source::Supplier(_) => None,
        }
    }
}

/// Finds every problem at once. Warnings alone do not fail; they stay with the result.
pub fn validate(scenario: &Scenario) -> Result<Valid, Problems> {
    validate_with(scenario, true)
}

/// The same for work that simulates a few products at a time, and so has no limit on the size of the whole.
pub fn validate_in_parts(scenario: &Scenario) -> Result<Valid, Problems> {
    validate_with(scenario, false)
}

fn validate_with(scenario: &Scenario, is_simulated_whole: bool) -> Result<Valid, Problems> {
    if scenario.kind == Kind::Production {
        let cause = "This is a production scenario, which has no stock policies to simulate or optimize.";
        return Err(
            Problem::error(Place::setting("kind"), cause, "Draw its trade-off, with \"echelon tradeoff\".").into()
        );
    }
    size::check_rows(scenario)?;
    let mut found = Findings::default();
    values::check(scenario, &mut found);
    let ids = ids::Ids::index(scenario, &mut found);
    let mut links = links::resolve(scenario, &ids, &mut found);
    sales::resolve(scenario, &ids, &mut links, &mut found);
    buying::check(scenario, &mut found);
    let upstream_first = order::upstream_first(scenario, &links.stock, &mut found);
    events::check(scenario, &ids, &mut found);
    calendar::check(scenario, &ids, &mut found);
    supply_terms::check(scenario, &ids, &mut links, &upstream_first, &mut found);
    adjustments::check(scenario, &ids, &mut found);
    let targets = targets::resolve(scenario, &ids, &links, &mut found);
    if is_simulated_whole {
        size::check_days(scenario, &mut found);
        size::check_lead_times(scenario, &links.stock, &mut found);
    }
    let warnings = found.warnings()?;
    Ok(Valid {
        scenario: scenario.clone(),
        stock: links.stock.into_iter().flatten().collect(),
        demand: links.demand.into_iter().flatten().collect(),
        targets,
        upstream_first,
        warnings,
    })
}

#[derive(Default)]
struct Findings(Vec<Problem>);

/// A row under inspection; `None` stands for the scenario's own settings.
type At = Option<(Table, usize)>;

impl Findings {
    /// Or everything that was found, if any of it is an error.
    fn warnings(mut self) -> Result<Vec<Problem>, Problems> {
        self.0.order_by_key(|problem| (problem.severity, problem.place.row));
        if self.0.iter().any(|problem| problem.severity == Severity::Error) {
            Err(Problems(self.0))
        } else {
            Ok(self.0)
        }
    }

    fn error(&mut self, row: At, field: &str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.0.push(Problem::error(Place { row, field: field.into() }, cause, remedy));
    }

    fn warn(&mut self, row: At, field: &str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.0.push(Problem::warning(Place { row, field: field.into() }, cause, remedy));
    }
}

/// Each row of a table with its place.
fn rows<T>(table: Table, rows: &[T]) -> impl Iterator<Item = (At, &T)> {
    rows.iter().enumerate().map(move |(index, row)| (Some((table, index)), row))
}
