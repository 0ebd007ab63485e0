//! Everything measured over some replications, in a form that merges.

use echelon_model::Objective;
use echelon_search::stats::{Moments, Rate};
use echelon_sim::{Costs, Outcome, Service};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub cost: Costs<Moments>,
    pub revenue: Moments,
    pub profit: Moments,
    pub units_sold: Moments,
    pub on_hand: Moments,
    pub service: Rates,
    pub stock: Vec<StockSummary>,
    pub targets: Vec<Rate>,
    pub waste: Vec<Rate>,
    /// Sums, where the others are moments: these are many and need no interval.
    pub cost_by_site: Vec<Costs>,
    pub units_by_lane: Vec<f64>,
    pub demand_by_site: Vec<Rates>,
    /// In order.
    pub replications: Vec<Run>,
}

/// What is kept of each replication, to pair it with its twin under other policies or in another scenario.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Run {
    pub cost: f64,
    pub revenue: f64,
    /// Of customers: short, and asked for.
    pub units: (f64, f64),
    pub orders: (f64, f64),
    pub units_lost: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rates {
    pub units: Rate,
    pub orders: Rate,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StockSummary {
    pub service: Rates,
    pub customers: Rate,
    pub supply: Rate,
    pub mean_on_hand: Moments,
    pub peak_on_hand: Moments,
    pub orders_placed: Moments,
    pub units_wasted: Moments,
}

impl Run {
    pub fn loss(&self, objective: Objective) -> f64 {
        if objective == Objective::Profit { self.cost - self.revenue } else { self.cost }
    }
}

impl Rates {
    fn of(service: &Service) -> Self {
        Self {
            units: Rate::of(service.units_short, service.units),
            orders: Rate::of(service.orders_short, service.orders),
        }
    }

    fn merge(&mut self, other: &Self) {
        self.units.merge(&other.units);
        self.orders.merge(&other.orders);
    }
}

impl Summary {
    pub fn of(outcome: &Outcome) -> Self {
        let stock = outcome.stock.iter().map(|stock| StockSummary {
            service: Rates::of(&stock.service),
            customers: Rates::of(&stock.customer_service).units,
            supply: Rates::of(&stock.supply).units,
            mean_on_hand: Moments::of(stock.mean_on_hand),
            peak_on_hand: Moments::of(stock.peak_on_hand),
            orders_placed: Moments::of(stock.supply.orders),
            units_wasted: Moments::of(stock.units_wasted),
        });
        Self {
            cost: outcome.cost.map(|&cost| Moments::of(cost)),
            revenue: Moments::of(outcome.revenue),
            profit: Moments::of(outcome.revenue - outcome.cost.total),
            units_sold: Moments::of(outcome.units_sold),
            on_hand: Moments::of(outcome.stock.iter().fold(0.0, |sum, stock| sum + stock.mean_on_hand)),
            service: Rates::of(&outcome.service),
            stock: stock.collect(),
            targets: outcome.targets.iter().map(|target| Rate::of(target.short, target.asked)).collect(),
            waste: outcome.waste.iter().map(|waste| Rate::of(waste.short, waste.asked)).collect(),
            cost_by_site: outcome.cost_by_site.clone(),
            units_by_lane: outcome.units_by_lane.clone(),
            demand_by_site: outcome.demand_by_site.iter().map(Rates::of).collect(),
            replications: vec![Run {
                cost: outcome.cost.total,
                revenue: outcome.revenue,
                units: (outcome.service.units_short, outcome.service.units),
                orders: (outcome.service.orders_short, outcome.service.orders),
                units_lost: outcome.units_lost,
            }],
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.cost.combine(&other.cost, Moments::merge);
        self.revenue.merge(&other.revenue);
        self.profit.merge(&other.profit);
        self.units_sold.merge(&other.units_sold);
        self.on_hand.merge(&other.on_hand);
        self.service.merge(&other.service);
        pairwise(&mut self.stock, &other.stock, |ours, theirs| {
            ours.service.merge(&theirs.service);
            ours.customers.merge(&theirs.customers);
            ours.supply.merge(&theirs.supply);
            ours.mean_on_hand.merge(&theirs.mean_on_hand);
            ours.peak_on_hand.merge(&theirs.peak_on_hand);
            ours.units_wasted.merge(&theirs.units_wasted);
            ours.orders_placed.merge(&theirs.orders_placed);
        });
        pairwise(&mut self.targets, &other.targets, Rate::merge);
        pairwise(&mut self.waste, &other.waste, Rate::merge);
        pairwise(&mut self.cost_by_site, &other.cost_by_site, |ours, theirs| {
            ours.combine(theirs, |sum, cost| *sum += cost)
        });
        pairwise(&mut self.units_by_lane, &other.units_by_lane, |sum, units| *sum += units);
        pairwise(&mut self.demand_by_site, &other.demand_by_site, Rates::merge);
        self.replications.extend(&other.replications);
    }
}

fn pairwise<T>(ours: &mut [T], theirs: &[T], merge: impl Fn(&mut T, &T)) {
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| merge(ours, theirs));
}
