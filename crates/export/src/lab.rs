//! A series of the method lab as tables.

use crate::sheets::yes_or_no;
use echelon_files::{Cell, Sheet};
use echelon_study::benchmark::{Marks, Standings};

const MARKS: [&str; 6] = ["Score", "Mean rank", "On target", "Success", "Median gap", "Median speed"];
const FIVE: [&str; 5] = ["Least", "Lower quartile", "Median", "Upper quartile", "Greatest"];

fn marks(marks: &Marks) -> Vec<Cell> {
    let gap = marks.gaps.map_or(Cell::Empty, |gaps| Cell::Share(gaps[2]));
    vec![
        marks.score.into(),
        marks.mean_rank.into(),
        Cell::Share(marks.on_target),
        Cell::Share(marks.success),
        gap,
        marks.speeds[2].into(),
    ]
}

pub fn of_standings(standings: &Standings) -> Vec<Sheet> {
    let Standings { methods, trials, effects, runs, .. } = standings;
    let label =
        |key: &str| methods.iter().find(|method| method.method == key).map_or("", |method| &method.label).into();
    let of_methods = methods.iter().map(|method| {
        [
            vec![label(&method.method)],
            marks(&method.marks),
            vec![method.best_quarter.score.into(), method.p_value.into()],
        ]
        .concat()
    });
    let of_trials = trials.iter().map(|each| {
        [
            vec![label(&each.trial.method), each.trial.settings_label().into()],
            marks(&each.marks),
            vec![yes_or_no(each.in_best_quarter)],
        ]
        .concat()
    });
    let boxes = methods.iter().flat_map(|method| {
        let rows = [
            ("Gap", method.marks.gaps.map(|gaps| gaps.map(Cell::Share))),
            ("Speed", Some(method.marks.speeds.map(Cell::from))),
        ];
        rows.into_iter()
            .filter_map(move |(name, five)| Some([&[label(&method.method), name.into()][..], &five?].concat()))
    });
    let levels = effects.iter().flat_map(|effect| {
        effect.levels.iter().map(move |(value, rank)| {
            vec![label(&effect.method), effect.setting.as_str().into(), value.as_str().into(), (*rank).into()]
        })
    });
    let curves = standings.curve_at.iter().enumerate().map(|(step, &at)| {
        [f64::from(at).into()]
            .into_iter()
            .chain(methods.iter().map(|method| method.curve[step].map_or(Cell::Empty, Cell::Share)))
            .collect()
    });
    let in_order = standings.series.trials().unwrap_or_default();
    let of_runs = runs.iter().zip(in_order.iter().cycle()).map(|(run, trial)| {
        let figures = [
            (run.number / in_order.len() + 1) as f64,
            run.loss,
            run.violation,
            run.best_at.into(),
            run.candidates.into(),
        ];
        [&[label(&trial.method), trial.settings_label().into()][..], &figures.map(Cell::from)].concat()
    });
    let bins = standings
        .bin_gaps()
        .into_iter()
        .zip(&standings.histogram)
        .map(|(gap, &share)| vec![Cell::Share(gap), Cell::Share(share)]);
    let mut sheets = vec![
        Sheet::new("Methods", &[&["Method"][..], &MARKS, &["Best quarter", "p"]].concat(), of_methods),
        Sheet::new("Settings tried", &[&["Method", "Settings"][..], &MARKS, &["In best quarter"]].concat(), of_trials),
        Sheet::new("Main effects", &["Method", "Setting", "Value", "Mean rank"], levels),
        Sheet::new("Box plots", &[&["Method", "Of"][..], &FIVE].concat(), boxes),
        Sheet::new(
            "Convergence",
            &["Candidates"].into_iter().chain(methods.iter().map(|method| &*method.label)).collect::<Vec<_>>(),
            curves,
        ),
        Sheet::new("Candidates", &["Gap", "Share"], bins),
        Sheet::new(
            "Runs",
            &["Method", "Settings", "Repeat", "Loss", "Targets missed by", "Best found at", "Candidates"],
            of_runs,
        ),
    ];
    sheets.retain(|sheet| !sheet.rows.is_empty());
    sheets
}
