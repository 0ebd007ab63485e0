//! The facts in chunks, as they are kept for undo, stored, and sent to a worker.
//!
//! The first chunk is the outline, as JSON. Each of the others has some rows of one long table: a letter for the
//! table, and then JSON, or for sales postcard. The browser stores these, so a letter never changes its meaning.

use crate::{Chunk, Digest, Error};
use echelon_model::{BookedOrder, Distribution, OrderLine, Sales, Scenario, Values};
use memchr::memmem;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

const ROWS_IN_A_CHUNK: usize = 2000;
const SALES: u8 = b'h';
const LANES: u8 = b'l';
const PRODUCTS: u8 = b'p';
const OFFERS: u8 = b'f';
const DRIVERS: u8 = b'v';
const CLOSED_ORDERS: u8 = b'b';

/// Runs `$body` for each long table that is kept as JSON, with its letter and its field.
macro_rules! json_tables {
    ($each:ident) => {
        $each!(PRODUCTS, products);
        $each!(LANES, lanes);
        $each!(b's', stock);
        $each!(b'd', demand);
        $each!(b't', targets);
        $each!(b'o', open_orders);
        $each!(b'e', lots);
        $each!(b'r', receipts);
        $each!(DRIVERS, drivers);
        $each!(OFFERS, offers);
    };
}

/// What the files said. Copies share their memory, and so do versions that differ in a few rows.
#[derive(Clone, Debug)]
pub struct Facts(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    chunks: Vec<Chunk>,
    digest: Digest,
    outline: Outline,
}

#[derive(Debug, Serialize, Deserialize)]
struct Outline {
    /// Without its long tables.
    scenario: Scenario,
    assumed_lead_time: Option<f64>,
    #[serde(default)]
    closed_orders: usize,
}

/// The site, the product, and then the history, days out of stock, forecast, baseline, errors and expected sales.
type SalesRow = (String, String, [Values; 6]);

impl PartialEq for Facts {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest()
    }
}

impl Facts {
    /// From what [`separate`](crate::separate) gives. It shares the chunks that `earlier` facts have too.
    pub fn of(facts: &Scenario, earlier: Option<&Self>) -> Self {
        let assumed = facts.lanes_with_assumed_lead_time().first().and_then(|&row| facts.lanes[row].lead_time.as_ref());
        let outline = Outline {
            scenario: outline_of(facts),
            assumed_lead_time: assumed.map(Distribution::mean),
            closed_orders: facts.order_book.chunk_by(|a, b| a.order == b.order).count(),
        };
        let mut chunks = vec![Chunk::new(serde_json::to_vec(&outline).expect("a scenario has only text keys"))];
        macro_rules! write {
            ($letter:expr, $table:ident) => {
                chunks.extend(facts.$table.chunks(ROWS_IN_A_CHUNK).map(|rows| json_chunk($letter, rows)))
            };
        }
        json_tables!(write);
        chunks.extend(book_chunks(&facts.order_book));
        chunks.extend(facts.sales.chunks(ROWS_IN_A_CHUNK).map(sales_chunk));
        Self::new(Self::shared(chunks, earlier), outline)
    }

    /// These chunks, but in the memory of `earlier` facts wherever those have them too.
    pub fn shared(chunks: Vec<Chunk>, earlier: Option<&Self>) -> Vec<Chunk> {
        let known: HashMap<_, _> = earlier.iter().flat_map(|own| own.chunks()).map(|own| (own.digest(), own)).collect();
        chunks.into_iter().map(|chunk| known.get(&chunk.digest()).map_or(chunk, |&same| same.clone())).collect()
    }

    /// Reads only the outline.
    pub fn from_chunks(chunks: Vec<Chunk>) -> Result<Self, Error> {
        let outline = from_json(chunks.first().map_or(&[], Chunk::bytes))?;
        Ok(Self::new(chunks, outline))
    }

    fn new(chunks: Vec<Chunk>, outline: Outline) -> Self {
        let digests: Vec<Digest> = chunks.iter().map(Chunk::digest).collect();
        Self(Arc::new(Inner { digest: Digest::of(digests.iter().map(Digest::bytes)), chunks, outline }))
    }

    pub fn chunks(&self) -> &[Chunk] {
        &self.0.chunks
    }

    pub fn digest(&self) -> Digest {
        self.0.digest
    }

    /// The settings, the sites and the other short tables, with no products, lanes, stock, demand or sales.
    pub fn outline(&self) -> &Scenario {
        &self.0.outline.scenario
    }

    /// The days that were asked for the items whose files give no lead time, if there are any such.
    pub fn assumed_lead_time(&self) -> Option<f64> {
        self.0.outline.assumed_lead_time
    }

    /// Reads all of them.
    pub fn to_scenario(&self) -> Result<Scenario, Error> {
        self.read(|_| true)
    }

    /// All that a plan or a question about it depends on, which is all but the closed orders.
    pub fn for_planning(&self) -> Result<Scenario, Error> {
        self.read(|chunk| chunk.first() != Some(&CLOSED_ORDERS))
    }

    /// The outline with the offers, and if asked with the products too.
    pub fn purchase_terms(&self, with_products: bool) -> Result<Scenario, Error> {
        self.read(|chunk| chunk.first().is_some_and(|&letter| letter == OFFERS || with_products && letter == PRODUCTS))
    }

    /// The outline with the products and the drivers.
    pub fn with_drivers(&self) -> Result<Scenario, Error> {
        self.read(|chunk| matches!(chunk.first(), Some(&(PRODUCTS | DRIVERS))))
    }

    pub fn closed_order_count(&self) -> usize {
        self.0.outline.closed_orders
    }

    /// The last orders to be closed, from so many of the chunks that have `word` in them, and whether there are more.
    pub fn closed_orders(&self, word: &str, chunks: usize) -> Result<(Vec<BookedOrder>, bool), Error> {
        let all = self.chunks().iter().rev().filter_map(|chunk| chunk.bytes().strip_prefix(&[CLOSED_ORDERS]));
        let word = word.to_ascii_lowercase();
        let mut wanted =
            all.filter(|rows| word.is_empty() || memmem::find(&rows.to_ascii_lowercase(), word.as_bytes()).is_some());
        let mut lines = Vec::new();
        wanted.by_ref().take(chunks).try_for_each(|rows| append_json(&mut lines, rows))?;
        Ok((BookedOrder::all_of(lines), wanted.next().is_some()))
    }

    pub fn closed_order(&self, number: &str) -> Option<BookedOrder> {
        let key = format!("\"order\":{}", serde_json::to_string(number).ok()?);
        let mut all = self.chunks().iter().rev().filter_map(|chunk| chunk.bytes().strip_prefix(&[CLOSED_ORDERS]));
        let mut lines: Vec<OrderLine> =
            from_json(all.find(|rows| memmem::find(rows, key.as_bytes()).is_some())?).ok()?;
        lines.retain(|line| line.order == number);
        BookedOrder::all_of(lines).pop()
    }

    /// The outline with one product's rows of `products`, `offers`, `stock`, `demand` and `sales`, and the lanes that may carry it.
    pub fn of_product(&self, id: &str) -> Result<Scenario, Error> {
        let (in_json, in_sales) = (serde_json::to_vec(id).map_err(Error::damaged)?, Chunk::pack(&id));
        let mut facts = self.read(|chunk| match chunk.first() {
            Some(&SALES) => memmem::find(chunk, in_sales.bytes()).is_some(),
            Some(&CLOSED_ORDERS) => false,
            letter => memmem::find(chunk, &in_json).is_some() || letter == Some(&LANES) && has_lane_for_all(chunk),
        })?;
        facts.products.retain(|product| product.id == id);
        facts.offers.retain(|offer| offer.product == id);
        facts.lanes.retain(|lane| lane.carries(id));
        facts.stock.retain(|stock| stock.product == id);
        facts.demand.retain(|demand| demand.product == id);
        facts.drivers.retain(|driver| driver.product.as_deref() == Some(id));
        facts.sales.retain(|sales| sales.product == id);
        (facts.targets, facts.open_orders, facts.lots, facts.receipts) = Default::default();
        Ok(facts)
    }

    fn read(&self, is_wanted: impl Fn(&[u8]) -> bool) -> Result<Scenario, Error> {
        let mut facts = self.outline().clone();
        for chunk in self.chunks()[1..].iter().filter(|chunk| is_wanted(chunk.bytes())) {
            let (&letter, rows) = chunk.bytes().split_first().ok_or_else(|| Error::damaged("A chunk is empty."))?;
            macro_rules! read {
                ($letter:expr, $table:ident) => {
                    if letter == $letter {
                        append_json(&mut facts.$table, rows)?;
                        continue;
                    }
                };
            }
            json_tables!(read);
            read!(CLOSED_ORDERS, order_book);
            if letter != SALES {
                return Err(Error::damaged("A chunk is of no known table."));
            }
            let rows: Vec<SalesRow> = postcard::from_bytes(rows).map_err(Error::damaged)?;
            facts.sales.extend(rows.into_iter().map(sales_of));
        }
        Ok(facts)
    }
}

/// Whether some lane of a chunk names no product, without reading it.
fn has_lane_for_all(chunk: &[u8]) -> bool {
    memmem::find_iter(chunk, b"\"from\":").count() > memmem::find_iter(chunk, b"\"product\":").count()
}

/// All but the long tables.
pub(crate) fn outline_of(facts: &Scenario) -> Scenario {
    let mut outline = facts.settings();
    macro_rules! copy {
        ($($table:ident),*) => { $(outline.$table.clone_from(&facts.$table);)* };
    }
    copy!(sites, events, patterns, components, closures, deliveries, price_breaks, suppliers);
    copy!(candidates, rates, variants, actions, action_rules, correlations, checkpoints);
    outline
}

fn json_chunk(letter: u8, rows: &[impl Serialize]) -> Chunk {
    let mut bytes = vec![letter];
    serde_json::to_writer(&mut bytes, rows).expect("rows have only text keys");
    Chunk::new(bytes)
}

/// Each has whole orders, so that it can be read alone.
fn book_chunks(mut lines: &[OrderLine]) -> Vec<Chunk> {
    let mut chunks = Vec::new();
    while !lines.is_empty() {
        let end = (ROWS_IN_A_CHUNK..lines.len()).find(|&row| lines[row].order != lines[row - 1].order);
        let (rows, rest) = lines.split_at(end.unwrap_or(lines.len()));
        chunks.push(json_chunk(CLOSED_ORDERS, rows));
        lines = rest;
    }
    chunks
}

fn append_json<T: DeserializeOwned>(table: &mut Vec<T>, json: &[u8]) -> Result<(), Error> {
    from_json(json).map(|mut rows| table.append(&mut rows))
}

/// As text, since a reader of bytes would put a second copy of every table's parser into the page's program.
pub(super) fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, Error> {
    serde_json::from_str(std::str::from_utf8(json).map_err(Error::damaged)?).map_err(Error::damaged)
}

fn sales_chunk(rows: &[Sales]) -> Chunk {
    let rows = rows.iter().map(|row| {
        (
            &row.site,
            &row.product,
            [&row.history, &row.days_out, &row.forecast, &row.baseline, &row.errors, &row.expected],
        )
    });
    Chunk::pack(&(SALES, rows.collect::<Vec<_>>()))
}

fn sales_of((site, product, [history, days_out, forecast, baseline, errors, expected]): SalesRow) -> Sales {
    let mut sales = Sales::new(&site, &product, history);
    sales.days_out = days_out;
    (sales.forecast, sales.baseline, sales.errors, sales.expected) = (forecast, baseline, errors, expected);
    sales
}
