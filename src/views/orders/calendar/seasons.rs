//! A season that the buyer draws for a category, where its own history is too short to show one.

use super::super::decisions::decide;
use super::super::terms;
use super::Props;
use crate::state::store::{Action, on, use_store};
use crate::ui::{Form, FormField, Select, Typed, card};
use echelon_buying::{Decision, monthly_factors};
use echelon_model::{Adjustment, AdjustmentKind, Date};
use echelon_study::format::exact;
use yew::prelude::*;

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

fn season(category: &Option<String>, factors: impl IntoIterator<Item = f64>) -> Action {
    let of_month = |(factor, month): (f64, u32)| {
        let mut own = Adjustment::new(AdjustmentKind::Season, Some((factor * 100.0).round() / 100.0));
        (own.category, own.from) = (category.clone(), Date::new(2000, month, 1));
        own
    };
    decide(Decision::Adjust(factors.into_iter().zip(1..).map(of_month).collect()))
}

#[component]
pub fn Seasons(Props { found }: &Props) -> Html {
    let (store, chosen) = (use_store(), use_state_eq(|| 0_usize));
    let (categories, adjustments) = (found.categories(), &found.purchasing.decisions().adjustments);
    let category = chosen.checked_sub(1).and_then(|nth| categories.get(nth)).cloned();
    let rows: Vec<usize> = (0..adjustments.len())
        .filter(|&row| adjustments[row].kind == AdjustmentKind::Season && adjustments[row].category == category)
        .collect();
    let field = |(month, label): (u32, &str)| {
        let drawn =
            rows.iter().map(|&row| &adjustments[row]).rfind(|own| own.from.is_some_and(|from| from.parts().1 == month));
        FormField::new(label, &exact((drawn.and_then(|own| own.value).unwrap_or(1.0) * 100.0).round()), "%", "")
    };
    let fields: Vec<FormField> = (1..).zip(MONTHS).map(field).collect();
    let submit = {
        let (store, category) = (store.dispatcher(), category.clone());
        move |typed: Typed| {
            let shares = (0..MONTHS.len()).map(|month| typed.read(month, terms::amount).map(|share| share / 100.0));
            shares.collect::<Result<Vec<_>, _>>().map(|factors| store.dispatch(season(&category, factors)))
        }
    };
    let borrow = {
        let (store, found, category, categories) =
            (store.dispatcher(), found.clone(), category.clone(), categories.clone());
        move |nth: usize| {
            let Some(model) = nth.checked_sub(1).map(|nth| &categories[nth]) else { return };
            store.dispatch(match monthly_factors(&found.purchasing.whole(), model) {
                Some(factors) => season(&category, factors),
                None => Action::Notify(Some(format!("{model} has no whole year of sales to take a season from."))),
            })
        }
    };
    let options = |first: &str| [first.to_owned()].into_iter().chain(categories.iter().cloned()).collect::<Vec<_>>();
    let (choose, has_season) = (chosen.setter(), !rows.is_empty());
    card(
        "wide seasons",
        "Draw a season",
        "For items with under a year of sales. Give each month as a share of an average month: 200% sells twice as much.",
        html! {
            <>
                if !categories.is_empty() {
                    <div class="columns">
                        <Select label="For" options={options("All items")} chosen={*chosen} choose={move |nth| choose.set(nth)} />
                        <Select label="Borrow the season of" options={options("Choose…")} chosen={0} choose={borrow} />
                    </div>
                }
                <Form key={*chosen} {fields} action="Use this season" {submit}>
                    if has_season { <button type="button" onclick={on(&store, move || decide(Decision::Withdraw(rows.clone())))}>{"Remove it"}</button> }
                </Form>
            </>
        },
    )
}
