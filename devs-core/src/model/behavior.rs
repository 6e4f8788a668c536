//! Atomic models: their states, and the functions that the user writes.

use super::adjustment::Adjustment;
use super::description::{self, Rule};
use super::interface::{Interface, State};
use super::next::{Delay, Next};
use super::time::{Key, Keyed};
use core::fmt;

/// A model with states and deadlines of its own. Only `#[atomic]` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an atomic model",
    note = "put `#[atomic(states(...))]` on the struct"
)]
pub trait Atomic: Interface {
    /// The enum of its states.
    type State: State;

    #[doc(hidden)]
    const NAME: &'static str;
    #[doc(hidden)]
    const STATES: &'static [description::State];

    /// The declared deadline of `state`.
    #[doc(hidden)]
    fn declared_deadline(&self, state: Self::State) -> Delay<Self::Time>;

    /// Reseeds it, or resets its statistics, as far as it has either.
    #[doc(hidden)]
    fn __adjust(&mut self, _how: Adjustment<'_, Self::Time>) {}
}

/// What an atomic model does. Write it by hand, or as a table of rules with `#[behavior]`.
#[diagnostic::on_unimplemented(
    message = "the atomic model `{Self}` has no behavior",
    label = "this model needs its transitions",
    note = "write `impl Behavior for {Self} {{ ... }}`, or a table of rules as `#[behavior] impl {Self} {{ ... }}`"
)]
pub trait Behavior: Atomic {
    #[doc(hidden)]
    const RULES: &'static [Rule] = &[];

    /// Whether the scheduler is to ask [`list_deadlocked`](Self::list_deadlocked).
    const CAN_DEADLOCK: bool = false;

    /// Whether its values move between its transitions. An edit then brings its deadline forward to the present.
    #[doc(hidden)]
    const IS_CONTINUOUS: bool = false;

    /// A continuous model is about to be edited.
    #[doc(hidden)]
    fn before_edit(&mut self, _cx: Context<Self>) {}

    /// The model joins a run: at the run's start, at its birth, or when an edit adds it. A clone or a snapshot goes
    /// on without this. By default the model enters its first state.
    ///
    /// Its fields may be ones that it used before, in this run or in another. This is the place to draw a first
    /// deadline, or to start [part of the way through a state](Next::with_elapsed). A model whose first state has the
    /// deadline `_` must write it:
    ///
    /// ```compile_fail,E0080
    /// # use devs_core::prelude::*;
    /// #[atomic(states(Busy = _))]
    /// struct Server;
    ///
    /// impl Behavior for Server {}
    ///
    /// let _ = Simulation::new(Server);
    /// ```
    #[inline]
    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        const {
            assert!(
                !matches!(Self::STATES, [first, ..] if matches!(first.deadline.as_bytes(), b"_")),
                "the model starts in a state whose deadline is `_`; declare one, or write `start_life` and return \
                 `Next::hold(state, delay)`"
            );
        }
        Next::enter(cx.state())
    }

    /// The model leaves the run: its lifetime ends or an edit removes it, or that happens to a model around it. The
    /// end of the run itself is no such end, since a run can always go on. By default it does nothing.
    #[inline]
    fn end_life(&mut self, cx: Context<Self>) {
        let _ = cx;
    }

    /// Nothing is left to happen. Gives `add` a few words on each job here that waits on another, which waits too.
    ///
    /// If any model lists one, the run returns [`Cause::Deadlock`](crate::Cause::Deadlock). Only a model that sets
    /// [`CAN_DEADLOCK`](Self::CAN_DEADLOCK) is asked.
    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let _ = add;
    }

    /// The same, for a rule table, which goes by the state.
    #[doc(hidden)]
    fn list_deadlocked_in(&self, _state: Self::State, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        self.list_deadlocked(add);
    }

    /// Sends messages when the deadline comes, just before the transition. By default it sends none.
    #[inline]
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        let _ = (cx, out);
    }

    /// The deadline has come. By default that is an error: a model with a finite deadline must write this.
    #[inline]
    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        let _ = cx;
        Next::__missing()
    }

    /// Input has come before the deadline. By default the model ignores it and resumes.
    ///
    /// The scheduler empties the bags afterwards.
    #[inline]
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let _ = (cx, input);
        Next::resume().__ignoring_rest()
    }

    /// Input has come at the deadline. By default: the internal transition, then the external one with no time
    /// elapsed.
    #[inline]
    fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let _ = (cx, input);
        Next::__default_confluent()
    }
}

/// The external transition, with no time elapsed, of a model whose deadline has just led to `first`.
#[inline(always)]
pub fn external_after<M: Behavior>(model: &mut M, cx: Context<M>, first: Next<M>, input: &mut M::Inputs) -> Next<M> {
    // The scheduler reports a faulty `first` when it resolves it again.
    let Some((state, due)) = first.resolve(model, cx.now, None) else { return first };
    model.external(cx.entering(state, due), input).or_until(state, due)
}

/// The time at which a state was entered: a `Key` if the model asks for it, and else nothing.
/// It has every auto trait, so that generic code need not ask for them to get those of a [`Context`].
pub trait Entered: Copy + Send + Sync + Unpin + core::panic::UnwindSafe + core::panic::RefUnwindSafe {
    /// Keeps `time`, or drops it.
    fn at(time: Key) -> Self;

    /// The time, if it is kept.
    fn time(self) -> Option<Key>;
}

impl Entered for () {
    #[inline(always)]
    fn at(_: Key) {}

    fn time(self) -> Option<Key> {
        None
    }
}

impl Entered for Key {
    #[inline(always)]
    fn at(time: Key) -> Self {
        time
    }

    #[inline(always)]
    fn time(self) -> Option<Key> {
        Some(self)
    }
}

/// The states of a model `M` that has the key `time_in_state`.
#[diagnostic::on_unimplemented(
    message = "`{M}` does not keep the time at which it entered its state",
    label = "needs that time",
    note = "add the key `time_in_state` to its declaration: `#[atomic(states(...), time_in_state)]`"
)]
pub trait Timed<M> {}

/// Where an atomic model stands when one of its functions is called.
pub struct Context<M: Atomic> {
    pub(crate) state: M::State,
    /// Before the start, and possibly negative, if the model started with time elapsed. So is `entered`.
    pub(crate) last: Key,
    pub(crate) entered: <M::State as State>::Entered,
    pub(crate) now: Key,
    pub(crate) due: Key,
}

impl<M: Atomic> Context<M> {
    /// Where the model stands once it has entered `state`, now.
    #[inline(always)]
    pub(crate) fn entering(self, state: M::State, due: Key) -> Self {
        Self { state, last: self.now, entered: Entered::at(self.now), now: self.now, due }
    }

    /// The simulated time.
    #[inline]
    #[must_use]
    pub fn now(&self) -> M::Time {
        M::Time::from_key(self.now)
    }

    /// The time since the model's last transition, even if that one resumed or ignored its input, or since its start.
    #[inline]
    #[must_use]
    pub fn elapsed(&self) -> M::Time {
        self.now() - M::Time::from_key(self.last)
    }

    /// The time since the model entered its state, or entered it again. Resuming and ignored input do not restart it.
    ///
    /// Only a model with the key `time_in_state` in its `#[atomic(...)]` keeps that time; for others this does not
    /// compile.
    #[inline]
    #[must_use]
    pub fn time_in_state(&self) -> M::Time
    where
        M::State: Timed<M>,
    {
        self.now() - M::Time::from_key(self.entered.time().expect("a `Timed` state keeps it"))
    }

    /// The time left until the deadline.
    #[inline]
    #[must_use]
    pub fn remaining(&self) -> M::Time {
        M::Time::from_key(self.due) - self.now()
    }

    /// The state that the model is in.
    #[inline]
    #[must_use]
    pub fn state(&self) -> M::State {
        self.state
    }
}

impl<M: Atomic> Clone for Context<M> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: Atomic> Copy for Context<M> {}

impl<M: Atomic> fmt::Debug for Context<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("state", &self.state)
            .field("now", &self.now())
            .field("elapsed", &self.elapsed())
            .field("remaining", &self.remaining())
            .finish()
    }
}
