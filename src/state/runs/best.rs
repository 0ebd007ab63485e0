//! Keeps Optimize's answer for a small network in step with its edits, so that the key figures can show it.

use crate::platform::Link;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::state::store::{Store, View};
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::optimize::{Options, Recommendation};
use gloo::timers::callback::Timeout;
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// Rows of stock and of demand, times the days. Optimize then takes about half a second on one core.
const MOST_WORK: usize = 10_000;
/// A network that takes longer, as one with rare events may, is left to the button from then on.
const MS_OF_PATIENCE: u32 = 6000;

/// With the scenario that it belongs to, which may no longer be the one on screen.
pub type Best = (Shared<Scenario>, Shared<Recommendation>);
type Question = (Shared<Scenario>, u64);

#[derive(Default)]
struct Session {
    link: Option<Link>,
    running: Option<(Shared<Scenario>, Timeout)>,
    waiting: Option<Question>,
    last: Option<Question>,
    best: Option<Best>,
    has_given_up: bool,
}

fn is_small(scenario: &Scenario) -> bool {
    let work = (scenario.stock.len() + scenario.demand.len()) * (scenario.days + scenario.warm_up_days) as usize;
    work <= MOST_WORK && !scenario.stock.is_empty() && scenario.sales.is_empty() && !scenario.has_placeholder_costs()
}

/// It waits until `is_free`, so that it delays neither the first figures nor a search that was asked for.
#[hook]
pub fn use_best(store: &Store, is_free: bool) -> Option<Best> {
    let (session, redraw) =
        (use_memo(store.document, |_| Rc::new(RefCell::new(Session::default()))), use_force_update());
    let is_wanted = store.can_run() && !store.is_plant() && store.view != View::Learn && is_small(&store.scenario);
    let question = (is_wanted && is_free).then(|| (store.scenario.clone(), store.settings.seed));
    let current = Rc::clone(&session);
    use_effect_with(question, move |question| {
        if question.is_some() && current.borrow().last != *question {
            current.borrow_mut().last.clone_from(question);
            current.borrow_mut().waiting.clone_from(question);
            ask(&current, &redraw);
        }
    });
    session.borrow().best.clone().filter(|_| is_wanted)
}

/// The worker's listeners hold the session weakly, so that opening another scenario ends the worker.
fn ask(shared: &Rc<RefCell<Session>>, redraw: &UseForceUpdateHandle) {
    let session = &mut *shared.borrow_mut();
    let Some((scenario, seed)) = session.waiting.take_if(|_| session.running.is_none() && !session.has_given_up) else {
        return;
    };
    let (weak, redraw) = (Rc::downgrade(shared), redraw.clone());
    let on_reply = Callback::from(move |reply| {
        if let Some(shared) = weak.upgrade().filter(|_| !matches!(reply, Reply::Progress(..))) {
            shared.borrow_mut().receive(reply);
            ask(&shared, &redraw);
            redraw.force_update();
        }
    });
    let Ok(link) = session.link.take().map_or_else(|| Link::spawn("worker", on_reply.clone()), Ok) else { return };
    let mut options = Options::default();
    options.seed = seed;
    link.send(
        &Request::Optimize { scenario: write_scenario(&scenario), options, finished: Vec::new(), stopped_at: None },
        &[],
    );
    let give_up =
        move || wasm_bindgen_futures::spawn_local(async move { on_reply.emit(Reply::Crashed(String::new())) });
    (session.link, session.running) = (Some(link), Some((scenario, Timeout::new(MS_OF_PATIENCE, give_up))));
}

impl Session {
    fn receive(&mut self, reply: Reply) {
        self.best = match (reply, self.running.take()) {
            (Reply::Recommended(found), Some((scenario, _))) => Some((scenario, Shared::new(*found))),
            (Reply::Refused(_), _) => None,
            _ => {
                (self.link, self.has_given_up) = (None, true);
                None
            }
        };
    }
}
