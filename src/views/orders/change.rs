//! The form in which a buyer says what they know, of one item or of many.

use super::adjustments::describe;
use super::decisions::set_or_withdraw;
use super::terms;
use crate::state::found::Found;
use crate::state::store::{Action, use_store};
use crate::ui::{Icon, Labelled, Select, Shared, icon, use_unique_id};
use echelon_buying::Decision;
use echelon_model::AdjustmentKind::{self, *};
use echelon_model::number::{self, Decimal};
use echelon_model::{Adjustment, Date, Edit, Role, Term, nearest, validate_in_parts};
use echelon_study::format::{count, exact};
use serde_json::Value;
use std::collections::HashSet;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum What {
    Adjust(AdjustmentKind),
    Set(Term),
}

/// Each with its label, its value's label and unit, and its help.
#[rustfmt::skip]
const CHANGES: &[(What, [&str; 4])] = &[
    (What::Adjust(Lift), ["Lift the forecast", "By", "%", "Raises the forecast, as for a promotion. A negative lift lowers it."]),
    (What::Adjust(Forecast), ["Set the forecast", "To", "", "Replaces Echelon's forecast at each site that sells it."]),
    (What::Adjust(Exclude), ["Exclude past sales", "", "", "Those dates then count as unknown, and not as zero."]),
    (What::Adjust(Follow), ["Follow another item", "Item", "", "It takes that item's history, up to its own first sale."]),
    (What::Adjust(Discontinue), ["Discontinue", "", "", "Nothing is bought for the days from this date on."]),
    (What::Adjust(Order), ["Today's order", "Quantity", "units", "For this order only. Leave empty for the suggested quantity."]),
    (What::Set(Term::Target), ["Target", "Units filled", "%", "Leave empty for the target of its class, or the overall target."]),
    (What::Set(Term::LeadTime), ["Lead time", "Days", "days", KEPT]),
    (What::Set(Term::ReviewEvery), ["Review every", "Days", "days", KEPT]),
    (What::Set(Term::MinOrder), ["Minimum order", "Units", "units", KEPT]),
    (What::Set(Term::PackSize), ["Pack size", "Units", "units", KEPT]),
    (What::Set(Term::UnitCost), ["Unit cost", "Cost", "a unit", KEPT]),
    (What::Set(Term::Supplier), ["Supplier", "Name", "", KEPT]),
];
const KEPT: &str = "Newer files do not overwrite your value. Leave empty to use theirs.";

/// As typed.
#[derive(Clone, Default, PartialEq)]
struct Form {
    change: usize,
    value: String,
    from: String,
    until: String,
    refusal: Option<String>,
    /// New lifts that would multiply with earlier ones, until the buyer has said which is meant.
    overlapping: Option<Vec<Adjustment>>,
}

impl Form {
    fn term(&self, term: Term, found: &Found, rows: &[usize]) -> Result<Decision, String> {
        let (sites, replenishment) = (&found.outline().sites, found.replenishment());
        let value: Value = match (term, self.value.trim()) {
            (_, "") => Value::Null,
            (Term::Supplier, name) => {
                let mut known =
                    sites.iter().map(|site| &*site.id).chain(replenishment.items.iter().map(|item| &*item.supplier));
                known.find(|id| id.eq_ignore_ascii_case(name)).unwrap_or(name).into()
            }
            (Term::Target, text) => terms::target(text)?.into(),
            (Term::LeadTime | Term::ReviewEvery, text) => terms::days(text)?.into(),
            (_, text) => terms::amount(text)?.into(),
        };
        // A supplier may be one's own site, which must not lead round in a circle.
        if sites.iter().any(|site| value == *site.id && site.role != Role::Supplier) {
            let mut changed = (*found.purchasing.whole()).clone();
            changed.apply(&Edit::SetTerm { rows: rows.to_vec(), term, value: value.clone() })?;
            validate_in_parts(&changed).map_err(|problems| problems.0[0].cause.clone())?;
        }
        Ok(Decision::SetTerm { rows: rows.to_vec(), term, value })
    }

    fn adjustment(&self, kind: AdjustmentKind, found: &Found) -> Result<Adjustment, String> {
        let scenario = found.outline();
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
            let whole = found.purchasing.whole();
            let sold = || whole.sales.iter().filter(|sales| sales.has_sold()).map(|sales| &*sales.product);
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

    fn decision(&self, found: &Found, rows: &[usize]) -> Result<Decision, String> {
        let items = &found.replenishment().items;
        let kind = match CHANGES[self.change].0 {
            What::Set(term) => return self.term(term, found, rows),
            What::Adjust(kind) => kind,
        };
        let adjustment = self.adjustment(kind, found)?;
        if rows.iter().any(|&row| adjustment.like.as_ref() == Some(&items[row].product)) {
            return Err("An item cannot follow itself.".into());
        }
        if rows.len() == items.len() && rows.len() > 1 && matches!(kind, Lift | Exclude) {
            return Ok(Decision::Adjust(vec![adjustment]));
        }
        // A warehouse without customers of its own stands for its product everywhere.
        let everywhere: HashSet<&String> = rows
            .iter()
            .map(|&row| &items[row])
            .filter(|item| !item.sells && kind != Order)
            .map(|item| &item.product)
            .collect();
        let (has_sites, mut seen) = (found.has_sites || kind == Order, HashSet::new());
        let places = rows
            .iter()
            .map(|&row| &items[row])
            .map(|item| ((has_sites && !everywhere.contains(&item.product)).then_some(&*item.site), &item.product));
        let all = places
            .filter(|place| seen.insert(*place))
            .map(|(site, product)| adjustment.clone().at(site, product))
            .collect();
        Ok(if kind == Order { set_or_withdraw(&found.purchasing, all) } else { Decision::Adjust(all) })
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
            let mut typed = Form { refusal: None, overlapping: None, ..(*form).clone() };
            *part(&mut typed) = event.target_unchecked_into::<HtmlInputElement>().value();
            form.set(typed);
        };
        html! { <Labelled id={&id} {label} help="" error={None::<AttrValue>}><div class="text-box"><input id={&id} type={kind} {value} {oninput} autocomplete="off" /><span class="unit">{unit}</span></div></Labelled> }
    };
    let choose = {
        let form = form.clone();
        move |change| {
            form.set(Form { change, value: String::new(), refusal: None, overlapping: None, ..(*form).clone() })
        }
    };
    let decide = Callback::from({
        let (store, form) = (store.dispatcher(), form.clone());
        move |decisions| {
            store.dispatch(Action::Decide(decisions));
            form.set(Form { change: form.change, ..Form::default() });
        }
    });
    let onsubmit = {
        let (decide, form, found, rows) = (decide.clone(), form.clone(), found.clone(), rows.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            match form.decision(&found, &rows) {
                Ok(Decision::Adjust(new)) if !found.purchasing.decisions().lifts_overlapping(&new).is_empty() => {
                    form.set(Form { overlapping: Some(new), ..(*form).clone() })
                }
                Ok(decision) => decide.emit(vec![decision]),
                Err(refusal) => form.set(Form { refusal: Some(refusal), ..(*form).clone() }),
            }
        }
    };
    let unit = if what == What::Adjust(Forecast) { format!("a {}", found.outline().period.key()) } else { unit.into() };
    let has_dates =
        found.replenishment().today.is_some() && matches!(what, What::Adjust(Lift | Forecast | Exclude | Discontinue));
    html! {
        <form class="change" {onsubmit}>
            <Select label="Change" options={CHANGES.iter().map(|change| change.1[0].to_owned()).collect::<Vec<_>>()} chosen={form.change} {choose} />
            if !value_label.is_empty() { {input(value_label, "text", unit, |form| &mut form.value)} }
            if has_dates { {input("From", "date", String::new(), |form| &mut form.from)} }
            if has_dates && what != What::Adjust(Discontinue) { {input("Until", "date", String::new(), |form| &mut form.until)} }
            <button class="primary">{if rows.len() == 1 { "Apply".into() } else { format!("Apply to {}", count(rows.len(), "item")) }}</button>
            if let Some(refusal) = &form.refusal {
                <p class="note bad" role="alert">{refusal}</p>
            } else if let Some(new) = &form.overlapping {
                {overlap_question(found, new, &decide)}
            } else { <p class="note">{help}</p> }
        </form>
    }
}

/// Asks whether new lifts take the place of those that they overlap, or come on top of them.
fn overlap_question(found: &Found, new: &[Adjustment], decide: &Callback<Vec<Decision>>) -> Html {
    let decisions = found.purchasing.decisions();
    let rows = decisions.lifts_overlapping(new);
    let Some(earlier) = rows.first().map(|&row| &decisions.adjustments[row]) else { return Html::default() };
    let together = (1.0 + earlier.value.unwrap_or(0.0)) * (1.0 + new[0].value.unwrap_or(0.0));
    let text = format!(
        "These dates overlap an earlier change: {}, for {}. With both, the forecast for those days is {} times the usual. ",
        describe(found.outline(), earlier).replacen("Forecast", "forecast", 1),
        earlier.product.as_deref().unwrap_or("all items"),
        exact((together * 100.0).round() / 100.0)
    );
    let replace = if rows.len() == 1 {
        "Replace the earlier one".into()
    } else {
        format!("Replace {}", count(rows.len(), "earlier lift"))
    };
    let add = Decision::Adjust(new.to_vec());
    let button = |label: String, decisions: Vec<Decision>| {
        html! { <button type="button" onclick={decide.reform(move |_| decisions.clone())}>{label}</button> }
    };
    html! {
        <div class="callout overlap" role="alert">
            {icon(Icon::Alert)}<p>{text}</p>
            <div class="choices">{button(replace, vec![Decision::Withdraw(rows), add.clone()])}{button("Keep both".into(), vec![add])}</div>
        </div>
    }
}
