//! The Lab's settings.

use crate::ui::{card, choice};
use echelon_study::format::number;
use echelon_study::surrogate::{Options, Searcher, Splits};
use yew::prelude::*;

fn counts(values: &[u32]) -> Vec<(u32, String)> {
    values.iter().map(|&count| (count, if count == 0 { "None".into() } else { number(count.into()) })).collect()
}

pub fn setup(options: &UseStateHandle<Options>, samples: Option<&UseStateHandle<usize>>, has_simulator: bool) -> Html {
    let sizes = [200, 500, 1000, 2000, 5000].map(|count| (count, number(count as f64))).to_vec();
    let margin = (
        "Safety margin",
        "Aims above the target by the prediction's likely error. Without this margin, proposals tend to miss.",
    );
    let rounds = ("Online rounds", "Each round simulates twenty proposals, adds them to the trials and learns again.");
    let searchers = Searcher::ALL.iter().map(|&searcher| (searcher, searcher.label().into())).collect();
    let splits = vec![(Splits::Random, "Best of random thresholds".into()), (Splits::Best, "Best threshold".into())];
    let body = html! {
        <>
            {for samples.map(|samples| choice(("Policies to sample", ""), sizes, samples, |count| count))}
            {choice(margin, vec![(true, "On".into()), (false, "Off".into())], options, |options| &mut options.margin)}
            if has_simulator {
                {choice(rounds, counts(&[0, 3, 5, 10, 20]), options, |options| &mut options.rounds)}
            } else {
                <p class="note">{"These columns are not policies of the open network, so proposals can be predicted but not simulated."}</p>
            }
            <details>
                <summary>{"Advanced"}</summary>
                {choice(("Search", "Each method uses the settings of Liu and Nishi."), searchers, options, |options| &mut options.searcher)}
                {choice(("Generations", "Each generation tries 60 policies."), counts(&[100, 250, 500, 1000]), options, |options| &mut options.generations)}
                {choice(("Proposals", "Each search gives one proposal."), counts(&[1, 6, 12, 30]), options, |options| &mut options.proposals)}
                {choice(("Trees", "Decision trees in each random forest."), counts(&[30, 100, 300]), options, |options| &mut options.trees)}
                {choice(("Splits", "Random thresholds usually predict better."), splits, options, |options| &mut options.splits)}
            </details>
        </>
    };
    card("setup", "Learning", "", body)
}
