//! Stock against service for the whole range, and a target for each class.

use super::planner::Found;
use super::terms;
use crate::state::store::{Action, StoreHandle, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, TextBox, card, data_table};
use echelon_model::{Edit, Measure, Table, Target};
use echelon_study::format::{count, exact, money, number, percent, target};
use echelon_study::replenish::{Item, Record};
use std::rc::Rc;
use yew::prelude::*;

const SHARES: [f64; 6] = [0.8, 0.9, 0.95, 0.97, 0.98, 0.99];
/// The chart ends at so many times the stock of the target, and so far below its service.
const MOST_STOCK: f64 = 2.5;
const LEAST_SERVICE: f64 = 0.25;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
}

fn point(record: &Record) -> (f64, f64) {
    (record.stock_value.unwrap_or(record.mean_stock), record.fill_rate)
}

/// On a rising line.
fn between(points: &[(f64, f64)], x: f64) -> Option<f64> {
    let pair = points.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0 && pair[0].0 < pair[1].0)?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0))
}

fn plot(found: &Found) -> Plot {
    let backtest = &found.replenishment.backtest;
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
    let x =
        backtest.total.echelon.stock_value.map_or(Axis::number("Mean stock", "units"), |_| {
            Axis::number("Mean value of stock", &found.planned.currency)
        });
    Plot::Xy { x, y: Axis::percent("Units filled"), layers: layers.into_iter().flatten().collect(), xs }
}

#[component]
pub fn Service(Props { found }: &Props) -> Html {
    let (store, plot, backtest) =
        (use_store(), use_memo(found.clone(), |found| Rc::new(plot(found))), &found.replenishment.backtest);
    let (ours, items) = (point(&backtest.total.echelon), &found.replenishment.items);
    let is_money = backtest.total.echelon.stock_value.is_some();
    let amount =
        |stock: f64| if is_money { money(stock, &found.planned.currency) } else { format!("{} units", number(stock)) };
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
                {card("wide", "Stock against service", "", html! { <p class="placeholder">{"The history is too short to draw it."}</p> })}
            } else {
                {card("", "Stock against service", &basis, html! { <Chart label="Stock against service" plot={(*plot).clone()} height={300.0} /> })}
                {card("", "What service takes", "Read off the curve.", html! {
                    <>{data_table("What service takes", headings, 1, steps)}<div class="terms">{terms::boxes(&store)}</div></>
                })}
            }
            {card("wide classes", "Classes", "A makes up 80% of the last year's sales by value, B the next 15%, and C the rest. Sales of X vary by under half their mean, and those of Z by more than all of it. A class's target takes the place of the one for all.", classes(&store, found))}
        </div>
    }
}

fn classes(store: &StoreHandle, found: &Found) -> Html {
    let selling =
        || found.replenishment.items.iter().zip(&found.replenishment.backtest.items).filter(|(item, _)| item.sells);
    let row = |class: &'static str| {
        let own = || selling().filter(|(item, _): &(&Item, _)| item.class.starts_with(class));
        let counts = ['X', 'Y', 'Z']
            .map(|letter| number(own().filter(|(item, _)| item.class.ends_with(letter)).count() as f64).into());
        let (asked, filled) = own().fold((0.0, 0.0), |sums, (_, record)| {
            (sums.0 + record.asked, sums.1 + record.asked * record.records.echelon.fill_rate)
        });
        let place = store.scenario.targets.iter().position(|target| {
            target.class.as_deref() == Some(class) && target.site.is_none() && target.product.is_none()
        });
        let dispatcher = store.dispatcher();
        let commit = move |text: String| {
            let new = (!text.trim().is_empty()).then(|| terms::target(&text)).transpose()?.map(|min| {
                let mut target = Target::new(Measure::CustomerFillRate, min);
                target.class = Some(class.into());
                Edit::append(Table::Targets, target)
            });
            dispatcher.dispatch(Action::Adjust(
                place.map(|place| Edit::Remove(vec![(Table::Targets, place)])).into_iter().chain(new).collect(),
                true,
            ));
            Ok(())
        };
        let value = place.map(|place| exact(store.scenario.targets[place].min * 100.0)).unwrap_or_default();
        let own = html! { <div class="quantity"><TextBox label={format!("Target of class {class}")} unit="%" placeholder="none" {value} {commit} /></div> };
        [html! { <strong>{class}</strong> }]
            .into_iter()
            .chain(counts)
            .chain([if asked > 0.0 { percent(filled / asked, 1) } else { "–".into() }.into(), own])
            .collect()
    };
    data_table(
        "Classes",
        &["Class", "X, steady", "Y", "Z, erratic", "Filled in the backtest", "Target"],
        1,
        ["A", "B", "C"].map(row),
    )
}
