//! How long a period is, and the spans of time that follow from that.

/// What one value of a series covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frequency {
    /// Only these series have a pattern of weekdays.
    Daily,
    /// Seven days.
    Weekly,
    /// A twelfth of a year.
    Monthly,
}

impl Frequency {
    /// The whole periods nearest to so many years.
    pub fn years(self, years: f64) -> usize {
        (years * [365.25, 365.25 / 7.0, 12.0][self as usize]).round() as usize
    }

    /// Of the smoothed levels in periods, from the shortest memory to the longest.
    pub(crate) fn half_lives(self) -> [f64; 4] {
        [[7.0, 28.0, 91.0, 365.0], [1.0, 4.0, 13.0, 52.0], [1.0, 3.0, 8.0, 24.0]][self as usize]
    }

    /// Methods are judged on the total of so many periods, which is about what an order has to cover.
    pub(crate) fn judged_over(self) -> usize {
        [14, 3, 2][self as usize]
    }

    /// Periods from one judged origin to the next. Daily origins would repeat each other.
    pub(crate) fn stride(self) -> usize {
        if self == Self::Daily { 7 } else { 1 }
    }
}
