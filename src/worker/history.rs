//! The reader's part in reading a history, which it parses once and keeps.

use super::given::Given;
use crate::platform::history::{HistoryReading, Runs};
use echelon_files::{DemandOptions, DemandSource, DemandTable};
use std::error::Error;

const LARGEST_SHOWN: usize = 4;

/// With the number of its file, and the code page that was asked for.
#[derive(Default)]
pub struct ParsedHistory(Option<(Option<u32>, Option<String>, DemandSource)>);

impl ParsedHistory {
    /// Of the first file. Any second is a table of stock.
    pub fn read(&mut self, given: &Given, options: &DemandOptions) -> Result<Read, Box<dyn Error>> {
        let (number, code_page) = (given.number(0), options.code_page.clone());
        let source = match self.0.take().filter(|kept| kept.0 == number && kept.1 == code_page) {
            Some(kept) => kept.2,
            None => DemandSource::stream(&mut given.stream(0)?, code_page.as_deref())?,
        };
        let mut table = self.0.insert((number, code_page, source)).2.table(options)?;
        let marked =
            table.history.as_mut().ok().zip(given.bytes(1)?).map(|(history, stock)| history.mark_stock_outs(&stock));
        Ok(Read { table, stock_outs: marked.map(|marked| marked.map_err(|error| error.to_string())) })
    }
}

pub struct Read {
    pub table: DemandTable,
    pub stock_outs: Option<Result<usize, String>>,
}

impl Read {
    pub fn for_the_page(self, with_series: bool) -> HistoryReading {
        let Self { table, stock_outs } = self;
        let (summary, names_products) =
            table.history.as_ref().map(|history| (history.summary(), history.names_products())).unwrap_or_default();
        let mut reading =
            HistoryReading { table, summary, largest: Vec::new(), names_products, values: Vec::new(), stock_outs };
        let Ok(history) = &mut reading.table.history else { return reading };
        for series in &mut history.series {
            let values = std::mem::take(&mut series.values);
            reading.largest.push((series.name(), values.iter().flatten().fold(0.0, |sum, units| sum + units)));
            reading.values.extend(with_series.then(|| Runs::of(&values)));
        }
        history.series.truncate(reading.values.len());
        reading.largest.sort_by(|a, b| b.1.total_cmp(&a.1));
        reading.largest.truncate(if history.read_as.lead_times { 0 } else { LARGEST_SHOWN });
        reading
    }
}
