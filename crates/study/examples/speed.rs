//! The native half of `scripts/bench`: how fast one thread simulates while it searches `five-sites`.

use echelon_model::examples;
use echelon_sim::Width;
use echelon_study::Inline;
use echelon_study::optimize::{Options, Stage, optimize};
use std::time::Instant;

fn main() {
    let scenario = examples::find("five-sites").expect("it is built in").scenario();
    for (name, width) in [("simd", Width::Simd), ("scalar", Width::Scalar)] {
        let mut options = Options::default();
        options.width = width;
        let (start, mut speed, workers) = (Instant::now(), 0.0, Inline::default());
        let search = optimize(&scenario, options, &workers, |now| {
            if now.stage == Stage::Searching {
                speed = now.stock_point_days as f64 / start.elapsed().as_secs_f64();
            }
        });
        pollster::block_on(search).expect("the example is valid");
        println!("{name} {speed:.0} {:.2}", start.elapsed().as_secs_f64());
    }
}
