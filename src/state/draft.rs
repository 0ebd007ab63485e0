//! Lets an import in progress survive a reload.

use crate::platform::drafts::{Draft, NamedFiles};
use serde_json::Value;
use yew::prelude::*;

/// `now` has the files and what was said of them, or is `None` while there is no import.
#[hook]
pub fn use_draft(draft: Draft, now: Option<(NamedFiles, Value)>, restore: Callback<(NamedFiles, Value)>) {
    let (has_begun, (files, said)) = (use_mut_ref(|| false), now.unzip());
    *has_begun.borrow_mut() |= files.is_some();
    let is_too_late = has_begun.clone();
    use_effect_with((), move |()| {
        wasm_bindgen_futures::spawn_local(async move {
            if let Some((files, said)) = draft.restore().await.filter(|_| !*is_too_late.borrow()) {
                restore.emit((files, said.parse().unwrap_or_default()));
            }
        });
        move || draft.keep_files(None)
    });
    use_effect_with(files, move |files| {
        has_begun.borrow().then(|| draft.keep_files(files.as_ref())).unwrap_or_default()
    });
    use_effect_with(said, move |said| said.iter().for_each(|said| draft.keep_said(&said.to_string())));
}
