//! Quantity times price should give the amount. Where it does not, the quantities may be the wrong column, or in packs.

use super::body::{Body, Column, unsigned};
use super::doubt::Remarks;
use super::readings::Reading;
use crate::grid::cell_number;
use crate::{figure, heading};

const CHECKED_ROWS: usize = 500;
const LEAST_ROWS: usize = 10;
/// Discounts and taxes leave an amount within these multiples of quantity times price.
const EXPLAINED: std::ops::RangeInclusive<f64> = 0.3..=1.9;
const AMOUNTS: heading::Terms = "amount total revenue value umsatz betrag montant importe importo bedrag";
/// Of figures that are not those of the line's sale.
const OTHERS: heading::Terms = "tax vat *cost discount profit margin *ship freight order invoice subtotal refund balance exchange \
    compare list stock weight paid due percent";

/// Whether it is headed as what a line came to.
pub fn is_amount(column: &super::body::Column) -> bool {
    column.is_numeric
        && column.heading.has_any(&[AMOUNTS, heading::SALES])
        && !column.heading.has_any(&[OTHERS, heading::COUNTS])
}

/// `is_converted` tells that the rows have units of measure, which explain any packs.
pub fn review(body: &Body, reading: &Reading, is_converted: bool, remarks: &mut Remarks) {
    let &[quantity] = &reading.quantities[..] else { return };
    let numeric = |test: &dyn Fn(&Column) -> bool| -> Vec<usize> {
        let fits = |column: &Column| column.is_numeric && column.filled_share > 0.95 && test(column);
        (0..body.columns.len()).filter(|&at| at != quantity && fits(&body.columns[at])).collect()
    };
    let is_headed = |column: &Column, terms| column.heading.has(terms) && !column.heading.has(OTHERS);
    let prices = numeric(&|column| is_headed(column, heading::PRICES) && !column.heading.has(AMOUNTS));
    let amounts = numeric(&|column| is_headed(column, AMOUNTS) && !column.heading.has(heading::COUNTS));
    let numbers = |column: usize| -> Vec<Option<f64>> {
        let decimal = body.cells.decimal(body.columns[column].sample.iter().copied());
        let number = |text| cell_number(unsigned(text).1, decimal).ok().map(f64::abs).filter(|&number| number > 0.0);
        body.rows().take(CHECKED_ROWS).map(|row| number(row.text(column))).collect()
    };
    let ratios = |columns: [usize; 3]| -> Vec<f64> {
        let [units, price, amount] = columns.map(numbers);
        (0..units.len()).filter_map(|row| Some(amount[row]? / (units[row]? * price[row]?))).collect()
    };
    let unexplained = |ratios: &[f64]| ratios.iter().filter(|ratio| !EXPLAINED.contains(ratio)).count();
    let pairs = prices.iter().flat_map(|&price| amounts.iter().map(move |&amount| (price, amount)));
    let checked = pairs.map(|(price, amount)| (price, amount, ratios([quantity, price, amount])));
    let best = checked.filter(|own| own.2.len() >= LEAST_ROWS).min_by_key(|own| unexplained(&own.2));
    let Some((price, amount, found)) = best else { return };
    remarks.heeded.extend([price, amount]);
    let is_exact = |ratio: f64| (ratio - 1.0).abs() < 0.005;
    let in_packs = found.iter().filter(|&&ratio| ratio > *EXPLAINED.end() && is_exact(ratio / ratio.round())).count();
    if is_converted
        || remarks.asked.quantity.is_some()
        || (2 * unexplained(&found) < found.len() && 10 * in_packs < found.len())
    {
        return;
    }
    let fits = |&other: &usize| {
        let ratios = ratios([other, price, amount]);
        ![price, amount].contains(&other)
            && 10 * ratios.iter().filter(|&&ratio| is_exact(ratio)).count() > 9 * found.len()
    };
    let name = |column: usize| &body.headings[column];
    let answers = [quantity].into_iter().chain(numeric(&|_| true).into_iter().find(fits));
    let answers: Vec<_> = answers
        .map(|column| {
            remarks.answer(format!("\"{}\"", name(column)), |options| options.quantity = Some(name(column).clone()))
        })
        .collect();
    let question = format!(
        "\"{}\" times \"{}\" is far from \"{}\" in {} of the first {} rows. Which column has the units of demand, and are some in packs?",
        name(quantity),
        name(price),
        name(amount),
        figure(unexplained(&found) as f64),
        figure(found.len() as f64)
    );
    remarks.distrust(question, answers);
}
