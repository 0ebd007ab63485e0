//! Runs one or two sets of policies and reports everything about a replication.

use crate::kernel::{Levels, State};
use crate::measures::{Books, Costs, Service};
use crate::network::{Intake, Network, TICKS};
use crate::random::Draws;
use crate::score::Shortfall;
use crate::simd::SimdVector;
use crate::timeline::{ServiceDay, Timeline};
use echelon_model::{Policy, Shortage};
use wide::f64x2;

/// One replication. Every list follows the order of its table in the scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    pub cost: Costs,
    /// A site bears the cost of its stock, its inbound lanes and the customers it serves.
    pub cost_by_site: Vec<Costs>,
    pub revenue: f64,
    pub units_sold: f64,
    pub units_lost: f64,
    /// Over all customers.
    pub service: Service,
    pub stock: Vec<StockOutcome>,
    pub targets: Vec<Shortfall>,
    /// For each product with a shelf life: the units scrapped, and those together with all that were sold or used.
    pub waste: Vec<Shortfall>,
    pub units_by_lane: Vec<f64>,
    /// By site, how the orders of its own rows of `demand` were filled.
    pub demand_by_site: Vec<Service>,
}

/// How one stock point did in one replication.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StockOutcome {
    /// To its customers and the sites below it.
    pub service: Service,
    pub customer_service: Service,
    /// How its own orders were filled.
    pub supply: Service,
    pub mean_on_hand: f64,
    pub peak_on_hand: f64,
    /// On its shelf, or on their way to it.
    pub units_wasted: f64,
}

/// Runs one set of policies in full detail.
pub struct Simulator<'a> {
    network: &'a Network,
    // A pair of lanes, because a vector's min and select never branch, and a scalar's do.
    levels: Vec<[Levels<f64x2>; 1]>,
    state: State<f64x2, 1>,
    candidates: usize,
}

impl<'a> Simulator<'a> {
    /// `policies` has a policy of any kind for each row of `stock`.
    pub fn new(network: &'a Network, policies: &[Policy]) -> Self {
        Self::of_pair(network, &[policies])
    }

    /// Two candidates cost no more to run than one. Any after the second are ignored.
    pub fn of_pair(network: &'a Network, candidates: &[impl AsRef<[Policy]>]) -> Self {
        Self {
            network,
            levels: Levels::pack(network, candidates),
            state: State::new(network),
            candidates: candidates.len().min(2),
        }
    }

    /// The outcome of the first candidate.
    pub fn run(&mut self, draws: &Draws) -> Outcome {
        self.run_all(draws).next().expect("there is a candidate")
    }

    pub fn run_all(&mut self, draws: &Draws) -> impl Iterator<Item = Outcome> {
        self.watch(draws, None);
        (0..self.candidates).map(|lane| self.outcome(draws, lane))
    }

    /// Runs the first candidate for its service, day by day.
    pub fn timeline(&mut self, draws: &Draws) -> Vec<ServiceDay> {
        let mut days = Vec::new();
        self.watch(draws, Some(&mut days));
        days
    }

    fn watch(&mut self, draws: &Draws, days: Option<&mut Vec<ServiceDay>>) {
        let mut timeline = Timeline { network: self.network, draws, days, day: 0, sums: (0.0, 0.0) };
        self.state.run(self.network, &self.levels, draws, &mut timeline);
    }

    fn outcome(&self, draws: &Draws, lane: usize) -> Outcome {
        let network = self.network;
        let books = Books { network, state: &self.state, vector: 0, draws };
        let valid = network.valid();
        let days = f64::from(valid.scenario().days);

        let fixed = |fixed: f64| Costs { total: fixed, fixed, ..Costs::default() };
        let mut cost = fixed(network.fixed_cost);
        let mut cost_by_site: Vec<_> =
            valid.scenario().sites.iter().map(|site| fixed(site.fixed_cost_per_day * days)).collect();
        books.variable_costs(|site, costs| {
            for sum in [&mut cost, &mut cost_by_site[site]] {
                sum.combine(costs, |sum, cost| *sum += cost.lane(lane));
            }
        });

        let mut units_by_lane = vec![0.0; valid.scenario().lanes.len()];
        let mut demand_by_site = vec![Service::default(); cost_by_site.len()];
        let with_inlets =
            |&point: &usize| [point].into_iter().chain(network.points[point].inlets.iter().map(|inlet| inlet.0));
        for point in network.point_of.iter().flat_map(with_inlets) {
            network.points[point].lane.inspect(|&row| units_by_lane[row] += books.shipped_to(point).lane(lane));
        }
        for (index, buyer) in network.buyers.iter().enumerate() {
            demand_by_site[valid.demand()[buyer.row].site] += in_lane(lane, books.service([index], []));
            buyer.lane.inspect(|&row| units_by_lane[row] += books.sold(index).lane(lane));
        }
        let stock = network.point_of.iter().map(|&index| {
            let (point, totals) = (&network.points[index], &self.state.points[index][0].totals);
            let mut supply = in_lane(lane, books.service([], [index]));
            if point.intake == Intake::Inlets {
                let parts = in_lane(lane, books.service([], point.inlets.iter().map(|inlet| inlet.0)));
                (supply.units_short, supply.orders_short) = (parts.units_short, parts.orders_short.min(supply.orders));
            }
            StockOutcome {
                service: in_lane(lane, books.service(point.buyers.clone(), point.children.clone())),
                customer_service: in_lane(lane, books.service(point.buyers.clone(), [])),
                supply,
                units_wasted: books.wasted(index).lane(lane),
                mean_on_hand: totals.on_hand_days.lane(lane) / TICKS / days,
                peak_on_hand: totals.peak.lane(lane) / TICKS,
            }
        });
        let shortfall = |(short, asked): (f64x2, f64x2)| Shortfall { short: short.lane(lane), asked: asked.lane(lane) };
        Outcome {
            waste: books.waste().map(shortfall).collect(),
            cost,
            cost_by_site,
            revenue: books.revenue().lane(lane),
            units_sold: (0..network.buyers.len()).fold(0.0, |sum, buyer| sum + books.sold(buyer).lane(lane)),
            units_lost: books
                .service(
                    (0..network.buyers.len()).filter(|&buyer| network.buyers[buyer].shortage != Shortage::Backorder),
                    [],
                )
                .units_short
                .lane(lane),
            service: in_lane(lane, books.service(0..network.buyers.len(), [])),
            stock: stock.collect(),
            targets: books.targets().map(shortfall).collect(),
            units_by_lane,
            demand_by_site,
        }
    }
}

fn in_lane(lane: usize, service: Service<f64x2>) -> Service {
    Service {
        units: service.units.lane(lane),
        units_short: service.units_short.lane(lane),
        orders: service.orders.lane(lane),
        orders_short: service.orders_short.lane(lane),
    }
}
