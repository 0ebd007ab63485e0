use echelon_model::{Event, EventKind, Patch, Scenario, Table, Verb, examples};
use echelon_study::Inline;
use echelon_study::optimize::Effort;
use echelon_study::what_if::{
    Comparison, Difference, Options, Recovery, SweepAxis, compare, stress_test, sweep, tornado,
};
use pollster::block_on;
use serde_json::json;

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

/// Sells two a day from a level of six, with a day's lead time: four are on hand each night.
fn shop() -> Scenario {
    Scenario::from_value(json!({
        "format": 1, "days": 40, "products": [{"id": "P", "price": 5}],
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "Store", "role": "warehouse"}],
        "lanes": [{"from": "Plant", "to": "Store", "lead_time": 1}],
        "stock": [{"site": "Store", "product": "P", "policy": {"base_stock": {"level": 6}}, "holding_cost": 1}],
        "demand": [{"site": "Store", "product": "P", "quantity": 2, "shortage": "lose_units"}]
    }))
    .unwrap()
}

fn compared(scenario: &Scenario, options: Options) -> Comparison {
    block_on(compare(scenario, &[], options, &Inline::default(), drop)).unwrap()
}

fn few() -> Options {
    let mut options = Options::default();
    options.replications = Some(60);
    options
}

fn scaled(table: Table, field: &str, factor: f64) -> Patch {
    Patch::new(Verb::Scale, Some(table), Some(field), factor)
}

#[test]
fn a_variant_without_edits_differs_by_exactly_nothing_and_a_broken_one_spoils_no_other() {
    let mut scenario = example("five-sites");
    scenario.variants = vec![
        Patch::default().named("Same"),
        scaled(Table::Stock, "level", 2.0).at(Some("Atlantis"), None).named("Broken"),
    ];
    let Comparison { base, variants, failed, .. } = compared(&scenario, few());
    assert!(base.report.cost.total.half_width > 0.0);
    assert_eq!(
        (variants[0].difference, &variants[0].report, &*variants[0].verdict),
        (Difference::default(), &base.report, "No different from the base.")
    );
    assert_eq!(
        (&*failed[0].name, &*failed[0].cause),
        ("Broken", "Stock level at Atlantis × 2: No row of stock matches.")
    );
}

#[test]
fn pairing_shows_a_small_change_and_calls_new_luck_noise() {
    let mut scenario = example("five-sites");
    // A new name gives a site new draws, and changes nothing else.
    let renamed = Patch::new(Verb::Set, Some(Table::Products), Some("id"), "Other");
    scenario.variants = vec![scaled(Table::Stock, "holding_cost", 1.0001).named("Dearer"), renamed.named("Renamed")];
    let Comparison { base, variants, .. } = compared(&scenario, few());
    let dearer = variants[0].difference.cost;
    assert!(!dearer.is_noise() && dearer.mean < base.report.cost.total.half_width / 10.0);
    assert!(
        variants[0].verdict.starts_with("Cost rises")
            && variants[1].verdict.starts_with("The change in cost may be due to chance")
    );
    assert!(base.worst_cost > base.report.cost.total.high());
}

#[test]
fn an_outage_loses_sales_and_recovers_when_goods_arrive_again() {
    let (mut scenario, mut event) = (shop(), Event::new(EventKind::SiteDown, 10, 5));
    event.site = Some("Plant".into());
    scenario.variants.push(Patch::new(Verb::Add, Some(Table::Events), None, event).named("Down"));
    let Comparison { base, variants, .. } = compared(&scenario, Options::default());
    // Stock lasts to day 12. The plant ships again on day 15, and that arrives on day 16.
    let short: Vec<u32> = variants[0].service_over_time.iter().filter(|day| day.1 < 1.0).map(|day| day.0).collect();
    assert_eq!(
        (short, variants[0].units_lost.mean, variants[0].difference.fill_rate.mean),
        (vec![13, 14, 15], 6.0, 74.0 / 80.0 - 1.0)
    );
    assert_eq!((base.recovery, variants[0].recovery), (Recovery::NoEvent, Recovery::Days(1)));

    let test = block_on(stress_test(&shop(), 5, Options::default(), &Inline::default(), drop)).unwrap();
    let damage: Vec<_> =
        test.sites.iter().map(|site| (&*site.site, site.difference.units_lost.mean, site.recovery)).collect();
    assert_eq!(damage, [("Store", 10.0, Recovery::Days(0)), ("Plant", 6.0, Recovery::Days(1))]);
}

#[test]
fn optimizing_each_case_mends_what_a_variant_breaks() {
    let mut scenario = shop();
    scenario.targets.push(echelon_model::Target::new(echelon_model::Measure::FillRate, 1.0));
    scenario.variants.push(scaled(Table::Lanes, "lead_time", 5.0).named("Slow"));
    let mut options = Options::default();
    assert!(compared(&scenario, options).variants[0].report.service.fill_rate.mean < 1.0);
    options.optimize = Some(Effort::Quick);
    let levels: Vec<f64> =
        compared(&scenario, options).cases().map(|case| case.report.stock[0].policy.top_level()).collect();
    assert_eq!(levels, [2.0, 10.0]);
}

#[test]
fn a_sweep_and_a_tornado_match_hand_values() {
    let level = SweepAxis::new(Patch::new(Verb::Set, Some(Table::Stock), Some("level"), ()), 2.0, 6.0, 3);
    let rate = SweepAxis::new(scaled(Table::Stock, "holding_cost", 1.0), -1.0, 3.0, 2);
    let found = block_on(sweep(&shop(), vec![level, rate], Options::default(), &Inline::default(), drop)).unwrap();
    let costs: Vec<Option<f64>> = found.cells.iter().map(|cell| cell.cost.map(|cost| cost.mean)).collect();
    assert_eq!(costs, [None, None, None, Some(0.0), Some(240.0), Some(480.0)]);
    assert!(found.cells[0].fault.as_ref().unwrap().contains("negative"));

    let found = block_on(tornado(&shop(), 0.5, Options::default(), &Inline::default(), drop)).unwrap();
    let swings: Vec<_> =
        found.swings.iter().map(|swing| (&*swing.input, swing.lower.cost.mean, swing.higher.cost.mean)).collect();
    assert_eq!(swings[..2], [("Stock level", -120.0, 120.0), ("Holding cost", -80.0, 80.0)]);
}

#[test]
fn centralizing_pays_for_slow_movers_only() {
    let mut scenario = example("building-supplies");
    let centralize = |id: &str| Patch::new(Verb::Centralize, None, None, ()).at(Some("Kassel"), Some(id)).named(id);
    scenario.variants = scenario.products.iter().map(|product| centralize(&product.id)).collect();
    let mut options = few();
    options.replications = Some(20);
    let pays: Vec<bool> =
        compared(&scenario, options).variants.iter().map(|case| case.difference.cost.high() < 0.0).collect();
    assert_eq!(pays, [false, false, false, true, true, true]);
}

#[test]
fn a_cost_that_falls_with_the_sales_is_called_no_saving() {
    let swung = |id: &str| {
        let (scenario, mut options) = (echelon_model::examples::find(id).unwrap().scenario(), Options::default());
        options.replications = Some(20);
        (block_on(tornado(&scenario, 0.2, options, &Inline::default(), drop)).unwrap(), scenario)
    };
    let (found, scenario) = swung("us-distribution");
    let ends = |input: &str| {
        found
            .swings
            .iter()
            .find(|swing| swing.input == input)
            .unwrap()
            .false_savings()
            .map(|end| end.0)
            .collect::<Vec<_>>()
    };
    assert_eq!([ends("Lead time of lanes"), ends("Unit cost of products")], [vec!["higher"], vec![]]);
    assert!(
        found
            .caution(&scenario)
            .unwrap()
            .contains("lead time of lanes 20% higher (cost falls 9.724M USD, profit falls 2.727M USD)")
    );
    // Customers who wait are no lost sales.
    let (found, scenario) = swung("two-echelon");
    assert_eq!(found.caution(&scenario), None);
}

#[test]
fn a_sweep_of_whole_days_has_no_halves() {
    use echelon_model::{Patch, Table, Verb};
    let values =
        |verb, table, field| SweepAxis::new(Patch::new(verb, Some(table), Some(field), ()), 1.0, 4.0, 7).values;
    assert_eq!(values(Verb::Set, Table::Lanes, "lead_time"), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(values(Verb::Set, Table::Stock, "review_every"), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(values(Verb::Scale, Table::Lanes, "lead_time")[3], 2.5);
}
