//! The lab's SQLite file: evaluations and finished runs, shared by any number of processes on one machine.

use echelon_study::Error;
use echelon_study::benchmark::{Context, Fitness, Key, Run, Store};
use rusqlite::{Connection, ErrorCode, OptionalExtension, Transaction, TransactionBehavior, params};
use std::path::Path;
use std::time::Duration;

/// "ECHL", so that another program's database is never written to.
const APPLICATION: i32 = 0x4543_484c;
const VERSION: i32 = 1;
const PATIENCE: Duration = Duration::from_secs(60);
/// From so many stock-point-days on, a simulation takes ten times as long as a miss and a write, so the store
/// pays once a tenth of its look-ups hit. `scripts/bench store` measures it.
const PAYS_FROM: u64 = 100_000;
const TABLES: &str = "
    CREATE TABLE contexts (id INTEGER PRIMARY KEY, hash BLOB UNIQUE NOT NULL);
    CREATE TABLE evaluations (context INTEGER, key BLOB, objective REAL, violation REAL, PRIMARY KEY (context, key)) WITHOUT ROWID;
    CREATE TABLE runs (series BLOB, number INTEGER, json TEXT, PRIMARY KEY (series, number));";

/// Without a connection it keeps nothing.
pub struct Database {
    connection: Option<Connection>,
    keeps_all: bool,
}

fn failed(error: impl ToString) -> Error {
    Error::Store(error.to_string())
}

fn fitness(row: &rusqlite::Row) -> rusqlite::Result<Fitness> {
    Ok(Fitness::new(row.get("objective")?, row.get("violation")?))
}

impl Database {
    pub fn open(path: Option<&Path>, keeps_all: bool) -> Result<Self, Error> {
        let Some(path) = path else { return Ok(Self { connection: None, keeps_all }) };
        let connection = Connection::open(path).map_err(failed)?;
        connection.busy_timeout(PATIENCE).map_err(failed)?;
        let set_up = || -> rusqlite::Result<(i32, i32)> {
            let transaction = Transaction::new_unchecked(&connection, TransactionBehavior::Immediate)?;
            if transaction.query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |row| row.get(0))? {
                transaction.execute_batch(&format!(
                    "{TABLES} PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {VERSION};"
                ))?;
            }
            transaction.commit()?;
            connection.query_row("SELECT * FROM pragma_application_id, pragma_user_version", [], |row| row.try_into())
        };
        match set_up().map_err(failed)? {
            (APPLICATION, VERSION) => {}
            (APPLICATION, _) => return Err(failed("it is from a newer version of Echelon, and was left as it is")),
            _ => return Err(failed("it is another program's database, and was left as it is")),
        }
        // Changing the journal does not wait for locks; whoever holds one is making the same change.
        match connection.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA journal_mode = WAL;") {
            Err(error) if error.sqlite_error_code() != Some(ErrorCode::DatabaseBusy) => Err(failed(error)),
            _ => Ok(Self { connection: Some(connection), keeps_all }),
        }
    }

    fn with<T: Default>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T, Error> {
        self.connection.as_ref().map_or(Ok(T::default()), work).map_err(failed)
    }

    /// One that cannot be read is left out, and so is done again.
    pub fn runs(&self, series: &Context) -> Result<Vec<Run>, Error> {
        let texts: Vec<String> = self.with(|connection| {
            connection
                .prepare("SELECT json FROM runs WHERE series = ?")?
                .query_map([series], |row| row.get(0))?
                .collect()
        })?;
        Ok(texts.iter().filter_map(|text| serde_json::from_str(text).ok()).collect())
    }

    pub fn keep(&self, series: &Context, run: &Run) -> Result<(), Error> {
        let json = serde_json::to_string(run).expect("a run is plain data");
        self.with(|connection| {
            connection
                .execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?)", params![series, run.number as i64, json])
                .map(drop)
        })
    }
}

impl Store for Database {
    fn takes(&self, work: u64) -> bool {
        self.connection.is_some() && (self.keeps_all || work >= PAYS_FROM)
    }

    async fn get(&self, context: &Context, keys: &[Key]) -> Result<Vec<Option<Fitness>>, Error> {
        self.with(|connection| {
            let transaction = connection.unchecked_transaction()?;
            let mut query = transaction.prepare_cached(
                "SELECT objective, violation FROM contexts JOIN evaluations ON id = context WHERE hash = ? AND key = ?",
            )?;
            keys.iter().map(|key| query.query_row(params![context, key], fitness).optional()).collect()
        })
    }

    async fn all(&self, context: &Context) -> Result<Vec<(Key, Fitness)>, Error> {
        self.with(|connection| {
            let mut query = connection.prepare(
                "SELECT key, objective, violation FROM contexts JOIN evaluations ON id = context WHERE hash = ?",
            )?;
            query.query_map([context], |row| Ok((row.get("key")?, fitness(row)?)))?.collect()
        })
    }

    async fn put(&self, context: &Context, records: &[(Key, Fitness)]) -> Result<(), Error> {
        self.with(|connection| {
            let transaction = Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
            transaction.prepare_cached("INSERT OR IGNORE INTO contexts (hash) VALUES (?)")?.execute([context])?;
            for (key, fitness) in records {
                let mut insert = transaction.prepare_cached(
                    "INSERT OR IGNORE INTO evaluations SELECT id, ?, ?, ? FROM contexts WHERE hash = ?",
                )?;
                insert.execute(params![key, fitness.objective(), fitness.violation(), context])?;
            }
            transaction.commit()
        })
    }
}
