//! A scenario in the fragment of an address: `#e1.DATA.CHECK`. The digit is the link's version, DATA is
//! deflated JSON in URL-safe Base64, and CHECK is that JSON's CRC-32. CHECK comes last because chat tools
//! drop a `-` or `_` from the end of a link.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use echelon_model::Scenario;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use serde_json::{Map, Value};

const VERSION: u32 = 1;
const MOST_UNPACKED: usize = 50_000_000;

/// A scenario and how to show it, as the fragment of an address carries them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    pub scenario: Scenario,
    /// How to run and show it, such as `seed`, `replications` and `view`. A reader skips keys it does not know.
    pub settings: Map<String, Value>,
}

/// The version, and what follows it.
fn parts(text: &str) -> Option<(u32, &str)> {
    let (address, fragment) = text.split_once('#').or_else(|| text.split_once("%23")).unwrap_or(("", text));
    let (version, rest) = fragment.trim_start().strip_prefix('e')?.split_once('.').unwrap_or((fragment.get(1..)?, ""));
    let is_address = !address.contains(['{', ',', ';']) && (text.contains(['#', '%']) || rest.len() > 100);
    version.parse().ok().filter(|_| is_address).map(|version| (version, rest))
}

impl Link {
    /// Chat tools cut a link that has more characters than this.
    pub const SAFE_LENGTH: usize = 2000;

    pub fn new(scenario: Scenario) -> Self {
        Self { scenario, settings: Map::new() }
    }

    /// Whether an address, or its fragment, is meant as a link, though perhaps a damaged one.
    pub fn is_link(text: &str) -> bool {
        parts(text).is_some()
    }

    /// With its `#`.
    pub fn to_fragment(&self) -> String {
        let mut json = self.settings.clone();
        json.insert("scenario".into(), self.scenario.to_value());
        let json = Value::Object(json).to_string();
        let data = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 9));
        format!("#e{VERSION}.{data}.{:08x}", crc32fast::hash(json.as_bytes()))
    }

    /// Forgives line breaks inside it and punctuation after it, as mail adds them.
    pub fn read(text: &str) -> Result<Self, String> {
        let (version, rest) = parts(text).ok_or("This is not a link to a scenario.")?;
        if version > VERSION {
            return Err(format!(
                "The link has version {version}, and this Echelon reads version {VERSION}. Open it with a newer one."
            ));
        }
        let rest = ["%20", "%0A", "%0D"].iter().fold(rest.to_owned(), |rest, space| rest.replace(space, ""));
        let rest: String = rest.split_whitespace().collect();
        let (data, check) = rest.split_once('.').and_then(|(data, rest)| Some((data, rest.get(..8)?))).ok_or(
            "The link is cut off: its end is missing. Chat tools shorten long links, so ask for the whole of it, or for a file.",
        )?;
        let damaged = || "The link is damaged: some of its characters have changed. Ask for it again, or for a file.";
        let packed = URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
        let json = decompress_to_vec_with_limit(&packed, MOST_UNPACKED).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => "The link unpacks to more than 50 MB.",
            _ => damaged(),
        })?;
        if u32::from_str_radix(check, 16) != Ok(crc32fast::hash(&json)) {
            return Err(damaged().into());
        }
        let Ok(Value::Object(mut settings)) = serde_json::from_slice(&json) else { return Err(damaged().into()) };
        let scenario = Scenario::from_value(settings.shift_remove("scenario").ok_or(damaged())?);
        Ok(Self { scenario: scenario.map_err(|problems| problems.to_string())?, settings })
    }
}
