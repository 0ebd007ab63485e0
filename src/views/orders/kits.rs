//! On an item's page: the parts that it is made of, and the kits that it goes into.

use super::decisions::try_edits;
use super::terms;
use crate::state::found::Found;
use crate::state::store::{Action, Detail, StoreHandle, on};
use crate::ui::{Form, FormField, Icon, Refusal, Shared, Typed, button, card, data_table, icon_button};
use echelon_buying::{Item, KitDemand};
use echelon_model::{Edit, Kit};
use echelon_study::format::{count, exact, number};
use yew::prelude::*;

/// Opens a product at the item's own site, or else wherever it is.
fn link(store: &StoreHandle, found: &Found, item: &Item, product: &str) -> Html {
    let items = &found.replenishment().items;
    let place =
        (0..items.len()).filter(|&row| items[row].product == product).max_by_key(|&row| items[row].site == item.site);
    button("link", product, place.map(|place| on(store, move || Action::Inspect(Some(Detail::Item(place))))))
}

/// Nothing, for an item that goes into no kit.
pub fn demand_from_kits(store: &StoreHandle, found: &Found, item: &Item) -> Html {
    let row =
        |own: &KitDemand| vec![link(store, found, item, &own.kit), exact(own.per_kit).into(), number(own.units).into()];
    let alone = (item.forecast - item.kits.iter().map(|own| own.units).sum::<f64>()).max(0.0);
    let alone = vec![
        "Sold by itself".into(),
        "".into(),
        number(if alone < 0.005 * item.forecast { 0.0 } else { alone }).into(),
    ];
    let note = format!(
        "Its forecast of {} for the next {}, by where it comes from.",
        number(item.forecast),
        count(item.cover_days as usize, "day")
    );
    html! {
        if !item.kits.is_empty() {
            {card("", "Demand from kits", &note, data_table("Demand from kits", &["Kit", "In each", "Units"], 1, item.kits.iter().map(row).chain([alone])))}
        }
    }
}

pub fn parts(store: &StoreHandle, found: &Shared<Found>, item: &Item) -> Html {
    let kit = found.outline().kits().into_iter().find(|kit| kit.product == item.product);
    let kit = kit.unwrap_or_else(|| Kit::new(&item.product, Vec::new()));
    let without = |part: &str| Kit::new(&kit.product, kit.parts.iter().filter(|own| own.0 != part).cloned().collect());
    let row = |(part, units): &(String, f64)| {
        let rest = without(part);
        let remove = on(store, move || Action::Amend(vec![Edit::SetKit(rest.clone())]));
        vec![
            link(store, found, item, part),
            exact(*units).into(),
            icon_button(Icon::Close, &format!("Remove {part}"), Some(remove)),
        ]
    };
    let submit = {
        let (store, found, kit) = (store.clone(), found.clone(), kit.clone());
        move |typed: Typed| {
            let (name, mut kit) = (typed.text(0), kit.clone());
            let known = found
                .replenishment()
                .items
                .iter()
                .find(|own| own.product.eq_ignore_ascii_case(&name))
                .map(|own| own.product.clone());
            let part = known.ok_or_else(|| {
                Refusal(Some(0), format!("There is no item \"{name}\". Enter its code as your files have it."))
            })?;
            kit.parts.retain(|own| own.0 != part);
            kit.parts.push((part, typed.number(1, terms::amount)?.unwrap_or(1.0)));
            Ok(try_edits(&store, (*found.purchasing.whole()).clone(), vec![Edit::SetKit(kit)])?)
        }
    };
    let fields = vec![FormField::new("Part", "", "", ""), FormField::new("Units in each kit", "1", "", "")];
    let form = html! { <Form {fields} action="Add the part" {submit} /> };
    if kit.parts.is_empty() {
        return html! {
            <details class="card wide kit">
                <summary>{"Is it a kit or a bundle?"}<span class="muted">{"Name its parts, and they are ordered in its place."}</span></summary>{form}
            </details>
        };
    }
    let table = data_table("Its parts", &["Part", "In each kit", "Remove"], 1, kit.parts.iter().map(row));
    card(
        "kit",
        "Its parts",
        "It is put together as it is sold. Its parts are ordered for it, and it is never ordered itself.",
        html! { <>{table}{form}</> },
    )
}
