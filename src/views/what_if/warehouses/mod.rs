//! How many warehouses and where: cost against their number, and the map of the chosen layout.

mod from_sales;
mod setup;
mod totals;

pub use from_sales::{from_sales, has_only_shops};
pub use setup::setup;

use crate::state::runs::{Assessed, use_assessment};
use crate::state::store::{Action, View, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Icon, Shared, card, data_table, icon, sentences, standing_badge};
use crate::widgets::map::{Map, has_coordinates};
use crate::widgets::transfer::export_buttons;
use crate::widgets::verdict::{comparison, verdict_icon};
use crate::widgets::warning;
use echelon_export::Finding;
use echelon_model::Scenario;
use echelon_study::Standing;
use echelon_study::format::{count, list, number, percent};
use echelon_study::locate::{Layout, Locations};
use std::rc::Rc;
use yew::prelude::*;

/// A variant is a list of edits, which more changes than this would make unreadable and slow.
const MOST_FLOWS_IN_A_VARIANT: usize = 300;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub finding: Shared<Finding>,
    pub scenario: Shared<Scenario>,
    /// How many warehouses the layout on show has, if not the best.
    pub chosen: Option<usize>,
    pub choose: Callback<Option<usize>>,
}

#[component]
pub fn LayoutCards(Props { finding, scenario, chosen, choose }: &Props) -> Html {
    let store = use_store();
    let Finding::Locations(found) = &**finding else { unreachable!("it is shown for no other finding") };
    let place = found.place_of(*chosen);
    let layout = &found.layouts[place];
    let network = use_memo((finding.clone(), place), |_| layout.network(scenario).map(Shared::new));
    let assessed =
        use_assessment(scenario, (*network).clone().ok().filter(|_| store.is_valid())).map(|own| match own {
            Assessed::Done(own) if layout.is_confirmed => {
                Assessed::Done(Shared::new((*own).clone().with_targets_confirmed()))
            }
            other => other,
        });
    let (is_waiting, totals) = totals::use_totals(scenario, (*network).clone().ok().filter(|_| found.is_priced));
    let network = match &*network {
        Ok(network) => network.clone(),
        Err(cause) => return html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause.to_string()}</p> },
    };
    let counts: Vec<usize> = found.layouts.iter().map(|own| own.sites.len()).collect();
    let best = found.best;
    let pick = choose.reform(move |place: usize| (place != best).then(|| counts[place]));
    let exports = {
        let (finding, chosen, totals) = (finding.clone(), *chosen, totals.clone());
        let as_shown = move || {
            let mut finding = (*finding).clone();
            if let Finding::Locations(found) = &mut finding {
                found.choose(chosen);
                found.totals = totals.clone();
            }
            finding
        };
        export_buttons(&store, "Warehouses", scenario, found.options.seed, Rc::new(as_shown))
    };
    let total = match &totals {
        Some(totals) => totals.sentence(scenario),
        None if is_waiting => "Simulating its total cost…".into(),
        None => String::new(),
    };
    let apply = {
        let (store, base, network) = (store.clone(), scenario.clone(), network.clone());
        move |_| {
            store.dispatch(Action::Replace(base.clone(), (*network).clone().into()));
            store.dispatch(Action::Show(View::Network));
        }
    };
    let name = count(layout.sites.len(), "warehouse");
    let as_variant = {
        let (base, network, name) = (scenario.clone(), network.clone(), scenario.unused_variant_name(&name));
        let store = store.clone();
        on(&store.clone(), move || {
            let mut with = (*base).clone();
            with.variants.extend(base.patches_to(&network).into_iter().map(|patch| patch.named(&name)));
            store.dispatch(Action::Notify(Some(format!("The variant \"{name}\" is under Compare."))));
            Action::Replace(base.clone(), with.into())
        })
    };
    let (is_stale, can_vary) =
        (*scenario != store.scenario, store.is_valid() && layout.flows.len() <= MOST_FLOWS_IN_A_VARIANT);
    let has_choice = found.layouts.len() > 1;
    // Without a network of today to compare with, the layout stands on its own figures.
    let standing = assessed.as_ref().map_or(layout.holds().then_some(Standing::Met), |assessed| assessed.standing());
    let standing = if layout.meets_limit { standing } else { Some(Standing::Missed) };
    let against_today = assessed.map(|assessed| {
        let (text, cautions) = comparison(&assessed, scenario);
        let too_far = (!layout.meets_limit).then(|| warning("Some customers are farther away than your limit allows."));
        html! { <><div class="assessed" role="status">{verdict_icon(standing)}{text}</div>{too_far}{cautions}</> }
    });
    let note = if found.is_priced && has_choice { "Choose a number to see it on the map." } else { "" };
    html! {
        <>
            {card("", &found.headline(scenario), note, html! {
                <>
                    // A file made sooner would lack the totals.
                    <div class="card-control">if !is_waiting { {exports} }</div>
                    // The first only names the sites, which the card below does.
                    {sentences(&found.explanation(scenario)[1..])}
                    <div class="layout-charts" hidden={!has_choice}>
                        if has_choice && found.is_priced { <Chart label="Cost by number of warehouses" plot={Rc::new(cost_plot(found, scenario))} pick={pick.clone()} /> }
                        if has_choice && layout.mean_km.is_some() { <Chart label="Distance to customers" plot={Rc::new(distance_plot(found))} pick={pick.clone()} /> }
                    </div>
                </>
            })}
            {card("layout", &name, &list(&layout.names()), html! {
                <>
                    <div class="card-control">
                        if can_vary { <button disabled={is_stale} onclick={as_variant}>{"Add as a variant"}</button> }
                        <button class={classes!((standing == Some(Standing::Met)).then_some("primary"))} disabled={is_stale} onclick={apply}>{"Apply"}</button>
                    </div>
                    <p>{total}</p>
                    {against_today}
                    <Map geographic={has_coordinates(&network)} scenario={network} report={None} selection={Vec::new()} act={Callback::noop()} />
                    {table(found, place, &pick)}
                    {totals.as_ref().map(totals::breakdown)}
                    {loads(layout)}
                </>
            })}
        </>
    }
}

fn plot(found: &Locations, y: Axis, layers: Vec<Layer>) -> Plot {
    let xs = found.layouts.iter().map(|own| own.sites.len() as f64).collect();
    Plot::Xy { x: Axis::number("Warehouses", ""), y: y.with_zero(), xs, layers }
}

fn cost_plot(found: &Locations, scenario: &Scenario) -> Plot {
    let parts = |own: &Layout| [own.fixed, own.freight, own.stock.unwrap_or(0.0)];
    let layer = |(nth, (name, ink)): (usize, (&str, Ink))| {
        let span = |own: &Layout| (parts(own)[..nth].iter().sum(), parts(own)[..=nth].iter().sum());
        Layer::new(name, ink, Mark::Stack(found.layouts.iter().map(span).collect()))
    };
    let kinds = [("Fixed", Ink::Muted), ("Freight", Ink::Accent), ("Stock", Ink::Good)];
    let layers = kinds.into_iter().take(2 + usize::from(found.chosen().stock.is_some())).enumerate().map(layer);
    plot(found, Axis::number("Cost a year", &scenario.currency), layers.collect())
}

fn distance_plot(found: &Locations) -> Plot {
    let line = |km: fn(&Layout) -> Option<f64>| Mark::Line(found.layouts.iter().map(km).collect());
    let layers = [
        Layer::new("Average", Ink::Accent, line(|own| own.mean_km)),
        Layer::new("Farthest", Ink::Muted, line(|own| own.farthest_km)),
    ];
    let limit = found.options.max_km.map(|km| Layer::new("Limit", Ink::Bad, Mark::Rule(km)));
    plot(found, Axis::number("Distance to customers", "km"), layers.into_iter().chain(limit).collect())
}

fn table(found: &Locations, shown: usize, pick: &Callback<usize>) -> Html {
    let columns = |own: &Layout| {
        let money = |amount: Option<f64>| amount.filter(|_| found.is_priced).map(|amount| number(amount.round()));
        [
            ("Total a year", money(Some(own.total))),
            ("Fixed", money(Some(own.fixed))),
            ("Freight", money(Some(own.freight))),
            ("Stock", money(own.stock)),
            ("Average km", own.mean_km.map(|km| number(km.round()))),
            ("Within the limit", own.share_within.map(|share| percent(share, 1))),
            ("Units filled", own.fill_rate.map(|rate| percent(rate.mean, 1))),
        ]
    };
    let known = columns(found.chosen()).map(|column| column.1.is_some().then_some(column.0));
    let rows = found.layouts.iter().enumerate().map(|(place, own)| {
        let badge = match own {
            _ if !own.meets_limit => standing_badge(Standing::Missed, "Too far"),
            _ if !own.holds() => standing_badge(Standing::Close, "Unconfirmed"),
            _ if place == found.best && found.is_priced => html! { <span class="badge kind plain">{"Cheapest"}</span> },
            _ => Html::default(),
        };
        let choose = html! {
            <><button class="layout-choice" aria-pressed={(place == shown).to_string()} aria-label={count(own.sites.len(), "warehouse")}
                onclick={pick.reform(move |_| place)}>{own.sites.len()}</button>{badge}</>
        };
        let cells = columns(own).into_iter().zip(known).filter(|cell| cell.1.is_some());
        [choose].into_iter().chain(cells.map(|((_, text), _)| text.unwrap_or_default().into())).collect()
    });
    data_table("Layouts", &["Warehouses"].into_iter().chain(known.into_iter().flatten()).collect::<Vec<_>>(), 1, rows)
}

fn loads(layout: &Layout) -> Html {
    let all: f64 = layout.flows.iter().map(|flow| flow.units).sum();
    let row = |site: &echelon_model::Site| {
        let own = || layout.flows.iter().filter(|flow| flow.from == site.id);
        let (units, farthest) =
            (own().map(|flow| flow.units).sum::<f64>() + 0.0, own().filter_map(|flow| flow.km).reduce(f64::max));
        let farthest = farthest.map(|km| number(km.round())).unwrap_or_default();
        [site.id.clone(), number(own().count() as f64), number(units.round()), percent(units / all, 0), farthest]
            .map(Html::from)
            .into()
    };
    data_table(
        "Its warehouses",
        &["Warehouse", "Customers", "Units a year", "Share", "Farthest km"],
        1,
        layout.sites.iter().map(row),
    )
}
