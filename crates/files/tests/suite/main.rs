//! The crate's integration tests, as one program, since linking each file by itself is most of a build.

mod chains;
mod damage;
mod dates;
mod demand;
mod doubts;
mod layouts;
mod own_files;
mod reading;
mod records;
mod round_trips;
mod sales;
mod scenarios;
mod trials;
mod updates;
