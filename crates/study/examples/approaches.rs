//! Half of `scripts/bench plans`: the paper's construction approaches on a network, at equal numbers of plans.

use echelon_model::examples;
use echelon_search::stats::{Anova, Moments};
use echelon_study::Inline;
use echelon_study::plan::{Approach, Options, plan};

const RUNS: u64 = 20;

fn main() {
    let scenario = examples::find("building-supplies").expect("it is built in").scenario();
    println!("Mean confirmed saving of five steps on building-supplies, {RUNS} runs, evolution alone.");
    println!(
        "plans{}   ANOVA p     LSD",
        Approach::ALL.iter().map(|approach| format!("{:>8}", approach.key())).collect::<String>()
    );
    for plans in [100, 400] {
        let saving = |approach: Approach, seed: u64| {
            let mut options = Options::default();
            (options.approach, options.seed, options.plans, options.polish) = (approach, seed, Some(plans), false);
            pollster::block_on(plan(&scenario, options, &Inline::default(), drop))
                .expect("the example is valid")
                .saving
                .mean
        };
        let groups: Vec<Moments> = std::thread::scope(|scope| {
            let runs: Vec<_> = Approach::ALL
                .iter()
                .map(|&approach| scope.spawn(move || (0..RUNS).map(|seed| saving(approach, seed)).collect()))
                .collect();
            runs.into_iter().map(|run| run.join().expect("no run panics")).collect()
        });
        let (anova, means) =
            (Anova::of(&groups), groups.iter().map(|group| format!("{:8.0}", group.mean())).collect::<String>());
        println!("{plans:5}{means}{:10.2}{:8.0}", anova.p_value, anova.least_difference);
    }
}
