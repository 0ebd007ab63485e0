//! Entering drafts in the order book, and their documents.

use super::loads::is_under_minimum;
use crate::state::found::Found;
use crate::state::store::{Action, Detail, StoreHandle};
use crate::ui::{Shared, button};
use crate::views::orders::cells::{opener, price};
use crate::views::orders::documents;
use echelon_buying::Draft;
use echelon_model::format::{date, list_of};
use echelon_model::{BookedOrder, PurchaseTerms};
use yew::prelude::*;

const NONE_IN_STOCK: &str = "Nothing can be sent yet: its source has none of it in stock.";

/// For one supplier's draft, or with `None` for all.
pub fn send_button(
    store: &StoreHandle,
    found: &Shared<Found>,
    supplier: Option<&str>,
    [class, text]: [&'static str; 2],
) -> Html {
    let (dispatcher, own, supplier) = (store.dispatcher(), found.clone(), supplier.map(String::from));
    let send = Callback::from(move |_| {
        let (sent, decisions) =
            own.replenishment().sending(supplier.as_deref(), own.purchase_terms(), own.purchasing.decisions());
        if sent.is_empty() {
            return dispatcher.dispatch(Action::Notify(Some(NONE_IN_STOCK.into())));
        }
        dispatcher.dispatch(Action::Decide(decisions));
        let numbers = list_of(sent.len(), |nth| sent[nth].number().into());
        let is_small =
            |order: &&BookedOrder| is_under_minimum(&own.replenishment().loads(order.supplier(), own.outline()));
        let small: Vec<&str> = sent.iter().filter(is_small).map(BookedOrder::supplier).collect();
        let caution = match &small[..] {
            [] => String::new(),
            _ => format!(
                " The minimum of {} is not met. Undo takes the sending back.",
                list_of(small.len(), |nth| small[nth].into())
            ),
        };
        dispatcher.dispatch(Action::Notify(Some(format!("Now in the order book, and on order: {numbers}.{caution}"))));
    });
    button(class, text, found.is_current().then_some(send))
}

pub fn actions(store: &StoreHandle, found: &Shared<Found>, supplier: Option<&str>) -> Html {
    let only = supplier.map(String::from);
    let downloads = documents::buttons(
        store,
        found,
        supplier.unwrap_or("All drafts"),
        std::rc::Rc::new(move |found: &Found| {
            found.replenishment().draft_orders(only.as_deref(), found.purchase_terms(), found.book())
        }),
    );
    let is_transfer = found.replenishment().drafts().any(|draft| draft.is_transfer && Some(draft.supplier) == supplier);
    let what = match supplier {
        Some(_) if is_transfer => "A pick list for each store",
        Some(_) => "Download",
        None => "All in one file",
    };
    let look = if supplier.is_some() { ["primary", "Mark as sent"] } else { ["", "Mark all as sent"] };
    html! { <div class="actions">{send_button(store, found, supplier, look)}<span class="spacer" /><span class="muted">{what}</span>{downloads}</div> }
}

/// What the supplier's terms mean for a purchase, and what its document still lacks.
pub fn remarks(store: &StoreHandle, found: &Found, draft: &Draft) -> Html {
    let (outline, terms) = (found.outline(), PurchaseTerms::of(found.outline()));
    let waits = draft.order_date(outline).filter(|&day| Some(day) > outline.date_of(0));
    let waits = waits.map(|day| format!("It next takes orders on {}, and the dates allow for that. ", date(day)));
    let is_converted = !outline.exchange_rates.is_empty() || terms.landed_factor("", draft.supplier) != Some(1.0);
    let orders = is_converted
        .then(|| found.replenishment().draft_orders(Some(draft.supplier), found.purchase_terms(), found.book()));
    let prices = orders.map(|orders| list_of(orders.len(), |nth| price(orders[nth].value(), orders[nth].currency())));
    let prices = prices.filter(|prices| *prices != price(draft.value(), &outline.currency));
    let prices = prices.map(|prices| format!("At its own prices, before freight and duty, this is {prices}. "));
    let link = match terms.supplier(draft.supplier).is_some_and(|own| !own.address.is_empty()) {
        false => "Add addresses and terms",
        true if found.purchasing.decisions().buyer[1].is_empty() => "Add your own address",
        true => "Its terms",
    };
    html! { <p class="muted">{waits}{prices}{opener(store, "link", link, Detail::Supplier(draft.supplier.into()))}</p> }
}
