//! Runs the Lab's learning on a team of its own, which lasts for one run.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::ui::Shared;
use echelon_model::{History, Scenario};
use echelon_study::surrogate::{Learned, Options};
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
pub enum Training {
    #[default]
    None,
    /// With its stage and the share done.
    Running(String, f64),
    /// With the seconds that it took.
    Done(Question, Shared<Learned>, f64),
    Failed(String),
}

#[derive(Clone)]
pub struct Trainer {
    pub training: UseStateHandle<Training>,
    errand: Errand,
}

#[hook]
pub fn use_surrogate() -> Trainer {
    Trainer { training: use_state(Training::default), errand: (*use_memo((), |()| Errand::default())).clone() }
}

impl Trainer {
    pub fn start(&self, question: Question, workers: usize) {
        let request = Request::Surrogate {
            history: question.history.as_deref().cloned(),
            samples: question.samples,
            mins: question.mins.clone(),
            scenario: question.scenario.as_deref().map(write_scenario),
            options: question.options,
        };
        let (training, started) = (self.training.setter(), js_sys::Date::now());
        training.set(Training::Running("Starting".into(), 0.0));
        self.errand.start(&request, workers, move |reply| {
            training.set(match reply {
                Reply::Learning(stage, done) => Training::Running(stage, done),
                Reply::Learned(learned) => {
                    Training::Done(question.clone(), Shared::new(*learned), (js_sys::Date::now() - started) / 1000.0)
                }
                Reply::Refused(cause) | Reply::Crashed(cause) => Training::Failed(cause),
                _ => return,
            })
        });
    }

    pub fn stop(&self) {
        self.errand.stop();
        self.training.set(Training::None);
    }
}
