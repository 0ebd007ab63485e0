//! Reorder rules in an ERP's own columns.

use echelon_files::{Cell, ExistingRule, Sheet};
use echelon_study::erp::{Column, Rule, Rules};
use echelon_study::format::{count, list, number};
use std::collections::BTreeSet;

/// Letters and digits stay, and anything else becomes its number, so that no two rules share a key.
fn key(rule: &Rule) -> String {
    let plain = |name: &str| -> String {
        name.chars()
            .map(|letter| if letter.is_ascii_alphanumeric() { letter.into() } else { format!("_{:x}_", letter as u32) })
            .collect()
    };
    format!("echelon_{}_at_{}", plain(&rule.product), plain(location(rule)))
}

fn location(rule: &Rule) -> &str {
    rule.location.as_ref().unwrap_or(&rule.site)
}

/// Gives the rules the system's own locations, each with its site or with none for the only one, and the ids of the
/// rules that it has there.
pub fn address_rules(
    found: &mut Rules,
    locations: &[(String, String)],
    existing: Option<&[ExistingRule]>,
) -> Result<(), String> {
    let sites: BTreeSet<String> = found.rules.iter().map(|rule| rule.site.clone()).collect();
    let is_meant = |named: &str, site: &str| named.eq_ignore_ascii_case(site) || (named.is_empty() && sites.len() == 1);
    if let Some((named, _)) = locations.iter().find(|own| !sites.iter().any(|site| is_meant(&own.0, site))) {
        let (all, fault) = (
            list(&Vec::from_iter(sites.clone())),
            if named.is_empty() { "Give each its own location".into() } else { format!("None is \"{named}\"") },
        );
        return Err(format!("The plan's sites are {all}. {fault}."));
    }
    let used: BTreeSet<&String> = existing.into_iter().flatten().map(|rule| &rule.location).collect();
    let usual = found
        .erp
        .usual_location
        .as_ref()
        .map(|usual| used.first().copied().filter(|_| used.len() == 1).unwrap_or(usual));
    for rule in &mut found.rules {
        let said = locations.iter().rfind(|own| is_meant(&own.0, &rule.site)).map(|own| &own.1);
        rule.location = said.or(usual.filter(|_| sites.len() == 1 && !rule.site.contains('/'))).cloned();
    }
    let ids = ExistingRule::ids_of(
        existing.unwrap_or_default(),
        found.rules.iter().map(|rule| (&*rule.product, location(rule))),
    );
    found.rules.iter_mut().zip(ids).for_each(|(rule, id)| rule.id = id);

    let (name, updated) = (&found.erp.name, found.rules.iter().filter(|rule| rule.id.is_some()).count());
    let names: BTreeSet<String> = found.rules.iter().map(|rule| location(rule).into()).collect();
    let unnamed: Vec<String> = names.iter().filter(|name| !name.contains('/')).cloned().collect();
    let notes = [
        usual.map(|usual| match &unnamed[..] {
            [] => format!("The rules are for the location {}.", list(&Vec::from_iter(names.clone()))),
            _ => format!("{name} refuses a location that is not its own, such as {usual}. Give one for {}.", list(&unnamed)),
        }),
        found.erp.has_ids().then(|| match existing {
            Some(all) => format!("They replace {} of the {} that {name} has, and add {}.", number(updated as f64), count(all.len(), "rule"), number((found.rules.len() - updated) as f64)),
            None => format!(
                "If {name} has a rule for any of these products already, the whole import fails, and merely opening Replenishment makes some. \
                 Export the rules from there with \"I want to update data\", and give that file too."
            ),
        }),
    ];
    found.notes = notes.into_iter().flatten().collect();
    Ok(())
}

fn cell(column: &Column, rule: &Rule, above: Option<&Rule>) -> Cell {
    match column {
        Column::Key => rule.id.clone().unwrap_or_else(|| key(rule)).into(),
        Column::ProductOnce if above.is_some_and(|above| above.product == rule.product) => Cell::Empty,
        Column::Product | Column::ProductOnce => rule.product.as_str().into(),
        Column::Site => location(rule).into(),
        Column::Point => rule.point.into(),
        Column::Maximum => rule.maximum.into(),
        Column::Quantity => rule.quantity.into(),
        Column::Minimum => rule.minimum.into(),
        Column::MultipleOrZero => rule.multiple.unwrap_or(0.0).into(),
        Column::LeadTime => f64::from(rule.lead_days).into(),
        Column::LeadTimeFormula => format!("{}D", rule.lead_days).into(),
        Column::ReviewFormula => format!("{}D", rule.review_every).into(),
        Column::Text(text) => text.as_str().into(),
        Column::BySource(words) => words[if rule.is_made { 2 } else { usize::from(rule.is_transfer) }].as_str().into(),
        _ => Cell::Empty,
    }
}

/// The first has the system's columns and no others.
pub fn of_rules(found: &Rules) -> Vec<Sheet> {
    let Rules { erp, rules, .. } = found;
    let row = |(index, rule): (usize, &Rule)| {
        let when_idle = |heading: &String| erp.when_idle.iter().find(|own| own.0 == *heading && rule.is_idle());
        let of_column = |(heading, column): &(String, Column)| {
            when_idle(heading).map_or_else(|| cell(column, rule, rules[..index].last()), |own| own.1.as_str().into())
        };
        erp.columns.iter().map(of_column).collect()
    };
    let converted = rules.iter().filter_map(|rule| {
        let conversion = rule.conversion.as_ref()?;
        let texts = [&rule.product, &rule.site, &conversion.reason].map(|text| text.as_str().into());
        Some(
            texts
                .into_iter()
                .chain(conversion.fill_rate.map(Cell::Share))
                .chain(conversion.mean_stock.map(Cell::Number))
                .collect(),
        )
    });
    let headings = [
        "Product",
        "Site",
        "Why",
        "Units filled before",
        "Units filled after",
        "Mean stock before",
        "Mean stock after",
    ];
    vec![
        Sheet::new(
            "Rules",
            &erp.columns.iter().map(|column| &column.0).collect::<Vec<_>>(),
            rules.iter().enumerate().map(row),
        ),
        Sheet::new("Converted", &headings, converted),
        Sheet::new("Before you import", &["Note"], found.explanation().into_iter().map(|note| vec![note.into()])),
    ]
}
