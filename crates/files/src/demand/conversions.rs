//! Brings the rows of a list from their own units of measure to the units that stock is counted in.

use super::body::{Body, Column, value};
use super::doubt::Remarks;
use super::movements::Movement;
use super::readings::Reading;
use super::{Series, plain};
use crate::heading;
use crate::some_of;
use crate::units::{self, Measure, Unit};
use echelon_model::number::without_residue;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The columns that tell a row's unit.
struct Columns {
    unit: Option<usize>,
    conversion: Option<usize>,
    /// The row's quantity again, in units of stock.
    base_quantity: Option<usize>,
}

impl Columns {
    fn of(body: &Body, reading: &Reading) -> Self {
        let free = || (0..body.columns.len()).filter(|at| !reading.by.contains(at) && !reading.quantities.contains(at));
        let find = |test: &dyn Fn(&Column) -> bool| free().find(|&at| test(&body.columns[at]));
        let is_of_stock = |column: &Column| column.heading.has("stock base");
        let has_units = |column: &Column| column.is_text() && units::heads_units(&column.heading);
        // "Size" and the like describe the product, and its quantity is in pieces all the same.
        let looks_like_units = |column: &Column| {
            let is_piece = |text: &str| Unit::named(text) == Some(Unit::PIECE);
            column.is_text()
                && column.distinct > 1
                && column.mostly(|text| units::is_bundle(text) || Unit::named(text).is_some())
                && column.sample.iter().any(|text| is_piece(text) && text.len() > 1)
                && !column.heading.has_any(&[heading::DESCRIPTIONS, "size"])
        };
        let unit = find(&|column| has_units(column) && !is_of_stock(column)).or_else(|| find(&looks_like_units));
        let has_stock_unit = unit.is_some() && find(&|column| has_units(column) && is_of_stock(column)).is_some();
        let base_quantity = find(&|column| {
            let heading = &column.heading;
            column.is_numeric
                && heading.has(heading::COUNTS)
                && (heading.has("base") || has_stock_unit && heading.has("stock"))
        });
        let conversion = find(&|column| column.is_numeric && units::heads_conversions(&column.heading));
        let is_base = reading.quantities.iter().all(|&at| is_of_stock(&body.columns[at]));
        match is_base {
            true => Self { unit: None, conversion: None, base_quantity: None },
            false => Self { unit, conversion, base_quantity },
        }
    }
}

/// If the rows name their units, it gives the products that are weighed or measured, each with the unit that it is counted in.
pub fn convert(
    rows: &mut [Movement],
    series: &[Series],
    body: &Body,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Option<Vec<(String, String)>> {
    let columns = Columns::of(body, reading);
    remarks.heeded.extend([columns.unit, columns.conversion, columns.base_quantity].into_iter().flatten());
    if let Some(column) = columns.conversion.or(columns.base_quantity) {
        let decimal = body.cells.decimal(body.columns[column].sample.iter().copied());
        for Movement { row, units, .. } in rows.iter_mut() {
            let text = row.text(column);
            let given =
                crate::grid::cell_number(text, decimal).ok().or_else(|| value(text)).filter(|&given| given != 0.0);
            if let Some((units, given)) = units.as_mut().zip(given) {
                *units = if columns.conversion.is_some() {
                    without_residue(*units * given.abs())
                } else {
                    given.copysign(*units)
                };
            }
        }
        remarks.note(format!("Quantities were brought to units of stock by \"{}\".", body.headings[column]));
        return Some(Vec::new());
    }
    let column = columns.unit?;
    let product = |row: &Movement| series[row.series as usize].names.last().map_or("", String::as_str);
    let mut used: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    for row in rows.iter().filter(|row| !row.row.text(column).is_empty()) {
        *used.entry(product(row)).or_default().entry(row.row.text(column)).or_default() += 1;
    }
    let sizes = Sizes::of(&used, remarks);
    for row in rows.iter_mut().filter(|_| !sizes.factors.is_empty()) {
        let factor = sizes.factors.get(&(product(row), row.row.text(column)));
        factor.into_iter().for_each(|factor| row.units = row.units.map(|units| without_residue(units * factor)));
    }
    sizes.report(&body.headings[column], remarks);
    Some(sizes.counted_in)
}

/// What the names of the units say.
#[derive(Default)]
struct Sizes<'a> {
    /// By product and unit, where they are not 1.
    factors: HashMap<(&'a str, &'a str), f64>,
    counted_in: Vec<(String, String)>,
    /// Units of no known size that a product has beside others, each with one such product.
    unknown: BTreeMap<&'a str, &'a str>,
    /// Bundles of a known size that are a product's only unit, each with one such product.
    only: BTreeMap<&'a str, &'a str>,
}

impl<'a> Sizes<'a> {
    /// `used` has the units of each product, each with its number of rows.
    fn of(used: &BTreeMap<&'a str, BTreeMap<&'a str, usize>>, remarks: &Remarks) -> Self {
        let mut sizes = Self::default();
        let earlier: HashMap<&str, &str> =
            remarks.asked.counted_in.iter().map(|(product, unit)| (&**product, &**unit)).collect();
        for (&product, own) in used {
            let is_measured = |name: &str| Unit::named(name).is_some_and(|unit| unit.measure != Measure::Pieces);
            let usual = own.iter().max_by_key(|(_, rows)| **rows).map(|(name, _)| *name);
            let counted_in = earlier.get(product).copied().or(usual.filter(|name| is_measured(name)));
            sizes.counted_in.extend(counted_in.map(|unit| (product.into(), unit.into())));
            let is_alone = own.keys().map(|name| plain(name)).collect::<BTreeSet<_>>().len() == 1;
            for &name in own.keys() {
                let said =
                    remarks.asked.unit_sizes.iter().find(|said| plain(&said.0) == plain(name)).map(|said| said.1);
                match said.or_else(|| Unit::named(name)?.in_stock(counted_in)) {
                    Some(1.0) => {}
                    Some(factor) => {
                        sizes.factors.insert((product, name), factor);
                        if is_alone && said.is_none() && counted_in.is_none() {
                            sizes.only.entry(name).or_insert(product);
                        }
                    }
                    None if is_alone => {}
                    None => _ = sizes.unknown.entry(name).or_insert(product),
                }
            }
        }
        sizes
    }

    fn report(&self, heading: &str, remarks: &mut Remarks) {
        let converted: BTreeSet<String> =
            self.factors.iter().map(|((_, name), factor)| format!("\"{name}\" as {factor}")).collect();
        if !converted.is_empty() {
            remarks.note(format!(
                "Units of measure under \"{heading}\" were converted: {}.",
                some_of(converted.iter().map(String::as_str))
            ));
        }
        let with_size = |label: String, names: &mut dyn Iterator<Item = (&str, f64)>, remarks: &Remarks| {
            remarks.answer(label, |options| options.unit_sizes.extend(names.map(|(name, size)| (name.into(), size))))
        };
        if let Some((name, product)) = self.unknown.first_key_value() {
            let question = format!(
                "{product} is sold by \"{name}\" and by other units under \"{heading}\", and nothing says how many one holds. \
                 Give its size, or add a column \"Conversion factor\"."
            );
            let answer =
                with_size("Each counts as one".into(), &mut self.unknown.keys().map(|&name| (name, 1.0)), remarks);
            remarks.distrust(question, [answer]);
        }
        if let Some((name, product)) = self.only.first_key_value() {
            let mut in_pieces = self.only.iter().map(|(&name, &product)| (name, self.factors[&(product, name)]));
            let answers = [
                with_size("In pieces".into(), &mut in_pieces, remarks),
                with_size(format!("In \"{name}\""), &mut self.only.keys().map(|&name| (name, 1.0)), remarks),
            ];
            remarks.ask(format!("{product} is only ever sold by \"{name}\". How is its stock counted?"), answers);
        }
        let given =
            remarks.asked.unit_sizes.iter().map(|said| said.0.clone()).filter(|name| Unit::named(name).is_none());
        remarks.unclear_units = given.chain(self.unknown.keys().map(|&name| name.into())).collect();
    }
}
