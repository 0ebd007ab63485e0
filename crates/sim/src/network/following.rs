//! What a stock point whose levels follow the forecast expects at each of its reviews.

use super::{Buyer, Intake, Point};
use echelon_model::{Shortage, Valid};

#[derive(Debug)]
pub(crate) struct Following {
    /// By review.
    pub outlooks: Vec<Outlook>,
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
    /// Of open orders that come after this review's would, what the days covered from then on cannot use.
    pub set_aside: f64,
}

impl Following {
    /// By point; empty if none follows.
    pub fn of_all(valid: &Valid, points: &[Point], buyers: &[Buyer], last_day: u32) -> Vec<Option<Self>> {
        if !points.iter().any(|point| point.follows) {
            return Vec::new();
        }
        let covers = valid.covers();
        let expected = valid.expected_demand(last_day + covers.iter().map(|cover| cover.end).max().unwrap_or(0));
        let of_point = |point: &Point| {
            let (cover, mut running) = (&covers[point.row], vec![0.0]);
            expected[point.row].iter().for_each(|units| running.push(running[running.len() - 1] + units));
            let between = |from: u32, to: u32| running[to as usize] - running[from as usize];
            let loses = buyers[point.buyers.clone()].iter().all(|buyer| buyer.shortage != Shortage::Backorder);
            let is_exposed = loses && point.children.is_empty() && point.intake == Intake::Lane;
            let lead_days = valid.lead_days(point.row).clamp(1, cover.end);
            let days_exposed = if is_exposed { lead_days - 1 } else { 0 };
            let outlook = |day: u32| {
                let units = between(day + cover.start, day + cover.end);
                let late = valid.stock()[point.row].open_orders.iter().filter(|order| order.0 > day + lead_days);
                let usable = |arrives: u32| {
                    between((arrives - 1).saturating_add(cover.start).min(day + cover.end), day + cover.end)
                };
                Outlook {
                    cover: units,
                    // The root, as for a count; the one unit keeps an off-season from being the measure of all.
                    safety: ((units + 1.0) / (between(cover.start, cover.end) + 1.0)).sqrt(),
                    daily: between(day, day + days_exposed) / f64::from(days_exposed.max(1)),
                    set_aside: late.fold(0.0, |sum, order| sum + (order.1 - usable(order.0)).max(0.0)),
                }
            };
            Self { outlooks: (0..=last_day).step_by(point.review_every as usize).map(outlook).collect(), days_exposed }
        };
        points.iter().map(|point| point.follows.then(|| of_point(point))).collect()
    }
}
