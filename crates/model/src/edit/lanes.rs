//! Drawing lanes.

use super::RowId;
use crate::{Assumed, Distribution, Lane, Role, Scenario, Site, Table};
use std::collections::HashSet;

/// For a lane to a warehouse whose length is unknown, which would otherwise take no time.
const DEFAULT_LEAD_TIME: f64 = 2.0;

pub fn connect(scenario: &mut Scenario, from: usize, to: usize) -> Result<RowId, String> {
    let (mut from, mut to) = (&scenario.sites[from], &scenario.sites[to]);
    if from.role == Role::Customer || to.role == Role::Supplier {
        std::mem::swap(&mut from, &mut to);
    }
    if from.id == to.id || from.role == Role::Customer || to.role == Role::Supplier {
        return Err("A route must lead from a supplier or a warehouse to another warehouse or a customer.".into());
    }
    Ok((Table::Lanes, reroute(&mut scenario.lanes, from, to)))
}

pub fn serve_from_nearest(scenario: &mut Scenario, reassign: bool) -> Result<(), String> {
    let Scenario { sites, lanes, stock, demand, .. } = scenario;
    let served: HashSet<String> = lanes.iter().map(|lane| lane.to.clone()).collect();
    let stocked: HashSet<(&str, &str)> = stock.iter().map(|row| (&*row.site, &*row.product)).collect();
    let sources = |role: Role| sites.iter().filter(|site| site.role == role).collect::<Vec<_>>();
    let (suppliers, warehouses) = (sources(Role::Supplier), sources(Role::Warehouse));
    let mut connected = false;
    for site in sites.iter() {
        let candidates = match (site.role, served.contains(&site.id)) {
            (Role::Warehouse, false) => &suppliers,
            (Role::Customer, served) if reassign || !served => &warehouses,
            _ => continue,
        };
        let wanted: Vec<&str> = demand.iter().filter(|row| row.site == site.id).map(|row| &*row.product).collect();
        let lacks_goods = |source: &Site| {
            source.role == Role::Warehouse && wanted.iter().any(|product| !stocked.contains(&(&*source.id, *product)))
        };
        let km = |source: &Site| Some(site.position()?.km_to(source.position()?));
        // Without coordinates nothing is nearer than anything else, which is no reason to move a customer.
        let known = candidates.iter().filter(|source| km(source).is_some() || !served.contains(&site.id));
        if let Some(source) =
            known.min_by_key(|source| (lacks_goods(source), km(source).map_or(u64::MAX, f64::to_bits)))
        {
            reroute(lanes, source, site);
            connected = true;
        }
    }
    let unserved = demand.iter().filter(|row| !served.contains(&row.site) && connected);
    for (site, product) in unserved.map(|row| (row.site.clone(), row.product.clone())).collect::<Vec<_>>() {
        super::add::stock_on_the_way(scenario, &site, &product);
    }
    connected
        .then_some(())
        .ok_or_else(|| "There is nothing to connect: that needs a warehouse, and sites with coordinates.".into())
}

impl Scenario {
    /// The rows of `lanes` whose lead time is the one that was asked for all items.
    pub fn lanes_with_assumed_lead_time(&self) -> Vec<usize> {
        let assumed = self.stock.iter().filter(|stock| stock.assumed.contains(&Assumed::LeadTime));
        let ways: HashSet<_> =
            assumed.flat_map(|stock| [(&stock.site, None), (&stock.site, Some(&stock.product))]).collect();
        (0..self.lanes.len())
            .filter(|&row| ways.contains(&(&self.lanes[row].to, self.lanes[row].product.as_ref())))
            .collect()
    }
}

pub fn assume_lead_time(scenario: &mut Scenario, days: f64) {
    for row in scenario.lanes_with_assumed_lead_time() {
        scenario.lanes[row].lead_time = Some(Distribution::Constant(days));
    }
}

/// Moves the start of the lanes into `to`, keeping their costs, or adds one. Returns its row.
fn reroute(lanes: &mut Vec<Lane>, from: &Site, to: &Site) -> usize {
    let has_distance = from.position().is_some() && to.position().is_some();
    let mut first = None;
    for (row, lane) in
        lanes.iter_mut().enumerate().filter(|(_, lane)| lane.to == to.id && !lane.backup && !lane.express)
    {
        if lane.from != from.id && has_distance {
            lane.km = None;
        }
        lane.from.clone_from(&from.id);
        first.get_or_insert(row);
    }
    first.unwrap_or_else(|| {
        let lead_time =
            (!has_distance && to.role == Role::Warehouse).then_some(Distribution::Constant(DEFAULT_LEAD_TIME));
        lanes.push(Lane { lead_time, ..Lane::new(&from.id, &to.id) });
        lanes.len() - 1
    })
}
