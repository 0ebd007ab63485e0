//! A plant's plans as a trade-off between profit and the fill rate of its regular products.

use super::sourcing::{Batch, made, source};
use super::{FrontPoint, Landscape, Options, Setup};
use crate::{Error, Estimate, Histogram};
use echelon_model::{Scenario, ValidPlant, validate_plant};
use echelon_search::nsga::Objectives;
use echelon_search::nsga::noisy::Record;
use echelon_search::stats::Moments;
use echelon_search::{Point, Space, Variable};
use echelon_sim::{Quantile, RandomStreams};
use serde::{Deserialize, Serialize};

/// What to make, buy and deliver. It is always feasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    pub products: Vec<ProductPlan>,
    /// What to buy of each material, against what can be had.
    pub materials: Vec<Limit>,
    pub capacity: Option<Limit>,
    /// For each order. A product that runs short is shared in proportion to demand.
    pub deliveries: Vec<Delivery>,
    pub profit_spread: Histogram,
}

/// How much of a product a plan makes, and with what substitutes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProductPlan {
    pub id: String,
    pub make: f64,
    /// Materials other than its own, and the units made from each.
    pub substitutes: Vec<(String, f64)>,
    pub mean_demand: f64,
}

/// How much of a material or of the capacity a plan uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    pub name: String,
    pub used: f64,
    pub available: f64,
    /// Whether too little is left for one more unit of something that uses it.
    pub binds: bool,
}

/// What a retailer gets of a product under a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delivery {
    pub retailer: String,
    pub product: String,
    pub mean_demand: f64,
    pub mean_delivered: f64,
}

pub(super) struct Plans {
    valid: ValidPlant,
    extras: Vec<Option<Quantile>>,
    /// By product: whether it has no `extra`, and so counts for service.
    is_regular: Vec<bool>,
    step: f64,
    from: f64,
    common: Demand,
    fresh: Demand,
}

/// By replication, the demand of each order and of each product.
#[derive(Default)]
struct Demand {
    orders: Vec<Vec<f64>>,
    products: Vec<Vec<f64>>,
}

/// The plan that a production scenario's `make` quantities stand for, cut to what is feasible.
pub fn assess_plan(scenario: &Scenario, seed: u64) -> Result<Option<FrontPoint>, Error> {
    let plans = Plans::new(scenario, Options { seed, ..Options::default() })?;
    Ok(scenario.plant.plan().map(|wanted| plans.describe(&wanted, 1e-6)))
}

pub(super) fn prepare(scenario: &Scenario, options: Options) -> Result<(Plans, Setup), Error> {
    let plans = Plans::new(scenario, options)?;
    let products = 0..scenario.plant.products.len();
    let most: Point = products
        .map(|product| plans.common.products.iter().map(|demand| demand[product]).fold(0.0, f64::max))
        .collect();
    let space = Space::new(
        most.iter()
            .map(|most| Variable { min: 0.0, max: (most / plans.step).ceil() * plans.step, step: plans.step })
            .collect(),
    );
    // The paper starts at random; otherwise, from serving everyone in full.
    let starts = if options.allocation.is_some() { Vec::new() } else { vec![most] };
    let generations = ((60.0 + 12.0 * space.dimensions().min(40) as f64) * options.effort.factor().sqrt()) as usize;
    let (service_name, current) =
        ("Regular orders filled".into(), scenario.plant.plan().map(|wanted| plans.describe(&wanted, 1e-6)));
    Ok((
        plans,
        Setup {
            space,
            starts,
            anchors: Vec::new(),
            with_own_levers: Vec::new(),
            generations,
            most_points: 100,
            service_name,
            target: None,
            current,
        },
    ))
}

impl Plans {
    fn new(scenario: &Scenario, options: Options) -> Result<Self, Error> {
        let valid = validate_plant(scenario)?;
        let orders = &valid.plant.orders;
        let mut is_regular = vec![true; valid.plant.products.len()];
        orders.iter().zip(&valid.product_of).for_each(|(order, &product)| is_regular[product] &= order.extra.is_none());
        let step = if orders.iter().all(|order| order.quantity.fract() == 0.0) { 1.0 } else { 0.001 };
        let extras = orders.iter().map(|order| order.extra.as_ref().map(Quantile::new)).collect();
        // A plant with very many orders gets fewer replications.
        let size = (1_000_000 / orders.len() as u32).clamp(512, 8192).next_power_of_two();
        let mut plans = Self {
            valid,
            extras,
            is_regular,
            step,
            from: options.from.unwrap_or(0.0),
            common: Demand::default(),
            fresh: Demand::default(),
        };
        let streams = RandomStreams::new(options.seed);
        (plans.common, plans.fresh) =
            (plans.draw(streams.branch("front", 1).latin_hypercube(512), 512), plans.draw(streams, size));
        Ok(plans)
    }

    fn draw(&self, streams: RandomStreams, count: u32) -> Demand {
        let (orders, mut demand) = (&self.valid.plant.orders, Demand::default());
        let same_before = |row: usize| {
            orders[..row]
                .iter()
                .filter(|other| (&other.retailer, &other.product) == (&orders[row].retailer, &orders[row].product))
                .count()
        };
        let nths: Vec<u64> =
            (0..orders.len()).map(|row| if self.extras[row].is_some() { same_before(row) as u64 } else { 0 }).collect();
        for replication in 0..count {
            let extra = |row: usize, quantile: &Quantile| {
                quantile.at(streams.fraction(
                    &["order", &orders[row].retailer, &orders[row].product],
                    nths[row],
                    replication,
                ))
            };
            let asked: Vec<f64> = (0..orders.len())
                .map(|row| {
                    orders[row].quantity + self.extras[row].as_ref().map_or(0.0, |quantile| extra(row, quantile))
                })
                .collect();
            let mut totals = vec![0.0; self.is_regular.len()];
            asked.iter().zip(&self.valid.product_of).for_each(|(units, &product)| totals[product] += units);
            demand.orders.push(asked);
            demand.products.push(totals);
        }
        demand
    }

    /// The batches, the units made, and the service.
    fn plan(&self, wanted: &[f64], step: f64) -> (Vec<Batch>, Vec<f64>, f64) {
        let batches = source(&self.valid, wanted, &self.is_regular, step);
        let units = made(&batches, wanted.len());
        let regular =
            units.iter().zip(&self.common.products[0]).zip(&self.is_regular).filter(|(_, is_regular)| **is_regular);
        let (sent, asked) =
            regular.fold((0.0, 0.0), |(sent, total), ((made, asked), _)| (sent + made.min(*asked), total + asked));
        (batches, units, if asked > 0.0 { sent / asked } else { 1.0 })
    }

    fn profits<'a>(
        &'a self,
        batches: &[Batch],
        units: &'a [f64],
        demand: &'a [Vec<f64>],
    ) -> impl Iterator<Item = f64> + 'a {
        let cost: f64 = batches.iter().map(|batch| batch.units * batch.unit_cost).sum();
        demand.iter().map(move |asked| {
            let each = self.valid.plant.products.iter().zip(units).zip(asked);
            each.map(|((good, made), asked)| good.price * made.min(*asked) - good.lost_cost * (asked - made).max(0.0))
                .sum::<f64>()
                - cost
        })
    }

    fn describe(&self, wanted: &[f64], step: f64) -> FrontPoint {
        let (ValidPlant { plant, material_of, product_of, .. }, fresh) = (&self.valid, &self.fresh);
        let (batches, units, service) = self.plan(wanted, step);
        let mean =
            |value: &dyn Fn(usize) -> f64| (0..fresh.orders.len()).map(value).sum::<f64>() / fresh.orders.len() as f64;
        let products = plant.products.iter().enumerate().map(|(product, good)| {
            let others =
                batches.iter().rev().filter(|batch| batch.product == product && batch.material != material_of[product]);
            let substitutes = others.map(|batch| (plant.materials[batch.material].id.clone(), batch.units)).collect();
            ProductPlan {
                id: good.id.clone(),
                make: units[product],
                substitutes,
                mean_demand: mean(&|run| fresh.products[run][product]),
            }
        });
        let limit = |name: &str, available: f64, use_of: &dyn Fn(&Batch) -> f64| {
            let (used, one_more) = batches
                .iter()
                .fold((0.0, 0.0), |(used, most), batch| (used + batch.units * use_of(batch), use_of(batch).max(most)));
            Limit { name: name.into(), used, available, binds: available - used < one_more * self.step + 1e-9 }
        };
        let materials = plant.materials.iter().enumerate().map(|(row, material)| {
            limit(&material.id, material.available(), &|batch| {
                if batch.material == row { plant.products[batch.product].material_per_unit } else { 0.0 }
            })
        });
        let deliveries = plant.orders.iter().zip(product_of).enumerate().map(|(row, (order, &product))| Delivery {
            retailer: order.retailer.clone(),
            product: order.product.clone(),
            mean_demand: mean(&|run| fresh.orders[run][row]),
            mean_delivered: mean(&|run| {
                fresh.orders[run][row] * (units[product] / fresh.products[run][product].max(1e-300)).min(1.0)
            }),
        });
        let profits: Vec<f64> = self.profits(&batches, &units, &fresh.products).collect();
        let plan = Plan {
            products: products.collect(),
            materials: materials.collect(),
            capacity: plant.capacity.map(|capacity| {
                limit("Plant capacity", capacity, &|batch| plant.products[batch.product].capacity_per_unit)
            }),
            deliveries: deliveries.collect(),
            profit_spread: Histogram::of(&profits, 40),
        };
        let (profit, service) =
            (Some(profits.into_iter().collect::<Moments>().estimate()), Estimate { mean: service, half_width: 0.0 });
        FrontPoint {
            cost: None,
            profit,
            service,
            fill_rate: None,
            order_fill_rate: None,
            changes: Vec::new(),
            plan: Some(plan),
        }
    }
}

impl Landscape for Plans {
    async fn score(&self, points: &[Point]) -> Result<Vec<Objectives>, Error> {
        let score = |point: &Point| {
            let (batches, units, service) = self.plan(point, self.step);
            let profit =
                self.profits(&batches, &units, &self.common.products).sum::<f64>() / self.common.products.len() as f64;
            Objectives::new([-profit, -service], self.from - service)
        };
        Ok(points.iter().map(score).collect())
    }

    /// As in the paper, no two solutions share their draws.
    async fn replicate(&self, points: &[Point], count: u32, streams: RandomStreams) -> Result<Vec<Record>, Error> {
        let demand = self.draw(streams, count * points.len() as u32).products;
        let record = |(point, demand): (&Point, &[Vec<f64>])| {
            let ((batches, units, service), count) = (self.plan(point, self.step), f64::from(count));
            let losses = self.profits(&batches, &units, demand).map(|profit| -profit).collect();
            Record {
                objectives: [losses, Moments::from_parts(count, -service, 0.0)],
                violation: Moments::from_parts(count, (self.from - service).max(0.0), 0.0),
            }
        };
        Ok(points.iter().zip(demand.chunks(count as usize)).map(record).collect())
    }

    async fn confirm(&self, points: &[Point]) -> Result<Vec<Option<FrontPoint>>, Error> {
        Ok(points.iter().map(|point| Some(self.describe(point, self.step))).collect())
    }
}
