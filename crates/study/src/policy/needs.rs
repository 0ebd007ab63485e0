//! What each stock point has to cover, from demand and lead times: the textbook's view of it.
//! Search ranges, step sizes and starting policies all come from here, so users give none.

use echelon_model::{Demand, Distribution, EventKind, Scenario, Stock, Valid, cheapest_batch};

#[derive(Clone, Debug, Default)]
pub struct Need {
    /// Units a day, over all customers below the point.
    pub rate: f64,
    pub variance: f64,
    /// The most that customers could plausibly ask for in one day.
    surge: f64,
    /// What events and seasons may ask of it beyond the usual.
    upset: f64,
    /// The largest usual order of a customer or a site below.
    pub lump: f64,
    /// Over the sites directly below: the sum of their order sizes, and of their squares.
    batches_below: (f64, f64),
    pub fractional: bool,
    /// Mean demand over the lead time and the wait for a review.
    pub lead_time_demand: f64,
    /// The standard deviation of that demand, and never 0: the natural unit of the point's levels.
    pub spread: f64,
    /// The economic order quantity, kept sensible where costs are missing.
    pub batch: f64,
    /// A reorder point that never runs short, even with no stock upstream.
    pub ample: f64,
    /// The most days from a review to the arrival of its order, with no stock upstream.
    pub exposure: f64,
    /// By how much one rare order of a customer below may exceed the usual.
    pub giant: f64,
}

pub fn needs(valid: &Valid) -> Vec<Need> {
    let scenario = valid.scenario();
    let horizon = f64::from(scenario.days + scenario.warm_up_days);
    let delays = scenario.events.iter().filter(|event| event.kind != EventKind::Demand);
    let outage = delays.map(|event| highest(&event.days).max(event.extra_days.into())).fold(0.0, f64::max).min(horizon);
    let mut depths = vec![0; scenario.stock.len()];
    for &row in valid.upstream_first() {
        depths[row] = valid.stock()[row].sources().map(|(source, _)| depths[source] + 1).max().unwrap_or(0);
    }
    let mut needs = vec![Need::default(); scenario.stock.len()];
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        let (peak, surge_days) = busiest(scenario, demand);
        for (row, share) in links.sources() {
            let (mean, variance, every) = (demand.quantity.mean(), demand.quantity.variance(), f64::from(demand.every));
            let need = &mut needs[row];
            need.rate += share * mean / every;
            need.variance += share * (variance + mean * mean * (1.0 - 1.0 / every)) / every;
            need.surge += highest(&demand.quantity) * peak;
            need.upset += mean / every * ((peak - 1.0) * surge_days + (1.0 - share) * outage);
            need.lump = need.lump.max(mean);
            need.giant = need.giant.max(rare_excess(&demand.quantity) * peak);
            need.fractional |= !demand.quantity.is_whole();
        }
    }

    let mut exposures = vec![0.0; needs.len()];
    for &row in valid.upstream_first() {
        let links = &valid.stock()[row];
        let own = links.supplies().map(|supply| highest(&supply.lead_time).ceil()).fold(0.0, f64::max);
        let above = links.sources().map(|(source, _)| exposures[source]).fold(0.0, f64::max);
        exposures[row] = own + f64::from(longest_review(&scenario.stock[row])) + above + days_closed(valid, row);
    }
    // By delivery, the stock points that share its cost.
    let mut sharing = vec![0.0; scenario.deliveries.len()];
    valid
        .stock()
        .iter()
        .filter_map(|links| scenario.delivery_of(&scenario.lanes[links.supply.lane_row()?]))
        .for_each(|row| sharing[row] += 1.0);
    let mut downstream_first: Vec<usize> = (0..needs.len()).collect();
    downstream_first.sort_by_key(|&row| std::cmp::Reverse(depths[row]));
    for row in downstream_first {
        let (stock, links) = (&scenario.stock[row], &valid.stock()[row]);
        let (supply, exposure) = (&links.supply, (exposures[row] + outage).min(horizon));
        let lead_time: f64 = links.supplies().map(|supply| supply.share * supply.lead_time.mean().ceil()).sum();
        let days = (lead_time.max(1.0) + f64::from(stock.review_days() - 1)).min(horizon);

        let need = &mut needs[row];
        need.exposure = exposures[row];
        let (lane, product) = (supply.lane_row().map(|lane| &scenario.lanes[lane]), &scenario.products[links.product]);
        let delivery = lane
            .and_then(|lane| scenario.delivery_of(lane))
            .map_or(0.0, |row| scenario.deliveries[row].cost / sharing[row]);
        let per_order = stock.order_cost + lane.map_or(0.0, |lane| lane.cost_per_shipment) + delivery;
        let economic =
            if per_order > 0.0 { (2.0 * per_order * need.rate / stock.holding_cost.max(1e-12)).sqrt() } else { 0.0 };
        let discounts = if supply.source.stock().is_none() { scenario.discounts(product) } else { Vec::new() };
        let economic = cheapest_batch(economic, &discounts, need.rate, per_order, stock.holding_cost);
        let economic = product.shelf_life.map_or(economic, |days| economic.min(need.rate * f64::from(days) / 2.0));
        need.batch =
            economic.min(need.rate * horizon).max(need.rate).max(stock.min_order).max(stock.pack_size.unwrap_or(0.0));
        need.lead_time_demand = need.rate * days;
        let late = need.rate * supply.lead_time.variance().sqrt().min(horizon);
        let spread = (days * need.variance + late * late + need.batches_below.1 / 6.0).sqrt().max(need.rate / 4.0);
        need.spread = if spread > 0.0 { spread } else { 1.0 };
        need.ample = need.rate * exposure
            + 6.0 * (exposure * need.variance).sqrt()
            + need.surge
            + 2.0 * need.batches_below.0
            + need.upset;

        let child = need.clone();
        for (source, units) in links.sources() {
            // A backup usually sends nothing, but must be able to send it all.
            let (parent, most) = (&mut needs[source], if links.components.is_empty() { 1.0 } else { units });
            parent.rate += child.rate * units;
            parent.variance += child.variance * units * units;
            parent.surge += child.surge * most;
            parent.giant = parent.giant.max(child.giant * most);
            parent.upset += child.upset * most + child.rate * (most - units) * outage;
            parent.lump = parent.lump.max(child.batch * most);
            parent.batches_below.0 += (child.batch + child.batches_below.0) * most;
            parent.batches_below.1 += child.batch * child.batch * units * units;
            parent.fractional |= child.fractional || most.fract() != 0.0;
        }
    }
    needs
}

fn longest_review(stock: &Stock) -> u32 {
    if stock.review_on.is_empty() { stock.review_every } else { 7 }
}

/// The most that weekends and closures add to an order's journey.
fn days_closed(valid: &Valid, row: usize) -> f64 {
    let (scenario, schedule, lead_days) =
        (valid.scenario(), valid.schedule(row, &valid.stock()[row].supply), valid.lead_days(row));
    let days = (0..=scenario.days + scenario.warm_up_days).take_while(|_| !schedule.is_plain());
    days.map(|day| schedule.delivery(day, lead_days).saturating_sub(day.saturating_add(lead_days)))
        .max()
        .map_or(0.0, f64::from)
}

/// The most that a row's demand is ever multiplied by, and about how many days that may last.
fn busiest(scenario: &Scenario, demand: &Demand) -> (f64, f64) {
    let events = scenario
        .events
        .iter()
        .filter(|event| event.scales(demand))
        .map(|event| (event.factor.unwrap_or(1.0), highest(&event.days)));
    let patterns = scenario.patterns.iter().filter(|pattern| pattern.scales(demand)).map(|pattern| {
        (
            pattern.factors.iter().copied().fold(1.0, f64::max),
            f64::from(pattern.cycle_days) / pattern.factors.len() as f64,
        )
    });
    let (peak, days) = events
        .chain(patterns)
        .fold((1.0, 0.0), |(peak, most): (f64, f64), (factor, days)| (peak * factor.max(1.0), most.max(days)));
    (peak.min(1e6), days.min(scenario.days.into()))
}

/// A value that is exceeded about once in ten thousand draws, or less.
pub fn highest(distribution: &Distribution) -> f64 {
    let (mean, variance) = (distribution.mean(), distribution.variance());
    match distribution {
        Distribution::Sample(values) | Distribution::Replay(values) => values.iter().copied().fold(0.0, f64::max),
        Distribution::Uniform { max, .. } => *max,
        Distribution::Normal { .. } => mean + 4.0 * variance.sqrt(),
        _ => mean + 4.0 * variance.sqrt() + 6.0 * variance / mean.max(1e-12),
    }
}

/// How far above its mean a draw can be, but for a tail that carries a few thousandths of that mean.
pub fn rare_excess(distribution: &Distribution) -> f64 {
    let (mean, variance) = (distribution.mean(), distribution.variance());
    match distribution {
        _ if !distribution.is_random() => 0.0,
        Distribution::Poisson { .. } | Distribution::NegativeBinomial { .. } => {
            1.0 + 4.0 * variance.sqrt() + 6.0 * (variance / mean - 1.0)
        }
        _ => highest(distribution) - mean,
    }
}
