//! How a draft stands against its supplier's minimum and containers, with the buttons that fill it up or trim it.

use crate::state::found::Found;
use crate::state::store::{Action, StoreHandle, on};
use crate::ui::{Shared, button};
use crate::views::orders::decisions::decide;
use echelon_buying::{Decision, Load, Replenishment};
use echelon_model::{Adjustment, PurchaseTerms, Scenario};
use echelon_study::format::{count, money, percent};
use yew::prelude::*;

const NOTHING_FITS: &str = "No item can be added: none fits, or more of it would not be sold in time.";

fn gauge(label: &'static str, share: f64, is_good: bool, text: String) -> Html {
    html! {
        <div class={classes!("load", (!is_good).then_some("short"))}>
            <progress aria-label={label} value={share.min(1.0).to_string()} /><span>{text}</span>
        </div>
    }
}

/// Whether some delivery is under the minimum.
pub fn is_under_minimum(loads: &[Load]) -> bool {
    loads.iter().any(|load| load.value < load.minimum - 0.005)
}

pub fn gauges(store: &StoreHandle, found: &Shared<Found>, supplier: &str, loads: &[Load]) -> Html {
    // The minimum is the supplier's, and so is shown at its prices.
    let terms = PurchaseTerms::of(found.outline());
    let (currency, factor) = (terms.currency("", supplier), terms.landed_factor("", supplier).unwrap_or(1.0));
    let of_load = |load: &Load| {
        let site = if loads.len() > 1 { format!("{}: ", load.site) } else { String::new() };
        let [minimum, lacking] =
            [load.minimum, load.minimum - load.value].map(|amount| money(amount / factor, &currency));
        let is_met = !is_under_minimum(std::slice::from_ref(load));
        let text = if is_met {
            format!("{site}Meets the minimum of {minimum}")
        } else {
            format!("{site}{lacking} short of the minimum of {minimum}")
        };
        let containers = load.containers.map(|used| {
            let (all, last) = (used.ceil().max(1.0), used - (used.ceil() - 1.0).max(0.0));
            let unknown = match load.unmeasured {
                0 => String::new(),
                lines => format!(", without {} of unknown size", count(lines, "line")),
            };
            let which = if all > 1.0 { "the last " } else { "" };
            let text = format!("{site}{}, {which}{} full{unknown}", count(all as usize, "container"), percent(last, 0));
            gauge("How full the last container is", last, true, text)
        });
        html! { <>if load.minimum > 0.0 { {gauge("How near the minimum", load.value / load.minimum, is_met, text)} }{containers}</> }
    };
    let change = |text: &str, quantities: fn(&Replenishment, &str, &Scenario) -> Vec<Adjustment>| {
        let (own, supplier) = (found.clone(), supplier.to_owned());
        let onclick = on(store, move || match quantities(&own.replenishment(), &supplier, own.outline()) {
            none if none.is_empty() => Action::Notify(Some(NOTHING_FITS.into())),
            quantities => decide(Decision::Adjust(quantities)),
        });
        button("", text, found.is_current().then_some(onclick))
    };
    html! {
        if !loads.is_empty() {
            <div class="loads">
                <div>{for loads.iter().map(of_load)}</div>
                if loads.iter().any(Load::can_be_filled) { {change("Fill up", Replenishment::filled_up)} }
                if loads.iter().any(Load::can_be_trimmed) { {change("Trim", Replenishment::trimmed)} }
            </div>
        }
    }
}
