//! One series as a shop has recorded it: its sales, and when its shelf was empty.

use echelon_forecast::{Context, Forecasts, Frequency, StockOut};
use echelon_model::{Period, Values};
use echelon_sim::RandomStreams;

/// What forecasts learn from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RecordedSales {
    pub name: String,
    pub units: Values,
    /// As a scenario's `sales` have them.
    pub days_out: Values,
    /// These three tell which drivers hold for it, and what it is pooled with.
    pub site: String,
    pub product: String,
    pub category: String,
}

impl RecordedSales {
    pub fn new(name: String, units: Values, days_out: Values) -> Self {
        Self { product: name.clone(), name, units, days_out, site: String::new(), category: String::new() }
    }

    pub fn of(self, site: &str, product: &str, category: &str) -> Self {
        Self { site: site.into(), product: product.into(), category: category.into(), ..self }
    }

    /// The sales of the periods that did not sell out. The others are unknown.
    pub fn while_in_stock(&self) -> Values {
        if self.days_out.is_empty() {
            return self.units.clone();
        }
        let days_out = self.days_out.last_periods(self.units.len());
        self.units.iter().zip(days_out).map(|(&units, days)| if days == 0.0 { units } else { f64::NAN }).collect()
    }

    /// Each one's luck is a hash of the name and of its place among the stock-outs, so next week's plan draws the same.
    fn stock_outs(&self, period: Period) -> Vec<StockOut> {
        let streams = RandomStreams::new(0).branch("stock-outs", 0);
        let periods = self.days_out.last_periods(self.units.len()).enumerate();
        let out = periods.filter(|&(at, days)| days != 0.0 && !self.units[at].is_nan());
        let stock_out = |((at, days), nth): ((usize, f64), u64)| {
            let luck = (f64::from(streams.fraction(&[&self.name], nth, 0)) + 0.5) / (f64::from(u32::MAX) + 1.0);
            StockOut::new(at, (!days.is_nan()).then(|| days / f64::from(period.days())), luck)
        };
        out.zip(0..).map(stock_out).collect()
    }
}

pub(crate) fn frequency(period: Period) -> Frequency {
    match period {
        Period::Week => Frequency::Weekly,
        Period::Month => Frequency::Monthly,
        _ => Frequency::Daily,
    }
}

/// The series must be equally long.
pub(crate) fn fit(series: &[RecordedSales], period: Period, context: &Context) -> Forecasts<'static> {
    let (sales, stock_outs): (Vec<&[f64]>, Vec<_>) =
        series.iter().map(|own| (&*own.units, own.stock_outs(period))).unzip();
    let mut forecasts = Forecasts::fit_in_context(frequency(period), &sales, &stock_outs, context);
    forecasts.share_sales(series.iter().map(|own| own.units.clone().into()));
    forecasts
}
