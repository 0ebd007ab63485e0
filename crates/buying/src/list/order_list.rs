//! The order list as the page keeps it: renewed in place, for only the products that a change touches.

use super::Replenishment;
use crate::checkpoint::explain_change;
use crate::plan::{PartItems, Summary};
use crate::{Chunk, Error, Item, Plan};
use echelon_model::{Adjustment, Scenario, Splice};
use std::collections::BTreeSet;

/// A plan, with the buyer's quantities, transfers and budget for today.
#[derive(Clone, Debug)]
pub struct OrderList {
    pub replenishment: Replenishment,
    plan: Plan,
    /// By item, its part of the plan.
    parts: Vec<u32>,
    /// Those that are for today.
    adjustments: Vec<Adjustment>,
}

impl OrderList {
    /// `outline` is that of the facts.
    pub fn new(plan: &Plan, outline: &Scenario, adjustments: &[Adjustment]) -> Result<Self, Error> {
        let Summary {
            backtest,
            assumptions,
            only_in_sales,
            only_in_items,
            last_forecast,
            live_score,
            suppliers,
            calendar,
        } = plan.summary.unpack()?;
        let mut rows: Vec<Option<Item>> = vec![None; backtest.items.len()];
        let mut parts = vec![0; rows.len()];
        for (part, index) in plan.parts.iter().zip(0..) {
            for (row, item) in part.unpack::<PartItems>()? {
                *rows.get_mut(row).ok_or_else(|| Error::damaged("The plan is of other facts."))? = Some(item);
                parts[row] = index;
            }
        }
        if rows.iter().any(Option::is_none) {
            return Err(Error::damaged("An item is missing."));
        }
        // This reuses the memory of the rows, which a large plan has no room to copy.
        let items: Vec<Item> = rows.into_iter().map_while(|item| item).collect();
        let mut replenishment = Replenishment {
            today: outline.date_of(0),
            notes: outline.notes.lines().map(String::from).collect(),
            orders: Vec::new(),
            exceptions: Vec::new(),
            budget: None,
            top_ups: Vec::new(),
            large_orders: Vec::new(),
            change_in_purchases: explain_change(outline, &items),
            items,
            last_forecast,
            live_score,
            suppliers,
            calendar,
            backtest,
            only_in_sales,
            only_in_items,
            assumptions,
        };
        replenishment.settle_products(outline, adjustments, None);
        Ok(Self { replenishment, plan: plan.clone(), parts, adjustments: for_today(adjustments, outline) })
    }

    /// Becomes what [`Self::new`] would give, for another plan or other adjustments on the same facts.
    pub fn follow(&mut self, plan: &Plan, outline: &Scenario, adjustments: &[Adjustment]) -> Result<(), Error> {
        let (list, mut products) = (&mut self.replenishment, Vec::new());
        for (part, index) in
            plan.parts.iter().zip(0..).filter(|&(part, index)| self.plan.parts.get(index as usize) != Some(part))
        {
            for (row, item) in part.unpack::<PartItems>()? {
                products.push(item.product.clone());
                *list.items.get_mut(row).ok_or_else(|| Error::damaged("The plan is of other facts."))? = item;
                self.parts[row] = index;
            }
        }
        if !products.is_empty() {
            list.change_in_purchases = explain_change(outline, &list.items);
        }
        if plan.summary != self.plan.summary {
            Summary {
                backtest: list.backtest,
                assumptions: list.assumptions,
                only_in_sales: list.only_in_sales,
                only_in_items: list.only_in_items,
                last_forecast: list.last_forecast,
                live_score: list.live_score,
                suppliers: list.suppliers,
                calendar: list.calendar,
            } = plan.summary.unpack()?;
        }
        let adjustments = for_today(adjustments, outline);
        let changes =
            [Splice::between(&self.adjustments, &adjustments), Splice::between(&adjustments, &self.adjustments)];
        let changed = changes.iter().flat_map(Splice::rows).map(|adjustment| adjustment.product.as_deref());
        // An adjustment that names no product touches all.
        let touched: Option<BTreeSet<&str>> = changed.chain(products.iter().map(|id| Some(id.as_str()))).collect();
        if touched.as_ref().is_none_or(|products| !products.is_empty()) {
            list.settle_products(outline, &adjustments, touched);
        }
        (self.plan, self.adjustments) = (plan.clone(), adjustments);
        Ok(())
    }

    /// The part of the plan that has an item's forecast and levels.
    pub fn part_of(&self, item: usize) -> &Chunk {
        &self.plan.parts[self.parts[item] as usize]
    }
}

fn for_today(adjustments: &[Adjustment], outline: &Scenario) -> Vec<Adjustment> {
    adjustments.iter().filter(|adjustment| adjustment.is_due(outline.date_of(0))).cloned().collect()
}
