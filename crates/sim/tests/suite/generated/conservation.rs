//! No unit and no money appears or vanishes.

use super::{Verdict, is_close};
use crate::support::{dice::Dice, run_valid};
use echelon_model::{ChargeGoodsOn, Role, Shortage, Supply, Valid, validate};
use echelon_sim::{Costs, Day, Shipment, Trace};
use std::collections::BTreeMap;

fn supply_of<'a>(valid: &'a Valid, shipment: &Shipment) -> &'a Supply {
    valid.stock()[shipment.to].supplies().find(|supply| supply.lane_row() == shipment.lane).expect("it has that lane")
}

/// What is on its way to a stock point at the end of each day. Working that out checks the point's own balances.
fn in_transit(valid: &Valid, trace: &Trace, row: usize) -> Result<Vec<f64>, String> {
    let (scenario, links) = (valid.scenario(), &valid.stock()[row]);
    let shipments: Vec<_> = trace.shipments.iter().filter(|shipment| shipment.to == row).collect();
    let served = scenario.demand.iter().zip(valid.demand()).filter(|(_, links)| links.source.stock() == Some(row));
    let mut owed: f64 = served.map(|(demand, _)| demand.backorders).sum();
    let mut on_hand = scenario.stock[row].opening_stock();
    let mut on_the_way: f64 = links.open_orders.iter().map(|order| order.1).sum();
    let (mut unsent, mut never_arrived, mut scrapped_on_the_way, mut all) = (0.0, 0.0, 0.0, Vec::new());
    let schedule = valid.schedule(row, &links.supply);
    for (day, today) in trace.stock[row].iter().zip(0..) {
        let at = |what: &str| format!("{what} of stock[{row}] on day {today}: {day:?}");
        let sum = |day_of: fn(&Shipment) -> u32| -> f64 {
            shipments.iter().filter(|own| day_of(own) == today).map(|own| own.units).sum()
        };
        let sent = day.sent_to_customers + day.sent_to_sites;
        let off_the_shelf = on_hand + day.arrived - sent - day.on_hand;
        let can_expire_on_the_way = links.supplies().any(|supply| supply.source.stock().is_some());
        let least = if can_expire_on_the_way { 0.0 } else { day.wasted };
        ensure!((least - 1e-6..day.wasted + 1e-6).contains(&off_the_shelf), "{}", at("the stock"));
        on_hand = day.on_hand;
        owed += day.asked_by_customers + day.asked_by_sites - day.lost - sent;
        ensure!(is_close(day.owed, owed) && day.owed >= 0.0 && on_hand >= 0.0, "{}", at("the debt"));
        unsent += day.ordered - sum(|own| own.sent_on);
        on_the_way += sum(|own| own.sent_on) - day.arrived - (day.wasted - off_the_shelf);
        ensure!(unsent > -1e-6 && on_the_way > -1e-6, "{}", at("what is on order"));
        ensure!(is_close(day.position, on_hand + on_the_way + unsent - owed), "{}", at("the position"));
        let awaited: f64 = links.open_orders.iter().filter(|order| order.0 == today).map(|order| order.1).sum();
        let missing = sum(|own| own.arrives_on) + awaited - day.arrived;
        never_arrived += missing;
        scrapped_on_the_way += day.wasted - off_the_shelf;
        ensure!(missing > -1e-6 && never_arrived < scrapped_on_the_way + 1e-6, "{}", at("the arrivals"));
        ensure!(day.ordered == 0.0 || schedule.reviews_on(today), "{}", at("an order without a review"));
        all.push(on_the_way);
    }
    Ok(all)
}

pub fn units_are_conserved(valid: &Valid, _: &mut Dice) -> Verdict {
    let (scenario, (_, trace)) = (valid.scenario(), run_valid(valid));
    // By product, what came into the network less what left it or is still there; and by row, what others got of it.
    let (mut balances, mut taken) = (vec![0.0; scenario.products.len()], vec![0.0; trace.stock.len()]);
    for shipment in &trace.shipments {
        let links = &valid.stock()[shipment.to];
        match supply_of(valid, shipment).source.stock() {
            Some(source) => taken[source] += shipment.units,
            None => balances[links.product] += shipment.units,
        }
        for &(source, per_unit) in &links.components {
            taken[source] += shipment.units * per_unit;
            balances[valid.stock()[source].product] -= shipment.units * per_unit;
        }
    }
    // Each day's use of a component is rounded to a millionth.
    let is_nothing = |units: f64| units.abs() < 1e-4;
    for (row, (days, links)) in trace.stock.iter().zip(valid.stock()).enumerate() {
        let sum = |units: fn(&Day) -> f64| days.iter().map(units).sum::<f64>();
        ensure!(is_nothing(sum(|day| day.sent_to_sites) - taken[row]), "others got {} of stock[{row}]", taken[row]);
        let opening = scenario.stock[row].opening_stock() + links.open_orders.iter().map(|own| own.1).sum::<f64>();
        let closing = days[days.len() - 1].on_hand + in_transit(valid, &trace, row)?[days.len() - 1];
        balances[links.product] += opening - sum(|day| day.sent_to_customers + day.wasted) - closing;
    }
    ensure!(balances.iter().all(|&units| is_nothing(units)), "the products are out by {balances:?}");
    Ok(())
}

/// A trace has no days of single customers and no orders by lane, so the rates that need those are made plain here.
/// The plain simulator checks them as they are.
fn with_traceable_rates(valid: &Valid) -> Valid {
    let mut scenario = valid.scenario().clone();
    let is_customer = |id: &str| valid.scenario().site(id).is_some_and(|site| site.role == Role::Customer);
    scenario.price_breaks.clear();
    scenario.deliveries.retain(|delivery| !is_customer(&delivery.to));
    scenario.lanes.iter_mut().filter(|lane| is_customer(&lane.to)).for_each(|lane| lane.cost_per_shipment = 0.0);
    for demand in &mut scenario.demand {
        (demand.backorder_cost, demand.late_cost) = (0.0, 2.0);
        demand.lost_cost = if demand.shortage == Shortage::Backorder { 0.0 } else { 5.0 };
    }
    // So that a lane's units are all at one cost.
    scenario.products.iter_mut().for_each(|product| product.unit_cost = 4.0);
    validate(&scenario).unwrap()
}

pub fn costs_follow_from_the_trace(valid: &Valid, _: &mut Dice) -> Verdict {
    let valid = &with_traceable_rates(valid);
    let (scenario, (outcome, trace)) = (valid.scenario(), run_valid(valid));
    let first_night = scenario.warm_up_days as usize + 1;
    let first_day = if scenario.warm_up_days == 0 { 0 } else { first_night };
    let is_charged_on_sale = scenario.charge_goods_on == ChargeGoodsOn::Sale;
    let (mut cost, mut sold) = (Costs::<f64>::default(), 0.0);
    for (row, (stock, links)) in scenario.stock.iter().zip(valid.stock()).enumerate() {
        let transit_rate = links.supply.lane_row().map_or(0.0, |lane| scenario.lanes[lane].holding_cost);
        for (day, on_the_way) in trace.stock[row].iter().zip(in_transit(valid, &trace, row)?).skip(first_night) {
            cost.holding += day.on_hand * stock.holding_cost + on_the_way * transit_rate;
        }
        for day in &trace.stock[row][first_day..] {
            let handled = day.arrived + day.sent_to_customers + day.sent_to_sites;
            cost.handling += handled * scenario.sites[links.site].handling_cost;
            cost.ordering += if day.ordered > 0.0 { stock.order_cost } else { 0.0 };
            cost.waste += day.wasted * scenario.products[links.product].waste_cost;
            cost.purchase += if is_charged_on_sale { 4.0 * day.sent_to_customers } else { 0.0 };
            sold += day.sent_to_customers;
        }
    }
    let mut loads = BTreeMap::<_, f64>::new();
    for shipment in trace.shipments.iter().filter(|shipment| shipment.sent_on as usize >= first_day) {
        let Some(lane) = shipment.lane.map(|lane| &scenario.lanes[lane]) else {
            cost.purchase += shipment.units * scenario.stock[shipment.to].production_cost;
            continue;
        };
        cost.transport += shipment.units * lane.cost_per_unit + lane.cost_per_shipment;
        if !is_charged_on_sale && supply_of(valid, shipment).source.stock().is_none() {
            cost.purchase += 4.0 * shipment.units;
        }
        if let Some(delivery) = scenario.delivery_of(lane) {
            let size = scenario.products[valid.stock()[shipment.to].product].size.unwrap_or(1.0);
            *loads.entry((delivery, shipment.sent_on)).or_default() += shipment.units * size;
        }
    }
    for ((row, _), load) in loads {
        let delivery = &scenario.deliveries[row];
        cost.transport +=
            delivery.cost * delivery.vehicle_capacity.map_or(1.0, |own| (load / own - 1e-6).ceil().max(1.0));
    }
    let role = |id: &str| scenario.site(id).unwrap().role;
    for (lane, units) in
        scenario.lanes.iter().zip(&outcome.units_by_lane).filter(|own| role(&own.0.to) == Role::Customer)
    {
        cost.transport += units * lane.cost_per_unit;
        if role(&lane.from) == Role::Supplier {
            (cost.purchase, sold) = (cost.purchase + 4.0 * units, sold + units);
        }
    }
    cost.shortage = 2.0 * outcome.service.units_short + 5.0 * outcome.units_lost;
    cost.fixed = scenario.sites.iter().map(|site| site.fixed_cost_per_day * f64::from(scenario.days)).sum();
    cost.total = cost.parts().iter().map(|part| part.1).sum();

    let mut by_site = Costs::<f64>::default();
    outcome.cost_by_site.iter().for_each(|site| by_site.combine(site, |sum, cost| *sum += cost));
    same_costs(&outcome.cost, &cost).map_err(|complaint| format!("against the trace, {complaint}"))?;
    same_costs(&outcome.cost, &by_site).map_err(|complaint| format!("against the sites, {complaint}"))?;
    ensure!(is_close(outcome.revenue, 9.0 * sold), "a revenue of {} from {sold} units", outcome.revenue);
    Ok(())
}

pub fn same_costs(got: &Costs, expected: &Costs) -> Verdict {
    for ((kind, got), (_, expected)) in got.parts().into_iter().zip(expected.parts()) {
        ensure!(is_close(*got, *expected), "{kind} is {got}, not {expected}");
    }
    ensure!(is_close(got.total, expected.total), "the total is {}, not {}", got.total, expected.total);
    Ok(())
}
