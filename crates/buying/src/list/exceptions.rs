//! What needs the buyer first: sales at risk, then overdue orders, then the rest, each ranked by money.

use super::item::{DAYS_TO_SELL_OFF, Item, OverdueLine};
use super::orders::{Order, TRANSFER_DAYS, TodaysDecisions};
use super::running_out::missed;
use crate::numbers::median;
use echelon_model::format::{count, day, exact, list, list_of, number};
use echelon_model::{OrderBy, Scenario, cents};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// Stock is dead after so many days without a sale, unless the forecast would sell it off within as many again.
const DEAD_AFTER: u32 = 182;

/// What is the matter with an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ExceptionKind {
    OutOfStock,
    /// Before an order of today can arrive.
    RunsOut,
    ToOrder,
    Overdue,
    Excess,
    Dead,
    /// Its last weeks' sales are far from their forecast.
    BrokenForecast,
    /// The coming weeks sold far more last year than is forecast for them.
    SeasonAhead,
    /// A transfer asks for more than its sender has or will get.
    NoStockToSend,
}

use ExceptionKind::*;

impl ExceptionKind {
    pub const ALL: &[Self] =
        &[OutOfStock, RunsOut, ToOrder, Overdue, Excess, Dead, BrokenForecast, SeasonAhead, NoStockToSend];

    pub fn label(self) -> &'static str {
        [
            "Out of stock",
            "Will run out",
            "To order",
            "Overdue",
            "Excess",
            "Dead stock",
            "Off forecast",
            "Season ahead",
            "No stock to send",
        ][self as usize]
    }

    /// Those of a lower tier come first, whatever their money.
    fn tier(self) -> u8 {
        [0, 0, 2, 1, 2, 2, 2, 0, 0][self as usize]
    }

    /// What its units and its money are of.
    pub fn stake(self) -> &'static str {
        [
            "sales at risk",
            "sales at risk",
            "to order",
            "overdue",
            "tied up",
            "tied up",
            "off forecast",
            "sales at risk",
            "not sent",
        ][self as usize]
    }
}

/// One thing to look at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exception {
    pub kind: ExceptionKind,
    /// Its place among the items.
    pub item: usize,
    pub units: f64,
    /// Those at their price if they are sales, and otherwise at their cost.
    pub money: Option<f64>,
    pub reason: String,
    pub transfer: Option<TransferOffer>,
    /// The number of an overdue order. That is one exception for all its lines, and `item` is the first of them.
    #[serde(default)]
    pub order: Option<String>,
}

/// Stock that another site can spare.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TransferOffer {
    pub from: String,
    pub quantity: f64,
}

fn is_dead(item: &Item) -> bool {
    let sold_off =
        item.forecast * f64::from(DEAD_AFTER) >= item.on_hand.unwrap_or(0.0) * f64::from(item.cover_days.max(1));
    item.is_discontinued || (item.idle_days.map_or(item.forecast == 0.0, |days| days >= DEAD_AFTER) && !sold_off)
}

/// The units that it could send away today.
fn spare(item: &Item) -> f64 {
    let free = item.free_stock();
    if is_dead(item) { (free - item.maximum.max(0.0)).floor().max(0.0) } else { item.excess }
}

struct Desk<'a> {
    scenario: &'a Scenario,
    items: &'a [Item],
    /// By item, its orders of today.
    orders: HashMap<usize, Vec<&'a Order>>,
    moved: HashMap<usize, f64>,
    /// By a warehouse's item, those of its stores.
    stores: HashMap<usize, Vec<usize>>,
}

type Finding = Option<(ExceptionKind, f64, String)>;

impl Desk<'_> {
    fn on(&self, days: u32) -> String {
        day(self.scenario.date_of(days.into()), days)
    }

    fn orders_of(&self, row: usize) -> &[&Order] {
        self.orders.get(&row).map_or(&[], Vec::as_slice)
    }

    /// The sales that a store is expected to miss until its warehouse can send the last of its order.
    fn missed_while_waiting(&self, item: &Item, order: &Order) -> f64 {
        let next_purchase =
            item.source.map_or(0, |source| self.items[source].review_days + self.items[source].lead_days);
        let days = if order.unsupplied > 0.0 { next_purchase + item.lead_days } else { order.expected_in() };
        let expected = item.expected(days.max(1) - 1);
        let receipts =
            item.receipts.iter().copied().chain(order.arrivals(item)).map(|(day, units)| (day.max(1), units));
        missed(item.free_stock(), &receipts.collect::<Vec<_>>(), &expected)
    }

    /// Such as "DC is short: 12 leave today, and 30 are owed until 2 Jan".
    fn waiting(&self, order: &Order) -> String {
        let owed: f64 = order.owed.iter().map(|part| part.1).sum();
        let parts = [
            Some(if order.leaves_today > 0.0 {
                format!("sends {} today", exact(order.leaves_today))
            } else {
                "sends none today".into()
            }),
            (owed > 0.0)
                .then(|| format!("owes {}, of which the last arrive {}", exact(owed), self.on(order.expected_in()))),
            (order.unsupplied > 0.0).then(|| format!("has no stock or order for {}", exact(order.unsupplied))),
        ];
        format!(
            "{} is short of the {} asked for: it {}",
            order.supplier,
            exact(order.quantity),
            list(&parts.into_iter().flatten().collect::<Vec<_>>())
        )
    }

    fn unsupplied(&self, row: usize, is_lateral: bool) -> Finding {
        let is_wanted =
            |order: &&&Order| order.unsupplied > 0.0 && (order.supplier != self.items[row].supplier) == is_lateral;
        let order = self.orders_of(row).iter().find(is_wanted)?;
        Some((NoStockToSend, order.unsupplied, self.waiting(order) + "."))
    }

    fn shortage(&self, row: usize) -> Finding {
        let (item, orders) = (&self.items[row], self.orders_of(row));
        item.on_hand.filter(|_| item.sells && item.assembly.is_none())?;
        let (free, waiting) = (item.free_stock(), orders.iter().find(|order| order.waits_for_stock));
        let short = waiting.map_or(item.short, |order| self.missed_while_waiting(item, order).max(item.short));
        let units = short + (-free).max(0.0) - self.moved.get(&row).map_or(0.0, |units| units.max(0.0));
        let receipts = item.receipts.iter().copied().chain(orders.iter().flat_map(|order| order.arrivals(item)));
        let next =
            |after: u32| match receipts.clone().filter(|receipt| receipt.0 >= after).min_by_key(|receipt| receipt.0) {
                _ if let Some(order) = waiting => self.waiting(order),
                Some((day, units)) if item.receipts.contains(&(day, units)) => {
                    format!("An open order of {} arrives {}", exact(units), self.on(day))
                }
                Some((day, units)) => format!("Today's order of {} arrives {}", exact(units), self.on(day)),
                None => "Nothing is on order".into(),
            };
        let missed = if units >= 0.5 {
            let joint = if waiting.is_some() { ". About" } else { ", and about" };
            format!("{joint} {} will be missed", count(units.round() as usize, "unit"))
        } else {
            String::new()
        };
        if free <= 0.0 && ((item.maximum > 0.0 && item.not_stocked.is_none()) || free < 0.0) {
            let waiting = if free < 0.0 { format!(", and customers wait for {}", exact(-free)) } else { String::new() };
            return Some((OutOfStock, units.max(0.0), format!("None is left{waiting}. {}{missed}.", next(0))));
        }
        let runs_out = item.runs_out_in.filter(|_| units >= 0.5)?;
        let in_time: f64 = item.receipts.iter().filter(|receipt| receipt.0 <= runs_out).map(|receipt| receipt.1).sum();
        let coming = if in_time > 0.0 { format!(" and {} on the way", exact(in_time)) } else { String::new() };
        let (free, day) = (exact(free), self.on(runs_out));
        let verb = if free == "1" && coming.is_empty() { "runs" } else { "run" };
        let too_late = match orders {
            [] => format!(" An order of today would arrive {}, too late to save them.", self.on(item.lead_days)),
            _ => String::new(),
        };
        let reason = format!("The {free} in stock{coming} {verb} out {day}. {}{missed}.{too_late}", next(runs_out));
        Some((RunsOut, units, reason))
    }

    /// A store that has stock today has no exception, although its warehouse will have none to send when it asks.
    fn shortage_of_stores(&self, row: usize) -> Finding {
        let item = &self.items[row];
        let all = item.missed_by_stores() - self.moved.get(&row).map_or(0.0, |units| units.max(0.0));
        item.on_hand.filter(|_| all >= 1.0 && item.source.is_none() && item.assembly.is_none())?;
        let listed: f64 = self.stores.get(&row)?.iter().filter_map(|&store| Some(self.shortage(store)?.1)).sum();
        let units = Some(all - listed).filter(|&units| units >= 1.0)?;
        let order = match item.quantity {
            0.0 => "an order of today could arrive".into(),
            quantity => format!("today's order of {} arrives", exact(quantity)),
        };
        let rest = match listed.round() {
            0.0 => String::new(),
            _ => format!(" That is {} more than the stores' own exceptions show.", number(units.round())),
        };
        let (all, day) = (count(all.round() as usize, "unit"), self.on(item.lead_days));
        Some((RunsOut, units, format!("Its stores will miss about {all} before {order} {day}.{rest}")))
    }

    fn order(&self, row: usize) -> Finding {
        let item = Some(&self.items[row]).filter(|item| item.quantity > 0.0)?;
        let why = match item.position() {
            _ if item.top_up > 0.0 => "which also makes up the supplier's minimum or vehicle".into(),
            _ if item.quantity > item.suggested => "after your changes to today's quantities".into(),
            position if position < 0.0 && !item.sells => {
                let (lack, level) = (exact(-position), exact(item.order_up_to));
                format!(
                    "since its stores ask for {lack} more than it has on hand and on order, and its own level is {level}"
                )
            }
            0.0 if item.on_hand.is_none() => {
                format!(
                    "to reach its level of {}, since its stock is unknown and counts as none",
                    exact(item.order_up_to)
                )
            }
            position if position < 0.0 => {
                format!("since {} more are owed than are on hand and on order", exact(-position))
            }
            position => format!(
                "since the {} on hand and on order are under today's level of {}",
                exact(position),
                exact(item.order_up_to)
            ),
        };
        Some((ToOrder, item.quantity, format!("Order {} from {}, {why}.", exact(item.quantity), item.supplier)))
    }

    fn surplus(&self, row: usize) -> Finding {
        let (item, sent) = (&self.items[row], self.moved.get(&row).map_or(0.0, |units| units.min(0.0)));
        let on_hand = item.on_hand? + sent;
        if is_dead(item) && on_hand > item.owed {
            let why = match item.idle_days {
                _ if item.is_discontinued => "it is discontinued".into(),
                _ if item.assembly.is_some() && !item.sells => {
                    "its stores put this kit together from parts. Send these out first, or unpack them".into()
                }
                Some(days) => format!("none has sold for {}", count(days as usize / 7, "week")),
                None => "it has no sales".into(),
            };
            return Some((Dead, on_hand - item.owed, format!("{} in stock, and {why}.", exact(on_hand))));
        }
        let units = Some(item.excess + sent).filter(|&units| units >= 1.0)?;
        let more = if item.on_order > 0.0 { format!(" and {} on order", exact(item.on_order)) } else { String::new() };
        let weeks = DAYS_TO_SELL_OFF / 7;
        Some((
            Excess,
            units,
            format!(
                "{} in stock{more}, which is {} more than its level and {weeks} weeks of sales.",
                exact(on_hand),
                exact(units)
            ),
        ))
    }

    fn broken(&self, row: usize) -> Finding {
        let recent = self.items[row].broken.filter(|_| !self.items[row].is_discontinued)?;
        let (sold, weeks, expected) = (number(recent.sold), (recent.days + 3) / 7, number(recent.expected));
        Some((
            BrokenForecast,
            (recent.sold - recent.expected).abs(),
            format!("It sold {sold} in the last {weeks} weeks, where {expected} were forecast."),
        ))
    }

    fn season(&self, row: usize) -> Finding {
        let (sold, forecast) = self.items[row].missed_season?;
        let reason = format!(
            "In the weeks ahead it sold {} last year, and {} are forecast. Its history is too short to show whether that was a season.",
            number(sold),
            number(forecast.round())
        );
        Some((SeasonAhead, sold - forecast, reason))
    }

    /// One for each order.
    fn overdue(&self) -> Vec<Exception> {
        let mut by_order: BTreeMap<&String, Vec<(usize, &OverdueLine)>> = BTreeMap::new();
        for (row, item) in self.items.iter().enumerate() {
            item.overdue_lines.iter().for_each(|line| by_order.entry(&line.order).or_default().push((row, line)));
        }
        let exception = |(number, lines): (&String, Vec<(usize, &OverdueLine)>)| {
            let latest = |day: fn(&OverdueLine) -> u32| lines.iter().map(|(_, line)| day(line)).max().unwrap_or(0);
            let name = |nth: usize| format!("{} of {}", exact(lines[nth].1.units), self.items[lines[nth].0].product);
            let values = lines.iter().filter_map(|&(row, line)| Some(line.units * self.items[row].unit_cost?));
            Exception {
                kind: Overdue,
                item: lines[0].0,
                units: cents(lines.iter().map(|(_, line)| line.units).sum()),
                money: values.reduce(|sum, value| sum + value).map(cents),
                reason: format!(
                    "It was due {} ago, with {}. The plan expects it {}.",
                    count(latest(|line| line.days) as usize, "day"),
                    list_of(lines.len(), name),
                    self.on(latest(|line| line.expected_in))
                ),
                transfer: None,
                order: Some(number.clone()),
            }
        };
        by_order.into_iter().map(exception).collect()
    }

    /// The most urgent get first call on what can be spared.
    fn offer_transfers(&self, rows: &[usize], exceptions: &mut [Exception]) {
        let mut spares: HashMap<&str, Vec<(usize, f64)>> = HashMap::new();
        for (row, item) in rows.iter().map(|&row| (row, &self.items[row])) {
            let left = spare(item) + self.moved.get(&row).map_or(0.0, |units| units.min(0.0));
            if left >= 1.0 {
                spares.entry(&item.product).or_default().push((row, left));
            }
        }
        for exception in exceptions
            .iter_mut()
            .filter(|exception| exception.kind <= ToOrder && !self.moved.contains_key(&exception.item))
        {
            let item = &self.items[exception.item];
            let others = spares
                .get_mut(&*item.product)
                .into_iter()
                .flatten()
                .filter(|(row, _)| *row != exception.item && Some(*row) != item.source);
            let Some((from, left)) = others.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, left)| *left >= 1.0) else {
                continue;
            };
            let saved = if item.lead_days > TRANSFER_DAYS { item.short } else { 0.0 };
            let quantity = left.min((item.suggested + saved).ceil());
            *left -= quantity;
            exception.transfer =
                (quantity > 0.0).then(|| TransferOffer { from: self.items[*from].site.clone(), quantity });
        }
    }
}

/// Adds those of some `rows`, which have all the items of their products, and puts all in order.
pub(crate) fn add(
    all: &mut Vec<Exception>,
    scenario: &Scenario,
    (items, rows): (&[Item], &[usize]),
    orders: &[Order],
    decisions: &TodaysDecisions,
) {
    let mut desk = Desk { scenario, items, orders: HashMap::new(), moved: decisions.moved(), stores: HashMap::new() };
    for (row, source) in rows.iter().filter_map(|&row| Some((row, items[row].source?))) {
        desk.stores.entry(source).or_default().push(row);
    }
    orders.iter().for_each(|order| desk.orders.entry(order.item).or_default().push(order));
    let of_item = |row: usize| {
        let first = desk.shortage(row).or_else(|| desk.shortage_of_stores(row));
        let first = first.or_else(|| desk.unsupplied(row, false)).or_else(|| desk.order(row));
        [first, desk.unsupplied(row, true), desk.surplus(row), desk.broken(row), desk.season(row)]
            .map(|finding| (row, finding))
    };
    let exception = |(row, finding): (usize, Finding)| {
        let ((kind, units, reason), item) = (finding?, &items[row]);
        let each = if matches!(kind, OutOfStock | RunsOut | BrokenForecast | SeasonAhead) {
            item.price.or(item.unit_cost)
        } else {
            item.unit_cost
        };
        Some(Exception {
            kind,
            item: row,
            units: cents(units),
            money: each.map(|each| cents(each * units)),
            reason,
            transfer: None,
            order: None,
        })
    };
    let mut found: Vec<Exception> = rows.iter().copied().flat_map(of_item).filter_map(exception).collect();
    // An order has lines of many products, so all are listed afresh.
    all.retain(|exception| exception.kind != Overdue);
    found.extend(desk.overdue());
    // An item without a cost ranks as if it had the median one.
    let usual_cost =
        std::cell::LazyCell::new(|| median(items.iter().filter_map(|item| item.unit_cost).collect()).unwrap_or(1.0));
    let weight = |exception: &Exception| exception.money.unwrap_or_else(|| exception.units * *usual_cost);
    let rank = |a: &Exception, b: &Exception| {
        let by_stake = a.kind.tier().cmp(&b.kind.tier()).then(weight(b).total_cmp(&weight(a)));
        by_stake.then_with(|| (a.item, a.kind, &a.order).cmp(&(b.item, b.kind, &b.order)))
    };
    found.order_by(rank);
    desk.offer_transfers(rows, &mut found);
    all.append(&mut found);
    all.order_by(rank);
}
