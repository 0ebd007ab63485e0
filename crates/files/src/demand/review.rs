//! What is doubtful about the best reading: a close second, or too little in its favour.

use super::body::Body;
use super::doubt::{Answer, Remarks};
use super::evidence::{self, Dates};
use super::readings::{EACH_ROW, Reading, unclear};
use super::{DemandOptions, Shape};
use crate::TableError;

/// A reading within this of the best is a close second.
const CLOSE: f64 = 0.75;

impl Reading {
    /// The options that give it.
    pub fn options(&self, body: &Body) -> DemandOptions {
        let name = |&column: &usize| body.headings[column].clone();
        DemandOptions {
            shape: Some(self.shape),
            date: self.dates.map(|dates| dates.name(body)),
            quantity: (self.shape == Shape::Transactions)
                .then(|| self.quantities.first().map_or(EACH_ROW.into(), name)),
            by: (self.shape != Shape::ColumnPerSeries).then(|| self.by.iter().map(name).collect()),
            ..DemandOptions::default()
        }
    }
}

/// A part of a reading: its question, the words for an answer, and how that is copied into options.
struct Aspect(&'static str, fn(&DemandOptions) -> String, fn(&mut DemandOptions, &DemandOptions));

fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(" and ")
}

const SHAPE: Aspect = Aspect(
    "How is the table laid out?",
    |read| read.shape.map_or("", Shape::label).into(),
    |asked, read| asked.shape = read.shape,
);
const DATE: Aspect = Aspect(
    "Which column has the dates of demand?",
    |read| quoted(&read.date),
    |asked, read| asked.date.clone_from(&read.date),
);
const QUANTITY: Aspect = Aspect(
    "Which column has the units of demand?",
    |read| {
        if read.quantity.as_deref() == Some(EACH_ROW) { "Each row is one unit".into() } else { quoted(&read.quantity) }
    },
    |asked, read| asked.quantity.clone_from(&read.quantity),
);
const NAMES: Aspect = Aspect(
    "Which columns tell the items apart?",
    |read| match read.by.as_deref() {
        None | Some([]) => "Nothing: all rows are added up".into(),
        Some(names) => format!("Each {}", quoted(names)),
    },
    |asked, read| asked.by.clone_from(&read.by),
);

impl Aspect {
    fn answer(&self, read: &DemandOptions, remarks: &Remarks) -> Answer {
        remarks.answer(self.1(read), |asked| self.2(asked, read))
    }
}

/// `readings` has the best first.
pub fn review(body: &Body, readings: &[Reading], remarks: &mut Remarks) -> Result<(), TableError> {
    let (best, asked) = (&readings[0], remarks.asked);
    let taken = best.options(body);
    let answers = |aspect: &Aspect, within: f64, remarks: &Remarks| {
        let close = readings.iter().take_while(|other| other.score > best.score - within);
        let rivals =
            close.filter(|other| (other.shape == best.shape) != (aspect.0 == SHAPE.0)).map(|other| other.options(body));
        let rival = rivals.into_iter().find(|other| aspect.1(other) != aspect.1(&taken));
        [Some(&taken), rival.as_ref()]
            .into_iter()
            .flatten()
            .map(|read| aspect.answer(read, remarks))
            .collect::<Vec<_>>()
    };
    let mut is_quantity_poor = false;
    if best.shape == Shape::Transactions && asked.quantity.is_none() {
        let column = best.quantities.first().map(|&at| &body.columns[at]);
        let is_unheaded = column.is_some_and(|column| evidence::heading_as_quantity(&column.heading) == Some(0.0));
        if is_unheaded && answers(&QUANTITY, CLOSE, remarks).len() > 1 {
            return Err(unclear("quantities"));
        }
        let question = match column {
            None => Some("No column is headed as units of demand. Is each row one unit?".into()),
            Some(column) => evidence::is_money(column).then(|| money(&quoted(&taken.quantity))),
        };
        is_quantity_poor = question.is_some();
        // Beside money, a column that says nothing of units is no answer.
        let says_units = |other: &&Reading| {
            other.quantities.iter().any(|&at| evidence::heading_as_quantity(&body.columns[at].heading) > Some(0.0))
        };
        let has_rival = column.is_none()
            || readings
                .iter()
                .filter(says_units)
                .any(|other| other.shape == best.shape && other.quantities != best.quantities);
        let within = if has_rival { f64::INFINITY } else { 0.0 };
        question.into_iter().for_each(|question| remarks.distrust(question, answers(&QUANTITY, within, remarks)));
    }
    for aspect in [SHAPE, DATE, QUANTITY, NAMES].iter().filter(|aspect| !(is_quantity_poor && aspect.0 == QUANTITY.0)) {
        let answers = answers(aspect, CLOSE, remarks);
        if answers.len() > 1 {
            remarks.ask(aspect.0, answers);
        }
    }
    if let Some(Dates::Column(at)) = best.dates
        && asked.date.is_none()
        && evidence::is_unrelated_date(&body.columns[at])
    {
        let question = format!("{} does not sound like the date of a sale. Is it?", quoted(&taken.date));
        remarks.distrust(question, [DATE.answer(&taken, remarks)]);
    }
    if asked.shape.is_none() {
        review_shape(body, readings, remarks);
    }
    Ok(())
}

fn money(name: &str) -> String {
    format!("{name} looks like money, and orders are in units. Is it the demand?")
}

fn review_shape(body: &Body, readings: &[Reading], remarks: &mut Remarks) {
    let best = &readings[0];
    let name = |at: usize| quoted([&body.headings[at]]);
    let mut others = (0..body.columns.len())
        .filter(|&at| body.columns[at].is_text() && !body.columns[at].mostly(super::date::is_weekday));
    let question = match (best.shape, &best.periods) {
        (Shape::ColumnPerSeries, _)
            if best.dates.is_none()
                && let Some(text) = others.next() =>
        {
            format!(
                "There are no dates, and {} is not a quantity. Is each row a day, and each column of numbers an item?",
                name(text)
            )
        }
        (Shape::ColumnPerSeries, _)
            if let Some(&at) = best.quantities.iter().find(|&&at| evidence::is_money(&body.columns[at])) =>
        {
            money(&name(at))
        }
        (_, Some((run, _))) => {
            let close = readings.iter().take_while(|other| other.score > best.score - CLOSE);
            let Some((other, _)) = close.filter_map(|other| other.periods.as_ref()).find(|other| other.0 != *run)
            else {
                return;
            };
            format!(
                "The columns like {} were read, and not those like {}. Are they the demand?",
                name(run.columns[0].0),
                name(other.columns[0].0)
            )
        }
        _ => return,
    };
    remarks.distrust(question, [SHAPE.answer(&best.options(body), remarks)]);
}
