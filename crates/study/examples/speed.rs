//! The native half of `scripts/bench speed`: how fast one thread simulates while it searches `five-sites`.

use echelon_model::{Scenario, examples};
use echelon_study::optimize::{Options, Stage, optimize};
use echelon_study::{Inline, Width};
use std::time::Instant;

/// In million stock-point-days a second.
fn speed(scenario: &Scenario, width: Width) -> f64 {
    let mut options = Options::default();
    options.width = width;
    let (start, mut speed, workers) = (Instant::now(), 0.0, Inline::default());
    let search = optimize(scenario, options, &workers, |now| {
        if now.stage == Stage::Searching {
            speed = now.stock_point_days as f64 / start.elapsed().as_secs_f64() / 1e6;
        }
    });
    pollster::block_on(search).expect("the example is valid");
    speed
}

fn main() {
    let mut scenario = examples::find("five-sites").expect("it is built in").scenario();
    let [simd, scalar] = [Width::Simd, Width::Scalar].map(|width| speed(&scenario, width));
    println!(
        "native, one thread: SIMD {simd:.0}, scalar {scalar:.0} million stock-point-days a second ({:.1}x)",
        simd / scalar
    );
    scenario.products.iter_mut().for_each(|product| product.shelf_life = Some(30));
    let perishable = speed(&scenario, Width::Simd);
    println!("with a shelf life of 30 days: SIMD {perishable:.0} ({:.2} of the plain speed)", perishable / simd);
}
