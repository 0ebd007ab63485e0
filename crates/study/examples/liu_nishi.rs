//! Repeats the experiment of Liu and Nishi (2023) on this simulator, and prints its tables 5 to 10.

use echelon_model::{History, Scenario, Trial, examples};
use echelon_search::stats::{Moments, welch_p_value};
use echelon_search::{Space, Variable};
use echelon_study::surrogate::{Binding, Options, Proposal, Searcher, Splits, Surrogate, learn};
use echelon_study::{Inline, simulate_policies};
use pollster::block_on;

const SAMPLES: usize = 2000;
const RUNS: u32 = 30;
/// Per unit of service missed, as in the paper's ranking.
const PENALTY: f64 = 1e8;

/// The paper's own forest and search: best splits, the bare inputs, no margin.
fn options(searcher: Searcher) -> Options {
    let mut options = Options::default();
    (options.splits, options.gaps, options.margin, options.proposals, options.searcher) =
        (Splits::Best, false, false, RUNS, searcher);
    options
}

fn simulate(scenario: &Scenario, history: &History, points: Vec<Vec<f64>>) -> Vec<Trial> {
    let binding = Binding::new(scenario, history).expect("the columns are the scenario's");
    let candidates: Vec<_> = points.iter().map(|point| binding.policies(point).expect("s is never above S")).collect();
    let results = block_on(simulate_policies(scenario, &candidates, 1, None, &Inline::default(), |_| {}))
        .expect("the example is valid");
    points
        .into_iter()
        .zip(results)
        .map(|(inputs, result)| Trial { inputs, cost: result.total_cost, services: result.targets })
        .collect()
}

/// As in the authors' published runs, s and S − s are each uniform from 0 to 1,499.
fn samples(scenario: &Scenario) -> History {
    let inputs = scenario.policy_columns().into_iter().map(|(heading, _)| heading).collect();
    let mut history = History::new(inputs, "total_cost".into(), vec!["order_fill_rate".into()]);
    let draws = Space::new(vec![Variable { min: 0.0, max: 1499.0, step: 1.0 }; 6]).sample(SAMPLES, 1);
    let points = draws.iter().map(|draw| draw.chunks(2).flat_map(|pair| [pair[0], pair[0] + pair[1]]).collect());
    history.trials = simulate(scenario, &history, points.collect());
    history
}

fn best(label: &str, trials: &[Trial], min: f64) -> String {
    match trials.iter().filter(|trial| trial.shortfall(&[min]) == 0.0).min_by(|a, b| a.cost.total_cmp(&b.cost)) {
        Some(trial) => {
            format!("  {label:22} {:.4e} at {:.2}%  {:?}", trial.cost, 100.0 * trial.services[0], trial.inputs)
        }
        None => format!("  {label:22} none met the target"),
    }
}

/// The lines of each table for one target, and each algorithm's rank.
fn experiment(scenario: &Scenario, history: &History, min: f64) -> ([Vec<String>; 4], Vec<usize>) {
    let workers = Inline::default();
    let surrogate =
        block_on(Surrogate::train(history, options(Searcher::Ede), &workers)).expect("there are rows enough");
    let propose = |&searcher| {
        block_on(surrogate.propose(&[min], options(searcher), &workers)).expect("inline workers never fail").0
    };
    let all: Vec<Vec<Proposal>> = Searcher::ALL.iter().map(propose).collect();
    let penalized = |runs: &Vec<Proposal>| {
        runs.iter().map(|run| run.predicted_cost + PENALTY * run.predicted_shortfall(&[min])).collect()
    };
    let scores: Vec<Moments> = all.iter().map(penalized).collect();
    let ranks: Vec<usize> =
        scores.iter().map(|own| 1 + scores.iter().filter(|other| other.mean() < own.mean()).count()).collect();

    let mut tables: [Vec<String>; 4] = Default::default();
    for (index, runs) in all.iter().enumerate() {
        let (label, trials) = (
            Searcher::ALL[index].label(),
            simulate(scenario, history, runs.iter().map(|run| run.inputs.clone()).collect()),
        );
        let mean = |value: &dyn Fn(&Proposal, &Trial) -> f64| {
            runs.iter().zip(&trials).map(|(run, trial)| value(run, trial)).sum::<f64>() / f64::from(RUNS)
        };
        let (cost, violation) = (mean(&|run, _| run.predicted_cost), mean(&|run, _| run.predicted_shortfall(&[min])));
        let p = welch_p_value(&scores[0], &scores[index]);
        let sign = if p >= 0.05 {
            "="
        } else if ranks[0] < ranks[index] {
            "+"
        } else {
            "-"
        };
        let test = if index == 0 { String::new() } else { format!("  p {p:.3}  EDE {sign}") };
        tables[0].push(format!("  {label:22} cost {cost:.4e}  violation {violation:.1e}  rank {}{test}", ranks[index]));
        let errors = (
            mean(&|run, trial| (run.predicted_cost - trial.cost).powi(2)),
            mean(&|run, trial| (run.predicted_services[0] - trial.services[0]).powi(2)),
        );
        let (cost, violation) = (mean(&|_, trial| trial.cost), mean(&|_, trial| trial.shortfall(&[min])));
        tables[1].push(format!(
            "  {label:22} cost {cost:.4e}  violation {violation:.1e}  MSE {:.1e} and {:.1e}",
            errors.0, errors.1
        ));
        tables[2].push(best(label, &trials, min));
    }
    tables[2].push(best("Samples", &history.trials, min));

    let mut online = options(Searcher::Ede);
    // Searches in the loop are a fifth as long as this, which makes them the paper's 500 generations.
    (online.rounds, online.proposals, online.generations) = (5, 1, 2500);
    let learned = block_on(learn(history.clone(), &[min], Some(scenario), online, &workers, |_, _| {}))
        .expect("the columns are the scenario's");
    // Not the recommendation, which may have been refined beyond what the paper does.
    let cost = learned.rounds.last().and_then(|round| round.best_cost);
    let found = cost.map_or("none met the target".into(), |cost| format!("{cost:.4e}"));
    tables[3].push(format!("  {:22} {found}", "Ensemble DE"));
    (tables, ranks)
}

fn main() {
    let scenario = &examples::find("us-distribution").expect("it is built in").scenario();
    let (history, mins) = (&samples(scenario), [0.95, 0.94, 0.93]);
    let results = std::thread::scope(|threads| {
        mins.map(|min| threads.spawn(move || experiment(scenario, history, min)))
            .map(|thread| thread.join().expect("no experiment panics"))
    });
    let titles = [
        "Tables 5 to 7: means of 30 runs on the forests, ranks, and Welch's t-test against EDE (+ better, - worse)",
        "Table 8: the same runs on the simulator, with the squared errors of predicted cost and service",
        "Table 9: the best that met the target on the simulator",
        "Table 10: the best after five online rounds of twenty",
    ];
    for (table, title) in titles.iter().enumerate() {
        println!("\n{title}");
        mins.iter()
            .zip(&results)
            .for_each(|(min, (tables, _))| println!(" target {min}\n{}", tables[table].join("\n")));
    }
    println!("\nMean rank on the forests");
    for (index, searcher) in Searcher::ALL.iter().enumerate() {
        println!(
            "  {:22} {:.2}",
            searcher.label(),
            results.iter().map(|(_, ranks)| ranks[index] as f64).sum::<f64>() / 3.0
        );
    }
}
