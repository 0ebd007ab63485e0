//! Kits and bundles: products that are put together from others as they are sold. They are rows of `components`.

use crate::format::list;
use crate::{Assumed, Component, LARGEST, Lane, Policy, Product, Role, Scenario, Stock, without_noise};
use std::collections::{BTreeMap, HashMap, HashSet};

/// A product with its parts, wherever it is put together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Kit {
    pub product: String,
    /// Each with its units in one kit.
    pub parts: Vec<(String, f64)>,
}

impl Kit {
    pub fn new(product: &str, parts: Vec<(String, f64)>) -> Self {
        Self { product: product.into(), parts }
    }
}

/// What one kit takes of a part that is no kit itself. Both are a site and a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartUse<'a> {
    pub kit: (&'a String, &'a String),
    pub part: (&'a String, &'a String),
    pub units: f64,
}

type Bills = BTreeMap<String, Vec<(String, f64)>>;

impl Scenario {
    /// In the order of the alphabet.
    pub fn kits(&self) -> Vec<Kit> {
        self.bills().into_iter().map(|(product, parts)| Kit { product, parts }).collect()
    }

    fn bills(&self) -> Bills {
        let mut bills = Bills::new();
        for line in &self.components {
            let parts = bills.entry(line.product.clone()).or_default();
            parts.extend(
                parts.iter().all(|part| part.0 != line.component).then(|| (line.component.clone(), line.per_unit)),
            );
        }
        bills
    }

    /// Kits within kits are followed down to their parts.
    pub fn part_uses(&self) -> Vec<PartUse<'_>> {
        /// A scenario that has not been checked may have a kit that contains itself.
        const DEEPEST: usize = 12;
        let mut lines = HashMap::<_, Vec<&Component>>::new();
        self.components.iter().for_each(|line| lines.entry((&line.site, &line.product)).or_default().push(line));
        let (mut open, mut uses): (Vec<_>, _) =
            (self.components.iter().map(|line| ((&line.site, &line.product), line, 1.0, 0)).collect(), Vec::new());
        while let Some((kit, line, units, depth)) = open.pop() {
            let (part, units) = ((line.from.as_ref().unwrap_or(&line.site), &line.component), units * line.per_unit);
            match lines.get(&part).filter(|_| depth < DEEPEST) {
                Some(inner) => open.extend(inner.iter().map(|&line| (kit, line, units, depth + 1))),
                None => uses.push(PartUse { kit, part, units }),
            }
        }
        uses
    }

    /// Each kit is put together at every site that stocks it and all its parts. One that cannot be is left as it was,
    /// and the answer has a sentence for each such.
    pub fn set_kits(&mut self, kits: &[Kit]) -> Vec<String> {
        let (mut bills, mut refusals, mut waiting) = (self.bills(), Vec::new(), kits.iter().collect::<Vec<_>>());
        while !waiting.is_empty() {
            // A kit costs what its parts do, so those that are kits too come first.
            let names: HashSet<&String> = waiting.iter().map(|kit| &kit.product).collect();
            let is_ready = |kit: &&Kit| kit.parts.iter().all(|part| !names.contains(&part.0));
            let kit = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            match check(kit, &bills).and_then(|()| self.set_kit(kit)) {
                Ok(()) => drop(bills.insert(kit.product.clone(), kit.parts.clone())),
                Err(cause) => refusals.push(cause),
            }
        }
        refusals
    }

    fn set_kit(&mut self, kit: &Kit) -> Result<(), String> {
        if kit.parts.is_empty() {
            self.buy_again(&kit.product);
            return Ok(());
        }
        let sites = self.sites_to_assemble(kit)?;
        let lacks = |scenario: &Self, site: &String| scenario.stock_of(site, &kit.product).is_none();
        if self.products.iter().all(|product| product.id != kit.product) {
            self.products.push(Product::new(&kit.product));
        }
        self.buy_again(&kit.product);
        self.lanes.retain(|lane| !(lane.product.as_ref() == Some(&kit.product) && sites.contains(&lane.to)));
        let cost = |part: &String| self.products.iter().find(|own| own.id == *part).map_or(0.0, |own| own.unit_cost);
        let cost = without_noise(kit.parts.iter().map(|(part, units)| units * cost(part)).sum());
        self.products.iter_mut().filter(|own| own.id == kit.product).for_each(|own| own.unit_cost = cost);
        for site in &sites {
            if lacks(self, site) {
                self.stock.push(Stock::new(site, &kit.product, Policy::BaseStock { level: 0.0 }));
            }
            self.assemble_at(site, kit);
        }
        Ok(())
    }

    fn stock_of(&self, site: &str, product: &str) -> Option<usize> {
        self.stock.iter().position(|stock| stock.product == product && stock.site == site)
    }

    /// A site that lacks a part must get the kit ready made from another of one's own.
    fn sites_to_assemble(&self, Kit { product, parts }: &Kit) -> Result<Vec<String>, String> {
        let sites_of = |id: &String| -> Vec<&String> {
            self.stock.iter().filter(|stock| stock.product == *id).map(|stock| &stock.site).collect()
        };
        let stocked: Vec<Vec<&String>> = parts.iter().map(|part| sites_of(&part.0)).collect();
        let lacking = |site: Option<&String>| -> Vec<String> {
            let is_there = |sites: &Vec<&String>| site.map_or(!sites.is_empty(), |site| sites.contains(&site));
            parts.iter().zip(&stocked).filter(|(_, sites)| !is_there(sites)).map(|(part, _)| part.0.clone()).collect()
        };
        if let unknown @ [_, ..] = &lacking(None)[..] {
            return Err(format!("The kit {product} needs {}, which your items do not have.", list(unknown)));
        }
        let is_complete = |site: &&String| lacking(Some(site)).is_empty();
        let own = Some(sites_of(product)).filter(|own| !own.is_empty());
        let own = own.unwrap_or_else(|| vec![stocked[0].iter().copied().find(is_complete).unwrap_or(stocked[0][0])]);
        let is_sent = |site: &String| {
            let lanes = self.lanes.iter().filter(|lane| lane.to == *site && lane.carries(product));
            lanes.filter_map(|lane| self.site(&lane.from)).any(|from| from.role == Role::Warehouse)
        };
        match own.iter().find(|site| !is_complete(site) && !is_sent(site)) {
            Some(site) => Err(format!(
                "The kit {product} cannot be put together at {site}, which does not stock {}.",
                list(&lacking(Some(site)))
            )),
            None => Ok(own.into_iter().filter(is_complete).cloned().collect()),
        }
    }

    fn assemble_at(&mut self, site: &str, Kit { product, parts }: &Kit) {
        let (mut holding_cost, mut is_costed) = (0.0, true);
        for (part, units) in parts {
            self.components.push(Component { per_unit: *units, ..Component::new(site, product, part) });
            let Some(stock) = self.stock_of(site, part).map(|row| &mut self.stock[row]) else { continue };
            holding_cost += units * stock.holding_cost;
            is_costed &= !stock.assumed.contains(&Assumed::HoldingCost);
            // Or a part that sells in whole units would be ordered in fractions.
            stock.pack_size = stock.pack_size.or((units.fract() > 0.0).then_some(1.0));
        }
        if let Some(stock) = self.stock_of(site, product).map(|row| &mut self.stock[row]) {
            (stock.review_every, stock.review_on, stock.min_order, stock.order_cost) = (1, Vec::new(), 0.0, 0.0);
            (stock.holding_cost, stock.pack_size, stock.opening) =
                (without_noise(holding_cost), None, stock.opening.or(Some(0.0)));
            stock.assumed = Vec::from_iter((!is_costed).then_some(Assumed::HoldingCost));
        }
    }

    /// Wherever it was put together, it then comes as its first part does.
    fn buy_again(&mut self, product: &String) {
        let lines: Vec<Component> = self.components.extract_if(.., |line| line.product == *product).collect();
        for line in lines.chunk_by(|a, b| a.site == b.site).map(|lines| &lines[0]) {
            let to_here = || self.lanes.iter().filter(|lane| lane.to == line.site && !lane.backup && !lane.express);
            if !to_here().any(|lane| lane.carries(product)) {
                let like = to_here().find(|lane| lane.carries(&line.component)).or(to_here().next()).cloned();
                self.lanes.extend(like.map(|like| Lane { product: Some(product.clone()), ..like }));
            }
            if let Some((row, part)) =
                self.stock_of(&line.site, product).zip(self.stock_of(line.source(), &line.component))
            {
                self.stock[row].review_every = self.stock[part].review_every;
            }
        }
    }
}

fn check(Kit { product, parts }: &Kit, bills: &Bills) -> Result<(), String> {
    if product.trim().is_empty() {
        return Err("Give the kit a name.".into());
    }
    for (nth, (part, units)) in parts.iter().enumerate() {
        if !(1e-6..=LARGEST).contains(units) {
            return Err(format!("The kit {product} needs a quantity above 0 of {part}."));
        }
        if parts[..nth].iter().any(|earlier| earlier.0 == *part) {
            return Err(format!("The kit {product} lists {part} twice."));
        }
    }
    let (mut open, mut seen): (Vec<Vec<&str>>, _) =
        (parts.iter().map(|part| vec![&**product, &*part.0]).collect(), HashSet::new());
    while let Some(way) = open.pop() {
        let last = way[way.len() - 1];
        if last == product {
            return Err(format!("The kit {product} would contain itself: {}.", way.join(" → ")));
        }
        let inner = bills.get(last).filter(|_| seen.insert(last)).into_iter().flatten();
        open.extend(inner.map(|part| [&way[..], &[&*part.0]].concat()));
    }
    Ok(())
}
