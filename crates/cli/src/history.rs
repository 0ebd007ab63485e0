//! Reading a history, for every command that takes one, and what becomes of doubts.

use crate::args::Columns;
use crate::failure::Failure;
use crate::io;
use echelon_files::{DemandHistory, DemandOptions, DemandSource, Doubt};
use std::path::Path;

pub fn read(path: &Path, bytes: Vec<u8>, options: &DemandOptions, args: &Columns) -> Result<DemandHistory, Failure> {
    let source = DemandSource::read(&bytes, options.code_page.as_deref());
    drop(bytes);
    let table = source.and_then(|source| source.table(options)).map_err(|error| Failure::in_file(path, error))?;
    let mut history = table.history.map_err(|cause| Failure::in_file(path, cause))?;
    let given = Columns::flags(options);
    raise(path, &history.doubts.iter().map(|doubt| with_flags(doubt, &given)).collect::<Vec<_>>(), args)?;
    if let Some(path) = &args.in_stock {
        history.mark_stock_outs(&io::read(path)?).map_err(|error| Failure::in_file(path, error))?;
    }
    Ok(history)
}

fn with_flags(doubt: &Doubt, given: &[String]) -> String {
    let further = |options| {
        Columns::flags(options).into_iter().filter(|flag| !given.contains(flag)).collect::<Vec<_>>().join(" ")
    };
    let flags: Vec<String> =
        doubt.answers.iter().map(|answer| further(&answer.options)).filter(|flags| !flags.is_empty()).collect();
    if flags.is_empty() { doubt.to_string() } else { format!("{doubt} Settle it with {}.", flags.join(" or ")) }
}

/// As warnings, or with `--strict` as a refusal.
pub fn raise(path: &Path, doubts: &[String], args: &Columns) -> Result<(), Failure> {
    if args.strict && !doubts.is_empty() {
        return Err(Failure::in_file(path, doubts.join("\n")));
    }
    doubts.iter().for_each(|doubt| eprintln!("warning: {}: {doubt}", path.display()));
    Ok(())
}

pub fn doubts(history: &DemandHistory) -> Vec<String> {
    history.doubts.iter().map(Doubt::to_string).collect()
}
