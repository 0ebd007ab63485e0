//! Splits the facts into bundles of products that share no goods, so that an edit redoes only its own bundle.

use super::classes::Classifier;
use super::lateness::OrderLines;
use super::position::Position;
use crate::inputs::adjustments::foretold_product;
use crate::inputs::{OwnLevels, TermChange, series_rows};
use crate::{Decisions, Error};
use echelon_model::parts::{Groups, extract};
use echelon_model::{
    Adjustment, Date, OrderBook, OrderLine, Role, Scenario, Site, Term, Valid, is_class, validate_in_parts,
};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Stock points in one bundle: enough to be worth sending to a worker, and few enough to be redone at once.
const STOCK_POINTS: usize = 100;

/// Some products, with all their stock points and customers.
#[derive(PartialEq)]
pub struct Bundle {
    /// Without the decisions that can change from one plan to the next.
    pub scenario: Scenario,
    /// Its rows of `stock` and of `products`, as the whole scenario numbers them.
    pub stock_rows: Vec<usize>,
    pub product_rows: Vec<usize>,
    /// For each of its series, the place among all.
    pub series: Vec<usize>,
}

impl Bundle {
    /// For a scenario with the same rows.
    pub fn with_scenario(&self, scenario: Scenario) -> Self {
        Self {
            scenario,
            stock_rows: self.stock_rows.clone(),
            product_rows: self.product_rows.clone(),
            series: self.series.clone(),
        }
    }
}

/// The decisions that may change which products belong together, and so are applied before the split.
#[derive(PartialEq)]
pub struct Structure {
    lead_time: Option<f64>,
    suppliers: Vec<TermChange>,
    /// Those that give sales to products that have none.
    new_items: Vec<Adjustment>,
}

impl Structure {
    /// `sold` has the products that have sales.
    pub fn of(facts: &Scenario, sold: &HashSet<String>, decisions: &Decisions) -> Self {
        let is_new = |adjustment: &&Adjustment| foretold_product(adjustment).is_some_and(|id| !sold.contains(id));
        Self {
            lead_time: decisions.lead_time,
            suppliers: decisions.terms.iter().filter(|change| joins_bundles(facts, change)).cloned().collect(),
            new_items: decisions.adjustments.iter().filter(is_new).cloned().collect(),
        }
    }
}

/// A new supplier is one bundle's own affair, unless it has terms that several products share.
fn joins_bundles(facts: &Scenario, change: &TermChange) -> bool {
    let is_plain = |name: &str| facts.site(name).is_none_or(|site| *site == Site::new(name, Role::Supplier));
    let has_shared_terms = !(facts.deliveries.is_empty() && facts.closures.is_empty() && facts.events.is_empty());
    change.term == Term::Supplier && change.value.as_str().is_some_and(|name| has_shared_terms || !is_plain(name))
}

pub struct Bundles {
    pub structure: Structure,
    pub all: Vec<Rc<Bundle>>,
    /// By row of the whole scenario's `stock`: its bundle, and its row there.
    pub places: Vec<(usize, usize)>,
    /// The settings, and of the tables only `sales`, `drivers` and `products`.
    pub sales: Scenario,
    /// For each series, its row of `sales`.
    pub series: Vec<usize>,
    pub classifier: Classifier,
    pub order_lines: OrderLines,
    of_product: HashMap<String, usize>,
}

pub fn with_sales(scenario: &Scenario) -> Result<Valid, Error> {
    let valid = validate_in_parts(scenario)?;
    let has_series = series_rows(&valid).next().is_some();
    has_series
        .then_some(valid)
        .ok_or_else(|| Error::of_sales("The scenario has no history of sales.", "Start from a sales file."))
}

impl Bundles {
    pub fn new(facts: &Scenario, structure: Structure, decisions: &Decisions) -> Result<Self, Error> {
        let mut whole = facts.clone();
        let (terms, own_levels, book) = (structure.suppliers.clone(), Vec::new(), Default::default());
        let early =
            Decisions { terms, own_levels, book, buyer: Default::default(), warehouse_aim: None, ..decisions.clone() };
        early.write_into(&mut whole).map_err(Error::Damaged)?;
        let valid = with_sales(&whole)?;
        let (demand_rows, series): (Vec<usize>, Vec<usize>) = series_rows(&valid).unzip();
        let product_rows: HashMap<&String, usize> = whole.products.iter().map(|product| &product.id).zip(0..).collect();
        let (mut all, mut places, mut of_product) = (Vec::new(), vec![(0, 0); whole.stock.len()], HashMap::new());
        for (index, [stock, demand]) in rows_by_bundle(&valid).into_iter().enumerate() {
            let scenario = part_of(&valid, &stock, &demand);
            stock.iter().enumerate().for_each(|(row, &whole_row)| places[whole_row] = (index, row));
            of_product.extend(scenario.products.iter().map(|product| (product.id.clone(), index)));
            all.push(Bundle {
                product_rows: scenario.products.iter().map(|product| product_rows[&product.id]).collect(),
                series: demand.iter().filter_map(|row| demand_rows.binary_search(row).ok()).collect(),
                stock_rows: stock,
                scenario,
            });
        }
        for target in &whole.targets {
            let scenario =
                target.product.as_ref().and_then(|id| of_product.get(id)).map(|&index| &mut all[index].scenario);
            if let Some(scenario) = scenario.filter(|scenario| has_site(scenario, &target.site)) {
                scenario.targets.push(target.clone());
            }
        }
        let (classifier, mut sales) = (Classifier::of(&whole), whole.settings());
        (sales.sales, sales.drivers, sales.products) = (whole.sales, whole.drivers, whole.products);
        Ok(Self {
            structure,
            all: all.into_iter().map(Rc::new).collect(),
            places,
            sales,
            series,
            classifier,
            order_lines: OrderLines::of(&valid),
            of_product,
        })
    }

    /// By bundle, the decisions that bear on it, with its own row numbers.
    pub fn share_out(&self, facts: &Scenario, decisions: &Decisions) -> Result<Vec<Decisions>, Error> {
        let for_all = |bundle: &Rc<Bundle>| {
            let is_here = |class: &String| {
                is_class(class) || bundle.scenario.products.iter().any(|product| product.category == *class)
            };
            let targets = decisions
                .targets
                .iter()
                .filter(|(_, target)| has_site(&bundle.scenario, &target.site) && target.class.iter().all(is_here));
            Decisions {
                targets: targets.cloned().collect(),
                warehouse_aim: decisions.warehouse_aim,
                ..Decisions::default()
            }
        };
        let mut shares: Vec<Decisions> = self.all.iter().map(for_all).collect();
        for adjustment in
            decisions.adjustments.iter().filter(|own| !own.kind.is_for_one_day() && !own.kind.is_of_calendar())
        {
            let bundles = match &adjustment.product {
                Some(id) => self.of_product.get(id).map_or(0..0, |&index| index..index + 1),
                None => 0..shares.len(),
            };
            shares[bundles].iter_mut().for_each(|share| share.adjustments.push(adjustment.clone()));
        }
        let place =
            |row: usize| self.places.get(row).copied().ok_or_else(|| Error::damaged("A decision is of no item."));
        // A later supplier for the same row has replaced the earlier one, so none is applied twice.
        for change in decisions.terms.iter().filter(|change| !joins_bundles(facts, change)) {
            let (index, row) = place(change.row)?;
            shares[index].terms.push(TermChange { row, ..change.clone() });
        }
        for levels in &decisions.own_levels {
            let (index, row) = place(levels.row)?;
            shares[index].own_levels.push(OwnLevels { row, ..*levels });
        }
        Ok(shares)
    }

    /// By bundle, what the order book has of its products.
    pub fn positions(&self, book: &OrderBook, today: Option<Date>) -> Vec<Position> {
        let mut positions = vec![Position::default(); self.all.len()];
        for line in book.open_lines() {
            self.of_product
                .get(&line.product)
                .into_iter()
                .for_each(|&index| positions[index].open_orders.push(line.as_open_order()));
        }
        for change in book.stock_changes() {
            self.of_product
                .get(&change.1)
                .into_iter()
                .for_each(|&index| positions[index].stock_changes.push(change.clone()));
        }
        let lines = || book.orders().flat_map(|order| &order.lines);
        let is_of_today = |line: &OrderLine| line.was_sent_from_here() && today.is_some() && line.ordered >= today;
        let have_an_order: HashSet<&String> =
            lines().filter(|line| is_of_today(line)).map(|line| &line.supplier).collect();
        for line in lines().filter(|line| have_an_order.contains(&line.supplier)) {
            let Some(position) = self.of_product.get(&line.product).map(|&index| &mut positions[index]) else {
                continue;
            };
            let (site, product, units) = (|| line.site.clone(), || line.product.clone(), line.open() + line.received());
            position.sent_today.extend(is_of_today(line).then(|| (site(), product(), units)));
            position.delivered_since.extend((line.received_after(today) > 0.0).then(|| (site(), product())));
        }
        positions
    }

    /// The unit costs that the buyer has set, each with its row of `products`.
    pub fn changed_costs(&self, decisions: &Decisions) -> Vec<(usize, f64)> {
        let cost = |change: &TermChange| {
            let &(index, row) = self.places.get(change.row)?;
            let Bundle { scenario, product_rows, .. } = &*self.all[index];
            let product = scenario.products.iter().position(|product| product.id == scenario.stock[row].product)?;
            Some((product_rows[product], change.value.as_f64()?))
        };
        decisions.terms.iter().filter(|change| change.term == Term::UnitCost).filter_map(cost).collect()
    }
}

fn has_site(scenario: &Scenario, site: &Option<String>) -> bool {
    site.as_ref().is_none_or(|site| scenario.site(site).is_some())
}

/// The rows of `stock` and of `demand`, in rising order. All rows of one product are in one bundle.
fn rows_by_bundle(valid: &Valid) -> Vec<[Vec<usize>; 2]> {
    let (mut groups, mut first) = (Groups::by_goods(valid), HashMap::new());
    let products =
        valid.stock().iter().map(|links| links.product).chain(valid.demand().iter().map(|links| links.product));
    for (member, product) in products.enumerate() {
        groups.join(member, *first.entry(product).or_insert(member));
    }
    let mut bundles: Vec<[Vec<usize>; 2]> = Vec::new();
    for [stock, demand, _] in groups.rows(valid.stock().len()).into_values() {
        match bundles.last_mut().filter(|last| last[0].len() < STOCK_POINTS) {
            Some([all_stock, all_demand]) => {
                all_stock.extend(stock);
                all_demand.extend(demand);
            }
            None => bundles.push([stock, demand]),
        }
    }
    bundles.iter_mut().flatten().for_each(|rows| rows.sort_unstable());
    bundles
}

fn part_of(valid: &Valid, stock: &[usize], demand: &[usize]) -> Scenario {
    let (whole, mut part) = (valid.scenario(), extract(valid, stock, demand, &[]));
    part.sales =
        demand.iter().filter_map(|&row| valid.demand()[row].sales).map(|row| whole.sales[row].clone()).collect();
    // Whether an item's own target names its site depends on how many warehouses there are.
    let others = whole.sites.iter().filter(|site| site.role == Role::Warehouse && part.site(&site.id).is_none());
    let other = others.take(1).cloned().collect::<Vec<_>>();
    part.sites.extend(other);
    part.open_orders.clear();
    part.name.clear();
    part
}
