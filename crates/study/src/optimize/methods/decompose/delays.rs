//! How a shortage travels down a simulated path, and the gradient of that.
//!
//! While customers wait for their goods, what each stock point orders does not depend on any level. So one run
//! with ample stock shows what each would have to cover if its sources never ran short. A source that does has
//! filled its orders only up to some earlier moment, oldest first, and whatever was ordered since is missing one
//! lead time later. With several sources, the one furthest behind counts.

use super::Node;
use echelon_sim::Trace;

/// One replication. Each list is by row of `stock`, and then by day.
pub(super) struct Path {
    pub days: usize,
    /// The trigger at which the day would end with neither stock nor debt.
    pub exposure: Vec<f32>,
    /// Running sums, up to and with the day.
    asked: Vec<f32>,
    ordered: Vec<f32>,
}

/// What is known of each stock point on each day of one path, under some triggers.
#[derive(Default)]
pub(super) struct Sweep {
    /// The trigger that would have been just enough, with the delays from above.
    pub need: Vec<f32>,
    /// The moment up to which it has filled its orders; day d lasts from d to d + 1.
    filled: Vec<f32>,
    /// The source that is furthest behind, and what has been ordered since its moment.
    laggard: Vec<u32>,
    held_up: Vec<f32>,
    /// What one more unit of debt would cost those below.
    debt_price: Vec<f32>,
}

fn on(sums: &[f32], day: usize) -> f32 {
    sums[day] - if day > 0 { sums[day - 1] } else { 0.0 }
}

impl Path {
    /// From a trace under these ample triggers.
    pub fn new(trace: &Trace, triggers: &[f64]) -> Self {
        let mut path =
            Self { days: trace.stock[0].len(), exposure: Vec::new(), asked: Vec::new(), ordered: Vec::new() };
        for (days, trigger) in trace.stock.iter().zip(triggers) {
            let (mut asked, mut ordered) = (0.0, 0.0);
            for day in days {
                (asked, ordered) = (asked + day.asked_by_customers + day.asked_by_sites, ordered + day.ordered);
                path.exposure.push((trigger - day.on_hand + day.owed) as f32);
                path.asked.push(asked as f32);
                path.ordered.push(ordered as f32);
            }
        }
        path
    }

    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        row * self.days..(row + 1) * self.days
    }

    /// What a stock point is asked for, day by day.
    pub fn asked(&self, row: usize) -> impl Iterator<Item = f32> {
        let sums = &self.asked[self.span(row)];
        (0..self.days).map(move |day| on(sums, day))
    }
}

impl Sweep {
    /// Follows the delays from the top down, and gives the cost of stock over the days from `first`.
    pub fn forward(&mut self, path: &Path, nodes: &[Node], order: &[usize], triggers: &[f64], first: usize) -> f64 {
        let (cells, mut moments, mut cost) = (path.exposure.len(), vec![0.0_f32; path.days], 0.0);
        self.need.clone_from(&path.exposure);
        self.filled.resize(cells, 0.0);
        self.laggard.resize(cells, 0);
        self.held_up.resize(cells, 0.0);
        let mut is_source = vec![false; nodes.len()];
        nodes.iter().flat_map(|node| &node.sources).for_each(|&(source, _)| is_source[source] = true);
        for &row in order {
            let (node, span, trigger) = (&nodes[row], path.span(row), triggers[row] as f32);
            moments.iter_mut().zip(1_u32..).for_each(|(moment, end)| *moment = end as f32);
            for &(source, _) in &node.sources {
                for ((moment, laggard), &filled) in
                    moments.iter_mut().zip(&mut self.laggard[span.clone()]).zip(&self.filled[path.span(source)])
                {
                    *laggard = if filled < *moment { source as u32 } else { *laggard };
                    *moment = if filled < *moment { filled } else { *moment };
                }
            }
            let (ordered, asked, held_up) =
                (&path.ordered[span.clone()], &path.asked[span.clone()], &mut self.held_up[span.clone()]);
            for (day, (held_up, &moment)) in held_up.iter_mut().zip(&moments).enumerate() {
                let then = moment as usize;
                *held_up = if then > day {
                    0.0
                } else {
                    ordered[day] - ordered[then] + on(ordered, then) * (then as f32 + 1.0 - moment)
                };
            }
            let need = &mut self.need[span.clone()];
            need.iter_mut().skip(node.lead_time).zip(&*held_up).for_each(|(need, held_up)| *need += held_up);

            // Most points supply nobody, and this is the dearest step.
            if is_source[row] {
                fill(&mut self.filled[span], asked, need, trigger);
            }
            let own: f32 =
                need[first..].iter().map(|need| trigger - need + node.retail as f32 * (need - trigger).max(0.0)).sum();
            cost += node.holding_cost * f64::from(own)
                + inputs_cost(nodes, row) * f64::from(held_up[first..].iter().sum::<f32>());
        }
        cost
    }

    /// Adds the cost's derivative by each trigger. `penalty` gives, for a row and a day, a further price on its need.
    pub fn backward(
        &mut self,
        path: &Path,
        (nodes, order): (&[Node], &[usize]),
        triggers: &[f64],
        first: usize,
        penalty: impl Fn(usize, usize) -> f32,
        gradient: &mut [f64],
    ) {
        self.debt_price.clear();
        self.debt_price.resize(path.exposure.len(), 0.0);
        let mut need_prices = vec![0.0_f32; path.days];
        for &row in order.iter().rev() {
            let (node, span, trigger) = (&nodes[row], path.span(row), triggers[row] as f32);
            let mut slope = 0.0;
            for (day, ((price, &need), &debt_price)) in
                need_prices.iter_mut().zip(&self.need[span.clone()]).zip(&self.debt_price[span.clone()]).enumerate()
            {
                let holding = if day >= first { node.holding_cost as f32 } else { 0.0 };
                *price = if need > trigger { debt_price + holding * node.retail as f32 } else { 0.0 } - holding;
                slope -= *price;
                if day >= first && node.allowance.is_some() {
                    *price += penalty(row, day);
                }
            }
            gradient[row] += f64::from(slope);
            let inputs = inputs_cost(nodes, row) as f32;
            for day in (0..path.days).filter(|day| self.held_up[span.start + day] > 0.0) {
                let price =
                    need_prices.get(day + node.lead_time).unwrap_or(&0.0) + if day >= first { inputs } else { 0.0 };
                let source = path.span(self.laggard[span.start + day] as usize);
                let then = self.filled[source.start + day] as usize;
                // One more unit at the source goes to those who ordered at its moment, in proportion.
                let share = on(&path.ordered[span.clone()], then) / on(&path.asked[source.clone()], then).max(1e-9);
                self.debt_price[source.start + day] += price * share.min(1e3);
            }
        }
    }
}

/// Day by day, the moment up to which a stock point has filled its orders.
fn fill(filled: &mut [f32], asked: &[f32], need: &[f32], trigger: f32) {
    let mut then = 0;
    for (day, (filled, &need)) in filled.iter_mut().zip(need).enumerate() {
        let sent = asked[day] - (need - trigger);
        if sent >= asked[day] {
            (*filled, then) = (day as f32 + 1.0, day);
            continue;
        }
        while then > 0 && asked[then - 1] > sent {
            then -= 1;
        }
        while asked[then] <= sent {
            then += 1;
        }
        *filled = then as f32 + 1.0 - ((asked[then] - sent) / on(asked, then)).clamp(1e-3, 1.0);
    }
}

/// What the sources pay to hold the makings of one unit, which they do for as long as it is held up.
fn inputs_cost(nodes: &[Node], row: usize) -> f64 {
    nodes[row].sources.iter().map(|&(source, units)| nodes[source].holding_cost * units).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use echelon_model::{Policy, examples};
    use echelon_sim::{Draws, RandomStreams};

    /// In a line, nobody competes for stock, so the path must tell exactly what the simulator does.
    #[test]
    fn a_line_has_the_stock_of_the_simulator_and_the_slopes_of_its_differences() {
        let network = crate::compile(&examples::find("serial").unwrap().scenario()).unwrap();
        let (valid, draws) = (network.valid(), Draws::new(&network, RandomStreams::new(1), 0));
        let trace = |levels: &[f64]| {
            Trace::record(
                &network,
                &levels.iter().map(|&level| Policy::BaseStock { level }).collect::<Vec<_>>(),
                &draws,
            )
        };
        let node = |row: usize| Node {
            sources: valid.stock()[row].sources().collect(),
            lead_time: valid.stock()[row].supply.lead_time.mean() as usize,
            holding_cost: valid.scenario().stock[row].holding_cost,
            retail: f64::from(u8::from(valid.demand()[0].source.stock() == Some(row))),
            allowance: None,
        };
        let (nodes, order, ample): (Vec<Node>, _, _) =
            ((0..valid.stock().len()).map(node).collect(), valid.upstream_first(), vec![200.0; valid.stock().len()]);
        let (path, mut sweep) = (Path::new(&trace(&ample), &ample), Sweep::default());
        let levels: Vec<f64> = valid.scenario().stock.iter().map(|stock| 0.9 * stock.policy.top_level()).collect();
        let simulated = |levels: &[f64]| {
            trace(levels)
                .stock
                .iter()
                .zip(&nodes)
                .map(|(days, node)| node.holding_cost * days[20..].iter().map(|day| day.on_hand).sum::<f64>())
                .sum::<f64>()
        };
        let cost = sweep.forward(&path, &nodes, order, &levels, 20);
        assert!((cost / simulated(&levels) - 1.0).abs() < 1e-3, "{cost} against {}", simulated(&levels));
        let mut gradient = vec![0.0; nodes.len()];
        sweep.backward(&path, (&nodes, order), &levels, 20, |_, _| 0.0, &mut gradient);
        for (row, slope) in gradient.iter().enumerate() {
            let at = |by: f64| {
                simulated(
                    &levels
                        .iter()
                        .enumerate()
                        .map(|(other, level)| level + if other == row { by } else { 0.0 })
                        .collect::<Vec<_>>(),
                )
            };
            let difference = (at(0.001) - at(-0.001)) / 0.002;
            assert!((slope / difference - 1.0).abs() < 0.02, "{row}: {slope} against {difference}");
        }
    }
}
