//! Controls and charts, which know nothing of the app's state.

pub mod chart;
mod controls;
mod dom;
mod dropdown;
mod file_picker;
mod files;
mod form;
mod icon;
mod long_select;
mod terms;
mod text_box;

pub use controls::{
    Labelled, Select, button, card, check_box, choice, data_table, empty_state, facts, icon_button, running_card,
    search_box, segmented, sentences, standing_badge,
};
pub use dom::{
    Theme, css_colour, download, download_from, fetch, fit_canvas, programs_folder, read_json_file, screen_density,
    site_url, text_width, use_size, use_unique_id,
};
pub use dropdown::{Dropdown, menu_item};
pub use echelon_session::Shared;
pub use file_picker::{FilePicker, listed, on_drop, only_file, share_of_reading};
pub use files::{TABLES, file_name};
pub use form::{FieldKind, Form, FormField, Refusal, Typed};
pub use icon::{Icon, icon};
pub use long_select::{has_words, long_select};
pub use terms::{TERMS, meaning, term};
pub use text_box::TextBox;
