//! The `convert` command.

use crate::args::{Common, Convert, extension};
use crate::failure::Failure;
use crate::io::{self, Source};
use echelon_files::{Link, open_chain, read_sites_into, read_table_into, table_to_csv, template};
use echelon_model::{Scenario, Table, json_schema};
use serde_json::json;
use std::path::Path;

pub fn run(args: &Convert, common: &Common) -> Result<(), Failure> {
    match (&args.schema, &args.template, &args.input) {
        (Some(out), ..) => io::write(out, format!("{:#}\n", json_schema())),
        (_, Some(out), _) => io::write(out, template()),
        (.., input) => {
            let path = input.as_ref().expect("clap requires one of the three");
            let opened = match &args.chain {
                Some(chain) => open_chain(&io::read(path)?, chain),
                None if !args.site_column.is_empty() && args.with.is_empty() => {
                    read_sites_into(&Scenario::blank(), &io::read(path)?, &args.site_column)
                }
                None => return convert(io::open(path, common)?, args, common),
            };
            let scenario = io::placed(path, opened.map_err(|error| Failure::in_file(path, error))?);
            let seed = common.seed.unwrap_or(echelon_study::DEFAULT_SEED);
            convert(Source { scenario, seed, settings: Default::default() }, args, common)
        }
    }
}

fn convert(mut source: Source, args: &Convert, common: &Common) -> Result<(), Failure> {
    for path in &args.with {
        let (table, bytes) = (table_named(&source.scenario, path), io::read(path)?);
        let opened = match table {
            None | Some(Table::Sites) if !args.site_column.is_empty() => {
                read_sites_into(&source.scenario, &bytes, &args.site_column)
            }
            _ => read_table_into(&source.scenario, table, &bytes).map(|(_, opened)| opened),
        };
        source.scenario = io::placed(path, opened.map_err(|error| Failure::in_file(path, error))?);
    }
    if let Some(site) = &args.link {
        return link(source, site, common);
    }
    let (scenario, out) = (&source.scenario, args.output.as_deref().unwrap_or(Path::new("-")));
    let table = args.table.as_ref().map(|name| table_named(scenario, Path::new(name)));
    match (&*extension(out), table.unwrap_or_else(|| table_named(scenario, out)), table.is_some()) {
        ("xlsx" | "json" | "", _, false) => io::write_scenario(out, scenario),
        ("csv" | "", Some(table), _) => io::write(out, table_to_csv(scenario, table)),
        ("csv" | "", None, _) => {
            let keys: Vec<&str> = scenario.every_table().iter().map(|table| table.key()).collect();
            Err(Failure::in_file(out, format!("A CSV file holds one table. Give --table one of {}.", keys.join(", "))))
        }
        _ => Err(Failure::in_file(out, "Name it .json or .xlsx for the scenario, or .csv for one table.")),
    }
}

/// The table that a file is named after, as `sites.csv` is.
fn table_named(scenario: &Scenario, path: &Path) -> Option<Table> {
    scenario
        .every_table()
        .into_iter()
        .find(|table| path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(table.key())))
}

fn link(source: Source, site: &str, common: &Common) -> Result<(), Failure> {
    let mut link = Link::new(source.scenario);
    link.settings = source.settings;
    link.settings.insert("seed".into(), source.seed.into());
    let address = format!("{site}{}", link.to_fragment());
    if address.len() > Link::SAFE_LENGTH {
        eprintln!("warning: The link has {} characters, and chat tools may cut it. A file is safer.", address.len());
    }
    if common.json { io::print_json(&json!({"link": address})) } else { io::print(address + "\n") }
}
