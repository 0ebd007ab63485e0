//! The kernel beside a slow simulator that follows every unit, written from the manual's rules.

use super::conservation::same_costs;
use super::{Verdict, is_close, luck};
use crate::support::generator::Rule;
use crate::support::{dice::Dice, run_valid};
use echelon_model::{
    ChargeGoodsOn, Distribution, Event, Issue, Lane, Policy, Rationing, Scenario, Shortage, Source, Stock, Supply,
    Valid, Weekday,
};
use echelon_sim::{Costs, Day, Shipment};
use std::collections::BTreeMap;

/// The manual does not give these to the last unit. The other laws cover them.
pub const NOT_COVERED: [Rule; 4] =
    [Rule::Fractions, Rule::SuppliersMinimums, Rule::LevelsThatFollowForecasts, Rule::ContestedComponents];

/// A unit is its last day of sale.
type Unit = u32;

/// A lane into a stock point, or its production.
struct Way<'a> {
    to: usize,
    supply: &'a Supply,
    lane: Option<&'a Lane>,
    /// Ordered and not yet sent: before today, and today.
    unsent: [usize; 2],
    behind_its_share: f64,
    /// The day of arrival, and the unit once a warehouse has had it.
    coming: Vec<(u32, Option<Unit>)>,
}

/// A row of demand at one of its sources.
struct Account<'a> {
    row: usize,
    source: Source,
    supply: Option<&'a Supply>,
    asked: usize,
    waiting: usize,
    behind_its_share: f64,
}

/// Over the days that count.
#[derive(Clone, Default)]
struct Books {
    by_site: BTreeMap<usize, Costs>,
    revenue: f64,
    short: usize,
    /// By row of `stock`: what price breaks took off its orders, and the units that it ordered and sent.
    discounts: BTreeMap<usize, [f64; 3]>,
}

struct Plain<'a> {
    valid: &'a Valid,
    scenario: &'a Scenario,
    orders_drawn: Vec<Vec<usize>>,
    event_days: Vec<Vec<bool>>,
    /// The kernel's, read only for lead times that are random.
    shipments: &'a [Shipment],
    expected_demand: Vec<Vec<f64>>,
    without_holidays: Scenario,
    day: u32,
    on_hand: Vec<Vec<Unit>>,
    /// In the order of `lanes`.
    ways: Vec<Way<'a>>,
    /// In the order of `demand`.
    accounts: Vec<Account<'a>>,
    /// By row of `demand`: the fraction that a factor left over, and recorded sales that wait for an open day.
    carried: Vec<(f64, usize)>,
    today: Vec<Day>,
    /// Today's units by lane and product, and the site that pays for them.
    freight: BTreeMap<(usize, usize, usize), usize>,
    books: Books,
}

/// Each in turn gets all that it asks for, or its proportion of what is left to the nearest unit.
fn deal(mut stock: usize, asked: &[usize], is_fair: bool) -> Vec<usize> {
    let mut all: usize = asked.iter().sum();
    let mut turn = |own: usize| {
        let given = own.min(if is_fair && all > 0 { (2 * stock * own + all) / (2 * all) } else { stock });
        (stock, all) = (stock - given, all - own);
        given
    };
    asked.iter().map(|&own| turn(own)).collect()
}

fn in_packs(stock: &Stock, units: i64) -> usize {
    let pack = stock.pack_size.unwrap_or(1.0) as usize;
    if units > 0 { (units as usize).max(stock.min_order as usize).next_multiple_of(pack) } else { 0 }
}

impl<'a> Plain<'a> {
    fn new(valid: &'a Valid, shipments: &'a [Shipment]) -> Self {
        let scenario = valid.scenario();
        let (mut ways, mut on_hand, mut accounts) = (Vec::new(), Vec::new(), Vec::new());
        for (to, (stock, links)) in scenario.stock.iter().zip(valid.stock()).enumerate() {
            let mut units: Vec<Unit> = links.lots.iter().flat_map(|lot| vec![lot.0; lot.1 as usize]).collect();
            units.resize(
                stock.opening_stock() as usize,
                scenario.products[links.product].shelf_life.unwrap_or(u32::MAX),
            );
            on_hand.push(units);
            let door = scenario.closed_days(&stock.site);
            let mut awaited: Vec<_> =
                links.open_orders.iter().flat_map(|own| vec![(door.next_open(own.0), None); own.1 as usize]).collect();
            for supply in links.supplies() {
                let (lane, coming) = (supply.lane_row().map(|row| &scenario.lanes[row]), std::mem::take(&mut awaited));
                ways.push(Way { to, supply, lane, unsent: [0; 2], behind_its_share: 0.0, coming });
            }
        }
        ways.sort_by_key(|way| way.supply.lane);
        for (row, links) in valid.demand().iter().enumerate() {
            let account =
                |source, supply, waiting| Account { row, source, supply, asked: 0, waiting, behind_its_share: 0.0 };
            accounts.push(account(links.source, links.supply.as_ref(), scenario.demand[row].backorders as usize));
            accounts.extend(links.other_supplies.iter().map(|supply| account(supply.source, Some(supply), 0)));
        }
        let mut without_holidays = scenario.clone();
        without_holidays.closures.retain(|closure| !closure.is_dated());
        Self {
            valid,
            scenario,
            orders_drawn: luck::orders_drawn(valid),
            event_days: scenario.events.iter().map(|event| luck::days_of(event, valid)).collect(),
            shipments,
            expected_demand: valid.expected_demand(scenario.warm_up_days + scenario.days),
            without_holidays,
            day: 0,
            on_hand,
            ways,
            accounts,
            carried: vec![(0.0, 0); scenario.demand.len()],
            today: Vec::new(),
            freight: BTreeMap::new(),
            books: Books::default(),
        }
    }

    fn run_day(&mut self, day: u32) {
        let top_down = self.valid.upstream_first();
        (self.day, self.today) = (day, vec![Day::default(); top_down.len()]);
        (0..self.scenario.demand.len()).for_each(|row| self.place_customers_order(row));
        for &row in top_down {
            self.arrive(row);
            self.scrap(row, day);
            self.serve_waiting(Source::Stock(row));
            self.sell(Source::Stock(row));
            self.scrap(row, day + 1);
            self.scrap_in_transit(row);
        }
        top_down.iter().rev().for_each(|&row| self.review(row));
        (0..self.scenario.sites.len()).for_each(|site| self.ship_from_supplier(site));
        for &row in top_down {
            self.make(row);
            self.arrive(row);
            self.serve_waiting(Source::Stock(row));
            self.ship(Source::Stock(row));
        }
        self.pay_for_freight();
        self.count();
    }

    // Calendars and events.

    fn events(&self) -> impl Iterator<Item = &'a Event> {
        let all = self.scenario.events.iter().zip(&self.event_days);
        all.filter(|(_, days)| days[self.day as usize]).map(|(event, _)| event)
    }

    fn is_at_work(&self, site: &str, product: &str) -> bool {
        !self.scenario.closed_days(site).has(self.day) && !self.events().any(|event| event.takes_down(site, product))
    }

    fn is_open(&self, lane: &Lane, product: &str) -> bool {
        self.is_at_work(&lane.from, product) && !self.events().any(|event| event.stops(lane, product))
    }

    fn way_is_open(&self, way: usize) -> bool {
        self.ways[way].lane.is_none_or(|lane| self.is_open(lane, &self.scenario.stock[self.ways[way].to].product))
    }

    fn account_is_open(&self, account: usize) -> bool {
        let (Account { supply, .. }, demand) =
            (&self.accounts[account], &self.scenario.demand[self.accounts[account].row]);
        match supply {
            Some(supply) => self.is_open(&self.scenario.lanes[supply.lane], &demand.product),
            None => self.is_at_work(&demand.site, &demand.product),
        }
    }

    fn reviews_on(&self, stock: &Stock, day: u32) -> bool {
        match &stock.review_on[..] {
            [] => day.is_multiple_of(stock.review_every),
            weekdays => weekdays.contains(&self.scenario.weekday_of(day.into())),
        }
    }

    fn arrival(&self, way: &Way, mut day: u32, mut days_left: u32) -> u32 {
        while days_left > 0 {
            day += 1;
            let is_weekend = self.scenario.weekday_of(day.into()) >= Weekday::Saturday;
            days_left -= u32::from(!(is_weekend && way.lane.is_some_and(|lane| lane.working_days)));
        }
        self.scenario.closed_days(&self.scenario.stock[way.to].site).next_open(day)
    }

    // Stock.

    fn costs(&mut self, site: usize) -> &mut Costs {
        self.books.by_site.entry(site).or_default()
    }

    fn site_of(&self, source: Source) -> usize {
        match source {
            Source::Stock(row) => self.valid.stock()[row].site,
            Source::Supplier(site) => site,
        }
    }

    fn handle(&mut self, row: usize, units: usize) {
        let site = self.valid.stock()[row].site;
        self.costs(site).handling += units as f64 * self.scenario.sites[site].handling_cost;
    }

    fn take(&mut self, row: usize, units: usize) -> Vec<Unit> {
        self.handle(row, units);
        self.books.discounts.entry(row).or_default()[2] += units as f64;
        self.on_hand[row].sort();
        if self.scenario.stock[row].issue == Issue::NewestFirst {
            self.on_hand[row].reverse();
        }
        self.on_hand[row].drain(..units).collect()
    }

    fn arrive(&mut self, row: usize) {
        let (day, before) = (self.day, self.on_hand[row].len());
        let fresh =
            self.scenario.products[self.valid.stock()[row].product].shelf_life.map_or(u32::MAX, |life| day + life - 1);
        for way in self.ways.iter_mut().filter(|way| way.to == row) {
            self.on_hand[row]
                .extend(way.coming.extract_if(.., |unit| unit.0 <= day).map(|unit| unit.1.unwrap_or(fresh)));
        }
        self.today[row].arrived += (self.on_hand[row].len() - before) as f64;
        self.handle(row, self.on_hand[row].len() - before);
    }

    fn scrap(&mut self, row: usize, good_until: u32) {
        self.today[row].wasted += self.on_hand[row].extract_if(.., |last| *last < good_until).count() as f64;
    }

    fn scrap_in_transit(&mut self, row: usize) {
        for way in self.ways.iter_mut().filter(|way| way.to == row) {
            let expired = way.coming.extract_if(.., |unit| unit.1.is_some_and(|last| last <= self.day));
            self.today[row].wasted += expired.count() as f64;
        }
    }

    fn available(&self, source: Source) -> usize {
        source.stock().map_or(usize::MAX, |row| self.on_hand[row].len())
    }

    fn is_fair(&self, source: Source) -> bool {
        source.stock().is_some_and(|row| self.scenario.stock[row].allocation == Rationing::FairShare)
    }

    // Customers.

    fn accounts_where(&self, fits: impl Fn(&Account) -> bool) -> Vec<usize> {
        (0..self.accounts.len()).filter(|&account| fits(&self.accounts[account])).collect()
    }

    fn todays_demand(&mut self, row: usize) -> usize {
        let demand = &self.scenario.demand[row];
        if self.day < demand.starts_on() || !(self.day - demand.starts_on()).is_multiple_of(demand.every) {
            return 0;
        }
        let drawn = self.orders_drawn[row][self.day as usize] + std::mem::take(&mut self.carried[row].1);
        if self.scenario.closed_days(&demand.site).has(self.day) {
            let is_recorded =
                self.valid.demand()[row].sales.is_some() || matches!(demand.quantity, Distribution::Replay(_));
            self.carried[row].1 = if is_recorded { drawn } else { 0 };
            return 0;
        }
        let patterns = self.scenario.patterns.iter().filter(|pattern| pattern.scales(demand));
        let events = self.events().filter(|event| event.scales(demand)).filter_map(|event| event.factor);
        let factor: f64 =
            patterns.map(|own| self.scenario.pattern_factor(own, self.day.into())).chain(events).product();
        if factor == 1.0 || factor == 0.0 || drawn == 0 {
            return drawn * factor as usize;
        }
        let exact = drawn as f64 * factor + self.carried[row].0;
        self.carried[row].0 = exact - exact.round().max(0.0);
        exact.round() as usize
    }

    fn place_customers_order(&mut self, row: usize) {
        let (units, own) = (self.todays_demand(row), self.accounts_where(|account| account.row == row));
        let share = |account: &Account| account.supply.map_or(1.0, |supply| supply.share);
        let mut usual = own[0];
        for &index in &own {
            let account = &mut self.accounts[index];
            account.behind_its_share += units as f64 * share(account);
            if share(account) > 0.0 && account.behind_its_share > self.accounts[usual].behind_its_share {
                usual = index;
            }
        }
        self.accounts[usual].behind_its_share -= units as f64;
        let backups = own.iter().copied().filter(|&account| share(&self.accounts[account]) == 0.0);
        let chosen = [usual].into_iter().chain(backups).find(|&account| self.account_is_open(account));
        self.accounts[chosen.unwrap_or(usual)].asked = units;
    }

    fn send_to_customer(&mut self, account: usize, units: usize) {
        let Account { row, source, supply, .. } = self.accounts[account];
        let (site, product) = (self.site_of(source), self.valid.demand()[row].product);
        if let Some(stock) = source.stock() {
            self.take(stock, units);
            self.today[stock].sent_to_customers += units as f64;
        }
        if self.scenario.charge_goods_on == ChargeGoodsOn::Sale || source.stock().is_none() {
            self.costs(site).purchase += units as f64 * self.scenario.products[product].unit_cost;
        }
        self.books.revenue += units as f64 * self.scenario.products[product].price;
        if let Some(supply) = supply {
            *self.freight.entry((supply.lane, product, site)).or_default() += units;
        }
    }

    fn serve_waiting(&mut self, source: Source) {
        let mut own = self.accounts_where(|account| account.source == source && account.waiting > 0);
        own.retain(|&account| self.account_is_open(account));
        let waiting: Vec<usize> = own.iter().map(|&account| self.accounts[account].waiting).collect();
        for (account, units) in own.into_iter().zip(deal(self.available(source), &waiting, self.is_fair(source))) {
            self.accounts[account].waiting -= units;
            self.send_to_customer(account, units);
        }
    }

    fn sell(&mut self, source: Source) {
        let (scenario, is_fair) = (self.scenario, self.is_fair(source));
        let is_whole_or_nothing = |account: &Account| scenario.demand[account.row].shortage == Shortage::LoseOrder;
        let mut queue = self.accounts_where(|account| account.source == source && account.asked > 0);
        queue.sort_by_key(|&account| is_fair && !is_whole_or_nothing(&self.accounts[account]));
        for (turn, &account) in queue.iter().enumerate() {
            let can_have = |&own: &usize| if self.account_is_open(own) { self.accounts[own].asked } else { 0 };
            let (asked, stock) = (queue[turn..].iter().map(can_have).collect::<Vec<_>>(), self.available(source));
            let sent = match is_whole_or_nothing(&self.accounts[account]) {
                true => {
                    if asked[0] <= stock {
                        asked[0]
                    } else {
                        0
                    }
                }
                false => deal(stock, &asked, is_fair)[0],
            };
            self.send_to_customer(account, sent);
            let (demand, short) = (
                &scenario.demand[self.accounts[account].row],
                std::mem::take(&mut self.accounts[account].asked) - sent,
            );
            let waits = demand.shortage == Shortage::Backorder;
            self.accounts[account].waiting += if waits { short } else { 0 };
            self.books.short += short;
            self.costs(self.site_of(source)).shortage +=
                short as f64 * (demand.late_cost + if waits { 0.0 } else { demand.lost_cost });
        }
    }

    // Orders.

    fn ways_where(&self, fits: impl Fn(&Way) -> bool) -> Vec<usize> {
        (0..self.ways.len()).filter(|&way| fits(&self.ways[way])).collect()
    }

    fn owed(&self, row: usize) -> usize {
        let to_sites = self.ways.iter().map(|way| {
            let as_component = self.valid.stock()[way.to].components.iter().find(|line| line.0 == row);
            let each =
                as_component.map_or(usize::from(way.supply.source == Source::Stock(row)), |line| line.1 as usize);
            each * (way.unsent[0] + way.unsent[1])
        });
        let waiting = self.accounts.iter().filter(|account| account.source == Source::Stock(row));
        to_sites.chain(waiting.map(|account| account.waiting)).sum()
    }

    fn position(&self, row: usize) -> i64 {
        let on_order =
            self.ways.iter().filter(|way| way.to == row).map(|way| way.coming.len() + way.unsent[0] + way.unsent[1]);
        (self.on_hand[row].len() + on_order.sum::<usize>()) as i64 - self.owed(row) as i64
    }

    /// The demand on the further days that today's order must last, because the next one meets a holiday.
    fn lift(&self, row: usize) -> i64 {
        let (stock, expected) = (&self.scenario.stock[row], &self.expected_demand[row]);
        let way = self.ways.iter().find(|way| way.to == row && way.supply.share > 0.0).expect("it has a usual source");
        let next = (self.day + 1..).find(|&day| self.reviews_on(stock, day)).expect("it reviews again");
        let [usually, now] = [&self.without_holidays, self.scenario].map(|calendar| {
            let leaves = calendar.closed_days(way.lane.map_or(&stock.site, |lane| &lane.from)).next_open(next);
            let first_sale = self.arrival(way, leaves, self.valid.lead_days(row)).max(next + 1);
            (first_sale as usize - 1).min(expected.len())
        });
        (expected[usually..now].iter().sum::<f64>() + 1e-7).round() as i64
    }

    fn order_by_express(&mut self, row: usize) {
        let (stock, is_express) = (&self.scenario.stock[row], |way: &Way| way.lane.is_some_and(|lane| lane.express));
        let express = self.ways.iter().position(|way| way.to == row && is_express(way));
        let Some((way, level)) = express.zip(stock.express_level) else {
            return;
        };
        let horizon = self.arrival(&self.ways[way], self.day, self.ways[way].supply.lead_time.mean().ceil() as u32);
        let coming = self.ways.iter().filter(|way| way.to == row).flat_map(|way| &way.coming);
        let soon = self.on_hand[row].len() + coming.filter(|unit| unit.0 <= horizon).count() + self.ways[way].unsent[0];
        self.ways[way].unsent[1] = in_packs(stock, level as i64 + self.owed(row) as i64 - soon as i64);
        self.today[row].ordered_by_express = self.ways[way].unsent[1] as f64;
    }

    fn review(&mut self, row: usize) {
        let stock = &self.scenario.stock[row];
        if !self.reviews_on(stock, self.day) {
            return;
        }
        self.order_by_express(row);
        let position = self.position(row) - self.lift(row);
        let wanted = match stock.policy {
            Policy::BaseStock { level } => level as i64 - position,
            _ if position > stock.policy.trigger() as i64 => 0,
            Policy::MinMax { order_up_to, .. } => order_up_to as i64 - position,
            Policy::FixedQuantity { reorder_point, quantity } => {
                (0..).step_by(quantity as usize).find(|units| position + units > reorder_point as i64).unwrap()
            }
        };
        let pack = stock.pack_size.unwrap_or(1.0);
        let order =
            in_packs(stock, wanted).min(stock.cap.map_or(usize::MAX, |cap| ((cap / pack).floor() * pack) as usize));
        self.split(row, order, pack);
        self.book_order(row);
    }

    fn split(&mut self, row: usize, order: usize, pack: f64) {
        let usual = self.ways_where(|way| way.to == row && way.supply.share > 0.0);
        let backups = self.ways_where(|way| way.to == row && way.lane.is_some_and(|lane| lane.backup));
        let mut left = order;
        for &index in &usual {
            let way = &mut self.ways[index];
            way.behind_its_share += order as f64 * way.supply.share;
            let nearest = ((way.behind_its_share / pack).round() * pack) as usize;
            let part = if usual.last() == Some(&index) { left } else { nearest.min(left) };
            (way.behind_its_share, left) = (way.behind_its_share - part as f64, left - part);
            let open = [index].into_iter().chain(backups.iter().copied()).find(|&way| self.way_is_open(way));
            self.ways[open.unwrap_or(index)].unsent[1] += part;
        }
    }

    fn book_order(&mut self, row: usize) {
        let links = &self.valid.stock()[row];
        let (product, sums) = (&self.scenario.products[links.product], self.books.discounts.entry(row).or_default());
        for way in self.ways.iter().filter(|way| way.to == row) {
            let units = way.unsent[1] as f64;
            let breaks =
                self.scenario.price_breaks.iter().filter(|own| own.product == product.id && own.quantity <= units);
            if way.lane.is_some() && way.supply.source.stock().is_none() {
                sums[0] += units * breaks.map(|own| product.unit_cost - own.unit_cost).fold(0.0, f64::max);
            }
            sums[1] += units;
            self.today[row].ordered += units;
        }
        if self.today[row].ordered > 0.0 {
            self.costs(links.site).ordering += self.scenario.stock[row].order_cost;
        }
    }

    // Shipments.

    fn dispatch(&mut self, index: usize, units: Vec<Option<Unit>>) {
        let way = &self.ways[index];
        let (stock, links) = (&self.scenario.stock[way.to], &self.valid.stock()[way.to]);
        let arrives = if way.supply.lead_time.is_random() {
            let is_this =
                |own: &&Shipment| (own.to, own.lane, own.sent_on) == (way.to, way.supply.lane_row(), self.day);
            self.shipments.iter().find(is_this).map_or(u32::MAX, |shipment| shipment.arrives_on)
        } else {
            let slowing = self.events().filter(|event| way.lane.is_some_and(|lane| event.slows(lane, &stock.product)));
            self.arrival(
                way,
                self.day,
                way.supply.lead_time.mean() as u32 + slowing.map(|own| own.extra_days).sum::<u32>(),
            )
        };
        let is_bought = self.scenario.charge_goods_on == ChargeGoodsOn::Purchase && way.supply.source.stock().is_none();
        let unit_cost = match way.supply.lane_row() {
            Some(lane) => {
                *self.freight.entry((lane, links.product, links.site)).or_default() += units.len();
                if is_bought { self.scenario.products[links.product].unit_cost } else { 0.0 }
            }
            None => stock.production_cost,
        };
        self.costs(links.site).purchase += units.len() as f64 * unit_cost;
        self.ways[index].coming.extend(units.into_iter().map(|unit| (arrives, unit)));
    }

    fn ship_from_supplier(&mut self, site: usize) {
        self.serve_waiting(Source::Supplier(site));
        self.sell(Source::Supplier(site));
        self.ship(Source::Supplier(site));
    }

    /// Older debts first, then today's orders, and then one shipment down each lane.
    fn ship(&mut self, source: Source) {
        let mut open = self.ways_where(|way| way.lane.is_some() && way.supply.source == source);
        open.retain(|&way| self.way_is_open(way));
        let limit = self.scenario.sites[self.site_of(source)].daily_limit;
        let (mut left, mut loads) = (limit.map_or(self.available(source), |own| own as usize), vec![0; open.len()]);
        for age in 0..2 {
            let asked: Vec<usize> = open.iter().map(|&way| self.ways[way].unsent[age]).collect();
            for (nth, units) in deal(left, &asked, self.is_fair(source)).into_iter().enumerate() {
                self.ways[open[nth]].unsent[age] -= units;
                (left, loads[nth]) = (left - units, loads[nth] + units);
            }
        }
        for (way, load) in open.into_iter().zip(loads).filter(|own| own.1 > 0) {
            let units =
                source.stock().map_or(vec![None; load], |row| self.take(row, load).into_iter().map(Some).collect());
            self.dispatch(way, units);
        }
    }

    fn make(&mut self, row: usize) {
        let (stock, bill) = (&self.scenario.stock[row], &self.valid.stock()[row].components);
        let Some(way) = self.ways.iter().position(|way| way.to == row && way.lane.is_none()) else { return };
        let mut involved = bill.iter().map(|line| &self.scenario.stock[line.0]).chain([stock]);
        if !involved.all(|own| self.is_at_work(&own.site, &own.product)) {
            return;
        }
        let wanted: usize = self.ways[way].unsent.iter().sum();
        let limits = bill.iter().map(|&(source, each)| self.on_hand[source].len() / each as usize);
        let started = limits.chain(stock.production_capacity.map(|own| own as usize)).fold(wanted, usize::min);
        self.ways[way].unsent = [wanted - started, 0];
        bill.iter().for_each(|&(source, each)| _ = self.take(source, started * each as usize));
        self.dispatch(way, vec![None; started]);
    }

    // Counting.

    fn pay_for_freight(&mut self) {
        let (scenario, mut loads) = (self.scenario, BTreeMap::<_, f64>::new());
        for ((lane, product, site), units) in std::mem::take(&mut self.freight).into_iter().filter(|own| own.1 > 0) {
            let lane = &scenario.lanes[lane];
            self.costs(site).transport += units as f64 * lane.cost_per_unit + lane.cost_per_shipment;
            if let Some(delivery) = scenario.delivery_of(lane) {
                *loads.entry((delivery, site)).or_default() +=
                    units as f64 * scenario.products[product].size.unwrap_or(1.0);
            }
        }
        for ((row, site), load) in loads {
            let delivery = &scenario.deliveries[row];
            self.costs(site).transport +=
                delivery.cost * delivery.vehicle_capacity.map_or(1.0, |own| (load / own).ceil());
        }
    }

    fn count(&mut self) {
        let (scenario, nights) = (self.scenario, f64::from(self.day.min(1)));
        self.ways.iter_mut().for_each(|way| way.unsent = [way.unsent[0] + way.unsent[1], 0]);
        for (row, links) in self.valid.stock().iter().enumerate() {
            let (on_hand, owed, position) = (self.on_hand[row].len() as f64, self.owed(row), self.position(row));
            let today = &mut self.today[row];
            (today.on_hand, today.owed, today.position) = (on_hand, owed as f64, position as f64);
            self.costs(links.site).waste += self.today[row].wasted * scenario.products[links.product].waste_cost;
            let ways = self.ways.iter().filter(|way| way.to == row);
            let in_transit: f64 =
                ways.map(|way| way.coming.len() as f64 * way.lane.map_or(0.0, |lane| lane.holding_cost)).sum();
            self.costs(links.site).holding += nights * (on_hand * scenario.stock[row].holding_cost + in_transit);
        }
        for account in 0..self.accounts.len() {
            let Account { row, source, waiting, .. } = self.accounts[account];
            if scenario.demand[row].shortage == Shortage::Backorder {
                self.costs(self.site_of(source)).shortage +=
                    nights * waiting as f64 * scenario.demand[row].backorder_cost;
            }
        }
        for (row, site) in scenario.sites.iter().enumerate() {
            self.costs(row).fixed += nights * site.fixed_cost_per_day;
        }
        if self.day > 0 && self.day == scenario.warm_up_days {
            self.books = Books::default();
        }
    }

    /// Where goods are charged when sold, a stock point earns its discounts as far as it has sent on what it ordered.
    fn close_the_books(mut self) -> Books {
        for (row, [discount, ordered, sent]) in std::mem::take(&mut self.books.discounts) {
            let is_charged_on_sale = self.scenario.charge_goods_on == ChargeGoodsOn::Sale;
            let earned = if is_charged_on_sale && sent < ordered { sent / ordered } else { 1.0 };
            self.costs(self.valid.stock()[row].site).purchase -= discount * earned;
        }
        self.books.by_site.values_mut().for_each(|costs| costs.total = costs.parts().iter().map(|part| part.1).sum());
        self.books
    }
}

pub fn agrees(valid: &Valid, _: &mut Dice) -> Verdict {
    let (outcome, trace) = run_valid(valid);
    let mut plain = Plain::new(valid, &trace.shipments);
    let figures = |day: &Day| {
        [
            day.arrived,
            day.sent_to_customers,
            day.wasted,
            day.ordered,
            day.ordered_by_express,
            day.on_hand,
            day.owed,
            day.position,
        ]
    };
    for day in 0..trace.stock[0].len() {
        plain.run_day(day as u32);
        for (row, days) in trace.stock.iter().enumerate() {
            let (got, expected) = (figures(&days[day]), figures(&plain.today[row]));
            ensure!(
                got == expected,
                "stock[{row}] on day {day} has {got:?}, not {expected:?} (arrived, sold, scrapped, ordered, by express, on hand, owed, position)"
            );
        }
    }
    let books = plain.close_the_books();
    for (site, expected) in &books.by_site {
        same_costs(&outcome.cost_by_site[*site], expected)
            .map_err(|complaint| format!("at sites[{site}], {complaint}"))?;
    }
    ensure!(is_close(outcome.revenue, books.revenue), "the revenue is {}, not {}", outcome.revenue, books.revenue);
    ensure!(outcome.service.units_short == books.short as f64, "{:?}, not {} short", outcome.service, books.short);
    Ok(())
}
