//! Asking the worker that reads and writes files.

use super::link::Link;
use super::protocol::{FileRequest, Reply, encode};
use echelon_files::Grid;
use futures::channel::oneshot::{self, Sender};
use js_sys::Array;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use web_sys::Blob;
use yew::Callback;

pub const NO_ANSWER: &str = "The reader gave no answer.";

struct Hired {
    link: Link,
    first_file: Option<Blob>,
    /// It answers in order.
    waiting: Rc<RefCell<VecDeque<Sender<Reply>>>>,
}

/// A worker that lasts while it is asked about the same first file, so that a history is parsed only once.
#[derive(Clone, Default)]
pub struct Reader(Rc<RefCell<Option<Hired>>>);

impl Reader {
    pub async fn ask(&self, request: &FileRequest, files: &[Option<&Blob>]) -> Result<Reply, String> {
        files.iter().flatten().try_for_each(|file| crate::ui::check_size(file))?;
        let (first_file, (sender, receiver)) = (files.first().copied().flatten().cloned(), oneshot::channel());
        let hired = match self.0.take().filter(|hired| hired.first_file == first_file) {
            Some(hired) => hired,
            None => {
                let waiting = Rc::<RefCell<VecDeque<Sender<Reply>>>>::default();
                let queue = waiting.clone();
                let answer = move |reply| drop(queue.borrow_mut().pop_front().map(|sender| sender.send(reply)));
                Hired { link: Link::spawn("reader", Callback::from(answer))?, first_file, waiting }
            }
        };
        let message: Array =
            [encode(request)].into_iter().chain(files.iter().map(|file| file.cloned().into())).collect();
        hired.waiting.borrow_mut().push_back(sender);
        hired.link.send_message((message.into(), Array::new()));
        self.0.replace(Some(hired));
        match receiver.await.map_err(|_| NO_ANSWER)? {
            Reply::Refused(cause) => Err(cause),
            Reply::Crashed(cause) => {
                self.dismiss();
                Err(cause)
            }
            reply => Ok(reply),
        }
    }

    /// Frees what it has parsed.
    pub fn dismiss(&self) {
        self.0.take();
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
