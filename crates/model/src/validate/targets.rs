//! Which orders each target is measured on.

use super::{Findings, TargetScope, ids::Ids, links::Links, rows};
use crate::{Measure, OrderBy, Role, Scenario, Table};
use std::collections::BTreeSet;

pub(super) fn resolve(scenario: &Scenario, ids: &Ids, links: &Links, found: &mut Findings) -> Vec<TargetScope> {
    // By site, the (row, product) of every order that the site places as a customer or has to fill.
    let mut demand_at = vec![Vec::new(); scenario.sites.len()];
    let mut orderers_at = vec![Vec::new(); scenario.sites.len()];
    let mut all_demand = Vec::new();

    for (row, demand) in links.demand.iter().enumerate().filter_map(|(row, links)| Some((row, links.as_ref()?))) {
        let servers = demand.sources().filter_map(|(row, _)| Some(links.stock[row].as_ref()?.site));
        servers
            .chain([demand.site])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|site| demand_at[site].push((row, demand.product)));
        all_demand.push((row, demand.product));
    }
    for (row, stock) in links.stock.iter().enumerate().filter_map(|(row, links)| Some((row, links.as_ref()?))) {
        // What it asks a site for is a component, unless it comes by a lane.
        let asked: BTreeSet<_> = stock
            .sources()
            .filter_map(|(row, _)| links.stock[row].as_ref())
            .map(|source| (source.site, source.product))
            .collect();
        asked.into_iter().for_each(|(server, product)| orderers_at[server].push((row, product)));
    }
    let complete = links.stock.iter().all(Option::is_some) && links.demand.iter().all(Option::is_some);

    // By product, so that a target for each of many products need not look at every order.
    demand_at
        .iter_mut()
        .chain(&mut orderers_at)
        .chain([&mut all_demand])
        .for_each(|orders| orders.order_by_key(|order| order.1));

    let mut scopes = Vec::new();
    for (at, target) in rows(Table::Targets, &scenario.targets) {
        let site = target.site.as_ref().map(|site| ids.sites.find(site, at, "site", found));
        let product = target.product.as_ref().map(|product| ids.products.find(product, at, "product", found));
        if site == Some(None) || product == Some(None) {
            continue;
        }
        if let Some(class) = target.class.as_ref().filter(|class| {
            !crate::is_class(class) && !scenario.products.iter().any(|product| product.is_in_class(class))
        }) {
            found.error(
                at,
                "class",
                format!("\"{class}\" is not a product class."),
                "Enter A, B or C, X, Y or Z, one of each, or a category.",
            );
            continue;
        }
        let of_product = |orders: &[(usize, usize)]| -> Vec<usize> {
            let until = |product: usize| orders.partition_point(|order| order.1 < product);
            let orders = product.flatten().map_or(orders, |only| &orders[until(only)..until(only + 1)]);
            let is_in_class = |product: usize| {
                target.class.as_ref().is_none_or(|class| scenario.products[product].is_in_class(class))
            };
            let mut rows: Vec<usize> =
                orders.iter().filter(|order| is_in_class(order.1)).map(|order| order.0).collect();
            rows.sort_unstable();
            rows.dedup();
            rows
        };
        let scope = match site.flatten() {
            None => TargetScope {
                demand: of_product(&all_demand),
                orderers: Vec::new(),
                site: None,
                product: product.flatten(),
            },
            Some(site) if scenario.sites[site].role == Role::Supplier => {
                let cause = format!("{} is a supplier, which never runs out.", scenario.sites[site].id);
                found.error(at, "site", cause, "Set the target on a warehouse or a customer.");
                continue;
            }
            Some(site) => TargetScope {
                site: Some(site),
                product: product.flatten(),
                demand: of_product(&demand_at[site]),
                orderers: if target.measure == Measure::CustomerFillRate {
                    Vec::new()
                } else {
                    of_product(&orderers_at[site])
                },
            },
        };
        if complete && scope.demand.is_empty() && scope.orderers.is_empty() && !scenario.demand.is_empty() {
            let cause = format!("No orders count towards \"{}\", so it is always met.", target.name());
            found.warn(at, "site", cause, "Move the target to a site with demand, or remove it.");
        }
        scopes.push(scope);
    }
    scopes
}
