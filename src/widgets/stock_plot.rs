//! Stock over time at one stock point, for the inspector and the results.

use crate::state::runs::Analysis;
use crate::ui::chart::{Axis, Ink, Layer, Mark, Plot};
use echelon_model::Policy;

/// `brief` leaves out what a small chart has no room for.
pub fn stock_plot(analysis: &Analysis, stock: usize, brief: bool) -> Plot {
    let explanation = &analysis.explanation;
    let days = &explanation.trace.stock[stock];
    let days = &days[..days.len().min(if brief { 91 } else { usize::MAX })];
    let policy = analysis.scenario.stock[stock].policy;
    let mut layers = Vec::new();
    if let Some(band) = explanation.bands.get(stock) {
        let edges = band[..days.len()].iter().map(|&(low, high)| (low.into(), high.into())).collect();
        layers.push(Layer::new("8 runs in 10", Ink::Accent, Mark::Band(edges)));
    }
    let name = if layers.is_empty() { "Stock" } else { "Stock in one run" };
    if !brief {
        // It is the position, not the stock, that the reorder point acts on.
        layers.push(Layer::new(
            "Position, with what is on order",
            Ink::Muted,
            Mark::Line(days.iter().map(|day| Some(day.position)).collect()),
        ));
    }
    layers.push(Layer::new(
        name,
        Ink::Accent,
        Mark::Line(days.iter().map(|day| Some(day.on_hand - day.owed)).collect()),
    ));
    let name = if matches!(policy, Policy::BaseStock { .. }) { "Stock level" } else { "Reorder point" };
    layers.push(Layer::new(name, Ink::Text, Mark::Rule(policy.trigger())));
    let y = Axis::number(if brief { "Units" } else { "Units on hand; below zero, owed" }, "").with_zero();
    Plot::Xy { x: Axis::days(&analysis.scenario), y, xs: (0..days.len()).map(|day| day as f64).collect(), layers }
}
