//! One moment of the first replication, drawn over the network: goods on the road and stock on the shelves.

use super::marks::translate;
use super::scene::Scene;
use crate::state::runs::Analysis;
use crate::ui::Shared;
use std::collections::HashMap;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Playback {
    analysis: Shared<Analysis>,
    /// By site: its rows of `stock`, and the sum of their peaks.
    shelves: Rc<HashMap<String, (Vec<usize>, f64)>>,
    largest_shipment: f64,
    /// Fractional, so that shipments glide.
    day: f64,
}

impl Playback {
    pub fn new(analysis: &Shared<Analysis>) -> Self {
        let trace = &analysis.explanation.trace;
        let mut shelves: HashMap<String, (Vec<usize>, f64)> = HashMap::new();
        for (row, (stock, days)) in analysis.scenario.stock.iter().zip(&trace.stock).enumerate() {
            let (rows, peak) = shelves.entry(stock.site.clone()).or_default();
            rows.push(row);
            *peak += days.iter().map(|day| day.on_hand).fold(0.0, f64::max);
        }
        let largest_shipment = trace.shipments.iter().map(|shipment| shipment.units).fold(0.0, f64::max);
        Self { analysis: analysis.clone(), shelves: Rc::new(shelves), largest_shipment, day: 0.0 }
    }

    pub fn at(&self, day: f64) -> Self {
        Self { day, ..self.clone() }
    }

    pub(super) fn shipments(&self, scene: &Scene) -> Html {
        let mut lanes: HashMap<Option<usize>, Vec<_>> = HashMap::new();
        scene.lanes.iter().for_each(|mark| lanes.entry(Some(mark.row)).or_default().push(mark));
        let shipments = self
            .analysis
            .explanation
            .trace
            .shipments
            .iter()
            .take_while(|shipment| f64::from(shipment.sent_on) <= self.day);
        let dots = shipments.flat_map(|shipment| {
            // One that takes no time is shown for a day, or it would never be seen.
            let share =
                (self.day - f64::from(shipment.sent_on)) / f64::from((shipment.arrives_on - shipment.sent_on).max(1));
            (share < 1.0).then(|| lanes.get(&shipment.lane)).flatten().into_iter().flatten().map(move |mark| {
                let radius = 2.5 + 4.5 * (shipment.units / self.largest_shipment).sqrt();
                html! { <circle r={format!("{radius:.1}")} transform={translate(mark.from.towards(mark.to, share))} /> }
            })
        });
        html! { <g class="shipments" aria-hidden="true">{for dots.take(super::dense::FROM)}</g> }
    }

    /// Covers a warehouse with a tank that is as full as its shelves, and marked while it is short.
    pub(super) fn gauge(&self, site: &str, radius: f64) -> Html {
        let Some((rows, peak)) = self.shelves.get(site) else { return Html::default() };
        let today = rows.iter().filter_map(|&row| self.analysis.explanation.trace.stock[row].get(self.day as usize));
        let (on_hand, is_short) =
            today.fold((0.0, false), |(sum, short), day| (sum + day.on_hand, short || day.short + day.owed > 0.0));
        let (edge, level) = (radius + 2.0, 2.0 * radius * on_hand / peak.max(1e-9));
        html! {
            <g class={classes!("gauge", is_short.then_some("short"))}>
                <path d={format!("M{0} {0}H{edge}V{edge}H{0}z", -edge)} />
                <path d={format!("M{0} {radius}H{radius}v{1:.1}H{0}z", -radius, -level)} />
            </g>
        }
    }
}
