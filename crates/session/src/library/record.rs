//! What is kept of a scenario, as JSON. Every later release must read what this one writes.
//!
//! Format 1 has the whole scenario in its text. Format 2 is for a scenario with sales: its text has the decisions,
//! and names the chunks of the facts, of the current orders and of the last optimization.

use super::{Entry, Record, names, plan_cache};
use crate::optimization::{Phase, Run};
use crate::settings::Settings;
use crate::store::{Kept, Opening, Origin};
use crate::{Content, Purchasing, Shared, write_scenario};
use echelon_buying::{Chunk, Decisions, Facts, SharedBook};
use echelon_model::Scenario;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

const DAMAGED: &str = "Its record is damaged.";

type SettingsMap = Map<String, Value>;

#[derive(Deserialize)]
struct Text<'a> {
    format: u64,
    #[serde(default)]
    settings: SettingsMap,
    #[serde(borrow)]
    scenario: Option<&'a RawValue>,
    #[serde(default)]
    facts: Vec<String>,
    book: Option<String>,
    #[serde(borrow)]
    decisions: Option<&'a RawValue>,
    #[serde(borrow)]
    answer: Option<&'a RawValue>,
}

/// `settings` has the questions too.
pub fn of_scenario(scenario: &Shared<Scenario>, settings: SettingsMap, run: Option<&Run>) -> Record {
    let answer = run.and_then(|run| write_run(run, run.scenario.same_as(scenario))).unwrap_or("null".into());
    let (scenario, settings) = (write_scenario(scenario), Value::Object(settings));
    let text = format!(r#"{{"format":1,"scenario":{scenario},"settings":{settings},"answer":{answer}}}"#);
    Record { text, chunks: Vec::new() }
}

/// `answer` is what [`answer_chunk`] gave.
pub fn of_purchasing(purchasing: &Purchasing, settings: SettingsMap, answer: Option<&Chunk>) -> Record {
    let (facts, book) = (purchasing.facts().chunks(), purchasing.decisions().book.chunk());
    let text = format!(
        r#"{{"format":2,"facts":{},"book":"{}","decisions":{},"settings":{},"answer":{}}}"#,
        json!(names(facts)),
        book.digest(),
        serde_json::to_string(&**purchasing.decisions()).expect("decisions have only text keys"),
        Value::Object(settings),
        json!(answer.map(|chunk| chunk.digest().to_string())),
    );
    Record { text, chunks: facts.iter().chain([book]).chain(answer).cloned().collect() }
}

pub fn answer_chunk(run: &Run) -> Option<Chunk> {
    write_run(run, false).map(|text| Chunk::new(text.into()))
}

/// Piece by piece, since a large recommendation would take ten times its size as a `Value`.
fn write_run(run: &Run, is_of_the_record: bool) -> Option<String> {
    let Phase::Done(recommendation) = &run.phase else { return None };
    Some(format!(
        r#"{{"scenario":{},"recommendation":{},"seconds":{},"stopped":{},"history":{},"settings":{}}}"#,
        if is_of_the_record { "null".into() } else { write_scenario(&run.scenario) },
        serde_json::to_string(&**recommendation).expect("a recommendation has only text keys"),
        json!(run.seconds),
        run.was_stopped,
        json!(run.history),
        Value::Object(run.settings.to_map()),
    ))
}

/// Reading changes nothing, so a record that is refused stays as it is. `plan` is the entry's cached one, and `build`
/// names this program.
pub fn read(entry: Entry, record: &Record, plan: Option<&Record>, build: &str) -> Result<Opening, String> {
    let refusal = |cause| format!("\"{}\" could not be opened, and was left as it is.\n{cause}", entry.name);
    let (content, settings, run) = read_parts(record).map_err(refusal)?;
    let content = match (content, plan.and_then(|plan| plan_cache::read(plan, build))) {
        (Content::Purchasing(purchasing), Some(plan)) => Content::Purchasing(purchasing.with_plan(Shared::new(plan))),
        (content, _) => content,
    };
    let origin = Origin::Library(Kept { entry, run: run.map(Shared::new) });
    Ok(Opening { settings: Some(settings), ..Opening::of_content(content, origin) })
}

fn read_parts(record: &Record) -> Result<(Content, SettingsMap, Option<Run>), String> {
    #[derive(Deserialize)]
    struct Format {
        format: u64,
    }
    let text = match serde_json::from_str::<Text>(&record.text) {
        Ok(text) if text.format <= 2 => text,
        _ if serde_json::from_str(&record.text).is_ok_and(|Format { format }| format > 2) => {
            return Err("A newer version of Echelon saved it.".into());
        }
        _ => return Err(DAMAGED.into()),
    };
    let (settings, answer) = (Settings::new(1).with_map(&text.settings), text.answer.map_or("null", RawValue::get));
    if let Some(scenario) = text.scenario {
        let content = Content::new(Scenario::from_json(scenario.get()).map_err(|problems| problems.to_string())?);
        let run = read_run(answer.as_bytes(), || content.whole(), settings);
        return Ok((content, text.settings, run));
    }
    let chunks = text.facts.iter().map(|name| record.chunk(name)).collect::<Option<_>>().ok_or(DAMAGED)?;
    let facts = Facts::from_chunks(chunks).map_err(|_| DAMAGED)?;
    let mut decisions: Decisions =
        text.decisions.and_then(|json| serde_json::from_str(json.get()).ok()).ok_or(DAMAGED)?;
    decisions.book = text.book.and_then(|name| SharedBook::from_chunk(record.chunk(&name)?).ok()).ok_or(DAMAGED)?;
    let content = Content::Purchasing(Purchasing::new(facts, decisions, None));
    let answer = record.chunk(answer.trim_matches('"'));
    let run = answer.and_then(|answer| read_run(answer.bytes(), || content.whole(), settings));
    Ok((content, text.settings, run))
}

fn read_run(answer: &[u8], of_the_record: impl Fn() -> Shared<Scenario>, settings: Settings) -> Option<Run> {
    #[derive(Deserialize)]
    struct Answer<'a> {
        #[serde(borrow)]
        scenario: Option<&'a RawValue>,
        recommendation: Value,
        #[serde(default)]
        seconds: f64,
        #[serde(default)]
        stopped: bool,
        #[serde(default)]
        history: Value,
        settings: Option<SettingsMap>,
    }
    let answer: Answer = serde_json::from_str(std::str::from_utf8(answer).ok()?).ok()?;
    let scenario = match answer.scenario {
        None => of_the_record(),
        Some(earlier) => Shared::new(Scenario::from_json(earlier.get()).ok()?),
    };
    let mut run = Run::new(scenario, 0, answer.settings.map_or(settings, |own| settings.with_map(&own)), 0.0);
    run.phase = Phase::Done(Shared::new(serde_json::from_value(answer.recommendation).ok()?));
    (run.seconds, run.was_stopped) = (answer.seconds, answer.stopped);
    run.history = serde_json::from_value(answer.history).unwrap_or_default();
    Some(run)
}
