//! The one rule that brings a planned delivery up to its supplier's minimum, or fills its last vehicle. Today's list
//! and the kernel both use it.

use echelon_model::number::to_digits;
use echelon_model::{Delivery, OrderTerms};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A last vehicle that is emptier than this goes as it is: filling it would hold too much too soon.
const NEARLY_FULL: f64 = 0.5;
/// Nothing is topped up to last longer than so many days beyond its usual cover.
const MOST_DAYS: f64 = 91.0;

/// One item of a delivery, in units.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DeliveryLine {
    pub terms: OrderTerms,
    pub unit_cost: f64,
    pub lead_days: u32,
    pub cover_days: u32,
    /// The demand expected over those days.
    pub forecast: f64,
    /// Before today's order.
    pub position: f64,
    /// Today's order, to which [`top_up`] adds.
    pub quantity: f64,
    pub may_grow: bool,
}

/// What [`top_up`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ToppedUp {
    /// Whether it added anything for the minimum.
    pub for_minimum: bool,
    /// How full the last vehicle is, if it added anything for that.
    pub last_vehicle: Option<f64>,
    /// Of the whole order. It is under the minimum if no line had room for more.
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
struct Sums {
    value: f64,
    load: f64,
}

impl DeliveryLine {
    fn days_of_stock(&self, quantity: f64) -> f64 {
        (self.position + quantity) * f64::from(self.cover_days) / self.forecast
    }

    /// The next larger order, if its terms and its shelf life allow one.
    fn next_quantity(&self) -> Option<f64> {
        let step = (self.forecast / f64::from(self.cover_days.max(1)) / 4.0).ceil();
        let quantity = self.terms.round_up(self.quantity + step);
        let life = self.terms.shelf_life.map_or(f64::MAX, |life| f64::from(self.lead_days) + f64::from(life));
        let has_room = self.terms.cap.is_none_or(|cap| quantity <= cap)
            && self.terms.capacity.is_none_or(|most| self.position + quantity <= most);
        let sells_in_time = self.days_of_stock(quantity) <= (f64::from(self.cover_days) + MOST_DAYS).min(life);
        (has_room && sells_in_time).then_some(quantity)
    }
}

/// Adds what is needed soonest. A delivery for which nothing is ordered stays empty.
pub fn top_up(delivery: &Delivery, lines: &mut [DeliveryLine]) -> ToppedUp {
    top_up_from(NEARLY_FULL, delivery, lines)
}

/// The same, but it fills the last vehicle however empty that is.
pub fn fill_up(delivery: &Delivery, lines: &mut [DeliveryLine]) -> ToppedUp {
    top_up_from(0.0, delivery, lines)
}

fn top_up_from(nearly_full: f64, delivery: &Delivery, lines: &mut [DeliveryLine]) -> ToppedUp {
    if lines.iter().all(|line| line.quantity == 0.0) {
        return ToppedUp::default();
    }
    // As today's list shows them, so that it breaks ties as the kernel does.
    lines.iter_mut().for_each(|line| line.forecast = to_digits(line.forecast, 3));
    let sum = |each: fn(&DeliveryLine) -> f64| lines.iter().map(|line| line.quantity * each(line)).sum();
    let ordered = Sums { value: sum(|line| line.unit_cost), load: sum(|line| line.terms.size) };
    let at_minimum = add_while(lines, ordered, |sums| sums.value < delivery.min_value, f64::INFINITY);
    let mut done = ToppedUp { for_minimum: at_minimum != ordered, last_vehicle: None, value: at_minimum.value };
    if let Some(capacity) =
        delivery.vehicle_capacity.filter(|&own| vehicles(at_minimum.load, own).fract() >= nearly_full)
    {
        let room = vehicles(at_minimum.load, capacity).ceil() * capacity;
        let filled = add_while(lines, at_minimum, |sums| sums.load < room, room + 1e-9);
        done.last_vehicle = (filled != at_minimum).then(|| 1.0 - vehicles(room - filled.load, capacity));
        done.value = filled.value;
    }
    done
}

/// How many a load takes. Sizes add up with a residue, which must not begin another.
pub fn vehicles(load: f64, capacity: f64) -> f64 {
    (load / capacity * 1e6).round() / 1e6
}

/// Adds a pack at a time to whichever line has the fewest days of stock.
fn add_while(lines: &mut [DeliveryLine], mut sums: Sums, wants_more: impl Fn(Sums) -> bool, most_load: f64) -> Sums {
    if !wants_more(sums) {
        return sums;
    }
    let urgency =
        |line: &DeliveryLine, index: usize| Reverse(((line.days_of_stock(line.quantity) * 1e3) as i64, index));
    let open = lines.iter().enumerate().filter(|(_, line)| line.may_grow && line.forecast > 0.0);
    let mut soonest: BinaryHeap<_> = open.map(|(index, line)| urgency(line, index)).collect();
    while let Some(Reverse((_, index))) = soonest.pop().filter(|_| wants_more(sums)) {
        let line = &mut lines[index];
        let Some(quantity) = line.next_quantity() else { continue };
        let more = quantity - line.quantity;
        let after = Sums { value: sums.value + more * line.unit_cost, load: sums.load + more * line.terms.size };
        if after.load <= most_load {
            (line.quantity, sums) = (quantity, after);
            soonest.push(urgency(line, index));
        }
    }
    sums
}
