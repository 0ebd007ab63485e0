//! The grammar of questions about the months ahead of a plan.

use super::exported;
use super::sales::money;
use clap::value_parser;
use echelon_export::Form;
use echelon_model::number::{self, Decimal};
use echelon_study::replenish::{Change, USUAL_MONTHS};
use std::path::PathBuf;

const FORMS: &str = "Write one of lead-time=-7@Acme, price=10%@Acme, shut=2027-02-01+30@Acme, sales=20%@Tea, order-every=28@Acme and second-supplier@Acme. Without the @, all but shut hold for every supplier or category.";

#[derive(clap::Args)]
pub struct Ahead {
    /// Also simulate N months, starting with this one: orders, receipts, payments, sales and stock, in money
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = value_parser!(u32).range(1..=37))]
    months: Option<u32>,
    /// Compare the simulated months with a change: lead-time=-7, price=10%, shut=2027-02-01+30, sales=20%, order-every=28 or second-supplier, each with @SUPPLIER or @CATEGORY if it is for one; may be repeated
    #[arg(long, value_name = "CHANGE", conflicts_with = "shard", value_parser = change)]
    what_if: Vec<Change>,
    /// Compare the simulated months with ordering at most this much in a month
    #[arg(long, value_name = "MONEY", conflicts_with = "shard", value_parser = money)]
    monthly_limit: Option<f64>,
    /// Write the simulated months here (.xlsx, .csv or .html)
    #[arg(long, value_name = "FILE", conflicts_with = "shard", value_parser = exported)]
    pub export_months: Option<(PathBuf, Form)>,
    /// Write the units that suppliers may expect to be asked for in each month, as CSV; {supplier} in the name gives each its own file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    pub schedule: Option<PathBuf>,
}

impl Ahead {
    pub fn changes(&self) -> Vec<Change> {
        self.what_if.iter().cloned().chain(self.monthly_limit.map(Change::SpendingLimit)).collect()
    }

    /// `None` if nothing is asked about them.
    pub fn months(&self) -> Option<usize> {
        let is_implied = !self.changes().is_empty() || self.export_months.is_some() || self.schedule.is_some();
        self.months.map(|months| months as usize).or(is_implied.then_some(USUAL_MONTHS))
    }
}

fn change(text: &str) -> Result<Change, String> {
    let (what, name) = text.split_once('@').map_or((text, None), |(what, name)| (what, Some(name.to_owned())));
    let (kind, value) = what.split_once('=').unwrap_or((what, ""));
    let share = || number::parse_share(value, Decimal::Point);
    let change = match (kind, name) {
        ("lead-time", supplier) => Change::LeadTime { supplier, days: value.parse().map_err(|_| FORMS)? },
        ("price", supplier) => Change::Price { supplier, share: share()? },
        ("sales", category) => Change::Sales { category, share: share()? },
        ("order-every", supplier) => Change::OrderEvery { supplier, days: value.parse().map_err(|_| FORMS)? },
        ("second-supplier", supplier) => Change::SecondSupplier { supplier },
        ("shut", Some(supplier)) => {
            let (from, days) = value.split_once('+').ok_or(FORMS)?;
            Change::Shut { supplier, from: from.parse()?, days: days.parse().map_err(|_| FORMS)? }
        }
        _ => return Err(FORMS.into()),
    };
    change.check().map(|()| change)
}
