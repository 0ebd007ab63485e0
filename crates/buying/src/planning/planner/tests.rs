//! What the planner knows at each review, and what it keeps from one plan to the next.

#[path = "../../../tests/suite/shop.rs"]
#[allow(dead_code, reason = "the suite uses the rest")]
mod shop;

use super::*;
use crate::{Decision, FixedPolicies, Keep, Queue, Replay, separate};
use echelon_model::{AdjustmentKind, Term};
use pollster::block_on;
use shop::{range, shop};
use std::cell::Cell;

fn planner_of(histories: &[Vec<f64>]) -> (Planner, Decisions) {
    let (facts, decisions) = separate(shop(histories, |_| {}), FixedPolicies::Replace);
    (Planner::new(facts, 1), decisions)
}

/// Counts its replays, and is interrupted once it has run the most that it may.
struct Counting {
    done: Cell<usize>,
    most: usize,
}

impl Replayers for Counting {
    async fn replay(&self, replays: Queue<'_, Replay>, keep: Keep<'_, Replayed>) -> Result<(), Error> {
        for (place, replay) in replays.enumerate() {
            if self.done.get() == self.most {
                return Err(Error::Interrupted);
            }
            self.done.set(self.done.get() + 1);
            keep(place, replay.run().unwrap());
        }
        Ok(())
    }
}

/// Gives the parts, and how many replays they took.
fn replan(planner: &mut Planner, decisions: &Decisions) -> (Vec<Chunk>, usize) {
    let workers = Counting { done: Cell::new(0), most: usize::MAX };
    (block_on(planner.set_levels(decisions, &workers, &mut |_| {})).unwrap(), workers.done.get())
}

#[test]
fn no_value_after_an_origin_changes_anything_decided_at_it() {
    let decided = |histories: &[Vec<f64>], origin: usize| {
        let (mut planner, decisions) = planner_of(histories);
        replan(&mut planner, &decisions);
        let (past, safety) = (&planner.work[0].past, planner.safety.as_ref().unwrap());
        let levels = |row: usize, review: usize| {
            let margin = safety.margins.as_ref().unwrap().after[&past.points[row].as_ref().unwrap().group][review];
            past.points[row].as_ref().unwrap().rule.levels(
                past.forecasts[row].as_ref().unwrap().by_review[review].into(),
                safety.medians,
                [margin],
            )
        };
        let reviews = 0..=origin - past.fitted.timetable.first_period;
        reviews.flat_map(|review| (0..histories.len()).map(move |row| levels(row, review))).collect::<Vec<_>>()
    };
    let real = range(8, 110);
    for origin in [20, 52, 71, 109] {
        let mut changed = real.clone();
        for (item, history) in changed.iter_mut().enumerate() {
            history[origin..].fill([0.0, 333.3, f64::NAN, 50.0][item % 4]);
        }
        assert_eq!(decided(&real, origin), decided(&changed, origin), "at {origin}");
        assert_ne!(decided(&real, origin + 1), decided(&changed, origin + 1), "after {origin}");
    }
}

#[test]
fn an_edit_keeps_the_forecasts_and_redoes_only_its_own_bundle() {
    let (mut planner, mut decisions) = planner_of(&range(300, 20));
    let (first, replays) = replan(&mut planner, &decisions);
    let forecasts = planner.fitted.as_ref().unwrap().0.clone();
    assert_eq!((first.len(), replays), (3, 3));

    let typed = Adjustment::new(AdjustmentKind::Order, Some(5.0)).at(Some("Shop"), "7");
    decisions.apply(&Decision::Adjust(vec![typed])).unwrap();
    assert_eq!(replan(&mut planner, &decisions), (first.clone(), 0));

    decisions.apply(&Decision::SetTerm { rows: vec![104], term: Term::LeadTime, value: 9.into() }).unwrap();
    let (second, replays) = replan(&mut planner, &decisions);
    assert_eq!(
        (first.iter().zip(&second).map(|(a, b)| a == b).collect::<Vec<_>>(), replays),
        (vec![true, false, true], 1)
    );

    let mut facts = planner.facts.clone();
    facts.stock[299].opening = Some(3.0);
    planner = planner.with_facts(facts, 1);
    assert_eq!(replan(&mut planner, &decisions).1, 1);
    assert!(Rc::ptr_eq(&forecasts, &planner.fitted.as_ref().unwrap().0));
}

#[test]
fn an_interrupted_planner_goes_on_from_where_it_was() {
    let (mut planner, decisions) = planner_of(&range(300, 20));
    let workers = Counting { done: Cell::new(0), most: 2 };
    assert_eq!(block_on(planner.set_levels(&decisions, &workers, &mut |_| {})), Err(Error::Interrupted));
    let whole = replan(&mut planner_of(&range(300, 20)).0, &decisions).0;
    assert_eq!(replan(&mut planner, &decisions), (whole, 1));
}
