//! Who supplies whom, and what is made from what.

use super::{At, DemandLinks, Findings, Source, StockLinks, Supply, ids::Ids, rows};
use crate::{Assumed, Distribution, Lane, OrderBy, Role, Scenario, Stock, Table};
use std::collections::HashMap;

/// A row is `None` where an error has been reported.
pub struct Links {
    pub stock: Vec<Option<StockLinks>>,
    pub demand: Vec<Option<DemandLinks>>,
}

/// A row of `lanes`, with the site it leaves if that is usable.
type Inbound = (usize, Option<usize>);

struct Resolver<'a> {
    scenario: &'a Scenario,
    /// By destination and product (`None`: all).
    inbound: HashMap<(usize, Option<usize>), Vec<Inbound>>,
    /// Rows of `stock` by site and product.
    stock: HashMap<(usize, usize), usize>,
}

pub(super) fn resolve(scenario: &Scenario, ids: &Ids, found: &mut Findings) -> Links {
    let mut resolver = Resolver { scenario, inbound: HashMap::new(), stock: HashMap::new() };
    resolver.index_lanes(ids, found);
    let key = |at, site: &str, product: &str, found: &mut Findings| {
        let (site, product) =
            (ids.sites.find(site, at, "site", found), ids.products.find(product, at, "product", found));
        site.zip(product)
    };
    let stock_keys: Vec<_> = rows(Table::Stock, &scenario.stock)
        .enumerate()
        .map(|(row, (at, stock))| {
            key(at, &stock.site, &stock.product, found).filter(|&key| resolver.add_stock(row, key, found))
        })
        .collect();
    let mut bills: HashMap<usize, Vec<(usize, f64)>> = HashMap::new();
    for (at, line) in rows(Table::Components, &scenario.components) {
        let mut stocked = |fields: [&str; 2], site: &str, product: &str| {
            let key = (ids.sites.find(site, at, fields[0], found), ids.products.find(product, at, fields[1], found));
            let row = resolver.stock.get(&key.0.zip(key.1)?).copied();
            if row.is_none() {
                found.error(
                    at,
                    fields[1],
                    format!("{site} does not stock {product}."),
                    "Add a row for it to the Stock table.",
                );
            }
            row
        };
        let (made, used) = (
            stocked(["site", "product"], &line.site, &line.product),
            stocked(["from", "component"], line.source(), &line.component),
        );
        match (made.map(|made| bills.entry(made).or_default()), used) {
            (Some(bill), Some(used)) if bill.iter().any(|known| known.0 == used) => {
                found.error(
                    at,
                    "component",
                    format!("{} is listed twice for {}.", line.component, line.product),
                    "Add the two amounts up.",
                );
            }
            (Some(bill), Some(used)) => bill.push((used, line.per_unit)),
            _ => {}
        }
    }
    let stock: Vec<_> = rows(Table::Stock, &stock_keys)
        .zip(0..)
        .map(|((at, &key), row)| {
            let ((site, product), stock, bill) = (key?, &scenario.stock[row], bills.remove(&row));
            let mut supplies = match bill.is_some() || stock.production_time.is_some() {
                true => vec![resolver.production(at, stock, (site, product), found)],
                false => resolver.supplies(at, site, product, found)?,
            };
            if supplies[0].lane_row().is_some() && (stock.production_capacity.is_some() || stock.production_cost > 0.0)
            {
                let cause = format!(
                    "{} is not made at {}, so nothing about its production applies.",
                    stock.product, stock.site
                );
                found.warn(at, "production_time", cause, "Give it a production time or components.");
            }
            Some(StockLinks {
                site,
                product,
                supply: supplies.remove(0),
                other_supplies: supplies,
                components: bill.unwrap_or_default(),
                open_orders: Vec::new(),
                lots: Vec::new(),
            })
        })
        .collect();
    let demand = rows(Table::Demand, &scenario.demand)
        .map(|(at, demand)| resolver.demand(at, key(at, &demand.site, &demand.product, found)?, found))
        .collect();

    report_idle_sites(scenario, found);
    Links { stock, demand }
}

impl Resolver<'_> {
    fn index_lanes(&mut self, ids: &Ids, found: &mut Findings) {
        for (row, (at, lane)) in rows(Table::Lanes, &self.scenario.lanes).enumerate() {
            let mut from = ids.sites.find(&lane.from, at, "from", found);
            let to = ids.sites.find(&lane.to, at, "to", found);
            let product = lane.product.as_ref().map(|product| ids.products.find(product, at, "product", found));
            let role = |site: Option<usize>| site.map(|site| self.scenario.sites[site].role);
            if role(from) == Some(Role::Customer) {
                let cause = format!("{} is a customer, and customers ship nothing.", lane.from);
                found.error(at, "from", cause, "Start the route at a warehouse or a supplier.");
                from = None;
            } else if from.is_some() && from == to {
                found.error(at, "to", format!("The route leads from {} to itself.", lane.from), "Change one end.");
                from = None;
            }
            if role(to) == Some(Role::Supplier) {
                let cause = format!("{} is a supplier, and suppliers order nothing.", lane.to);
                found.error(at, "to", cause, "End the route at a warehouse or a customer.");
            } else if role(to) == Some(Role::Customer) && lane.holding_cost > 0.0 {
                let cause = format!(
                    "Goods on their way to the customer {} are already sold, and cost nothing to hold.",
                    lane.to
                );
                found.warn(at, "holding_cost", cause, "Clear the route's holding cost.");
            }
            if let (Some(to), None | Some(Some(_))) = (to, product) {
                self.inbound.entry((to, product.flatten())).or_default().push((row, from));
            }
        }
    }

    fn add_stock(&mut self, row: usize, key: (usize, usize), found: &mut Findings) -> bool {
        let (at, stock, role) = (Some((Table::Stock, row)), &self.scenario.stock[row], self.scenario.sites[key.0].role);
        if role != Role::Warehouse {
            let cause = format!("{} is a {}, and only warehouses keep stock.", stock.site, role.key());
            found.error(at, "site", cause, "Make the site a warehouse, or remove this row of the Stock table.");
            false
        } else if *self.stock.entry(key).or_insert(row) != row {
            found.error(
                at,
                "site",
                format!("{} stocks {} twice.", stock.site, stock.product),
                "Remove one of the rows.",
            );
            false
        } else {
            true
        }
    }

    fn demand(&self, at: At, (site, product): (usize, usize), found: &mut Findings) -> Option<DemandLinks> {
        let (source, mut supplies) = match self.scenario.sites[site].role {
            Role::Customer => {
                self.supplies(at, site, product, found).map(|supplies| (supplies[0].source, supplies.into_iter()))?
            }
            Role::Warehouse => (self.source(at, site, product, found)?, Vec::new().into_iter()),
            Role::Supplier => {
                let cause = format!("{} is a supplier, which has no demand of its own.", self.scenario.sites[site].id);
                found.error(at, "site", cause, "Put the demand on a customer or a warehouse.");
                return None;
            }
        };
        Some(DemandLinks {
            site,
            product,
            source,
            supply: supplies.next(),
            other_supplies: supplies.collect(),
            sales: None,
        })
    }

    fn production(&self, at: At, stock: &Stock, (site, product): (usize, usize), found: &mut Findings) -> Supply {
        if self.inbound.contains_key(&(site, Some(product))) {
            let cause = format!("{} is made at {}, and also has a supply route of its own.", stock.product, stock.site);
            found.error(at, "production_time", cause, "Remove the route, or the production.");
        }
        let lead_time = stock.production_time.clone().unwrap_or(Distribution::Constant(0.0));
        Supply { lane: Supply::PRODUCTION, source: Source::Supplier(site), lead_time, cost_per_unit: 0.0, share: 1.0 }
    }

    /// At least one, with the first that is no backup at the front.
    fn supplies(&self, at: At, site: usize, product: usize, found: &mut Findings) -> Option<Vec<Supply>> {
        let Scenario { sites, lanes, products, transport, .. } = self.scenario;
        let (site_id, product_id) = (&sites[site].id, &products[product].id);
        let mut inbound: Vec<Inbound> =
            [None, Some(product)].iter().flat_map(|&only| self.inbound.get(&(site, only))).flatten().copied().collect();
        inbound.order_by_key(|&(lane, _)| (lanes[lane].express, lanes[lane].backup, lane));
        let regular: Vec<&Lane> =
            inbound.iter().map(|&(lane, _)| &lanes[lane]).filter(|lane| !lane.backup && !lane.express).collect();
        if regular.is_empty() {
            let remedy = format!("Add a lane (a supply route) to {site_id} from a supplier or a warehouse.");
            let but = if inbound.is_empty() { "" } else { ", except as a backup or by express" };
            found.error(at, "site", format!("Nobody supplies {site_id} with {product_id}{but}."), remedy);
            return None;
        }
        if regular.len() > 1 && regular.iter().any(|lane| lane.share.is_none()) {
            let origins: Vec<&str> = regular.iter().take(5).map(|lane| &*lane.from).collect();
            let cause = format!("{site_id} gets {product_id} by more than one route: from {}.", origins.join(" and "));
            found.error(
                at,
                "site",
                cause,
                "In the Lanes table, keep one, give each a share or its own product, or make one a backup.",
            );
            return None;
        }
        let total: f64 = regular.iter().map(|lane| lane.share.unwrap_or(1.0)).sum();
        let supply = |(row, from): Inbound| {
            let (lane, source) = (&lanes[row], self.source(at, from?, product, found)?);
            let km = lane.length_km(&sites[from?], &sites[site], transport);
            let share = if lane.backup || lane.express { 0.0 } else { lane.share.unwrap_or(1.0) / total };
            let cost_per_unit = lane.cost_per_unit + km * transport.rate_to(sites[site].role);
            let is_assumed = |&row: &usize| self.scenario.stock[row].assumed.contains(&Assumed::LeadTime);
            let is_assumed = self.stock.get(&(site, product)).is_some_and(is_assumed);
            let lead_time = sites[from?].measured_lead_time(lane.lead_time_for(km, transport), is_assumed);
            Some(Supply { lane: row, source, lead_time, cost_per_unit, share })
        };
        inbound.into_iter().map(supply).collect()
    }

    fn source(&self, at: At, site: usize, product: usize, found: &mut Findings) -> Option<Source> {
        if self.scenario.sites[site].role == Role::Supplier {
            return Some(Source::Supplier(site));
        }
        let stock = self.stock.get(&(site, product)).map(|&row| Source::Stock(row));
        if stock.is_none() {
            let (site, product) = (&self.scenario.sites[site].id, &self.scenario.products[product].id);
            let cause = format!("{site} is asked for {product} but does not stock it.");
            found.error(at, "product", cause, format!("Add {product} at {site} to the Stock table."));
        }
        stock
    }
}

fn report_idle_sites(scenario: &Scenario, found: &mut Findings) {
    let stocked = scenario.stock.iter().map(|stock| &*stock.site);
    let busy: std::collections::HashSet<&str> =
        stocked.chain(scenario.demand.iter().map(|demand| &*demand.site)).collect();
    for (at, site) in rows(Table::Sites, &scenario.sites).filter(|(_, site)| !busy.contains(&*site.id)) {
        match site.role {
            Role::Customer if site.sales_share > 0.0 => {}
            Role::Customer => {
                found.warn(at, "", format!("{} orders nothing.", site.id), "Give it demand, or remove it.")
            }
            Role::Warehouse => {
                found.warn(at, "", format!("{} stocks nothing.", site.id), "Give it stock, or remove it.")
            }
            Role::Supplier => {}
        }
    }
}
