//! One order: its lines, and all that can be done to it.

use super::receiving::{self, Delivery, receive_all_button};
use super::{due_date, status_badge, title};
use crate::state::found::Found;
use crate::state::store::{Detail, StoreHandle, on, use_store};
use crate::ui::{FieldKind, Form, FormField, Shared, TextBox, Typed, button, card, data_table, facts};
use crate::views::orders::cells::{back_button, in_currency, name, opener, price, show_more, use_focused, when};
use crate::views::orders::decisions::{decide, try_entry};
use crate::views::orders::{documents, terms};
use echelon_buying::Decision;
use echelon_model::format::{date, exact, fixed, list_of, number};
use echelon_model::{BookEntry, BookedOrder, OrderLine, OrderStatus};
use std::rc::Rc;
use yew::prelude::*;

const PAGE: usize = 50;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub number: String,
    pub choose: Callback<usize>,
}

/// Gives all that is open of an order a new date. `others` stand beside its button.
pub fn redate_form(store: &StoreHandle, order: &BookedOrder, others: Html) -> Html {
    let (store, number) = (store.clone(), order.number().to_owned());
    let submit = Callback::from(move |typed: Typed| {
        Ok(try_entry(&store, BookEntry::Redate { order: number.clone(), due: typed.read(0, terms::date)? })?)
    });
    let fields = vec![FormField::new("New due date", "", "", "").of_kind(FieldKind::Date)];
    html! { <Form class="inline" action="Set the date" {fields} {submit}>{others}</Form> }
}

fn find(found: &Found, number: &str) -> Option<Rc<BookedOrder>> {
    let closed = || found.purchasing.facts().closed_order(number);
    found.book().order(number).cloned().or_else(closed).map(Rc::new)
}

fn quantity_box(store: &StoreHandle, line: &OrderLine, place: usize, label: String) -> Html {
    let (store, order) = (store.clone(), line.order.clone());
    let commit = move |text: String| {
        try_entry(&store, BookEntry::Amend { order: order.clone(), line: place, quantity: terms::amount(&text)? })
    };
    html! { <div class="quantity"><TextBox {label} value={exact(line.quantity)} {commit} /></div> }
}

#[component]
pub fn OrderPage(Props { found, number: wanted, choose }: &Props) -> Html {
    let (store, heading, pages) = (use_store(), use_focused(), use_state_eq(|| 1));
    let (delivery, is_cancelling) = (use_state_eq(|| None::<Delivery>), use_state_eq(|| false));
    let order = use_memo((found.clone(), wanted.clone()), |(found, wanted)| find(found, wanted));
    let Some(order) = &*order else {
        return card("", "This order is no longer in the book", "", html! { <div>{back_button(&store)}</div> });
    };
    let (outline, items, is_open) = (found.outline(), &found.replenishment().items, order.is_open());
    let set = Callback::from({
        let delivery = delivery.setter();
        move |new| delivery.set(new)
    });
    let delivery = delivery.as_ref().filter(|own| is_open && own.units.len() == order.lines.len());
    let row = |(place, line): (usize, &OrderLine)| {
        let item = items.iter().position(|item| item.product == line.product && item.site == line.site);
        let what = if found.has_sites { format!("{} at {}", line.product, line.site) } else { line.product.clone() };
        let days = list_of(line.deliveries.len(), |nth| when(Some(line.deliveries[nth].0), 0));
        let mut cells = vec![
            item.map_or(what.as_str().into(), |item| name(&items[item], found.has_sites, choose.reform(move |_| item))),
            line.suggested.map_or("–".into(), exact).into(),
            if is_open && delivery.is_none() {
                quantity_box(&store, line, place, format!("Ordered of {what}"))
            } else {
                exact(line.quantity).into()
            },
            html! { <>{exact(line.received())}if !line.deliveries.is_empty() { <p class="note">{days}</p> }</> },
            html! { <>{exact(line.open())}if line.cancelled > 0.0 { <p class="note">{exact(line.cancelled)}{" cancelled"}</p> }</> },
        ];
        cells.push(match delivery.cloned() {
            Some(typed) => {
                let value = typed.units[place].clone();
                let change = set.reform(move |text| typed.changed(|own| own.units[place] = text));
                html! { <div class="quantity"><div class="field">{receiving::input("text", format!("Arrived of {what}"), &value, change)}</div></div> }
            }
            None => line.value().map_or("–".into(), |value| fixed(value, 2)).into(),
        });
        cells
    };
    let last = if delivery.is_some() { "Arrived now".into() } else { in_currency("Value", order.currency()) };
    let headings = ["Item", "Suggested", "Ordered", "Received", "Still open", &last];
    let about = vec![
        order.ordered().map(|day| ("Ordered", date(day))),
        due_date(order, outline).map(|day| ("Due", date(day))),
        Some(("Lines", number(order.lines.len() as f64))),
        order.value().map(|value| ("Value", price(Some(value), order.currency()))),
    ];
    let ask_to_cancel = |asks: bool| {
        let is_cancelling = is_cancelling.setter();
        Some(Callback::from(move |_| is_cancelling.set(asks)))
    };
    let cancel = {
        let entry = BookEntry::Cancel { order: wanted.clone() };
        on(&store, move || decide(Decision::Book(vec![entry.clone()])))
    };
    let (started, own) = (Delivery::of(order, outline), order.clone());
    let rest = if order.status() == OrderStatus::PartReceived { "Cancel the rest" } else { "Cancel the order" };
    let actions = match delivery {
        _ if !is_open => Html::default(),
        Some(delivery) => receiving::controls(&store, order, delivery, &set),
        None if *is_cancelling => html! {
            <div class="actions" role="alert">
                <span>{"What is still open will no longer count as on order. Tell the supplier too."}</span>
                {button("primary", "Yes, cancel it", Some(cancel))}{button("", "Keep it", ask_to_cancel(false))}
            </div>
        },
        None => html! {
            <div class="actions">
                {receive_all_button(&store, found, order, "primary")}
                {button("", "Receive a part…", Some(set.reform(move |_| Some(started.clone()))))}
                {button("", rest, ask_to_cancel(true))}
                <span class="spacer" />{redate_form(&store, order, Html::default())}
            </div>
        },
    };
    let from = match order.is_transfer() {
        true => html! { <>{"A transfer from "}{order.parties()}</> },
        false => {
            html! { <>{"From "}{opener(&store, "link", order.supplier(), Detail::Supplier(order.supplier().into()))}</> }
        }
    };
    html! {
        <section class="card detail order-page">
            <header><h2 ref={heading} tabindex="-1">{title(order)}{status_badge(order, outline)}</h2><p class="muted">{from}</p></header>
            <div class="card-control">
                if order.has_number() && order.status() != OrderStatus::Cancelled { {documents::buttons(&store, found, wanted, Rc::new(move |_| vec![BookedOrder::clone(&own)]))} }
                {back_button(&store)}
            </div>
            {facts(about)}
            {actions}
            {data_table("Lines of the order", &headings, 1, order.lines.iter().enumerate().take(*pages * PAGE).map(row))}
            {show_more(*pages * PAGE, order.lines.len(), &pages)}
        </section>
    }
}
