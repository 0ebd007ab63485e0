//! What it takes to turn one version of a scenario into another, so that undo need not keep whole copies.

use super::with_table;
use crate::{Scenario, Table};
use std::any::Any;
use std::ops::Range;
use std::rc::Rc;

/// The rows to put in place of one run of a list's rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Splice<T> {
    replaced: Range<usize>,
    rows: Vec<T>,
}

impl<T: Clone + PartialEq> Splice<T> {
    /// The shortest that turns `from` into `to`.
    pub fn between(from: &[T], to: &[T]) -> Self {
        let start = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let end = from[start..].iter().rev().zip(to[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        Self { replaced: start..from.len() - end, rows: to[start..to.len() - end].to_vec() }
    }

    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.rows.is_empty()
    }

    /// How many rows it holds.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Those that it puts in.
    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    /// To the list that it was made from.
    pub fn apply(&self, list: &mut Vec<T>) {
        list.splice(self.replaced.clone(), self.rows.iter().cloned());
    }
}

/// The settings, and the rows of each table that differ.
#[derive(Clone)]
pub struct Difference {
    settings: Box<Scenario>,
    /// Each is a [`Splice`] of its table's rows.
    splices: Vec<(Table, Rc<dyn Any>)>,
    rows: usize,
}

impl Difference {
    /// What turns `from` into `to`. They must be of one kind.
    pub fn between(from: &Scenario, to: &Scenario) -> Self {
        let mut difference = Self { settings: to.settings().into(), splices: Vec::new(), rows: 0 };
        for table in to.every_table() {
            let wanted: &dyn Any = with_table!(to, table, |&rows| rows);
            with_table!(from, table, |&rows| difference.add(table, rows, wanted));
        }
        difference
    }

    fn add<T: Clone + PartialEq + 'static>(&mut self, table: Table, from: &[T], to: &dyn Any) {
        let splice = Splice::between(from, to.downcast_ref::<Vec<T>>().expect("both are the same table"));
        if !splice.is_empty() {
            self.rows += splice.len();
            self.splices.push((table, Rc::new(splice)));
        }
    }

    /// How many rows it holds.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// To the scenario that it was made from.
    pub fn apply(&self, from: &Scenario) -> Scenario {
        fn apply<T: Clone + PartialEq + 'static>(splice: &dyn Any, rows: &mut Vec<T>) {
            splice.downcast_ref::<Splice<T>>().expect("it was made for this table").apply(rows);
        }
        let mut scenario = from.clone().with_settings((*self.settings).clone());
        scenario.plant.capacity = self.settings.plant.capacity;
        for (table, splice) in &self.splices {
            with_table!(scenario, *table, |mut &rows| apply(&**splice, rows));
        }
        scenario
    }
}
