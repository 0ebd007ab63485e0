//! Simulates a lesson on a worker of its own.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request};
use crate::ui::Shared;
use echelon_study::lessons::Worked;
use std::rc::Rc;
use yew::prelude::*;

/// Its figures, or the share done, or why there can be none.
#[hook]
pub fn use_worked(json: &Rc<str>) -> Result<Result<Shared<Worked>, f64>, String> {
    let state = use_state(|| Ok(Err(0.0)));
    let set = state.setter();
    use_effect_with(json.clone(), move |json| {
        let errand = Errand::default();
        errand.start(&Request::Lesson(json.to_string()), 1, move |reply| match reply {
            Reply::Working(done) => set.set(Ok(Err(done))),
            Reply::Taught(worked) => set.set(Ok(Ok(Shared::new(worked)))),
            Reply::Refused(cause) | Reply::Crashed(cause) => set.set(Err(cause)),
            _ => {}
        });
        move || errand.stop()
    });
    (*state).clone()
}
