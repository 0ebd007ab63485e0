//! What is kept of a scenario, as JSON. Every later release must read what this one writes.

use crate::platform::database::{self, Entry};
use crate::platform::protocol::write_scenario;
use crate::state::optimization::{Phase, Run};
use crate::state::settings::Settings;
use crate::state::store::{Kept, Opening, Origin};
use crate::ui::Shared;
use echelon_model::Scenario;
use serde_json::{Value, json};

const FORMAT: u64 = 1;

/// Piece by piece, since a large recommendation would take ten times its size as a `Value`.
pub fn write(scenario: &Shared<Scenario>, settings: Settings, run: Option<&Run>) -> String {
    let answer = match run {
        Some(run @ Run { phase: Phase::Done(recommendation), .. }) => format!(
            r#"{{"scenario":{},"recommendation":{},"seconds":{},"stopped":{},"history":{},"settings":{}}}"#,
            if run.scenario.same_as(scenario) { "null".into() } else { write_scenario(&run.scenario) },
            serde_json::to_string(&**recommendation).expect("a recommendation has only text keys"),
            json!(run.seconds),
            run.was_stopped,
            json!(run.history),
            Value::Object(run.settings.to_map()),
        ),
        _ => "null".into(),
    };
    let (scenario, settings) = (write_scenario(scenario), Value::Object(settings.to_map()));
    format!(r#"{{"format":{FORMAT},"scenario":{scenario},"settings":{settings},"answer":{answer}}}"#)
}

/// Reading changes nothing, so a record that is refused stays as it is.
pub async fn open(id: &str) -> Result<Opening, String> {
    let stored = database::read(id).await.map_err(|_| "This browser's storage cannot be read.")?;
    let (entry, text) = stored.ok_or("That scenario is no longer in this browser.")?;
    let name = entry.name.clone();
    read(entry, &text).map_err(|cause| format!("\"{name}\" could not be opened, and was left as it is.\n{cause}"))
}

fn read(entry: Entry, text: &str) -> Result<Opening, String> {
    let mut record = serde_json::from_str(text).ok().filter(Value::is_object).ok_or("Its record is damaged.")?;
    if record["format"] != FORMAT {
        return Err("A newer version of Echelon saved it.".into());
    }
    let scenario = Scenario::from_value(record["scenario"].take()).map_err(|problems| problems.to_string())?;
    let settings = record["settings"].as_object().cloned().unwrap_or_default();
    let run = read_run(record["answer"].take(), &scenario, Settings::new(1).with_map(&settings)).map(Shared::new);
    Ok(Opening { settings: Some(settings), ..Opening::new(scenario, Origin::Library(Kept { entry, run })) })
}

fn read_run(mut answer: Value, scenario: &Scenario, settings: Settings) -> Option<Run> {
    let recommendation = serde_json::from_value(answer.get_mut("recommendation")?.take()).ok()?;
    let scenario = match answer["scenario"].take() {
        Value::Null => scenario.clone(),
        earlier => Scenario::from_value(earlier).ok()?,
    };
    let settings = answer["settings"].as_object().map_or(settings, |own| settings.with_map(own));
    let mut run = Run::new(Shared::new(scenario), 0, settings);
    run.phase = Phase::Done(Shared::new(recommendation));
    (run.seconds, run.was_stopped) = (answer["seconds"].as_f64().unwrap_or(0.0), answer["stopped"] == true);
    run.history = serde_json::from_value(answer["history"].take()).unwrap_or_default();
    Some(run)
}
