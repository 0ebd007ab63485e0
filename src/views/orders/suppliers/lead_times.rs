//! Each supplier's stated lead time beside the measured one.

use crate::state::found::Found;
use crate::ui::{self, data_table};
use echelon_buying::SupplierRecord;
use echelon_study::format::{count, money, number, percent};
use yew::prelude::*;

/// The export has all.
const MOST_ROWS: usize = 50;

pub fn days(days: f64) -> String {
    format!("{} {}", number(days), if days == 1.0 { "day" } else { "days" })
}

/// What its measured lead time rests on.
pub fn evidence(record: &SupplierRecord) -> String {
    match record.orders {
        0 => "None: assumed on time".into(),
        orders if record.is_estimated => format!("{}, from updates", count(orders, "order")),
        orders => count(orders, "order"),
    }
}

/// `choose_files` takes whether to keep those that were last chosen.
pub fn card(found: &Found, choose_files: &Callback<bool>) -> Html {
    let suppliers = &found.replenishment().suppliers;
    let row = |own: &SupplierRecord| {
        let extra =
            own.extra_stock_value.map(|value| format!("worth {}", money(value.round(), &found.outline().currency)));
        let extra = extra.unwrap_or_else(|| format!("{} units", number(own.extra_stock.round())));
        let figures = [
            Some(days(own.stated_days)),
            own.measured_days.map(days),
            own.nine_in_ten_days.map(days),
            own.on_time.map(|share| percent(share, 0)),
            (own.orders > 0).then_some(extra),
        ];
        [own.name.clone(), evidence(own)]
            .into_iter()
            .chain(figures.map(|text| text.unwrap_or("–".into())))
            .map(Html::from)
            .collect()
    };
    let headings =
        ["Supplier", "Deliveries measured", "Stated", "Measured", "9 in 10 within", "On time", "Extra safety stock"];
    let body = match suppliers.iter().any(|own| own.orders > 0) {
        true => html! {
            <>
                {data_table("Lead times", &headings, 2, suppliers.iter().take(MOST_ROWS).map(row))}
                <p class="muted">{"Orders allow for the measured times. Until a supplier has three orders, the missing ones count as on time. They never count on less than a lead time that you have stated. A delivery date that comes from your updates may be off by up to one update."}</p>
            </>
        },
        false => html! {
            <p class="muted">
                {"No delivery has been measured, so every supplier is assumed to be on time. Each order that you receive adds to their record. "}
                <button class="link" onclick={choose_files.reform(|_| true)}>{"Add past receipts"}</button>
            </p>
        },
    };
    html! { <div class="cards">{ui::card("wide", "Lead times", "Each supplier's stated lead time, and how long its deliveries really took.", body)}</div> }
}
