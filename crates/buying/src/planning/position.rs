//! What the order book adds to one bundle. It bears on today's review alone, so an entry repeats no backtest.

use crate::Item;
use echelon_model::{OpenOrder, Scenario};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Default, PartialEq)]
pub struct Position {
    /// Each has a number, if only a stand-in.
    pub open_orders: Vec<OpenOrder>,
    pub stock_changes: Vec<(String, String, f64)>,
    /// Each a site, a product and its units.
    pub sent_today: Vec<(String, String, f64)>,
    /// The sites and products that have had a delivery since today's order went to their supplier. The sales of those days
    /// are not known yet, so they are not reviewed a second time.
    pub delivered_since: Vec<(String, String)>,
}

impl Position {
    pub fn write_into(&self, scenario: &mut Scenario) {
        scenario.open_orders.extend_from_slice(&self.open_orders);
        scenario.change_stock(&self.stock_changes);
    }

    pub fn note_todays_orders(&self, items: &mut [Item]) {
        let mut sent = HashMap::<_, f64>::new();
        self.sent_today.iter().for_each(|(site, product, units)| *sent.entry((site, product)).or_default() += units);
        let delivered: HashSet<_> = self.delivered_since.iter().map(|(site, product)| (site, product)).collect();
        for item in items {
            item.sent_today = sent.get(&(&item.site, &item.product)).copied().unwrap_or(0.0);
            if item.source.is_none() && delivered.contains(&(&item.site, &item.product)) {
                (item.suggested, item.quantity, item.is_reviewed) = (0.0, 0.0, false);
            }
        }
    }
}
