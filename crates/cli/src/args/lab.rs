//! The grammar of `lab` and `merge`.

use super::{Export, share};
use clap::value_parser;
use echelon_model::number::{self, Decimal};
use echelon_study::Shard;
use echelon_study::benchmark::{Budget, Entry, Goal, Memory, Series};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Lab {
    /// A scenario as JSON, a workbook or a link; - for standard input
    #[arg(required_unless_present = "list")]
    pub scenario: Option<PathBuf>,
    /// List the methods and their settings
    #[arg(long)]
    pub list: bool,
    /// The methods to compare [default: those named in --set, or else the twelve usual ones]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub methods: Vec<String>,
    /// Values to try, such as de.scale=0.5,0.8; without any, its four usual ones. May be repeated
    #[arg(long, value_name = "METHOD.SETTING=VALUES", value_parser = setting)]
    pub set: Vec<(String, String, Vec<f64>)>,
    /// Try only 16 balanced combinations of each method's settings (an L16 orthogonal array)
    #[arg(long)]
    pub l16: bool,
    /// How many times to run each method with each choice of settings
    #[arg(long, value_name = "N", default_value_t = Series::default().repeats)]
    pub repeats: u32,
    /// How many candidate policies a run may try, or "entropy" to set that from the size of the search space
    #[arg(long, value_name = "N", default_value = "2000", value_parser = budget)]
    pub budget: Budget,
    /// End a run at this cost or profit, or at "optimum", found by trying the whole grid
    #[arg(long, value_name = "VALUE", value_parser = goal, allow_negative_numbers = true)]
    pub reach: Option<Goal>,
    /// How close to the best answer a run must come to count as a success
    #[arg(long, value_name = "SHARE", default_value_t = Series::default().tolerance, value_parser = share)]
    pub tolerance: f64,
    /// How many times each candidate is simulated
    #[arg(long, value_name = "N", default_value_t = Series::default().replications)]
    pub replications: u32,
    /// Limit each policy parameter to about this many values
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..))]
    pub values: Option<u32>,
    /// The weights of success, quality, consistency and speed in the score [default: 0.35,0.35,0.1,0.2]
    #[arg(long, value_name = "A,B,C,D", value_parser = weights)]
    pub weights: Option<[f64; 4]>,
    /// The evaluations that each thread remembers: "none", "all" or a number
    #[arg(long, value_name = "MODE", default_value = "200000", value_parser = memory)]
    pub memory: Memory,
    /// The SQLite file that keeps finished runs and evaluations [default: echelon/lab.sqlite in your cache folder]
    #[arg(long, value_name = "FILE")]
    pub store: Option<PathBuf>,
    /// Keep evaluations even where simulating is quicker than looking them up
    #[arg(long)]
    pub keep_evaluations: bool,
    /// Keep nothing, and use nothing that was kept
    #[arg(long, conflicts_with_all = ["store", "keep_evaluations"])]
    pub no_store: bool,
    /// Do only part K of N, and print it for `echelon merge`
    #[arg(long, value_name = "K/N", conflicts_with = "export")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub export: Export,
}

#[derive(clap::Args)]
pub struct Merge {
    /// The files that hold the output of each --shard run, in any order
    #[arg(required = true)]
    pub parts: Vec<PathBuf>,
    /// For an optimization, write the scenario with the recommended policies here
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub export: Export,
}

fn setting(text: &str) -> Result<(String, String, Vec<f64>), String> {
    let (name, values) = text.split_once('=').unwrap_or((text, ""));
    let (method, key) = name.split_once('.').ok_or("Write it like de.scale=0.5,0.8.")?;
    let setting = Entry::find(method)?.setting(key)?;
    let values = if values.is_empty() {
        setting.usual_values()
    } else {
        values.split(',').map(|value| setting.read(value)).collect::<Result<_, _>>()?
    };
    Ok((method.into(), key.into(), values))
}

fn budget(text: &str) -> Result<Budget, &'static str> {
    if text == "entropy" {
        Ok(Budget::Entropy)
    } else {
        text.parse().map(Budget::Fixed).or(Err("Give a number, or entropy."))
    }
}

fn goal(text: &str) -> Result<Goal, String> {
    if text == "optimum" { Ok(Goal::Optimum) } else { number::parse(text, Decimal::Point).map(Goal::Value) }
}

fn memory(text: &str) -> Result<Memory, &'static str> {
    match text {
        "none" => Ok(Memory::None),
        "all" => Ok(Memory::All),
        most => most.parse().map(Memory::Bounded).or(Err("Give none, all or a number.")),
    }
}

fn weights(text: &str) -> Result<[f64; 4], &'static str> {
    let weights: Option<Vec<f64>> =
        text.split(',').map(|weight| weight.parse().ok().filter(|weight| (0.0..=1e6).contains(weight))).collect();
    weights
        .filter(|weights| weights.iter().sum::<f64>() > 0.0)
        .and_then(|weights| weights.try_into().ok())
        .ok_or("Give four weights of 0 or more, such as 1,1,0,2.")
}
