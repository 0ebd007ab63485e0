//! The facility location solver beside every possible set, each allocated by a linear programme.

use echelon_search::facilities::Facilities;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const SITES: usize = 6;

fn instance(seed: u64) -> Facilities {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut draw = |count: usize, most: f64| (0..count).map(|_| rng.random_range(1.0..most)).collect::<Vec<f64>>();
    let mut problem = Facilities::new(draw(SITES, 60.0), draw(9, 9.0), (0..SITES).map(|_| draw(9, 12.0)).collect());
    if !seed.is_multiple_of(3) {
        problem.capacity = draw(SITES, 36.0);
    }
    problem.kept[0] = seed.is_multiple_of(5);
    problem.count = [1..=SITES, 1..=2, 3..=3, 4..=5][seed as usize % 4].clone();
    problem
}

fn cost_of(problem: &Facilities, open: &[usize]) -> Option<f64> {
    let mut programme = Problem::new(OptimizationDirection::Minimize);
    let mut of_site =
        |&site: &usize| problem.rates[site].iter().map(|&rate| programme.add_var(rate, (0.0, 1e6))).collect();
    let flows: Vec<Vec<_>> = open.iter().map(&mut of_site).collect();
    for (customer, &units) in problem.demand.iter().enumerate() {
        programme.add_constraint(flows.iter().map(|own| (own[customer], 1.0)), ComparisonOp::Eq, units);
    }
    for (own, &site) in flows.iter().zip(open) {
        programme.add_constraint(
            own.iter().map(|&flow| (flow, 1.0)),
            ComparisonOp::Le,
            problem.capacity[site].min(1e6),
        );
    }
    Some(
        programme.solve().ok()?.into_solution().ok()?.objective()
            + open.iter().map(|&site| problem.fixed[site]).sum::<f64>(),
    )
}

#[test]
fn it_finds_the_best_set_and_its_bound_never_passes_it() {
    let mut solved = 0;
    for seed in 0..120 {
        let mut problem = instance(seed);
        let sets =
            (1..1_usize << SITES).map(|bits| (0..SITES).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>());
        let allowed = sets.filter(|open| problem.count.contains(&open.len()) && (open[0] == 0 || !problem.kept[0]));
        let best = allowed.filter_map(|open| cost_of(&problem, &open)).reduce(f64::min);
        let found = problem.solve(&[], 10_000_000);
        assert_eq!(found.is_some(), best.is_some(), "seed {seed}");
        let Some((found, best)) = found.zip(best) else { continue };
        assert!((found.cost / best - 1.0).abs() < 2e-5 && found.lower_bound > 0.9999 * best, "seed {seed}");
        assert!(problem.solve(&[], 1).unwrap().lower_bound <= best * (1.0 + 1e-9), "seed {seed}");
        solved += 1;

        problem.single_source = true;
        let Some(whole) = problem.solve(&[], 10_000_000) else { continue };
        assert_eq!(whole.flows.iter().map(|flow| flow.2).collect::<Vec<_>>(), problem.demand);
        let load = |site: usize| whole.flows.iter().filter(|flow| flow.0 == site).map(|flow| flow.2).sum::<f64>();
        assert!((0..SITES).all(|site| load(site) <= problem.capacity[site] + 1e-9), "seed {seed}");
        assert!(whole.lower_bound <= whole.cost && whole.cost >= best * (1.0 - 1e-9), "seed {seed}");
    }
    assert!(solved > 80);
}
