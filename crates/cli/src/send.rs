//! What `reorder` writes for suppliers and for an ERP.

use crate::args::{Common, Reorder};
use crate::failure::Failure;
use crate::io;
use crate::threads::Threads;
use echelon_export::{Finding, Form, PurchaseOrder, address_rules};
use echelon_files::{ExistingRule, Remembered};
use echelon_model::Scenario;
use echelon_study::erp::{self, Erp};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub const EACH_SUPPLIER: &str = "{supplier}";
/// Of a supplier's name in a file's, since a file system takes 255 bytes.
const MOST_LETTERS: usize = 40;
const MOST_FLAGGED: usize = 10;

/// The ERP, at its version. It is settled before anything is worked out or written.
pub fn system(wanted: &Reorder) -> Result<Option<Erp>, Failure> {
    let Some(system) = wanted.erp else { return Ok(None) };
    let refuse = |cause: String| Failure::in_file(&wanted.inputs.sales, cause);
    let own = wanted.erp_version.map_or(Ok(system.clone()), |version| system.at_version(version)).map_err(refuse)?;
    match () {
        () if wanted.erp_orders.is_some() && own.order_columns.is_empty() => {
            Err(refuse(format!("There is no layout of purchase orders for {}. Use --purchase-orders.", own.name)))
        }
        () if wanted.existing_rules.is_some() && !own.has_ids() => {
            Err(refuse(format!("{} needs no ids of existing rules.", own.name)))
        }
        () => Ok(Some(own)),
    }
}

pub fn write_erp_orders(
    orders: &[PurchaseOrder],
    scenario: &Scenario,
    system: Option<&Erp>,
    wanted: &Reorder,
) -> Result<(), Failure> {
    let Some((system, path)) = system.zip(wanted.erp_orders.as_ref()) else { return Ok(()) };
    io::note(path, &system.order_notes);
    io::write(path, PurchaseOrder::export_for(orders, system, &Remembered::of(scenario)))
}

pub fn write_rules(
    scenario: &Scenario,
    seed: u64,
    system: Option<&Erp>,
    wanted: &Reorder,
    common: &Common,
) -> Result<(), Failure> {
    let Some((system, (path, form))) = system.zip(wanted.rules.as_ref()) else { return Ok(()) };
    let read = |path: &PathBuf| ExistingRule::read_all(&io::read(path)?).map_err(|error| Failure::in_file(path, error));
    let existing = wanted.existing_rules.as_ref().map(read).transpose()?;
    let found = pollster::block_on(erp::rules(scenario, system, seed, &Threads::start(common.threads)?));
    let mut found = found.map_err(|error| Failure::of_study(&wanted.inputs.sales, error))?;
    address_rules(&mut found, &wanted.erp_location, existing.as_deref())
        .map_err(|cause| Failure::in_file(path, cause))?;
    if !system.versions().is_empty() {
        eprintln!(
            "warning: {}: It is written for {} {}. Name your version with --erp-version.",
            path.display(),
            system.name,
            system.versions()[0]
        );
    }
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
        let name = in_file_name(&order.supplier, order.number(), &mut taken);
        write(Path::new(&pattern.replace(EACH_SUPPLIER, &name)), std::slice::from_ref(order))?;
    }
    Ok(())
}

/// A supplier's name as a part of a file's. `number` tells it from any that is `taken`.
pub fn in_file_name(supplier: &str, number: &str, taken: &mut HashSet<String>) -> String {
    let plain = |text: &str| text.replace(|letter: char| !letter.is_alphanumeric(), "-");
    let name: String = plain(&supplier.to_lowercase()).chars().take(MOST_LETTERS).collect();
    match name.trim_matches('-').is_empty() || !taken.insert(name.clone()) {
        true => format!("{}-{}", name.trim_matches('-'), plain(number)),
        false => name,
    }
}
