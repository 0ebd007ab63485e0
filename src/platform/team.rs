//! Starting workers for a job.

use super::link::Link;
use super::protocol::{Reply, Request};
use std::cell::RefCell;
use std::rc::Rc;
use web_sys::MessageChannel;
use yew::Callback;

/// A leader, first, with a port to each of its helpers.
pub fn hire(workers: usize, on_reply: &Callback<Reply>) -> Result<Vec<Link>, String> {
    let team: Vec<Link> = (0..workers).map(|_| Link::spawn("worker", on_reply.clone())).collect::<Result<_, _>>()?;
    let mut ports = Vec::new();
    for helper in &team[1..] {
        let channel = MessageChannel::new().map_err(|_| "This browser would not connect the workers.")?;
        helper.send(&Request::Help, &[channel.port1()]);
        ports.push(channel.port2());
    }
    team[0].send(&Request::Lead, &ports);
    Ok(team)
}

/// A team that lasts for one request, and how many have been stopped.
#[derive(Clone, Default)]
pub struct Errand(Rc<RefCell<(Vec<Link>, u32)>>);

impl PartialEq for Errand {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Errand {
    pub fn start(&self, request: &Request, workers: usize, on_reply: impl Fn(Reply) + 'static) {
        self.stop();
        let (errand, on_reply, serial) = (self.clone(), Rc::new(on_reply), self.0.borrow().1);
        let pass_on = on_reply.clone();
        let listener = Callback::from(move |reply| {
            // A last word from a team that has been stopped.
            if errand.0.borrow().1 != serial {
                return;
            }
            if matches!(
                reply,
                Reply::Learned(_)
                    | Reply::Assessed(_)
                    | Reply::Taught(_)
                    | Reply::Found(_)
                    | Reply::Measured(_)
                    | Reply::Refused(_)
                    | Reply::Crashed(_)
            ) {
                errand.stop();
            }
            pass_on(reply);
        });
        match hire(workers, &listener) {
            Ok(team) => {
                team[0].send(request, &[]);
                self.0.borrow_mut().0 = team;
            }
            Err(cause) => on_reply(Reply::Crashed(cause)),
        }
    }

    pub fn stop(&self) {
        self.0.replace_with(|(_, serial)| (Vec::new(), *serial + 1));
    }
}
