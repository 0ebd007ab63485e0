//! Why a target is missed, found by experiment: on the same luck, each thing that may hold a stock point back is
//! lifted in turn.

use crate::evaluate::{Batch, Executor, Sample};
use crate::format::{exact, list, percent_against};
use crate::{Error, Report};
use echelon_model::{Scenario, Valid};
use echelon_sim::{Network, RandomStreams, Width};
use std::collections::BTreeSet;

/// The nearest to the stock point are tried first.
const MOST_TRIED: usize = 12;
/// Of the gap to the target. What closes less is not named as a cause.
const WORTH_NAMING: f64 = 1.0 / 3.0;

/// Something other than a policy that may hold a stock point back.
struct Constraint {
    /// As in "The cause is ...".
    name: String,
    /// The row of `stock` to look at.
    stock: usize,
    lift: Box<dyn Fn(&mut Scenario)>,
}

/// The stock point, and then all that it draws on, the nearest first.
fn upstream(valid: &Valid, stock: usize) -> Vec<usize> {
    let (mut rows, mut seen, mut next) = (vec![stock], BTreeSet::from([stock]), 0);
    while let Some(&row) = rows.get(next) {
        rows.extend(valid.stock()[row].sources().map(|source| source.0).filter(|&source| seen.insert(source)));
        next += 1;
    }
    rows
}

fn constraints(valid: &Valid, weakest: usize) -> Vec<Constraint> {
    let (scenario, mut all) = (valid.scenario(), Vec::<Constraint>::new());
    let mut add = |is_set: bool, stock: usize, name: &dyn Fn() -> String, lift: Box<dyn Fn(&mut Scenario)>| {
        if let Some(name) = is_set.then(name).filter(|name| all.iter().all(|known| known.name != *name)) {
            all.push(Constraint { name, stock, lift });
        }
    };
    for row in upstream(valid, weakest) {
        let (stock, links, name) = (&scenario.stock[row], &valid.stock()[row], scenario.stock_name(row));
        let amount = |units: Option<f64>| exact(units.unwrap_or(0.0));
        let sources = links.supplies().filter_map(|supply| Some(&scenario.lanes[supply.lane_row()?].from));
        for site in [&stock.site].into_iter().chain(sources) {
            let place = scenario.sites.iter().position(|own| own.id == *site).unwrap_or(links.site);
            let (limit, id) = (scenario.sites[place].daily_limit, site.clone());
            add(
                limit.is_some(),
                row,
                &|| format!("{site}'s daily limit of {}", amount(limit)),
                Box::new(move |own| own.sites[place].daily_limit = None),
            );
            let is_closed = scenario.closures.iter().any(|closure| closure.site == *site);
            add(
                is_closed,
                row,
                &|| format!("the closure of {site}"),
                Box::new(move |own| own.closures.retain(|closure| closure.site != id)),
            );
        }
        add(
            stock.cap.is_some(),
            row,
            &|| format!("the cap of {} on the orders of {name}", amount(stock.cap)),
            Box::new(move |own| own.stock[row].cap = None),
        );
        let capacity = stock.production_capacity;
        add(
            capacity.is_some(),
            row,
            &|| format!("the production capacity of {name}, {} a day", amount(capacity)),
            Box::new(move |own| own.stock[row].production_capacity = None),
        );
        let (product, life) = (links.product, scenario.products[links.product].shelf_life);
        // It stays a product with a shelf life, so that its lots and its limit on waste remain valid.
        let lasts = Box::new(move |own: &mut Scenario| {
            own.products[product].shelf_life = Some(own.warm_up_days + own.days + 1).max(life)
        });
        add(life.is_some(), row, &|| format!("the shelf life of {}", stock.product), lasts);
    }
    for (row, event) in scenario.events.iter().enumerate() {
        let is_same = event.clone();
        add(
            row < MOST_TRIED,
            weakest,
            &|| format!("the event \"{}\"", event.name()),
            Box::new(move |own| own.events.retain(|other| *other != is_same)),
        );
    }
    all.truncate(MOST_TRIED);
    all
}

/// One missed target, as it stands at its weakest stock point.
pub struct Inquest<'a, W> {
    pub network: &'a Network,
    pub report: &'a Report,
    /// A row of `targets`.
    pub target: usize,
    pub weakest: usize,
    pub seed: u64,
    pub workers: &'a W,
}

impl<W: Executor<Batch>> Inquest<'_, W> {
    /// The target's rate after a change. Only the weakest point is judged, since filling its source would flatter that
    /// source's own customers.
    async fn rate_after(&self, change: &dyn Fn(&mut Scenario)) -> Result<f64, Error> {
        let (mut changed, weakest) = (self.network.valid().scenario().clone(), &self.report.stock[self.weakest]);
        change(&mut changed);
        let target = &mut changed.targets[self.target];
        if target.site.is_none() {
            (target.site, target.product) = (Some(weakest.site.clone()), Some(weakest.product.clone()));
        }
        let replications = self.report.replications.min((100_000 / self.network.work()).max(10) as u32);
        let sample = Sample::new(RandomStreams::new(self.seed), replications, 1);
        let readings =
            sample.read(&crate::compile(&changed)?, vec![changed.policies()], Width::Simd, self.workers).await?;
        Ok(readings[0].targets[self.target].value())
    }

    /// The cause in a sentence, and the row of `stock` to look at.
    pub async fn cause(&self) -> Result<(String, usize), Error> {
        let (valid, min) = (self.network.valid(), self.report.targets[self.target].min);
        let (constraints, name) = (constraints(valid, self.weakest), |stock: usize| valid.scenario().stock_name(stock));
        let sources: Vec<usize> = valid.stock()[self.weakest].sources().map(|source| source.0).collect();
        let own = format!("The cause is {}'s own stock", name(self.weakest));
        let is_made = valid.stock()[self.weakest].supply.lane_row().is_none();
        if constraints.is_empty() && sources.is_empty() {
            return Ok((
                own + if is_made { ", or its production." } else { ": its supplier never runs out." },
                self.weakest,
            ));
        }
        let now = self.rate_after(&|_| {}).await?;
        let (is_telling, reached) =
            (|rate: f64| rate >= min || rate - now > WORTH_NAMING * (min - now), |rate| percent_against(rate, min));
        let mut best = None::<(&Constraint, f64)>;
        for constraint in &constraints {
            let rate = self.rate_after(&constraint.lift).await?;
            best = best.filter(|best| best.1 >= rate).or(Some((constraint, rate)));
        }
        let filled = |own: &mut Scenario| sources.iter().for_each(|&source| own.stock[source].opening = Some(1e9));
        let with_full_sources = if sources.is_empty() { now } else { self.rate_after(&filled).await? };
        // Full sources hide whatever holds those back, so a constraint that is enough by itself is the deeper cause.
        if let Some((constraint, rate)) =
            best.filter(|best| best.1 > now && is_telling(best.1) && (best.1 >= min || best.1 >= with_full_sources))
        {
            let lead = if rate >= min { "The cause is" } else { "The main cause is" };
            return Ok((
                format!("{lead} {}: without that, the same policy would reach {}.", constraint.name, reached(rate)),
                constraint.stock,
            ));
        }
        if constraints.len() > 1 && !is_telling(with_full_sources) {
            let rate = self.rate_after(&|own| constraints.iter().for_each(|constraint| (constraint.lift)(own))).await?;
            if rate > now && is_telling(rate) {
                let names: Vec<String> = constraints.iter().map(|constraint| constraint.name.clone()).collect();
                return Ok((
                    format!(
                        "Several things hold it back together: without {}, it would reach {}.",
                        list(&names),
                        reached(rate)
                    ),
                    self.weakest,
                ));
            }
        }
        let fill_rate = |row: &usize| self.report.stock[*row].fill_rate.mean;
        let Some(&parent) = sources.iter().min_by(|a, b| fill_rate(a).total_cmp(&fill_rate(b))) else {
            let (constraint, rate) = best.expect("there is a constraint or a source");
            return Ok((
                format!("{own}: even without {}, it would reach only {}.", constraint.name, reached(rate)),
                self.weakest,
            ));
        };
        let (source, rate) =
            (name(parent) + if sources.len() > 1 { " and its other sources" } else { "" }, reached(with_full_sources));
        Ok(match with_full_sources {
            full if full >= min => (
                format!(
                    "The cause is its supplier, {source}: if that never ran out, the same policy would reach {rate}."
                ),
                parent,
            ),
            full if is_telling(full) => (
                format!(
                    "Both its own stock and its supplier's are short: if {source} never ran out, it would reach {rate}."
                ),
                self.weakest,
            ),
            _ => (format!("{own}: even if {source} never ran out, it would reach only {rate}."), self.weakest),
        })
    }
}
