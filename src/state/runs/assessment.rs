//! Sets whichever answer the user has picked beside the scenario that it was found for.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::state::store::{Settings, use_store};
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::Standing;
use echelon_study::advice::Assessment;
use gloo::timers::callback::Timeout;
use yew::prelude::*;

/// So that dragging a slider starts no team at each point on the way.
const MS_OF_REST: u32 = 120;

#[derive(Clone, PartialEq)]
pub enum Assessed {
    Waiting,
    Done(Shared<Assessment>),
    Failed(String),
}

impl Assessed {
    pub fn standing(&self) -> Option<Standing> {
        match self {
            Self::Waiting => None,
            Self::Done(assessment) => Some(assessment.judgement.standing()),
            Self::Failed(_) => Some(Standing::Close),
        }
    }
}

/// `None` without a changed scenario.
#[hook]
pub fn use_assessment(base: &Shared<Scenario>, changed: Option<Shared<Scenario>>) -> Option<Assessed> {
    let (Settings { seed, workers, .. }, known) = (use_store().settings, use_state(|| None));
    let question = changed.map(|changed| (base.clone(), changed, seed));
    let set = known.setter();
    use_effect_with(question.clone(), move |question| {
        let errand = Errand::default();
        let timer = question.clone().map(|question| {
            let errand = errand.clone();
            Timeout::new(MS_OF_REST, move || {
                let request =
                    Request::Assess { base: write_scenario(&question.0), changed: write_scenario(&question.1), seed };
                errand.start(&request, workers, move |reply| match reply {
                    Reply::Assessed(found) => set.set(Some((question.clone(), Assessed::Done(Shared::new(*found))))),
                    Reply::Refused(cause) | Reply::Crashed(cause) => {
                        set.set(Some((question.clone(), Assessed::Failed(cause))))
                    }
                    _ => {}
                });
            })
        });
        move || {
            drop(timer);
            errand.stop();
        }
    });
    let question = question?;
    Some((*known).clone().filter(|known| known.0 == question).map_or(Assessed::Waiting, |known| known.1))
}
