//! A file that is parsed once, and then read in as many ways as are asked for.

use super::body::Body;
use super::doubt::{Doubt, Remarks};
use super::readings::{Measure, readings};
use super::{DemandHistory, DemandOptions, DemandTable, lead_times, outliers, review, series};
use crate::cells::Cells;
use crate::{TableError, find_column, text};

const PREVIEW_ROWS: usize = 4;

/// The cells of a file of history.
#[derive(Debug)]
pub struct DemandSource {
    /// The likeliest to hold a history comes first. There is at least one.
    sheets: Vec<Cells>,
}

impl DemandSource {
    /// Text that is not Unicode is read in this code page, or else in the likeliest.
    pub fn read(bytes: &[u8], code_page: Option<&str>) -> Result<Self, TableError> {
        let mut sheets = Cells::visible(bytes, code_page)?;
        if sheets.len() > 1 {
            sheets.sort_by_cached_key(|sheet| std::cmp::Reverse(promise(sheet)));
        }
        Ok(Self { sheets })
    }

    /// Fails only if there is no table at all.
    pub fn table(&self, options: &DemandOptions) -> Result<DemandTable, TableError> {
        self.with_body(options, |body| {
            let history = self.read_body(body, options, Measure::Demand).map(|history| {
                let mut history = self.with_answers(history);
                history.settle_zero_runs(options);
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

    pub(super) fn history(&self, options: &DemandOptions, measure: Measure) -> Result<DemandHistory, TableError> {
        self.with_body(options, |body| self.read_body(body, options, measure))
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
            find_column(&self.names(), name).map(|at| &self.sheets[at]).map_err(cause)
        };
        let wanted = options.sheets.iter().filter(|_| !self.names().is_empty());
        match wanted.map(find).collect::<Result<Vec<_>, _>>()?[..] {
            [] => read(&Body::of(&self.sheets[0])?),
            [only] => read(&Body::of(only)?),
            ref several => read(&Body::of(&joined(several)?)?),
        }
    }

    fn read_body(&self, body: &Body, options: &DemandOptions, measure: Measure) -> Result<DemandHistory, TableError> {
        let mut remarks = Remarks::new(options);
        let read = |remarks: &mut Remarks| {
            if options.lead_times {
                return lead_times::collect(body, remarks);
            }
            let readings = readings(body, options, measure)?;
            if measure == Measure::Availability {
                return series::collect(body, &readings[0], measure, remarks);
            }
            review::review(body, &readings, remarks)?;
            let mut history = series::collect(body, &readings[0], measure, remarks)?;
            outliers::list(&mut history, remarks).map(|()| history)
        };
        let place = body.cells.sheet.as_ref().map(|name| format!("sheet \"{name}\", ")).unwrap_or_default();
        let mut history = read(&mut remarks).map_err(|error| TableError(format!("{place}{error}")))?;
        remarks.notes.extend(body.cells.sheet.iter().map(|name| format!("Read from the sheet \"{name}\".")));
        remarks.notes.extend(
            body.cells.code_page.iter().filter(|_| options.code_page.is_none()).map(|name| text::code_page_note(name)),
        );
        if options.sheets.is_empty() && !options.lead_times {
            self.ask_of_sheets(body, &mut remarks);
        }
        history.read_as.code_page.clone_from(&body.cells.code_page);
        Ok(DemandHistory { notes: remarks.notes, doubts: remarks.doubts, ..history })
    }

    /// Another sheet with a history of its own may be the one meant, or the rest of this one.
    fn ask_of_sheets(&self, body: &Body, remarks: &mut Remarks) {
        let rivals = self.sheets[1..].iter().filter(|sheet| promise(sheet).0 >= promise(body.cells).0.max(1));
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
    fn with_answers(&self, mut history: DemandHistory) -> DemandHistory {
        let doubts = std::mem::take(&mut history.doubts);
        let tried = |mut doubt: Doubt| {
            let Some((taken, others)) = doubt.answers.split_first_mut() else { return Some(doubt) };
            taken.gives = history.summary();
            for answer in others {
                let other =
                    self.history(&answer.options, Measure::Demand).ok().filter(|other| !other.has_figures_of(&history));
                answer.gives = other.map(|other| other.summary()).unwrap_or_default();
            }
            doubt.answers.retain(|answer| !answer.gives.is_empty());
            (doubt.stands_alone || doubt.answers.len() > 1).then_some(doubt)
        };
        history.doubts = doubts.into_iter().filter_map(tried).collect();
        history
    }
}

/// Whether a sheet reads as a history, 1 for one with dates and 2 if its quantities are headed as such; then its size.
fn promise(sheet: &Cells) -> (u8, usize) {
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
        body.rows().try_for_each(|row| all.push(row.number, row.cells()))?;
    }
    all.sheet = Some(sheets.iter().filter_map(|sheet| sheet.sheet.as_deref()).collect::<Vec<_>>().join(" + "));
    Ok(all)
}
