//! Who serves whom, once the open sites are known.

use super::{Facilities, Siting};

/// Sites are numbered by their place among the open ones.
pub struct Allocation {
    open: Vec<usize>,
    /// By customer and then by site.
    rates: Vec<f64>,
    /// By site, each customer and its units.
    held: Vec<Vec<(usize, f64)>>,
    room: Vec<f64>,
    /// By site, what a unit more of capacity would save.
    pub prices: Vec<f64>,
    pub work: u64,
    rounding: f64,
}

fn least(values: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    values.reduce(|best, other| if other.1 < best.1 { other } else { best })
}

impl Allocation {
    /// The cheapest, where customers may be split. The sites must have the capacity.
    pub fn split(problem: &Facilities, open: &[usize]) -> Self {
        let customers = 0..problem.demand.len();
        let rates: Vec<f64> = customers.flat_map(|to| open.iter().map(move |&site| problem.rates[site][to])).collect();
        let mut own = Self {
            open: open.into(),
            held: vec![Vec::new(); open.len()],
            room: open.iter().map(|&site| problem.capacity[site]).collect(),
            prices: vec![0.0; open.len()],
            work: rates.len() as u64,
            rates,
            rounding: 1e-13 * problem.total_demand(),
        };
        for (customer, &units) in problem.demand.iter().enumerate() {
            let (site, _) = least(own.rates_of(customer).iter().copied().enumerate()).expect("a site is open");
            own.held[site].push((customer, units));
            own.room[site] -= units;
        }
        for site in 0..open.len() {
            while own.room[site] < -own.rounding && own.relieve(site) {}
        }
        own
    }

    pub fn rates_of(&self, customer: usize) -> &[f64] {
        &self.rates[customer * self.open.len()..][..self.open.len()]
    }

    /// Moves units along the cheapest chain of customers to a site with room: one of successive shortest paths.
    fn relieve(&mut self, source: usize) -> bool {
        let sites = self.open.len();
        let (mut far, mut via, mut settled) = (vec![f64::INFINITY; sites], vec![(0, 0); sites], vec![false; sites]);
        far[source] = 0.0;
        let end = loop {
            let Some((at, distance)) = least(far.iter().copied().enumerate().filter(|&(site, _)| !settled[site]))
            else {
                return false;
            };
            if self.room[at] > self.rounding {
                break at;
            }
            settled[at] = true;
            self.work += (self.held[at].len() * sites) as u64;
            for (place, &(customer, _)) in self.held[at].iter().enumerate() {
                let rates = self.rates_of(customer);
                let base = distance - rates[at] - self.prices[at];
                for other in 0..sites {
                    let through = base + rates[other] + self.prices[other];
                    if through < far[other] && !settled[other] {
                        (far[other], via[other]) = (through, (at, place));
                    }
                }
            }
        };
        (0..sites).filter(|&site| settled[site]).for_each(|site| self.prices[site] += far[end] - far[site]);
        let path = || std::iter::successors(Some(end), |&at| Some(via[at].0).filter(|&before| before != source));
        let ends = self.room[end].min(-self.room[source]);
        let units = path().map(|at| self.held[via[at].0][via[at].1].1).fold(ends, f64::min);
        for at in path() {
            let (from, place) = via[at];
            let customer = self.held[from][place].0;
            self.held[from][place].1 -= units;
            if self.held[from][place].1 <= 0.0 {
                self.held[from].swap_remove(place);
            }
            match self.held[at].iter_mut().find(|own| own.0 == customer) {
                Some(own) => own.1 += units,
                None => self.held[at].push((customer, units)),
            }
        }
        self.room[source] += units;
        self.room[end] -= units;
        true
    }

    pub fn siting(&self, problem: &Facilities) -> Siting {
        let of_site = self.open.iter().zip(&self.held);
        let flows =
            of_site.flat_map(|(&site, held)| held.iter().map(move |&(customer, units)| (site, customer, units)));
        let mut flows: Vec<_> = flows.filter(|flow| flow.2 > 1e-10 * problem.demand[flow.1]).collect();
        flows.sort_by_key(|&(site, customer, _)| (customer, site));
        let freight: f64 = flows.iter().map(|&(site, customer, units)| units * problem.rates[site][customer]).sum();
        let cost = freight + self.open.iter().map(|&site| problem.fixed[site]).sum::<f64>();
        Siting { open: self.open.clone(), flows, cost, lower_bound: 0.0 }
    }

    /// Gives each customer to one site, and then shifts and swaps them under a rising fine on overload. Whether all fit.
    pub fn make_whole(&mut self, problem: &Facilities) -> bool {
        let (demand, mut largest) = (&problem.demand, vec![(0, 0.0); problem.demand.len()]);
        for (site, held) in self.held.iter().enumerate() {
            for &(customer, units) in held {
                largest[customer] = if units > largest[customer].1 { (site, units) } else { largest[customer] };
            }
        }
        let mut sites: Vec<usize> = largest.into_iter().map(|own| own.0).collect();
        self.room = self.open.iter().map(|&site| problem.capacity[site]).collect();
        sites.iter().zip(demand).for_each(|(&site, units)| self.room[site] -= units);
        let mut fine = self.prices.iter().copied().fold(1e-6, f64::max);
        for _ in 0..24 {
            while (0..sites.len()).filter(|&customer| self.move_customer(customer, &mut sites, demand, fine)).count()
                > 0
            {}
            if self.room.iter().all(|&room| room >= -self.rounding) {
                self.held.iter_mut().for_each(Vec::clear);
                sites
                    .iter()
                    .enumerate()
                    .for_each(|(customer, &site)| self.held[site].push((customer, demand[customer])));
                return true;
            }
            fine *= 4.0;
        }
        false
    }

    fn move_customer(&mut self, customer: usize, sites: &mut [usize], demand: &[f64], fine: f64) -> bool {
        let (from, units, rates) = (sites[customer], demand[customer], self.rates_of(customer));
        if self.room[from] >= 0.0 && rates.iter().all(|&rate| rate >= rates[from]) {
            return false;
        }
        let over = |site: usize, more: f64| (more - self.room[site]).max(0.0) - (-self.room[site]).max(0.0);
        let change = |to: usize, other: Option<usize>| {
            let back = other.map_or(0.0, |other| demand[other]);
            let theirs = other.map_or(0.0, |other| self.rates_of(other)[from] - self.rates_of(other)[to]);
            let overload = over(to, units - back) + over(from, back - units);
            units * (rates[to] - rates[from])
                + back * theirs
                + if overload.abs() > self.rounding { fine * overload } else { 0.0 }
        };
        let shifts = (0..self.open.len()).map(|to| (to, None));
        let moves = shifts.chain(sites.iter().enumerate().map(|(other, &to)| (to, Some(other))));
        let moves = moves.filter(|own| own.0 != from).map(|own| (own, change(own.0, own.1)));
        let best = moves.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 < -1e-9 * (1.0 + units * rates[from]));
        self.work += sites.len() as u64;
        let Some(((to, other), _)) = best else { return false };
        let net = units - other.map_or(0.0, |other| demand[other]);
        self.room[from] += net;
        self.room[to] -= net;
        sites[customer] = to;
        other.into_iter().for_each(|other| sites[other] = from);
        true
    }
}
