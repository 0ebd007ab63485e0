//! The reader's part in reading a history, which it parses once and keeps.

use crate::platform::history::{HistoryReading, Runs};
use echelon_files::{DemandOptions, DemandSource, DemandTable, Remembered, TableError};
use echelon_model::Scenario;

const LARGEST_SHOWN: usize = 4;

#[derive(Default)]
pub struct Parsed(Option<(Option<String>, DemandSource)>);

impl Parsed {
    pub fn needs_bytes(&self, options: &DemandOptions) -> bool {
        self.0.as_ref().is_none_or(|(code_page, _)| *code_page != options.code_page)
    }

    /// With the bytes, if it needs them. Also gives what came of the table of stock.
    pub fn read(
        &mut self,
        bytes: Option<Vec<u8>>,
        options: &DemandOptions,
        stock: Option<Vec<u8>>,
        earlier: Option<&Scenario>,
    ) -> Result<Read, TableError> {
        let parsed = match (bytes, self.0.take()) {
            (None, Some(kept)) => kept,
            (bytes, _) => (
                options.code_page.clone(),
                DemandSource::read(&bytes.unwrap_or_default(), options.code_page.as_deref())?,
            ),
        };
        let source = &self.0.insert(parsed).1;
        let mut table =
            earlier.map_or_else(|| source.table(options), |earlier| Remembered::of(earlier).table(source, options))?;
        let marked = table.history.as_mut().ok().zip(stock).map(|(history, stock)| history.mark_stock_outs(&stock));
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
