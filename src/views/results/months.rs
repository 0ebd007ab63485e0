//! The months ahead of a plan from sales: what will be ordered, received, paid for, sold and held, and when.

use crate::platform::protocol::{PlanAnswer, PlanQuestion};
use crate::state::inquiry::Inquiry;
use crate::state::runs::{Asking, use_answer};
use crate::state::store::{Action, StoreHandle, use_store};
use crate::ui::chart::Chart;
use crate::ui::{Icon, Select, Shared, TextBox, button, card, data_table, icon, running_card, segmented, sentences};
use crate::widgets::months::{CHARTED, months_plot, unit_of};
use crate::widgets::transfer::{export_buttons, sheet_buttons};
use echelon_buying::{Change, Month, Outlook, Outlooks, Projection};
use echelon_export::{Finding, supplier_schedule};
use echelon_model::number::{self, Decimal};
use echelon_study::format::{compact, exact, percent};
use std::rc::Rc;
use yew::prelude::*;

/// Of suppliers, and of categories. The sheets have all.
const MOST_LISTED: usize = 100;

fn outlooks(answer: &PlanAnswer) -> &Outlooks {
    let PlanAnswer::Months(found) = answer else { unreachable!("it asked for the months") };
    found
}

/// With the limit, if there is one.
fn shown(found: &Outlooks) -> &Outlook {
    found.changed.as_ref().unwrap_or(&found.plan)
}

/// Each with what it is called in the list of choices.
fn projections(outlook: &Outlook) -> Vec<(String, &Projection)> {
    fn named<'a>(kind: &str, own: &'a Projection) -> (String, &'a Projection) {
        (format!("{kind}{}", own.name), own)
    }
    let suppliers = outlook.suppliers.iter().take(MOST_LISTED).map(|own| named("Supplier: ", own));
    let categories = outlook.categories.iter().take(MOST_LISTED).map(|own| named("Category: ", own));
    [named("", &outlook.total)].into_iter().chain(suppliers).chain(categories).collect()
}

#[component]
pub fn MonthsAhead() -> Html {
    let (store, chosen, figure) = (use_store(), use_state_eq(String::new), use_state_eq(|| 0));
    let limit = store.inquiry().monthly_limit;
    let asking = use_answer(&store, Some(PlanQuestion::Months(limit.map(Change::SpendingLimit).into_iter().collect())));
    // The last answer stays, faded, while the next is worked out.
    let last = use_mut_ref(|| None::<(u32, Shared<PlanAnswer>)>);
    let (done, refusal) = match asking {
        Some(Asking::Answered(answer)) => (last.replace(Some((store.document, answer))).and(None), None),
        Some(Asking::Refused(cause)) => (last.take().and(None), Some(cause)),
        Some(Asking::Working(done)) => (Some(done), None),
        None => (None, None),
    };
    let answer = last.borrow().clone().filter(|last| last.0 == store.document).map(|last| last.1);
    let body = match (answer, refusal) {
        (_, Some(cause)) => {
            html! { <><p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p>{limit_box(&store)}</> }
        }
        (None, _) => running_card("Simulating the months ahead…", done.unwrap_or(0.0), None),
        (Some(answer), _) => cards(&store, &answer, &chosen, &figure),
    };
    html! {
        <div class="page months">
            <div class={classes!("outcome", done.is_some().then_some("stale"))} aria-busy={done.is_some().to_string()}>{body}</div>
        </div>
    }
}

fn limit_box(store: &StoreHandle) -> Html {
    let (value, unit) =
        (store.inquiry().monthly_limit.map(exact).unwrap_or_default(), store.content.outline().currency.clone());
    let store = store.clone();
    let commit = move |text: String| {
        let monthly_limit = Some(text.trim())
            .filter(|text| !text.is_empty())
            .map(|text| number::parse(text, Decimal::Point))
            .transpose()?;
        monthly_limit.map_or(Ok(()), |limit| Change::SpendingLimit(limit).check())?;
        store.dispatch(Action::Inquire(Inquiry { monthly_limit, ..store.inquiry() }));
        Ok(())
    };
    html! { <TextBox label="Most to order in a month" placeholder="No limit" {value} {unit} {commit} /> }
}

fn cards(
    store: &StoreHandle,
    answer: &Shared<PlanAnswer>,
    chosen: &UseStateHandle<String>,
    figure: &UseStateHandle<usize>,
) -> Html {
    let (found, outline) = (outlooks(answer), store.content.outline());
    let (outlook, currency) = (shown(found), &outline.currency);
    let all = projections(outlook);
    let place = all.iter().position(|own| own.0 == **chosen).unwrap_or(0);
    let (name, own) = &all[place];
    let unlimited = projections(&found.plan).into_iter().find(|other| found.changed.is_some() && other.0 == *name);
    let plot = months_plot(
        **figure,
        unit_of(outlook, currency),
        outline.date_of(0),
        (if found.changed.is_some() { "With the limit" } else { "Expected" }, &own.months),
        unlimited.map(|other| ("Without it", &other.1.months[..])),
    );
    let (options, chosen): (Vec<String>, _) = (all.iter().map(|own| own.0.clone()).collect(), chosen.setter());
    let choose = Callback::from(move |name: String| chosen.set(name));
    let (names, set_figure, exported) = (options.clone(), figure.setter(), answer.clone());
    let finding = Rc::new(move || Finding::Months(outlooks(&exported).clone().into()));
    let of_limit = found.differences(currency);
    let first = html! {
        <>
            <div class="card-control">{export_buttons(store, "The months ahead", store.content.clone(), store.settings.seed, finding)}</div>
            <div class="month-choices">
                <Select label="Items" {options} chosen={place} choose={choose.reform(move |nth: usize| names[nth].clone())} />
                {limit_box(store)}
                {segmented("Figure", &CHARTED, **figure, Callback::from(move |new| set_figure.set(new)))}
            </div>
            if !of_limit.is_empty() { <p class="callout" role="status">{icon(Icon::Info)}<span>{"With the limit, for all items: "}{of_limit.join(" ")}</span></p> }
            <Chart label={format!("The months ahead of {}", own.name)} plot={Rc::new(plot)} height={260.0} />
        </>
    };
    let is_supplier = (1..=outlook.suppliers.len().min(MOST_LISTED)).contains(&place);
    let schedule = is_supplier.then(|| {
        let (answer, supplier) = (answer.clone(), own.name.clone());
        let sheet = Rc::new(move || supplier_schedule(shown(outlooks(&answer)), Some(&supplier)));
        let what = "A schedule to send them: the units that they may expect to be asked for, with no costs or sales.";
        html! { <div class="actions"><span class="muted">{what}</span><span class="spacer" />{sheet_buttons(store, &format!("Schedule for {}", own.name), sheet)}</div> }
    });
    let unit = Some(unit_of(outlook, currency))
        .filter(|unit| !unit.is_empty())
        .map(|unit| format!("In {unit}. "))
        .unwrap_or_default();
    let note = format!(
        "{unit}Opening stock is {}. Sales are at selling prices, and the rest at cost.",
        compact(own.opening_stock.round())
    );
    let by = |title: &str, kind: &'static str, list: &[Projection], note: &str| {
        let row = |own: &Projection| {
            let name = format!("{kind}: {}", own.name);
            (button("link", &own.name, Some(choose.reform(move |_| name.clone()))), own.whole.clone())
        };
        html! { if !list.is_empty() { {card("", title, note, table(title, kind, list.iter().take(MOST_LISTED).map(row).collect()))} } }
    };
    let months = own.months.iter().chain([&own.whole]).map(|month| (month.label().into(), month.clone()));
    html! {
        <>
            {card("", &outlook.headline(own, currency), &outlook.explanation(own, currency), first)}
            {card("month-table", &format!("{}, month by month", own.name), &note, html! { <>{table("Month by month", "Month", months.collect())}{schedule}</> })}
            {by("By supplier", "Supplier", &outlook.suppliers, "All the months together. Choose one for its months, and for a schedule to send it.")}
            {by("By category", "Category", &outlook.categories, "All the months together.")}
            {card("", "What is assumed", "", sentences(&outlook.notes))}
        </>
    }
}

fn table(label: &str, first: &str, rows: Vec<(Html, Month)>) -> Html {
    let has_waste = rows.iter().any(|row| row.1.mean.scrapped > 0.0);
    let whole = |amount: f64| compact(amount.round());
    let row = |(name, Month { mean, low, high, fill_rate, .. }): (Html, Month)| {
        let range = html! { <span class="muted">{format!("{} to {}", whole(low.ordered), whole(high.ordered))}</span> };
        let amounts = [mean.received, mean.paid, mean.sold]
            .into_iter()
            .chain(has_waste.then_some(mean.scrapped))
            .chain([mean.closing_stock, mean.revenue]);
        [name, whole(mean.ordered).into(), range]
            .into_iter()
            .chain(amounts.map(|amount| whole(amount).into()))
            .chain([percent(fill_rate, 1).into()])
            .collect()
    };
    let mut headings = vec![
        first,
        "Ordered",
        "Its range",
        "Received",
        "Paid",
        "Sold, at cost",
        "Scrapped",
        "Closing stock",
        "Sales",
        "Units filled",
    ];
    headings.retain(|heading| has_waste || *heading != "Scrapped");
    data_table(label, &headings, 1, rows.into_iter().map(row))
}
