//! The sales of several files or tabs as one history: years that follow each other, exports that overlap, or channels.

use super::doubt::Remarks;
use super::{DemandHistory, Period, Series, Shape, StockOut, gaps, identity};
use crate::{TableError, figure};
use echelon_model::Date;
use std::collections::HashMap;
use std::ops::Range;

/// Two files have the same sales if they agree in this share of the figures that both have.
const AGREEING: f64 = 0.7;

/// A history with the name of its file or tab.
pub type Part = (String, DemandHistory);

/// Its periods among those of all.
fn span(history: &DemandHistory, period: Period, start: Date) -> Option<Range<usize>> {
    let own = history.first_day()?;
    let near = own.days_since(start) / i64::from(period.days());
    let first = (0.max(near - 40)..near + 2).rfind(|&nth| period.after(start, nth) <= own)?;
    let fits = (history.period == period || history.periods() == 1)
        && (period == Period::Month || period.after(start, first) == own);
    fits.then(|| first as usize..first as usize + history.periods())
}

/// A period's units, with the days without stock if it sold out.
type Value = Option<(f64, Option<Option<f64>>)>;

fn values(series: &Series, is_list: bool) -> Vec<Value> {
    let launch = series.values.iter().position(Option::is_some).filter(|_| is_list).unwrap_or(0);
    let known = series
        .values
        .iter()
        .enumerate()
        .map(|(at, units)| units.or((at < launch).then_some(0.0)).map(|units| (units, None)));
    let mut all: Vec<Value> = known.collect();
    series.stock_outs.iter().for_each(|out| all[out.period] = Some((out.sold, Some(out.days))));
    all
}

/// There are at least two parts. The first gives the columns.
pub fn join(mut parts: Vec<Part>, remarks: &mut Remarks) -> Result<DemandHistory, TableError> {
    let refuse = |name: &str, cause: String| TableError(format!("{name}: {cause}"));
    let (model_name, model) = parts.iter().rev().max_by_key(|part| part.1.periods()).expect("there are parts");
    let (period, site, mut read_as) = (model.period, model.place_of_site(), parts[0].1.read_as.clone());
    let undated =
        |name: &str| refuse(name, "These sales have no dates, so they cannot be joined with the others.".into());
    let starts = parts.iter().map(|(name, history)| history.first_day().ok_or_else(|| undated(name)));
    let start = starts.collect::<Result<Vec<_>, _>>()?.into_iter().min().expect("there are parts");
    let mut spans = Vec::new();
    for (name, history) in &parts {
        let by = |history: &DemandHistory| {
            format!("by {} from {}", history.period.key(), history.start.as_deref().unwrap_or_default())
        };
        let other_periods = || {
            refuse(
                name,
                format!("These sales are {}, and those of {model_name} {}. Export them alike.", by(history), by(model)),
            )
        };
        spans.push(span(history, period, start).ok_or_else(other_periods)?);
        if history.place_of_site() != site || history.series[0].names.len() != model.series[0].names.len() {
            let [own, other] = [history, model].map(|history| history.series[0].name());
            return Err(refuse(
                name,
                format!(
                    "These sales have names like \"{own}\", and those of {model_name} like \"{other}\". Give both the same columns."
                ),
            ));
        }
    }

    let periods = spans.iter().map(|span| span.end).max().unwrap_or(0);
    let (mut places, mut all) = (HashMap::new(), Vec::<(Vec<String>, Vec<Value>)>::new());
    for series in parts.iter().flat_map(|part| &part.1.series) {
        places.entry(identity(&series.names)).or_insert_with(|| {
            all.push((series.names.clone(), vec![None; periods]));
            all.len() - 1
        });
    }
    for ((name, history), span) in parts.iter().zip(&spans) {
        let is_list = history.read_as.shape == Some(Shape::Transactions);
        let own: Vec<(usize, Vec<Value>)> =
            history.series.iter().map(|series| (places[&identity(&series.names)], values(series, is_list))).collect();
        let pairs = own.iter().flat_map(|(place, values)| all[*place].1[span.clone()].iter().zip(values));
        let both = pairs
            .filter_map(|(known, new)| Some((known.as_ref()?.0, new.as_ref()?.0)))
            .filter(|pair| pair.0 > 0.0 && pair.1 > 0.0);
        let (shared, equal) =
            both.fold((0, 0), |(shared, equal), (known, new)| (shared + 1, equal + usize::from(known == new)));
        let adds = settle_overlap(name, shared, equal, remarks);
        for (place, values) in own {
            for (known, new) in all[place].1[span.clone()].iter_mut().zip(values) {
                // Of a period that one export has only in part, the other has more.
                let join =
                    |(a, b): ((f64, Option<_>), (f64, _))| (if adds { a.0 + b.0 } else { a.0.max(b.0) }, a.1.or(b.1));
                *known = known.zip(new).map(join).or(*known).or(new);
            }
        }
    }
    // A list without a row for an item says that it sold none, but only at the sites that it has.
    for ((_, history), span) in
        parts.iter().zip(&spans).filter(|((_, history), _)| history.read_as.shape == Some(Shape::Transactions))
    {
        let site_of = |names: &[String]| site.map(|site| identity(&names[site..=site]));
        let sites: std::collections::HashSet<_> = history.series.iter().map(|series| site_of(&series.names)).collect();
        let listed: std::collections::HashSet<usize> =
            history.series.iter().map(|series| places[&identity(&series.names)]).collect();
        for (_, (_, values)) in all
            .iter_mut()
            .enumerate()
            .filter(|(place, (names, _))| !listed.contains(place) && sites.contains(&site_of(names)))
        {
            values[span.clone()].iter_mut().for_each(|value| _ = value.get_or_insert((0.0, None)));
        }
    }
    report_holes(&spans, period, start, remarks);

    let first_sale = |values: &Vec<Value>| {
        values.iter().position(|value| value.is_some_and(|own| own.0 > 0.0)).map_or(u32::MAX, |at| at as u32)
    };
    let first_sales: Vec<u32> = all.iter().map(|own| first_sale(&own.1)).collect();
    let mut series: Vec<Series> = all.into_iter().map(|(names, values)| series_of(names, &values)).collect();
    for own in parts.iter_mut().flat_map(|part| &mut part.1.series) {
        let joined = &mut series[places[&identity(&own.names)]];
        joined.drivers.append(&mut own.drivers);
        if !own.category.is_empty() {
            joined.category = std::mem::take(&mut own.category);
        }
    }
    if read_as.shape == Some(Shape::Transactions) {
        gaps::before_launches(&mut series, &first_sales, remarks);
    }
    let names: Vec<&str> = parts.iter().map(|part| &*part.0).collect();
    remarks.note(format!("The sales of {} were joined.", crate::some_of(names)));
    read_as.counted_in = parts.iter_mut().flat_map(|part| std::mem::take(&mut part.1.read_as.counted_in)).collect();
    let rows = parts.iter().map(|part| part.1.rows).sum();
    Ok(DemandHistory::new(read_as, period, Some(start.to_string()), series, rows))
}

fn series_of(names: Vec<String>, values: &[Value]) -> Series {
    let mut series =
        Series::new(names, values.iter().map(|value| value.filter(|own| own.1.is_none()).map(|own| own.0)).collect());
    let out = |(period, value): (usize, &Value)| Some(StockOut { period, sold: (*value)?.0, days: (*value)?.1? });
    series.stock_outs = values.iter().enumerate().filter_map(out).collect();
    series
}

/// Whether a part's sales are added to those before it. Both have `shared` figures, and so many are `equal`.
fn settle_overlap(name: &str, shared: usize, equal: usize, remarks: &mut Remarks) -> bool {
    let is_same = equal as f64 >= AGREEING * shared as f64;
    let adds = remarks.asked.adds_overlaps.unwrap_or(!is_same);
    if shared > 0 && !is_same && remarks.asked.adds_overlaps.is_none() {
        let answers = [("They are further sales", true), ("They are the same sales", false)]
            .map(|(label, adds)| remarks.answer(label, |options| options.adds_overlaps = Some(adds)));
        remarks.ask(
            format!("{name} has other figures for items and dates that another file has too. What are they?"),
            answers,
        );
    } else if shared > 0 {
        let how = if adds { "added up" } else { "counted once" };
        remarks.note(format!("Figures that {name} shares with another file are {how}: {}.", figure(shared as f64)));
    }
    adds
}

/// A weekend between two files is no hole.
fn report_holes(spans: &[Range<usize>], period: Period, start: Date, remarks: &mut Remarks) {
    let next_start = |end: usize| spans.iter().filter(|span| span.end > end).map(|span| span.start).min();
    let holes = spans.iter().filter_map(|span| Some(span.end..next_start(span.end)?));
    if let Some(hole) = holes.filter(|hole| hole.len() * period.days() as usize >= 7).max_by_key(Range::len) {
        let [first, next] = [hole.start, hole.end].map(|at| period.after(start, at as i64));
        remarks.warn(format!(
            "No file has the sales from {first} to {}, so they are unknown. Is one missing?",
            next.plus(-1)
        ));
    }
}
