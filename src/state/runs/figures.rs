//! Keeps the key figures in step with the scenario: rough at once, then refined, then explained.

use crate::platform::Link;
use crate::platform::protocol::{FIRST_STEP, FiguresRequest, Reply, write_scenario};
use crate::state::optimization::{Phase, Run};
use crate::state::store::{Settings, Store, View};
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::explain::Explanation;
use echelon_study::tradeoff::FrontPoint;
use echelon_study::{Local, Report, Simulation, compile};
use gloo::timers::callback::Timeout;
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// A step that has taken this long when an edit comes is abandoned with its worker.
const MS_OF_PATIENCE: f64 = 700.0;
/// A worker never gives memory back, so one that has traced more stock points than this is ended.
const MOST_FOR_A_KEPT_WORKER: usize = 4000;

/// Each result comes with the scenario it belongs to, which may no longer be the one on screen.
#[derive(Clone, Default, PartialEq)]
pub struct Figures {
    pub latest: Option<(Shared<Scenario>, Shared<Report>)>,
    /// For a production scenario, in place of the others: its plan, if it has one.
    pub plan: Option<(Shared<Scenario>, Option<Shared<FrontPoint>>)>,
    pub is_final: bool,
    pub analysis: Option<Shared<Analysis>>,
    /// What Optimize would recommend, for a small network.
    pub best: Option<super::best::Best>,
    pub failure: Option<String>,
    /// How many workers have crashed and been replaced.
    pub replaced: u32,
}

pub struct Analysis {
    pub scenario: Shared<Scenario>,
    pub report: Shared<Report>,
    pub explanation: Explanation,
    pub total_costs: Vec<f64>,
}

impl Figures {
    pub fn report(&self) -> Option<&Shared<Report>> {
        self.latest.as_ref().map(|(_, report)| report)
    }
}

type Question = (Shared<Scenario>, u64, Option<u32>);

#[derive(Default)]
struct Session {
    link: Option<Link>,
    /// What the worker is busy with, and since when.
    running: Option<(Shared<Scenario>, f64)>,
    waiting: Option<Question>,
    last: Option<Question>,
    /// The last question, until a worker has crashed on it once.
    retry: Option<Question>,
    figures: Figures,
}

#[hook]
pub fn use_figures(store: &Store) -> Figures {
    let (session, redraw) = (use_mut_ref(Session::default), use_force_update());
    let Settings { seed, replications, .. } = store.settings;
    // The orders need no simulation, and thousands of items would keep a core from them.
    let question = (store.can_run() && store.view != View::Orders && !store.is_on_desk())
        .then(|| (store.scenario.clone(), seed, replications));
    let current = session.clone();
    use_effect_with(question, move |question| {
        if let Some(question) = question.as_ref().filter(|&question| current.borrow().last.as_ref() != Some(question)) {
            let is_first = current.borrow_mut().last.replace(question.clone()).is_none();
            current.borrow_mut().waiting = Some(question.clone());
            current.borrow_mut().retry = Some(question.clone());
            let Some(figures) = is_first.then(|| first_figures(question)).flatten() else {
                return ask(&current, &redraw);
            };
            current.borrow_mut().figures = figures;
            redraw.force_update();
            Timeout::new(0, move || ask(&current, &redraw)).forget();
        }
    });
    session.borrow().figures.clone()
}

/// While the scenario is just what was recommended, its targets stand as their confirmation found them. That had many
/// more runs than these figures, of whose hundreds of targets one may fall short by chance.
#[hook]
pub fn use_confirmed(figures: Figures, run: Option<&Run>) -> Figures {
    let found = run.and_then(|run| match &run.phase {
        Phase::Done(found) => Some((run.scenario.clone(), found.clone())),
        _ => None,
    });
    let confirmed = use_memo((figures.latest.clone(), found), |(latest, found)| {
        let ((scenario, report), (searched, found)) = latest.as_ref().zip(found.as_ref())?;
        let (report, mut applied) = (found.with_evidence(report)?, searched.bare());
        found.apply_to(&mut applied);
        (applied == scenario.bare()).then(|| (scenario.clone(), Shared::new(report)))
    });
    Figures { latest: (*confirmed).clone().or(figures.latest), ..figures }
}

/// The page takes the first step of a small network itself, so that its figures wait for no second program.
fn first_figures((scenario, seed, replications): &Question) -> Option<Figures> {
    let rows = (scenario.stock.len() + scenario.demand.len()) as u64;
    let is_small = rows * (u64::from(scenario.days) + u64::from(scenario.warm_up_days)) <= FIRST_STEP;
    let network = is_small.then(|| compile(scenario))?.ok()?;
    let mut simulation = Simulation::new(&network, *seed, *replications);
    pollster::block_on(simulation.advance(FIRST_STEP, &Local::narrow())).ok()?;
    let latest = Some((scenario.clone(), Shared::new(simulation.report()?)));
    Some(Figures { latest, is_final: simulation.is_finished(), ..Figures::default() })
}

fn ask(shared: &Rc<RefCell<Session>>, redraw: &UseForceUpdateHandle) {
    let session = &mut *shared.borrow_mut();
    let now = js_sys::Date::now();
    if session.running.as_ref().is_some_and(|(_, since)| now - since > MS_OF_PATIENCE)
        && session.link.as_ref().is_some_and(Link::is_ready)
    {
        (session.link, session.running) = (None, None);
    }
    let Some((scenario, seed, replications)) = session.waiting.take_if(|_| session.running.is_none()) else { return };
    let on_reply = {
        let (shared, redraw) = (shared.clone(), redraw.clone());
        Callback::from(move |reply| {
            shared.borrow_mut().receive(reply);
            ask(&shared, &redraw);
            redraw.force_update();
        })
    };
    match session.link.take().map_or_else(|| Link::spawn("figures", on_reply.clone()), Ok) {
        Ok(link) => {
            link.send(&FiguresRequest::Simulate { scenario: write_scenario(&scenario), seed, replications }, &[]);
            (session.link, session.running) = (Some(link), Some((scenario, now)));
        }
        Err(cause) => wasm_bindgen_futures::spawn_local(async move { on_reply.emit(Reply::Crashed(cause)) }),
    }
}

impl Session {
    fn receive(&mut self, reply: Reply) {
        let running = self.running.take().map(|(scenario, _)| scenario);
        match (reply, running, self.figures.latest.clone()) {
            (Reply::Figures { report, is_final }, Some(scenario), _) => {
                let latest = Some((scenario.clone(), Shared::new(*report)));
                self.figures =
                    Figures { latest, is_final, plan: None, failure: None, ..std::mem::take(&mut self.figures) };
                if let (None, Some(link)) = (&self.waiting, &self.link) {
                    link.send(&FiguresRequest::Continue, &[]);
                    self.running = Some((scenario, js_sys::Date::now()));
                }
            }
            (Reply::Planned(point), Some(scenario), _) => {
                let plan = Some((scenario, point.map(|point| Shared::new(*point))));
                self.figures = Figures { plan, is_final: true, replaced: self.figures.replaced, ..Figures::default() };
            }
            (Reply::Explained { explanation, total_costs }, _, Some((scenario, report))) => {
                self.link.take_if(|_| scenario.stock.len() > MOST_FOR_A_KEPT_WORKER);
                self.figures.analysis = Some(Shared::new(Analysis { scenario, report, explanation, total_costs }));
            }
            (Reply::Crashed(_), ..) if self.retry.is_some() => {
                (self.link, self.waiting) = (None, self.retry.take());
                self.figures.replaced += 1;
            }
            (Reply::Refused(cause) | Reply::Crashed(cause), ..) => {
                self.figures.failure.get_or_insert(cause);
                self.link = None;
            }
            _ => {}
        }
    }
}
