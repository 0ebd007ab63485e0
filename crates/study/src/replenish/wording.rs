//! The answer and its evidence in words.

use super::{Backtest, Budget, Item, LastForecast, Order, Replenishment, Verdict};
use crate::format::{compact, count, exact, fixed, money, number, percent, percent_against, target};
use std::collections::BTreeSet;

/// Scrapping more than this share of all units is as much the answer as the service is.
const HEAVY_WASTE: f64 = 0.05;

impl Replenishment {
    /// What to order, in one line.
    pub fn headline(&self, currency: &str) -> String {
        let (transfers, purchases): (Vec<&Order>, Vec<&Order>) =
            self.orders.iter().partition(|order| order.is_transfer);
        let suppliers = purchases.iter().map(|order| &order.supplier).collect::<BTreeSet<_>>().len();
        let units = purchases.iter().map(|order| order.quantity).sum::<f64>();
        let size = match purchases.iter().map(|order| order.value).sum::<Option<f64>>() {
            Some(value) => format!("worth {}", money(value, currency)),
            None => format!("{} units in all", compact(units)),
        };
        let from = if suppliers > 1 { format!(" from {suppliers} suppliers") } else { String::new() };
        let bought = format!("Order {}{from}, {size}", count(purchases.len(), "item"));
        match (purchases.len(), transfers.len()) {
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
                .then(|| format!("Forecast to run out before today's order can arrive: {}.", count(late, "item"))),
            (waiting > 0).then(|| {
                format!(
                    "The warehouse is short for {}, dated by when all of it can be there.",
                    count(waiting, "transfer")
                )
            }),
        ];
        sentences.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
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
            true if self.suggested < need - 1e-6 => "Over its largest order".into(),
            true => "Up to the minimum order and whole packs".into(),
            false if !self.is_reviewed => "Today is not its day to order".into(),
            false => format!("Not yet: it orders at {} or less", exact(self.reorder_point + allowance)),
        };
        let part = |label: &str, units: f64| (units.abs() > 1e-9).then(|| (label.to_owned(), units, false));
        let sum = |label: &str, units: f64| Some((label.to_owned(), units, true));
        let is_changed = self.quantity != self.suggested;
        let lines = [
            Some((
                format!("Forecast for the {} until the next order can arrive", count(self.cover_days as usize, "day")),
                forecast,
                false,
            )),
            Some((format!("Safety stock for {aim}"), level - forecast, false)),
            part("To make an order worth its cost, or reach a price break", self.maximum - level),
            sum("Level to keep", self.maximum),
            part(
                if allowance < 0.0 {
                    "Not needed for sales lost before it arrives, or fewer days to cover"
                } else {
                    "Late open orders, expiry, or more days to cover"
                },
                allowance,
            ),
            sum("Level for today's order", self.order_up_to).filter(|_| allowance.abs() > 1e-9),
            Some((
                if self.on_hand.is_some() { "On hand" } else { "On hand, unknown" }.into(),
                0.0 - self.on_hand.unwrap_or(0.0),
                false,
            )),
            part("On order", -self.on_order),
            part("Ordered by express today", -self.by_express()),
            part("Owed", self.owed),
            sum(if need < 0.0 { "Above its level" } else { "Needed" }, need),
            part(&rounding, self.suggested - need.max(0.0)),
            sum("Suggested", self.suggested).filter(|_| is_changed),
            part("To make up a minimum or a vehicle", self.top_up),
            part("Your quantity, transfer or budget", self.quantity - self.top_up - self.suggested),
            sum("Order today", self.quantity),
        ];
        lines.into_iter().flatten().collect()
    }
}

impl Order {
    /// Whether stock is forecast to run out before it arrives.
    pub fn is_late(&self) -> bool {
        self.runs_out_in.is_some_and(|day| day < self.arrives_in)
    }
}

impl Backtest {
    /// The evidence in one line.
    pub fn headline(&self) -> String {
        if self.verdict == Verdict::Untested {
            return "Untested: the history is too short to try these orders on".into();
        }
        let (time, rate) = (count(self.spans.len(), self.span.key()), self.total.echelon.fill_rate);
        let filled = percent_against(rate, self.target.unwrap_or(0.0));
        let asked = self.target.map(|share| target((share * 1e4).round() / 1e4));
        let on_average = if self.targets_differ && asked.is_some() { " on average" } else { "" };
        let against = match (self.verdict, asked) {
            (_, None) => String::new(),
            (Verdict::Held, Some(asked)) => format!(", where {asked} was asked"),
            (Verdict::Close, Some(asked)) => format!(", just under the {asked} asked"),
            (_, Some(asked)) => format!(", short of the {asked} asked"),
        };
        format!("On your last {time}, ordering this way filled {filled} of units{against}{on_average}")
    }

    /// If much was scrapped: how much, and what service would have left a fifth of that.
    pub fn waste_warning(&self) -> Option<String> {
        let ours = self.total.echelon;
        let wasted = ours.units_wasted.filter(|_| self.verdict != Verdict::Untested)?;
        let share = Some(wasted / (wasted + ours.fill_rate * self.asked)).filter(|&share| share > HEAVY_WASTE)?;
        let leaner = self.curve.iter().rfind(|record| record.units_wasted <= Some(wasted / 5.0)).map(|record| {
            let (filled, wasted) = (percent(record.fill_rate, 0), number(record.units_wasted.unwrap_or(0.0).round()));
            format!(" Filling {filled} would have scrapped {wasted}.")
        });
        Some(format!(
            "That service scrapped {} units past their shelf life, {} of all that were sold or scrapped.{} Weigh a lower \
             target before you order.",
            number(wasted.round()),
            percent(share, 0),
            leaner.unwrap_or_default()
        ))
    }

    /// How it compares, and what it rests on.
    pub fn explanation(&self) -> Vec<String> {
        if self.verdict == Verdict::Untested {
            let needed = if self.span == echelon_model::Period::Month { "a year" } else { "four months" };
            return vec![format!(
                "The orders rest on a forecast and its spread, with too few real sales to check them against. A test needs about {needed} of history, and more where lead times are long."
            )];
        }
        let (ours, textbook) = (self.total.echelon, self.total.moving_average);
        let stock = |record: super::Record| record.stock_value.unwrap_or(record.mean_stock);
        let against = |ours: f64, theirs: f64| match 1.0 - ours / theirs {
            share if share <= -1.0 && share.is_finite() => format!("{} times as much", fixed(1.0 - share, 1)),
            share if share.abs() >= 0.005 && share.is_finite() => {
                format!("{} {}", percent(share.abs(), 0), if share > 0.0 { "less" } else { "more" })
            }
            _ => "about as much".into(),
        };
        let than = |text: &str| if text.ends_with("much") { "as" } else { "than" };
        let mut sentences = vec![match (self.target, ours.cost.zip(textbook.cost)) {
            (None, Some((ours, theirs))) => {
                let cost = against(ours, theirs);
                format!("It cost {cost} {} a moving average with its best safety stock.", than(&cost))
            }
            _ if textbook.fill_rate < ours.fill_rate - 1e-3 => {
                format!(
                    "A moving average reached only {}, however much safety stock it had.",
                    percent(textbook.fill_rate, 1)
                )
            }
            _ if textbook.fill_rate > ours.fill_rate + 1e-3 => {
                let (held, filled) = (against(stock(ours), stock(textbook)), percent(textbook.fill_rate, 1));
                format!("It held {held} stock {} the leanest moving average, which filled {filled}.", than(&held))
            }
            _ => {
                let held = against(stock(ours), stock(textbook));
                let overall = if self.targets_differ { " overall, with no regard to each item's target" } else { "" };
                format!("It held {held} stock {} a moving average needs for the same service{overall}.", than(&held))
            }
        }];
        sentences.extend(self.total.current.map(|current| {
            let (filled, held) = (percent(current.fill_rate, 1), against(stock(current), stock(ours)));
            let some = match self.with_current_rules {
                all if all >= self.items.iter().filter(|item| item.asked > 0.0).count() => String::new(),
                some => format!(", for the {} items that have one,", number(some as f64)),
            };
            format!("Your current rules{some} would have filled {filled}, with {held} stock {} this.", than(&held))
        }));
        let by_value = if ours.stock_value.is_some() { "Stock is compared by its value. " } else { "" };
        sentences.push(format!("{by_value}Each order was worked out from earlier sales alone."));
        sentences
    }
}
