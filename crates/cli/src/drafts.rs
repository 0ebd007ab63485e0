//! What `reorder` does to today's drafts: the buyer's own quantities, filling and trimming, and sending.

use crate::args::{ALL, Reorder};
use echelon_model::format::list;
use echelon_model::{Adjustment, AdjustmentKind, BookedOrder, nearest};
use echelon_study::replenish::{Planned, Replenishment};

/// The place of the one that is named as SKU or as SITE/SKU, among some sites and products.
pub fn find_item<'a>(name: &str, items: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> Result<usize, String> {
    let is_named = |(site, product): &(&str, &str)| name == *product || name == format!("{site}/{product}");
    match items.clone().enumerate().filter(|(_, item)| is_named(item)).collect::<Vec<_>>()[..] {
        [(place, _)] => Ok(place),
        [] => Err(format!(
            "There is no item {name}. Did you mean {}?",
            nearest(name, items.map(|item| item.1)).unwrap_or_default()
        )),
        [(_, (site, product)), ..] => {
            Err(format!("Several lines are of {name}. Name the site too, like {site}/{product}."))
        }
    }
}

/// As the plan spells it.
fn find_draft(name: &str, found: &Replenishment) -> Result<String, String> {
    let names: Vec<String> = found.drafts().map(|draft| draft.supplier.into()).collect();
    let others = if names.is_empty() {
        "Nothing needs ordering.".into()
    } else {
        format!("The drafts are for {}.", list(&names))
    };
    let same = names.into_iter().find(|known| known.to_lowercase() == name.to_lowercase());
    same.ok_or_else(|| format!("There is no draft for {name}. {others}"))
}

/// Gives a hint for each quantity that its supplier would not take.
pub fn change(
    Planned { scenario, replenishment: found, .. }: &mut Planned,
    wanted: &Reorder,
) -> Result<Vec<String>, String> {
    let (mut typed, mut hints) = (Vec::new(), Vec::new());
    for (name, units) in &wanted.order {
        let item = &found.items[find_item(name, found.items.iter().map(|item| (&*item.site, &*item.product)))?];
        let mut adjustment = Adjustment::new(AdjustmentKind::Order, Some(*units)).at(Some(&item.site), &item.product);
        adjustment.from = found.today;
        typed.push(adjustment);
        hints.extend(item.terms.misfit(*units).map(|hint| format!("{units} of {name} may be refused. {hint}.")));
    }
    let mut adjust = |adjustments: &dyn Fn(&Replenishment, &_) -> Result<Vec<Adjustment>, String>| {
        let adjustments = adjustments(found, scenario)?;
        if !adjustments.is_empty() {
            Adjustment::add_all(&adjustments, &mut scenario.adjustments);
            found.settle(scenario);
        }
        Ok::<_, String>(())
    };
    adjust(&|_, _| Ok(typed.clone()))?;
    for name in &wanted.trim {
        adjust(&|found, scenario| Ok(found.trimmed(&find_draft(name, found)?, scenario)))?;
    }
    for name in &wanted.fill_up {
        adjust(&|found, scenario| Ok(found.filled_up(&find_draft(name, found)?, scenario)))?;
    }
    Ok(hints)
}

/// Enters the drafts in the scenario's order book, and gives them. The list stays as it was before.
pub fn send(
    Planned { scenario, replenishment: found, .. }: &mut Planned,
    names: &[String],
) -> Result<Vec<BookedOrder>, String> {
    if names.iter().any(|name| name == ALL) {
        return Ok(found.send_in(scenario, None));
    }
    let mut suppliers = names.iter().map(|name| find_draft(name, found)).collect::<Result<Vec<_>, _>>()?;
    suppliers.sort();
    suppliers.dedup();
    Ok(suppliers.iter().flat_map(|supplier| found.send_in(scenario, Some(supplier))).collect())
}
