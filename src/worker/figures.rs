//! The worker that keeps the key figures up to date. The first view needs nothing else, so it is a program of its
//! own, without the searches.

use super::{failure, listen, reply};
use crate::platform::protocol::{FIRST_STEP, FiguresRequest, Reply, decode, read_scenario};
use echelon_model::{Kind, Scenario};
use echelon_study::explain::explain;
use echelon_study::tradeoff::assess_plan;
use echelon_study::{Error, Local, Network, Simulation, compile};
use std::sync::Arc;

/// Stock-point-days in each step after the first: few enough that an edit never waits long.
const LATER_STEP: u64 = 400_000;

pub fn start() {
    let mut live = None;
    listen(move |event| match decode(&event.data()) {
        Ok(FiguresRequest::Simulate { scenario, seed, replications }) => {
            let started = read_scenario(&scenario).and_then(|scenario| match scenario.kind {
                Kind::Production => Ok(Reply::Planned(assess_plan(&scenario, seed)?.map(Box::new))),
                _ => live.insert(Live::new(&scenario, seed, replications)?).step(FIRST_STEP),
            });
            reply(&started.unwrap_or_else(failure));
        }
        Ok(FiguresRequest::Continue) => {
            live.iter_mut().for_each(|live| reply(&live.step(LATER_STEP).unwrap_or_else(failure)))
        }
        Err(cause) => reply(&Reply::Crashed(cause)),
    });
}

/// The simulation behind the key figures.
struct Live {
    network: Arc<Network>,
    simulation: Simulation,
    seed: u64,
}

impl Live {
    fn new(scenario: &Scenario, seed: u64, replications: Option<u32>) -> Result<Self, Error> {
        let network = compile(scenario)?;
        Ok(Self { simulation: Simulation::new(&network, seed, replications), network, seed })
    }

    // `Local` never waits, so blocking on it never parks this thread.
    fn step(&mut self, work: u64) -> Result<Reply, Error> {
        let was_finished = self.simulation.is_finished();
        pollster::block_on(self.simulation.advance(work, &Local::narrow()))?;
        let report = self.simulation.report().expect("a step has run");
        if !was_finished {
            return Ok(Reply::Figures { report: Box::new(report), is_final: self.simulation.is_finished() });
        }
        let explanation = pollster::block_on(explain(&self.network, &report, self.seed, &Local::narrow()))?;
        Ok(Reply::Explained { explanation, total_costs: self.simulation.total_costs() })
    }
}
