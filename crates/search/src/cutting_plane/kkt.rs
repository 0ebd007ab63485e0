//! The test of the Karush-Kuhn-Tucker conditions (eqs. 55 to 67).

/// Stationarity holds when the active constraints explain this share of the objective's gradient.
const GOOD_FIT: f64 = 0.95;

/// How well a point meets the Karush-Kuhn-Tucker conditions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Kkt {
    pub r_squared: f64,
    pub passed: bool,
    /// For each constraint, how fast the objective rises with what it demands; 0 if it is not active.
    pub multipliers: Vec<f64>,
}

impl Kkt {
    /// `constraints` has the gradient of each active one. `bounds` has, for each variable, 1 at its lower
    /// bound, -1 at its upper and else 0.
    ///
    /// The paper's R² is always 0 at an optimum that no constraint binds, so the test also passes when
    /// what is left of the gradient is no longer than `negligible`.
    pub fn test(objective: &[f64], constraints: &[Option<&[f64]>], bounds: &[f64], negligible: f64) -> Self {
        let mut columns: Vec<Vec<f64>> =
            constraints.iter().map(|gradient| gradient.map_or(vec![0.0; objective.len()], <[f64]>::to_vec)).collect();
        for (variable, &side) in bounds.iter().enumerate().filter(|(_, side)| **side != 0.0) {
            columns.push((0..bounds.len()).map(|other| if other == variable { side } else { 0.0 }).collect());
        }
        let (mut multipliers, error) = non_negative_least_squares(&columns, objective);
        multipliers.truncate(constraints.len());
        let total = dot(objective, objective);
        let r_squared = if total > 0.0 { 1.0 - error / total } else { 1.0 };
        Self { r_squared, passed: r_squared >= GOOD_FIT || error.sqrt() <= negligible, multipliers }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// By coordinate descent, which converges for any columns. Returns the weights and the squared error.
fn non_negative_least_squares(columns: &[Vec<f64>], wanted: &[f64]) -> (Vec<f64>, f64) {
    let (mut weights, mut residual) = (vec![0.0; columns.len()], wanted.to_vec());
    for _ in 0..5000 {
        let before = dot(&residual, &residual);
        for (weight, column) in weights.iter_mut().zip(columns).filter(|(_, column)| dot(column, column) > 0.0) {
            let change = (dot(column, &residual) / dot(column, column)).max(-*weight);
            *weight += change;
            residual.iter_mut().zip(column).for_each(|(left, entry)| *left -= change * entry);
        }
        if before - dot(&residual, &residual) <= 1e-18 * dot(wanted, wanted) {
            break;
        }
    }
    (weights, dot(&residual, &residual))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_multiplier_is_negative() {
        // Unconstrained, (1, -1) is 2 × (1, 0) - 1 × (1, 1).
        let kkt = Kkt::test(&[1.0, -1.0], &[Some(&[1.0, 0.0]), Some(&[1.0, 1.0])], &[0.0; 2], 0.0);
        assert_eq!(kkt, Kkt { r_squared: 0.5, passed: false, multipliers: vec![1.0, 0.0] });
    }

    #[test]
    fn a_bound_explains_only_a_pull_against_it() {
        assert!(Kkt::test(&[1.0, -1.0], &[Some(&[1.0, 0.0])], &[0.0, -1.0], 0.0).passed);
        assert!(!Kkt::test(&[1.0, -1.0], &[Some(&[1.0, 0.0])], &[0.0, 1.0], 0.0).passed);
    }
}
