//! The parts that inspector pages are made of.

use crate::state::runs::Figures;
use crate::state::store::{Action, StoreHandle, on, use_store};
use crate::ui::chart::Chart;
use crate::ui::{Icon, icon, icon_button};
use crate::widgets::{FieldInput, Limits, stock_plot};
use echelon_model::fields::{self, Field};
use echelon_model::{Component, Edit, RowId, Stock, Table};
use echelon_study::format::{number, percent};
use yew::prelude::*;

/// The rest are in the table.
const MOST_COMPONENTS: usize = 8;

pub fn fields_of(row: RowId, include: impl Fn(&Field) -> bool) -> Html {
    let fields = fields::of_table(row.0).iter().filter(|field| include(field));
    html! { <div class="fields">{for fields.map(|field| html! { <FieldInput key={field.key} row={row} {field} /> })}</div> }
}

/// One row among others, with a button to remove it.
pub fn section(store: &StoreHandle, title: &str, row: RowId, body: Html) -> Html {
    let remove = on(store, move || Action::Amend(vec![Edit::Remove(vec![row])]));
    html! {
        <section key={format!("{row:?}")}>
            <h3>{title}{icon_button(Icon::Trash, &format!("Remove this {}", title.to_lowercase()), Some(remove))}</h3>
            {body}
        </section>
    }
}

pub fn stock_point(store: &StoreHandle, row: usize, hidden: &[&str]) -> Html {
    let is_basic = |field: &Field| field.key.starts_with("policy") || matches!(field.key, "site" | "product");
    let is_making = |field: &Field| field.key.starts_with("production");
    let is_range = |field: &Field| field.key.starts_with("ranges");
    let is_cost = |field: &Field| field.key.ends_with("_cost") && !is_making(field);
    let (id, scenario) = ((Table::Stock, row), &store.scenario);
    let stock = &scenario.stock[row];
    let is_own = |line: &Component| line.site == stock.site && line.product == stock.product;
    let components = (0..scenario.components.len())
        .filter(|&line| is_own(&scenario.components[line]))
        .take(MOST_COMPONENTS)
        .map(|line| (Table::Components, line));
    let is_unused = |other: &&Stock| {
        other.product != stock.product
            && !scenario.components.iter().any(|line| is_own(line) && line.component == other.product)
    };
    let other = scenario.stock.iter().filter(is_unused).min_by_key(|other| other.site != stock.site);
    let mut new_component = Component::new(&stock.site, &stock.product, other.map_or("", |other| &other.product));
    new_component.from = other.map(|other| other.site.clone()).filter(|site| *site != stock.site);
    html! {
        <div class="stock-point">
            {fields_of(id, |field| is_basic(field) && !hidden.contains(&field.key))}
            <StockChart {row} />
            {fields_of(id, is_cost)}
            <details><summary>{"Opening stock and order rules"}</summary>{fields_of(id, |field| !is_basic(field) && !is_cost(field) && !is_making(field) && !is_range(field) && !matches!(field.key, "assumed" | "kept" | "level_basis"))}</details>
            {super::supply::shelf_life_and_prices(store, row)}
            <details open={store.scenario.is_made(stock)}>
                <summary>{"Production"}</summary>
                {fields_of(id, is_making)}
                {for components.map(|line| section(store, "Component", line, fields_of(line, |field| !matches!(field.key, "site" | "product"))))}
                <div><button onclick={on(store, move || Action::Amend(vec![Edit::append(Table::Components, &new_component)]))}>{icon(Icon::Plus)}{"Component"}</button></div>
            </details>
            <details>
                <summary>{"Limits for Optimize"}if !store.scenario.stock[row].limits.is_empty() { <span class="count">{"set"}</span> }</summary>
                <Limits {row} />
                {fields_of(id, |field| is_range(field) && (field.key.contains("review") || stock.cap.or(stock.express_level).is_some()))}
            </details>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct StockProps {
    row: usize,
}

#[component]
fn StockChart(&StockProps { row }: &StockProps) -> Html {
    let (store, analysis) = (use_store(), use_context::<Figures>().and_then(|figures| figures.analysis));
    let stock = store.scenario.stock.get(row).filter(|_| store.is_valid());
    let analysis = analysis.filter(|analysis| {
        analysis
            .scenario
            .stock
            .get(row)
            .zip(stock)
            .is_some_and(|(old, new)| (&old.site, &old.product) == (&new.site, &new.product))
    });
    let plot = use_memo((analysis.clone(), row), |(analysis, row)| {
        analysis.as_ref().map(|analysis| std::rc::Rc::new(stock_plot(analysis, *row, true)))
    });
    let Some((analysis, plot)) = analysis.zip((*plot).clone()) else { return Html::default() };
    let report = &analysis.report.stock[row];
    let figures = [
        ("Units filled", percent(report.fill_rate.mean, 1)),
        ("Mean stock", number(report.mean_on_hand.mean)),
        match report.units_wasted.mean {
            0.0 => ("Orders placed", number(report.orders_placed.mean)),
            units => ("Units scrapped", number(units)),
        },
    ];
    html! {
        <div class={classes!("stock-chart", (analysis.scenario != store.scenario).then_some("stale"))}>
            <dl>{for figures.map(|(label, value)| html! { <div><dt>{label}</dt><dd>{value}</dd></div> })}</dl>
            <Chart label={format!("Stock over time at {}", analysis.scenario.stock_name(row))} {plot} height={120.0} />
        </div>
    }
}
