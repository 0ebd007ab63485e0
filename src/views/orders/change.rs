//! The form in which a buyer says what they know, of one item or of many.

use super::planner::Found;
use super::terms;
use crate::state::store::{Action, use_store};
use crate::ui::{Labelled, Select, Shared, use_unique_id};
use echelon_model::AdjustmentKind::{self, *};
use echelon_model::number::{self, Decimal};
use echelon_model::{Adjustment, Date, Edit, Scenario, Table, Term, nearest};
use echelon_study::format::count;
use serde_json::Value;
use std::collections::HashSet;
use web_sys::HtmlInputElement;
use yew::prelude::*;

pub fn for_today(found: &Found, kind: AdjustmentKind, item: Option<usize>, value: f64) -> Adjustment {
    let mut adjustment = Adjustment::new(kind, Some(value));
    adjustment.from = found.replenishment.today;
    item.map(|item| &found.replenishment.items[item])
        .map_or(adjustment.clone(), |item| adjustment.at(Some(&item.site), &item.product))
}

pub fn adjust(adjustments: Vec<Adjustment>) -> Action {
    let calls_for_plan = adjustments.iter().any(|adjustment| !adjustment.kind.is_for_one_day());
    Action::Adjust(vec![Edit::Adjust(adjustments)], calls_for_plan)
}

pub fn withdraw(scenario: &Scenario, rows: &[usize]) -> Action {
    let calls_for_plan = rows.iter().any(|&row| !scenario.adjustments[row].kind.is_for_one_day());
    Action::Adjust(vec![Edit::Remove(rows.iter().map(|&row| (Table::Adjustments, row)).collect())], calls_for_plan)
}

/// Of adjustments for today. Without a value they take back what was said.
pub fn set_or_withdraw(scenario: &Scenario, adjustments: Vec<Adjustment>) -> Action {
    if adjustments.iter().all(|adjustment| adjustment.value.is_some()) {
        return adjust(adjustments);
    }
    let subject = |own: &Adjustment| (own.kind as u8, own.site.clone(), own.product.clone(), own.source.clone());
    let subjects: HashSet<_> = adjustments.iter().map(subject).collect();
    let is_meant = |own: &Adjustment| own.is_due(scenario.date_of(0)) && subjects.contains(&subject(own));
    withdraw(
        scenario,
        &(0..scenario.adjustments.len()).filter(|&row| is_meant(&scenario.adjustments[row])).collect::<Vec<_>>(),
    )
}

#[derive(Clone, Copy, PartialEq)]
enum What {
    Adjust(AdjustmentKind),
    Set(Term),
}

/// Each with its label, its value's label and unit, and its help.
#[rustfmt::skip]
const CHANGES: &[(What, [&str; 4])] = &[
    (What::Adjust(Lift), ["Lift the forecast", "By", "%", "For a promotion, say. A negative lift lowers it."]),
    (What::Adjust(Forecast), ["Set the forecast", "To", "", "In place of Echelon's, at each site that sells it."]),
    (What::Adjust(Exclude), ["Exclude past sales", "", "", "Those dates then count as unknown, and not as zero."]),
    (What::Adjust(Follow), ["Follow another item", "Item", "", "It takes that item's history, up to its own first sale."]),
    (What::Adjust(Discontinue), ["Discontinue", "", "", "Nothing is bought for the days from this date on."]),
    (What::Adjust(Order), ["Today's order", "Quantity", "units", "For this order only. Empty goes back to the suggestion."]),
    (What::Set(Term::Target), ["Target", "Units filled", "%", "Empty goes back to the target of its class, or of all."]),
    (What::Set(Term::LeadTime), ["Lead time", "Days", "days", KEPT]),
    (What::Set(Term::ReviewEvery), ["Review every", "Days", "days", KEPT]),
    (What::Set(Term::MinOrder), ["Minimum order", "Units", "units", KEPT]),
    (What::Set(Term::PackSize), ["Pack size", "Units", "units", KEPT]),
    (What::Set(Term::UnitCost), ["Unit cost", "Cost", "a unit", KEPT]),
    (What::Set(Term::Supplier), ["Supplier", "Name", "", KEPT]),
];
const KEPT: &str = "Newer files leave it as you set it. Empty hands it back to them.";

/// As typed.
#[derive(Clone, Default, PartialEq)]
struct Form {
    change: usize,
    value: String,
    from: String,
    until: String,
    refusal: Option<String>,
}

impl Form {
    fn term(&self, term: Term, scenario: &Scenario, rows: &[usize]) -> Result<Action, String> {
        let value: Value = match (term, self.value.trim()) {
            (_, "") => Value::Null,
            (Term::Supplier, name) => scenario
                .sites
                .iter()
                .map(|site| &*site.id)
                .find(|id| id.eq_ignore_ascii_case(name))
                .unwrap_or(name)
                .into(),
            (Term::Target, text) => terms::target(text)?.into(),
            (Term::LeadTime | Term::ReviewEvery, text) => terms::days(text)?.into(),
            (_, text) => terms::amount(text)?.into(),
        };
        let edit = Edit::SetTerm { rows: rows.to_vec(), term, value };
        // A supplier may be one's own site, which must not lead round in a circle.
        if term == Term::Supplier {
            let mut changed = scenario.clone();
            changed.apply(&edit)?;
            echelon_model::validate(&changed).map_err(|problems| problems.0[0].cause.clone())?;
        }
        Ok(Action::Adjust(vec![edit], true))
    }

    fn adjustment(&self, kind: AdjustmentKind, scenario: &Scenario) -> Result<Adjustment, String> {
        let (text, today) = (self.value.trim(), scenario.date_of(0));
        let date = |text: &String| (!text.is_empty() && today.is_some()).then(|| text.parse::<Date>()).transpose();
        let (from, until, mut adjustment) = (date(&self.from)?, date(&self.until)?, Adjustment::new(kind, None));
        adjustment.value = match kind {
            Lift => Some(number::parse(text.trim_end_matches('%'), Decimal::Point)? / 100.0)
                .filter(|lift| (-1.0..=1e4).contains(lift))
                .map(Some)
                .ok_or("Enter −100 or more.")?,
            Forecast => Some(terms::amount(text)?),
            Order => (!text.is_empty()).then(|| terms::amount(text)).transpose()?,
            _ => None,
        };
        (adjustment.from, adjustment.until) = match kind {
            Order => (today, None),
            Follow => (None, None),
            Exclude if from.is_none() || from > today => {
                return Err("Enter the first date to leave out, which must be in the past.".into());
            }
            Exclude => (from, until.or(today)),
            _ => (from.or(scenario.date_of(1)), until.filter(|_| kind != Discontinue)),
        };
        if adjustment.until.is_some() && adjustment.until < adjustment.from {
            return Err("It ends before it begins.".into());
        }
        if kind == Follow {
            let sold = || scenario.sales.iter().filter(|sales| sales.has_sold()).map(|sales| &*sales.product);
            let unknown = || {
                format!(
                    "No item with sales is called \"{text}\". Did you mean \"{}\"?",
                    nearest(text, sold()).unwrap_or_default()
                )
            };
            adjustment.like = Some(sold().find(|id| id.eq_ignore_ascii_case(text)).ok_or_else(unknown)?.into());
        }
        Ok(adjustment)
    }

    fn action(&self, scenario: &Scenario, found: &Found, rows: &[usize]) -> Result<Action, String> {
        let items = &found.replenishment.items;
        let is_there = |&row: &usize| {
            scenario
                .stock
                .get(row)
                .is_some_and(|stock| stock.site == items[row].site && stock.product == items[row].product)
        };
        if !rows.iter().all(is_there) {
            return Err("The items are being worked out again. Try in a moment.".into());
        }
        let kind = match CHANGES[self.change].0 {
            What::Set(term) => return self.term(term, scenario, rows),
            What::Adjust(kind) => kind,
        };
        let adjustment = self.adjustment(kind, scenario)?;
        if rows.iter().any(|&row| adjustment.like.as_ref() == Some(&items[row].product)) {
            return Err("An item cannot follow itself.".into());
        }
        if rows.len() == items.len() && rows.len() > 1 && matches!(kind, Lift | Exclude) {
            return Ok(adjust(vec![adjustment]));
        }
        // A warehouse without customers of its own stands for its product everywhere.
        let everywhere: HashSet<&String> = rows
            .iter()
            .map(|&row| &items[row])
            .filter(|item| !item.sells && kind != Order)
            .map(|item| &item.product)
            .collect();
        let (has_sites, mut seen) = (found.has_sites() || kind == Order, HashSet::new());
        let places = rows
            .iter()
            .map(|&row| &items[row])
            .map(|item| ((has_sites && !everywhere.contains(&item.product)).then_some(&*item.site), &item.product));
        let all = places
            .filter(|place| seen.insert(*place))
            .map(|(site, product)| adjustment.clone().at(site, product))
            .collect();
        Ok(if kind == Order { set_or_withdraw(scenario, all) } else { adjust(all) })
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub rows: Shared<Vec<usize>>,
}

#[component]
pub fn ChangeForm(Props { found, rows }: &Props) -> Html {
    let (store, form, id) = (use_store(), use_state(Form::default), use_unique_id());
    let (what, [_, value_label, unit, help]) = CHANGES[form.change];
    let input = |label: &'static str, kind: &'static str, unit: String, part: fn(&mut Form) -> &mut String| {
        let (id, value, form) = (
            AttrValue::from(format!("{id}-{}", label.replace(' ', "-"))),
            part(&mut (*form).clone()).clone(),
            form.clone(),
        );
        let oninput = move |event: InputEvent| {
            let mut typed = Form { refusal: None, ..(*form).clone() };
            *part(&mut typed) = event.target_unchecked_into::<HtmlInputElement>().value();
            form.set(typed);
        };
        html! { <Labelled id={&id} {label} help="" error={None::<AttrValue>}><div class="text-box"><input id={&id} type={kind} {value} {oninput} autocomplete="off" /><span class="unit">{unit}</span></div></Labelled> }
    };
    let choose = {
        let form = form.clone();
        move |change| form.set(Form { change, value: String::new(), refusal: None, ..(*form).clone() })
    };
    let onsubmit = {
        let (store, form, found, rows) = (store.clone(), form.clone(), found.clone(), rows.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            let refusal = form.action(&store.scenario, &found, &rows).map(|action| store.dispatch(action)).err();
            form.set(if refusal.is_some() {
                Form { refusal, ..(*form).clone() }
            } else {
                Form { change: form.change, ..Form::default() }
            });
        }
    };
    let unit = if what == What::Adjust(Forecast) { format!("a {}", found.planned.period.key()) } else { unit.into() };
    let has_dates =
        found.replenishment.today.is_some() && matches!(what, What::Adjust(Lift | Forecast | Exclude | Discontinue));
    html! {
        <form class="change" {onsubmit}>
            <Select label="Change" options={CHANGES.iter().map(|change| change.1[0].to_owned()).collect::<Vec<_>>()} chosen={form.change} {choose} />
            if !value_label.is_empty() { {input(value_label, "text", unit, |form| &mut form.value)} }
            if has_dates { {input("From", "date", String::new(), |form| &mut form.from)} }
            if has_dates && what != What::Adjust(Discontinue) { {input("Until", "date", String::new(), |form| &mut form.until)} }
            <button class="primary">{if rows.len() == 1 { "Apply".into() } else { format!("Apply to {}", count(rows.len(), "item")) }}</button>
            if let Some(refusal) = &form.refusal { <p class="note bad" role="alert">{refusal}</p> } else { <p class="note">{help}</p> }
        </form>
    }
}
