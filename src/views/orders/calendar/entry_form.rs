//! The form for one entry of the calendar.

use super::super::decisions::decide;
use super::Props;
use crate::state::found::Found;
use crate::state::store::use_store;
use crate::ui::{FieldKind, Form, FormField, Refusal, Select, Typed};
use echelon_buying::{Decision, Item};
use echelon_model::number::{self, Decimal};
use echelon_model::{Adjustment, AdjustmentKind, Date, PRICE, nearest};
use yew::prelude::*;

const PROMOTION: &str = "Promotion";
const PRICE_CHANGE: &str = "Price change";
const EVENT: &str = "Named event";
/// The places of the fields.
const ITEM: usize = 0;
const FROM: usize = 1;
const UNTIL: usize = 2;
const VALUE: usize = 3;
const SITE: usize = 4;

fn spelt(items: &[Item], text: &str, name: fn(&Item) -> &String) -> Option<String> {
    items.iter().map(name).find(|own| own.eq_ignore_ascii_case(text)).cloned()
}

fn entry(found: &Found, what: &str, typed: &Typed) -> Result<Adjustment, Refusal> {
    let (items, refuse) = (&found.replenishment().items, |field, cause: &str| Refusal(Some(field), cause.into()));
    let value = || typed.number(VALUE, |text| number::parse(text, Decimal::Point));
    let mut entry = match what {
        EVENT => Adjustment::new(AdjustmentKind::Event, None),
        PRICE_CHANGE => {
            let change = typed.read(VALUE, |text| number::parse(text.trim_end_matches('%'), Decimal::Point))?;
            let share = Some(change / 100.0).filter(|share| (-0.99..=10.0).contains(share));
            Adjustment::new(AdjustmentKind::PriceChange, Some(share.ok_or(refuse(VALUE, "Enter from −99 to 1,000."))?))
        }
        PRICE => Adjustment::new(
            AdjustmentKind::Driver,
            Some(value()?.filter(|&price| price > 0.0).ok_or(refuse(VALUE, "Enter a price above 0."))?),
        ),
        _ => Adjustment::new(AdjustmentKind::Driver, value()?.or(Some(1.0))),
    };
    entry.name = match what {
        EVENT => Some(Some(typed.text(VALUE)).filter(|name| !name.is_empty()).ok_or(refuse(VALUE, "Enter its name."))?),
        _ => (what != PRICE_CHANGE).then(|| what.into()),
    };
    let text = typed.text(ITEM);
    if !text.is_empty() {
        entry.product = spelt(items, &text, |item| &item.product);
        entry.category = spelt(items, &text, |item| &item.category).filter(|_| entry.product.is_none());
        if entry.product.is_none() && entry.category.is_none() {
            let meant =
                nearest(&text, items.iter().flat_map(|item| [&*item.product, &item.category])).unwrap_or_default();
            return Err(refuse(ITEM, &format!("No item or category is called \"{text}\". Did you mean \"{meant}\"?")));
        }
    }
    if what == PRICE && entry.product.is_none() {
        return Err(refuse(ITEM, "A price is for one item. For several, choose Price change."));
    }
    if let Some(site) = found.has_sites.then(|| typed.text(SITE)).filter(|site| !site.is_empty()) {
        let sells = |site: &String| items.iter().any(|item| item.sells && item.site == *site);
        entry.site = Some(
            spelt(items, &site, |item| &item.site)
                .filter(sells)
                .ok_or(refuse(SITE, "No site with sales is called that."))?,
        );
    }
    let from: Date = typed.read(FROM, |text| text.parse().map_err(|_| "Enter its first day.".into()))?;
    let until = if typed.text(UNTIL).is_empty() { from } else { typed.read(UNTIL, str::parse)? };
    (entry.from, entry.until) = (Some(from), Some(until));
    if until < from { Err(refuse(UNTIL, "It ends before it begins.")) } else { Ok(entry) }
}

#[component]
pub fn EntryForm(Props { found }: &Props) -> Html {
    let (store, chosen) = (use_store(), use_state_eq(|| None::<String>));
    let mut options: Vec<String> = found
        .replenishment()
        .calendar
        .drivers
        .iter()
        .map(|own| own.0.clone())
        .filter(|name| name != echelon_buying::EVENTS)
        .collect();
    options.sort_by_key(|name| name == PRICE);
    if options.iter().all(|name| name == PRICE) {
        options.insert(0, PROMOTION.into());
    }
    options.extend([PRICE_CHANGE, EVENT].map(String::from));
    let nth = options.iter().position(|name| Some(name) == chosen.as_ref()).unwrap_or(0);
    let value = match &*options[nth] {
        EVENT => FormField::new("Name", "", "", "Events with the same name get the same effect."),
        PRICE_CHANGE => FormField::new("By", "", "%", "For a price cut, enter a negative number."),
        PRICE => FormField::new("Price", "", &found.outline().currency, ""),
        _ => FormField::new("Value", "", "", "As in your sales. Empty counts as 1 (yes)."),
    };
    let dated = |label| FormField::new(label, "", "", "").of_kind(FieldKind::Date);
    let mut fields =
        vec![FormField::new("Item or category", "", "", "Empty is all."), dated("From"), dated("Until"), value];
    fields.extend(found.has_sites.then(|| FormField::new("Site", "", "", "Empty is all.")));
    let submit = {
        let (found, what, store) = (found.clone(), options[nth].clone(), store.dispatcher());
        move |typed: Typed| {
            entry(&found, &what, &typed).map(|entry| store.dispatch(decide(Decision::Adjust(vec![entry]))))
        }
    };
    let choose = {
        let options = options.clone();
        move |nth: usize| chosen.set(Some(options[nth].clone()))
    };
    html! { <div class="entry-form"><Select label="What" {options} chosen={nth} {choose} /><Form {fields} action="Add" {submit} /></div> }
}
