//! What can be set on a solver, described well enough to check it and to make a form of it.

/// A parameter of a solver, with its range and default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    pub key: &'static str,
    pub help: &'static str,
    pub default: f64,
    pub min: f64,
    pub max: f64,
    pub whole: bool,
    /// For a choice, the names of 0, 1 and so on.
    pub choices: &'static [&'static str],
    /// Four values worth trying, as in an L16 design.
    pub levels: [f64; 4],
}

impl Setting {
    pub(crate) const fn number(
        key: &'static str,
        default: f64,
        range: [f64; 2],
        levels: [f64; 4],
        help: &'static str,
    ) -> Self {
        Self { key, help, default, min: range[0], max: range[1], whole: false, choices: &[], levels }
    }

    pub(crate) const fn count(
        key: &'static str,
        default: f64,
        range: [f64; 2],
        levels: [f64; 4],
        help: &'static str,
    ) -> Self {
        Self { whole: true, ..Self::number(key, default, range, levels, help) }
    }

    /// The first is the default.
    pub(crate) const fn choice(key: &'static str, choices: &'static [&'static str], help: &'static str) -> Self {
        let count = choices.len();
        let levels = [0.0, 1.0, (2 % count) as f64, (3 % count) as f64];
        Self { choices, ..Self::count(key, 0.0, [0.0, (count - 1) as f64], levels, help) }
    }

    pub fn check(&self, value: f64) -> Result<f64, String> {
        if (self.min..=self.max).contains(&value) && (!self.whole || value.fract() == 0.0) {
            return Ok(value);
        }
        Err(format!("{} must be {}.", self.key, self.allowed()))
    }

    /// For example "a whole number from 1 to 20".
    pub fn allowed(&self) -> String {
        match (self.choices, self.whole) {
            ([], true) => format!("a whole number from {} to {}", self.min, self.max),
            ([], false) => format!("from {} to {}", self.min, self.max),
            (choices, _) => format!("one of {}", choices.join(", ")),
        }
    }

    /// Its levels, or each choice once.
    pub fn usual_values(&self) -> Vec<f64> {
        self.levels[..if self.choices.is_empty() { 4 } else { self.choices.len().min(4) }].to_vec()
    }

    /// A number, or the name of a choice.
    pub fn read(&self, text: &str) -> Result<f64, String> {
        let chosen = self.choices.iter().position(|choice| choice.eq_ignore_ascii_case(text.trim()));
        self.check(chosen.map_or_else(|| text.trim().parse().unwrap_or(f64::NAN), |index| index as f64))
    }

    pub fn write(&self, value: f64) -> String {
        self.choices.get(value as usize).map_or_else(|| value.to_string(), |choice| (*choice).into())
    }
}

/// Where a solver begins, and its settings, which it reads by key.
///
/// Reading one that is not declared, or as the wrong kind, is a bug in the solver and panics. Users' keys and values
/// have been checked before this.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub space: &'a crate::Space,
    pub start: &'a [f64],
    pub settings: &'a [Setting],
    pub value_of: &'a dyn Fn(&Setting) -> f64,
    pub seed: u64,
}

impl Setup<'_> {
    fn declared(&self, key: &str) -> &Setting {
        self.settings.iter().find(|setting| setting.key == key).unwrap_or_else(|| panic!("{key} is not declared"))
    }

    pub fn number(&self, key: &str) -> f64 {
        let setting = self.declared(key);
        assert!(setting.choices.is_empty(), "{key} is not a number");
        (self.value_of)(setting)
    }

    pub fn count(&self, key: &str) -> usize {
        assert!(self.declared(key).whole, "{key} is not a count");
        self.number(key) as usize
    }

    /// The meaning of the chosen name. All names are checked, so that building with the defaults finds a misspelt one.
    pub fn choice<T: Copy>(&self, key: &str, meanings: &[(&str, T)]) -> T {
        let setting = self.declared(key);
        assert_eq!(meanings.len(), setting.choices.len(), "{key} needs one meaning for each choice");
        let meaning = |choice: &&str| {
            meanings
                .iter()
                .find(|(name, _)| name == choice)
                .unwrap_or_else(|| panic!("{key} {choice} has no meaning"))
                .1
        };
        let in_order: Vec<T> = setting.choices.iter().map(meaning).collect();
        in_order[(self.value_of)(setting) as usize]
    }

    pub fn rng(&self) -> crate::Generator {
        rand::SeedableRng::seed_from_u64(self.seed)
    }

    pub fn start(&self) -> crate::Point {
        self.space.repair(self.start.to_vec())
    }
}
