//! What a chart shows, and the same as text.

use super::{Heat, Spans};
use echelon_files::{Cell, Sheet};
use echelon_model::Date;
use echelon_study::format::{amount, compact, date, exact, number, percent, rate, target};
use echelon_study::{Estimate, Histogram, Standing};

#[derive(PartialEq)]
pub enum Plot {
    /// Layers over shared, rising values of x.
    Xy {
        x: Axis,
        y: Axis,
        xs: Vec<f64>,
        layers: Vec<Layer>,
    },
    /// A bar for each row, or a dot with its interval where rows have targets.
    Rows {
        heading: &'static str,
        axis: Axis,
        rows: Vec<Row>,
    },
    Spans(Spans),
    Heat(Heat),
}

#[derive(PartialEq)]
pub struct Axis {
    /// With its unit.
    pub title: String,
    pub format: Format,
    pub from_zero: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Number,
    Percent,
    /// Days since this one.
    Date(Date),
}

#[derive(PartialEq)]
pub struct Layer {
    pub name: String,
    pub ink: Ink,
    pub mark: Mark,
}

/// Values go with the plot's xs; `None` leaves a gap.
#[derive(PartialEq)]
pub enum Mark {
    Line(Vec<Option<f64>>),
    Dots(Vec<Option<f64>>),
    /// With their radius in pixels.
    Rings(Vec<Option<f64>>, f64),
    /// NaN where there is none.
    Band(Vec<(f64, f64)>),
    /// With the width of one, in units of x.
    Columns(Vec<f64>, f64),
    /// Parts of columns one unit wide, each from and to.
    Stack(Vec<(f64, f64)>),
    Rule(f64),
}

#[derive(PartialEq)]
pub struct Row {
    pub label: String,
    pub value: Estimate,
    pub target: Option<f64>,
    pub ink: Ink,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ink {
    Accent,
    Good,
    Caution,
    Bad,
    Muted,
    Text,
    Grid,
}

impl Ink {
    pub fn token(self) -> &'static str {
        ["--accent", "--good", "--caution", "--bad", "--muted", "--text", "--line"][self as usize]
    }

    pub fn style(self) -> String {
        format!("--ink:var({})", self.token())
    }
}

impl From<Standing> for Ink {
    fn from(standing: Standing) -> Self {
        [Ink::Good, Ink::Caution, Ink::Bad][standing as usize]
    }
}

impl Axis {
    /// `unit` may be empty.
    pub fn number(title: &str, unit: &str) -> Self {
        let title = if unit.is_empty() { title.into() } else { format!("{title} ({unit})") };
        Self { title, format: Format::Number, from_zero: false }
    }

    pub fn percent(title: &str) -> Self {
        Self { title: title.into(), format: Format::Percent, from_zero: false }
    }

    /// In days since `origin`, or without a date since today.
    pub fn time(title: &str, origin: Option<Date>) -> Self {
        origin.map_or(Self::number(title, "days from today"), |origin| Self {
            format: Format::Date(origin),
            ..Self::number(title, "")
        })
    }

    /// Counted from the start of the warm-up, and shown as dates if the scenario has them.
    pub fn days(scenario: &echelon_model::Scenario) -> Self {
        Self { format: scenario.date_of(0).map_or(Format::Number, Format::Date), ..Self::number("Day", "") }
    }

    pub fn with_zero(self) -> Self {
        Self { from_zero: true, ..self }
    }
}

impl Format {
    /// A round value on an axis, however many digits it takes to tell it from its neighbours.
    pub fn tick(self, value: f64, largest: f64) -> String {
        let scaled = [(1e9, "B"), (1e6, "M"), (1e3, "k")]
            .into_iter()
            .find(|(size, _)| largest >= f64::max(*size, 1e4) && value != 0.0);
        match (self, scaled) {
            (Format::Percent, _) => target(value),
            (_, Some((size, suffix))) => exact(value / size) + suffix,
            _ => exact(value),
        }
    }

    pub fn brief(self, value: f64) -> String {
        if self == Format::Percent { percent(value, 1) } else { compact(value) }
    }

    fn full(self, value: f64) -> String {
        match self {
            Format::Percent => percent(value, 1),
            Format::Date(origin) => date(origin.plus(value as i64)),
            Format::Number => number(value),
        }
    }
}

impl Layer {
    pub fn new(name: &str, ink: Ink, mark: Mark) -> Self {
        Self { name: name.into(), ink, mark }
    }
}

impl Plot {
    pub fn histogram(histogram: &Histogram, x: Axis, share_of: &str) -> Self {
        let (xs, shares) = histogram.bins.iter().copied().unzip();
        let layers = vec![Layer::new(share_of, Ink::Accent, Mark::Columns(shares, histogram.width))];
        Plot::Xy { x, y: Axis::percent(share_of).with_zero(), xs, layers }
    }

    pub fn row_count(&self) -> Option<usize> {
        matches!(self, Plot::Rows { .. } | Plot::Spans(_)).then(|| self.entries())
    }

    pub fn top_title(&self) -> &str {
        if let Plot::Xy { y, .. } | Plot::Heat(Heat { y, .. }) = self { &y.title } else { "" }
    }

    pub fn bottom_title(&self) -> &str {
        let (Plot::Xy { x: axis, .. }
        | Plot::Rows { axis, .. }
        | Plot::Spans(Spans { axis, .. })
        | Plot::Heat(Heat { x: axis, .. })) = self;
        &axis.title
    }

    /// Each entry's name, its ink, and the class that gives its key a shape.
    pub fn legend(&self) -> impl Iterator<Item = (&str, Ink, &'static str)> {
        let class = |mark: &Mark| match mark {
            Mark::Line(_) => "line",
            Mark::Dots(_) => "dot",
            Mark::Rings(..) => "ring",
            Mark::Rule(_) => "rule",
            Mark::Band(_) | Mark::Columns(..) => "area",
            Mark::Stack(_) => "bar",
        };
        match self {
            Plot::Xy { layers, .. } if layers.len() > 1 => {
                layers.iter().map(|layer| (&*layer.name, layer.ink, class(&layer.mark))).collect()
            }
            Plot::Rows { rows, .. } if rows.iter().any(|row| row.target.is_some()) => {
                let inks = [
                    ("Met", Ink::Good, "dot"),
                    ("Too close to call", Ink::Caution, "dot"),
                    ("Missed", Ink::Bad, "dot"),
                ];
                inks.into_iter()
                    .filter(|key| rows.iter().any(|row| row.ink == key.1))
                    .chain([("Target", Ink::Text, "tick")])
                    .collect()
            }
            Plot::Spans(spans) => spans.keys.iter().map(|(name, ink)| (&**name, *ink, "bar")).collect(),
            Plot::Heat(heat) => [(&*heat.value.title, Ink::Accent, "bar")]
                .into_iter()
                .chain(heat.flagged.contains(&true).then_some(("Misses a target", Ink::Bad, "dot")))
                .collect(),
            _ => Vec::new(),
        }
        .into_iter()
    }

    pub fn entries(&self) -> usize {
        match self {
            Plot::Xy { xs, .. } => xs.len(),
            Plot::Rows { rows, .. } => rows.len(),
            Plot::Spans(spans) => spans.rows.len(),
            Plot::Heat(heat) => heat.values.len(),
        }
    }

    pub fn headings(&self) -> Vec<String> {
        match self {
            Plot::Xy { x, layers, .. } => {
                [&x.title].into_iter().chain(layers.iter().map(|layer| &layer.name)).cloned().collect()
            }
            Plot::Spans(spans) => [spans.heading.into()].into_iter().chain(spans.columns.clone()).collect(),
            Plot::Heat(heat) => [&heat.x.title, &heat.y.title, &heat.value.title, "Targets"].map(String::from).to_vec(),
            Plot::Rows { heading, axis, rows } => {
                let target = rows.iter().any(|row| row.target.is_some()).then(|| "Target".into());
                [(*heading).into(), axis.title.clone()].into_iter().chain(target).collect()
            }
        }
    }

    /// A cell for each heading.
    pub fn entry(&self, index: usize) -> Vec<String> {
        match self {
            Plot::Xy { x, y, xs, layers } => {
                let cell = |layer: &Layer| match &layer.mark {
                    Mark::Line(values) | Mark::Dots(values) | Mark::Rings(values, _) => {
                        values[index].map_or(String::new(), |value| y.format.full(value))
                    }
                    Mark::Band(values) if values[index].0.is_nan() => String::new(),
                    Mark::Band(values) => {
                        format!("{} to {}", y.format.full(values[index].0), y.format.full(values[index].1))
                    }
                    Mark::Columns(values, _) => y.format.full(values[index]),
                    Mark::Stack(values) => y.format.full(values[index].1 - values[index].0),
                    Mark::Rule(value) => y.format.full(*value),
                };
                [x.format.full(xs[index])].into_iter().chain(layers.iter().map(cell)).collect()
            }
            Plot::Spans(Spans { axis, rows, .. }) => [rows[index].label.clone()]
                .into_iter()
                .chain(rows[index].values.iter().map(|&value| axis.format.full(value)))
                .collect(),
            Plot::Heat(heat) => {
                let ((column, row), value) =
                    (heat.place(index), heat.values[index].map(|value| heat.value.format.full(value)));
                vec![
                    exact(heat.xs[column]),
                    exact(heat.ys[row]),
                    value.unwrap_or_default(),
                    if heat.flagged[index] { "missed" } else { "" }.into(),
                ]
            }
            Plot::Rows { axis, rows, .. } => {
                let Row { label, value, target: min, .. } = &rows[index];
                let value = if axis.format == Format::Percent { rate(*value) } else { amount(*value) };
                [label.clone(), value].into_iter().chain(min.map(target)).collect()
            }
        }
    }

    /// The numbers themselves, unrounded.
    pub fn to_sheet(&self) -> Sheet {
        let known = |values: &[f64]| {
            values.iter().map(|&value| Cell::from(Some(value).filter(|value| !value.is_nan()))).collect::<Vec<_>>()
        };
        let columns: Vec<(String, Vec<Cell>)> = match self {
            Plot::Xy { x, xs, layers, .. } => {
                let of_layer = |Layer { name, mark, .. }: &Layer| match mark {
                    Mark::Line(values) | Mark::Dots(values) | Mark::Rings(values, _) => {
                        vec![(name.clone(), values.iter().copied().map(Cell::from).collect())]
                    }
                    Mark::Band(values) => {
                        let (lows, highs): (Vec<f64>, Vec<f64>) = values.iter().copied().unzip();
                        vec![(format!("{name}, from"), known(&lows)), (format!("{name}, to"), known(&highs))]
                    }
                    Mark::Columns(values, _) => vec![(name.clone(), known(values))],
                    Mark::Stack(values) => {
                        vec![(name.clone(), values.iter().map(|(from, to)| Cell::from(to - from)).collect())]
                    }
                    Mark::Rule(value) => vec![(name.clone(), known(&vec![*value; xs.len()]))],
                };
                let xs = match x.format {
                    Format::Date(origin) => {
                        xs.iter().map(|&days| origin.plus(days as i64).to_string().into()).collect()
                    }
                    _ => known(xs),
                };
                [(x.title.clone(), xs)].into_iter().chain(layers.iter().flat_map(of_layer)).collect()
            }
            Plot::Heat(heat) => {
                return Sheet::new("Chart", &self.headings(), (0..self.entries()).map(|index| heat.cells(index)));
            }
            Plot::Spans(spans) => {
                let rows = spans.rows.iter().map(|row| [vec![row.label.as_str().into()], known(&row.values)].concat());
                return Sheet::new("Chart", &self.headings(), rows);
            }
            Plot::Rows { heading, axis, rows } => {
                let column = |name: &str, cell: fn(&Row) -> Cell| (name.to_owned(), rows.iter().map(cell).collect());
                let target =
                    rows.iter().any(|row| row.target.is_some()).then(|| column("Target", |row| row.target.into()));
                let always = [
                    column(heading, |row| row.label.as_str().into()),
                    column(&axis.title, |row| row.value.mean.into()),
                    column("±", |row| row.value.half_width.into()),
                ];
                always.into_iter().chain(target).collect()
            }
        };
        let rows = (0..self.entries()).map(|entry| columns.iter().map(|column| column.1[entry].clone()).collect());
        Sheet::new("Chart", &columns.iter().map(|column| &column.0).collect::<Vec<_>>(), rows)
    }

    /// The entry nearest to a point in the chart's own units, with its x if it has one.
    pub fn nearest(&self, x: f64, y: f64) -> Option<(usize, Option<f64>)> {
        match self {
            Plot::Xy { xs, .. } => (0..xs.len())
                .min_by(|&a, &b| (xs[a] - x).abs().total_cmp(&(xs[b] - x).abs()))
                .map(|index| (index, Some(xs[index]))),
            Plot::Rows { .. } | Plot::Spans(_) => {
                (0.0..self.entries() as f64).contains(&-y).then_some((-y as usize, None))
            }
            Plot::Heat(heat) => {
                let is_inside = (0.0..heat.xs.len() as f64).contains(&x) && (0.0..heat.ys.len() as f64).contains(&y);
                is_inside.then(|| (y as usize * heat.xs.len() + x as usize, None))
            }
        }
    }
}
