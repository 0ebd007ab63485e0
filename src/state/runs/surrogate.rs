//! Runs the Lab's learning on a team of its own, which lasts for one run.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::ui::Shared;
use echelon_model::{History, Scenario};
use echelon_study::learn::{Learned, Options};
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Question {
    /// `None` samples the trials from the scenario.
    pub history: Option<Shared<History>>,
    pub samples: usize,
    pub mins: Vec<f64>,
    pub scenario: Option<Shared<Scenario>>,
    pub options: Options,
}

#[derive(Clone, Default, PartialEq)]
pub enum Lesson {
    #[default]
    None,
    /// With its stage and the share done.
    Running(String, f64),
    /// With the seconds that it took.
    Done(Question, Shared<Learned>, f64),
    Failed(String),
}

#[derive(Clone)]
pub struct Learner {
    pub lesson: UseStateHandle<Lesson>,
    errand: Errand,
}

#[hook]
pub fn use_learner() -> Learner {
    Learner { lesson: use_state(Lesson::default), errand: (*use_memo((), |()| Errand::default())).clone() }
}

impl Learner {
    pub fn start(&self, question: Question, workers: usize) {
        let request = Request::Learn {
            history: question.history.as_deref().cloned(),
            samples: question.samples,
            mins: question.mins.clone(),
            scenario: question.scenario.as_deref().map(write_scenario),
            options: question.options,
        };
        let (lesson, started) = (self.lesson.setter(), js_sys::Date::now());
        lesson.set(Lesson::Running("Starting".into(), 0.0));
        self.errand.start(&request, workers, move |reply| {
            lesson.set(match reply {
                Reply::Learning(stage, done) => Lesson::Running(stage, done),
                Reply::Learned(learned) => {
                    Lesson::Done(question.clone(), Shared::new(*learned), (js_sys::Date::now() - started) / 1000.0)
                }
                Reply::Refused(cause) | Reply::Crashed(cause) => Lesson::Failed(cause),
                _ => return,
            })
        });
    }

    pub fn stop(&self) {
        self.errand.stop();
        self.lesson.set(Lesson::None);
    }
}
