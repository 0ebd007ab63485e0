//! Our half of `scripts/bench fronts`: hypervolume and seconds on ZDT1 to ZDT3, for each of five seeds.

#[path = "../tests/support/zdt.rs"]
mod zdt;

use echelon_search::nsga::{Operators, pareto};

fn main() {
    for (problem, seed) in (1..=3).flat_map(|problem| (1..=5).map(move |seed| (problem, seed))) {
        let start = std::time::Instant::now();
        let front = zdt::solve(problem, Operators::DEB, seed);
        println!("zdt{problem} {} {}", pareto::hypervolume(&front, [1.1, 1.1]), start.elapsed().as_secs_f64());
    }
}
