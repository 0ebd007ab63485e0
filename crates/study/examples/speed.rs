//! The native half of `scripts/bench speed`: how fast one thread simulates while it searches `five-sites`.

use echelon_model::examples;
use echelon_study::optimize::{Options, Stage, optimize};
use echelon_study::{Inline, Width};
use std::time::Instant;

fn main() {
    let scenario = examples::find("five-sites").expect("it is built in").scenario();
    let [simd, scalar] = [Width::Simd, Width::Scalar].map(|width| {
        let mut options = Options::default();
        options.width = width;
        let (start, mut speed, workers) = (Instant::now(), 0.0, Inline::default());
        let search = optimize(&scenario, options, &workers, |now| {
            if now.stage == Stage::Searching {
                speed = now.stock_point_days as f64 / start.elapsed().as_secs_f64() / 1e6;
            }
        });
        pollster::block_on(search).expect("the example is valid");
        speed
    });
    println!(
        "native, one thread: SIMD {simd:.0}, scalar {scalar:.0} million stock-point-days a second ({:.1}x)",
        simd / scalar
    );
}
