use echelon_model::{Scenario, examples};
use echelon_study::Error;
use echelon_study::benchmark::{
    Bench, Budget, Contender, Context, Design, Fitness, Goal, Key, Memory, NoStore, Run, Series, Store, Usage, WEIGHTS,
    conclude,
};
use pollster::block_on;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Default)]
struct Shelf(RefCell<HashMap<(Context, Key), Fitness>>);

impl Store for &Shelf {
    fn takes(&self, _: u64) -> bool {
        true
    }

    async fn get(&self, context: &Context, keys: &[Key]) -> Result<Vec<Option<Fitness>>, Error> {
        Ok(keys.iter().map(|key| self.0.borrow().get(&(*context, key.clone())).copied()).collect())
    }

    async fn all(&self, context: &Context) -> Result<Vec<(Key, Fitness)>, Error> {
        Ok(self
            .0
            .borrow()
            .iter()
            .filter(|(key, _)| key.0 == *context)
            .map(|(key, fitness)| (key.1.clone(), *fitness))
            .collect())
    }

    async fn put(&self, context: &Context, records: &[(Key, Fitness)]) -> Result<(), Error> {
        self.0.borrow_mut().extend(records.iter().map(|(key, fitness)| ((*context, key.clone()), *fitness)));
        Ok(())
    }
}

fn store() -> Scenario {
    let mut scenario = examples::find("single-site").unwrap().scenario();
    scenario.days = 60;
    scenario
}

fn series(methods: &[&str], repeats: u32, budget: u32) -> Series {
    let mut series = Series::default();
    (series.contenders, series.repeats) = (methods.iter().map(|method| Contender::new(method)).collect(), repeats);
    (series.budget, series.replications) = (Budget::Fixed(budget), 2);
    series
}

fn runs(scenario: &Scenario, series: &Series, memory: Memory, store: impl Store) -> (Vec<Run>, Usage) {
    let mut bench = Bench::new(scenario, series, memory, store).unwrap();
    ((0..series.run_count().unwrap()).map(|number| block_on(bench.run(number)).unwrap()).collect(), bench.take_usage())
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn results_are_the_same_with_any_memory_and_with_the_store_on_or_off(seed: u64, most in 1_u32..100) {
        let (mut series, shelf) = (series(&["annealing", "de"], 2, 150), Shelf::default());
        series.seed = seed;
        let (plain, usage) = runs(&store(), &series, Memory::None, NoStore);
        prop_assert_eq!((usage.simulated, usage.simulations_saved), (600, 0));
        prop_assert_eq!(&runs(&store(), &series, Memory::Bounded(most), &shelf).0, &plain);
        for (memory, hits) in [(Memory::None, (0, 600)), (Memory::All, (600, 0))] {
            let (again, usage) = runs(&store(), &series, memory, &shelf);
            prop_assert_eq!((&again, (usage.memory_hits, usage.store_hits), usage.simulations_saved), (&plain, hits, 1200));
        }
    }

    #[test]
    fn a_change_never_gets_an_old_result(what in 0..7, by in 1_u32..5) {
        let (mut scenario, mut series, shelf) = (store(), series(&["random"], 1, 40), Shelf::default());
        runs(&scenario, &series, Memory::None, &shelf);
        match what {
            0 => scenario.demand[0].backorder_cost += f64::from(by) * 1e-9,
            1 => scenario.warm_up_days += by,
            2 => scenario.demand[0].shortage = echelon_model::Shortage::LoseUnits,
            3 => scenario.targets.push(echelon_model::Target::new(echelon_model::Measure::FillRate, 0.9)),
            4 => series.seed += u64::from(by),
            5 => series.replications += by,
            _ => series.values = Some(8 + by),
        }
        let (kept, usage) = runs(&scenario, &series, Memory::All, &shelf);
        prop_assert_eq!((kept, usage.simulations_saved), (runs(&scenario, &series, Memory::None, NoStore).0, 0));
    }
}

#[test]
fn a_bounded_memory_forgets_the_oldest() {
    let mut bench = Bench::new(&store(), &series(&["de"], 1, 1), Memory::Bounded(2), NoStore).unwrap();
    for level in [20.0, 21.0, 20.0, 22.0, 21.0, 20.0] {
        block_on(bench.evaluate(&[vec![5.0, level]])).unwrap();
    }
    let usage = bench.take_usage();
    assert_eq!((usage.memory_hits, usage.simulated, usage.record_bytes), (2, 4, 18));
}

#[test]
fn random_search_without_repeats_ends_at_the_enumerated_optimum() {
    let mut series = series(&["random"], 4, 1000);
    (series.values, series.goal, series.tolerance) = (Some(12), Goal::Optimum, 0.0);
    let mut bench = Bench::new(&store(), &series, Memory::None, NoStore).unwrap();
    block_on(bench.settle_goal(drop)).unwrap();
    let runs = runs(&store(), bench.series(), Memory::None, NoStore).0;
    assert!(runs.iter().all(|run| Goal::Value(run.loss) == bench.series().goal
        && run.candidates == run.best_at
        && run.candidates <= 144));
    assert_eq!(conclude(&store(), bench.series(), runs, WEIGHTS).unwrap().methods[0].marks.success, 1.0);
}

#[test]
fn standings_are_as_worked_by_hand() {
    let mut series = series(&["de"], 2, 100);
    series.contenders[0].grid.push(("scale".into(), vec![0.5, 0.9]));
    let run = |(number, (loss, violation, best_at))| {
        let mut run = Run::default();
        (run.number, run.loss, run.violation, run.best_at, run.candidates) = (number, loss, violation, best_at, 100);
        run
    };
    let runs: Vec<Run> = [(110.0, 0.0, 50), (100.0, 0.0, 10), (1.0, 0.1, 50), (102.0, 0.0, 30)]
        .into_iter()
        .enumerate()
        .map(run)
        .collect();
    assert!(conclude(&store(), &series, runs[1..].to_vec(), WEIGHTS).is_err());
    let standings = conclude(&store(), &series, runs, [1.0; 4]).unwrap();
    let (best, worst) = (&standings.trials[0], &standings.trials[1]);
    assert_eq!(
        (best.trial.settings_label(), best.in_best_quarter, worst.in_best_quarter),
        ("scale 0.9".into(), true, false)
    );
    assert_eq!((standings.reference, best.marks.gaps.unwrap()[2], worst.marks.on_target), (Some(100.0), 0.01, 0.5));
    // Ranks of 0 and 1/3: success 1/2, quality 5/6, consistency 5/6 and speed 4/5.
    assert!((best.marks.score - (0.5 + 10.0 / 6.0 + 0.8) / 4.0).abs() < 1e-12);
    assert_eq!(
        standings.effects[0].levels.iter().map(|level| (&*level.0, (level.1 * 6.0).round())).collect::<Vec<_>>(),
        [("0.5", 5.0), ("0.9", 1.0)]
    );
}

#[test]
fn designs_have_their_sizes_and_faults_are_named() {
    let mut series = series(&["ede", "random"], 1, 10);
    series.design = Design::L16;
    assert_eq!(series.run_count(), Ok(16 + 2));
    (series.design, series.contenders[0].grid) =
        (Design::Grid, vec![("scale".into(), vec![0.5, 0.7, 0.9]), ("decay".into(), vec![0.1, 0.2])]);
    assert_eq!(series.trials().unwrap()[4].settings_label(), "scale 0.7, decay 0.2");
    series.contenders[0].grid[1].1.push(2.0);
    assert_eq!(series.run_count(), Err("ede: decay must be from 0 to 1.".into()));
}
