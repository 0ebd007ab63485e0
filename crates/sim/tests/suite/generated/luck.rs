//! What chance gave in a run, for the plain simulator. A draw depends only on its own names and day, so simpler
//! scenarios with the same names show it.

use crate::support::{draws, run_valid};
use echelon_model::{Event, Lane, Policy, Role, Scenario, Site, Stock, Valid, validate};
use echelon_sim::{Network, Simulator};

/// By row of `demand` and day, before patterns, events and closures.
pub fn orders_drawn(valid: &Valid) -> Vec<Vec<usize>> {
    let (scenario, mut shops) = (valid.scenario(), Scenario::new("", valid.scenario().days));
    (shops.warm_up_days, shops.start) = (scenario.warm_up_days, scenario.start);
    (shops.products, shops.demand) = (scenario.products.clone(), scenario.demand.clone());
    shops.sales.clone_from(&scenario.sales);
    shops.sites.push(Site::new("Source", Role::Supplier));
    for demand in &scenario.demand {
        if shops.site(&demand.site).is_none() {
            shops.sites.push(Site::new(&demand.site, Role::Warehouse));
            shops.lanes.push(Lane::new("Source", &demand.site));
        }
        shops.stock.push(Stock::new(&demand.site, &demand.product, Policy::BaseStock { level: 0.0 }));
    }
    let trace = run_valid(&validate(&shops).unwrap()).1;
    trace.stock.iter().map(|days| days.iter().map(|day| day.asked_by_customers as usize).collect()).collect()
}

/// By day, whether it goes on.
pub fn days_of(event: &Event, valid: &Valid) -> Vec<bool> {
    let mut alone = valid.scenario().clone();
    (alone.days, alone.warm_up_days, alone.events) = (alone.days + alone.warm_up_days, 0, vec![event.clone()]);
    if !event.is_random() {
        let days = event.first_day..event.first_day + event.days.mean() as u32;
        return (0..=alone.days).map(|day| days.contains(&day)).collect();
    }
    let network = Network::new(validate(&alone).unwrap());
    let timeline = Simulator::new(&network, &alone.policies()).timeline(&draws(&network));
    [false].into_iter().chain(timeline.iter().map(|day| day.has_event)).collect()
}
