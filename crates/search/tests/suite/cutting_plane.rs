//! Minimize x + 4y subject to ln x + ln y >= ln 4. The optimum is 8 at (4, 1), with a multiplier of 4.

use echelon_search::cutting_plane::{NoisyProblem, Observation, Settings, check, minimize};
use echelon_search::{Point, Space, Variable};
use pollster::block_on;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

struct Hyperbola {
    noise: f64,
}

impl NoisyProblem for Hyperbola {
    type Error = ();

    async fn observe(&mut self, points: &[Point], iteration: u32, restart: u32) -> Result<Vec<Observation>, ()> {
        let (mut rng, noise) =
            (Xoshiro256PlusPlus::seed_from_u64(iteration.into()), self.noise / f64::from(1 + restart));
        let luck: Vec<f64> = (0..16).map(|_| noise * rng.random_range(-1.0..1.0)).collect();
        let shift: echelon_search::stats::Moments = luck.iter().copied().collect();
        let observe = |point: &Point| Observation {
            objective: luck.iter().map(|luck| point[0] + 4.0 * point[1] + luck).collect(),
            slacks: vec![((point[0] * point[1] / 4.0).ln() + shift.mean(), shift.standard_error())],
        };
        Ok(points.iter().map(observe).collect())
    }
}

fn space() -> Space {
    Space::new(vec![Variable { min: 0.1, max: 20.0, step: 0.0 }; 2])
}

fn settings() -> Settings {
    Settings::new(vec![2.0, 0.5])
}

#[test]
fn the_kkt_test_accepts_the_optimum_and_rejects_other_points() {
    let verdict =
        |point: [f64; 2]| block_on(check(&mut Hyperbola { noise: 0.001 }, &space(), &point, &settings())).unwrap();
    let optimum = verdict([4.0, 1.0]);
    assert!(optimum.passed && optimum.r_squared > 0.999 && (optimum.multipliers[0] - 4.0).abs() < 0.02, "{optimum:?}");
    let on_the_constraint = verdict([2.0, 2.0]);
    assert!(!on_the_constraint.passed && on_the_constraint.r_squared < 0.8, "{on_the_constraint:?}");
    let with_slack = verdict([8.0, 2.0]);
    assert!(!with_slack.passed && with_slack.multipliers == [0.0], "{with_slack:?}");
    assert!(!verdict([2.0, 0.5]).passed, "stationary, but infeasible");
}

#[test]
fn finds_the_optimum_with_and_without_noise() {
    for noise in [0.0, 0.02] {
        let outcome = block_on(minimize(&mut Hyperbola { noise }, &space(), &[9.0, 9.0], &settings())).unwrap();
        let [x, y] = outcome.point[..] else { panic!("two variables") };
        assert!(x * y >= 4.0 && x + 4.0 * y < 8.06 && outcome.kkt.passed, "{outcome:?}");
    }
}
