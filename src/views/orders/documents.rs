//! Downloading purchase orders.

use super::erp_choice::ErpChoice;
use crate::platform::preferences;
use crate::platform::protocol::{FileRequest, write_scenario};
use crate::state::found::Found;
use crate::state::store::StoreHandle;
use crate::ui::{Shared, file_name};
use crate::widgets::transfer::exporter;
use echelon_export::{Form, PurchaseOrder};
use echelon_model::BookedOrder;
use echelon_study::erp::Erp;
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

fn documents(found: &Found, orders: &Orders) -> Vec<PurchaseOrder> {
    let mut scenario = found.purchasing.facts().purchase_terms(true).unwrap_or_else(|_| found.outline().clone());
    [scenario.buyer, scenario.buyer_address] = buyer(found);
    PurchaseOrder::of_orders(&orders(found), &scenario)
}

pub fn buttons(store: &StoreHandle, found: &Shared<Found>, name: &str, orders: Orders) -> Html {
    let button = |label: &str, form: Form, erp: Option<Erp>| {
        let today = found.outline().date_of(0).map(|today| format!("-{today}")).unwrap_or_default();
        let (own, orders, system) = (found.clone(), orders.clone(), erp.as_ref().map_or("", |erp| &erp.name));
        let file = file_name(&format!("{system} Order {name}"), &format!("{today}.{}", form.extension()));
        let onclick = exporter(store, file, move || match &erp {
            Some(erp) => {
                FileRequest::ErpOrders(documents(&own, &orders), erp.clone().into(), write_scenario(own.outline()))
            }
            None => FileRequest::PurchaseOrders(documents(&own, &orders), form),
        });
        html! { <button aria-label={format!("{name}: {label}")} disabled={!found.is_current()} {onclick}>{label}</button> }
    };
    let erp = ErpChoice::remembered().erp().filter(|erp| !erp.order_columns.is_empty());
    html! {
        <div class="exports">
            {for [("Printable", Form::Report), ("Excel", Form::Workbook), ("CSV", Form::Csv)].map(|(label, form)| button(label, form, None))}
            {for erp.map(|erp| button(&erp.name.clone(), Form::Csv, Some(erp)))}
        </div>
    }
}
