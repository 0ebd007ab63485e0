//! What changes with time: events over a span of days, and patterns of demand that repeat.

use crate::scenario::{is_default, is_one, one};
use crate::{Demand, Distribution, Lane, Scenario};
use serde::{Deserialize, Serialize};

/// What an [`Event`] does while it lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// The site ships, sells and makes nothing. It still orders and receives.
    SiteDown,
    /// Nothing leaves by the lane. What is on its way arrives.
    LaneClosed,
    LaneSlower,
    Demand,
}

/// A disruption or a change of demand over a span of days, fixed or random.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Event {
    pub kind: EventKind,
    /// The site that is down, that the lanes lead to, or whose demand changes. Without it, any.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    /// Where the lanes start. Without it, anywhere.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    /// Counted from the start of the warm-up.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub first_day: u32,
    /// How long it lasts, rounded up.
    pub days: Distribution,
    /// With this, it may begin on any day from the first on which it is not going on already.
    #[serde(default, skip_serializing_if = "is_default")]
    pub chance: Option<f64>,
    /// What demand is multiplied by.
    #[serde(default, skip_serializing_if = "is_default")]
    pub factor: Option<f64>,
    /// What a slower lane adds to its lead time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub extra_days: u32,
}

/// Factors that share a cycle equally and multiply demand. The cycle starts on the first day that counts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pattern {
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    pub cycle_days: u32,
    pub factors: Vec<f64>,
}

/// Whether a name is the one that is asked for, if any is.
pub(crate) fn fits(wanted: &Option<String>, name: &str) -> bool {
    wanted.as_deref().is_none_or(|wanted| wanted == name)
}

impl Event {
    pub fn new(kind: EventKind, first_day: u32, days: u32) -> Self {
        let days = Distribution::Constant(days.into());
        Self { kind, site: None, from: None, product: None, first_day, days, chance: None, factor: None, extra_days: 0 }
    }

    pub fn is_random(&self) -> bool {
        self.days.is_random() || self.chance.is_some_and(|chance| 0.0 < chance && chance < 1.0)
    }

    pub fn takes_down(&self, site: &str, product: &str) -> bool {
        self.kind == EventKind::SiteDown && fits(&self.site, site) && fits(&self.product, product)
    }

    /// Whether it keeps a product from leaving by a lane.
    pub fn stops(&self, lane: &Lane, product: &str) -> bool {
        self.takes_down(&lane.from, product) || (self.kind == EventKind::LaneClosed && self.is_on(lane, product))
    }

    pub fn slows(&self, lane: &Lane, product: &str) -> bool {
        self.kind == EventKind::LaneSlower && self.is_on(lane, product)
    }

    pub fn scales(&self, demand: &Demand) -> bool {
        self.kind == EventKind::Demand && fits(&self.site, &demand.site) && fits(&self.product, &demand.product)
    }

    pub(crate) fn is_on(&self, lane: &Lane, product: &str) -> bool {
        fits(&self.site, &lane.to) && fits(&self.from, &lane.from) && fits(&self.product, product)
    }

    /// For example "Elko is down on days 30 to 43".
    pub fn name(&self) -> String {
        self.name_in(&Scenario::new("", 0))
    }

    /// With dates, if the scenario has a `start`.
    pub fn name_in(&self, scenario: &Scenario) -> String {
        let with =
            |word: &str, name: &Option<String>| name.as_ref().map(|name| format!(" {word} {name}")).unwrap_or_default();
        let lanes = format!("Lanes{}{}", with("from", &self.from), with("to", &self.site));
        let what = match self.kind {
            EventKind::SiteDown => format!("{} is down", self.site.as_deref().unwrap_or("Every site")),
            EventKind::LaneClosed => format!("{lanes} are closed"),
            EventKind::LaneSlower => format!("{lanes} take {} days longer", self.extra_days),
            EventKind::Demand => format!("Demand{} is × {}", with("at", &self.site), self.factor.unwrap_or(1.0)),
        };
        let when = match (self.chance, &self.days) {
            (Some(chance), days) => {
                format!("for {days} days, with a chance of {}% a day", (chance * 1e8).round() / 1e6)
            }
            (_, days) if let Some(first) = scenario.date_of(self.first_day.into()) => {
                format!("from {first} for {days} days")
            }
            (_, Distribution::Constant(days)) => {
                format!("on days {} to {}", self.first_day, f64::from(self.first_day) + days.ceil() - 1.0)
            }
            (_, days) => format!("from day {} for {days} days", self.first_day),
        };
        format!("{what}{} {when}", with("for", &self.product))
    }
}

impl Pattern {
    pub fn scales(&self, demand: &Demand) -> bool {
        fits(&self.site, &demand.site) && fits(&self.product, &demand.product)
    }

    /// `day` is 0 on the first day that counts, and negative in the warm-up. The pattern must be valid.
    pub fn factor_on(&self, day: i64) -> f64 {
        let cycle = i64::from(self.cycle_days);
        self.factors[(day.rem_euclid(cycle) * self.factors.len() as i64 / cycle) as usize]
    }
}
