//! Two-level fractional factorial designs (eqs. 43 to 48).

/// Rows of ±1 with orthogonal columns, of resolution IV: no main effect is aliased with curvature or with
/// the interaction of two factors. They are the columns of a Hadamard matrix whose numbers have an odd
/// count of ones, since the product of two such columns has an even count.
pub fn fractional_factorial(factors: usize) -> Vec<Vec<f64>> {
    let runs = 2 * factors.next_power_of_two();
    let columns: Vec<usize> = (0..runs).filter(|column| column.count_ones() % 2 == 1).take(factors).collect();
    let level = |run: usize, column: usize| if (run & column).count_ones() % 2 == 1 { -1.0 } else { 1.0 };
    (0..runs).map(|run| columns.iter().map(|&column| level(run, column)).collect()).collect()
}

/// The least-squares change in the response for one unit of each factor.
pub fn main_effects(design: &[Vec<f64>], responses: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut effects = vec![0.0; design[0].len()];
    for (levels, response) in design.iter().zip(responses) {
        effects.iter_mut().zip(levels).for_each(|(effect, level)| *effect += level * response / design.len() as f64);
    }
    effects
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slopes_are_exact_despite_curvature_and_interactions() {
        let design = fractional_factorial(14);
        let response = |x: &Vec<f64>| {
            let sum: f64 = x.iter().sum();
            7.0 + 3.0 * sum * sum + x.iter().zip(0..).map(|(x, slope)| x * f64::from(slope)).sum::<f64>()
        };
        assert_eq!(design.len(), 32);
        assert_eq!(main_effects(&design, design.iter().map(response)), (0..14).map(f64::from).collect::<Vec<_>>());
    }
}
