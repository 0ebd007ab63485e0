//! Exponentially smoothed levels of one series under one season.
//!
//! A level is a ratio of discounted sums: units sold, over the seasonal factors of the same periods. That needs no
//! starting value, passes over unknown periods, and serves slow movers as it does fast ones.

use crate::{Frequency, at_least, decay};

/// How long a smoothed level remembers: from one that follows a change at once to one that averages a slow mover.
#[derive(Clone, Copy, PartialEq)]
pub enum Memory {
    Shortest,
    Short,
    Long,
    Longest,
}

/// What a series' sales come to under each [`Memory`].
pub struct Smoothed {
    levels: [f64; 4],
    ages: [f64; 4],
}

impl Smoothed {
    pub fn level(&self, memory: Memory) -> f64 {
        self.levels[memory as usize]
    }

    /// The mean age of the sales in a level, in periods.
    pub fn age(&self, memory: Memory) -> f64 {
        self.ages[memory as usize]
    }
}

/// A forecast before its season.
#[derive(Clone, Copy, Default)]
pub struct Line {
    pub level: f64,
    /// For each damped period ahead.
    pub slope: f64,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    units: f64,
    exposure: f64,
    /// The exposure times its age in periods.
    aged: f64,
    /// The exposure before the first sale, which may or may not count.
    unlaunched: f64,
}

#[derive(Clone, Default)]
pub struct Smoother([Sums; 4]);

/// What is left of each level's weights after one period.
pub type Decays = [f64; 4];

pub fn decays(frequency: Frequency) -> Decays {
    frequency.half_lives().map(decay)
}

/// By how many periods of slope a trend has moved the forecast, for each period ahead. It fades in a few months.
pub fn damped_steps(frequency: Frequency) -> Vec<f64> {
    let keep = decay(frequency.years(0.25) as f64);
    let steps = std::iter::successors(Some((1.0, 1.0)), |(sum, step)| Some((sum + step * keep, step * keep)));
    steps.map(|(sum, _)| sum).take(frequency.years(2.0)).collect()
}

impl Smoother {
    pub fn observe(&mut self, decays: &Decays, units: f64, factor: f64, has_sold: bool) {
        for (sums, keep) in self.0.iter_mut().zip(decays) {
            sums.aged = keep * (sums.aged + sums.exposure);
            sums.units = keep * sums.units + units;
            sums.exposure = keep * sums.exposure + if has_sold { factor } else { 0.0 };
            sums.unlaunched = keep * sums.unlaunched + if has_sold { 0.0 } else { factor };
        }
    }

    /// Takes back units that were observed so many known periods ago.
    pub fn revise(&mut self, decays: &Decays, units: f64, age: usize) {
        for (sums, keep) in self.0.iter_mut().zip(decays) {
            sums.units = (sums.units - units * libm::pow(*keep, age as f64)).max(0.0);
        }
    }

    /// `counted` is the weight of the zeros before the first sale.
    pub fn smoothed(&self, counted: f64) -> Smoothed {
        Smoothed {
            levels: self.0.map(|sums| sums.units / at_least(sums.exposure + counted * sums.unlaunched, 0.1)),
            ages: self.0.map(|sums| sums.aged / at_least(sums.exposure, 0.1)),
        }
    }
}
