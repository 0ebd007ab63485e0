//! A lesson as the page holds it.

use crate::Shared;
use echelon_study::lessons::{BUILT_IN, Lesson};
use serde_json::Value;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub struct OpenLesson {
    /// Of a built-in one.
    pub id: Option<&'static str>,
    pub json: Rc<str>,
    /// Whether the page's address has it.
    pub is_linked: bool,
    pub lesson: Shared<Lesson>,
}

impl OpenLesson {
    pub fn of_json(json: &str) -> Result<Self, String> {
        Ok(Self { id: None, is_linked: false, json: json.into(), lesson: Shared::new(Lesson::from_json(json)?) })
    }

    /// Whether some JSON means to be a lesson, however faulty.
    pub fn is_meant(json: &str) -> bool {
        json.contains("\"lesson\"")
            && serde_json::from_str::<Value>(json).is_ok_and(|value| value.get("lesson").is_some())
    }

    pub fn built_in(id: &str) -> Option<Self> {
        let &(id, json) = BUILT_IN.iter().find(|lesson| lesson.0 == id)?;
        Some(Self { id: Some(id), ..Self::of_json(json).ok()? })
    }

    /// A link has a built-in lesson's id, or the whole of another.
    pub fn to_link(&self) -> Value {
        self.id.map_or_else(|| serde_json::from_str(&self.json).unwrap_or_default(), Value::from)
    }

    pub fn of_link(value: &Value) -> Result<Self, String> {
        match value.as_str() {
            Some(id) => Self::built_in(id).ok_or_else(|| format!("There is no lesson \"{id}\".")),
            None => Ok(Self { is_linked: true, ..Self::of_json(&format!("{value:#}"))? }),
        }
    }
}
