//! What the trade's words mean. One that heads a figure, a row or a column explains itself.

use yew::prelude::*;

/// Each with the names that it goes by, the usual one first.
#[rustfmt::skip]
pub const TERMS: &[(&[&str], &str)] = &[
    (&["Units filled", "Units filled from stock"], "The share of units that were sent from stock when first asked for. Also called the fill rate."),
    (&["Orders filled", "Orders filled from stock", "Regular orders filled"], "The share of orders that were sent whole when first asked for. A large order counts as much as a small one."),
    (&["Total cost"], "Holding, ordering, shortage, transport, handling, purchase and fixed costs, over the days after the warm-up."),
    (&["Stock on hand"], "The units on the shelves at the end of an average day."),
    (&["Stock point"], "One product at one warehouse, with the policy by which it is ordered."),
    (&["Lane"], "A supply route from one site to another, with its lead time and cost."),
    (&["Policy"], "The rule for when to order and how much, such as: at 200 units, order up to 600."),
    (&["Position"], "Stock on hand, plus what is on order, minus backorders. Also called the inventory position."),
    (&["Reorder point"], "An order is placed when the stock position (on hand, plus on order, minus backorders) falls to this or below."),
    (&["Order up to"], "A min–max policy orders enough to bring the position back to this."),
    (&["Order quantity"], "A fixed-quantity policy orders this much, or several times it."),
    (&["Stock level"], "At every review, a base-stock policy orders enough to bring the position back to this."),
    (&["Lead time"], "The days that a shipment takes to arrive."),
    (&["Safety stock"], "Stock beyond the average demand in a lead time, kept against bad luck."),
    (&["Echelon"], "A tier of the network. The first serves only customers, and the second supplies the first."),
    (&["Replications"], "Simulation runs of the same days, each with different random numbers. Results are their average, and ± is a 95% confidence interval."),
    (&["At least"], "A cautious estimate. With 95% confidence, the true service of every target is at or above its figure here."),
    (&["By the formula"], "What a textbook formula (the guaranteed-service model) advises without any simulation."),
    (&["Recovers", "Recovers, after an event"], "Days from an event's end until service is within a point of what it would have been."),
    (&["Median gap"], "How much more a typical run's answer costs than the best one."),
    (&["Mean rank"], "Where a method's runs stand among all runs, from 0 for the best to 1 for the worst."),
    (&["Score"], "A weighted sum of success, quality, consistency and speed. 1 is the best."),
    (&["Success"], "The share of runs that met the targets and came within the tolerance of the best answer."),
    (&["p against the first"], "The chance of a difference this large between equally good methods (Mann–Whitney, with Holm's correction)."),
];

pub fn meaning(name: &str) -> Option<&'static str> {
    let name = name.split(" (").next().unwrap_or(name);
    TERMS.iter().find(|term| term.0.contains(&name)).map(|term| term.1)
}

pub fn term(name: &str) -> Html {
    meaning(name).map_or(name.into(), |title| html! { <span class="term" {title}>{name}</span> })
}
