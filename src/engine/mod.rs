//! The page's side of the workers.

mod curve;
mod figures;
mod learner;
mod link;
mod optimizer;
mod study;
mod team;

pub use curve::{Curve, Tracing, use_curve};
pub use figures::{Analysis, Figures, use_figures};
pub use learner::{Lesson, Question, use_learner};
pub use optimizer::{Optimizer, Phase, Run, use_optimizer};
pub use study::{Asked, Outcome, Study, use_study};
pub use team::{ask_reader, read_demand, read_table};
