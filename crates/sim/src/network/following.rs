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
    /// Open orders that will come too late to serve any of the days covered.
    pub too_late: f64,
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
            let days_exposed = if is_exposed { valid.lead_days(point.row).clamp(1, cover.end) - 1 } else { 0 };
            let outlook = |day: u32| {
                let units = between(day + cover.start, day + cover.end);
                let late =
                    valid.stock()[point.row].open_orders.iter().filter(|order| order.0 > day + cover.len() as u32);
                Outlook {
                    cover: units,
                    // The root, as for a count; the one unit keeps an off-season from being the measure of all.
                    safety: ((units + 1.0) / (between(cover.start, cover.end) + 1.0)).sqrt(),
                    daily: between(day, day + days_exposed) / f64::from(days_exposed.max(1)),
                    too_late: late.fold(0.0, |sum, order| sum + order.1),
                }
            };
            Self { outlooks: (0..=last_day).step_by(point.review_every as usize).map(outlook).collect(), days_exposed }
        };
        points.iter().map(|point| point.follows.then(|| of_point(point))).collect()
    }
}
