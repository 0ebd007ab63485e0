//! The ways to forecast that are tried on every series. Each is a method under a season, and they are combined by
//! weights that their past errors earn.

use crate::smoothing::{Line, Memory, Smoothed};

/// How a level, and perhaps a slope, is read from a series' smoothed sales.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Level(Memory),
    DampedTrend,
}

/// The yearly season that a method works under.
#[derive(Clone, Copy, PartialEq)]
pub enum Season {
    None,
    /// That of all series together.
    Pooled,
    /// That of the series itself.
    Own,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Candidate {
    pub method: Method,
    pub season: Season,
}

pub const METHODS: usize = Method::ALL.len();
pub const SEASONS: usize = Season::ALL.len();
pub const CANDIDATES: usize = SEASONS * METHODS;

impl Method {
    pub const ALL: [Self; 5] = [
        Self::Level(Memory::Shortest),
        Self::Level(Memory::Short),
        Self::Level(Memory::Long),
        Self::Level(Memory::Longest),
        Self::DampedTrend,
    ];

    pub fn line(self, smoothed: &Smoothed) -> Line {
        match self {
            Self::Level(memory) => Line { level: smoothed.level(memory), slope: 0.0 },
            Self::DampedTrend => {
                let (recent, older) = (Memory::Short, Memory::Long);
                // In a short history the two levels are of nearly one age, and their difference is noise.
                let apart = (smoothed.age(older) - smoothed.age(recent)).max(smoothed.age(recent)).max(1.0);
                let slope = (smoothed.level(recent) - smoothed.level(older)) / apart;
                Line { level: (smoothed.level(recent) + slope * smoothed.age(recent)).max(0.0), slope }
            }
        }
    }

    /// Its weight before any error is seen. Those of all methods add up to 1.
    fn prior(self) -> f64 {
        match self {
            Self::Level(Memory::Shortest) => 0.15,
            Self::Level(Memory::Short | Memory::Long) => 0.3,
            Self::Level(Memory::Longest) => 0.2,
            Self::DampedTrend => 0.05,
        }
    }
}

impl Season {
    pub const ALL: [Self; 3] = [Self::None, Self::Pooled, Self::Own];

    fn prior(self, trust: f64) -> f64 {
        let (pooled, own) = (0.5 * trust, 0.2 * trust);
        match self {
            Self::None => 1.0 - pooled - own,
            Self::Pooled => pooled,
            Self::Own => own,
        }
    }
}

impl Candidate {
    /// Its errors give the scale on which series of different sizes are compared.
    pub const YARDSTICK: Self = Self { method: Method::Level(Memory::Short), season: Season::None };
    /// The one that noise moves least.
    pub const STEADIEST: Self = Self { method: Method::Level(Memory::Longest), season: Season::None };

    /// Candidates are listed by season, and within that by method.
    pub fn at(index: usize) -> Self {
        Self { method: Method::ALL[index % METHODS], season: Season::ALL[index / METHODS] }
    }

    pub fn index(self) -> usize {
        let method = Method::ALL.iter().position(|&method| method == self.method).expect("every method is listed");
        self.season as usize * METHODS + method
    }

    /// Its weight before any error is seen. `trust_in_seasons` grows from 0 to 1 as a second year begins, since the
    /// first alone cannot tell a season from a trend.
    pub fn prior(self, trust_in_seasons: f64) -> f64 {
        self.season.prior(trust_in_seasons) * self.method.prior()
    }
}
