//! Periods in which stock ran out, so that their sales show only a part of the demand.

use super::body::{Body, flag};
use super::readings::Reading;
use super::{Period, Series};
use crate::cells::Line;
use crate::grid::cell_number;
use crate::heading::Heading;
use echelon_model::Values;
use echelon_model::number::Decimal;
use serde::{Deserialize, Serialize};

/// A period whose demand was at least its sales.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockOut {
    pub period: usize,
    pub sold: f64,
    /// The days without stock, if they are known.
    pub days: Option<f64>,
}

impl Series {
    /// Tells whether the period had a value until now.
    pub(crate) fn mark_stock_out(&mut self, period: usize, days: Option<f64>) -> bool {
        let Some(sold) = self.values[period].take() else { return false };
        let place = self.stock_outs.partition_point(|earlier| earlier.period < period);
        self.stock_outs.insert(place, StockOut { period, sold, days });
        true
    }

    /// Its sales and its days out of stock, as a scenario keeps them.
    pub fn recorded(&self) -> (Values, Values) {
        if self.stock_outs.is_empty() {
            return (self.history(), Values::default());
        }
        let (mut sales, mut days_out) = (self.history().to_vec(), vec![0.0; self.values.len()]);
        for &StockOut { period, sold, days } in &self.stock_outs {
            (sales[period], days_out[period]) = (sold, days.unwrap_or(f64::NAN));
        }
        (sales.into_iter().collect(), Values::without_leading_zeros(days_out))
    }
}

/// What a column says of stock, going by its heading.
#[derive(Clone, Copy, PartialEq)]
pub struct Meaning {
    /// Whether it tells when there was none, and not when there was some.
    pub is_of_outs: bool,
    pub counts_days: bool,
}

impl Meaning {
    pub fn of(heading: &Heading) -> Option<Self> {
        let is_of_outs = heading.has(
            "outofstock stockout oos soldout daysout withoutstock ausverkauft fehltage rupture agotado sinstock esgotado esaurito uitverkocht",
        );
        let counts_days = heading.has("days tage fehltage jours dias giorni dagen");
        // "Days in stock" is as often the age of the stock, so only a count of days without any is believed.
        let is_of_stock = !counts_days && heading.has("instock availab verfugbar enstock disponib opvoorraad");
        (is_of_outs || is_of_stock).then_some(Self { is_of_outs, counts_days })
    }
}

/// A column of the sales' own that flags stock-outs, or counts their days.
#[derive(Clone, Copy)]
pub struct Column {
    pub place: usize,
    meaning: Meaning,
}

impl Column {
    pub fn find(body: &Body, reading: &Reading) -> Option<Self> {
        let mut columns = body.columns.iter().enumerate().filter(|(at, _)| !reading.quantities.contains(at));
        columns.find_map(|(place, column)| {
            let meaning = Meaning::of(&column.heading)?;
            let fits = if meaning.counts_days {
                column.is_numeric
            } else {
                column.sample.iter().all(|text| flag(text).is_some())
            };
            fits.then_some(Self { place, meaning })
        })
    }

    /// If the row is of a stock-out: its days, as far as they are known.
    pub fn days_out(self, row: &Line, period: Period, decimal: Option<Decimal>) -> Option<Option<f64>> {
        let text = row.text(self.place);
        match self.meaning.counts_days {
            true => cell_number(text, decimal)
                .ok()
                .filter(|&days| days > 0.0)
                .map(|days| Some(days.min(period.days().into()))),
            false => (flag(text) == Some(self.meaning.is_of_outs)).then_some(None),
        }
    }
}
