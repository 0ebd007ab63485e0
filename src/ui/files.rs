//! The names of files, and the kinds that pickers accept.

pub const TABLES: &str = ".csv,.tsv,.txt,.xlsx,.xls,.ods";

/// A letter may take four bytes, and file systems allow a name 255.
const MOST_LETTERS: usize = 50;

/// A name, up to any remark in brackets, as the start of a file's.
pub fn file_name(name: &str, ending: &str) -> String {
    let name = name.split(" (").next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> =
        name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
    let start: String = words.join("-").chars().take(MOST_LETTERS).collect();
    format!("{}{ending}", if start.is_empty() { "scenario" } else { &start })
}
