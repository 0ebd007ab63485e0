//! The forecasts of all series. They pool their seasons and their errors, so they are fitted together.

use super::bundles::Bundles;
use super::timetable::Timetable;
use crate::RecordedSales;
use crate::inputs::adjustments::{Index, alters_history};
use crate::inputs::drivers::Drivers;
use crate::inputs::recorded::fit;
use echelon_forecast::{Forecasts, PooledVariance};
use echelon_model::{Adjustment, Period, Sales, Values};

pub struct Fitted {
    /// All equally long, with the periods before a series' own unknown, and as the buyer has adjusted them.
    pub histories: Vec<RecordedSales>,
    pub drivers: Drivers,
    /// The share by which they have cut the errors, if any is used.
    pub worth_of_drivers: Option<f64>,
    pub forecasts: Forecasts<'static>,
    pub pooled: PooledVariance,
    pub timetable: Timetable,
}

/// Those adjustments that the histories depend on.
pub fn of_the_past(bundles: &Bundles, adjustments: &[Adjustment]) -> Vec<Adjustment> {
    let today = bundles.sales.date_of(0);
    adjustments.iter().filter(|adjustment| alters_history(adjustment, today)).cloned().collect()
}

pub fn histories(bundles: &Bundles, adjustments: &[Adjustment]) -> Vec<RecordedSales> {
    let (sales, index) = (&bundles.sales.sales, Index::with(&bundles.sales, adjustments));
    let periods = sales.iter().map(|sales| sales.history.len()).max().unwrap_or(0);
    let recorded = |sales: &Sales| index.recorded(format!("{} / {}", sales.site, sales.product), sales, periods);
    bundles.series.iter().map(|&row| recorded(&sales[row])).collect()
}

impl Fitted {
    pub fn new(period: Period, histories: Vec<RecordedSales>, drivers: Drivers) -> Self {
        let forecasts = fit(&histories, period, &drivers.context);
        let worth_of_drivers = forecasts.drivers_in_use().contains(&true).then(|| {
            let from_sales_alone = fit(&histories, period, &Drivers::of(&histories, &[], &[], period, None).context);
            1.0 - forecasts.error_of_last_year() / from_sales_alone.error_of_last_year().max(1e-9)
        });
        Self {
            drivers,
            worth_of_drivers,
            pooled: forecasts.pooled_variance(),
            timetable: Timetable::new(period, forecasts.periods()),
            forecasts,
            histories,
        }
    }

    /// A series' sales, with a draw of the demand in place of each period that sold out.
    pub fn demand(&self, series: usize) -> Values {
        match self.forecasts.lost_sales(series) {
            [] => self.histories[series].units.clone(),
            _ => self.forecasts.demand(series).iter().copied().collect(),
        }
    }

    /// The days from the first period that is known of any series.
    pub fn days_known(&self) -> u32 {
        let known = |own: &RecordedSales| own.units.iter().skip_while(|units| units.is_nan()).count();
        self.histories.iter().map(known).max().unwrap_or(0) as u32 * self.timetable.period.days()
    }
}
