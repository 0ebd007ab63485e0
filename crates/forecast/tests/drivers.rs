//! Prices, promotions, holidays and categories.

use echelon_forecast::{Context, DriverKind, DriverValues, Forecasts, Frequency, SeriesContext, StockOut, Window};

const WEEKS: usize = 130;
const ITEMS: usize = 12;

/// From 0 to 1, and the same for the same numbers.
fn chance(purpose: u64, item: usize, period: usize) -> f64 {
    let mix = |state: u64, more: u64| ((state ^ state >> 29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ([item as u64, period as u64, 1, 2].into_iter().fold(purpose, mix) >> 11) as f64 / (1_u64 << 53) as f64
}

fn table(periods: usize, cell: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..ITEMS).map(|item| (0..periods).map(|period| cell(item, period)).collect()).collect()
}

fn noisy(mean: f64, item: usize, period: usize) -> f64 {
    (mean * (0.8 + 0.4 * chance(1, item, period))).round()
}

fn context(kind: DriverKind, values: &[Vec<f64>], is_from_sales: bool) -> Context {
    let mut context = Context::default();
    context.kinds.push(kind);
    for (item, values) in values.iter().enumerate() {
        let own = context.series.push_mut(SeriesContext::default());
        (own.product, own.drivers) = (item, vec![DriverValues::new(values[..].into(), is_from_sales)]);
    }
    context
}

fn fit(frequency: Frequency, sales: &[Vec<f64>], context: &Context) -> Forecasts<'static> {
    Forecasts::fit_in_context(frequency, &sales.iter().map(|own| &own[..]).collect::<Vec<_>>(), &[], context)
}

/// A fifth of the past weeks, and the second to come.
fn promotions() -> Vec<Vec<f64>> {
    table(WEEKS + 2, |item, week| f64::from(if week < WEEKS { chance(2, item, week) < 0.2 } else { week > WEEKS }))
}

#[test]
fn a_promotion_raises_its_own_week_and_spread_and_no_other() {
    let flags = promotions();
    let sales = table(WEEKS, |item, week| {
        noisy(100.0 * (1.0 + flags[item][week] * (1.0 + 2.0 * chance(3, item, week))), item, week)
    });
    let ([with, without], week) = (
        [context(DriverKind::Promotion, &flags, false), Context::default()]
            .map(|own| fit(Frequency::Weekly, &sales, &own)),
        |from| Window::of_sum(vec![0], from, from + 1.0, vec![WEEKS]),
    );
    let ([ordinary, promoted], blind) =
        ([0.0, 1.0].map(|from| with.totals(&[week(from)])[0][0]), without.totals(&[week(0.0)])[0][0]);
    assert!(
        (90.0..112.0).contains(&ordinary.mean) && (255.0..345.0).contains(&promoted.mean),
        "{ordinary:?} {promoted:?}"
    );
    assert!(ordinary.quantile(0.95) < 0.6 * blind.quantile(0.95), "{ordinary:?} {blind:?}");
    assert!(promoted.variance.sqrt() / promoted.mean > 1.2 * ordinary.variance.sqrt() / ordinary.mean);
    let parts = with.base(0, WEEKS, 1) * with.driver_factors(0, WEEKS, 1).iter().product::<f64>();
    assert!((parts / promoted.mean - 1.0).abs() < 0.1);
}

#[test]
fn a_driver_that_tells_nothing_is_not_used() {
    let sales = table(WEEKS, |item, week| noisy(100.0, item, week));
    let [with, without] = [context(DriverKind::Promotion, &promotions(), false), Context::default()]
        .map(|own| fit(Frequency::Weekly, &sales, &own));
    assert_eq!(with.drivers_in_use(), [false, false]);
    assert!((with.error_of_last_year() / without.error_of_last_year() - 1.0).abs() < 0.01);
}

#[test]
fn an_amount_is_used_if_it_moves_sales_and_seldom_if_it_drifts_beside_them() {
    let warmth = table(WEEKS, |_, week| 20.0 * chance(6, 0, week));
    let sales = table(WEEKS, |item, week| noisy(100.0 + 5.0 * warmth[item][week], item, week));
    assert!(fit(Frequency::Weekly, &sales, &context(DriverKind::Amount, &warmth, false)).drivers_in_use()[0]);

    let wander = |purpose, week| (0..week).map(|step| chance(purpose, 0, step) - 0.5).sum::<f64>();
    let is_fooled = |&purpose: &u64| {
        let fuel_price = table(WEEKS, |_, week| wander(purpose, week));
        let sales = table(WEEKS, |item, week| noisy(100.0 * (0.2 * wander(purpose + 40, week)).exp(), item, week));
        fit(Frequency::Weekly, &sales, &context(DriverKind::Amount, &fuel_price, false)).drivers_in_use()[0]
    };
    let fooled = (10..50).filter(is_fooled).count();
    assert!(fooled <= 4, "{fooled} of 40");
}

fn prices() -> Vec<Vec<f64>> {
    table(WEEKS, |item, week| if chance(4, item, week) < 0.3 { 1.5 } else { 2.0 })
}

#[test]
fn a_price_far_outside_all_that_were_seen_gives_no_wild_forecast() {
    let mut prices = prices();
    let sales = table(WEEKS, |item, week| noisy(100.0 * (2.0 / prices[item][week]).powi(2), item, week));
    prices[0].extend([1.5, 2.0, 0.01, 2.0, 500.0]);
    let forecasts = fit(Frequency::Weekly, &sales, &context(DriverKind::Price, &prices, false));
    let [cut, _, giveaway, _, dear] = [0, 1, 2, 3, 4].map(|ahead| forecasts.mean(0, WEEKS, ahead));
    assert!(
        (155.0..200.0).contains(&cut) && (cut..3.0 * cut).contains(&giveaway) && (30.0..100.0).contains(&dear),
        "{cut} {giveaway} {dear}"
    );
}

/// Later sales are changed, and with them whatever was worked out from them.
#[test]
fn no_forecast_sees_later_sales_even_through_a_price() {
    for (frequency, periods, origin) in [(Frequency::Weekly, WEEKS, 90), (Frequency::Daily, 500, 430)] {
        for is_from_sales in [false, true] {
            let totals = |later: u64| {
                let is_cut = |item, period| {
                    chance(if is_from_sales && period >= origin { later } else { 5 }, item, period) < 0.3
                };
                let prices = table(periods, |item, period| if is_cut(item, period) { 1.5 } else { 2.0 });
                let mean = |item, period| {
                    if period < origin {
                        50.0 + 60.0 * f64::from(is_cut(item, period))
                    } else {
                        400.0 * chance(later, item, period)
                    }
                };
                let sales = table(periods, |item, period| noisy(mean(item, period), item, period));
                let mut context = context(DriverKind::Price, &prices, is_from_sales);
                context
                    .series
                    .iter_mut()
                    .for_each(|own| own.events = (9..periods).step_by(17).map(|period| (period, period % 2)).collect());
                let stock_outs = vec![vec![StockOut::new(40, None, 0.5), StockOut::new(origin + 2, None, 0.5)]; ITEMS];
                let sales: Vec<&[f64]> = sales.iter().map(|own| &own[..]).collect();
                let forecasts = Forecasts::fit_in_context(frequency, &sales, &stock_outs, &context);
                assert!(
                    forecasts.mean(0, origin, 0) > 0.0 && forecasts.base(0, origin, 0) != forecasts.mean(0, origin, 3)
                );
                forecasts.totals(
                    &(0..ITEMS).map(|item| Window::ahead(item, 14.0, vec![origin - 3, origin])).collect::<Vec<_>>(),
                )
            };
            assert_eq!(totals(6), totals(7), "{frequency:?} {is_from_sales}");
        }
    }
}

#[test]
fn a_price_that_cannot_be_foreseen_leaves_the_forecast_at_the_mean_of_all_weeks() {
    let prices = prices();
    let sales = table(WEEKS, |item, week| noisy(if prices[item][week] < 2.0 { 300.0 } else { 100.0 }, item, week));
    let forecasts = fit(Frequency::Weekly, &sales, &context(DriverKind::Price, &prices, true));
    let mean = (0..ITEMS).map(|item| forecasts.mean(item, WEEKS, 2)).sum::<f64>() / ITEMS as f64;
    assert!((145.0..175.0).contains(&mean), "{mean}");
}

#[test]
fn a_holiday_that_moves_is_learned_with_its_eve_and_a_shut_day_lowers_no_level() {
    let (days, feasts) = (800, [60, 200, 410, 560, 798, 810]);
    let factor = |day: usize| if feasts.contains(&day) { 0.0 } else { 1.0 + f64::from(feasts.contains(&(day + 1))) };
    let sales = table(days, |item, day| noisy(50.0 * factor(day), item, day));
    let mut context = Context::default();
    for item in 0..ITEMS {
        let own = context.series.push_mut(SeriesContext::default());
        (own.product, own.events) = (item, feasts.map(|day| (day, 0)).into());
    }
    let forecasts = fit(Frequency::Daily, &sales, &context);
    let [usual, eve, shut] = [3, 9, 10].map(|ahead| forecasts.mean(0, days, ahead));
    assert!((46.0..54.0).contains(&usual) && (85.0..115.0).contains(&eve) && shut < 2.0, "{usual} {eve} {shut}");
}

#[test]
fn a_new_item_takes_the_season_of_its_category() {
    let season =
        |item: usize, week: usize| 1.0 + [0.8, -0.8][item % 2] * (week as f64 * std::f64::consts::TAU / 52.18).sin();
    let sales = table(WEEKS, |item, week| {
        if item < 2 && week < WEEKS - 10 { f64::NAN } else { noisy(40.0 * season(item, week), item, week) }
    });
    let mut context = Context::default();
    for item in 0..ITEMS {
        let own = context.series.push_mut(SeriesContext::default());
        (own.product, own.category) = (item, item % 2);
    }
    let error = |context: &Context| {
        let forecasts = fit(Frequency::Weekly, &sales, context);
        (0..2).map(|item| (forecasts.mean(item, WEEKS, 12) - 40.0 * season(item, WEEKS + 12)).abs()).sum::<f64>()
    };
    assert!(error(&context) < 0.5 * error(&Context::default()), "{} {}", error(&context), error(&Context::default()));
}
