//! Who goods are bought from, and on what terms.

use crate::scenario::is_default;
use crate::{Scenario, Term, currency_code};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::HashMap;

/// What a buyer knows of one supplier. Its order days and holidays are `closures`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Supplier {
    /// Its site, once anything is bought from it.
    pub id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub address: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub contact: String,
    /// Of its prices, if that is not the scenario's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub currency: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub payment_terms: String,
    /// The least that can be ordered for one site, at its prices and in its currency.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_value: f64,
    /// This and the duty are shares of its prices, and go into the unit costs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub freight: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub duty: f64,
    /// What its container or vehicle holds, in cubic metres.
    #[serde(default, skip_serializing_if = "is_default")]
    pub container_volume: Option<f64>,
    /// And in kilograms.
    #[serde(default, skip_serializing_if = "is_default")]
    pub container_weight: Option<f64>,
}

impl Supplier {
    pub fn new(id: &str) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// In the unit of a product's `size`: cubic metres, or kilograms if only those are given.
    pub fn container_capacity(&self) -> Option<f64> {
        self.container_volume.or(self.container_weight)
    }

    /// What one unit takes of that capacity, by its volume or its weight, whichever fills the container sooner.
    pub fn size_of(&self, offer: &Offer) -> Option<f64> {
        let share = |carton: Option<f64>, container: Option<f64>| Some(carton? / container?);
        let shares =
            [share(offer.carton_volume, self.container_volume), share(offer.carton_weight, self.container_weight)];
        Some(shares.into_iter().flatten().reduce(f64::max)? * self.container_capacity()? / offer.units_in_a_carton())
    }
}

/// How one supplier sells one product. While it is the product's supplier, the product's own unit cost, lead time,
/// minimum order and pack size count, and not those here.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Offer {
    pub product: String,
    pub supplier: String,
    /// The supplier's own code for the product.
    #[serde(default, skip_serializing_if = "is_default")]
    pub code: String,
    /// Of one unit of stock, before freight and duty.
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: Option<f64>,
    /// If that is not the supplier's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub currency: String,
    /// What the supplier sells it by, such as "case".
    #[serde(default, skip_serializing_if = "is_default")]
    pub purchase_unit: String,
    /// The units of stock in one of those.
    #[serde(default, skip_serializing_if = "is_default")]
    pub conversion: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub carton_units: Option<f64>,
    /// In cubic metres.
    #[serde(default, skip_serializing_if = "is_default")]
    pub carton_volume: Option<f64>,
    /// In kilograms.
    #[serde(default, skip_serializing_if = "is_default")]
    pub carton_weight: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lead_time: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_order: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pack_size: Option<f64>,
}

impl Offer {
    pub fn new(product: &str, supplier: &str) -> Self {
        Self { product: product.into(), supplier: supplier.into(), ..Self::default() }
    }

    /// Unless it is given, a carton is a pack, or else a purchase unit, or else one unit.
    pub fn units_in_a_carton(&self) -> f64 {
        self.carton_units.or(self.pack_size).or(self.conversion).unwrap_or(1.0)
    }

    /// What an item's terms become if it is bought so, or `None` where they stay. `landed_factor` multiplies the price.
    pub fn terms(&self, landed_factor: f64) -> [(Term, Option<Value>); 5] {
        [
            (Term::Supplier, Some(self.supplier.as_str().into())),
            (Term::UnitCost, self.price.map(|price| without_noise(price * landed_factor).into())),
            (Term::LeadTime, self.lead_time.map(Value::from)),
            (Term::MinOrder, Some(self.min_order.unwrap_or(0.0).into())),
            (Term::PackSize, Some(self.pack_size.or(self.carton_units).or(self.conversion).unwrap_or(0.0).into())),
        ]
    }

    pub fn comes_in_cartons(&self) -> bool {
        self.carton_units.or(self.carton_volume).or(self.carton_weight).is_some()
    }
}

/// A scenario's suppliers and offers, ready to be looked up.
pub struct PurchaseTerms<'a> {
    scenario: &'a Scenario,
    suppliers: HashMap<&'a str, &'a Supplier>,
    /// By product.
    offers: HashMap<&'a str, Vec<&'a Offer>>,
}

impl<'a> PurchaseTerms<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        let mut offers = HashMap::<_, Vec<_>>::new();
        scenario.offers.iter().for_each(|offer| offers.entry(&*offer.product).or_default().push(offer));
        Self {
            scenario,
            suppliers: scenario.suppliers.iter().map(|supplier| (&*supplier.id, supplier)).collect(),
            offers,
        }
    }

    pub fn supplier(&self, id: &str) -> Option<&'a Supplier> {
        self.suppliers.get(id).copied()
    }

    pub fn offer(&self, product: &str, supplier: &str) -> Option<&'a Offer> {
        self.offers_of(product).filter(|offer| offer.supplier == supplier).last()
    }

    pub fn offers_of(&self, product: &str) -> impl Iterator<Item = &'a Offer> {
        self.offers.get(product).into_iter().flatten().copied()
    }

    /// That in which a supplier prices a product, or with an empty product its goods in general.
    pub fn currency(&self, product: &str, supplier: &str) -> String {
        let own =
            [self.offer(product, supplier).map(|own| &own.currency), self.supplier(supplier).map(|own| &own.currency)];
        let foreign = own.into_iter().flatten().find(|currency| !currency.is_empty()).map(|own| currency_code(own));
        foreign.filter(|code| *code != currency_code(&self.scenario.currency)).unwrap_or(self.scenario.currency.clone())
    }

    /// What the supplier's price is multiplied by for the landed unit cost in the scenario's currency.
    /// `None` if the exchange rate is missing.
    pub fn landed_factor(&self, product: &str, supplier: &str) -> Option<f64> {
        let extras = self.supplier(supplier).map_or(0.0, |own| own.freight + own.duty);
        Some(self.scenario.exchange_rate(&self.currency(product, supplier))? * (1.0 + extras))
    }

    /// The supplier's price for what has this landed cost.
    pub fn price(&self, product: &str, supplier: &str, unit_cost: f64) -> Option<f64> {
        self.landed_factor(product, supplier).map(|factor| without_noise(unit_cost / factor))
    }
}

/// Ten digits are more than any price has, and few enough to undo a product and a quotient exactly.
pub fn without_noise(amount: f64) -> f64 {
    format!("{amount:.9e}").parse().unwrap_or(amount)
}

impl Scenario {
    /// The codes of the other currencies that suppliers and offers are in, each once.
    pub fn foreign_currencies(&self) -> Vec<String> {
        let named = self.suppliers.iter().map(|own| &own.currency).chain(self.offers.iter().map(|own| &own.currency));
        let mut codes: Vec<String> = Vec::new();
        for code in named.filter(|own| !own.is_empty()).map(|own| currency_code(own)) {
            codes.extend((!codes.contains(&code) && code != currency_code(&self.currency)).then_some(code));
        }
        codes
    }

    /// Those of them that have no exchange rate.
    pub fn missing_rates(&self) -> Vec<String> {
        self.foreign_currencies().into_iter().filter(|code| self.exchange_rate(code).is_none()).collect()
    }
}
