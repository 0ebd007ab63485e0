//! The months ahead in words.

use super::{Month, Outlook, Outlooks, Projection};
use echelon_model::OrderBy;
use echelon_model::format::{self, compact, money, percent};
use std::collections::BTreeMap;

impl Month {
    /// Such as "Mar 2026".
    pub fn label(&self) -> String {
        let first = format!("{}-01", self.month).parse().ok().map(format::date);
        first.map_or(self.month.clone(), |text| text.trim_start_matches("1 ").into())
    }
}

impl Outlook {
    /// In money, or in units if that is what it counts.
    pub fn amount(&self, value: f64, currency: &str) -> String {
        if self.is_in_units { format!("{} units", compact(value.round())) } else { money(value.round(), currency) }
    }

    /// Its time, such as "up to the end of Dec 2027".
    pub fn span(&self) -> String {
        format!("up to the end of {}", self.total.months.last().map(Month::label).unwrap_or_default())
    }

    pub fn headline(&self, of: &Projection, currency: &str) -> String {
        format!("Expect to order {} {}", self.amount(of.whole.mean.ordered, currency), self.span())
    }

    pub fn explanation(&self, of: &Projection, currency: &str) -> String {
        let (whole, amount) = (&of.whole, |value: f64| self.amount(value, currency));
        let peak = of.months.iter().max_by(|a, b| a.mean.paid.total_cmp(&b.mean.paid)).filter(|_| !self.is_in_units);
        let peak =
            peak.map(|peak| format!(" Payments are highest in {}, at {}.", peak.label(), amount(peak.mean.paid)));
        format!(
            "The range is {} to {}.{} Stock goes from {} to {}, and over these months {} of units are filled.",
            amount(whole.low.ordered),
            amount(whole.high.ordered),
            peak.unwrap_or_default(),
            amount(of.opening_stock),
            amount(whole.mean.closing_stock),
            percent(whole.fill_rate, 1)
        )
    }
}

impl Outlooks {
    /// Such as "What if Acme is 10% dearer?".
    pub fn question(&self, currency: &str) -> String {
        let changes: Vec<String> = self.changes.iter().map(|change| change.describe(currency)).collect();
        format!("What if {}?", changes.join(", and "))
    }

    /// Some projections' whole spans before and after, by name, with the largest difference first. A supplier that only
    /// one side buys from has `None` on the other.
    pub fn pairs(&self, of: fn(&Outlook) -> &[Projection]) -> Vec<(&str, [Option<&Month>; 2])> {
        let mut by_name = BTreeMap::<&str, [Option<&Month>; 2]>::new();
        for (side, outlook) in [&self.plan].into_iter().chain(&self.changed).enumerate() {
            of(outlook).iter().for_each(|own| by_name.entry(&own.name).or_default()[side] = Some(&own.whole));
        }
        let size = |sides: &[Option<&Month>; 2]| {
            let [before, after] =
                sides.map(|side| side.map_or([0.0; 3], |own| [own.mean.ordered, own.mean.lost_sales, own.mean_stock]));
            before.iter().zip(after).map(|(before, after)| (after - before).abs()).sum::<f64>()
        };
        let mut pairs: Vec<_> = by_name.into_iter().collect();
        pairs.order_by(|a, b| size(&b.1).total_cmp(&size(&a.1)));
        pairs
    }

    /// What the changes do to service, stock and money, in sentences. None without changes.
    pub fn differences(&self, currency: &str) -> Vec<String> {
        let Some(changed) = &self.changed else { return Vec::new() };
        let (before, after) = (&self.plan.total.whole, &changed.total.whole);
        let by = |what: &str, of: fn(&Month) -> f64| match of(after) - of(before) {
            change if change.abs() < 0.5f64.max(2e-4 * of(before).abs()) => format!("{what} stays as it is"),
            change => format!(
                "{what} {} by {}",
                if change > 0.0 { "rises" } else { "falls" },
                self.plan.amount(change.abs(), currency)
            ),
        };
        let [filled, fills] = [before, after].map(|own| percent(own.fill_rate, 1));
        let service = if filled == fills {
            format!("Units filled stay at {filled}")
        } else {
            format!("Units filled go from {filled} to {fills}")
        };
        let has_prices = before.mean.revenue != before.mean.sold;
        let sentences = [
            Some(format!("{service}, and {}.", by("the value of missed sales", |own| own.mean.lost_sales))),
            Some(format!(
                "{}, and {}.",
                by("Mean stock", |own| own.mean_stock),
                by("what you order", |own| own.mean.ordered)
            )),
            has_prices.then(|| format!("{}.", by("Gross profit", Month::gross_profit))),
            self.keeps_margins.then(|| {
                "The stock levels of the items concerned follow the change. A new plan would also tune the safety stock of all items again."
                    .into()
            }),
        ];
        sentences.into_iter().flatten().collect()
    }
}

impl Month {
    /// Sales, less the cost of what was sold and scrapped.
    pub fn gross_profit(&self) -> f64 {
        self.mean.revenue - self.mean.sold - self.mean.scrapped
    }
}
