//! One replication as an accountant sees it: what is bought and when, and what each period sells and ends with.

use crate::kernel::{Levels, Observer, State};
use crate::network::{Intake, Network, Point, TICKS};
use crate::random::Draws;
use crate::share_out::{Need, share_out};

/// Goods from outside, for a row of `stock`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Purchase {
    pub row: usize,
    pub day: u32,
    pub units: f64,
}

/// One row of `stock` in one period, in units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PeriodFlows {
    /// By its customers.
    pub asked: f64,
    /// Of that, what was not sent at once.
    pub short: f64,
    /// On time or late.
    pub sold: f64,
    pub scrapped: f64,
    /// What is on hand, summed over the nights.
    pub stock_days: f64,
    /// On hand at the end, or on its way here from another of one's own sites.
    pub closing: f64,
}

/// What a run is given in place of its own orders.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steering<'a> {
    /// Rows of `stock`, each with what it orders on day 0.
    pub today: &'a [(usize, f64)],
    /// By day, the most that its period's purchases may have cost by then. Empty for no limit.
    pub allowance: &'a [f64],
    /// By row of `stock`, for that allowance.
    pub unit_costs: &'a [f64],
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Flows {
    /// By row of `stock`, counted as a period's closing stock is.
    pub opening: Vec<f64>,
    pub orders: Vec<Purchase>,
    /// Those of the open orders too. Some may be after the last day.
    pub deliveries: Vec<Purchase>,
    /// By period, and by row of `stock`.
    pub periods: Vec<Vec<PeriodFlows>>,
}

impl Flows {
    /// `last_days` are those of the periods, of which the first begins with day 0. The network must have no warm-up.
    pub fn record(network: &Network, draws: &Draws, last_days: &[u32], steering: Steering) -> Self {
        let (scenario, rows) = (network.valid().scenario(), network.point_of.len());
        let mut flows =
            Self { opening: scenario.stock.iter().map(|stock| stock.opening_stock()).collect(), ..Self::default() };
        for &(point, day, ticks) in network.open_orders.iter().filter(|order| order.1 <= network.last_day) {
            let (point, units) = (&network.points[point], ticks / TICKS);
            match is_supplied_within(point) {
                true => flows.opening[point.row] += units,
                false => flows.deliveries.push(Purchase { row: point.row, day, units }),
            }
        }
        let buying = (0..network.points.len()).filter(|&index| buys(&network.points[index])).collect();
        let blank = vec![PeriodFlows::default(); rows];
        let mut books = Books {
            network,
            last_days,
            steering,
            buying,
            day: 0,
            spent: 0.0,
            now: blank.clone(),
            before: blank,
            flows,
        };
        let levels = Levels::pack(network, &[scenario.policies()]);
        State::<f64, 1>::new(network).run_until(network.last_day, network, &levels, draws, &mut books);
        books.flows
    }
}

fn is_supplied_within(point: &Point) -> bool {
    point.parent.is_some() || !point.bill.is_empty()
}

fn buys(point: &Point) -> bool {
    !is_supplied_within(point) && point.intake != Intake::Inlets
}

struct Books<'a> {
    network: &'a Network,
    last_days: &'a [u32],
    steering: Steering<'a>,
    /// The points whose orders are purchases.
    buying: Vec<usize>,
    day: u32,
    /// In this period.
    spent: f64,
    /// By row, in ticks since day 0: now, and when this period began.
    now: Vec<PeriodFlows>,
    before: Vec<PeriodFlows>,
    flows: Flows,
}

impl Books<'_> {
    /// A point with several lanes has passed its order on already, and keeps it.
    fn set_order(&self, state: &mut State<f64, 1>, index: usize, ticks: f64) {
        let (point, [own]) = (&self.network.points[index], &mut state.points[index]);
        if point.intake == Intake::Lane {
            let more = ticks - std::mem::replace(&mut own.ordered_today, ticks);
            own.position += more;
            point.parent.into_iter().for_each(|parent| state.points[parent][0].position -= more);
        }
    }

    /// The money is shared out as a warehouse's stock is. What rounding to packs leaves goes to the emptiest first.
    fn keep_within(&mut self, state: &mut State<f64, 1>, allowance: f64) {
        let points = &self.network.points;
        let cost = |index: usize| self.steering.unit_costs[points[index].row] / TICKS;
        let need = |&index: &usize| {
            let ([own], cost) = (&state.points[index], cost(index));
            let forecast = state.forecasts.get(index).map_or(0.0, |units| units * TICKS * cost);
            let (asked, stock) = (own.ordered_today * cost, (own.position - own.ordered_today) * cost);
            (asked > 0.0).then_some((index, Need { asked, stock, forecast, level: own.top * cost }))
        };
        let mut lines: Vec<(usize, Need)> = self.buying.iter().filter_map(need).collect();
        let (mut left, wanted) =
            ((allowance - self.spent).max(0.0), lines.iter().map(|line| line.1.asked).sum::<f64>());
        if wanted > left * (1.0 + 1e-9) + 1e-9 {
            lines.sort_by(|a, b| (a.1.stock / a.1.forecast.max(1e-9)).total_cmp(&(b.1.stock / b.1.forecast.max(1e-9))));
            let parts = share_out(left, wanted * 1e-9, &lines.iter().map(|line| line.1).collect::<Vec<_>>());
            let step = |index: usize| points[index].pack_size.unwrap_or(points[index].grain);
            let round_down = |(&(index, _), part): (&(usize, Need), f64)| {
                Some(((part / cost(index) / step(index)).floor() * step(index)).ceil())
                    .filter(|&ticks| ticks >= points[index].min_order)
            };
            let kept: Vec<f64> = lines.iter().zip(parts).map(|line| round_down(line).unwrap_or(0.0)).collect();
            left -= lines.iter().zip(&kept).map(|(line, ticks)| ticks * cost(line.0)).sum::<f64>();
            for (&(index, _), kept) in lines.iter().zip(kept) {
                let next = ((kept + 1.0).max(points[index].min_order) / step(index)).ceil() * step(index);
                let more = next.ceil().min(state.points[index][0].ordered_today) - kept;
                let more = if more * cost(index) <= left { more } else { 0.0 };
                left -= more * cost(index);
                self.set_order(state, index, kept + more);
            }
        }
        self.spent += lines.iter().map(|line| state.points[line.0][0].ordered_today * cost(line.0)).sum::<f64>();
    }

    fn close_period(&mut self, state: &State<f64, 1>) {
        self.now.iter_mut().for_each(|row| row.closing = 0.0);
        for (index, point) in self.network.points.iter().enumerate().filter(|(_, point)| point.intake != Intake::Claim)
        {
            let (now, [own]) = (&mut self.now[point.row], &state.points[index]);
            if is_supplied_within(point) {
                now.closing +=
                    state.slots[point.first_slot..][..=point.slot_mask as usize].as_flattened().iter().sum::<f64>();
            }
            if point.intake != Intake::Inlet {
                (now.closing, now.stock_days) = (now.closing + own.on_hand, own.totals.on_hand_days);
                now.scrapped = state.shelves.get(index).map_or(0.0, |shelf| shelf.wasted[0]);
            }
        }
        let since = |(now, before): (&PeriodFlows, &PeriodFlows)| PeriodFlows {
            asked: (now.asked - before.asked) / TICKS,
            short: (now.short - before.short) / TICKS,
            sold: (now.sold - before.sold) / TICKS,
            scrapped: (now.scrapped - before.scrapped) / TICKS,
            // The kernel forgets the night of day 0.
            stock_days: if self.day == 0 { 0.0 } else { (now.stock_days - before.stock_days) / TICKS },
            closing: now.closing / TICKS,
        };
        self.flows.periods.push(self.now.iter().zip(&self.before).map(since).collect());
        self.before.clone_from(&self.now);
        self.before.iter_mut().filter(|_| self.day == 0).for_each(|row| row.stock_days = 0.0);
        self.spent = 0.0;
    }
}

impl Observer<f64, 1> for Books<'_> {
    fn is_detailed(&self) -> bool {
        false
    }

    fn sold(&mut self, point: usize, asked: f64, sent: f64, _: bool) {
        let now = &mut self.now[self.network.points[point].row];
        (now.asked, now.short, now.sold) = (now.asked + asked, now.short + asked - sent, now.sold + sent);
    }

    fn sent_late(&mut self, point: usize, quantity: f64) {
        self.now[self.network.points[point].row].sold += quantity;
    }

    fn reviewed(&mut self, day: u32, state: &mut State<f64, 1>) {
        for &(row, units) in self.steering.today.iter().filter(|_| day == 0) {
            self.set_order(state, self.network.point_of[row], self.network.resolution.ticks(units));
        }
        if let Some(&allowance) = self.steering.allowance.get(day as usize) {
            self.keep_within(state, allowance);
        }
        for &index in &self.buying {
            let ticks = state.points[index][0].ordered_today;
            if ticks > 0.0 {
                self.flows.orders.push(Purchase { row: self.network.points[index].row, day, units: ticks / TICKS });
            }
        }
    }

    fn shipped(&mut self, to: usize, quantity: f64, lead_time: u32) {
        let point = &self.network.points[to];
        if quantity > 0.0 && buys(point) {
            self.flows.deliveries.push(Purchase { row: point.row, day: self.day + lead_time, units: quantity / TICKS });
        }
    }

    fn day_ended(&mut self, state: &State<f64, 1>) {
        if self.last_days.get(self.flows.periods.len()) == Some(&self.day) {
            self.close_period(state);
        }
        self.day += 1;
    }
}
