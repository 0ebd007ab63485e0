//! Changes to a buyer's plan, in a buyer's words: service, stock and money before and after, on the same futures.

mod changes;

use crate::platform::protocol::{PlanAnswer, PlanQuestion};
use crate::state::found::Found;
use crate::state::runs::{Asking, use_answer};
use crate::state::store::{StoreHandle, use_store};
use crate::ui::chart::Chart;
use crate::ui::{Icon, Shared, card, data_table, icon, running_card, segmented, sentences};
use crate::widgets::months::{CHARTED, months_plot, unit_of};
use crate::widgets::transfer::export_buttons;
use echelon_buying::{Month, Outlook, Outlooks, Projection};
use echelon_export::Finding;
use echelon_study::format::{compact, fixed, percent};
use std::rc::Rc;
use yew::prelude::*;

/// Of suppliers, and of categories. The sheets have all.
const MOST_LISTED: usize = 12;
/// A label, and its figure of all the months together.
type Figure = (&'static str, fn(&Month) -> f64);
const FIGURES: [Figure; 6] = [
    ("Sales missed", |own| own.mean.lost_sales),
    ("Mean stock", |own| own.mean_stock),
    ("Ordered", |own| own.mean.ordered),
    ("Gross profit", Month::gross_profit),
    ("Paid", |own| own.mean.paid),
    ("Closing stock", |own| own.mean.closing_stock),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Option<Shared<Found>>,
}

#[component]
pub fn PlanChanges(Props { found }: &Props) -> Html {
    let (store, figure) = (use_store(), use_state_eq(|| 5));
    let asked = store.inquiry().changes;
    // Without any change it works out the months as they are, so that the first comparison takes half the time.
    let asking = use_answer(&store, Some(PlanQuestion::Months(asked.clone())));
    let Some(found) = found else { return running_card("Forecasting, and testing on your past…", 0.0, None) };
    let outcome = match asking {
        _ if asked.is_empty() => changes::invitation(&store, found),
        Some(Asking::Refused(cause)) => html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> },
        Some(Asking::Answered(answer)) => {
            html! { <div class="outcome found">{comparison(&store, &answer, &figure)}</div> }
        }
        Some(Asking::Working(done)) => running_card("Simulating…", done, None),
        None => Html::default(),
    };
    html! { <><div class={classes!("outcome", asked.is_empty().then_some("wide"))}>{outcome}</div>if !asked.is_empty() { {changes::setup(&store, found)} }</> }
}

fn signed(amount: f64) -> String {
    format!("{}{}", if amount >= 0.5 { "+" } else { "" }, compact(amount.round()))
}

fn comparison(store: &StoreHandle, answer: &Shared<PlanAnswer>, figure: &UseStateHandle<usize>) -> Html {
    let PlanAnswer::Months(found) = &**answer else { return Html::default() };
    let (Some(changed), outline) = (&found.changed, store.content.outline()) else { return Html::default() };
    let (before, after, currency) = (&found.plan.total, &changed.total, &outline.currency);
    let figures = || {
        FIGURES.into_iter().filter(|own| own.0 != "Gross profit" || before.whole.mean.revenue != before.whole.mean.sold)
    };
    let points = 100.0 * (after.whole.fill_rate - before.whole.fill_rate);
    let service = [
        "Units filled".into(),
        percent(before.whole.fill_rate, 1),
        percent(after.whole.fill_rate, 1),
        format!("{}{} points", if points >= 0.05 { "+" } else { "" }, fixed(points, 1)),
    ];
    let row = |(label, of): Figure| {
        let [before, after] = [of(&before.whole), of(&after.whole)];
        [label.into(), compact(before.round()), compact(after.round()), signed(after - before)]
    };
    let rows = [service].into_iter().chain(figures().map(row)).map(|row| row.map(Html::from).into());
    let plot = months_plot(
        **figure,
        unit_of(changed, currency),
        outline.date_of(0),
        ("After", &after.months),
        Some(("Before", &before.months)),
    );
    let (exported, set_figure) = (found.clone(), figure.setter());
    let exports = export_buttons(
        store,
        "What if",
        store.content.clone(),
        store.settings.seed,
        Rc::new(move || Finding::Months(exported.clone())),
    );
    let unit = Some(unit_of(changed, currency))
        .filter(|unit| !unit.is_empty())
        .map(|unit| format!(", in {unit}"))
        .unwrap_or_default();
    let note = format!(
        "From today {}{unit}, over the same {} futures. Your plan stays as it is.",
        changed.span(),
        changed.futures
    );
    let figures: Vec<Figure> = figures().take(4).collect();
    html! {
        <>
            {card("", &found.question(currency), &note, html! {
                <>
                    <div class="card-control">{exports}</div>
                    <div role="status">{sentences(&found.differences(currency))}</div>
                    {data_table("Before and after", &["Figure", "Before", "After", "Change"], 1, rows)}
                </>
            })}
            {card("", "Month by month", "", html! {
                <>
                    <div class="month-choices">{segmented("Figure", &CHARTED, **figure, Callback::from(move |new| set_figure.set(new)))}</div>
                    <Chart label="Before and after, month by month" plot={Rc::new(plot)} height={240.0} />
                </>
            })}
            {breakdown(found, "Supplier", &figures, |own| &own.suppliers)}
            {breakdown(found, "Category", &figures, |own| &own.categories)}
        </>
    }
}

fn breakdown(found: &Outlooks, kind: &str, figures: &[Figure], of: fn(&Outlook) -> &[Projection]) -> Html {
    let (pairs, title) = (found.pairs(of), format!("The change by {}", kind.to_lowercase()));
    let row = |(name, sides): &(&str, [Option<&Month>; 2])| {
        let filled = sides.map(|side| side.map_or("–".into(), |own| percent(own.fill_rate, 1))).join(" → ");
        let change = |(_, of): &Figure| signed(sides[1].map_or(0.0, of) - sides[0].map_or(0.0, of));
        [(*name).into(), filled].into_iter().chain(figures.iter().map(change)).map(Html::from).collect()
    };
    let headings: Vec<&str> = [kind, "Units filled"].into_iter().chain(figures.iter().map(|own| own.0)).collect();
    html! { if pairs.len() > 1 { {card("", &title, "The largest first.", data_table(&title, &headings, 1, pairs.iter().take(MOST_LISTED).map(row)))} } }
}
