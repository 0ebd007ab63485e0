//! Stock that must exist for goods to reach where they are wanted.

use super::add::stock_on_the_way;
use crate::{Lane, Role, Scenario};
use std::collections::{HashMap, HashSet};

impl Scenario {
    /// Each warehouse and product that a lane draws on, but that is not stocked.
    pub fn missing_stock(&self) -> Vec<(String, String)> {
        let warehouses: HashSet<&String> =
            self.sites.iter().filter(|site| site.role == Role::Warehouse).map(|site| &site.id).collect();
        let mut inbound: HashMap<(&String, Option<&String>), Vec<&Lane>> = HashMap::new();
        for lane in self.lanes.iter().filter(|lane| warehouses.contains(&lane.from)) {
            inbound.entry((&lane.to, lane.product.as_ref())).or_default().push(lane);
        }
        let made: HashSet<_> = self.components.iter().map(|row| (&row.site, &row.product)).collect();
        let bought = self.stock.iter().filter(|row| row.production_time.is_none()).map(|row| (&row.site, &row.product));
        let sold =
            self.demand.iter().map(|row| (&row.site, &row.product)).filter(|(site, _)| !warehouses.contains(site));
        let mut known: HashSet<_> = self.stock.iter().map(|row| (&row.site, &row.product)).collect();
        let mut missing = Vec::new();
        for (site, product) in bought.filter(|point| !made.contains(point)).chain(sold) {
            let lanes = [None, Some(product)].into_iter().filter_map(|only| inbound.get(&(site, only))).flatten();
            missing.extend(
                lanes
                    .filter(|lane| known.insert((&lane.from, product)))
                    .map(|lane| (lane.from.clone(), product.clone())),
            );
        }
        missing
    }
}

pub fn add_missing_stock(scenario: &mut Scenario) {
    scenario.missing_stock().iter().for_each(|(site, product)| stock_on_the_way(scenario, site, product));
}
