//! What leaves each warehouse today, and when the rest can follow. Its stock, and then each of its deliveries, is
//! shared out by the kernel's rule.

use super::Replenishment;
use super::item::Item;
use super::orders::{Order, TRANSFER_DAYS, TodaysDecisions};
use echelon_model::{Date, OrderBy};
use echelon_sim::{Need, share_out};
use serde::Serialize;
use std::collections::HashMap;

/// What goods that are weighed or measured are shared out in.
const LEAST_AMOUNT: f64 = 0.001;

/// What leaves one of one's own sites today, from stock that is there.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shipment {
    pub from: String,
    pub to: String,
    pub product: String,
    pub quantity: f64,
    pub arrives: Option<Date>,
    /// The place of the receiving one among the items.
    pub item: usize,
}

impl Replenishment {
    /// By sender, and then by store.
    pub fn shipments(&self) -> Vec<Shipment> {
        let shipment = |order: &Order| Shipment {
            from: order.supplier.clone(),
            to: order.site.clone(),
            product: order.product.clone(),
            quantity: order.leaves_today,
            arrives: self.today.map(|today| today.plus(order.arrivals(&self.items[order.item])[0].0.into())),
            item: order.item,
        };
        let mut all: Vec<Shipment> =
            self.orders.iter().filter(|order| order.leaves_today > 0.0).map(shipment).collect();
        all.order_by(|a, b| (&a.from, &a.to, &a.product).cmp(&(&b.from, &b.to, &b.product)));
        all
    }
}

/// Days, each with its units.
type Parts = Vec<(u32, f64)>;

pub(super) fn tidy(units: f64) -> f64 {
    (units * 1e6).round() / 1e6 + 0.0
}

pub(super) fn upstream_first(items: &[Item], rows: impl Iterator<Item = usize>) -> Vec<usize> {
    let depth = |row: usize| std::iter::successors(items[row].source, |&row| items[row].source).count();
    let mut by_depth: Vec<Vec<usize>> = Vec::new();
    for (row, depth) in rows.map(|row| (row, depth(row))) {
        by_depth.resize_with(by_depth.len().max(depth + 1), Vec::new);
        by_depth[depth].push(row);
    }
    by_depth.concat()
}

/// By the item of each store, the days on which the parts of its order can leave.
pub(super) fn departures(items: &[Item], rows: &[usize], decisions: &TodaysDecisions) -> HashMap<usize, Parts> {
    let (mut stores_of, mut departures) = (HashMap::<usize, Vec<usize>>::new(), HashMap::<usize, Parts>::new());
    for (row, source) in rows.iter().filter_map(|&row| Some((row, items[row].source?))) {
        stores_of.entry(source).or_default().push(row);
    }
    for row in upstream_first(items, stores_of.keys().copied()) {
        let (stores, warehouse) = (&stores_of[&row], &items[row]);
        let of_stores: Vec<&Item> = stores.iter().map(|&store| &items[store]).collect();
        let asked: f64 = of_stores.iter().map(|store| store.suggested).sum();
        let mut supply = warehouse.receipts.clone();
        supply.push((0, warehouse.free_stock() + asked));
        match departures.get(&row) {
            Some(parts) => supply.extend(parts.iter().map(|&(day, units)| (day + warehouse.lead_days, units))),
            None => supply.push((warehouse.lead_days.max(1), warehouse.quantity)),
        }
        supply.extend(warehouse.express.as_ref().map(|&(_, units, days)| (days.max(1), units)));
        supply.extend(
            warehouse
                .assembly
                .iter()
                .flat_map(|own| [(0, own.possible), (own.days_for_parts.max(1), own.wanted - own.possible)]),
        );
        for transfer in &decisions.transfers {
            supply.extend((transfer.from == row).then_some((0, -transfer.units)));
            supply.extend((transfer.to == row).then_some((TRANSFER_DAYS, transfer.units)));
        }
        departures.extend(stores.iter().copied().zip(share(warehouse, &of_stores, supply)));
    }
    departures
}

fn share(warehouse: &Item, stores: &[&Item], mut supply: Parts) -> Vec<Parts> {
    let need = |store: &&Item| Need {
        asked: store.quantity,
        stock: store.position(),
        forecast: store.forecast,
        level: store.order_up_to,
    };
    let (mut needs, unit): (Vec<Need>, _) =
        (stores.iter().map(need).collect(), if warehouse.is_whole { 1.0 } else { LEAST_AMOUNT });
    if warehouse.sells && warehouse.shares_by_need {
        let days = |item: &Item| f64::from(item.cover_days.max(1));
        let of_stores = needs.iter().copied().zip(stores.iter().map(|store| days(store)));
        needs.push(Need::of_own_customers(warehouse.forecast / days(warehouse), of_stores, unit));
    }
    let grain = Need::common_pack(stores.iter().map(|store| store.terms.pack_size)).unwrap_or(unit);
    let (mut parts, mut available) = (vec![Parts::new(); needs.len()], 0.0);
    supply.order_by_key(|part| part.0);
    for of_day in supply.chunk_by(|a, b| a.0 == b.0) {
        available = tidy(of_day.iter().fold(available, |sum, part| sum + part.1));
        let shares = warehouse.shares_by_need.then(|| share_out(available.max(0.0), grain, &needs));
        for (nth, (need, parts)) in needs.iter_mut().zip(&mut parts).enumerate() {
            let units = tidy(shares.as_ref().map_or(need.asked.min(available.max(0.0)), |shares| shares[nth]));
            (need.asked, need.stock, available) = (tidy(need.asked - units), need.stock + units, available - units);
            parts.extend((units > 0.0).then_some((of_day[0].0, units)));
        }
    }
    parts
}
