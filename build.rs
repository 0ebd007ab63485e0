//! Gives the page and its workers one id per build, so that a cached worker from another build is noticed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // What the two exchange or both store is defined in these; the rest of `src` is the page's alone.
    for path in [
        "src/platform/database.rs",
        "src/platform/lab_store.rs",
        "src/platform/protocol.rs",
        "src/worker",
        "crates/buying/src",
        "crates/export/src",
        "crates/files/src",
        "crates/forecast/src",
        "crates/model/src",
        "crates/search/src",
        "crates/session/src/task.rs",
        "crates/sim/src",
        "crates/study/src",
    ] {
        println!("cargo::rerun-if-changed={path}");
        hash_files(Path::new(path), &mut hasher)?;
    }

    println!("cargo::rustc-env=ECHELON_BUILD={:016x}", hasher.finish());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_files(entry, hasher))
}
