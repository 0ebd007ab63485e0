//! A step as a sentence, with the numbers as they stand when it is taken.

use super::actions::Action;
use crate::format::{exact, list};
use echelon_model::{Parameter, Policy, Scenario, Stock, Verb};

pub(super) fn sentence(action: &Action, before: &Scenario, after: &Scenario) -> String {
    let is_its =
        |stock: &&Stock| Some(&stock.site) == action.site.as_ref() && Some(&stock.product) == action.product.as_ref();
    let (old, new) = (before.stock.iter().find(is_its), after.stock.iter().find(is_its));
    let (site, product) = (action.site.as_deref().unwrap_or_default(), action.product.as_deref().unwrap_or_default());
    let place = if before.products.len() > 1 { format!("of {product} at {site}") } else { format!("at {site}") };
    let Some(main) =
        action.patches.iter().find(|patch| patch.field.as_deref() != Some("opening") || !patch.name.is_empty())
    else {
        return String::new();
    };
    let text = match (main.verb, main.field.as_deref(), old, new) {
        _ if !main.name.is_empty() => main.name.clone(),
        (_, Some("level" | "order_size"), Some(old), Some(new)) => new_values(old.policy, new.policy, &place),
        (_, Some("review_every"), Some(old), Some(new)) => {
            let every = |days: u32| if days == 1 { "day".into() } else { format!("{days} days") };
            format!(
                "Review the stock {place} every {} instead of every {}",
                every(new.review_every),
                every(old.review_every)
            )
        }
        (Some(Verb::Centralize), ..) => {
            let is_gone =
                |old: &&Stock| !after.stock.iter().any(|new| new.site == old.site && new.product == old.product);
            let closed: Vec<String> = before.stock.iter().filter(is_gone).map(|stock| stock.site.clone()).collect();
            let raised = new.filter(|_| old.map(|old| old.policy) != new.map(|new| new.policy));
            let raised =
                raised.map(|new| format!(", reordering at {}", exact(new.policy.trigger()))).unwrap_or_default();
            format!("Centralize {product} at {site}{raised}, and stop stocking it at {}", list(&closed))
        }
        (Some(Verb::StockLocally), _, _, Some(new)) => {
            format!(
                "Stock {product} at {site}, reordering at {} up to {}",
                exact(new.policy.trigger()),
                exact(new.policy.top_level())
            )
        }
        _ => main.describe(),
    };
    format!("{}.", text.trim_end_matches('.'))
}

/// Each parameter that changes, as the table of stock has it.
fn new_values(old: Policy, new: Policy, place: &str) -> String {
    let name = |parameter: Parameter| match parameter {
        Parameter::OrderUpTo => "order-up-to level".into(),
        other => other.label().to_lowercase(),
    };
    let (mut text, mut first_verb) = (String::new(), None);
    for ((parameter, old), (_, new)) in old.values().zip(new.values()).filter(|(old, new)| old.1 != new.1) {
        let (name, values) = (name(parameter), format!("from {} to {}", exact(old), exact(new)));
        let verb = if new > old { "Raise" } else { "Lower" };
        text += &match first_verb.replace(verb) {
            None => format!("{verb} the {name} {place} {values}"),
            Some(first) if first == verb => format!(", and the {name} {values}"),
            Some(_) => format!(", and {} the {name} {values}", verb.to_lowercase()),
        };
    }
    text
}
