//! Each result as tables of numbers. A column headed ± is the half-width of the 95% interval before it.

use echelon_files::{Cell, Sheet};
use echelon_model::{Lane, Lever, Parameter, Policy, Scenario, Stock};
use echelon_study::optimize::{Change, Recommendation};
use echelon_study::tradeoff::{FrontPoint, Tradeoff};
use echelon_study::{Estimate, Figure, LaneReport, Report};
use std::collections::BTreeSet;

pub fn amount(estimate: Estimate) -> [Cell; 2] {
    [estimate.mean, estimate.half_width].map(Cell::Number)
}

pub fn rate(estimate: Estimate) -> [Cell; 2] {
    [estimate.mean, estimate.half_width].map(Cell::Share)
}

pub fn yes_or_no(flag: bool) -> Cell {
    if flag { "yes" } else { "no" }.into()
}

/// Those that some stock point has.
fn parameters(reports: &[&Report]) -> Vec<Parameter> {
    let is_used = |&parameter: &Parameter| {
        reports.iter().flat_map(|report| &report.stock).any(|stock| stock.policy.get(parameter).is_some())
    };
    Parameter::ALL.into_iter().filter(is_used).collect()
}

/// Those that some stock point has. A daily review goes without saying.
fn levers(scenario: &Scenario) -> Vec<Lever> {
    let has = |stock: &Stock, lever: Lever| {
        stock.lever(lever).is_some() && (lever != Lever::ReviewEvery || stock.review_every > 1)
    };
    Lever::ALL.iter().copied().filter(|&lever| scenario.stock.iter().any(|stock| has(stock, lever))).collect()
}

/// With the policies that `current` gives for comparison, if any.
fn stock(name: &str, scenario: &Scenario, report: &Report, current: Option<&Report>) -> Sheet {
    let parameters = parameters(&[report, current.unwrap_or(report)]);
    let mut headings: Vec<String> = vec!["Site".into(), "Product".into()];
    headings.extend(parameters.iter().map(|parameter| parameter.label().into()));
    headings.extend(
        current
            .iter()
            .flat_map(|_| &parameters)
            .map(|parameter| format!("Current {}", parameter.label().to_lowercase())),
    );
    headings.extend(
        ["Units filled", "±", "Orders filled", "±", "Mean stock", "Peak stock", "Orders placed"].map(String::from),
    );
    let (levers, is_perishable) = (levers(scenario), !report.waste.is_empty());
    headings
        .extend(levers.iter().map(|lever| lever.label().into()).chain(is_perishable.then(|| "Units scrapped".into())));
    let rows = report.stock.iter().enumerate().map(|(row, stock)| {
        let mut cells = vec![stock.site.as_str().into(), stock.product.as_str().into()];
        let policies = [Some(stock.policy), current.map(|current| current.stock[row].policy)];
        cells.extend(
            policies
                .iter()
                .flatten()
                .flat_map(|policy| parameters.iter().map(|&parameter| policy.get(parameter).into())),
        );
        cells.extend([stock.fill_rate, stock.order_fill_rate].into_iter().flat_map(rate));
        cells
            .extend([stock.mean_on_hand, stock.peak_on_hand, stock.orders_placed].map(|estimate| estimate.mean.into()));
        cells.extend(levers.iter().map(|&lever| scenario.stock[row].lever(lever).into()));
        cells.extend(is_perishable.then(|| stock.units_wasted.mean.into()));
        cells
    });
    Sheet::new(name, &headings, rows)
}

pub fn figures(name: &str, scenario: &Scenario, reports: &[(&str, &Report)]) -> Sheet {
    let headings: Vec<&str> = ["Figure"].into_iter().chain(reports.iter().flat_map(|report| [report.0, "±"])).collect();
    let row = |figure: Figure| {
        let name = if figure.is_part { format!("{} cost", figure.name) } else { figure.name };
        [name.into()]
            .into_iter()
            .chain(figure.values.into_iter().flat_map(if figure.is_rate { rate } else { amount }))
            .collect()
    };
    let reports: Vec<&Report> = reports.iter().map(|report| report.1).collect();
    Sheet::new(name, &headings, Figure::all(scenario, &reports).into_iter().map(row))
}

fn sites(report: &Report) -> Sheet {
    let mut headings = vec!["Site", "Total cost"];
    headings.extend(report.cost.parts().into_iter().map(|(kind, _)| kind));
    let rows = report.sites.iter().filter(|site| site.mean_cost.total != 0.0).map(|site| {
        let kinds = site.mean_cost.parts().into_iter().map(|(_, cost)| Cell::Number(*cost));
        [site.site.as_str().into(), site.mean_cost.total.into()].into_iter().chain(kinds).collect()
    });
    Sheet::new("Cost by site", &headings, rows)
}

fn lanes(scenario: &Scenario, report: &Report) -> Sheet {
    let row = |(flow, lane): (&LaneReport, &Lane)| {
        let kind = match lane {
            Lane { express: true, .. } => "Express",
            Lane { backup: true, .. } => "Backup",
            _ => "Usual",
        };
        let texts = [&flow.from, &flow.to, lane.product.as_deref().unwrap_or("All"), kind];
        let [from, to, product, kind] = texts.map(Cell::from);
        vec![from, to, flow.mean_units.into(), product, kind]
    };
    Sheet::new("Flows", &["From", "To", "Units", "Product", "Lane"], report.lanes.iter().zip(&scenario.lanes).map(row))
}

pub fn of_simulation(scenario: &Scenario, report: &Report) -> Vec<Sheet> {
    let targets = report.targets.iter().map(|target| {
        let [value, margin] = rate(target.value);
        vec![target.name.as_str().into(), Cell::Share(target.min), value, margin, target.standing.label().into()]
    });
    let limits = report.waste.iter().filter_map(|waste| {
        let ([value, margin], name) = (rate(waste.share), format!("Waste of {}, at most", waste.product));
        Some(vec![name.into(), Cell::Share(waste.max?), value, margin, waste.standing()?.label().into()])
    });
    vec![
        stock("Stock points", scenario, report, None),
        figures("Key figures", scenario, &[("Value", report)]),
        Sheet::new("Targets", &["Target", "Needs", "Gets", "±", "Verdict"], targets.chain(limits)),
        sites(report),
        lanes(scenario, report),
    ]
}

pub fn of_recommendation(scenario: &Scenario, recommendation: &Recommendation) -> Vec<Sheet> {
    let Recommendation { before, after, evidence, saving, .. } = recommendation;
    let mut applied = scenario.clone();
    recommendation.apply_to(&mut applied);
    let evidence = evidence.iter().zip(&before.targets).map(|(evidence, old)| {
        let shares = [evidence.min, old.value.mean, evidence.estimate.mean, evidence.lower_bound].map(Cell::Share);
        [evidence.name.as_str().into()].into_iter().chain(shares).chain([yes_or_no(evidence.confirmed)]).collect()
    });
    let mut figures = figures("Before and after", scenario, &[("Current", before), ("Recommended", after)]);
    let mut policies = stock("Recommended policies", &applied, after, Some(before));
    if recommendation.has_saving() {
        figures.rows.push([&["Gain, run for run".into(), Cell::Empty, Cell::Empty][..], &amount(*saving)].concat());
        policies.headings.push("Saving on holding and ordering".into());
        policies
            .rows
            .iter_mut()
            .zip(recommendation.stock_savings(scenario))
            .for_each(|(row, saving)| row.push(saving.into()));
    }
    if recommendation.changes.iter().any(|change| !change.searched) {
        policies.headings.push("Searched".into());
        policies
            .rows
            .iter_mut()
            .zip(&recommendation.changes)
            .for_each(|(row, change)| row.push(yes_or_no(change.searched)));
    }
    if let Some(analytic) = &recommendation.analytic {
        policies.headings.push("Reorder point or level by the formula".into());
        policies.rows.iter_mut().zip(&analytic.policies).for_each(|(row, policy)| row.push(policy.trigger().into()));
    }
    vec![
        policies,
        figures,
        Sheet::new("Evidence", &["Target", "Needs", "Current", "Recommended", "At least", "Confirmed"], evidence),
        sites(after),
        lanes(scenario, after),
    ]
}

pub fn of_curve(scenario: &Scenario, tradeoff: &Tradeoff) -> Vec<Sheet> {
    let value_name = if tradeoff.front[0].profit.is_some() { "Profit" } else { "Total cost" };
    let mut headings = ["Point", &tradeoff.service_name, "±", value_name, "±"].map(String::from).to_vec();
    headings.extend(scenario.policy_columns().into_iter().map(|(heading, _)| heading));
    headings.extend(scenario.plant.products.iter().map(|good| format!("{}.make", good.id)));
    let changed = tradeoff.front.iter().flat_map(|point| Change::of_levers(&point.changes, scenario));
    let levers: BTreeSet<(usize, Lever)> = changed.map(|(row, lever, _)| (row, lever)).collect();
    headings.extend(levers.iter().map(|&(row, lever)| format!("{}.{}", scenario.stock_name(row), lever.key())));
    let row = |name: String, point: &FrontPoint| {
        let lever = |&(row, lever): &(usize, Lever)| {
            let mut stock = scenario.stock[row].clone();
            point.changes[row].levers.into_iter().for_each(|levers| levers.apply_to(&mut stock));
            Cell::from(stock.lever(lever))
        };
        let policies = point.changes.iter().flat_map(|change| Policy::values(&change.policy)).map(|(_, value)| value);
        let made = point.plan.iter().flat_map(|plan| &plan.products).map(|product| product.make);
        let cells = [name.into()].into_iter().chain(rate(point.service)).chain(amount(point.value()));
        cells.chain(policies.chain(made).map(Cell::Number)).chain(levers.iter().map(lever)).collect()
    };
    let front = tradeoff.front.iter().enumerate().map(|(index, point)| {
        row(format!("{}{}", index + 1, if Some(index) == tradeoff.bend() { " (knee)" } else { "" }), point)
    });
    vec![Sheet::new("Curve", &headings, front.chain(tradeoff.current.iter().map(|point| row("Current".into(), point))))]
}

pub fn of_plan(point: &FrontPoint) -> Vec<Sheet> {
    let plans = || point.plan.iter();
    let products = plans().flat_map(|plan| &plan.products).map(|product| {
        let substituted = product.substitutes.iter().fold(0.0, |sum, (_, units)| sum + units);
        vec![product.id.as_str().into(), product.make.into(), product.mean_demand.into(), substituted.into()]
    });
    let limits = plans().flat_map(|plan| plan.materials.iter().chain(&plan.capacity));
    let limits = limits.map(|limit| {
        vec![limit.name.as_str().into(), limit.used.into(), limit.available.into(), yes_or_no(limit.binds)]
    });
    let deliveries = plans().flat_map(|plan| &plan.deliveries).map(|each| {
        vec![
            each.retailer.as_str().into(),
            each.product.as_str().into(),
            each.mean_demand.into(),
            each.mean_delivered.into(),
        ]
    });
    let figures = [("Profit", amount(point.value())), ("Regular orders filled", rate(point.service))];
    vec![
        Sheet::new("Make", &["Product", "Make", "Mean demand", "From other materials"], products),
        Sheet::new(
            "Key figures",
            &["Figure", "Value", "±"],
            figures.map(|(name, cells)| [&[name.into()][..], &cells].concat()),
        ),
        Sheet::new("Buy and use", &["Limit", "Use", "Available", "Binds"], limits),
        Sheet::new("Deliver", &["Retailer", "Product", "Demand", "Delivered"], deliveries),
    ]
}

pub fn about(scenario: &Scenario, seed: u64) -> Sheet {
    let rows = [
        ("Scenario", scenario.name.clone()),
        ("Currency", scenario.currency.clone()),
        ("Seed", seed.to_string()),
        ("Made by", format!("Echelon {}", env!("CARGO_PKG_VERSION"))),
        ("±", "Half the width of a 95% interval".into()),
    ];
    Sheet::new("About", &["What", "Value"], rows.map(|(name, value)| vec![name.into(), value.into()]))
}
