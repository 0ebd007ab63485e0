//! The page's side of the workers.

mod figures;
mod link;
mod optimizer;

pub use figures::{Analysis, Figures, use_figures};
pub use optimizer::{Optimizer, Phase, Run, use_optimizer};
