//! Every item in one table. Only the lines in view exist in the page.

mod lines;

use super::adjustments::adjustments;
use super::change::ChangeForm;
use super::exceptions::badge;
use crate::state::found::Found;
use crate::state::store::use_store;
use crate::ui::{Icon, Select, Shared, card, icon, search_box};
use echelon_buying::ExceptionKind;
use echelon_study::format::{count, money, number};
use lines::{COLUMNS, Content, GROUPINGS, Index, Line, SITE};
use web_sys::Element;
use yew::prelude::*;

const LINE_HEIGHT: usize = 34;
/// Enough to fill a tall screen, with a few to spare above.
const LINES_SHOWN: usize = 36;
const LINES_ABOVE: usize = 4;
const NOT_STOCKED: &str = "Not stocked";
const CLASSES: [&str; 6] = ["A", "B", "C", "X", "Y", "Z"];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
    pub choose: Callback<usize>,
    pub is_shown: bool,
}

/// How the table is arranged. Of the choices, 0 is none.
#[derive(Clone, Default, PartialEq)]
struct Arrangement {
    words: String,
    status: usize,
    class: usize,
    category: usize,
    grouping: usize,
    closed: Vec<String>,
    /// The column, and whether it descends.
    sorted_by: Option<(usize, bool)>,
}

#[component]
pub fn ItemTable(Props { found, choose, is_shown }: &Props) -> Html {
    let (store, how, first, node) =
        (use_store(), use_state(Arrangement::default), use_state_eq(|| 0_usize), use_node_ref());
    // A hidden table is not sorted and filtered again for each change that is made elsewhere.
    let last_shown = use_mut_ref(|| found.clone());
    if *is_shown || last_shown.borrow().purchasing.facts() != found.purchasing.facts() {
        last_shown.replace(found.clone());
    }
    let found = &last_shown.borrow().clone();
    let replenishment = &*found.replenishment();
    let items = &replenishment.items;
    let index = use_memo(found.clone(), |_| Index::of(replenishment));
    let categories = use_memo(found.clone(), |found| found.categories());
    let sorted = use_memo((found.clone(), how.sorted_by), |(_, by)| index.sorted(replenishment, *by));
    let arranged = use_memo((found.clone(), (*how).clone()), |(_, how)| {
        let wants_unstocked = how.status > ExceptionKind::ALL.len();
        let (fits, kind, class) = (
            index.search(items, &how.words),
            how.status.checked_sub(1).and_then(|nth| ExceptionKind::ALL.get(nth).copied()),
            how.class.checked_sub(1).map(|nth| CLASSES[nth]),
        );
        let is_wanted = |&place: &usize| {
            fits[place]
                && kind.is_none_or(|kind| index.has(place, kind))
                && (!wants_unstocked || items[place].not_stocked.is_some())
                && how
                    .category
                    .checked_sub(1)
                    .and_then(|nth| categories.get(nth))
                    .is_none_or(|name| items[place].category == *name)
                && class.is_none_or(|class| items[place].class.contains(class))
        };
        let shown: Vec<usize> = sorted.iter().copied().filter(is_wanted).collect();
        (
            lines::lines(items, &shown, how.grouping.checked_sub(1).map(|nth| GROUPINGS[nth]), &how.closed),
            Shared::new(shown),
        )
    });
    let (lines, shown) = &*arranged;
    // By item. Only those that are shown count, so that nothing unseen is changed.
    let ticks = use_state(|| Shared::new(Vec::<bool>::new()));
    let is_ticked = |place: &usize| ticks.len() == items.len() && ticks[*place];
    let ticked = use_memo(((*ticks).clone(), shown.clone()), |_| {
        Shared::new(shown.iter().copied().filter(is_ticked).collect::<Vec<_>>())
    });
    let tick_box = |label: String, is_on: bool, places: Callback<(), Vec<usize>>| {
        let (ticks, total) = (ticks.clone(), items.len());
        let onchange = move |_| {
            let mut new = if ticks.len() == total { (**ticks).clone() } else { vec![false; total] };
            places.emit(()).into_iter().for_each(|place| new[place] = !is_on);
            ticks.set(Shared::new(new));
        };
        html! { <input type="checkbox" aria-label={label} checked={is_on} {onchange} /> }
    };
    let arrange = |change: fn(&mut Arrangement, usize)| {
        let (how, node) = (how.clone(), node.clone());
        Callback::from(move |value| {
            let mut new = (*how).clone();
            change(&mut new, value);
            node.cast::<Element>().into_iter().for_each(|table| table.set_scroll_top(0));
            how.set(new);
        })
    };
    // A hidden element forgets how far it was scrolled.
    use_effect_with(*is_shown, {
        let (node, top) = (node.clone(), (*first * LINE_HEIGHT) as i32);
        move |_| node.cast::<Element>().into_iter().for_each(|table| table.set_scroll_top(top))
    });
    let columns = use_memo(found.clone(), |found| {
        let is_used = |&column: &usize| match COLUMNS[column].content {
            _ if column == SITE => found.has_sites,
            Content::Text(text) => items.iter().any(|item| !text(item).is_empty()),
            Content::Number(value, _) => {
                (0..items.len()).any(|place| value(&lines::row(replenishment, place)).is_some())
            }
            Content::Status => true,
        };
        (0..COLUMNS.len()).filter(is_used).collect::<Vec<_>>()
    });

    let widths = use_memo(found.clone(), |_| COLUMNS.iter().map(|column| column.width_for(items)).collect::<Vec<_>>());

    let is_number = |column: usize| matches!(COLUMNS[column].content, Content::Number(..)).then_some("number");
    let sort = arrange(|how, column| {
        let largest_first = matches!(COLUMNS[column].content, Content::Number(..));
        how.sorted_by = match how.sorted_by {
            Some((same, descends)) if same == column => (descends == largest_first).then_some((column, !descends)),
            _ => Some((column, largest_first)),
        }
    });
    let heading = |&column: &usize| {
        let order = how.sorted_by.filter(|by| by.0 == column).map(|by| if by.1 { "descending" } else { "ascending" });
        html! { <div role="columnheader" class={is_number(column)} aria-sort={order}><button onclick={sort.reform(move |_| column)}>{COLUMNS[column].label}</button></div> }
    };
    let item_cells = |place: usize| {
        let row = lines::row(replenishment, place);
        let cell = |&column: &usize| {
            let content = match COLUMNS[column].content {
                _ if column == 0 => {
                    html! { <button class="name" title={row.item.product.clone()} onclick={choose.reform(move |_| place)}>{&row.item.product}</button> }
                }
                Content::Text(text) => text(row.item).into(),
                Content::Number(value, show) => value(&row).map_or("–".into(), |value| show(&row, value)).into(),
                Content::Status => match (index.status(place), &row.item.not_stocked) {
                    (Some(kind), _) => badge(kind),
                    (_, Some(reason)) => {
                        html! { <span class="badge kind plain" title={reason.clone()}>{NOT_STOCKED}</span> }
                    }
                    _ => Html::default(),
                },
            };
            html! { <div role="cell" class={is_number(column)}>{content}</div> }
        };
        html! { <><div role="cell">{tick_box(format!("Select {}", row.item.product), is_ticked(&place), Callback::from(move |()| vec![place]))}</div>{for columns.iter().map(cell)}</> }
    };
    let group_cells = |name: &String, members: &Vec<usize>| {
        let value = |units: fn(&echelon_buying::Item) -> f64| {
            members
                .iter()
                .filter_map(|&place| Some(items[place].unit_cost? * units(&items[place])))
                .reduce(|a, b| a + b)
        };
        let values = value(|item| item.on_hand.unwrap_or(0.0)).zip(value(|item| item.quantity));
        let values = values.map(|(held, ordered)| {
            format!(
                ", {} in stock, {} to order",
                money(held, &found.outline().currency),
                money(ordered, &found.outline().currency)
            )
        });
        let (is_open, how, own, all) = (!how.closed.contains(name), how.clone(), name.clone(), members.clone());
        let onclick = move |_| {
            let closed =
                how.closed.iter().filter(|&other| *other != own).chain(is_open.then_some(&own)).cloned().collect();
            how.set(Arrangement { closed, ..(*how).clone() });
        };
        html! {
            <>
                <div role="cell">{tick_box(format!("Select all of {name}"), members.iter().all(is_ticked), Callback::from(move |()| all.clone()))}</div>
                <div role="cell" class="group"><button class="name" aria-expanded={is_open.to_string()} {onclick}>{icon(Icon::Chevron)}{name}</button><span class="muted about">{count(members.len(), "item")}{values}</span></div>
            </>
        }
    };
    let top = first.saturating_sub(LINES_ABOVE).min(lines.len().saturating_sub(LINES_SHOWN));
    let in_view = lines.iter().enumerate().skip(top).take(LINES_SHOWN).map(|(nth, line)| {
        let cells = match line {
            Line::Item(place) => item_cells(*place),
            Line::Group(name, members) => group_cells(name, members),
        };
        html! { <div key={nth % LINES_SHOWN} role="row" aria-rowindex={(nth + 2).to_string()} style={format!("top:{}px", nth * LINE_HEIGHT)}>{cells}</div> }
    });
    let onscroll = {
        let (first, is_shown) = (first.setter(), *is_shown);
        move |event: Event| {
            if is_shown {
                first.set(event.target_unchecked_into::<Element>().scroll_top().max(0) as usize / LINE_HEIGHT)
            }
        }
    };
    let search = {
        let (how, node) = (how.clone(), node.clone());
        Callback::from(move |words| {
            node.cast::<Element>().into_iter().for_each(|table| table.set_scroll_top(0));
            how.set(Arrangement { words, ..(*how).clone() })
        })
    };
    let options = |none: &str, labels: &mut dyn Iterator<Item = String>| {
        [none.to_owned()].into_iter().chain(labels).collect::<Vec<_>>()
    };
    let (tracks, all): (String, _) =
        (columns.iter().map(|&column| format!(" minmax({0}px, {0}fr)", widths[column])).collect(), shown.clone());
    let width = 36 + columns.iter().map(|&column| widths[column]).sum::<i32>();
    let counted = if shown.len() == items.len() {
        count(items.len(), "item")
    } else {
        format!("{} of {}", number(shown.len() as f64), count(items.len(), "item"))
    };
    html! {
        <div class="outcome">
            <section class="card items" aria-label="Items">
                <div class="filters">
                    {search_box("Search the items", "Search by item, description, site or supplier", &how.words, search)}
                    <Select label="Status" options={options("Any status", &mut ExceptionKind::ALL.iter().map(|kind| kind.label()).chain([NOT_STOCKED]).map(String::from))} chosen={how.status} choose={arrange(|how, nth| how.status = nth)} />
                    <Select label="Class" options={options("Any class", &mut CLASSES.iter().map(|class| format!("Class {class}")))} chosen={how.class} choose={arrange(|how, nth| how.class = nth)} />
                    if !categories.is_empty() {
                        <Select label="Category" options={options("Any category", &mut categories.iter().cloned())} chosen={how.category} choose={arrange(|how, nth| how.category = nth)} />
                    }
                    <Select label="Group by" options={options("No groups", &mut GROUPINGS.iter().map(|by| format!("By {}", by.0.to_lowercase())))} chosen={how.grouping} choose={arrange(|how, nth| how.grouping = nth)} />
                </div>
                <div ref={&node} class="item-table" role="table" tabindex="0" aria-label="Items" aria-rowcount={(lines.len() + 1).to_string()} {onscroll}
                    style={format!("--columns:36px{tracks};--width:{width}px;--height:{LINE_HEIGHT}px")}>
                    <div role="row" aria-rowindex="1">
                        <div role="columnheader">{tick_box("Select all that are shown".into(), !shown.is_empty() && ticked.len() == shown.len(), Callback::from(move |()| (*all).clone()))}</div>
                        {for columns.iter().map(heading)}
                    </div>
                    <div role="rowgroup" style={format!("height:{}px", lines.len() * LINE_HEIGHT)}>{for in_view}</div>
                </div>
                if ticked.is_empty() {
                    <p class="muted" role="status">{counted}{". Tick some to change them together."}</p>
                } else {
                    <ChangeForm found={found.clone()} rows={(*ticked).clone()} />
                }
            </section>
            {for adjustments(&store, found, None).map(|list| card("", "Your changes", "", list))}
        </div>
    }
}
