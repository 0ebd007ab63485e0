//! A production plan: what to make, buy, substitute and deliver.

use crate::ui::chart::{Axis, Chart, Plot};
use crate::ui::{card, data_table};
use echelon_study::format::{exact, list, number};
use echelon_study::tradeoff::{Limit, Plan};
use std::rc::Rc;
use yew::prelude::*;

const MOST_ROWS: usize = 1000;

pub fn plan_cards(plan: &Plan, currency: &str) -> Html {
    let products = plan.products.iter().map(|product| {
        let substitutes: Vec<String> = product.substitutes.iter().map(|(material, units)| format!("{} from {material}", number(*units))).collect();
        let substitutes = html! { <span class="wraps">{if substitutes.is_empty() { "–".into() } else { substitutes.join(", ") }}</span> };
        vec![product.id.as_str().into(), substitutes, number(product.mean_demand).into(), html! { <strong>{exact(product.make)}</strong> }]
    });
    let limits = || plan.materials.iter().chain(&plan.capacity);
    let limit = |limit: &Limit| {
        let state = if limit.binds {
            html! { <span class="count caution">{"binds"}</span> }
        } else {
            number(limit.available - limit.used).into()
        };
        vec![
            limit.name.as_str().into(),
            html! { <strong>{number(limit.used)}</strong> },
            number(limit.available).into(),
            state,
        ]
    };
    let binding: Vec<String> = limits().filter(|limit| limit.binds).map(|limit| limit.name.clone()).collect();
    let note = if binding.is_empty() {
        "No limit holds this plan back.".into()
    } else {
        format!("Used to the full: {}.", list(&binding))
    };
    let deliveries = plan.deliveries.iter().take(MOST_ROWS).map(|delivery| {
        let is_short = number(delivery.mean_delivered) != number(delivery.mean_demand);
        let delivered = html! { <strong class={is_short.then_some("bad")}>{number(delivery.mean_delivered)}</strong> };
        vec![
            delivery.retailer.as_str().into(),
            delivery.product.as_str().into(),
            number(delivery.mean_demand).into(),
            delivered,
        ]
    });
    let spread = Rc::new(Plot::histogram(&plan.profit_spread, Axis::number("Profit", currency), "Chance"));
    html! {
        <div class="cards">
            {card("", "Make", "In units, chosen before demand is known.", data_table("Make", &["Product", "Substituted", "Mean demand", "Make"], 2, products))}
            {card("", "Buy and use", &note, data_table("Buy and use", &["Limit", "Use", "Available", "Left"], 1, limits().map(limit)))}
            {card("", "Deliver", "Mean units. A shortage is shared in proportion to demand.", data_table("Deliver", &["Retailer", "Product", "Demand", "Delivered"], 2, deliveries))}
            {card("", "Spread of profit", "What the plan earns, as demand turns out.", html! { <Chart label="Spread of profit" plot={spread} /> })}
        </div>
    }
}
