//! The types of action, and the actions that they give in a scenario.

use echelon_model::{
    ChargeGoodsOn, Correlation, Patch, Relation, Role, Scenario, Site, Stock, Table, Verb, nearest, patch,
};
use std::collections::BTreeSet;

/// Each with its key and its label.
const BUILT_IN: [(&str, &str); 9] = [
    ("raise", "Raise a stock level"),
    ("lower", "Lower a stock level"),
    ("larger_orders", "Order more at a time"),
    ("smaller_orders", "Order less at a time"),
    ("review_more", "Review more often"),
    ("review_less", "Review less often"),
    ("centralize", "Centralize a product"),
    ("stock_locally", "Stock a product locally"),
    ("serve_from", "Change a source"),
];
/// The first six types: the field that each scales, and by what.
const SCALINGS: [(&str, &[f64]); 6] = [
    ("level", &[1.1, 1.3]),
    ("level", &[0.9, 0.7]),
    ("order_size", &[1.5]),
    ("order_size", &[0.65]),
    ("review_every", &[0.5]),
    ("review_every", &[2.0]),
];
/// First, then, and their sign. Opposites undo each other; and whatever makes stock less safe calls for more of it.
#[rustfmt::skip]
const USUAL: [(&str, &str, i8); 18] = [
    ("raise", "lower", -1), ("lower", "raise", -1), ("larger_orders", "smaller_orders", -1), ("smaller_orders", "larger_orders", -1),
    ("review_more", "review_less", -1), ("review_less", "review_more", -1), ("centralize", "centralize", -1),
    ("centralize", "stock_locally", -1), ("stock_locally", "stock_locally", -1), ("serve_from", "serve_from", -1),
    ("centralize", "raise", 1), ("smaller_orders", "raise", 1), ("review_less", "raise", 1), ("larger_orders", "lower", 1),
    ("review_more", "lower", 1), ("stock_locally", "lower", 1), ("raise", "smaller_orders", 1), ("lower", "larger_orders", 1),
];
/// A site may be served from this many of the nearest other sources.
const NEAREST_SOURCES: usize = 2;

/// A kind of move, built in or the user's own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActionType {
    /// What rules and correlations call it. For a user's own type, its name.
    pub key: String,
    pub label: String,
}

#[derive(Clone, Debug)]
pub(super) struct Action {
    /// Its place among the [`action_types`].
    pub kind: usize,
    pub site: Option<String>,
    pub product: Option<String>,
    pub patches: Vec<Patch>,
    pub cost: f64,
    /// If it only scales one setting of a stock point: which, and by what. That is its last patch.
    pub scaling: Option<(&'static str, f64)>,
}

/// The built-in ones, and then the scenario's own.
pub fn action_types(scenario: &Scenario) -> Vec<ActionType> {
    let own = patch::names(&scenario.actions).into_iter().map(|name| (name, name));
    BUILT_IN.into_iter().chain(own).map(|(key, label)| ActionType { key: key.into(), label: label.into() }).collect()
}

/// As the scenario has it, or else as usual.
pub fn relation(scenario: &Scenario, first: &str, then: &str) -> Relation {
    let is_given = |row: &&Correlation| row.first == first && row.then == then;
    let usual = USUAL.iter().find(|usual| (usual.0, usual.1) == (first, then));
    let usual = usual.map_or(Relation::Weak, |usual| if usual.2 > 0 { Relation::Positive } else { Relation::Negative });
    scenario.correlations.iter().rfind(is_given).map_or(usual, |row| row.relation)
}

/// A rule that names no type or no site would be silently without effect.
pub(super) fn check_names(scenario: &Scenario) -> Result<(), (&'static str, String)> {
    let types = action_types(scenario);
    let rules = scenario.action_rules.iter().filter_map(|rule| Some(("action_rules", rule.action.as_ref()?)));
    let correlations =
        scenario.correlations.iter().flat_map(|row| [&row.first, &row.then]).map(|name| ("correlations", name));
    if let Some((table, name)) =
        rules.chain(correlations).find(|(_, name)| !types.iter().any(|known| known.key == **name))
    {
        let meant = nearest(name, types.iter().map(|known| &*known.key)).unwrap_or_default();
        return Err((table, format!("There is no type of action called \"{name}\". Did you mean \"{meant}\"?")));
    }
    let unknown =
        scenario.action_rules.iter().filter_map(|rule| rule.site.as_ref()).find(|site| scenario.site(site).is_none());
    unknown.map_or(Ok(()), |site| Err(("action_rules", format!("There is no site called \"{site}\"."))))
}

impl Action {
    fn new(kind: usize, site: Option<&str>, product: Option<&str>, patches: Vec<Patch>) -> Self {
        Self {
            kind,
            site: site.map(String::from),
            product: product.map(String::from),
            patches,
            cost: 0.0,
            scaling: None,
        }
    }

    /// A policy is one setting, though it has a level and an order size.
    pub fn turns_the_same(&self, other: &Self) -> bool {
        let is_review = |action: &Self| action.scaling.map(|(field, _)| field == "review_every");
        let is_same_field = is_review(self).is_some_and(|own| Some(own) == is_review(other));
        is_same_field && (&self.site, &self.product) == (&other.site, &other.product)
    }

    /// The paper relates only actions on the same entity.
    pub fn shares_entity(&self, other: &Self) -> bool {
        let overlap = |a: &Option<String>, b: &Option<String>| a.is_none() || b.is_none() || a == b;
        overlap(&self.site, &other.site) && overlap(&self.product, &other.product)
    }
}

/// Those that the rules allow. Some can be taken only after others.
pub(super) fn all(scenario: &Scenario) -> Result<Vec<Action>, String> {
    let (mut actions, types) = (Vec::new(), action_types(scenario));
    scenario.stock.iter().for_each(|stock| actions.extend(of_stock_point(scenario, stock)));
    scenario.sites.iter().for_each(|site| actions.extend(of_site(scenario, site)));
    for (kind, own) in types.iter().enumerate().skip(BUILT_IN.len()) {
        actions.extend(of_own_type(scenario, kind, &own.key)?);
    }
    actions.retain_mut(|action| {
        let sites = || action.patches.iter().flat_map(|patch| [&patch.site, &patch.from]).flatten();
        let is_of_type = |key: &Option<String>| key.as_ref().is_none_or(|key| *key == types[action.kind].key);
        let rules = scenario.action_rules.iter().filter(|rule| {
            is_of_type(&rule.action) && rule.site.as_ref().is_none_or(|site| sites().any(|own| own == site))
        });
        let (cost, is_allowed) =
            rules.fold((0.0, true), |(cost, is_allowed), rule| (cost + rule.cost, is_allowed && !rule.excluded));
        action.cost = cost;
        is_allowed
    });
    Ok(actions)
}

/// Where goods are charged on purchase, opening stock is free, and no action may get more of it.
fn pin_opening(scenario: &Scenario, site: &str, product: &str, units: f64) -> Option<Patch> {
    (scenario.charge_goods_on == ChargeGoodsOn::Purchase)
        .then(|| Patch::new(Verb::Set, Some(Table::Stock), Some("opening"), units).at(Some(site), Some(product)))
}

fn of_stock_point(scenario: &Scenario, stock: &Stock) -> Vec<Action> {
    let (site, product) = (Some(&*stock.site), Some(&*stock.product));
    let mut actions = Vec::new();
    for (kind, (field, factors)) in SCALINGS.into_iter().enumerate() {
        let is_idle =
            (field == "order_size" && stock.policy.parameters().len() == 1) || (kind == 4 && stock.review_every == 1);
        for factor in factors.iter().filter(|_| !is_idle) {
            let pin = pin_opening(scenario, &stock.site, &stock.product, stock.opening_stock())
                .filter(|_| stock.opening.is_none() && field != "review_every");
            let trigger = stock.policy.trigger();
            let old = if field == "level" { trigger } else { stock.policy.top_level() - trigger };
            // Scaling keeps a whole number whole, and would leave a small one as it is.
            let is_lost = field != "review_every" && old.fract() == 0.0 && ((factor - 1.0) * old).abs() < 0.5;
            let (verb, amount) = if is_lost { (Verb::Shift, (factor - 1.0).signum()) } else { (Verb::Scale, *factor) };
            let scaling = Patch::new(verb, Some(Table::Stock), Some(field), amount).at(site, product);
            let action = Action::new(kind, site, product, pin.into_iter().chain([scaling]).collect());
            actions.push(Action { scaling: Some((field, *factor)), ..action });
        }
    }
    if scenario.stock.iter().any(|other| other.product == stock.product && other.site != stock.site) {
        actions.push(Action::new(
            6,
            site,
            product,
            vec![Patch::new(Verb::Centralize, None, None, ()).at(site, product)],
        ));
    }
    actions
}

fn of_site(scenario: &Scenario, site: &Site) -> Vec<Action> {
    let id = Some(&*site.id);
    let served: BTreeSet<&String> = scenario
        .lanes
        .iter()
        .filter(|lane| lane.from == site.id && site.role == Role::Warehouse)
        .map(|lane| &lane.to)
        .collect();
    let is_customer = |id: &str| scenario.site(id).is_some_and(|site| site.role == Role::Customer);
    let wanted: BTreeSet<&String> = scenario
        .demand
        .iter()
        .filter(|row| served.contains(&row.site) && is_customer(&row.site))
        .map(|row| &row.product)
        .collect();
    let local = wanted.into_iter().map(|product| {
        let patches = [Patch::new(Verb::StockLocally, None, None, ()).at(id, Some(product))]
            .into_iter()
            .chain(pin_opening(scenario, &site.id, product, 0.0));
        Action::new(7, id, Some(product), patches.collect())
    });
    // Without a map, a lane from elsewhere would be as quick and as cheap as the old one, which proves nothing.
    let can_serve = |other: &&Site| match site.role {
        Role::Customer => other.role == Role::Warehouse,
        role => role == Role::Warehouse && other.role != Role::Customer,
    };
    let has_own_terms = scenario.lanes.iter().any(|lane| {
        lane.to == site.id && (lane.km.is_some() || (lane.lead_time.is_some() && site.role == Role::Warehouse))
    });
    let is_new = |other: &&Site| {
        other.id != site.id
            && !has_own_terms
            && scenario.lanes.iter().any(|lane| lane.to == site.id && lane.from != other.id)
    };
    let mut sources: Vec<(f64, &Site)> = scenario
        .sites
        .iter()
        .filter(can_serve)
        .filter(is_new)
        .filter_map(|other| Some((site.position()?.km_to(other.position()?), other)))
        .collect();
    sources.sort_by(|a, b| a.0.total_cmp(&b.0));
    let moves = sources.into_iter().take(NEAREST_SOURCES).map(|(_, source)| {
        let mut patch = Patch::new(Verb::ServeFrom, None, None, ()).at(id, None);
        patch.from = Some(source.id.clone());
        Action::new(8, id, None, vec![patch])
    });
    local.chain(moves).collect()
}

/// One for each site and product that its placeholders can stand for, and that its edits fit.
fn of_own_type(scenario: &Scenario, kind: usize, name: &str) -> Result<Vec<Action>, String> {
    let edits: Vec<&Patch> = scenario.actions.iter().filter(|patch| patch.name == name).collect();
    let template = serde_json::to_string(&edits).expect("a patch has only text keys");
    let choices = |placeholder: &str, ids: Vec<&'_ String>| -> Vec<Option<String>> {
        if template.contains(placeholder) { ids.into_iter().cloned().map(Some).collect() } else { vec![None] }
    };
    let products = choices("{product}", scenario.products.iter().map(|product| &product.id).collect());
    let (mut actions, mut fault) = (Vec::new(), None);
    for site in choices("{site}", scenario.sites.iter().map(|site| &site.id).collect()) {
        for product in &products {
            let escaped = |id: &Option<String>| serde_json::Value::from(id.clone().unwrap_or_default()).to_string();
            let filled = [("{site}", escaped(&site)), ("{product}", escaped(product))]
                .iter()
                .fold(template.clone(), |text, (placeholder, id)| text.replace(placeholder, &id[1..id.len() - 1]));
            let patches: Vec<Patch> = serde_json::from_str(&filled).expect("only text was put into text");
            match scenario.patched(&patches) {
                Ok(_) => actions.push(Action::new(kind, site.as_deref(), product.as_deref(), patches)),
                Err(cause) => fault = Some(cause),
            }
        }
    }
    fault.filter(|_| actions.is_empty()).map_or(Ok(actions), |cause| Err(format!("\"{name}\" fits nowhere. {cause}")))
}
