//! Starting from a buyer's files, or updating a plan with newer ones.

use super::answers::{Answers, Asks, Questions};
use super::files::{Files, can_be_updated, is_fresh_sample};
use super::slots::{column_pickers, slots};
use super::{arrivals, currencies};
use crate::platform::sales::{SalesChoices, SalesReading};
use crate::platform::{Reader, drafts};
use crate::state::draft::use_draft;
use crate::state::found::Found;
use crate::state::runs::{OrderPlanner, PlanningState, Purpose};
use crate::state::store::{Action, View, on, use_handed, use_store};
use crate::ui::{
    FilePicker, Icon, Shared, TABLES, empty_state, icon, on_drop, running_card, sentences, share_of_reading,
};
use echelon_files::{BuyerFile, SalesOptions};
use echelon_study::format::{count, date, list};
use wasm_bindgen_futures::spawn_local;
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

#[component]
pub fn Start(Props { planner, is_shown, files, last_orders }: &Props) -> Html {
    let (store, files, answers) = (use_store(), files.clone(), use_state(Answers::default));
    let updates = files.update(&store.content);
    // With the files that it is of, which may no longer be the chosen ones.
    let (last, is_sending) = (use_state(|| None::<(Files, Reading)>), use_state_eq(|| false));
    let (share_read, is_shown) = (use_state_eq(|| 0.0), *is_shown);
    let reader = use_state(|| Reader::reporting_to(share_read.setter().into()));
    use_effect_with(is_shown, {
        let reader = reader.clone();
        move |is_shown| {
            if !is_shown {
                reader.dismiss()
            }
        }
    });
    let draft =
        (is_shown && !files.blobs.is_empty()).then(|| (files.to_draft(), serde_json::json!([files.choices, *answers])));
    use_draft(
        drafts::SALES,
        draft,
        Callback::from({
            let (files, answers) = (files.setter(), answers.setter());
            move |(kept, mut said): (drafts::NamedFiles, serde_json::Value)| {
                let typed = said.get_mut(1).and_then(|typed| serde_json::from_value(typed.take()).ok());
                if let Some((restored, typed)) = Files::of_draft(kept, &said[0]).zip(typed) {
                    files.set(restored);
                    answers.set(typed);
                }
            }
        }),
    );
    use_effect_with(((*files).clone(), is_shown, (updates && is_shown).then(|| store.content.clone())), {
        let (last, reader, open) = (last.setter(), reader.clone(), store.content.clone());
        let share_read = share_read.setter();
        move |(files, ..)| {
            share_read.set(0.0);
            let files = files.clone();
            let (read, handle) = futures::future::abortable(async move {
                if !files.blobs.is_empty() && is_shown {
                    last.set(Some((files.clone(), Shared::new(files.read(&reader, None, &open).await))));
                }
            });
            spawn_local(async move { read.await.unwrap_or_default() });
            move || handle.abort()
        }
    });
    let change = use_callback(files.setter(), |new, files| files.set(new));
    use_handed(View::Orders, {
        let open = store.content.clone();
        change.reform(move |handed| Files::default().with(handed, None).updating(&open))
    });
    let add = change.reform({
        let files = (*files).clone();
        move |more| files.with(more, None)
    });
    let stop = {
        let (reader, earlier) = (reader.clone(), last.as_ref().map(|last| last.0.clone()).unwrap_or_default());
        let rest = files.known_to(&earlier);
        change.reform(move |_: MouseEvent| {
            reader.dismiss();
            rest.clone()
        })
    };

    let send = Callback::from({
        let (store, planner, last, is_sending) = (store.clone(), planner.clone(), last.setter(), is_sending.setter());
        let change = change.clone();
        move |(files, options): (Files, SalesOptions)| {
            let (store, planner, last, is_sending) = (store.clone(), planner.clone(), last.clone(), is_sending.clone());
            let (reader, change) = (reader.clone(), change.clone());
            is_sending.set(true);
            spawn_local(async move {
                let mut reading = files.read(&reader, Some(options), &store.content).await;
                let base = store.purchasing().filter(|_| files.update(&store.content));
                match reading.as_mut().ok().and_then(|reading| reading.imported.take()?.open(base)) {
                    Some(new) => {
                        // Its memory is needed for the plan.
                        reader.dismiss();
                        planner.start(&store, new, base.cloned().map_or(Purpose::Open, Purpose::Update));
                        // These files may be brought back, and what has arrived must not be booked again.
                        if !files.choices.arrivals.is_empty() {
                            let mut files = files;
                            files.choices.arrivals.clear();
                            change.emit(files);
                        }
                    }
                    None => last.set(Some((files, Shared::new(reading)))),
                }
                is_sending.set(false);
            });
        }
    });
    let try_sample = |is_next_week: bool| {
        let (change, send, store) = (change.clone(), send.clone(), store.dispatcher());
        move |_| {
            let (change, send, store) = (change.clone(), send.clone(), store.clone());
            spawn_local(async move {
                let Some(files) = Files::sample(is_next_week).await else {
                    return store.dispatch(Action::Notify(Some("The sample could not be fetched.".into())));
                };
                change.emit(files.clone());
                // An update first asks what has arrived.
                if !is_next_week {
                    send.emit((files, SalesOptions::default()));
                }
            });
        }
    };
    let (first_week, next_week) = (try_sample(false), try_sample(true));
    let back = store.purchasing().is_some().then(|| html! {
        <button type="button" class="quiet" onclick={on(&store, || Action::ChooseSales(false))}>{"Back to the orders"}</button>
    });
    let failure = match &planner.state {
        PlanningState::Failed(failed, cause)
            if store.purchasing().is_none_or(|open| open.inputs(failed.seed) != *failed) =>
        {
            Some(cause)
        }
        _ => None,
    };
    let body = if !is_shown {
        Html::default()
    } else if *is_sending || planner.is_importing {
        let cancel =
            planner.is_importing.then(|| planner.clone()).map(|planner| Callback::from(move |_| planner.stop()));
        running_card("Forecasting, and testing on your past…", planner.done(), cancel)
    } else if files.blobs.is_empty() && !updates {
        empty_state(
            Icon::Open,
            "What should you order today?",
            "Drop your sales here as CSV or Excel files, with your stock and open orders if you have them. Echelon forecasts every item, tests itself on your own past, and lists the orders. Nothing leaves this machine.",
            html! { <div class="choices"><FilePicker class="primary" label="Choose your files" accept={TABLES} pick_all={add.clone()} /><button onclick={first_week}>{"Try a sample"}</button>{back}</div> },
        )
    } else {
        // The last reading stands in while the next is made, so that the form keeps its place.
        let known = last.as_ref().filter(|_| !files.blobs.is_empty()).and_then(|(_, reading)| reading.as_ref().ok());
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
        let of_these = last.as_ref().filter(|(of, _)| of.blobs == files.blobs).map(|(_, reading)| &**reading);
        let of_the_first = last
            .as_ref()
            .filter(|(of, _)| files.blobs.starts_with(&of.blobs))
            .and_then(|(_, reading)| reading.as_ref().ok());
        let unread: Vec<String> = files
            .choices
            .files
            .iter()
            .zip(&files.blobs)
            .filter(|(_, blob)| last.as_ref().is_none_or(|(of, _)| !of.blobs.contains(blob)))
            .map(|(said, _)| said.name.clone())
            .collect();
        let unanswered = known.map_or(0, |known| arrivals::unanswered(&files, &known.arrivals).len());
        let is_sound = matches!(of_these, Some(Ok(own)) if own.is_sound() && own.without_rate.is_empty());
        let unsent = last_orders
            .as_ref()
            .filter(|_| updates && known.is_some_and(|known| known.history.is_some() && !known.lists_open_orders()));
        let currency = if updates { &*store.content.outline().currency } else { "" };
        let onsubmit = {
            let (answers, files, needs_lead_time) =
                (answers.clone(), files.clone(), known.is_some_and(|known| known.without_lead_time.is_some()));
            move |event: SubmitEvent| {
                event.prevent_default();
                answers.set(answers.sent());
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
                    <div class="card-control choices">
                        if can_be_updated(&store.content) {
                            <button class="quiet" onclick={aim}>{if updates { "Start a new scenario instead" } else { "Update the open one instead" }}</button>
                        }
                        if updates && files.blobs.is_empty() && is_fresh_sample(&store.content) {
                            <button class="primary" onclick={next_week}>{"Use the sample's next week"}</button>
                        }
                        <FilePicker label="Add files" accept={TABLES} pick_all={add.clone()} />
                    </div>
                    if !unread.is_empty() {
                        <div class="reading">
                            <p role="status">{format!("Reading {}…", list(&unread))}</p>
                            {share_of_reading(*share_read)}
                            <button onclick={stop}>{icon(Icon::Stop)}{"Stop"}</button>
                        </div>
                    } else if let Some(Err(cause)) = of_these {
                        <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p>
                        <div><button onclick={change.reform(move |_| Files { choices: SalesChoices { updates, ..SalesChoices::default() }, ..Files::default() })}>{"Remove the files"}</button></div>
                    }
                    {slots(&files, of_the_first, &change)}
                    {for unsent.map(|last| arrivals::unsent_drafts(&store, last))}
                    {for known.map(|known| column_pickers(&files, known, &change))}
                </section>
                if let Some(known) = known.filter(|known| updates || known.has(BuyerFile::Sales)) {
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
    let ondrop = on_drop(add);
    html! { <div class="page start" {ondrop} ondragover={|event: DragEvent| event.prevent_default()}>{body}</div> }
}
