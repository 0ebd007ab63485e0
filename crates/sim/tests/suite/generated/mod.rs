//! Laws that hold on every generated scenario. Each runs on a few hundred, and in the slow tier on 10,000.

/// Ends a law with a complaint unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($complaint:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($complaint)+));
        }
    };
}

mod conservation;
mod edits;
mod idle_rules;
mod luck;
mod odd_values;
mod plain_simulator;
mod widths;

use crate::support::dice::Dice;
use crate::support::generator::{Rule, generate};
use echelon_model::Valid;

type Verdict = Result<(), String>;
type Law = fn(&Valid, &mut Dice) -> Verdict;

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-6
}

/// Shows the smallest scenario that breaks a law, and the complaints about the next smallest.
fn check(laws: &[Law], without: &[Rule], count: u64) {
    let breaches_of = |seed: u64| {
        let valid = generate(seed, without);
        let breach = |law: &Law| Some((law(&valid, &mut Dice(!seed)).err()?, seed, valid.scenario().to_json()));
        laws.iter().filter_map(breach).collect::<Vec<_>>()
    };
    let mut breaches = std::thread::scope(|scope| {
        let halves = [0..count / 2, count / 2..count];
        let threads = halves.map(|seeds| scope.spawn(|| seeds.flat_map(breaches_of).collect::<Vec<_>>()));
        threads.map(|thread| thread.join().unwrap()).concat()
    });
    breaches.sort_by_key(|breach| breach.2.len());
    let complaints: Vec<_> =
        breaches.iter().take(12).map(|(complaint, seed, _)| format!("seed {seed}: {complaint}")).collect();
    assert!(breaches.is_empty(), "{} of {count} fail\n{}\n{}", breaches.len(), complaints.join("\n"), breaches[0].2);
}

/// Making a scenario takes longer than checking it, so laws that need the same mix share a test.
macro_rules! tests {
    ($($name:ident: $laws:expr, without $without:expr;)+) => {
        $(#[test]
        fn $name() {
            check(&$laws, &$without, 400);
        })+

        mod on_ten_thousand {
            use super::*;

            $(#[test]
            #[ignore = "slow"]
            fn $name() {
                check(&$laws, &$without, 10_000);
            })+
        }
    };
}

const LAWS: [Law; 6] = [
    conservation::units_are_conserved,
    conservation::costs_follow_from_the_trace,
    widths::simd_equals_scalar,
    idle_rules::a_rule_that_never_binds_changes_nothing,
    edits::no_edit_drops_a_term_in_silence,
    odd_values::no_value_panics_or_spoils_the_figures,
];

tests! {
    the_laws_hold_on_the_whole_mix: LAWS, without [];
    the_kernel_agrees_with_the_plain_simulator: [plain_simulator::agrees], without plain_simulator::NOT_COVERED;
    new_names_change_no_figure: [edits::renaming_changes_nothing], without [Rule::Randomness];
}

#[test]
fn the_generator_uses_every_rule_often() {
    let scenarios: Vec<String> = (0..200).map(|seed| generate(seed, &[]).scenario().to_json()).collect();
    let rules = "start warm_up_days review_on review_every working_days patterns weekdays until daily_limit shelf_life \
                 lots newest_first vehicle_capacity min_value express express_level cap pack_size min_order price_breaks \
                 share backup fair_share components production_capacity site_down lane_closed lane_slower factor chance \
                 open_orders backorders min_max fixed_quantity base_stock lose_units lose_order forecast follows_forecast \
                 level_basis purchase";
    for rule in rules.split_whitespace() {
        let count = scenarios.iter().filter(|scenario| scenario.contains(&format!("\"{rule}\""))).count();
        assert!(count >= 20, "only {count} of 200 have {rule}");
    }
}
