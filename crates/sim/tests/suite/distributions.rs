use echelon_model::Distribution::{self, *};
use echelon_sim::Quantile;

/// Evenly spaced quantiles, which integrate far more exactly than as many random draws.
fn grid(distribution: &Distribution) -> Vec<f64> {
    let quantile = Quantile::new(distribution);
    (0..1 << 19).map(|step: u32| quantile.at((step << 13) + (1 << 12))).collect()
}

#[test]
fn every_distribution_has_its_mean_and_variance() {
    for distribution in [
        Normal { mean: 50.0, sd: 5.0 },
        Normal { mean: 0.5, sd: 0.5 },
        Poisson { mean: 0.05 },
        Poisson { mean: 6.0 },
        Poisson { mean: 1e6 },
        Poisson { mean: 1e11 },
        Gamma { mean: 49.5, sd: 49.3 },
        Gamma { mean: 1.0, sd: 6.0 },
        Gamma { mean: 100.0, sd: 10.0 },
        Gamma { mean: 100.0, sd: 0.1 },
        NegativeBinomial { mean: 2.0, sd: 5.0 },
        NegativeBinomial { mean: 9.0, sd: 3.0 },
        NegativeBinomial { mean: 1e6, sd: 3e5 },
        Uniform { min: 2.0, max: 5.0 },
        Sample(vec![3.0, 1.0, 1.0, 8.0]),
    ] {
        let values = grid(&distribution);
        let drawn = Sample(values.clone());
        assert!((drawn.mean() - distribution.mean()).abs() < 1e-4 * distribution.variance().sqrt(), "{distribution:?}");
        assert!((drawn.variance() / distribution.variance() - 1.0).abs() < 2e-3, "{distribution:?}");
        assert!(values[0] >= 0.0 && values.iter().all(|value| value.fract() == 0.0) == distribution.is_whole());
    }
}

#[test]
fn a_normal_near_zero_never_draws_below_it() {
    let values = grid(&Normal { mean: 0.5, sd: 0.5 });
    assert!(values.iter().all(|&value| value >= 0.0));
    let zeros = values.iter().filter(|&&value| value == 0.0).count() as f64 / values.len() as f64;
    assert!((zeros - 0.158_655).abs() < 1e-4, "{zeros}");
}

#[test]
fn a_gamma_of_shape_one_is_the_exponential_out_to_its_tails() {
    let quantile = Quantile::new(&Gamma { mean: 1.0, sd: 1.0 });
    for fraction in [1 << 8, 1 << 20, 1 << 27, 1 << 31, 3 << 30, u32::MAX - (1 << 27), u32::MAX - (1 << 12)] {
        let exact = -(1.0 - (f64::from(fraction) + 0.5) / 2_f64.powi(32)).ln();
        assert!((quantile.at(fraction) / exact - 1.0).abs() < 2e-5, "{fraction}");
    }
}

#[test]
fn poisson_counts_have_their_exact_chances() {
    let values = grid(&Poisson { mean: 2.0 });
    for (count, chance) in [(0.0, 0.135_335), (1.0, 0.270_671), (3.0, 0.180_447)] {
        let share = values.iter().filter(|&&value| value == count).count() as f64 / values.len() as f64;
        assert!((share - chance).abs() < 1e-5);
    }
}
