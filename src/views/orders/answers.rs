//! The few things that a buyer's files may not say.

use super::terms;
use crate::platform::sales::SalesReading;
use crate::ui::{Labelled, Select};
use echelon_files::{BuyerFile, SalesOptions};
use serde::{Deserialize, Serialize};
use web_sys::HtmlInputElement;
use yew::prelude::*;

/// As typed.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers {
    lead_time: String,
    review_every: String,
    target: String,
    transfer_time: String,
    direct: bool,
    /// Whether the form has been sent, after which its faults are shown.
    is_sent: bool,
}

fn optional(text: &str, read: fn(&str) -> Result<f64, String>) -> Result<Option<f64>, String> {
    (!text.trim().is_empty()).then(|| read(text)).transpose()
}

impl Answers {
    pub fn sent(&self) -> Self {
        Self { is_sent: true, ..self.clone() }
    }

    /// The lead time, the review period, the target and the transfer time.
    fn read(&self, needs_lead_time: bool) -> [Result<Option<f64>, String>; 4] {
        let is_missing = needs_lead_time && self.lead_time.trim().is_empty();
        [
            if is_missing {
                Err("Enter the usual days from order to arrival.".into())
            } else {
                optional(&self.lead_time, terms::days)
            },
            optional(&self.review_every, terms::days),
            optional(&self.target, terms::target),
            optional(&self.transfer_time, terms::days),
        ]
    }

    pub fn options(&self, needs_lead_time: bool) -> Option<SalesOptions> {
        let ([lead_time, review_every, target, transfer_time], mut options) =
            (self.read(needs_lead_time), SalesOptions::default());
        (options.lead_time, options.target, options.transfer_time) =
            (lead_time.ok()?, target.ok()?, transfer_time.ok()?);
        (options.review_every, options.direct) =
            (review_every.ok()?.map(|days| days.round().max(1.0) as u32), self.direct);
        Some(options)
    }
}

/// What the files leave open.
#[derive(PartialEq)]
pub struct Asks {
    without_lead_time: Option<String>,
    is_monthly: bool,
    has_stores: bool,
    has_aims: bool,
    /// Then the scenario has the answers, but for a new item's lead time.
    updates: bool,
}

impl Asks {
    pub fn of(reading: &SalesReading, updates: bool) -> Self {
        Self {
            updates,
            without_lead_time: reading
                .without_lead_time
                .clone()
                .map(|items| if reading.has(BuyerFile::Items) || updates { items } else { "all items".into() }),
            is_monthly: reading.is_monthly,
            has_stores: reading.has_stores,
            has_aims: reading.has_aims,
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct QuestionsProps {
    pub answers: UseStateHandle<Answers>,
    pub asks: Asks,
}

#[component]
pub fn Questions(QuestionsProps { answers, asks }: &QuestionsProps) -> Html {
    let first = use_node_ref();
    use_effect_with(first.clone(), |first| {
        first.cast::<HtmlInputElement>().iter().for_each(|input| drop(input.focus()))
    });
    let faults = answers
        .read(asks.without_lead_time.is_some())
        .map(|read| read.err().filter(|_| answers.is_sent).map(AttrValue::from));
    let question = |nth: usize,
                    [label, unit, placeholder]: [&'static str; 3],
                    help: String,
                    part: fn(&mut Answers) -> &mut String| {
        let (id, value, answers) =
            (AttrValue::from(format!("term-{nth}")), part(&mut (**answers).clone()).clone(), answers.clone());
        let oninput = move |event: InputEvent| {
            let mut typed = (*answers).clone();
            *part(&mut typed) = event.target_unchecked_into::<HtmlInputElement>().value();
            answers.set(typed);
        };
        html! {
            <Labelled id={&id} {label} {help} error={faults[nth].clone()}>
                <div class="text-box">
                    <input ref={if nth == 0 { first.clone() } else { NodeRef::default() }} id={&id} {value} {placeholder} {oninput} inputmode="decimal"
                        autocomplete="off" aria-invalid={faults[nth].is_some().to_string()} aria-describedby={format!("{id}-unit {id}-note")} />
                    <span id={format!("{id}-unit")} class="unit">{unit}</span>
                </div>
            </Labelled>
        }
    };
    let choose = {
        let answers = answers.clone();
        move |index: usize| answers.set(Answers { direct: index == 1, ..(*answers).clone() })
    };
    let aim = if asks.has_aims {
        "Leave empty for the least cost of holding and lost sales."
    } else {
        "The share of all units to sell from stock."
    };
    html! {
        <div class="columns">
            if let Some(items) = &asks.without_lead_time {
                {question(0, ["Lead time", "days", ""], format!("From order to arrival, for {items}."), |answers| &mut answers.lead_time)}
            }
            if !asks.updates {
                {question(2, ["Target", "% of units", if asks.has_aims { "none" } else { "95" }], aim.into(), |answers| &mut answers.target)}
                {question(1, ["You order every", "days", if asks.is_monthly { "30" } else { "7" }], "For items with no value in your files.".into(), |answers| &mut answers.review_every)}
            }
            if asks.has_stores && !asks.updates {
                <Select label="Stores are supplied" options={vec!["Through a warehouse".to_owned(), "Directly".to_owned()]} chosen={usize::from(answers.direct)} {choose} />
                if !answers.direct {
                    {question(3, ["Warehouse to store", "days", "2"], "From a store's order to its arrival.".into(), |answers| &mut answers.transfer_time)}
                }
            }
        </div>
    }
}
