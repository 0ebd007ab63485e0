//! Who sells one item, and on what terms. One of them is preferred, and gets the orders.

use super::company::{currency_fields, read_currency};
use crate::state::found::Found;
use crate::state::store::{Action, Detail, StoreHandle, on, use_store};
use crate::ui::{Form, FormField, Refusal, Shared, Typed, button, card, data_table};
use crate::views::orders::cells::{opener, price};
use crate::views::orders::decisions::try_edits;
use crate::views::orders::terms;
use echelon_model::{Edit, Offer, PurchaseTerms, Scenario};
use echelon_study::format::exact;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    /// With only the item's product.
    pub scenario: Rc<Scenario>,
    pub product: String,
}

/// An offer without a supplier is a new one.
fn form(store: &StoreHandle, scenario: &Rc<Scenario>, offer: &Offer, close: Callback<()>) -> Html {
    let number =
        |label: &str, value: Option<f64>, unit: &str, help| FormField::new(label, &terms::text(value), unit, help);
    let [currency, rate] = currency_fields(scenario, &offer.currency, "Leave empty to use the supplier's.");
    let mut fields = vec![
        FormField::new("Supplier's code", &offer.code, "", "The supplier's name for the item."),
        number("Price", offer.price, "a unit", "Of one unit of stock, before freight and duty."),
        currency,
        rate,
        number("Lead time", offer.lead_time, "days", ""),
        number("Minimum order", offer.min_order, "units", ""),
        number("Pack size", offer.pack_size, "units", "Orders are whole packs."),
        FormField::new("Purchase unit", &offer.purchase_unit, "", "What it is sold by, such as case."),
        number("Units in one", offer.conversion, "units", "Of that purchase unit."),
        number("Units in a carton", offer.carton_units, "units", "Empty is a pack."),
        number("Carton volume", offer.carton_volume, "m³", ""),
        number("Carton weight", offer.carton_weight, "kg", ""),
    ];
    let first = usize::from(offer.supplier.is_empty());
    fields.splice(..0, (first == 1).then(|| FormField::new("Supplier", "", "", "A new name, or one that you have.")));
    let (store, scenario, old, done) = (store.clone(), scenario.clone(), offer.clone(), close.clone());
    let submit = Callback::from(move |typed: Typed| -> Result<(), Refusal> {
        let (mut offer, positive) = (old.clone(), |field: usize| typed.number(first + field, terms::positive));
        if first == 1 {
            let mut known =
                scenario.sites.iter().map(|site| &site.id).chain(scenario.suppliers.iter().map(|own| &own.id));
            offer.supplier = known.find(|id| id.eq_ignore_ascii_case(&typed.text(0))).cloned().unwrap_or(typed.text(0));
        }
        let (currency, mut edits) = read_currency(&typed, first + 2, &scenario, &old.currency)?;
        (offer.code, offer.price, offer.currency) = (typed.text(first), positive(1)?, currency);
        (offer.lead_time, offer.min_order, offer.pack_size) =
            (typed.number(first + 4, terms::days)?, positive(5)?, positive(6)?);
        (offer.purchase_unit, offer.conversion, offer.carton_units) =
            (typed.text(first + 7), positive(8)?, positive(9)?);
        (offer.carton_volume, offer.carton_weight) = (positive(10)?, positive(11)?);
        edits.push(Edit::SetOffer { offer: offer.into(), is_preferred: false });
        try_edits(&store, Scenario::clone(&scenario), edits)?;
        done.emit(());
        Ok(())
    });
    html! { <Form key={offer.supplier.clone()} action="Save the offer" {fields} {submit}>{button("quiet", "Not now", Some(close.reform(drop)))}</Form> }
}

#[component]
pub fn Offers(Props { found, scenario, product }: &Props) -> Html {
    let (store, edited) = (use_store(), use_state_eq(|| None::<Offer>));
    let Some(current) = scenario.current_offer(product) else { return Html::default() };
    let (terms, own_currency) = (PurchaseTerms::of(scenario), &found.outline().currency);
    let edit = |offer: Option<Offer>| {
        let edited = edited.setter();
        Callback::from(move |()| edited.set(offer.clone()))
    };
    let row = |offer: &Offer| {
        let landed =
            offer.price.zip(terms.landed_factor(product, &offer.supplier)).map(|(price, factor)| price * factor);
        let preferred = Edit::SetOffer { offer: offer.clone().into(), is_preferred: true };
        let choice = match offer.supplier == current.supplier {
            true => html! { <span class="badge kind plain">{"Preferred"}</span> },
            false => {
                button("link", "Buy here instead", Some(on(&store, move || Action::Amend(vec![preferred.clone()]))))
            }
        };
        let unit = match (offer.conversion, &*offer.purchase_unit) {
            (Some(units), name) => format!("{} of {}", if name.is_empty() { "pack" } else { name }, exact(units)),
            (None, name) => name.into(),
        };
        let texts = [
            offer.code.clone(),
            unit,
            price(offer.price, &terms.currency(product, &offer.supplier)),
            price(landed, own_currency),
            offer.lead_time.map(super::lead_times::days).unwrap_or_default(),
        ];
        let mut cells = vec![opener(&store, "name", &offer.supplier, Detail::Supplier(offer.supplier.clone())), choice];
        cells.extend(texts.map(|text| if text.is_empty() { "–".into() } else { text.into() }));
        cells.push(button("link", "Change", Some(edit(Some(offer.clone())).reform(drop))));
        cells
    };
    let others = scenario.offers.iter().filter(|offer| offer.product == *product && offer.supplier != current.supplier);
    let headings = ["Supplier", "Orders", "Its code", "Sold by", "Price a unit", "Landed cost", "Lead time", "Terms"];
    card(
        "wide offers",
        "Where it is bought",
        "",
        html! {
            <>
                <div class="card-control">{button("", "Add a supplier", Some(edit(Some(Offer::new(product, ""))).reform(drop)))}</div>
                {data_table("Its suppliers", &headings, 4, [&current].into_iter().chain(others).map(row))}
                if let Some(offer) = &*edited {
                    <h3>{if offer.supplier.is_empty() { "Another supplier" } else { &offer.supplier }}</h3>
                    {form(&store, scenario, offer, edit(None))}
                }
            </>
        },
    )
}
