//! Comparisons, sweeps and action plans as tables.

use crate::sheets::{amount, figures, rate, yes_or_no};
use echelon_files::{Cell, Sheet};
use echelon_model::Scenario;
use echelon_study::plan::ActionPlan;
use echelon_study::what_if::{Case, Comparison, StressTest, Sweep, Tornado};

fn row(name: &str, parts: &[&[Cell]]) -> Vec<Cell> {
    [&[name.into()][..], &parts.concat()].concat()
}

pub fn of_comparison(scenario: &Scenario, comparison: &Comparison) -> Vec<Sheet> {
    let headings = [
        "Case",
        "Total cost",
        "Change",
        "±",
        "Units filled",
        "Change",
        "±",
        "Units lost",
        "Worst 5% of cost",
        "Recovers in",
    ];
    let case = |case: &Case| {
        let Case { report, difference, .. } = case;
        let rest = [case.units_lost.mean.into(), case.worst_cost.into(), case.recovery.label().into()];
        row(
            &case.name,
            &[
                &[report.cost.total.mean.into()],
                &amount(difference.cost),
                &[Cell::Share(report.service.fill_rate.mean)],
                &rate(difference.fill_rate),
                &rest,
            ],
        )
    };
    let reports: Vec<_> = comparison.cases().map(|case| (&*case.name, &case.report)).collect();
    let days = comparison.cases().flat_map(|case| {
        case.service_over_time
            .iter()
            .map(|&(day, share)| row(&case.name, &[&[f64::from(day).into(), Cell::Share(share)]]))
    });
    let edits = scenario.variants.iter().filter(|patch| comparison.cases().any(|case| case.name == patch.name));
    vec![
        Sheet::new("Comparison", &headings, comparison.cases().map(case)),
        Sheet::new("Edits", &["Variant", "Edit"], edits.map(|patch| row(&patch.name, &[&[patch.describe().into()]]))),
        figures("Key figures", scenario, &reports),
        Sheet::new("Service over time", &["Case", "Up to day", "Units filled"], days),
    ]
}

pub fn of_sweep(sweep: &Sweep) -> Vec<Sheet> {
    let mut headings: Vec<String> = sweep.axes.iter().map(|axis| axis.title()).collect();
    headings.extend(
        ["Total cost", "±", "Profit", "±", "Units filled", "±", "Orders filled", "±", "Meets targets"]
            .map(String::from),
    );
    let rows = sweep.cells.iter().map(|cell| {
        let figures =
            [cell.cost.map(amount), cell.profit.map(amount), cell.fill_rate.map(rate), cell.order_fill_rate.map(rate)];
        let figures = figures.into_iter().flat_map(|pair| pair.unwrap_or([Cell::Empty, Cell::Empty]));
        cell.values
            .iter()
            .copied()
            .map(Cell::from)
            .chain(figures)
            .chain([cell.fault.clone().map_or(yes_or_no(cell.meets_targets), Cell::from)])
            .collect()
    });
    vec![Sheet::new("Sweep", &headings, rows)]
}

pub fn of_tornado(tornado: &Tornado) -> Vec<Sheet> {
    let headings = [
        "Input",
        "Cost if lower",
        "Cost if higher",
        "Profit if lower",
        "Profit if higher",
        "Filled if lower",
        "Filled if higher",
    ];
    let rows = tornado.swings.iter().map(|swing| {
        let both = [swing.lower, swing.higher];
        row(
            &swing.input,
            &[
                &both.map(|end| end.cost.mean.into()),
                &both.map(|end| end.profit.mean.into()),
                &both.map(|end| Cell::Share(end.fill_rate.mean)),
            ],
        )
    });
    vec![Sheet::new("Changes from the base", &headings, rows)]
}

pub fn of_stress_test(test: &StressTest) -> Vec<Sheet> {
    let headings = [
        "Site down",
        "More units short",
        "±",
        "More units lost",
        "±",
        "Change in cost",
        "±",
        "Change in profit",
        "±",
        "Recovers in",
    ];
    let rows = test.sites.iter().map(|site| {
        let changes =
            [site.difference.units_short, site.difference.units_lost, site.difference.cost, site.difference.profit]
                .map(amount);
        row(&site.site, &[changes.as_flattened(), &[site.recovery.label().into()]])
    });
    vec![Sheet::new("Stress test", &headings, rows)]
}

pub fn of_action_plan(scenario: &Scenario, plan: &ActionPlan) -> Vec<Sheet> {
    let state = |report: &echelon_study::Report| {
        let figures = [report.cost.total.mean.into(), Cell::Share(report.service.fill_rate.mean)];
        let profit = scenario.has_prices().then(|| report.profit.mean.into());
        figures.into_iter().chain([report.service_in_words().into()]).chain(profit).collect::<Vec<Cell>>()
    };
    let headings = ["Step", "Gain", "±", "Total cost", "Units filled", "Against the targets", "Profit"];
    let steps = plan.steps.iter().zip(1..).map(|(step, number)| {
        row(&format!("{number}. {}", step.sentence), &[&amount(step.saving), &state(&step.after)])
    });
    let rows = [row("Now", &[&[Cell::Empty, Cell::Empty], &state(&plan.before)])].into_iter().chain(steps);
    let targets = plan.after().targets.iter().map(|target| {
        row(&target.name, &[&[Cell::Share(target.min)], &rate(target.value), &[target.standing.label().into()]])
    });
    vec![
        Sheet::new("Steps", &headings[..6 + usize::from(scenario.has_prices())], rows),
        figures("Before and after", scenario, &[("Now", &plan.before), ("After the plan", plan.after())]),
        Sheet::new("Targets", &["Target", "Needs", "Gets", "±", "Verdict"], targets),
    ]
}
