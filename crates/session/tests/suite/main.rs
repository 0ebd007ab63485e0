mod autosave;
mod inquiry;
mod plans;
mod questions;
mod reducer;
mod released;
mod support;
mod weeks;
