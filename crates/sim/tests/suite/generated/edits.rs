//! An edit keeps the terms of what it does not remove, or validation says what became of them.

use super::Verdict;
use super::idle_rules::same_figures;
use crate::support::{dice::Dice, run_valid};
use echelon_model::{Edit, Patch, Place, Scenario, Supply, Table, Valid, Verb, validate};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    /// Each with the site that the goods come from.
    UsualSource(String),
    Backup(String),
    Express(String),
    DeliveryCost,
    Minimum,
    Closure,
    PriceBreak,
    Pattern,
    DemandEvent,
    Lots,
    OpenOrders,
    Components,
    Forecast,
}

/// By site and product, the terms that apply to what is stocked or ordered there.
fn terms_in_force(valid: &Valid) -> BTreeMap<(String, String), BTreeSet<Term>> {
    let (scenario, mut all) = (valid.scenario(), BTreeMap::<_, BTreeSet<Term>>::new());
    let mut note = |site: &String, product: &String, supplies: Vec<&Supply>, own: [(bool, Term); 3]| {
        let terms = all.entry((site.clone(), product.clone())).or_default();
        for lane in supplies.iter().filter_map(|supply| supply.lane_row()).map(|lane| &scenario.lanes[lane]) {
            let is_usual = !lane.express && !lane.backup;
            let role = if is_usual {
                Term::UsualSource
            } else if lane.backup {
                Term::Backup
            } else {
                Term::Express
            };
            terms.insert(role(lane.from.clone()));
            terms.extend(scenario.delivery_of(lane).filter(|_| is_usual).map(|_| Term::DeliveryCost));
        }
        let mut inbound = scenario.lanes.iter().filter(|lane| lane.to == *site);
        let shared = [
            (
                inbound
                    .any(|lane| scenario.delivery_of(lane).is_some_and(|row| scenario.deliveries[row].min_value > 0.0)),
                Term::Minimum,
            ),
            (!scenario.closed_days(site).is_empty(), Term::Closure),
            (scenario.price_breaks.iter().any(|row| row.product == *product), Term::PriceBreak),
        ];
        terms.extend(own.into_iter().chain(shared).filter(|term| term.0).map(|term| term.1));
    };
    for (stock, links) in scenario.stock.iter().zip(valid.stock()) {
        let own = [
            (!links.lots.is_empty(), Term::Lots),
            (!links.open_orders.is_empty(), Term::OpenOrders),
            (!links.components.is_empty(), Term::Components),
        ];
        note(&stock.site, &stock.product, links.supplies().collect(), own);
    }
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        let own = [
            (scenario.patterns.iter().any(|pattern| pattern.scales(demand)), Term::Pattern),
            (scenario.events.iter().any(|event| event.scales(demand)), Term::DemandEvent),
            (links.sales.is_some(), Term::Forecast),
        ];
        note(&demand.site, &demand.product, links.supplies().collect(), own);
    }
    all
}

fn edits(scenario: &Scenario, dice: &mut Dice) -> [Edit; 7] {
    let mut row = |table: Table| dice.between(0, scenario.row_count(table) - 1);
    let (site, source, lane) = (row(Table::Sites), row(Table::Sites), row(Table::Lanes));
    let (product, stock) = (row(Table::Products), &scenario.stock[row(Table::Stock)]);
    let only = dice.one_in(2).then_some(&*scenario.products[product].id);
    let mut serve_from = Patch::new(Verb::ServeFrom, None, None, ()).at(Some(&scenario.lanes[lane].to), only);
    serve_from.from = Some(scenario.sites[source].id.clone());
    [
        Edit::Set { place: Place::cell(Table::Lanes, lane, "from"), value: json!(scenario.sites[source].id) },
        Edit::Connect { from: source, to: site },
        Edit::Duplicate(vec![(Table::Sites, site)]),
        Edit::Remove(vec![(Table::Sites, site)]),
        Edit::Remove(vec![(Table::Products, product)]),
        Edit::Patch(vec![serve_from]),
        Edit::Patch(vec![Patch::new(Verb::Centralize, None, None, ()).at(Some(&stock.site), Some(&stock.product))]),
    ]
}

pub fn no_edit_drops_a_term_in_silence(valid: &Valid, dice: &mut Dice) -> Verdict {
    let before = terms_in_force(valid);
    for edit in edits(valid.scenario(), dice) {
        let mut scenario = valid.scenario().clone();
        if scenario.apply(&edit).is_err() {
            ensure!(scenario == *valid.scenario(), "{edit:?} is refused, but changes the scenario");
            continue;
        }
        if let Edit::Remove(rows) = &edit {
            let name = format!("\"{}\"", valid.scenario().row_name(rows[0]));
            ensure!(!serde_json::to_string(&scenario).unwrap().contains(&name), "{edit:?} leaves {name} behind");
        }
        let Ok(edited) = validate(&scenario) else {
            ensure!(!matches!(edit, Edit::Duplicate(_)), "{edit:?} gives {:?}", validate(&scenario).err());
            continue;
        };
        let after = terms_in_force(&edited);
        let is_new = |cause: &String| valid.warnings().iter().all(|known| known.cause != *cause);
        for (point @ (site, product), old) in &before {
            if let Edit::Duplicate(rows) = &edit
                && valid.scenario().row_name(rows[0]) == *site
            {
                // Orders that were placed for the one site do not arrive twice.
                let copy = &after[&(scenario.sites[scenario.sites.len() - 1].id.clone(), product.clone())];
                let lacking: Vec<_> = old.difference(copy).filter(|term| **term != Term::OpenOrders).collect();
                ensure!(lacking.is_empty(), "the copy of {point:?} lacks {lacking:?}");
            }
            let Some(new) = after.get(point) else { continue };
            let is_told =
                edited.warnings().iter().any(|warning| warning.cause.contains(site) && is_new(&warning.cause));
            // Two sites that have terms of their own keep them when a lane joins them, with or without a minimum.
            let mut moved =
                scenario.lanes.iter().filter(|lane| lane.to == *site && !valid.scenario().lanes.contains(lane));
            let has_other_terms = moved.any(|lane| valid.scenario().delivery_of(lane).is_some());
            for term in old.difference(new).filter(|term| !(is_told || has_other_terms && **term == Term::Minimum)) {
                ensure!(
                    is_meant(&edit, term, [old, new], &scenario, product),
                    "{edit:?} takes {term:?} from {point:?}"
                );
            }
        }
    }
    Ok(())
}

/// Whether losing a term is what the edit was asked to do.
fn is_meant(edit: &Edit, term: &Term, [old, new]: [&BTreeSet<Term>; 2], edited: &Scenario, product: &str) -> bool {
    let was_a_source = |from: &String| {
        [Term::UsualSource, Term::Backup, Term::Express].iter().any(|role| old.contains(&role(from.clone())))
    };
    let can_send = |from: &String| {
        edited.site(from).is_some_and(|site| site.role == echelon_model::Role::Supplier)
            || edited.stock.iter().any(|stock| stock.site == *from && stock.product == product)
    };
    match term {
        Term::UsualSource(_) => true,
        // Its source is gone, has become the usual one, or was changed by hand.
        Term::Backup(from) | Term::Express(from) => {
            let has_moved = new.difference(old).any(|own| std::mem::discriminant(own) == std::mem::discriminant(term));
            !can_send(from)
                || has_moved
                || (matches!(term, Term::Backup(_)) && new.contains(&Term::UsualSource(from.clone())))
        }
        // They go with the sites and lanes that are removed.
        Term::Minimum | Term::Components => matches!(edit, Edit::Remove(_)),
        // Two sites between which the product went already keep the terms that they had.
        Term::DeliveryCost => new.iter().all(|own| !matches!(own, Term::UsualSource(from) if !was_a_source(from))),
        _ => false,
    }
}

pub fn renaming_changes_nothing(valid: &Valid, dice: &mut Dice) -> Verdict {
    let mut scenario = valid.scenario().clone();
    for table in [Table::Sites, Table::Products] {
        for row in 0..scenario.row_count(table) {
            let name = format!("{} {}", dice.between(0, 9), scenario.row_name((table, row)));
            scenario.apply(&Edit::Set { place: Place::cell(table, row, "id"), value: json!(name) })?;
        }
    }
    let renamed = validate(&scenario).map_err(|problems| format!("{problems:?}"))?;
    ensure!(renamed.warnings().len() == valid.warnings().len(), "it now warns of {:?}", renamed.warnings());
    same_figures(&run_valid(&renamed), &run_valid(valid))
}
