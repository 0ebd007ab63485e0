//! The names of files, and the kinds that pickers accept.

pub const TABLES: &str = ".csv,.tsv,.txt,.xlsx,.xls,.ods";

/// A name, up to any remark in brackets, as the start of a file's.
pub fn file_name(name: &str, ending: &str) -> String {
    let name = name.split(" (").next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> =
        name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
    format!("{}{ending}", if words.is_empty() { "scenario".into() } else { words.join("-") })
}
