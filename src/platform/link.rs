//! One worker, held directly so that it can be ended at any moment.

use super::protocol::{BUILD, Reply, decode, encode};
use crate::ui::{programs_folder, site_url};
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use js_sys::Array;
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{MessageEvent, MessagePort, Worker};
use yew::Callback;

/// A worker whose code fails to load raises no event, so silence has to count as failure.
const MS_TO_START: u32 = 60_000;

/// Bytes, and the ports that go with them.
type Message = (JsValue, Array);

/// Dropping it ends the worker.
pub struct Link {
    worker: Worker,
    /// Messages wait here until the worker listens; then it is `None`.
    outbox: Rc<RefCell<Option<Vec<Message>>>>,
    _watchers: ([EventListener; 2], Timeout),
}

impl Link {
    /// `program` is "figures", "worker" or "reader".
    pub fn spawn(program: &str, on_reply: Callback<Reply>) -> Result<Self, String> {
        let worker = Worker::new(&site_url(&format!("{}{program}_loader.js", programs_folder().unwrap_or_default())))
            .map_err(|_| "This browser would not start a worker.")?;
        let outbox = Rc::new(RefCell::new(Some(Vec::new())));
        // Whoever is told may drop this link, which must not happen inside one of its own listeners.
        let tell = move |reply: Reply| {
            let on_reply = on_reply.clone();
            wasm_bindgen_futures::spawn_local(async move { on_reply.emit(reply) });
        };
        let on_message = EventListener::new(&worker, "message", {
            let (worker, outbox, tell) = (worker.clone(), outbox.clone(), tell.clone());
            move |event| match decode(&event.unchecked_ref::<MessageEvent>().data()).unwrap_or_else(Reply::Crashed) {
                Reply::Ready { build } if build == BUILD => {
                    outbox.take().into_iter().flatten().for_each(|message| post(&worker, &message))
                }
                Reply::Ready { .. } => {
                    tell(Reply::Crashed("Echelon has been updated. Save your scenario and reload the page.".into()))
                }
                reply => tell(reply),
            }
        });
        let on_error = EventListener::new(&worker, "error", {
            let tell = tell.clone();
            move |event| {
                tell(Reply::Crashed(
                    event.dyn_ref().map_or("Part of the app could not be loaded.".into(), web_sys::ErrorEvent::message),
                ))
            }
        });
        let deadline = Timeout::new(MS_TO_START, {
            let outbox = outbox.clone();
            move || {
                outbox
                    .borrow()
                    .iter()
                    .for_each(|_| tell(Reply::Crashed("Part of the app did not finish loading.".into())))
            }
        });
        Ok(Self { worker, outbox, _watchers: ([on_message, on_error], deadline) })
    }

    pub fn send(&self, request: &impl serde::Serialize, ports: &[MessagePort]) {
        self.send_message((encode(request), ports.iter().collect()));
    }

    pub fn send_message(&self, message: Message) {
        match &mut *self.outbox.borrow_mut() {
            Some(waiting) => waiting.push(message),
            None => post(&self.worker, &message),
        }
    }

    pub fn is_ready(&self) -> bool {
        self.outbox.borrow().is_none()
    }
}

fn post(worker: &Worker, (bytes, ports): &Message) {
    worker.post_message_with_transfer(bytes, ports).expect("bytes and new ports can always be sent");
}

impl Drop for Link {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
