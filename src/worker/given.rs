//! The files that come with a request to the reader.

use super::reply;
use crate::platform::protocol::{MOST_BYTES_HELD, Reply};
use js_sys::{Array, Uint8Array};
use std::cell::Cell;
use std::io::{self, Read};
use wasm_bindgen::JsCast;
use web_sys::{Blob, FileReaderSync};

/// Fewer are read before a bar could be seen.
const BYTES_WORTH_A_BAR: f64 = 10e6;
/// The browser is asked for no fewer at once, since each asking takes its time.
const SLICE_BYTES: usize = 2 << 20;
const BYTES_TO_TELL_TEXT: f64 = 1000.0;

pub struct Given {
    files: Vec<Option<(u32, Blob)>>,
    bytes_read: Cell<f64>,
}

fn slice(file: &Blob, from: f64, to: f64) -> Result<Uint8Array, String> {
    let buffer =
        file.slice_with_f64_and_f64(from, to).and_then(|part| FileReaderSync::new()?.read_as_array_buffer(&part));
    Ok(Uint8Array::new(&buffer.map_err(|_| "It cannot be read. If it has changed, choose it again.")?.into()))
}

fn too_large(advice: &str) -> String {
    format!("It is larger than {} MB.{advice}", MOST_BYTES_HELD / 1e6)
}

impl Given {
    /// The request comes first in the message.
    pub fn of(message: &Array) -> Self {
        let numbered = |pair: Array| Some((pair.get(0).as_f64()? as u32, pair.get(1).dyn_into().ok()?));
        let files = message.iter().skip(1).map(|file| file.dyn_into().ok().and_then(numbered)).collect();
        Self { files, bytes_read: Cell::default() }
    }

    fn file(&self, nth: usize) -> Option<&(u32, Blob)> {
        self.files.get(nth)?.as_ref()
    }

    /// What tells a file from all others that this reader is given.
    pub fn number(&self, nth: usize) -> Option<u32> {
        self.file(nth).map(|file| file.0)
    }

    pub fn bytes(&self, nth: usize) -> Result<Option<Vec<u8>>, String> {
        let Some((_, file)) = self.file(nth) else { return Ok(None) };
        if file.size() > MOST_BYTES_HELD {
            return Err(too_large(""));
        }
        Ok(Some(slice(file, 0.0, file.size())?.to_vec()))
    }

    /// For a text of any size. The page is told how far it has been read.
    pub fn stream(&self, nth: usize) -> Result<impl Read, String> {
        let (_, file) = self.file(nth).ok_or("Choose the file again.")?;
        if file.size() > MOST_BYTES_HELD
            && !echelon_files::is_text_table(&slice(file, 0.0, BYTES_TO_TELL_TEXT)?.to_vec())
        {
            return Err(too_large(" Save it as CSV, which may be ten times as large."));
        }
        Ok(io::BufReader::with_capacity(SLICE_BYTES, Stream { given: self, file, at: 0.0 }))
    }

    fn count_as_read(&self, bytes: f64) {
        let all: f64 = self.files.iter().flatten().map(|file| file.1.size()).sum();
        self.bytes_read.set(self.bytes_read.get() + bytes);
        if all > BYTES_WORTH_A_BAR {
            reply(&Reply::Working(self.bytes_read.get() / all));
        }
    }
}

struct Stream<'a> {
    given: &'a Given,
    file: &'a Blob,
    at: f64,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = slice(self.file, self.at, self.at + buffer.len() as f64).map_err(io::Error::other)?;
        let count = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..count]);
        self.at += count as f64;
        self.given.count_as_read(count as f64);
        Ok(count)
    }
}
