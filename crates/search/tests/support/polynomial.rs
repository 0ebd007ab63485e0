//! The test function of Rabe and Ammouriova's appendix. A variable counts once however often it is chosen,
//! and its square counts when it is chosen again.

const LINEAR: [f64; 20] = [-1., 1., -1., -2., 1., 2., -2., 1., 1., 1., 1., 0., 2., 1., 1., -1., 1., 1., -1., 2.];
const SQUARES: [f64; 20] = [-3., -4., -2., -5., -1., 2., 1., -1., 2., 4., -2., -3., -1., -2., 2., 4., 2., 3., 6., 1.];
/// Variables count from 1. The pair 3 and 13 is printed twice, and both count.
#[rustfmt::skip]
const PAIRS: [(usize, usize, f64); 40] = [
    (2, 7, 1.), (3, 8, 6.), (5, 10, 7.), (1, 11, 5.), (2, 12, 3.), (3, 13, 7.), (4, 14, -1.), (5, 15, 3.), (6, 16, 2.),
    (7, 17, -7.), (8, 18, -8.), (9, 19, -3.), (10, 20, -3.), (11, 16, -5.), (12, 17, -4.), (13, 18, -1.), (14, 19, -6.),
    (15, 20, -2.), (2, 8, -3.), (3, 14, 2.), (4, 17, 1.), (5, 12, -1.), (6, 18, 1.), (7, 19, 1.), (8, 20, -1.), (3, 9, 1.),
    (10, 11, 1.), (7, 11, -1.), (12, 16, 1.), (1, 13, 1.), (2, 14, -1.), (4, 15, -2.), (5, 16, -3.), (9, 17, -1.),
    (10, 18, 1.), (15, 19, -2.), (13, 20, -1.), (6, 9, -3.), (1, 3, 1.), (9, 14, -1.),
];
const REPEATED: (usize, usize, f64) = (3, 13, -1.);

/// A plan's variables count from 0.
pub fn value(plan: &[usize]) -> f64 {
    let mut counts = [0; 20];
    plan.iter().for_each(|&variable| counts[variable] += 1);
    let own: f64 =
        (0..20).map(|i| LINEAR[i] * f64::from(counts[i] >= 1) + SQUARES[i] * f64::from(counts[i] >= 2)).sum();
    let pairs = PAIRS.iter().chain([&REPEATED]).filter(|(a, b, _)| counts[a - 1] * counts[b - 1] > 0);
    12.0 + own + pairs.map(|pair| pair.2).sum::<f64>()
}

pub fn sign(first: usize, then: usize) -> i8 {
    let gain = |plan: &[usize]| value(plan) - value(&[]);
    (gain(&[first, then]) - gain(&[first]) - gain(&[then])).clamp(-1.0, 1.0) as i8
}

/// Of five variables, by trying all.
pub fn highest() -> f64 {
    fn best(plan: Vec<usize>) -> f64 {
        let longer = (plan.last().copied().unwrap_or(0)..20).map(|next| best([&plan[..], &[next]].concat()));
        if plan.len() == 5 { value(&plan) } else { longer.fold(f64::MIN, f64::max) }
    }
    best(Vec::new())
}
