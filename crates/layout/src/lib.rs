//! Where things go on the screen. Pure geometry: nothing here knows of the DOM.
//!
//! ```
//! use echelon_layout::{Size, schematic};
//!
//! let scenario = echelon_model::examples::find("five-sites").unwrap().scenario();
//! let spots = schematic(&scenario, Size { width: 800.0, height: 600.0 });
//! assert_eq!(spots.len(), scenario.sites.len());
//! ```

mod addresses;
mod camera;
mod cities;
mod labels;
mod layers;
mod outlines;
mod schematic;

pub use addresses::locate_addresses;
pub use camera::{Camera, Size, Spot, nearest_copy, project, unproject};
pub use cities::{CITIES, City, all_cities, find_cities, locate_cities, place_sites};
pub use labels::{Anchor, Label, Mark, place_labels};
pub use outlines::Outlines;
pub use schematic::schematic;
