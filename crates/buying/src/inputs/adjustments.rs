//! What the buyer's adjustments do to a series' past and to its forecast.

use super::RecordedSales;
use echelon_model::AdjustmentKind::*;
use echelon_model::{Adjustment, Date, Demand, Distribution, Period, Sales, Scenario, Shortage, Values};
use std::collections::{HashMap, HashSet};

/// A scenario's lasting adjustments, by the product that each names.
pub struct Index<'a> {
    scenario: &'a Scenario,
    adjustments: &'a [Adjustment],
    rows: HashMap<Option<&'a str>, Vec<usize>>,
    /// Of `sales`, for the products that another follows.
    followed: HashMap<&'a str, Vec<usize>>,
    /// By product, for those that have one.
    categories: HashMap<&'a str, &'a str>,
}

impl<'a> Index<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        Self::with(scenario, &scenario.adjustments)
    }

    /// With these in place of the scenario's own.
    pub fn with(scenario: &'a Scenario, adjustments: &'a [Adjustment]) -> Self {
        let categories = scenario
            .products
            .iter()
            .filter(|own| !own.category.is_empty())
            .map(|own| (&*own.id, &*own.category))
            .collect();
        let mut index = Self { scenario, adjustments, rows: HashMap::new(), followed: HashMap::new(), categories };
        for (row, adjustment) in
            adjustments.iter().enumerate().filter(|(_, own)| !own.kind.is_for_one_day() && !own.kind.is_of_calendar())
        {
            index.rows.entry(adjustment.product.as_deref()).or_default().push(row);
            index.followed.extend(adjustment.like.as_deref().map(|like| (like, Vec::new())));
        }
        for (row, sales) in scenario.sales.iter().enumerate() {
            index.followed.get_mut(&*sales.product).into_iter().for_each(|rows| rows.push(row));
        }
        index
    }

    /// Those that hold for a product at a site, or with `None` at any.
    pub fn at(&self, site: Option<&str>, product: &str) -> Changes {
        let mut rows: Vec<usize> =
            [None, Some(product)].iter().filter_map(|key| self.rows.get(key)).flatten().copied().collect();
        rows.sort_unstable();
        let all = rows.into_iter().map(|row| &self.adjustments[row]);
        let own = all.filter(|adjustment| adjustment.holds_for(site, product, self.category(product)));
        Changes { all: own.cloned().collect(), period: self.scenario.period, start: self.scenario.date_of(1) }
    }

    fn category(&self, product: &str) -> &'a str {
        self.categories.get(product).copied().unwrap_or_default()
    }

    /// The sales that forecasts learn from, as so many periods.
    pub fn recorded(&self, name: String, sales: &Sales, periods: usize) -> RecordedSales {
        self.with_stock_outs(name, sales, periods).of(&sales.site, &sales.product, self.category(&sales.product))
    }

    fn with_stock_outs(&self, name: String, sales: &Sales, periods: usize) -> RecordedSales {
        let units = self.history(sales, periods);
        if sales.days_out.is_empty() {
            return RecordedSales::new(name, units, Values::default());
        }
        // An empty shelf says nothing of the sales that an item has borrowed from another.
        let own = sales.history.last_periods(periods).zip(units.iter());
        let days_out = sales.days_out.last_periods(periods).zip(own);
        let days_out = days_out.map(|(days, (sold, &adjusted))| if sold == 0.0 && adjusted > 0.0 { 0.0 } else { days });
        RecordedSales::new(name, units.clone(), Values::without_leading_zeros(days_out))
    }

    fn history(&self, sales: &Sales, periods: usize) -> Values {
        let padded = |history: &Values| -> Vec<f64> {
            std::iter::repeat_n(f64::NAN, periods - history.len()).chain(history.iter().copied()).collect()
        };
        let usual = |sales: &Sales| self.at(Some(&sales.site), &sales.product).usual_sales(padded(&sales.history));
        let changes = self.at(Some(&sales.site), &sales.product);
        if changes.all.is_empty() && sales.history.len() == periods {
            return sales.history.clone();
        }
        let mut history = usual(sales);
        if let Some(follow) = changes.all.iter().rfind(|adjustment| adjustment.kind == Follow) {
            let rows = follow.like.as_deref().and_then(|like| self.followed.get(like)).into_iter().flatten();
            let (here, elsewhere): (Vec<&Sales>, Vec<&Sales>) =
                rows.map(|&row| &self.scenario.sales[row]).partition(|model| model.site == sales.site);
            let models: Vec<Vec<f64>> = if here.is_empty() { elsewhere } else { here }.into_iter().map(usual).collect();
            for (period, units) in
                history.iter_mut().enumerate().take_while(|(_, units)| units.is_nan() || **units == 0.0)
            {
                let sum = models.iter().map(|model| model[period]).filter(|units| !units.is_nan()).reduce(|a, b| a + b);
                *units = sum.unwrap_or(f64::NAN);
            }
            let borrowed = padded(&sales.history).iter().position(|&units| units > 0.0).unwrap_or(periods);
            scale(&mut history[..borrowed], |_| follow.value.unwrap_or(1.0));
        }
        history.into_iter().collect()
    }
}

/// Whole units stay whole, and what rounding takes from one period goes to the next.
fn scale(history: &mut [f64], factor: impl Fn(usize) -> f64) {
    let (is_whole, mut carried) = (history.iter().all(|units| units.is_nan() || units.fract() == 0.0), 0.0);
    for (period, units) in history.iter_mut().enumerate().filter(|(_, units)| !units.is_nan()) {
        let exact = *units * factor(period) + carried;
        *units = if is_whole { (exact + 0.5).floor() } else { exact };
        carried = if exact.is_nan() { carried } else { exact - *units };
    }
}

/// The adjustments of one series, in the order in which they were made.
#[derive(Clone)]
pub struct Changes {
    all: Vec<Adjustment>,
    period: Period,
    /// The day after today.
    start: Option<Date>,
}

impl Changes {
    /// How much of a period an adjustment's dates take up. The next period is 0, and the last of the history −1.
    fn share(&self, adjustment: &Adjustment, period: i64) -> f64 {
        let Some(start) = self.start else { return f64::from(period >= 0) };
        let [first, end] = [period, period + 1].map(|period| self.period.after(start, period));
        let from = adjustment.from.unwrap_or(if adjustment.kind == Exclude { first } else { start }).max(first);
        let until =
            adjustment.until.filter(|_| adjustment.kind != Discontinue).map_or(end, |last| last.plus(1).min(end));
        until.days_since(from).max(0) as f64 / end.days_since(first) as f64
    }

    fn shares(&self, kind: echelon_model::AdjustmentKind, period: i64) -> impl Iterator<Item = (f64, f64)> {
        let of_kind = self.all.iter().filter(move |adjustment| adjustment.kind == kind);
        of_kind.map(move |adjustment| (self.share(adjustment, period), adjustment.value.unwrap_or(0.0)))
    }

    fn lift(&self, period: i64) -> f64 {
        self.shares(Lift, period).map(|(share, lift)| 1.0 + share * lift).product::<f64>() * self.season(period)
    }

    /// That of the month in which most of the period lies. Of several, the last to be drawn counts.
    fn season(&self, period: i64) -> f64 {
        let month = |day: Option<Date>| day.map(|day| day.parts().1);
        let middle = || self.start.map(|start| self.period.after(start, period).plus((self.period.days() / 2).into()));
        self.all
            .iter()
            .rfind(|own| own.kind == Season && month(own.from) == month(middle()))
            .and_then(|own| own.value)
            .unwrap_or(1.0)
    }

    pub fn excludes(&self, period: i64) -> bool {
        self.shares(Exclude, period).any(|(share, _)| share > 0.0)
    }

    /// A lift that has come to pass is taken out again, or it would count twice.
    fn usual_sales(&self, mut history: Vec<f64>) -> Vec<f64> {
        let periods = history.len() as i64;
        scale(&mut history, |period| {
            match (self.excludes(period as i64 - periods), self.lift(period as i64 - periods)) {
                (true, _) | (_, 0.0) => f64::NAN,
                (_, lift) => 1.0 / lift,
            }
        });
        history
    }

    /// Whether two lifts that are not over yet hold on the same day.
    pub fn has_overlapping_lifts(&self) -> bool {
        let lasting = || self.all.iter().filter(|lift| lift.until.is_none() || lift.until >= self.start);
        lasting().enumerate().any(|(nth, lift)| lasting().take(nth).any(|earlier| earlier.overlaps(lift)))
    }

    pub fn is_discontinued(&self) -> bool {
        self.shares(Discontinue, 0).any(|(share, _)| share == 1.0)
    }

    /// What customers have ordered for a period. The forecast foresees such orders too, so the two are not added.
    fn booked(&self, period: i64) -> f64 {
        let first = |period: i64| self.start.map(|start| self.period.after(start, period));
        let is_due = |own: &&Adjustment| own.kind == Booked && (first(period)..first(period + 1)).contains(&own.from);
        self.all.iter().filter(is_due).filter_map(|own| own.value).fold(0.0, |sum, units| sum + units)
    }

    /// What becomes of the units forecast for a period ahead.
    pub fn forecast(&self, ahead: usize, units: f64) -> f64 {
        let period = ahead as i64;
        let set = self.shares(Forecast, period).fold(units, |units, (share, own)| units + share * (own - units));
        let expected = (set * self.lift(period)).max(self.booked(period));
        self.shares(Discontinue, period).fold(expected, |units, (share, _)| units * (1.0 - share))
    }
}

/// Whether it may change what the forecasts are fitted to. `today` is the last day of the sales.
pub fn alters_history(adjustment: &Adjustment, today: Option<Date>) -> bool {
    match adjustment.kind {
        Lift => adjustment.from.is_some() && adjustment.from <= today,
        kind => matches!(kind, Exclude | Follow | Season) || kind.is_of_calendar(),
    }
}

/// The product whose sales it foretells, if any.
pub fn foretold_product(adjustment: &Adjustment) -> Option<&String> {
    adjustment.product.as_ref().filter(|_| matches!(adjustment.kind, Forecast | Follow))
}

/// Gives a history, all unknown, to each product that has none and whose sales the buyer has foretold.
pub fn add_new_items(scenario: &mut Scenario) {
    if scenario.adjustments.iter().all(|adjustment| foretold_product(adjustment).is_none()) {
        return;
    }
    let (index, sold) =
        (Index::of(scenario), scenario.sales.iter().map(|sales| &sales.product).collect::<HashSet<_>>());
    let foretold = |stock: &&echelon_model::Stock| {
        index.at(Some(&stock.site), &stock.product).all.iter().any(|own| foretold_product(own).is_some())
    };
    let supplies_others = |stock: &echelon_model::Stock| {
        let stocked: HashSet<_> =
            scenario.stock.iter().filter(|row| row.product == stock.product).map(|row| &row.site).collect();
        scenario
            .lanes
            .iter()
            .any(|lane| lane.from == stock.site && lane.carries(&stock.product) && stocked.contains(&lane.to))
    };
    let new = scenario
        .stock
        .iter()
        .filter(|stock| !sold.contains(&stock.product))
        .filter(foretold)
        .filter(|stock| !supplies_others(stock));
    let new: Vec<Sales> =
        new.map(|stock| Sales::new(&stock.site, &stock.product, [f64::NAN].into_iter().collect())).collect();
    for sales in new {
        if !scenario.demand.iter().any(|demand| demand.site == sales.site && demand.product == sales.product) {
            let mut demand = Demand::new(&sales.site, &sales.product, Distribution::Constant(0.0));
            demand.shortage = scenario.demand.last().map_or(Shortage::LoseUnits, |other| other.shortage);
            scenario.demand.push(demand);
        }
        scenario.sales.push(sales);
    }
}
