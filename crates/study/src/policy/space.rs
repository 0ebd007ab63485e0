//! Policies as points of a search space, within each stock point's capacity and the user's limits.

use super::needs::{Need, needs};
use echelon_model::{Parameter, Place, Policy, Problem, Stock, Table, Valid};
use echelon_search::solvers::{Move, Triangle};
use echelon_search::{Point, Space, Variable};
use echelon_sim::Scorer;

pub struct PolicySpace {
    pub space: Space,
    pub stock: Vec<StockVariables>,
}

/// One stock point's share of the space.
pub struct StockVariables {
    pub need: Need,
    pub step: f64,
    kind: Policy,
    orders: Orders,
    capacity: f64,
    /// For the policy's first parameter and its second, if any: the range, and the variable if it is free.
    parameters: Vec<(Variable, Option<usize>)>,
}

/// The sizes that a stock point's orders can have.
#[derive(Clone, Copy)]
struct Orders {
    least: f64,
    pack: Option<f64>,
}

impl Orders {
    const ANY: Self = Self { least: 0.0, pack: None };

    fn of(stock: &Stock, step: f64) -> Self {
        let pack = stock.pack_size;
        let grid = Variable { min: 0.0, max: f64::MAX, step: pack.unwrap_or(step) };
        Self { least: grid.snap((stock.min_order / grid.step - 1e-9).ceil().max(1.0) * grid.step), pack }
    }

    fn allow(self, quantity: f64) -> bool {
        let is_whole = |packs: f64| (packs - packs.round()).abs() < 1e-6;
        self.pack.is_none_or(|pack| is_whole(quantity / pack))
    }
}

impl PolicySpace {
    /// Fails when limits and capacity leave a stock point no policy at all.
    pub fn new(valid: &Valid) -> Result<Self, Problem> {
        let mut space = Space::default();
        let mut all = Vec::new();
        for (row, (stock, need)) in valid.scenario().stock.iter().zip(needs(valid)).enumerate() {
            let step = if need.fractional {
                libm::exp10(libm::log10(need.spread / 100.0).floor().clamp(-6.0, 0.0))
            } else {
                1.0
            };
            // Limits that leave no orderable policy, or none that stays within the capacity, still have their way.
            let orders = Orders::of(stock, step);
            let ranges = ranges(stock, &need, step, orders).or_else(|| ranges(stock, &need, step, Orders::ANY));
            let ranges = ranges.ok_or_else(|| {
                let cause =
                    format!("No policy at {} fits both its limits and its capacity.", valid.scenario().stock_name(row));
                Problem::error(
                    Place::cell(Table::Stock, row, "limits"),
                    cause,
                    "Unlock a parameter, widen a limit or raise the capacity.",
                )
            })?;
            let mut add = |range: Variable| {
                let variable = (range.min < range.max).then_some(space.variables.len());
                space.variables.extend(variable.map(|_| range));
                (range, variable)
            };
            let parameters: Vec<_> = ranges.into_iter().map(&mut add).collect();
            if let (Policy::MinMax { .. }, [(_, Some(low)), (_, Some(high))]) = (stock.policy, &parameters[..]) {
                space.ordered.push((*low, *high));
            }
            all.push(StockVariables {
                need,
                step,
                kind: stock.policy,
                orders,
                capacity: stock.capacity.unwrap_or(f64::INFINITY),
                parameters,
            });
        }
        Ok(Self { space, stock: all })
    }

    pub fn policies(&self, point: &[f64]) -> Vec<Policy> {
        self.stock.iter().map(|stock_vars| stock_vars.policy(point)).collect()
    }

    /// The nearest point to any policies of the right kinds.
    pub fn point(&self, policies: &[Policy]) -> Point {
        let values = self
            .stock
            .iter()
            .zip(policies)
            .flat_map(|(stock_vars, policy)| stock_vars.parameters.iter().zip(policy.values()));
        self.space.repair(values.filter(|((_, variable), _)| variable.is_some()).map(|(_, (_, value))| value).collect())
    }

    /// Whether policies keep to the limits and capacities and can be ordered, on the grid of steps or not.
    pub fn allows(&self, policies: &[Policy]) -> bool {
        self.stock.iter().zip(policies).all(|(stock_vars, policy)| {
            let is_orderable = match (policy, &stock_vars.parameters[..]) {
                (Policy::FixedQuantity { quantity, .. }, [_, (_, Some(_))]) => stock_vars.orders.allow(*quantity),
                _ => true,
            };
            policy.top_level() <= stock_vars.capacity
                && is_orderable
                && stock_vars
                    .parameters
                    .iter()
                    .zip(policy.values())
                    .all(|((range, _), (_, value))| range.contains(value))
        })
    }

    /// `batches` times the economic batch, over lead-time demand plus `safety` standard deviations of it.
    pub fn textbook(&self, batches: f64, safety: impl Fn(usize) -> f64) -> Point {
        let policy = |(row, stock_vars): (usize, &StockVariables)| {
            stock_vars.shaped(
                stock_vars.need.lead_time_demand + safety(row) * stock_vars.need.spread,
                batches * stock_vars.need.batch,
            )
        };
        self.point(&self.stock.iter().enumerate().map(policy).collect::<Vec<_>>())
    }

    /// As much stock as is useful and allowed.
    pub fn generous(&self) -> Point {
        let policy = |stock_vars: &StockVariables| {
            let highest = stock_vars.parameters[0].0.max;
            stock_vars.shaped(highest, stock_vars.need.batch.min(stock_vars.capacity - highest).max(stock_vars.step))
        };
        self.point(&self.stock.iter().map(policy).collect::<Vec<_>>())
    }

    /// A first guess at how far to look: along each point's level, and along its batch size.
    pub fn spread(&self, scale: f64) -> Triangle {
        let mut rows = Triangle::new();
        for stock_vars in &self.stock {
            let (level, batch) = (scale * stock_vars.level_scale(), scale * stock_vars.batch_scale());
            let free: Vec<usize> =
                (0..stock_vars.parameters.len()).filter(|&index| stock_vars.parameters[index].1.is_some()).collect();
            for &index in &free {
                let mut row = vec![0.0; rows.len() + 1];
                row[rows.len()] = if index == 0 { level } else { batch };
                if index == 1 && free.len() == 2 && matches!(stock_vars.kind, Policy::MinMax { .. }) {
                    row[rows.len() - 1] = level;
                }
                rows.push(row);
            }
        }
        rows
    }

    /// Single steps in each parameter and each level, and one level traded for another's.
    pub fn moves(&self) -> Vec<Move> {
        const MOST_TRADING: usize = 12;
        let mut moves = Vec::new();
        for (row, stock_vars) in self.stock.iter().enumerate() {
            for sign in [1.0, -1.0] {
                let step = |&(range, variable): &(Variable, Option<usize>)| Some((variable?, sign * range.step));
                let free: Vec<(usize, f64)> = stock_vars.parameters.iter().filter_map(step).collect();
                moves.extend(free.iter().map(|&step| vec![step]));
                if let [first, (second, by)] = free[..] {
                    moves.extend([vec![first, (second, by)], vec![first, (second, -by)]]);
                }
            }
            for (_, other) in
                self.stock.iter().enumerate().filter(|(other, _)| *other != row && self.stock.len() <= MOST_TRADING)
            {
                moves.push([stock_vars.raise(stock_vars.step), other.raise(-other.step)].concat());
            }
        }
        moves.retain(|changes| !changes.is_empty());
        moves
    }

    /// Whether single steps are large enough to be worth trying one by one.
    pub fn is_coarse(&self) -> bool {
        self.stock.iter().any(|stock_vars| stock_vars.step > stock_vars.need.spread / 30.0)
    }

    /// The ticks to a unit at which a [rough](Scorer::rough) scorer counts the most stock of any sensible policy and
    /// still sees the smallest. `None` if they are too far apart.
    pub fn rough_ticks(&self) -> Option<f64> {
        let most = |own: &StockVariables| own.need.ample + 3.0 * own.need.batch + own.need.lump;
        let ticks = (Scorer::MOST_TICKS / self.stock.iter().map(most).fold(1.0, f64::max)).min(1e6);
        let decade = libm::exp10(libm::log10(ticks).floor());
        let ticks = (ticks / decade).floor() * decade;
        let is_seen = |own: &StockVariables| {
            let is_whole = !own.need.fractional && own.orders.pack.is_none_or(|pack| pack.fract() == 0.0);
            (is_whole && ticks >= 1.0) || ticks * own.need.spread.min(own.need.rate * 4.0) >= 400.0
        };
        self.stock.iter().filter(|own| own.need.rate > 0.0).all(is_seen).then_some(ticks)
    }

    pub fn moved(&self, point: &[f64], changes: impl IntoIterator<Item = (usize, f64)>) -> Point {
        let mut point = point.to_vec();
        changes.into_iter().for_each(|(variable, by)| point[variable] += by);
        // Clamping first keeps a level that meets its bound from swapping s and S.
        self.point(&self.policies(&point))
    }
}

impl StockVariables {
    /// The move that adds stock and leaves the batch size alone, as far as locks allow.
    pub fn raise(&self, by: f64) -> Move {
        let keeps_quantity = matches!(self.kind, Policy::FixedQuantity { .. }) && self.parameters[0].1.is_some();
        let parameters = self.parameters.iter().take(if keeps_quantity { 1 } else { 2 });
        parameters.filter_map(|parameter| Some((parameter.1?, by))).collect()
    }

    pub fn level_scale(&self) -> f64 {
        let batch = if self.parameters.len() == 2 { self.need.batch } else { 0.0 };
        (self.need.spread + 0.1 * batch).max(self.step)
    }

    pub fn batch_scale(&self) -> f64 {
        (0.5 * self.need.batch + 0.25 * self.need.spread).max(self.step)
    }

    /// The range of the reorder point, or of the base-stock level.
    pub fn triggers(&self) -> Variable {
        self.parameters[0].0
    }

    fn shaped(&self, trigger: f64, batch: f64) -> Policy {
        match self.kind {
            Policy::MinMax { .. } => Policy::MinMax { reorder_point: trigger, order_up_to: trigger + batch },
            Policy::FixedQuantity { .. } => Policy::FixedQuantity { reorder_point: trigger, quantity: batch },
            Policy::BaseStock { .. } => Policy::BaseStock { level: trigger },
        }
    }

    fn policy(&self, point: &[f64]) -> Policy {
        let value = |index: usize| {
            let (range, variable) = self.parameters[index];
            variable.map_or(range.min, |variable| range.snap(point[variable]))
        };
        match self.kind {
            Policy::MinMax { .. } => Policy::MinMax { reorder_point: value(0).min(value(1)), order_up_to: value(1) },
            Policy::BaseStock { .. } => Policy::BaseStock { level: value(0) },
            Policy::FixedQuantity { .. } => {
                let (mut reorder_point, quantity) = (value(0), value(1));
                let range = self.parameters[0].0;
                if reorder_point + quantity > self.capacity {
                    reorder_point = range.snap(self.capacity - quantity);
                }
                if reorder_point + quantity > self.capacity {
                    reorder_point = range.snap(reorder_point - self.step);
                }
                Policy::FixedQuantity { reorder_point, quantity }
            }
        }
    }
}

/// The range of each parameter: wide enough for any sensible policy and for the current one, then cut
/// to the user's limits, to what can be ordered, and to what stays within the capacity once it is rounded up.
/// `None` if those contradict each other.
fn ranges(stock: &Stock, need: &Need, step: f64, orders: Orders) -> Option<Vec<Variable>> {
    const FAR: f64 = 1e12;
    let capacity = stock.capacity.unwrap_or(FAR);
    let firm = |parameter: Parameter, value: f64| match stock.limits.get(&parameter) {
        Some(limit) if limit.locked => (value, value),
        Some(limit) => (limit.min.unwrap_or(-FAR), limit.max.unwrap_or(FAR)),
        None => (-FAR, FAR),
    };
    let mut firm: Vec<(f64, f64)> = stock.policy.values().map(|(parameter, value)| firm(parameter, value)).collect();
    let largest_batch = 4.0 * need.batch + 3.0 * need.lump + need.lead_time_demand + 4.0 * step;
    let trigger = (-(need.batch + need.lump + step), need.ample + step);
    // An order is at least one step before it is rounded up.
    let beyond = |order: f64| (order - step).max(0.0);
    let mut steps = [step; 2];
    let usual = match stock.policy {
        Policy::MinMax { .. } => {
            firm[1] = (firm[1].0.max(firm[0].0), firm[1].1.min(capacity - beyond(orders.pack.unwrap_or(0.0))));
            firm[0].1 = firm[0].1.min(firm[1].1).min(capacity - if orders.least > step { orders.least } else { 0.0 });
            vec![trigger, (0.0, trigger.1.max(firm[0].0) + largest_batch)]
        }
        Policy::FixedQuantity { .. } => {
            steps[1] = orders.pack.unwrap_or(step);
            firm[1].0 =
                firm[1].0.max(step.min(firm[1].1).max(1e-6)).max(if orders.least > step { orders.least } else { 0.0 });
            firm[1].1 = firm[1].1.min(capacity - firm[0].0).min(FAR);
            firm[0].1 = firm[0].1.min(capacity - firm[1].0);
            vec![trigger, (step, largest_batch)]
        }
        Policy::BaseStock { .. } => {
            firm[0].1 = firm[0].1.min(capacity - beyond(orders.least));
            vec![(0.0, trigger.1)]
        }
    };
    let range = |(index, (_, now)): (usize, (Parameter, f64))| {
        let ((least, most), (low, high), step) = (firm[index], usual[index], steps[index]);
        let grid = Variable { min: -FAR, max: FAR, step };
        // Limits are rounded inwards to the grid, unless no value of the grid lies between them.
        let inwards = |limit: f64, by: f64| {
            if (grid.snap(limit) - limit) * by < 0.0 { grid.snap(limit + by) } else { grid.snap(limit) }
        };
        let on_grid = (inwards(least, step), inwards(most, -step));
        let (least, most) = if on_grid.0 <= on_grid.1 { on_grid } else { (least, most) };
        let within = |value: f64| grid.snap(value).max(least).min(most);
        (least <= most).then(|| Variable {
            min: within(low.min(now - step / 2.0 + 1e-9)),
            max: within(high.max(now + step / 2.0 - 1e-9)),
            step,
        })
    };
    if orders.least > capacity {
        return None;
    }
    let mut ranges: Vec<Variable> = stock.policy.values().enumerate().map(range).collect::<Option<_>>()?;
    match (stock.policy, &mut ranges[..]) {
        (Policy::FixedQuantity { .. }, [trigger, quantity]) => {
            // Whatever the quantity, some reorder point in range must fit under the capacity.
            let room = ((capacity - trigger.min) / quantity.step).floor() * quantity.step;
            quantity.max = quantity.max.min(room).max(quantity.min);
            trigger.min = trigger.min.min(capacity - quantity.max);
        }
        (Policy::MinMax { .. }, [trigger, top]) => top.min = top.min.max(trigger.min).min(top.max),
        _ => {}
    }
    Some(ranges)
}
