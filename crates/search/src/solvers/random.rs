//! Random search: uniform points, whatever has been learned.

use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space};
use std::collections::HashSet;

pub const SETTINGS: &[Setting] = &[Setting::choice("repeats", &["no", "yes"], "Whether a candidate may come up twice")];
const BATCH: usize = 32;
/// After so many known points in a row, hardly any unknown one can be left.
const LEAST_TRIES: usize = 1000;
/// The last unknown point takes about as many draws as there are known ones, so the tries grow with those.
const TRIES_PER_KNOWN: usize = 100;

pub struct RandomSearch {
    space: Space,
    rng: Generator,
    start: Option<Point>,
    /// `None` allows repeats.
    seen: Option<HashSet<Vec<u64>>>,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let repeats = setup.choice("repeats", &[("no", false), ("yes", true)]);
    Box::new(RandomSearch {
        space: setup.space.clone(),
        rng: setup.rng(),
        start: Some(setup.start()),
        seen: (!repeats).then(HashSet::new),
    })
}

impl Solver for RandomSearch {
    fn ask(&mut self) -> Vec<Point> {
        let patience = LEAST_TRIES + TRIES_PER_KNOWN * self.seen.as_ref().map_or(0, HashSet::len);
        let mut next = || {
            (0..patience).find_map(|_| {
                let point = self.start.take().unwrap_or_else(|| self.space.random(&mut self.rng));
                self.seen
                    .as_mut()
                    .is_none_or(|seen| seen.insert(point.iter().map(|value| value.to_bits()).collect()))
                    .then_some(point)
            })
        };
        (0..BATCH).map_while(|_| next()).collect()
    }

    fn tell(&mut self, _: &[Fitness]) {}
}
