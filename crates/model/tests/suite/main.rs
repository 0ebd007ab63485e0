//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod edits;
mod moved_terms;
mod patches;
mod problems;
