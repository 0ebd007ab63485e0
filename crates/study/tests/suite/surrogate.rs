use echelon_model::{History, Trial, examples};
use echelon_search::{Space, Variable};
use echelon_study::Inline;
use echelon_study::surrogate::{Learned, Options, Origin, Searcher, learn, sample};
use pollster::block_on;

/// Cost is x + y, service is x / 100 with noise of ±0.02, and `unused` matters to neither.
fn history(rows: usize, keep: impl Fn(&[f64]) -> bool) -> History {
    let mut history =
        History::new(["x", "y", "unused"].map(String::from).to_vec(), "cost".into(), vec!["service".into()]);
    for mut inputs in Space::new(vec![Variable { min: 0.0, max: 100.0, step: 1.0 }; 4]).sample(rows, 3) {
        let noise = (inputs.pop().unwrap() - 50.0) / 2500.0;
        let trial = Trial { cost: inputs[0] + inputs[1], services: vec![inputs[0] / 100.0 + noise], inputs };
        history.trials.extend(keep(&trial.inputs).then_some(trial));
    }
    history
}

fn quick() -> Options {
    let mut options = Options::default();
    (options.trees, options.generations, options.proposals) = (40, 60, 3);
    options
}

fn learned(history: History, min: f64, options: Options) -> Learned {
    block_on(learn(history, &[min], None, options, &Inline::default(), |_, _| {})).unwrap()
}

#[test]
fn every_searcher_finds_the_cheap_corner_and_the_fit_is_described() {
    for &searcher in Searcher::ALL {
        let mut options = quick();
        options.searcher = searcher;
        let found = learned(history(500, |_| true), 0.7, options);
        let inputs = &found.proposals[0].inputs;
        assert!(
            (69.0..78.0).contains(&inputs[0]) && inputs[1] < 10.0 && inputs[0].fract() == 0.0,
            "{searcher:?}: {inputs:?}"
        );
        assert_eq!(found.adoption_rates.is_empty(), searcher != Searcher::Ede);
        assert!(found.recommended.predicted_cost <= found.best_trial.as_ref().unwrap().cost);
        assert!(found.headline().starts_with(if found.origin == Origin::Trial { "Tried" } else { "Predicted" }));
        let service = &found.fits[1];
        assert!(service.ten_fold_r2 > 0.99 && service.learning_curve[0].1 < service.ten_fold_r2);
        assert!(service.importance[0] > 1.5 && service.importance[1].abs() < 0.01, "{:?}", service.importance);
    }
}

#[test]
fn the_margin_stops_proposals_from_living_off_lucky_trials() {
    let truly_met = |margin: bool| {
        let mut options = quick();
        options.margin = margin;
        let mins = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8];
        mins.into_iter()
            .filter(|&min| learned(history(500, |_| true), min, options).proposals[0].inputs[0] / 100.0 >= min)
            .count()
    };
    let (with, without) = (truly_met(true), truly_met(false));
    assert!(with >= 5 && without < with, "{with} and {without}");
}

#[test]
fn a_trial_that_no_proposal_beats_is_the_answer_and_gets_no_tick() {
    let (mut table, best) =
        (history(200, |_| true), Trial { inputs: vec![66.0, 0.0, 5.0], cost: 66.0, services: vec![0.7] });
    table.trials.push(best.clone());
    let found = learned(table, 0.7, quick());
    assert_eq!(
        (&found.recommended.inputs, &*found.headline()),
        (&best.inputs, "Tried: a cost of 66, meeting every target")
    );
    assert!(found.meets_mins() && found.standing() == echelon_study::Standing::Close);
}

#[test]
fn thin_noisy_or_short_tables_are_said_to_be_so() {
    let warned = |found: Learned, words: &str| {
        assert!(found.warnings.iter().any(|warning| warning.contains(words)), "{:?}", found.warnings)
    };
    warned(learned(history(30, |_| true), 0.5, quick()), "30 rows are few for 3 inputs");
    warned(learned(history(300, |inputs| inputs[0] < 60.0), 0.9, quick()), "Nothing within the table's ranges");
    let mut noise = history(200, |_| true);
    noise.trials.iter_mut().zip(0..).for_each(|(trial, row)| trial.cost = f64::from(row * 37 % 11));
    warned(learned(noise, 0.5, quick()), "The inputs explain cost poorly");
    let refused = block_on(learn(history(9, |_| true), &[0.5], None, quick(), &Inline::default(), |_, _| {}));
    assert!(refused.unwrap_err().to_string().starts_with("Only 9 rows are usable"));
}

#[test]
fn a_proposal_between_two_arms_of_trials_is_called_far() {
    // Trials varied one input at a time, and the cheap corner needs both changed.
    let mut arms = history(4000, |inputs| inputs[0] < 5.0 || inputs[1] > 95.0);
    arms.trials.iter_mut().for_each(|trial| trial.cost = trial.inputs[1]);
    let found = learned(arms, 0.6, quick());
    assert!(
        found.recommended.is_far && found.warnings.iter().any(|warning| warning.contains("times as far")),
        "{:?}",
        found.recommended
    );
    assert!(!learned(history(500, |_| true), 0.6, quick()).recommended.is_far);
}

#[test]
fn online_rounds_end_cheaper_than_any_sample() {
    let (scenario, workers) = (examples::find("us-distribution").unwrap().scenario(), Inline::default());
    let history = block_on(sample(&scenario, 400, 1, &workers)).unwrap();
    let mut options = quick();
    (options.rounds, options.generations) = (4, 200);
    let found = block_on(learn(history, &[0.93], Some(&scenario), options, &workers, |_, _| {})).unwrap();
    let simulated = found.recommended.simulated.clone().unwrap();
    assert!(simulated.services[0] >= 0.93 && simulated.cost < found.best_trial.as_ref().unwrap().cost);
    assert_eq!(
        (found.rounds[3].best_cost, found.rows),
        (Some(simulated.cost), 400 + found.rounds.iter().map(|round| round.simulated).sum::<usize>())
    );
    assert!(found.headline().starts_with("Simulated"));
}
