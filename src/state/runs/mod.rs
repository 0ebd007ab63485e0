//! Hooks that have workers run a study, and hold its progress and its outcome.

mod assessment;
mod benchmark;
mod best;
mod figures;
mod lesson;
mod optimizer;
mod planning;
mod searches;
mod study;
mod surrogate;

pub use assessment::{Assessed, use_assessment};
pub use benchmark::{BenchmarkPhase, BenchmarkRunner, BenchmarkState, use_benchmark};
pub use best::use_best;
pub use figures::{Analysis, Figures, use_confirmed, use_figures};
pub use lesson::use_worked;
pub use optimizer::{Optimizer, use_optimizer};
pub use planning::{Asking, OrderPlanner, PlanningState, Purpose, use_answer, use_order_planner};
pub use searches::{Searches, use_running_searches, use_searches};
pub use study::{Asked, Outcome, Study, use_study};
pub use surrogate::{Question, Training, use_surrogate};
