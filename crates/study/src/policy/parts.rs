//! Splits a network into parts that share no goods, delivery, daily limit or target, and so can be optimized apart.
//! Draws follow identities, so a part meets the same luck alone as it does in the whole.

use echelon_model::parts::{Groups, extract};
use echelon_model::{Scenario, Valid};
use std::collections::BTreeMap;

pub struct Part {
    /// Without fixed costs, which no policy changes.
    pub scenario: Scenario,
    /// The rows of the whole scenario that the part's own stand for.
    pub stock: Vec<usize>,
    pub targets: Vec<usize>,
}

pub fn split(valid: &Valid) -> Vec<Part> {
    // Members are the rows of stock, then the rows of demand.
    let (stock_count, mut groups) = (valid.stock().len(), Groups::by_goods(valid));
    let members_of = |target: usize| {
        let scope = &valid.targets()[target];
        scope.orderers.iter().copied().chain(scope.demand.iter().map(|row| stock_count + row))
    };
    for target in 0..valid.targets().len() {
        members_of(target).zip(members_of(target).skip(1)).for_each(|(a, b)| groups.join(a, b));
    }

    // A product's waste is judged over all its stock points.
    let mut first = BTreeMap::new();
    for (row, links) in valid
        .stock()
        .iter()
        .enumerate()
        .filter(|(_, links)| valid.scenario().products[links.product].max_waste.is_some())
    {
        groups.join(row, *first.entry(links.product).or_insert(row));
    }

    let mut rows = groups.rows(stock_count);
    for target in 0..valid.targets().len() {
        if let Some(member) = members_of(target).next() {
            rows.entry(groups.leader(member)).or_default()[2].push(target);
        }
    }
    let parts = rows.into_values().filter(|[stock, ..]| !stock.is_empty());
    parts
        .map(|[stock, demand, targets]| Part { scenario: extract(valid, &stock, &demand, &targets), stock, targets })
        .collect()
}

/// The parts that share no goods, whatever their targets, as scenarios without any.
pub fn by_goods(valid: &Valid) -> Vec<Scenario> {
    let parts = Groups::by_goods(valid).rows(valid.stock().len()).into_values();
    parts.map(|[stock, demand, _]| extract(valid, &stock, &demand, &[])).collect()
}
