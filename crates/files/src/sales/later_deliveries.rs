//! Deliveries that were booked with a date after the last sales. A count is taken as of that last day, but may have been
//! made later, so its own figures must tell whether it includes them.

use super::arrivals::{Key, key};
use super::some_of;
use echelon_model::{Date, OrderLine, Scenario};
use std::collections::{BTreeMap, HashMap};

/// Adds to the `updated` stock what its count lacks, and says so. `counted` has, by stock point, the units that the count
/// holds beyond the earlier stock less the sales.
pub(super) fn add_to_count(
    updated: &mut Scenario,
    counted: &mut HashMap<Key, f64>,
    [then, now]: [Date; 2],
) -> Option<String> {
    let mut by_order: BTreeMap<&String, Vec<(&OrderLine, f64)>> = BTreeMap::new();
    for line in &updated.order_book {
        let units = line.received_after(Some(now));
        by_order.entry(&line.order).or_default().extend((units > 0.0).then_some((line, units)));
    }
    let mut due: HashMap<Key, f64> = HashMap::new();
    for order in updated.open_orders.iter().filter(|order| order.arrives.date_from(then) <= now) {
        *due.entry(key(&order.site, &order.product)).or_default() += order.quantity;
    }
    let (mut added, mut numbers) = (Vec::new(), Vec::new());
    for (number, lines) in by_order.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        // What else was due may have come too, or not.
        let misfit = |is_included: bool| {
            let of_line = |&(line, units): &(&OrderLine, f64)| {
                let item = key(&line.site, &line.product);
                let came = counted.get(&item)? + if is_included { 0.0 } else { units };
                Some(came.abs().min((came - due.get(&item).unwrap_or(&0.0)).abs()))
            };
            lines.iter().filter_map(of_line).sum::<f64>()
        };
        if misfit(false) < misfit(true) || misfit(false) == misfit(true) && now > then {
            for (line, units) in lines {
                counted.entry(key(&line.site, &line.product)).and_modify(|came| *came += units);
                added.push((line.site.clone(), line.product.clone(), units));
            }
            numbers.push(number.clone());
        }
    }
    updated.change_stock(&added);
    let numbers = some_of(numbers.iter().map(String::as_str));
    (!added.is_empty()).then(|| format!("Received after the stock was counted, and so added to it: {numbers}."))
}
