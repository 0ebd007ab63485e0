//! How a history was read, and the ways to correct that.

use super::columns::{column_picker, top_of_file};
use crate::platform::history::HistoryReading;
use crate::ui::Select;
use echelon_files::{CODE_PAGES, DemandOptions, Shape};
use echelon_study::format::number;
use yew::prelude::*;

/// What choosing the entry at some place in a list does.
type Choice = dyn Fn(&mut DemandOptions, usize);

/// What was asked shows at once, even while `reading` is still that of the choices before.
pub fn history_columns(reading: &HistoryReading, asked: &DemandOptions, change: &Callback<DemandOptions>) -> Html {
    let (table, lead_times) = (&reading.table, asked.lead_times);
    let read = table.history.as_ref().map_or(asked, |history| &history.read_as);
    let shape = asked.shape.or(read.shape).unwrap_or(Shape::Transactions);
    let mut base = asked.clone();
    // Outliers go by their ranks, which another reading changes.
    base.drop_outliers = None;
    let edit = |set: Box<Choice>| {
        let base = base.clone();
        change.reform(move |index: usize| {
            let mut options = base.clone();
            set(&mut options, index);
            options
        })
    };
    let by = asked.by.clone().or(read.by.clone()).unwrap_or_default();
    let column = |labels, chosen: Option<&String>, set: fn(&mut DemandOptions, &[String], Option<String>)| {
        let (base, by) = (base.clone(), by.clone());
        column_picker(
            labels,
            &table.headings,
            chosen,
            change.reform(move |name| {
                let mut options = base.clone();
                options.shape = Some(shape);
                set(&mut options, &by, name);
                options
            }),
        )
    };
    let (date, received) =
        (asked.date.as_ref().or(read.date.as_ref()), asked.received.as_ref().or(read.received.as_ref()));
    let quantity = asked.quantity.as_ref().or(read.quantity.as_ref().filter(|_| asked.received.is_none()));
    let shapes: Vec<String> = match lead_times {
        true => vec!["A row for each shipment".into(), "A column for each lane".into()],
        false => Shape::ALL.iter().map(|shape| shape.label().into()).collect(),
    };
    let choose_shape = edit(Box::new(|options, index| {
        (options.shape, options.date, options.quantity, options.by, options.received) =
            (Some(Shape::ALL[index]), None, None, None, None)
    }));
    let sheets = (table.sheets.len() > 1).then(|| {
        let mut options = table.sheets.clone();
        options.extend((asked.sheets.len() > 1).then(|| asked.sheets.join(" + ")));
        let chosen = options.iter().position(|name| *name == asked.sheets.join(" + ")).unwrap_or(0);
        let names = table.sheets.clone();
        let choose = edit(Box::new(move |options, index| {
            if let Some(name) = names.get(index) {
                *options = DemandOptions::default();
                (options.sheets, options.lead_times) = (vec![name.clone()], lead_times);
            }
        }));
        html! { <Select label="Sheet" {options} {chosen} {choose} /> }
    });
    let code_pages = asked.code_page.as_ref().or(table.code_page.as_ref()).map(|own| {
        let options: Vec<String> = CODE_PAGES.iter().map(|(name, script)| format!("{script} ({name})")).collect();
        let chosen = CODE_PAGES.iter().position(|page| page.0.eq_ignore_ascii_case(own)).unwrap_or(0);
        // Headings are spelt otherwise in another code page.
        let choose = edit(Box::new(|options, index| {
            (options.code_page, options.date, options.quantity, options.by, options.received) =
                (Some(CODE_PAGES[index].0.into()), None, None, None, None)
        }));
        html! { <Select label="Letters" help="Choose others if names look wrong." {options} {chosen} {choose} /> }
    });
    let largest: Vec<String> =
        reading.largest.iter().map(|(name, units)| format!("{name} {}", number(*units))).collect();
    html! {
        <>
            {top_of_file(&table.headings, &table.first_rows)}
            <div class="columns">
                {for sheets}
                <Select label="Shape" options={shapes} chosen={shape as usize} choose={choose_shape} />
                if lead_times && shape == Shape::Transactions {
                    {column(["Days", "From the dates"], quantity, |options, _, name| (options.quantity, options.received) = (name, None))}
                    {column(["Ordered on", "Guess"], date, |options, _, name| options.date = name)}
                    {column(["Received on", "Guess"], received, |options, _, name| (options.received, options.quantity) = (name, None))}
                }
                if !lead_times && shape != Shape::ColumnPerPeriod { {column(["Dates", "Guess"], date, |options, _, name| options.date = name)} }
                if !lead_times && shape == Shape::Transactions { {column(["Quantities", "Guess"], quantity, |options, _, name| options.quantity = name)} }
                if shape != Shape::ColumnPerSeries {
                    {column(["A series for each", "None"], by.first(), |options, by, name| options.by = Some(with(by, 0, name)))}
                    {column(["And for each", "None"], by.get(1), |options, by, name| options.by = Some(with(by, 1, name)))}
                }
                if let Some(day_first) = asked.day_first.or(read.day_first) {
                    <Select label="02/03/2023 means" options={vec!["2 March".to_owned(), "3 February".to_owned()]} chosen={usize::from(!day_first)}
                        choose={edit(Box::new(|options, index| options.day_first = Some(index == 0)))} />
                }
                {for code_pages}
            </div>
            if let Ok(history) = &table.history {
                <p class="totals" role="status">
                    <strong>{format!("{} rows give {}.", number(history.rows as f64), reading.summary)}</strong>
                    if largest.len() > 1 { {format!(" The largest: {}.", largest.join("; "))} }
                </p>
                <p class="muted">{history.notes.join(" ")}</p>
            }
        </>
    }
}

fn with(by: &[String], nth: usize, name: Option<String>) -> Vec<String> {
    let mut names = by.to_vec();
    names.splice(nth.min(by.len())..(nth + 1).min(by.len()), name);
    names
}
