//! A quantity or a lead time: one number, or a rule for drawing it.

use serde::de::{self, MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::f64::consts::{SQRT_2, TAU};
use std::fmt;

/// A quantity or a number of days that may be random.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(transform = crate::schema::or_number))]
#[serde(remote = "Self", rename_all = "snake_case", deny_unknown_fields)]
pub enum Distribution {
    /// A negative draw counts as 0.
    Normal {
        mean: f64,
        sd: f64,
    },
    Poisson {
        mean: f64,
    },
    Gamma {
        mean: f64,
        sd: f64,
    },
    NegativeBinomial {
        mean: f64,
        sd: f64,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    /// Drawn with replacement.
    Sample(Vec<f64>),
    /// The n-th order takes the n-th value, wrapping round.
    Replay(Vec<f64>),
    /// Written as a bare number.
    #[serde(skip)]
    Constant(f64),
}

impl Distribution {
    /// The mean of what is really drawn, which for a normal near 0 is above its `mean`.
    pub fn mean(&self) -> f64 {
        self.moments().0
    }

    pub fn variance(&self) -> f64 {
        self.moments().1
    }

    fn moments(&self) -> (f64, f64) {
        match *self {
            Self::Constant(value) => (value, 0.0),
            Self::Normal { mean, sd } if sd > 0.0 && mean < 8.0 * sd => {
                let z = mean / sd;
                let above_zero = 0.5 * libm::erfc(-z / SQRT_2);
                let density = libm::exp(-0.5 * z * z) / TAU.sqrt();
                let first = mean * above_zero + sd * density;
                let second = (mean * mean + sd * sd) * above_zero + mean * sd * density;
                (first, (second - first * first).max(0.0))
            }
            Self::Normal { mean, sd } | Self::Gamma { mean, sd } | Self::NegativeBinomial { mean, sd } => {
                (mean, sd * sd)
            }
            Self::Poisson { mean } => (mean, mean),
            Self::Uniform { min, max } => ((min + max) / 2.0, (max - min) * (max - min) / 12.0),
            Self::Sample(ref values) | Self::Replay(ref values) => {
                let count = values.len().max(1) as f64;
                let mean = values.iter().sum::<f64>() / count;
                (mean, values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count)
            }
        }
    }

    /// Whether two replications can differ.
    pub fn is_random(&self) -> bool {
        match self {
            Self::Replay(_) => false,
            Self::Sample(values) => values.iter().any(|value| *value != values[0]),
            _ => self.variance() > 0.0,
        }
    }

    /// Whether every draw is a whole number.
    pub fn is_whole(&self) -> bool {
        match self {
            Self::Poisson { .. } | Self::NegativeBinomial { .. } => true,
            Self::Sample(values) | Self::Replay(values) => values.iter().all(|value| value.fract() == 0.0),
            _ => !self.is_random() && self.mean().fract() == 0.0,
        }
    }
}

impl Serialize for Distribution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Constant(value) => serializer.serialize_f64(*value),
            drawn => Distribution::serialize(drawn, serializer),
        }
    }
}

// By hand, because an untagged enum would hide which key was wrong.
impl<'de> Deserialize<'de> for Distribution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberOrRule)
    }
}

struct NumberOrRule;

impl<'de> Visitor<'de> for NumberOrRule {
    type Value = Distribution;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a number, or a distribution such as {"poisson": {"mean": 6}}"#)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Distribution, E> {
        Ok(Distribution::Constant(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Distribution, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Distribution, E> {
        self.visit_f64(value as f64)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Distribution, A::Error> {
        let distribution = Distribution::deserialize(MapAccessDeserializer::new(&mut map))?;
        match map.next_key::<String>()? {
            None => Ok(distribution),
            Some(_) => Err(de::Error::custom("more than one distribution is given")),
        }
    }
}
