//! An import in progress, or the Lab's table, kept for a reload of its own tab. The files go to IndexedDB, and what was said of them
//! to the tab's session storage, which is written at once.

use super::database::{Unavailable, connect_to};
use super::protocol::MOST_BYTES_HELD;
use gloo::utils::window;
use idb::{KeyRange, TransactionMode};
use js_sys::{Array, Date};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, Storage};

const STORES: [&str; 1] = ["files"];
/// The files of a tab that was closed are deleted once they are this old.
const MS_KEPT: f64 = 24.0 * 3600.0 * 1000.0;

/// Each with its name.
pub type NamedFiles = Vec<Option<(String, Blob)>>;

/// One kind of import.
#[derive(Clone, Copy)]
pub struct Draft(&'static str);

pub const HISTORY: Draft = Draft("history");
pub const SALES: Draft = Draft("sales");
pub const TRIALS: Draft = Draft("trials");

fn session() -> Option<Storage> {
    window().session_storage().ok()?
}

/// Stores the new files under their time, and deletes those that they replace or that nobody came back for.
async fn swap(old: Option<f64>, new: Option<(f64, Array)>) -> Result<(), Unavailable> {
    let connection = connect_to("echelon-drafts", &STORES).await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadWrite)?;
    let store = transaction.object_store(STORES[0])?;
    store.delete(KeyRange::upper_bound(&(Date::now() - MS_KEPT).into(), None)?)?;
    old.map(|key| store.delete(JsValue::from(key))).transpose()?;
    new.map(|(key, files)| store.put(&files, Some(&key.into()))).transpose()?;
    transaction.await?.is_committed().then_some(()).ok_or(Unavailable)
}

impl Draft {
    fn item(self, part: &str) -> String {
        format!("echelon-{}-{part}", self.0)
    }

    fn key(self) -> Option<f64> {
        session()?.get_item(&self.item("key")).ok()??.parse().ok()
    }

    pub fn exists(self) -> bool {
        self.key().is_some()
    }

    /// If storage refuses, the import still works, and only a reload loses it.
    pub fn keep_files(self, files: Option<&NamedFiles>) {
        let (old, Some(session)) = (self.key(), session()) else { return };
        let slot = |file: &Option<(String, Blob)>| {
            file.as_ref().map_or(JsValue::NULL, |(name, blob)| Array::of2(&name.into(), blob).into())
        };
        let key = Date::now() + f64::from(getrandom::u32().unwrap_or_default()) / f64::from(u32::MAX);
        // A copy of a huge export would crowd the plans out of the browser's storage.
        let files =
            files.filter(|files| files.iter().flatten().map(|file| file.1.size()).sum::<f64>() <= MOST_BYTES_HELD);
        let new = files.map(|files| (key, files.iter().map(slot).collect()));
        let _ = if new.is_some() {
            session.set_item(&self.item("key"), &key.to_string())
        } else {
            session.remove_item(&self.item("key"))
        };
        if old.is_some() || new.is_some() {
            wasm_bindgen_futures::spawn_local(async move { swap(old, new).await.unwrap_or_default() });
        }
    }

    pub fn keep_said(self, json: &str) {
        session().map(|session| session.set_item(&self.item("said"), json));
    }

    /// For a draft that is one text, and may be too long for session storage.
    pub fn keep_text(self, text: Option<&str>) {
        self.keep_files(text.map(|text| vec![Some((String::new(), gloo::file::Blob::new(text).into()))]).as_ref());
        self.keep_said("");
    }

    pub async fn restore_text(self) -> Option<String> {
        let (_, blob) = self.restore().await?.0.pop()??;
        wasm_bindgen_futures::JsFuture::from(blob.text()).await.ok()?.as_string()
    }

    pub async fn restore(self) -> Option<(NamedFiles, String)> {
        let (key, said) = (self.key()?, session()?.get_item(&self.item("said")).ok()??);
        let connection = connect_to("echelon-drafts", &STORES).await.ok()?;
        let store = connection.0.transaction(&STORES, TransactionMode::ReadOnly).ok()?.object_store(STORES[0]).ok()?;
        let slots: Array = store.get(JsValue::from(key)).ok()?.await.ok()??.dyn_into().ok()?;
        let file = |slot: JsValue| {
            slot.dyn_into().ok().and_then(|pair: Array| Some((pair.get(0).as_string()?, pair.get(1).dyn_into().ok()?)))
        };
        Some((slots.iter().map(file).collect(), said))
    }
}
