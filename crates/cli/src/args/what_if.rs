//! The grammar of `compare`, `sweep` and `plan`.

use super::{Export, effort, one_of, replications, share};
use clap::builder::TypedValueParser;
use clap::value_parser;
use echelon_model::{Patch, Verb};
use echelon_study::optimize::Effort;
use echelon_study::plan::{Approach, Crossover, MOST_STEPS};
use echelon_study::what_if::SweepAxis;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Compare {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// Compare only this one of its variants; may be repeated [default: all]
    #[arg(long, value_name = "NAME")]
    pub variant: Vec<String>,
    /// Compare a variant of one edit, such as 'demand.quantity*1.2' or 'lanes[Elko].lead_time=5'; may be repeated
    #[arg(long, value_name = "EDIT", value_parser = edit)]
    pub edit: Vec<Patch>,
    /// Optimize the unchanged scenario and each variant before comparing them
    #[arg(long)]
    pub optimize: bool,
    /// How long to optimize each case
    #[arg(long, default_value = "normal", requires = "optimize", value_parser = effort())]
    pub effort: Effort,
    /// How many times to simulate each case
    #[arg(long, value_name = "N", value_parser = replications())]
    pub replications: Option<u32>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("kind").required(true))]
pub struct Sweep {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// An edit with FROM:TO:COUNT for its value, such as 'stock[Elko].level=800:1600:9'; once or twice
    #[arg(long, value_name = "EDIT", group = "kind", value_parser = axis)]
    pub vary: Vec<SweepAxis>,
    /// Lower and raise each kind of input by this share
    #[arg(long, value_name = "SHARE", group = "kind", num_args = 0..=1, default_missing_value = "0.2", value_parser = share)]
    pub tornado: Option<f64>,
    /// Shut each supplier and warehouse in turn for this many days
    #[arg(long, value_name = "DAYS", group = "kind", num_args = 0..=1, default_missing_value = "14", value_parser = value_parser!(u32).range(1..))]
    pub stress: Option<u32>,
    /// Split the cases into N parts, do only part K, and print it for `echelon merge`
    #[arg(long, value_name = "K/N", conflicts_with_all = ["tornado", "stress", "export"])]
    pub shard: Option<echelon_study::Shard>,
    /// How many times to run each case [default: what a few seconds allow]
    #[arg(long, value_name = "N", value_parser = replications())]
    pub replications: Option<u32>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
pub struct Plan {
    /// A scenario as JSON, a workbook or a link; - for standard input
    pub scenario: PathBuf,
    /// The most steps that the plan may have
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u8).range(1..=MOST_STEPS as i64))]
    pub steps: u8,
    /// Types of action, or sites, to leave out
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub exclude: Vec<String>,
    /// How correlation guides the choice of actions
    #[arg(long, default_value = Approach::default().key(), value_parser = one_of(Approach::ALL, |approach| (approach.key(), Some(approach.label()))).map(|approach| *approach))]
    pub approach: Approach,
    /// How the search combines two plans into a new one
    #[arg(long, default_value = "one-point", value_parser = one_of(Crossover::ALL, |crossover| (crossover.key(), None)).map(|crossover| *crossover))]
    pub crossover: Crossover,
    /// How long to search
    #[arg(long, default_value = "normal", value_parser = effort())]
    pub effort: Effort,
    /// Measure the correlations between types of action instead
    #[arg(long, conflicts_with = "export")]
    pub measure: bool,
    /// Write the scenario here, with the plan applied or the measured correlations
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub export: Export,
}

/// `TABLE[SITE/PRODUCT].FIELD`, or a setting, then `=`, `*` or `+` and a value.
fn edit(text: &str) -> Result<Patch, String> {
    let (table, chosen, rest) = match text.split_once('[').zip(text.rsplit_once("].")) {
        Some(((table, _), (start, rest))) => (Some(table), start.get(table.len() + 1..).unwrap_or_default(), rest),
        None => {
            match text.split_once('.').filter(|(table, _)| *table != "transport" && !table.contains(['=', '*', '+'])) {
                Some((table, rest)) => (Some(table), "", rest),
                None => (None, "", text),
            }
        }
    };
    let at = rest.find(['=', '*', '+']).ok_or("Write it like demand.quantity*1.2 or lanes[Elko].lead_time=5.")?;
    let verb = [Verb::Set, Verb::Scale, Verb::Shift]["=*+".find(&rest[at..=at]).expect("it is one of them")];
    let value = serde_json::from_str(&rest[at + 1..]).unwrap_or_else(|_| serde_json::Value::from(&rest[at + 1..]));
    let (site, product) =
        chosen.split_once('/').unwrap_or(if table == Some("products") { ("", chosen) } else { (chosen, "") });
    let [site, product] = [site, product].map(|name| Some(name).filter(|name| !name.is_empty()));
    let mut patch = Patch::new(verb, None, Some(&rest[..at]), value).at(site, product);
    patch.table = table.map(String::from);
    Ok(patch)
}

fn axis(text: &str) -> Result<SweepAxis, String> {
    let patch = edit(text)?;
    let range: Option<Vec<f64>> = patch.value.as_str().and_then(|range| {
        range.split(':').map(|part| part.parse().ok().filter(|value: &f64| value.is_finite())).collect()
    });
    match range.as_deref() {
        Some(&[from, to, count]) if count >= 2.0 => Ok(SweepAxis::new(patch.with_value(()), from, to, count as usize)),
        _ => Err("End it with FROM:TO:COUNT, such as 0.8:1.2:5.".into()),
    }
}
