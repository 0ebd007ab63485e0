//! Joins sales and items into stock points, and settles who supplies each.

use super::item::{Item, OF_ONE_PLACE};
use super::item_columns::ItemColumn::{self, *};
use super::names::{Names, Sold};
use super::{SalesError, some_of};
use crate::{TableError, fold};
use echelon_model::{Date, Scenario, Values};
use std::collections::{BTreeSet, HashMap};

pub const WAREHOUSE: &str = "Warehouse";
const WAREHOUSE_WORDS: &[&str] = &["warehouse", "depot", "dc", "hub", "lager"];
/// What is true of buying, and not of sending on.
const OF_BUYING: &[ItemColumn] = &[Supplier, LeadTime, MinOrder, PackSize, OrderCost];

pub struct Point {
    pub site: usize,
    pub product: usize,
    pub history: Option<Values>,
    pub days_out: Values,
    /// What customers have ordered for later dates.
    pub booked: Vec<(Date, f64)>,
    /// These two are from the sales.
    pub category: String,
    pub drivers: Vec<echelon_model::Driver>,
    pub item: Option<Item>,
    /// The warehouse that supplies it, if a supplier does not.
    pub source: Option<usize>,
}

#[derive(Default)]
pub struct Network {
    pub sites: Names,
    pub products: Names,
    pub points: Vec<Point>,
    /// The site that a row is about if it names none.
    pub main: Option<usize>,
    /// Whether the sales name their sites.
    pub has_stores: bool,
    places: HashMap<(usize, usize), usize>,
}

impl Network {
    pub fn join(sold: Vec<Sold>, items: &[Item], direct: bool, notes: &mut Vec<String>) -> Result<Self, SalesError> {
        let mut network = Self {
            sites: Names::of(sold.iter().filter_map(|sold| sold.site.as_deref())),
            products: Names::of(sold.iter().map(|sold| &*sold.product)),
            ..Self::default()
        };
        let (stores, listed) =
            (network.sites.spelt.len(), Names::of(items.iter().filter_map(|item| item.text(Site))).spelt);
        network.has_stores = stores > 0;
        network.check_overlap(items, &listed)?;
        let has_hub = stores > 1 && listed.is_empty() && !direct;
        network.main = match (stores, &listed[..]) {
            (0, [only]) => Some(network.sites.find_or_add(only)),
            (0, _) => Some(network.sites.find_or_add(WAREHOUSE)),
            (1, [] | [_]) => Some(0),
            _ => has_hub.then(|| network.sites.find_or_add(WAREHOUSE)),
        };
        for sold in sold {
            let site = sold.site.and_then(|site| network.sites.find(&site)).or(network.main).unwrap_or(0);
            let point = network.point(site, &sold.product);
            (point.history, point.days_out, point.booked) = (Some(sold.history), sold.days_out, sold.booked);
            (point.category, point.drivers) = (sold.category, sold.drivers);
        }
        if stores == 0 && listed.len() > 1 {
            notes.push(format!(
                "The sales name no sites, so the stock at {} is added up.",
                some_of(listed.iter().map(String::as_str))
            ));
        }
        network.add_items(items, notes);
        match network.main.filter(|_| has_hub) {
            Some(hub) => {
                notes.push(format!(
                    "The {stores} stores are supplied through one warehouse{}. To say otherwise, give the items a column of sites.",
                    if items.is_empty() { "" } else { ", which the items are taken to describe" }
                ));
                (0..network.points.len()).for_each(|point| network.supply(point, hub));
            }
            None => network.find_sources(direct, notes)?,
        }
        Ok(network)
    }

    /// The only warehouse, or the only one that sells nothing, keeps the name that it has there.
    pub fn name_main_site_as(&mut self, earlier: &Scenario) {
        let selling: BTreeSet<&String> = earlier.sales.iter().map(|sales| &sales.site).collect();
        let warehouses: BTreeSet<&String> = earlier.stock.iter().map(|stock| &stock.site).collect();
        let is_like = |main: usize, name: &&&String| {
            selling.contains(**name) == self.points.iter().any(|point| point.site == main && point.history.is_some())
        };
        if let Some(main) = self.main.filter(|&main| !warehouses.contains(&self.sites.spelt[main]))
            && let [only] = warehouses
                .iter()
                .filter(|name| is_like(main, name) && self.sites.find(name).is_none())
                .collect::<Vec<_>>()[..]
        {
            self.sites.spelt[main].clone_from(only);
        }
    }

    fn check_overlap(&self, items: &[Item], sites: &[String]) -> Result<(), SalesError> {
        let first = |names: &[String]| some_of(names.iter().map(String::as_str));
        let cause = if !items.is_empty() && items.iter().all(|item| self.products.find(item.product()).is_none()) {
            let (ours, theirs) = (some_of(items.iter().map(Item::product)), first(&self.products.spelt));
            format!("No item is in the sales. The items are {ours}, and the sales are of {theirs}.")
        } else if self.has_stores
            && !sites.is_empty()
            && sites.iter().all(|site| self.sites.find(site).is_none())
            && sites.len() > 1
        {
            format!(
                "No site of the items is in the sales. The items are at {}, and the sales at {}.",
                first(sites),
                first(&self.sites.spelt)
            )
        } else {
            return Ok(());
        };
        Err(SalesError::Items(TableError(cause + " Name them alike in both files.")))
    }

    pub fn place(&self, site: usize, product: usize) -> Option<usize> {
        self.places.get(&(site, product)).copied()
    }

    /// It is added if need be.
    pub fn point(&mut self, site: usize, product: &str) -> &mut Point {
        let product = self.products.find_or_add(product);
        let place = *self.places.entry((site, product)).or_insert(self.points.len());
        if place == self.points.len() {
            self.points.push(Point {
                site,
                product,
                history: None,
                days_out: Values::default(),
                booked: Vec::new(),
                category: String::new(),
                drivers: Vec::new(),
                item: None,
                source: None,
            });
        }
        &mut self.points[place]
    }

    fn add_items(&mut self, items: &[Item], notes: &mut Vec<String>) {
        let (mut repeated, mut offered, mut unplaced, stores) =
            (Vec::new(), Vec::new(), Vec::new(), self.sites.spelt.len());
        for item in items {
            let named = item.text(Site).filter(|_| self.has_stores).map(|site| self.sites.find_or_add(site));
            let Some(site) = named.or(self.main) else {
                unplaced.push(item);
                continue;
            };
            match &mut self.point(site, item.product()).item {
                Some(known) => {
                    if known.has_other_supplier(item) {
                        offered.push(item.product())
                    } else {
                        repeated.push(item.product())
                    }
                    known.absorb(item);
                }
                none => *none = Some(item.clone()),
            }
        }
        // A row without a site gives the terms of its product at every store that has no row of its own.
        for item in &unplaced {
            let product = self.products.find_or_add(item.product());
            let places: Vec<usize> = (0..stores).filter_map(|site| self.place(site, product)).collect();
            if places.is_empty() {
                self.point(0, item.product()).item = Some((*item).clone());
            }
            for &place in &places {
                self.points[place]
                    .item
                    .get_or_insert_with(|| (*item).clone().without(if places.len() > 1 { OF_ONE_PLACE } else { &[] }));
            }
        }
        if !repeated.is_empty() {
            notes.push(format!("Items in several rows have their stock added up: {}.", some_of(repeated)));
        }
        if !offered.is_empty() {
            notes.push(format!("Items with several suppliers are bought from the first, and stock that their rows repeat counts once: {}.", some_of(offered)));
        }
        let unsplit = some_of(unplaced.iter().filter(|item| item.number(OnHand).is_some()).map(|item| item.product()));
        if !unsplit.is_empty() {
            notes.push(format!("Stock that names no site cannot be split among stores, and was not used: {unsplit}."));
        }
    }

    /// A row may name one of our own sites as its supplier. Or a site sells nothing, and is the warehouse for what it
    /// stocks; of several, the one that has the most.
    fn find_sources(&mut self, direct: bool, notes: &mut Vec<String>) -> Result<(), SalesError> {
        let sites_with = |has: fn(&Point) -> bool| -> BTreeSet<usize> {
            self.points.iter().filter(|point| has(point)).map(|point| point.site).collect()
        };
        let (selling, listed) = (sites_with(|point| point.history.is_some()), sites_with(|point| point.item.is_some()));
        let depots: Vec<usize> = listed.difference(&selling).copied().collect();
        self.check_spelling(&depots, selling.difference(&listed))?;
        let mut guessed_depots = BTreeSet::new();
        for place in 0..self.points.len() {
            let item = |place: usize| self.points[place].item.as_ref();
            let supplier = |place: usize| item(place)?.text(Supplier);
            let on_hand = |place: &usize| item(*place).and_then(|item| item.number(OnHand)).unwrap_or(0.0);
            let named = supplier(place).and_then(|name| self.sites.find(name));
            let holders = depots.iter().rev().filter_map(|&depot| self.place(depot, self.points[place].product));
            let guessed = holders
                .max_by(|a, b| on_hand(a).total_cmp(&on_hand(b)))
                .filter(|_| !direct && named.is_none() && selling.contains(&self.points[place].site))
                .filter(|&above| supplier(place).is_none_or(|own| Some(own) == supplier(above)))
                .map(|above| self.points[above].site);
            guessed_depots.extend(guessed);
            named.or(guessed).into_iter().for_each(|source| self.supply(place, source));
        }
        notes.extend(guessed_depots.into_iter().map(|depot| {
            format!(
                "{} sells nothing, so the plan assumes that it supplies the stores with what it stocks.",
                self.sites.spelt[depot]
            )
        }));
        Ok(())
    }

    /// A store under a second name would be taken for a warehouse full of stock, and nothing would be bought.
    fn check_spelling<'a>(
        &self,
        depots: &[usize],
        unlisted: impl Iterator<Item = &'a usize>,
    ) -> Result<(), SalesError> {
        let is_alike = |depot: &str, store: &str| {
            let [depot, store] = [depot, store].map(fold);
            let is_warehouse = WAREHOUSE_WORDS.iter().any(|word| depot.contains(word) && !store.contains(word));
            let has_other = store.len().min(depot.len()) > 2 && (depot.contains(&store) || store.contains(&depot));
            !is_warehouse && (has_other || strsim::damerau_levenshtein(&depot, &store) <= (store.len() + 1) / 5)
        };
        let name = |site: &usize| &self.sites.spelt[*site];
        let mut pairs = unlisted.flat_map(|store| depots.iter().map(move |depot| (name(depot), name(store))));
        pairs.find(|(depot, store)| is_alike(depot, store)).map_or(Ok(()), |(depot, store)| {
            Err(SalesError::Items(TableError(format!(
                "The items have the site \"{depot}\", and the sales have \"{store}\". If they are one, name them alike. If not, give \"{store}\" a row."
            ))))
        })
    }

    /// A store without a row of its own takes its costs and its aim from the warehouse's.
    fn supply(&mut self, place: usize, source: usize) {
        if self.points[place].site != source {
            let product = self.products.spelt[self.points[place].product].clone();
            let inherited =
                self.point(source, &product).item.clone().map(|item| item.without(OF_ONE_PLACE).without(OF_BUYING));
            let of_purchase =
                [LeadTime, MinOrder, OrderCost].map(|column| (column, self.point(source, &product).number(column)));
            // A file may repeat the outside supplier and its terms on every store's row. Those are no transfer's terms.
            let own = self.points[place].item.take().map(|item| {
                let names_outsider = item.text(Supplier).is_some_and(|name| self.sites.find(name).is_none());
                let is_repeated = |&(column, value): &(ItemColumn, Option<f64>)| {
                    names_outsider
                        && (item.number(column) == value || (column == LeadTime && item.has_suppliers_lead_time))
                };
                let repeated: Vec<ItemColumn> = of_purchase.into_iter().filter(is_repeated).map(|own| own.0).collect();
                item.without(&repeated)
            });
            let point = &mut self.points[place];
            (point.source, point.item) = (Some(source), own.or(inherited));
        }
    }
}
