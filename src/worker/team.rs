//! Backs the studies with Web Workers. The leader does the first share of every batch itself, and reaches
//! its helpers through ports, so the page's thread is never in the way.

use crate::platform::protocol::{decode, encode, read_scenario, write_scenario};
use echelon_study::{Done, Engine, Error, Job, Keep, Network, Queue, Workers, compile};
use futures::channel::{mpsc, oneshot};
use futures::{FutureExt, StreamExt};
use gloo::events::EventListener;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Event, MessageChannel, MessageEvent, MessagePort};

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
        let (answer, sent) = (next_message(&self.port), self.send(assignment));
        async move {
            sent?;
            decode(&answer.await?).map_err(Error::Worker)
        }
    }

    fn send(&self, assignment: Assignment) -> Result<(), Error> {
        self.port.post_message(&encode(&assignment)).map_err(|_| Error::Worker("A helper could not be reached.".into()))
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

    /// The leader cannot hand out while it works itself, so each helper has a second job waiting until near the end.
    async fn queue(&self, jobs: Queue<'_, Job>, keep: Keep<'_, Done>) -> Result<(), Error> {
        let (sender, mut answers) = mpsc::unbounded();
        let listen = |(nth, helper): (usize, &Helper)| {
            let sender = sender.clone();
            EventListener::new(&helper.port, "message", move |event| drop(sender.unbounded_send((nth, data_of(event)))))
        };
        let _listening: Vec<_> = self.helpers.iter().enumerate().map(listen).collect();
        // By helper, the places of the jobs that it has. It answers in their order.
        let (mut given, mut next) = (vec![VecDeque::new(); self.helpers.len()], 0);
        loop {
            let answer = match answers.next().now_or_never().flatten() {
                Some(answer) => Some(answer),
                None => match jobs.next() {
                    Some(job) => {
                        let left = jobs.size_hint().1.unwrap_or(usize::MAX);
                        let most = [left > 0, left >= self.count()].into_iter().filter(|&more| more).count();
                        let idlest = (0..given.len()).min_by_key(|&nth| given[nth].len());
                        if let Some(nth) = idlest.filter(|&nth| given[nth].len() < most) {
                            self.helpers[nth].send((None, job))?;
                            given[nth].push_back(next);
                        } else {
                            keep(next, self.own.borrow_mut().run(None, &job));
                            let_messages_in().await;
                        }
                        next += 1;
                        None
                    }
                    None if given.iter().all(VecDeque::is_empty) => return Ok(()),
                    None => answers.next().await,
                },
            };
            if let Some((place, data)) = answer.and_then(|(nth, data)| Some((given[nth].pop_front()?, data))) {
                keep(place, decode(&data).map_err(Error::Worker)?);
            }
        }
    }
}

fn data_of(event: &Event) -> JsValue {
    event.unchecked_ref::<MessageEvent>().data()
}

fn next_message(port: &MessagePort) -> impl Future<Output = Result<JsValue, Error>> + use<> {
    let (sender, receiver) = oneshot::channel();
    let listener = EventListener::once(port, "message", |event| drop(sender.send(data_of(event))));
    async move {
        let _listening = listener;
        receiver.await.map_err(|error| Error::Worker(error.to_string()))
    }
}

/// Waits for a message to itself, since a timer would take 4 ms.
async fn let_messages_in() {
    let Ok(channel) = MessageChannel::new() else { return };
    let echo = next_message(&channel.port1());
    channel.port1().start();
    if channel.port2().post_message(&JsValue::NULL).is_ok() {
        drop(echo.await);
    }
    channel.port1().close();
}

/// Does the leader's jobs for good. A panic reaches the page, which then replaces the whole team.
pub fn help(leader: MessagePort) {
    let (mut engine, mut network, port) = (Engine::default(), None, leader.clone());
    let listener = EventListener::new(&leader, "message", move |event| {
        let (scenario, job): Assignment = decode(&data_of(event)).expect("the leader has this build");
        if let Some(scenario) = scenario {
            network = read_scenario(&scenario).ok().and_then(|scenario| compile(&scenario).ok());
        }
        let done = engine.run(network.as_ref(), &job);
        port.post_message(&encode(&done)).expect("bytes can always be sent");
    });
    listener.forget();
    leader.start();
}
