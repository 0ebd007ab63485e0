//! The page's side of the workers.

mod curve;
mod figures;
mod learner;
mod lesson;
mod link;
mod optimizer;
mod searches;
mod series;
mod study;
mod team;

pub use curve::{Curve, Tracing, use_curve};
pub use figures::{Analysis, Figures, use_figures};
pub use learner::{Lesson, Question, use_learner};
pub use lesson::use_worked;
pub use optimizer::{Optimizer, Phase, Run, use_optimizer};
pub use searches::{Searches, use_searches};
pub use series::{SeriesPhase, SeriesRunner, SeriesState, use_series};
pub use study::{Asked, Outcome, Study, use_study};
pub use team::{Errand, ask_reader, read_demand, read_table};
