//! A folder for each tab. No view imports another: what two of them need is a widget.

pub mod lab;
pub mod learn;
pub mod network;
pub mod optimize;
pub mod orders;
pub mod results;
pub mod what_if;
