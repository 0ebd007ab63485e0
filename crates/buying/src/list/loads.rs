//! How a draft stands against its supplier's minimum and containers, and filling or trimming it to fit.

use super::{Item, Replenishment, budget, top_up};
use echelon_model::{Adjustment, AdjustmentKind, Delivery, Scenario};
use echelon_sim::{DeliveryLine, fill_up, vehicles};
use serde::Serialize;
use std::collections::HashMap;

/// What one supplier delivers to one site today. Money is in the plan's currency, at landed costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Load {
    pub site: String,
    pub value: f64,
    /// 0 if there is none.
    pub minimum: f64,
    /// Such as 1.4, for one full container and another that is 40% full.
    pub containers: Option<f64>,
    /// The lines that take no room, because their cartons are unknown.
    pub unmeasured: usize,
}

impl Load {
    /// Whether it is under the minimum, or its last container has room to spare.
    pub fn can_be_filled(&self) -> bool {
        const FULL: f64 = 0.98;
        self.value < self.minimum || self.containers.is_some_and(|used| (1e-6..FULL).contains(&used.fract()))
    }

    /// Whether a last container that is not full could be done without.
    pub fn can_be_trimmed(&self) -> bool {
        self.containers.is_some_and(|used| used > 1.0 && used.fract() > 1e-6)
    }
}

impl Replenishment {
    /// Each of a supplier's deliveries that has terms and any line today, with all its items.
    fn deliveries<'a>(
        &'a self,
        supplier: &'a str,
        outline: &'a Scenario,
    ) -> impl Iterator<Item = (&'a Delivery, Vec<&'a Item>)> {
        let own = outline.deliveries.iter().filter(move |delivery| delivery.from == supplier);
        let with_items = own.map(|delivery| {
            (delivery, self.items.iter().filter(|item| top_up::goes_by(item, delivery)).collect::<Vec<_>>())
        });
        with_items.filter(|(_, items)| items.iter().any(|item| item.quantity > 0.0))
    }

    pub fn loads(&self, supplier: &str, outline: &Scenario) -> Vec<Load> {
        self.deliveries(supplier, outline).map(|(delivery, items)| load(delivery, &items)).collect()
    }

    /// Today's quantities that reach the minimum and fill the last container, with what is needed soonest.
    pub fn filled_up(&self, supplier: &str, outline: &Scenario) -> Vec<Adjustment> {
        let mut changes = Vec::new();
        for (delivery, items) in self.deliveries(supplier, outline) {
            let mut lines: Vec<DeliveryLine> = items.iter().map(|item| top_up::line_of(item, true)).collect();
            fill_up(delivery, &mut lines);
            changes.extend(self.fixed(&items, lines.iter().map(|line| line.quantity)));
        }
        changes
    }

    /// Today's quantities that do without the last container, and keep what earns the most for its room.
    pub fn trimmed(&self, supplier: &str, outline: &Scenario) -> Vec<Adjustment> {
        let mut changes = Vec::new();
        for (delivery, items) in
            self.deliveries(supplier, outline).filter(|(delivery, items)| load(delivery, items).can_be_trimmed())
        {
            let room =
                load(delivery, &items).containers.unwrap_or(0.0).floor() * delivery.vehicle_capacity.unwrap_or(0.0);
            let (mut kept, none): (Vec<Item>, _) = (items.iter().map(|&item| item.clone()).collect(), HashMap::new());
            budget::share_out(room, |item| Some(item.terms.size).filter(|&size| size > 0.0), &mut kept, &none, &none);
            // Lines were weighed in large steps, so some of what was cut may fit after all.
            let line = |(kept, item): (&Item, &&Item)| {
                let mut line = top_up::line_of(kept, kept.terms.size > 0.0);
                line.terms.cap = Some(item.quantity);
                line
            };
            let (mut lines, mut without_minimum): (Vec<DeliveryLine>, _) =
                (kept.iter().zip(&items).map(line).collect(), delivery.clone());
            without_minimum.min_value = 0.0;
            fill_up(&without_minimum, &mut lines);
            changes.extend(self.fixed(&items, lines.iter().map(|line| line.quantity)));
        }
        changes
    }

    /// Lines that stay as they are get fixed too, or their top-up would be worked out again. Nothing, if none changes.
    fn fixed(&self, items: &[&Item], quantities: impl Iterator<Item = f64>) -> Vec<Adjustment> {
        let lines: Vec<(&&Item, f64)> = items.iter().zip(quantities).collect();
        let has_changed = lines.iter().any(|(item, units)| item.quantity != *units);
        let adjustment = |(item, units): (&&Item, f64)| {
            let mut adjustment =
                Adjustment::new(AdjustmentKind::Order, Some(units)).at(Some(&item.site), &item.product);
            adjustment.from = self.today;
            adjustment
        };
        lines.into_iter().filter(|(item, units)| has_changed && item.quantity + units > 0.0).map(adjustment).collect()
    }
}

fn load(delivery: &Delivery, items: &[&Item]) -> Load {
    let sum = |each: fn(&Item) -> f64| items.iter().map(|item| item.quantity * each(item)).sum::<f64>();
    Load {
        site: delivery.to.clone(),
        value: sum(|item| item.unit_cost.unwrap_or(0.0)),
        minimum: delivery.min_value,
        containers: delivery.vehicle_capacity.map(|capacity| vehicles(sum(|item| item.terms.size), capacity)),
        unmeasured: items.iter().filter(|item| item.quantity > 0.0 && item.terms.size == 0.0).count(),
    }
}
