//! What the drivers are worth, and what each entry of the buyer's calendar is expected to bring or has brought.

use super::past::Past;
use crate::inputs::drivers::{ByProduct, Timeline, driver_of};
use crate::numbers::to_digits;
use echelon_model::format::{list, percent};
use echelon_model::{Adjustment, DriverKind, DriverRanges, Scenario};
use serde::{Deserialize, Serialize};

/// The name under which all events count as one driver.
pub const EVENTS: &str = "holidays and events";
/// Promotions are usual if the last quarter had them in this share of all series' periods.
const OFTEN: f64 = 0.1;

/// The drivers of a plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CalendarReport {
    /// Each by its name, with whether it has earned its place in the forecasts.
    pub drivers: Vec<(String, bool)>,
    /// The share by which they cut the forecasts' errors over the last year, if any is used.
    pub worth: Option<f64>,
    /// For each adjustment that is of the calendar, in their order.
    pub entries: Vec<EntryOutcome>,
    /// What is used and what is not, in sentences.
    pub remarks: Vec<String>,
    /// What may make today's orders wrong, in sentences.
    pub warnings: Vec<String>,
}

/// The sales on the dates of one entry of the calendar. Of one that is under way, they are those still to come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EntryOutcome {
    /// What was forecast without it, and with it.
    pub usual: f64,
    pub expected: f64,
    /// Once it is over.
    pub sold: Option<f64>,
    /// The longest that its items take from a supplier to the shelf.
    pub lead_days: u32,
}

fn outcomes(pasts: &[&Past], calendar: &[&Adjustment], timeline: Timeline) -> Vec<EntryOutcome> {
    let (fitted, mut outcomes) = (&pasts[0].fitted, vec![EntryOutcome::default(); calendar.len()]);
    let (names, by_product) = (&fitted.drivers.names, ByProduct::of(calendar.iter().copied(), |entry| &entry.product));
    for (past, series) in pasts.iter().flat_map(|past| past.series.iter().map(move |series| (past, series))) {
        let own = &fitted.histories[series.fitted];
        let shelf = past.valid.demand()[series.demand].source.stock();
        let lead_days = shelf.map_or(0, |row| {
            past.valid.upwards_from(row).map(|row| past.valid.lead_days(row)).fold(0, u32::saturating_add)
        });
        for (nth, entry) in
            by_product.get(&own.product).filter(|entry| entry.1.holds_for(Some(&own.site), &own.product, &own.category))
        {
            let driver = driver_of(entry).map_or(Some(names.len()), |name| names.iter().position(|own| own == name));
            let (touched, outcome) = (timeline.touched(entry), &mut outcomes[nth]);
            let is_over = touched.end <= timeline.periods;
            let origin = if is_over { touched.start } else { timeline.periods };
            for period in touched.filter(|&period| period >= origin && !(is_over && own.units[period].is_nan())) {
                let (expected, factors) = (
                    fitted.forecasts.mean(series.fitted, origin, period - origin),
                    fitted.forecasts.driver_factors(series.fitted, origin, period - origin),
                );
                // Entries that overlap build on each other, so that their extra units add up to the whole.
                let later =
                    driver.filter(|_| !is_over).map_or(&[][..], |driver| factors.get(driver + 1..).unwrap_or(&[]));
                let expected = expected / later.iter().product::<f64>();
                outcome.expected += expected;
                outcome.usual += expected / driver.and_then(|driver| factors.get(driver)).unwrap_or(&1.0);
                outcome.sold = is_over.then(|| outcome.sold.unwrap_or(0.0) + own.units[period]);
            }
            outcome.lead_days = outcome.lead_days.max(lead_days);
        }
    }
    outcomes
        .iter_mut()
        .for_each(|own| (own.usual, own.expected) = (to_digits(own.usual, 4), to_digits(own.expected, 4)));
    outcomes
}

/// Whether the last quarter often had promotions.
fn is_often_promoted(facts: &Scenario, timeline: Timeline, series: usize) -> bool {
    let quarter = i64::from(91 / facts.period.days());
    let promoted = facts.drivers.iter().filter(|row| row.kind == DriverKind::Promotion).map(|row| {
        let periods = (facts.period.holding(timeline.start, row.from)..0).zip(row.values.iter());
        periods.filter(|&(period, &value)| period >= -quarter && value > 0.0).count()
    });
    promoted.sum::<usize>() as f64 >= OFTEN * (series as i64 * quarter) as f64
}

pub fn report(facts: &Scenario, pasts: &[&Past], adjustments: &[Adjustment]) -> CalendarReport {
    let fitted = &pasts[0].fitted;
    let Some(start) = facts.date_of(1).filter(|_| !fitted.forecasts.drivers_in_use().is_empty()) else {
        return CalendarReport::default();
    };
    let timeline = Timeline { period: facts.period, start, periods: fitted.forecasts.periods() };
    let calendar: Vec<&Adjustment> = adjustments.iter().filter(|own| own.kind.is_of_calendar()).collect();
    let has_events = fitted.drivers.context.series.iter().any(|own| !own.events.is_empty());
    let names = fitted.drivers.names.iter().cloned().chain(has_events.then(|| EVENTS.into()));
    let drivers: Vec<(String, bool)> = names.zip(fitted.forecasts.drivers_in_use().iter().copied()).collect();
    let [used, unused] = [true, false]
        .map(|wanted| drivers.iter().filter(|own| own.1 == wanted).map(|own| own.0.clone()).collect::<Vec<_>>());
    let coming = || calendar.iter().filter(|entry| timeline.touched(entry).end > timeline.periods);
    let is_unplanned = !used.is_empty()
        && coming().all(|entry| driver_of(entry).is_none())
        && is_often_promoted(facts, timeline, fitted.histories.len());
    let seen = DriverRanges::of(&facts.drivers);
    let remarks = [
        fitted.worth_of_drivers.map(|worth| {
            let (share, how) = (percent(worth.abs(), 0), if worth < 0.0 { "more" } else { "less" });
            format!("The forecasts use {}. On your past sales they missed by {share} {how} than forecasts from sales alone.", list(&used))
        }),
        (!unused.is_empty()).then(|| format!("The past does not yet show a steady effect of {}, so such calendar entries change no order. To order more anyway, lift the forecast.", list(&unused))),
    ];
    let warnings = [
        is_unplanned.then(|| "The last quarter often had promotions, and the calendar has none ahead. The orders are for ordinary sales, but the test on your past knew of each promotion beforehand. Enter the promotions that you plan.".into()),
        coming().find_map(|entry| seen.doubt(entry)),
    ];
    CalendarReport {
        drivers,
        worth: fitted.worth_of_drivers.map(|worth| to_digits(worth, 3)),
        entries: outcomes(pasts, &calendar, timeline),
        remarks: remarks.into_iter().flatten().collect(),
        warnings: warnings.into_iter().flatten().collect(),
    }
}
