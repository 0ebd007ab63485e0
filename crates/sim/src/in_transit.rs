//! Shipments with random lead times, as a buyer sees them: by their age, and not by the day that was drawn for them.

use crate::random::LeadTime;
use echelon_model::expected_lead_time;
use wide::f64x4;

/// So many equally likely lead times stand for all.
const OUTCOMES: u32 = 64;

struct Shipment {
    vector: usize,
    quantity: f64x4,
    sent_on: u32,
    arrives_on: u32,
}

/// What is on its way to one stock point.
pub(crate) struct InTransit<const VECTORS: usize> {
    /// By the days that a shipment has been under way, the further days that it is expected to take.
    days_left: Vec<usize>,
    shipments: Vec<Shipment>,
    /// Shipments are told one vector after another.
    next_vector: usize,
    /// By the days ahead of the last review.
    expected: Vec<[f64x4; VECTORS]>,
}

impl<const VECTORS: usize> InTransit<VECTORS> {
    /// `None` for a constant lead time, since every arrival is then known.
    pub fn of(lead_time: &LeadTime) -> Option<Self> {
        if lead_time.is_constant() {
            return None;
        }
        let step = u32::MAX / OUTCOMES;
        let outcomes: Vec<f64> = (0..OUTCOMES).map(|nth| lead_time.days(nth * step + step / 2).into()).collect();
        let left = |age: u32| Some(expected_lead_time(&outcomes, age.into())? as usize - age as usize);
        let days_left: Vec<usize> = (0..).map_while(left).collect();
        let expected = vec![[f64x4::ZERO; VECTORS]; days_left.iter().fold(1, |most, &days| days.max(most)) + 1];
        Some(Self { days_left, shipments: Vec::new(), next_vector: 0, expected })
    }

    pub fn ship(&mut self, quantity: f64x4, day: u32, lead_time: u32) {
        let vector = self.next_vector;
        self.next_vector = (vector + 1) % VECTORS;
        if quantity != f64x4::ZERO {
            self.shipments.push(Shipment { vector, quantity, sent_on: day, arrives_on: day + lead_time });
        }
    }

    pub fn review(&mut self, day: u32) {
        self.shipments.retain(|shipment| shipment.arrives_on > day);
        self.expected.fill([f64x4::ZERO; VECTORS]);
        for shipment in &self.shipments {
            let ahead = self.days_left.get((day - shipment.sent_on) as usize).unwrap_or(&1);
            self.expected[*ahead][shipment.vector] += shipment.quantity;
        }
    }

    pub fn expected(&self, vector: usize, ahead: u32) -> f64x4 {
        self.expected.get(ahead as usize).map_or(f64x4::ZERO, |vectors| vectors[vector])
    }
}
