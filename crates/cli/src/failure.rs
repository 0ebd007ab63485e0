//! How a command fails, and with which exit status.

use echelon_model::{Problem, Severity};
use echelon_study::Error;
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

pub enum Failure {
    /// The lines to print.
    BadInput(Vec<String>),
    TargetsNotMet(String),
    Internal(String),
}

impl Failure {
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::BadInput(cause.to_string().lines().map(|line| format!("error: {}: {line}", name(path))).collect())
    }

    pub fn of_study(scenario: &Path, error: impl Into<Error>) -> Self {
        match error.into() {
            Error::Invalid(problems) => {
                Self::BadInput(problems.0.iter().map(|problem| describe(scenario, problem)).collect())
            }
            Error::Table(cause) => Self::in_file(scenario, cause),
            unreached @ Error::OutOfReach(_) => Self::TargetsNotMet(unreached.to_string()),
            other => Self::Internal(other.to_string()),
        }
    }

    /// For a failure that is passed over, and only noted.
    pub fn cause(&self) -> String {
        self.text_and_status().0.replace("error: ", "").replace('\n', " ")
    }

    fn text_and_status(&self) -> (String, u8) {
        match self {
            Self::Internal(cause) => (format!("error: {cause}"), 1),
            Self::BadInput(lines) => (lines.join("\n"), 2),
            Self::TargetsNotMet(why) => (format!("error: {why}"), 3),
        }
    }

    pub fn report(self) -> ExitCode {
        let (text, status) = self.text_and_status();
        eprintln!("{text}");
        ExitCode::from(status)
    }
}

pub fn is_link(path: &Path) -> bool {
    path.to_str().is_some_and(echelon_files::Link::is_link) && !path.exists()
}

fn name(path: &Path) -> String {
    if is_link(path) { "link".into() } else { path.display().to_string() }
}

pub fn describe(scenario: &Path, problem: &Problem) -> String {
    let severity = if problem.severity == Severity::Error { "error" } else { "warning" };
    format!("{severity}: {}: {problem}", name(scenario))
}
