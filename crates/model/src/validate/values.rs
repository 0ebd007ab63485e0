//! Each number makes sense by itself.

use super::{At, Findings, LARGEST, SMALLEST, rows};
use crate::{Demand, Distribution, Role, Scenario, Shortage, Site, Stock, Table};

pub(super) fn check(scenario: &Scenario, found: &mut Findings) {
    check_settings(scenario, found);
    for (at, product) in rows(Table::Products, &scenario.products) {
        found.amounts(at, [("price", product.price), ("unit_cost", product.unit_cost)]);
    }
    for (at, site) in rows(Table::Sites, &scenario.sites) {
        check_site(at, site, found);
    }
    for (at, lane) in rows(Table::Lanes, &scenario.lanes) {
        found.amounts(at, [("km", lane.km.unwrap_or(0.0)), ("holding_cost", lane.holding_cost)]);
        found.amounts(at, [("cost_per_unit", lane.cost_per_unit), ("cost_per_shipment", lane.cost_per_shipment)]);
        check_days(at, "lead_time", lane.lead_time.as_ref(), found);
    }
    for (at, share) in rows(Table::Lanes, &scenario.lanes).filter_map(|(at, lane)| Some((at, lane.share?))) {
        found.above_zero(at, "share", share);
    }
    for (at, component) in rows(Table::Components, &scenario.components) {
        found.above_zero(at, "per_unit", component.per_unit);
    }
    for (at, rule) in rows(Table::ActionRules, &scenario.action_rules) {
        found.amounts(at, [("cost", rule.cost)]);
    }
    for (at, stock) in rows(Table::Stock, &scenario.stock) {
        check_stock(at, stock, found);
        check_limits(at, stock, found);
    }
    for (at, demand) in rows(Table::Demand, &scenario.demand) {
        check_demand(at, demand, scenario.days.saturating_add(scenario.warm_up_days), found);
    }
    for (at, target) in rows(Table::Targets, &scenario.targets).filter(|(_, target)| !(0.0..=1.0).contains(&target.min))
    {
        let cause = format!("A target of {} is not a share between 0 and 1.", target.min);
        found.error(at, "min", cause, "Write 95% as 0.95.");
    }
}

pub(super) fn check_days(at: At, field: &str, days: Option<&Distribution>, found: &mut Findings) {
    match days {
        Some(Distribution::Replay(_)) => {
            let what = if field == "lead_time" { "A lead time" } else { "A duration" };
            found.error(at, field, format!("{what} cannot be replayed."), "Use a sample of the same values.");
        }
        Some(days) => check_distribution(at, field, days, found),
        None => {}
    }
}

fn check_settings(scenario: &Scenario, found: &mut Findings) {
    if scenario.days == 0 {
        found.error(None, "days", "There are no days to simulate.", "Set the days to 1 or more, such as 365.");
    }
    found.above_zero(None, "transport.speed_kmh", scenario.transport.speed_kmh);
    found.above_zero(None, "transport.detour", scenario.transport.detour);
    found.amounts(None, [("transport.cost_per_unit_km", scenario.transport.cost_per_unit_km)]);
    found.amounts(
        None,
        scenario.transport.inbound_cost_per_unit_km.map(|rate| ("transport.inbound_cost_per_unit_km", rate)),
    );
    if scenario.demand.is_empty() {
        found.warn(None, "demand", "Nobody orders anything.", "Add a customer, or give a warehouse demand.");
    }
}

pub(super) fn check_position(at: At, id: &str, lat: Option<f64>, lon: Option<f64>, found: &mut Findings) {
    for (field, name, degrees, other, most) in
        [("lat", "latitude", lat, lon, 90.0), ("lon", "longitude", lon, lat, 180.0)]
    {
        match degrees {
            Some(degrees) if !(-most..=most).contains(&degrees) => {
                found.error(
                    at,
                    field,
                    format!("{degrees} is not a {name}."),
                    format!("Enter degrees from -{most} to {most}."),
                );
            }
            None if other.is_some() => {
                found.error(at, field, format!("{id} has no {name}."), "Give both coordinates, or neither.");
            }
            _ => {}
        }
    }
}

fn check_site(at: At, site: &Site, found: &mut Findings) {
    found.amounts(at, [("handling_cost", site.handling_cost), ("fixed_cost_per_day", site.fixed_cost_per_day)]);
    check_position(at, &site.id, site.lat, site.lon, found);
    if site.role != Role::Warehouse && site.handling_cost > 0.0 {
        let cause = format!("{} is a {}, and only warehouses pay for handling.", site.id, site.role.key());
        found.warn(at, "handling_cost", cause, "Enter it as a cost per unit in the Lanes table instead.");
    }
}

fn check_stock(at: At, stock: &Stock, found: &mut Findings) {
    found.amounts(at, [("opening", stock.opening.unwrap_or(0.0)), ("capacity", stock.capacity.unwrap_or(0.0))]);
    found.amounts(
        at,
        [("holding_cost", stock.holding_cost), ("order_cost", stock.order_cost), ("min_order", stock.min_order)],
    );
    found.amounts(
        at,
        [("production_capacity", stock.production_capacity.unwrap_or(0.0)), ("production_cost", stock.production_cost)],
    );
    check_days(at, "production_time", stock.production_time.as_ref(), found);
    found.at_least_one(at, "review_every", stock.review_every);
    found.amounts(
        at,
        [
            ("current_reorder_point", stock.current_reorder_point.unwrap_or(0.0).abs()),
            ("current_maximum", stock.current_maximum.unwrap_or(0.0)),
        ],
    );
    if let Some(pack_size) = stock.pack_size {
        found.above_zero(at, "pack_size", pack_size);
    }
    if let Some(basis) = stock.level_basis {
        let sizes =
            [basis.noise, basis.drift, basis.log_odds.abs(), basis.reorder_point.abs(), basis.order_up_to.abs()];
        found.amounts(at, sizes.map(|size| ("level_basis", size)));
    }
    let top = stock.policy.top_level();
    if let Some((parameter, cause, remedy)) = stock.policy.fault() {
        found.error(at, &format!("policy.{}.{}", stock.policy.key(), parameter.key()), cause, remedy);
    } else if let Some(capacity) = stock.capacity.filter(|&capacity| capacity >= 0.0 && top > capacity + SMALLEST) {
        let cause = format!("The policy at {} orders up to {top}, above the capacity of {capacity}.", stock.site);
        found.warn(at, "capacity", cause, "Lower the policy or raise the capacity. Optimize stays within it.");
    }
}

fn check_limits(at: At, stock: &Stock, found: &mut Findings) {
    for (parameter, limit) in &stock.limits {
        let field = format!("limits.{}", parameter.key());
        let (min, max) = (limit.min.unwrap_or(-LARGEST), limit.max.unwrap_or(LARGEST));
        if stock.policy.get(*parameter).is_none() {
            let cause = format!("A {} policy has no {}.", stock.policy.key(), parameter.key());
            found.error(at, &field, cause, "Remove this limit.");
        } else if ![min, max].iter().all(|bound| bound.abs() <= LARGEST) {
            found.error(at, &field, "A limit is out of range.", "Enter numbers within ±1e12.");
        } else if min > max {
            found.error(at, &field, format!("The lowest value ({min}) is above the highest ({max})."), "Swap them.");
        }
    }
}

fn check_demand(at: At, demand: &Demand, last_day: u32, found: &mut Findings) {
    check_distribution(at, "quantity", &demand.quantity, found);
    found.amounts(
        at,
        [("backorder_cost", demand.backorder_cost), ("lost_cost", demand.lost_cost), ("backorders", demand.backorders)],
    );
    found.amounts(at, [("late_cost", demand.late_cost)]);
    found.at_least_one(at, "every", demand.every);
    found.at_least_one(at, "first_day", demand.first_day.unwrap_or(1));
    if demand.starts_on() > last_day && last_day > 0 {
        let cause =
            format!("The first order of {} falls on day {}, after the last day.", demand.site, demand.starts_on());
        found.warn(at, "first_day", cause, "Start earlier or simulate more days.");
    }
    if demand.quantity.mean() > 0.0 && demand.quantity.mean() < 1000.0 * SMALLEST && !demand.quantity.is_whole() {
        let cause = "Quantities are counted in millionths of a unit, which is coarse for orders this small.";
        found.warn(at, "quantity", cause, "Count this product in a smaller unit.");
    }
    if demand.shortage == Shortage::Backorder && demand.lost_cost > 0.0 && demand.backorder_cost == 0.0 {
        let cause = format!("{} waits when stock is short, so its cost of a lost sale never applies.", demand.site);
        found.warn(at, "lost_cost", cause, "Set a waiting (backorder) cost, or let shortages be lost.");
    }
}

pub(super) fn check_distribution(at: At, field: &str, distribution: &Distribution, found: &mut Findings) {
    let before = found.0.len();
    match *distribution {
        Distribution::Constant(value) | Distribution::Poisson { mean: value } => found.amounts(at, [(field, value)]),
        Distribution::Normal { mean: a, sd: b }
        | Distribution::Gamma { mean: a, sd: b }
        | Distribution::NegativeBinomial { mean: a, sd: b }
        | Distribution::Uniform { min: a, max: b } => found.amounts(at, [(field, a), (field, b)]),
        Distribution::Sample(ref values) | Distribution::Replay(ref values) => {
            found.amounts(
                at,
                values.iter().filter(|value| !(0.0..=LARGEST).contains(*value)).take(3).map(|&value| (field, value)),
            );
        }
    }
    if found.0.len() > before {
        return;
    }
    match *distribution {
        Distribution::Normal { mean, sd } if distribution.mean() > 1.005 * mean => found.warn(
            at,
            field,
            format!(
                "Negative draws count as 0, which shifts the mean of normal({mean}, {sd}) from {mean} to {:.3}.",
                distribution.mean()
            ),
            "A gamma distribution has no negative values and keeps the mean.",
        ),
        Distribution::Gamma { mean, sd } | Distribution::NegativeBinomial { mean, sd } if sd > 100.0 * mean => {
            let cause = format!("The standard deviation ({sd}) is more than 100 times the mean ({mean}).");
            found.error(at, field, cause, "Check both, or use a sample of real values.");
        }
        Distribution::NegativeBinomial { mean, sd } if sd * sd < mean * (1.0 - 1e-9) => found.error(
            at,
            field,
            format!("A negative binomial with mean {mean} needs a standard deviation of at least {:.4}.", mean.sqrt()),
            "Raise it, or use a Poisson distribution.",
        ),
        Distribution::Uniform { min, max } if min > max => {
            found.error(at, field, format!("The minimum ({min}) is above the maximum ({max})."), "Swap them.");
        }
        Distribution::Sample(ref values) | Distribution::Replay(ref values) if values.is_empty() => {
            found.error(at, field, "The list of values is empty.", "Enter at least one value.");
        }
        _ => {}
    }
}

impl Findings {
    pub(super) fn amounts<'a>(&mut self, at: At, amounts: impl IntoIterator<Item = (&'a str, f64)>) {
        for (field, amount) in amounts {
            if amount < 0.0 {
                self.error(at, field, format!("{amount} is negative."), "Enter 0 or more.");
            } else if !(..=LARGEST).contains(&amount) {
                self.error(at, field, format!("{amount:e} is too large."), "Enter at most 1e12.");
            }
        }
    }

    pub(super) fn above_zero(&mut self, at: At, field: &str, amount: f64) {
        if amount < SMALLEST {
            self.error(at, field, format!("{amount} is too small."), "Enter a number above 0 (0.000001 or more).");
        } else {
            self.amounts(at, [(field, amount)]);
        }
    }

    pub(super) fn at_least_one(&mut self, at: At, field: &str, days: u32) {
        if days == 0 {
            self.error(at, field, "Days are counted from 1.", "Enter 1 or more.");
        }
    }
}
