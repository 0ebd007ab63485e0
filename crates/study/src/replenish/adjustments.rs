//! What the buyer's adjustments do to a series' past and to its forecast.

use echelon_forecast::Total;
use echelon_model::AdjustmentKind::*;
use echelon_model::{Adjustment, Date, Demand, Distribution, Period, Sales, Scenario, Shortage, Values};
use std::collections::{HashMap, HashSet};

/// How sure a lift is taken to be: one standard deviation, as a share of the extra units.
const DOUBT_OF_A_LIFT: f64 = 0.5;

/// A scenario's lasting adjustments, by the product that each names.
pub struct Index<'a> {
    scenario: &'a Scenario,
    rows: HashMap<Option<&'a str>, Vec<usize>>,
    /// Of `sales`, for the products that another follows.
    followed: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Index<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        let mut index = Self { scenario, rows: HashMap::new(), followed: HashMap::new() };
        for (row, adjustment) in scenario.adjustments.iter().enumerate().filter(|(_, own)| !own.kind.is_for_one_day()) {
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
        let all = rows.into_iter().map(|row| &self.scenario.adjustments[row]);
        let own = all.filter(|adjustment| adjustment.site.as_deref().zip(site).is_none_or(|(only, site)| only == site));
        Changes { all: own.cloned().collect(), period: self.scenario.period, start: self.scenario.date_of(1) }
    }

    /// The sales that forecasts learn from, as so many periods.
    pub fn history(&self, sales: &Sales, periods: usize) -> Values {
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
        self.shares(Lift, period).map(|(share, lift)| 1.0 + share * lift).product()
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

    pub fn alter_forecast(&self) -> bool {
        self.all.iter().any(|adjustment| matches!(adjustment.kind, Lift | Forecast | Discontinue))
    }

    /// Whether the buyer has said what it will sell.
    pub fn give_sales(&self) -> bool {
        self.all.iter().any(|adjustment| matches!(adjustment.kind, Forecast | Follow))
    }

    pub fn is_discontinued(&self) -> bool {
        self.shares(Discontinue, 0).any(|(share, _)| share == 1.0)
    }

    /// What becomes of the units forecast for a period ahead.
    pub fn forecast(&self, ahead: usize, units: f64) -> f64 {
        let period = ahead as i64;
        let set = self.shares(Forecast, period).fold(units, |units, (share, own)| units + share * (own - units));
        self.shares(Discontinue, period).fold(set * self.lift(period), |units, (share, _)| units * (1.0 - share))
    }
}

/// The total with another mean. Extra sales are less sure than the usual ones, but no less sure than in proportion.
pub fn moved(total: Total, mean: f64) -> Total {
    let (ratio, extra) = (mean / total.mean.max(1e-9), mean - total.mean);
    let doubted = (total.variance.sqrt() + DOUBT_OF_A_LIFT * extra).powi(2) + if total.is_whole { extra } else { 0.0 };
    let variance = match extra {
        ..=0.0 => total.variance * ratio,
        _ if total.mean < 1e-9 => doubted,
        _ => doubted.min(total.variance * ratio * ratio),
    };
    Total::new(mean, variance, total.is_whole)
}

/// Gives a history, all unknown, to each product that has none and whose sales the buyer has foretold.
pub fn add_new_items(scenario: &mut Scenario) {
    let (index, sold) =
        (Index::of(scenario), scenario.sales.iter().map(|sales| &sales.product).collect::<HashSet<_>>());
    let foretold = |stock: &&echelon_model::Stock| {
        let changes = index.at(Some(&stock.site), &stock.product);
        changes.give_sales() && changes.all.iter().any(|adjustment| adjustment.product.is_some())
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
