//! The terms on which an item is bought and kept, whichever table each stands in.

use crate::{Assumed, Distribution, Lane, Measure, Role, Scenario, Site, Target};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::{HashMap, HashSet};

/// Something about a stock point that a buyer may set for many at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Term {
    Target,
    LeadTime,
    ReviewEvery,
    MinOrder,
    PackSize,
    UnitCost,
    /// The only one whose value is a name.
    Supplier,
}

impl Term {
    pub const ALL: &[Self] = &[
        Self::Target,
        Self::LeadTime,
        Self::ReviewEvery,
        Self::MinOrder,
        Self::PackSize,
        Self::UnitCost,
        Self::Supplier,
    ];

    pub fn label(self) -> &'static str {
        ["Target", "Lead time", "Review every", "Minimum order", "Pack size", "Unit cost", "Supplier"][self as usize]
    }

    /// Says why, if the term cannot have this value.
    pub fn check(self, value: &Value) -> Result<(), String> {
        let fits = match (self, value.as_f64()) {
            (Self::Supplier, _) => value.as_str().is_some_and(|name| !name.trim().is_empty()),
            (Self::Target, share) => share.map_or(value.is_null(), |share| (0.0..=1.0).contains(&share)),
            (_, number) => number.is_some_and(|number| (0.0..=crate::LARGEST).contains(&number)),
        };
        fits.then_some(()).ok_or_else(|| format!("{value} is no {}.", self.label().to_lowercase()))
    }
}

impl Scenario {
    /// Gives each row of `stock` a value that newer files leave as it is. `Null` hands the term back to the files.
    pub fn keep_terms(&mut self, term: Term, values: &[(usize, Value)]) -> Result<(), String> {
        let given = values.iter().filter(|(_, value)| term == Term::Target || !value.is_null());
        self.set_terms(term, &given.cloned().collect::<Vec<_>>())?;
        for (row, value) in values {
            let kept = &mut self.stock[*row].kept;
            kept.retain(|&other| other != term);
            kept.extend((!value.is_null()).then_some(term));
        }
        Ok(())
    }

    /// Gives each row of `stock` its value, and returns those that had another. A target of `Null` is removed.
    pub fn set_terms(&mut self, term: Term, values: &[(usize, Value)]) -> Result<Vec<usize>, String> {
        values.iter().try_for_each(|(_, value)| term.check(value))?;
        Ok(match term {
            Term::Target => set_targets(self, values),
            Term::LeadTime | Term::Supplier => set_lanes(self, values),
            _ => set_amounts(self, term, values),
        })
    }
}

fn differs<T: PartialEq>(place: &mut T, new: T) -> bool {
    std::mem::replace(place, new) != *place
}

fn set_amounts(Scenario { stock, products, .. }: &mut Scenario, term: Term, values: &[(usize, Value)]) -> Vec<usize> {
    let product_of: HashMap<String, usize> = products.iter().map(|product| product.id.clone()).zip(0..).collect();
    let old_costs: Vec<f64> = products.iter().map(|product| product.unit_cost).collect();
    let mut set = |(row, value): &&(usize, Value)| {
        let (stock, number) = (&mut stock[*row], value.as_f64().unwrap_or(0.0));
        match term {
            Term::ReviewEvery => {
                stock.assumed.retain(|&assumed| assumed != Assumed::ReviewEvery);
                differs(&mut stock.review_every, number.round().max(1.0) as u32)
            }
            Term::MinOrder => differs(&mut stock.min_order, number),
            Term::PackSize => differs(&mut stock.pack_size, (number > 0.0).then_some(number)),
            _ => {
                product_of.get(&stock.product).is_some_and(|&product| differs(&mut products[product].unit_cost, number))
            }
        }
    };
    let changed = values.iter().filter(|change| set(change)).map(|change| change.0).collect();
    // A holding cost that was a share of the unit cost stays that share.
    for stock in stock.iter_mut().filter(|stock| stock.assumed.contains(&Assumed::HoldingRate)) {
        let costs = product_of.get(&stock.product).map(|&product| (old_costs[product], products[product].unit_cost));
        if let Some((old, new)) = costs.filter(|&(old, new)| old > 0.0 && new > 0.0 && old != new) {
            stock.holding_cost =
                format!("{:.4e}", stock.holding_cost * new / old).parse().unwrap_or(stock.holding_cost);
        }
    }
    changed
}

/// A warehouse that only supplies others has no customers, so its row stands for its product everywhere.
fn set_targets(Scenario { sites, stock, demand, targets, .. }: &mut Scenario, values: &[(usize, Value)]) -> Vec<usize> {
    let selling: HashSet<_> = demand.iter().map(|row| (&row.site, &row.product)).collect();
    let has_sites = sites.iter().filter(|site| site.role == Role::Warehouse).count() > 1;
    let own = targets.iter().map(|target| (target.site.clone(), target.product.clone()));
    let (mut places, mut removed): (HashMap<_, usize>, HashSet<usize>) = (own.zip(0..).collect(), HashSet::new());
    let mut set = |(row, value): &&(usize, Value)| {
        let (site, product) = (&stock[*row].site, &stock[*row].product);
        let key = ((has_sites && selling.contains(&(site, product))).then(|| site.clone()), Some(product.clone()));
        match (places.get(&key), value.as_f64()) {
            (Some(&place), Some(min)) => differs(&mut targets[place].min, min),
            (Some(&place), None) => removed.insert(place),
            (None, None) => false,
            (None, Some(min)) => {
                places.insert(key.clone(), targets.len());
                targets.push(Target { site: key.0, product: key.1, ..Target::new(Measure::CustomerFillRate, min) });
                true
            }
        }
    };
    let changed = values.iter().filter(|change| set(change)).map(|change| change.0).collect();
    let mut place = 0..;
    targets.retain(|_| place.next().is_some_and(|place| !removed.contains(&place)));
    changed
}

/// A name changes where the lane comes from, and a number its days.
fn set_lanes(scenario: &mut Scenario, values: &[(usize, Value)]) -> Vec<usize> {
    let changes = |lane: &Lane, value: &Value| match value.as_str() {
        Some(name) => lane.from != name,
        None => lane.lead_time.as_ref().map(Distribution::mean) != value.as_f64(),
    };
    let first_lanes = |scenario: &Scenario| {
        let lanes = scenario.usual_lanes();
        values.iter().map(|(row, _)| lanes[*row]).collect::<Vec<_>>()
    };
    // The one lead time for all items is set on its lanes, so an item with its own needs a lane of its own.
    let is_parting = |(row, value): &(usize, Value), lane: &Lane| {
        changes(lane, value) || (value.is_number() && scenario.stock[*row].assumed.contains(&Assumed::LeadTime))
    };
    let lanes =
        values.iter().zip(first_lanes(scenario)).filter_map(|(change, lane)| Some((change, &scenario.lanes[lane?])));
    let sites: HashSet<String> = lanes
        .filter(|(change, lane)| lane.product.is_none() && is_parting(change, lane))
        .map(|(_, lane)| lane.to.clone())
        .collect();
    scenario.give_each_product_a_lane(&sites);

    let (mut known, mut changed): (HashSet<String>, _) =
        (scenario.sites.iter().map(|site| site.id.clone()).collect(), Vec::new());
    for ((row, value), lane) in values.iter().zip(first_lanes(scenario)) {
        let Some(lane) = lane.map(|lane| &mut scenario.lanes[lane]) else { continue };
        if value.is_number() {
            scenario.stock[*row].assumed.retain(|assumed| !assumed.is_given_by("lead_time"));
        }
        if changes(lane, value) {
            changed.push(*row);
            match value.as_str() {
                Some(name) => {
                    scenario.sites.extend(known.insert(name.into()).then(|| Site::new(name, Role::Supplier)));
                    lane.from = name.into();
                }
                None => lane.lead_time = value.as_f64().map(Distribution::Constant),
            }
        }
    }
    changed
}

impl Scenario {
    /// By row of `stock`, the first lane that brings its goods and is neither a backup nor express.
    pub fn usual_lanes(&self) -> Vec<Option<usize>> {
        let usual = self.lanes.iter().enumerate().rev().filter(|(_, lane)| !lane.backup && !lane.express);
        let places: HashMap<_, _> = usual.map(|(place, lane)| ((&lane.to, lane.product.as_ref()), place)).collect();
        let first = |stock: &crate::Stock| {
            [Some(&stock.product), None].into_iter().find_map(|product| places.get(&(&stock.site, product)).copied())
        };
        self.stock.iter().map(first).collect()
    }

    /// Replaces each lane that brings every product to one of these sites by one for each product stocked there.
    pub fn give_each_product_a_lane(&mut self, sites: &HashSet<String>) {
        let mut lanes = Vec::new();
        for lane in std::mem::take(&mut self.lanes) {
            if lane.product.is_some() || !sites.contains(&lane.to) {
                lanes.push(lane);
                continue;
            }
            let bought = self.stock.iter().filter(|stock| stock.site == lane.to && !self.is_made(stock));
            lanes.extend(bought.map(|stock| Lane { product: Some(stock.product.clone()), ..lane.clone() }));
        }
        self.lanes = lanes;
    }
}
