//! What all models share during one step: the time, the observer and the place for a fault.

use super::simulator::{Model, Simulator, Turn};
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, Time};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::observer::{Event, EventKind, Observer};
use crate::scheduler::watching::path::{Member, Path};
use crate::scheduler::wrappers::named::Label;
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
    /// Whether a rule for a change has run. A model whose coupling tables read a component clears this before that
    /// component's transitions, and reads it after them.
    pub(crate) restructured: bool,
}

/// Makes the event for one message.
pub(crate) type MessageEvent<T> = for<'e> fn(&'e str, &'e dyn Debug) -> EventKind<'e, T>;

/// A component, as a field of its coupled model.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// The path of that model.
    pub parent: &'a Path<'a>,
    /// The name of the field.
    pub name: &'static str,
}

/// Where a model puts its output.
pub struct Outbox<'a, P> {
    /// They are empty before.
    pub bags: &'a mut P,
    /// Shows them to an observer.
    pub show: Show<P>,
}

/// A model's place in its parent. `member` is worked out only for an observer or an error.
pub(crate) struct Place<'a, F: Fn() -> Member> {
    pub(crate) parent: &'a Path<'a>,
    /// The name of the component. It is empty for the top-level model.
    pub(crate) name: &'static str,
    pub(crate) member: F,
}

impl Place<'static, fn() -> Member> {
    pub(crate) const TOP: Self = Self { parent: &Path::ROOT, name: "", member: || Member::Only };
}

impl<'a, T: Time, O: Observer<T>, const CLASSIC: bool> Step<'a, T, O, CLASSIC> {
    #[inline(always)]
    pub(crate) fn new(now: Key, number: u64, observer: &'a mut O, fault: &'a mut Option<Error<T>>) -> Self {
        Self { now, number, observer, fault, restructured: false }
    }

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
        model: &mut M,
        run: &mut M::Run,
        Outbox { bags: out, show }: Outbox<'_, M::Outputs>,
        place: Place<'_, impl Fn() -> Member>,
    ) -> Result<(), Halt> {
        // The bags are empty already. Saying so lets the optimiser keep a message in registers.
        out.clear();
        self.descend(
            model,
            place,
            #[inline(always)]
            |step, model, path| {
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
        model: &mut M,
        run: &mut M::Run,
        turn: Turn<M>,
        place: Place<'_, impl Fn() -> Member>,
    ) -> Result<Key, Halt> {
        self.descend(
            model,
            place,
            #[inline(always)]
            |step, model, path| {
                let name = M::DESCRIPTION.name;
                step.messages(path, name, run.inbox(), turn.show, |port, message| EventKind::Input { port, message });
                run.transition(model, turn, path, step)
            },
        )
    }

    /// Only an observer needs the path on the way down. An error collects it on the way up.
    #[inline(always)]
    fn descend<M: Model<Time = T>, R>(
        &mut self,
        model: &mut M,
        Place { parent, name, member }: Place<'_, impl Fn() -> Member>,
        work: impl FnOnce(&mut Self, &mut M, &Path<'_>) -> Result<R, Halt>,
    ) -> Result<R, Halt> {
        let (label, child);
        let mut path = parent;
        if self.observer.is_active() && !name.is_empty() {
            label = M::Run::label(model).cloned();
            child = parent.child(name, member()).labelled(label.as_deref());
            path = &child;
        }
        let result = work(self, model, path);
        if result.is_err() && !name.is_empty() {
            locate(self.fault, name, member(), M::Run::label(model));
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
        let fault = RefCell::new(None);
        let result = work(&Setup::new(self.now, self.number, *path, active.then_some(&observer), &fault));
        *self.fault = fault.into_inner();
        if self.fault.is_some() { Err(Halt) } else { Ok(result) }
    }

    /// Does `work` as a part of this step that runs in Classic mode.
    #[inline(always)]
    pub(crate) fn classic<R>(&mut self, work: impl FnOnce(&mut Step<'_, T, O, true>) -> R) -> R {
        let mut step = Step::new(self.now, self.number, self.observer, self.fault);
        let result = work(&mut step);
        self.restructured |= step.restructured;
        result
    }
}

/// Puts one more component in front of the path of a fault.
#[cold]
#[inline(never)]
fn locate<T: Time>(fault: &mut Option<Error<T>>, name: &str, member: Member, label: Option<&Label>) {
    if let Some(error) = fault {
        error.within(Path::ROOT.child(name, member).labelled(label.map(|label| &**label)));
    }
}
