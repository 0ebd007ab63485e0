//! From the values of one series' drivers to the numbers that its effects multiply.

use super::{Context, DriverKind, DriverValues, MOST_DRIVERS};
use crate::{Frequency, decay};
use std::collections::HashMap;

/// The half-life of the price or the amount that a new one counts against. A lasting change so passes into the level.
const REFERENCE_YEARS: f64 = 0.5;
/// A promotion goes on for so many days through periods that do not say, as those without a sale do not.
const DAYS_CARRIED: usize = 6;
/// A list of sales has drivers only where something sold. With gaps in more than this share of the periods, a value
/// would give its period's sales away.
const MOST_GAPS: f64 = 0.1;
/// A plan may go this much further than the series has seen, in the logarithm of a price. Beyond, it counts no more.
const PRICE_REACH: f32 = 0.35;

/// A cut counts as deep from here on, in the logarithm of a price. That is 30% off.
const DEEP_CUT: f32 = 0.35;

/// One way in which a driver moves sales.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Plain,
    /// Deep cuts in price sell more than in proportion.
    DeepCut,
    /// That of the week before. Customers have stocked up, or the news has worn off.
    Earlier,
    /// That of the other products of its category at its site, which take sales from it.
    Rivals,
}

/// What one coefficient multiplies.
#[derive(Clone, Copy)]
pub struct Term {
    pub driver: usize,
    pub kind: DriverKind,
    pub shape: Shape,
}

/// The plain ones come first, in the order of their drivers.
pub fn terms(kinds: &[DriverKind]) -> Vec<Term> {
    let plain =
        kinds.iter().take(MOST_DRIVERS).enumerate().map(|(driver, &kind)| Term { driver, kind, shape: Shape::Plain });
    let further = plain.clone().flat_map(|term| {
        let shapes: &[Shape] = match term.kind {
            DriverKind::Price => &[Shape::DeepCut, Shape::Earlier, Shape::Rivals],
            DriverKind::Promotion if kinds.iter().position(|own| *own == term.kind) == Some(term.driver) => {
                &[Shape::Earlier]
            }
            _ => &[],
        };
        shapes.iter().map(move |&shape| Term { shape, ..term })
    });
    plain.chain(further).take(super::MOST_TERMS).collect()
}

#[derive(Default)]
pub struct Features {
    pub terms: usize,
    /// Of the history.
    periods: usize,
    /// By period and term, through the history and the plan. NaN is a period that is not planned.
    values: Vec<f32>,
    /// By judged origin and term: the value of a period in which nothing special goes on, or NaN if the origin cannot
    /// foresee the driver.
    ordinary: Vec<f32>,
}

/// Gives each known value against those before it. An unknown one in the history is as the last.
fn against_reference(values: impl Iterator<Item = f64>, frequency: Frequency, periods: usize) -> Vec<f32> {
    let (keep, mut sums, mut last) = (decay(frequency.years(REFERENCE_YEARS) as f64), (0.0, 0.0), f64::NAN);
    let relative = |(period, value): (usize, f64)| {
        last = if value.is_nan() && period < periods { last } else { value };
        if last.is_nan() {
            return if period < periods { 0.0 } else { f32::NAN };
        }
        if period < periods {
            sums = (keep * sums.0 + last, keep * sums.1 + 1.0);
        }
        if sums.1 > 0.0 { (last - sums.0 / sums.1) as f32 } else { 0.0 }
    };
    values.enumerate().map(relative).collect()
}

fn column(driver: &DriverValues, kind: DriverKind, frequency: Frequency, [periods, length]: [usize; 2]) -> Vec<f32> {
    let given = (0..length).map(|period| driver.values.get(period).copied().unwrap_or(f64::NAN));
    let mut column = match kind {
        DriverKind::Price => against_reference(
            given.map(|price| if price > 0.0 { libm::log(price) } else { f64::NAN }),
            frequency,
            periods,
        ),
        DriverKind::Amount => against_reference(given, frequency, periods),
        DriverKind::Promotion => {
            let (carried, mut last) = (if frequency == Frequency::Daily { DAYS_CARRIED } else { 0 }, (0, 0.0));
            let filled = |(period, value): (usize, f64)| {
                last = if value.is_nan() && period < periods { last } else { (period, value as f32) };
                if period - last.0 <= carried { last.1 } else { 0.0 }
            };
            given.enumerate().map(filled).collect()
        }
    };
    let (past, planned) = column.split_at_mut(periods);
    let (least, most) =
        past.iter().fold((0.0_f32, 0.0_f32), |(least, most), &value| (least.min(value), most.max(value)));
    let reach = match kind {
        DriverKind::Price => PRICE_REACH,
        // Others may have shown what a promotion does.
        DriverKind::Promotion if most == 0.0 => return column,
        _ => (most - least) / 2.0,
    };
    planned.iter_mut().for_each(|value| *value = value.clamp(least - reach, most + reach));
    column
}

/// The last price if it has stood for a month, and else the median of a quarter's periods without a promotion.
fn ordinary_price(prices: &[f32], is_promoted: &[bool], frequency: Frequency) -> f32 {
    let latest = |years: f64| prices.len().saturating_sub(frequency.years(years).max(2))..prices.len();
    let has_stood = prices[latest(1.0 / 12.0)].windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02);
    let mut usual: Vec<f32> =
        latest(0.25).filter(|&period| !is_promoted[period]).map(|period| prices[period]).collect();
    if usual.is_empty() || (has_stood && !is_promoted[prices.len() - 1]) {
        return prices.last().copied().unwrap_or(0.0);
    }
    let middle = usual.len() / 2;
    *usual.select_nth_unstable_by(middle, f32::total_cmp).1
}

/// By judged origin, or NaN where the driver cannot be foreseen. `columns` has all of the series' drivers.
fn ordinary_values(
    term: Term,
    terms: &[Term],
    columns: &[Vec<f32>],
    (driver, sales): (&DriverValues, &[f64]),
    frequency: Frequency,
) -> Vec<f32> {
    let promotions = || columns.iter().zip(terms).filter(|(_, term)| term.kind == DriverKind::Promotion);
    let is_promoted: Vec<bool> =
        (0..sales.len()).map(|period| promotions().any(|(own, _)| own[period] > 0.0)).collect();
    let (mut ordinary, mut gaps, mut known) = (Vec::new(), 0.0, 0.0);
    for origin in 0..=sales.len() {
        if origin.is_multiple_of(frequency.stride()) {
            ordinary.push(match term.kind {
                _ if driver.is_from_sales || gaps > MOST_GAPS * known => f32::NAN,
                DriverKind::Price => ordinary_price(&columns[term.driver][..origin], &is_promoted, frequency),
                _ => 0.0,
            });
        }
        if let Some((value, &units)) =
            driver.values.get(origin).zip(sales.get(origin)).filter(|own| known > 0.0 || !own.0.is_nan())
        {
            (gaps, known) = (gaps + f64::from(value.is_nan() && units == 0.0), known + 1.0);
        }
    }
    ordinary
}

fn deep_cut(price: f32) -> f32 {
    // Not `min`, which would turn an unplanned price into 0.
    if price + DEEP_CUT > 0.0 { 0.0 } else { price + DEEP_CUT }
}

/// By series.
pub fn of_all(context: &Context, terms: &[Term], sales: &[&[f64]], frequency: Frequency) -> Vec<Features> {
    let (periods, none, week) = (sales.first().map_or(0, |own| own.len()), DriverValues::default(), frequency.stride());
    let given = |series: usize, driver: usize| context.series[series].drivers.get(driver).unwrap_or(&none);
    let planned = context.series.iter().flat_map(|own| &own.drivers).map(|driver| driver.values.len());
    let length = planned.fold(periods, usize::max) + week;
    let plain =
        |series: usize, term: &Term| column(given(series, term.driver), term.kind, frequency, [periods, length]);
    // By site and category: how many series it has, and the sum of their prices.
    let mut shelves: HashMap<(usize, usize), (f32, Vec<f32>)> = HashMap::new();
    for term in terms.iter().filter(|term| term.shape == Shape::Rivals) {
        for (series, own) in context.series.iter().enumerate() {
            let shelf = shelves.entry((own.site, own.category)).or_insert_with(|| (0.0, vec![0.0; length]));
            shelf.0 += 1.0;
            shelf
                .1
                .iter_mut()
                .zip(plain(series, term))
                .filter(|own| !own.1.is_nan())
                .for_each(|(sum, price)| *sum += price);
        }
    }
    let of_series = |(series, own): (usize, &super::SeriesContext)| {
        let plain_terms = terms.iter().filter(|term| term.shape == Shape::Plain);
        let columns: Vec<Vec<f32>> = plain_terms.clone().map(|term| plain(series, term)).collect();
        let ordinary = |term: &Term| {
            ordinary_values(*term, terms, &columns, (given(series, term.driver), sales[series]), frequency)
        };
        let (ordinary, shelf): (Vec<Vec<f32>>, _) =
            (plain_terms.map(ordinary).collect(), shelves.get(&(own.site, own.category)));
        let value = |term: &Term, period: usize| {
            let column = &columns[term.driver];
            match (term.shape, shelf) {
                (Shape::DeepCut, _) => deep_cut(column[period]),
                (Shape::Earlier, _) => period.checked_sub(week).map_or(0.0, |before| column[before]),
                (Shape::Rivals, Some((count, sums))) => {
                    (sums[period] - if column[period].is_nan() { 0.0 } else { column[period] }) / (count - 1.0).max(1.0)
                }
                _ => column[period],
            }
        };
        let usual = |term: &Term, judged: usize| match (term.shape, ordinary[term.driver][judged]) {
            (Shape::DeepCut, price) => deep_cut(price),
            (Shape::Rivals, price) if !price.is_nan() => 0.0,
            (_, value) => value,
        };
        let table = |rows: usize, cell: &dyn Fn(&Term, usize) -> f32| {
            (0..rows).flat_map(|row| terms.iter().map(move |term| cell(term, row))).collect()
        };
        Features {
            terms: terms.len(),
            periods,
            values: table(length, &value),
            ordinary: table(periods / week + 1, &usual),
        }
    };
    context.series.iter().enumerate().map(of_series).collect()
}

impl Features {
    /// Of a period of the history.
    pub fn at(&self, period: usize) -> &[f32] {
        &self.values[period * self.terms..][..self.terms]
    }

    /// `None` if the judged origin cannot foresee the term.
    pub fn ordinary(&self, judged: usize, term: usize) -> Option<f32> {
        Some(self.ordinary[judged * self.terms + term]).filter(|value| !value.is_nan())
    }

    /// As a judged origin sees it. A period that nobody has planned is ordinary, unless the term cannot be foreseen.
    pub fn foreseen(&self, judged: usize, period: usize, term: usize) -> Option<f32> {
        let (ordinary, value) = (self.ordinary(judged, term), self.values.get(period * self.terms + term));
        value.copied().filter(|value| !value.is_nan() && (ordinary.is_some() || period >= self.periods)).or(ordinary)
    }
}
