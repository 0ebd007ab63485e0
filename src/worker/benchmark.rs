//! A worker's part in a series: it holds a bench, and does one run at a time as the page asks.

use super::share_done;
use crate::platform::LabStore;
use crate::platform::protocol::{BenchmarkJob, BenchmarkRequest, Reply, read_scenario};
use echelon_export::Finding;
use echelon_study::Error;
use echelon_study::benchmark::{Bench, conclude};
use std::cell::Cell;

thread_local!(static BENCH: Cell<Option<Bench<LabStore>>> = const { Cell::new(None) });

pub async fn answer(request: BenchmarkRequest) -> Result<Reply, Error> {
    match request {
        BenchmarkRequest::Prepare(BenchmarkJob { scenario, series, memory, keeps_evaluations, .. }) => {
            let mut bench =
                Bench::new(&read_scenario(&scenario)?, &series, memory, LabStore::open(keeps_evaluations).await)?;
            bench.settle_goal(share_done()).await?;
            let prepared = Reply::Prepared(bench.series().clone(), bench.store().runs(&bench.identity()).await);
            BENCH.set(Some(bench));
            Ok(prepared)
        }
        BenchmarkRequest::Run(number) => {
            let mut bench = BENCH.take().ok_or_else(|| Error::Worker("No comparison was prepared.".into()))?;
            let run = bench.run(number).await?;
            let is_kept = bench.store().keep(&bench.identity(), &run).await;
            let ran = Reply::Ran { run, usage: bench.take_usage(), is_kept };
            BENCH.set(Some(bench));
            Ok(ran)
        }
        BenchmarkRequest::Conclude(job, runs) => Ok(Reply::Found(Finding::Series(
            conclude(&read_scenario(&job.scenario)?, &job.series, runs, job.weights)?.into(),
        ))),
    }
}
