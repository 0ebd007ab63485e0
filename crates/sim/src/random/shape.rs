//! The quantile function of the standard normal, or of a gamma of scale 1, as a table.

use special::{Error, Gamma};
use std::f64::consts::SQRT_2;

const CELLS_AN_OCTAVE: usize = 8;
const OCTAVES: usize = 32;

/// Cubic pieces that halve in width with each halving of the tail's probability, so that the tails are as
/// exact as the middle (to about a millionth) and a look-up needs no branch.
#[derive(Debug)]
pub struct Shape(Box<[Cubic; 2 * OCTAVES * CELLS_AN_OCTAVE]>);

impl Shape {
    pub fn new(gamma_shape: Option<f64>) -> Self {
        // Inverting the gamma is slow, so that is done at fewer places: its logarithm is smooth in the
        // normal score, which a 32-bit fraction takes to 6.4.
        const PIECES_A_SCORE: f64 = 5.0;
        let log_gamma: Option<Vec<Cubic>> = gamma_shape.map(|shape| {
            let piece = |index: i32| {
                Cubic::through(|along| log_gamma_quantile(shape, (f64::from(index) + along) / PIECES_A_SCORE))
            };
            (-33..33).map(piece).collect()
        });
        let by_score = |score: f64| {
            let place = score * PIECES_A_SCORE + 33.0;
            log_gamma.as_ref().map_or(score, |pieces| libm::exp(pieces[place as usize].at(place.fract())))
        };
        Self(Box::new(std::array::from_fn(|index| {
            let (octave, cell) = (index / CELLS_AN_OCTAVE, (index % CELLS_AN_OCTAVE) as f64);
            let (sign, halvings) = (if octave < OCTAVES { 1.0 } else { -1.0 }, (octave % OCTAVES) as i32);
            Cubic::through(|along| {
                by_score(
                    sign * normal_quantile(libm::ldexp(1.0 + (cell + along) / CELLS_AN_OCTAVE as f64, -2 - halvings)),
                )
            })
        })))
    }

    #[inline(always)]
    pub fn at(&self, fraction: u32) -> f64 {
        let upper = fraction >> 31;
        // The probability of the nearer tail, times 2^33.
        let tail = ((fraction ^ upper.wrapping_neg()) << 1) | 1;
        let halvings = tail.leading_zeros();
        let mantissa = tail << halvings;
        let index = (upper << 8) | (halvings << 3) | ((mantissa >> 28) & 7);
        self.0[index as usize].at(f64::from((mantissa & 0x0fff_ffff) as i32) / f64::from(1 << 28))
    }
}

#[derive(Debug)]
struct Cubic([f64; 4]);

impl Cubic {
    /// Agrees with `function` at 0, 1/3, 2/3 and 1.
    fn through(function: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(function);
        Self([
            a,
            -5.5 * a + 9.0 * b - 4.5 * c + d,
            9.0 * a - 22.5 * b + 18.0 * c - 4.5 * d,
            4.5 * (d - a) + 13.5 * (b - c),
        ])
    }

    #[inline(always)]
    fn at(&self, along: f64) -> f64 {
        let [a, b, c, d] = self.0;
        (a + b * along) + (c + d * along) * (along * along)
    }
}

/// The standard normal's quantile function.
pub fn normal_quantile(probability: f64) -> f64 {
    SQRT_2 * (2.0 * probability - 1.0).inv_error()
}

/// The logarithm of the gamma quantile that has the given normal score.
fn log_gamma_quantile(shape: f64, score: f64) -> f64 {
    if shape > 1000.0 {
        // Wilson and Hilferty: the cube root is normal to within 1e-5 here.
        return libm::log(shape) + 3.0 * libm::log1p(score / (3.0 * shape.sqrt()) - 1.0 / (9.0 * shape));
    }
    let wanted = 0.5 * libm::erfc(-score / SQRT_2);
    // Near 0 the distribution function is x^shape / Γ(shape + 1), and it is never above that.
    let mut low = (libm::log(wanted) + libm::lgamma(shape + 1.0)) / shape;
    if low < -25.0 {
        return low;
    }
    let mut high = libm::log(shape + 10.0 * shape.sqrt() + 40.0);
    for _ in 0..34 {
        let middle = (low + high) / 2.0;
        *(if libm::exp(middle).inc_gamma(shape) < wanted { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}
