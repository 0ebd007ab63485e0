//! How a study hands out work without knowing who does it, or what other studies hand out.

use crate::Error;
use echelon_buying::{Keep, Queue};
use echelon_sim::{Network, Scorer};
use std::cell::RefCell;
use std::sync::Arc;

/// A piece of a study that one worker can do alone.
pub trait Task {
    type Output;

    /// The output must not depend on what `cache` holds.
    fn run(&self, network: Option<&Arc<Network>>, cache: &mut Cache) -> Self::Output;
}

/// The size of an [`Executor`], which is the same for every kind of task.
pub trait Pool {
    /// How many tasks run at once.
    fn size(&self) -> usize;
}

/// Runs one kind of task. [`Local`] and all `Workers` run every kind that a study asks for.
#[allow(async_fn_in_trait, reason = "a study stays on the thread that started it")]
pub trait Executor<T: Task>: Pool {
    /// Runs up to `size` tasks at once and answers in their order. Tasks that simulate come with a network.
    async fn execute(&self, network: Option<&Arc<Network>>, tasks: Vec<T>) -> Result<Vec<T::Output>, Error>;

    /// Runs any number of tasks that need no network. See [`Workers::queue`](crate::Workers::queue).
    async fn queue(&self, tasks: Queue<'_, T>, keep: Keep<'_, T::Output>) -> Result<(), Error> {
        in_waves(self.size(), tasks, keep, async |wave| self.execute(None, wave).await).await
    }
}

/// Empties a queue so many at a time, where each wave waits for its slowest.
pub async fn in_waves<T, Answer>(
    size: usize,
    tasks: Queue<'_, T>,
    keep: Keep<'_, Answer>,
    run: impl AsyncFn(Vec<T>) -> Result<Vec<Answer>, Error>,
) -> Result<(), Error> {
    for first in (0..).step_by(size) {
        let wave: Vec<T> = (&mut *tasks).take(size).collect();
        if wave.is_empty() {
            break;
        }
        (first..).zip(run(wave).await?).for_each(|(place, answer)| keep(place, answer));
    }
    Ok(())
}

/// What a worker keeps between tasks: the last scorer, with its draws.
pub struct Cache {
    kept: Option<(Arc<Network>, Option<f64>, Scorer)>,
    make: fn(&Arc<Network>, Option<f64>) -> Scorer,
}

impl Default for Cache {
    fn default() -> Self {
        let make = |network: &Arc<Network>, rough| match rough {
            Some(ticks) => Scorer::rough(network, ticks),
            None => Scorer::new(network.clone()),
        };
        Self { kept: None, make }
    }
}

impl Cache {
    pub(super) fn scorer(&mut self, network: &Arc<Network>, rough: Option<f64>) -> &mut Scorer {
        self.kept.take_if(|(known, ticks, _)| !Arc::ptr_eq(known, network) || *ticks != rough);
        &mut self.kept.get_or_insert_with(|| (network.clone(), rough, (self.make)(network, rough))).2
    }
}

/// Runs any study on the calling thread. A program that uses it links only the studies that it calls.
#[derive(Default)]
pub struct Local(RefCell<Cache>);

impl Local {
    /// For a program that simulates but never searches: the same answers from less code.
    pub fn narrow() -> Self {
        Self(RefCell::new(Cache { kept: None, make: |network, _| Scorer::narrow(network.clone()) }))
    }
}

impl Pool for Local {
    fn size(&self) -> usize {
        1
    }
}

impl<T: Task> Executor<T> for Local {
    async fn execute(&self, network: Option<&Arc<Network>>, tasks: Vec<T>) -> Result<Vec<T::Output>, Error> {
        Ok(tasks.iter().map(|task| task.run(network, &mut self.0.borrow_mut())).collect())
    }
}

pub(crate) fn wrong_answer() -> Error {
    Error::Worker("It answered another kind of job than it was given.".into())
}
