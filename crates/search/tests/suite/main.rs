//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod cutting_plane;
mod facilities;
mod forest;
mod grid;
mod nsga;
mod plans;
mod registry;
