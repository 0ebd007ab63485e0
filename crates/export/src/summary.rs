//! Each result in a few words.

use crate::Finding;
use echelon_model::Scenario;
use echelon_study::advice::Caution;
use echelon_study::format::{count, list, money, number, percent, target};
use echelon_study::tradeoff::FrontPoint;

impl Finding {
    /// A headline, and the sentences that go under it.
    pub fn summary(&self, scenario: &Scenario) -> (String, Vec<String>) {
        let money = |amount: f64| money(amount, &scenario.currency);
        match self {
            Finding::Comparison(comparison) => {
                let headline = if comparison.optimized {
                    "Variants against the base, each optimized"
                } else {
                    "Variants against the base"
                };
                (
                    headline.into(),
                    comparison
                        .variants
                        .iter()
                        .flat_map(|case| {
                            [format!("{}: {}", case.name, case.verdict)].into_iter().chain(cautioned(&case.cautions))
                        })
                        .collect(),
                )
            }
            Finding::Sweep(sweep) => (
                format!("Sweep of {}", list(&sweep.axes.iter().map(|axis| axis.edit.subject()).collect::<Vec<_>>())),
                Vec::new(),
            ),
            Finding::Orders(found) => {
                let live = found.live_score.iter().flat_map(|score| {
                    [score.headline() + "."]
                        .into_iter()
                        .chain(score.explanation(&scenario.currency))
                        .chain(score.alarm())
                });
                let evidence = live.chain([found.backtest.headline() + "."]).chain(found.backtest.explanation());
                (
                    found.headline(&scenario.currency),
                    evidence
                        .chain(found.backtest.cautions())
                        .chain(found.lateness_summary(&scenario.currency))
                        .chain(found.change_in_purchases.clone())
                        .chain(found.warning())
                        .chain(found.large_orders.clone())
                        .chain(found.top_ups.clone())
                        .chain(found.budget.map(|budget| budget.summary(&scenario.currency)))
                        .collect(),
                )
            }
            Finding::Locations(found) => (found.headline(scenario), found.explanation(scenario)),
            Finding::Months(found) => match (&found.plan, &*scenario.currency) {
                (_, currency) if found.changed.is_some() => (found.question(currency), found.differences(currency)),
                (plan, currency) => {
                    (plan.headline(&plan.total, currency), vec![plan.explanation(&plan.total, currency)])
                }
            },
            Finding::Rules(rules) => (rules.headline(), rules.explanation()),
            Finding::Backtest(backtest) => {
                (backtest.headline(), backtest.explanation().into_iter().chain(backtest.cautions()).collect())
            }
            Finding::Forecast(forecast) => {
                let from = forecast.start.map(|start| format!(" from {start}")).unwrap_or_default();
                let headline = format!("Sales in the {}{from}", count(forecast.horizon, forecast.period.key()));
                (headline, vec!["A quantile of 0.9 is a total that sales should stay within nine times in ten.".into()])
            }
            Finding::Series(standings) => standings.summary(scenario),
            Finding::Tornado(tornado) => (
                format!("Each input lowered and raised by {}", target(tornado.change)),
                tornado.caution(scenario).into_iter().collect(),
            ),
            Finding::StressTest(test) => {
                (format!("Each site down for {} days from day {}", test.days, test.first_day), Vec::new())
            }
            Finding::ActionPlan(plan) => {
                let of_steps = plan
                    .steps
                    .iter()
                    .zip(1..)
                    .filter_map(|(step, nth)| Some(format!("Step {nth}: {}", step.caution.as_ref()?)));
                (
                    plan.headline(scenario),
                    [plan.basis()].into_iter().chain(cautioned(&plan.cautions)).chain(of_steps).collect(),
                )
            }
            Finding::Simulation(report) => {
                let filled = percent(report.service.fill_rate.mean, 1);
                let basis = format!(
                    "Runs simulated: {}, of {} days.",
                    number(report.replications.into()),
                    number(scenario.days.into())
                );
                let warnings = report.warnings.iter().map(|warning| warning.cause.clone());
                let headline = format!(
                    "The current policies cost {} and fill {filled} of units from stock",
                    money(report.cost.total.mean)
                );
                (headline, [basis].into_iter().chain(warnings).collect())
            }
            Finding::Recommendation(found) => {
                let mut basis = found.explanation(scenario);
                basis[0] +=
                    &format!(" Method: {}, at {} effort.", found.method.label().to_lowercase(), found.effort.key());
                basis.extend(found.analytic.iter().map(|analytic| analytic.verdict(scenario)));
                basis.extend(cautioned(&found.cautions));
                (found.headline(scenario), basis)
            }
            Finding::Curve(tradeoff) => {
                let at = |point: &FrontPoint| {
                    format!("{}, at {}", percent(point.service.mean, 1), money(point.value().mean))
                };
                let headline = match (tradeoff.bend(), &tradeoff.front[..]) {
                    (Some(knee), front) => format!("More service gets expensive after {}", at(&front[knee])),
                    (None, [first, .., last]) => {
                        format!("Service has a steady price from {}, to {}", at(first), at(last))
                    }
                    (None, front) => format!("One choice is best for both money and service: {}", at(&front[0])),
                };
                (
                    headline,
                    vec!["Each point was simulated again on random numbers that were not used in the search.".into()],
                )
            }
            Finding::Plan(point) => {
                let filled = percent(point.service.mean, 1);
                (
                    format!("The plan earns {} and fills {filled} of regular orders", money(point.value().mean)),
                    Vec::new(),
                )
            }
        }
    }
}

fn cautioned(cautions: &[Caution]) -> impl Iterator<Item = String> {
    cautions.iter().map(|caution| format!("Caution: {}", caution.message))
}
