//! A rule that never binds changes nothing, although it sends the kernel down another path.

use super::Verdict;
use super::conservation::same_costs;
use crate::support::{dice::Dice, run_valid};
use echelon_model::{Date, Delivery, Edit, Role, Scenario, Table, Valid, validate};
use echelon_sim::{Outcome, Trace};
use serde_json::{Value, json};

type IdleRule = (&'static str, fn(&mut Scenario, &Valid));

const IDLE_RULES: [IdleRule; 10] = [
    ("a huge cap", |scenario, _| scenario.stock.iter_mut().for_each(|stock| _ = stock.cap.get_or_insert(1e8))),
    ("a huge daily limit", |scenario, _| {
        let suppliers = scenario.sites.iter_mut().filter(|site| site.role == Role::Supplier);
        suppliers.for_each(|site| _ = site.daily_limit.get_or_insert(1e8));
    }),
    ("an endless shelf life", |scenario, _| {
        scenario.products.iter_mut().for_each(|product| _ = product.shelf_life.get_or_insert(100_000));
    }),
    ("an express level out of reach", express_level_out_of_reach),
    ("an unused backup", unused_backup),
    ("a tiny minimum", tiny_minimum),
    ("a price break out of reach", |scenario, _| {
        append(scenario, Table::PriceBreaks, json!({"product": "P0", "quantity": 1e8, "unit_cost": 1}));
    }),
    ("closures outside the run", |scenario, valid| {
        for site in valid.scenario().sites.iter().filter(|_| valid.scenario().start.is_some()) {
            for year in [2020, 2040] {
                let [from, until] = [1, 9].map(|day| Date::new(year, 1, day));
                append(scenario, Table::Closures, json!({"site": site.id, "from": from, "until": until}));
            }
        }
    }),
    ("events after the run", |scenario, _| {
        for kind in ["site_down", "lane_closed", "lane_slower", "demand"] {
            let event = json!({"kind": kind, "site": "W0", "first_day": 5000, "days": 9, "extra_days": 3, "factor": 2});
            append(scenario, Table::Events, event);
        }
    }),
    ("a pattern of ones", |scenario, _| append(scenario, Table::Patterns, json!({"cycle_days": 3, "factors": [1, 1]}))),
];

fn append(scenario: &mut Scenario, table: Table, row: Value) {
    scenario.apply(&Edit::Append(table, row)).unwrap();
}

/// Whether two products are made from one stock point's component. Which is made first depends on how many steps each
/// is from the suppliers, and a further lane counts as a step even if it is never used. So these get no idle lanes.
fn has_rival_products(valid: &Valid) -> bool {
    let mut sources = std::collections::HashSet::new();
    !valid.stock().iter().flat_map(|links| &links.components).all(|line| sources.insert(line.0))
}

fn express_level_out_of_reach(scenario: &mut Scenario, valid: &Valid) {
    if has_rival_products(valid) {
        return;
    }
    for (row, stock) in valid.scenario().stock.iter().enumerate() {
        if valid.express(row).is_none() && valid.stock()[row].supply.lane_row().is_some() {
            let lane =
                json!({"from": "S0", "to": stock.site, "product": stock.product, "lead_time": 1, "express": true});
            append(scenario, Table::Lanes, lane);
            scenario.stock[row].express_level = Some(-1e8);
        }
    }
}

/// It runs beside the only usual lane, so it is closed whenever that is.
fn unused_backup(scenario: &mut Scenario, valid: &Valid) {
    if has_rival_products(valid) {
        return;
    }
    for (stock, links) in valid.scenario().stock.iter().zip(valid.stock()).filter(|own| own.1.supply.share == 1.0) {
        if let Some(usual) = links.supply.lane_row().map(|lane| &valid.scenario().lanes[lane]) {
            let lane =
                json!({"from": usual.from, "to": usual.to, "product": stock.product, "lead_time": 5, "backup": true});
            append(scenario, Table::Lanes, lane);
        }
    }
}

fn tiny_minimum(scenario: &mut Scenario, valid: &Valid) {
    let role = |id: &str| valid.scenario().site(id).unwrap().role;
    for lane in valid
        .scenario()
        .lanes
        .iter()
        .filter(|own| (role(&own.from), role(&own.to)) == (Role::Supplier, Role::Warehouse))
    {
        let row = scenario.delivery_of(lane).unwrap_or_else(|| {
            scenario.deliveries.push(Delivery::new(&lane.from, &lane.to, 0.0));
            scenario.deliveries.len() - 1
        });
        scenario.deliveries[row].min_value = scenario.deliveries[row].min_value.max(1e-6);
    }
}

pub fn same_figures(got: &(Outcome, Trace), expected: &(Outcome, Trace)) -> Verdict {
    let days = |trace: &Trace| trace.stock.iter().map(Vec::len).collect::<Vec<_>>();
    ensure!(days(&got.1) == days(&expected.1), "the traces differ in size");
    for day in 0..expected.1.stock[0].len() {
        for (row, (got, expected)) in got.1.stock.iter().zip(&expected.1.stock).enumerate() {
            ensure!(got[day] == expected[day], "stock[{row}] on day {day} has {:?}, not {:?}", got[day], expected[day]);
        }
    }
    ensure!(got.0.service == expected.0.service, "the service is {:?}, not {:?}", got.0.service, expected.0.service);
    got.0.cost_by_site.iter().zip(&expected.0.cost_by_site).try_for_each(|(got, expected)| same_costs(got, expected))
}

pub fn a_rule_that_never_binds_changes_nothing(valid: &Valid, dice: &mut Dice) -> Verdict {
    let expected = run_valid(valid);
    let with = |rules: &[IdleRule]| {
        let mut scenario = valid.scenario().clone();
        rules.iter().for_each(|rule| rule.1(&mut scenario, valid));
        same_figures(&run_valid(&validate(&scenario).unwrap()), &expected)
    };
    let alone = |rule: IdleRule| with(&[rule]).map_err(|complaint| format!("with {}, {complaint}", rule.0));
    alone(dice.pick(&IDLE_RULES))?;
    with(&IDLE_RULES).or_else(|complaint| {
        IDLE_RULES.into_iter().try_for_each(alone)?;
        Err(format!("with all of them, {complaint}"))
    })
}
