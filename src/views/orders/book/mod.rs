//! The order book: what is on order, and what has been received or cancelled.

mod order;
mod receiving;

pub use order::{OrderPage, redate_form};
pub use receiving::receive_all_button;

use super::cells::{opener, price, show_more};
use crate::state::found::Found;
use crate::state::store::{Action, Detail, Section, StoreHandle, on, use_store};
use crate::ui::{Shared, button, card, data_table, has_words, search_box};
use echelon_buying::Item;
use echelon_model::{BookedOrder, Date, OrderLine, OrderStatus, Scenario};
use echelon_study::format::{count, date, exact, number};
use yew::prelude::*;

const PAGE: usize = 30;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
}

/// A button that opens it.
pub fn link(store: &StoreHandle, order: &BookedOrder) -> Html {
    html! { <>{opener(store, "name", &title(order), Detail::Order(order.number().into()))}if !order.has_number() { <span class="muted about">{"no number"}</span> }</> }
}

fn title(order: &BookedOrder) -> String {
    match (order.has_number(), order.lines.len() - 1) {
        (true, _) => order.number().into(),
        (false, 0) => format!("Order of {}", order.lines[0].product),
        (false, others) => format!("Order of {} and {others} more", order.lines[0].product),
    }
}

fn due_date(order: &BookedOrder, outline: &Scenario) -> Option<Date> {
    outline.date_of(order.due_on(outline)?)
}

fn status_badge(order: &BookedOrder, outline: &Scenario) -> Html {
    let overdue = order.due_on(outline).filter(|&day| day < 0 && order.is_open());
    let (status, late) = (order.status(), overdue.map(|day| format!(", {} overdue", count(-day as usize, "day"))));
    let tone = match status {
        _ if late.is_some() => "caution",
        OrderStatus::Received => "good",
        OrderStatus::Cancelled => "muted",
        _ => "plain",
    };
    html! { <span class={classes!("badge", "kind", tone)}>{status.label()}{late}</span> }
}

pub fn table(store: &StoreHandle, found: &Found, label: &str, orders: &[&BookedOrder]) -> Html {
    let (outline, has_open) = (found.outline(), orders.iter().any(|order| order.is_open()));
    let row = |order: &&BookedOrder| {
        let from = format!("{}{}", if order.is_transfer() { "Transfer from " } else { "" }, order.parties());
        let [ordered, due] = [order.ordered(), due_date(order, outline)].map(|day| day.map_or("–".into(), date));
        let mut cells =
            vec![link(store, order), html! { <span class="wraps">{from}</span> }, status_badge(order, outline)];
        cells.extend(
            [ordered, due, number(order.lines.len() as f64), price(order.value(), order.currency())].map(Html::from),
        );
        cells.extend(
            has_open
                .then(|| if order.is_open() { receive_all_button(store, found, order, "") } else { Html::default() }),
        );
        cells
    };
    let headings = ["Order", "Supplier", "Status", "Ordered", "Due", "Lines", "Value", "Delivery"];
    html! { <div class="book-table">{data_table(label, &headings[..7 + usize::from(has_open)], 3, orders.iter().map(row))}</div> }
}

/// For the foot of today's drafts.
pub fn sent_today(store: &StoreHandle, found: &Found) -> Html {
    let row = |order: &BookedOrder| {
        vec![
            link(store, order),
            html! { <span class="wraps">{order.parties()}</span> },
            status_badge(order, found.outline()),
            price(order.value(), order.currency()).into(),
        ]
    };
    let rows: Vec<Vec<Html>> = found.sent_today().take(PAGE).map(row).collect();
    html! { if !rows.is_empty() { <div class="sent">{data_table("Sent today", &["Sent today", "Supplier", "Status", "Value"], 3, rows)}</div> } }
}

/// For an item's page: what is still to come of it.
pub fn open_lines_of(store: &StoreHandle, found: &Found, item: &Item) -> Html {
    let is_own = |line: &&OrderLine| line.product == item.product && line.site == item.site && line.open() > 0.0;
    let lines =
        found.book().orders().flat_map(|order| order.lines.iter().filter(is_own).map(move |line| (order, line)));
    let flag = |(order, line): (&BookedOrder, &OrderLine)| {
        let due = found.outline().date_for(line.due).map(|due| format!(", due {}", date(due))).unwrap_or_default();
        html! { <div class="flag">{status_badge(order, found.outline())}<p class="muted">{format!("{} on order from {}{due}: ", exact(line.open()), line.supplier)}{link(store, order)}</p></div> }
    };
    lines.map(flag).collect()
}

fn matches(order: &BookedOrder, words: &str) -> bool {
    let of_line = |line: &OrderLine| {
        has_words(&format!("{} {} {} {}", line.order, line.supplier, line.product, line.site), words)
    };
    words.is_empty() || order.lines.iter().any(of_line)
}

/// The last to be closed that match, and whether there may be more. It reads only so many chunks of the book, each of
/// 2,000 lines or more.
fn latest_closed(found: &Found, words: &str, chunks: usize) -> (Vec<BookedOrder>, bool) {
    let word =
        words.split_whitespace().filter(|word| word.is_ascii()).max_by_key(|word| word.len()).unwrap_or_default();
    let (mut orders, has_more) = found.purchasing.facts().closed_orders(word, chunks).unwrap_or_default();
    orders.retain(|order| matches(order, words));
    (orders, has_more)
}

#[component]
pub fn Book(Props { found }: &Props) -> Html {
    let (store, words, pages) = (use_store(), use_state_eq(String::new), use_state_eq(|| 1));
    let (facts, shown) = (found.purchasing.facts(), *pages * PAGE);
    let earlier =
        use_memo((facts.digest(), (*words).clone(), *pages), |(_, words, pages)| latest_closed(found, words, *pages));
    let mut all: Vec<&BookedOrder> =
        found.book().orders().filter(|order| matches(order, &words)).chain(&earlier.0).collect();
    BookedOrder::sort_for_reading(&mut all, found.outline());
    let (open, closed) = all.split_at(all.partition_point(|order| order.is_open()));
    let closed_count = match words.is_empty() {
        true => closed.len() - earlier.0.len() + facts.closed_order_count(),
        false => closed.len() + usize::from(earlier.1),
    };
    let drafts = found.replenishment().drafts().filter(|draft| draft.can_be_sent()).count();
    let typed = words.setter();
    let [no_open, no_closed] = match words.is_empty() {
        true => [
            "Nothing is on order. A draft comes here once you mark it as sent.",
            "No order has been received or cancelled yet.",
        ],
        false => ["No open order matches your search.", "No closed order matches your search."],
    };
    let list = |label: &str, orders: &[&BookedOrder], total: usize, nothing: &'static str| {
        let orders = &orders[..orders.len().min(shown)];
        html! {
            <>
                if total == 0 { <p class="placeholder">{nothing}</p> } else { {table(&store, found, label, orders)} }
                {show_more(orders.len(), total, &pages)}
            </>
        }
    };
    html! {
        <div class="outcome book">
            {card("", "On order", "The plan counts on all of these. The earliest due comes first.", html! {
                <>
                    <div class="card-control">
                        if drafts > 0 { {button("link", &format!("{} to review", count(drafts, "draft")), Some(on(&store, || Action::TurnTo(Section::Today))))} }
                        {search_box("Search the order book", "Number, supplier or item", &words, Callback::from(move |text| typed.set(text)))}
                    </div>
                    {list("Open orders", open, open.len(), no_open)}
                </>
            })}
            {card("", "Received or cancelled", "", list("Closed orders", closed, closed_count, no_closed))}
        </div>
    }
}
