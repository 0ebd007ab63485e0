#[path = "../support/zdt.rs"]
mod zdt;

use echelon_search::nsga::{Nsga2, Objectives, Operators, pareto};
use echelon_search::{Space, Variable};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

#[test]
fn finds_the_analytic_fronts_of_zdt1_to_zdt3() {
    for problem in 1..=3 {
        let curve: Vec<[f64; 2]> =
            (0..=1000).map(|step| zdt::objectives(problem, f64::from(step) / 1000.0, 1.0)).collect();
        let truth: Vec<[f64; 2]> = pareto::non_dominated(&curve).into_iter().map(|index| curve[index]).collect();
        for (operators, within) in [(Operators::DEB, 0.006), (Operators::WANG, 0.25)] {
            let distance = pareto::igd(&zdt::solve(problem, operators, 1), &truth);
            assert!(distance < within, "ZDT{problem}, {operators:?}: {distance}");
        }
    }
}

#[test]
fn the_sort_agrees_with_peeling_by_brute_force() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        // Few values, so that ties are common.
        let mut draw = |most: i32| f64::from(rng.random_range(0..most));
        let all: Vec<Objectives> =
            (0..draw(40) as usize).map(|_| Objectives::new([draw(6), draw(6)], draw(8) - 5.0)).collect();
        let mut left: Vec<usize> = (0..all.len()).collect();
        for mut front in pareto::sort_into_fronts(&all) {
            front.sort_unstable();
            let (best, rest): (Vec<usize>, _) =
                left.iter().partition(|&&index| !left.iter().any(|&other| all[other].dominates(&all[index])));
            assert_eq!(front, best);
            left = rest;
        }
        assert!(left.is_empty());
    }
}

#[test]
fn a_constraint_cuts_the_front_and_a_tiny_space_is_exhausted() {
    let mut solver =
        Nsga2::new(&Space::new(vec![Variable { min: 0.0, max: 9.0, step: 1.0 }]), &[], 20, Operators::WANG, 1);
    for _ in 0..30 {
        let scores: Vec<Objectives> =
            solver.ask().iter().map(|point| Objectives::new([point[0], -point[0]], 6.0 - point[0])).collect();
        solver.tell(&scores);
    }
    let mut front: Vec<f64> = solver.front().map(|member| member.point[0]).collect();
    front.dedup();
    assert_eq!(front, [6.0, 7.0, 8.0, 9.0]);
}

#[test]
fn measures_match_hand_values() {
    let front = [[0.0, 4.0], [1.0, 1.0], [1.5, 0.9], [3.0, 0.0]];
    assert!((pareto::hypervolume(&front, [4.0, 5.0]) - (4.0 + 9.0 + 0.25 + 0.9)).abs() < 1e-12);
    assert_eq!(
        (pareto::maximum_spread(&front), pareto::knee(&front), pareto::thin(&front, 3)),
        (5.0, 1, vec![0, 1, 3])
    );
    assert_eq!(pareto::igd(&front, &[[0.0, 4.0], [3.0, -1.0]]), 0.5);
}
