use echelon_search::{Space, Variable};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn variable() -> impl Strategy<Value = Variable> {
    let step = prop::sample::select(vec![0.0, 1e-6, 0.01, 0.1, 0.25, 0.3, 1.0, 7.0, 1000.0]);
    let end = prop_oneof![(-50..50).prop_map(|tenths| f64::from(tenths) / 10.0), -1e7..1e7];
    (end.clone(), end, step).prop_map(|(a, b, step)| Variable { min: a.min(b), max: a.max(b), step })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn packing_round_trips_and_so_never_collides(variables in prop::collection::vec(variable(), 1..40), seed: u64) {
        let space = Space::new(variables);
        let corners = [-1e9, 1e9].map(|far| space.repair(vec![far; space.dimensions()]));
        for point in space.sample(20, seed).into_iter().chain(corners) {
            let packed = space.pack(&point).unwrap();
            prop_assert_eq!((packed.len(), space.unpack(&packed)), (space.packed_size(), Some(point)));
        }
    }

    #[test]
    fn a_mirrored_value_is_in_range(variable in variable(), value: f64) {
        prop_assert!(variable.contains(variable.snap(variable.mirror(value))));
    }
}

#[test]
fn a_whole_grid_has_distinct_keys_and_nothing_else_has_one() {
    let space =
        Space::new(vec![Variable { min: -0.37, max: 0.3, step: 0.1 }, Variable { min: -4.0, max: 5.0, step: 2.0 }]);
    let keys: std::collections::HashSet<_> =
        space.every_point(48).unwrap().iter().map(|point| space.pack(point).unwrap()).collect();
    assert_eq!((keys.len(), space.packed_size()), (8 * 6, 1));
    assert_eq!([space.pack(&[0.05, 2.0]), space.pack(&[0.1, 6.0]), space.pack(&[0.1])], [None, None, None]);
    assert_eq!(space.every_point(47), None);
}

#[test]
fn mirrors_as_often_as_it_takes() {
    let variable = Variable { min: 2.0, max: 12.0, step: 1.0 };
    assert_eq!([-1.0, 15.0, 25.0, 7.0].map(|value| variable.mirror(value)), [5.0, 9.0, 5.0, 7.0]);
}

#[test]
fn the_entropy_budget_is_held_at_its_peak() {
    let budget = |digits| Space::new(vec![Variable { min: 0.0, max: 9.0, step: 1.0 }; digits]).entropy_budget();
    assert_eq!([4, 10, 20, 400].map(budget), [1584, 100_000, 100_000, 100_000]);
}
