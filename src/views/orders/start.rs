//! Starting from sales: the files, and the few things that they may not say.

use super::files::{Files, can_be_updated, column_pickers, on_drop, slots};
use super::found::Found;
use super::{arrivals, currencies, terms};
use crate::platform::protocol::{SalesReading, read_scenario};
use crate::platform::{Reader, drafts};
use crate::state::draft::use_draft;
use crate::state::runs::{OrderPlanner, PlanningState, Purpose};
use crate::state::store::{Action, View, on, use_handed, use_store};
use crate::ui::{FilePicker, Icon, Labelled, Select, Shared, TABLES, empty_state, icon, running_card, sentences};
use echelon_files::SalesOptions;
use echelon_session::Content;
use echelon_study::format::{count, date};
use serde::{Deserialize, Serialize};
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub planner: OrderPlanner,
    pub is_shown: bool,
    pub files: UseStateHandle<Files>,
    /// The open scenario's orders, if they have been worked out.
    pub last_orders: Option<Shared<Found>>,
}

type Reading = Shared<Result<SalesReading, String>>;

/// As typed.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Answers {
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

    fn options(&self, needs_lead_time: bool) -> Option<SalesOptions> {
        let ([lead_time, review_every, target, transfer_time], mut options) =
            (self.read(needs_lead_time), SalesOptions::default());
        (options.lead_time, options.target, options.transfer_time) =
            (lead_time.ok()?, target.ok()?, transfer_time.ok()?);
        (options.review_every, options.direct) =
            (review_every.ok()?.map(|days| days.round().max(1.0) as u32), self.direct);
        Some(options)
    }
}

#[component]
pub fn Start(Props { planner, is_shown, files, last_orders }: &Props) -> Html {
    let (store, files, answers) = (use_store(), files.clone(), use_state(Answers::default));
    let updates = files.update(&store.content);
    // With the files that it is of, which may no longer be the chosen ones.
    let (last, is_sending) = (use_state(|| None::<(Files, Reading)>), use_state_eq(|| false));
    let (reader, is_shown) = (use_state(Reader::default), *is_shown);
    use_effect_with(is_shown, {
        let reader = reader.clone();
        move |is_shown| {
            if !is_shown {
                reader.dismiss()
            }
        }
    });
    let draft = (is_shown && files.are_enough(&store.content))
        .then(|| (files.chosen.to_vec(), serde_json::json!([files.choices, *answers])));
    use_draft(
        drafts::SALES,
        draft,
        Callback::from({
            let (files, answers) = (files.setter(), answers.setter());
            move |(mut chosen, said): (drafts::NamedFiles, _)| {
                // An earlier release had fewer slots.
                chosen.resize(Files::default().chosen.len(), None);
                if let (Ok(chosen), Ok((choices, typed))) = (chosen.try_into(), serde_json::from_value(said)) {
                    files.set(Files { chosen, choices });
                    answers.set(typed);
                }
            }
        }),
    );
    use_effect_with(((*files).clone(), is_shown, (updates && is_shown).then(|| store.content.clone())), {
        let (last, reader, open) = (last.setter(), reader.clone(), store.content.clone());
        move |(files, ..)| {
            let files = files.clone();
            let (read, handle) = futures::future::abortable(async move {
                if files.are_enough(&open) && is_shown {
                    last.set(Some((files.clone(), Shared::new(files.read(&reader, None, &open).await))));
                }
            });
            spawn_local(async move { read.await.unwrap_or_default() });
            move || handle.abort()
        }
    });
    let change = use_callback(files.setter(), |new, files| files.set(new));
    use_handed(View::Orders, {
        let (open, change) = (store.content.clone(), change.clone());
        Callback::from(move |file| {
            let (open, change) = (open.clone(), change.clone());
            spawn_local(async move {
                let files = if can_be_updated(&open) {
                    Files::of_one(file).await
                } else {
                    Files::default().with(0, Some(file))
                };
                change.emit(files.updating(&open))
            })
        })
    });

    let send = Callback::from({
        let (store, planner, last, is_sending) = (store.clone(), planner.clone(), last.setter(), is_sending.setter());
        let change = change.clone();
        move |(files, mut options): (Files, SalesOptions)| {
            let (store, planner, last, is_sending) = (store.clone(), planner.clone(), last.clone(), is_sending.clone());
            let (reader, change) = (reader.clone(), change.clone());
            options.name = files.name();
            is_sending.set(true);
            spawn_local(async move {
                let mut reading = files.read(&reader, Some(options), &store.content).await;
                let base = store.purchasing().filter(|_| files.update(&store.content));
                let scenario = reading.as_mut().ok().and_then(|reading| read_scenario(&reading.scenario.take()?).ok());
                match scenario.map(|scenario| Content::after(base.and(Some(&store.content)), scenario)) {
                    Some(Content::Purchasing(new)) => {
                        planner.start(&store, new, base.cloned().map_or(Purpose::Open, Purpose::Update));
                        // These files may be brought back, and what has arrived must not be booked again.
                        if !files.choices.arrivals.is_empty() {
                            let mut files = files;
                            files.choices.arrivals.clear();
                            change.emit(files);
                        }
                    }
                    _ => last.set(Some((files, Shared::new(reading)))),
                }
                is_sending.set(false);
            });
        }
    });
    let try_sample = {
        let (change, send, store) = (change.clone(), send.clone(), store.dispatcher());
        move |_| {
            let (change, send, store) = (change.clone(), send.clone(), store.clone());
            spawn_local(async move {
                let Some(files) = Files::sample().await else {
                    return store.dispatch(Action::Notify(Some("The sample could not be fetched.".into())));
                };
                change.emit(files.clone());
                send.emit((files, SalesOptions::default()));
            });
        }
    };
    let back = store.purchasing().is_some().then(|| html! {
        <button type="button" class="quiet" onclick={on(&store, || Action::ChooseSales(false))}>{"Back to the orders"}</button>
    });
    let reading = last.as_ref().filter(|(of, _)| *of == *files).map(|(_, reading)| &**reading);
    let failure = match &planner.state {
        PlanningState::Failed(failed, cause)
            if store.purchasing().is_none_or(|open| open.inputs(failed.seed) != *failed) =>
        {
            Some(cause)
        }
        _ => None,
    };
    let body = if *is_sending || planner.is_importing {
        let cancel =
            planner.is_importing.then(|| planner.clone()).map(|planner| Callback::from(move |_| planner.stop()));
        running_card("Forecasting, and testing on your past…", planner.done(), cancel)
    } else if files.chosen[0].is_none() && !updates {
        let pick = change.reform({
            let files = (*files).clone();
            move |file| files.with(0, Some(file))
        });
        empty_state(
            Icon::Open,
            "What should you order today?",
            "Drop your sales here, as a CSV file or a workbook. Echelon forecasts every item, tests itself on your own past, and lists the orders. Nothing leaves this machine.",
            html! { <div class="choices"><FilePicker class="primary" label="Choose a sales file" accept={TABLES} {pick} /><button onclick={try_sample}>{"Try a sample"}</button>{back}</div> },
        )
    } else {
        // The last reading stands in while the next is made, so that the form keeps its place.
        let known =
            last.as_ref().filter(|_| files.are_enough(&store.content)).and_then(|(_, reading)| reading.as_ref().ok());
        let (title, purpose) = match store.content.outline().date_of(0).filter(|_| updates) {
            Some(today) => (
                "Newer files",
                format!(
                    "Drop in any of these, alone or together: the sales since {}, today's stock, open orders, receipts or suppliers. Sales may overlap, and your changes stay.",
                    date(today)
                ),
            ),
            None => (
                "Your files",
                "Only the sales are needed. They become a new scenario, and the open one stays as it is.".into(),
            ),
        };
        let aim = change.reform({
            let mut files = (*files).clone();
            files.choices.updates = !updates;
            move |_: MouseEvent| files.clone()
        });
        // An answer has the same files read again, and the click that ended its typing must still count.
        let of_these =
            last.as_ref().filter(|(of, _)| of.chosen == files.chosen).and_then(|(_, reading)| reading.as_ref().ok());
        let unanswered = known.map_or(0, |known| arrivals::unanswered(&files, &known.arrivals).len());
        let is_sound =
            of_these.is_some_and(|own| own.files.iter().flatten().all(Result::is_ok) && own.without_rate.is_empty());
        let unsent = last_orders.as_ref().filter(|_| {
            updates && known.is_some_and(|known| known.history.is_some() && !files.list_open_orders(known))
        });
        let currency = if updates { &*store.content.outline().currency } else { "" };
        let onsubmit = {
            let (answers, files, needs_lead_time) =
                (answers.clone(), files.clone(), known.is_some_and(|known| known.without_lead_time.is_some()));
            move |event: SubmitEvent| {
                event.prevent_default();
                answers.set(Answers { is_sent: true, ..(*answers).clone() });
                answers.options(needs_lead_time).into_iter().for_each(|mut options| {
                    // What was typed for the first files must not overrule the scenario as it now is.
                    if updates {
                        (options.lead_time, options.review_every, options.transfer_time) =
                            (options.lead_time.filter(|_| needs_lead_time), None, None);
                    }
                    send.emit(((*files).clone(), options))
                });
            }
        };
        html! {
            <div class="outcome">
                <section class="card">
                    <header><h2>{title}</h2><p class="muted">{purpose}</p></header>
                    if can_be_updated(&store.content) {
                        <div class="card-control"><button class="quiet" onclick={aim}>{if updates { "Start a new scenario instead" } else { "Update the open one instead" }}</button></div>
                    }
                    {slots(&files, reading.or(last.as_ref().filter(|(of, _)| of.chosen == files.chosen).map(|last| &*last.1)), &change)}
                    {for unsent.map(|last| arrivals::unsent_drafts(&store, last))}
                    {for known.map(|known| column_pickers(&files, known, &change))}
                </section>
                if let Some(known) = known {
                    {currencies::card_for(&files, known, (currency, !updates), &change)}
                    {arrivals::questions_card(&files, &known.arrivals, &change)}
                    <form class="card" {onsubmit}>
                        if unanswered > 0 {
                            <p class="muted" role="status">{format!("Say what has arrived of {} to go on.", count(unanswered, "order"))}</p>
                        } else if updates {
                            {sentences(&known.changes)}
                        }
                        <Questions answers={answers.clone()} asks={Asks::of(known, updates)} />
                        if let Some(cause) = failure { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> }
                        <div class="choices"><button class="primary large" disabled={!is_sound || unanswered > 0}>{if updates { "Update my orders" } else { "Show my orders" }}</button>{back}</div>
                    </form>
                } else {
                    <div>{back}</div>
                }
            </div>
        }
    };
    let ondrop = on_drop(change.reform(move |dropped| files.with_dropped(dropped)));
    html! { <div class="page start" {ondrop} ondragover={|event: DragEvent| event.prevent_default()}>{body}</div> }
}

/// What the files leave open.
#[derive(PartialEq)]
struct Asks {
    without_lead_time: Option<String>,
    is_monthly: bool,
    has_stores: bool,
    has_aims: bool,
    /// Then the scenario has the answers, but for a new item's lead time.
    updates: bool,
}

impl Asks {
    fn of(reading: &SalesReading, updates: bool) -> Self {
        Self {
            updates,
            without_lead_time: reading
                .without_lead_time
                .clone()
                .map(|items| if reading.files[1].is_some() || updates { items } else { "all items".into() }),
            is_monthly: reading.is_monthly,
            has_stores: reading.has_stores,
            has_aims: reading.has_aims,
        }
    }
}

#[derive(PartialEq, Properties)]
struct QuestionsProps {
    answers: UseStateHandle<Answers>,
    asks: Asks,
}

#[component]
fn Questions(QuestionsProps { answers, asks }: &QuestionsProps) -> Html {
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
        "Empty seeks the least cost of holding and lost sales."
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
                {question(1, ["You order every", "days", if asks.is_monthly { "30" } else { "7" }], "For the items that do not say.".into(), |answers| &mut answers.review_every)}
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
