//! What a buyer may ask "what if" about, and what each does to a bundle.

use echelon_model::format::{count, date, money, target};
use echelon_model::{Adjustment, AdjustmentKind, Closure, Date, LARGEST, PurchaseTerms, Scenario, Term};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Ten years.
const MOST_DAYS: u32 = 3650;

/// A supplier or a category of `None` stands for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// Deliveries take so many days more, or fewer if negative.
    LeadTime {
        supplier: Option<String>,
        days: i32,
    },
    /// Prices are higher by this share, or lower if negative.
    Price {
        supplier: Option<String>,
        share: f64,
    },
    /// It takes and sends no orders, and this is known from today on.
    Shut {
        supplier: String,
        from: Date,
        days: u32,
    },
    /// From tomorrow on, sales are higher by this share, or lower if negative.
    Sales {
        category: Option<String>,
        share: f64,
    },
    OrderEvery {
        supplier: Option<String>,
        days: u32,
    },
    /// Each item that another supplier offers too is bought from the cheapest such.
    SecondSupplier {
        supplier: Option<String>,
    },
    /// The most to order in a month, at cost.
    SpendingLimit(f64),
}

impl Change {
    pub(crate) fn spending_limit(&self) -> Option<f64> {
        if let Self::SpendingLimit(limit) = self { Some(*limit) } else { None }
    }

    /// Whether the past would have gone otherwise with it.
    pub(crate) fn alters_terms(&self) -> bool {
        matches!(
            self,
            Self::LeadTime { .. } | Self::Price { .. } | Self::OrderEvery { .. } | Self::SecondSupplier { .. }
        )
    }

    pub(crate) fn is_about_one_supplier(&self) -> bool {
        match self {
            Self::LeadTime { supplier, .. }
            | Self::Price { supplier, .. }
            | Self::OrderEvery { supplier, .. }
            | Self::SecondSupplier { supplier } => supplier.is_some(),
            Self::Shut { .. } => true,
            Self::Sales { .. } | Self::SpendingLimit(_) => false,
        }
    }

    /// Says why, if it cannot be.
    pub fn check(&self) -> Result<(), String> {
        let fault = match *self {
            Self::LeadTime { days, .. } if days.unsigned_abs() > MOST_DAYS => {
                "A lead time changes by at most 3,650 days."
            }
            Self::Price { share, .. } | Self::Sales { share, .. } if !(-0.99..=10.0).contains(&share) => {
                "A change must be between −99% and 1,000%."
            }
            Self::Shut { days, .. } | Self::OrderEvery { days, .. } if !(1..=365).contains(&days) => {
                "Enter from 1 to 365 days."
            }
            Self::SpendingLimit(limit) if !(0.0..=LARGEST).contains(&limit) => "A limit must be 0 or more.",
            _ => return Ok(()),
        };
        Err(fault.into())
    }

    /// As it would follow "What if".
    pub fn describe(&self, currency: &str) -> String {
        let who = |supplier: &Option<String>| supplier.clone().unwrap_or("every supplier".into());
        let either = |amount: f64, words: [&'static str; 2]| words[usize::from(amount < 0.0)];
        match self {
            Self::LeadTime { supplier, days } => {
                format!(
                    "{} delivers {} {}",
                    who(supplier),
                    count(days.unsigned_abs() as usize, "day"),
                    either((*days).into(), ["later", "sooner"])
                )
            }
            Self::Price { supplier, share } => {
                format!("{} is {} {}", who(supplier), target(share.abs()), either(*share, ["dearer", "cheaper"]))
            }
            Self::Shut { supplier, from, days } => {
                format!("{supplier} is shut for {} from {}", count(*days as usize, "day"), date(*from))
            }
            Self::Sales { category, share } => {
                let of = category.as_ref().map(|name| format!(" of {name}")).unwrap_or_default();
                format!("sales{of} {} by {}", either(*share, ["rise", "fall"]), target(share.abs()))
            }
            Self::OrderEvery { supplier, days } => {
                format!("we order from {} every {}", who(supplier), count(*days as usize, "day"))
            }
            Self::SecondSupplier { supplier: None } => "we buy from the second supplier of each item".into(),
            Self::SecondSupplier { supplier: Some(name) } => {
                format!("we buy from the second supplier in place of {name}")
            }
            Self::SpendingLimit(limit) => format!("we order at most {} a month", money(*limit, currency)),
        }
    }

    fn supplier(&self) -> Option<&String> {
        match self {
            Self::LeadTime { supplier, .. }
            | Self::Price { supplier, .. }
            | Self::OrderEvery { supplier, .. }
            | Self::SecondSupplier { supplier } => supplier.as_ref(),
            Self::Shut { supplier, .. } => Some(supplier),
            Self::Sales { .. } | Self::SpendingLimit(_) => None,
        }
    }

    /// For one that touches no item.
    pub(crate) fn why_idle(&self) -> String {
        let of = self.supplier().map(|name| format!(" of {name}")).unwrap_or_default();
        match self {
            Self::Sales { category, .. } => {
                format!("No item is in the category {}.", category.as_deref().unwrap_or_default())
            }
            Self::SecondSupplier { .. } => format!(
                "No item{of} has a second supplier. Add one on the item's page, or as another row of the items."
            ),
            Self::Price { .. } => format!("No item{of} has a unit cost."),
            _ => format!("No item is bought from {}.", self.supplier().map_or("any supplier", String::as_str)),
        }
    }

    /// Tells whether it has touched any item of the bundle.
    pub(crate) fn apply(
        &self,
        bundle: &mut Scenario,
        adjustments: &mut Vec<Adjustment>,
        terms: &PurchaseTerms,
    ) -> Result<bool, String> {
        self.check()?;
        let mut bought = bundle.bought_rows();
        bought.retain(|(row, from)| {
            self.supplier().is_none_or(|only| only == from) && !bundle.is_made(&bundle.stock[*row])
        });
        let each = |value: &dyn Fn(usize) -> Option<f64>| -> Vec<(usize, Value)> {
            bought.iter().filter_map(|&(row, _)| Some((row, value(row)?.into()))).collect()
        };
        let (term, values) = match *self {
            Self::LeadTime { days, .. } => {
                let lanes = bundle.usual_lanes();
                (
                    Term::LeadTime,
                    each(&|row| {
                        Some((bundle.lanes[lanes[row]?].lead_time.as_ref()?.mean() + f64::from(days)).max(0.0))
                    }),
                )
            }
            Self::Price { share, .. } => {
                let cost = |row: usize| {
                    bundle.products.iter().find(|own| own.id == bundle.stock[row].product).map(|own| own.unit_cost)
                };
                (Term::UnitCost, each(&|row| cost(row).filter(|&cost| cost > 0.0).map(|cost| cost * (1.0 + share))))
            }
            Self::OrderEvery { days, .. } => {
                bought.iter().for_each(|&(row, _)| bundle.stock[row].review_on.clear());
                (Term::ReviewEvery, each(&|_| Some(days.into())))
            }
            Self::Shut { ref supplier, from, days } => {
                bundle.start.ok_or("The sales have no dates, so a supplier cannot be shut on a date.")?;
                let mut closure = Closure::new(supplier, &[]);
                (closure.from, closure.until) = (Some(from), Some(from.plus(i64::from(days) - 1)));
                bundle.closures.extend((!bought.is_empty()).then_some(closure));
                return Ok(!bought.is_empty());
            }
            Self::Sales { ref category, share } => {
                let mut lift = Adjustment::new(AdjustmentKind::Lift, Some(share));
                lift.category.clone_from(category);
                adjustments.push(lift);
                return Ok(bundle
                    .products
                    .iter()
                    .any(|own| category.as_ref().is_none_or(|only| own.category == *only)));
            }
            Self::SecondSupplier { .. } => return buy_elsewhere(bundle, &bought, terms),
            Self::SpendingLimit(_) => return Ok(false),
        };
        bundle.set_terms(term, &values).map(|_| !values.is_empty())
    }
}

fn buy_elsewhere(bundle: &mut Scenario, bought: &[(usize, String)], terms: &PurchaseTerms) -> Result<bool, String> {
    let second = |(row, from): &(usize, String)| {
        let others = terms.offers_of(&bundle.stock[*row].product).filter(|offer| offer.supplier != *from);
        let landed = others.map(|offer| (offer, terms.landed_factor(&offer.product, &offer.supplier).unwrap_or(1.0)));
        let cost =
            |(offer, factor): &(&echelon_model::Offer, f64)| offer.price.map_or(f64::MAX, |price| price * factor);
        landed.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|(offer, factor)| (*row, offer.terms(factor)))
    };
    let offers: Vec<_> = bought.iter().filter_map(second).collect();
    for &term in Term::ALL {
        let given = |(row, terms): &(usize, [(Term, Option<Value>); 5])| {
            Some((*row, terms.iter().find(|own| own.0 == term)?.1.clone()?))
        };
        bundle.set_terms(term, &offers.iter().filter_map(given).collect::<Vec<_>>())?;
    }
    Ok(!offers.is_empty())
}
