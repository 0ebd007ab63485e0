//! Changes to suppliers, offers and exchange rates, and what follows from them for the network.
//!
//! A supplier's price stays as it is through any of these, so the landed unit cost moves. Its minimum and its container
//! become the terms of its `deliveries`, and its cartons the products' sizes, which is all that planning reads.

use crate::supplier::without_noise;
use crate::{Delivery, Offer, PurchaseTerms, Role, Scenario, Supplier, Term, validate};
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};

impl Scenario {
    /// Each row of `stock` that is bought, with its supplier.
    pub fn bought_rows(&self) -> Vec<(usize, String)> {
        let suppliers: BTreeSet<&String> =
            self.sites.iter().filter(|site| site.role == Role::Supplier).map(|site| &site.id).collect();
        let lanes =
            self.usual_lanes().into_iter().enumerate().filter_map(|(row, lane)| Some((row, &self.lanes[lane?].from)));
        lanes.filter(|(_, from)| suppliers.contains(from)).map(|(row, from)| (row, from.clone())).collect()
    }

    /// Makes a change to `suppliers`, `offers` or the currencies, and then all that follows from it. If it is refused,
    /// the change has still been made, so work on a copy.
    pub fn change_purchase_terms(&mut self, change: impl FnOnce(&mut Self)) -> Result<(), String> {
        let (bought, earlier) = (self.bought_rows(), self.suppliers.clone());
        let before = self.landed_factors(&bought);
        change(self);
        validate::check_purchase_terms(self)?;
        let after = self.landed_factors(&bought);
        let ratios: HashMap<String, f64> = (bought.iter().zip(before.into_iter().zip(after)).rev())
            .map(|((row, _), (before, after))| (self.stock[*row].product.clone(), after / before))
            .collect();
        let ratio = |product: &String| ratios.get(product).copied().filter(|&ratio| ratio != 1.0);
        let costs: HashMap<&String, f64> =
            self.products.iter().map(|product| (&product.id, product.unit_cost)).collect();
        let cost = |(row, _): &(usize, String)| {
            let product = &self.stock[*row].product;
            Some((*row, Value::from(without_noise(costs.get(product)? * ratio(product)?))))
        };
        let costs: Vec<_> = bought.iter().filter_map(cost).collect();
        self.set_terms(Term::UnitCost, &costs)?;
        for row in &mut self.price_breaks {
            row.unit_cost = ratio(&row.product).map_or(row.unit_cost, |ratio| without_noise(row.unit_cost * ratio));
        }
        self.follow_suppliers(&earlier);
        Ok(())
    }

    fn landed_factors(&self, bought: &[(usize, String)]) -> Vec<f64> {
        let terms = PurchaseTerms::of(self);
        bought.iter().map(|(row, from)| terms.landed_factor(&self.stock[*row].product, from).unwrap_or(1.0)).collect()
    }

    /// Writes the minimums and containers into `deliveries` and the products' sizes. What a supplier does not say stays
    /// as the network has it, unless it said so `earlier`.
    pub fn follow_suppliers(&mut self, earlier: &[Supplier]) {
        if self.suppliers.is_empty() {
            return;
        }
        let (bought, terms) = (self.bought_rows(), PurchaseTerms::of(self));
        let size = |(row, from): &(usize, String)| {
            terms.supplier(from)?.size_of(terms.offer(&self.stock[*row].product, from)?)
        };
        let with_containers: BTreeSet<&String> =
            bought.iter().filter(|own| size(own).is_some()).map(|own| &own.1).collect();
        // An item whose cartons are unknown takes no room, rather than a cubic metre.
        let sizes = bought.iter().filter(|own| with_containers.contains(&own.1));
        let sizes: HashMap<String, f64> =
            sizes.map(|own| (self.stock[own.0].product.clone(), size(own).map_or(0.0, without_noise))).collect();
        let mut deliveries = self.deliveries.clone();
        for (from, to) in bought.iter().map(|(row, from)| (from, &self.stock[*row].site)).collect::<BTreeSet<_>>() {
            let Some(supplier) = terms.supplier(from) else { continue };
            let said =
                |says: fn(&Supplier) -> bool| says(supplier) || earlier.iter().any(|old| old.id == *from && says(old));
            let place = deliveries.iter().position(|delivery| delivery.from == *from && delivery.to == *to);
            let mut delivery = place.map_or_else(|| Delivery::new(from, to, 0.0), |place| deliveries[place].clone());
            if said(|own| own.min_value > 0.0) {
                delivery.min_value = without_noise(supplier.min_value * terms.landed_factor("", from).unwrap_or(1.0));
            }
            if said(|own| own.container_capacity().is_some()) {
                delivery.vehicle_capacity = supplier.container_capacity().filter(|_| with_containers.contains(from));
            }
            match (place, delivery == Delivery::new(from, to, 0.0)) {
                (Some(place), true) => drop(deliveries.remove(place)),
                (Some(place), false) => deliveries[place] = delivery,
                (None, is_blank) => deliveries.extend((!is_blank).then_some(delivery)),
            }
        }
        self.deliveries = deliveries;
        for product in &mut self.products {
            product.size = sizes.get(&product.id).copied().or(product.size);
        }
    }

    /// In place of the one with its id.
    pub fn put_supplier(&mut self, supplier: Supplier) {
        match self.suppliers.iter_mut().find(|known| known.id == supplier.id) {
            Some(known) => *known = supplier,
            None => self.suppliers.push(supplier),
        }
    }

    /// The terms on which a product is bought today, as an offer. `None` if it is not bought.
    pub fn current_offer(&self, product: &str) -> Option<Offer> {
        let (row, supplier) = self.bought_rows().into_iter().find(|(row, _)| self.stock[*row].product == product)?;
        let (stock, terms) = (&self.stock[row], PurchaseTerms::of(self));
        let mut offer = terms.offer(product, &supplier).cloned().unwrap_or_else(|| Offer::new(product, &supplier));
        let cost = self.products.iter().find(|own| own.id == product).map(|own| own.unit_cost);
        offer.price = cost.filter(|&cost| cost > 0.0).and_then(|cost| terms.price(product, &supplier, cost));
        offer.lead_time = self.usual_lanes()[row].and_then(|lane| Some(self.lanes[lane].lead_time.as_ref()?.mean()));
        (offer.min_order, offer.pack_size) = (Some(stock.min_order).filter(|&units| units > 0.0), stock.pack_size);
        Some(offer)
    }

    fn put_offer(&mut self, offer: Offer) {
        self.offers.retain(|known| (&known.product, &known.supplier) != (&offer.product, &offer.supplier));
        self.offers.push(offer);
    }
}

/// Terms that it changes for the product's present supplier, and all terms of a newly preferred one, are kept through
/// newer files.
pub fn set_offer(scenario: &mut Scenario, offer: &Offer, is_preferred: bool) -> Result<(), String> {
    let current = scenario.current_offer(&offer.product).ok_or_else(|| format!("{} is not bought.", offer.product))?;
    if scenario.site(&offer.supplier).is_some_and(|site| site.role != Role::Supplier) {
        return Err(format!("{} is one of your own sites.", offer.supplier));
    }
    Term::Supplier.check(&offer.supplier.as_str().into()).map_err(|_| "Enter the supplier's name.")?;
    scenario.change_purchase_terms(|scenario| {
        scenario.put_offer(current.clone());
        scenario.put_offer(offer.clone());
    })?;
    let is_new = offer.supplier != current.supplier;
    if is_new && !is_preferred {
        return Ok(());
    }
    let factor = PurchaseTerms::of(scenario).landed_factor(&offer.product, &offer.supplier).unwrap_or(1.0);
    let rows =
        scenario.bought_rows().into_iter().map(|own| own.0).filter(|&row| scenario.stock[row].product == offer.product);
    let rows: Vec<usize> = rows.collect();
    for ((term, value), (_, old)) in offer.terms(factor).into_iter().zip(current.terms(factor)) {
        if let Some(value) = value.filter(|value| is_new || Some(value) != old.as_ref()) {
            scenario.keep_terms(term, &rows.iter().map(|&row| (row, value.clone())).collect::<Vec<_>>())?;
        }
    }
    scenario.follow_suppliers(&[]);
    Ok(())
}
