//! The columns of a list of sales that tell what moved them, and the categories of its products.

use super::body::{Body, Column, flag, unsigned};
use super::calendar::Calendar;
use super::doubt::Remarks;
use super::movements::Movement;
use super::readings::Reading;
use super::{Series, amounts, is_blank};
use crate::grid::cell_number;
use crate::heading::{self, Heading, Terms};
use crate::some_of;
use echelon_model::number::{Decimal, to_digits};
use echelon_model::{Date, Driver, DriverKind, PRICE, Period};
use std::collections::BTreeSet;

const PRICES: Terms = "price preis prix precio preco prezzo prijs";
const OTHER_PRICES: Terms =
    "*cost purchase supplier compare competitor regular list base original msrp rrp fuel oil *ship tax index change";
const PROMOTIONS: Terms = "*promo feature display =deal coupon flyer leaflet =advert advertised campaign markdown =aktion werbung oferta korting *discount rabatt remise descuento sconto";
const EVENTS: Terms = "holiday =event feiertag ferie festivo feriado feestdag";
const WEATHER: Terms = "temperat rainfall";
pub(crate) const CATEGORIES: Terms =
    "categor catagor kategor department =dept family famille familia warengruppe productgroup itemgroup productline";
/// With several prices in more than this share of the periods, a period's price is a mean of what happened to sell.
const MIXED: f64 = 0.1;

/// What a column tells, by its heading alone.
pub(crate) fn kind_by_heading(heading: &Heading) -> Option<DriverKind> {
    match () {
        () if heading.has(PRICES) => (!heading.has(OTHER_PRICES)).then_some(DriverKind::Price),
        () if heading.has(EVENTS) => Some(DriverKind::Event),
        () if heading.has(PROMOTIONS) => Some(DriverKind::Promotion),
        () => heading.has(WEATHER).then_some(DriverKind::Amount),
    }
}

/// Whether a cell of names says that nothing goes on.
pub(crate) fn is_nothing(text: &str) -> bool {
    is_blank(text)
        || flag(text) == Some(false)
        || ["none", "no promotion", "regular", "normal", "0.0"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// `None` where a cell says nothing. Any name of a promotion is 1.
pub(crate) fn value_of(text: &str, kind: DriverKind, decimal: Option<Decimal>) -> Option<f64> {
    let number = || cell_number(unsigned(text).1, decimal).ok();
    match kind {
        DriverKind::Price | DriverKind::Amount => number(),
        _ if is_nothing(text) => Some(0.0),
        _ => Some(number().map_or(1.0, f64::abs)),
    }
}

/// One column, as it is read.
struct Source {
    column: usize,
    kind: DriverKind,
    /// Whether a cell is for the whole line, and so grows with its units.
    is_of_line: bool,
}

fn kind_of(column: &Column, is_asked_for: bool) -> Option<DriverKind> {
    let is_flag = column.sample.iter().all(|text| flag(text).is_some() || is_nothing(text) || *text == "1.0");
    match kind_by_heading(&column.heading) {
        // A holiday without a name is a flag like any other.
        Some(DriverKind::Event) if is_flag => Some(DriverKind::Promotion),
        Some(DriverKind::Price | DriverKind::Amount) if !column.is_numeric => None,
        None if is_asked_for && is_flag => Some(DriverKind::Promotion),
        None if is_asked_for => Some(if column.is_numeric { DriverKind::Amount } else { DriverKind::Event }),
        kind => kind.filter(|_| !column.is_dated),
    }
}

/// Whether a column of money moves with the units, as a line's amount does and a price does not.
fn grows_with_units(rows: &[Movement], column: usize, decimal: Option<Decimal>) -> bool {
    let (mut last, mut steps) = (std::collections::HashMap::new(), [0.0; 2]);
    for row in rows.iter().take(20_000) {
        let money = value_of(row.row.text(column), DriverKind::Price, decimal);
        let Some((money, units)) = money.zip(row.units).filter(|own| own.0 > 0.0 && own.1 > 0.0) else { continue };
        if let Some((money_before, units_before)) = last.insert(row.series, (money, units)) {
            let changes = [money / money_before, money / units / (money_before / units_before)];
            steps
                .iter_mut()
                .zip(changes)
                .for_each(|(sum, change): (&mut f64, f64)| *sum += change.max(1.0 / change).min(10.0) - 1.0);
        }
    }
    steps[1] < steps[0]
}

fn decimal_of(body: &Body, column: usize) -> Option<Decimal> {
    body.cells.decimal(body.columns[column].sample.iter().copied())
}

fn sources(rows: &[Movement], body: &Body, free: &[usize], said: &[(String, bool)]) -> Vec<Source> {
    let said =
        |column: usize| said.iter().rfind(|own| own.0.eq_ignore_ascii_case(&body.headings[column])).map(|own| own.1);
    let free = || free.iter().copied().filter(|&column| said(column) != Some(false));
    let found = free().filter_map(|column| Some((column, kind_of(&body.columns[column], said(column).is_some())?)));
    let (prices, others): (Vec<_>, Vec<_>) = found.partition(|own| own.1 == DriverKind::Price);
    let is_of_line = |column: usize| grows_with_units(rows, column, decimal_of(body, column));
    let amount = || free().find(|&column| amounts::is_amount(&body.columns[column]) && is_of_line(column));
    let price = prices.iter().map(|own| own.0).find(|&column| !is_of_line(column)).map(|column| (column, false));
    let price = price.or_else(|| prices.first().map(|own| own.0).or_else(amount).map(|column| (column, true)));
    let other = |(column, kind): (usize, DriverKind)| {
        let own = &body.columns[column];
        let is_share = own.heading.has("percent pct rate")
            || own
                .sample
                .iter()
                .all(|text| text.ends_with('%') || value_of(text, kind, decimal_of(body, column)) <= Some(1.0));
        Source { column, kind, is_of_line: kind == DriverKind::Promotion && !is_share && is_of_line(column) }
    };
    price
        .map(|(column, is_of_line)| Source { column, kind: DriverKind::Price, is_of_line })
        .into_iter()
        .chain(others.into_iter().map(other))
        .collect()
}

/// Gives each series its values of one column. A period in which the file has no row at all is as the one before.
fn read_values(
    series: &mut [Series],
    rows: &[Movement],
    body: &Body,
    source: &Source,
    (start, period): (Date, Period),
) {
    let (periods, decimal) = (series[0].values.len(), decimal_of(body, source.column));
    let (mut sums, mut has_rows, mut is_mixed) =
        (vec![(0.0, 0_u32); series.len() * periods], vec![false; periods], vec![false; series.len() * periods]);
    for row in rows.iter().filter(|row| row.units.is_none_or(|units| units >= 0.0)) {
        let value = value_of(row.row.text(source.column), source.kind, decimal).and_then(|value| {
            match (source.is_of_line, source.kind) {
                (true, DriverKind::Price) => Some(value / row.units.filter(|&units| units > 0.0)?),
                (true, _) => Some(f64::from(value > 0.0)),
                _ => Some(value),
            }
        });
        has_rows[row.period as usize] = true;
        let place = row.series as usize * periods + row.period as usize;
        if let Some(value) = value.filter(|&value| source.kind != DriverKind::Price || value > 0.0) {
            let (sum, count) = sums[place];
            is_mixed[place] |= count > 0 && (value * f64::from(count) - sum).abs() > 1e-6 * sum.abs();
            sums[place] = (sum + value, count + 1);
        }
    }
    let mixed = is_mixed.iter().filter(|&&is_mixed| is_mixed).count() as f64;
    let from_sales = (source.is_of_line && source.kind == DriverKind::Price)
        || mixed > MIXED * sums.iter().filter(|sum| sum.1 > 1).count().max(10) as f64;
    let name = if source.kind == DriverKind::Price { PRICE } else { &body.headings[source.column] };
    for (series, sums) in series.iter_mut().zip(sums.chunks(periods)) {
        let Some(first) = sums.iter().position(|sum| sum.1 > 0) else { continue };
        let mut last = f64::NAN;
        let values = sums.iter().zip(&has_rows).skip(first).map(|(&(sum, count), &has_rows)| {
            last = if count > 0 {
                to_digits(sum / f64::from(count), 4)
            } else if has_rows {
                f64::NAN
            } else {
                last
            };
            last
        });
        let mut driver = Driver::new(name, source.kind, period.after(start, first as i64), values.collect());
        driver.from_sales = from_sales;
        series.drivers.push(driver);
    }
}

fn read_events(series: &mut [Series], rows: &[Movement], column: usize, (start, period): (Date, Period)) {
    let named = rows.iter().map(|row| (row.series, row.period, row.row.text(column))).filter(|own| !is_nothing(own.2));
    for (nth, at, name) in named.collect::<BTreeSet<_>>() {
        series[nth as usize].drivers.push(Driver::new(
            name,
            DriverKind::Event,
            period.after(start, at.into()),
            [1.0].into_iter().collect(),
        ));
    }
}

/// A column is one of categories only if no series has two.
fn read_categories(series: &mut [Series], rows: &[Movement], column: usize) -> bool {
    let mut categories = vec![""; series.len()];
    let is_steady =
        rows.iter().map(|row| (row.series as usize, row.row.text(column))).filter(|own| !own.1.is_empty()).all(
            |(nth, text)| {
                categories[nth] = if categories[nth].is_empty() { text } else { categories[nth] };
                categories[nth] == text
            },
        );
    series.iter_mut().zip(categories).filter(|_| is_steady).for_each(|(series, text)| series.category = text.into());
    is_steady
}

/// `rows` are those that are demand.
pub fn read(
    series: &mut [Series],
    rows: &[Movement],
    body: &Body,
    reading: &Reading,
    calendar: &Calendar,
    remarks: &mut Remarks,
) {
    let dates = reading.dates.map(|dates| dates.columns()).unwrap_or_default();
    let is_free = |at: &usize| {
        body.columns[*at].is_filled
            && ![&dates, &reading.by, &reading.quantities].iter().any(|taken| taken.contains(at))
    };
    let free: Vec<usize> = (0..body.columns.len()).filter(is_free).collect();
    let is_of_categories = |at: &usize| {
        body.columns[*at].heading.has(CATEGORIES)
            && !body.columns[*at].heading.has_any(&[heading::CUSTOMERS, heading::SITES])
    };
    if let Some(column) =
        free.iter().copied().filter(is_of_categories).find(|&column| read_categories(series, rows, column))
    {
        remarks.note(format!("Categories from \"{}\".", body.headings[column]));
        remarks.heeded.push(column);
    }
    let start = calendar.start.and_then(|start| start.to_string().parse::<Date>().ok());
    let Some(start) = start.filter(|_| calendar.span == 1 && !series.is_empty()) else { return };
    let sources = sources(rows, body, &free, &remarks.asked.drivers);
    for source in &sources {
        match source.kind {
            DriverKind::Event => read_events(series, rows, source.column, (start, calendar.period)),
            _ => read_values(series, rows, body, source, (start, calendar.period)),
        }
    }
    let is_read = |column: usize| sources.iter().any(|source| source.column == column);
    let may_be_read = free.iter().filter(|&&at| {
        is_read(at)
            || !(remarks.heeded.contains(&at) || body.columns[at].is_dated || body.columns[at].heading.is_code())
    });
    remarks.possible_drivers = may_be_read.map(|&column| (body.headings[column].clone(), is_read(column))).collect();
    let names: Vec<String> = sources.iter().map(|source| format!("\"{}\"", body.headings[source.column])).collect();
    remarks.notes.extend(
        (!names.is_empty()).then(|| format!("Forecasts may learn from {}.", some_of(names.iter().map(String::as_str)))),
    );
    remarks.heeded.extend(sources.iter().map(|source| source.column));
}
