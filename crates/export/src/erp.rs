//! Reorder rules in an ERP's own columns.

use echelon_files::{Cell, Sheet};
use echelon_study::erp::{Column, Rule, Rules};

/// Letters and digits stay, and anything else becomes its number, so that no two rules share a key.
fn key(rule: &Rule) -> String {
    let plain = |name: &str| -> String {
        name.chars()
            .map(|letter| if letter.is_ascii_alphanumeric() { letter.into() } else { format!("_{:x}_", letter as u32) })
            .collect()
    };
    format!("echelon_{}_at_{}", plain(&rule.product), plain(&rule.site))
}

fn cell(column: &Column, rule: &Rule, above: Option<&Rule>) -> Cell {
    match column {
        Column::Key => key(rule).into(),
        Column::ProductOnce if above.is_some_and(|above| above.product == rule.product) => Cell::Empty,
        Column::Product | Column::ProductOnce => rule.product.as_str().into(),
        Column::Site => rule.site.as_str().into(),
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
        erp.columns.iter().map(|(_, column)| cell(column, rule, rules[..index].last())).collect()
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
