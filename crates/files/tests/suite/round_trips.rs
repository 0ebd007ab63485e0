//! Whatever can be written down, right or wrong, comes back the same from every form.

use echelon_files::{Link, open_scenario, read_table_into, scenario_to_workbook, table_to_csv};
use echelon_model::{Scenario, Table, examples};
use proptest::collection::vec;
use proptest::option::of;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

const AWKWARD: &[&str] = &[
    "",
    " ",
    " padded ",
    "007",
    "1,250",
    "1.250",
    "=SUM(A1)",
    "+1",
    "-x",
    "@home",
    "'=1",
    "'",
    "\"quoted\"",
    "a\r\nb",
    "a\tb",
    "a;b;c;d;e;f;g;h;i;j;k",
    "_x0041_",
    "Total",
    "TRUE",
    "2023-01-31",
    "<b>&amp;",
    "東京",
    "sep=;",
    "\u{0}",
    "\u{feff}x",
    "id",
    "#e1.",
];

fn text() -> impl Strategy<Value = String> {
    prop_oneof![select(AWKWARD).prop_map(String::from), "(?s).{0,6}"]
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![
        Just(0.0),
        (-2000..200_000).prop_map(|count| f64::from(count) / 1000.0),
        (0..500).prop_map(f64::from),
        0.0..2.0,
        proptest::num::f64::NORMAL,
    ]
}

fn distribution() -> impl Strategy<Value = Value> {
    (0..8, number(), number(), prop_oneof![9 => vec(number(), 0..4), 1 => vec(0.0..99.0, 150..200)]).prop_map(
        |(shape, a, b, list)| match shape {
            0 => json!(a),
            1 => json!({"poisson": {"mean": a}}),
            2 => json!({"uniform": {"min": a, "max": b}}),
            3 => json!({"sample": list}),
            4 => json!({"replay": list}),
            shape => json!({["normal", "gamma", "negative_binomial"][shape as usize - 5]: {"mean": a, "sd": b}}),
        },
    )
}

/// An object with a value from each strategy.
macro_rules! record {
    ($($key:literal: $strategy:expr),* $(,)?) => {
        vec![$($strategy.prop_map(|value| ($key, json!(value))).boxed()),*]
            .prop_map(|entries| entries.into_iter().filter(|(_, value)| !value.is_null()).collect::<Value>())
    };
}

fn rows(row: impl Strategy<Value = Value>) -> impl Strategy<Value = Vec<Value>> {
    vec(row, 0..4)
}

fn patch() -> impl Strategy<Value = Value> {
    let value =
        prop_oneof![distribution(), text().prop_map(Value::from), record!("site": text(), "backup": any::<bool>())];
    record!("name": text(), "do": of(select(&["set", "scale", "add", "stock_locally"][..])), "table": of(text()), "site": of(text()),
        "from": of(text()), "product": of(text()), "nth": of(0..9), "field": of(text()), "value": of(value))
}

fn network() -> impl Strategy<Value = Value> {
    let policy = prop_oneof![
        record!("min_max": record!("reorder_point": number(), "order_up_to": number())),
        record!("fixed_quantity": record!("reorder_point": number(), "quantity": number())),
        record!("base_stock": record!("level": number())),
    ];
    let limit = || of(record!("locked": any::<bool>(), "min": of(number()), "max": of(number())));
    record!(
        "format": Just(1), "name": text(), "currency": text(), "days": any::<u32>(), "warm_up_days": 0..99,
        "objective": select(&["cost", "profit"][..]), "charge_goods_on": select(&["sale", "purchase"][..]),
        "transport": record!("speed_kmh": number(), "detour": number(), "cost_per_unit_km": number()),
        "products": rows(record!("id": text(), "price": number(), "unit_cost": number())),
        "sites": rows(record!("id": text(), "role": select(&["supplier", "warehouse", "customer"][..]), "lat": of(number()),
            "lon": of(number()), "handling_cost": number(), "fixed_cost_per_day": number())),
        "lanes": rows(record!("from": text(), "to": text(), "product": of(text()), "km": of(number()), "lead_time": of(distribution()),
            "cost_per_unit": number(), "cost_per_shipment": number(), "holding_cost": number(), "share": of(number()), "backup": any::<bool>())),
        "stock": rows(record!("site": text(), "product": text(), "policy": policy, "opening": of(number()), "capacity": of(number()),
            "holding_cost": number(), "order_cost": number(), "review_every": 0..9, "min_order": number(), "pack_size": of(number()),
            "allocation": select(&["listed", "fair_share"][..]), "production_time": of(distribution()),
            "production_capacity": of(number()), "production_cost": number(),
            "limits": record!("reorder_point": limit(), "order_up_to": limit(), "quantity": limit(), "level": limit()))),
        "demand": rows(record!("site": text(), "product": text(), "quantity": distribution(), "every": 0..9, "first_day": of(0..9),
            "shortage": select(&["backorder", "lose_units", "lose_order"][..]), "backorder_cost": number(), "lost_cost": number())),
        "targets": rows(record!("measure": select(&["fill_rate", "order_fill_rate", "customer_fill_rate"][..]), "min": number(),
            "site": of(text()), "product": of(text()))),
        "events": rows(record!("kind": select(&["site_down", "lane_closed", "lane_slower", "demand"][..]), "site": of(text()),
            "from": of(text()), "product": of(text()), "first_day": 0..9, "days": distribution(), "chance": of(number()),
            "factor": of(number()), "extra_days": 0..9)),
        "patterns": rows(record!("site": of(text()), "product": of(text()), "cycle_days": 0..9, "factors": vec(number(), 0..4))),
        "components": rows(record!("site": text(), "product": text(), "component": text(), "from": of(text()), "per_unit": number())),
        "variants": rows(patch()), "actions": rows(patch()),
        "action_rules": rows(record!("action": of(text()), "site": of(text()), "excluded": any::<bool>(), "cost": number())),
        "correlations": rows(record!("first": text(), "then": text(), "relation": select(&["weak", "positive", "negative"][..]))),
    )
}

fn plant() -> impl Strategy<Value = Value> {
    record!(
        "format": Just(1), "kind": Just("production"), "name": text(), "capacity": of(number()),
        "materials": rows(record!("id": text(), "supply": number(), "flex": number(), "price": number())),
        "products": rows(record!("id": text(), "material": text(), "material_per_unit": number(), "capacity_per_unit": number(),
            "making_cost": number(), "price": number(), "lost_cost": number(), "substitution_cost": of(number()), "make": of(number()))),
        "orders": rows(record!("retailer": text(), "product": text(), "quantity": number(), "extra": of(distribution()))),
    )
}

fn check(scenario: &Scenario) {
    let link = format!("https://example.org/{}", Link::new(scenario.clone()).to_fragment());
    for bytes in [scenario.to_json().into(), scenario_to_workbook(scenario).unwrap(), link.into()] {
        let opened = open_scenario(&bytes).unwrap();
        assert_eq!((&opened.scenario, opened.notes), (scenario, Vec::new()));
    }
    for table in scenario.every_table() {
        let mut json = scenario.to_value();
        json[table.key()] = json!([]);
        let emptied = Scenario::from_value(json).unwrap();
        // Actions have the headings of variants.
        let (guessed, opened) =
            read_table_into(&emptied, (table == Table::Actions).then_some(table), &table_to_csv(scenario, table))
                .unwrap();
        assert_eq!((guessed, &opened.scenario), (table, scenario));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 300, ..Default::default() })]

    #[test]
    fn any_scenario_survives_json_a_workbook_a_link_and_csv(json in prop_oneof![3 => network(), 1 => plant()]) {
        check(&Scenario::from_value(json).unwrap());
    }
}

#[test]
fn so_does_every_example() {
    examples::ALL.iter().for_each(|example| check(&example.scenario()));
}
