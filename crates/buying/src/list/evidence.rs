//! The evidence in words: the backtest, the score since the plan began, and the suppliers' record.

use crate::{Backtest, BacktestRecord, LiveScore, Replenishment, TargetRecord, Verdict};
use echelon_model::format::{count, date, fixed, list_of, money, number, percent, percent_against, target};

/// Scrapping more than this share of all units is as much the answer as the service is.
const HEAVY_WASTE: f64 = 0.05;
/// A backtest that misses less than this share of what the target allows is too good to go unremarked.
const SUSPICIOUSLY_LITTLE: f64 = 0.2;

impl Verdict {
    pub fn label(self) -> &'static str {
        ["Held", "Close", "Missed", "Untested", "Unproven"][self as usize]
    }
}

/// Such as ", just under the 95% asked".
fn against_target(asked: Option<f64>, worst: f64, verdict: Verdict) -> String {
    let Some(share) = asked else { return String::new() };
    let asked = target((share * 1e4).round() / 1e4);
    match verdict {
        Verdict::Missed => format!(", short of the {asked} asked"),
        Verdict::Close if worst < share => format!(", just under the {asked} asked"),
        _ => format!(", where {asked} was asked"),
    }
}

impl Replenishment {
    /// What the suppliers' lateness costs, if any is late.
    pub fn lateness_summary(&self, currency: &str) -> Option<String> {
        let late: Vec<_> = self.suppliers.iter().filter(|own| own.measured_days > Some(own.stated_days)).collect();
        let name = |nth: usize| {
            let own = late[nth];
            format!("{} ({} days, not {})", own.name, number(own.measured_days.unwrap_or(0.0)), number(own.stated_days))
        };
        let value = late.iter().filter_map(|own| own.extra_stock_value).sum::<f64>().round();
        let cost = match late.iter().map(|own| own.extra_stock).sum::<f64>().round() {
            _ if value > 0.0 => format!(", with extra safety stock worth {}", money(value, currency)),
            units if units > 0.0 => format!(", with {} of extra safety stock", count(units as usize, "unit")),
            _ => String::new(),
        };
        (!late.is_empty()).then(|| {
            format!(
                "Deliveries take longer than stated from {}. The orders allow for that{cost}.",
                list_of(late.len(), name)
            )
        })
    }
}

impl LiveScore {
    /// What happened, in one line.
    pub fn headline(&self) -> String {
        let since = date(self.since);
        let Some(rate) = self.fill_rate else {
            return format!("Since {since} you have sold {} units", number(self.sold));
        };
        let (filled, against) =
            (percent_against(rate, self.target.unwrap_or(0.0)), against_target(self.target, rate, self.verdict));
        format!("Since {since} you have filled about {filled} of demand{against}")
    }

    /// What it rests on, the stock, and demand against the forecast.
    pub fn explanation(&self, currency: &str) -> Vec<String> {
        let service = match self.fill_rate {
            Some(_) if self.lost >= 0.5 => format!(
                "You sold {} units, and lost about {} while shelves were empty.",
                number(self.sold),
                number(self.lost.round())
            ),
            Some(_) => format!("You sold {} units, and no sale is known to have been lost.", number(self.sold)),
            None => "Give the stock on hand at each update, and the plan can tell how much demand you filled.".into(),
        };
        let stock = self.mean_stock_value.map(|value| format!("was worth {}", money(value.round(), currency)));
        let stock = stock.or(self.mean_stock.map(|units| format!("was {} units", number(units.round()))));
        let is_early = self.verdict == Verdict::Untested && self.fill_rate.is_some() && self.target.is_some();
        let sentences = [
            Some(service),
            stock.map(|held| format!("Your stock {held} on average.")),
            self.against_forecast.map(|share| format!("Demand was {} the forecast.", beside(share))),
            is_early.then(|| "It is too early to judge: the shelves still hold what you bought before.".into()),
        ];
        sentences.into_iter().flatten().collect()
    }

    /// If demand has beaten or missed the forecast update after update.
    pub fn alarm(&self) -> Option<String> {
        let (updates, share) = self.drift?;
        let (side, risk) = if share > 1.0 { ("above", "run out") } else { ("below", "overstock") };
        Some(format!(
            "Demand has been {side} the forecast at each of the last {updates} updates, by {} in all. The forecast follows with a delay, so you may {risk}. If you know that the change will last, enter it as a lift.",
            percent((share - 1.0).abs(), 0)
        ))
    }
}

/// Such as "4% above".
fn beside(share: f64) -> String {
    match share - 1.0 {
        off if off.abs() < 0.005 => "in line with".into(),
        off => format!("{} {}", percent(off.abs(), 0), if off > 0.0 { "above" } else { "below" }),
    }
}

impl TargetRecord {
    fn worst_rate(&self) -> f64 {
        self.fill_rate.min(self.fill_rate_by_value.unwrap_or(1.0))
    }
}

impl Backtest {
    /// The evidence in one line.
    pub fn headline(&self) -> String {
        if self.verdict == Verdict::Untested {
            return "Untested: the history is too short to try these orders on".into();
        }
        let (time, rate) = (count(self.spans.len(), self.span.key()), self.total.echelon.fill_rate);
        let share = |rate: f64| percent_against(rate, self.target.unwrap_or(0.0));
        let by_value = self.fill_rate_by_value.map(share).filter(|by_value| *by_value != share(rate));
        let by_value = by_value.map(|filled| format!(" and {filled} by value")).unwrap_or_default();
        let on_average = if self.targets_differ && self.target.is_some() { " on average" } else { "" };
        let against = against_target(self.target, rate.min(self.fill_rate_by_value.unwrap_or(1.0)), self.verdict);
        format!("On your last {time}, ordering this way filled {} of units{by_value}{against}{on_average}", share(rate))
    }

    /// Each reason not to take the verdict at its word. With any, it gets no tick.
    pub fn cautions(&self) -> Vec<String> {
        let missed = self.targets.iter().filter(|own| own.verdict == Verdict::Missed && self.targets.len() > 1);
        let missed = missed.map(|own| {
            format!(
                "{} filled {}, short of the {} asked.",
                own.name,
                percent_against(own.worst_rate(), own.target),
                target(own.target)
            )
        });
        let unproven = (self.verdict == Verdict::Unproven).then(|| {
            "Less than a year of sales is known, and these orders must last into months with no history. The test on your past cannot vouch for them. If a busy or a quiet season is coming, enter it as a lift, or add last year's sales.".into()
        });
        let worst = self.total.echelon.fill_rate.min(self.fill_rate_by_value.unwrap_or(1.0));
        let is_too_good = self.target.is_some_and(|target| 1.0 - worst < SUSPICIOUSLY_LITTLE * (1.0 - target));
        let too_good = (is_too_good && self.verdict == Verdict::Held && !self.knows_stock_outs).then(|| {
            "That is far more than was asked. Large packs or very steady sales can explain it. So can shelves that often ran empty and hid the real demand: if yours did, add a table of past stock.".into()
        });
        self.waste_warning().into_iter().chain(unproven).chain(missed).chain(too_good).collect()
    }

    /// If much was scrapped: how much, and what service would have left a fifth of that.
    pub fn waste_warning(&self) -> Option<String> {
        let ours = self.total.echelon;
        let wasted = ours.units_wasted.filter(|_| self.verdict != Verdict::Untested)?;
        let share = Some(wasted / (wasted + ours.fill_rate * self.asked)).filter(|&share| share > HEAVY_WASTE)?;
        let leaner = self.curve.iter().rfind(|record| record.units_wasted <= Some(wasted / 5.0)).map(|record| {
            let (filled, wasted) = (percent(record.fill_rate, 0), number(record.units_wasted.unwrap_or(0.0).round()));
            format!(" Filling {filled} would have scrapped {wasted}.")
        });
        Some(format!(
            "That service scrapped {} units past their shelf life, {} of all that were sold or scrapped.{} Consider a lower target before you order.",
            number(wasted.round()),
            percent(share, 0),
            leaner.unwrap_or_default()
        ))
    }

    /// How it compares, and what it rests on.
    pub fn explanation(&self) -> Vec<String> {
        if self.verdict == Verdict::Untested {
            let needed = if self.span == echelon_model::Period::Month { "a year" } else { "four months" };
            return vec![format!(
                "The orders rest on a forecast, and there are too few real sales to check them against. A test needs about {needed} of history, and more where lead times are long."
            )];
        }
        let (ours, textbook) = (self.total.echelon, self.total.moving_average);
        let stock = |record: BacktestRecord| record.stock_value.unwrap_or(record.mean_stock);
        let against = |ours: f64, theirs: f64| match 1.0 - ours / theirs {
            share if share <= -1.0 && share.is_finite() => format!("{} times as much", fixed(1.0 - share, 1)),
            share if share.abs() >= 0.005 && share.is_finite() => {
                format!("{} {}", percent(share.abs(), 0), if share > 0.0 { "less" } else { "more" })
            }
            _ => "about as much".into(),
        };
        let than = |text: &str| if text.ends_with("much") { "as" } else { "than" };
        let mut sentences = vec![match (self.target, ours.cost.zip(textbook.cost)) {
            (None, Some((ours, theirs))) => {
                let cost = against(ours, theirs);
                format!("It cost {cost} {} a moving average with its best safety stock.", than(&cost))
            }
            _ if textbook.fill_rate < ours.fill_rate - 1e-3 => {
                format!(
                    "A moving average reached only {}, however much safety stock it had.",
                    percent(textbook.fill_rate, 1)
                )
            }
            _ if textbook.fill_rate > ours.fill_rate + 1e-3 => {
                let (held, filled) = (against(stock(ours), stock(textbook)), percent(textbook.fill_rate, 1));
                format!("It held {held} stock {} the leanest moving average, which filled {filled}.", than(&held))
            }
            _ => {
                let held = against(stock(ours), stock(textbook));
                let overall = if self.targets_differ { " overall, with no regard to each item's target" } else { "" };
                format!("It held {held} stock {} a moving average needs for the same service{overall}.", than(&held))
            }
        }];
        sentences.extend(self.total.current.map(|current| {
            let (filled, held) = (percent(current.fill_rate, 1), against(stock(current), stock(ours)));
            let some = match self.with_current_rules {
                all if all >= self.items.iter().filter(|item| item.asked > 0.0).count() => String::new(),
                some => format!(", for the {} items that have one,", number(some as f64)),
            };
            format!("Your current rules{some} would have filled {filled}, with {held} stock {} this.", than(&held))
        }));
        sentences.extend(self.cheaper_service());
        let by_value = if ours.stock_value.is_some() { "Stock is compared by its value. " } else { "" };
        sentences.push(format!("{by_value}Each order in this test used only the sales known at the time."));
        sentences
    }

    /// If the sales that the target lets go were worth far more than the stock that it saved.
    fn cheaper_service(&self) -> Option<String> {
        let (ours, cost) = (&self.total.echelon, self.total.echelon.cost?);
        let costed = self.curve.iter().filter_map(|point| Some((point.fill_rate, point.cost?)));
        let (filled, least) = costed.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (filled > ours.fill_rate && least < 0.75 * cost).then(|| {
            format!(
                "A higher target would pay: at {} filled, stock and missed sales together would have cost {} less.",
                percent(filled, 1),
                percent(1.0 - least / cost, 0)
            )
        })
    }
}
