//! Public holidays, from the list that `scripts/make-holidays.py` writes.
//!
//! A line that starts with `#` begins a country, with its code and its name. Each other has a holiday's name and its
//! dates, as the days from one to the next, starting from 1 January 2000. Tabs separate the parts, and spaces the days.

use echelon_model::{Adjustment, AdjustmentKind, Date, Scenario};

/// The list itself. The page fetches it instead, when it is needed.
pub const HOLIDAYS: &str = include_str!("../data/holidays.tsv");
/// Holidays are entered for so many days after the sales, and so many before.
const DAYS_AROUND: i64 = 5 * 366;

/// Each with its code and its name.
pub fn countries(list: &str) -> Vec<(&str, &str)> {
    list.lines().filter_map(|line| line.strip_prefix('#')?.split_once('\t')).collect()
}

/// The entries of a plan's calendar for a country, which is given by its code or its name. `None` if there is no such one.
pub fn holidays(list: &str, country: &str, plan: &Scenario) -> Option<Vec<Adjustment>> {
    let (code, _) =
        countries(list).into_iter().find(|own| [own.0, own.1].iter().any(|name| name.eq_ignore_ascii_case(country)))?;
    let lines = list
        .lines()
        .skip_while(|line| !line.starts_with(&format!("#{code}\t")))
        .skip(1)
        .take_while(|line| !line.starts_with('#'));
    let (today, mut entries) = (plan.date_of(0), Vec::<Adjustment>::new());
    for (name, steps) in lines.filter_map(|line| line.split_once('\t')) {
        let mut date = Date::new(2000, 1, 1)?;
        for step in steps.split(' ').filter_map(|step| step.parse().ok()) {
            date = date.plus(step);
            match entries
                .last_mut()
                .filter(|last| last.until == Some(date.plus(-1)) && last.name.as_deref() == Some(name))
            {
                Some(last) => last.until = Some(date),
                None if today.is_some_and(|today| date.days_since(today).abs() <= DAYS_AROUND) => {
                    let entry = entries.push_mut(Adjustment::new(AdjustmentKind::Event, None));
                    (entry.name, entry.country, entry.from, entry.until) =
                        (Some(name.into()), Some(code.into()), Some(date), Some(date));
                }
                None => {}
            }
        }
    }
    entries.sort_by_key(|entry| entry.from);
    Some(entries)
}
