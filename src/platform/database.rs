//! IndexedDB. Two stores share their keys: `entries` is small enough to list, and `contents`
//! has the records, as JSON text.

use super::structured::{from_js, to_js};
use idb::{Database, DatabaseEvent, Factory, ObjectStoreParams, TransactionMode};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

const STORES: [&str; 2] = ["entries", "contents"];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub name: String,
    /// Counts the saves, so that a tab notices another's.
    pub revision: u32,
    /// Milliseconds since 1970.
    pub updated: f64,
}

/// The browser refused: its storage is full, blocked or missing.
pub struct Unavailable;

impl From<idb::Error> for Unavailable {
    fn from(_: idb::Error) -> Self {
        Self
    }
}

/// Closes when dropped, so that it never holds up another tab's upgrade.
pub(super) struct Connection(pub Database);

impl Drop for Connection {
    fn drop(&mut self) {
        self.0.close();
    }
}

async fn connect() -> Result<Connection, Unavailable> {
    connect_to("echelon", &STORES).await
}

pub(super) async fn connect_to(name: &str, stores: &'static [&str]) -> Result<Connection, Unavailable> {
    let mut request = Factory::new()?.open(name, None)?;
    request.on_upgrade_needed(move |event| {
        // If this fails, so does the first transaction.
        let _ = event.database().map(|database| {
            stores.iter().for_each(|name| drop(database.create_object_store(name, ObjectStoreParams::new())))
        });
    });
    Ok(Connection(request.await?))
}

/// The latest first.
pub async fn entries() -> Result<Vec<Entry>, Unavailable> {
    let connection = connect().await?;
    let store = connection.0.transaction(&STORES[..1], TransactionMode::ReadOnly)?.object_store(STORES[0])?;
    let mut entries: Vec<Entry> = store.get_all(None, None)?.await?.into_iter().filter_map(from_js).collect();
    entries.sort_unstable_by(|a, b| b.updated.total_cmp(&a.updated));
    Ok(entries)
}

pub async fn read(id: &str) -> Result<Option<(Entry, String)>, Unavailable> {
    let connection = connect().await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadOnly)?;
    let entry = transaction.object_store(STORES[0])?.get(JsValue::from(id))?.await?;
    let content = transaction.object_store(STORES[1])?.get(JsValue::from(id))?.await?;
    Ok(entry.and_then(from_js).zip(content.and_then(|content| content.as_string())))
}

/// Writes nothing, and gives false, if what is stored is not the revision before this one.
pub async fn write(entry: &Entry, content: &str) -> Result<bool, Unavailable> {
    let (connection, key) = (connect().await?, JsValue::from(&entry.id));
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadWrite)?;
    let (entries, contents) = (transaction.object_store(STORES[0])?, transaction.object_store(STORES[1])?);
    if entries
        .get(key.clone())?
        .await?
        .is_some_and(|stored| from_js::<Entry>(stored).is_none_or(|stored| stored.revision + 1 != entry.revision))
    {
        return Ok(false);
    }
    contents.put(&content.into(), Some(&key))?;
    entries.put(&to_js(entry), Some(&key))?;
    transaction.await?.is_committed().then_some(true).ok_or(Unavailable)
}

pub async fn delete(id: &str) -> Result<(), Unavailable> {
    let connection = connect().await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadWrite)?;
    for name in STORES {
        transaction.object_store(name)?.delete(JsValue::from(id))?;
    }
    transaction.await?.is_committed().then_some(()).ok_or(Unavailable)
}
