//! A buyer's tables by their kinds, and the ways to correct how each is read.

use super::files::Files;
use crate::platform::sales::{ReadTab, SalesChoices, SalesReading};
use crate::ui::{FilePicker, Icon, Select, TABLES, check_box, icon, icon_button};
use crate::widgets::{column_picker, doubts, history_columns, meanings, outliers, warning};
use echelon_files::{BuyerFile, DemandHistory, DemandOptions};
use yew::prelude::*;

/// By kind: what it is for, and the buttons that add one and replace those that are there.
const SLOTS: [[&str; 3]; BuyerFile::ALL.len()] = [
    ["By day, week or month, in any common layout.", "Choose sales", "Replace sales"],
    ["Stock on hand, lead times, costs and suppliers, in your own headings.", "Add items", "Replace items"],
    ["What is on its way: product, quantity and date.", "Add open orders", "Replace orders"],
    [
        "Past stock, or when each item had none. Sales that stock-outs cut short are then estimated.",
        "Add stock-outs",
        "Replace stock-outs",
    ],
    [
        "Past deliveries: product, supplier, order date and date received. Orders then allow for late suppliers.",
        "Add receipts",
        "Replace receipts",
    ],
    ["Their addresses, currencies, minimums, order days and other terms.", "Add suppliers", "Replace suppliers"],
    [
        "What each kit or bundle is made of: kit, part and quantity. Its parts are then ordered for it.",
        "Add kits",
        "Replace kits",
    ],
    [
        "A city, postcode or country for each store or warehouse, to show it on the map.",
        "Add addresses",
        "Replace addresses",
    ],
    ["Coming promotions and prices, each with its first and last day.", "Add a calendar", "Replace the calendar"],
];

fn state(contents: &Option<Result<String, String>>) -> Html {
    match contents {
        Some(Ok(contents)) => html! { <p class="muted" role="status">{contents}</p> },
        Some(Err(cause)) => html! { <p class="bad" role="alert">{icon(Icon::Alert)}{cause}</p> },
        None => Html::default(),
    }
}

fn table_row(files: &Files, tab: &ReadTab, change: &Callback<Files>) -> Html {
    let options: Vec<String> =
        BuyerFile::ALL.iter().map(|kind| kind.label().into()).chain(["Not used".into()]).collect();
    let (chosen, place) = (tab.kind.map_or(BuyerFile::ALL.len(), |kind| kind as usize), tab.place);
    let (own, rest) = (files.clone(), files.without(place.0));
    let choose = change.reform(move |nth: usize| own.taking(place, BuyerFile::ALL.get(nth).copied()));
    let file = files.choices.files.get(place.0).map_or("", |file| &file.name);
    html! {
        <div class="given-table">
            <div><p>{&tab.name}</p>{state(&tab.contents)}</div>
            <Select label={format!("Use {} as", tab.name)} {options} {chosen} {choose} />
            {icon_button(Icon::Close, &format!("Remove {file}"), Some(change.reform(move |_| rest.clone())))}
        </div>
    }
}

/// `reading` is of these files, or of the first of them.
pub fn slots(files: &Files, reading: Option<&SalesReading>, change: &Callback<Files>) -> Html {
    let rows = |kind| -> Vec<Html> {
        reading.iter().flat_map(|reading| reading.tabs_of(kind)).map(|tab| table_row(files, tab, change)).collect()
    };
    let slot = |(kind, [purpose, add, replace]): (BuyerFile, [&'static str; 3])| {
        let (rows, files) = (rows(Some(kind)), files.clone());
        let is_optional = rows.is_empty() && (kind != BuyerFile::Sales || files.choices.updates);
        let tabs = reading.map(|own| own.tabs.clone()).unwrap_or_default();
        let pick_all = change.reform(move |new| files.replacing(kind, new, &tabs));
        html! {
            <li>
                <div>
                    <h3>{kind.label()}if is_optional { <span class="count">{"optional"}</span> }</h3>
                    if rows.is_empty() { <p class="muted">{purpose}</p> }
                </div>
                <FilePicker label={if rows.is_empty() { add } else { replace }} accept={TABLES} {pick_all} />
                {for rows}
                {for reading.map(|reading| state(&reading.kinds[kind as usize]))}
            </li>
        }
    };
    let unused = rows(None);
    html! {
        <ul class="slots by-kind">
            {for BuyerFile::ALL.into_iter().zip(SLOTS).map(slot)}
            if !unused.is_empty() {
                <li><div><h3>{"Not used"}</h3><p class="muted">{"If one of these belongs in the plan, say what it is."}</p></div>{for unused}</li>
            }
        </ul>
    }
}

fn columns_of_table(files: &Files, reading: &SalesReading, tab: &ReadTab, change: &Callback<Files>) -> Option<Html> {
    let (kind, place, columns) = (tab.kind.filter(|_| !tab.columns.headings.is_empty())?, tab.place, &tab.columns);
    let said = files.choices.files.get(place.0)?.columns_of(place.1);
    let picker = |label: &'static str| {
        let read = columns.read_as.iter().find(|read| read.0 == label).map(|read| &read.1);
        let (heading, files) =
            (said.iter().find(|own| own.0 == label).map_or(read, |own| own.1.as_ref()), files.clone());
        let choose = change.reform(move |heading| files.with_column(place, (label.into(), heading)));
        column_picker([label, "None"], &columns.headings, heading, choose)
    };
    let name = if reading.tabs_of(tab.kind).count() > 1 { format!(" in {}", tab.name) } else { String::new() };
    let is_faulty = [&tab.contents, &reading.kinds[kind as usize]].into_iter().flatten().any(Result::is_err);
    let is_read = |heading: &&String| columns.read_as.iter().any(|read| read.1 == **heading);
    let unread: Vec<&str> =
        columns.headings.iter().filter(|own| !own.is_empty() && !is_read(own)).map(String::as_str).collect();
    Some(html! {
        <details key={format!("{place:?} {}", kind.label())} open={is_faulty}>
            <summary>
                {format!("Columns of the {}{name}", kind.label().to_lowercase())}
                <span class="count">{format!("{} of {} read", columns.headings.iter().filter(is_read).count(), columns.headings.len())}</span>
            </summary>
            <div class="columns">{for kind.columns().into_iter().map(picker)}</div>
            if !unread.is_empty() { <p class="muted">{format!("Not chosen for any of these: {}.", unread.join(", "))}</p> }
        </details>
    })
}

/// Which further columns of the sales the forecasts may learn from.
fn drivers(history: &DemandHistory, asked: &DemandOptions, change: &Callback<DemandOptions>) -> Html {
    let tick = |(heading, is_read): &(String, bool)| {
        let mut options = asked.clone();
        let is_ticked = options.drivers.extract_if(.., |own| own.0 == *heading).last().map_or(*is_read, |own| own.1);
        options.drivers.push((heading.clone(), !is_ticked));
        check_box(heading, is_ticked, change.reform(move |_| options.clone()))
    };
    html! {
        if !history.possible_drivers.is_empty() {
            <fieldset class="meanings">
                <legend>{"Forecasts may learn from these. Tick only what you know beforehand."}</legend>
                {for history.possible_drivers.iter().map(tick)}
            </fieldset>
        }
    }
}

pub fn column_pickers(files: &Files, reading: &SalesReading, change: &Callback<Files>) -> Html {
    let of_sales = change.reform({
        let files = files.clone();
        move |sales| Files { choices: SalesChoices { sales, ..files.choices.clone() }, ..files.clone() }
    });
    let (history, asked) =
        (reading.history.as_ref().and_then(|own| own.table.history.as_ref().ok()), &files.choices.sales);
    let is_faulty = matches!(reading.kinds[BuyerFile::Sales as usize], Some(Err(_)));
    html! {
        <>
            {for history.map(|history| doubts(history, &of_sales))}
            {for history.map(|history| meanings(history, asked, &of_sales))}
            {for reading.doubts.iter().map(|doubt| warning(doubt))}
            if let Some(own) = &reading.history {
                <details open={is_faulty}><summary>{"Columns of the sales"}</summary>{history_columns(own, asked, &of_sales)}{for history.map(|history| drivers(history, asked, &of_sales))}</details>
            }
            {for history.map(|history| outliers(history, asked, &of_sales))}
            {for reading.tabs.iter().filter_map(|tab| columns_of_table(files, reading, tab, change))}
        </>
    }
}
