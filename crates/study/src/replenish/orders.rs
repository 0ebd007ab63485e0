//! The review of day 0: what each site orders, and where each item stands.

use super::forecast::to_digits;
use super::past::Past;
use crate::{Error, compile};
use echelon_model::{Date, Policy, Scenario, Source};
use echelon_sim::{Draws, Network, RandomStreams, Trace};
use serde::{Deserialize, Serialize};

/// A fixed level is good while it is within this share of the one that follows the forecast, or within one unit.
const DRIFT: f64 = 0.1;
/// And for a quarter at most, since the forecast itself moves as sales come in.
const LONGEST_FIXED: u32 = 91;

/// One line of today's orders. Days are counted from today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Order {
    pub site: String,
    pub product: String,
    /// At least the minimum order, and in whole packs.
    pub quantity: f64,
    /// Or the warehouse that sends it.
    pub supplier: String,
    /// Whether it only moves stock from one's own warehouse.
    pub is_transfer: bool,
    /// Whether that warehouse lacks some of what it is asked for today. Then the arrival is that of the last of it.
    pub waits_for_stock: bool,
    /// At the unit cost, if that is known.
    pub value: Option<f64>,
    pub arrives_in: u32,
    pub arrives: Option<Date>,
    /// When stock and open orders are forecast to run out without it, if within the days simulated.
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
    /// Its place in `items`, and its row of `stock`.
    pub item: usize,
}

/// Where one stock point stands today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Item {
    pub site: String,
    pub product: String,
    pub description: String,
    /// `None` if it was not given, in which case it counts as 0.
    pub on_hand: Option<f64>,
    pub on_order: f64,
    /// To customers, and to stores for their orders of today.
    pub owed: f64,
    /// Today's order.
    pub quantity: f64,
    /// The days that the level has to last.
    pub cover_days: u32,
    /// The sales expected over those days.
    pub forecast: f64,
    /// For a system with fixed rules: order at this position or less, up to the maximum.
    pub reorder_point: f64,
    pub maximum: f64,
    /// The last day on which those two still fit the forecast.
    pub good_for: u32,
    pub good_until: Option<Date>,
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
}

pub(super) fn today(planned: &Scenario, past: &Past) -> Result<(Vec<Order>, Vec<Item>), Error> {
    let mut scenario = planned.clone();
    scenario.stock.iter_mut().for_each(|stock| stock.opening = stock.opening.or(Some(0.0)));
    let network = compile(&scenario)?;
    let (valid, days) = (network.valid(), scenario.warm_up_days + scenario.days);
    let review = Trace::opening(&network, &scenario.policies(), &Draws::new(&network, RandomStreams::new(0), 0));
    let expected = valid.expected_demand(days + past.covers.iter().map(|cover| cover.start).max().unwrap_or(0));
    let mut owed: Vec<f64> = review.iter().map(|day| day.asked_by_sites).collect();
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        links.source.stock().into_iter().for_each(|row| owed[row] += demand.backorders);
    }
    let date = |day: u32| scenario.date_of(day.into());
    let item = |(row, stock): (usize, &echelon_model::Stock)| {
        let (links, cover) = (&valid.stock()[row], &past.covers[row]);
        let ahead = &expected[row][cover.start as usize..][..days as usize];
        let runs_out_in = runs_out(stock.opening_stock() - owed[row], &links.open_orders, ahead);
        let is_whole = past.today(row).is_some_and(|outlook| outlook.total.is_whole);
        let good_for = good_for(&network, row);
        Item {
            site: stock.site.clone(),
            product: stock.product.clone(),
            description: scenario.products[links.product].description.clone(),
            on_hand: planned.stock[row].opening,
            on_order: links.open_orders.iter().fold(0.0, |sum, order| sum + order.1),
            owed: owed[row],
            quantity: review[row].ordered,
            cover_days: cover.len() as u32,
            forecast: past.today(row).map_or(0.0, |outlook| to_digits(outlook.total.mean, 3)),
            reorder_point: match stock.policy {
                Policy::BaseStock { level } if is_whole => level - 1.0,
                policy => policy.trigger(),
            },
            maximum: stock.policy.top_level(),
            good_for,
            good_until: date(good_for),
            runs_out_in,
            runs_out: runs_out_in.and_then(date),
        }
    };
    let items: Vec<Item> = scenario.stock.iter().enumerate().map(item).collect();
    // The days until each warehouse has all that it owes.
    let mut waits = vec![0; items.len()];
    let arrival = |waits: &[u32], row: usize| {
        valid.lead_days(row) + valid.stock()[row].supply.source.stock().map_or(0, |source| waits[source])
    };
    for &row in valid.upstream_first() {
        let mut receipts = valid.stock()[row].open_orders.clone();
        receipts.extend([(0, scenario.stock[row].opening_stock()), (arrival(&waits, row), items[row].quantity)]);
        waits[row] = day_of_enough(receipts, owed[row]);
    }
    let order = |(row, item): (usize, &Item)| {
        let links = &valid.stock()[row];
        let unit_cost = scenario.products[links.product].unit_cost;
        Order {
            site: item.site.clone(),
            product: item.product.clone(),
            quantity: item.quantity,
            supplier: match links.supply.source {
                Source::Supplier(site) => scenario.sites[site].id.clone(),
                Source::Stock(source) => scenario.stock[source].site.clone(),
            },
            is_transfer: links.supply.source.stock().is_some(),
            value: (unit_cost > 0.0).then(|| (unit_cost * item.quantity * 100.0).round() / 100.0),
            waits_for_stock: arrival(&waits, row) > valid.lead_days(row),
            arrives_in: arrival(&waits, row),
            arrives: date(arrival(&waits, row)),
            runs_out_in: item.runs_out_in,
            runs_out: item.runs_out,
            item: row,
        }
    };
    let mut orders: Vec<Order> = items.iter().enumerate().filter(|(_, item)| item.quantity > 0.0).map(order).collect();
    let urgency = |order: &Order| (order.is_transfer, order.supplier.clone(), order.runs_out_in.unwrap_or(u32::MAX));
    let size = |order: &Order| order.value.unwrap_or(order.quantity);
    orders.sort_by(|a, b| urgency(a).cmp(&urgency(b)).then(size(b).total_cmp(&size(a))));
    Ok((orders, items))
}

/// The first day by which so many units have been received, or else that of the last receipt.
fn day_of_enough(mut receipts: Vec<(u32, f64)>, mut needed: f64) -> u32 {
    receipts.sort_by_key(|receipt| receipt.0);
    let enough = receipts.iter().find(|receipt| {
        needed -= receipt.1;
        needed < 1e-6
    });
    enough.or(receipts.last()).map_or(0, |receipt| receipt.0)
}

/// The first day whose expected sales the stock does not meet.
fn runs_out(mut free: f64, open_orders: &[(u32, f64)], expected: &[f64]) -> Option<u32> {
    let mut days = (1..).zip(expected);
    let short = days.find(|&(day, units)| {
        free += open_orders.iter().filter(|order| order.0 == day).fold(0.0, |sum, order| sum + order.1) - units;
        free < -1e-6
    });
    short.map(|(day, _)| day)
}

fn good_for(network: &Network, row: usize) -> u32 {
    let fixed = network.valid().scenario().stock[row].policy.trigger();
    let drifted = network.triggers(row).find(|(_, level)| (level - fixed).abs() > (DRIFT * fixed.abs()).max(1.0));
    drifted.map_or(LONGEST_FIXED, |(day, _)| (day - 1).min(LONGEST_FIXED))
}
