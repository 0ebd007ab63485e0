//! Charts of how well the forests fit, and of how the search went.

use super::columns::readable;
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot, Row};
use crate::ui::{Select, Shared, card};
use echelon_model::OrderBy;
use echelon_study::Estimate;
use echelon_study::format::{compact, fixed};
use echelon_study::surrogate::Learned;
use std::rc::Rc;
use yew::prelude::*;

const MOST_INPUTS: usize = 12;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub learned: Shared<Learned>,
}

fn chart(title: &'static str, note: &str, plot: Plot) -> Html {
    card("", title, note, html! { <Chart label={title} plot={Rc::new(plot)} height={190.0} /> })
}

#[component]
pub fn FitCards(Props { learned }: &Props) -> Html {
    let wanted = use_state_eq(|| 0);
    let chosen = (*wanted).min(learned.fits.len() - 1);
    let fit = &learned.fits[chosen];
    let axis = |title: &str| if chosen == 0 { Axis::number(title, "") } else { Axis::percent(title) };
    let error = if chosen == 0 {
        compact(fit.typical_error)
    } else {
        format!("{} points", fixed(100.0 * fit.typical_error, 2))
    };
    let summary = format!(
        "On trials held out, R² is {} out of bag and {} over ten folds, with a typical error of {error}.",
        fixed(fit.out_of_bag_r2, 3),
        fixed(fit.ten_fold_r2, 3)
    );

    let (actual, predicted): (Vec<f64>, _) =
        fit.held_out.iter().map(|&(actual, predicted)| (actual, Some(predicted))).unzip();
    let layers = vec![
        Layer::new("Predicted", Ink::Accent, Mark::Dots(predicted)),
        Layer::new("Exact", Ink::Text, Mark::Line(actual.iter().copied().map(Some).collect())),
    ];
    let scatter = Plot::Xy {
        x: axis(&format!("{}, actual", readable(&fit.name))),
        y: axis("Predicted out of bag"),
        xs: actual,
        layers,
    };
    let (sizes, scores) = fit.learning_curve.iter().map(|&(rows, score)| (rows as f64, Some(score))).unzip();
    let layers = vec![Layer::new("R²", Ink::Accent, Mark::Line(scores))];
    let curve = Plot::Xy {
        x: Axis::number("Trials learned from", "").with_zero(),
        y: Axis::number("Ten-fold R²", ""),
        xs: sizes,
        layers,
    };
    let bar = |(name, &mean): (&String, &f64)| Row {
        label: readable(name),
        value: Estimate { mean, half_width: 0.0 },
        target: None,
        ink: Ink::Accent,
    };
    let mut rows: Vec<Row> = learned.inputs.iter().zip(&fit.importance).map(bar).collect();
    rows.order_by(|a, b| b.value.mean.total_cmp(&a.value.mean));
    rows.truncate(MOST_INPUTS);
    let importance = Plot::Rows {
        heading: "Input",
        axis: Axis::number("Fall in R² when the input is shuffled", "").with_zero(),
        rows,
    };

    let options: Vec<String> = learned.fits.iter().map(|fit| readable(&fit.name)).collect();
    html! {
        <>
            {card("wide", "How well the forest fits", &summary, html! {
                <div class="card-control"><Select label="Forest for" {options} {chosen} choose={move |index| wanted.set(index)} /></div>
            })}
            {chart("Predicted against actual", "Each trial is predicted by trees that were not trained on it.", scatter)}
            {chart("Learning curve", "While it still rises, more trials would help.", curve)}
            {chart("What matters", "How much the predictions depend on each input (permutation importance).", importance)}
        </>
    }
}

pub fn adoption(learned: &Learned) -> Option<Html> {
    let rates = Some(&learned.adoption_rates).filter(|rates| !rates.is_empty())?;
    let strategies =
        [("rand/1", Ink::Accent), ("best/2", Ink::Good), ("current-to-pbest/1", Ink::Bad)].into_iter().enumerate();
    let layers = strategies.map(|(index, (name, ink))| {
        Layer::new(name, ink, Mark::Line(rates.iter().map(|rates| Some(rates[index])).collect()))
    });
    let xs = (1..=rates.len()).map(|generation| generation as f64).collect();
    let plot = Plot::Xy {
        x: Axis::number("Generation", ""),
        y: Axis::percent("Share").with_zero(),
        xs,
        layers: layers.collect(),
    };
    Some(chart("Adoption rates", "The search makes more use of whichever strategy has worked best.", plot))
}

pub fn rounds(learned: &Learned) -> Option<Html> {
    learned.rounds.iter().find_map(|round| round.best_cost)?;
    let costs: Vec<Option<f64>> = learned.rounds.iter().map(|round| round.best_cost).collect();
    let mut layers = vec![Layer::new("Best simulated", Ink::Accent, Mark::Dots(costs))];
    layers.extend(
        learned.best_trial.iter().map(|trial| Layer::new("Best trial before", Ink::Muted, Mark::Rule(trial.cost))),
    );
    let plot = Plot::Xy {
        x: Axis::number("Round", "").with_zero(),
        y: Axis::number(&readable(&learned.cost), ""),
        xs: (1..=learned.rounds.len()).map(|round| round as f64).collect(),
        layers,
    };
    Some(chart("Online rounds", "The least cost that has met the targets.", plot))
}
