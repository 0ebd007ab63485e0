//! What each stock point has to cover, from demand and lead times: the textbook's view of it.
//! Search ranges, step sizes and starting policies all come from here, so users give none.

use echelon_model::{Distribution, Valid};

#[derive(Clone, Debug, Default)]
pub struct Need {
    /// Units a day, over all customers below the point.
    pub rate: f64,
    variance: f64,
    /// The most that customers could plausibly ask for in one day.
    surge: f64,
    /// The largest usual order of a customer or a site below.
    pub lump: f64,
    /// Over the sites directly below: the sum of their order sizes, and of their squares.
    batches_below: (f64, f64),
    pub fractional: bool,
    /// Mean demand over the lead time and the wait for a review.
    pub cover: f64,
    /// The standard deviation of that demand, and never 0: the natural unit of the point's levels.
    pub spread: f64,
    /// The economic order quantity, kept sensible where costs are missing.
    pub batch: f64,
    /// A reorder point that never runs short, even with no stock upstream.
    pub ample: f64,
}

pub fn needs(valid: &Valid) -> Vec<Need> {
    let scenario = valid.scenario();
    let mut needs = vec![Need::default(); scenario.stock.len()];
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        let Some(need) = links.source.stock().map(|row| &mut needs[row]) else { continue };
        let (mean, variance, every) = (demand.quantity.mean(), demand.quantity.variance(), f64::from(demand.every));
        need.rate += mean / every;
        need.variance += (variance + mean * mean * (1.0 - 1.0 / every)) / every;
        need.surge += highest(&demand.quantity);
        need.lump = need.lump.max(mean);
        need.fractional |= !demand.quantity.is_whole();
    }

    let mut downstream_first: Vec<usize> = (0..needs.len()).collect();
    downstream_first.sort_by_cached_key(|&row| std::cmp::Reverse(valid.upwards_from(row).count()));
    let horizon = f64::from(scenario.days + scenario.warm_up_days);
    for row in downstream_first {
        let (stock, supply) = (&scenario.stock[row], &valid.stock()[row].supply);
        let longest_wait = |row: usize| {
            highest(&valid.stock()[row].supply.lead_time).ceil() + f64::from(scenario.stock[row].review_every)
        };
        let exposure = valid.upwards_from(row).map(longest_wait).sum::<f64>().min(horizon);
        let days = (supply.lead_time.mean().ceil().max(1.0) + f64::from(stock.review_every - 1)).min(horizon);
        let need = &mut needs[row];

        let per_order = stock.order_cost + scenario.lanes[supply.lane].cost_per_shipment;
        let economic =
            if per_order > 0.0 { (2.0 * per_order * need.rate / stock.holding_cost.max(1e-12)).sqrt() } else { 0.0 };
        need.batch =
            economic.min(need.rate * horizon).max(need.rate).max(stock.min_order).max(stock.pack_size.unwrap_or(0.0));
        need.cover = need.rate * days;
        let late = need.rate * supply.lead_time.variance().sqrt().min(horizon);
        let spread = (days * need.variance + late * late + need.batches_below.1 / 6.0).sqrt().max(need.rate / 4.0);
        need.spread = if spread > 0.0 { spread } else { 1.0 };
        need.ample =
            need.rate * exposure + 6.0 * (exposure * need.variance).sqrt() + need.surge + 2.0 * need.batches_below.0;

        if let Some(parent) = valid.parent(row) {
            let (child, parent) = (need.clone(), &mut needs[parent]);
            parent.rate += child.rate;
            parent.variance += child.variance;
            parent.surge += child.surge;
            parent.lump = parent.lump.max(child.batch);
            parent.batches_below.0 += child.batch + child.batches_below.0;
            parent.batches_below.1 += child.batch * child.batch;
            parent.fractional |= child.fractional;
        }
    }
    needs
}

/// A value that is exceeded about once in ten thousand draws, or less.
fn highest(distribution: &Distribution) -> f64 {
    let (mean, variance) = (distribution.mean(), distribution.variance());
    match distribution {
        Distribution::Sample(values) | Distribution::Replay(values) => values.iter().copied().fold(0.0, f64::max),
        Distribution::Uniform { max, .. } => *max,
        Distribution::Normal { .. } => mean + 4.0 * variance.sqrt(),
        _ => mean + 4.0 * variance.sqrt() + 6.0 * variance / mean.max(1e-12),
    }
}
