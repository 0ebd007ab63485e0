//! A recommendation for many stock points, ranked by what each saves, and filtered by name.

use crate::ui::{Shared, data_table, has_words, segmented, standing_badge};
use echelon_model::{OrderBy, Policy, Scenario};
use echelon_study::Standing;
use echelon_study::format::{exact, money, number, percent};
use echelon_study::optimize::Recommendation;
use std::collections::BTreeMap;
use web_sys::HtmlInputElement;
use yew::prelude::*;

const PAGE: usize = 100;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub scenario: Shared<Scenario>,
    pub recommendation: Shared<Recommendation>,
}

#[derive(Clone, Copy, PartialEq)]
enum By {
    StockPoint,
    Product,
    Site,
}

fn brief(policy: Policy) -> Html {
    match policy {
        Policy::MinMax { reorder_point, order_up_to } => {
            format!("at {}, up to {}", exact(reorder_point), exact(order_up_to))
        }
        Policy::FixedQuantity { reorder_point, quantity } => {
            format!("at {}, order {}", exact(reorder_point), exact(quantity))
        }
        Policy::BaseStock { level } => format!("keep {}", exact(level)),
    }
    .into()
}

#[derive(Clone, Copy, PartialEq)]
enum First {
    MostSaved,
    LeastSaved,
    LeastFilled,
    MostStock,
    Name,
}

#[component]
pub fn Ranking(Props { scenario, recommendation }: &Props) -> Html {
    let (words, by, first, pages) = (
        use_state_eq(String::new),
        use_state_eq(|| By::StockPoint),
        use_state_eq(|| First::MostSaved),
        use_state_eq(|| 1),
    );
    let points = use_memo(recommendation.clone(), |found| {
        found
            .stock_savings(scenario)
            .into_iter()
            .enumerate()
            .map(|(row, saving)| (scenario.stock_name(row), saving))
            .collect::<Vec<_>>()
    });
    let mut groups: BTreeMap<&str, (f64, Vec<usize>)> = BTreeMap::new();
    for (row, (name, saving)) in points.iter().enumerate().filter(|(_, point)| has_words(&point.0, &words)) {
        let group =
            groups.entry([name, &scenario.stock[row].product, &scenario.stock[row].site][*by as usize]).or_default();
        group.0 += saving;
        group.1.push(row);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    let Recommendation { before, after, analytic, changes, .. } = &**recommendation;
    let rank = |(saving, rows): &(f64, Vec<usize>)| match *first {
        First::MostSaved => -saving,
        First::LeastSaved => *saving,
        First::LeastFilled => rows.iter().map(|&row| after.stock[row].fill_rate.mean).fold(1.0, f64::min),
        First::MostStock => -rows.iter().map(|&row| after.stock[row].mean_on_hand.mean).sum::<f64>(),
        First::Name => 0.0,
    };
    groups.order_by(|a, b| rank(&a.1).total_cmp(&rank(&b.1)));
    let orders = [
        (First::MostSaved, "Most saved"),
        (First::LeastSaved, "Least"),
        (First::LeastFilled, "Least filled"),
        (First::MostStock, "Most stock"),
        (First::Name, "A to Z"),
    ];
    let line = |(name, (saving, rows)): &(&str, (f64, Vec<usize>))| {
        let cells = if *by == By::StockPoint {
            let (row, formula) = (rows[0], analytic.iter().map(|analytic| brief(analytic.policies[rows[0]])));
            let recommended = if changes[row].searched {
                html! { <strong>{brief(after.stock[row].policy)}</strong> }
            } else {
                standing_badge(Standing::Close, "Not searched")
            };
            let policies = [brief(before.stock[row].policy), recommended];
            policies.into_iter().chain(formula).chain([percent(after.stock[row].fill_rate.mean, 1).into()]).collect()
        } else {
            let stock =
                [before, after].map(|report| number(rows.iter().map(|&row| report.stock[row].mean_on_hand.mean).sum()));
            vec![rows.len().into(), stock[0].as_str().into(), stock[1].as_str().into()]
        };
        [vec![(*name).into()], cells, recommendation.has_saving().then(|| number(*saving).into()).into_iter().collect()]
            .concat()
    };
    let mut headings = match *by {
        By::StockPoint => [
            &["Stock point", "Current", "Recommended"][..],
            &["By the formula"][..usize::from(analytic.is_some())],
            &["Units filled", "Saving"],
        ]
        .concat(),
        _ => {
            vec![if *by == By::Site { "Site" } else { "Product" }, "Stock points", "Stock now", "Stock after", "Saving"]
        }
    };
    headings.retain(|&heading| heading != "Saving" || recommendation.has_saving());
    let (shown, total) = (groups.len().min(*pages * PAGE), groups.iter().fold(0.0, |sum, group| sum + group.1.0));
    let (table, chosen, order) = (data_table("Policies", &headings, 1, groups[..shown].iter().map(line)), *by, *first);
    let (value, count) = ((*words).clone(), groups.len());
    let oninput = move |event: InputEvent| words.set(event.target_unchecked_into::<HtmlInputElement>().value());
    html! {
        <>
            <div class="filters">
                <div class="text-box"><input type="search" aria-label="Filter" placeholder="Filter by site or product" {value} {oninput} /></div>
                {segmented("Group by", &[(By::StockPoint, "Stock points"), (By::Product, "Products"), (By::Site, "Sites")], chosen, Callback::from(move |new| by.set(new)))}
                {segmented("First", &orders, order, Callback::from(move |new| first.set(new)))}
            </div>
            {table}
            <p class="muted">
                {format!("{} of {} shown. ", number(shown as f64), number(count as f64))}
                if recommendation.has_saving() { {format!("Together they save {} on holding and ordering. ", money(total, &scenario.currency))} }
                if shown < count { <button class="link" onclick={move |_| pages.set(*pages + 4)}>{"Show more"}</button> }
            </p>
        </>
    }
}
