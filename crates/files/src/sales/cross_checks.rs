//! The files check each other, and what they would order is checked against common sense.

use super::item::Item;
use super::item_columns::ItemColumn::*;
use super::names::{Names, Sold};
use super::network::{Network, Point};
use super::open_orders::Line;
use super::{ItemTable, some_of};
use crate::figure;
use crate::heading::{Heading, Terms};
use echelon_model::{Date, Period, When, without_noise};
use std::collections::BTreeMap;

const SERVICE_NAMES: Terms = "freight shipping postage carriage delivery discount labour labor =service installation fitting fee fees \
    surcharge tip tips gratuity deposit =voucher giftcard commission adjustment rounding vat fracht versand porto rabatt";
const BESIDE_SERVICES: Terms =
    "charge charges cost costs and handling standard express next day bank gift card dotcom amazon manual";
/// With more than this share unmatched on both sides, the two files likely spell their codes differently.
const UNMATCHED: f64 = 0.3;
/// Stock within this share of all past sales is suspect.
const NEAR_ALL_SALES: f64 = 0.12;
const LEAST_ITEMS: usize = 3;

fn total(point: &Point) -> f64 {
    point.history.iter().flat_map(|history| history.iter()).filter(|units| !units.is_nan()).sum()
}

fn name<'a>(network: &'a Network, point: &Point) -> &'a str {
    &network.products.spelt[point.product]
}

/// Takes out what the items call a service, or did last time, and gives the names. One that the plan `has` already is
/// discontinued instead, so that its history stays.
pub fn leave_out_services(
    sold: &mut Vec<Sold>,
    items: &mut Vec<Item>,
    earlier: &[String],
    has: impl Fn(&str) -> bool,
) -> Vec<String> {
    let goods =
        Names::of(items.iter().filter(|item| item.text(ItemType).is_some() && !item.is_service()).map(Item::product));
    items
        .iter_mut()
        .filter(|item| item.is_service() && has(item.product()))
        .for_each(|item| item.set_number(Discontinued, Some(1.0)));
    let marked =
        items.iter().filter(|item| item.is_service()).map(Item::product).chain(earlier.iter().map(String::as_str));
    let services = Names::of(marked.filter(|name| !has(name) && goods.find(name).is_none()));
    // Some firms call all their goods non-inventory, since they do not count them in their books.
    if sold.iter().all(|sold| services.find(&sold.product).is_some()) {
        return Vec::new();
    }
    sold.retain(|sold| services.find(&sold.product).is_none());
    items.retain(|item| services.find(item.product()).is_none());
    services.spelt
}

/// Brings the lines in bundles of no stated size to units of stock, where the items tell that size.
pub fn size_bundles(lines: &mut [Line], items: &[Item]) -> Option<String> {
    lines.iter().find(|line| line.bundle.is_some())?;
    let (products, mut unknown) = (Names::of(items.iter().map(Item::product)), Vec::new());
    let rows: BTreeMap<usize, &Item> =
        items.iter().rev().filter_map(|item| Some((products.find(item.product())?, item))).collect();
    for line in lines {
        let Some(bundle) = &line.bundle else { continue };
        let item = products.find(&line.product).and_then(|product| rows.get(&product));
        let is_stocked_so = item.and_then(|item| item.text(Unit)).is_some_and(|unit| unit.eq_ignore_ascii_case(bundle));
        match item.and_then(|item| item.number(Conversion).or(item.number(PackSize))) {
            _ if is_stocked_so => {}
            Some(size) => line.quantity = without_noise(line.quantity * size),
            None => unknown.push(format!("{} by \"{bundle}\"", line.product)),
        }
    }
    (!unknown.is_empty()).then(|| {
        format!(
            "Open orders are in units of no known size, and each counts as one: {}. If one holds more, give the items a pack size.",
            some_of(unknown.iter().map(String::as_str))
        )
    })
}

/// Sets the open lines, each with its stock point, against what the items say is on order. Overdue lines beyond that
/// figure were likely closed short, and are cut. What the lines lack of it stays on order.
pub fn against_on_order(
    lines: &mut Vec<(usize, Line)>,
    network: &Network,
    heading: &str,
    today: Option<Date>,
) -> Vec<String> {
    let mut listed = BTreeMap::<usize, f64>::new();
    lines.iter().for_each(|(row, line)| *listed.entry(*row).or_default() += line.quantity);
    let excess =
        |row: usize| Some(without_noise(listed.get(&row).unwrap_or(&0.0) - network.points[row].number(OnOrder)?));
    let mut left: Vec<f64> = (0..network.points.len()).map(|row| excess(row).unwrap_or(0.0)).collect();
    let mut cut = Vec::new();
    for (row, line) in lines.iter_mut() {
        let is_overdue = matches!(line.arrives, Some(When::Date(due)) if Some(due) <= today);
        if is_overdue && left[*row] > 0.0 {
            let units = line.quantity.min(left[*row]);
            (line.quantity, left[*row]) = (without_noise(line.quantity - units), without_noise(left[*row] - units));
            cut.push(format!("{} ({})", line.product, figure(units)));
        }
    }
    lines.retain(|(_, line)| line.quantity > 0.0);
    let with = |sign: f64| {
        let rows = left.iter().enumerate().filter(|(_, units)| sign * **units > 0.0);
        rows.map(|(row, units)| format!("{} ({})", name(network, &network.points[row]), figure(units.abs())))
            .collect::<Vec<_>>()
    };
    let sentences = [
        (
            cut,
            format!("Some overdue orders are not in the column \"{heading}\" of the items, and were left out"),
            "Were they closed?",
        ),
        (
            with(1.0),
            format!(
                "The open orders add up to more than the items' column \"{heading}\". All of them count, including the excess"
            ),
            "Will those come?",
        ),
        (
            with(-1.0),
            format!(
                "The items' column \"{heading}\" shows more than the open orders. The difference also counts as on order"
            ),
            "Is the list of orders complete?",
        ),
    ];
    let told = sentences.into_iter().filter(|own| !own.0.is_empty());
    told.map(|(names, what, question)| format!("{what}: {}. {question}", some_of(names.iter().map(String::as_str))))
        .collect()
}

/// Of one product at all sites.
#[derive(Clone, Default)]
struct Figures {
    sold: f64,
    stock: Option<f64>,
    is_listed: bool,
}

pub fn of_items(network: &Network, table: Option<&ItemTable>, period: Period, today: Option<Date>) -> Vec<String> {
    let mut by_product = vec![Figures::default(); network.products.spelt.len()];
    for point in &network.points {
        let own = &mut by_product[point.product];
        own.sold += total(point);
        own.stock = own.stock.into_iter().chain(point.number(OnHand)).reduce(|a, b| a + b);
        own.is_listed |= point.item.is_some();
    }
    let named = |test: &dyn Fn(&Figures) -> bool| -> Vec<&str> {
        by_product.iter().zip(&network.products.spelt).filter(|(own, _)| test(own)).map(|own| &**own.1).collect()
    };
    let [unlisted, unsold, both] =
        [(true, false), (false, true), (true, true)].map(|kind| named(&|own| (own.sold > 0.0, own.is_listed) == kind));
    let is_many = |names: &[&str]| {
        names.len() >= LEAST_ITEMS && names.len() as f64 > UNMATCHED * (names.len() + both.len()) as f64
    };
    let like_sales = named(&|own| {
        own.sold >= 20.0 && own.stock.is_some_and(|stock| (stock - own.sold).abs() <= NEAR_ALL_SALES * own.sold)
    });
    let is_like_service = |point: &&Point| {
        let is_named = |text: &str| {
            Heading::new(text).has(SERVICE_NAMES) && Heading::new(text).has_only(&[SERVICE_NAMES, BESIDE_SERVICES])
        };
        let described = point.item.as_ref().and_then(|item| item.text(Description));
        let is_settled = by_product[point.product].stock > Some(0.0) || point.number(Discontinued).is_some();
        total(point) > 0.0 && !is_settled && (is_named(name(network, point)) || described.is_some_and(is_named))
    };
    let services = some_of(network.points.iter().filter(is_like_service).map(|point| name(network, point)));
    let spoils = |point: &&Point| {
        point.number(ShelfLife).is_none() && today.is_some_and(|today| expires_unsold(point, period, today))
    };
    let spoiling = some_of(network.points.iter().filter(spoils).map(|point| name(network, point)));
    let doubts = [
        (is_many(&unlisted) && is_many(&unsold)).then(|| {
            format!(
                "Many codes are in only one of the files: {} in the sales, and {} in the items. Are they spelt differently?",
                some_of(unlisted.iter().copied()), some_of(unsold.iter().copied())
            )
        }),
        (like_sales.len() >= LEAST_ITEMS && 2 * like_sales.len() > both.len()).then(|| {
            format!(
                "\"{}\" of the items is about all that was ever sold, for {}. Is it the stock on hand, or what has been delivered?",
                table.and_then(|table| table.heading(OnHand)).unwrap_or("The stock"), some_of(like_sales.iter().copied())
            )
        }),
        (!services.is_empty()).then(|| format!("Some items sound like services or charges, and would be ordered: {services}. If they are not goods, discontinue them.")),
        (!spoiling.is_empty()).then(|| format!("Some stock of {spoiling} will expire before it sells at its usual pace, and still counts. Give those items a shelf life to plan for that.")),
    ];
    doubts.into_iter().flatten().collect()
}

/// Whether the lots up to some date, within a quarter, are more than sells until then.
fn expires_unsold(point: &Point, period: Period, today: Date) -> bool {
    let Some((item, history)) = point.item.as_ref().zip(point.history.as_ref()) else { return false };
    let daily = || {
        total(point) / (history.iter().filter(|units| !units.is_nan()).count().max(1) as f64 * f64::from(period.days()))
    };
    item.lots.iter().filter(|lot| lot.0.days_since(today) <= 91).any(|&(last_day, _)| {
        item.lots.iter().filter(|lot| lot.0 <= last_day).map(|lot| lot.1).sum::<f64>()
            > daily() * last_day.days_since(today) as f64
    })
}
