//! Scenarios and results on their way in and out: files, exports and links.

mod chains;
mod export;
mod open;
mod share;
mod sites;

pub use chains::ChainBanner;
pub use export::{ExportMenu, export_buttons, exporter, saver, sheet_buttons};
pub use open::{ONE_AT_A_TIME, opener, opener_of_all, use_dropping};
pub use share::SharePanel;
pub use sites::SiteBanner;
