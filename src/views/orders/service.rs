//! Stock against service for the whole range, and a target for each class.

use super::decisions::decide;
use super::split::SplitCard;
use super::{cells, terms, verdict};
use crate::state::found::Found;
use crate::state::store::{StoreHandle, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, TextBox, card, data_table};
use echelon_buying::{BacktestRecord, Decision, Item, ItemRecord, TargetRecord};
use echelon_model::OrderBy;
use echelon_study::format::{count, exact, money, number, percent, target};
use std::rc::Rc;
use yew::prelude::*;

const SHARES: [f64; 6] = [0.8, 0.9, 0.95, 0.97, 0.98, 0.99];
/// The chart ends at so many times the stock of the target, and so far below its service.
const MOST_STOCK: f64 = 2.5;
const LEAST_SERVICE: f64 = 0.25;
const MOST_CATEGORIES: usize = 200;
const MOST_NOT_STOCKED: usize = 8;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
}

fn point(record: &BacktestRecord) -> (f64, f64) {
    (record.stock_value.unwrap_or(record.mean_stock), record.fill_rate)
}

/// On a rising line.
fn between(points: &[(f64, f64)], x: f64) -> Option<f64> {
    let pair = points.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0 && pair[0].0 < pair[1].0)?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0))
}

fn plot(found: &Found) -> Plot {
    let backtest = &found.replenishment().backtest;
    let (ours, current) = (point(&backtest.total.echelon), backtest.total.current.as_ref().map(point));
    let [curve, textbook] =
        [&backtest.curve, &backtest.moving_average_curve].map(|records| records.iter().map(point).collect::<Vec<_>>());
    let most = (MOST_STOCK * ours.0).max(current.map_or(0.0, |current| 1.1 * current.0));
    let shown = curve.iter().chain(&textbook).filter(|point| point.0 <= most && point.1 >= ours.1 - LEAST_SERVICE);
    let mut xs: Vec<f64> = shown.chain(&current).map(|point| point.0).chain([ours.0]).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let line = |points: &[(f64, f64)]| Mark::Line(xs.iter().map(|&x| between(points, x)).collect());
    let ring = |(at, share): (f64, f64)| Mark::Rings(xs.iter().map(|&x| (x == at).then_some(share)).collect(), 6.0);
    let layers = [
        Some(Layer::new("Moving average", Ink::Muted, line(&textbook))),
        Some(Layer::new("Echelon", Ink::Accent, line(&curve))),
        current.map(|current| Layer::new("Your current rules", Ink::Caution, ring(current))),
        Some(Layer::new("Today's plan", Ink::Text, ring(ours))),
    ];
    let x = backtest.total.echelon.stock_value.map_or(Axis::number("Mean stock", "units"), |_| {
        Axis::number("Mean value of stock", &found.outline().currency)
    });
    Plot::Xy { x, y: Axis::percent("Units filled"), layers: layers.into_iter().flatten().collect(), xs }
}

#[component]
pub fn Service(Props { found, choose }: &Props) -> Html {
    let (store, plot, replenishment) =
        (use_store(), use_memo(found.clone(), |found| Rc::new(plot(found))), found.replenishment());
    let backtest = &replenishment.backtest;
    let (ours, items) = (point(&backtest.total.echelon), &replenishment.items);
    let is_money = backtest.total.echelon.stock_value.is_some();
    let amount = |stock: f64| {
        if is_money { money(stock, &found.outline().currency) } else { format!("{} units", number(stock)) }
    };
    let by_service: Vec<(f64, f64)> = backtest.curve.iter().map(point).map(|(stock, share)| (share, stock)).collect();
    let waste: Vec<(f64, f64)> =
        backtest.curve.iter().filter_map(|record| Some((record.fill_rate, record.units_wasted?))).collect();
    let headings = &["Units filled", "Mean stock", "Against the plan", "Units scrapped"][..3 + waste.len().min(1)];
    let steps = SHARES.into_iter().filter_map(|share| {
        let stock = between(&by_service, share)?;
        let change = format!("{}{}", if stock > ours.0 { "+" } else { "" }, percent(stock / ours.0 - 1.0, 0));
        let scrapped = between(&waste, share).map(|units| number(units.round()));
        Some([target(share), amount(stock), change].into_iter().chain(scrapped).map(Html::from).collect())
    });
    let held: Option<f64> = items
        .iter()
        .filter_map(|item| Some(item.on_hand? * if is_money { item.unit_cost? } else { 1.0 }))
        .reduce(|a, b| a + b);
    let today = held.map(|held| format!(" You hold {} today.", amount(held))).unwrap_or_default();
    let basis = format!(
        "Your last {}, replayed with less and with more safety stock. The plan held {}.{today}",
        count(backtest.spans.len(), backtest.span.key()),
        amount(ours.0)
    );
    html! {
        <div class="desk service">
            if backtest.curve.is_empty() {
                {card("wide", "Stock against service", "", html! { <p class="placeholder">{if found.awaits_first_test() { "The test on your past is still running." } else { "The history is too short to draw it." }}</p> })}
            } else {
                {card("", "Stock against service", &basis, html! { <Chart label="Stock against service" plot={(*plot).clone()} height={300.0} /> })}
                {card("", "What service takes", "Read off the curve.", html! {
                    <>{data_table("What service takes", headings, 1, steps)}<div class="terms">{terms::boxes(&store, found)}</div></>
                })}
            }
            if items.iter().filter_map(|item| item.source).any(|source| !items[source].sells) { <SplitCard found={found.clone()} /> }
            {card("wide classes", "Classes", "A makes up 80% of the last year's sales by value, B the next 15%, and C the rest. X items sell steadily (varying by under 50%), and Z items erratically (by over 100%). A class's target replaces the overall target.", classes(&store, found))}
            {categories(&store, found)}
            {targets(found)}
            {not_stocked(found, choose)}
        </div>
    }
}

/// Of a class or a category, with its items.
fn filled_and_target(
    store: &StoreHandle,
    found: &Found,
    name: &str,
    label: String,
    items: &mut dyn Iterator<Item = (&Item, &ItemRecord)>,
) -> [Html; 2] {
    let (asked, filled) = items.fold((0.0, 0.0), |sums, (_, record)| {
        (sums.0 + record.asked, sums.1 + record.asked * record.records.echelon.fill_rate)
    });
    let (dispatcher, class) = (store.dispatcher(), name.to_owned());
    let commit = move |text: String| {
        let share = (!text.trim().is_empty()).then(|| terms::target(&text)).transpose()?;
        dispatcher.dispatch(decide(Decision::Target { class: Some(class.clone()), share }));
        Ok(())
    };
    let value = found.purchasing.decisions().target(Some(name)).map(|share| exact(share * 100.0)).unwrap_or_default();
    [
        if asked > 0.0 { percent(filled / asked, 1) } else { "–".into() }.into(),
        html! { <div class="quantity"><TextBox {label} unit="%" placeholder="none" {value} {commit} /></div> },
    ]
}

fn categories(store: &StoreHandle, found: &Found) -> Html {
    let (replenishment, names) = (found.replenishment(), found.categories());
    let row = |name: &String| {
        let own = || {
            replenishment
                .items
                .iter()
                .zip(&replenishment.backtest.items)
                .filter(|(item, _)| item.sells && item.category == *name)
        };
        [name.into(), number(own().count() as f64).into()]
            .into_iter()
            .chain(filled_and_target(store, found, name, format!("Target of {name}"), &mut own()))
            .collect()
    };
    let table = data_table(
        "Categories",
        &["Category", "Items", "Filled in the backtest", "Target"],
        1,
        names.iter().take(MOST_CATEGORIES).map(row),
    );
    html! { if !names.is_empty() { {card("wide classes", "Categories", "Where an item's class and its category both have a target, the higher counts.", table)} } }
}

fn classes(store: &StoreHandle, found: &Found) -> Html {
    let replenishment = found.replenishment();
    let selling = || replenishment.items.iter().zip(&replenishment.backtest.items).filter(|(item, _)| item.sells);
    let row = |class: &'static str| {
        let own = || selling().filter(|(item, _): &(&Item, _)| item.class.starts_with(class));
        let counts = ['X', 'Y', 'Z']
            .map(|letter| number(own().filter(|(item, _)| item.class.ends_with(letter)).count() as f64).into());
        let [filled, own] = filled_and_target(store, found, class, format!("Target of class {class}"), &mut own());
        [html! { <strong>{class}</strong> }].into_iter().chain(counts).chain([filled, own]).collect()
    };
    data_table(
        "Classes",
        &["Class", "X, steady", "Y", "Z, erratic", "Filled in the backtest", "Target"],
        1,
        ["A", "B", "C"].map(row),
    )
}

fn targets(found: &Found) -> Html {
    let targets = &found.replenishment().backtest.targets;
    let row = |own: &TargetRecord| {
        let by_value = own.fill_rate_by_value.map_or("–".into(), |rate| percent(rate, 1));
        let texts =
            [own.name.clone(), number(own.items as f64), target(own.target), percent(own.fill_rate, 1), by_value];
        texts.into_iter().map(Html::from).chain([verdict::badge(own.verdict)]).collect()
    };
    let headings = ["Under the target", "Items", "Target", "Units filled", "By value", "Verdict"];
    html! {
        if targets.len() > 1 {
            {card("wide", "Each target in the backtest", "Safety stock is tuned for each target, which must be met by units and by value.", data_table("Each target in the backtest", &headings, 1, targets.iter().map(row)))}
        }
    }
}

/// Those that a target of their own may stock, with the most sales first.
fn not_stocked(found: &Found, choose: &Callback<usize>) -> Html {
    let replenishment = found.replenishment();
    let yearly = |item: &Item| item.forecast * 365.0 / f64::from(item.cover_days.max(1));
    let value = |item: &Item| yearly(item) * item.price.or(item.unit_cost).unwrap_or(1.0);
    let mut items: Vec<(usize, &Item)> =
        replenishment.items.iter().enumerate().filter(|(_, item)| item.can_be_stocked).collect();
    items.order_by(|a, b| value(b.1).total_cmp(&value(a.1)));
    let row = |&(place, item): &(usize, &Item)| {
        let name = cells::name(item, found.has_sites, choose.reform(move |_| place));
        vec![name, number(yearly(item).round()).into(), item.on_hand.map_or("–".into(), number).into()]
    };
    let note = format!(
        "No stock is planned for {}, since other items meet the target more cheaply. Open one to stock it. Under Items, the status \"Not stocked\" lists all.",
        count(items.len(), "slow item")
    );
    html! {
        if !items.is_empty() {
            {card("wide", "Not worth stocking", &note, data_table("Not worth stocking", &["Item", "Forecast for a year", "On hand"], 1, items.iter().take(MOST_NOT_STOCKED).map(row)))}
        }
    }
}
