//! Files, standard output and the progress bar.

use crate::failure::Failure;
use echelon_model::Scenario;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Read, Write};
use std::path::Path;

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read =
        if path == Path::new("-") { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    read.map_err(|error| Failure::in_file(path, format!("Cannot read it: {error}.")))
}

pub fn read_scenario(path: &Path) -> Result<Scenario, Failure> {
    echelon_files::read_scenario(&read(path)?).map_err(|problems| Failure::of_study(path, problems))
}

/// An existing file is replaced in one step, so that a failed write cannot destroy a scenario.
pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let replace = || -> io::Result<()> {
        let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else {
            return std::fs::write(path, text);
        };
        let mut draft = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(&real))?;
        draft.write_all(text.as_bytes())?;
        draft.as_file().set_permissions(real.metadata()?.permissions())?;
        draft.persist(real)?;
        Ok(())
    };
    replace().map_err(|error| Failure::in_file(path, format!("Cannot write it: {error}.")))
}

/// A reader that stops early, as `head` does, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    match io::stdout().write_all(bytes.as_ref()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Internal(format!("Cannot print: {error}.")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    print(serde_json::to_string_pretty(value).expect("reports have only text keys") + "\n")
}

/// Shows on stderr if that is a terminal, and clears itself when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}").expect("the template is valid");
        Self(ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, fraction: f64, message: &'static str) {
        self.0.set_message(message);
        self.0.set_position((fraction * 1000.0) as u64);
    }
}
