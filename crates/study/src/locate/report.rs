//! The layouts that were found, and what they come to in words.

use super::totals::PURCHASES;
use super::{Options, Totals};
use crate::format::{count, list, money, number, percent, target};
use crate::{Estimate, as_text};
use echelon_model::{Role, Scenario, Site, Stock};
use serde::{Deserialize, Serialize};

/// Units and costs are for a year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Locations {
    pub options: Options,
    /// By rising number of warehouses.
    pub layouts: Vec<Layout>,
    /// The place of the cheapest that keeps the limits, or else of the one that comes nearest.
    pub best: usize,
    /// Without any rate of freight, warehouses are placed by distance alone and no cost is given.
    pub is_priced: bool,
    /// Of the scenario as it stands, if it runs, counted as a layout's `total` is.
    pub present_cost: Option<f64>,
    pub notes: Vec<String>,
    /// Whether more warehouses than were tried could be of any use.
    #[serde(default)]
    pub could_have_more: bool,
    /// The scenario's costs that are in no layout's `total`, in words.
    #[serde(default)]
    pub left_out: Vec<String>,
    /// The place of a layout that was chosen over the best.
    #[serde(default)]
    pub picked: Option<usize>,
    /// Of the chosen layout, once it has been simulated.
    #[serde(default)]
    pub totals: Option<Totals>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    #[serde(with = "as_text")]
    pub sites: Vec<Site>,
    pub flows: Vec<Flow>,
    pub fixed: f64,
    /// In and out, with handling.
    pub freight: f64,
    /// Holding, ordering, shortage and waste, and what is paid for each shipment or delivery.
    pub stock: Option<f64>,
    pub total: f64,
    /// No choice of the candidates has less fixed cost and freight.
    pub lower_bound: Option<f64>,
    /// To the customers, by road and weighted by units.
    pub mean_km: Option<f64>,
    pub farthest_km: Option<f64>,
    /// Of the units, if there is a limit on distance.
    pub share_within: Option<f64>,
    pub meets_limit: bool,
    pub fill_rate: Option<Estimate>,
    pub meets_targets: Option<bool>,
    /// Whether Optimize proved that on the very network that the layout makes, and not on a stand-in for it.
    #[serde(default)]
    pub is_confirmed: bool,
    #[serde(with = "as_text")]
    pub stock_points: Vec<Stock>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    pub from: String,
    pub to: String,
    pub units: f64,
    pub km: Option<f64>,
}

impl Layout {
    pub fn names(&self) -> Vec<String> {
        self.sites.iter().map(|site| site.id.clone()).collect()
    }

    pub fn holds(&self) -> bool {
        self.meets_limit && self.meets_targets != Some(false)
    }

    /// How far it may be from the best, as a share of its fixed cost and freight.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound.map(|bound| (1.0 - bound / (self.fixed + self.freight).max(1e-300)).max(0.0))
    }
}

impl Locations {
    /// The best, unless another was [chosen](Self::choose).
    pub fn chosen(&self) -> &Layout {
        &self.layouts[self.picked.unwrap_or(self.best)]
    }

    /// Of the layout with so many warehouses, or else of the best.
    pub fn place_of(&self, warehouses: Option<usize>) -> usize {
        self.layouts.iter().position(|own| Some(own.sites.len()) == warehouses).unwrap_or(self.best)
    }

    /// Makes the words and the exports speak of the layout with so many warehouses, or else of the best.
    pub fn choose(&mut self, warehouses: Option<usize>) {
        let picked = Some(self.place_of(warehouses)).filter(|&place| place != self.best);
        if picked != self.picked {
            (self.picked, self.totals) = (picked, None);
        }
    }

    pub fn headline(&self, scenario: &Scenario) -> String {
        let (chosen, warehouses) = (self.chosen(), count(self.chosen().sites.len(), "warehouse"));
        match self.options.max_km {
            Some(km) if !chosen.meets_limit && self.picked.is_none() => {
                format!("No layout has {} of units within {} km", target(self.options.share), number(km))
            }
            _ if self.is_priced => format!(
                "{} {warehouses}, at {} a year{}",
                if self.picked.is_some() { "With" } else { "Best with" },
                money(chosen.total, &scenario.currency),
                if self.left_out.iter().any(|cost| cost == PURCHASES) { " before purchases" } else { "" }
            ),
            _ => format!(
                "With {warehouses}, customers are {} km away on average",
                number(chosen.mean_km.unwrap_or(0.0).round())
            ),
        }
    }

    pub fn explanation(&self, scenario: &Scenario) -> Vec<String> {
        let (chosen, money) = (self.chosen(), |amount: f64| money(amount, &scenario.currency));
        let (mut sentences, is_best) = (vec![format!("{}.", list(&chosen.names()))], self.picked.is_none());
        if !chosen.meets_limit {
            let (share, farthest) =
                (percent(chosen.share_within.unwrap_or(0.0), 1), number(chosen.farthest_km.unwrap_or(0.0).ceil()));
            let remedy = if self.could_have_more {
                "Allow more warehouses or a longer distance."
            } else {
                "Add candidates, or allow a longer distance."
            };
            sentences.push(match is_best {
                true => {
                    format!(
                        "These warehouses come closest, with {share}. Their farthest customer is {farthest} km away. {remedy}"
                    )
                }
                false => format!("Only {share} of units are within the limit on distance."),
            });
        }
        if !is_best {
            let best = &self.layouts[self.best];
            let cost = if self.is_priced { format!(", at {} a year", money(best.total)) } else { String::new() };
            sentences.push(format!(
                "It was chosen over the best, which has {}{cost}.",
                count(best.sites.len(), "warehouse")
            ));
        }
        let today = scenario.sites.iter().filter(|site| site.role == Role::Warehouse).count();
        let is_compared = |&(place, own): &(usize, &Layout)| {
            is_best
                && self.is_priced
                && own.total > chosen.total
                && (place == self.best + 1 || own.sites.len() == today)
        };
        sentences.extend(self.layouts.iter().enumerate().filter(is_compared).map(|(_, other)| {
            format!(
                "With {}{} it would cost {} a year more.",
                count(other.sites.len(), "warehouse"),
                if other.sites.len() == today { ", as many as today," } else { "" },
                money(other.total - chosen.total)
            )
        }));
        if !self.left_out.is_empty() {
            sentences.push(format!("Left out of the cost a year: {}.", self.left_out.join(", ")));
        }
        let without_stock = self
            .layouts
            .iter()
            .filter(|own| own.meets_limit && is_best)
            .min_by(|a, b| (a.fixed + a.freight).total_cmp(&(b.fixed + b.freight)));
        sentences
            .extend(without_stock.filter(|other| chosen.stock.is_some() && other.total > chosen.total).map(|other| {
            let (warehouses, more) = (count(other.sites.len(), "warehouse"), money(other.total - chosen.total));
            format!(
                "Fixed cost and freight alone would choose {warehouses}, at {more} a year more once stock is counted."
            )
        }));
        sentences.extend(self.present_cost.map(|cost| {
            format!("Today's network costs {} when counted the same way, with its own policies.", money(cost))
        }));
        sentences.extend(self.totals.as_ref().map(|totals| totals.sentence(scenario)));
        sentences.extend(chosen.gap().filter(|_| self.is_priced).map(|gap| match gap < 1e-4 {
            true => "No other such layout can have less fixed cost and freight: a lower bound proves it.".into(),
            false => {
                format!(
                    "Its fixed cost and freight are proved to be within {} of the lowest possible.",
                    percent(gap, 2)
                )
            }
        }));
        sentences.extend(
            (chosen.meets_targets == Some(false))
                .then(|| "Its stock could not be confirmed to meet every target.".into()),
        );
        let is_last =
            self.is_priced && self.layouts.len() > 1 && self.best + 1 == self.layouts.len() && chosen.meets_limit;
        sentences.extend(
            (is_best && is_last && self.could_have_more)
                .then(|| "No larger number of warehouses was tried, and more may cost less.".into()),
        );
        sentences.into_iter().chain(self.notes.iter().cloned()).collect()
    }
}
