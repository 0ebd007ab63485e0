//! A distribution as one line of text, such as `normal(5, 1)`, and as a shape with its values.

use crate::number::{self, Decimal};
use crate::{Distribution, nearest};
use std::fmt;

/// A family of distributions, as a form offers it.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    pub key: &'static str,
    pub label: &'static str,
    /// Empty for a list of any length.
    pub parameters: &'static [&'static str],
}

const MEAN_AND_SD: &[&str] = &["Mean", "Standard deviation"];

/// Every family, in the order of the form.
pub const SHAPES: &[Shape] = &[
    Shape { key: "constant", label: "Always the same", parameters: &["Value"] },
    Shape { key: "normal", label: "Normal", parameters: MEAN_AND_SD },
    Shape { key: "poisson", label: "Poisson", parameters: &["Mean"] },
    Shape { key: "gamma", label: "Gamma", parameters: MEAN_AND_SD },
    Shape { key: "negative_binomial", label: "Negative binomial", parameters: MEAN_AND_SD },
    Shape { key: "uniform", label: "Uniform", parameters: &["Minimum", "Maximum"] },
    Shape { key: "sample", label: "Drawn from a list", parameters: &[] },
    Shape { key: "replay", label: "A list in turn", parameters: &[] },
];

impl Shape {
    pub fn with(&self, values: Vec<f64>) -> Result<Distribution, String> {
        Ok(match (self.key, &values[..]) {
            ("constant", &[value]) => Distribution::Constant(value),
            ("normal", &[mean, sd]) => Distribution::Normal { mean, sd },
            ("poisson", &[mean]) => Distribution::Poisson { mean },
            ("gamma", &[mean, sd]) => Distribution::Gamma { mean, sd },
            ("negative_binomial", &[mean, sd]) => Distribution::NegativeBinomial { mean, sd },
            ("uniform", &[min, max]) => Distribution::Uniform { min, max },
            ("sample", [_, ..]) => Distribution::Sample(values),
            ("replay", [_, ..]) => Distribution::Replay(values),
            (_, _) if self.parameters.is_empty() => return Err("At least one value is needed.".into()),
            (key, _) => return Err(format!("Write it as {key}({}).", self.parameters.join(", ").to_lowercase())),
        })
    }

    /// The distribution of this shape that is most like `other`.
    pub fn resembling(&self, other: &Distribution) -> Distribution {
        let tidy = |value: f64| (value * 100.0).round() / 100.0;
        let mean = other.mean();
        let sd = tidy(if other.variance() > 0.0 { other.variance().sqrt() } else { mean / 4.0 });
        let values = match (self.key, other) {
            ("sample" | "replay", Distribution::Sample(values) | Distribution::Replay(values)) => values.clone(),
            ("sample" | "replay", _) => vec![(mean - sd).max(0.0).round(), mean.round(), (mean + sd).round()],
            ("constant" | "poisson", _) => vec![tidy(mean)],
            ("uniform", _) => vec![tidy((mean - 1.73 * sd).max(0.0)), tidy(mean + 1.73 * sd)],
            ("negative_binomial", _) => vec![tidy(mean), sd.max(tidy(1.2 * mean.sqrt()))],
            _ => vec![tidy(mean), sd],
        };
        self.with(values).unwrap_or_else(|_| other.clone())
    }

    pub fn parse(&self, text: &str, usual: Decimal) -> Result<Distribution, String> {
        let is_single = self.parameters.len() == 1 && !text.trim().is_empty();
        self.with(if is_single { vec![number::parse(text, usual)?] } else { values(text, usual)? })
    }
}

/// Reads values set apart by semicolons, tabs or lines; failing those by a comma and a space, by commas,
/// or by spaces.
pub(super) fn values(text: &str, usual: Decimal) -> Result<Vec<f64>, String> {
    let parts: Vec<&str> = match text.trim() {
        text if text.contains([';', '\t', '\n']) => text.split([';', '\t', '\n']).collect(),
        text if text.contains(", ") => text.split(", ").collect(),
        text if text.contains(' ') => text.split(' ').collect(),
        text => text.split(',').collect(),
    };
    parts.into_iter().filter(|part| !part.trim().is_empty()).map(|part| number::parse(part, usual)).collect()
}

impl Distribution {
    /// The shape, and the values that [`Shape::with`] takes to make it again.
    pub fn parts(&self) -> (&'static Shape, Vec<f64>) {
        let (key, values) = match *self {
            Self::Constant(value) => ("constant", vec![value]),
            Self::Normal { mean, sd } => ("normal", vec![mean, sd]),
            Self::Poisson { mean } => ("poisson", vec![mean]),
            Self::Gamma { mean, sd } => ("gamma", vec![mean, sd]),
            Self::NegativeBinomial { mean, sd } => ("negative_binomial", vec![mean, sd]),
            Self::Uniform { min, max } => ("uniform", vec![min, max]),
            Self::Sample(ref values) => ("sample", values.clone()),
            Self::Replay(ref values) => ("replay", values.clone()),
        };
        (SHAPES.iter().find(|shape| shape.key == key).expect("every shape is listed"), values)
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (shape, values) = self.parts();
        let values = values.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
        if let Self::Constant(_) = self { f.write_str(&values) } else { write!(f, "{}({values})", shape.key) }
    }
}

/// Reads what [`Distribution`] displays as.
pub fn parse_distribution(text: &str, usual: Decimal) -> Result<Distribution, String> {
    let Some((name, values)) = text.split_once('(') else {
        let number = number::parse(text, usual)
            .map_err(|cause| cause + " Type a number, or a distribution such as normal(5, 1).");
        return number.map(Distribution::Constant);
    };
    let key = name.trim().to_lowercase().replace(' ', "_");
    let shape = SHAPES.iter().find(|shape| shape.key == key).ok_or_else(|| {
        let meant = nearest(&key, SHAPES.iter().map(|shape| shape.key)).unwrap_or_default();
        format!("\"{}\" is not a distribution. Did you mean {meant}?", name.trim())
    })?;
    shape.parse(values.trim_end().trim_end_matches(')'), usual)
}
