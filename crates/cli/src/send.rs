//! What `reorder` writes for suppliers and for an ERP.

use crate::args::{Common, Reorder};
use crate::failure::Failure;
use crate::io;
use crate::threads::Threads;
use echelon_export::{Finding, Form, PurchaseOrder};
use echelon_model::Scenario;
use echelon_study::erp;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const EACH_SUPPLIER: &str = "{supplier}";
/// Of a supplier's name in a file's, since a file system takes 255 bytes.
const MOST_LETTERS: usize = 40;
const MOST_FLAGGED: usize = 10;

pub fn write_rules(scenario: &Scenario, seed: u64, wanted: &Reorder, common: &Common) -> Result<(), Failure> {
    let Some((system, (path, form))) = wanted.erp.zip(wanted.rules.as_ref()) else { return Ok(()) };
    let found = pollster::block_on(erp::rules(scenario, system, seed, &Threads::start(common.threads)?));
    let found = found.map_err(|error| Failure::of_study(&wanted.inputs.sales, error))?;
    let converted = found
        .rules
        .iter()
        .filter_map(|rule| Some(format!("{} at {}: {}", rule.product, rule.site, rule.conversion.as_ref()?.reason)));
    let converted: Vec<String> = converted.collect();
    let more =
        (converted.len() > MOST_FLAGGED).then(|| "A workbook (.xlsx) lists every rule that was converted.".into());
    let notes = [found.headline() + "."]
        .into_iter()
        .chain(converted.into_iter().take(MOST_FLAGGED))
        .chain(more)
        .chain(found.explanation());
    io::note(path, &notes.collect::<Vec<_>>());
    io::write(
        path,
        Finding::Rules(found.into()).export(scenario, seed, *form).map_err(|cause| Failure::in_file(path, cause))?,
    )
}

pub fn write_purchase_orders(orders: &[PurchaseOrder], files: &[(PathBuf, Form)]) -> Result<(), Failure> {
    files.iter().try_for_each(|(path, form)| purchase_orders(orders, path, *form))
}

fn purchase_orders(orders: &[PurchaseOrder], path: &Path, form: Form) -> Result<(), Failure> {
    let write = |path: &Path, orders| {
        io::write(path, PurchaseOrder::export(orders, form).map_err(|cause| Failure::in_file(path, cause))?)
    };
    let (pattern, mut taken) = (path.to_string_lossy(), HashSet::new());
    if !pattern.contains(EACH_SUPPLIER) {
        return write(path, orders);
    }
    for order in orders {
        let plain = order.supplier.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "-");
        let mut name: String = plain.chars().take(MOST_LETTERS).collect();
        if name.trim_matches('-').is_empty() || !taken.insert(name.clone()) {
            name = format!(
                "{}-{}",
                name.trim_matches('-'),
                order.number().replace(|letter: char| !letter.is_alphanumeric(), "-")
            );
        }
        write(Path::new(&pattern.replace(EACH_SUPPLIER, &name)), std::slice::from_ref(order))?;
    }
    Ok(())
}
