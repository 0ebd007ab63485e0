//! Which periods of the history are replayed, and how they are grouped into spans.

use echelon_model::Period;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The part of the history that is replayed. It ends today, and is tallied in spans of a week or a month.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timetable {
    pub period: Period,
    /// Of the history.
    pub first_period: usize,
    pub spans: usize,
}

impl Timetable {
    pub fn new(period: Period, periods: usize) -> Self {
        let blank = Self { period, first_period: 0, spans: 0 };
        let each = (blank.span_days() / period.days()) as usize;
        // Older spans would take more time than they add to any margin that is reported.
        let spans = (periods / each).min(2 * blank.most_reported());
        Self { first_period: periods - spans * each, spans, ..blank }
    }

    pub fn span(self) -> Period {
        if self.period == Period::Day { Period::Week } else { self.period }
    }

    fn weeks_or_months(self, weeks: usize, months: usize) -> usize {
        if self.period == Period::Month { months } else { weeks }
    }

    pub fn span_days(self) -> u32 {
        self.span().days()
    }

    pub fn days(self) -> u32 {
        self.spans as u32 * self.span_days()
    }

    /// The half-life of a span's say in the margin, once so many have passed. The first forecasts are poor, and are
    /// soon forgotten. Later it is longer, so that rare events such as a late delivery in a peak are remembered.
    pub fn half_life(self, passed: usize) -> f64 {
        let shortest = self.weeks_or_months(13, 6) as f64;
        (passed as f64 / 2.0).clamp(shortest, 3.0 * shortest)
    }

    /// The spans of each run of the ladder, which starts afresh every half year. Those are counted from the start of
    /// the history, so that one more period leaves the earlier runs as they were.
    pub fn runs(self) -> Vec<Range<usize>> {
        let (length, skipped) = (self.weeks_or_months(26, 6), self.spans_skipped());
        let starts = (0..self.spans).filter(|&span| span == 0 || (skipped + span).is_multiple_of(length));
        starts.map(|first| first..self.spans.min((skipped + first + 1).next_multiple_of(length) - skipped)).collect()
    }

    /// Those of the history that are too old to be replayed.
    pub fn spans_skipped(self) -> usize {
        self.first_period * self.period.days() as usize / self.span_days() as usize
    }

    /// Fewer can neither set a margin nor test one.
    pub fn least_spans(self) -> usize {
        self.weeks_or_months(6, 4)
    }

    pub fn most_reported(self) -> usize {
        self.weeks_or_months(52, 24)
    }

    /// A run may begin with any span, so its reviews fall on multiples of so many days.
    pub fn review_grid(self, stock: &echelon_model::Stock) -> u32 {
        let review_every = if stock.review_on.is_empty() { stock.review_every } else { 1 };
        (1..=self.span_days())
            .rfind(|&days| self.span_days().is_multiple_of(days) && review_every.is_multiple_of(days))
            .unwrap_or(1)
    }

    /// How many periods of the history are known on a day of the replay.
    pub fn origin(self, day: u32) -> usize {
        self.first_period + (day / self.period.days()) as usize
    }
}
