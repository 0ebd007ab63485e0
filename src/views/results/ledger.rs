//! One stock point's first replication, a line to a day.

use crate::state::runs::Analysis;
use crate::ui::{Shared, data_table};
use crate::widgets::transfer::sheet_buttons;
use echelon_files::{Cell, Sheet};
use echelon_study::Day;
use echelon_study::format::{date, number};
use yew::prelude::*;

const DAYS_A_PAGE: usize = 30;

type Column = (&'static str, fn(&Day) -> f64);

const COLUMNS: [Column; 11] = [
    ("Arrived", |day| day.arrived),
    ("Customers asked", |day| day.asked_by_customers),
    ("Sent to customers", |day| day.sent_to_customers),
    ("Lost", |day| day.lost),
    ("Sites asked", |day| day.asked_by_sites),
    ("Sent to sites", |day| day.sent_to_sites),
    ("Scrapped", |day| day.wasted),
    ("Ordered", |day| day.ordered),
    ("On hand", |day| day.on_hand),
    ("Owed", |day| day.owed),
    ("Position", |day| day.position),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub analysis: Shared<Analysis>,
    pub stock: usize,
}

#[component]
pub fn Ledger(Props { analysis, stock }: &Props) -> Html {
    let days = &analysis.explanation.trace.stock[*stock];
    let (wanted, pages) = (use_state_eq(|| 0), days.len().div_ceil(DAYS_A_PAGE));
    let page = (*wanted).min(pages - 1);
    let shown = page * DAYS_A_PAGE..days.len().min((page + 1) * DAYS_A_PAGE);
    let columns: Vec<&Column> =
        COLUMNS.iter().filter(|(name, value)| *name == "On hand" || days.iter().any(|day| value(day) != 0.0)).collect();
    let date_of = |day: usize| analysis.scenario.date_of(day as i64);
    let name = |day: usize| date_of(day).map_or(day.to_string(), date);
    let first = if date_of(0).is_some() { "Date" } else { "Day" };
    let span =
        format!("{}{} to {}", if date_of(0).is_some() { "" } else { "Days " }, name(shown.start), name(shown.end - 1));
    let headings: Vec<&str> = [first].into_iter().chain(columns.iter().map(|column| column.0)).collect();
    let cell = |day: &Day, &(name, value): &Column| match value(day) {
        0.0 => html! { <span class="muted">{"0"}</span> },
        units => {
            html! { <span class={matches!(name, "Lost" | "Owed" | "Scrapped").then_some("bad")}>{number(units)}</span> }
        }
    };
    let rows = shown.clone().map(|day| {
        [name(day).into()].into_iter().chain(columns.iter().map(|column| cell(&days[day], column))).collect()
    });
    let turn = |label: &'static str, to: Option<usize>| {
        let wanted = wanted.setter();
        html! { <button disabled={to.is_none()} onclick={move |_| to.into_iter().for_each(|page| wanted.set(page))}>{label}</button> }
    };
    let rows: Vec<Vec<Html>> = rows.collect();
    let (store, analysis, stock) = (crate::state::store::use_store(), analysis.clone(), *stock);
    let sheet = move || {
        let row = |(day, number): (&Day, u32)| {
            let on = analysis.scenario.date_of(number.into()).map(|date| date.to_string().into());
            [f64::from(number)]
                .into_iter()
                .chain(COLUMNS.map(|column| column.1(day)))
                .map(Cell::from)
                .chain(on)
                .collect()
        };
        let headings: Vec<&str> = ["Day"]
            .into_iter()
            .chain(COLUMNS.map(|column| column.0))
            .chain(analysis.scenario.start.map(|_| "Date"))
            .collect();
        Sheet::new("Ledger", &headings, analysis.explanation.trace.stock[stock].iter().zip(0..).map(row))
    };
    let next_shortage = (shown.end..days.len()).find(|&day| days[day].short + days[day].owed > 0.0);
    html! {
        <>
            <div class="card-control">
                <span class="muted">{span}</span>
                {turn("Earlier", page.checked_sub(1))}
                {turn("Later", Some(page + 1).filter(|&next| next < pages))}
                {turn("Next shortage", next_shortage.map(|day| day / DAYS_A_PAGE))}
                {sheet_buttons(&store, "Ledger", std::rc::Rc::new(sheet))}
            </div>
            {data_table("Ledger", &headings, 1, rows)}
        </>
    }
}
