//! Files as people really save them. Bytes go in and come out; nothing here touches a disk.
//!
//! ```
//! use echelon_files::{read_scenario, table_to_csv};
//! use echelon_model::{Table, examples};
//!
//! let scenario = read_scenario(examples::TEMPLATE.as_bytes())?;
//! let csv = table_to_csv(&scenario, Table::Sites);
//! assert!(String::from_utf8_lossy(&csv).lines().count() > scenario.sites.len());
//! # Ok::<(), echelon_model::Problems>(())
//! ```

mod address;
mod bad_rows;
mod cells;
mod delimited;
mod demand;
mod grid;
mod heading;
mod holidays;
mod link;
mod markup;
mod places;
mod policy_table;
mod sales;
mod scenario;
mod sheet;
mod stream;
mod text;
mod trial_table;
mod units;
mod workbook;

pub use demand::{
    Answer, DemandHistory, DemandOptions, DemandSource, DemandTable, Doubt, Outlier, Period, Series, Shape, StockOut,
    YearPlace,
};
pub use grid::{Grid, Row, to_csv};
pub use holidays::{HOLIDAYS, countries, holidays};
pub use link::Link;
pub use policy_table::PolicyTable;
pub use sales::{
    AddressTable, ArrivalQuestion, Arrived, BuyerFile, BuyerFiles, BuyerTables, Calendar, ColumnChoice, ExistingRule,
    ItemColumn, ItemTable, KitTable, OpenOrderTable, QuestionLine, ReceiptTable, Remembered, SalesError, SalesFiles,
    SalesOptions, SupplierTable, Tab, TabColumns, TabReading, Updated, changes_among, doubts_among, home_country,
};
pub use scenario::{
    Contents, Opened, SiteChoice, SiteColumn, SiteTable, is_scenario, is_text_table, list_chains, open_any, open_chain,
    open_scenario, read_sites_into, read_table_into, scenario_to_workbook, table_to_csv, template,
};
pub use sheet::{Cell, Sheet, to_workbook};
pub use text::{CODE_PAGES, decode, decode_unicode};
pub use trial_table::{ColumnRole, TrialTable};

use echelon_model::{Problems, Scenario, nearest};

/// A fault in a table, with its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TableError(String);

/// JSON in any encoding. [`open_scenario`] takes the other forms too.
pub fn read_scenario(bytes: &[u8]) -> Result<Scenario, Problems> {
    Scenario::from_json(&decode(bytes))
}

/// A heading without what varies with who typed it.
fn fold(heading: &str) -> String {
    heading.to_lowercase().replace([' ', '_', '-', '\u{a0}'], "")
}

const TOTALS: [&str; 17] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
    "ergebnis",
    "gesamtergebnis",
    "soustotal",
    "totalgénéral",
    "totalgeneral",
    "totale",
    "totaal",
    "eindtotaal",
];

fn is_total(text: &str) -> bool {
    // Most cells are told by their first letter, which matters for half a million rows.
    text.len() < 18
        && text.starts_with(['t', 'T', 'g', 'G', 's', 'S', 'z', 'Z', 'e', 'E'])
        && TOTALS.contains(&fold(text).trim_end_matches(':'))
}

/// With commas between thousands, and at most two decimals.
fn figure(value: f64) -> String {
    let text = format!("{value:.2}");
    let (whole, fraction) = text.split_at(text.len() - 3);
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",").replace("-,", "-") + fraction.trim_end_matches('0').trim_end_matches('.')
}

/// The column with this heading, or else with one that folds to the same.
fn find_column(headings: &[String], wanted: &str) -> Result<usize, TableError> {
    let loose = || headings.iter().position(|known| fold(known) == fold(wanted));
    headings.iter().position(|known| known == wanted).or_else(loose).ok_or_else(|| {
        let meant = nearest(wanted, headings.iter().map(String::as_str)).unwrap_or_default();
        TableError(format!("There is no column \"{wanted}\". Did you mean \"{meant}\"?"))
    })
}

/// "a", "a and b", "a, b, c and 4 more".
fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = std::collections::HashSet::new();
    match &names.into_iter().filter(|name| seen.insert(*name)).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => (*only).into(),
        [first @ .., last] if first.len() < 4 => format!("{} and {last}", first.join(", ")),
        all => format!("{} and {} more", all[..3].join(", "), all.len() - 3),
    }
}
