//! The tests of buying, in one program so that they are linked once.

mod closed_loop;
mod desk;
mod faults;
mod lateness;
mod laws;
mod layers;
mod planning;
mod promise;
mod shop;
mod stock_outs;
mod supply_terms;
