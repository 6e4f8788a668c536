//! Why a run failed or a request was refused.

use crate::model::description::Port;
use crate::model::reason::{Why, with_shelved};
use crate::model::text::{Text, text};
use crate::model::time::Time;
use core::fmt;

/// A fault in a model, or a request that was refused: where, when and why.
///
/// After a fault the run does not go on, and every call that would run it returns the same error. A refused request
/// changes nothing.
#[derive(Clone)]
pub struct Error<T: Time = f64> {
    #[cfg(feature = "alloc")]
    details: alloc::boxed::Box<Details<T>>,
    #[cfg(not(feature = "alloc"))]
    details: Details<T>,
}

#[derive(Clone)]
struct Details<T> {
    path: Text,
    model: &'static str,
    state: Option<&'static str>,
    time: T,
    cause: Cause<T>,
    /// The models that take part in a zero-time loop, or the jobs in a deadlock.
    involved: Text,
}

/// What went wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause<T = f64> {
    /// A state was entered with this delay, which is negative or not a number.
    InvalidDelay(T),
    /// A state was entered with its deadline at this time, which has passed or is not a number.
    InvalidDeadline(T),
    /// A state whose deadline is declared as `_` was entered without one.
    NoDeclaredDeadline,
    /// A time is beyond what the time type holds.
    Overflow,
    /// A deadline came in a state that has no internal transition.
    NoInternalTransition,
    /// An internal or a confluent transition resumed.
    ResumedAtDeadline,
    /// The clock stood still for more steps than the limit.
    #[non_exhaustive]
    ZeroTimeLoop {
        /// The limit.
        limit: u64,
    },
    /// A coupling names a member that is not there.
    #[non_exhaustive]
    IndexOutOfRange {
        /// The coupling, as written.
        coupling: &'static str,
        /// The index.
        index: usize,
        /// The number of members.
        len: usize,
    },
    /// A port was sent more messages than its capacity, and there is no allocator.
    #[non_exhaustive]
    BagFull {
        /// The name of the port.
        port: &'static str,
        /// Its capacity.
        capacity: usize,
    },
    /// A select function chose none of the imminent components.
    NothingSelected,
    /// A lifetime's birth is negative or not a number, or its end is before its birth.
    #[non_exhaustive]
    InvalidLifetime {
        /// The time of birth.
        birth: T,
        /// The time of the end.
        end: T,
    },
    /// The model ended the run for this reason, as with [`Next::fail`](crate::Next::fail).
    Failed(&'static str),
    /// The same, with a reason that was made at run time.
    FailedWith(Reason),
    /// The start of a life resumed.
    ResumedAtStart,
    /// A life started with this much time elapsed, which is negative, not finite, or more than the state's deadline.
    InvalidElapsed(T),
    /// A transition returned [`Next::with_elapsed`](crate::Next::with_elapsed), which is only for the start of a life.
    ElapsedAfterStart,
    /// Input was scheduled for this time, which has passed or will never come.
    InvalidInputTime(T),
    /// Input was scheduled for a second time while other input waits, and there is no allocator.
    AgendaFull,
    /// A run was asked to end at this time, which has passed or is not a number.
    InvalidEndTime(T),
    /// Nothing is left to happen, and jobs wait on each other. The error's text names them.
    ///
    /// The run has not failed: it can be read, and an edit or input may get it going again.
    Deadlock,
    /// A message was sent along a coupling whose delay is negative, infinite or not a number, or ends beyond what the
    /// time type holds.
    #[non_exhaustive]
    InvalidCouplingDelay {
        /// The coupling, as written.
        coupling: &'static str,
        /// The delay.
        delay: T,
    },
    /// More messages are under way on a coupling than its capacity, and there is no allocator.
    #[non_exhaustive]
    CouplingFull {
        /// The coupling, as written.
        coupling: &'static str,
        /// Its capacity.
        capacity: usize,
    },
    /// A [`Named`](crate::Named) model has this name, which a path cannot hold.
    #[cfg(feature = "std")]
    InvalidName(alloc::string::String),
    /// Two members of one list have this name.
    #[cfg(feature = "std")]
    NameTaken(alloc::string::String),
    /// The lookahead of a partitioned list is this, which is not more than zero.
    #[cfg(feature = "partition")]
    InvalidLookahead(T),
    /// A message to or from a member of a partitioned list has a delay that is shorter than the lookahead, or so short
    /// that it is rounded away.
    #[cfg(feature = "partition")]
    #[non_exhaustive]
    ShortDelay {
        /// The coupling, as written.
        coupling: &'static str,
        /// The delay.
        delay: T,
        /// The lookahead.
        lookahead: T,
    },
    /// A run in partitions could not be set up, or was asked for what a partition does not have.
    #[cfg(feature = "partition")]
    Partitions(alloc::string::String),
    /// A component in another process failed, or the connection to it did.
    #[cfg(feature = "remote")]
    Remote(alloc::string::String),
}

/// The text of a reason that a model made at run time. It dereferences to `str`.
#[derive(Clone)]
pub struct Reason(Text);

impl core::ops::Deref for Reason {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.as_str()
    }
}

impl PartialEq for Reason {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl fmt::Debug for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl<T> Cause<T> {
    #[cold]
    #[inline(never)]
    pub(crate) fn failed(why: Why) -> Self {
        const GONE: &str = "the model failed, and its reason is no longer kept: call `Next::fail` in the transition \
                            that returns it, and on its thread";
        match why {
            Why::Fixed(reason) => Self::Failed(reason),
            Why::Shelved(ticket) => with_shelved(ticket, |reason| Reason(text(format_args!("{reason}"))))
                .map_or(Self::Failed(GONE), Self::FailedWith),
        }
    }

    pub(crate) fn full(port: &Port) -> Self {
        Self::BagFull { port: port.name, capacity: port.capacity }
    }
}

impl<T: Time> Error<T> {
    #[cold]
    pub(crate) fn new(model: &'static str, state: Option<&'static str>, time: T, cause: Cause<T>) -> Self {
        let details = Details { path: Text::default(), model, state, time, cause, involved: Text::default() };
        #[cfg(feature = "alloc")]
        let details = alloc::boxed::Box::new(details);
        Self { details }
    }

    /// Puts one more component in front of the path.
    #[cold]
    pub(crate) fn within(&mut self, outer: impl fmt::Display) {
        let rest = self.path();
        let dot = if rest.is_empty() { "" } else { "." };
        self.details.path = text(format_args!("{outer}{dot}{rest}"));
    }

    pub(crate) fn involve(&mut self, models: Text) {
        self.details.involved = models;
    }

    /// The path of the model at fault, as `shop.workers[2]`. It is empty for the top-level model.
    #[must_use]
    pub fn path(&self) -> &str {
        self.details.path.as_str()
    }

    /// The state that the model was in or was entering, if it is atomic.
    #[must_use]
    pub fn state(&self) -> Option<&str> {
        self.details.state
    }

    /// The simulated time.
    #[must_use]
    pub fn time(&self) -> T {
        self.details.time
    }

    /// What went wrong.
    #[must_use]
    pub fn cause(&self) -> &Cause<T> {
        &self.details.cause
    }
}

impl<T: Time> fmt::Display for Error<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.details.model;
        match self.path() {
            "" => write!(f, "at time {}, in `{model}`", self.time())?,
            path => write!(f, "at time {}, in `{path}` ({model})", self.time())?,
        }
        if let Some(state) = self.state() {
            write!(f, ", state {state}")?;
        }
        write!(f, ": {}", self.cause())?;
        match (self.details.involved.as_str(), self.cause()) {
            ("", _) => Ok(()),
            (jobs, Cause::Deadlock) => write!(f, ": {jobs}"),
            (models, _) => write!(f, "; the last to fire were {models}"),
        }
    }
}

/// The same as `Display`, since `unwrap` and a `main` that returns an error show this.
impl<T: Time> fmt::Debug for Error<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: Time> core::error::Error for Error<T> {}

impl<T: Time> fmt::Display for Cause<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidDelay(delay) => write!(f, "the deadline is {delay}; it must be zero or more"),
            Self::InvalidDeadline(time) => write!(f, "the deadline is at {time}; it must be now or later"),
            Self::NoDeclaredDeadline => f.write_str("the deadline is `_`; enter the state with `hold` or `until`"),
            Self::Overflow => write!(f, "time overflows: the deadline is beyond what `{}` holds", T::NAME),
            Self::NoInternalTransition => f.write_str("the deadline has come, and there is no internal transition"),
            Self::ResumedAtDeadline => f.write_str("a transition resumed at its deadline; it must enter a state"),
            Self::ZeroTimeLoop { limit } => write!(
                f,
                "a zero-time loop: the clock has not moved in {limit} steps (`set_zero_time_limit` allows more)"
            ),
            Self::IndexOutOfRange { coupling, index, len } => {
                write!(f, "index {index} is out of range in the coupling `{coupling}`: the length is {len}")
            }
            Self::BagFull { port, capacity } => write!(
                f,
                "port `{port}` got more than its capacity of {capacity}; declare more, or turn on feature `alloc`"
            ),
            Self::NothingSelected => f.write_str("the select function chose none of the imminent components"),
            Self::InvalidLifetime { birth, end } => {
                write!(f, "the lifetime is from {birth} to {end}; it must start at 0 or later, and not end before that")
            }
            Self::Failed(reason) => f.write_str(reason),
            Self::FailedWith(reason) => f.write_str(reason),
            Self::ResumedAtStart => f.write_str("the model resumed at its start; it must enter a state"),
            Self::InvalidElapsed(elapsed) => write!(
                f,
                "the model starts with {elapsed} elapsed; that must be finite, zero or more, and at most the deadline"
            ),
            Self::ElapsedAfterStart => f.write_str("a transition returned `with_elapsed`, which is only for the start"),
            Self::InvalidInputTime(time) => {
                write!(f, "input cannot be scheduled for {time}; the time must be finite and not in the past")
            }
            Self::AgendaFull => f.write_str("without feature `alloc`, input can wait for only one time at once"),
            Self::InvalidEndTime(time) => write!(f, "the run cannot end at {time}; that must be now or later"),
            Self::Deadlock => f.write_str("a deadlock: nothing is left to happen, and these wait on each other"),
            Self::InvalidCouplingDelay { coupling, delay } => write!(
                f,
                "the delay of the coupling `{coupling}` is {delay}; it must be zero or more, and end at a finite time"
            ),
            Self::CouplingFull { coupling, capacity } => write!(
                f,
                "more than {capacity} messages are under way on the coupling `{coupling}`; give it more with \
                 `.capacity(n)` after the delay, or turn on feature `alloc`"
            ),
            #[cfg(feature = "std")]
            Self::InvalidName(name) => write!(
                f,
                "{name:?} cannot be the name of a model: a name is not empty, a whole number or `*`, and has no \
                 square bracket or control character"
            ),
            #[cfg(feature = "std")]
            Self::NameTaken(name) => write!(f, "another member of this list is also named {name:?}"),
            #[cfg(feature = "partition")]
            Self::InvalidLookahead(lookahead) => write!(f, "the lookahead is {lookahead}; it must be more than zero"),
            #[cfg(feature = "partition")]
            Self::ShortDelay { coupling, delay, lookahead } => write!(
                f,
                "the delay of the coupling `{coupling}` is {delay}; it must be at least the lookahead of {lookahead}, and \
                 move the clock"
            ),
            #[cfg(feature = "partition")]
            Self::Partitions(what) => f.write_str(what),
            #[cfg(feature = "remote")]
            Self::Remote(what) => f.write_str(what),
        }
    }
}
