//! Reading a history, for every command that takes one, and what becomes of doubts.

use crate::args::Columns;
use crate::failure::Failure;
use crate::io;
use echelon_files::{DemandHistory, DemandOptions, DemandSource, Doubt, Remembered};
use echelon_model::Scenario;
use std::path::Path;

pub fn read(path: &Path, bytes: Vec<u8>, options: &DemandOptions, args: &Columns) -> Result<DemandHistory, Failure> {
    read_after(None, path, bytes, options, args)
}

/// With an earlier scenario it is read as that one's was, and joined on.
pub fn read_after(
    earlier: Option<&Scenario>,
    path: &Path,
    bytes: Vec<u8>,
    options: &DemandOptions,
    args: &Columns,
) -> Result<DemandHistory, Failure> {
    let source = DemandSource::read(&bytes, options.code_page.as_deref());
    drop(bytes);
    let table = source.and_then(|source| match earlier {
        Some(earlier) => Remembered::of(earlier).table(&source, options),
        None => source.table(options),
    });
    let mut history =
        table.map_err(|error| Failure::in_file(path, error))?.history.map_err(|cause| Failure::in_file(path, cause))?;
    if let Some(path) = &args.in_stock {
        history.mark_stock_outs(&io::read(path)?).map_err(|error| Failure::in_file(path, error))?;
    }
    if let Some(earlier) = earlier {
        history = history.continuing(earlier).map_err(|error| Failure::in_file(path, error))?;
    }
    let given = Columns::flags(options);
    raise(path, &history.doubts.iter().map(|doubt| with_flags(doubt, &given)).collect::<Vec<_>>(), args)?;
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
