//! The answer in words.

use crate::{Budget, Item, LastForecast, Order, Replenishment};
use echelon_model::OrderBy;
use echelon_model::format::{compact, count, exact, list_of, money, number, percent, target};

impl Replenishment {
    /// What to order, in one line.
    pub fn headline(&self, currency: &str) -> String {
        let (transfers, purchases): (Vec<&Order>, Vec<&Order>) =
            self.orders.iter().partition(|order| order.is_transfer);
        let suppliers = purchases.chunk_by(|a, b| a.supplier == b.supplier).count();
        let units = purchases.iter().map(|order| order.quantity).sum::<f64>();
        let uncosted = purchases.iter().filter(|order| order.value.is_none()).count();
        let worth = money(purchases.iter().filter_map(|order| order.value).sum(), currency);
        let size = match uncosted {
            0 => format!("worth {worth}"),
            all if all == purchases.len() => format!("{} units in all", compact(units)),
            some => format!(
                "worth {worth} without the {} that {} no cost",
                count(some, "line"),
                if some == 1 { "has" } else { "have" }
            ),
        };
        let from = if suppliers > 1 { format!(" from {suppliers} suppliers") } else { String::new() };
        let bought = format!("Order {}{from}, {size}", count(purchases.len(), "item"));
        match (purchases.len(), transfers.iter().filter(|order| order.leaves_today > 0.0).count()) {
            (0, 0) if !transfers.is_empty() => "Nothing to buy or send today: the transfers wait for stock".into(),
            (0, 0) => "Nothing needs ordering today".into(),
            (0, sent) => format!("Buy nothing today, and make {}", count(sent, "transfer")),
            (_, 0) => bought,
            (_, sent) => format!("{bought}, and make {}", count(sent, "transfer")),
        }
    }

    /// Which orders cannot come in time, if any.
    pub fn warning(&self) -> Option<String> {
        let late =
            self.orders.iter().filter(|order| order.is_late() && self.items[order.item].on_hand.is_some()).count();
        let waiting = self.orders.iter().filter(|order| order.waits_for_stock).count();
        let sentences = [
            (late > 0)
                .then(|| format!("{} will probably run out before today's order can arrive.", count(late, "item"))),
            (waiting > 0).then(|| {
                format!(
                    "The warehouse has too little for {}. Its stock goes first to the stores that would run out soonest.",
                    count(waiting, "transfer")
                )
            }),
        ];
        sentences.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
    }

    pub(crate) fn describe_large_orders(&self) -> Vec<String> {
        let bought = || self.items.iter().filter(|item| item.source.is_none());
        let known = bought().filter_map(|item| Some((item.quantity, item.sold_last_year?)));
        let (ordered, sold) = known.fold((0.0, 0.0), |sums, item| (sums.0 + item.0, sums.1 + item.1));
        let mut large: Vec<&Item> = bought().filter(|item| item.is_large_order()).collect();
        let value = |item: &Item| item.quantity * item.unit_cost.unwrap_or(1.0);
        large.order_by(|a, b| value(b).total_cmp(&value(a)));
        let name = |nth: usize| {
            let (item, sold) = (large[nth], large[nth].sold_last_year.unwrap_or(0.0));
            let cause = if item.quantity == item.terms.min_order { " as its minimum order" } else { " to order" };
            format!("{} ({}{cause}, {} sold in a year)", item.product, exact(item.quantity), number(sold))
        };
        let sentences = [
            (ordered > sold / 2.0).then(|| {
                format!(
                    "These orders buy {} units, and the last year sold {}. Check them before you order.",
                    number(ordered),
                    number(sold)
                )
            }),
            (!large.is_empty())
                .then(|| format!("More than half a year's sales are ordered for {}.", list_of(large.len(), name))),
        ];
        sentences.into_iter().flatten().collect()
    }
}

impl Budget {
    /// What it comes to, in a sentence or two.
    pub fn summary(&self, currency: &str) -> String {
        let [limit, wanted, spent] = [self.limit, self.wanted, self.spent].map(|amount| money(amount, currency));
        let uncosted = match self.uncosted {
            0 => String::new(),
            lines => format!(" It leaves out {} with no unit cost.", count(lines, "line")),
        };
        let outcome = match () {
            () if self.wanted <= self.limit => format!("The orders are within the budget of {limit}."),
            () if self.spent > self.limit => {
                format!("Your own quantities come to {spent}, which is over the budget of {limit}.")
            }
            () if self.lost_margin.is_some() => format!(
                "The budget cuts the orders from {wanted} to {spent}, keeping what earns the most gross margin. The cuts are expected to lose {} units, whose gross margin is worth {}.",
                number(self.lost),
                money(self.lost_margin.unwrap_or(0.0), currency)
            ),
            () => format!(
                "The budget cuts the orders from {wanted} to {spent}, keeping what saves the most sales. The cuts are expected to lose {} units.",
                number(self.lost)
            ),
        };
        outcome + &uncosted
    }
}

impl LastForecast {
    /// How it did, in two sentences.
    pub fn summary(&self) -> String {
        let time = if self.periods == 1 { self.period.key().into() } else { count(self.periods, self.period.key()) };
        let totals = format!(
            "For the last {time} the forecast was {} units, and {} sold.",
            number(self.expected),
            number(self.sold)
        );
        let [ours, naive] = [self.missed_by, self.naive_missed_by].map(|units| percent(units / self.sold, 0));
        match self.sold > 0.0 {
            true => format!(
                "{totals} Item by item it was off by {ours}; going by the {time} before would have been off by {naive}."
            ),
            false => totals,
        }
    }
}

impl Item {
    /// The sum that leads to today's order: each line's label and units, and whether it adds up those above.
    pub fn arithmetic(&self) -> Vec<(String, f64, bool)> {
        let forecast = if self.is_whole { self.forecast.round() } else { self.forecast };
        let level = (self.reorder_point + f64::from(u8::from(self.is_whole))).min(self.maximum);
        let (allowance, need) = (self.order_up_to - self.maximum, self.order_up_to - self.position());
        let aim = self.target.map_or("the least cost".into(), |share| format!("a target of {}", target(share)));
        let rounding = match self.suggested > 0.0 {
            true if self.suggested < need - 1e-6 => "Cut to the largest order that is allowed".into(),
            true => "Rounded up to the minimum order and whole packs".into(),
            false if !self.is_reviewed && self.sent_today > 0.0 => "Today's order has been sent".into(),
            false if !self.is_reviewed => "Today is not its day to order".into(),
            false => format!("Not yet: it orders at {} or less", exact(self.reorder_point + allowance)),
        };
        let part = |label: &str, units: f64| (units.abs() > 1e-9).then(|| (label.to_owned(), units, false));
        let sum = |label: &str, units: f64| Some((label.to_owned(), units, true));
        let is_changed = self.quantity != self.suggested;
        let is_stocked = self.not_stocked.is_none() || self.order_up_to > 0.0;
        let (maximum, allowance, need) =
            if is_stocked { (self.maximum, allowance, need) } else { (0.0, 0.0, 0.0 - self.position()) };
        let short = if self.is_whole { self.short.round() } else { self.short };
        let missed =
            if self.sells { short.min(-allowance).max(0.0) } else { self.missed_by_stores().min(-allowance).max(0.0) };
        let why_missed = match self.sells {
            false => "Sales that its stores will miss before this order arrives".into(),
            true if missed < short => format!("Of the {} sales you will miss before this order arrives", exact(short)),
            true => "Sales you will miss before this order arrives".to_owned(),
        };
        let days = count(self.cover_days as usize, "day");
        let covered = match self.sells {
            true => format!("Forecast for the {days} until the next order can arrive"),
            false => format!("Forecast for the {days} after those that its stores cover themselves"),
        };
        let safety = match level - forecast {
            _ if !is_stocked => ("Not stocked, so none of that is kept".into(), 0.0 - forecast),
            units if self.has_own_levels => ("Safety stock in your own level".into(), units),
            units if units < 0.0 => (format!("Left uncovered, as {aim} allows"), units),
            units => (format!("Safety stock for {aim}"), units),
        };
        let needed = match need < 0.0 {
            true if missed > 0.0 => "Needed (under 0, so no order yet)",
            true => "Needed (there is more than enough)",
            false => "Needed",
        };
        let lines = [
            Some((covered, forecast, false)),
            Some((safety.0, safety.1, false)),
            part("To make an order worth its cost, or reach a price break", self.maximum - level)
                .filter(|_| is_stocked),
            sum("Level to keep", maximum),
            part(&why_missed, -missed),
            part(self.cause_of_difference(allowance), allowance + missed),
            sum("Level for today's order", self.order_up_to).filter(|_| allowance.abs() > 1e-9),
            Some((
                if self.on_hand.is_some() { "On hand" } else { "On hand, unknown" }.into(),
                0.0 - self.on_hand.unwrap_or(0.0),
                false,
            )),
            part("Already on order", -self.on_order),
            part("Ordered by express today", -self.by_express()),
            part(if self.sells { "Owed to customers" } else { "Asked for by its stores" }, self.owed - self.for_kits),
            part("Needed today for kits", self.for_kits),
            sum(needed, need),
            part(&rounding, self.suggested - need.max(0.0)),
            sum("Suggested", self.suggested).filter(|_| is_changed),
            part("To make up a minimum or a vehicle", self.top_up),
            part("Changed by you, or by your budget", self.quantity - self.top_up - self.suggested),
            sum("Order today", self.quantity),
        ];
        lines.into_iter().flatten().collect()
    }

    /// Why today's level is so many units off the usual one, beyond the sales that will be missed.
    fn cause_of_difference(&self, units: f64) -> &'static str {
        match () {
            () if units < 0.0 && self.short > 0.0 => "No safety stock is bought for those missed sales",
            () if units < 0.0 => "The next order comes sooner than usual",
            () if self.receipts.iter().any(|receipt| receipt.0 > self.lead_days) => {
                "Open orders that come too late to help"
            }
            () if self.terms.shelf_life.is_some() => "Stock that will expire unsold",
            () => "The next order comes later than usual",
        }
    }

    /// Why its planned level is under its forecast, if it is.
    pub fn why_under_forecast(&self) -> Option<&'static str> {
        let level = (self.reorder_point + f64::from(u8::from(self.is_whole))).min(self.maximum);
        let forecast = if self.is_whole { self.forecast.round() } else { self.forecast };
        (level < forecast && self.has_levels() && !self.has_own_levels).then_some(match self.sells {
            true => "It has no safety stock. Its target allows a few missed sales, and missing them just before a delivery saves stock all year.",
            false => "It has no safety stock here, since the stores' own stock covers a short wait.",
        })
    }
}

impl Order {
    /// The days until it is expected, with its supplier as late as usual.
    pub fn expected_in(&self) -> u32 {
        self.arrives_in + self.days_late
    }

    /// Whether stock is forecast to run out before it arrives.
    pub fn is_late(&self) -> bool {
        self.runs_out_in.is_some_and(|day| day < self.expected_in())
    }
}
