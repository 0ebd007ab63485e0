//! A link in the page's address.

use crate::platform::address;
use crate::state::settings::View;
use crate::state::store::{Action, OpenLesson, Opening, Origin};
use echelon_files::Link;
use serde_json::Value;

/// What the address's link opens: a lesson or a scenario, and then its note.
pub fn linked() -> Option<Result<Vec<Action>, String>> {
    let fragment = Some(address().hash()).filter(|fragment| Link::is_link(fragment))?;
    let actions = |Link { scenario, settings, .. }| {
        let note = Action::Note(settings.get("note").and_then(Value::as_str).map(String::from));
        if let Some(lesson) = settings.get("lesson") {
            return Ok(vec![Action::Teach(Some(OpenLesson::of_link(lesson)?)), note]);
        }
        let view = settings.get("view").and_then(View::of_key);
        Ok(vec![
            Action::Open(
                Opening { view, settings: Some(settings), ..Opening::new(scenario, Origin::Link(fragment.clone())) }
                    .into(),
            ),
            note,
        ])
    };
    Some(
        Link::read(&fragment)
            .and_then(actions)
            .map_err(|cause| format!("The link could not be opened, and nothing was changed.\n{cause}")),
    )
}
