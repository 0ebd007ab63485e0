//! Downloading purchase orders.

use super::found::Found;
use crate::platform::preferences;
use crate::platform::protocol::FileRequest;
use crate::state::store::StoreHandle;
use crate::ui::{Shared, file_name};
use crate::widgets::transfer::exporter;
use echelon_export::{Form, PurchaseOrder};
use echelon_model::BookedOrder;
use std::rc::Rc;
use yew::prelude::*;

/// Works out the orders, which is done only on a click.
pub type Orders = Rc<dyn Fn(&Found) -> Vec<BookedOrder>>;

/// The company and its address. The first release kept the company in the browser, and not with the plan.
pub fn buyer(found: &Found) -> [String; 2] {
    match &found.purchasing.decisions().buyer {
        [name, address] if name.is_empty() => [preferences::get("buyer").unwrap_or_default(), address.clone()],
        own => own.clone(),
    }
}

pub fn buttons(store: &StoreHandle, found: &Shared<Found>, name: &str, orders: Orders) -> Html {
    let button = |(form, label): (Form, &'static str)| {
        let today = found.outline().date_of(0).map(|today| format!("-{today}")).unwrap_or_default();
        let (own, orders) = (found.clone(), orders.clone());
        let onclick =
            exporter(store, file_name(&format!("Order {name}"), &format!("{today}.{}", form.extension())), move || {
                let mut scenario =
                    own.purchasing.facts().purchase_terms(true).unwrap_or_else(|_| own.outline().clone());
                [scenario.buyer, scenario.buyer_address] = buyer(&own);
                FileRequest::PurchaseOrders(PurchaseOrder::of_orders(&orders(&own), &scenario), form)
            });
        html! { <button aria-label={format!("{name}: {label}")} disabled={!found.is_current()} {onclick}>{label}</button> }
    };
    html! { <div class="exports">{for [(Form::Report, "Printable"), (Form::Workbook, "Excel"), (Form::Csv, "CSV")].map(button)}</div> }
}
