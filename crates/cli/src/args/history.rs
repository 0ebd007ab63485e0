//! How to read a history.

use super::one_of;
use clap::builder::TypedValueParser;
use echelon_files::{DemandOptions, Shape, YearPlace};
use echelon_model::Date;
use std::path::PathBuf;

const SHAPES: &[(Shape, &str)] =
    &[(Shape::Transactions, "transactions"), (Shape::ColumnPerSeries, "series"), (Shape::ColumnPerPeriod, "periods")];
const YEARS: &[(YearPlace, &str)] =
    &[(YearPlace::First, "first"), (YearPlace::Last, "last"), (YearPlace::Absent, "absent")];

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the history")]
pub struct Columns {
    /// Refuse a file whose reading is in doubt, instead of warning
    #[arg(long)]
    pub strict: bool,
    /// A table of past stock for the same items, as quantities or yes/no. Where an item sold out, its lost sales are estimated
    #[arg(long, value_name = "FILE")]
    pub in_stock: Option<PathBuf>,
    /// Treat unusually long stretches without sales as stock-outs
    #[arg(long, conflicts_with = "zeros_are_demand")]
    zeros_are_stock_outs: bool,
    /// Treat every period without sales as no demand, and do not warn
    #[arg(long)]
    zeros_are_demand: bool,
    /// The column of dates, or its parts, such as Year+Month [default: guessed]
    #[arg(long, value_name = "COLUMN")]
    date: Option<String>,
    /// The column of quantities, in a list of transactions [default: guessed]
    #[arg(long, value_name = "COLUMN")]
    quantity: Option<String>,
    /// The columns that tell items apart, such as Store,SKU; "" adds all rows up [default: guessed]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    by: Option<Vec<String>>,
    /// How the table is laid out [default: guessed]
    #[arg(long, value_parser = one_of(SHAPES, |shape| (shape.1, Some(shape.0.label()))).map(|shape| shape.0))]
    shape: Option<Shape>,
    /// Read an ambiguous date such as 02/03/2023 as 2 March
    #[arg(long, conflicts_with = "month_first")]
    day_first: bool,
    /// Read an ambiguous date such as 02/03/2023 as 3 February
    #[arg(long)]
    month_first: bool,
    /// Where a short date such as 24/03/01 has its year [default: guessed]
    #[arg(long, value_name = "PLACE", value_parser = one_of(YEARS, |place| (place.1, None)).map(|place| place.0))]
    year: Option<YearPlace>,
    /// Negative quantities are the demand, as in a ledger
    #[arg(long, conflicts_with = "positive_is_demand")]
    negative_is_demand: bool,
    /// Negative quantities are returns, however many there are
    #[arg(long)]
    positive_is_demand: bool,
    /// Count cancelled and reversed orders, and every kind of movement
    #[arg(long)]
    all_rows: bool,
    /// Leave out rows with these values in a column, such as Status=Held,Test. With no values, all rows count; may be repeated
    #[arg(long, value_name = "COLUMN=VALUES", value_parser = values_of_column)]
    leave_out: Vec<(String, Vec<String>)>,
    /// The pieces in a unit of measure, as Box=12; may be repeated
    #[arg(long, value_name = "UNIT=N", value_parser = unit_size)]
    unit_size: Vec<(String, f64)>,
    /// A further column that forecasts may learn from; may be repeated [default: prices, promotions and holidays]
    #[arg(long, value_name = "COLUMN")]
    driver: Vec<String>,
    /// A column that forecasts must not learn from; may be repeated
    #[arg(long, value_name = "COLUMN")]
    no_driver: Vec<String>,
    /// The last day of the history. Lines dated later are customers' orders [default: guessed]
    #[arg(long, value_name = "DATE")]
    until: Option<Date>,
    /// Count a block of rows that repeats earlier rows only once
    #[arg(long, conflicts_with = "keep_repeats")]
    drop_repeats: bool,
    /// Count a block of repeated rows as further sales
    #[arg(long)]
    keep_repeats: bool,
    /// Where several files have the same items and dates, add their sales up
    #[arg(long, conflicts_with = "overlaps_count_once")]
    add_overlaps: bool,
    /// Where several files have the same items and dates, count those sales once
    #[arg(long)]
    overlaps_count_once: bool,
    /// Ignore these unusually large sales, given by their numbers in the list that `demand` prints
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', conflicts_with = "keep_outliers")]
    drop_outliers: Option<Vec<usize>>,
    /// Keep all unusually large sales, and do not warn
    #[arg(long)]
    keep_outliers: bool,
    /// The sheet of a workbook; may be repeated for sheets with the same headings [default: guessed]
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// The code page of text that is not Unicode, such as windows-1250 or Shift_JIS [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

fn values_of_column(text: &str) -> Result<(String, Vec<String>), String> {
    let (column, values) = text.split_once('=').ok_or("Write it like Status=Held,Test.")?;
    Ok((
        column.trim().into(),
        values.split(',').map(str::trim).filter(|value| !value.is_empty()).map(String::from).collect(),
    ))
}

fn unit_size(text: &str) -> Result<(String, f64), String> {
    let size = |(unit, size): (&str, &str)| {
        Some((unit.trim().into(), size.trim().parse().ok().filter(|size: &f64| size.is_normal() && *size > 0.0)?))
    };
    text.rsplit_once('=').and_then(size).ok_or("Write it like Box=12.".into())
}

impl Columns {
    pub fn options(&self) -> DemandOptions {
        let (mut options, either) = (DemandOptions::default(), |yes: bool, no: bool| (yes || no).then_some(yes));
        (options.shape, options.date, options.quantity) = (self.shape, self.date.clone(), self.quantity.clone());
        options.by = self.by.as_ref().map(|names| names.iter().filter(|name| !name.is_empty()).cloned().collect());
        (options.day_first, options.year) = (either(self.day_first, self.month_first), self.year);
        (options.negative_is_demand, options.all_rows) =
            (either(self.negative_is_demand, self.positive_is_demand), self.all_rows);
        options.zeros_are_stock_outs = either(self.zeros_are_stock_outs, self.zeros_are_demand);
        options.drop_outliers = self.drop_outliers.clone().or(self.keep_outliers.then(Vec::new));
        (options.sheets, options.code_page) = (self.sheet.clone(), self.encoding.clone());
        (options.left_out, options.unit_sizes, options.until) =
            (self.leave_out.clone(), self.unit_size.clone(), self.until);
        options.drops_repeats = either(self.drop_repeats, self.keep_repeats);
        let said = |columns: &[String], is_driver| {
            columns.iter().map(|column| (column.clone(), is_driver)).collect::<Vec<_>>()
        };
        options.drivers = [said(&self.driver, true), said(&self.no_driver, false)].concat();
        options.adds_overlaps = either(self.add_overlaps, self.overlaps_count_once);
        options
    }

    /// The flags that give these options.
    pub fn flags(options: &DemandOptions) -> Vec<String> {
        let named = |flag: &str, name: &String| format!("--{flag} \"{name}\"");
        let either = |is_first: bool, flags: [&str; 2]| flags[usize::from(!is_first)].to_owned();
        let outliers = |ranks: &Vec<usize>| match ranks.iter().map(usize::to_string).collect::<Vec<_>>().join(",") {
            none if none.is_empty() => "--keep-outliers".into(),
            ranks => format!("--drop-outliers {ranks}"),
        };
        let flags = [
            SHAPES.iter().find(|shape| Some(shape.0) == options.shape).map(|shape| format!("--shape {}", shape.1)),
            options.date.as_ref().map(|name| named("date", name)),
            options.received.as_ref().map(|name| named("received", name)),
            options.quantity.as_ref().map(|name| named("quantity", name)),
            options.by.as_ref().map(|names| named("by", &names.join(","))),
            options.day_first.map(|is_first| either(is_first, ["--day-first", "--month-first"])),
            YEARS.iter().find(|place| Some(place.0) == options.year).map(|place| format!("--year {}", place.1)),
            options
                .negative_is_demand
                .map(|is_first| either(is_first, ["--negative-is-demand", "--positive-is-demand"])),
            options
                .zeros_are_stock_outs
                .map(|is_first| either(is_first, ["--zeros-are-stock-outs", "--zeros-are-demand"])),
            options.all_rows.then(|| "--all-rows".into()),
            options.drop_outliers.as_ref().map(outliers),
            options.code_page.as_ref().map(|name| named("encoding", name)),
            options.until.map(|date| format!("--until {date}")),
            options.drops_repeats.map(|is_first| either(is_first, ["--drop-repeats", "--keep-repeats"])),
            options.adds_overlaps.map(|is_first| either(is_first, ["--add-overlaps", "--overlaps-count-once"])),
        ];
        let sheets = options.sheets.iter().map(|name| named("sheet", name));
        let left_out = options
            .left_out
            .iter()
            .map(|(column, values)| named("leave-out", &format!("{column}={}", values.join(","))));
        let sizes = options.unit_sizes.iter().map(|(unit, size)| named("unit-size", &format!("{unit}={size}")));
        flags.into_iter().flatten().chain(sheets).chain(left_out).chain(sizes).collect()
    }
}
