mod autosave;
mod plans;
mod reducer;
mod released;
mod support;
mod weeks;
