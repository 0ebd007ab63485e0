//! The suppliers, and what purchase orders say of one's own company.

mod company;
pub mod lead_times;
mod offers;
mod page;

pub use offers::Offers;
pub use page::SupplierPage;

use super::cells::{opener, show_more};
use super::files::Files;
use crate::state::found::Found;
use crate::state::store::{Detail, use_store};
use crate::ui::{FilePicker, Shared, TABLES, card, data_table, has_words, search_box};
use echelon_buying::SupplierRecord;
use echelon_model::{PurchaseTerms, SupplierDays};
use echelon_study::format::{money, number, percent};
use std::collections::BTreeMap;
use yew::prelude::*;

const PAGE: usize = 50;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub update: Callback<Files>,
}

#[component]
pub fn Suppliers(Props { found, update }: &Props) -> Html {
    let (store, words, pages) = (use_store(), use_state_eq(String::new), use_state_eq(|| 1));
    let (outline, replenishment) = (found.outline(), found.replenishment());
    let (terms, mut all) = (PurchaseTerms::of(outline), BTreeMap::new());
    let records = replenishment.suppliers.iter().map(|record| (&*record.name, Some(record)));
    for (name, record) in outline.suppliers.iter().map(|own| (&*own.id, None)).chain(records) {
        if has_words(name, &words) {
            all.insert(name, record);
        }
    }
    let row = |(&name, record): (&&str, &Option<&SupplierRecord>)| {
        let (own, currency) = (terms.supplier(name), terms.currency("", name));
        let order_days = Some(SupplierDays::of(outline, name).order_days_text()).filter(|days| !days.is_empty());
        let texts = [
            Some(currency.clone()).filter(|code| !code.is_empty()),
            order_days.or(Some("Any day".into())),
            own.filter(|own| own.min_value > 0.0).map(|own| money(own.min_value, &currency)),
            Some(number(record.map_or(0.0, |record| record.items as f64))),
            Some(number(
                found.book().orders().filter(|order| order.supplier() == name && order.is_open()).count() as f64
            )),
            record.map(|record| lead_times::days(record.stated_days)),
            record.and_then(|record| record.measured_days).map(lead_times::days),
            record.and_then(|record| record.on_time).map(|share| percent(share, 0)),
        ];
        let link = opener(&store, "name", name, Detail::Supplier(name.into()));
        [link].into_iter().chain(texts.map(|text| text.unwrap_or("–".into()).into())).collect()
    };
    let headings = [
        "Supplier",
        "Currency",
        "Order days",
        "Minimum",
        "Items",
        "Open orders",
        "Stated lead time",
        "Measured",
        "On time",
    ];
    let (pick, typed) = (
        update.reform(|file| Files::default().with(vec![file], Some(echelon_files::BuyerFile::Suppliers))),
        words.setter(),
    );
    html! {
        <div class="cards suppliers">
            {card("wide", "Suppliers", "Open one to give its address, currency and terms, or import a table of them all.", html! {
                <>
                    <div class="card-control">
                        {search_box("Search the suppliers", "Search by name", &words, Callback::from(move |text| typed.set(text)))}
                        <FilePicker label="Import suppliers" accept={TABLES} {pick} />
                    </div>
                    {data_table("Suppliers", &headings, 3, all.iter().take(*pages * PAGE).map(row))}
                    {show_more(*pages * PAGE, all.len(), &pages)}
                </>
            })}
            {company::address_card(&store, found)}
            {company::money_card(&store, found)}
        </div>
    }
}
