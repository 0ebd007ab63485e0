//! Demand history, in the three shapes that people keep it in, and the history of lead times.

mod amounts;
mod body;
mod calendar;
mod conversions;
mod date;
mod destinations;
mod doubt;
pub(crate) mod drivers;
mod ending;
mod evidence;
mod forms;
mod gaps;
mod joining;
mod labels;
mod lead_times;
mod movements;
mod names;
mod outliers;
mod periods;
mod readings;
mod repeats;
mod report;
mod review;
mod series;
mod source;
mod stock_outs;
mod stock_table;
mod zero_runs;

pub(crate) use body::flag;
pub(crate) use date::is_placeholder;
pub(crate) use destinations::Destination;
pub use doubt::{Answer, Doubt};
pub use echelon_model::Period;
pub(crate) use forms::{dates, order_note, read_stamp, shown_day_first};
pub(crate) use lead_times::are_seconds;
pub use outliers::Outlier;
pub(crate) use report::flattened;
pub use source::DemandSource;
pub(crate) use source::promise;
pub use stock_outs::StockOut;

use crate::cells::Cells;
use crate::heading::{self, Heading};
use crate::{TableError, figure};
use echelon_model::{Date, Values};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

/// How a table lays out its dates, series and quantities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    Transactions,
    ColumnPerSeries,
    ColumnPerPeriod,
}

impl Shape {
    pub const ALL: &[Self] = &[Self::Transactions, Self::ColumnPerSeries, Self::ColumnPerPeriod];

    pub fn label(self) -> &'static str {
        ["A row for each transaction", "A column for each item", "A column for each period"][self as usize]
    }
}

/// Where a short date such as 24/03/01 or 02-Jan has its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum YearPlace {
    First,
    Last,
    Absent,
}

/// Whatever is `None` is guessed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandOptions {
    pub shape: Option<Shape>,
    /// A column, or columns of parts such as "Year + Month".
    pub date: Option<String>,
    /// A column, or [`DemandOptions::EACH_ROW`].
    pub quantity: Option<String>,
    /// The columns whose values, together, name a series.
    pub by: Option<Vec<String>>,
    /// Whether 02/03/2023 is in March. It counts only where no date in the file shows it.
    pub day_first: Option<bool>,
    /// Reads lead times instead: the days in `quantity`, or from `date` to `received`. A series then has a
    /// value for each shipment.
    #[serde(default)]
    pub lead_times: bool,
    #[serde(default)]
    pub received: Option<String>,
    /// It counts only where the dates allow it.
    #[serde(default)]
    pub year: Option<YearPlace>,
    /// As in a ledger.
    #[serde(default)]
    pub negative_is_demand: Option<bool>,
    /// Counts cancelled and reversed orders, and every kind of movement.
    #[serde(default)]
    pub all_rows: bool,
    /// Places in [`DemandHistory::outliers`], from 1. With `None` all are kept, but a vast one is a doubt.
    #[serde(default)]
    pub drop_outliers: Option<Vec<usize>>,
    /// Whether runs of zeros that are unlikely for their series were stock-outs. With `None` they are a doubt.
    #[serde(default)]
    pub zeros_are_stock_outs: Option<bool>,
    /// Of a workbook. Several must have the same headings, and are read as one.
    #[serde(default)]
    pub sheets: Vec<String>,
    /// For text that is not Unicode.
    #[serde(default)]
    pub code_page: Option<String>,
    /// The last day of the history. With `None`, an end that looks partial or dated ahead is cut off, with a doubt.
    #[serde(default)]
    pub until: Option<Date>,
    /// Columns, each with the values whose rows are no demand. The other values of such a column raise no doubt.
    #[serde(default)]
    pub left_out: Vec<(String, Vec<String>)>,
    /// Units of measure, each with the pieces in one.
    #[serde(default)]
    pub unit_sizes: Vec<(String, f64)>,
    /// Whether runs of rows that repeat earlier ones are left out. With `None` they are if they have order numbers.
    #[serde(default)]
    pub drops_repeats: Option<bool>,
    /// Whether the sales of several files are added up where their dates overlap, or else counted once.
    #[serde(default)]
    pub adds_overlaps: Option<bool>,
    /// Columns, each with whether forecasts may learn from it. Others are known by their headings.
    #[serde(default)]
    pub drivers: Vec<(String, bool)>,
    /// The products that are weighed or measured, each with the unit that it is counted in.
    #[serde(default)]
    pub(crate) counted_in: Vec<(String, String)>,
    /// Whether the rows name their units of measure, so that the history is in pieces.
    #[serde(default)]
    pub(crate) names_units: bool,
}

impl DemandOptions {
    /// The quantity of a list in which each row is one unit.
    pub const EACH_ROW: &str = readings::EACH_ROW;
}

/// The series of a table, all of one period and from one start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandHistory {
    /// As given or guessed. `day_first` is `None` where the file leaves no doubt.
    pub read_as: DemandOptions,
    pub period: Period,
    /// The first period, as `2023-01-31`, if the file has dates.
    pub start: Option<String>,
    pub series: Vec<Series>,
    /// How the file was read, and what was left out.
    pub notes: Vec<String>,
    #[serde(default)]
    pub doubts: Vec<Doubt>,
    /// The largest first.
    #[serde(default)]
    pub outliers: Vec<Outlier>,
    /// How many rows of the table it is from.
    #[serde(default)]
    pub rows: usize,
    /// Each column of statuses or types that is not understood, with its values.
    #[serde(default)]
    pub unclear_labels: Vec<(String, Vec<String>)>,
    /// The units of measure whose size is not known, or was given.
    #[serde(default)]
    pub unclear_units: Vec<String>,
    /// The columns that forecasts could learn from, each with whether it was read so.
    #[serde(default)]
    pub possible_drivers: Vec<(String, bool)>,
    /// Of a history that continues a scenario's: the first day of the newer file, and of any last periods that seem
    /// incomplete.
    #[serde(skip)]
    pub(crate) newer_from: Option<Date>,
    #[serde(skip)]
    pub(crate) thin_from: Option<Date>,
    /// The options that it was read with.
    #[serde(skip)]
    pub(crate) asked: DemandOptions,
    /// Of a history that continues a scenario's, how the newer file was read.
    #[serde(skip)]
    pub(crate) read_from: Option<DemandOptions>,
    /// Of a history that continues a scenario's, only those of the newer file.
    #[serde(skip)]
    pub(crate) destinations: Vec<Destination>,
}

/// The demand of one site or product, period by period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// The values of the naming columns, or the heading of the series' own.
    pub names: Vec<String>,
    /// By period. `None` is unknown, which is not zero.
    pub values: Vec<Option<f64>>,
    /// The periods whose demand is unknown because stock ran out, the oldest first.
    #[serde(default)]
    pub stock_outs: Vec<StockOut>,
    /// What customers have ordered for dates after the history, each date with its units.
    #[serde(default)]
    pub booked: Vec<(Date, f64)>,
    #[serde(default)]
    pub category: String,
    /// They name no site and no product.
    #[serde(skip)]
    pub(crate) drivers: Vec<echelon_model::Driver>,
}

impl DemandHistory {
    pub(crate) fn new(
        read_as: DemandOptions,
        period: Period,
        start: Option<String>,
        series: Vec<Series>,
        rows: usize,
    ) -> Self {
        Self {
            read_as,
            period,
            start,
            series,
            notes: Vec::new(),
            doubts: Vec::new(),
            outliers: Vec::new(),
            rows,
            unclear_labels: Vec::new(),
            unclear_units: Vec::new(),
            possible_drivers: Vec::new(),
            newer_from: None,
            thin_from: None,
            asked: DemandOptions::default(),
            read_from: None,
            destinations: Vec::new(),
        }
    }

    fn periods(&self) -> usize {
        self.series.first().map_or(0, |series| series.values.len())
    }

    /// Such as "24 items", or with a column of sites "120 items by site".
    pub fn size(&self) -> String {
        let by_site = if self.series.iter().any(|series| series.names.len() > 1) { " by site" } else { "" };
        format!("{} item{}{by_site}", figure(self.series.len() as f64), if self.series.len() == 1 { "" } else { "s" })
    }

    /// Its size and its total, to hold against what its owner knows.
    pub fn summary(&self) -> String {
        let values = || self.series.iter().flat_map(|series| &series.values).flatten();
        let (series, total) = (figure(self.series.len() as f64), values().fold(0.0, |sum, units| sum + units));
        if self.read_as.lead_times {
            return format!("{series} series, {} days on average", figure(total / values().count().max(1) as f64));
        }
        let periods = format!(
            "{} {}{}",
            figure(self.periods() as f64),
            self.period.key(),
            if self.periods() == 1 { "" } else { "s" }
        );
        let start = self.start.as_ref().map(|start| format!(" from {start}")).unwrap_or_default();
        let dates = match &self.start {
            Some(date) if self.periods() == 1 && self.period == Period::Day => format!("dated {date}"),
            _ => periods + &start,
        };
        format!("{}, {dates}, {} units", self.size(), figure(total))
    }

    /// Whatever the series are called.
    fn has_figures_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|history| history.series.iter().map(|series| &series.values));
        self.period == other.period && own.eq(others)
    }

    /// Whether its series are products, as their heading says or as names like codes suggest.
    pub fn names_products(&self) -> bool {
        match self.read_as.by.as_deref() {
            Some(by) if by.iter().any(|name| Heading::new(name).names_product()) => true,
            Some(by) if by.iter().any(|name| Heading::new(name).has_any(&[heading::SITES, heading::CUSTOMERS])) => {
                false
            }
            _ => {
                2 * self.series.iter().filter(|series| evidence::is_like_a_code(&series.name())).count()
                    > self.series.len()
            }
        }
    }

    fn first_day(&self) -> Option<Date> {
        self.start.as_ref()?.parse().ok()
    }

    /// Where a series' names have its site.
    fn place_of_site(&self) -> Option<usize> {
        self.read_as.by.iter().flatten().position(|name| Heading::new(name).names_site())
    }

    /// The day after the last that it covers, if it has dates. A date heads the period that begins on it.
    pub fn next_day(&self) -> Option<Date> {
        Some(self.period.after(self.first_day()?, self.series.first()?.values.len() as i64))
    }
}

impl Series {
    pub(crate) fn new(names: Vec<String>, values: Vec<Option<f64>>) -> Self {
        Self { names, values, stock_outs: Vec::new(), booked: Vec::new(), category: String::new(), drivers: Vec::new() }
    }

    /// With NaN for what is unknown.
    pub fn history(&self) -> Values {
        self.values.iter().map(|units| units.unwrap_or(f64::NAN)).collect()
    }

    pub fn name(&self) -> String {
        self.names.join(" / ")
    }

    pub fn known(&self) -> Vec<f64> {
        self.values.iter().flatten().copied().collect()
    }
}

/// The top of a table, and its history or why there is none: enough to let someone correct a guess.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandTable {
    pub headings: Vec<String>,
    pub first_rows: Vec<Vec<String>>,
    pub history: Result<DemandHistory, String>,
    /// The visible ones, of a workbook with several.
    #[serde(default)]
    pub sheets: Vec<String>,
    /// The one that the text was read in, if it is not Unicode.
    #[serde(default)]
    pub code_page: Option<String>,
}

impl DemandTable {
    pub fn read(bytes: &[u8], options: &DemandOptions) -> Result<Self, TableError> {
        DemandSource::read(bytes, options.code_page.as_deref())?.table(options)
    }
}

/// What a table has, when it is read as a history.
#[derive(Default)]
pub(crate) struct Outline {
    pub headings: Vec<String>,
    pub has_dates: bool,
    /// Whether a column is headed as units that were sold or used.
    pub has_sales: bool,
    /// Whether a product has rows for several dates, or each date has a column.
    pub is_history: bool,
    pub has_several_dates: bool,
    /// Whether it has a column for each series or each period.
    pub is_wide: bool,
    /// The columns of dates.
    pub dated: Vec<usize>,
    /// Whether its values are yes and no.
    pub has_only_flags: bool,
}

impl Outline {
    pub fn of(cells: &Cells) -> Option<Self> {
        let (body, has_dates) = (body::Body::of(cells).ok()?, heading_of_dates(cells).is_some());
        let measures = [readings::Measure::Demand, readings::Measure::Availability];
        let read =
            measures.iter().find_map(|&measure| readings::readings(&body, &DemandOptions::default(), measure).ok());
        let is_dated = |&at: &usize| body.columns[at].is_dated && !body.columns[at].heading.is_code();
        let (headings, dated) = (body.written.clone(), (0..body.columns.len()).filter(is_dated).collect());
        let Some(best) = read.map(|mut all| all.swap_remove(0)) else {
            return Some(Self { headings, dated, ..Self::default() });
        };
        let values = || best.quantities.iter().map(|&at| &body.columns[at]);
        let repeats = |&at: &usize| 2 * body.columns[at].distinct <= body.columns[at].sample.len();
        let is_wide = best.shape != Shape::Transactions && best.quantities.len() > 1;
        let is_flag = |column: &body::Column| column.sample.iter().all(|text| flag(text).is_some());
        Some(Self {
            headings,
            dated,
            has_dates,
            is_wide,
            has_several_dates: best
                .dates
                .is_none_or(|dates| dates.columns().iter().any(|&at| body.columns[at].distinct > 1)),
            has_sales: values().any(|column| evidence::heading_as_quantity(&column.heading) >= Some(2.0)),
            is_history: best.periods.is_some() || best.by.last().is_none_or(repeats),
            has_only_flags: is_wide && values().all(|column| is_flag(column) && !column.is_numeric),
        })
    }
}

/// If the table has dates, the heading of their column, or the first heading that is one.
pub(crate) fn heading_of_dates(cells: &Cells) -> Option<String> {
    let body = body::Body::of(cells).ok()?;
    let best = readings::readings(&body, &DemandOptions::default(), readings::Measure::Demand).ok()?.swap_remove(0);
    let column = best.dates.map(|dates| dates.columns()[0]).or(best.periods.map(|periods| periods.0.columns[0].0))?;
    // A first column of codes is tried as dates only so that a history's fault is named.
    let own = &body.columns[column];
    (own.is_dated
        || own.is_numeric
        || own.heading.has_any(&[heading::DATES, heading::WEEKS, heading::MONTHS])
        || best.dates.is_none())
    .then(|| body.headings[column].clone())
}

/// The same for names that differ only in letter case, in how their accents are encoded, or after their codes.
fn identity(names: &[String]) -> Vec<String> {
    names.iter().map(|name| plain(bracketed_code(name).unwrap_or(name))).collect()
}

/// Of "[CODE] Name", as Odoo writes a product.
pub(crate) fn bracketed_code(name: &str) -> Option<&str> {
    Some(name.strip_prefix('[')?.split_once("] ")?.0)
}

pub(crate) fn plain(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfkc().collect() }
}

pub(crate) fn is_blank(text: &str) -> bool {
    ["", "-", "–", "?", "na", "n/a", "#n/a", "nan", "null"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}
