#[path = "../support/polynomial.rs"]
mod polynomial;

use echelon_search::Fitness;
use echelon_search::plans::{Approach, Crossover, Evolution, Relations};

#[test]
fn approach_4_gives_the_chances_of_the_papers_example() {
    let relations = Relations::new(20, |_, then| [1, 1, 1, 1, -1, -1, -1, -1, -1].get(then).copied().unwrap_or(0));
    let is_near = |chances: Vec<f64>, expected: [f64; 3]| {
        [0, 4, 9].into_iter().zip(expected).all(|(action, chance)| (chances[action] - chance).abs() < 1e-12)
    };
    assert!(is_near(relations.chances(Approach::LastChances, &[7, 7]), [0.08125, 0.025, 0.05]));
    // Approach 5 does not start afresh.
    assert!(is_near(relations.chances(Approach::RunningChances, &[7, 7]), [0.096875, 0.0125, 0.05]));
}

#[test]
fn the_classes_move_as_each_approach_says() {
    // After action 0, action 1 is positive and 2 negative. After action 1, actions 2 and 3 are positive.
    let relations = Relations::new(4, |first, then| [[0, 1, -1, 0], [0, 0, 1, 1], [0; 4], [0; 4]][first][then]);
    let chances = |approach| {
        relations.chances(approach, &[0, 1]).iter().map(|chance| (chance * 1800.0).round()).collect::<Vec<_>>()
    };
    assert_eq!(chances(Approach::LastClass), [200.0, 200.0, 700.0, 700.0]);
    assert_eq!(chances(Approach::MovingClasses), [200.0, 700.0, 200.0, 700.0]);
    assert_eq!(chances(Approach::StrictClasses), [360.0, 630.0, 180.0, 630.0]);
    assert_eq!(chances(Approach::Random), [450.0; 4]);
}

#[test]
fn evolution_finds_the_top_of_the_polynomial_with_every_approach_and_crossover() {
    let (relations, highest) = (Relations::new(20, polynomial::sign), polynomial::highest());
    for (&approach, &crossover) in
        Approach::ALL.iter().flat_map(|approach| Crossover::ALL.iter().map(move |crossover| (approach, crossover)))
    {
        let (mut evolution, mut best) = (Evolution::new(&relations, 5, approach, crossover, 1), f64::MIN);
        for _ in 0..150 {
            let values: Vec<f64> = evolution.ask().iter().map(|plan| polynomial::value(plan)).collect();
            best = values.iter().copied().fold(best, f64::max);
            evolution.tell(&values.iter().map(|value| Fitness::new(-value, 0.0)).collect::<Vec<_>>());
        }
        assert_eq!(best, highest, "{approach:?} {crossover:?}");
    }
}
