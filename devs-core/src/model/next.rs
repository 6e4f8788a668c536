//! What a transition returns: the next state and its deadline.

use super::behavior::Atomic;
use super::reason::{FixedByDefault, IntoReason, Why};
use super::time::{IntoTime, Key, Keyed, NEVER};
use core::fmt;

/// A state's declared deadline. The two constants are apart so that they cost no arithmetic.
#[derive(Clone, Copy, Debug)]
pub enum Delay<T> {
    /// `INF`.
    Never,
    /// A literal zero.
    Zero,
    /// Any other expression.
    After(T),
    /// `_`.
    Undeclared,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice<S, T> {
    Enter(S),
    Hold(S, T),
    Until(S, T),
    /// A deadline that has been checked.
    Keep(S, Key),
    Resume,
    /// A start in a state that was entered `elapsed` ago. `time` is the argument of `hold` or `until`.
    Begun {
        state: S,
        timing: Timing,
        time: T,
        elapsed: T,
    },
    /// With the state to blame, if an earlier part of the transition has entered one.
    Fail(Why, Option<S>),
    Missing,
    /// The scheduler is to make the internal transition, and then the external one.
    DefaultConfluent,
}

/// Which of `enter`, `hold` and `until` gave a deadline.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Timing {
    Declared,
    Hold,
    Until,
}

/// What comes after a transition: a state, and when its deadline is.
#[must_use = "a transition takes effect only if its `Next` is returned"]
pub struct Next<M: Atomic> {
    pub(crate) choice: Choice<M::State, M::Time>,
    /// Whether the messages still in the inbox are ones that the model had no use for.
    pub(crate) ignores_rest: bool,
    /// Whether this overrides what the rule for an earlier message said.
    pub(crate) clash: bool,
}

impl<M: Atomic> Next<M> {
    #[inline]
    pub(crate) fn new(choice: Choice<M::State, M::Time>) -> Self {
        Self { choice, ignores_rest: false, clash: false }
    }

    /// Enters `state`, or enters it again, with its declared deadline.
    #[inline]
    pub fn enter(state: M::State) -> Self {
        Self::new(Choice::Enter(state))
    }

    /// Enters `state` with its deadline `delay` from now.
    #[inline]
    pub fn hold(state: M::State, delay: impl IntoTime<M::Time>) -> Self {
        Self::new(Choice::Hold(state, delay.into_time()))
    }

    /// Enters `state` with its deadline at `time`.
    #[inline]
    pub fn until(state: M::State, time: M::Time) -> Self {
        Self::new(Choice::Until(state, time))
    }

    /// Stays in the state and keeps its deadline exactly.
    ///
    /// From an internal or a confluent transition this is an error, since that deadline has come. So it is at the start.
    #[inline]
    pub fn resume() -> Self {
        Self::new(Choice::Resume)
    }

    /// Ends the run with an error that gives `reason`, the model's path, its state and the time.
    ///
    /// A `&'static str` gives [`Cause::Failed`](crate::Cause::Failed). A `String`, `format_args!(...)` or any `Error`
    /// gives [`Cause::FailedWith`](crate::Cause::FailedWith). Make such a failure in the transition that returns it,
    /// and on its thread: only the latest 64 texts are kept, and without feature `std` the first 92 bytes of one.
    ///
    /// A reason whose type is left open, as by `.into()`, is a `&'static str`. So is that of `Next::<Model>::fail`:
    /// for any other, leave the model to be inferred.
    #[inline]
    pub fn fail<Reason: IntoReason<Kind>, Kind>(reason: Reason) -> Self
    where
        M: FixedByDefault<Reason>,
    {
        Self::new(Choice::Fail(reason.why(), None))
    }

    /// For the start of a life: the model entered the state `elapsed` ago.
    ///
    /// A declared deadline, or one given to [`hold`](Self::hold), comes that much sooner, and the model's first
    /// [`Context::elapsed`](crate::Context::elapsed) includes it. From a transition this is an error.
    pub fn with_elapsed(self, elapsed: impl IntoTime<M::Time>) -> Self {
        let (state, timing, time) = match self.choice {
            Choice::Enter(state) => (state, Timing::Declared, M::Time::default()),
            Choice::Hold(state, delay) => (state, Timing::Hold, delay),
            Choice::Until(state, time) => (state, Timing::Until, time),
            Choice::Begun { state, timing, time, .. } => (state, timing, time),
            _ => return self,
        };
        Self::new(Choice::Begun { state, timing, time, elapsed: elapsed.into_time() })
    }

    /// There is no internal transition for this state.
    #[doc(hidden)]
    #[inline]
    pub fn __missing() -> Self {
        Self::new(Choice::Missing)
    }

    /// There is no confluent transition of the model's own for this input.
    #[doc(hidden)]
    #[inline]
    pub fn __default_confluent() -> Self {
        Self::new(Choice::DefaultConfluent)
    }

    #[inline(always)]
    pub(crate) fn is_default_confluent(&self) -> bool {
        matches!(self.choice, Choice::DefaultConfluent)
    }

    /// Has observers told of the messages that are left in the inbox.
    #[doc(hidden)]
    #[inline]
    pub fn __ignoring_rest(self) -> Self {
        Self { ignores_rest: true, ..self }
    }

    #[inline(always)]
    pub(crate) fn resumes(&self) -> bool {
        matches!(self.choice, Choice::Resume)
    }

    /// Says in which state a failure came about, unless that has been said.
    #[inline(always)]
    pub(crate) fn blaming(self, state: M::State) -> Self {
        match self.choice {
            Choice::Fail(why, None) => Self { choice: Choice::Fail(why, Some(state)), ..self },
            _ => self,
        }
    }

    /// Spells out what resuming means.
    #[inline(always)]
    pub(crate) fn or_until(self, state: M::State, due: Key) -> Self {
        match self.choice {
            Choice::Resume => Self { choice: Choice::Keep(state, due), ..self },
            _ => self.blaming(state),
        }
    }

    /// The state and the absolute deadline, or `None` for a fault. `current` is what resuming keeps.
    #[inline(always)]
    pub(crate) fn resolve(self, model: &M, now: Key, current: Option<(M::State, Key)>) -> Option<(M::State, Key)> {
        match self.choice {
            Choice::Enter(state) => match model.declared_deadline(state) {
                Delay::Never => Some((state, NEVER)),
                Delay::Zero => Some((state, now)),
                Delay::After(delay) => Some((state, delay.after(now)?)),
                Delay::Undeclared => None,
            },
            Choice::Hold(state, delay) => Some((state, delay.after(now)?)),
            Choice::Until(state, time) => Some((state, time.key().filter(|&due| due >= now)?)),
            Choice::Keep(state, due) => Some((state, due)),
            Choice::Resume => current,
            Choice::Begun { .. } | Choice::Fail(..) | Choice::Missing | Choice::DefaultConfluent => None,
        }
    }
}

impl<M: Atomic> Clone for Next<M> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: Atomic> Copy for Next<M> {}

impl<M: Atomic> fmt::Debug for Next<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.choice.fmt(f)
    }
}
