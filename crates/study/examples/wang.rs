//! Our version of table 4 of Wang, Zhang and Chen (2021): four allocations, 100,000 simulations, 20 runs.
//! Every front is judged by its true values, against a thorough search on a common sample.

use echelon_model::examples;
use echelon_search::nsga::pareto;
use echelon_search::stats::Moments;
use echelon_study::Inline;
use echelon_study::optimize::Effort;
use echelon_study::tradeoff::{Allocation, Options, Tradeoff, tradeoff};

fn run(options: Options) -> Tradeoff {
    let scenario = examples::find("demand-surge").expect("it is built in").scenario();
    pollster::block_on(tradeoff(&scenario, options, &Inline::default(), |_, _| {})).expect("the example is valid")
}

fn main() {
    let mut options = Options::default();
    options.effort = Effort::Thorough;
    let best = run(options).front;
    let (first, last) = (&best[0], &best[best.len() - 1]);
    // From 0 at the best end of the reference front to 1 at its other.
    let scaled = |front: &[echelon_study::tradeoff::FrontPoint]| -> Vec<[f64; 2]> {
        let profit = |value: f64| (first.value().mean - value) / (first.value().mean - last.value().mean);
        front
            .iter()
            .map(|point| {
                [
                    profit(point.value().mean),
                    (last.service.mean - point.service.mean) / (last.service.mean - first.service.mean),
                ]
            })
            .collect()
    };
    let row = |allocation: Allocation| {
        let mut measures = [Moments::default(); 5];
        for seed in 1..=20 {
            let mut options = Options::default();
            (options.allocation, options.integer_operators, options.seed) = (Some(allocation), true, seed);
            let found = run(options);
            let front = scaled(&found.front);
            let values = [
                pareto::igd(&front, &scaled(&best)),
                pareto::maximum_spread(&front),
                front.len() as f64,
                pareto::hypervolume(&front, [1.1; 2]),
                found.correct_selection.unwrap_or(0.0),
            ];
            measures.iter_mut().zip(values).for_each(|(moments, value)| moments.merge(&Moments::of(value)));
        }
        let cells = measures.map(|moments| format!("{:>9.3} ±{:<6.3}", moments.mean(), moments.estimate().half_width));
        format!("{:13}{}", format!("{allocation:?}"), cells.concat())
    };
    println!(
        "{:13}{}",
        "",
        ["IGD", "max spread", "points", "hypervolume", "P{CS}"].map(|name| format!("{name:>12}     ")).concat()
    );
    std::thread::scope(|threads| {
        let runs: Vec<_> = Allocation::ALL.iter().map(|&allocation| threads.spawn(move || row(allocation))).collect();
        runs.into_iter().for_each(|run| println!("{}", run.join().expect("no run panics")));
    });
}
