//! Our half of `scripts/bench forest`. Reads rows of inputs and one target from standard input, and prints
//! the seconds to train 100 trees and to predict 60 rows, for best and for random splits.

use echelon_search::forest::{Features, Forest, Splits};
use std::hint::black_box;
use std::time::Instant;

fn median_seconds(repeats: usize, mut work: impl FnMut(usize)) -> f64 {
    let timed = |repeat| {
        let start = Instant::now();
        work(repeat);
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..repeats).map(timed).collect();
    times.sort_by(f64::total_cmp);
    times[repeats / 2]
}

fn main() {
    let parse = |line: String| line.split(',').map(|cell| cell.parse().expect("every cell is a number")).collect();
    let mut rows: Vec<Vec<f64>> = std::io::stdin().lines().map_while(Result::ok).map(parse).collect();
    let targets: Vec<f64> = rows.iter_mut().filter_map(Vec::pop).collect();
    for splits in [Splits::Best, Splits::Random] {
        let mut forest = Forest::default();
        let training =
            median_seconds(5, |_| forest = Forest::grow(&Features::new(rows.clone()), &targets, splits, 1, 0..100));
        let predicting = median_seconds(100, |repeat| {
            drop(black_box(forest.predict(&Features::new(rows[repeat % 25 * 60..][..60].to_vec()))))
        });
        println!("{training} {predicting}");
    }
}
