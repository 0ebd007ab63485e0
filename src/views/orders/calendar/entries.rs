//! The entries of the calendar, with what each is expected to bring or has brought.

use super::super::cells::show_more;
use super::super::decisions::decide;
use crate::state::found::Found;
use crate::state::store::{StoreHandle, on};
use crate::ui::{Icon, data_table, icon_button};
use echelon_buying::{Decision, EntryOutcome};
use echelon_model::format::list_of;
use echelon_model::{Adjustment, AdjustmentKind, Date, OrderBy, PRICE};
use echelon_study::format::{date, exact, number, percent, target};
use std::collections::BTreeMap;
use yew::prelude::*;

const PAGE: usize = 15;
/// A country's holidays are listed for so many days on either side of today.
const DAYS_OF_HOLIDAYS: i64 = 120;
/// Under this lift, a holiday needs no order of its own.
const NOTABLE_LIFT: f64 = 1.05;

/// Entries that say the same of different items.
#[derive(Default)]
struct Line<'a> {
    /// Of the adjustments.
    rows: Vec<usize>,
    entries: Vec<&'a Adjustment>,
    sums: EntryOutcome,
}

fn title(entry: &Adjustment) -> String {
    let (name, value) = (entry.name.as_deref().unwrap_or_default(), entry.value.unwrap_or(1.0));
    match entry.kind {
        AdjustmentKind::PriceChange => {
            format!("Price {} by {}", if value < 0.0 { "cut" } else { "raised" }, target(value.abs()))
        }
        _ if value == 1.0 && name != PRICE => name.into(),
        _ => format!("{name} of {}", exact(value)),
    }
}

pub fn subject(entry: &Adjustment) -> String {
    let what = entry.product.as_deref().or(entry.category.as_deref()).unwrap_or("all items");
    entry.site.as_ref().map_or(what.into(), |site| format!("{what} at {site}"))
}

fn signed(amount: f64, text: String) -> Html {
    format!("{}{text}", if amount > 0.0 { "+" } else { "" }).into()
}

/// As a share of the usual sales, and in units.
fn change(units: f64, usual: f64) -> [Html; 2] {
    let (share, more) = (((units / usual - 1.0) * 100.0).round() / 100.0 + 0.0, (units - usual).round() + 0.0);
    [if usual > 0.0 { signed(share, percent(share, 0)) } else { "–".into() }, signed(more, number(more))]
}

/// Those that are coming and those that are over, if there are any.
pub fn tables(
    store: &StoreHandle,
    found: &Found,
    today: Date,
    pages: &UseStateHandle<usize>,
) -> (Option<Html>, Option<Html>) {
    let (replenishment, is_planned) = (found.replenishment(), found.purchasing.is_planned(found.seed));
    let all = found.purchasing.decisions().adjustments.iter().enumerate().filter(|own| own.1.kind.is_of_calendar());
    let mut lines = BTreeMap::<_, Line>::new();
    for (nth, (row, entry)) in all.enumerate() {
        let Some(from) =
            entry.from.filter(|from| entry.country.is_none() || from.days_since(today).abs() <= DAYS_OF_HOLIDAYS)
        else {
            continue;
        };
        let line = lines.entry((from, entry.until.unwrap_or(from), title(entry))).or_default();
        line.rows.push(row);
        line.entries.push(entry);
        if let Some(own) = replenishment.calendar.entries.get(nth).filter(|_| is_planned) {
            (line.sums.usual, line.sums.expected) = (line.sums.usual + own.usual, line.sums.expected + own.expected);
            line.sums.sold = line.sums.sold.into_iter().chain(own.sold).reduce(|a, b| a + b);
            line.sums.lead_days = line.sums.lead_days.max(own.lead_days);
        }
    }
    let (coming, mut past): (Vec<_>, Vec<_>) = lines.iter().partition(|(key, _)| key.1 > today);
    past.retain(|(_, line)| line.sums.sold.is_some() || line.entries[0].country.is_none());
    past.order_by(|a, b| b.0.cmp(a.0));
    let row = |&((from, until, title), line): &(&(Date, Date, String), &Line)| {
        let (EntryOutcome { usual, expected, sold, lead_days, .. }, rows) = (line.sums, line.rows.clone());
        let subjects = list_of(line.entries.len(), |nth| subject(line.entries[nth]));
        let dates = if from == until { date(*from) } else { format!("{} to {}", date(*from), date(*until)) };
        let figures: Vec<Html> = match (sold, from.plus(-i64::from(lead_days))) {
            (Some(sold), _) => [change(expected, usual)[0].clone(), number(sold.round()).into()]
                .into_iter()
                .chain(change(sold, usual))
                .collect(),
            _ if *until <= today => vec!["–".into(); 4],
            _ if !is_planned => vec!["…".into(); 3],
            (_, last) => {
                let order_by = match () {
                    () if (expected - usual).round() < 1.0 => "–".into(),
                    () if line.entries[0].country.is_some() && expected < usual * NOTABLE_LIFT => "–".into(),
                    () if last < today => html! { <span class="bad">{"Too late to order more"}</span> },
                    () => date(last).into(),
                };
                change(expected, usual).into_iter().chain([order_by]).collect()
            }
        };
        let remove = icon_button(
            Icon::Close,
            &format!("Remove {title}, {dates}"),
            Some(on(store, move || decide(Decision::Withdraw(rows.clone())))),
        );
        [html! { <>{title}<span class="muted about">{subjects}</span></> }, dates.into()]
            .into_iter()
            .chain(figures)
            .chain([remove])
            .collect()
    };
    let table = |label: &'static str, headings: &[&str], lines: &[_]| {
        let shown = **pages * PAGE;
        (!lines.is_empty()).then(|| html! { <>{data_table(label, headings, 2, lines.iter().take(shown).map(row))}{show_more(shown, lines.len(), pages)}</> })
    };
    (
        table("What is coming", &["What", "When", "Lift", "Extra units", "Order by", "Remove"], &coming),
        table(
            "What it brought",
            &["What", "When", "Expected lift", "Sold", "Real lift", "Extra units", "Remove"],
            &past,
        ),
    )
}
