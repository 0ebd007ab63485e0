//! New rows, with defaults that work.

use super::{RowId, with_table};
use crate::geo::Position;
use crate::{
    ActionRule, Adjustment, AdjustmentKind, Assumed, Closure, Component, Correlation, Delivery, Demand, Distribution,
    Event, EventKind, Good, Lane, Lot, Material, Measure, OpenOrder, Order, Patch, Pattern, Policy, PriceBreak,
    Product, Relation, Role, Sales, Scenario, Site, Stock, Table, Target, Values, Verb, When,
};
use std::collections::HashSet;

/// A new site stocks or orders every product, unless there are more than this.
const FEW_PRODUCTS: usize = 10;
pub const FIRST_PRODUCT: &str = "Product";
pub const FIRST_DEMAND: Distribution = Distribution::Poisson { mean: 10.0 };

pub fn site(scenario: &mut Scenario, role: Role, name: Option<&str>, position: Option<Position>) -> RowId {
    let numbered = match role {
        Role::Supplier => "Supplier 1",
        Role::Warehouse => "Warehouse 1",
        Role::Customer => "Customer 1",
    };
    let mut site = Site::new(&unused(name.unwrap_or(numbered), scenario.sites.iter().map(|site| &*site.id)), role);
    position.inspect(|&position| place(&mut site, position));
    if scenario.products.is_empty() {
        scenario.products.push(Product::new(FIRST_PRODUCT));
    }
    let count = if scenario.products.len() > FEW_PRODUCTS { 1 } else { FEW_PRODUCTS };
    for product in scenario.products.iter().take(count) {
        match role {
            Role::Warehouse => scenario.stock.push(stock(&site.id, &product.id)),
            Role::Customer => scenario.demand.push(demand(&site.id, &product.id, &scenario.demand)),
            Role::Supplier => {}
        }
    }
    scenario.sites.push(site);
    last(scenario, Table::Sites)
}

/// To a ten-thousandth of a degree, about 10 m, which keeps files tidy.
pub fn place(site: &mut Site, Position { lat, lon }: Position) {
    let tidy = |degrees: f64| Some((degrees * 1e4).round() / 1e4 + 0.0);
    (site.lat, site.lon) = (tidy(lat.clamp(-90.0, 90.0)), tidy((lon + 180.0).rem_euclid(360.0) - 180.0));
}

pub fn row(scenario: &mut Scenario, table: Table, site: Option<usize>) -> RowId {
    let chosen = site.map(|row| scenario.sites[row].id.clone());
    let last_with = |role: Role| scenario.sites.iter().rfind(|site| site.role == role).map(|site| site.id.clone());
    let (warehouse, customer) = (last_with(Role::Warehouse), last_with(Role::Customer));
    let first_product = scenario.products.first().map_or("", |product| &product.id);
    match table {
        Table::Products => scenario
            .products
            .push(Product::new(&unused("Product 1", scenario.products.iter().map(|product| &*product.id)))),
        Table::Sites => scenario
            .sites
            .push(Site::new(&unused("Site 1", scenario.sites.iter().map(|site| &*site.id)), Role::Customer)),
        Table::Lanes => {
            let from = warehouse.clone().or(last_with(Role::Supplier)).unwrap_or_default();
            scenario.lanes.push(Lane::new(&from, &chosen.or(customer).or(warehouse).unwrap_or_default()));
        }
        Table::Stock => {
            let site = chosen.or(warehouse).unwrap_or_default();
            let stocked: HashSet<&str> =
                scenario.stock.iter().filter(|row| row.site == site).map(|row| &*row.product).collect();
            let product = scenario.products.iter().map(|product| &*product.id).find(|id| !stocked.contains(id));
            scenario.stock.push(stock(&site, product.unwrap_or(first_product)));
        }
        Table::Demand => scenario.demand.push(demand(
            &chosen.or(customer).or(warehouse).unwrap_or_default(),
            first_product,
            &scenario.demand,
        )),
        Table::Targets => scenario.targets.push(Target { site: chosen, ..Target::new(Measure::FillRate, 0.95) }),
        Table::Events => {
            let site = chosen.or(last_with(Role::Supplier)).or(warehouse);
            scenario.events.push(Event {
                site,
                ..Event::new(EventKind::SiteDown, scenario.warm_up_days + scenario.days / 4 + 1, 14)
            });
        }
        Table::Patterns => {
            scenario.patterns.push(Pattern {
                site: chosen,
                product: None,
                cycle_days: 7,
                factors: vec![1.2, 1.2, 1.2, 1.2, 1.2, 1.0, 0.0],
            });
        }
        Table::Components => {
            let site =
                chosen.or(scenario.components.last().map(|row| row.site.clone())).or(warehouse).unwrap_or_default();
            let stocked: Vec<&str> =
                scenario.stock.iter().filter(|row| row.site == site).map(|row| &*row.product).collect();
            let product = stocked.first().copied().unwrap_or(first_product);
            let is_new = |other: &&str| {
                *other != product
                    && !scenario
                        .components
                        .iter()
                        .any(|row| row.site == site && row.product == product && row.component == *other)
            };
            let component = stocked.iter().copied().find(is_new).unwrap_or_default();
            scenario.components.push(Component::new(&site, product, component));
        }
        Table::OpenOrders => {
            let stock = scenario.stock.iter().find(|row| chosen.as_ref().is_none_or(|site| row.site == *site));
            let (site, product) = stock.map_or(("", first_product), |row| (&row.site, &row.product));
            let arrives = scenario.date_of(7).map_or(When::Day(7), When::Date);
            scenario.open_orders.push(OpenOrder::new(site, product, 100.0, arrives));
        }
        Table::Receipts => {
            let supplier = scenario.sites.iter().find(|site| site.role == Role::Supplier).map_or("", |site| &site.id);
            let mut receipt = crate::Receipt::new(supplier, first_product, days_ago(scenario, 0));
            receipt.ordered = Some(days_ago(scenario, 7));
            scenario.receipts.push(receipt);
        }
        Table::Suppliers => {
            let is_new = |site: &&Site| {
                site.role == Role::Supplier && scenario.suppliers.iter().all(|known| known.id != site.id)
            };
            let id = scenario.sites.iter().find(is_new).map_or("Supplier", |site| &site.id);
            scenario.suppliers.push(crate::Supplier::new(id));
        }
        Table::Offers => {
            scenario.offers.push(crate::Offer::new(first_product, &last_with(Role::Supplier).unwrap_or_default()))
        }
        Table::OrderBook => {
            let (supplier, site) = (last_with(Role::Supplier).unwrap_or_default(), warehouse.unwrap_or_default());
            let mut line =
                crate::OrderLine::new(&supplier, &site, first_product, 0.0, When::Date(days_ago(scenario, 0)));
            line.order = unused("Order 1", scenario.order_book.iter().map(|line| &*line.order));
            scenario.order_book.push(line);
        }
        Table::Drivers => {
            let from = days_ago(scenario, 7);
            scenario.drivers.push(crate::Driver::new("Promotion", Default::default(), from, Values::default()));
        }
        Table::Checkpoints => scenario.checkpoints.push(crate::Checkpoint::new(days_ago(scenario, 7))),
        Table::Sales => {
            let taken: HashSet<_> = scenario.sales.iter().map(|row| (&row.site, &row.product)).collect();
            let demand = scenario.demand.iter().find(|row| !taken.contains(&(&row.site, &row.product)));
            let (site, product) = demand.map_or(("", first_product), |row| (&row.site, &row.product));
            scenario.sales.push(Sales::new(site, product, Values::default()));
        }
        Table::Closures => {
            let site = chosen.or(last_with(Role::Supplier)).or(warehouse).unwrap_or_default();
            scenario.closures.push(Closure::new(&site, &[]));
        }
        Table::Deliveries => {
            let is_new = |lane: &&Lane| {
                scenario.delivery_of(lane).is_none() && chosen.as_ref().is_none_or(|site| lane.to == *site)
            };
            let (from, to) = scenario.lanes.iter().find(is_new).map_or(("", ""), |lane| (&lane.from, &lane.to));
            scenario.deliveries.push(Delivery::new(from, to, 100.0));
        }
        Table::PriceBreaks => {
            scenario.price_breaks.push(PriceBreak::usual(scenario.products.first().unwrap_or(&Product::new(""))))
        }
        Table::Candidates => {
            let id = unused("Candidate", scenario.candidates.iter().map(|row| &*row.id));
            scenario.candidates.push(crate::Candidate { id, ..Default::default() });
        }
        Table::Rates => {
            let from = scenario.candidates.first().map(|row| row.id.clone()).unwrap_or_default();
            let to = scenario.demand.first().map(|row| row.site.clone()).unwrap_or_default();
            scenario.rates.push(crate::Rate { from, to, rate: 1.0 });
        }
        Table::Lots => {
            let stock = scenario.stock.iter().find(|row| chosen.as_ref().is_none_or(|site| row.site == *site));
            let (site, product) = stock.map_or(("", first_product), |row| (&row.site, &row.product));
            scenario.lots.push(Lot::new(site, product, 0.0, scenario.date_of(3).map_or(When::Day(3), When::Date)));
        }
        Table::Adjustments => {
            scenario
                .adjustments
                .push(Adjustment::new(AdjustmentKind::Lift, Some(0.0)).at(chosen.as_deref(), first_product));
        }
        Table::Variants => {
            let name = unused("Variant 1", scenario.variants.iter().map(|patch| &*patch.name));
            scenario.variants.push(Patch::default().named(&name));
        }
        Table::Actions => {
            let patch = Patch::new(Verb::Scale, Some(Table::Lanes), Some("lead_time"), 0.5).at(Some("{site}"), None);
            scenario.actions.push(
                patch
                    .named(&unused("Halve the lead time to {site}", scenario.actions.iter().map(|patch| &*patch.name))),
            );
        }
        Table::ActionRules => scenario.action_rules.push(ActionRule {
            site: chosen.or(warehouse),
            excluded: true,
            ..ActionRule::default()
        }),
        Table::Correlations => {
            scenario.correlations.push(Correlation {
                first: "centralize".into(),
                then: "raise".into(),
                relation: Relation::Positive,
            });
        }
        Table::Materials => {
            let id = unused("Material 1", scenario.plant.materials.iter().map(|material| &*material.id));
            scenario.plant.materials.push(Material { id, supply: 100.0, flex: 0.0, price: 1.0 });
        }
        Table::Goods => scenario.plant.products.push(Good {
            id: unused("Product 1", scenario.plant.products.iter().map(|good| &*good.id)),
            material: scenario.plant.materials.last().map(|material| material.id.clone()).unwrap_or_default(),
            material_per_unit: 1.0,
            capacity_per_unit: 1.0,
            making_cost: 1.0,
            price: 10.0,
            lost_cost: 0.0,
            substitution_cost: None,
            make: None,
        }),
        Table::Orders => scenario.plant.orders.push(Order {
            retailer: scenario.plant.orders.last().map_or("Retailer 1".into(), |order| order.retailer.clone()),
            product: scenario.plant.products.last().map(|good| good.id.clone()).unwrap_or_default(),
            quantity: 100.0,
            extra: None,
        }),
    }
    last(scenario, table)
}

pub fn served_demand(
    scenario: &mut Scenario,
    site: &str,
    product: &str,
    quantity: &Distribution,
    every: u32,
) -> Result<RowId, String> {
    if site.trim().is_empty() || product.trim().is_empty() {
        return Err("Demand needs the name of a site and of a product.".into());
    }
    if !scenario.products.iter().any(|known| known.id == product) {
        scenario.products.push(Product::new(product));
    }
    if scenario.site(site).is_none() {
        let is_warehouse = |id: &&String| scenario.site(id).is_some_and(|site| site.role == Role::Warehouse);
        let sellers = scenario.demand.iter().map(|row| {
            inbound(scenario, &row.site, &row.product)
                .map_or(&row.site, |lane| if is_warehouse(&&row.site) { &row.site } else { &lane.from })
        });
        let seller = sellers.chain(scenario.sites.iter().rev().map(|site| &site.id)).find(is_warehouse).cloned();
        scenario.lanes.extend(seller.map(|seller| Lane::new(&seller, site)));
        scenario.sites.push(Site::new(site, Role::Customer));
    }
    stock_on_the_way(scenario, site, product);
    scenario.demand.push(Demand { quantity: quantity.clone(), every, ..demand(site, product, &scenario.demand) });
    Ok(last(scenario, Table::Demand))
}

/// Adds the stock and the lanes by which a product can reach a site, as far up as they are missing.
pub fn stock_on_the_way(scenario: &mut Scenario, site: &str, product: &str) {
    let mut at = site.to_owned();
    // Lanes that form a cycle must not keep this going.
    for _ in 0..scenario.sites.len() {
        if scenario.site(&at).is_some_and(|site| site.role == Role::Warehouse) {
            if scenario.stock.iter().any(|row| row.site == at && row.product == product) {
                break;
            }
            // A copy of something made would be made from nothing.
            let model = scenario.stock.iter().find(|row| row.site == at && row.production_time.is_none()).cloned();
            scenario.stock.push(Stock { product: product.into(), ..model.unwrap_or_else(|| stock(&at, product)) });
        }
        if inbound(scenario, &at, product).is_none() {
            let Some(model) = scenario.lanes.iter().find(|lane| lane.to == at).cloned() else { break };
            scenario.lanes.push(Lane { product: Some(product.into()), ..model });
        }
        at = inbound(scenario, &at, product).map(|lane| lane.from.clone()).unwrap_or_default();
    }
}

fn inbound<'a>(scenario: &'a Scenario, site: &str, product: &str) -> Option<&'a Lane> {
    scenario.lanes.iter().find(|lane| lane.to == site && lane.carries(product))
}

pub fn target_each_product(scenario: &mut Scenario) {
    let Scenario { targets, products, demand, .. } = scenario;
    let sold: HashSet<&String> = demand.iter().map(|row| &row.product).collect();
    let is_shared = |target: &mut Target| target.is_for_all() && !sold.is_empty();
    for shared in targets.extract_if(.., is_shared).collect::<Vec<_>>() {
        let alike = targets.iter().filter(|own| own.site.is_none() && own.measure == shared.measure);
        let has_own: HashSet<String> = alike.filter_map(|own| own.product.clone()).collect();
        let lacking = products.iter().filter(|product| sold.contains(&product.id) && !has_own.contains(&product.id));
        targets.extend(lacking.map(|product| Target { product: Some(product.id.clone()), ..shared.clone() }));
    }
}

pub fn copy(scenario: &mut Scenario, (table, row): RowId) -> RowId {
    with_table!(scenario, table, |mut &rows| rows.extend_from_within(row..=row));
    let (_, new) = last(scenario, table);
    if table == Table::Products {
        let old = scenario.products[row].id.clone();
        let id = unused(&old, scenario.products.iter().map(|product| &*product.id));
        copy_where(&mut scenario.price_breaks, &old, &id, |price_break| Some(&mut price_break.product));
        copy_where(&mut scenario.offers, &old, &id, |offer| Some(&mut offer.product));
        scenario.products[new].id = id;
    } else if table == Table::Materials {
        let materials = &mut scenario.plant.materials;
        materials[new].id = unused(&materials[row].id, materials.iter().map(|material| &*material.id));
    } else if table == Table::Goods {
        let goods = &mut scenario.plant.products;
        goods[new].id = unused(&goods[row].id, goods.iter().map(|good| &*good.id));
    } else if table == Table::Sites {
        let old = scenario.sites[row].id.clone();
        let id = unused(&old, scenario.sites.iter().map(|site| &*site.id));
        copy_where(&mut scenario.lanes, &old, &id, |lane| Some(&mut lane.to));
        copy_where(&mut scenario.stock, &old, &id, |stock| Some(&mut stock.site));
        copy_where(&mut scenario.demand, &old, &id, |demand| Some(&mut demand.site));
        copy_where(&mut scenario.targets, &old, &id, |target| target.site.as_mut());
        copy_where(&mut scenario.components, &old, &id, |component| Some(&mut component.site));
        copy_where(&mut scenario.sales, &old, &id, |sales| Some(&mut sales.site));
        copy_where(&mut scenario.drivers, &old, &id, |driver| driver.site.as_mut());
        copy_where(&mut scenario.closures, &old, &id, |closure| Some(&mut closure.site));
        copy_where(&mut scenario.deliveries, &old, &id, |delivery| Some(&mut delivery.to));
        copy_where(&mut scenario.patterns, &old, &id, |pattern| pattern.site.as_mut());
        copy_where(&mut scenario.events, &old, &id, |event| event.site.as_mut());
        copy_where(&mut scenario.lots, &old, &id, |lot| Some(&mut lot.site));
        copy_where(&mut scenario.suppliers, &old, &id, |supplier| Some(&mut supplier.id));
        copy_where(&mut scenario.offers, &old, &id, |offer| Some(&mut offer.supplier));
        copy_where(&mut scenario.action_rules, &old, &id, |rule| rule.site.as_mut());
        scenario.sites[new].id = id;
    }
    (table, new)
}

fn copy_where<T: Clone>(rows: &mut Vec<T>, old: &str, new: &str, name_in: fn(&mut T) -> Option<&mut String>) {
    for row in 0..rows.len() {
        if name_in(&mut rows[row]).is_some_and(|name| name == old) {
            rows.extend_from_within(row..=row);
            rows.last_mut().and_then(name_in).into_iter().for_each(|name| *name = new.into());
        }
    }
}

fn stock(site: &str, product: &str) -> Stock {
    let policy = Policy::MinMax { reorder_point: 200.0, order_up_to: 400.0 };
    Stock { holding_cost: 0.1, order_cost: 50.0, ..Stock::new(site, product, policy) }
}

impl Scenario {
    /// Whether some stock point's cost of holding is made up, so that no sum of money means much.
    pub fn has_placeholder_costs(&self) -> bool {
        self.stock.iter().any(Stock::is_placeholder)
    }
}

impl Stock {
    /// Whether it still has the policy and the costs that a new stock point starts with, or a holding cost that is made up.
    pub fn is_placeholder(&self) -> bool {
        let new = stock("", "");
        (self.policy, self.holding_cost, self.order_cost) == (new.policy, new.holding_cost, new.order_cost)
            || self.assumed.contains(&Assumed::HoldingCost)
    }

    /// Made-up costs stay marked as such under the policy that a study has found for them.
    pub fn set_policy(&mut self, policy: Policy) {
        if policy != self.policy && self.is_placeholder() && !self.assumed.contains(&Assumed::HoldingCost) {
            self.assumed.push(Assumed::HoldingCost);
        }
        self.policy = policy;
    }
}

/// A new customer takes a shortage as the last one does.
fn demand(site: &str, product: &str, others: &[Demand]) -> Demand {
    let shortage = others.last().map(|other| other.shortage).unwrap_or_default();
    Demand { shortage, ..Demand::new(site, product, FIRST_DEMAND) }
}

fn last(scenario: &Scenario, table: Table) -> RowId {
    (table, scenario.row_count(table) - 1)
}

/// `wanted`, or the same with the lowest free number at its end.
pub fn unused<'a>(wanted: &str, taken: impl Iterator<Item = &'a str>) -> String {
    let stem =
        wanted.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(wanted, |(stem, _)| stem);
    let taken: HashSet<&str> = taken.filter(|name| name.starts_with(stem)).collect();
    let mut names = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !taken.contains(name.as_str())).expect("there are more numbers than names")
}

/// For a new row that must have a date, even in a scenario that has none.
fn days_ago(scenario: &Scenario, days: i64) -> crate::Date {
    scenario.date_of(0).or(crate::Date::new(2026, 1, 31)).expect("that day exists").plus(-days)
}
