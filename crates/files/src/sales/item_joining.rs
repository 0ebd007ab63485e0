//! Several tables of items as one: a count beside a list of products and a price list, or a count for each location.

use super::item::{Item, OF_ONE_PLACE};
use super::item_columns::ItemColumn::*;
use super::items::ItemTable;
use super::names::Names;
use crate::fold;
use std::collections::HashMap;

/// Two tables count the same stock if they agree for this share of the items that both have.
const AGREEING: f64 = 0.5;

/// One of two costs that is so many times the other is likely that of a pack.
const PACK_PRICE: f64 = 4.0;

/// Each has its name. There is at least one.
pub fn join(mut tables: Vec<(String, ItemTable)>) -> ItemTable {
    // The finest count goes first, so that the others' terms reach each of its rows.
    tables.sort_by_key(|(_, table)| [OnHand, Expiry, Site].map(|column| !table.gives(column)));
    let mut tables = tables.into_iter();
    let (first_name, mut all) = tables.next().expect("there is a table");
    for (name, table) in tables {
        let mut products = Names::of(all.items.iter().map(Item::product));
        let mut rows_of = HashMap::<usize, Vec<usize>>::new();
        all.items
            .iter()
            .enumerate()
            .for_each(|(row, item)| rows_of.entry(products.find_or_add(item.product())).or_default().push(row));
        let alike = |all: &ItemTable, item: &Item| -> Vec<usize> {
            let is_there =
                |&row: &usize| all.items[row].text(Site).zip(item.text(Site)).is_none_or(|(a, b)| fold(a) == fold(b));
            products
                .find(item.product())
                .and_then(|product| rows_of.get(&product))
                .into_iter()
                .flatten()
                .copied()
                .filter(is_there)
                .collect()
        };
        let both = table.items.iter().filter_map(|item| {
            let known =
                alike(&all, item).iter().filter_map(|&row| all.items[row].number(OnHand)).reduce(|a, b| a + b)?;
            Some((known, item.number(OnHand)?)).filter(|&pair| pair != (0.0, 0.0))
        });
        let (shared, equal) =
            both.fold((0.0, 0.0), |(shared, equal), (a, b)| (shared + 1.0, equal + f64::from(a == b)));
        // Totals beside a count by location or by lot are of the same stock, whatever they say.
        let is_alike = [Site, Expiry].iter().all(|&column| all.gives(column) == table.gives(column));
        let adds = shared > 0.0 && equal < AGREEING * shared && is_alike;
        match (shared > 0.0, equal < AGREEING * shared) {
            (true, true) => all.doubts.push(format!(
                "{first_name} and {name} give different stock for the same items. {} If one is out of date, remove it.",
                if adds {
                    "It was added up, as for two locations.".into()
                } else {
                    format!("The stock in {first_name} is used.")
                }
            )),
            (true, false) => all.notes.push(format!("The stock that {name} shares with {first_name} counts once.")),
            _ => {}
        }
        let mut by_the_pack = Vec::new();
        for item in &table.items {
            let rows = alike(&all, item);
            let is_given = |column| rows.iter().any(|&row| all.items[row].number(column).is_some());
            let given: Vec<_> = OF_ONE_PLACE.iter().copied().filter(|&column| is_given(column)).collect();
            // What is reserved is only the part of the customers' orders that there was stock for.
            let owed: f64 = rows.iter().filter_map(|&row| all.items[row].number(Backorders)).sum();
            let further = item.number(Backorders).map(|units| units - owed).filter(|&units| units > 0.0 && !adds);
            if let Some((&first, further)) = rows.first().zip(further).filter(|_| given.contains(&Backorders)) {
                let known = all.items[first].number(Backorders).unwrap_or(0.0);
                all.items[first].set_number(Backorders, Some(known + further));
            }
            let costs = rows.first().and_then(|&first| all.items[first].number(UnitCost)).zip(item.number(UnitCost));
            by_the_pack.extend(costs.filter(|(a, b)| a.max(*b) >= PACK_PRICE * a.min(*b)).map(|_| item.product()));
            match rows.first().map(|&first| &all.items[first]) {
                None => all.items.push(item.clone()),
                Some(_) if adds => all.items.push(item.clone()),
                Some(first) if first.has_other_supplier(item) => {
                    let mut offer = item.clone().without(OF_ONE_PLACE);
                    offer.set_text(Product, first.product());
                    offer.set_text(Site, first.text(Site).unwrap_or_default());
                    all.items.push(offer);
                }
                Some(_) => {
                    for (nth, &row) in rows.iter().enumerate() {
                        all.items[row].complete(&item.clone().without(if nth == 0 { &given } else { OF_ONE_PLACE }));
                    }
                }
            }
        }
        all.doubts.extend((!by_the_pack.is_empty()).then(|| {
            format!(
                "The costs in {first_name} and {name} are far apart for {}. If a cost is per box or dozen, the minimum order may be too. Add a column \"Purchase unit\".",
                crate::some_of(by_the_pack)
            )
        }));
        let further: Vec<_> = table.read_as.into_iter().filter(|read| all.heading(read.0).is_none()).collect();
        all.read_as.extend(further);
        all.notes.extend(table.notes);
        all.doubts.extend(table.doubts);
        all.chosen.extend(table.chosen);
        all.derived.extend(table.derived);
        all.may_be_stock.extend(table.may_be_stock);
        all.price_currency = all.price_currency.or(table.price_currency);
    }
    all
}
