//! The linear programme of one step (eqs. 49 to 54), in scaled variables.

use super::kkt::dot;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

/// A constraint's slack, linearized: `slack + gradient · (x - at)` must be 0 or more.
pub struct Cut {
    pub constraint: usize,
    pub at: Vec<f64>,
    pub gradient: Vec<f64>,
    pub slack: f64,
}

impl Cut {
    fn slack_at(&self, point: &[f64]) -> f64 {
        self.slack + dot(&self.gradient, point) - dot(&self.gradient, &self.at)
    }

    /// A tangent plane of a concave function never lies under it. One that lies under a newer observation
    /// had bad luck, or met a fold, and would otherwise wall off feasible points for the rest of the run.
    pub fn lift_to(&mut self, newer: &Cut) {
        self.slack += (newer.slack - self.slack_at(&newer.at)).max(0.0);
    }
}

/// The step from `from`, of L1 length `radius` at most and within `room` down and up, that lowers the
/// objective most and satisfies the cuts. Cuts that contradict each other are missed as narrowly as can be.
pub fn step(from: &[f64], objective: &[f64], cuts: &[Cut], room: &[(f64, f64)], radius: f64) -> Option<Vec<f64>> {
    let length = |vector: &[f64]| dot(vector, vector).sqrt().max(1e-12);
    let mut programme = Problem::new(OptimizationDirection::Minimize);
    // A change is a rise less a fall, whose sum is then its absolute value.
    let changes: Vec<_> = (objective.iter().zip(room))
        .map(|(slope, &(down, up))| {
            let slope = slope / length(objective);
            (programme.add_var(1e-6 + slope, (0.0, up.max(0.0))), programme.add_var(1e-6 - slope, (0.0, down.max(0.0))))
        })
        .collect();
    programme.add_constraint(
        changes.iter().flat_map(|&(rise, fall)| [(rise, 1.0), (fall, 1.0)]).collect::<Vec<_>>(),
        ComparisonOp::Le,
        radius,
    );
    let miss = programme.add_var(100.0, (0.0, f64::INFINITY));
    for cut @ Cut { gradient, .. } in cuts {
        let distance = cut.slack_at(from) / length(gradient);
        // A cut beyond the region cannot bind, and a flat one cannot be mended.
        if distance < radius && length(gradient) > 1e-9 {
            let terms = changes.iter().zip(gradient).flat_map(|(&(rise, fall), slope)| {
                [(rise, slope / length(gradient)), (fall, -slope / length(gradient))]
            });
            programme.add_constraint(terms.chain([(miss, 1.0)]).collect::<Vec<_>>(), ComparisonOp::Ge, -distance);
        }
    }
    let solution = programme.solve().ok()?.into_solution().ok()?;
    Some(changes.iter().map(|&(rise, fall)| solution.var_value(rise) - solution.var_value(fall)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_stops_at_a_cut_and_spends_the_rest_of_its_region_elsewhere() {
        let cut = Cut { constraint: 0, at: vec![0.0, 0.0], gradient: vec![2.0, 0.0], slack: -1.0 };
        let step = step(&[1.0, 1.0], &[3.0, -1.0], &[cut], &[(9.0, 9.0); 2], 2.0).unwrap();
        assert!((step[0] + 0.5).abs() < 1e-9 && (step[1] - 1.5).abs() < 1e-9, "{step:?}");
    }
}
