use echelon_study::Inline;
use echelon_study::lessons::{BUILT_IN, Lesson, Worked};

fn worked(id: &str) -> (Lesson, Worked) {
    let lesson = Lesson::from_json(BUILT_IN.iter().find(|lesson| lesson.0 == id).unwrap().1).unwrap();
    let worked = pollster::block_on(lesson.work(&Inline::default(), drop)).unwrap();
    let start = [0, 1].map(|index| {
        lesson
            .controls
            .get(index)
            .map_or(0, |control| control.values.iter().position(|value| *value == control.start).unwrap())
    });
    assert!(!lesson.check(&worked, lesson.cell(start)).0, "{id} is answered before it is begun");
    (lesson, worked)
}

/// The values of the controls, and the figures, at the first right answer.
fn answer((lesson, worked): &(Lesson, Worked)) -> (Vec<f64>, &[f64]) {
    let cell = (0..worked.cells.len())
        .find(|&cell| lesson.check(worked, cell).1.ends_with(", the least that works."))
        .unwrap();
    let count = lesson.controls[0].values.len();
    let values = lesson
        .controls
        .iter()
        .zip([cell % count, cell / count])
        .map(|(control, place)| control.values[place])
        .collect();
    (values, &worked.cells[cell])
}

#[test]
fn the_formulas_are_the_textbooks_and_ask_for_too_much_stock() {
    let both = worked("reorder-points");
    // 40 + 1.645 × 10 × √4, and √(2 × 80 × 10 ÷ 0.1).
    assert_eq!(both.1.formulas.iter().map(|value| value.unwrap().round()).collect::<Vec<_>>(), [73.0, 126.0]);
    assert!(answer(&both).0[0] < 60.0);
}

#[test]
fn the_two_fill_rates_differ() {
    let both = worked("fill-rates");
    let figures = answer(&both).1;
    assert!(figures[1] - figures[0] > 0.02, "{figures:?}");
}

#[test]
fn shops_need_at_least_twice_the_safety_stock_of_a_depot() {
    let both = worked("pooling");
    let apart = both.0.controls[0].values[both.1.cells.iter().position(|figures| figures[1] >= 0.95).unwrap()];
    assert!(apart - 60.0 >= 2.0 * (answer(&both).0[0] - 60.0), "{apart}");
}

#[test]
fn the_bullwhip_grows_upstream_and_binds() {
    let both = worked("bullwhip");
    let figures = answer(&both).1;
    assert!(figures[0] > figures[1] && figures[1] > figures[2] && figures[2] > 1.0);
    assert!(both.1.cells.iter().any(|other| other[3] < figures[3]));
}

#[test]
fn a_depot_that_keeps_nothing_is_dear_and_the_best_one_is_sometimes_short() {
    let both = worked("each-alone");
    let alone =
        both.1.cells[..both.0.controls[0].values.len()].iter().map(|figures| figures[0]).fold(f64::MAX, f64::min);
    let figures = answer(&both).1;
    assert!(alone > 1.2 * figures[0] && figures[3] < 0.98, "{alone} {figures:?}");
}

#[test]
fn two_runs_flatter() {
    let both = worked("noise");
    let hasty = both.1.cells.iter().position(|figures| figures[0] >= 0.95).unwrap();
    assert!(both.0.controls[0].values[hasty] + 10.0 <= answer(&both).0[0], "{hasty}");
    assert!(both.0.check(&both.1, hasty).1.contains("which is under 95.0%"));
}

#[test]
fn a_faulty_lesson_is_refused_with_its_place() {
    let changed = |old: &str, new: &str| Lesson::from_json(&BUILT_IN[0].1.replacen(old, new, 1));
    for (old, new, said) in [
        ("\"lesson\": 1", "\"lesson\": 2", "newer"),
        ("\"start\": 28", "\"start\": 29", "controls"),
        ("\"moral\"", "\"morale\"", "line"),
        ("\"least\": \"Total", "\"least\": \"No", "least"),
    ] {
        assert!(changed(old, new).unwrap_err().contains(said), "{said}");
    }
    let error =
        pollster::block_on(changed("/cost/total", "/cost/all").unwrap().work(&Inline::default(), drop)).unwrap_err();
    assert!(error.to_string().contains("/cost/all/mean"));
}
