//! A lower bound: customers pay a price for each unit and need not be served, so each site decides by itself.

use super::Facilities;

/// By site: open, closed, or with `None` undecided.
pub type Decisions = Vec<Option<bool>>;

pub struct Relaxation<'a> {
    problem: &'a Facilities,
    /// By customer, each rate and its site, the cheapest first.
    offers: Vec<Vec<(f64, usize)>>,
    largest_first: Vec<usize>,
    /// By site: what it nets on a unit of each customer that pays, the customer, and the share of it that is served.
    served: Vec<Vec<(f64, usize, f64)>>,
    pub work: u64,
}

/// The relaxation's answer at some prices.
#[derive(Clone)]
pub struct Relaxed {
    pub bound: f64,
    pub prices: Vec<f64>,
    pub is_open: Vec<bool>,
    /// By undecided site, how much higher the bound is if it goes the other way.
    pub regrets: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Facilities) -> Self {
        let offers = |customer: usize| {
            let mut own: Vec<(f64, usize)> = problem.rates.iter().map(|rates| rates[customer]).zip(0..).collect();
            own.sort_by(|a, b| a.0.total_cmp(&b.0));
            own
        };
        let mut largest_first: Vec<usize> = (0..problem.fixed.len()).collect();
        largest_first.sort_by(|&a, &b| problem.capacity[b].total_cmp(&problem.capacity[a]));
        let (offers, served) = ((0..problem.demand.len()).map(offers).collect(), vec![Vec::new(); problem.fixed.len()]);
        Self { problem, offers, largest_first, served, work: 0 }
    }

    pub fn first_prices(&self) -> Vec<f64> {
        self.offers.iter().map(|offers| offers[1.min(offers.len() - 1)].0).collect()
    }

    /// The fewest and the most undecided sites that can open. `None` if the demand cannot be held.
    pub fn room(&self, decisions: &Decisions) -> Option<[usize; 2]> {
        let sites = |state: Option<bool>| self.largest_first.iter().filter(move |&&site| decisions[site] == state);
        let (open, mut needed) = (sites(Some(true)).count(), 0);
        let mut held: f64 = sites(Some(true)).map(|&site| self.problem.capacity[site]).sum();
        let mut undecided = sites(None);
        while !self.problem.can_hold(held) {
            (held, needed) = (held + self.problem.capacity[*undecided.next()?], needed + 1);
        }
        let fewest = needed.max(self.problem.count.start().saturating_sub(open));
        let most = self.problem.count.end().checked_sub(open)?.min(sites(None).count());
        (fewest <= most).then_some([fewest, most])
    }

    fn solve(&mut self, decisions: &Decisions, [fewest, most]: [usize; 2], prices: Vec<f64>) -> Relaxed {
        let Facilities { fixed, capacity, demand, .. } = self.problem;
        self.served.iter_mut().for_each(Vec::clear);
        let (mut worth, mut load) = (fixed.clone(), vec![0.0; fixed.len()]);
        for (customer, (offers, &price)) in self.offers.iter().zip(&prices).enumerate() {
            for &(rate, site) in offers.iter().take_while(|offer| offer.0 < price) {
                self.work += 4;
                if decisions[site] != Some(false) {
                    self.served[site].push((rate - price, customer, 1.0));
                    worth[site] += (rate - price) * demand[customer];
                    load[site] += demand[customer];
                }
            }
        }
        for site in (0..fixed.len()).filter(|&site| load[site] > capacity[site]) {
            self.served[site].sort_by(|a, b| a.0.total_cmp(&b.0));
            self.work += 16 * self.served[site].len() as u64;
            let mut room = capacity[site];
            worth[site] = fixed[site];
            for (net, customer, share) in &mut self.served[site] {
                let units = demand[*customer].min(room);
                (*share, room) = (units / demand[*customer], room - units);
                worth[site] += *net * units;
            }
        }
        self.work += 32 * fixed.len() as u64 + 8 * demand.len() as u64;
        let mut undecided: Vec<usize> = (0..fixed.len()).filter(|&site| decisions[site].is_none()).collect();
        undecided.sort_by(|&a, &b| worth[a].total_cmp(&worth[b]));
        let taken = undecided.partition_point(|&site| worth[site] < 0.0).clamp(fewest, most);
        let last = taken.checked_sub(1).map_or(f64::NEG_INFINITY, |place| worth[undecided[place]]);
        let next = undecided.get(taken).map_or(f64::INFINITY, |&site| worth[site]);
        let mut is_open: Vec<bool> = decisions.iter().map(|&state| state == Some(true)).collect();
        let mut regrets = vec![0.0; fixed.len()];
        for (place, &site) in undecided.iter().enumerate() {
            is_open[site] = place < taken;
            regrets[site] = match place < taken {
                true => (if taken == fewest { next } else { next.min(0.0) }) - worth[site],
                false => worth[site] - if taken == most { last } else { last.max(0.0) },
            };
        }
        let paid: f64 = prices.iter().zip(demand).map(|(price, units)| price * units).sum();
        let bound = paid + worth.iter().zip(&is_open).filter(|own| *own.1).map(|own| own.0).sum::<f64>();
        Relaxed { bound, prices, is_open, regrets }
    }

    /// Raises the bound towards `aim` by the volume algorithm (Barahona and Anbil 2000), and stops at `enough`.
    /// Also gives each site's share of the late steps in which it was open.
    pub fn tighten(
        &mut self,
        decisions: &Decisions,
        room: [usize; 2],
        prices: Vec<f64>,
        [aim, enough]: [f64; 2],
        steps: usize,
    ) -> (Relaxed, Vec<f64>) {
        let demand = &self.problem.demand;
        let mut best = self.solve(decisions, room, prices);
        let mut direction = self.unserved(&best);
        let mut shares: Vec<f64> = best.is_open.iter().map(|&is_open| f64::from(u8::from(is_open))).collect();
        let (mut size, mut misses) = (0.2, 0);
        let product =
            |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).zip(demand).map(|((a, b), units)| a * b * units).sum() };
        for _ in 0..steps {
            let norm = product(&direction, &direction);
            if best.bound >= enough || norm == 0.0 || size < 1e-4 {
                break;
            }
            let step = size * (aim - best.bound) / norm;
            let prices = best.prices.iter().zip(&direction).map(|(price, way)| price + step * way).collect();
            let trial = self.solve(decisions, room, prices);
            let unserved = self.unserved(&trial);
            let along = product(&unserved, &direction);
            // The blend of the two directions that is shortest, within bounds.
            let weight =
                ((norm - along) / (norm - 2.0 * along + product(&unserved, &unserved)).max(1e-300)).clamp(0.02, 0.2);
            direction.iter_mut().zip(&unserved).for_each(|(way, new)| *way += weight * (new - *way));
            shares
                .iter_mut()
                .zip(&trial.is_open)
                .for_each(|(share, &new)| *share += weight * (f64::from(u8::from(new)) - *share));
            if trial.bound > best.bound {
                (best, misses, size) = (trial, 0, if along >= 0.0 { (size * 1.3).min(2.0) } else { size });
            } else {
                misses += 1;
                size *= if misses % 6 == 0 { 0.6 } else { 1.0 };
            }
        }
        (best, shares)
    }

    /// By customer, the share that the last answer leaves unserved. It is negative where several sites serve it.
    fn unserved(&self, relaxed: &Relaxed) -> Vec<f64> {
        let mut unserved = vec![1.0; self.offers.len()];
        let open = self.served.iter().zip(&relaxed.is_open).filter(|own| *own.1);
        open.flat_map(|own| own.0).for_each(|&(_, customer, share)| unserved[customer] -= share);
        unserved
    }
}
