//! A program written against the first release, which must go on compiling and giving the same answers.
#![allow(deprecated)]

use echelon_model::examples;
use echelon_study::optimize::{Effort, Options, optimize};
use echelon_study::{Done, Engine, Error, Inline, Job, Network, Workers, lab, learn, lesson, simulate};
use pollster::block_on;
use std::cell::RefCell;
use std::sync::Arc;

/// Three engines that take turns on one thread.
#[derive(Default)]
struct Trio(RefCell<[Engine; 3]>);

impl Workers for Trio {
    fn count(&self) -> usize {
        3
    }

    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error> {
        let mut engines = self.0.borrow_mut();
        Ok(engines.iter_mut().zip(jobs).map(|(engine, job)| engine.run(network, &job)).collect())
    }
}

async fn answers<W: Workers>(workers: &W) -> Result<serde_json::Value, Error> {
    assert!(workers.count() > 0);
    let mut scenario = examples::find("single-site").unwrap().scenario();
    scenario.days = 60;
    let seed = echelon_sim::Luck::new(7).seed();
    let report = simulate(&scenario, seed, Some(200), workers).await?;

    let mut options = Options::default();
    options.effort = Effort::Quick;
    let best = optimize(&scenario, options, workers, |_| {}).await?;

    let history = learn::sample(&scenario, 100, seed, workers).await?;
    let (mins, mut options) = (vec![0.5; history.services.len()], learn::Options::default());
    (options.trees, options.generations, options.proposals) = (20, 10, 2);
    let learned: learn::Learned = learn::learn(history, &mins, None, options, workers, |_, _| {}).await?;

    let lesson = lesson::Lesson::from_json(lesson::BUILT_IN[0].1).unwrap();
    let worked: lesson::Worked = lesson.work(workers, drop).await?;

    let mut series = lab::Series::default();
    (series.contenders, series.repeats) = (vec![lab::Contender::new("de")], 1);
    (series.budget, series.replications) = (lab::Budget::Fixed(150), 2);
    let run: lab::Run = lab::Bench::new(&scenario, &series, lab::Memory::None, lab::NoStore)?.run(0).await?;
    Ok(serde_json::json!([report, best, learned, worked, run]))
}

#[test]
fn a_programs_own_workers_answer_as_inline_does() {
    assert_eq!(block_on(answers(&Trio::default())).unwrap(), block_on(answers(&Inline::default())).unwrap());
}

/// Buying has a crate of its own, and each of its earlier paths still names the same thing.
#[test]
fn planning_from_sales_keeps_its_paths() {
    #[allow(unused_imports, reason = "that they resolve is the test")]
    use echelon_study::replenish::{
        Backtest, Budget, Evidence, Exception, ExceptionKind, Forecast, Item, ItemChart, ItemRecord, LastForecast,
        Miss, Order, Planned, Recent, Record, Records, Replenishment, SalesMark, SeriesForecast, Span, TransferOffer,
        Verdict, expected_by_day, forecast, histories, item_chart, join, projected, replenish, replenish_part,
    };
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/format-1/plan.json");
    let (scenario, workers) =
        (echelon_model::Scenario::from_json(&std::fs::read_to_string(file).unwrap()).unwrap(), Trio::default());
    let whole: Result<Planned, Error> = block_on(replenish(&scenario, 1, &workers, drop));
    let parts: Vec<Evidence> =
        block_on(replenish_part(&scenario, 1, echelon_study::Shard::WHOLE, &workers, drop)).unwrap();
    let Planned { scenario: planned, mut replenishment, .. } = block_on(join(&scenario, 1, parts, &workers)).unwrap();
    replenishment.settle(&planned);
    assert_eq!(replenishment, whole.unwrap().replenishment);
    let (record, chart): (Record, ItemChart) =
        (replenishment.backtest.total.echelon, item_chart(&planned, None, "G-1001"));
    assert!(record.fill_rate > 0.8 && !chart.sold.is_empty());
    assert_eq!(histories(&replenishment.placed_in(&planned)).unwrap().len(), scenario.sales.len());
    assert_eq!(echelon_study::format::percent(0.5, 0), "50%");
}
