//! The tests of buying, in one program so that they are linked once.

mod chain;
mod closed_loop;
mod desk;
mod faults;
mod kits;
mod lateness;
mod laws;
mod layers;
mod months_ahead;
mod planning;
mod promise;
mod shop;
mod stock_outs;
mod stores;
mod supply_terms;
