//! What all models share during one step: the time, the observer and the place for a fault.

use super::error::{Cause, Error};
use super::observer::{Event, EventKind, Observer};
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Model, Simulator, Turn};
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, Time};
use core::cell::RefCell;
use core::fmt::Debug;

/// The run has failed. The error waits in the [`Step`] or the [`Setup`], so that results stay in registers.
#[derive(Clone, Copy, Debug)]
pub struct Halt;

/// One step. With `CLASSIC`, only one of the imminent models fires in it.
pub struct Step<'a, T: Time, O, const CLASSIC: bool> {
    pub(crate) now: Key,
    pub(crate) number: u64,
    pub(crate) observer: &'a mut O,
    pub(crate) fault: &'a mut Option<Error<T>>,
}

/// Makes the event for one message.
pub(crate) type MessageEvent<T> = for<'e> fn(&'e str, &'e dyn Debug) -> EventKind<'e, T>;

/// A model's place in its parent. The top-level model has none.
pub(crate) type Place = Option<(&'static str, Option<usize>)>;

impl<T: Time, O: Observer<T>, const CLASSIC: bool> Step<'_, T, O, CLASSIC> {
    /// The time of the step.
    #[inline(always)]
    #[must_use]
    pub fn now(&self) -> Key {
        self.now
    }

    /// Runs the output phase of one model, and tells the observer.
    #[inline(always)]
    pub(crate) fn output<M: Model<Time = T>>(
        &mut self,
        (model, run): (&M, &mut M::Run),
        (out, show): (&mut M::Outputs, Show<M::Outputs>),
        (parent, place): (&Path<'_>, Place),
    ) -> Result<(), Halt> {
        // The bags are empty already. Saying so lets the optimiser keep a message in registers.
        out.clear();
        self.descend(
            parent,
            place,
            #[inline(always)]
            |step, path| {
                run.output(model, out, path, step)?;
                step.check_capacity(M::DESCRIPTION.name, || None, out)?;
                step.messages(path, M::DESCRIPTION.name, out, show, |port, message| EventKind::Output {
                    port,
                    message,
                });
                Ok(())
            },
        )
    }

    /// Runs the transition of one model, and tells the observer.
    #[inline(always)]
    pub(crate) fn transition<M: Model<Time = T>>(
        &mut self,
        (model, run): (&mut M, &mut M::Run),
        turn: Turn<M>,
        (parent, place): (&Path<'_>, Place),
    ) -> Result<Key, Halt> {
        self.descend(
            parent,
            place,
            #[inline(always)]
            |step, path| {
                let name = M::DESCRIPTION.name;
                step.messages(path, name, run.inbox(), turn.show, |port, message| EventKind::Input { port, message });
                run.transition(model, turn, path, step)
            },
        )
    }

    /// Only an observer needs the path on the way down. An error collects it on the way up.
    #[inline(always)]
    fn descend<R>(
        &mut self,
        parent: &Path<'_>,
        place: Place,
        work: impl FnOnce(&mut Self, &Path<'_>) -> Result<R, Halt>,
    ) -> Result<R, Halt> {
        let child;
        let path = match place {
            Some((name, index)) if self.observer.is_active() => {
                child = parent.child(name, index);
                &child
            }
            _ => parent,
        };
        let result = work(self, path);
        if result.is_err()
            && let (Some((name, index)), Some(error)) = (place, &mut *self.fault)
        {
            error.within(name, index);
        }
        result
    }

    /// Tells the observer, if there is one.
    #[inline(always)]
    pub(crate) fn emit<'e>(&mut self, path: &Path<'_>, model: &str, kind: impl FnOnce() -> EventKind<'e, T>) {
        if self.observer.is_active() {
            let time = T::from_key(self.now);
            self.observer.observe(&Event { step: self.number, time, path, model, kind: kind() });
        }
    }

    /// Tells the observer of each message in `ports`.
    #[inline(always)]
    pub(crate) fn messages<P>(
        &mut self,
        path: &Path<'_>,
        model: &str,
        ports: &P,
        show: Show<P>,
        kind: MessageEvent<T>,
    ) {
        if self.observer.is_active() {
            show(ports, &mut |port, message| self.emit(path, model, || kind(port, message)));
        }
    }

    /// Fails if a message did not fit into `ports`.
    #[inline(always)]
    pub(crate) fn check_capacity<P: Ports>(
        &mut self,
        model: &'static str,
        state: impl FnOnce() -> Option<&'static str>,
        ports: &P,
    ) -> Result<(), Halt> {
        if cfg!(not(feature = "alloc"))
            && let Some(port) = ports.overflowed()
        {
            return Err(self.fail(model, state(), Cause::full(&P::PORTS[port])));
        }
        Ok(())
    }

    /// Ends the run with a fault of the model at hand.
    #[inline(always)]
    pub(crate) fn fail(&mut self, model: &'static str, state: Option<&'static str>, cause: Cause<T>) -> Halt {
        *self.fault = Some(Error::new(model, state, T::from_key(self.now), cause));
        Halt
    }

    /// Lets `work` start, end or edit models at `path` in the middle of the step.
    pub(crate) fn setup<R>(&mut self, path: &Path<'_>, work: impl FnOnce(&Setup<'_, T>) -> R) -> Result<R, Halt> {
        let active = self.observer.is_active();
        let observer = RefCell::new(&mut *self.observer);
        let observe = |event: &Event<'_, T>| observer.borrow_mut().observe(event);
        let fault = RefCell::new(None);
        let result = work(&Setup::new(self.now, self.number, *path, active.then_some(&observe), &fault));
        *self.fault = fault.into_inner();
        if self.fault.is_some() { Err(Halt) } else { Ok(result) }
    }

    /// The same step, in Classic mode.
    #[inline(always)]
    pub(crate) fn classic(&mut self) -> Step<'_, T, O, true> {
        Step { now: self.now, number: self.number, observer: self.observer, fault: self.fault }
    }
}
