//! Backs the studies with Web Workers. The leader does the first share of every batch itself, and reaches
//! its helpers through ports, so the page's thread is never in the way.

use crate::platform::protocol::{decode, encode, read_scenario, write_scenario};
use echelon_study::{Done, Engine, Error, Job, Network, Workers, compile};
use futures::channel::oneshot;
use gloo::events::EventListener;
use std::cell::RefCell;
use std::sync::Arc;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, MessagePort};

/// A job, with its scenario unless that is the last job's.
type Assignment = (Option<String>, Job);

#[derive(Default)]
pub struct Team {
    own: RefCell<Engine>,
    helpers: Vec<Helper>,
}

struct Helper {
    port: MessagePort,
    knows: RefCell<Option<Arc<Network>>>,
}

impl Team {
    pub fn with_helpers(ports: impl Iterator<Item = MessagePort>) -> Self {
        let helpers = ports.inspect(MessagePort::start).map(|port| Helper { port, knows: RefCell::default() });
        Self { own: RefCell::default(), helpers: helpers.collect() }
    }
}

impl Helper {
    /// Sends at once; only the answer is awaited.
    fn assign(&self, network: Option<&Arc<Network>>, job: Job) -> impl Future<Output = Result<Done, Error>> + use<> {
        let is_new = |network: &&Arc<Network>| {
            !self.knows.replace(Some(Arc::clone(network))).is_some_and(|known| Arc::ptr_eq(&known, network))
        };
        let assignment: Assignment =
            (network.filter(is_new).map(|network| write_scenario(network.valid().scenario())), job);
        let (sender, receiver) = oneshot::channel();
        let listener = EventListener::once(&self.port, "message", |event| {
            drop(sender.send(event.unchecked_ref::<MessageEvent>().data()))
        });
        let sent = self.port.post_message(&encode(&assignment));
        async move {
            let _listening = listener;
            sent.map_err(|_| Error::Worker("A helper could not be reached.".into()))?;
            decode(&receiver.await.map_err(|error| Error::Worker(error.to_string()))?).map_err(Error::Worker)
        }
    }
}

impl Workers for Team {
    fn count(&self) -> usize {
        1 + self.helpers.len()
    }

    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error> {
        let mut jobs = jobs.into_iter();
        let own = jobs.next();
        let answers: Vec<_> = self.helpers.iter().zip(jobs).map(|(helper, job)| helper.assign(network, job)).collect();
        let mut done: Vec<Done> = own.iter().map(|job| self.own.borrow_mut().run(network, job)).collect();
        for answer in answers {
            done.push(answer.await?);
        }
        Ok(done)
    }
}

/// Does the leader's jobs for good. A panic reaches the page, which then replaces the whole team.
pub fn help(leader: MessagePort) {
    let (mut engine, mut network, port) = (Engine::default(), None, leader.clone());
    let listener = EventListener::new(&leader, "message", move |event| {
        let (scenario, job): Assignment =
            decode(&event.unchecked_ref::<MessageEvent>().data()).expect("the leader has this build");
        if let Some(scenario) = scenario {
            network = read_scenario(&scenario).ok().and_then(|scenario| compile(&scenario).ok());
        }
        let done = engine.run(network.as_ref(), &job);
        port.post_message(&encode(&done)).expect("bytes can always be sent");
    });
    listener.forget();
    leader.start();
}
