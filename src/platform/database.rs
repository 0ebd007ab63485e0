//! IndexedDB, and the library in it. `entries` is small enough to list. For each entry's id, `contents` has:
//!
//! - `ID`: the text of its record, and `ID/facts/DIGEST` for each chunk that the record names;
//! - `ID/plan`: the text of its cached plan, and `ID/plan/DIGEST` for each chunk of that.

use super::protocol::BUILD;
use super::structured::{from_js, to_js};
use echelon_buying::{Chunk, Digest};
use echelon_session::library::{Entry, Record, Storage};
use idb::{Database, DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, Query, TransactionMode};
use js_sys::Uint8Array;
use std::collections::HashSet;
use wasm_bindgen::{JsCast, JsValue};

const STORES: [&str; 2] = ["entries", "contents"];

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

/// The key of a record's text, and how the keys of its chunks begin.
struct Keys {
    text: JsValue,
    chunks: String,
}

impl Keys {
    fn of_record(id: &str) -> Self {
        Self { text: id.into(), chunks: format!("{id}/facts/") }
    }

    fn of_plan(id: &str) -> Self {
        Self { text: format!("{id}/plan").into(), chunks: format!("{id}/plan/") }
    }

    async fn stored_chunks(&self, contents: &ObjectStore) -> Result<Vec<Digest>, Unavailable> {
        let keys = contents.get_all_keys(Some(beginning_with(&self.chunks)?), None)?.await?;
        let digest = |key: &JsValue| Digest::parse(key.as_string()?.strip_prefix(&self.chunks)?);
        keys.iter().map(digest).collect::<Option<_>>().ok_or(Unavailable)
    }

    fn of_chunk(&self, digest: Digest) -> JsValue {
        format!("{}{digest}", self.chunks).into()
    }

    async fn read(&self, contents: &ObjectStore) -> Result<Option<Record>, Unavailable> {
        let Some(text) = contents.get(self.text.clone())?.await?.and_then(|text| text.as_string()) else {
            return Ok(None);
        };
        let digests = self.stored_chunks(contents).await?;
        let values = contents.get_all(Some(beginning_with(&self.chunks)?), None)?.await?;
        let chunk =
            |(digest, value): (Digest, JsValue)| Some(Chunk::stored(digest, value.dyn_ref::<Uint8Array>()?.to_vec()));
        Ok(Some(Record { text, chunks: digests.into_iter().zip(values).filter_map(chunk).collect() }))
    }

    /// Puts the chunks that are missing, and deletes those that are no longer named.
    async fn write(&self, contents: &ObjectStore, record: &Record) -> Result<(), Unavailable> {
        let mut stored: HashSet<Digest> = self.stored_chunks(contents).await?.into_iter().collect();
        let named: HashSet<Digest> = record.chunks.iter().map(Chunk::digest).collect();
        for &digest in stored.difference(&named) {
            contents.delete(self.of_chunk(digest))?;
        }
        for chunk in record.chunks.iter().filter(|chunk| stored.insert(chunk.digest())) {
            contents.put(&Uint8Array::from(chunk.bytes()), Some(&self.of_chunk(chunk.digest())))?;
        }
        contents.put(&record.text.as_str().into(), Some(&self.text))?;
        Ok(())
    }
}

fn beginning_with(start: &str) -> Result<Query, Unavailable> {
    Ok(KeyRange::bound(&start.into(), &format!("{start}~").into(), None, None)?.into())
}

/// An entry, its record, and any plan that is cached for it.
pub async fn read(id: &str) -> Result<Option<(Entry, Record, Option<Record>)>, Unavailable> {
    let connection = connect().await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadOnly)?;
    let entry = transaction.object_store(STORES[0])?.get(JsValue::from(id))?.await?.and_then(from_js);
    let contents = transaction.object_store(STORES[1])?;
    let record = Keys::of_record(id).read(&contents).await?;
    let plan = Keys::of_plan(id).read(&contents).await.unwrap_or_default();
    Ok(entry.zip(record).map(|(entry, record)| (entry, record, plan)))
}

/// Makes all of a change to the entries and the contents, or none of it.
async fn change<T>(
    work: impl AsyncFnOnce(&ObjectStore, &ObjectStore) -> Result<T, Unavailable>,
) -> Result<T, Unavailable> {
    let connection = connect().await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadWrite)?;
    match work(&transaction.object_store(STORES[0])?, &transaction.object_store(STORES[1])?).await {
        Ok(done) => transaction.await?.is_committed().then_some(done).ok_or(Unavailable),
        Err(refusal) => {
            // A request that throws does not by itself take back those before it.
            transaction.abort()?;
            Err(refusal)
        }
    }
}

pub async fn delete(id: &str) -> Result<(), Unavailable> {
    change(async |entries, contents| {
        entries.delete(JsValue::from(id))?;
        contents.delete(JsValue::from(id))?;
        contents.delete(beginning_with(&format!("{id}/"))?)?;
        Ok(())
    })
    .await
}

/// This browser's library.
pub struct Library;

impl Storage for Library {
    type Error = Unavailable;

    const BUILD: &str = BUILD;

    async fn write(&self, entry: &Entry, record: &Record) -> Result<bool, Unavailable> {
        let key = JsValue::from(&entry.id);
        change(async |entries, contents| {
            let is_the_one_before =
                |stored| from_js::<Entry>(stored).is_some_and(|old| old.revision + 1 == entry.revision);
            if !entries.get(key.clone())?.await?.is_none_or(is_the_one_before) {
                return Ok(false);
            }
            Keys::of_record(&entry.id).write(contents, record).await?;
            entries.put(&to_js(entry), Some(&key))?;
            Ok(true)
        })
        .await
    }

    async fn write_plan(&self, id: &str, plan: &Record) -> Result<(), Unavailable> {
        change(async |entries, contents| match entries.get(JsValue::from(id))?.await? {
            Some(_) => Keys::of_plan(id).write(contents, plan).await,
            None => Ok(()),
        })
        .await
    }

    fn now(&self) -> f64 {
        js_sys::Date::now()
    }

    fn new_id(&self) -> String {
        // Without randomness the time still tells ids apart, and a save never replaces another's entry.
        format!("{:x}-{:08x}", self.now() as u64, getrandom::u32().unwrap_or_default())
    }
}
