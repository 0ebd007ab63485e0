//! The order list that the desk shows, kept in step with the plan and with today's decisions.

use crate::state::store::Store;
use crate::ui::Shared;
use echelon_buying::{OrderList, Replenishment, assemble_product};
use echelon_model::{BookedOrder, OrderBook, Scenario};
use echelon_session::Purchasing;
use std::cell::{OnceCell, Ref, RefCell};
use std::rc::Rc;
use yew::prelude::*;

/// A new one is made for each change, but all for the same facts share one list, which is renewed in place.
pub struct Found {
    pub purchasing: Purchasing,
    pub seed: u64,
    pub has_sites: bool,
    list: Rc<RefCell<OrderList>>,
    purchase_terms: Rc<OnceCell<Scenario>>,
}

impl Found {
    pub fn replenishment(&self) -> Ref<'_, Replenishment> {
        Ref::map(self.list.borrow(), |list| &list.replenishment)
    }

    /// The settings and the sites.
    pub fn outline(&self) -> &Scenario {
        self.purchasing.facts().outline()
    }

    /// The outline with the suppliers' offers.
    pub fn purchase_terms(&self) -> &Scenario {
        self.purchase_terms
            .get_or_init(|| self.purchasing.facts().purchase_terms(false).unwrap_or_else(|_| self.outline().clone()))
    }

    /// The orders that are open or are of today.
    pub fn book(&self) -> &OrderBook {
        &self.purchasing.decisions().book
    }

    pub fn sent_today(&self) -> impl Iterator<Item = &BookedOrder> {
        let today = self.outline().date_of(0);
        self.book().orders().filter(move |order| order.lines[0].was_sent_from_here() && order.ordered() >= today)
    }

    /// Whether the drafts take account of all that has been decided. Until then, one may have been sent already.
    pub fn is_current(&self) -> bool {
        self.purchasing.has_current_levels(self.seed)
    }

    /// Whether its orders are on show while their first backtest still runs.
    pub fn awaits_first_test(&self) -> bool {
        !self.purchasing.is_planned(self.seed) && self.replenishment().backtest.asked == 0.0
    }

    /// With the sales and the forecast of one item's product.
    pub fn scenario_of(&self, item: usize) -> Scenario {
        let (list, open) = (self.list.borrow(), &self.purchasing);
        assemble_product(open.facts(), open.decisions(), list.part_of(item), &list.replenishment.items[item].product)
            .unwrap_or_else(|_| self.outline().clone())
    }

    /// What the forecast of an item is made of.
    pub fn forecast_parts(&self, item: usize) -> Vec<(String, Vec<f64>)> {
        let list = self.list.borrow();
        let own = &list.replenishment.items[item];
        echelon_buying::forecast_parts(list.part_of(item), own.sells.then_some(&own.site), &own.product)
    }

    /// Those of its products, in the order of the alphabet.
    pub fn categories(&self) -> Vec<String> {
        let list = self.replenishment();
        let all: std::collections::BTreeSet<&String> =
            list.items.iter().map(|item| &item.category).filter(|name| !name.is_empty()).collect();
        all.into_iter().cloned().collect()
    }

    /// `None` until its facts have been planned.
    fn of(open: &Purchasing, last: Option<&Self>) -> Option<Result<Self, echelon_buying::Error>> {
        let cached = open.plan().filter(|cached| cached.inputs.facts == open.facts().digest())?;
        let (outline, adjustments) = (open.facts().outline(), &open.decisions().adjustments);
        let last = last.filter(|last| last.purchasing.facts() == open.facts());
        let purchase_terms = last.map(|last| last.purchase_terms.clone()).unwrap_or_default();
        let list = match last {
            Some(Self { list, has_sites, .. }) => {
                list.borrow_mut().follow(&cached.plan, outline, adjustments).map(|()| (list.clone(), *has_sites))
            }
            None => OrderList::new(&cached.plan, outline, adjustments).map(|list| {
                let items = &list.replenishment.items;
                let has_sites = items.iter().any(|item| item.site != items[0].site);
                (Rc::new(list.into()), has_sites)
            }),
        };
        Some(list.map(|(list, has_sites)| Self {
            purchasing: open.clone(),
            seed: cached.inputs.seed,
            has_sites,
            list,
            purchase_terms,
        }))
    }
}

#[hook]
pub fn use_found(store: &Store) -> Result<Option<Shared<Found>>, String> {
    let last = use_mut_ref(|| None::<Shared<Found>>);
    let found = use_memo(store.purchasing().cloned(), |open| {
        let found = open.as_ref().and_then(|open| Found::of(open, last.take().as_deref())).transpose();
        let found = found.map(|found| found.map(Shared::new)).map_err(|error| error.to_string());
        last.replace(found.clone().unwrap_or_default());
        found
    });
    (*found).clone()
}
