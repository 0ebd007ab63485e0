//! The values that a stepped variable can take, counted and numbered.

use crate::{Point, Space, Variable};

/// Beyond this many steps from 0, neighbouring multiples of a step may be the same `f64`.
const MOST_STEPS: f64 = 1e15;
/// β of Raska et al.'s eq. 10.
const REDUCTION: f64 = 0.05;

impl Variable {
    /// The last multiple of the step at or under `min`, and the first at or over `max`.
    fn ends(&self) -> (f64, f64) {
        let free = Variable { min: f64::MIN, max: f64::MAX, ..*self };
        let [first, last] = [self.min, self.max].map(|end| (end / self.step).round());
        (first - f64::from(free.snap(self.min) > self.min), last + f64::from(free.snap(self.max) < self.max))
    }

    /// How many values it has, with both ends; `None` without a step.
    pub fn count(&self) -> Option<u64> {
        if self.min == self.max {
            return Some(1);
        }
        let (first, last) = self.ends();
        (first.abs() < MOST_STEPS && last.abs() < MOST_STEPS).then_some((last - first + 1.0) as u64)
    }

    pub(crate) fn value_at(&self, place: u64) -> f64 {
        if self.min == self.max { self.min } else { self.snap((self.ends().0 + place as f64) * self.step) }
    }

    pub(crate) fn place_of(&self, value: f64) -> Option<u64> {
        let last = self.count()? - 1;
        let place = match value {
            _ if value == self.min => 0,
            _ if value == self.max => last,
            _ => (((value / self.step).round() - self.ends().0) as u64).min(last),
        };
        (self.value_at(place) == value).then_some(place)
    }

    /// Folds a value back into the range, as between two mirrors (algorithm 2).
    pub fn mirror(&self, value: f64) -> f64 {
        let width = self.max - self.min;
        if self.contains(value) || width == 0.0 || !value.is_finite() {
            return value.max(self.min).min(self.max);
        }
        self.max - ((value - self.min).rem_euclid(2.0 * width) - width).abs()
    }
}

impl Space {
    /// Mirrors a point into the space, then repairs it.
    pub fn mirrored(&self, point: impl IntoIterator<Item = f64>) -> Point {
        self.repair(point.into_iter().zip(&self.variables).map(|(value, variable)| variable.mirror(value)).collect())
    }

    /// The logarithm to base 10 of the number of points, in order or not; infinite if a variable has no step.
    pub fn log_size(&self) -> f64 {
        self.variables
            .iter()
            .map(|variable| variable.count().map_or(f64::INFINITY, |count| libm::log10(count as f64)))
            .sum()
    }

    /// Eqs. 10 and 11, held at their peak of 100,000 from 10¹⁰ points on, where they would fall again.
    pub fn entropy_budget(&self) -> usize {
        let log_size = self.log_size().min(0.5 / REDUCTION);
        (libm::exp10(log_size * (1.0 - REDUCTION * log_size)) + 1e-6) as usize
    }

    /// With steps so large that each variable has about `values` values or fewer.
    pub fn coarsened(&self, values: u32) -> Space {
        let mut space = self.clone();
        for variable in &mut space.variables {
            let wanted = (variable.max - variable.min) / f64::from(values.max(2) - 1);
            variable.step =
                if variable.step > 0.0 { (wanted / variable.step).ceil().max(1.0) * variable.step } else { wanted };
        }
        // On one grid, a pair that is put in order stays on it.
        for &(low, high) in &self.ordered {
            let step = space.variables[low].step.max(space.variables[high].step);
            (space.variables[low].step, space.variables[high].step) = (step, step);
        }
        for variable in &mut space.variables {
            let inwards = [(variable.min / variable.step).ceil(), (variable.max / variable.step).floor()];
            if inwards[0] <= inwards[1] {
                [variable.min, variable.max] = inwards.map(|steps| variable.snap(steps * variable.step));
            }
        }
        space
    }

    /// Every point that repair leaves as it is; `None` if there may be more than `most`.
    pub fn every_point(&self, most: u64) -> Option<Vec<Point>> {
        let counts: Vec<u64> = self.variables.iter().map(Variable::count).collect::<Option<_>>()?;
        let total =
            counts.iter().try_fold(1_u64, |total, &count| total.checked_mul(count)).filter(|&total| total <= most)?;
        let point = |mut number: u64| {
            let values = self.variables.iter().zip(&counts).map(|(variable, count)| {
                let place = number % count;
                number /= count;
                variable.value_at(place)
            });
            self.repair(values.collect())
        };
        let mut points: Vec<Point> = (0..total).map(point).collect();
        points.sort_by(|a, b| a.partial_cmp(b).expect("a grid has no NaN"));
        points.dedup();
        Some(points)
    }
}
