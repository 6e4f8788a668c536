//! What models share while they are started, restored, edited or ended.

use super::error::{Cause, Error};
use super::inspect::Status;
use super::observer::{Event, EventKind};
use super::path::Path;
use super::simulator::{Model, Simulator};
use super::step::Halt;
use crate::model::time::{Key, NEVER, Time};
use core::cell::RefCell;

type Observe<'a, T> = &'a dyn Fn(&Event<'_, T>);

/// The counterpart of a step for work outside the event loop. Many editors hold it at once.
#[derive(Clone, Copy)]
pub struct Setup<'a, T: Time> {
    pub(crate) now: Key,
    pub(crate) path: Path<'a>,
    steps: u64,
    /// The depth at which the work began. The caller adds that much of an error's path.
    base: usize,
    observer: Option<Observe<'a, T>>,
    fault: &'a RefCell<Option<Error<T>>>,
    /// Gives the next word of a saved run state.
    saved: Option<&'a dyn Fn() -> Option<u64>>,
}

impl<'a, T: Time> Setup<'a, T> {
    pub(super) fn new(
        now: Key,
        steps: u64,
        path: Path<'a>,
        observer: Option<Observe<'a, T>>,
        fault: &'a RefCell<Option<Error<T>>>,
    ) -> Self {
        Self { now, steps, path, base: path.depth(), observer, fault, saved: None }
    }

    /// The simulated time.
    #[must_use]
    pub fn now(&self) -> T {
        T::from_key(self.now)
    }

    #[inline]
    pub(crate) fn child(&self, name: &'static str, index: Option<usize>) -> Setup<'_, T> {
        Setup { path: self.path.child(name, index), ..*self }
    }

    /// The same with no observer.
    pub(super) fn unobserved(&self) -> Self {
        Self { observer: None, ..*self }
    }

    /// Makes `start` restore from `saved`.
    #[cfg(feature = "alloc")]
    pub(super) fn restoring(&self, saved: &'a dyn Fn() -> Option<u64>) -> Self {
        Self { saved: Some(saved), ..*self }
    }

    pub(crate) fn is_restoring(&self) -> bool {
        self.saved.is_some()
    }

    /// The next saved word, if this restores a run. Fails if there is none or it is not `valid`.
    #[inline]
    pub(crate) fn saved(&self, valid: impl FnOnce(u64) -> bool) -> Result<Option<u64>, Halt> {
        self.saved.map(|next| next().filter(|&word| valid(word)).ok_or(Halt)).transpose()
    }

    /// The next saved word as a deadline, if this restores a run.
    pub(crate) fn saved_deadline(&self) -> Result<Option<Key>, Halt> {
        self.saved(|due| (self.now..=NEVER).contains(&due))
    }

    #[inline]
    pub(crate) fn emit<'e>(&self, path: &Path<'_>, model: &str, kind: impl FnOnce() -> EventKind<'e, T>) {
        if let Some(observe) = self.observer {
            observe(&Event { step: self.steps, time: self.now(), path, model, kind: kind() });
        }
    }

    /// Records a fault of the model at hand. The first fault counts.
    #[cold]
    pub(crate) fn fail(&self, model: &'static str, state: Option<&'static str>, cause: Cause<T>) -> Halt {
        self.fault.borrow_mut().get_or_insert_with(|| {
            let mut error = Error::new(model, state, self.now(), cause);
            let outwards = core::iter::successors(Some(&self.path), |path| path.parent());
            for path in outwards.take(self.path.depth() - self.base) {
                error.within(path.name(), path.index());
            }
            error
        });
        Halt
    }

    /// A started run state for a model that joins the run, and its deadline.
    pub(super) fn admit<M: Model<Time = T>>(&self, model: &M) -> (M::Run, Key) {
        let mut run = M::Run::new();
        let due = run.start(model, self).unwrap_or(NEVER);
        (run, due)
    }

    /// Tells the observer that the atomic models in `run` are there.
    pub(super) fn introduce<M: Model<Time = T>>(&self, run: &M::Run, due: Key) {
        self.announce::<M>(run, due, |state, deadline| EventKind::Start { state, deadline });
    }

    /// Tells the observer that the atomic models in `run` are gone.
    pub(super) fn dismiss<M: Model<Time = T>>(&self, run: &M::Run) {
        self.announce::<M>(run, NEVER, |_, _| EventKind::End);
    }

    fn announce<M: Model<Time = T>>(&self, run: &M::Run, due: Key, kind: fn(&'static str, T) -> EventKind<'static, T>) {
        if self.observer.is_some() {
            run.visit(due, &self.path, &mut |path: &Path<'_>, status: Status<T>| {
                if let Some(state) = status.state() {
                    self.emit(path, status.model().name, || kind(state, status.deadline()));
                }
                true
            });
        }
    }
}
