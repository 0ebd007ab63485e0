//! The figures of the table of items, in whatever units they are written.

use super::columns::{self, Columns, days_in_unit};
use super::item_columns::COLUMNS;
use super::item_columns::ItemColumn::{self, *};
use crate::demand::flag;
use crate::{Row, TableError};
use echelon_model::number::{self, Decimal};

/// What only a whole column shows of how its cells are written.
#[derive(Clone, Copy)]
pub struct Habits {
    pub decimal: Option<Decimal>,
    pub rates_in_percent: bool,
    /// The column of lead times, if they are.
    pub in_seconds: Option<usize>,
}

/// A cell in the scenario's units. A holding cost with a percent sign turns out to be a rate.
pub fn amount(
    table: &Columns,
    row: &Row,
    (what, column, heading): (ItemColumn, usize, &str),
    Habits { decimal, rates_in_percent, in_seconds }: Habits,
) -> Result<(ItemColumn, Option<f64>), TableError> {
    let (text, refuse) = (row.text(column), |cause: String| Err(table.fault(row, column, cause)));
    if what == Preferred {
        return Ok((what, (flag(text) == Some(true)).then_some(1.0)));
    }
    if what == Discontinued {
        // Nothing more is ordered of it, so only a plain yes will do.
        let is_word = COLUMNS[Discontinued as usize].2.contains(&&*columns::key(text));
        let is_so = is_word || flag(text) == Some(true) || ["1.0", "-1", "T"].contains(&text);
        return Ok((what, is_so.then_some(1.0)));
    }
    let what = if what == HoldingCost && (text.ends_with('%') || heading.contains('%')) { HoldingRate } else { what };
    let number = match (what, with_unit_of_time(text, decimal)) {
        (LeadTime | ReviewEvery | ShelfLife, Some(days)) => days,
        _ => match (what, table.number(row, column, decimal)?) {
            (_, None) => return Ok((what, None)),
            (LeadTime, Some(number)) if in_seconds == Some(column) => number / 86_400.0,
            (LeadTime | ReviewEvery | ShelfLife, Some(number)) => number * days_in_unit(heading).unwrap_or(1.0),
            (CartonVolume | CartonWeight, Some(number)) => number * columns::metric_factor(heading),
            (HoldingCost, Some(number)) => number / days_in_unit(heading).unwrap_or(1.0),
            (HoldingRate | Target, Some(number))
                if (number > 1.0 || (what == HoldingRate && rates_in_percent)) && !text.ends_with('%') =>
            {
                (number * 1e7).round() / 1e9
            }
            (_, Some(number)) => number,
        },
    };
    match what {
        OnHand | ReorderPoint => Ok((what, Some(number))),
        _ if number < 0.0 => refuse(format!("{text} is negative.")),
        Target if number > 1.0 => refuse(format!("A target of {text} is over 100%.")),
        LeadTime | ReviewEvery if number > 3650.0 => refuse(format!("{text} is more than ten years. Is it a date?")),
        // Systems write 0 where these are not set.
        PackSize | ReviewEvery | ShelfLife | Target | Maximum | UnitCost | HoldingCost | HoldingRate | Conversion
        | PurchaseUnitCost | CartonUnits | CartonVolume | CartonWeight
            if number == 0.0 =>
        {
            Ok((what, None))
        }
        _ => Ok((what, Some(number))),
    }
}

/// The days in "14 days", "2 weeks" or "14D".
fn with_unit_of_time(text: &str, decimal: Option<Decimal>) -> Option<f64> {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let days = [("d", 1.0), ("w", 7.0), ("m", 30.0)].into_iter().find(|letter| unit.eq_ignore_ascii_case(letter.0));
    Some(
        number::parse(digits, decimal.unwrap_or(Decimal::Point)).ok()?
            * days.map(|letter| letter.1).or(days_in_unit(unit))?,
    )
}
