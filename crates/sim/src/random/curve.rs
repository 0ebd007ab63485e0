//! A smooth function, tabulated.

/// Cubic pieces, each through the four nearest of a row of evenly spaced knots.
#[derive(Debug)]
pub struct Curve {
    start: f64,
    pieces_per_unit: f64,
    pieces: Vec<[f64; 4]>,
}

impl Curve {
    /// `function` is also asked one step outside each end.
    pub fn new(start: f64, end: f64, pieces: usize, function: impl Fn(f64) -> f64) -> Self {
        let step = (end - start) / pieces as f64;
        let knots: Vec<f64> = (0..pieces + 3).map(|knot| function(start + (knot as f64 - 1.0) * step)).collect();
        let through = |knots: &[f64]| {
            let (a, b, c, d) = (knots[0], knots[1], knots[2], knots[3]);
            [b, c - a / 3.0 - b / 2.0 - d / 6.0, (a + c) / 2.0 - b, (d - a) / 6.0 + (b - c) / 2.0]
        };
        Self { start, pieces_per_unit: 1.0 / step, pieces: knots.windows(4).map(through).collect() }
    }

    /// `x` must lie from the start up to, but not at, the end.
    pub fn at(&self, x: f64) -> f64 {
        let place = (x - self.start) * self.pieces_per_unit;
        self.within(place as usize, place - (place as usize) as f64)
    }

    /// The value a `fraction` of the way along one piece.
    #[inline]
    pub fn within(&self, piece: usize, fraction: f64) -> f64 {
        let [a, b, c, d] = self.pieces[piece];
        (a + b * fraction) + (c + d * fraction) * (fraction * fraction)
    }
}
