//! Receiving an order, whole or in part.

use super::due_date;
use crate::platform::todays_date;
use crate::state::found::Found;
use crate::state::store::{Action, StoreHandle};
use crate::ui::button;
use crate::views::orders::decisions::try_entry;
use crate::views::orders::terms;
use echelon_model::{BookEntry, BookedOrder, Date, GoodsReceived, Scenario};
use echelon_study::format::{date, exact};
use yew::prelude::*;

/// A plan whose sales end longer ago than this is being replayed, and the clock says nothing of its deliveries.
const MOST_DAYS_BEHIND: i64 = 45;

/// Today by the clock, or in an old plan the day on which it was due.
pub fn likely_date(order: &BookedOrder, outline: &Scenario) -> Option<Date> {
    let today = outline.date_of(0)?;
    // Sales may be dated ahead of the clock, as those of a week that has yet to end are.
    let clock = todays_date().filter(|clock| clock.days_since(today) <= MOST_DAYS_BEHIND);
    let clock = clock.map(|clock| if clock < today { today.plus(1) } else { clock });
    // The plan's stock is that of its today, so what is added to it came later.
    clock.or(due_date(order, outline).max(Some(today.plus(1)))).max(order.ordered())
}

pub fn receive_all_button(store: &StoreHandle, found: &Found, order: &BookedOrder, class: &'static str) -> Html {
    let receive = likely_date(order, found.outline()).map(|on| {
        let (store, number, title) = (store.clone(), order.number().to_owned(), super::title(order));
        Callback::from(move |_| {
            let done = try_entry(&store, BookEntry::Receive(GoodsReceived::all_of(&number, on)));
            let notice = format!("{title} was received on {}, and is now in stock. Undo takes that back.", date(on));
            store.dispatch(Action::Notify(Some(done.err().unwrap_or(notice))));
        })
    });
    button(class, "Receive all", receive)
}

/// A delivery, as it is being typed.
#[derive(Clone, PartialEq)]
pub struct Delivery {
    /// By line.
    pub units: Vec<String>,
    pub on: String,
    pub is_in_stock: bool,
    pub refusal: Option<String>,
    /// Whether that refusal is of more than was ordered, which the buyer may confirm.
    pub has_excess: bool,
}

impl Delivery {
    /// Of all that is open.
    pub fn of(order: &BookedOrder, outline: &Scenario) -> Self {
        Self {
            units: order.lines.iter().map(|line| exact(line.open())).collect(),
            on: likely_date(order, outline).map(|on| on.to_string()).unwrap_or_default(),
            is_in_stock: false,
            refusal: None,
            has_excess: false,
        }
    }

    fn goods(&self, order: &BookedOrder) -> Result<GoodsReceived, String> {
        let mut goods = GoodsReceived::all_of(order.number(), terms::date(&self.on)?);
        let mut lines = Vec::new();
        for (place, (text, line)) in
            self.units.iter().zip(&order.lines).enumerate().filter(|(_, own)| !own.0.trim().is_empty())
        {
            // The text of an untouched line may be rounded.
            let units = if *text == exact(line.open()) { Ok(line.open()) } else { terms::amount(text) };
            lines.push((place, units.map_err(|cause| format!("{}: {cause}", line.product))?));
        }
        (goods.lines, goods.is_in_stock) = (Some(lines), self.is_in_stock);
        Ok(goods)
    }

    /// Enters it in the book. If it is refused, gives it back with the reason.
    pub fn enter(&self, store: &StoreHandle, order: &BookedOrder, accepts_excess: bool) -> Option<Self> {
        let (refusal, has_excess) = match self.goods(order).map(|goods| (goods.excess(order), goods)) {
            Ok((Some(excess), _)) if !accepts_excess => (excess + " Is that right?", true),
            Ok((_, mut goods)) => {
                goods.accepts_excess = accepts_excess;
                (try_entry(store, BookEntry::Receive(goods)).err()?, false)
            }
            Err(cause) => (cause, false),
        };
        Some(Self { refusal: Some(refusal), has_excess, ..self.clone() })
    }

    /// With a change, which withdraws any question.
    pub fn changed(&self, change: impl FnOnce(&mut Self)) -> Option<Self> {
        let mut changed = Self { refusal: None, has_excess: false, ..self.clone() };
        change(&mut changed);
        Some(changed)
    }
}

pub fn input(kind: &'static str, label: String, value: &str, change: Callback<String>) -> Html {
    let oninput = change.reform(|event: InputEvent| event.target_unchecked_into::<web_sys::HtmlInputElement>().value());
    html! { <div class="text-box"><input type={kind} aria-label={label} value={value.to_owned()} autocomplete="off" {oninput} /></div> }
}

/// The date of a delivery, and the buttons that end its entry.
pub fn controls(
    store: &StoreHandle,
    order: &std::rc::Rc<BookedOrder>,
    delivery: &Delivery,
    set: &Callback<Option<Delivery>>,
) -> Html {
    let change = |change: fn(&mut Delivery)| {
        let changed = delivery.changed(change);
        Some(set.reform(move |_| changed.clone()))
    };
    let enter = |accepts_excess: bool| {
        let (store, order, delivery) = (store.clone(), order.clone(), delivery.clone());
        Some(set.reform(move |_| delivery.enter(&store, &order, accepts_excess)))
    };
    let (typed, toggled) = (delivery.clone(), delivery.changed(|own| own.is_in_stock ^= true));
    html! {
        <div class="delivery">
            <div class="actions">
                <span>{"Arrived on"}</span>
                {input("date", "Arrived on".into(), &delivery.on, set.reform(move |on| typed.changed(|own| own.on = on)))}
                {crate::ui::check_box("My last stock count already includes these units", delivery.is_in_stock, set.reform(move |_| toggled.clone()))}
            </div>
            if let Some(refusal) = &delivery.refusal { <div role="alert">{crate::widgets::warning(refusal)}</div> }
            <div class="actions">
                if delivery.has_excess { {button("primary", "Yes, receive the extra too", enter(true))} } else { {button("primary", "Receive these", enter(false))} }
                {button("", "Set all to 0", change(|own| own.units.fill("0".into())))}
                {button("quiet", "Not now", Some(set.reform(|_| None)))}
            </div>
        </div>
    }
}
