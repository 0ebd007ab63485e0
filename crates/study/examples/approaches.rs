//! Half of `scripts/bench plans`: the paper's construction approaches on the example networks.

use echelon_model::examples;
use echelon_search::stats::{Anova, Moments};
use echelon_study::Inline;
use echelon_study::optimize::Effort;
use echelon_study::plan::{Approach, Options, plan};

const RUNS: u64 = 10;
const NETWORKS: [&str; 5] = ["us-distribution", "five-sites", "three-echelon", "building-supplies", "bicycle-factory"];

/// By approach. A plan that misses a target saves nothing.
fn savings(id: &str, options: Options) -> Vec<Moments> {
    let scenario = examples::find(id).expect("it is built in").scenario();
    let saving = |approach: Approach, seed: u64| {
        let mut options = options;
        (options.approach, options.seed) = (approach, seed);
        let found =
            pollster::block_on(plan(&scenario, options, &Inline::default(), drop)).expect("the example is valid");
        if found.meets_targets { found.saving.mean } else { 0.0 }
    };
    std::thread::scope(|scope| {
        let run = |&approach| scope.spawn(move || (0..RUNS).map(|seed| saving(approach, seed)).collect());
        let runs: Vec<_> = Approach::ALL.iter().map(run).collect();
        runs.into_iter().map(|run| run.join().expect("no run panics")).collect()
    })
}

fn print(name: &str, groups: &[Moments]) {
    let (anova, means) = (Anova::of(groups), groups.iter().map(|group| format!("{:10.0}", group.mean())));
    println!("{name:28}{}{:10.2}{:10.0}", means.collect::<String>(), anova.p_value, anova.least_difference);
}

fn main() {
    println!("Mean confirmed saving of five steps, {RUNS} runs.");
    let keys: String = Approach::ALL.iter().map(|approach| format!("{:>10}", approach.key())).collect();
    println!("{:28}{keys}   ANOVA p       LSD", "");
    let mut options = Options::default();
    options.effort = Effort::Quick;
    NETWORKS.iter().for_each(|id| print(id, &savings(id, options)));
    (options.effort, options.plans, options.polish) = (Effort::Normal, Some(400), false);
    print("building-supplies, evolution", &savings(NETWORKS[3], options));
}
