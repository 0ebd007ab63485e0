//! The test problems of Zitzler, Deb and Thiele (2000).

use echelon_search::nsga::{Nsga2, Objectives, Operators};
use echelon_search::{Space, Variable};

/// `distance` is 1 on the true front.
pub fn objectives(problem: u32, first: f64, distance: f64) -> [f64; 2] {
    let share = first / distance;
    let shape = match problem {
        1 => 1.0 - share.sqrt(),
        2 => 1.0 - share * share,
        _ => 1.0 - share.sqrt() - share * (10.0 * std::f64::consts::PI * first).sin(),
    };
    [first, distance * shape]
}

/// The front after 25,000 evaluations, with 30 variables.
pub fn solve(problem: u32, operators: Operators, seed: u64) -> Vec<[f64; 2]> {
    let mut solver =
        Nsga2::new(&Space::new(vec![Variable { min: 0.0, max: 1.0, step: 0.0 }; 30]), &[], 100, operators, seed);
    let score = |point: &Vec<f64>| {
        Objectives::new(objectives(problem, point[0], 1.0 + 9.0 * point[1..].iter().sum::<f64>() / 29.0), 0.0)
    };
    for _ in 0..250 {
        let scores: Vec<Objectives> = solver.ask().iter().map(score).collect();
        solver.tell(&scores);
    }
    solver.front().map(|member| member.objectives.values()).collect()
}
