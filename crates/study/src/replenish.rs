//! From a scenario's sales to today's orders. The work is that of [`echelon_buying`], on a study's workers.

pub use echelon_buying::{
    Amounts, Backtest, BacktestRecord as Record, Budget, Change, Draft, Exception, ExceptionKind, Forecast, Item,
    ItemChart, ItemRecord, LastForecast, LiveScore, LiveSpan, Load, MarginEvidence as Evidence, Miss, Month, Order,
    Outlook, Outlooks, OverdueLine, Planned, Projection, Recent, RecordedSales, Records, Replenishment, SalesMark,
    SeriesForecast, Shipment, Span, SplitStudy, SupplierRecord, TargetRecord, TransferOffer, USUAL_MONTHS, Verdict,
    as_market, expected_by_day, forecast, forecast_demand, forecast_with_drivers, item_chart, projected,
};

use crate::evaluate::{Cache, Executor, Task};
use crate::{Error, Shard};
use echelon_buying::{FixedPolicies, Keep, Planner, Queue, Replayed, Replayers, Simulated, Simulators, separate};
pub(crate) use echelon_buying::{Futures, Replay};
use echelon_model::{Scenario, Values};
use echelon_sim::Network;
use std::sync::Arc;

impl Task for Replay {
    type Output = Result<Replayed, String>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        Replay::run(self)
    }
}

impl Task for Futures {
    type Output = Result<Simulated, String>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        Futures::run(self)
    }
}

/// Lets a study's workers replay the past and simulate the months ahead for a [`Planner`].
pub struct OnWorkers<'a, W>(pub &'a W);

impl<W> OnWorkers<'_, W> {
    async fn run<T, Answer>(&self, tasks: Queue<'_, T>, keep: Keep<'_, Answer>) -> Result<(), echelon_buying::Error>
    where
        T: Task<Output = Result<Answer, String>>,
        W: Executor<T>,
    {
        let mut failure = None;
        let mut note = |place, answer| match answer {
            Ok(answer) => keep(place, answer),
            Err(cause) => failure = Some(cause),
        };
        let outcome = self.0.queue(tasks, &mut note).await.map_err(|error| match error {
            Error::Worker(cause) => cause,
            other => other.to_string(),
        });
        outcome.and(failure.map_or(Ok(()), Err)).map_err(echelon_buying::Error::Worker)
    }
}

impl<W: Executor<Replay>> Replayers for OnWorkers<'_, W> {
    async fn replay(&self, replays: Queue<'_, Replay>, keep: Keep<'_, Replayed>) -> Result<(), echelon_buying::Error> {
        self.run(replays, keep).await
    }
}

impl<W: Executor<Futures>> Simulators for OnWorkers<'_, W> {
    async fn simulate(&self, jobs: Queue<'_, Futures>, keep: Keep<'_, Simulated>) -> Result<(), echelon_buying::Error> {
        self.run(jobs, keep).await
    }
}

impl From<echelon_buying::Error> for Error {
    fn from(error: echelon_buying::Error) -> Self {
        match error {
            echelon_buying::Error::Invalid(problems) => Self::Invalid(problems),
            echelon_buying::Error::Worker(cause) => Self::Worker(cause),
            other => Self::Worker(other.to_string()),
        }
    }
}

/// See [`echelon_buying::replenish`].
pub async fn replenish(
    scenario: &Scenario,
    seed: u64,
    workers: &impl Executor<Replay>,
    progress: impl FnMut(f64),
) -> Result<Planned, Error> {
    Ok(echelon_buying::replenish(scenario, seed, &OnWorkers(workers), progress).await?)
}

/// Only a shard's part of the search for the margins. The forecasts pool all items, so each shard makes them all.
pub async fn replenish_part(
    scenario: &Scenario,
    seed: u64,
    shard: Shard,
    workers: &impl Executor<Replay>,
    progress: impl FnMut(f64),
) -> Result<Vec<Evidence>, Error> {
    let (facts, decisions) = separate(scenario.clone(), FixedPolicies::Replace);
    Ok(Planner::new(facts, seed)
        .evidence(&decisions, |bundle| shard.has(bundle), &OnWorkers(workers), progress)
        .await?)
}

/// What [`replenish`] would have given, from the parts of all shards, [interleaved](Shard::interleave).
pub async fn join(
    scenario: &Scenario,
    seed: u64,
    parts: Vec<Evidence>,
    workers: &impl Executor<Replay>,
) -> Result<Planned, Error> {
    let (facts, decisions) = separate(scenario.clone(), FixedPolicies::Replace);
    let mut planner = Planner::new(facts, seed);
    planner.take_evidence(&decisions, parts)?;
    Ok(planner.finish(&decisions, &OnWorkers(workers), |_| {}).await?)
}

/// Each history of a scenario with its name, all equally long, as [`forecast`] takes them.
pub fn histories(scenario: &Scenario) -> Result<Vec<(String, Values)>, Error> {
    Ok(echelon_buying::histories(scenario)?)
}

/// The same with their stock-outs, as [`forecast_demand`] takes them.
pub fn recorded_sales(scenario: &Scenario) -> Result<Vec<RecordedSales>, Error> {
    Ok(echelon_buying::recorded_sales(scenario)?)
}
