//! The what-if studies, curves and action plans, as a team's leader runs them.

use super::team::Team;
use super::{Throttle, reply, share_done};
use crate::platform::protocol::{Reply, Task};
use echelon_export::Finding;
use echelon_model::Scenario;
use echelon_study::{Error, erp, locate, plan, tradeoff, what_if};

pub async fn run(team: &Team, scenario: &Scenario, task: Task) -> Result<Reply, Error> {
    let progress = share_done();
    Ok(Reply::Found(match task {
        Task::Compare(options) => {
            Finding::Comparison(what_if::compare(scenario, &[], options, team, progress).await?.into())
        }
        Task::Sweep(axes, options) => Finding::Sweep(what_if::sweep(scenario, axes, options, team, progress).await?),
        Task::Tornado(change, options) => {
            Finding::Tornado(what_if::tornado(scenario, change, options, team, progress).await?)
        }
        Task::StressTest(days, options) => {
            Finding::StressTest(what_if::stress_test(scenario, days, options, team, progress).await?)
        }
        Task::Plan(options) => Finding::ActionPlan(plan::plan(scenario, options, team, progress).await?.into()),
        Task::Curve(options, None) => {
            Finding::Curve(tradeoff::stoppable(scenario, options, team, curve_so_far()).await?.into())
        }
        Task::Curve(options, Some(points)) => {
            Finding::Curve(tradeoff::conclude(scenario, options, points, team).await?.into())
        }
        Task::Locate(options) => Finding::Locations(locate::locate(scenario, options, team, progress).await?.into()),
        Task::Rules(system, seed) => Finding::Rules(erp::rules(scenario, &system, seed, team).await?.into()),
        Task::Measure(options) => {
            return Ok(Reply::Measured(plan::measure_correlations(scenario, options, team, progress).await?));
        }
    }))
}

fn curve_so_far() -> impl FnMut(tradeoff::Progress) {
    let mut throttle = Throttle::default();
    move |mut now| {
        if throttle.is_due() {
            now.front = now.front.iter().step_by(now.front.len() / 200 + 1).copied().collect();
            reply(&Reply::Tracing(now));
        }
    }
}
