//! A quantity or a lead time: its shape, its values, and a picture of what will be drawn.

use crate::ui::chart::{Axis, Chart, Plot};
use crate::ui::{Select, TextBox};
use echelon_model::Distribution;
use echelon_model::fields::{Field, SHAPES, Shape, parse_distribution};
use echelon_model::number::{self, Decimal};
use echelon_study::Histogram;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub field: &'static Field,
    /// The distribution as text, which is empty for a lead time that follows the distance.
    pub value: AttrValue,
    pub placeholder: AttrValue,
    pub help: AttrValue,
    pub error: Option<AttrValue>,
    pub commit: Callback<String, Result<(), String>>,
}

#[component]
pub fn DistributionInput(Props { field, value, placeholder, help, error, commit }: &Props) -> Html {
    let is_lead_time = field.unit == "days";
    let text = if value.is_empty() { placeholder } else { value };
    let distribution = parse_distribution(text, Decimal::Point).unwrap_or(Distribution::Constant(0.0));
    // Only what has passed validation can be drawn from.
    let preview = use_memo((distribution.clone(), error.is_none(), *field), |(distribution, is_valid, field)| {
        (*is_valid && distribution.variance() > 0.0).then(|| {
            let histogram = Histogram::of_draws(distribution, is_lead_time, 30);
            Rc::new(Plot::histogram(&histogram, Axis::number(field.label, field.unit), "Chance"))
        })
    });
    let (shape, values) = distribution.parts();
    let shapes: Vec<&Shape> =
        SHAPES.iter().filter(|other| !is_lead_time || other.key != "replay" || *other == shape).collect();
    let options: Vec<String> = shapes.iter().map(|shape| shape.label.into()).collect();
    let chosen = shapes.iter().position(|other| *other == shape).unwrap_or(0);
    let choose = {
        let (commit, distribution) = (commit.clone(), distribution.clone());
        move |index: usize| drop(commit.emit(shapes[index].resembling(&distribution).to_string()))
    };

    let parameter = |(index, &label): (usize, &&'static str)| {
        let (commit, others) = (commit.clone(), values.clone());
        let commit = move |text: String| {
            if shape.key == "constant" {
                return commit.emit(text);
            }
            let mut values = others.clone();
            values[index] = number::parse(&text, Decimal::Point)?;
            commit.emit(shape.with(values)?.to_string())
        };
        let value = if value.is_empty() { String::new() } else { values[index].to_string() };
        html! { <TextBox key={label} {label} {value} {commit} unit={field.unit} {placeholder} /> }
    };
    let list = shape.parameters.is_empty().then(|| {
        let commit = commit.clone();
        let commit = move |text: String| commit.emit(shape.parse(&text, Decimal::Point)?.to_string());
        let value = values.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
        html! { <div class="whole"><TextBox label="Values" {value} {commit} unit={field.unit} help="With a comma and a space between them." /></div> }
    });
    html! {
        <div class="fields" role="group" aria-label={field.label}>
            <div class="whole"><Select label={field.label} {help} error={error.clone()} {options} {chosen} {choose} /></div>
            {for shape.parameters.iter().enumerate().map(parameter)}
            {list}
            if let Some(plot) = (*preview).clone() {
                <div class="whole"><Chart label={format!("Chance of each {}", field.label.to_lowercase())} {plot} height={92.0} /></div>
            }
        </div>
    }
}
