//! A file that is parsed once, and then read in as many ways as are asked for.

use super::body::Body;
use super::doubt::{Doubt, Remarks};
use super::readings::{Measure, readings};
use super::{DemandHistory, DemandOptions, DemandTable, flattened, joining, lead_times, outliers, review, series};
use crate::cells::Cells;
use crate::{TableError, find_column, text};
use std::io::Read;
use std::sync::Arc;

const PREVIEW_ROWS: usize = 4;

/// What a history is read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Whole,
    /// Sales that continue a plan's.
    Newer,
    Availability,
}

/// The cells of a file of history, or of several.
#[derive(Debug)]
pub struct DemandSource {
    /// The likeliest to hold a history comes first. There is at least one.
    sheets: Vec<Arc<Cells>>,
    /// Where the history is that of several tables: each with its name, the first being the only sheet.
    parts: Vec<(String, Arc<Cells>)>,
}

impl DemandSource {
    /// Text that is not Unicode is read in this code page, or else in the likeliest.
    pub fn read(bytes: &[u8], code_page: Option<&str>) -> Result<Self, TableError> {
        Self::stream(&mut &*bytes, code_page)
    }

    /// As [`Self::read`], without holding the whole of a text file.
    pub fn stream(input: &mut dyn Read, code_page: Option<&str>) -> Result<Self, TableError> {
        let sheets = Cells::visible(input, code_page)?.into_iter().map(|sheet| flattened(sheet).map(Arc::new));
        sheets.collect::<Result<_, _>>().map(Self::of_sheets)
    }

    /// Of which one has the history.
    pub(crate) fn of_sheets(mut sheets: Vec<Arc<Cells>>) -> Self {
        if sheets.len() > 1 {
            sheets.sort_by_cached_key(|sheet| std::cmp::Reverse(promise(sheet)));
        }
        Self { sheets, parts: Vec::new() }
    }

    /// Of tables that each have a part of it, with their names.
    pub(crate) fn of_parts(parts: Vec<(String, Arc<Cells>)>) -> Option<Self> {
        Some(Self { sheets: vec![parts.first()?.1.clone()], parts: if parts.len() > 1 { parts } else { Vec::new() } })
    }

    /// Whether it joins several tables, whose errors then name their files.
    pub fn has_parts(&self) -> bool {
        !self.parts.is_empty()
    }

    /// Fails only if there is no table at all.
    pub fn table(&self, options: &DemandOptions) -> Result<DemandTable, TableError> {
        self.table_for(options, Purpose::Whole)
    }

    /// As [`Self::table`], for sales that continue a plan's.
    pub(crate) fn newer_table(&self, options: &DemandOptions) -> Result<DemandTable, TableError> {
        self.table_for(options, Purpose::Newer)
    }

    fn table_for(&self, options: &DemandOptions, purpose: Purpose) -> Result<DemandTable, TableError> {
        self.with_body(options, |body| {
            let history = self.read_all(body, options, purpose).map(|history| {
                let mut history = self.with_answers(history, purpose);
                history.settle_zero_runs(options);
                history.destinations = super::destinations::of(body, &history.read_as);
                history
            });
            Ok(DemandTable {
                headings: body.headings.clone(),
                first_rows: body.rows().take(PREVIEW_ROWS).map(|row| row.to_row().cells).collect(),
                history: history.map_err(|error| error.0),
                sheets: self.names(),
                code_page: body.cells.code_page.clone(),
            })
        })
    }

    pub(super) fn history(&self, options: &DemandOptions, purpose: Purpose) -> Result<DemandHistory, TableError> {
        self.with_body(options, |body| self.read_all(body, options, purpose))
    }

    fn names(&self) -> Vec<String> {
        self.sheets.iter().filter_map(|sheet| sheet.sheet.clone()).collect()
    }

    fn with_body<T>(
        &self,
        options: &DemandOptions,
        read: impl FnOnce(&Body) -> Result<T, TableError>,
    ) -> Result<T, TableError> {
        let find = |name: &String| {
            let cause =
                |_| TableError(format!("There is no sheet \"{name}\". There are: {}.", self.names().join(", ")));
            find_column(&self.names(), name).map(|at| &*self.sheets[at]).map_err(cause)
        };
        let wanted = options.sheets.iter().filter(|_| !self.names().is_empty());
        match wanted.map(find).collect::<Result<Vec<_>, _>>()?[..] {
            [] => read(&Body::of(&self.sheets[0])?),
            [only] => read(&Body::of(only)?),
            ref several => read(&Body::of(&joined(several)?)?),
        }
    }

    /// `body` is that of the first part.
    fn read_all(&self, body: &Body, options: &DemandOptions, purpose: Purpose) -> Result<DemandHistory, TableError> {
        let mut remarks = Remarks::new(options);
        let mut history = match &self.parts[..] {
            [] => read_body(body, options, purpose, &mut remarks)?,
            parts => {
                let read = parts.iter().map(|(name, cells)| read_part(name, cells, purpose, &mut remarks));
                joining::join(read.collect::<Result<_, _>>()?, &mut remarks)?
            }
        };
        if !options.lead_times && purpose != Purpose::Availability {
            history.settle_end(purpose == Purpose::Whole, &mut remarks)?;
            outliers::list(&mut history, &mut remarks)?;
        }
        if options.sheets.is_empty() && !options.lead_times {
            self.ask_of_sheets(body, &mut remarks);
        }
        // What holds for the next file too.
        let read_as = &mut history.read_as;
        (read_as.left_out, read_as.unit_sizes) = (options.left_out.clone(), options.unit_sizes.clone());
        (read_as.drops_repeats, read_as.adds_overlaps) = (options.drops_repeats, options.adds_overlaps);
        read_as.drivers.clone_from(&options.drivers);
        read_as.code_page.clone_from(&body.cells.code_page);
        let Remarks { notes, doubts, unclear_labels, unclear_units, possible_drivers, .. } = remarks;
        Ok(DemandHistory {
            notes,
            doubts,
            unclear_labels,
            unclear_units,
            possible_drivers,
            asked: options.clone(),
            ..history
        })
    }

    /// Another sheet with a history of its own may be the one meant, or the rest of this one.
    fn ask_of_sheets(&self, body: &Body, remarks: &mut Remarks) {
        let rivals = self.sheets[1..]
            .iter()
            .map(|sheet| &**sheet)
            .filter(|sheet| promise(sheet).0 >= promise(body.cells).0.max(1));
        let name = |sheet: &Cells| sheet.sheet.clone().unwrap_or_default();
        let (alike, others): (Vec<&Cells>, Vec<&Cells>) =
            rivals.partition(|sheet| Body::of(sheet).is_ok_and(|other| other.written == body.written));
        let Some(rival) = alike.first().or(others.first()) else { return };
        let one = |sheet: &Cells| {
            remarks.answer(format!("\"{}\"", name(sheet)), |options| options.sheets = vec![name(sheet)])
        };
        let together = (!alike.is_empty()).then(|| {
            let names: Vec<String> = [body.cells].iter().chain(&alike).map(|sheet| name(sheet)).collect();
            remarks.answer(format!("All {} with these headings", names.len()), |options| options.sheets = names)
        });
        let answers = [one(body.cells), one(rival)].into_iter().chain(together);
        remarks.ask("Which sheet has the history?", answers);
    }

    /// Tries each other answer. One that fails or changes no figure is none, and a doubt that loses all its others is none.
    fn with_answers(&self, mut history: DemandHistory, purpose: Purpose) -> DemandHistory {
        let doubts = std::mem::take(&mut history.doubts);
        let tried = |mut doubt: Doubt| {
            let Some((taken, others)) = doubt.answers.split_first_mut() else { return Some(doubt) };
            taken.gives = history.summary();
            for answer in others {
                let other = self.history(&answer.options, purpose).ok().filter(|other| !other.has_figures_of(&history));
                answer.gives = other.map(|other| other.summary()).unwrap_or_default();
            }
            doubt.answers.retain(|answer| !answer.gives.is_empty());
            (doubt.stands_alone || doubt.answers.len() > 1).then_some(doubt)
        };
        history.doubts = doubts.into_iter().filter_map(tried).collect();
        history
    }
}

/// With the `columns` that were chosen for it, which may be fewer than the remarks' own options name.
fn read_body(
    body: &Body,
    columns: &DemandOptions,
    purpose: Purpose,
    remarks: &mut Remarks,
) -> Result<DemandHistory, TableError> {
    let read = |remarks: &mut Remarks| {
        if columns.lead_times {
            return lead_times::collect(body, remarks);
        }
        let measure = if purpose == Purpose::Availability { Measure::Availability } else { Measure::Demand };
        let readings = readings(body, columns, measure)?;
        if measure == Measure::Demand {
            review::review(body, &readings, remarks)?;
        }
        series::collect(body, &readings[0], measure, remarks)
    };
    let place = body.cells.sheet.as_ref().map(|name| format!("sheet \"{name}\", ")).unwrap_or_default();
    let history = read(remarks).map_err(|error| TableError(format!("{place}{error}")))?;
    remarks.notes.extend(body.cells.notes.iter().cloned());
    remarks.notes.extend(body.cells.sheet.iter().map(|name| format!("Read from the sheet \"{name}\".")));
    let guessed = body.cells.code_page.iter().filter(|_| columns.code_page.is_none());
    remarks.notes.extend(guessed.map(|name| text::code_page_note(name)));
    Ok(history)
}

/// One of several tables. A choice of a column that it lacks was made for another.
fn read_part(name: &str, cells: &Cells, purpose: Purpose, remarks: &mut Remarks) -> Result<joining::Part, TableError> {
    let named = |error: TableError| TableError(format!("{name}: {error}"));
    let (body, asked) = (Body::of(cells).map_err(named)?, remarks.asked);
    let guessed = DemandOptions { shape: None, date: None, quantity: None, by: None, ..asked.clone() };
    let columns = if readings(&body, asked, Measure::Demand).is_ok() { asked } else { &guessed };
    let mut own = Remarks::new(asked);
    let history = read_body(&body, columns, purpose, &mut own).map_err(named)?;
    // That a part has only one date says nothing of the whole.
    own.doubts.retain(|doubt| history.periods() > 1 || !doubt.answers.is_empty());
    remarks.notes.extend((!own.notes.is_empty()).then(|| format!("{name}: {}", own.notes.join(" "))));
    for doubt in own.doubts {
        if remarks.doubts.iter().all(|known| !known.question.ends_with(&doubt.question)) {
            remarks.doubts.push(Doubt { question: format!("{name}: {}", doubt.question), ..doubt });
        }
    }
    own.unclear_labels.retain(|label| remarks.unclear_labels.iter().all(|known| known.0 != label.0));
    own.unclear_units.retain(|unit| !remarks.unclear_units.contains(unit));
    remarks.unclear_labels.extend(own.unclear_labels);
    remarks.unclear_units.extend(own.unclear_units);
    own.possible_drivers.retain(|column| !remarks.possible_drivers.contains(column));
    remarks.possible_drivers.extend(own.possible_drivers);
    Ok((name.into(), history))
}

/// Whether a sheet reads as a history, 1 for one with dates and 2 if its quantities are headed as such; then its size.
pub(crate) fn promise(sheet: &Cells) -> (u8, usize) {
    let Ok(body) = Body::of(sheet) else { return (0, 0) };
    let best = readings(&body, &DemandOptions::default(), Measure::Demand).ok().map(|mut all| all.swap_remove(0));
    let grade = best.map_or(0, |best| {
        let is_doubtful = |&at: &usize| super::evidence::is_money(&body.columns[at]);
        let is_dated = best.dates.is_some() || best.periods.is_some();
        u8::from(is_dated) * (1 + u8::from(!best.quantities.is_empty() && !best.quantities.iter().any(is_doubtful)))
    });
    (grade, body.len() * body.columns.iter().filter(|column| column.is_numeric).count())
}

/// The rows of sheets that have the same headings.
fn joined(sheets: &[&Cells]) -> Result<Cells, TableError> {
    let (mut all, first) = (Cells::with_delimiter(b'\t'), Body::of(sheets[0])?);
    all.push(first.header_line, first.written.iter().map(String::as_str))?;
    for sheet in sheets {
        let body = Body::of(sheet)?;
        if body.written != first.written {
            return Err(TableError(format!(
                "The sheet \"{}\" has other headings than the first.",
                sheet.sheet.clone().unwrap_or_default()
            )));
        }
        body.rows().try_for_each(|row| all.push(row.number(), row.cells()))?;
    }
    all.sheet = Some(sheets.iter().filter_map(|sheet| sheet.sheet.as_deref()).collect::<Vec<_>>().join(" + "));
    Ok(all)
}
