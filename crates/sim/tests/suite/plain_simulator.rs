//! The kernel beside a slow simulator that follows every unit, written from the manual's rules.

use crate::support::{network, run};
use echelon_model::Policy;
use echelon_sim::{Draws, RandomStreams, Scorer, Simulator, Width};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use std::sync::Arc;

const DAYS: usize = 45;
const WEEK: [&str; 7] = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

#[derive(Clone, Debug)]
struct Site {
    /// `None` is the supplier.
    source: Option<usize>,
    lead: usize,
    level: i64,
    opening: usize,
    cap: Option<i64>,
    /// The lead time and the level.
    express: Option<(usize, i64)>,
    review_on: Option<usize>,
    newest_first: bool,
    loses_sales: bool,
}

#[derive(Clone, Debug)]
struct Case {
    sites: Vec<Site>,
    life: usize,
    supplier_closed_on: Option<usize>,
}

prop_compose! {
    fn site()(source in any::<Index>(), lead in 0..3_usize, level in 0..40_i64, opening in 0..30_usize,
              cap in proptest::option::of(1..12_i64), express in proptest::option::of((0..3_usize, 0..12_i64)),
              review_on in proptest::option::weighted(0.2, 0..7_usize), newest_first: bool, loses_sales: bool) -> (Index, Site) {
        (source, Site { source: None, lead, level, opening, cap, express, review_on, newest_first, loses_sales })
    }
}

prop_compose! {
    fn case()(drawn in proptest::collection::vec(site(), 1..5), spare in 1..7_usize, closed in proptest::option::of(0..7_usize)) -> Case {
        let (mut sites, mut ages) = (Vec::<Site>::new(), Vec::new());
        for (source, site) in drawn {
            let source = source.index(sites.len() + 1).checked_sub(1);
            ages.push(source.map_or(0, |source| ages[source] + site.lead));
            sites.push(Site { source, ..site });
        }
        Case { life: ages.into_iter().max().unwrap() + spare, sites, supplier_closed_on: closed }
    }
}

impl Case {
    fn scenario(&self) -> Value {
        let (mut sites, mut lanes) = (vec![json!({"id": "Plant", "role": "supplier"})], Vec::new());
        let (mut stock, mut demand) = (Vec::new(), Vec::new());
        for (row, site) in self.sites.iter().enumerate() {
            let (id, from) = (row.to_string(), site.source.map_or("Plant".into(), |source| source.to_string()));
            sites.push(json!({"id": id, "role": "warehouse"}));
            lanes.push(json!({"from": from, "to": id, "lead_time": site.lead}));
            lanes.extend(
                site.express.map(|(lead, _)| json!({"from": "Plant", "to": id, "lead_time": lead, "express": true})),
            );
            let policy = match site.cap {
                Some(cap) => json!({"capped_base_stock": {"level": site.level, "cap": cap}}),
                None => json!({"base_stock": {"level": site.level}}),
            };
            stock.push(
                json!({"site": id, "product": "P", "policy": policy, "opening": site.opening, "holding_cost": 1,
                              "express_level": site.express.map(|express| express.1),
                              "review_on": Vec::from_iter(site.review_on.map(|day| WEEK[day])),
                              "issue": if site.newest_first { "newest_first" } else { "oldest_first" }}),
            );
            demand.push(json!({"site": id, "product": "P", "quantity": {"negative_binomial": {"mean": 3, "sd": 3}},
                               "shortage": if site.loses_sales { "lose_units" } else { "backorder" }}));
        }
        let closures =
            Vec::from_iter(self.supplier_closed_on.map(|day| json!({"site": "Plant", "weekdays": [WEEK[day]]})));
        json!({"format": 1, "days": DAYS, "products": [{"id": "P", "shelf_life": self.life, "waste_cost": 7}], "sites": sites,
               "lanes": lanes, "stock": stock, "demand": demand, "closures": closures,
               "deliveries": [{"from": "Plant", "to": "0", "cost": 5, "vehicle_capacity": 4}]})
    }
}

/// Every unit is its last day of sale.
#[derive(Clone, Default)]
struct Held {
    on_hand: Vec<usize>,
    /// The day of arrival, and the last day once a warehouse has had it.
    coming: Vec<(usize, Option<usize>)>,
    waiting: usize,
    /// Not yet sent to it: from before today, from today, and by express.
    due: [usize; 3],
    wasted: usize,
    sold: usize,
}

struct Plain<'a> {
    case: &'a Case,
    held: Vec<Held>,
    bought: usize,
    vehicles: usize,
}

impl Plain<'_> {
    fn take(&mut self, row: usize, wanted: usize) -> Vec<usize> {
        let units = &mut self.held[row].on_hand;
        units.sort();
        if self.case.sites[row].newest_first {
            units.reverse();
        }
        units.drain(..wanted.min(units.len())).collect()
    }

    fn arrive_and_serve(&mut self, row: usize, day: usize, fresh_from: usize) {
        let own = &mut self.held[row];
        own.on_hand.extend(
            own.coming.extract_if(.., |unit| unit.0 <= day).map(|unit| unit.1.unwrap_or(day + self.case.life - 1)),
        );
        own.wasted += own.on_hand.extract_if(.., |last| *last < fresh_from).count();
        let served = self.take(row, self.held[row].waiting).len();
        self.held[row].waiting -= served;
        self.held[row].sold += served;
    }

    fn sell_and_scrap(&mut self, row: usize, day: usize, asked: usize) {
        let sold = self.take(row, asked).len();
        let own = &mut self.held[row];
        own.sold += sold;
        own.waiting += if self.case.sites[row].loses_sales { 0 } else { asked - sold };
        own.wasted += own.on_hand.extract_if(.., |last| *last <= day).count();
        own.wasted += own.coming.extract_if(.., |unit| unit.1.is_some_and(|last| last <= day)).count();
    }

    fn below(&self, row: usize) -> Vec<usize> {
        (0..self.held.len()).filter(|&other| self.case.sites[other].source == Some(row)).collect()
    }

    fn review(&mut self, row: usize, day: usize) {
        let site = &self.case.sites[row];
        if site.review_on.is_some_and(|weekday| weekday != day % 7) {
            return;
        }
        let owed: usize = self.below(row).iter().map(|&other| self.held[other].due[0] + self.held[other].due[1]).sum();
        let own = &mut self.held[row];
        let free = own.on_hand.len() as i64 - (own.waiting + owed) as i64;
        if let Some((lead, level)) = site.express {
            let soon = own.coming.iter().filter(|unit| unit.0 <= day + lead).count() + own.due[2];
            own.due[2] += (level - free - soon as i64).max(0) as usize;
        }
        let position = free + (own.coming.len() + own.due.iter().sum::<usize>()) as i64;
        own.due[1] = (site.level - position).clamp(0, site.cap.unwrap_or(i64::MAX)) as usize;
    }

    fn ship(&mut self, row: usize, day: usize) {
        let (site, own) = (&self.case.sites[row], &mut self.held[row]);
        if self.case.supplier_closed_on != Some(day % 7) {
            let before = own.coming.len();
            for part in if site.source.is_none() { 0..3 } else { 2..3 } {
                let lead = site.express.filter(|_| part == 2).map_or(site.lead, |express| express.0);
                own.coming.extend(vec![(day + lead, None); std::mem::take(&mut own.due[part])]);
            }
            self.bought += own.coming.len() - before;
            self.vehicles += if row == 0 { (own.coming.len() - before).div_ceil(4) } else { 0 };
        }
        self.arrive_and_serve(row, day, 0);
        for (part, other) in
            (0..2).flat_map(|part| self.below(row).into_iter().map(move |other| (part, other))).collect::<Vec<_>>()
        {
            let (units, arrives) = (self.take(row, self.held[other].due[part]), day + self.case.sites[other].lead);
            self.held[other].due[part] -= units.len();
            self.held[other].coming.extend(units.into_iter().map(|last| (arrives, Some(last))));
        }
        let due = &mut self.held[row].due;
        *due = [due[0] + due[1], 0, due[2]];
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_kernel_holds_sells_and_scraps_the_same_units_and_none_goes_missing(case in case()) {
        let (outcome, trace) = run(&case.scenario());
        let held = case.sites.iter().map(|site| Held { on_hand: vec![case.life; site.opening], ..Held::default() }).collect();
        let (mut plain, rows) = (Plain { case: &case, held, bought: 0, vehicles: 0 }, 0..case.sites.len());
        for day in 0..=DAYS {
            for row in rows.clone().filter(|_| day > 0) {
                plain.arrive_and_serve(row, day, day);
                plain.sell_and_scrap(row, day, trace.stock[row][day].asked_by_customers as usize);
            }
            rows.clone().rev().for_each(|row| plain.review(row, day));
            rows.clone().for_each(|row| plain.ship(row, day));
            for (row, own) in plain.held.iter().enumerate() {
                let (days, today) = (&trace.stock[row][..=day], &trace.stock[row][day]);
                let kernel = [today.on_hand, today.wasted_so_far, days.iter().map(|day| day.sent_to_customers).sum()];
                prop_assert_eq!(kernel, [own.on_hand.len(), own.wasted, own.sold].map(|units| units as f64), "site {}, day {}", row, day);
            }
        }
        let sum = |units: fn(&Held) -> usize| plain.held.iter().map(units).sum::<usize>();
        let opening: usize = case.sites.iter().map(|site| site.opening).sum();
        prop_assert_eq!(opening + plain.bought, sum(|own| own.on_hand.len() + own.coming.len() + own.sold + own.wasted));
        prop_assert_eq!([outcome.cost.waste, outcome.cost.transport], [7 * sum(|own| own.wasted), 5 * plain.vehicles].map(|cost| cost as f64));
    }

    #[test]
    fn simd_equals_scalar(case in case(), count in 1..24_usize, min_value in 0..20) {
        let mut scenario = case.scenario();
        (scenario["deliveries"][0]["min_value"], scenario["products"][0]["unit_cost"]) = (json!(min_value), json!(1));
        let network = Arc::new(network(&scenario));
        let raised = |by: usize| case.sites.iter().map(|site| Policy::BaseStock { level: site.level as f64 + by as f64 }).collect();
        let candidates: Vec<Vec<Policy>> = (0..count).map(raised).collect();
        let mut scorer = Scorer::new(network.clone());
        let simd = scorer.score(&candidates, RandomStreams::new(5), 2..3, Width::Simd);
        prop_assert_eq!(&simd, &scorer.score(&candidates, RandomStreams::new(5), 2..3, Width::Scalar));
        let outcome = Simulator::new(&network, &candidates[count - 1]).run(&Draws::new(&network, RandomStreams::new(5), 2));
        prop_assert_eq!(outcome.cost.total, simd[count - 1].loss);
    }
}
