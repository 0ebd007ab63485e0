//! Where each item stands today, and what the review of day 0 suggests for it.

use super::adjustments::Index;
use super::forecast::to_digits;
use super::past::Past;
use super::recent::{Recent, idle_days, recent};
use crate::{Error, compile};
use echelon_forecast::Total;
use echelon_model::{Date, Policy, Scenario, Source, Stock};
use echelon_sim::{Draws, Network, RandomStreams, Trace};
use serde::{Deserialize, Serialize};

/// A fixed level is good while it is within this share of the one that follows the forecast, or within one unit.
const DRIFT: f64 = 0.1;
/// And for a quarter at most, since the forecast itself moves as sales come in.
const LONGEST_FIXED: u32 = 91;
/// Stock is in excess if it would still be above its level after so many days.
pub(super) const DAYS_TO_SELL_OFF: usize = 91;

/// Where one stock point stands today. Days are counted from today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Item {
    pub site: String,
    pub product: String,
    pub description: String,
    /// Of its product, such as AX.
    pub class: String,
    /// Or the warehouse that sends it.
    pub supplier: String,
    /// That warehouse's place among the items.
    pub source: Option<usize>,
    /// Whether it has customers of its own.
    pub sells: bool,
    pub is_discontinued: bool,
    pub unit_cost: Option<f64>,
    pub price: Option<f64>,
    /// Until an order of today arrives.
    pub lead_days: u32,
    /// The share of its units to fill, or of all items' together.
    pub target: Option<f64>,
    /// `None` if it was not given, in which case it counts as 0.
    pub on_hand: Option<f64>,
    pub on_order: f64,
    /// The day and the units of each open order.
    pub receipts: Vec<(u32, f64)>,
    /// To customers, and to stores for the orders that are suggested for them.
    pub owed: f64,
    /// What its policy orders today.
    pub suggested: f64,
    /// What it orders by express besides: from whom, how many, and in how many days they arrive.
    pub express: Option<(String, f64, u32)>,
    /// Whether today is one of its days to order.
    pub is_reviewed: bool,
    /// The part of today's order that only makes up a supplier's minimum or a vehicle.
    pub top_up: f64,
    /// Today's order, after the buyer's changes and budget.
    pub quantity: f64,
    /// The days that the level has to last.
    pub cover_days: u32,
    /// The sales expected over those days.
    pub forecast: f64,
    /// Their standard deviation.
    pub spread: f64,
    /// Whether it sells in whole units.
    pub is_whole: bool,
    /// For a system with fixed rules: order at this position or less, up to the maximum.
    pub reorder_point: f64,
    pub maximum: f64,
    /// What today's order goes up to: the maximum, less sales that are lost before it can arrive, plus open orders
    /// that come too late to help, stock that will expire, and days that its calendar adds.
    pub order_up_to: f64,
    /// The last day on which the reorder point and the maximum still fit the forecast.
    pub good_for: u32,
    pub good_until: Option<Date>,
    /// When stock and open orders are forecast to run out, if within the days simulated.
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
    /// The units that are forecast to be missed before an order of today can arrive.
    pub short: f64,
    /// The units on hand that a quarter's sales will not bring down to its level.
    pub excess: f64,
    /// The days since its last sale, or since its first known period. `None` without any known period.
    pub idle_days: Option<u32>,
    /// Its last weeks, if they have broken from their forecast.
    pub broken: Option<Recent>,
}

impl Item {
    /// On hand and on order, today's express order included, less what is owed.
    pub fn position(&self) -> f64 {
        self.on_hand.unwrap_or(0.0) + self.on_order + self.by_express() - self.owed
    }

    pub fn by_express(&self) -> f64 {
        self.express.as_ref().map_or(0.0, |express| express.1)
    }

    /// The last day on which an order arrives before stock runs out. It is negative if that has passed.
    pub fn last_day_to_order(&self) -> Option<i64> {
        Some(i64::from(self.runs_out_in?) - i64::from(self.lead_days.max(1)))
    }

    pub(super) fn total(&self) -> Total {
        Total::new(self.forecast, self.spread * self.spread, self.is_whole)
    }
}

pub(super) fn today(planned: &Scenario, past: &Past) -> Result<Vec<Item>, Error> {
    let mut scenario = planned.clone();
    scenario.stock.iter_mut().for_each(|stock| stock.opening = stock.opening.or(Some(0.0)));
    // The list is drawn up the morning after the sales end, and tops itself up with what is needed soonest.
    let (today, tomorrow) = (scenario.weekday_of(0), scenario.weekday_of(1));
    for stock in scenario
        .stock
        .iter_mut()
        .filter(|stock| stock.review_on.contains(&tomorrow) && !stock.review_on.contains(&today))
    {
        stock.review_on.iter_mut().for_each(|day| *day = day.plus(-1));
    }
    scenario.deliveries.clear();
    let network = compile(&scenario)?;
    let (valid, days) = (network.valid(), scenario.warm_up_days + scenario.days);
    let review = Trace::opening(&network, &scenario.policies(), &Draws::new(&network, RandomStreams::new(0), 0));
    let expected = valid.expected_demand(days + past.covers.iter().map(|cover| cover.start).max().unwrap_or(0));
    let mut owed: Vec<f64> = review.iter().map(|day| day.asked_by_sites).collect();
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        links.source.stock().into_iter().for_each(|row| owed[row] += demand.backorders);
    }
    let (date, adjustments) = (|day: u32| scenario.date_of(day.into()), Index::of(&scenario));
    let item = |(row, stock): (usize, &Stock)| {
        let (links, cover, point) = (&valid.stock()[row], &past.covers[row], past.points[row].as_ref());
        let (ahead, product) =
            (&expected[row][cover.start as usize..][..days as usize], &scenario.products[links.product]);
        let schedule = valid.schedule(row, &links.supply);
        let (free, lead_days) = (stock.opening_stock() - owed[row], schedule.delivery(0, valid.lead_days(row)));
        let runs_out_in = runs_out(free, &links.open_orders, ahead);
        let (total, good_for) =
            (past.today(row).map(|outlook| outlook.total).unwrap_or_default(), good_for(&network, row));
        let on_order = links.open_orders.iter().fold(0.0, |sum, order| sum + order.1);
        let lot = stock.min_order.max(stock.pack_size.unwrap_or(0.0)).max(1.0);
        let needed = stock.policy.top_level().max(0.0) + lot + ahead.iter().take(DAYS_TO_SELL_OFF).sum::<f64>();
        Item {
            site: stock.site.clone(),
            product: stock.product.clone(),
            description: product.description.clone(),
            class: product.class.clone(),
            supplier: match links.supply.source {
                Source::Supplier(site) => scenario.sites[site].id.clone(),
                Source::Stock(source) => scenario.stock[source].site.clone(),
            },
            source: links.supply.source.stock(),
            sells: point.is_some_and(|point| point.rule.sells),
            is_discontinued: adjustments.at(Some(&stock.site), &stock.product).is_discontinued(),
            unit_cost: Some(product.unit_cost).filter(|&cost| cost > 0.0),
            price: Some(product.price).filter(|&price| price > 0.0),
            lead_days,
            target: point.and_then(|point| point.rule.aim.target()),
            on_hand: planned.stock[row].opening,
            on_order,
            receipts: links.open_orders.clone(),
            owed: owed[row],
            suggested: review[row].ordered - review[row].ordered_by_express,
            quantity: review[row].ordered - review[row].ordered_by_express,
            express: valid.express(row).filter(|_| review[row].ordered_by_express > 0.0).map(|supply| {
                let days = valid.schedule(row, supply).delivery(0, supply.lead_time.mean().ceil() as u32);
                (scenario.lanes[supply.lane].from.clone(), review[row].ordered_by_express, days)
            }),
            is_reviewed: schedule.reviews_on(0),
            top_up: 0.0,
            cover_days: cover.len() as u32,
            forecast: to_digits(total.mean, 3),
            spread: to_digits(total.variance.sqrt(), 3),
            is_whole: total.is_whole,
            reorder_point: match stock.policy {
                Policy::BaseStock { level } if total.is_whole => level - 1.0,
                policy => policy.trigger(),
            },
            maximum: stock.policy.top_level(),
            order_up_to: review[row].top_level,
            good_for,
            good_until: date(good_for),
            runs_out_in,
            runs_out: runs_out_in.and_then(date),
            short: to_digits(
                missed(free, &links.open_orders, &ahead[..ahead.len().min(lead_days.max(1) as usize - 1)]),
                3,
            ),
            excess: (free + on_order - needed).min(free).floor().max(0.0),
            idle_days: point.and_then(|point| idle_days(past, point)),
            broken: recent(past, row).filter(Recent::has_broken),
        }
    };
    Ok(scenario.stock.iter().enumerate().map(item).collect())
}

fn received_on(day: u32, receipts: &[(u32, f64)]) -> f64 {
    receipts.iter().filter(|receipt| receipt.0 == day).fold(0.0, |sum, receipt| sum + receipt.1)
}

/// The first day whose expected sales the stock does not meet.
fn runs_out(mut free: f64, receipts: &[(u32, f64)], expected: &[f64]) -> Option<u32> {
    let short = (1..).zip(expected).find(|&(day, units)| {
        free += received_on(day, receipts) - units;
        free < -1e-6
    });
    short.map(|(day, _)| day)
}

/// The expected sales that find no stock.
fn missed(mut free: f64, receipts: &[(u32, f64)], expected: &[f64]) -> f64 {
    let of_day = |(day, &units): (u32, &f64)| {
        free += received_on(day, receipts);
        let sold = units.min(free.max(0.0));
        free -= sold;
        units - sold
    };
    (1..).zip(expected).map(of_day).fold(0.0, |sum, units| sum + units)
}

fn good_for(network: &Network, row: usize) -> u32 {
    let fixed = network.valid().scenario().stock[row].policy.trigger();
    let drifted = network.triggers(row).find(|(_, level)| (level - fixed).abs() > (DRIFT * fixed.abs()).max(1.0));
    drifted.map_or(LONGEST_FIXED, |(day, _)| day.saturating_sub(1).min(LONGEST_FIXED))
}
