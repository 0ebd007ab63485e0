//! Asking the worker that reads and writes files.

use super::link::Link;
use super::protocol::{FileRequest, Reply, encode};
use echelon_files::Grid;
use futures::channel::oneshot::{self, Sender};
use js_sys::Array;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use wasm_bindgen::JsValue;
use web_sys::Blob;
use yew::Callback;

pub const NO_ANSWER: &str = "The reader gave no answer.";

struct Hired {
    link: Link,
    /// Those that it has been given. It knows each by its place here.
    files: Vec<Blob>,
    /// It answers in order.
    waiting: Rc<RefCell<VecDeque<Sender<Reply>>>>,
}

impl Hired {
    fn new(progress: Callback<f64>) -> Result<Self, String> {
        let waiting = Rc::<RefCell<VecDeque<Sender<Reply>>>>::default();
        let queue = waiting.clone();
        let answer = move |reply| match reply {
            Reply::Working(done) => progress.emit(done),
            reply => drop(queue.borrow_mut().pop_front().map(|sender| sender.send(reply))),
        };
        Ok(Self { link: Link::spawn("reader", Callback::from(answer))?, files: Vec::new(), waiting })
    }

    fn numbered(&mut self, file: &Blob) -> JsValue {
        let number = self.files.iter().position(|known| known == file).unwrap_or_else(|| {
            self.files.push(file.clone());
            self.files.len() - 1
        });
        Array::of2(&(number as u32).into(), file).into()
    }
}

/// A worker that lasts while it is asked about any file that it knows, so that each is parsed only once.
#[derive(Clone, Default)]
pub struct Reader {
    hired: Rc<RefCell<Option<Hired>>>,
    progress: Callback<f64>,
}

impl Reader {
    /// `progress` is told the share of the bytes that have been read, if they are many.
    pub fn reporting_to(progress: Callback<f64>) -> Self {
        Self { progress, ..Self::default() }
    }

    pub async fn ask(&self, request: &FileRequest, files: &[Option<&Blob>]) -> Result<Reply, String> {
        let (sender, receiver) = oneshot::channel();
        let kept = self.hired.take().filter(|hired| files.iter().flatten().any(|file| hired.files.contains(file)));
        let mut hired = kept.map_or_else(|| Hired::new(self.progress.clone()), Ok)?;
        let numbered = files.iter().map(|file| file.map_or(JsValue::NULL, |file| hired.numbered(file)));
        let message: Array = [encode(request)].into_iter().chain(numbered).collect();
        hired.waiting.borrow_mut().push_back(sender);
        hired.link.send_message((message.into(), Array::new()));
        self.hired.replace(Some(hired));
        match receiver.await.map_err(|_| NO_ANSWER)? {
            Reply::Refused(cause) => Err(cause),
            Reply::Crashed(cause) => {
                self.dismiss();
                Err(cause)
            }
            reply => Ok(reply),
        }
    }

    /// Stops it, and frees what it has parsed.
    pub fn dismiss(&self) {
        self.hired.take();
    }
}

/// Has a file read or made by a worker that lasts as long as that takes.
pub async fn ask_reader(request: &FileRequest, files: &[Option<&Blob>]) -> Result<Reply, String> {
    Reader::default().ask(request, files).await
}

pub async fn read_table(file: &Blob) -> Result<Grid, String> {
    if let Reply::Table(grid) = ask_reader(&FileRequest::ReadTable, &[Some(file)]).await? {
        Ok(grid)
    } else {
        Err(NO_ANSWER.into())
    }
}
