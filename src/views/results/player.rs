//! Plays the first replication on the map.

use super::ledger::Props;
use crate::state::store::use_store;
use crate::ui::{Icon, icon};
use crate::widgets::map::{Map, Playback, has_coordinates};
use echelon_model::Table;
use echelon_study::format::number;
use web_sys::HtmlInputElement;
use yew::prelude::*;

const DAYS_A_SECOND: f64 = 3.0;

#[component]
pub fn Player(Props { analysis, stock }: &Props) -> Html {
    let store = use_store();
    let playback = use_memo(analysis.clone(), Playback::new);
    let days = &analysis.explanation.trace.stock[*stock];
    let last = (days.len() - 1) as f64;
    // While playing: the time at which day 0 would have been shown.
    let (moment, since) = (use_state(|| 0.0_f64), use_state_eq(|| None::<f64>));
    let day = moment.min(last);
    use_effect({
        let (moment, since) = (moment.setter(), since.clone());
        move || {
            let frame = since.map(|start| {
                gloo::render::request_animation_frame(move |_| {
                    let day = (js_sys::Date::now() - start) / 1000.0 * DAYS_A_SECOND;
                    moment.set(day);
                    since.set((day < last).then_some(start));
                })
            });
            move || drop(frame)
        }
    });
    let onclick = {
        let since = since.clone();
        move |_| {
            since.set(
                since
                    .is_none()
                    .then(|| js_sys::Date::now() - if day < last { day / DAYS_A_SECOND * 1000.0 } else { 0.0 }),
            )
        }
    };
    let oninput = {
        let (moment, since) = (moment.setter(), since.setter());
        move |event: InputEvent| {
            since.set(None);
            moment.set(event.target_unchecked_into::<HtmlInputElement>().value_as_number());
        }
    };
    let act = use_callback(store.dispatcher(), |action, dispatcher| dispatcher.dispatch(action));
    let (shape, label) = if since.is_some() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let (scenario, today) = (analysis.scenario.clone(), days[day as usize]);
    html! {
        <div class="player">
            <Map geographic={has_coordinates(&scenario)} {scenario} report={analysis.report.clone()} selection={vec![(Table::Stock, *stock)]} {act}
                playback={playback.at(day)} />
            <div class="transport">
                <button {onclick}>{icon(shape)}{label}</button>
                <input type="range" aria-label="Day" min="0" max={last.to_string()} value={day.floor().to_string()} {oninput} />
                <p>
                    <strong>{format!("Day {}", day.floor())}</strong>
                    <span class="muted">{format!("{}: {} on hand, {} owed", analysis.scenario.stock_name(*stock), number(today.on_hand), number(today.owed))}</span>
                </p>
            </div>
        </div>
    }
}
