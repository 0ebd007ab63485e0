//! Weighted least squares whose coefficients are drawn towards those of a wider pool.

use super::MOST_TERMS;

/// By term.
pub type Vector = [f64; MOST_TERMS];

/// The discounted sums of the normal equations.
#[derive(Clone, Default)]
pub struct Regression {
    products: [Vector; MOST_TERMS],
    responses: Vector,
}

impl Regression {
    pub fn age(&mut self, keep: f64) {
        self.products.as_flattened_mut().iter_mut().chain(&mut self.responses).for_each(|sum| *sum *= keep);
    }

    pub fn observe(&mut self, features: &[f64], response: f64, weight: f64) {
        for (nth, feature) in features.iter().enumerate() {
            self.responses[nth] += weight * feature * response;
            self.products[nth].iter_mut().zip(features).for_each(|(sum, other)| *sum += weight * feature * other);
        }
    }

    pub fn add(&mut self, other: &Self) {
        let sums = self.products.as_flattened_mut().iter_mut().chain(&mut self.responses);
        sums.zip(other.products.as_flattened().iter().chain(&other.responses)).for_each(|(sum, more)| *sum += more);
    }

    /// `precisions` tell for each term that is used how firmly its coefficient is believed to be the `prior`'s.
    pub fn solve(&self, prior: &Vector, precisions: &[f64]) -> Vector {
        let (mut matrix, mut solution, size) = (self.products, self.responses, precisions.len());
        for (nth, precision) in precisions.iter().enumerate() {
            matrix[nth][nth] += precision;
            solution[nth] += precision * prior[nth];
        }
        // The matrix is positive definite, so elimination needs no pivoting.
        for pivot in 0..size {
            let (row, response) = (matrix[pivot], solution[pivot]);
            for other in (0..size).filter(|&other| other != pivot) {
                let factor = matrix[other][pivot] / row[pivot];
                matrix[other][..size].iter_mut().zip(row).for_each(|(own, above)| *own -= factor * above);
                solution[other] -= factor * response;
            }
        }
        std::array::from_fn(|nth| if nth < size { solution[nth] / matrix[nth][nth] } else { 0.0 })
    }
}
