//! Series whose future is known by construction.

use echelon_forecast::{Forecasts, Frequency, Total, Window};
use std::f64::consts::TAU;

/// Numbers from 0 to 1 that repeat under a seed.
fn uniforms(mut seed: u64) -> impl FnMut() -> f64 {
    move || {
        seed = seed * 48_271 % 2_147_483_647;
        seed as f64 / 2_147_483_647.0
    }
}

fn poisson(mean: f64, uniform: &mut impl FnMut() -> f64) -> f64 {
    let products = std::iter::successors(Some(uniform()), |product| Some(product * uniform()));
    products.take_while(|&product| product > (-mean).exp()).count() as f64
}

fn panel(count: usize, periods: usize, mean: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    let mut uniform = uniforms(12_345);
    (0..count).map(|series| (0..periods).map(|period| poisson(mean(series, period), &mut uniform)).collect()).collect()
}

fn fit(frequency: Frequency, panel: &[Vec<f64>]) -> Forecasts<'_> {
    Forecasts::fit(frequency, &panel.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn next(frequency: Frequency, series: &[f64], periods: f64) -> Total {
    Forecasts::fit(frequency, &[series]).totals(&[Window::ahead(0, periods, vec![series.len()])])[0][0]
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, share: f64) {
    assert!((got / wanted - 1.0).abs() <= share, "{got} is not within {share} of {wanted}");
}

#[test]
fn no_value_after_an_origin_changes_its_forecast() {
    for (frequency, periods) in [(Frequency::Daily, 800), (Frequency::Weekly, 130), (Frequency::Monthly, 40)] {
        let year = frequency.years(1.0);
        let season = |period: usize| 1.0 + 0.6 * (TAU * period as f64 / year as f64).sin();
        let mut sales = panel(5, periods, |series, period| [30.0, 4.0, 0.3, 0.05, 9.0][series] * season(period));
        sales[4][..periods / 3].fill(0.0);
        (sales[1][2], sales[1][periods / 2]) = (500.0, f64::NAN);
        for origin in [0, 3, 5, year - 1, year, year + 1, year * 3 / 2, 2 * year, periods - 1] {
            let mut changed = sales.clone();
            for (series, values) in changed.iter_mut().enumerate() {
                values[origin..].iter_mut().for_each(|units| *units = [0.0, 977.5, 40.0, 1.0, f64::NAN][series]);
            }
            let decided = |sales: &[Vec<f64>]| {
                let forecasts = fit(frequency, sales);
                let windows: Vec<_> = (0..5).map(|series| Window::ahead(series, 2.5, vec![origin])).collect();
                let means = (0..5).flat_map(|series| (0..2 * year).map(move |ahead| (series, ahead)));
                (
                    means.map(|(series, ahead)| forecasts.mean(series, origin, ahead)).collect::<Vec<_>>(),
                    forecasts.totals(&windows),
                )
            };
            assert!(decided(&sales) == decided(&changed), "{frequency:?} at {origin}");
        }
    }
}

#[test]
fn a_new_level_is_followed_and_a_trend_is_damped() {
    let step = panel(1, 50, |_, week| if week < 35 { 20.0 } else { 60.0 });
    assert_near(fit(Frequency::Weekly, &step).mean(0, 50, 0), 60.0, 0.12);
    let line = [(0..48).map(|week| 100.0 + 5.0 * f64::from(week)).collect::<Vec<_>>()];
    let ahead = |weeks| fit(Frequency::Weekly, &line).mean(0, 48, weeks);
    assert_near(ahead(0), 340.0, 0.04);
    assert!(ahead(12) > ahead(0) + 10.0 && ahead(100) < 340.0 + 5.0 * 30.0);
}

#[test]
fn a_closed_weekday_is_forecast_to_sell_nothing() {
    let sales = panel(1, 140, |_, day| [10.0, 10.0, 10.0, 10.0, 10.0, 30.0, 0.0][day % 7]);
    let forecasts = fit(Frequency::Daily, &sales);
    assert_near(forecasts.mean(0, 140, 5), 30.0, 0.15);
    assert!(forecasts.mean(0, 140, 6) < 0.3);
}

#[test]
fn a_new_series_borrows_the_season_of_the_others() {
    let factor = |week: usize| if (47..51).contains(&(week % 52)) { 3.0 } else { 1.0 };
    let sales = panel(40, 148, |series, week| if series == 0 && week < 130 { 0.0 } else { 20.0 * factor(week) });
    let forecasts = fit(Frequency::Weekly, &sales);
    assert_near(forecasts.mean(0, 148, 0), 20.0, 0.2);
    assert_near(forecasts.mean(0, 148, 4), 60.0, 0.2);
}

#[test]
fn a_series_keeps_a_season_that_the_others_lack() {
    let factor = |month: usize| if month % 12 == 6 { 2.5 } else { 1.0 };
    let sales = panel(20, 54, |series, month| 200.0 * if series == 0 { factor(month) } else { 1.0 });
    let forecasts = fit(Frequency::Monthly, &sales);
    assert_near(forecasts.mean(0, 54, 0), 500.0, 0.15);
    assert_near(forecasts.mean(1, 54, 0), 200.0, 0.1);
}

#[test]
fn a_stock_out_is_unknown_and_a_zero_is_not() {
    let with = |last: f64| [vec![10.0; 30], vec![last; 8]].concat();
    assert_near(next(Frequency::Weekly, &with(f64::NAN), 1.0).mean, 10.0, 1e-5);
    assert!(next(Frequency::Weekly, &with(0.0), 1.0).mean < 4.0);
}

#[test]
fn first_zeros_count_only_where_they_are_like_the_later_gaps() {
    let launched = [vec![0.0; 40], vec![12.0; 6]].concat();
    assert_near(next(Frequency::Weekly, &launched, 1.0).mean, 12.0, 0.05);
    // One sale in the last of 30 months is no rate of one a month.
    let mut slow = panel(30, 30, |_, _| 0.15);
    slow[0] = [vec![0.0; 29], vec![1.0]].concat();
    assert!(fit(Frequency::Monthly, &slow).mean(0, 30, 0) < 0.4);
}

#[test]
fn a_spike_widens_the_spread_and_leaves_the_level() {
    for spike in [1, 100] {
        let mut sales = panel(1, 120, |_, _| 10.0).remove(0);
        let calm = next(Frequency::Daily, &sales, 14.0);
        sales[spike] = 5000.0;
        let upset = next(Frequency::Daily, &sales, 14.0);
        assert_near(upset.mean, calm.mean, 0.1);
        assert!(upset.variance > 1.5 * calm.variance, "{upset:?} against {calm:?}");
    }
}

#[test]
fn nine_totals_in_ten_stay_under_their_quantile() {
    let sales =
        panel(200, 80, |series, week| (5.0 + series as f64) * (1.0 + 0.2 * ((series + week) as f64 / 5.0).sin()));
    let windows: Vec<_> = (0..200).map(|series| Window::ahead(series, 4.0, (30..76).collect())).collect();
    let totals = fit(Frequency::Weekly, &sales).totals(&windows);
    let cases = sales
        .iter()
        .zip(&totals)
        .flat_map(|(sales, totals)| (30..).zip(totals).map(move |(week, total)| (&sales[week..week + 4], total)));
    let covered = cases.filter(|(weeks, total)| weeks.iter().sum::<f64>() <= total.quantile(0.9)).count();
    assert_near(covered as f64 / (200.0 * 46.0), 0.9, 0.04);
}

#[test]
fn quantiles_are_those_of_the_textbook_distributions() {
    // Poisson(2): 0.857 up to 3, and 0.947 up to 4.
    assert_eq!([0.1, 0.85, 0.9, 0.95].map(|chance| Total::new(2.0, 2.0, true).quantile(chance)), [0.0, 3.0, 4.0, 5.0]);
    // A geometric count with a mean of 1 exceeds k with a chance of 2^-(k + 1).
    assert_eq!(Total::new(1.0, 2.0, true).quantile(0.9), 3.0);
    assert_near(Total::new(50.0, 2500.0, false).quantile(0.95), -50.0 * 0.05_f64.ln(), 0.005);
    assert_near(Total::new(1e6, 1e6, false).quantile(0.975) - 1e6, 1960.0, 0.005);
}

#[test]
fn what_has_never_sold_or_is_all_unknown_is_forecast_to_sell_nothing() {
    for series in [&[][..], &[0.0; 70], &[f64::NAN; 70]] {
        let total = next(Frequency::Weekly, series, 4.0);
        assert_eq!((total.mean, total.quantile(0.99)), (0.0, 0.0));
    }
    assert_eq!(next(Frequency::Weekly, &[6.0], 2.0).mean, 12.0);
}

#[test]
fn a_spike_among_a_slow_movers_few_sales_is_not_its_level() {
    for spike in 0..5 {
        let mut sales = vec![0.0; 200];
        (0..5).for_each(|sale| sales[30 + 40 * sale] = if sale == spike { 5000.0 } else { 2.0 });
        let total = next(Frequency::Daily, &sales, 28.0);
        assert!(total.mean < 20.0, "{total:?} with sale {spike}");
    }
}

#[test]
fn a_stock_out_is_completed_from_earlier_periods_alone() {
    let sales = |series: usize| (0..130).map(|week| ((week * 7 + series * 3) % 11 + 5) as f64).collect::<Vec<_>>();
    let fit = |weeks: usize| {
        let sales = [0, 1].map(|series| sales(series)[..weeks].to_vec());
        let out = |week: usize| echelon_forecast::StockOut::new(week, None, 0.9);
        let stock_outs = [(10..weeks).step_by(3).map(out).collect(), Vec::new()];
        Forecasts::fit_with_stock_outs(Frequency::Weekly, &[&sales[0], &sales[1]], &stock_outs)
    };
    let (then, now) = (fit(80), fit(130));
    assert_eq!(then.demand(0), &now.demand(0)[..80]);
    assert_eq!([then.mean(0, 80, 2), then.mean(1, 80, 2)], [now.mean(0, 80, 2), now.mean(1, 80, 2)]);
    assert!(now.demand(0).iter().zip(sales(0)).all(|(&demand, sold)| demand >= sold && demand.fract() == 0.0));
    assert!(now.lost_sales(0).iter().all(|&(_, units)| units > 0.0) && now.lost_sales(1).is_empty());
}

#[test]
fn series_beyond_the_pooled_sample_are_forecast_as_well_as_in_a_small_range() {
    let truth =
        |series: usize, period: usize| (1 + series % 7 * 5) as f64 * (1.0 + 0.5 * (TAU * period as f64 / 52.0).sin());
    let (large, periods) = (panel(2500, 110, truth), 110);
    let error = |forecasts: Forecasts| {
        let of = |series| (forecasts.mean(series, periods, 0) / truth(series, periods) - 1.0).abs();
        (0..500).map(of).sum::<f64>()
    };
    assert_near(error(fit(Frequency::Weekly, &large)), error(fit(Frequency::Weekly, &large[..500])), 0.1);
}
