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
        assert!(search(entry, &space(0.0), holed, 6000, 1).0.fitness.objective() < 0.5, "{}", entry.name);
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
    for entry in REGISTRY {
        // The nearest point to (1.5, ...) whose sum is 10 is (2.5, ...), at a squared distance of 4.
        let bound = |point: &[f64]| Fitness::new(sphere(point).objective(), 10.0 - point.iter().sum::<f64>());
        let (found, _) = search(entry, &space(0.0), bound, 30_000, 1);
        // A crossover rate of 0.1 changes one variable at a time, which is slow along a slanted constraint.
        let within = if entry.name == "de-best-2" { 4.1 } else { 4.05 };
        assert!(found.fitness.is_feasible() && found.fitness.objective() < within, "{}: {found:?}", entry.name);
    }
}
