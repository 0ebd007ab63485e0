//! One bundle of stock points, run by the kernel through many futures and added up in money.

use super::valuation::{Group, Share, valuations};
use super::{Calendar, ItemOutlook};
use crate::{Error, Keep, OneThread, Queue};
use echelon_model::{PaymentTerms, Scenario, Source, as_text, validate};
use echelon_sim::{Draws, Flows, Network, RandomStreams, Steering};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The places of one month's sums: first those of [`Amounts`](super::Amounts), then what service and stock come from.
pub(super) const ORDERED: usize = 0;
const RECEIVED: usize = 1;
const PAID: usize = 2;
pub(super) const SOLD: usize = 3;
pub(super) const CLOSING: usize = 5;
pub(super) const ASKED: usize = 8;
pub(super) const SHORT: usize = 9;
pub(super) const STOCK_DAYS: usize = 10;
pub(super) type Sums = [f64; 11];

/// A job for a worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Futures {
    #[serde(with = "as_text")]
    pub(crate) scenario: Scenario,
    pub(crate) calendar: Calendar,
    pub(crate) count: usize,
    pub(crate) seed: u64,
    /// Rows of `stock`, each with what the buyer orders today in place of the suggestion.
    pub(crate) today: Vec<(usize, f64)>,
    /// By supplier, where they are known.
    pub(crate) payment_terms: Vec<(String, PaymentTerms)>,
    /// By future and month, the most that may be ordered. Empty for no limit.
    pub(crate) allowances: Vec<f64>,
}

/// The answer to [`Futures`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Simulated {
    pub(crate) groups: Vec<(Group, GroupSums)>,
    pub(crate) items: Vec<ItemOutlook>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct GroupSums {
    pub opening: f64,
    /// By future, and by month.
    pub futures: Vec<Vec<Sums>>,
}

/// Whoever simulates the futures. No result depends on how many there are.
#[allow(async_fn_in_trait, reason = "a planner stays on the thread that started it")]
pub trait Simulators {
    async fn simulate(&self, jobs: Queue<'_, Futures>, keep: Keep<'_, Simulated>) -> Result<(), Error>;
}

impl Simulators for OneThread {
    async fn simulate(&self, jobs: Queue<'_, Futures>, keep: Keep<'_, Simulated>) -> Result<(), Error> {
        for (place, job) in jobs.enumerate() {
            keep(place, job.run().map_err(Error::Worker)?);
        }
        Ok(())
    }
}

/// A planned bundle, from today on and without what a simulation does not read.
pub fn to_simulate(mut scenario: Scenario, calendar: &Calendar, is_in_units: bool) -> Scenario {
    (scenario.start, scenario.warm_up_days, scenario.days) = (scenario.date_of(1), 0, calendar.days());
    scenario.stock.iter_mut().for_each(|stock| stock.opening = stock.opening.or(Some(0.0)));
    for sales in &mut scenario.sales {
        (sales.history, sales.days_out, sales.lost, sales.expected) = Default::default();
    }
    for product in scenario.products.iter_mut().filter(|_| is_in_units) {
        (product.unit_cost, product.price) = (1.0, 1.0);
    }
    scenario.targets.clear();
    scenario
}

/// What each row of `stock` is worth and how it is paid for.
struct Rows {
    shares: Vec<Vec<Share>>,
    costs: Vec<f64>,
    prices: Vec<f64>,
    terms: Vec<PaymentTerms>,
    /// The units of today's orders that have been sent, and so are open orders already.
    sent_today: Vec<f64>,
}

impl Futures {
    pub fn run(&self) -> Result<Simulated, String> {
        let network = Network::new(validate(&self.scenario).map_err(|problems| problems.to_string())?);
        let (rows, months) = (self.rows(&network), self.calendar.months());
        let mut groups: BTreeMap<Group, usize> =
            rows.shares.iter().flatten().flat_map(Share::groups).map(|group| (group, 0)).collect();
        groups.values_mut().zip(0..).for_each(|(place, nth)| *place = nth);
        // By row: the groups that it counts in, each with its part of the row.
        let parts_of = |(shares, &cost): (&Vec<Share>, &f64)| -> Vec<(usize, f64)> {
            let part = |share: &Share| if cost > 0.0 { share.cost / cost } else { 1.0 / shares.len() as f64 };
            shares.iter().flat_map(|share| share.groups().map(|group| (groups[&group], part(share)))).collect()
        };
        let parts: Vec<_> = rows.shares.iter().zip(&rows.costs).map(parts_of).collect();
        let mut sums =
            vec![GroupSums { opening: 0.0, futures: vec![vec![Sums::default(); months]; self.count] }; groups.len()];
        let mut ordered = vec![vec![0.0; months]; parts.len()];
        let streams = RandomStreams::new(self.seed);
        let mut draws = Draws::new(&network, streams, 0);
        for future in 0..self.count {
            if future > 0 {
                draws.redraw(&network, streams, future as u32);
            }
            let flows = self.flows(&network, &draws, &rows, future);
            for (row, by_month) in self.in_money(&flows, &rows).chunks(months).enumerate() {
                for &(group, part) in &parts[row] {
                    let own = sums[group].futures[future].as_flattened_mut();
                    own.iter_mut().zip(by_month.as_flattened()).for_each(|(sum, more)| *sum += part * more);
                    sums[group].opening += if future == 0 { part * rows.costs[row] * flows.opening[row] } else { 0.0 };
                }
            }
            for (order, month) in
                flows.orders.iter().filter_map(|order| Some((order, self.calendar.month_of(order.day)?)))
            {
                ordered[order.row][month] += order.units / self.count as f64;
            }
        }
        let is_bought = |&(row, _): &(usize, Vec<f64>)| {
            let links = &network.valid().stock()[row];
            links.components.is_empty() && matches!(links.supply.source, Source::Supplier(_))
        };
        let item = |(row, mut ordered): (usize, Vec<f64>)| {
            let (stock, product) =
                (&self.scenario.stock[row], &self.scenario.products[network.valid().stock()[row].product]);
            ordered[0] += rows.sent_today[row];
            let (supplier, description) = (rows.shares[row][0].supplier.clone(), product.description.clone());
            ItemOutlook {
                supplier,
                site: stock.site.clone(),
                product: stock.product.clone(),
                description,
                unit_cost: rows.costs[row],
                ordered,
            }
        };
        let items = ordered.into_iter().enumerate().filter(is_bought).map(item).collect();
        Ok(Simulated { groups: groups.into_keys().zip(sums).collect(), items })
    }

    fn rows(&self, network: &Network) -> Rows {
        let (valid, today) = (network.valid(), self.scenario.date_of(0));
        let shares = valuations(valid, false);
        let costs: Vec<f64> = shares.iter().map(|own| own.iter().map(|share| share.cost).sum()).collect();
        let price = |(links, &cost): (&echelon_model::StockLinks, &f64)| {
            Some(self.scenario.products[links.product].price).filter(|&price| price > 0.0).unwrap_or(cost)
        };
        let terms =
            |own: &Vec<Share>| self.payment_terms.iter().find(|terms| terms.0 == own[0].supplier).map(|terms| terms.1);
        let mut sent_today = vec![0.0; costs.len()];
        for order in self.scenario.open_orders.iter().filter(|order| today.is_some() && order.ordered >= today) {
            let row =
                self.scenario.stock.iter().position(|stock| stock.product == order.product && stock.site == order.site);
            row.into_iter()
                .filter(|&row| valid.parent(row).is_none())
                .for_each(|row| sent_today[row] += order.quantity);
        }
        Rows {
            prices: valid.stock().iter().zip(&costs).map(price).collect(),
            terms: shares.iter().map(|own| terms(own).unwrap_or_default()).collect(),
            shares,
            costs,
            sent_today,
        }
    }

    /// Under a limit, a month's money is spent at the pace at which it would have been without one.
    fn flows(&self, network: &Network, draws: &Draws, rows: &Rows, future: usize) -> Flows {
        let (last_days, mut steering) =
            (&self.calendar.last_days, Steering { today: &self.today, allowance: &[], unit_costs: &rows.costs });
        let free = Flows::record(network, draws, last_days, steering);
        let Some(allowances) = self.allowances.chunks(last_days.len()).nth(future) else { return free };
        let mut by_day = vec![0.0; self.calendar.days() as usize + 1];
        free.orders.iter().for_each(|order| by_day[order.day as usize] += order.units * rows.costs[order.row]);
        let (mut first, mut sent) =
            (0, rows.sent_today.iter().zip(&rows.costs).map(|(units, cost)| units * cost).sum::<f64>());
        for (&last, allowed) in last_days.iter().zip(allowances) {
            let (days, allowed) = (&mut by_day[first..=last as usize], (allowed - std::mem::take(&mut sent)).max(0.0));
            let (wanted, mut so_far) = (days.iter().sum::<f64>(), 0.0);
            for day in days {
                so_far += *day;
                *day = if allowed < wanted { so_far * allowed / wanted } else { so_far + allowed - wanted };
            }
            first = last as usize + 1;
        }
        steering.allowance = &by_day;
        Flows::record(network, draws, last_days, steering)
    }

    /// By row, and by month.
    fn in_money(&self, flows: &Flows, rows: &Rows) -> Vec<Sums> {
        let (calendar, months) = (&self.calendar, self.calendar.months());
        let mut sums = vec![Sums::default(); rows.costs.len() * months];
        for (month, of_rows) in flows.periods.iter().enumerate() {
            for (row, own) in of_rows.iter().enumerate() {
                let (cost, price) = (rows.costs[row], rows.prices[row]);
                let [sold, scrapped, closing, stock_days] =
                    [own.sold, own.scrapped, own.closing, own.stock_days].map(|units| units * cost);
                sums[row * months + month] = [
                    0.0,
                    0.0,
                    0.0,
                    sold,
                    scrapped,
                    closing,
                    own.sold * price,
                    own.short * price,
                    own.asked,
                    own.short,
                    stock_days,
                ];
            }
        }
        let mut book = |row: usize, month: Option<usize>, place: usize, units: f64| {
            month.into_iter().for_each(|month| sums[row * months + month][place] += units * rows.costs[row])
        };
        let sent_today = rows.sent_today.iter().enumerate().map(|(row, &units)| (row, 0, units));
        for (row, day, units) in flows.orders.iter().map(|order| (order.row, order.day, order.units)).chain(sent_today)
        {
            book(row, calendar.month_of(day), ORDERED, units);
            book(row, calendar.month_of(day), PAID, units * rows.terms[row].deposit);
        }
        for delivery in &flows.deliveries {
            let (row, terms) = (delivery.row, rows.terms[delivery.row]);
            book(row, calendar.month_of(delivery.day), RECEIVED, delivery.units);
            book(row, calendar.month_of_payment(delivery.day, terms), PAID, delivery.units * (1.0 - terms.deposit));
        }
        sums
    }
}
