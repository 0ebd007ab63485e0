//! The method lab's IndexedDB: the latest series, its finished runs, and evaluations. The page uses the first and
//! the workers the others. Where storage fails, nothing is found and nothing kept, and the series goes on.

use super::database::{Connection, Unavailable, connect_to};
use echelon_study::Error;
use echelon_study::benchmark::{Context, Fitness, Key, Run, Store};
use idb::{KeyRange, ObjectStore, Query, TransactionMode};
use js_sys::{Float64Array, Uint8Array};
use wasm_bindgen::JsValue;

const STORES: [&str; 3] = ["series", "runs", "evaluations"];
const LATEST: &str = "latest";
/// From so many stock-point-days on, a simulation takes ten times as long as a miss and a write, so the store
/// pays once a tenth of its look-ups hit. `scripts/bench store` measures it.
const PAYS_FROM: u64 = 1_000_000;

pub struct LabStore {
    connection: Option<Connection>,
    keeps_all: bool,
}

/// Half of a context is as good as unique, and every record has it.
fn key(context: &Context, rest: &[u8]) -> JsValue {
    Uint8Array::from(&[&context[..16], rest].concat()[..]).into()
}

fn all_of(context: &Context) -> Result<Query, Unavailable> {
    Ok(KeyRange::bound(&key(context, &[]), &key(context, &[u8::MAX; 4096]), None, None)?.into())
}

fn fitness(value: &JsValue) -> Fitness {
    let pair = Float64Array::new(value);
    Fitness::new(pair.get_index(0), pair.get_index(1))
}

impl LabStore {
    pub async fn open(keeps_all: bool) -> Self {
        Self { connection: connect_to("echelon-lab", &STORES).await.ok(), keeps_all }
    }

    fn reading(&self, name: &str) -> Result<ObjectStore, Unavailable> {
        Ok(self
            .connection
            .as_ref()
            .ok_or(Unavailable)?
            .0
            .transaction(&[name], TransactionMode::ReadOnly)?
            .object_store(name)?)
    }

    /// Whether it was written.
    async fn write(&self, name: &str, change: impl FnOnce(&ObjectStore) -> Result<(), Unavailable>) -> bool {
        let written = async {
            let transaction =
                self.connection.as_ref().ok_or(Unavailable)?.0.transaction(&[name], TransactionMode::ReadWrite)?;
            change(&transaction.object_store(name)?)?;
            Ok::<_, Unavailable>(transaction.await?.is_committed())
        };
        written.await.unwrap_or(false)
    }

    pub async fn latest(&self) -> Option<String> {
        self.reading("series").ok()?.get(JsValue::from(LATEST)).ok()?.await.ok()??.as_string()
    }

    pub async fn set_latest(&self, json: &str) {
        self.write("series", |store| Ok(store.put(&json.into(), Some(&LATEST.into())).map(drop)?)).await;
    }

    /// One that cannot be read is left out, and so is done again.
    pub async fn runs(&self, series: &Context) -> Vec<Run> {
        let texts = async { Ok::<_, Unavailable>(self.reading("runs")?.get_all(Some(all_of(series)?), None)?.await?) };
        texts
            .await
            .unwrap_or_default()
            .iter()
            .filter_map(|text| serde_json::from_str(&text.as_string()?).ok())
            .collect()
    }

    pub async fn keep(&self, series: &Context, run: &Run) -> bool {
        let (json, key) =
            (serde_json::to_string(run).expect("a run is plain data"), key(series, &(run.number as u32).to_be_bytes()));
        self.write("runs", |store| Ok(store.put(&json.into(), Some(&key)).map(drop)?)).await
    }

    pub async fn clear(&self) {
        for name in STORES {
            self.write(name, |store| Ok(store.clear().map(drop)?)).await;
        }
    }
}

impl Store for LabStore {
    fn takes(&self, work: u64) -> bool {
        self.connection.is_some() && (self.keeps_all || work >= PAYS_FROM)
    }

    async fn get(&self, context: &Context, keys: &[Key]) -> Result<Vec<Option<Fitness>>, Error> {
        let found = async {
            let store = self.reading("evaluations")?;
            let requests: Vec<_> = keys
                .iter()
                .map(|own| store.get(key(context, own)).map(IntoFuture::into_future))
                .collect::<Result<_, _>>()?;
            let mut found = Vec::new();
            for request in requests {
                found.push(request.await?.as_ref().map(fitness));
            }
            Ok::<_, Unavailable>(found)
        };
        Ok(found.await.unwrap_or_else(|_| vec![None; keys.len()]))
    }

    async fn all(&self, context: &Context) -> Result<Vec<(Key, Fitness)>, Error> {
        let found = async {
            let store = self.reading("evaluations")?;
            let (keys, values) = (
                store.get_all_keys(Some(all_of(context)?), None)?.into_future(),
                store.get_all(Some(all_of(context)?), None)?.into_future(),
            );
            let record =
                |(key, value): (&JsValue, &JsValue)| (Uint8Array::new(key).to_vec().split_off(16), fitness(value));
            Ok::<_, Unavailable>(keys.await?.iter().zip(&values.await?).map(record).collect())
        };
        Ok(found.await.unwrap_or_default())
    }

    async fn put(&self, context: &Context, records: &[(Key, Fitness)]) -> Result<(), Error> {
        let pair = |fitness: &Fitness| Float64Array::from(&[fitness.objective(), fitness.violation()][..]).into();
        self.write("evaluations", |store| {
            records
                .iter()
                .try_for_each(|(own, fitness)| Ok(store.put(&pair(fitness), Some(&key(context, own))).map(drop)?))
        })
        .await;
        Ok(())
    }
}
