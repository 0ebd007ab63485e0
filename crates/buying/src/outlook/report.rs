//! Adds up the bundles' futures.

use super::futures::{ASKED, CLOSING, GroupSums, SHORT, SOLD, STOCK_DAYS, Simulated, Sums};
use super::range::{eight_in_ten, moments};
use super::{Amounts, Calendar, Drift, Group, Month, Outlook, Projection};
use echelon_model::format::{count, list};
use echelon_model::{OrderBy, PaymentTerms, Scenario, cents};
use std::collections::BTreeMap;

/// `outline` has the suppliers, and comes with whether no item has a cost.
pub fn report(
    simulated: &[Simulated],
    calendar: &Calendar,
    drift: &Drift,
    (outline, is_in_units): (&Scenario, bool),
) -> Outlook {
    let mut groups: BTreeMap<&Group, GroupSums> = BTreeMap::new();
    for (group, more) in simulated.iter().flat_map(|bundle| &bundle.groups) {
        let add = |sums: &mut GroupSums| {
            sums.opening += more.opening;
            let pairs = sums
                .futures
                .iter_mut()
                .flat_map(|own| own.as_flattened_mut())
                .zip(more.futures.iter().flat_map(|own| own.as_flattened()));
            pairs.for_each(|(sum, more)| *sum += more);
        };
        groups.entry(group).and_modify(add).or_insert_with(|| more.clone());
    }
    let those = |is_wanted: fn(&Group) -> bool| {
        let mut all: Vec<Projection> = groups
            .iter()
            .filter(|own| is_wanted(own.0))
            .map(|(group, sums)| projection(group, sums, calendar, drift))
            .collect();
        all.order_by(|a, b| b.whole.mean.ordered.total_cmp(&a.whole.mean.ordered));
        all
    };
    let has_categories = groups.keys().any(|group| matches!(group, Group::Category(name) if !name.is_empty()));
    let mut outlook = Outlook {
        futures: groups[&Group::All].futures.len(),
        is_in_units,
        total: projection(&Group::All, &groups[&Group::All], calendar, drift),
        suppliers: those(|group| matches!(group, Group::Supplier(_))),
        categories: if has_categories { those(|group| matches!(group, Group::Category(_))) } else { Vec::new() },
        items: simulated.iter().flat_map(|bundle| bundle.items.iter().cloned()).collect(),
        notes: Vec::new(),
    };
    outlook.items.iter_mut().flat_map(|item| &mut item.ordered).for_each(|units| *units = cents(*units));
    outlook.notes = notes(&outlook, outline);
    outlook
}

fn projection(group: &Group, sums: &GroupSums, calendar: &Calendar, drift: &Drift) -> Projection {
    let (mut months, mut drift_of_whole) = (Vec::new(), [0.0; 8]);
    for nth in 0..calendar.months() {
        let futures: Vec<Sums> = sums.futures.iter().map(|future| future[nth]).collect();
        let (sold, deviation) = moments(futures.iter().map(|own| own[SOLD]));
        let share = drift.beyond(group, nth, deviation / sold.max(1e-9));
        // Today's orders and those that are open are settled, so the first month drifts only with its sales.
        let drifts = |place: usize| {
            if nth == 0 && place < SOLD { 0.0 } else { share * moments(futures.iter().map(|own| own[place])).0 }
        };
        let drifts: [f64; 8] = std::array::from_fn(drifts);
        // A range that has grown or faded stays so, and the months' drifts add up.
        drift_of_whole =
            std::array::from_fn(|place| drifts[place] + if place == CLOSING { 0.0 } else { drift_of_whole[place] });
        months.push(month(calendar.name(nth), &futures, calendar.days_in(nth), drifts));
    }
    let as_one = |future: &Vec<Sums>| -> Sums {
        std::array::from_fn(|place| match place {
            CLOSING => future[future.len() - 1][place],
            _ => future.iter().map(|month| month[place]).sum(),
        })
    };
    let whole =
        month("Total".into(), &sums.futures.iter().map(as_one).collect::<Vec<_>>(), calendar.days(), drift_of_whole);
    let name = match group {
        Group::All => "All items",
        Group::Category(name) if name.is_empty() => "No category",
        Group::Supplier(name) | Group::Category(name) => name,
    };
    Projection { name: name.into(), opening_stock: cents(sums.opening), months, whole }
}

fn month(name: String, futures: &[Sums], days: u32, drifts: [f64; 8]) -> Month {
    let of = |place: usize| moments(futures.iter().map(move |own| own[place]));
    let range =
        |end: usize| Amounts::of(std::array::from_fn(|place| cents(eight_in_ten(of(place), drifts[place])[end])));
    Month {
        month: name,
        mean: Amounts::of(std::array::from_fn(|place| cents(of(place).0))),
        low: range(0),
        high: range(1),
        fill_rate: if of(ASKED).0 > 0.0 { 1.0 - of(SHORT).0 / of(ASKED).0 } else { 1.0 },
        mean_stock: cents(if days > 0 { of(STOCK_DAYS).0 / f64::from(days) } else { of(CLOSING).0 }),
    }
}

fn notes(outlook: &Outlook, outline: &Scenario) -> Vec<String> {
    let uncosted = outlook.items.iter().filter(|item| item.unit_cost == 0.0).count();
    let has_terms = |name: &String| {
        outline.suppliers.iter().any(|own| own.id == *name && PaymentTerms::read(&own.payment_terms).is_some())
    };
    let without_terms: Vec<String> =
        outlook.suppliers.iter().map(|own| own.name.clone()).filter(|name| !has_terms(name)).collect();
    let sentences = [
        Some(format!(
            "Each figure is the mean of {} simulated futures. Eight in ten should fall within its range, which also allows for how far your forecasts have drifted before.",
            outlook.futures
        )),
        Some("The first month covers only its remaining days, and includes today's orders.".into()),
        outlook.is_in_units.then(|| "No item has a unit cost, so all is counted in units.".into()),
        (uncosted > 0).then(|| format!("The sums at cost leave out {} with no unit cost.", count(uncosted, "item"))),
        (!without_terms.is_empty()).then(|| {
            format!("No payment terms are known for {}, so goods are paid for when they arrive.", list(&without_terms))
        }),
        (without_terms.len() < outlook.suppliers.len())
            .then(|| "Invoices for goods that have arrived already are not among the payments.".into()),
        (!outline.price_breaks.is_empty())
            .then(|| "Goods are valued at their unit costs, without price breaks.".into()),
    ];
    sentences.into_iter().flatten().collect()
}

impl Outlook {
    /// However far sales drift, no month's orders pass a limit on them.
    pub(crate) fn end_ranges_at(&mut self, limit: f64) {
        for own in self.suppliers.iter_mut().chain(&mut self.categories).chain([&mut self.total]) {
            let mut most = 0.0;
            for month in &mut own.months {
                // Orders that were sent today count, and may be over it.
                let cap = limit.max(month.mean.ordered);
                month.high.ordered = month.high.ordered.min(cap);
                most += cap;
            }
            own.whole.high.ordered = own.whole.high.ordered.min(cents(most));
        }
    }
}
