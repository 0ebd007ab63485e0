//! Closures leave a site some day to be open, and reviews stay on their weekday.

use super::{Findings, ids::Ids, rows};
use crate::{Scenario, Table};

pub(super) fn check(scenario: &Scenario, ids: &Ids, found: &mut Findings) {
    let last_day = scenario.days.saturating_add(scenario.warm_up_days);
    for (row, (at, closure)) in rows(Table::Closures, &scenario.closures).enumerate() {
        ids.sites.find(&closure.site, at, "site", found);
        let is_last = scenario.closures[row + 1..].iter().all(|other| other.site != closure.site);
        if closure.is_dated() && scenario.start.is_none() {
            found.error(
                at,
                "from",
                "The closure has a date, and the scenario has none.",
                "Give the scenario a first day.",
            );
        } else if closure.from.zip(closure.until).is_some_and(|(from, until)| until < from) {
            found.error(at, "until", "It ends before it begins.", "Correct one of the dates.");
        } else if is_last
            && let closed = scenario.closed_days(&closure.site)
            && (1..=last_day.max(7)).all(|day| closed.has(day))
        {
            found.error(
                at,
                "weekdays",
                format!("{} is never open.", closure.site),
                "Give its closures weekdays or dates that leave it some days.",
            );
        } else if closure.is_blank() {
            found.warn(
                at,
                "weekdays",
                format!("This closure of {} has no days yet.", closure.site),
                "Give it weekdays, or dates.",
            );
        } else if let Some((first, last)) = scenario.date_of(0).zip(scenario.date_of(last_day.into()))
            && (closure.from > Some(last) || closure.until.is_some_and(|until| until < first))
            // A plan from sales moves on every week, and leaves its suppliers' holidays behind.
            && !scenario.has_history()
        {
            let cause = format!(
                "This closure of {} lies outside the days that are simulated, {first} to {last}.",
                closure.site
            );
            found.warn(at, "from", cause, "Check its year.");
        }
    }
    let has_weeks = scenario.patterns.iter().any(|pattern| pattern.cycle_days == 7)
        || scenario.closures.iter().any(|closure| !closure.weekdays.is_empty());
    let weekly = rows(Table::Stock, &scenario.stock)
        .find(|(_, stock)| stock.review_on.is_empty() && stock.review_every.is_multiple_of(7));
    if let Some((at, stock)) = weekly.filter(|_| has_weeks && !scenario.warm_up_days.is_multiple_of(7)) {
        let (day, warm_up) = (scenario.weekday_of(0).name(), scenario.warm_up_days);
        let cause = format!(
            "Reviews count from the start of the warm-up, so its {warm_up} days put those of {} on a {day}.",
            stock.site
        );
        found.warn(
            at,
            "review_every",
            cause,
            "Choose the weekday with \"Review on\" (review_on), which no warm-up moves.",
        );
    }
}
