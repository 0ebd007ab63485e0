//! The drivers of some series as the rows of a scenario.

use super::names;
use crate::DemandHistory;
use echelon_model::{Date, Driver, DriverKind, Period, Scenario};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// From each series' site, product and drivers. An event holds for a whole site, or for all if each has it.
pub(super) fn named<'a>(series: impl Iterator<Item = (&'a str, &'a str, &'a [Driver])>, period: Period) -> Vec<Driver> {
    let (mut rows, mut sites, mut events) =
        (Vec::new(), BTreeSet::new(), BTreeMap::<_, (&Driver, BTreeSet<&str>)>::new());
    for (site, product, drivers) in series {
        sites.insert(site);
        for driver in drivers {
            if driver.kind == DriverKind::Event {
                events.entry((driver.from, &driver.name)).or_insert((driver, BTreeSet::new())).1.insert(site);
            } else {
                let row = rows.push_mut(driver.clone());
                (row.site, row.product) = (Some(site.into()), Some(product.into()));
            }
        }
    }
    for (event, at) in events.into_values() {
        for site in if at == sites { vec![None] } else { at.into_iter().map(Some).collect() } {
            rows.push_mut(event.clone()).site = site.map(String::from);
        }
    }
    Driver::join_all(&mut rows, period);
    rows
}

/// With the mean of its known values in each of a scenario's periods, of which one begins on `first`.
pub(super) fn by_period(driver: &Driver, own: Period, (period, first): (Period, Date)) -> Driver {
    if own == period {
        return driver.clone();
    }
    let dated = (0..)
        .zip(driver.values.iter())
        .map(|(nth, &value)| (period.holding(first, own.after(driver.from, nth)), value));
    let mean = |values: &[(i64, f64)]| {
        let known = || values.iter().map(|own| own.1).filter(|value| !value.is_nan());
        echelon_model::number::to_digits(known().sum::<f64>() / known().count() as f64, 4)
    };
    let mut longer = driver.clone();
    longer.values = dated.collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0).map(mean).collect();
    longer.from = period.after(first, period.holding(first, driver.from));
    longer
}

/// Moves the drivers of newer files to the plan, with any categories that they give.
pub(super) fn add_newer(plan: &mut Scenario, newer: &mut Scenario) {
    plan.drivers.append(&mut newer.drivers);
    Driver::join_all(&mut plan.drivers, plan.period);
    Driver::shorten_all(&mut plan.drivers);
    let categories: HashMap<_, _> =
        newer.products.iter().filter(|own| !own.category.is_empty()).map(|own| (&own.id, &own.category)).collect();
    for product in &mut plan.products {
        categories.get(&product.id).into_iter().for_each(|category| product.category.clone_from(category));
    }
}

impl DemandHistory {
    /// By series: its site, which is empty if the sales name none, and its product.
    pub fn places(&self) -> Vec<(String, String)> {
        names::places(self, &mut Vec::new())
            .into_iter()
            .map(|(site, product)| (site.unwrap_or_default(), product))
            .collect()
    }

    /// A scenario with only what a calendar is checked against: the dates, the products, the drivers, and rows of
    /// `sales` without histories.
    pub fn outline_for_calendar(&self) -> Scenario {
        let (places, mut outline, mut seen) = (self.places(), Scenario::new("", 0), BTreeSet::new());
        (outline.start, outline.period) = (self.next_day(), self.period);
        for (series, (site, product)) in self.series.iter().zip(&places) {
            outline.sales.push(echelon_model::Sales::new(site, product, Default::default()));
            if seen.insert(product) {
                outline.products.push_mut(echelon_model::Product::new(product)).category.clone_from(&series.category);
            }
        }
        outline.drivers = named(
            places.iter().zip(&self.series).map(|(place, series)| (&*place.0, &*place.1, &series.drivers[..])),
            self.period,
        );
        Driver::shorten_all(&mut outline.drivers);
        outline
    }
}
