//! The end of a history sets today, and weighs most in the forecast. So an end that is partial, or that only lines
//! dated ahead reach, must move neither unasked.

use super::doubt::Remarks;
use super::{DemandHistory, Period, Series, Shape};
use crate::{TableError, figure};
use echelon_model::Date;

/// The end is thin if it sold under this share of what is usual, and under this share of the least of late.
const OF_THE_USUAL: f64 = 0.4;
const OF_THE_LEAST: f64 = 0.55;
/// The usual is that of so many periods before, or of days on the same weekday. It needs the first number.
const COMPARED: [usize; 2] = [5, 10];
/// With fewer units in a usual period, any dip could be chance.
const LEAST_UNITS: f64 = 20.0;
/// A silence is a gap if it lasts over a week, and so many times the longest before.
const TIMES_THE_LONGEST: usize = 3;
/// Of all units, and of the periods with sales, lines ahead make up at most this share.
const MOST_AHEAD: f64 = 0.25;

/// Why a history seems to end before its last date.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// A few lines follow a long silence.
    Gap,
    /// All series sell far less at once.
    Collapse,
}

/// The units of all series together, by period.
struct Totals {
    period: Period,
    /// `None` where stock ran out or nothing is known, which explains any dip.
    units: Vec<Option<f64>>,
    /// How many series sold anything.
    sellers: Vec<usize>,
}

impl Totals {
    fn of(history: &DemandHistory) -> Self {
        let (mut sums, mut sellers) = (vec![(0.0, 0, 0); history.periods()], vec![0; history.periods()]);
        for series in &history.series {
            sellers.iter_mut().zip(&series.values).for_each(|(count, &units)| *count += usize::from(units > Some(0.0)));
            for (sum, units) in sums.iter_mut().zip(&series.values).filter_map(|(sum, units)| Some((sum, (*units)?))) {
                *sum = (sum.0 + units, sum.1 + 1, sum.2);
            }
            series.stock_outs.iter().for_each(|out| sums[out.period].2 += 1);
        }
        let units = sums.into_iter().map(|(units, known, out)| (known > 3 * out).then_some(units)).collect();
        Self { period: history.period, units, sellers }
    }

    /// The periods in a week, or else one.
    fn step(&self) -> usize {
        if self.period == Period::Day { 7 } else { 1 }
    }

    /// The first period of a long silence that only a few sales follow.
    fn gap(&self) -> Option<usize> {
        let selling: Vec<usize> = (0..self.units.len()).filter(|&at| self.units[at] != Some(0.0)).collect();
        let total = |from: usize| self.units[from..].iter().flatten().sum::<f64>();
        let (all, mut longest) = (total(0), 1);
        (1..selling.len()).find_map(|nth| {
            let (silence, after) = (selling[nth] - selling[nth - 1], selling.len() - nth);
            let is_gap = nth >= COMPARED[0] - 1 && silence > self.step() && silence > TIMES_THE_LONGEST * longest;
            longest = longest.max(silence);
            // Sales that resume at their old pace and breadth follow a closure.
            let is_thin = || {
                let pace = (all - total(selling[nth])) / (selling[nth - 1] + 1) as f64;
                let is_brief = after <= self.step().min(2) && silence > 3 * self.step();
                let sellers = |periods: &[usize]| {
                    periods.iter().map(|&at| self.sellers[at]).sum::<usize>() as f64 / periods.len() as f64
                };
                let is_of_few_items = 2.0 * sellers(&selling[nth..]) <= sellers(&selling[..nth]);
                is_brief
                    || is_of_few_items
                    || total(selling[nth]) < OF_THE_USUAL * pace * (self.units.len() - selling[nth]) as f64
            };
            let is_few = || after as f64 <= MOST_AHEAD * selling.len() as f64;
            (is_gap && is_few() && is_thin()).then_some(selling[nth - 1] + 1)
        })
    }

    /// The median and the least of the periods like this one before `end`.
    fn usual(&self, period: usize, end: usize) -> Option<[f64; 2]> {
        let earlier = (0..=period).rev().step_by(self.step()).filter(|&at| at < end);
        let mut units: Vec<f64> = earlier.filter_map(|at| self.units[at]).take(COMPARED[1]).collect();
        units.sort_by(f64::total_cmp);
        (units.len() >= COMPARED[0]).then(|| [units[units.len() / 2], units[0]])
    }

    /// Whether a period sold far less than those before `end`. `None` if those sold too little to tell.
    fn is_thin(&self, period: usize, end: usize) -> Option<bool> {
        let Some(([median, least], units)) = self.usual(period, end).zip(self.units[period]) else {
            return Some(false);
        };
        let is_low = units < OF_THE_USUAL * median && (units < OF_THE_LEAST * least || period >= end + self.step());
        (median >= LEAST_UNITS || units > LEAST_UNITS).then_some(is_low)
    }

    /// Whether it dipped like this a year before, as at Christmas or at a season's end.
    fn is_seasonal(&self, end: usize) -> bool {
        let (year, near) = match self.period {
            Period::Month => (12, 0),
            _ => (52 * self.step(), self.step()),
        };
        let Some(then) = end.checked_sub(year) else { return false };
        let dips = |at: usize| {
            self.usual(at, at).zip(self.units[at]).is_some_and(|([median, _], units)| units < OF_THE_LEAST * median)
        };
        let is_below_the_rest = |at: usize| {
            let mut units: Vec<f64> = self.units[at..end].iter().step_by(self.step()).flatten().copied().collect();
            units.sort_by(f64::total_cmp);
            self.units[at].zip(units.get(units.len() / 2)).is_some_and(|(own, median)| own < OF_THE_LEAST * median)
        };
        (then.saturating_sub(near)..=then + near).any(|at| dips(at) || is_below_the_rest(at))
    }

    /// The first of the last periods, from `earliest` on, that are all thin.
    fn collapse(&self, earliest: usize) -> Option<usize> {
        let periods = self.units.len();
        let is_end = |&end: &usize| {
            self.is_thin(end, end) == Some(true)
                && (end..periods).all(|period| self.is_thin(period, end) != Some(false))
        };
        (earliest.max(periods / 2)..periods).find(is_end).filter(|&end| !self.is_seasonal(end))
    }
}

impl DemandHistory {
    /// Whether most series that sell regularly share the fall from this period on.
    fn falls_together(&self, end: usize) -> bool {
        let mean = |values: &[Option<f64>]| {
            values.iter().flatten().sum::<f64>() / values.iter().flatten().count().max(1) as f64
        };
        let before = end.saturating_sub(COMPARED[1] * if self.period == Period::Day { 7 } else { 1 });
        let means = self.series.iter().map(|series| (mean(&series.values[before..end]), mean(&series.values[end..])));
        let (selling, falling) =
            means.filter(|means| means.0 > 0.0).fold((0, 0), |(selling, falling), (usual, now)| {
                (selling + 1, falling + usize::from(now < OF_THE_LEAST * usual))
            });
        // A lone item may just have stopped selling.
        4 * falling >= 3 * selling && (selling > 2 || end + 1 == self.periods())
    }

    /// Cuts it where the options say, or else with a doubt where it seems to end. Newer sales for a plan are too few to
    /// judge by themselves, so `is_whole` is false for them.
    pub(super) fn settle_end(&mut self, is_whole: bool, remarks: &mut Remarks) -> Result<(), TableError> {
        let Some((start, next)) = self.first_day().zip(self.next_day()) else { return Ok(()) };
        if let Some(until) = remarks.asked.until {
            let end =
                (0..self.periods()).take_while(|&at| self.period.after(start, at as i64 + 1) <= until.plus(1)).count();
            if end == 0 {
                return Err(TableError(format!("No whole {} of the history is over by {until}.", self.period.key())));
            }
            self.end_before(end, remarks);
            return Ok(());
        }
        let totals = Totals::of(self);
        let gap = totals.gap().filter(|_| self.read_as.shape == Some(Shape::Transactions)).map(|end| (end, Cause::Gap));
        let collapse =
            || totals.collapse(0).filter(|&end| is_whole && self.falls_together(end)).map(|end| (end, Cause::Collapse));
        let Some((end, cause)) = gap.or_else(collapse) else { return Ok(()) };
        let (first, last) = (self.period.after(start, end as i64), next.plus(-1));
        let question = match cause {
            Cause::Gap => {
                let resumes = (end..self.periods()).find(|&at| totals.units[at] != Some(0.0)).unwrap_or(end);
                let resumes = self.period.after(start, resumes as i64);
                format!(
                    "The sales stop on {}, and a few lines are dated from {resumes} on. They look like orders for later delivery. When does the history end?",
                    first.plus(-1)
                )
            }
            Cause::Collapse => format!("{} When does the history end?", collapse_from(first)),
        };
        let answers =
            [first.plus(-1), last].map(|day| remarks.answer(format!("On {day}"), |options| options.until = Some(day)));
        remarks.distrust(question, answers);
        self.end_before(end, remarks);
        Ok(())
    }

    /// What a list has for later dates is booked, unless that is only the period under way.
    fn end_before(&mut self, end: usize, remarks: &mut Remarks) {
        let (Some(start), period, cut) = (self.first_day(), self.period, self.periods() - end) else { return };
        let is_ahead = self.read_as.shape == Some(Shape::Transactions) && cut > 1;
        let mut total = 0.0;
        for Series { values, stock_outs, booked, .. } in &mut self.series {
            let later = values
                .split_off(end)
                .into_iter()
                .zip(end..)
                .filter_map(|(units, at)| Some((at, units.filter(|&units| units > 0.0)?)));
            let later: Vec<(Date, f64)> = later.map(|(at, units)| (period.after(start, at as i64), units)).collect();
            total += later.iter().map(|line| line.1).sum::<f64>();
            booked.extend(later.into_iter().filter(|_| is_ahead));
            stock_outs.retain(|out| out.period < end);
        }
        let (last, what) = (
            period.after(start, end as i64).plus(-1),
            if is_ahead { "count as customers' orders" } else { "were left out" },
        );
        remarks.notes.extend(
            (cut > 0).then(|| format!("The history ends on {last}. The {} units dated later {what}.", figure(total))),
        );
    }

    /// In a plan that newer sales continue, the stock has moved on, and so must today. If those last periods are thin,
    /// forecasts pass them over.
    pub(crate) fn doubt_newest(&mut self, periods: usize) {
        let Some((start, next)) = self.first_day().zip(self.next_day()).filter(|_| self.asked.until.is_none()) else {
            return;
        };
        let collapse = Totals::of(self).collapse(self.periods().saturating_sub(periods));
        let Some(end) = collapse.filter(|&end| self.falls_together(end)) else { return };
        self.thin_from = Some(self.period.after(start, end as i64));
        let mut remarks = Remarks::new(&self.asked);
        let mut answers = [
            remarks.answer("The file is incomplete", |_| {}),
            remarks.answer("Sales really fell", |options| options.until = Some(next.plus(-1))),
        ];
        (answers[0].gives, answers[1].gives) =
            ("the forecasts ignore those sales".into(), "the forecasts follow".into());
        remarks.distrust(format!("{} Is that so?", collapse_from(self.period.after(start, end as i64))), answers);
        self.doubts.extend(remarks.doubts);
    }
}

fn collapse_from(first: Date) -> String {
    format!("From {first} on, nearly everything sells far less than usual, as when an export ends early.")
}
