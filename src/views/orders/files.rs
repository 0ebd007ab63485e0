//! A buyer's files: choosing them, and correcting how they are read.

use crate::platform::protocol::{FileRequest, Reply, SalesChoices, SalesReading, write_scenario};
use crate::platform::{NO_ANSWER, Reader, ask_reader};
use crate::ui::{FilePicker, Icon, TABLES, fetch, icon, icon_button};
use crate::widgets::{column_picker, doubts, history_columns, outliers, warning};
use echelon_files::{BuyerFile, ItemColumn, SalesOptions};
use echelon_model::OrderBy;
use echelon_session::Content;
use web_sys::Blob;
use yew::prelude::*;

/// Each with what it is for.
const SLOTS: [(&str, &str); 6] = [
    ("Sales", "By day, week or month, in any common layout."),
    ("Items", "Stock on hand, lead times, costs and suppliers, in your own headings."),
    ("Open orders", "What is on its way: product, quantity and date."),
    ("Stock-outs", "Past stock, or when each item had none. Sales that stock-outs cut short are then estimated."),
    (
        "Receipts",
        "Past deliveries: product, supplier, order date and date received. Orders then allow for late suppliers.",
    ),
    ("Suppliers", "Their addresses, currencies, minimums, order days and other terms."),
];
const ITEMS: usize = 1;
const OPEN_ORDERS: usize = 2;
const STOCK_OUTS: usize = 3;
const RECEIPTS: usize = 4;
pub const SUPPLIERS: usize = 5;

/// The slot that a file's name tells, if any.
fn slot_by_name(file: &web_sys::File) -> Option<usize> {
    let name = file.name().to_lowercase().replace([' ', '_', '-'], "");
    let slots = [
        ("instock stockout", STOCK_OUTS),
        ("receipt received deliver", RECEIPTS),
        ("openorder onorder purchase", OPEN_ORDERS),
        ("sale sold", 0),
        ("stock inventory item", ITEMS),
        ("supplier vendor", SUPPLIERS),
    ];
    slots.into_iter().find(|(words, _)| words.split(' ').any(|word| name.contains(word))).map(|slot| slot.1)
}

#[derive(Clone, Default, PartialEq)]
pub struct Files {
    /// By slot, each with its name.
    pub chosen: [Option<(String, Blob)>; SLOTS.len()],
    pub choices: SalesChoices,
}

impl Files {
    pub async fn sample() -> Option<Self> {
        let mut files = Self::default();
        files.choices.currency = "EUR".into();
        for (slot, name) in
            files.chosen.iter_mut().zip(["sample-sales.csv", "sample-items.csv", "sample-open-orders.csv"])
        {
            *slot = Some((name.into(), gloo::file::Blob::new(&fetch(&format!("data/{name}")).await?[..]).into()));
        }
        Some(files)
    }

    /// What was said of the old file's columns does not hold for the new one.
    pub fn with(&self, slot: usize, file: Option<web_sys::File>) -> Self {
        let mut files = self.clone();
        files.chosen[slot] = file.map(|file| (file.name(), file.into()));
        match slot {
            0 => files.choices.sales = Default::default(),
            1 => files.choices.items.clear(),
            _ => {}
        }
        files
    }

    /// Puts each in the slot that its name tells, or else in the first that is free. Of those the largest goes first,
    /// since that is likeliest to be the sales.
    pub fn with_dropped(&self, mut dropped: Vec<web_sys::File>) -> Self {
        let told = slot_by_name;
        dropped.order_by(|a, b| told(b).is_some().cmp(&told(a).is_some()).then(b.size().total_cmp(&a.size())));
        let place = |files: Self, file| {
            files.with(told(&file).or(files.chosen[..3].iter().position(Option::is_none)).unwrap_or(0), Some(file))
        };
        dropped.into_iter().take(SLOTS.len()).fold(self.clone(), place)
    }

    /// One file for an update, which need not be of sales. If its name tells nothing, its headings do.
    pub async fn of_one(file: web_sys::File) -> Self {
        let slot = match slot_by_name(&file) {
            Some(slot) => slot,
            None => match ask_reader(&FileRequest::Identify, &[Some(&file)]).await {
                Ok(Reply::Identified(BuyerFile::Items)) => ITEMS,
                Ok(Reply::Identified(BuyerFile::OpenOrders)) => OPEN_ORDERS,
                Ok(Reply::Identified(BuyerFile::Receipts)) => RECEIPTS,
                Ok(Reply::Identified(BuyerFile::Suppliers)) => SUPPLIERS,
                _ => 0,
            },
        };
        Self::default().with(slot, Some(file))
    }

    /// Whether there is enough to read. An update takes any file alone.
    pub fn are_enough(&self, open: &Content) -> bool {
        self.chosen[0].is_some() || self.update(open) && self.chosen.iter().any(Option::is_some)
    }

    /// Whether they say all that is on order.
    pub fn list_open_orders(&self, reading: &SalesReading) -> bool {
        self.chosen[OPEN_ORDERS].is_some() || reading.item_columns.iter().any(|read| read.0 == ItemColumn::OnOrder)
    }

    /// As newer files for the open scenario, if it can take any.
    pub fn updating(mut self, open: &Content) -> Self {
        self.choices.updates = can_be_updated(open);
        self
    }

    pub fn update(&self, open: &Content) -> bool {
        self.choices.updates && can_be_updated(open)
    }

    /// The sales file's, without its ending.
    pub fn name(&self) -> String {
        let name = self.chosen[0].as_ref().map_or("", |file| &file.0);
        name.rsplit_once('.').map_or(name, |parts| parts.0).into()
    }

    pub async fn read(
        &self,
        reader: &Reader,
        terms: Option<SalesOptions>,
        open: &Content,
    ) -> Result<SalesReading, String> {
        let choices = SalesChoices { lacks_sales: self.chosen[0].is_none(), ..self.choices.clone() };
        let earlier = open.purchasing().filter(|_| self.update(open)).map(|open| write_scenario(&open.assembled()));
        let blobs = self.chosen.each_ref().map(|file| file.as_ref().map(|file| &file.1));
        match reader.ask(&FileRequest::ReadSales(choices, terms, earlier), &blobs).await? {
            Reply::Sales(mut reading) => {
                if self.chosen[0].is_none() && self.chosen[STOCK_OUTS].is_some() {
                    reading.files[STOCK_OUTS] = Some(Err("Add the sales of the same dates too.".into()));
                }
                Ok(*reading)
            }
            _ => Err(NO_ANSWER.into()),
        }
    }
}

pub fn can_be_updated(open: &Content) -> bool {
    open.purchasing().is_some() && open.outline().start.is_some()
}

/// Takes a drop for one part of the page, so that the page as a whole does not open the file.
pub fn on_drop(take: Callback<Vec<web_sys::File>>) -> Callback<DragEvent> {
    Callback::from(move |event: DragEvent| {
        let list = event
            .data_transfer()
            .and_then(|data| data.files())
            .filter(|list| list.length() > 0 && !event.default_prevented());
        event.prevent_default();
        list.into_iter().for_each(|list| take.emit((0..list.length()).filter_map(|index| list.get(index)).collect()));
    })
}

/// `reading` is `None` while the files are being read.
pub fn slots(files: &Files, reading: Option<&Result<SalesReading, String>>, change: &Callback<Files>) -> Html {
    let slot = |(slot, (title, purpose)): (usize, (&'static str, &'static str))| {
        let put = change.reform({
            let files = files.clone();
            move |file| files.with(slot, file)
        });
        let state = match reading {
            Some(Err(cause)) if files.chosen.iter().position(Option::is_some) == Some(slot) => Some(Err(cause.clone())),
            Some(Ok(reading)) => reading.files[slot].clone(),
            _ => None,
        };
        let label = [
            ["Choose sales", "Add items", "Add open orders", "Add stock-outs", "Add receipts", "Add suppliers"],
            ["Other sales", "Other items", "Other orders", "Other stock-outs", "Other receipts", "Other suppliers"],
        ][usize::from(files.chosen[slot].is_some())][slot];
        html! {
            <li ondrop={on_drop(put.reform(|dropped: Vec<_>| dropped.into_iter().next()))}>
                <div>
                    <h3>{title}if let Some((name, _)) = &files.chosen[slot] { <span class="muted">{name}</span> } else { <span class="count">{"optional"}</span> }</h3>
                    {match (&files.chosen[slot], state) {
                        (None, _) => html! { <p class="muted">{purpose}</p> },
                        (_, Some(Ok(contents))) => html! { <p class="muted" role="status">{contents}</p> },
                        (_, Some(Err(cause))) => html! { <p class="bad" role="alert">{icon(Icon::Alert)}{cause}</p> },
                        _ => html! { <p class="muted">{if reading.is_none() { "Reading…" } else { "It is read once the sales are." }}</p> },
                    }}
                </div>
                <FilePicker {label} accept={TABLES} pick={put.reform(Some)} />
                if files.chosen[slot].is_some() { {icon_button(Icon::Close, &format!("Remove the {}", title.to_lowercase()), Some(put.reform(|_| None)))} }
            </li>
        }
    };
    html! { <ul class="slots">{for SLOTS.into_iter().enumerate().map(slot)}</ul> }
}

pub fn column_pickers(files: &Files, reading: &SalesReading, change: &Callback<Files>) -> Html {
    let of_sales = change.reform({
        let files = files.clone();
        move |sales| Files { choices: SalesChoices { sales, ..files.choices.clone() }, ..files.clone() }
    });
    let item = |column: ItemColumn| {
        let said = files.choices.items.iter().find(|choice| choice.0 == column).map(|choice| choice.1.as_ref());
        let heading = said.unwrap_or(reading.item_columns.iter().find(|read| read.0 == column).map(|read| &read.1));
        let files = files.clone();
        let choose = change.reform(move |heading: Option<String>| {
            let mut files = files.clone();
            files.choices.items.retain(|choice| choice.0 != column && (heading.is_none() || choice.1 != heading));
            files.choices.items.push((column, heading));
            files
        });
        column_picker([column.label(), "None"], &reading.item_headings, heading, choose)
    };
    let history = reading.history.as_ref().and_then(|own| own.table.history.as_ref().ok());
    let is_faulty = |slot: usize| matches!(reading.files[slot], Some(Err(_)));
    html! {
        <>
            {for history.map(|history| doubts(history, &of_sales))}
            {for reading.doubts.iter().map(|doubt| warning(doubt))}
            if let Some(own) = &reading.history {
                <details open={is_faulty(0)}><summary>{"Columns of the sales"}</summary>{history_columns(own, &files.choices.sales, &of_sales)}</details>
            }
            {for history.map(|history| outliers(history, &files.choices.sales, &of_sales))}
            if !reading.item_headings.is_empty() {
                <details open={is_faulty(1)}>
                    <summary>{"Columns of the items"}<span class="count">{format!("{} of {} read", reading.item_columns.len(), reading.item_headings.len())}</span></summary>
                    <div class="columns">{for ItemColumn::all().map(item)}</div>
                </details>
            }
        </>
    }
}
