//! The key figures of one or more reports, as the lines of a table.

use crate::{Estimate, Report};
use echelon_model::Scenario;

/// The waste of more products than this is in the table of stock points alone.
const MOST_PERISHABLE: usize = 8;

/// A row of a table that sets reports side by side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// With its unit.
    pub name: String,
    /// One for each report.
    pub values: Vec<Estimate>,
    pub is_rate: bool,
    /// Whether it is a part of the total above it.
    pub is_part: bool,
}

impl Figure {
    /// Both fill rates are always there, and profit wherever there are prices: a cheaper policy may
    /// only have dropped sales.
    pub fn all(scenario: &Scenario, reports: &[&Report]) -> Vec<Figure> {
        let figure = |name: &str, unit: &str, value: &dyn Fn(&Report) -> Estimate| Figure {
            name: if unit.is_empty() { name.into() } else { format!("{name} ({unit})") },
            values: reports.iter().map(|report| value(report)).collect(),
            is_rate: false,
            is_part: false,
        };
        let mut figures = vec![figure("Total cost", &scenario.currency, &|report| report.cost.total)];
        let kinds = reports.iter().take(1).flat_map(|report| report.cost.parts().into_iter().enumerate());
        let parts = kinds.map(|(kind, (name, _))| Figure {
            is_part: true,
            ..figure(name, "", &|report| *report.cost.parts()[kind].1)
        });
        figures.extend(parts.filter(|part| part.values.iter().any(|value| value.mean != 0.0)));
        if scenario.has_prices() {
            figures.push(figure("Revenue", &scenario.currency, &|report| report.revenue));
            figures.push(figure("Profit", &scenario.currency, &|report| report.profit));
        }
        figures.push(Figure {
            is_rate: true,
            ..figure("Orders filled from stock", "", &|report| report.service.order_fill_rate)
        });
        figures.push(Figure {
            is_rate: true,
            ..figure("Units filled from stock", "", &|report| report.service.fill_rate)
        });
        let perishable = reports.iter().take(1).flat_map(|report| &report.waste).take(MOST_PERISHABLE);
        figures.extend(perishable.map(|own| {
            let share = |report: &Report| {
                report
                    .waste
                    .iter()
                    .find(|other| other.product == own.product)
                    .map(|other| other.share)
                    .unwrap_or_default()
            };
            Figure { is_rate: true, ..figure(&format!("{} scrapped", own.product), "", &share) }
        }));
        figures.push(figure("Stock on hand", "units", &|report| report.mean_on_hand));
        figures
    }
}
