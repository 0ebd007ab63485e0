//! Through any weeks of a buyer's work, the stock, the open orders and the sales are those of the ledger.

mod buyer;
mod ledger;
mod steps;

use crate::support::whole;
use buyer::Buyer;
use echelon_model::{OrderBook, validate};
use ledger::Ledger;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeMap;
use steps::{Step, any_step};

fn check(Buyer { store, ledger, .. }: &Buyer) -> Result<(), TestCaseError> {
    let mut plan = whole(store);
    prop_assert_eq!(store.notice.as_deref(), None);
    prop_assert_eq!((validate(&plan).err(), plan.date_of(0)), (None, Some(ledger.today)));

    let stock = plan.stock.iter().map(|row| ((&*row.site, &*row.product), row.opening.unwrap()));
    prop_assert_eq!(&stock.collect::<BTreeMap<_, _>>(), &ledger.stock, "{}", plan.notes);
    let sales = plan.sales.iter().map(|row| ((&*row.site, &*row.product), row.history.to_vec()));
    prop_assert_eq!(&sales.collect::<BTreeMap<_, _>>(), &ledger.sales);

    let lines = || ledger.orders.iter().flat_map(|order| order.lines.iter().map(move |line| (order, line)));
    let open = lines().filter(|(_, line)| line.open > 0.0);
    let open = open.map(|(order, line)| format!("{} {:?} {} {}", order.number, line.item, line.open, order.due));
    let on_order = plan.open_orders.iter().map(|row| {
        format!(
            "{} {:?} {} {}",
            row.order,
            (&row.site, &row.product),
            row.quantity,
            plan.date_for(row.arrives).unwrap()
        )
    });
    prop_assert_eq!(sorted(on_order), sorted(open), "{}", plan.notes);

    let book = OrderBook::take_from(&mut plan);
    let booked =
        book.orders().flat_map(|order| &order.lines).chain(&plan.order_book).filter(|line| line.received() > 0.0);
    let booked = booked.map(|line| format!("{} {:?} {}", line.order, (&line.site, &line.product), line.received()));
    let received = lines().filter(|(_, line)| line.received > 0.0);
    let received = received.map(|(order, line)| format!("{} {:?} {}", order.number, line.item, line.received));
    prop_assert_eq!(sorted(booked), sorted(received), "{}", plan.notes);
    Ok(())
}

fn sorted(rows: impl Iterator<Item = String>) -> Vec<String> {
    let mut rows: Vec<String> = rows.collect();
    rows.sort();
    rows
}

fn work_through(steps: &[Step], ledger: Ledger) -> Result<(), TestCaseError> {
    let mut buyer = Buyer::new(ledger);
    steps.iter().try_for_each(|step| {
        buyer.take(step);
        check(&buyer)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_unit_is_lost_or_counted_twice_at_one_site(steps in prop::collection::vec(any_step(), 1..30)) {
        work_through(&steps, Ledger::new(false))?;
    }

    #[test]
    fn no_unit_is_lost_or_counted_twice_in_a_chain(steps in prop::collection::vec(any_step(), 1..30)) {
        work_through(&steps, Ledger::new(true))?;
    }
}
