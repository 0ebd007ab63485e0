//! Which row has the headings, and which columns hold dates, names and quantities.

use super::{DemandOptions, Shape, date, is_blank};
use crate::{Grid, Row, TableError, find_column, fold, is_total};
use echelon_model::number::{self, Decimal};
use std::collections::HashSet;

/// Each list is in order of preference.
const DATES: &[&str] = &["date", "datum", "day", "week", "month", "period", "time"];
const QUANTITIES: &[&str] = &["quantity", "qty", "units", "demand", "menge", "volume", "sold", "sales", "ordered"];
pub const SITES: &[&str] = &["site", "warehouse", "store", "shop", "location", "branch", "customer"];
const PRODUCTS: &[&str] = &["sku", "stockcode", "product", "item", "article", "artikel", "material"];
/// Columns are judged by so many rows.
const SAMPLE: usize = 500;

pub struct Sheet<'a> {
    pub header: Row,
    pub rows: &'a [Row],
}

pub struct Layout {
    pub shape: Shape,
    pub date: Option<usize>,
    pub by: Vec<usize>,
    /// One column of transactions, or a column for each series or each period.
    pub quantities: Vec<usize>,
}

pub fn is_number(text: &str) -> bool {
    number::parse(text, Decimal::Point).is_ok()
}

impl<'a> Sheet<'a> {
    /// The headings are the first row about as wide as any that has figures under it.
    pub fn of(grid: &'a Grid) -> Result<Self, TableError> {
        let top = &grid.rows[..grid.rows.len().min(50)];
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let widest = top.iter().map(filled).max().unwrap_or(0);
        let has_figures = |row: &Row| row.cells.iter().any(|cell| is_number(cell) || date::read(cell).is_some());
        let is_wide = |row: &Row| 2 * filled(row) > widest || (filled(row) + 1 == widest && row.cells[0].is_empty());
        let has_figures_under = |at: usize| top[at + 1..].iter().take(5).any(has_figures);
        let at = (0..top.len()).find(|&at| is_wide(&top[at]) && has_figures_under(at)).ok_or_else(|| {
            TableError("No table of demand was found. It needs a row of headings with numbers under it.".into())
        })?;
        let first = &top[at];
        let is_data = first.cells.iter().all(|cell| is_blank(cell) || is_number(cell) || date::read(cell).is_some())
            && period_columns(first).is_empty();
        let name = |(column, text): (usize, &String)| {
            if is_data || text.is_empty() { format!("Column {}", column + 1) } else { text.clone() }
        };
        let mut header = Row { line: first.line, cells: first.cells.iter().enumerate().map(name).collect() };
        let mut rows = &grid.rows[at + usize::from(!is_data)..];
        // A second row without figures gives units, or finishes the headings that the first left empty or repeated.
        if let [second, rest @ ..] = rows
            && !is_data
            && !has_figures(second)
            && !second.cells.iter().all(|cell| is_blank(cell))
            && (0..second.cells.len()).any(|column| {
                !is_blank(second.text(column)) && rest.first().is_some_and(|row| is_number(row.text(column)))
            })
        {
            let is_open =
                |text: &String| text.is_empty() || first.cells.iter().filter(|other| *other == text).count() > 1;
            let is_group =
                first.cells.iter().zip(&second.cells).any(|(above, below)| is_open(above) && !below.is_empty());
            for (heading, below) in
                header.cells.iter_mut().zip(&second.cells).filter(|(_, below)| is_group && !below.is_empty())
            {
                heading.clone_from(below);
            }
            rows = rest;
        }
        Ok(Self { header, rows })
    }

    fn sample(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.rows.iter().step_by(self.rows.len() / SAMPLE + 1).filter(|row| !is_total(row.text(0)));
        rows.map(move |row| row.text(column)).filter(|text| !is_blank(text))
    }

    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.sample(column).filter(|text| test(text)).count() > self.sample(column).count()
    }

    pub fn column(&self, name: &str) -> Result<usize, TableError> {
        find_column(&self.header.cells, name)
    }

    pub fn headed(&self, words: &[&str], among: &[usize]) -> Option<usize> {
        words
            .iter()
            .find_map(|word| among.iter().copied().find(|&column| fold(&self.header.cells[column]).contains(word)))
    }

    fn guess_date(&self) -> Option<usize> {
        let dated: Vec<usize> = (0..self.header.cells.len())
            .filter(|&column| self.mostly(column, |text| date::read(text).is_some()))
            .collect();
        // A plain number is a date only under a heading that says so, or where it counts up in the first column.
        let counts_up =
            || self.sample(0).zip(self.sample(0).skip(1)).all(|(a, b)| a <= b) && self.header.cells.len() > 1;
        let is_plain = |column: usize| self.mostly(column, is_number) && !(column == 0 && counts_up());
        self.headed(DATES, &dated).or(dated.iter().copied().find(|&column| !is_plain(column)))
    }

    pub fn layout(&self, options: &DemandOptions) -> Result<Layout, TableError> {
        let named = |name: &Option<String>| name.as_deref().map(|name| self.column(name)).transpose();
        let (date, quantity) = (named(&options.date)?, named(&options.quantity)?);
        let by = options
            .by
            .as_ref()
            .map(|names| names.iter().map(|name| self.column(name)).collect::<Result<Vec<_>, _>>())
            .transpose()?;
        let all = 0..self.header.cells.len();
        let periods = period_columns(&self.header);
        if !periods.is_empty()
            && date.is_none()
            && quantity.is_none()
            && options.shape.is_none_or(|shape| shape == Shape::ColumnPerPeriod)
        {
            let before: Vec<usize> = (0..periods[0]).collect();
            // The first column alone, if it tells the rows apart.
            let is_id = self.rows.iter().map(|row| row.text(0)).collect::<HashSet<_>>().len() == self.rows.len();
            let by = by.unwrap_or_else(|| before.into_iter().take(if is_id { 1 } else { usize::MAX }).collect());
            return Ok(Layout { shape: Shape::ColumnPerPeriod, date: None, by, quantities: periods });
        }
        if options.shape == Some(Shape::ColumnPerPeriod) {
            return Err(TableError(format!(
                "line {}: The headings are not dates or numbered periods.",
                self.header.line
            )));
        }

        let counter = || {
            self.headed(DATES, &all.clone().collect::<Vec<_>>())
                .filter(|&column| self.mostly(column, |text| text.parse::<u32>().is_ok()))
        };
        let date = date.or_else(|| self.guess_date()).or_else(counter);
        let others: Vec<usize> =
            all.filter(|&column| Some(column) != date && self.sample(column).next().is_some()).collect();
        let (numeric, texts): (Vec<usize>, Vec<usize>) =
            others.iter().partition(|&&column| self.mostly(column, is_number));
        let dates_repeat = date.is_some_and(|date| {
            let mut seen = HashSet::new();
            self.rows.iter().map(|row| row.text(date)).any(|text| !text.is_empty() && !seen.insert(text))
        });
        let has_names = self.headed(SITES, &texts).or(self.headed(PRODUCTS, &texts)).is_some();
        let is_list = quantity.is_some() || by.is_some() || dates_repeat || (date.is_some() && has_names);
        if options.shape.map_or(!is_list, |shape| shape == Shape::ColumnPerSeries) {
            return Ok(Layout { shape: Shape::ColumnPerSeries, date, by: Vec::new(), quantities: numeric });
        }

        let needs = |what: &str| TableError(format!("It is not clear which column has the {what}. Choose it."));
        let quantity =
            quantity.or(self.headed(QUANTITIES, &numeric)).or(numeric.first().copied().filter(|_| numeric.len() == 1));
        let quantity = quantity.ok_or_else(|| needs("quantities"))?;
        let by = by.unwrap_or_else(|| {
            let left: Vec<usize> = others.into_iter().filter(|&column| column != quantity).collect();
            let product = self.headed(PRODUCTS, &left);
            let site = self.headed(SITES, &left).filter(|&site| Some(site) != product);
            let only = texts.first().copied().filter(|_| texts.len() == 1 && site.or(product).is_none());
            [site, product, only].into_iter().flatten().collect()
        });
        Ok(Layout {
            shape: Shape::Transactions,
            date: Some(date.ok_or_else(|| needs("dates"))?),
            by,
            quantities: vec![quantity],
        })
    }
}

/// The period that a heading such as `d_12`, `Week 3` or `7` numbers, with its word.
pub fn numbered_period(heading: &str) -> Option<(String, u32)> {
    let heading = fold(heading);
    let word = heading.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let number = heading[word.len()..].parse().ok()?;
    ["", "d", "day", "w", "wk", "week", "month", "period"].contains(&word).then(|| (word.into(), number))
}

/// The columns whose headings are dates or consecutive periods, if there are enough to make that the shape.
fn period_columns(header: &Row) -> Vec<usize> {
    let columns = |test: &dyn Fn(&str) -> bool| {
        (0..header.cells.len()).filter(|&column| test(&header.cells[column])).collect::<Vec<_>>()
    };
    let dated = columns(&|text| date::read(text).is_some());
    let numbered = columns(&|text| numbered_period(text).is_some());
    let number = |column: usize| numbered_period(&header.cells[column]).map(|(_, number)| u64::from(number));
    let is_run = numbered.windows(2).all(|pair| number(pair[0]).map(|number| number + 1) == number(pair[1]));
    match () {
        () if dated.len() >= 2 && 3 * dated.len() > header.cells.len() => dated,
        () if numbered.len() >= 3 && is_run => numbered,
        () => Vec::new(),
    }
}
