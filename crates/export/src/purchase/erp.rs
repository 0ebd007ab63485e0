//! Purchase orders as an ERP imports them: an order's own fields stand on its first line.

use super::PurchaseOrder;
use echelon_files::{Cell, Remembered, Sheet};
use echelon_study::erp::Erp;

/// Without a unit, a quantity would count in the product's purchase unit, such as dozens.
const PIECES: &str = "Units";
/// So that no time zone moves the date.
const NOON: &str = "12:00:00";

impl PurchaseOrder {
    /// A CSV file in the system's [columns](Erp::order_columns), without the transfers. `files` tells the products'
    /// units of measure.
    pub fn export_for(orders: &[Self], erp: &Erp, files: &Remembered) -> Vec<u8> {
        let (mut rows, purchases) = (Vec::new(), || orders.iter().filter(|order| !order.is_transfer));
        let mut units =
            files.units_of(purchases().flat_map(|order| &order.lines).map(|line| &*line.product)).into_iter();
        for order in purchases() {
            for (nth, line) in order.lines.iter().enumerate() {
                let id = order.number.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
                let [id, supplier] = [id, order.supplier.clone()].map(|text| Cell::from((nth == 0).then_some(text)));
                let date = line.arrives.parse::<echelon_model::Date>().ok().map(|date| format!("{date} {NOON}"));
                let unit = units.next().flatten().unwrap_or(PIECES);
                rows.push(vec![
                    id,
                    supplier,
                    line.product.as_str().into(),
                    line.quantity.into(),
                    unit.into(),
                    line.unit_cost.into(),
                    date.into(),
                ]);
            }
        }
        Sheet::new("Orders", &erp.order_columns, rows).to_import_file()
    }
}
