//! The parts of a network that can be simulated apart from each other.

use crate::{Lot, OpenOrder, Scenario, Source, Valid, When};
use std::collections::{BTreeMap, BTreeSet};

/// These rows of `stock`, `demand` and `targets` as a scenario of their own, without fixed costs or past sales.
pub fn extract(valid: &Valid, stock: &[usize], demand: &[usize], targets: &[usize]) -> Scenario {
    let (mut sites, mut products, mut lanes) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    let stock_links = stock
        .iter()
        .map(|&row| &valid.stock()[row])
        .map(|links| (links.site, links.product, links.supplies().collect::<Vec<_>>()));
    let demand_links = demand
        .iter()
        .map(|&row| &valid.demand()[row])
        .map(|links| (links.site, links.product, links.supplies().collect()));
    for (site, product, supplies) in stock_links.chain(demand_links) {
        sites.insert(site);
        products.insert(product);
        for supply in supplies {
            lanes.extend(supply.lane_row());
            if let Source::Supplier(supplier) = supply.source {
                sites.insert(supplier);
            }
        }
    }
    let whole = valid.scenario();
    let mut part = whole.settings();
    part.products = pick(&whole.products, &products);
    part.sites = pick(&whole.sites, &sites);
    part.sites.iter_mut().for_each(|site| site.fixed_cost_per_day = 0.0);
    part.lanes = pick(&whole.lanes, &lanes);
    part.stock = pick(&whole.stock, stock);
    part.demand = pick(&whole.demand, demand);
    part.targets = pick(&whole.targets, targets);
    let has = |site: &Option<String>, product: &Option<String>| {
        site.as_ref().is_none_or(|site| part.site(site).is_some())
            && product.as_ref().is_none_or(|id| part.products.iter().any(|product| product.id == *id))
    };
    let events = whole
        .events
        .iter()
        .filter(|event| has(&event.site, &event.product) && has(&event.from, &None))
        .cloned()
        .collect();
    let patterns = whole.patterns.iter().filter(|pattern| has(&pattern.site, &pattern.product)).cloned().collect();
    let made: BTreeSet<_> = stock
        .iter()
        .filter(|&&row| !valid.stock()[row].components.is_empty())
        .map(|&row| (&whole.stock[row].site, &whole.stock[row].product))
        .collect();
    part.components =
        whole.components.iter().filter(|line| made.contains(&(&line.site, &line.product))).cloned().collect();
    let closures = whole.closures.iter().filter(|closure| part.site(&closure.site).is_some()).cloned().collect();
    let used: BTreeSet<usize> = part.lanes.iter().filter_map(|lane| whole.delivery_of(lane)).collect();
    let ids: BTreeSet<&String> = part.products.iter().map(|product| &product.id).collect();
    let breaks = whole.price_breaks.iter().filter(|row| ids.contains(&row.product)).cloned().collect();
    (part.events, part.patterns, part.closures, part.price_breaks) = (events, patterns, closures, breaks);
    part.deliveries = pick(&whole.deliveries, &used);
    // A simulation reads no history, and it is most of what there is to send.
    let sales = demand.iter().filter_map(|&row| valid.demand()[row].sales);
    part.sales = sales.map(|row| whole.sales[row].clone()).collect();
    part.sales.iter_mut().for_each(|sales| sales.history = Default::default());
    for (&row, own) in stock.iter().zip(&part.stock) {
        let order = |&(day, units): &(u32, f64)| OpenOrder::new(&own.site, &own.product, units, When::Day(day));
        part.open_orders.extend(valid.stock()[row].open_orders.iter().map(order));
        part.lots.extend(
            valid.stock()[row]
                .lots
                .iter()
                .map(|&(day, units)| Lot::new(&own.site, &own.product, units, When::Day(day))),
        );
    }
    (part.notes, part.columns) = Default::default();
    part
}

fn pick<'a, T: Clone>(table: &[T], rows: impl IntoIterator<Item = &'a usize>) -> Vec<T> {
    rows.into_iter().map(|&row| table[row].clone()).collect()
}

/// A union-find, in which the lowest member leads. Members are the rows of `stock`, and then those of `demand`.
pub struct Groups(Vec<usize>);

impl Groups {
    /// Joins the rows that share goods, a delivery or a daily limit.
    pub fn by_goods(valid: &Valid) -> Self {
        let mut groups = Groups((0..valid.stock().len() + valid.demand().len()).collect());
        for (member, links) in valid.stock().iter().enumerate() {
            links.sources().for_each(|(source, _)| groups.join(member, source));
        }
        for (links, member) in valid.demand().iter().zip(valid.stock().len()..) {
            links.sources().for_each(|(source, _)| groups.join(member, source));
        }
        let (scenario, mut first) = (valid.scenario(), BTreeMap::new());
        if scenario.deliveries.is_empty() && scenario.sites.iter().all(|site| site.daily_limit.is_none()) {
            return groups;
        }
        let of_stock = valid.stock().iter().map(|links| links.supplies().collect::<Vec<_>>());
        for (member, supplies) in
            of_stock.chain(valid.demand().iter().map(|links| links.supplies().collect())).enumerate()
        {
            for (supply, lane) in
                supplies.into_iter().filter_map(|supply| Some((supply, &scenario.lanes[supply.lane_row()?])))
            {
                let limited =
                    matches!(supply.source, Source::Supplier(site) if scenario.sites[site].daily_limit.is_some());
                let shared = [
                    scenario.delivery_of(lane).map(|_| (&lane.from, Some(&lane.to))),
                    limited.then_some((&lane.from, None)),
                ];
                shared.into_iter().flatten().for_each(|key| groups.join(member, *first.entry(key).or_insert(member)));
            }
        }
        groups
    }

    /// By leader: the rows of `stock`, those of `demand`, and room for targets.
    pub fn rows(&mut self, stock_count: usize) -> BTreeMap<usize, [Vec<usize>; 3]> {
        let mut rows: BTreeMap<usize, [Vec<usize>; 3]> = BTreeMap::new();
        for member in 0..self.0.len() {
            let [stock, demand, _] = rows.entry(self.leader(member)).or_default();
            if member < stock_count { stock.push(member) } else { demand.push(member - stock_count) }
        }
        rows
    }

    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}
