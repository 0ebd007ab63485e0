//! The current orders among the decisions.

use crate::{Chunk, Error};
use echelon_model::OrderBook;
use std::sync::Arc;

/// An order book with its JSON. It is far longer than the other decisions and changes less often, so it is stored and
/// sent as a chunk of its own.
#[derive(Clone, Debug)]
pub struct SharedBook(Arc<(OrderBook, Chunk)>);

impl SharedBook {
    pub fn new(book: OrderBook) -> Self {
        let chunk = Chunk::new(serde_json::to_vec(&book).expect("a book has only text keys"));
        Self(Arc::new((book, chunk)))
    }

    pub fn from_chunk(chunk: Chunk) -> Result<Self, Error> {
        Ok(Self(Arc::new((super::facts::from_json(chunk.bytes())?, chunk))))
    }

    pub fn chunk(&self) -> &Chunk {
        &self.0.1
    }
}

impl Default for SharedBook {
    fn default() -> Self {
        static EMPTY: std::sync::LazyLock<SharedBook> =
            std::sync::LazyLock::new(|| SharedBook::new(OrderBook::default()));
        EMPTY.clone()
    }
}

impl PartialEq for SharedBook {
    fn eq(&self, other: &Self) -> bool {
        self.chunk().digest() == other.chunk().digest()
    }
}

impl std::ops::Deref for SharedBook {
    type Target = OrderBook;

    fn deref(&self) -> &OrderBook {
        &self.0.0
    }
}
