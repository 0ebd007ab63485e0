//! Files, standard output and the progress bar.

use crate::args::{Common, Export, extension};
use crate::failure::{self, Failure};
use echelon_export::Finding;
use echelon_files::{Link, Opened};
use echelon_layout::{CITIES, place_sites};
use echelon_model::Scenario;
use echelon_study::DEFAULT_SEED;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Map, Value};
use std::io::{self, Read, Write};
use std::path::Path;

fn unreadable(path: &Path, error: io::Error) -> Failure {
    Failure::in_file(path, format!("Cannot read it: {error}."))
}

/// For a file that need not be held whole.
pub fn stream(path: &Path) -> Result<Box<dyn Read>, Failure> {
    match path == Path::new("-") {
        true => Ok(Box::new(io::stdin())),
        false => Ok(Box::new(std::fs::File::open(path).map_err(|error| unreadable(path, error))?)),
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    stream(path)?.read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    Ok(bytes)
}

/// All of a file or a link that may be a scenario, and of any other its beginning and the rest to come.
pub fn peek(path: &Path) -> Result<(Vec<u8>, Box<dyn Read>), Failure> {
    if failure::is_link(path) {
        return Ok((read_or_link(path)?, Box::new(io::empty())));
    }
    let (mut input, mut bytes) = (stream(path)?, Vec::new());
    input.by_ref().take(1000).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    if !echelon_files::is_text_table(&bytes) {
        input.read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    }
    Ok((bytes, input))
}

/// A scenario, with how to run it.
pub struct Source {
    pub scenario: Scenario,
    pub seed: u64,
    /// A link's.
    pub settings: Map<String, Value>,
}

impl Source {
    pub fn replications(&self) -> Option<u32> {
        self.settings.get("replications")?.as_u64()?.try_into().ok()
    }
}

/// `path` may itself be a link.
pub fn open(path: &Path, common: &Common) -> Result<Source, Failure> {
    scenario_of(path, &read_or_link(path)?, common)
}

pub fn read_or_link(path: &Path) -> Result<Vec<u8>, Failure> {
    if failure::is_link(path) { Ok(path.as_os_str().as_encoded_bytes().into()) } else { read(path) }
}

pub fn scenario_of(path: &Path, bytes: &[u8], common: &Common) -> Result<Source, Failure> {
    let (scenario, settings) = match str::from_utf8(bytes).ok().filter(|text| Link::is_link(text)) {
        Some(text) => Link::read(text)
            .map(|link| (link.scenario, link.settings))
            .map_err(|cause| Failure::in_file(path, cause))?,
        None => {
            let opened = echelon_files::open_scenario(bytes).map_err(|error| {
                let hint = if echelon_files::list_chains(bytes).len() > 1 {
                    "\nUse echelon convert FILE OUT --chain NAME."
                } else {
                    ""
                };
                Failure::in_file(path, format!("{error}{hint}"))
            })?;
            (placed(path, opened), Map::new())
        }
    };
    let seed = common.seed.or(settings.get("seed").and_then(Value::as_u64)).or(scenario.seed).unwrap_or(DEFAULT_SEED);
    Ok(Source { scenario, seed, settings })
}

/// With its sites placed by their cities. Prints the notes.
pub fn placed(path: &Path, Opened { mut scenario, mut notes, cities, .. }: Opened) -> Scenario {
    if !cities.is_empty() {
        notes.extend(place_sites(CITIES, &mut scenario, &cities));
    }
    note(path, &notes);
    scenario
}

pub fn note(path: &Path, notes: &[String]) {
    notes.iter().for_each(|note| eprintln!("note: {}: {note}", path.display()));
}

/// As a workbook if the name says so, else as JSON.
pub fn write_scenario(path: &Path, scenario: &Scenario) -> Result<(), Failure> {
    if extension(path) != "xlsx" {
        return write(path, scenario.to_json());
    }
    write(path, echelon_files::scenario_to_workbook(scenario).map_err(|error| Failure::in_file(path, error))?)
}

pub fn export(wanted: &Export, finding: Finding, source: &Source) -> Result<(), Failure> {
    wanted.export.iter().try_for_each(|(path, form)| {
        write(
            path,
            finding.export(&source.scenario, source.seed, *form).map_err(|cause| Failure::in_file(path, cause))?,
        )
    })
}

/// An existing file is replaced in one step, so that a failed write cannot destroy a scenario.
pub fn write(path: &Path, text: impl AsRef<[u8]>) -> Result<(), Failure> {
    if path == Path::new("-") {
        return print(text);
    }
    let text = text.as_ref();
    let replace = || -> io::Result<()> {
        let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else {
            return std::fs::write(path, text);
        };
        let mut draft = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(&real))?;
        draft.write_all(text)?;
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
        Self::of("{bar:30} {percent:>3}% {msg}")
    }

    /// For work that goes at an even pace.
    pub fn with_time_left() -> Self {
        Self::of("{bar:30} {percent:>3}% {msg}, {eta} left")
    }

    fn of(template: &str) -> Self {
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        Self(ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, fraction: f64, message: &'static str) {
        self.0.set_message(message);
        self.0.set_position((fraction * 1000.0) as u64);
    }
}
