//! A table of trials with any headings: which column is what, and which rows can be used.

use crate::{Grid, Row, TableError, find_column};
use echelon_model::number::{self, Decimal};
use echelon_model::{History, Trial};
use std::collections::HashSet;

/// Words that head the service, in the languages that other tables are known in.
const SERVICES: [&str; 14] = [
    "fill",
    "fillrate",
    "service",
    "servicelevel",
    "otif",
    "availability",
    "servicegrad",
    "lieferbereitschaft",
    "lieferfähigkeit",
    "lieferbereitschaftsgrad",
    "servicio",
    "serviço",
    "servizio",
    "servicegraad",
];

const MOST_ROWS: usize = 100_000;

/// What a column of trials is to the surrogate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Input,
    Cost,
    Service,
    Ignored,
}

/// Past runs or trials as they were read, before their columns have roles.
#[derive(Clone, Debug, PartialEq)]
pub struct TrialTable {
    headings: Vec<String>,
    /// Each row's place, and each of its cells as a number or why it is none.
    rows: Vec<(String, Vec<Result<f64, String>>)>,
}

impl TrialTable {
    /// `source` names the file in messages about its rows.
    pub fn new(grid: &Grid, source: &str) -> Result<Self, TableError> {
        let numbers = |row: &Row| row.cells.iter().filter(|cell| number::parse(cell, Decimal::Point).is_ok()).count();
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        // Under any title lines: the fullest row of text above the first row that is mostly numbers.
        let first =
            grid.rows.iter().position(|row| 2 * numbers(row) >= filled(row) && numbers(row) >= row.cells.len().min(2));
        let above = &grid.rows[..first.ok_or(TableError("No row of numbers was found.".into()))?];
        // A row of units or of types under the headings repeats itself.
        let distinct = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).collect::<HashSet<_>>().len();
        let start = (0..above.len())
            .max_by_key(|&row| distinct(&above[row]))
            .ok_or(TableError("The numbers have no row of headings above them.".into()))?;
        let (header, body) = (&grid.rows[start], &grid.rows[start + 1..]);
        if body.len() > MOST_ROWS {
            return Err(TableError(format!(
                "There are {} rows, and at most {MOST_ROWS} can be learned from.",
                body.len()
            )));
        }
        let name = |(index, cell): (usize, &String)| {
            if cell.is_empty() { format!("Column {}", index + 1) } else { cell.clone() }
        };
        let headings: Vec<String> = header.cells.iter().enumerate().map(name).collect();
        if let Some((_, twice)) =
            headings.iter().enumerate().find(|(index, heading)| headings[..*index].contains(heading))
        {
            return Err(TableError(format!("line {}: \"{twice}\" heads two columns. Rename one.", header.line)));
        }
        let decimal = grid.decimal(body.iter().flat_map(|row| &row.cells).map(String::as_str));
        let read = |row: &Row| {
            let is_total = row
                .cells
                .iter()
                .any(|cell| ["total", "totals", "sum", "mean", "average"].contains(&cell.to_lowercase().as_str()));
            let cell = |column: usize| match is_total {
                true => Err("This is a row of totals.".into()),
                false => row.fits(header).and_then(|()| row.number(column, decimal)),
            };
            (format!("{source}, line {}", row.line), (0..headings.len()).map(cell).collect())
        };
        Ok(Self { rows: body.iter().map(read).collect(), headings })
    }

    /// The table that gives this history, with the roles of its columns.
    pub fn of_history(history: &History, source: &str) -> (Self, Vec<ColumnRole>) {
        let headings: Vec<String> = history.inputs.iter().chain(history.outputs()).cloned().collect();
        let row = |(trial, nth): (&Trial, usize)| {
            let values = trial.inputs.iter().copied().chain(trial.outputs()).map(Ok);
            let cells = values.chain(std::iter::repeat_with(|| Err("The value is missing.".into())));
            (format!("{source}, trial {nth}"), cells.take(headings.len()).collect())
        };
        let roles = [
            (ColumnRole::Input, history.inputs.len()),
            (ColumnRole::Cost, 1),
            (ColumnRole::Service, history.services.len()),
        ];
        let rows = history.trials.iter().zip(1..).map(row).collect();
        (Self { headings, rows }, roles.map(|(role, count)| vec![role; count]).concat())
    }

    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The column with this heading, in any letter case and with any marks between its words.
    pub fn column(&self, heading: &str) -> Result<usize, TableError> {
        find_column(&self.headings, heading)
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows.iter().filter_map(move |(_, cells)| cells[column].clone().ok())
    }

    /// The least and the greatest value of a column that is mostly numbers.
    pub fn range(&self, column: usize) -> Option<(f64, f64)> {
        let range = self.numbers(column).map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        range.filter(|_| 2 * self.numbers(column).count() > self.rows.len())
    }

    /// 100 for a service that is written in percent without the sign, else 1.
    pub fn service_scale(&self, column: usize) -> f64 {
        if 2 * self.numbers(column).filter(|&value| value > 1.0).count() > self.rows.len() { 100.0 } else { 1.0 }
    }

    /// From the headings: one cost, one service, and as inputs whatever varies and is neither a result nor a label.
    pub fn guess_roles(&self) -> Vec<ColumnRole> {
        let has = |column: usize, wanted: &[&str]| {
            let heading = self.headings[column].to_lowercase();
            heading
                .rsplit('.')
                .next()
                .unwrap_or_default()
                .split(|letter: char| !letter.is_alphanumeric())
                .any(|word| wanted.contains(&word))
        };
        let varies = |column: &usize| self.range(*column).is_some_and(|(low, high)| low < high);
        let is_predicted = |column: usize| self.headings[column].starts_with("predicted_");
        let candidates = || (0..self.headings.len()).filter(varies).filter(|&column| !is_predicted(column));
        let (costs, services) =
            (["cost", "costs", "spend", "kosten", "gesamtkosten", "coût", "coste", "costo", "custo"], SERVICES);
        let cost = candidates().filter(|&column| has(column, &costs)).max_by_key(|&column| has(column, &["total"]));
        let service = candidates().rfind(|&column| has(column, &services) && Some(column) != cost);
        // As the tuners of scikit-learn and Optuna mark their inputs.
        let is_marked = |column: usize| has(column, &["param", "params"]);
        let marks_inputs = candidates().any(is_marked);
        let role = |column: usize| {
            let counts_rows = self.rows.len() > 2
                && self.numbers(column).zip(self.numbers(column).skip(1)).all(|(value, next)| next == value + 1.0);
            let is_label = has(column, &["id", "run", "date", "index", "trial", "seed"])
                || (counts_rows
                    && column == 0
                    && (self.headings[0].starts_with("Column") || has(0, &["name", "no", "nr", "number", "row", "n"])));
            let is_result = has(column, &costs)
                || has(column, &services)
                || has(column, &["profit", "revenue", "rank", "score"])
                || (marks_inputs && !is_marked(column))
                || is_predicted(column);
            match column {
                _ if Some(column) == cost => ColumnRole::Cost,
                _ if Some(column) == service => ColumnRole::Service,
                _ if varies(&column) && !is_label && !is_result => ColumnRole::Input,
                _ => ColumnRole::Ignored,
            }
        };
        (0..self.headings.len()).map(role).collect()
    }

    /// Adds another table's rows, by heading. It must have every column that has a role.
    pub fn append(&mut self, other: &TrialTable, roles: &[ColumnRole]) -> Result<(), TableError> {
        let find = |(heading, role): (&String, &ColumnRole)| {
            if *role == ColumnRole::Ignored { Ok(other.column(heading).ok()) } else { other.column(heading).map(Some) }
        };
        let columns: Vec<Option<usize>> = self.headings.iter().zip(roles).map(find).collect::<Result<_, _>>()?;
        // One file may have its services in percent and the other as shares.
        let rescale = |ours: usize, theirs: usize| {
            if roles[ours] == ColumnRole::Service {
                self.service_scale(ours) / other.service_scale(theirs)
            } else {
                1.0
            }
        };
        let sources: Vec<Option<(usize, f64)>> = columns
            .iter()
            .enumerate()
            .map(|(ours, theirs)| theirs.map(|theirs| (theirs, rescale(ours, theirs))))
            .collect();
        for (place, cells) in &other.rows {
            let cell = |source: &Option<(usize, f64)>| {
                source.map_or(Err("The column is missing.".into()), |(column, scale)| {
                    cells[column].clone().map(|value| value * scale)
                })
            };
            self.rows.push((place.clone(), sources.iter().map(cell).collect()));
        }
        Ok(())
    }

    /// Each row's values in the given columns, or its place and fault.
    pub fn values<'a>(&'a self, columns: &'a [usize]) -> impl Iterator<Item = Result<Vec<f64>, String>> + 'a {
        self.rows.iter().map(move |(place, cells)| {
            let value = |&column: &usize| {
                let within =
                    |value: f64| if value.abs() <= 1e15 { Ok(value) } else { Err(format!("{value:e} is too large.")) };
                cells[column]
                    .clone()
                    .and_then(within)
                    .map_err(|cause| format!("{place}, column \"{}\": {cause}", self.headings[column]))
            };
            columns.iter().map(value).collect()
        })
    }

    /// The usable rows, and the place and fault of each of the others.
    pub fn history(&self, roles: &[ColumnRole]) -> Result<(History, Vec<String>), TableError> {
        let with =
            |wanted: ColumnRole| (0..self.headings.len()).filter(|&column| roles[column] == wanted).collect::<Vec<_>>();
        let (inputs, services) = (with(ColumnRole::Input), with(ColumnRole::Service));
        let [cost] = with(ColumnRole::Cost)[..] else {
            return Err(TableError("Exactly one column must be the cost.".into()));
        };
        if inputs.is_empty() {
            return Err(TableError("At least one column must be an input, with numbers that vary.".into()));
        }
        let names = |columns: &[usize]| columns.iter().map(|&column| self.headings[column].clone()).collect();
        let (mut history, mut faults) =
            (History::new(names(&inputs), self.headings[cost].clone(), names(&services)), Vec::new());
        let scales: Vec<f64> = services.iter().map(|&column| self.service_scale(column)).collect();
        for (values, (place, _)) in self.values(&[&inputs[..], &[cost], &services].concat()).zip(&self.rows) {
            let trial = values.and_then(|values| {
                let (chosen, results) = values.split_at(inputs.len());
                let shares: Vec<f64> = results[1..].iter().zip(&scales).map(|(value, scale)| value / scale).collect();
                match shares.iter().position(|share| !(0.0..=1.0).contains(share)) {
                    Some(index) => Err(format!(
                        "{place}, column \"{}\": {} is not a share of demand.",
                        history.services[index],
                        results[1 + index]
                    )),
                    None => Ok(Trial { inputs: chosen.to_vec(), cost: results[0], services: shares }),
                }
            });
            trial.map_or_else(|fault| faults.push(fault), |trial| history.trials.push(trial));
        }
        Ok((history, faults))
    }
}
