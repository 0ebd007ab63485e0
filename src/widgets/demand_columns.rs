//! The top of the file, and the choice of its columns.

use crate::ui::{Select, data_table};
use echelon_files::{DemandOptions, DemandTable, Shape};
use yew::prelude::*;

const MOST_SHOWN: usize = 12;
const MOST_CHOICES: usize = 200;

pub fn columns(table: &DemandTable, asked: &DemandOptions, change: &Callback<DemandOptions>) -> Html {
    let now = table.history.as_ref().map_or(asked, |history| &history.read_as);
    let shape = now.shape.unwrap_or(Shape::Transactions);
    let column =
        |label: &'static str, empty: &str, chosen: Option<&String>, set: fn(&mut DemandOptions, Option<String>)| {
            let options: Vec<String> =
                [empty.to_owned()].into_iter().chain(table.headings.iter().take(MOST_CHOICES).cloned()).collect();
            let chosen = table.headings.iter().position(|heading| Some(heading) == chosen).map_or(0, |index| index + 1);
            let (now, names) = (now.clone(), options.clone());
            let choose = change.reform(move |index: usize| {
                let mut options = now.clone();
                set(&mut options, (index > 0).then(|| names[index].clone()));
                options
            });
            html! { <Select {label} {options} {chosen} {choose} /> }
        };
    let by = |nth: usize| now.by.as_ref().and_then(|names| names.get(nth));
    let lead_times = now.lead_times;
    let shapes = if lead_times {
        vec!["A row for each shipment", "A column for each lane"]
    } else {
        Shape::ALL.iter().map(|shape| shape.label()).collect()
    };
    let choose_shape = change.reform(move |index: usize| {
        let mut options = DemandOptions::default();
        (options.shape, options.lead_times) = (Some(Shape::ALL[index]), lead_times);
        options
    });
    let choose_order = {
        let now = now.clone();
        change.reform(move |index: usize| {
            let mut options = now.clone();
            options.day_first = Some(index == 0);
            options
        })
    };
    let headings: Vec<&str> = table.headings.iter().take(MOST_SHOWN).map(String::as_str).collect();
    let rows =
        table.first_rows.iter().map(|row| row.iter().take(headings.len()).map(|cell| cell.as_str().into()).collect());
    html! {
        <>
            {data_table("The top of the file", &headings, headings.len(), rows)}
            <div class="columns">
                <Select label="Shape" options={shapes.into_iter().map(String::from).collect::<Vec<_>>()} chosen={shape as usize} choose={choose_shape} />
                if lead_times && shape == Shape::Transactions {
                    {column("Days", "From the dates", now.quantity.as_ref(), |options, name| (options.quantity, options.received) = (name, None))}
                    {column("Ordered on", "Guess", now.date.as_ref(), |options, name| options.date = name)}
                    {column("Received on", "Guess", now.received.as_ref(), |options, name| (options.received, options.quantity) = (name, None))}
                }
                if !lead_times && shape != Shape::ColumnPerPeriod { {column("Dates", "Guess", now.date.as_ref(), |options, name| options.date = name)} }
                if !lead_times && shape == Shape::Transactions { {column("Quantities", "Guess", now.quantity.as_ref(), |options, name| options.quantity = name)} }
                if shape != Shape::ColumnPerSeries {
                    {column("A series for each", "None", by(0), |options, name| name_by(options, 0, name))}
                    {column("And for each", "None", by(1), |options, name| name_by(options, 1, name))}
                }
                if let Some(day_first) = now.day_first {
                    <Select label="02/03/2023 means" options={vec!["2 March".to_owned(), "3 February".to_owned()]} chosen={usize::from(!day_first)} choose={choose_order} />
                }
            </div>
            <p class="muted" role="status">{table.history.iter().flat_map(|history| history.notes.clone()).collect::<Vec<_>>().join(" ")}</p>
        </>
    }
}

fn name_by(options: &mut DemandOptions, nth: usize, name: Option<String>) {
    let names = options.by.get_or_insert_default();
    names.splice(nth.min(names.len())..(nth + 1).min(names.len()), name);
}
