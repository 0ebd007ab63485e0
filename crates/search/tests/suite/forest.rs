use echelon_search::forest::{Features, Forest, Splits};
use echelon_search::stats::r_squared;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn random_rows(count: usize, seed: u64) -> Vec<[f64; 3]> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| [(); 3].map(|()| rng.random())).collect()
}

fn smooth([x, y, _]: &[f64; 3]) -> f64 {
    1e9 + (4.0 * x).sin() + 2.0 * y * y
}

#[test]
fn a_step_is_cut_halfway_on_the_feature_that_explains_it() {
    let rows: Vec<[f64; 2]> = (0..200).map(|row| [f64::from(row % 7), f64::from(row % 2 * 10)]).collect();
    let targets: Vec<f64> = rows.iter().map(|row| if row[1] > 0.0 { 8.0 } else { 3.0 }).collect();
    let forest = Forest::grow(&Features::new(rows), &targets, Splits::Best, 1, 0..10);
    let predictions = forest.predict(&Features::new([[3.0, 5.0], [3.0, 5.001], [-99.0, 99.0]]));
    assert!(
        predictions.iter().zip([3.0, 8.0, 8.0]).all(|(it, step)| (it.mean - step).abs() < 1e-12 && it.spread < 1e-6),
        "{predictions:?}"
    );
}

#[test]
fn learns_a_smooth_function_and_knows_how_well() {
    let (seen, unseen) = (random_rows(600, 1), random_rows(300, 2));
    let targets: Vec<f64> = seen.iter().map(smooth).collect();
    for splits in [Splits::Best, Splits::Random] {
        let features = Features::new(seen.clone());
        let forest = Forest::grow(&features, &targets, splits, 1, 0..60);
        let on_new = r_squared(
            forest.predict(&Features::new(unseen.clone())).iter().map(|it| it.mean).zip(unseen.iter().map(smooth)),
        );
        let out_of_bag = r_squared(forest.out_of_bag(&features).iter().map(|it| it.unwrap().mean).zip(targets.clone()));
        assert!(on_new > 0.98 && (on_new - out_of_bag).abs() < 0.006, "{splits:?}: {on_new} and {out_of_bag}");
    }
}

#[test]
fn out_of_bag_is_not_fooled_by_noise_that_the_forest_has_memorized() {
    let (features, noise) =
        (Features::new(random_rows(400, 1)), random_rows(400, 2).iter().map(|row| row[0]).collect::<Vec<_>>());
    let forest = Forest::grow(&features, &noise, Splits::Best, 1, 0..60);
    assert!(r_squared(forest.predict(&features).iter().map(|it| it.mean).zip(noise.clone())) > 0.75);
    assert!(r_squared(forest.out_of_bag(&features).iter().map(|it| it.unwrap().mean).zip(noise)) < 0.0);
}

#[test]
fn trees_grown_apart_make_the_same_forest() {
    let rows = random_rows(50, 1);
    let (features, targets) = (Features::new(rows.clone()), rows.iter().map(smooth).collect::<Vec<_>>());
    let grow = |seed, trees| Forest::grow(&features, &targets, Splits::Random, seed, trees);
    let mut joined = grow(4, 0..3);
    joined.join(grow(4, 3..8));
    assert!(joined == grow(4, 0..8) && joined != grow(5, 0..8));
}

#[test]
fn equal_rows_with_different_results_give_their_mean() {
    let targets: Vec<f64> = (0..100).map(|row| f64::from(row % 2)).collect();
    for splits in [Splits::Best, Splits::Random] {
        let forest = Forest::grow(&Features::new(vec![[1.0, 2.0]; 100]), &targets, splits, 1, 0..100);
        assert!((forest.predict(&Features::new([[1.0, 2.0]]))[0].mean - 0.5).abs() < 0.02);
    }
}
