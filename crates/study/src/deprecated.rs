//! The modules' former names. `#[deprecated]` on a `pub use` warns nobody, so only what an alias cannot stand for
//! is re-exported: traits, unit structs, and enums, whose variants can be imported.

/// The former name of [`surrogate`](crate::surrogate).
pub mod learn {
    pub use crate::surrogate::{Searcher, Splits};

    use crate::{Error, Workers, surrogate};
    use echelon_model::{History, Scenario};

    #[deprecated(note = "use `surrogate::Binding`")]
    pub type Binding = surrogate::Binding;
    #[deprecated(note = "use `surrogate::Fit`")]
    pub type Fit = surrogate::Fit;
    #[deprecated(note = "use `surrogate::Learned`")]
    pub type Learned = surrogate::Learned;
    #[deprecated(note = "use `surrogate::Options`")]
    pub type Options = surrogate::Options;
    #[deprecated(note = "use `surrogate::Proposal`")]
    pub type Proposal = surrogate::Proposal;
    #[deprecated(note = "use `surrogate::Round`")]
    pub type Round = surrogate::Round;
    #[deprecated(note = "use `surrogate::Surrogate`")]
    pub type Surrogate = surrogate::Surrogate;

    #[deprecated(note = "use `surrogate::learn`")]
    pub async fn learn(
        history: History,
        mins: &[f64],
        scenario: Option<&Scenario>,
        options: surrogate::Options,
        workers: &impl Workers,
        progress: impl FnMut(&'static str, f64),
    ) -> Result<surrogate::Learned, Error> {
        surrogate::learn(history, mins, scenario, options, workers, progress).await
    }

    #[deprecated(note = "use `surrogate::sample`")]
    pub async fn sample(
        scenario: &Scenario,
        count: usize,
        seed: u64,
        workers: &impl Workers,
    ) -> Result<History, Error> {
        surrogate::sample(scenario, count, seed, workers).await
    }
}

/// The former name of [`benchmark`](crate::benchmark).
pub mod lab {
    pub use crate::benchmark::{Budget, Design, Goal, Memory, NoStore, Store};

    use crate::{Error, benchmark};
    use echelon_model::Scenario;

    #[deprecated(note = "use `benchmark::Bench`")]
    pub type Bench<S> = benchmark::Bench<S>;
    #[deprecated(note = "use `benchmark::Contender`")]
    pub type Contender = benchmark::Contender;
    #[deprecated(note = "use `benchmark::Context`")]
    pub type Context = benchmark::Context;
    #[deprecated(note = "use `benchmark::Effect`")]
    pub type Effect = benchmark::Effect;
    #[deprecated(note = "use `benchmark::Entry`")]
    pub type Entry = benchmark::Entry;
    #[deprecated(note = "use `benchmark::Fitness`")]
    pub type Fitness = benchmark::Fitness;
    #[deprecated(note = "use `benchmark::Key`")]
    pub type Key = benchmark::Key;
    #[deprecated(note = "use `benchmark::Marks`")]
    pub type Marks = benchmark::Marks;
    #[deprecated(note = "use `benchmark::MethodStanding`")]
    pub type MethodStanding = benchmark::MethodStanding;
    #[deprecated(note = "use `benchmark::Run`")]
    pub type Run = benchmark::Run;
    #[deprecated(note = "use `benchmark::Series`")]
    pub type Series = benchmark::Series;
    #[deprecated(note = "use `benchmark::Setting`")]
    pub type Setting = benchmark::Setting;
    #[deprecated(note = "use `benchmark::Standings`")]
    pub type Standings = benchmark::Standings;
    #[deprecated(note = "use `benchmark::Trial`")]
    pub type Trial = benchmark::Trial;
    #[deprecated(note = "use `benchmark::TrialStanding`")]
    pub type TrialStanding = benchmark::TrialStanding;
    #[deprecated(note = "use `benchmark::Usage`")]
    pub type Usage = benchmark::Usage;

    #[deprecated(note = "use `benchmark::REGISTRY`")]
    pub const REGISTRY: &[benchmark::Entry] = benchmark::REGISTRY;
    #[deprecated(note = "use `benchmark::WEIGHTS`")]
    pub const WEIGHTS: [f64; 4] = benchmark::WEIGHTS;

    #[deprecated(note = "use `benchmark::conclude`")]
    pub fn conclude(
        scenario: &Scenario,
        series: &benchmark::Series,
        runs: Vec<benchmark::Run>,
        weights: [f64; 4],
    ) -> Result<benchmark::Standings, Error> {
        benchmark::conclude(scenario, series, runs, weights)
    }
}

/// The former name of [`lessons`](crate::lessons).
pub mod lesson {
    pub use crate::lessons::Formula;

    use crate::lessons;

    #[deprecated(note = "use `lessons::Control`")]
    pub type Control = lessons::Control;
    #[deprecated(note = "use `lessons::Figure`")]
    pub type Figure = lessons::Figure;
    #[deprecated(note = "use `lessons::Lesson`")]
    pub type Lesson = lessons::Lesson;
    #[deprecated(note = "use `lessons::Worked`")]
    pub type Worked = lessons::Worked;

    #[deprecated(note = "use `lessons::BUILT_IN`")]
    pub const BUILT_IN: &[(&str, &str)] = lessons::BUILT_IN;
}
