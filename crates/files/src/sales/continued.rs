//! A scenario's sales with a newer file's joined on by date, so that no period counts twice.

use super::names::{self, Names, Sold};
use super::network::WAREHOUSE;
use super::{Remembered, some_of};
use crate::{DemandHistory, DemandOptions, Series, Shape, TableError, figure};
use echelon_model::{Date, Note, Period, Scenario};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

/// A file of days that begins or ends so near the edge of a week or a month has all of it: the shop was closed.
const CLOSED_DAYS: i64 = 2;
/// Sales that begin later than this are of another time, or their dates are misread.
const LONGEST_GAP_DAYS: i64 = 731;

/// The periods of the scenario that a file covers, with the next as 0, and for each the file's own.
struct Overlay {
    first: i64,
    parts: Vec<Range<usize>>,
    notes: Vec<String>,
}

fn overlay(new: &DemandHistory, period: Period, next: Date) -> Result<Overlay, String> {
    let dates = new.start.as_ref().and_then(|start| start.parse::<Date>().ok()).zip(new.next_day());
    let (start, end) = dates.ok_or("These sales have no dates, so they cannot be added to the earlier sales.")?;
    let (length, begins) = (new.series[0].values.len(), |nth: i64| period.after(next, nth));
    let holding = |date: Date| period.holding(next, date);
    if start.days_since(next) > LONGEST_GAP_DAYS {
        return Err(format!("These sales begin on {start}, years after the scenario's end on {}.", next.plus(-1)));
    }
    let first = holding(start);
    // One date says nothing of how long its period is.
    if new.period == period || (length == 1 && begins(first) == start) {
        return match period == Period::Month || begins(first) == start {
            true => Ok(Overlay { first, parts: (0..length).map(|nth| nth..nth + 1).collect(), notes: Vec::new() }),
            false => Err(format!(
                "These weeks begin on another weekday ({start}) than the scenario's ({next}). Export them alike, or by day."
            )),
        };
    }
    if new.period != Period::Day {
        return Err(format!(
            "These sales are by {}, and the scenario's by {}. Export them alike.",
            new.period.key(),
            period.key()
        ));
    }
    let (first, last) =
        (first + i64::from(start.days_since(begins(first)) > CLOSED_DAYS), holding(end.plus(CLOSED_DAYS)));
    let day = |nth: i64| begins(nth).days_since(start).clamp(0, length as i64) as usize;
    if last <= first {
        return Err(format!(
            "The scenario counts whole {}s from {next}, and these sales, from {start} to {}, have none.",
            period.key(),
            end.plus(-1)
        ));
    }
    let notes = [
        (day(last) < length).then(|| {
            format!(
                "The days from {} on are less than a whole {}, and were left out. Bring them again next time.",
                begins(last),
                period.key()
            )
        }),
        (begins(last) > end).then(|| {
            format!("The last {} lacks the days from {end} on, which count as days without sales.", period.key())
        }),
    ];
    Ok(Overlay {
        first,
        parts: (first..last).map(|nth| day(nth)..day(nth + 1)).collect(),
        notes: notes.into_iter().flatten().collect(),
    })
}

/// Each of the `parts` that sold out, with its days without stock. A day that sold out after some sales counts half.
fn days_out_by_part(sold: &Sold, parts: &[Range<usize>]) -> impl Iterator<Item = (usize, f64)> {
    let periods = if sold.days_out.is_empty() { 0 } else { sold.history.len() };
    let days_out: Vec<f64> = sold.days_out.last_periods(periods).collect();
    let of_part = move |part: &Range<usize>| match days_out.get(part.clone()) {
        Some(&[only]) => only,
        Some(days) => {
            let out = days.iter().zip(&sold.history[part.clone()]).filter(|(days, _)| **days != 0.0);
            out.map(|(_, &units)| if units > 0.0 { 0.5 } else { 1.0 }).sum()
        }
        None => 0.0,
    };
    parts.iter().map(of_part).enumerate().filter(|&(_, days)| days != 0.0)
}

/// The site of each new series, as the scenario spells it.
fn name_sites(sold: &mut [Sold], earlier: &Scenario) -> Result<(), String> {
    let known = Names::of(earlier.sales.iter().map(|sales| &*sales.site));
    let named = Names::of(sold.iter().filter_map(|sold| sold.site.as_deref())).spelt;
    let only = match (&known.spelt[..], &named[..]) {
        ([only], []) => Some(only),
        ([only], [_]) if only == WAREHOUSE => Some(only),
        (_, []) => return Err("The scenario has sales at several sites, and these name none.".into()),
        _ if named.iter().all(|site| known.find(site).is_none()) => {
            let [theirs, ours] = [&named, &known.spelt].map(|names| some_of(names.iter().map(String::as_str)));
            return Err(format!("These sales are at {theirs}, and the scenario's at {ours}. Name the sites alike."));
        }
        _ => None,
    };
    for sold in sold {
        let spelt = sold.site.as_deref().and_then(|site| known.find(site)).map(|site| &known.spelt[site]);
        sold.site = only.or(spelt).cloned().or(sold.site.take());
    }
    Ok(())
}

/// The first day that a scenario has no sales for.
fn next_day(scenario: &Scenario) -> Result<Date, TableError> {
    let next = scenario.date_of(1).filter(|_| scenario.has_history());
    next.ok_or(TableError("The scenario has no dated sales for these to follow.".into()))
}

impl DemandHistory {
    /// The scenario's own sales, for an update that brings none.
    pub fn of_scenario(earlier: &Scenario) -> Result<Self, TableError> {
        let (period, read_as) = (earlier.period, Remembered::of(earlier).sales);
        let none = Self::new(read_as, period, None, Vec::new(), 0);
        let mut own =
            none.joined(earlier, &[], Overlay { first: 0, parts: Vec::new(), notes: Vec::new() }, Vec::new())?;
        own.read_as.code_page = None;
        Ok(own)
    }

    /// The scenario's sales followed by these. Where both have a period, these count.
    pub fn continuing(&self, earlier: &Scenario) -> Result<Self, TableError> {
        let (next, mut notes) = (next_day(earlier)?, self.notes.clone());
        let mut sold = names::sold(self, &mut notes);
        let products = Names::of(earlier.products.iter().map(|product| &*product.id));
        if sold.iter().all(|sold| products.find(&sold.product).is_none()) {
            let (theirs, ours) =
                (some_of(sold.iter().map(|sold| &*sold.product)), some_of(products.spelt.iter().map(String::as_str)));
            return Err(TableError(format!(
                "These sales are of {theirs}, and the scenario's of {ours}. Start a new scenario from them."
            )));
        }
        name_sites(&mut sold, earlier).map_err(TableError)?;
        self.joined(earlier, &sold, overlay(self, earlier.period, next).map_err(TableError)?, notes)
    }

    fn joined(
        &self,
        earlier: &Scenario,
        sold: &[Sold],
        overlay: Overlay,
        mut notes: Vec<String>,
    ) -> Result<Self, TableError> {
        let (Overlay { first, parts, notes: of_overlay }, next, period) = (overlay, next_day(earlier)?, earlier.period);
        let products = Names::of(earlier.products.iter().map(|product| &*product.id));
        let known = earlier.sales.iter().map(|sales| sales.history.len()).max().unwrap_or(0) as i64;
        let (from, until) = (first.min(-known), (first + parts.len() as i64).max(0));
        let at = |nth: i64| (nth - from) as usize;

        let blank = vec![None; at(until)];
        let old = earlier.sales.iter().filter(|sales| !sales.history.is_empty()).map(|sales| {
            let mut values = blank.clone();
            let own = values[at(-(sales.history.len() as i64))..].iter_mut().zip(sales.history.iter());
            own.for_each(|(value, &units)| *value = Some(units).filter(|units| !units.is_nan()));
            Series::new(vec![sales.site.clone(), sales.product.clone()], values)
        });
        let mut series: Vec<Series> = old.collect();
        let mut places: HashMap<Vec<String>, usize> = series.iter().map(|own| own.names.clone()).zip(0..).collect();
        // By series and period. A newer file that says nothing of stock leaves the earlier stock-outs as they are.
        let mut days_out: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for (place, sales) in earlier.sales.iter().filter(|sales| !sales.history.is_empty()).enumerate() {
            let latest_first = (0..at(0)).rev().zip(sales.days_out.iter().rev());
            days_out.extend(latest_first.filter(|own| *own.1 != 0.0).map(|(period, &days)| ((place, period), days)));
        }
        let (mut is_given, mut revised) = (vec![false; series.len()], 0);
        let is_list = self.read_as.shape == Some(Shape::Transactions);
        for own @ Sold { site, product, history, .. } in sold {
            let product = products.find(product).map_or(product, |known| &products.spelt[known]);
            let names = vec![site.clone().unwrap_or_default(), product.clone()];
            let place = *places.entry(names.clone()).or_insert(series.len());
            series.extend((place == series.len()).then(|| Series::new(names, blank.clone())));
            series[place].booked.clone_from(&own.booked);
            series[place].category.clone_from(&own.category);
            series[place].drivers = own
                .drivers
                .iter()
                .map(|driver| super::drivers::by_period(driver, self.period, (period, next)))
                .collect();
            let was_known = is_given.get_mut(place).map(|is_given| *is_given = true).is_some();
            let launch = history.iter().position(|units| !units.is_nan()).unwrap_or(history.len());
            for (value, part) in series[place].values[at(first)..].iter_mut().zip(&parts) {
                // What has sold before was not launched in this file: it only began to sell late in it.
                let units = part.clone().map(|nth| {
                    if is_list && was_known && nth < launch && value.is_none() { 0.0 } else { history[nth] }
                });
                let sum = Some(units.sum::<f64>()).filter(|units| !units.is_nan());
                revised += usize::from(sum.zip(*value).is_some_and(|(new, old)| new != old));
                *value = sum.or(*value);
            }
            days_out.extend(days_out_by_part(own, &parts).map(|(part, days)| ((place, at(first) + part), days)));
        }
        let sites: BTreeSet<&String> = sold.iter().filter_map(|sold| sold.site.as_ref()).collect();
        let mut unknown = Vec::new();
        for (own, _) in series.iter_mut().zip(&is_given).filter(|(_, is_given)| !**is_given && until > 0) {
            match is_list && sites.contains(&own.names[0]) {
                true => own.values[at(first.max(0))..].fill(Some(0.0)),
                false => unknown.push(own.names[1].clone()),
            }
        }
        for ((place, period), days) in days_out {
            series[place].mark_stock_out(period, Some(days).filter(|days| !days.is_nan()));
        }

        let periods =
            |count: i64| format!("{} {}{}", figure(count as f64), period.key(), if count == 1 { "" } else { "s" });
        let (overlap, last_day) =
            ((first + parts.len() as i64).min(0) - first.max(-known), period.after(next, until).plus(-1));
        let added = match until - first.max(0) {
            0 => format!("The sales still end on {last_day}."),
            count => format!("{} of sales added, up to {last_day}.", periods(count)),
        };
        let differ = if revised > 0 {
            format!(" Figures that differed were replaced: {}.", figure(revised as f64))
        } else {
            String::new()
        };
        let changes = [
            Some(added),
            (overlap > 0)
                .then(|| format!("The scenario already had {} of the file, counted once.{differ}", periods(overlap))),
            (!unknown.is_empty()).then(|| {
                format!(
                    "Not in the file, so their latest sales are unknown: {}.",
                    some_of(unknown.iter().map(String::as_str))
                )
            }),
        ];
        let missing = (first > 0).then(|| {
            format!("No file has the {} from {next} on, so those sales are unknown. Is one missing?", periods(first))
        });
        let remarks = changes.into_iter().flatten().chain(of_overlay).map(Note::change).chain(missing.map(Note::doubt));
        notes.extend(remarks.map(|note| note.to_string()));

        // A single site is left unnamed, so that the stock of an items file's several locations is added up for it.
        let has_sites = series.iter().any(|own| own.names[0] != series[0].names[0]) || self.names_a_site();
        series.iter_mut().filter(|_| !has_sites).for_each(|own| drop(own.names.remove(0)));
        let by = Some(["Site", "SKU"][usize::from(!has_sites)..].iter().map(|&heading| heading.into()).collect());
        let read_as = DemandOptions { by, ..self.read_as.clone() };
        // That one date says little does not hold once it follows others.
        let doubts = self.doubts.iter().filter(|doubt| parts.len() > 1 || !doubt.answers.is_empty()).cloned().collect();
        let start = Some(period.after(next, from).to_string());
        let mut joined = Self {
            read_from: Some(self.read_as.clone()),
            newer_from: (!parts.is_empty()).then(|| period.after(next, first)),
            read_as,
            period,
            start,
            series,
            notes,
            doubts,
            ..self.clone()
        };
        joined.stop_asking_of_zeros();
        joined.doubt_newest(until as usize);
        Ok(joined)
    }

    fn names_a_site(&self) -> bool {
        self.read_as.by.iter().flatten().any(|heading| crate::heading::Heading::new(heading).names_site())
    }
}
