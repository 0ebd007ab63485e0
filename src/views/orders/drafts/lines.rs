//! The lines of one supplier's draft, with quantities that can be changed.

use crate::state::found::Found;
use crate::state::store::StoreHandle;
use crate::views::orders::cells::{amount_box, in_currency, name, when};
use crate::views::orders::decisions::for_today;
use echelon_buying::{Order, Replenishment};
use echelon_model::{AdjustmentKind, OrderBy};
use echelon_study::format::{self, exact, fixed, number};
use yew::prelude::*;

/// An item that has been cut to nothing keeps its line, so that it can be brought back.
pub struct Line<'a> {
    pub place: usize,
    pub is_transfer: bool,
    pub supplier: &'a str,
    pub order: Option<&'a Order>,
}

/// By supplier.
pub fn lines(Replenishment { orders, items, .. }: &Replenishment) -> Vec<Line<'_>> {
    let ordered = orders.iter().map(|order| Line {
        place: order.item,
        is_transfer: order.is_transfer,
        supplier: &order.supplier,
        order: Some(order),
    });
    let cut = items.iter().enumerate().filter(|(_, item)| item.quantity == 0.0 && item.suggested > 0.0);
    let mut lines: Vec<Line> = ordered
        .chain(cut.map(|(place, item)| Line {
            place,
            is_transfer: item.source.is_some(),
            supplier: &item.supplier,
            order: None,
        }))
        .collect();
    // The orders are in this order already, so the sort has little to do.
    if lines.len() > orders.len() {
        lines.order_by(|a, b| {
            let by_supplier = (a.is_transfer, a.supplier).cmp(&(b.is_transfer, b.supplier));
            by_supplier.then_with(|| items[a.place].cmp_urgency(&items[b.place])).then(a.place.cmp(&b.place))
        });
    }
    lines
}

/// What a transfer is still owed, with its dates, and what nothing covers.
fn the_rest(found: &Found, order: &Order) -> Html {
    let part = |&(day, units): &(u32, f64)| {
        format!("{} {}", exact(units), format::day(found.outline().date_of(day.into()), day))
    };
    let owed: Vec<String> = order.owed.iter().map(part).collect();
    html! {
        <>
            {if order.leaves_today == order.quantity { "–".into() } else { format::list(&owed) }}
            if order.unsupplied > 0.0 { {" "}<span class="badge kind bad">{format!("No stock for {}", exact(order.unsupplied))}</span> }
        </>
    }
}

pub fn table(store: &StoreHandle, found: &Found, lines: &[Line], choose: &Callback<usize>) -> Html {
    let (items, has_sites) = (&found.replenishment().items, found.has_sites);
    let is_transfer = lines[0].is_transfer;
    let has_values = !is_transfer && lines.iter().any(|line| items[line.place].unit_cost.is_some());
    let row = |&Line { place, supplier, order, .. }: &Line| {
        let (item, is_extra) = (&items[place], supplier != items[place].supplier);
        let mut adjustment =
            for_today(found, if is_extra { AdjustmentKind::Transfer } else { AdjustmentKind::Order }, Some(place), 0.0);
        adjustment.source = is_extra.then(|| supplier.into());
        let label = format!(
            "{} of {}{}",
            if is_extra { "Transfer" } else { "Order" },
            item.product,
            if has_sites { format!(" at {}", item.site) } else { String::new() }
        );
        let texts = [label, exact(order.map_or(0.0, |order| order.quantity)), exact(item.suggested), String::new()];
        let is_typed = !is_extra && item.source.is_none() && item.quantity > 0.0 && item.quantity != item.suggested;
        let misfit = item.terms.misfit(item.quantity).filter(|_| is_typed);
        let runs_out = match item.runs_out_in.filter(|_| item.on_hand.is_some()).map(|days| when(item.runs_out, days)) {
            Some(day) if order.is_some_and(Order::is_late) => {
                html! { <span class="bad" title="Before this order arrives">{day}<span class="unseen">{", before it arrives"}</span></span> }
            }
            day => day.unwrap_or("–".into()).into(),
        };
        html! {
            <tr key={format!("{place} {supplier} {}", order.is_some_and(|order| order.is_express))}>
                <th scope="row">{name(item, has_sites, choose.reform(move |_| place))}</th>
                <td class="number"><div class="quantity">
                    if let Some(order) = order.filter(|order| order.is_express) {
                        <span class="badge kind caution">{"Express"}</span><strong>{exact(order.quantity)}</strong>
                    } else {
                        if item.is_large_order() { <span class="badge kind caution" title={format!("The last year sold {}.", number(item.sold_last_year.unwrap_or(0.0)))}>{"Large"}</span> }
                        if !is_extra && item.quantity != item.suggested { <s class="muted" title="Suggested">{exact(item.suggested)}</s> }
                        {amount_box(store, adjustment, texts)}
                    }
                </div>{for misfit.map(|hint| html! { <p class="note caution" role="status">{hint}</p> })}</td>
                if has_values { <td class="number">{order.and_then(|order| order.value).map_or("–".into(), |value| fixed(value, 2))}</td> }
                if is_transfer {
                    <td class="number">
                        <strong>{order.map_or("–".into(), |order| exact(order.leaves_today))}</strong>
                        if let Some(order) = order.filter(|order| order.leaves_today < order.quantity) {
                            <p class="note cramped wraps">{"then "}{the_rest(found, order)}</p>
                        }
                    </td>
                    <td class="number wraps roomy">{for order.map(|order| the_rest(found, order))}</td>
                } else {
                    <td class="number roomy">{order.map_or("–".into(), |order| when(order.arrives.map(|due| due.plus(order.days_late.into())), order.expected_in()))}</td>
                }
                <td class={classes!("number", is_transfer.then_some("roomy"))}>{runs_out}</td>
            </tr>
        }
    };
    html! {
        <div class="data-table" tabindex="0" role="group" aria-label={format!("Draft for {}", lines[0].supplier)}>
            <table>
                <thead><tr>
                    <th scope="col">{"Item"}</th><th scope="col" class="number">{if is_transfer { "Asked for" } else { "Order" }}</th>
                    if has_values { <th scope="col" class="number">{in_currency("Value", &found.outline().currency)}</th> }
                    if is_transfer {
                        <th scope="col" class="number">{"Leaves today"}</th><th scope="col" class="number roomy">{"The rest arrives"}</th>
                    } else {
                        <th scope="col" class="number roomy">{"Arrives"}</th>
                    }
                    <th scope="col" class={classes!("number", is_transfer.then_some("roomy"))}>{"Runs out"}</th>
                </tr></thead>
                <tbody>{for lines.iter().map(row)}</tbody>
            </table>
        </div>
    }
}
