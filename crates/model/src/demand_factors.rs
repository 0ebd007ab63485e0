//! The one place in which events and patterns raise or lower demand, for what is drawn and for what is planned.

use crate::{Demand, Event, Sales, Scenario};

/// The events and the patterns that multiply one row of demand.
#[derive(Clone, Debug)]
pub struct DemandFactors {
    /// Rows of the scenario's tables.
    events: Vec<usize>,
    patterns: Vec<usize>,
}

impl DemandFactors {
    pub fn of(scenario: &Scenario, demand: &Demand) -> Self {
        Self {
            events: (0..scenario.events.len()).filter(|&row| scenario.events[row].scales(demand)).collect(),
            patterns: (0..scenario.patterns.len()).filter(|&row| scenario.patterns[row].scales(demand)).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.events.is_empty() && self.patterns.is_empty()
    }

    /// What a day's demand is multiplied by. `goes_on` tells that of a row of `events`.
    pub fn on(&self, scenario: &Scenario, day: u32, goes_on: impl Fn(usize) -> bool) -> f64 {
        let events = self.events.iter().filter(|&&row| goes_on(row)).filter_map(|&row| scenario.events[row].factor);
        let patterns = self.patterns.iter().map(|&row| scenario.pattern_factor(&scenario.patterns[row], day.into()));
        events.chain(patterns).product::<f64>().min(1e6)
    }

    /// The same as a buyer can foresee it: with the events that are certain, and without those left to chance.
    pub fn foreseen_on(&self, scenario: &Scenario, day: u32) -> f64 {
        self.on(scenario, day, |row| scenario.events[row].is_certain_on(day))
    }
}

impl Scenario {
    /// For each day from 1 on, what the mean of a row of demand is expected to be multiplied by. Forecasts and patterns
    /// are foreseen. Demand that has sales also foresees the events that are certain.
    pub fn foreseen_factors<'a>(&'a self, demand: &'a Demand, sales: Option<&'a Sales>) -> impl Fn(u32) -> f64 {
        let (factors, closed) = (DemandFactors::of(self, demand), self.closed_days(&demand.site));
        move |day| match sales {
            Some(sales) => sales.factor_on(day, self.period) * factors.foreseen_on(self, day),
            None if closed.has(day) => 0.0,
            None => factors.on(self, day, |_| false),
        }
    }
}

impl Event {
    fn is_certain_on(&self, day: u32) -> bool {
        let days = match self.chance {
            None => (self.days.mean() - 1e-9).ceil(),
            // It begins again as soon as it ends.
            Some(1.0) if self.days.mean() > 0.0 => f64::INFINITY,
            Some(_) => 0.0,
        };
        !self.is_random() && day >= self.first_day && f64::from(day - self.first_day) < days
    }
}
