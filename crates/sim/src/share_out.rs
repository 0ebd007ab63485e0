//! The one rule that shares out what does not suffice: a warehouse's stock among its stores, in the backtest, today
//! and in every simulated future, and a month's money among orders.
//!
//! A unit saves a sale the sooner, the fewer days its store's stock would last. So the emptiest store gets the next
//! one, until all can meet their forecasts. From there on, each gets the same share of its safety stock.

/// Enough to tell one unit from the next in any real order.
const BISECTIONS: usize = 40;

/// One who asks for a part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Need {
    pub asked: f64,
    /// On hand and on its way, less what it owes.
    pub stock: f64,
    /// The sales that are expected over the days that its level covers.
    pub forecast: f64,
    pub level: f64,
}

impl Need {
    /// For the customers of a warehouse itself, who have a claim beside its stores. `daily` are the sales of all
    /// together, and each store comes with the days that its level covers.
    pub fn of_own_customers(daily: f64, stores: impl Iterator<Item = (Need, f64)>, grain: f64) -> Self {
        let (own, days) = stores.fold((daily, 0.0_f64), |(own, most), (store, days)| {
            (own - store.forecast / days.max(1.0), most.max(days))
        });
        let forecast = own.max(0.0) * days;
        Self { asked: (forecast / grain).round() * grain, stock: 0.0, forecast, level: forecast }
    }

    /// Stores that all take the same packs get whole ones, as far as the stock allows.
    pub fn common_pack(mut packs: impl Iterator<Item = Option<f64>>) -> Option<f64> {
        packs.next()?.filter(|&first| packs.all(|other| other == Some(first)))
    }

    /// Its part when all are filled to one stage: 1 pays what is owed, 2 meets the forecast, 3 the level, and 4 the order.
    fn part_at(&self, stage: f64, grain: f64) -> f64 {
        let level = self.level.max(self.forecast);
        let stops = [self.stock.min(0.0), 0.0, self.forecast, level, level.max(self.stock + self.asked)];
        let passed = (stage as usize).min(3);
        let wanted = stops[passed] + (stage - passed as f64) * (stops[passed + 1] - stops[passed]) - self.stock;
        (((wanted / grain + 0.5).max(0.0) as u64) as f64 * grain).min(self.asked)
    }
}

/// Each one's part, in multiples of `grain` and no more than it asked for. Nothing is left while any still asks.
pub fn share_out(available: f64, grain: f64, needs: &[Need]) -> Vec<f64> {
    if needs.iter().map(|need| need.asked).sum::<f64>() <= available {
        return needs.iter().map(|need| need.asked).collect();
    }
    let (mut fits, mut too_far) = (0.0, 4.0);
    // Those whose part still differs between the two stages, with both parts. Most are soon settled.
    let (mut open, mut settled): (Vec<_>, _) =
        (needs.iter().filter(|need| need.asked > 0.0).map(|need| (need, [0.0, need.asked], 0.0)).collect(), 0.0);
    for _ in 0..BISECTIONS {
        let (stage, mut all) = (f64::midpoint(fits, too_far), settled);
        for (need, _, part) in &mut open {
            *part = need.part_at(stage, grain);
            all += *part;
        }
        *(if all <= available { &mut fits } else { &mut too_far }) = stage;
        if all == available {
            break;
        }
        open.retain_mut(|(_, ends, part)| {
            ends[usize::from(all > available)] = *part;
            settled += if ends[0] == ends[1] { *part } else { 0.0 };
            ends[0] != ends[1]
        });
    }
    let mut parts: Vec<f64> = needs.iter().map(|need| need.part_at(fits, grain)).collect();
    // Equal claims on the last units are met in turn.
    let mut left = available - parts.iter().sum::<f64>();
    for is_any in [false, true] {
        for (part, need) in parts.iter_mut().zip(needs) {
            let more = (if is_any { need.asked } else { need.part_at(too_far, grain) } - *part).min(left).max(0.0);
            (*part, left) = (*part + more, left - more);
        }
    }
    parts
}
