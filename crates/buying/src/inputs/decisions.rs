//! What the buyer has said. It is small beside the facts, and is sent and stored whole at every change.

use super::adjustments::add_new_items;
use super::{OwnLevels, SharedBook};
use crate::Digest;
use echelon_model::{Adjustment, AdjustmentKind, BookEntry, Edit, Measure, OrderBook, Scenario, Splice, Target, Term};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::{HashMap, HashSet};

/// The buyer's decisions on one set of facts, whose rows of `stock` they refer to. The browser stores them as JSON,
/// so a new field needs a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Decisions {
    /// Changes to forecasts, and today's quantities, transfers and budget.
    pub adjustments: Vec<Adjustment>,
    /// Those that name no product, each with its row in the whole scenario.
    pub(crate) targets: Vec<(usize, Target)>,
    /// For the items whose files give none, in place of the one that was first asked for.
    pub(crate) lead_time: Option<f64>,
    /// The oldest first.
    pub(crate) terms: Vec<TermChange>,
    pub(crate) own_levels: Vec<OwnLevels>,
    /// The company and the address that purchase orders name.
    pub buyer: [String; 2],
    /// As a scenario has it.
    pub warehouse_aim: Option<f64>,
    /// It is no part of their JSON.
    #[serde(skip)]
    pub book: SharedBook,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TermChange {
    pub term: Term,
    pub row: usize,
    pub value: Value,
}

/// One change to the [`Decisions`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Decision {
    /// Adds adjustments, each in place of any of its kind for the same item and dates.
    Adjust(Vec<Adjustment>),
    /// Takes back these rows of the adjustments.
    Withdraw(Vec<usize>),
    /// The share of units to fill, for a class or with `None` for all items. Without a share it is removed.
    Target { class: Option<String>, share: Option<f64> },
    /// The days for all items that have no lead time of their own.
    LeadTime(f64),
    /// For these rows of `stock`. Newer files leave it as it is, until `Null` hands it back to them.
    SetTerm { rows: Vec<usize>, term: Term, value: Value },
    /// Drops the user's own levels at these rows of `stock`, or with `None` at all.
    UsePlannedLevels(Option<Vec<usize>>),
    /// All of these, or none.
    Book(Vec<BookEntry>),
    /// The company and its address.
    NameBuyer([String; 2]),
    /// How the safety stock is split between a warehouse and its stores. `None` is the usual split.
    WarehouseAim(Option<f64>),
}

impl Decisions {
    /// A refused decision changes nothing.
    pub fn apply(&mut self, decision: &Decision) -> Result<(), String> {
        match decision {
            Decision::Adjust(adjustments) => Adjustment::add_all(adjustments, &mut self.adjustments),
            Decision::Withdraw(rows) => {
                let (gone, mut row): (HashSet<_>, _) = (rows.iter().copied().collect(), 0..);
                self.adjustments.retain(|_| row.next().is_some_and(|row| !gone.contains(&row)));
            }
            Decision::Target { class, share } => self.set_target(class.as_deref(), *share),
            Decision::Book(entries) => {
                let mut book = OrderBook::clone(&self.book);
                entries.iter().try_for_each(|entry| book.apply(entry))?;
                self.book = SharedBook::new(book);
            }
            Decision::NameBuyer(buyer) => self.buyer.clone_from(buyer),
            Decision::WarehouseAim(aim) => self.warehouse_aim = *aim,
            Decision::LeadTime(days) => self.lead_time = Some(*days),
            Decision::SetTerm { rows, term, value } => {
                if !value.is_null() {
                    term.check(value)?;
                }
                let changed: HashSet<_> = rows.iter().collect();
                self.terms.retain(|old| old.term != *term || !changed.contains(&old.row));
                self.terms.extend(rows.iter().map(|&row| TermChange { term: *term, row, value: value.clone() }));
            }
            Decision::UsePlannedLevels(rows) => {
                self.own_levels.retain(|own| rows.as_ref().is_some_and(|rows| !rows.contains(&own.row)))
            }
        }
        Ok(())
    }

    /// Of a class, or with `None` of all items.
    pub fn target(&self, class: Option<&str>) -> Option<f64> {
        self.target_place(class).map(|place| self.targets[place].1.min)
    }

    /// The rows of the adjustments that are lifts of the same sales as some new ones, and would multiply with them.
    pub fn lifts_overlapping(&self, new: &[Adjustment]) -> Vec<usize> {
        let mut by_product = HashMap::<_, Vec<&Adjustment>>::new();
        new.iter().for_each(|lift| by_product.entry(lift.product.as_deref()).or_default().push(lift));
        let multiplies = |old: &Adjustment| {
            // One for the very same item and dates takes the old one's place.
            let is_replaced = |new: &Adjustment| {
                (&new.site, &new.product, new.from, new.until) == (&old.site, &old.product, old.from, old.until)
            };
            let candidates: Vec<&Adjustment> = match old.product.as_deref() {
                None => new.iter().collect(),
                named => [named, None].iter().filter_map(|key| by_product.get(key)).flatten().copied().collect(),
            };
            candidates.iter().any(|new| new.overlaps(old) && !is_replaced(new))
        };
        let lifts = self.adjustments.iter().zip(0..).filter(|(old, _)| old.kind == AdjustmentKind::Lift);
        lifts.filter(|(old, _)| multiplies(old)).map(|(_, row)| row).collect()
    }

    /// For the items whose files give none, if it has been changed.
    pub fn lead_time(&self) -> Option<f64> {
        self.lead_time
    }

    fn target_place(&self, class: Option<&str>) -> Option<usize> {
        self.targets.iter().position(|(_, target)| target.site.is_none() && target.class.as_deref() == class)
    }

    fn set_target(&mut self, class: Option<&str>, share: Option<f64>) {
        match (self.target_place(class), share) {
            (Some(place), Some(share)) => self.targets[place].1.min = share,
            (Some(place), None) => drop(self.targets.remove(place)),
            (None, Some(share)) => {
                let mut target = Target::new(Measure::CustomerFillRate, share);
                target.class = class.map(String::from);
                self.targets.push((u32::MAX as usize, target));
            }
            (None, None) => {}
        }
    }

    /// Of all that a plan depends on. Today's quantities, transfers and budget change only the list.
    pub fn digest(&self) -> Digest {
        let lasting: Vec<_> = self.adjustments.iter().filter(|adjustment| !adjustment.kind.is_for_one_day()).collect();
        let json = serde_json::to_vec(&(
            lasting,
            &self.targets,
            self.lead_time,
            &self.terms,
            &self.own_levels,
            self.warehouse_aim,
        ));
        Digest::of([&json.expect("decisions have only text keys")[..], self.book.chunk().digest().bytes()])
    }

    /// Writes all into the facts but the user's own levels, which go on top of the planned ones.
    pub fn write_into(&self, facts: &mut Scenario) -> Result<(), String> {
        if let Some(days) = self.lead_time {
            facts.apply(&Edit::AssumeLeadTime(days))?;
        }
        for (row, target) in &self.targets {
            facts.targets.insert(facts.targets.len().min(*row), target.clone());
        }
        for &term in Term::ALL {
            let changes = self.terms.iter().filter(|change| change.term == term);
            let values: Vec<_> = changes.map(|change| (change.row, change.value.clone())).collect();
            if let Some((row, _)) = values.iter().find(|(row, _)| *row >= facts.stock.len()) {
                return Err(format!("There is no row {} in stock.", row + 1));
            }
            if !values.is_empty() {
                facts.keep_terms(term, &values)?;
            }
        }
        facts.adjustments.clone_from(&self.adjustments);
        [facts.buyer, facts.buyer_address] = self.buyer.clone();
        facts.warehouse_aim = self.warehouse_aim;
        self.book.write_into(facts);
        add_new_items(facts);
        Ok(())
    }

    pub(crate) fn write_own_levels(&self, planned: &mut Scenario) {
        for own in &self.own_levels {
            planned.stock.get_mut(own.row).into_iter().for_each(|stock| own.apply(stock));
        }
        for stock in planned.stock.iter_mut().filter(|stock| stock.level_basis.is_some()) {
            stock.limits.retain(|parameter, _| stock.policy.get(*parameter).is_some());
        }
    }
}

/// What turns one version of the [`Decisions`] into another, so that undo need not keep whole copies.
#[derive(Clone, Debug)]
pub struct DecisionsDifference {
    adjustments: Splice<Adjustment>,
    targets: Splice<(usize, Target)>,
    lead_time: Option<f64>,
    terms: Splice<TermChange>,
    own_levels: Splice<OwnLevels>,
    buyer: [String; 2],
    warehouse_aim: Option<f64>,
    /// If it differs. Its orders share their memory with the other version's.
    book: Option<Box<OrderBook>>,
}

impl DecisionsDifference {
    pub fn between(from: &Decisions, to: &Decisions) -> Self {
        Self {
            adjustments: Splice::between(&from.adjustments, &to.adjustments),
            targets: Splice::between(&from.targets, &to.targets),
            lead_time: to.lead_time,
            terms: Splice::between(&from.terms, &to.terms),
            own_levels: Splice::between(&from.own_levels, &to.own_levels),
            buyer: to.buyer.clone(),
            warehouse_aim: to.warehouse_aim,
            book: (from.book != to.book).then(|| OrderBook::clone(&to.book).into()),
        }
    }

    /// How many rows it holds.
    pub fn rows(&self) -> usize {
        self.adjustments.len() + self.targets.len() + self.terms.len() + self.own_levels.len()
    }

    /// To the decisions that it was made from.
    pub fn apply(&self, from: &Decisions) -> Decisions {
        let mut to = Decisions {
            lead_time: self.lead_time,
            buyer: self.buyer.clone(),
            warehouse_aim: self.warehouse_aim,
            ..from.clone()
        };
        to.book = self.book.as_deref().cloned().map_or(to.book, SharedBook::new);
        self.adjustments.apply(&mut to.adjustments);
        self.targets.apply(&mut to.targets);
        self.terms.apply(&mut to.terms);
        self.own_levels.apply(&mut to.own_levels);
        to
    }
}
