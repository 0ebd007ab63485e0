use echelon_study::Inline;
use echelon_study::lessons::{BUILT_IN, Lesson, Worked};
use serde_json::json;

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
        .find(|&cell| lesson.check(worked, cell).1.ends_with(", the least that works among these choices."))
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

#[test]
fn the_number_of_warehouses_that_freight_alone_would_choose_is_wrong() {
    let both = worked("warehouses");
    let (lesson, cells) = (&both.0, &both.1.cells);
    let hasty =
        (0..cells.len()).min_by(|&a, &b| (cells[a][1] + cells[a][2]).total_cmp(&(cells[b][1] + cells[b][2]))).unwrap();
    assert!(!lesson.check(&both.1, hasty).0 && (2.0..=hasty as f64).contains(&answer(&both).0[0]), "{hasty}");
    assert_eq!(lesson.network_at(&both.1, 5).unwrap().stock.len(), 6);
}

#[test]
fn a_teachers_lesson_may_seek_the_most_and_have_positions_that_cannot_run() {
    let mut scenario = echelon_model::examples::find("single-site").unwrap().scenario().to_value();
    (scenario["$schema"], scenario["days"]) = ("scenario.schema.json".into(), 200.into());
    let control = |field: &str, values: [u32; 3]| json!({"label": field, "values": values, "start": values[0], "edits": [{"do": "set", "table": "stock", "field": field}]});
    let mut json = json!({
        "lesson": 1, "title": "", "text": [], "question": "", "moral": "", "seed": 1, "replications": 5, "scenario": scenario,
        "controls": [control("reorder_point", [0, 4, 12]), control("order_up_to", [6, 10, 30])],
        "figures": [{"label": "Profit", "chart": "", "of": "/profit/mean"}], "most": "Profit"
    });
    let lesson = Lesson::from_json(&json.to_string()).unwrap();
    let worked = pollster::block_on(lesson.work(&Inline::default(), drop)).unwrap();
    // The optimum is (4, 10).
    assert_eq!((0..9).filter(|&cell| lesson.check(&worked, cell).0).collect::<Vec<_>>(), [lesson.cell([1, 1])]);
    assert!(lesson.check(&worked, 0).1.ends_with("higher.") && lesson.check(&worked, 2).1.contains("(12) is above"));

    json["tolerance"] = 5.into();
    assert_eq!((lesson.doubts().len(), Lesson::from_json(&json.to_string()).unwrap().doubts().len()), (0, 1));
    json["controls"][1]["edits"][0]["field"] = "quantity".into();
    assert!(Lesson::from_json(&json.to_string()).unwrap().doubts()[0].contains("change nothing"));
    json["scenario"]["stock"][0]["holding_cost"] = (-1).into();
    assert!(Lesson::from_json(&json.to_string()).unwrap_err().contains("holding_cost"));
    json["scenario"]["dais"] = 5.into();
    assert!(Lesson::from_json(&json.to_string()).unwrap_err().contains("\"days\""));
}

#[test]
fn a_lesson_that_no_position_solves_is_known_as_such() {
    let (mut lesson, worked) = worked("fill-rates");
    assert!(lesson.can_be_solved(&worked));
    lesson.figures[0].min = Some(1e12);
    assert!(!lesson.can_be_solved(&worked));
}
