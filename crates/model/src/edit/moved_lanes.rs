//! A delivery's terms belong to a pair of sites, and must follow when a lane is moved to another pair.

use crate::{Delivery, Lane, Role, Scenario};
use std::collections::{HashMap, HashSet};

impl Scenario {
    /// Makes a change that may move lanes. A pair of sites that takes goods over from another gets its terms of
    /// delivery, unless it has its own.
    pub fn with_deliveries_following<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = if self.deliveries.is_empty() { Vec::new() } else { self.lanes.clone() };
        let outcome = change(self);
        if !before.is_empty() && before != self.lanes {
            self.move_deliveries(&before);
        }
        outcome
    }

    fn move_deliveries(&mut self, before: &[Lane]) {
        let (old_pairs, new_pairs) = (by_pair(before), by_pair(&self.lanes));
        let mut has_terms: HashSet<(String, String)> =
            self.deliveries.iter().map(|own| (own.from.clone(), own.to.clone())).collect();
        let mut deliveries = Vec::new();
        for terms in &self.deliveries {
            let pair = (&terms.from, &terms.to);
            let (old, new) = (old_pairs.get(&pair), new_pairs.get(&pair));
            let products = self.products.iter().map(|product| &*product.id).filter(|_| old != new);
            // An express lane or a backup that stays does not keep the terms from following the usual lane.
            let is_lost = |product: &&str| ways(old, product).any(|way| ways(new, product).all(|kept| kept != way));
            let lost: Vec<&str> = products.filter(is_lost).collect();
            let takes_over = |lane: &&Lane| {
                let was_carried =
                    |product: &str| ways(old_pairs.get(&(&lane.from, &lane.to)), product).next().is_some();
                (lane.to == terms.to || lane.from == terms.from)
                    && lost.iter().any(|product| lane.carries(product) && !was_carried(product))
            };
            let mut heirs: Vec<&Lane> = self.lanes.iter().filter(|lane| !lost.is_empty() && takes_over(lane)).collect();
            if heirs.iter().any(|lane| lane.to == terms.to) {
                heirs.retain(|lane| lane.to == terms.to);
            }
            let is_orphaned = new.is_none() && !heirs.is_empty();
            // Of several pairs that are merged into a new one, the first gives it its terms.
            let is_merged = heirs.iter().any(|lane| {
                self.delivery_of(lane).is_none() && has_terms.contains(&(lane.from.clone(), lane.to.clone()))
            });
            let without_terms = heirs.into_iter().filter(|lane| has_terms.insert((lane.from.clone(), lane.to.clone())));
            let moved: Vec<Delivery> = without_terms.map(|lane| self.terms_for(lane, terms)).collect();
            // The old row stays if its minimum cannot move, so that a warning tells of it.
            let loses_minimum =
                moved.iter().any(|own| own.min_value != terms.min_value) || (is_merged && terms.min_value > 0.0);
            if !is_orphaned || loses_minimum {
                deliveries.push(terms.clone());
            }
            deliveries.extend(moved);
        }
        self.deliveries = deliveries;
    }

    /// Only a warehouse's orders from a supplier can have a minimum, and a supplier may have said what its own is.
    fn terms_for(&self, lane: &Lane, earlier: &Delivery) -> Delivery {
        let roles = [&lane.from, &lane.to].map(|id| self.site(id).map(|site| site.role));
        let has_own_terms = lane.from != earlier.from && self.suppliers.iter().any(|own| own.id == lane.from);
        let keeps_minimum = roles == [Some(Role::Supplier), Some(Role::Warehouse)] && !has_own_terms;
        let min_value = if keeps_minimum { earlier.min_value } else { 0.0 };
        Delivery { from: lane.from.clone(), to: lane.to.clone(), min_value, ..earlier.clone() }
    }
}

/// Of each lane that carries the product, whether it is express and whether it is a backup.
fn ways(lanes: Option<&Vec<&Lane>>, product: &str) -> impl Iterator<Item = (bool, bool)> {
    lanes.into_iter().flatten().filter(move |lane| lane.carries(product)).map(|lane| (lane.express, lane.backup))
}

fn by_pair(lanes: &[Lane]) -> HashMap<(&String, &String), Vec<&Lane>> {
    let mut pairs = HashMap::<_, Vec<&Lane>>::new();
    lanes.iter().for_each(|lane| pairs.entry((&lane.from, &lane.to)).or_default().push(lane));
    pairs
}
