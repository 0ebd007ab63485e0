//! What `reorder` writes for suppliers and for an ERP.

use crate::args::{Common, Reorder};
use crate::failure::Failure;
use crate::io;
use crate::threads::Threads;
use echelon_export::{Finding, Form, PurchaseOrder};
use echelon_study::erp;
use echelon_study::replenish::Planned;
use std::collections::HashSet;
use std::path::Path;

const EACH_SUPPLIER: &str = "{supplier}";
const MOST_FLAGGED: usize = 10;

pub fn write(
    Planned { scenario, replenishment, .. }: &Planned,
    seed: u64,
    wanted: &Reorder,
    common: &Common,
) -> Result<(), Failure> {
    let orders = PurchaseOrder::all(replenishment, &scenario.currency, wanted.buyer.as_deref().unwrap_or_default());
    wanted.purchase_orders.iter().try_for_each(|(path, form)| purchase_orders(&orders, path, *form))?;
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

fn purchase_orders(orders: &[PurchaseOrder], path: &Path, form: Form) -> Result<(), Failure> {
    let write = |path: &Path, orders| {
        io::write(path, PurchaseOrder::export(orders, form).map_err(|cause| Failure::in_file(path, cause))?)
    };
    let (pattern, mut taken) = (path.to_string_lossy(), HashSet::new());
    if !pattern.contains(EACH_SUPPLIER) {
        return write(path, orders);
    }
    for order in orders {
        let mut name = order.supplier.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "-");
        while !taken.insert(name.clone()) {
            name.push('-');
        }
        write(Path::new(&pattern.replace(EACH_SUPPLIER, &name)), std::slice::from_ref(order))?;
    }
    Ok(())
}
