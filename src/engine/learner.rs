//! Runs the Lab's learning on a team of its own, which lasts for one run.

use super::link::Link;
use super::team::hire;
use crate::ui::Shared;
use crate::worker::protocol::{Reply, Request, write_scenario};
use echelon_model::{History, Scenario};
use echelon_study::learn::{Learned, Options};
use std::cell::RefCell;
use std::rc::Rc;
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
    team: Rc<RefCell<Vec<Link>>>,
}

#[hook]
pub fn use_learner() -> Learner {
    Learner { lesson: use_state(Lesson::default), team: use_mut_ref(Vec::new) }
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
        let (team, lesson, started) = (self.team.clone(), self.lesson.setter(), js_sys::Date::now());
        let on_reply = Callback::from(move |reply| {
            // A last word from a team that has been stopped.
            if team.borrow().is_empty() {
                return;
            }
            lesson.set(match reply {
                Reply::Learning(stage, done) => return lesson.set(Lesson::Running(stage, done)),
                Reply::Learned(learned) => {
                    Lesson::Done(question.clone(), Shared::new(*learned), (js_sys::Date::now() - started) / 1000.0)
                }
                Reply::Refused(cause) | Reply::Crashed(cause) => Lesson::Failed(cause),
                _ => return,
            });
            team.take();
        });
        self.lesson.set(hire(workers, &on_reply).map_or_else(Lesson::Failed, |team| {
            team[0].send(&request, &[]);
            self.team.replace(team);
            Lesson::Running("Starting".into(), 0.0)
        }));
    }

    pub fn stop(&self) {
        self.team.take();
        self.lesson.set(Lesson::None);
    }
}
