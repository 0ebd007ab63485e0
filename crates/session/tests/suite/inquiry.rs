//! What the What if view is asked.

use echelon_session::inquiry::{Inquiry, Question};
use echelon_session::settings::Settings;
use serde_json::json;

#[test]
fn the_chosen_number_of_warehouses_is_kept_and_starts_no_study() {
    let asked = Inquiry::of_value(&json!({"question": "warehouses"})).unwrap();
    assert!(asked.question == Question::Warehouses && asked.warehouses.is_none());
    let chosen = Inquiry { warehouses: Some(3), ..asked.clone() };
    assert_eq!(Inquiry::of_value(&chosen.to_value()).unwrap().warehouses, Some(3));
    assert!(chosen.task(Settings::new(1)) == asked.task(Settings::new(1)));
}
