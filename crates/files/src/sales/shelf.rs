//! What happened on one shelf between two updates, from the last count, the deliveries and the sales.

/// Stock may be short of the books by this many units, or by this share of what passed through, and still be believed.
const SHRINKAGE: (f64, f64) = (2.0, 0.25);
/// A delivery was late if the shelf was empty, and the item would go unsold that long with less than this chance.
const CHANCE_OF_NO_SALE: f64 = 0.005;
/// What rounding may leave on a shelf that is empty.
const NOTHING: f64 = 1e-5;

/// Whether theft, breakage or a miscount can explain so many units, of so many that passed through.
pub(crate) fn is_shrinkage(missing: f64, of: f64) -> bool {
    missing <= SHRINKAGE.0.max(SHRINKAGE.1 * of)
}

/// Goods that may have arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delivery {
    /// The likeliest, with the day after the last update as 1.
    pub day: i64,
    pub units: f64,
}

pub struct Shelf<'a> {
    pub opening: f64,
    /// By period. An unknown one is NaN, and sold nothing.
    pub sales: &'a [f64],
    /// The last day of each period.
    pub last_days: &'a [i64],
    /// The share of past periods in which it sold nothing.
    pub idle_share: f64,
}

impl Shelf<'_> {
    fn sold(&self, period: usize) -> f64 {
        self.sales[period].max(0.0)
    }

    fn first_day(&self, period: usize) -> i64 {
        period.checked_sub(1).map_or(1, |before| self.last_days[before] + 1)
    }

    pub fn sold_in_all(&self) -> f64 {
        (0..self.sales.len()).map(|period| self.sold(period)).sum()
    }

    /// The periods in which it was empty, each with its days without stock or else NaN. Each delivery, the earliest first, gets the day that the sales point to.
    pub fn empty_periods(&self, deliveries: &mut [Delivery]) -> Vec<(usize, f64)> {
        let (mut stock, mut arrived, mut empty) = (self.opening, 0, Vec::new());
        for period in 0..self.sales.len() {
            let (first, last, sold) = (self.first_day(period), self.last_days[period], self.sold(period));
            let mut days_out = 0.0;
            while let Some(delivery) = deliveries.get_mut(arrived) {
                if stock < sold - NOTHING && sold > 0.0 && delivery.day > last {
                    delivery.day = first;
                } else if delivery.day <= last {
                    delivery.day = self.day_if_late(stock, period).unwrap_or(delivery.day);
                }
                if delivery.day > last {
                    break;
                }
                // A delivery within a period comes too late if the stock would not have lasted at the pace after it.
                let (before, after) = ((delivery.day - first).max(0) as f64, (last - delivery.day + 1) as f64);
                let lasted = if stock < NOTHING { 0.0 } else { stock * after / (sold - stock).max(NOTHING) };
                days_out += (before - lasted).max(0.0).round();
                (stock, arrived) = (stock + delivery.units, arrived + 1);
            }
            let is_overdrawn = stock < sold - NOTHING && sold > 0.0;
            stock -= sold;
            let days_out = if stock < NOTHING && !is_overdrawn { f64::NAN } else { days_out };
            empty.extend((days_out != 0.0).then_some((period, days_out)));
            if is_overdrawn {
                break;
            }
        }
        empty
    }

    /// If the stock runs out and sales then stop for unusually long: the day on which they resume.
    fn day_if_late(&self, mut stock: f64, from: usize) -> Option<i64> {
        let mut chance = 1.0;
        for period in from..self.sales.len() {
            if self.sold(period) > stock.max(0.0) + NOTHING {
                return (chance < CHANCE_OF_NO_SALE).then(|| self.first_day(period));
            }
            chance *= if stock < NOTHING && !self.sales[period].is_nan() { self.idle_share } else { 1.0 };
            stock -= self.sold(period);
        }
        None
    }
}
