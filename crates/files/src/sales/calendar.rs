//! A file of the prices, promotions and events that are planned.

use super::Tab;
use super::names::Names;
use crate::demand::drivers::{CATEGORIES, is_nothing, kind_by_heading, value_of};
use crate::demand::{dates, flag, is_blank, order_note};
use crate::heading::{self, Heading};
use crate::{DemandOptions, Grid, Row, TableError, fold, some_of};
use echelon_model::{Adjustment, AdjustmentKind, Date, DriverKind, DriverRanges, Note, PRICE, Scenario};
use std::collections::HashMap;

const FIRST_DATES: heading::Terms = "from start begin von desde";
const LAST_DATES: heading::Terms = "until to end bis hasta";
/// The headings are among so many rows.
const TOP_ROWS: usize = 20;

/// What a file plans.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calendar {
    pub entries: Vec<Adjustment>,
    pub doubts: Vec<String>,
    /// The drivers that it speaks of, with `None` for events, and its first and last date.
    subjects: Vec<Option<String>>,
    dates: (Date, Date),
}

/// The columns that say when and for what.
struct Layout {
    from: usize,
    until: Option<usize>,
    site: Option<usize>,
    product: Option<usize>,
    category: Option<usize>,
}

fn is_dated(heading: &Heading) -> bool {
    heading.has_any(&[heading::DATES, heading::WEEKS, heading::MONTHS, heading::PERIODS, heading::DAYS, FIRST_DATES])
        && !heading.has(LAST_DATES)
}

/// Whether a table has a first and a last date, drivers, and nothing else but what they are for.
pub(super) fn is_headed_so(headings: &[Heading]) -> bool {
    let is_driver = |heading: &Heading| kind_by_heading(heading).is_some();
    let says_when_or_what = |heading: &Heading| {
        heading.has_any(&[FIRST_DATES, LAST_DATES, CATEGORIES, heading::DESCRIPTIONS])
            || heading.names_product()
            || heading.names_site()
    };
    [FIRST_DATES, LAST_DATES].iter().all(|terms| headings.iter().any(|heading| heading.has(terms)))
        && headings.iter().any(is_driver)
        && headings.iter().all(|heading| is_driver(heading) || says_when_or_what(heading))
}

/// Enters the calendars among a buyer's tables, and gives what is in doubt. One that cannot be read stops no plan.
pub(super) fn enter_all(tabs: &[Tab], plan: &mut Scenario) -> Vec<Note> {
    let mut doubts = Vec::new();
    for tab in tabs {
        match tab.cells.to_grid().and_then(|grid| Calendar::of_grid(grid, plan)) {
            Ok(calendar) => doubts.extend(calendar.enter_in(plan)),
            Err(cause) => doubts.push(format!("The calendar in {} was not used: {cause}", tab.name())),
        }
    }
    doubts.iter().map(Note::doubt).collect()
}

impl Layout {
    fn of(header: &Row, rows: &[Row], products: &Names) -> Option<Self> {
        let headings: Vec<Heading> = header.cells.iter().map(|text| Heading::new(text)).collect();
        let find = |test: &dyn Fn(&Heading) -> bool| {
            headings.iter().position(|own| test(own) && kind_by_heading(own).is_none())
        };
        let (site, category) = (find(&Heading::names_site), find(&|own| own.has(CATEGORIES)));
        let matches =
            |&column: &usize| rows.iter().take(200).filter(|row| products.find(row.text(column)).is_some()).count();
        let named = (0..headings.len()).filter(|&column| headings[column].names_product() && Some(column) != category);
        let unheaded = || {
            (0..headings.len())
                .filter(|&at| Some(at) != site && kind_by_heading(&headings[at]).is_none())
                .find(|at| 2 * matches(at) > rows.len().min(200))
        };
        Some(Self {
            from: find(&is_dated)?,
            until: find(&|own| own.has(LAST_DATES)),
            site,
            product: named.rev().max_by_key(matches).or_else(unheaded),
            category,
        })
    }

    fn has(&self, column: usize) -> bool {
        [Some(self.from), self.until, self.site, self.product, self.category].contains(&Some(column))
    }
}

fn fault(row: &Row, header: &Row, column: usize, cause: impl std::fmt::Display) -> TableError {
    TableError(format!("line {}, column \"{}\": {cause}", row.line, header.text(column)))
}

/// Each row's first and last day. A date alone stands for its whole period, unless one period has several.
fn spans(
    rows: &[Row],
    header: &Row,
    layout: &Layout,
    plan: &Scenario,
    doubts: &mut Vec<String>,
) -> Result<Vec<(Date, Date)>, TableError> {
    let start =
        plan.date_of(1).ok_or(TableError("The sales have no dates, so nothing can be planned for a date.".into()))?;
    let stamp = |row: &'_ Row, column: Option<usize>| {
        column.filter(|&column| !is_blank(row.text(column))).unwrap_or(layout.from)
    };
    let stamps: Vec<_> = rows
        .iter()
        .flat_map(|row| {
            [layout.from, stamp(row, layout.until)].map(|column| (row.text(column), row.line, header.text(column)))
        })
        .collect();
    let read = |day_first| {
        let (all, assumed) = dates(&stamps, &DemandOptions { day_first, ..DemandOptions::default() })?;
        Ok::<_, TableError>((
            all.iter().filter_map(|date| date.to_string().parse().ok()).collect::<Vec<Date>>(),
            assumed,
        ))
    };
    let (mut all, assumed) = read(None)?;
    if let Some(day_first) = assumed {
        // Plans are for the weeks ahead.
        let distance =
            |all: &[Date]| all.iter().map(|date| date.days_since(start)).map(|days| days.max(-4 * days)).sum::<i64>();
        let other = read(Some(!day_first))?.0;
        let is_other = distance(&other) < distance(&all);
        doubts.extend((other != all).then(|| order_note(day_first != is_other)));
        all = if is_other { other } else { all };
    }
    let (period, mut first_in) = (plan.period, HashMap::new());
    let are_periods = layout.until.is_none()
        && all.iter().all(|&date| *first_in.entry(period.holding(start, date)).or_insert(date) == date);
    let span = |(row, dates): (&Row, &[Date])| match period.holding(start, dates[0]) {
        nth if are_periods => Ok((period.after(start, nth), period.after(start, nth + 1).plus(-1))),
        _ if dates[1] < dates[0] => Err(fault(row, header, layout.from, "It ends before it begins.")),
        _ => Ok((dates[0], dates[1])),
    };
    rows.iter().zip(all.chunks_exact(2)).map(span).collect()
}

/// A column's driver, by its name in the plan, or with `None` the names of events.
fn driver_of(
    heading: &str,
    cells: &mut dyn Iterator<Item = &str>,
    plan: &Scenario,
) -> Option<(Option<String>, DriverKind)> {
    if let Some(known) =
        plan.drivers.iter().find(|row| row.kind != DriverKind::Event && fold(&row.name) == fold(heading))
    {
        return Some((Some(known.name.clone()), known.kind));
    }
    let mut named = cells.filter(|text| !is_nothing(text) && flag(text).is_none());
    match kind_by_heading(&Heading::new(heading)) {
        Some(DriverKind::Price) => Some((Some(PRICE.into()), DriverKind::Price)),
        Some(DriverKind::Event) if named.next().is_some() => Some((None, DriverKind::Event)),
        Some(DriverKind::Event | DriverKind::Promotion) => Some((Some(heading.into()), DriverKind::Promotion)),
        _ => named.any(|text| plan.drivers.iter().any(|row| row.name == text)).then_some((None, DriverKind::Event)),
    }
}

impl Calendar {
    /// The headings of a file, for the sales to be read with the same drivers.
    pub fn headings(bytes: &[u8]) -> Vec<String> {
        let rows = Grid::read(bytes).map(|grid| grid.rows).unwrap_or_default();
        let is_further = |text: &String| {
            !Heading::new(text).names_product() && !Heading::new(text).has_any(&[heading::DESCRIPTIONS, CATEGORIES])
        };
        rows.into_iter()
            .take(TOP_ROWS)
            .find(Self::is_header)
            .into_iter()
            .flat_map(|row| row.cells)
            .filter(is_further)
            .collect()
    }

    fn is_header(row: &Row) -> bool {
        row.cells.iter().filter(|text| !text.is_empty()).count() > 1
            && row.cells.iter().any(|text| is_dated(&Heading::new(text)))
    }

    /// It has a date or a first and a last one, a column for each driver, and may name sites, products and categories.
    /// Of the `plan` it needs the dates, the products, the drivers, and the sites or the rows of `sales`.
    pub fn read(bytes: &[u8], plan: &Scenario) -> Result<Self, TableError> {
        Self::of_grid(Grid::read(bytes)?, plan)
    }

    /// In place of the entries that it [replaces](Self::replaces). Gives its doubts.
    pub fn enter_in(self, plan: &mut Scenario) -> Vec<String> {
        plan.adjustments.retain(|old| !self.replaces(old));
        Adjustment::add_all(&self.entries, &mut plan.adjustments);
        self.doubts
    }

    fn of_grid(grid: Grid, plan: &Scenario) -> Result<Self, TableError> {
        let products = Names::of(plan.products.iter().map(|product| &*product.id));
        let undated =
            || TableError("No column has the dates. Head it \"Date\", or head two \"From\" and \"Until\".".into());
        let at = grid.rows.iter().take(TOP_ROWS).position(Self::is_header).ok_or_else(undated)?;
        let (header, rows, mut doubts) = (&grid.rows[at], &grid.rows[at + 1..], Vec::new());
        let layout = Layout::of(header, rows, &products).ok_or_else(undated)?;
        if rows.is_empty() {
            return Err(TableError(format!("line {}: Nothing is planned under these headings.", header.line)));
        }
        let spans = spans(rows, header, &layout, plan, &mut doubts)?;
        let sites =
            Names::of(plan.sales.iter().map(|sales| &*sales.site).chain(plan.sites.iter().map(|site| &*site.id)));
        let categories = Names::of(plan.products.iter().map(|product| &*product.category));
        let mut unknown = Vec::new();
        let mut scope = |row: &Row| {
            let mut find = |(column, names): (Option<usize>, &Names)| match column
                .map(|column| row.text(column))
                .filter(|text| !text.is_empty())
            {
                Some(text) => names.find(text).map(|nth| Some(names.spelt[nth].clone())).or_else(|| {
                    unknown.push(format!("\"{text}\" (line {})", row.line));
                    None
                }),
                None => Some(None),
            };
            let product = find((layout.product, &products))?;
            Some([
                find((layout.site, &sites))?,
                find((layout.category.filter(|_| product.is_none()), &categories))?,
                product,
            ])
        };
        let scopes: Vec<_> = rows.iter().map(&mut scope).collect();
        let (mut entries, mut subjects, mut unread) = (Vec::<Adjustment>::new(), Vec::new(), Vec::new());
        for column in (0..header.cells.len()).filter(|&column| !layout.has(column)) {
            let cells = || rows.iter().map(move |row| row.text(column));
            let Some((name, kind)) = driver_of(header.text(column), &mut cells(), plan) else {
                unread.extend(cells().any(|text| !text.is_empty()).then(|| format!("\"{}\"", header.text(column))));
                continue;
            };
            let (decimal, mut latest) = (grid.decimal(cells()), HashMap::<_, usize>::new());
            for ((row, &(from, until)), scope) in rows.iter().zip(&spans).zip(&scopes) {
                let (text, Some([site, category, product])) = (row.text(column), scope) else { continue };
                let mut entry = match (kind, value_of(text, kind, decimal)) {
                    (DriverKind::Event | DriverKind::Promotion, Some(0.0)) => continue,
                    (_, None) if is_blank(text) => continue,
                    (_, None) => return Err(fault(row, header, column, format!("\"{text}\" is not a number."))),
                    (DriverKind::Event, _) => Adjustment::new(AdjustmentKind::Event, None),
                    (DriverKind::Price, Some(share)) if text.ends_with('%') && share > -1.0 => {
                        Adjustment::new(AdjustmentKind::PriceChange, Some(share))
                    }
                    (DriverKind::Price, Some(..=0.0)) => {
                        return Err(fault(
                            row,
                            header,
                            column,
                            format!(
                                "Sales cannot be forecast at a price of {text}. Correct it, or leave the cell empty."
                            ),
                        ));
                    }
                    (DriverKind::Price, _) if product.is_none() && plan.products.len() > 1 => {
                        return Err(fault(
                            row,
                            header,
                            column,
                            "A price needs its product. For several, give a change such as -20%.",
                        ));
                    }
                    (_, value) => Adjustment::new(AdjustmentKind::Driver, value),
                };
                entry.name = Some(name.clone().unwrap_or_else(|| text.into()))
                    .filter(|_| entry.kind != AdjustmentKind::PriceChange);
                // An event of the sales file holds for a whole site, and so does one that is planned in its columns.
                let is_of_site = kind == DriverKind::Event;
                (entry.site, entry.category, entry.product) =
                    (site.clone(), category.clone(), product.clone().filter(|_| !is_of_site));
                let last = latest
                    .entry((site, category, product.as_ref().filter(|_| !is_of_site), is_of_site.then_some(text)))
                    .or_insert(usize::MAX);
                let goes_on = |last: &&mut Adjustment| {
                    (last.kind, last.value) == (entry.kind, entry.value)
                        && last.from <= Some(from)
                        && last.until >= Some(from.plus(-1))
                };
                match entries.get_mut(*last).filter(goes_on) {
                    Some(last) => last.until = last.until.max(Some(until)),
                    None => {
                        (entry.from, entry.until, *last) = (Some(from), Some(until), entries.len());
                        entries.push(entry);
                    }
                }
            }
            subjects.push(name);
        }
        if subjects.is_empty() {
            return Err(TableError(format!(
                "line {}: No column has prices, promotions or holidays, or is a driver of the sales.",
                header.line
            )));
        }
        let (seen, last) =
            (DriverRanges::of(&plan.drivers), spans.iter().map(|span| span.1).max().expect("there are rows"));
        let [unknown, unread] = [unknown, unread].map(|names| some_of(names.iter().map(String::as_str)));
        doubts.extend((!unknown.is_empty()).then(|| {
            format!("Rows for items, sites or categories that the sales do not have were left out: {unknown}.")
        }));
        doubts.extend(
            (!unread.is_empty())
                .then(|| format!("These columns were not read, since the sales have none like them: {unread}.")),
        );
        doubts.extend(entries.iter().find_map(|entry| seen.doubt(entry)));
        doubts.extend((Some(last) < plan.date_of(1)).then(|| format!("All its dates are over, the last on {last}.")));
        Ok(Self { entries, doubts, subjects, dates: (spans.iter().map(|span| span.0).min().unwrap_or(last), last) })
    }

    /// Whether it takes the place of an earlier entry: one of its drivers, within its dates.
    pub fn replaces(&self, old: &Adjustment) -> bool {
        let subject = match old.kind {
            AdjustmentKind::PriceChange => Some(PRICE.into()),
            AdjustmentKind::Driver => old.name.clone(),
            AdjustmentKind::Event if old.country.is_none() => None,
            _ => return false,
        };
        self.subjects.contains(&subject)
            && old.from >= Some(self.dates.0)
            && old.until.or(old.from) <= Some(self.dates.1)
    }
}
