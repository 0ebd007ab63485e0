//! Which site and which product a series is of, and telling that two files mean the same one.

use crate::DemandHistory;
use crate::demand::{bracketed_code, plain};
use crate::heading::{self, Heading};
use crate::units::Unit;
use echelon_model::{Date, Values};
use std::collections::HashMap;

/// The sales of one product at one site.
pub struct Sold {
    pub site: Option<String>,
    pub product: String,
    pub history: Values,
    pub days_out: Values,
    /// What customers have ordered for later dates.
    pub booked: Vec<(Date, f64)>,
    pub category: String,
    pub drivers: Vec<echelon_model::Driver>,
}

/// Names, found again whatever their letter case, and even if a spreadsheet has dropped their leading zeros.
#[derive(Default)]
pub struct Names {
    pub spelt: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where two names differ only in their zeros.
    unpadded: HashMap<String, Option<usize>>,
}

/// Without leading zeros, and of "[CODE] Name", as Odoo writes a product, the code alone.
fn unpadded(name: &str) -> Option<String> {
    if let Some(code) = bracketed_code(name) {
        return unpadded(code).or(Some(plain(code)));
    }
    name.bytes().all(|byte| byte.is_ascii_digit()).then(|| name.trim_start_matches('0').into())
}

impl Names {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut all = Self::default();
        for name in names {
            if !all.exact.contains_key(&plain(name)) {
                let index = all.push(name);
                unpadded(name)
                    .map(|key| all.unpadded.entry(key).and_modify(|known| *known = None).or_insert(Some(index)));
            }
        }
        all
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let exact = |name: &str| self.exact.get(&plain(name)).copied();
        exact(name)
            .or_else(|| exact(bracketed_code(name)?))
            .or_else(|| *self.unpadded.get(&unpadded(name).unwrap_or_else(|| plain(name)))?)
    }

    pub fn find_or_add(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.push(name))
    }

    fn push(&mut self, name: &str) -> usize {
        self.exact.insert(plain(name), self.spelt.len());
        self.spelt.push(name.into());
        self.spelt.len() - 1
    }
}

/// The products that were sold, and the sites that sold them.
pub fn of_sales(history: &DemandHistory) -> [Names; 2] {
    let sold = sold(history, &mut Vec::new());
    [Names::of(sold.iter().map(|sold| &*sold.product)), Names::of(sold.iter().filter_map(|sold| sold.site.as_deref()))]
}

/// The products that are weighed or measured, each with the unit that it is counted in.
pub struct StockUnits<'a>(Names, Vec<&'a str>);

impl<'a> StockUnits<'a> {
    pub fn of(counted_in: &'a [(String, String)]) -> Self {
        let products = Names::of(counted_in.iter().map(|own| &*own.0));
        let mut units = vec![""; products.spelt.len()];
        counted_in
            .iter()
            .for_each(|(product, unit)| products.find(product).into_iter().for_each(|place| units[place] = unit));
        Self(products, units)
    }

    pub fn of_product(&self, product: &str) -> Option<&'a str> {
        Some(self.1[self.0.find(product)?])
    }

    /// The units of a product's stock in one of the unit that is named. `said` has sizes that the user gave.
    pub fn size(&self, product: &str, unit: &str, said: &[(String, f64)]) -> Option<f64> {
        let given = said.iter().find(|own| plain(&own.0) == plain(unit)).map(|own| own.1);
        given.or_else(|| Unit::named(unit)?.in_stock(self.of_product(product)))
    }
}

/// By series: its site, if the sales name any, and its product.
pub fn places(history: &DemandHistory, notes: &mut Vec<String>) -> Vec<(Option<String>, String)> {
    let headings = history.read_as.by.clone().unwrap_or_default();
    let meanings: Vec<Heading> = headings.iter().map(|text| Heading::new(text)).collect();
    let site = meanings.iter().position(Heading::names_site);
    let is_customer = |&column: &usize| {
        meanings[column].has(heading::CUSTOMERS) && !meanings[column].has_any(&[heading::SKUS, heading::PRODUCTS])
    };
    let (customers, rest): (Vec<usize>, Vec<usize>) =
        (0..headings.len()).filter(|&column| Some(column) != site).partition(is_customer);
    notes.extend(
        customers.first().map(|&column| format!("The sales are added up across the column \"{}\".", headings[column])),
    );
    // One column names the product if it tells as many apart as all of them do.
    let count = |columns: &[usize]| {
        let names =
            history.series.iter().map(|series| columns.iter().map(|&column| &series.names[column]).collect::<Vec<_>>());
        names.collect::<std::collections::HashSet<_>>().len()
    };
    let code = [heading::SKUS, heading::CODES, heading::PRODUCTS].iter().find_map(|terms| {
        rest.iter().copied().find(|&column| meanings[column].has(terms) && count(&[column]) == count(&rest))
    });
    let product = code.map_or(rest, |column| vec![column]);

    let place = |series: &crate::Series| {
        let name = |column: usize| Some(&*series.names[column]).filter(|name| !name.is_empty()).unwrap_or("(blank)");
        let product = match &product[..] {
            [] if headings.is_empty() => series.name(),
            [] => history.read_as.quantity.clone().unwrap_or("Sales".into()),
            columns => columns.iter().map(|&column| name(column)).collect::<Vec<_>>().join(" / "),
        };
        (site.map(|site| name(site).to_owned()), product)
    };
    history.series.iter().map(place).collect()
}

/// Stock is kept for all of a site's customers together, so their series are added up.
pub fn sold(history: &DemandHistory, notes: &mut Vec<String>) -> Vec<Sold> {
    let (mut all, mut known) = (Vec::<Sold>::new(), HashMap::new());
    for (series, (site, product)) in history.series.iter().zip(places(history, notes)) {
        let place = *known.entry((site.as_deref().map(plain), plain(&product))).or_insert(all.len());
        let (history, days_out) = series.recorded();
        match all.get_mut(place) {
            None => all.push(Sold {
                site,
                product,
                history,
                days_out,
                booked: series.booked.clone(),
                category: series.category.clone(),
                drivers: series.drivers.clone(),
            }),
            Some(known) => {
                let sum = |(&sum, &more): (&f64, &f64)| {
                    if sum.is_nan() || more.is_nan() { sum.max(more) } else { sum + more }
                };
                known.history = known.history.iter().zip(history.iter()).map(sum).collect();
                known.booked.extend(&series.booked);
                // The shelf is the same for all customers.
                let both = known.days_out.last_periods(history.len()).zip(days_out.last_periods(history.len()));
                known.days_out =
                    Values::without_leading_zeros(both.map(|(days, more)| if days == 0.0 { more } else { days }));
            }
        }
    }
    all
}
