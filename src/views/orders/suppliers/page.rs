//! One supplier: its terms, how it has delivered, and its open orders.

use super::company::{self, currency_fields, read_currency};
use super::lead_times::{days, evidence};
use crate::state::found::Found;
use crate::state::store::{StoreHandle, use_store};
use crate::ui::{FieldKind, Form, FormField, Refusal, Shared, Typed, card, facts};
use crate::views::orders::cells::{back_button, use_focused};
use crate::views::orders::decisions::try_edits;
use crate::views::orders::{book, terms};
use echelon_model::{BookedOrder, Edit, PurchaseTerms, Supplier, SupplierDays, without_noise};
use echelon_study::format::{number, percent};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub name: String,
}

fn terms_form(store: &StoreHandle, found: &Shared<Found>, name: &str) -> Html {
    let (outline, known) = (found.outline(), PurchaseTerms::of(found.outline()));
    let (supplier, days) =
        (known.supplier(name).cloned().unwrap_or_else(|| Supplier::new(name)), SupplierDays::of(outline, name));
    let unless_zero = |value: f64| terms::text(Some(without_noise(value)).filter(|&value| value != 0.0));
    let [currency, rate] = currency_fields(
        outline,
        &supplier.currency,
        "Leave empty for your own currency. Prices are not converted, so unit costs change.",
    );
    let fields = vec![
        FormField::new("Address", &supplier.address, "", "").of_kind(FieldKind::Lines),
        FormField::new("Contact", &supplier.contact, "", "A name, an email address or a phone number."),
        FormField::new("Payment terms", &supplier.payment_terms, "", "Such as Net 30."),
        currency,
        rate,
        FormField::new(
            "Minimum order value",
            &unless_zero(supplier.min_value),
            &known.currency("", name),
            "At its prices, for one site.",
        ),
        FormField::new("Freight", &unless_zero(supplier.freight * 100.0), "% of price", "It goes into the unit costs."),
        FormField::new("Duty", &unless_zero(supplier.duty * 100.0), "% of price", "It goes into the unit costs."),
        FormField::new("Order days", &days.order_days_text(), "", "Such as Mon, Thu. Leave empty for every day."),
        FormField::new("Closed", &days.holidays_text(), "", "Such as 2027-02-01 to 2027-02-21; 2027-05-01."),
        FormField::new(
            "Container volume",
            &terms::text(supplier.container_volume),
            "m³",
            "Of a container or a vehicle. Give each item's cartons on its page.",
        ),
        FormField::new(
            "Container weight",
            &terms::text(supplier.container_weight),
            "kg",
            "The most that it may carry.",
        ),
    ];
    let (store, found) = (store.clone(), found.clone());
    let submit = Callback::from(move |typed: Typed| -> Result<(), Refusal> {
        let (mut new, scenario) = (supplier.clone(), found.purchase_terms());
        let (currency, mut edits) = read_currency(&typed, 3, scenario, &supplier.currency)?;
        (new.address, new.contact, new.payment_terms, new.currency) =
            (typed.text(0), typed.text(1), typed.text(2), currency);
        let amount = |field: usize| typed.number(field, terms::amount).map(Option::unwrap_or_default);
        (new.min_value, new.freight, new.duty) = (amount(5)?, amount(6)? / 100.0, amount(7)? / 100.0);
        let days = SupplierDays {
            order_days: typed.read(8, SupplierDays::read_order_days)?,
            holidays: typed.read(9, SupplierDays::read_holidays)?,
        };
        (new.container_volume, new.container_weight) =
            (typed.number(10, terms::positive)?, typed.number(11, terms::positive)?);
        edits.push(Edit::SetSupplier(new.into(), days));
        Ok(try_edits(&store, scenario.clone(), edits)?)
    });
    html! { <Form action="Save the terms" {fields} {submit} /> }
}

#[component]
pub fn SupplierPage(Props { found, name }: &Props) -> Html {
    let (store, heading, replenishment) = (use_store(), use_focused(), found.replenishment());
    let record = replenishment.suppliers.iter().find(|record| record.name == *name).map(|record| {
        facts(vec![
            Some(("Items", number(record.items as f64))),
            Some(("Stated lead time", days(record.stated_days))),
            record.measured_days.map(|measured| ("Measured", days(measured))),
            record.nine_in_ten_days.map(|measured| ("9 in 10 within", days(measured))),
            record.on_time.map(|share| ("On time", percent(share, 0))),
            Some(("Deliveries measured", evidence(record))),
        ])
    });
    let mut open: Vec<&BookedOrder> =
        found.book().orders().filter(|order| order.supplier() == name && order.is_open()).collect();
    BookedOrder::sort_for_reading(&mut open, found.outline());
    html! {
        <div class="cards detail supplier-page">
            <section class="card wide">
                <header><h2 ref={heading} tabindex="-1">{name}</h2></header>
                <div class="card-control">{back_button(&store)}</div>
                {record}
                {terms_form(&store, found, name)}
            </section>
            if !open.is_empty() { {card("wide", "On order", "", book::table(&store, found, "Open orders", &open))} }
            {company::address_card(&store, found)}
            {company::money_card(&store, found)}
        </div>
    }
}
