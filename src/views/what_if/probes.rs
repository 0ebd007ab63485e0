//! The tornado chart and the stress test.

use super::comparison::change;
use crate::state::inquiry::Measure;
use crate::state::store::{Action, StoreHandle, on};
use crate::ui::chart::{Axis, Chart, Ink, Plot, Row, Span, Spans};
use crate::ui::{Icon, card, data_table, icon};
use echelon_model::{Edit, Event, EventKind, OrderBy, Patch, Scenario, Table, Verb};
use echelon_study::format::{number, target};
use echelon_study::what_if::{Damage, Difference, StressTest, Swing, Tornado};
use std::rc::Rc;
use yew::prelude::*;

const MOST_ROWS: usize = 14;

fn swings(tornado: &Tornado, scenario: &Scenario, measure: Measure, label: &'static str) -> Html {
    let figure =
        |difference: &Difference| [difference.cost, difference.profit, difference.fill_rate][measure as usize].mean;
    let span = |swing: &Swing| {
        let ends = [figure(&swing.lower), figure(&swing.higher)];
        let mut bars = vec![(0.0, ends[0], Ink::Accent), (0.0, ends[1], Ink::Bad)];
        // Where both go the same way, the shorter must be on top.
        bars.order_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let note = if measure == Measure::Cost && swing.false_savings().next().is_some() { "sales fall" } else { "" };
        Span { label: swing.input.clone(), bars, note: note.into(), values: ends.to_vec(), ..Span::default() }
    };
    let mut rows: Vec<Span> = tornado.swings.iter().map(span).filter(|span| span.bars[0].1 != 0.0).collect();
    rows.order_by(|a, b| b.bars[0].1.abs().total_cmp(&a.bars[0].1.abs()));
    let axis = match measure {
        Measure::Service => Axis::percent("Change in units filled"),
        _ => Axis::number(
            if measure == Measure::Cost { "Change in total cost" } else { "Change in profit" },
            &scenario.currency,
        ),
    };
    let columns = ["lower", "higher"].map(|end| format!("{} {end}", target(tornado.change))).to_vec();
    let keys = columns.iter().cloned().zip([Ink::Accent, Ink::Bad]).collect();
    match rows.is_empty() {
        true => html! { <p class="placeholder">{"No input moves this figure."}</p> },
        false => {
            html! { <Chart {label} plot={Rc::new(Plot::Spans(Spans { heading: "Input", axis, columns, keys, rows }))} /> }
        }
    }
}

pub fn tornado(tornado: &Tornado, scenario: &Scenario, measure: Measure, controls: Html) -> Html {
    let caution = tornado.caution(scenario).filter(|_| measure == Measure::Cost);
    let in_profit = (caution.is_some() && scenario.has_prices()).then(|| {
        card(
            "",
            "The same in profit",
            "Lost sales count here.",
            swings(tornado, scenario, Measure::Profit, "The same in profit"),
        )
    });
    let body = html! {
        <>
            {controls}
            if let Some(caution) = caution { <p class="callout">{icon(Icon::Info)}{caution}</p> }
            {swings(tornado, scenario, measure, "What matters most")}
        </>
    };
    let note = "One input at a time. The longer the bar, the more it pays to get that input right.";
    html! { <>{card("", "What matters most", note, body)}{in_profit}</> }
}

pub fn stress_test(store: &StoreHandle, test: &StressTest, exports: Html) -> Html {
    let bar = |site: &Damage| Row {
        label: site.site.clone(),
        value: site.difference.units_short,
        target: None,
        ink: Ink::Bad,
    };
    let plot = Plot::Rows {
        heading: "Site",
        axis: Axis::number("More units not sent on time", "").with_zero(),
        rows: test.sites.iter().take(MOST_ROWS).map(bar).collect(),
    };
    let (money, has_prices) =
        (if store.scenario.has_prices() { "Profit" } else { "Cost" }, store.scenario.has_prices());
    let row = |Damage { site, difference, recovery, .. }: &Damage| {
        let (mut event, name) =
            (Event::new(EventKind::SiteDown, test.first_day, test.days), format!("{site} down for {} days", test.days));
        event.site = Some(site.clone());
        let is_kept = store.scenario.variants.iter().any(|patch| patch.name == name);
        let patch = Patch::new(Verb::Add, Some(Table::Events), None, event).named(&name);
        let keep = on(store, move || Action::Amend(vec![Edit::append(Table::Variants, &patch)]));
        vec![
            site.as_str().into(),
            change(difference.units_short, false, false),
            change(difference.units_lost, false, false),
            change(if has_prices { difference.profit } else { difference.cost }, false, has_prices),
            recovery.label().into(),
            if is_kept {
                "Kept".into()
            } else {
                html! { <button class="link" onclick={keep}>{"Keep"}</button> }
            },
        ]
    };
    let title = test
        .sites
        .first()
        .filter(|worst| !worst.difference.units_short.is_noise())
        .map_or("No site's outage reaches the customers".into(), |worst| format!("Losing {} hurts most", worst.site));
    let table = data_table(
        "Damage",
        &["Site", "Units short", "Units lost", money, "Recovers", "As a variant"],
        1,
        test.sites.iter().take(300).map(row),
    );
    card(
        "",
        &title,
        &format!(
            "Each site in turn is down for {} days from day {}. Cost can fall meanwhile, as less stock is held.",
            test.days,
            number(test.first_day.into())
        ),
        html! {
            <><div class="card-control">{exports}</div><Chart label="Damage by site" plot={Rc::new(plot)} />{table}</>
        },
    )
}
