//! Who supplies whom: one inbound lane each, leading back to a supplier.

use super::{At, DemandLinks, Findings, Source, StockLinks, Supply, ids::Ids, rows};
use crate::{Role, Scenario, Table};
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
    let stock: Vec<_> = rows(Table::Stock, &stock_keys)
        .map(|(at, &key)| {
            let (site, product) = key?;
            Some(StockLinks { site, product, supply: resolver.supply(at, site, product, found)? })
        })
        .collect();
    let demand = rows(Table::Demand, &scenario.demand)
        .map(|(at, demand)| resolver.demand(at, key(at, &demand.site, &demand.product, found)?, found))
        .collect();
    report_cycles(scenario, &stock, found);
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
                found.error(at, "from", cause, "Start the lane at a warehouse or a supplier.");
                from = None;
            } else if from.is_some() && from == to {
                found.error(at, "to", format!("The lane leads from {} to itself.", lane.from), "Change one end.");
                from = None;
            }
            if role(to) == Some(Role::Supplier) {
                let cause = format!("{} is a supplier, and suppliers order nothing.", lane.to);
                found.error(at, "to", cause, "End the lane at a warehouse or a customer.");
            } else if role(to) == Some(Role::Customer) && lane.holding_cost > 0.0 {
                let cause = format!(
                    "Goods on their way to the customer {} are already sold, and cost nothing to hold.",
                    lane.to
                );
                found.warn(at, "holding_cost", cause, "Clear the lane's holding cost.");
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
            found.error(at, "site", cause, "Make the site a warehouse, or remove this stock point.");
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
        let (source, supply) = match self.scenario.sites[site].role {
            Role::Customer => self.supply(at, site, product, found).map(|supply| (supply.source, Some(supply)))?,
            Role::Warehouse => (self.source(at, site, product, found)?, None),
            Role::Supplier => {
                let cause = format!("{} is a supplier, which has no demand of its own.", self.scenario.sites[site].id);
                found.error(at, "site", cause, "Put the demand on a customer or a warehouse.");
                return None;
            }
        };
        Some(DemandLinks { site, product, source, supply })
    }

    fn supply(&self, at: At, site: usize, product: usize, found: &mut Findings) -> Option<Supply> {
        let Scenario { sites, lanes, products, transport, .. } = self.scenario;
        let (site_id, product_id) = (&sites[site].id, &products[product].id);
        let inbound: Vec<_> =
            [None, Some(product)].iter().flat_map(|&only| self.inbound.get(&(site, only))).flatten().collect();
        match inbound[..] {
            [&(lane, from)] => {
                let source = self.source(at, from?, product, found)?;
                let km = lanes[lane].length_km(&sites[from?], &sites[site], transport);
                let cost_per_unit = lanes[lane].cost_per_unit + km * transport.cost_per_unit_km;
                return Some(Supply {
                    lane,
                    source,
                    lead_time: lanes[lane].lead_time_for(km, transport),
                    cost_per_unit,
                });
            }
            [] => found.error(
                at,
                "site",
                format!("Nobody supplies {site_id} with {product_id}."),
                format!("Add a lane to {site_id} from a supplier or a warehouse."),
            ),
            _ => {
                let origins: Vec<&str> = inbound.iter().take(5).map(|(lane, _)| &*lanes[*lane].from).collect();
                let cause =
                    format!("{site_id} gets {product_id} by more than one lane: from {}.", origins.join(" and "));
                found.error(at, "site", cause, "Keep one lane, or give each its own product.");
            }
        }
        None
    }

    fn source(&self, at: At, site: usize, product: usize, found: &mut Findings) -> Option<Source> {
        if self.scenario.sites[site].role == Role::Supplier {
            return Some(Source::Supplier(site));
        }
        let stock = self.stock.get(&(site, product)).map(|&row| Source::Stock(row));
        if stock.is_none() {
            let (site, product) = (&self.scenario.sites[site].id, &self.scenario.products[product].id);
            let cause = format!("{site} is asked for {product} but does not stock it.");
            found.error(at, "product", cause, format!("Add a stock point for {product} at {site}."));
        }
        stock
    }
}

fn report_cycles(scenario: &Scenario, stock: &[Option<StockLinks>], found: &mut Findings) {
    let parent = |row: usize| stock[row].as_ref()?.supply.source.stock();
    let mut first_reached_from = vec![None; stock.len()];
    for start in 0..stock.len() {
        let mut next = Some(start);
        while let Some(row) = next.filter(|&row| first_reached_from[row].is_none()) {
            first_reached_from[row] = Some(start);
            next = parent(row);
        }
        let Some(entry) = next.filter(|&row| first_reached_from[row] == Some(start)) else { continue };
        let ring = std::iter::successors(Some(entry), |&row| parent(row).filter(|&row| row != entry));
        let mut names: Vec<&str> = ring.chain([entry]).map(|row| &*scenario.stock[row].site).collect();
        names.reverse();
        let cause = format!("The lanes form a cycle, so no goods ever enter it: {}.", names.join(" → "));
        let at = stock[entry].as_ref().map(|links| (Table::Lanes, links.supply.lane));
        found.error(at, "from", cause, "Supply one of these sites from outside the cycle.");
    }
}

fn report_idle_sites(scenario: &Scenario, found: &mut Findings) {
    let stocked = scenario.stock.iter().map(|stock| &*stock.site);
    let busy: std::collections::HashSet<&str> =
        stocked.chain(scenario.demand.iter().map(|demand| &*demand.site)).collect();
    for (at, site) in rows(Table::Sites, &scenario.sites).filter(|(_, site)| !busy.contains(&*site.id)) {
        match site.role {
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
