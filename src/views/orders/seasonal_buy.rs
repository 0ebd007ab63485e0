//! Buying an item once for a whole season.

use super::decisions::{decide, for_today};
use super::terms;
use crate::state::found::Found;
use crate::state::store::{on, use_store};
use crate::ui::{FieldKind, Form, FormField, Refusal, Shared, Typed, card, sentences};
use echelon_buying::{Decision, seasonal_buy};
use echelon_model::{AdjustmentKind, Date, Scenario};
use echelon_study::format::{count, date, exact, money, number, percent};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    /// With the item's forecast.
    pub scenario: Rc<Scenario>,
    pub item: usize,
}

#[component]
pub fn SeasonalBuy(Props { found, scenario, item: place }: &Props) -> Html {
    let (store, asked) = (use_store(), use_state_eq(|| None::<(Date, f64, Option<f64>)>));
    let (replenishment, outline) = (found.replenishment(), found.outline());
    let (item, Some(today)) = (&replenishment.items[*place], replenishment.today) else { return Html::default() };
    let submit = {
        let (asked, last) = (asked.setter(), today.plus(outline.days.into()));
        move |typed: Typed| {
            let until: Date = typed.read(0, str::parse)?;
            if until <= today || until > last {
                return Err(Refusal(Some(0), format!("Enter a date after today, up to {}.", date(last))));
            }
            asked.set(Some((until, typed.number(2, terms::amount)?.unwrap_or(0.0), typed.number(1, terms::amount)?)));
            Ok(())
        }
    };
    let fields = vec![
        FormField::new("Cover me until", &asked.map(|asked| asked.0.to_string()).unwrap_or_default(), "", "")
            .of_kind(FieldKind::Date),
        FormField::new("Selling price", &terms::text(asked.map_or(item.price, |asked| asked.2)), &outline.currency, ""),
        FormField::new("A leftover unit fetches", &terms::text(asked.map(|asked| asked.1)), &outline.currency, ""),
    ];
    let answer = asked.filter(|asked| asked.0 > today).map(|(until, salvage, price)| {
        let buy = seasonal_buy(scenario, &replenishment.items, *place, until.days_since(today) as u32, price, salvage);
        let loss = item.unit_cost.map(|cost| format!(", for a loss of {}", money((buy.leftovers * (cost - salvage).max(0.0)).round(), &outline.currency)));
        let basis = match item.unit_cost {
            Some(cost) if price > Some(cost) => "which earns the most",
            Some(_) => "which is its target. Give a selling price above its cost to weigh the leftovers",
            None => "which is its target. Give a unit cost to weigh the leftovers",
        };
        let lines = [
            format!("About {} will sell by {}.", number(buy.forecast.round()), date(until)),
            format!("With {} more, the chance of having enough is {}, {basis}.", exact(buy.quantity), percent(buy.chance, 0)),
            format!("Expect {} left{}.", count(buy.leftovers.round() as usize, "unit"), loss.unwrap_or_default()),
            format!("An order to {} after {} would not arrive by then.", item.supplier, date(today.plus(buy.last_order_day))),
        ];
        let order = for_today(found, AdjustmentKind::Order, Some(*place), buy.quantity);
        let onclick = on(&store, move || decide(Decision::Adjust(vec![order.clone()])));
        html! {
            if buy.last_order_day < 0 {
                <p role="status">{format!("No order can arrive by {}.", date(until))}</p>
            } else {
                {sentences(&lines)}
                if buy.quantity != item.quantity { <div><button class="primary" {onclick}>{format!("Order {} today", exact(buy.quantity))}</button></div> }
            }
        }
    });
    card(
        "seasonal-buy",
        "Buy for a season",
        "One order that lasts until a date, weighing lost sales against leftovers.",
        html! { <><Form {fields} action="Work it out" {submit} />{answer}</> },
    )
}
