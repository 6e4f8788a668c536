//! What models share while they are started, restored, edited or ended.

use crate::model::time::{Key, NEVER, Time};
use crate::scheduler::delays::post::{Each, UnderWay};
use crate::scheduler::hot::simulator::{Model, Simulator};
use crate::scheduler::hot::step::Halt;
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::links::Wiring;
use crate::scheduler::watching::observer::{Detail, Event, EventKind, Observer};
use crate::scheduler::watching::path::{Member, Path};
use crate::scheduler::watching::watch::Figures;
use core::cell::{Cell, RefCell};

/// An observer that many editors share.
pub(crate) trait Shared<T> {
    fn observe(&self, event: &Event<'_, T>);

    fn wants(&self, detail: Detail) -> bool;
}

impl<T: Time, O: Observer<T>> Shared<T> for RefCell<&mut O> {
    fn observe(&self, event: &Event<'_, T>) {
        self.borrow_mut().observe(event);
    }

    fn wants(&self, detail: Detail) -> bool {
        self.borrow().wants(detail)
    }
}

/// The rest of a saved run state.
pub(crate) trait Words {
    /// Takes the next word, if it is `valid`.
    fn next_if(&self, valid: &mut dyn FnMut(u64) -> bool) -> Option<u64>;
}

impl Words for Cell<&[u64]> {
    fn next_if(&self, valid: &mut dyn FnMut(u64) -> bool) -> Option<u64> {
        let (&word, rest) = self.get().split_first().filter(|&(&word, _)| valid(word))?;
        self.set(rest);
        Some(word)
    }
}

/// The counterpart of a step for work outside the event loop. Many editors hold it at once.
#[derive(Clone, Copy)]
pub struct Setup<'a, T: Time> {
    pub(crate) now: Key,
    pub(crate) path: Path<'a>,
    pub(crate) steps: u64,
    /// The depth at which the work began. The caller adds that much of an error's path.
    base: usize,
    observer: Option<&'a dyn Shared<T>>,
    fault: &'a RefCell<Option<Error<T>>>,
    /// The words of a saved run state that have not been read.
    saved: Option<&'a dyn Words>,
    dormant: bool,
}

impl<'a, T: Time> Setup<'a, T> {
    pub(crate) fn new(
        now: Key,
        steps: u64,
        path: Path<'a>,
        observer: Option<&'a dyn Shared<T>>,
        fault: &'a RefCell<Option<Error<T>>>,
    ) -> Self {
        Self { now, steps, path, base: path.depth(), observer, fault, saved: None, dormant: false }
    }

    /// The simulated time.
    #[must_use]
    pub fn now(&self) -> T {
        T::from_key(self.now)
    }

    #[inline]
    pub(crate) fn child(&self, name: &'static str, member: Member) -> Setup<'_, T> {
        Setup { path: self.path.child(name, member), ..*self }
    }

    /// The same, for a model that has a name of its own.
    #[inline]
    pub(crate) fn labelled<'b>(&'b self, label: Option<&'b str>) -> Setup<'b, T> {
        Setup { path: self.path.labelled(label), ..*self }
    }

    /// The same, for a model that is not alive: nothing in it starts or ends, and no observer sees it.
    pub(crate) fn dormant(&self) -> Self {
        Self { observer: None, saved: None, dormant: true, ..*self }
    }

    /// After a fault all models count as not alive, since some have not started and the run is over.
    #[inline]
    pub(crate) fn is_dormant(&self) -> bool {
        self.dormant || self.fault.borrow().is_some()
    }

    /// Makes `start` restore from `saved`.
    #[cfg(feature = "alloc")]
    pub(crate) fn restoring(&self, saved: &'a dyn Words) -> Self {
        Self { saved: Some(saved), ..*self }
    }

    pub(crate) fn is_restoring(&self) -> bool {
        self.saved.is_some()
    }

    /// The next saved word, if this restores a run. Fails, and leaves the word, if there is none or it is not `valid`.
    #[inline]
    pub(crate) fn saved(&self, mut valid: impl FnMut(u64) -> bool) -> Result<Option<u64>, Halt> {
        self.saved.map(|words| words.next_if(&mut valid).ok_or(Halt)).transpose()
    }

    /// The next saved word as a deadline, if this restores a run.
    pub(crate) fn saved_deadline(&self) -> Result<Option<Key>, Halt> {
        self.saved(|due| (self.now..=NEVER).contains(&due))
    }

    #[inline]
    pub(crate) fn emit<'e>(&self, path: &Path<'_>, model: &str, kind: impl FnOnce() -> EventKind<'e, T>) {
        if let Some(observer) = self.observer {
            observer.observe(&Event { step: self.steps, time: self.now(), path, model, kind: kind() });
        }
    }

    #[inline]
    pub(crate) fn wants(&self, detail: Detail) -> bool {
        self.observer.is_some_and(|observer| observer.wants(detail)) && !self.is_dormant()
    }

    /// Records a fault of the model at hand. The first fault counts.
    #[cold]
    pub(crate) fn fail(&self, model: &'static str, state: Option<&'static str>, cause: Cause<T>) -> Halt {
        self.fault.borrow_mut().get_or_insert_with(|| {
            let mut error = Error::new(model, state, self.now(), cause);
            let outwards = core::iter::successors(Some(&self.path), |path| path.parent());
            for path in outwards.take(self.path.depth() - self.base) {
                error.within(path.segment());
            }
            error
        });
        Halt
    }

    /// A started run state for a model that joins the run, and its deadline.
    ///
    /// A start that fails stops halfway. The edit that it is a part of goes on, so the model gets a dormant run state.
    pub(crate) fn admit<M: Model<Time = T>>(&self, model: &mut M) -> (M::Run, Key) {
        let mut run = M::Run::new();
        let due = run.start(model, self).or_else(|Halt| {
            run = M::Run::new();
            run.start(model, &self.dormant())
        });
        (run, due.unwrap_or(NEVER))
    }

    /// Ends the life of a model that leaves the run.
    pub(crate) fn dismiss<M: Model<Time = T>>(&self, model: &mut M, run: &mut M::Run, due: Key) {
        if !self.is_dormant() {
            self.announce_mail(model, run, |message| message.discarded());
            self.announce_end(model, run);
            run.end(model, due, self);
        }
    }

    /// Tells the observer that the atomic models in `run` are there.
    pub(crate) fn announce_start<M: Model<Time = T>>(&self, model: &M, run: &M::Run, due: Key) {
        self.announce(model, run, due, true);
    }

    /// Tells the observer that the atomic models in `run` are gone.
    pub(crate) fn announce_end<M: Model<Time = T>>(&self, model: &M, run: &M::Run) {
        self.announce(model, run, NEVER, false);
    }

    /// Tells the observer of each message that is under way in `run`.
    pub(crate) fn announce_mail<M: Model<Time = T>>(
        &self,
        model: &M,
        run: &M::Run,
        kind: for<'e> fn(&UnderWay<'e, T>) -> EventKind<'e, T>,
    ) {
        if self.observer.is_some() {
            let tell = |message: &UnderWay<'_, T>| self.emit(message.to, message.model, || kind(message));
            run.visit(model, NEVER, &self.path, &mut Each(tell));
        }
    }

    fn announce<M: Model<Time = T>>(&self, model: &M, run: &M::Run, due: Key, are_there: bool) {
        if self.observer.is_some() && !self.is_dormant() {
            run.visit(model, due, &self.path, &mut Herald { setup: self, are_there, is_coupled: false });
        }
    }
}

/// Tells the observer that the models that it visits are there, with the details that it wants, or that they are gone.
struct Herald<'a, T: Time> {
    setup: &'a Setup<'a, T>,
    are_there: bool,
    /// Whether the model seen last is.
    is_coupled: bool,
}

impl<T: Time> Visitor<T> for Herald<'_, T> {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        self.is_coupled = status.state().is_none();
        if let Some(state) = status.state() {
            let start = EventKind::Start { state, deadline: status.deadline() };
            self.setup.emit(path, status.model().name, || if self.are_there { start } else { EventKind::End });
        }
        true
    }

    fn links(&mut self, path: &Path<'_>, model: &str, wiring: Wiring<'_>) {
        if self.are_there && self.setup.wants(Detail::Links) {
            self.setup.emit(path, model, || EventKind::Links(wiring));
        }
    }

    fn figures(&mut self, path: &Path<'_>, model: &str, figures: &dyn Figures<T>) {
        // A coupled model has no `End`, so it is told that its values are gone.
        if (self.are_there || self.is_coupled) && self.setup.wants(Detail::Values) {
            figures.for_each(&mut |name, value| {
                let value = if self.are_there { value } else { f64::NAN };
                self.setup.emit(path, model, || EventKind::Value { name, value });
            });
        }
    }
}
