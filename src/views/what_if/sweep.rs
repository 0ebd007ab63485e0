//! A sweep's inputs, and its curve or heat map.

use super::input::input_choice;
use crate::state::inquiry::{Measure, Range};
use crate::ui::chart::{Axis, Chart, Heat, Ink, Layer, Mark, Plot};
use crate::ui::{self, Icon, TextBox, icon};
use echelon_model::number::{self, Decimal};
use echelon_model::{Scenario, Table};
use echelon_study::what_if::{Cell, Sweep};
use std::rc::Rc;
use yew::prelude::*;

pub fn setup(scenario: &Scenario, axes: &[Range], set: &Callback<Vec<Range>>) -> Html {
    let of_axis = |(index, range): (usize, &Range)| {
        let change = {
            let axes = axes.to_vec();
            set.reform(move |new: Range| [&axes[..index], &[new], &axes[index + 1..]].concat())
        };
        let number = |(which, label): (usize, &'static str)| {
            let (range, change) = (range.clone(), change.clone());
            let value = range.numbers[which].to_string();
            let commit = move |text: String| {
                let mut range = range.clone();
                range.numbers[which] = number::parse(&text, Decimal::Point)?;
                range.is_valid().then(|| change.emit(range)).ok_or("Enter a whole number from 2 to 50.".to_owned())
            };
            html! { <TextBox {label} {value} {commit} /> }
        };
        let numbers = range.numbers;
        html! {
            <div class="fields axis" role="group" aria-label={format!("Input {}", index + 1)}>
                {input_choice(scenario, &range.edit, &change.reform(move |edit| Range { edit, numbers }))}
                <div class="whole range">{for [(0, "From"), (1, "To"), (2, "Values")].map(number)}</div>
            </div>
        }
    };
    let (is_single, first) = (axes.len() == 1, axes[0].clone());
    let toggle = set.reform(move |_| {
        [first.clone()].into_iter().chain(is_single.then(|| Range::scaling(Table::Demand, "quantity"))).collect()
    });
    html! {
        <>
            {for axes.iter().enumerate().map(of_axis)}
            <div><button onclick={toggle}>{icon(if is_single { Icon::Plus } else { Icon::Minus })}{"Second input"}</button></div>
        </>
    }
}

pub fn card(sweep: &Sweep, scenario: &Scenario, measure: Measure, controls: Html) -> Html {
    let figure = |cell: &Cell| [cell.cost, cell.profit, cell.fill_rate][measure as usize];
    let y = [
        Axis::number("Total cost", &scenario.currency),
        Axis::number("Profit", &scenario.currency),
        Axis::percent("Units filled"),
    ];
    let y = y.into_iter().nth(measure as usize).expect("there is one for each measure");
    let (x, xs) = (Axis::number(&sweep.axes[0].title(), ""), sweep.axes[0].values.clone());
    let means = |include: fn(&Cell) -> bool| {
        sweep.cells.iter().map(|cell| figure(cell).filter(|_| include(cell)).map(|figure| figure.mean)).collect()
    };
    let plot =
        if let [_, second] = &sweep.axes[..] {
            let flagged = sweep.cells.iter().map(|cell| !cell.meets_targets && cell.fault.is_none()).collect();
            Plot::Heat(Heat {
                x,
                y: Axis::number(&second.title(), ""),
                value: y,
                xs,
                ys: second.values.clone(),
                values: means(|_| true),
                flagged,
            })
        } else {
            let band: Option<Vec<(f64, f64)>> =
                sweep.cells.iter().map(|cell| figure(cell).map(|figure| (figure.low(), figure.high()))).collect();
            let mut layers: Vec<Layer> = band
                .filter(|band| band.iter().any(|edges| edges.0 < edges.1))
                .map(|band| Layer::new("95% interval", Ink::Accent, Mark::Band(band)))
                .into_iter()
                .collect();
            layers.push(Layer::new(&y.title, Ink::Accent, Mark::Line(means(|_| true))));
            layers.extend(
                sweep.cells.iter().any(|cell| !cell.meets_targets).then(|| {
                    Layer::new("Misses a target", Ink::Bad, Mark::Rings(means(|cell| !cell.meets_targets), 4.0))
                }),
            );
            Plot::Xy { x, y, xs, layers }
        };
    let fault = sweep.cells.iter().find_map(|cell| cell.fault.as_ref());
    ui::card(
        "",
        "Sweep",
        "Every case is simulated on the same random numbers.",
        html! {
            <>
                {controls}
                if let Some(fault) = fault { <p class="callout">{icon(Icon::Alert)}{format!("Some cases cannot run, and are left blank. {fault}")}</p> }
                <Chart label="Sweep" plot={Rc::new(plot)} height={360.0} />
            </>
        },
    )
}
