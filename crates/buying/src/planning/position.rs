//! What the order book adds to one bundle. It bears on today's review alone, so an entry repeats no backtest.

use echelon_model::{OpenOrder, Scenario};

#[derive(Clone, Default, PartialEq)]
pub struct Position {
    /// Each has a number, if only a stand-in.
    pub open_orders: Vec<OpenOrder>,
    pub stock_changes: Vec<(String, String, f64)>,
}

impl Position {
    pub fn write_into(&self, scenario: &mut Scenario) {
        scenario.open_orders.extend_from_slice(&self.open_orders);
        scenario.change_stock(&self.stock_changes);
    }
}
