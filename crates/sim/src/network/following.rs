//! What a stock point whose levels follow the forecast expects at each of its reviews.

use super::{Buyer, Intake, Point};
use echelon_model::{Shortage, Valid};

/// No level rises for more days of closure than this.
const LONGEST_WAIT: u32 = 366;

#[derive(Debug)]
pub(crate) struct Following {
    /// What the levels of day 0 were set for.
    pub usual: Outlook,
    /// One for every so many days.
    outlooks: Vec<Outlook>,
    every: u32,
    /// The days between a review and the arrival of its order, on which a sale that finds no stock is gone for good.
    /// 0 where anybody waits instead.
    pub days_exposed: u32,
}

/// In units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    /// The forecast over the days that the level covers.
    pub cover: f64,
    /// How many times today's safety stock that calls for.
    pub safety: f64,
    /// The forecast for each of the exposed days.
    pub daily: f64,
    /// Of open orders that come after this review's would, what the days covered from then on cannot use; and of dated
    /// lots, what will expire unsold.
    pub set_aside: f64,
    /// By what share the calendar lengthens the days to cover.
    pub stretch: f64,
}

impl Following {
    #[inline(always)]
    pub fn on(&self, day: u32) -> &Outlook {
        &self.outlooks[(day / self.every) as usize]
    }

    /// By point; empty if none follows.
    pub fn of_all(valid: &Valid, points: &[Point], buyers: &[Buyer], last_day: u32) -> Vec<Option<Self>> {
        if !points.iter().any(|point| point.follows) {
            return Vec::new();
        }
        let covers = valid.covers();
        let schedule = |point: &Point| valid.schedule(point.row, &valid.stock()[point.row].supply);
        let waiting = if points.iter().all(|point| schedule(point).is_plain()) { 0 } else { LONGEST_WAIT };
        let expected =
            valid.expected_demand(last_day + waiting + covers.iter().map(|cover| cover.end).max().unwrap_or(0));
        let of_point = |point: &Point| {
            let (cover, mut running) = (&covers[point.row], vec![0.0]);
            expected[point.row].iter().for_each(|units| running.push(running[running.len() - 1] + units));
            let between = |from: u32, to: u32| running[to as usize] - running[from as usize];
            let loses = buyers[point.buyers.clone()].iter().all(|buyer| buyer.shortage != Shortage::Backorder);
            let is_exposed = loses && point.children.is_empty() && point.intake == Intake::Lane;
            let lead_days = valid.lead_days(point.row).clamp(1, cover.end);
            let days_exposed = if is_exposed { lead_days - 1 } else { 0 };
            let (schedule, links) = (schedule(point), &valid.stock()[point.row]);
            let usual_days = i64::from(lead_days) + i64::from(valid.scenario().stock[point.row].review_days()) - 1;
            let more_days = |day: u32| match schedule.is_plain() {
                true => 0,
                false => (i64::from(schedule.days_to_cover(day, valid.lead_days(point.row))) - usual_days)
                    .clamp(-(cover.len() as i64), LONGEST_WAIT.into()),
            };
            let mut lots = links.lots.clone();
            lots.sort_by_key(|lot| lot.0);
            let expiring = |day: u32| {
                let (mut dated, mut wasted) = (0.0, 0.0);
                for &(last, units) in lots.iter().take_while(|lot| lot.0 < day + cover.end) {
                    let unsold = (dated + units - between(0, last)).clamp(0.0, units);
                    (dated, wasted) = (dated + units - unsold, wasted + if last > day { unsold } else { 0.0 });
                }
                wasted.round()
            };
            let outlook = |day: u32, more_days: i64| {
                let units = between(day + cover.start, (i64::from(day + cover.end) + more_days) as u32);
                let late = valid.stock()[point.row].open_orders.iter().filter(|order| order.0 > day + lead_days);
                let usable = |arrives: u32| {
                    between((arrives - 1).saturating_add(cover.start).min(day + cover.end), day + cover.end)
                };
                Outlook {
                    cover: units,
                    // The root, as for a count; the one unit keeps an off-season from being the measure of all.
                    safety: ((units + 1.0) / (between(cover.start, cover.end) + 1.0)).sqrt(),
                    daily: between(day, day + days_exposed) / f64::from(days_exposed.max(1)),
                    set_aside: late.fold(expiring(day), |sum, order| sum + (order.1 - usable(order.0)).max(0.0)),
                    stretch: more_days as f64 / cover.len().max(1) as f64,
                }
            };
            let every = if valid.scenario().stock[point.row].review_on.is_empty() { point.review_every } else { 1 };
            let outlooks = (0..=last_day).step_by(every as usize).map(|day| outlook(day, more_days(day))).collect();
            Self { usual: outlook(0, 0), outlooks, every, days_exposed }
        };
        points.iter().map(|point| point.follows.then(|| of_point(point))).collect()
    }
}
