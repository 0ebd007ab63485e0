//! Which of a buyer's files a table is, by its headings.

use super::columns::{PRODUCTS, key};
use super::open_orders::ARRIVALS;
use super::receipts::{RECEIPT_DATES, SUPPLIERS};
use crate::cells::Cells;
use crate::demand::heading_of_dates;
use crate::{Grid, TableError, workbook};

/// Headings are looked for in so many rows, and in a text file within so many bytes.
const TOP_ROWS: usize = 20;
const TOP_BYTES: usize = 200_000;
/// Sales have order numbers and delivery dates too, but not these.
const PURCHASE_NUMBERS: &[&str] = &["po", "pono", "ponumber", "poref", "poreference", "purchaseorder", "ebeln"];
const OF_A_SUPPLIER: &[&str] = &["address", "paymentterms", "email", "contact", "currency"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum BuyerFile {
    Sales,
    Items,
    OpenOrders,
    Receipts,
    Suppliers,
}

impl BuyerFile {
    /// A guess, for a file that comes with nothing else to tell.
    pub fn of(bytes: &[u8]) -> Result<Self, TableError> {
        let is_long = bytes.len() > TOP_BYTES && !workbook::is_workbook(bytes);
        let end = bytes[..TOP_BYTES.min(bytes.len())].iter().rposition(|&byte| byte == b'\n').filter(|_| is_long);
        let grid = Grid::read(&bytes[..end.unwrap_or(bytes.len())])?;
        let keys: Vec<String> =
            grid.rows.iter().take(TOP_ROWS).flat_map(|row| &row.cells).map(|cell| key(cell)).collect();
        let has = |words: &[&str]| keys.iter().any(|key| words.contains(&&**key));
        let has_received = keys.iter().any(|key| RECEIPT_DATES.contains(&&**key) && !ARRIVALS.contains(&&**key));
        let has_dates = Cells::of_grid(&grid).is_ok_and(|cells| heading_of_dates(&cells).is_some());
        let is_of_purchases = has(PURCHASE_NUMBERS) || has(SUPPLIERS);
        Ok(match () {
            () if is_of_purchases && has_dates && has(ARRIVALS) && !has_received => Self::OpenOrders,
            () if is_of_purchases && has_dates && has_received => Self::Receipts,
            () if has_dates => Self::Sales,
            () if has(SUPPLIERS) && has(OF_A_SUPPLIER) && !has(PRODUCTS) => Self::Suppliers,
            () => Self::Items,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::BuyerFile::{self, *};

    #[test]
    fn a_file_is_told_by_its_headings() {
        let files = [
            ("Date,SKU,Units\n2026-01-05,A,3\n2026-01-06,A,4", Sales),
            ("Date,Vendor,SKU,Units\n2026-01-05,Acme,A,3\n2026-01-06,Acme,A,4", Sales),
            ("SKU,Supplier,Currency,On hand\nA,Acme,USD,3", Items),
            ("PO no,Article,Quantity,Due date\n45,A,6,2026-01-20\n46,A,6,2026-01-27", OpenOrders),
            ("Supplier,SKU,Order date,Received\nAcme,A,2026-01-05,2026-01-12\nAcme,A,2026-01-06,2026-01-13", Receipts),
            ("Vendor,Address\nAcme,1 Harbour Road", Suppliers),
        ];
        for (text, kind) in files {
            assert_eq!(BuyerFile::of(text.as_bytes()), Ok(kind), "{text}");
        }
    }
}
