//! A chart's ranges, ticks and margins, in CSS pixels. Drawing and the read-out both go by it.

use super::{Axis, Mark, Plot, Span, Spans};
use crate::ui::text_width;
use echelon_layout::{Size, Spot};
use echelon_model::Date;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use std::ops::Range;

const ROW_HEIGHT: f64 = 30.0;
pub const TOP: f64 = 8.0;
pub const BOTTOM: f64 = 24.0;

pub struct Frame {
    pub size: Size,
    pub left: f64,
    pub right: f64,
    pub x: Scale,
    /// Rows count downwards from 0, a unit to each.
    pub y: Scale,
}

pub struct Scale {
    pub range: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    fn of_rows(count: usize) -> Self {
        Self { range: -(count.max(1) as f64)..0.0, ticks: Vec::new() }
    }

    /// A unit to each value, with as many of them named as there is room for.
    fn of_cells(values: &[f64], room: f64) -> Self {
        let named = values.iter().zip(0..).step_by((values.len() as f64 / room.max(1.0)) as usize + 1);
        Self {
            range: 0.0..values.len() as f64,
            ticks: named.map(|(&value, cell)| (f64::from(cell) + 0.5, echelon_study::format::compact(value))).collect(),
        }
    }

    /// Spans `values`, with a `padding` share of room at each end that is not pinned to zero.
    fn new(axis: &Axis, values: impl Iterator<Item = f64>, padding: f64, ticks: usize) -> Self {
        let values = values.chain(axis.from_zero.then_some(0.0)).filter(|value| value.is_finite());
        let (low, high) =
            values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let room = if high - low > 1e-9 * high.abs() { (high - low) * padding } else { (high.abs() * 0.02).max(0.02) };
        let range = if axis.from_zero && low == 0.0 { 0.0 } else { low - room }..high + room;
        if let super::Format::Date(origin) = axis.format {
            return Self { ticks: months(origin, &range, ticks), range };
        }
        let largest = low.abs().max(high.abs());
        let is_possible = |&value: &f64| axis.format != super::Format::Percent || value <= high.max(1.0) + 1e-9;
        let points = RangedCoordf64::from(range.clone()).key_points(ticks.max(3)).into_iter().filter(is_possible);
        Self { ticks: points.map(|value| (value, axis.format.tick(value, largest))).collect(), range }
    }
}

/// At most so many firsts of months, evenly through the years, as days since `origin`. A short span has weeks.
fn months(origin: Date, days: &Range<f64>, most: usize) -> Vec<(f64, String)> {
    let months = (days.end - days.start) / 30.0;
    if months < 3.0 {
        let step = [7, 14, 21].into_iter().find(|&step| months * 30.0 / f64::from(step) <= most as f64).unwrap_or(28);
        let ticks = (days.start.ceil() as i64..=days.end as i64).step_by(step as usize);
        return ticks
            .map(|day| (day as f64, echelon_study::format::day(Some(origin.plus(day)), 0).replace("on ", "")))
            .collect();
    }
    let step = [1, 2, 3, 6, 12].into_iter().find(|&step| months / f64::from(step) <= most as f64 * 0.85).unwrap_or(24);
    let firsts = (0..=months as i64 + 1).map(|month| origin.plus(days.start as i64).month_plus(month));
    let named = firsts.filter(|first| (first.parts().0 as u32 * 12 + first.parts().1 - 1).is_multiple_of(step));
    let ticks = named.map(|first| {
        (first.days_since(origin) as f64, echelon_study::format::date(first).trim_start_matches("1 ").into())
    });
    ticks.filter(|tick| days.contains(&tick.0)).collect()
}

impl Frame {
    pub fn height_of_rows(rows: usize) -> f64 {
        TOP + BOTTOM + ROW_HEIGHT * rows as f64
    }

    pub fn new(plot: &Plot, size: Size) -> Self {
        let widest = |texts: &mut dyn Iterator<Item = &String>| texts.map(|text| text_width(text)).fold(0.0, f64::max);
        match plot {
            Plot::Xy { x, y, xs, layers } => {
                let values = layers.iter().flat_map(|layer| match &layer.mark {
                    Mark::Line(values) | Mark::Dots(values) | Mark::Rings(values, _) => {
                        values.iter().flatten().copied().collect()
                    }
                    Mark::Band(values) | Mark::Stack(values) => {
                        values.iter().flat_map(|&(low, high)| [low, high]).collect()
                    }
                    Mark::Columns(values, _) => values.clone(),
                    Mark::Rule(value) => vec![*value],
                });
                let y = Scale::new(y, values, 0.06, (size.height / 36.0) as usize);
                let overhang = layers.iter().find_map(|layer| match layer.mark {
                    Mark::Columns(_, width) => Some(width * 0.7),
                    Mark::Stack(_) => Some(0.6),
                    _ => None,
                });
                let ends = xs.iter().flat_map(|x| [x - overhang.unwrap_or(0.0), x + overhang.unwrap_or(0.0)]);
                let mut x = Scale::new(x, ends, 0.0, (size.width / 62.0) as usize);
                if xs.len() > 1 && xs.iter().all(|x| x.fract() == 0.0) {
                    x.ticks.retain(|(value, _)| (value - value.round()).abs() < 1e-6);
                }
                let right = 4.0 + widest(&mut x.ticks.last().into_iter().map(|tick| &tick.1)) / 2.0;
                Self { size, left: widest(&mut y.ticks.iter().map(|tick| &tick.1)) + 12.0, right, x, y }
            }
            Plot::Spans(Spans { axis, rows, .. }) => {
                let left = (widest(&mut rows.iter().map(|row| &row.label)) + 14.0).min(size.width * 0.45);
                let right = widest(&mut rows.iter().map(|row| &row.note)) + 20.0;
                let x = Scale::new(
                    axis,
                    rows.iter().flat_map(Span::extent),
                    0.05,
                    ((size.width - left - right) / 64.0) as usize,
                );
                Self { size, left, right, x, y: Scale::of_rows(rows.len()) }
            }
            Plot::Heat(heat) => {
                let (x, y) =
                    (Scale::of_cells(&heat.xs, size.width / 40.0), Scale::of_cells(&heat.ys, size.height / 20.0));
                Self { size, left: widest(&mut y.ticks.iter().map(|tick| &tick.1)) + 12.0, right: 2.0, x, y }
            }
            Plot::Rows { axis, rows, .. } => {
                let left = (widest(&mut rows.iter().map(|row| &row.label)) + 14.0).min(size.width * 0.45);
                let right =
                    widest(&mut rows.iter().map(|row| axis.format.brief(row.value.mean)).collect::<Vec<_>>().iter())
                        + 16.0;
                let values =
                    rows.iter().flat_map(|row| [row.value.low(), row.value.high()].into_iter().chain(row.target));
                // Without some span, a rate a hair from its target would look far from it.
                let span = rows
                    .iter()
                    .filter_map(|row| row.target)
                    .flat_map(|target| [(target - 0.02).max(0.0), (target + 0.02).min(1.0)]);
                let x = Scale::new(axis, values.chain(span), 0.05, ((size.width - left - right) / 56.0) as usize);
                Self { size, left, right, x, y: Scale::of_rows(rows.len()) }
            }
        }
    }

    fn inner(&self) -> Size {
        Size {
            width: (self.size.width - self.left - self.right).max(1.0),
            height: (self.size.height - TOP - BOTTOM).max(1.0),
        }
    }

    pub fn to_pixel(&self, x: f64, y: f64) -> Spot {
        let share = |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
        Spot {
            x: self.left + share(x, &self.x.range) * self.inner().width,
            y: TOP + (1.0 - share(y, &self.y.range)) * self.inner().height,
        }
    }

    pub fn to_values(&self, pixel: Spot) -> (f64, f64) {
        let value = |share: f64, range: &Range<f64>| range.start + share * (range.end - range.start);
        (
            value((pixel.x - self.left) / self.inner().width, &self.x.range),
            value(1.0 - (pixel.y - TOP) / self.inner().height, &self.y.range),
        )
    }
}
