//! Every place where a scenario names a site or a product.

use crate::{Scenario, Table};
use serde_json::Value;

/// `of` is the table whose ids are wanted. The table's own column of ids is not among them.
pub fn references(scenario: &mut Scenario, of: Table) -> Vec<&mut String> {
    let (mut sites, mut products): (Vec<&mut String>, Vec<&mut String>) = Default::default();
    let mut note = |of_sites: Vec<Option<_>>, of_products: Vec<Option<_>>| {
        sites.extend(of_sites.into_iter().flatten());
        products.extend(of_products.into_iter().flatten());
    };
    scenario
        .lanes
        .iter_mut()
        .for_each(|row| note(vec![Some(&mut row.from), Some(&mut row.to)], vec![row.product.as_mut()]));
    scenario.stock.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], vec![Some(&mut row.product)]));
    scenario.demand.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], vec![Some(&mut row.product)]));
    scenario.targets.iter_mut().for_each(|row| note(vec![row.site.as_mut()], vec![row.product.as_mut()]));
    scenario
        .events
        .iter_mut()
        .for_each(|row| note(vec![row.site.as_mut(), row.from.as_mut()], vec![row.product.as_mut()]));
    scenario.patterns.iter_mut().for_each(|row| note(vec![row.site.as_mut()], vec![row.product.as_mut()]));
    scenario.open_orders.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], vec![Some(&mut row.product)]));
    scenario.receipts.iter_mut().for_each(|row| note(vec![Some(&mut row.supplier)], vec![Some(&mut row.product)]));
    scenario.suppliers.iter_mut().for_each(|row| note(vec![Some(&mut row.id)], Vec::new()));
    scenario.offers.iter_mut().for_each(|row| note(vec![Some(&mut row.supplier)], vec![Some(&mut row.product)]));
    for row in &mut scenario.order_book {
        note(vec![Some(&mut row.supplier), Some(&mut row.site)], vec![Some(&mut row.product)]);
    }
    scenario.sales.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], vec![Some(&mut row.product)]));
    scenario.drivers.iter_mut().for_each(|row| note(vec![row.site.as_mut()], vec![row.product.as_mut()]));
    scenario.closures.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], Vec::new()));
    scenario.deliveries.iter_mut().for_each(|row| note(vec![Some(&mut row.from), Some(&mut row.to)], Vec::new()));
    scenario.price_breaks.iter_mut().for_each(|row| note(Vec::new(), vec![Some(&mut row.product)]));
    scenario.rates.iter_mut().for_each(|row| note(vec![Some(&mut row.from), Some(&mut row.to)], Vec::new()));
    scenario.candidates.iter_mut().for_each(|row| note(vec![Some(&mut row.id)], Vec::new()));
    scenario.lots.iter_mut().for_each(|row| note(vec![Some(&mut row.site)], vec![Some(&mut row.product)]));
    for row in &mut scenario.adjustments {
        note(vec![row.site.as_mut(), row.source.as_mut()], vec![row.product.as_mut(), row.like.as_mut()]);
    }
    scenario.action_rules.iter_mut().for_each(|row| note(vec![row.site.as_mut()], Vec::new()));
    for row in &mut scenario.components {
        note(vec![Some(&mut row.site), row.from.as_mut()], vec![Some(&mut row.product), Some(&mut row.component)]);
    }
    for patch in scenario.variants.iter_mut().chain(&mut scenario.actions) {
        note(vec![patch.site.as_mut(), patch.from.as_mut()], vec![patch.product.as_mut()]);
        let values = match &mut patch.value {
            Value::Object(row) => row.iter_mut().map(|(key, value)| (key.as_str(), value)).collect(),
            value => vec![(patch.field.as_deref().unwrap_or_default(), value)],
        };
        for value in values {
            match value {
                ("site" | "from" | "to", Value::String(name)) => note(vec![Some(name)], Vec::new()),
                ("product" | "component", Value::String(name)) => note(Vec::new(), vec![Some(name)]),
                _ => {}
            }
        }
    }
    match of {
        Table::Sites => sites,
        Table::Products => products,
        Table::Materials => scenario.plant.products.iter_mut().map(|good| &mut good.material).collect(),
        _ => scenario.plant.orders.iter_mut().map(|order| &mut order.product).collect(),
    }
}
