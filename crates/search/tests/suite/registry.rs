//! What every solver in the registry must do.

use echelon_search::{Budget, Entry, Fitness, Found, Point, Problem, REGISTRY, Space, Variable, drive};

struct Function {
    fitness: fn(&[f64]) -> Fitness,
    seen: Vec<Point>,
}

impl Problem for Function {
    type Error = ();

    async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, ()> {
        self.seen.extend_from_slice(points);
        Ok(points.iter().map(|point| (self.fitness)(point)).collect())
    }
}

fn space(step: f64) -> Space {
    Space::new(vec![Variable { min: -5.0, max: 10.0, step }; 4])
}

fn search(
    entry: &Entry,
    space: &Space,
    fitness: fn(&[f64]) -> Fitness,
    budget: usize,
    seed: u64,
) -> (Found, Vec<Point>) {
    let mut problem = Function { fitness, seen: Vec::new() };
    let mut solver = (entry.build)(space, &[9.0; 4], seed);
    let (found, _) = pollster::block_on(drive(&mut *solver, &mut problem, Budget::new(budget))).unwrap();
    (found, problem.seen)
}

fn sphere(point: &[f64]) -> Fitness {
    Fitness::new(point.iter().map(|value| (value - 1.5).powi(2)).sum(), 0.0)
}

#[test]
fn stays_within_bounds_steps_order_and_budget_and_never_repeats_work() {
    let mut space = space(0.5);
    space.ordered.push((2, 0));
    for entry in REGISTRY {
        let (found, mut seen) = search(entry, &space, sphere, 777, 1);
        assert!(found.proposals <= 777 && found.evaluations == seen.len(), "{}", entry.name);
        let allowed = |value: &f64| (-5.0..=10.0).contains(value) && (value * 2.0).fract() == 0.0;
        assert!(seen.iter().all(|point| point.iter().all(allowed) && point[2] <= point[0]), "{}", entry.name);
        seen.sort_by(|a, b| a.partial_cmp(b).unwrap());
        seen.dedup();
        assert_eq!(seen.len(), found.evaluations, "{}", entry.name);
    }
}

#[test]
fn repeats_under_a_seed() {
    for entry in REGISTRY {
        let seen = |seed| search(entry, &space(0.0), sphere, 500, seed).1;
        assert_eq!(seen(4), seen(4), "{}", entry.name);
        assert_ne!(seen(4), seen(5), "{}", entry.name);
    }
}

#[test]
fn survives_nan_and_a_flat_objective() {
    for entry in REGISTRY {
        let holed = |point: &[f64]| if point[0] < 1.0 { Fitness::new(f64::NAN, 0.0) } else { sphere(point) };
        // Of 6,000 uniform points, the nearest is expected at a squared distance of about 1.2.
        let within = if entry.name == "random" { 4.0 } else { 0.5 };
        assert!(search(entry, &space(0.0), holed, 6000, 1).0.fitness.objective() < within, "{}", entry.name);
        let (found, seen) = search(entry, &space(0.0), |_| Fitness::new(3.0, 0.0), 3000, 1);
        assert!(
            found.fitness.objective() == 3.0 && seen.iter().flatten().all(|value| value.is_finite()),
            "{}",
            entry.name
        );
    }
}

#[test]
fn finds_an_optimum_on_a_constraint() {
    for entry in REGISTRY.iter().filter(|entry| entry.name != "random") {
        // The nearest point to (1.5, ...) whose sum is 10 is (2.5, ...), at a squared distance of 4.
        let bound = |point: &[f64]| Fitness::new(sphere(point).objective(), 10.0 - point.iter().sum::<f64>());
        let (found, _) = search(entry, &space(0.0), bound, 30_000, 1);
        // A crossover rate of 0.1 changes one variable at a time, which is slow along a slanted constraint.
        let within = if entry.name == "de-best-2" { 4.1 } else { 4.05 };

        assert!(found.fitness.is_feasible() && found.fitness.objective() < within, "{}: {found:?}", entry.name);
    }
}

fn rosenbrock(point: &[f64]) -> Fitness {
    Fitness::new(point.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum(), 0.0)
}

fn rastrigin(point: &[f64]) -> Fitness {
    Fitness::new(point.iter().map(|x| x * x + 10.0 - 10.0 * (std::f64::consts::TAU * x).cos()).sum(), 0.0)
}

fn ackley(point: &[f64]) -> Fitness {
    let mean = |term: fn(f64) -> f64| point.iter().map(|&x| term(x)).sum::<f64>() / point.len() as f64;
    let ripples = mean(|x| (std::f64::consts::TAU * x).cos()).exp();
    Fitness::new(20.0 - 20.0 * (-0.2 * mean(|x| x * x).sqrt()).exp() + std::f64::consts::E - ripples, 0.0)
}

#[test]
fn beats_random_search_on_standard_functions() {
    for (index, function) in [sphere, rosenbrock, rastrigin, ackley].into_iter().enumerate() {
        let median = |entry: &Entry| {
            let results = (0..9).map(|seed| search(entry, &space(0.01), function, 4000, seed).0.fitness.objective());
            echelon_search::ranks::five_numbers(results).unwrap()[2]
        };
        let random = median(Entry::find("random").unwrap());
        for entry in REGISTRY.iter().filter(|entry| entry.name != "random") {
            assert!(median(entry) < random, "{} on function {index}: {} against {random}", entry.name, median(entry));
        }
    }
}

#[test]
fn every_setting_is_checked_has_an_effect_and_works_at_its_extremes() {
    let one_variable = Space::new(vec![Variable { min: 0.0, max: 2.0, step: 1.0 }]);
    for entry in REGISTRY {
        let run = |space: &Space, key: &str, value: f64, budget: usize| {
            let mut solver = entry.build_with(space, &vec![1.0; space.dimensions()], &[(key.into(), value)], 1)?;
            let mut problem = Function { fitness: rastrigin, seen: Vec::new() };
            let (found, _) = pollster::block_on(drive(&mut *solver, &mut problem, Budget::new(budget))).unwrap();
            assert!(problem.seen.iter().all(|point| *point == space.repair(point.clone())), "{} {key}", entry.name);
            Ok::<_, String>((found.evaluations, problem.seen))
        };
        assert!(run(&one_variable, "colour", 1.0, 1).unwrap_err().contains(entry.settings[0].key));
        for setting in entry.settings {
            for value in [setting.min - 1.0, setting.max + 1.0, f64::NAN] {
                assert!(run(&one_variable, setting.key, value, 1).unwrap_err().starts_with(setting.key));
            }
            for value in [setting.min, setting.max] {
                assert!(
                    run(&one_variable, setting.key, value, 1200).is_ok()
                        && run(&space(0.1), setting.key, value, 1200).is_ok()
                );
            }
            let values = if setting.choices.is_empty() {
                vec![setting.levels[0], setting.levels[3]]
            } else {
                (0..setting.choices.len()).map(|choice| choice as f64).collect()
            };
            let runs: Vec<_> =
                values.iter().map(|&value| run(&space(0.5), setting.key, value, 5000).unwrap()).collect();
            assert!(runs.windows(2).all(|pair| pair[0] != pair[1]), "{} {}", entry.name, setting.key);
        }
    }
}

#[test]
fn the_simplex_takes_the_steps_of_nelder_and_mead() {
    let line = Space::new(vec![Variable { min: -1e3, max: 1e3, step: 0.0 }]);
    let mut solver = Entry::find("simplex").unwrap().build_with(&line, &[0.0], &[("size".into(), 0.001)], 1).unwrap();
    let edge = solver.ask()[1][0];
    let mut after = |objectives: &[f64]| {
        solver.tell(&objectives.iter().map(|&objective| Fitness::new(objective, 0.0)).collect::<Vec<_>>());
        solver.ask().iter().map(|point| (point[0] / edge * 1e6).round() / 1e6).collect::<Vec<_>>()
    };
    // Reflect, expand, reflect from {1, 3}, contract inside, and reduce towards 3.
    assert_eq!(
        [after(&[9.0, 8.0]), after(&[7.0]), after(&[6.0]), after(&[9.0]), after(&[9.0])],
        [vec![2.0], vec![3.0], vec![5.0], vec![2.0], vec![3.0, 2.0]]
    );
}
