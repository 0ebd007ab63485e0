//! A table with a set of policies in each row, and a column to each parameter.

use crate::fold;
use crate::{Grid, Row, TableError};
use echelon_model::number::Decimal;
use echelon_model::{Parameter, Policy, Scenario, nearest};
use std::collections::HashMap;

/// Policies to simulate: a row to a candidate, and a column to a parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolicyTable {
    columns: Vec<Column>,
    /// For each row of the table, a policy for each row of `stock`. What has no column stays as it is.
    pub candidates: Vec<Vec<Policy>>,
    /// About columns that were ignored though they look like policy columns.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Column {
    heading: String,
    index: usize,
    stock: usize,
    parameter: Parameter,
}

impl PolicyTable {
    pub fn read(bytes: &[u8], scenario: &Scenario) -> Result<Self, TableError> {
        let grid = Grid::read(bytes)?;
        let names = Names::of(scenario);
        let is_header = |row: &Row| row.cells.iter().any(|cell| names.find(cell).is_some());
        let Some(start) = grid.rows.iter().position(is_header) else {
            let example = names.usual.first().map_or("SITE.parameter", String::as_str);
            return Err(TableError(format!(
                "No column names a policy parameter of this scenario. Head one like \"{example}\"."
            )));
        };
        let (header, body) = (&grid.rows[start], &grid.rows[start + 1..]);
        let (columns, notes) = names.columns(header)?;
        let decimal = grid.decimal(body.iter().flat_map(|row| &row.cells).map(String::as_str));
        let candidates =
            body.iter().map(|row| read_row(row, header, &columns, decimal, scenario)).collect::<Result<_, _>>()?;
        Ok(Self { columns, candidates, notes })
    }

    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.heading.as_str())
    }

    /// The policy columns of one row.
    pub fn values(&self, row: usize) -> impl Iterator<Item = f64> {
        self.columns.iter().filter_map(move |column| self.candidates[row][column.stock].get(column.parameter))
    }

    /// The policy columns as CSV, followed by the given ones. Each result has a value for each heading.
    pub fn to_csv(&self, headings: &[&str], results: impl IntoIterator<Item = Vec<f64>>) -> String {
        let rows =
            results.into_iter().enumerate().map(|(row, result)| self.values(row).chain(result).map(Some).collect());
        crate::to_csv(&self.headings().chain(headings.iter().copied()).collect::<Vec<_>>(), rows)
    }
}

fn read_row(
    row: &Row,
    header: &Row,
    columns: &[Column],
    decimal: Option<Decimal>,
    scenario: &Scenario,
) -> Result<Vec<Policy>, TableError> {
    row.fits(header).map_err(|cause| TableError(format!("line {}: {cause}", row.line)))?;
    let mut policies = scenario.policies();
    for column in columns {
        let fault = |cause: String| TableError(format!("line {}, column \"{}\": {cause}", row.line, column.heading));
        let value = row.number(column.index, decimal).map_err(fault)?;
        policies[column.stock].get_mut(column.parameter).into_iter().for_each(|slot| *slot = value);
    }
    match policies.iter().enumerate().find_map(|(stock, policy)| Some((stock, policy.fault()?))) {
        Some((stock, (_, cause, remedy))) => {
            Err(TableError(format!("line {}, {}: {cause} {remedy}", row.line, scenario.stock_name(stock))))
        }
        None => Ok(policies),
    }
}

/// Every heading that a policy column may have.
struct Names {
    usual: Vec<String>,
    exact: HashMap<String, (usize, Parameter)>,
    folded: HashMap<String, (usize, Parameter)>,
}

impl Names {
    fn of(scenario: &Scenario) -> Self {
        let columns = scenario.policy_columns();
        let usual = columns.iter().map(|(name, _)| name.clone()).collect();
        // The product may be named even where there is only one.
        let in_full = |(_, (row, parameter)): &(String, (usize, Parameter))| {
            (
                format!("{}.{}.{}", scenario.stock[*row].site, scenario.stock[*row].product, parameter.key()),
                (*row, *parameter),
            )
        };
        let exact: HashMap<_, _> = columns.iter().map(in_full).chain(columns.clone()).collect();
        let folded = exact.iter().map(|(name, &meaning)| (fold(name), meaning)).collect();
        Self { usual, exact, folded }
    }

    fn find(&self, heading: &str) -> Option<(usize, Parameter)> {
        // Where two ids differ only in case, only the exact spelling can tell them apart.
        let loose = || self.folded.get(&fold(heading)).filter(|_| self.folded.len() == self.exact.len());
        self.exact.get(heading).or_else(loose).copied()
    }

    fn columns(&self, header: &Row) -> Result<(Vec<Column>, Vec<String>), TableError> {
        let (mut columns, mut notes) = (Vec::<Column>::new(), Vec::new());
        for (index, heading) in header.cells.iter().enumerate() {
            if let Some((stock, parameter)) = self.find(heading) {
                if columns.iter().any(|column| (column.stock, column.parameter) == (stock, parameter)) {
                    return Err(TableError(format!(
                        "line {}: \"{heading}\" heads two columns. Remove one.",
                        header.line
                    )));
                }
                columns.push(Column { heading: heading.clone(), index, stock, parameter });
            } else if let Some(meant) = nearest(heading, self.usual.iter().map(String::as_str)) {
                let (site, _) = meant.rsplit_once('.').unwrap_or_default();
                let ends_in_parameter = Parameter::ALL
                    .iter()
                    .any(|parameter| fold(heading).ends_with(&fold(&format!(".{}", parameter.key()))));
                if ends_in_parameter || (heading.starts_with(&format!("{site}.")) && !heading.ends_with("fill_rate")) {
                    notes.push(format!("The column \"{heading}\" was ignored. Did you mean \"{meant}\"?"));
                }
            }
        }
        Ok((columns, notes))
    }
}
