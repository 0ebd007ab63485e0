//! A plan from sales on the map: what needs attention at each site, and the sites that are yet to be placed.

use crate::platform::ask_reader;
use crate::platform::protocol::{FileRequest, Reply};
use crate::state::found::Found;
use crate::state::inquiry::{Inquiry, Question};
use crate::state::store::{Action, Section, StoreHandle, View, on};
use crate::ui::{TextBox, button};
use crate::widgets::map::Attention;
use echelon_buying::ExceptionKind;
use echelon_model::geo::Position;
use echelon_model::{Edit, Role, Table};
use echelon_study::Standing;
use echelon_study::format::{count, money, percent};
use std::collections::{BTreeMap, HashSet};
use yew::prelude::*;

/// Overdue orders count against their supplier, and all else against the site that has the item.
pub fn attention(found: &Found) -> Attention {
    let (list, mut by_site) =
        (found.replenishment(), BTreeMap::<&String, BTreeMap<ExceptionKind, (usize, f64)>>::new());
    for item in &list.items {
        [&item.site, &item.supplier].into_iter().for_each(|site| _ = by_site.entry(site).or_default());
    }
    for exception in list.exceptions.iter().filter(|exception| exception.kind != ExceptionKind::ToOrder) {
        let item = &list.items[exception.item];
        let site = if matches!(exception.kind, ExceptionKind::Overdue | ExceptionKind::NoStockToSend) {
            &item.supplier
        } else {
            &item.site
        };
        let sums = by_site.entry(site).or_default().entry(exception.kind).or_default();
        *sums = (sums.0 + 1, sums.1 + exception.money.unwrap_or(0.0));
    }
    // A warehouse has no sales of its own to lose, and answers for those of the stores that wait for it.
    let waiting: HashSet<usize> =
        list.orders.iter().filter(|order| order.waits_for_stock).map(|order| order.item).collect();
    let lost = list.exceptions.iter().filter(|own| own.kind <= ExceptionKind::RunsOut && waiting.contains(&own.item));
    for exception in lost {
        let sums = by_site.entry(&list.items[exception.item].supplier).or_default();
        sums.entry(ExceptionKind::NoStockToSend).or_default().0 += 1;
    }
    let describe = |(site, kinds): (&String, BTreeMap<ExceptionKind, (usize, f64)>)| {
        use ExceptionKind::{NoStockToSend, OutOfStock, Overdue, RunsOut};
        let standing = match kinds.keys().any(|kind| matches!(kind, OutOfStock | RunsOut | Overdue | NoStockToSend)) {
            true => Standing::Missed,
            false if kinds.is_empty() => Standing::Met,
            false => Standing::Close,
        };
        let part = |(kind, &(how_many, worth)): (&ExceptionKind, &(usize, f64))| {
            let worth = if worth >= 0.5 {
                format!(", {} {}", money(worth.round(), &found.outline().currency), kind.stake())
            } else {
                String::new()
            };
            format!("{}: {}{worth}", kind.label(), count(how_many, if *kind == Overdue { "order" } else { "item" }))
        };
        let text = if kinds.is_empty() {
            "Nothing pressing".into()
        } else {
            kinds.iter().map(part).collect::<Vec<_>>().join(". ")
        };
        (site.clone(), (standing, text))
    };
    by_site.into_iter().map(describe).collect()
}

/// Tells of the selected site, asks where the next unplaced one is, and leads on to the study of warehouses.
pub fn bar(store: &StoreHandle, attention: &Attention) -> Html {
    let sites = &store.scenario.sites;
    let selected =
        store.selection.iter().find(|own| own.0 == Table::Sites).and_then(|own| Some((own.1, sites.get(own.1)?)));
    let about = selected.and_then(|(_, site)| match attention.get(&site.id) {
        Some((standing, text)) => {
            let link = (*standing != Standing::Met).then(|| button("link", "See them", Some(on(store, || Action::TurnTo(Section::Today)))));
            Some(html! { <p><strong>{&site.id}</strong>{". "}{text}{". "}{link}</p> })
        }
        None => (site.sales_share > 0.0).then(|| html! { <p><strong>{&site.id}</strong>{format!(" take {} of your units.", percent(site.sales_share, 1))}</p> }),
    });
    let used: HashSet<&String> = store.scenario.lanes.iter().map(|lane| &lane.from).collect();
    let mut unplaced: Vec<_> = sites
        .iter()
        .enumerate()
        .filter(|(_, site)| site.position().is_none() && (site.role != Role::Supplier || used.contains(&site.id)))
        .collect();
    unplaced.sort_by_key(|(row, site)| (Some(*row) != selected.map(|own| own.0), site.role == Role::Supplier));
    let place = unplaced.first().map(|&(row, site)| {
        let (store, home) = (store.dispatcher(), echelon_files::home_country(&store.scenario).map(String::from));
        let commit = move |address: String| {
            let (store, request) = (store.clone(), FileRequest::Locate(address.clone(), home.clone()));
            wasm_bindgen_futures::spawn_local(async move {
                store.dispatch(match ask_reader(&request, &[]).await {
                    Ok(Reply::Located(Some((lat, lon)))) => Action::Amend(vec![Edit::MoveSites(vec![(row, Position { lat, lon })])]),
                    Err(cause) => Action::Notify(Some(cause)),
                    _ => Action::Notify(Some(format!("\"{address}\" was not found. Add its country, or try the nearest large city."))),
                });
            });
            Ok(())
        };
        let label = format!("Where is {}?", site.id);
        let others = (unplaced.len() > 1).then(|| format!("{} are not on the map yet.", count(unplaced.len(), "site")));
        html! { <><TextBox key={row} {label} value="" placeholder="A city, postcode or country" {commit} /><span class="muted">{others}</span></> }
    });
    let study = {
        let store = store.clone();
        Callback::from(move |_| {
            store.dispatch(Action::Inquire(Inquiry { question: Question::Warehouses, ..store.inquiry() }));
            store.dispatch(Action::Show(View::WhatIf));
        })
    };
    html! { <div class="toolbar plan-bar">{about}{place}<span class="spacer" />{button("", "Would a second warehouse pay?", Some(study))}</div> }
}
