//! The time as of which watched values are being read.
//!
//! A watched value is any expression of `&self`, perhaps of a model far above the one whose values move between its
//! transitions. No argument can reach that one, so the reader leaves the time here. It is set only while a tool
//! reads, never during a transition, so no result depends on it.

use super::time::Time;
#[cfg(feature = "ode")]
use {super::time::Key, core::cell::Cell};

/// A time, whatever its type.
#[cfg(feature = "ode")]
#[derive(Clone, Copy)]
pub(crate) struct Present {
    pub(crate) time: Key,
    /// The seconds from one instant to a later one.
    pub(crate) between: fn(Key, Key) -> f64,
}

#[cfg(feature = "ode")]
std::thread_local!(static PRESENT: Cell<Option<Present>> = const { Cell::new(None) });

#[cfg(feature = "ode")]
impl Present {
    /// `None` unless a tool is reading.
    pub(crate) fn get() -> Option<Self> {
        PRESENT.get()
    }
}

/// Lets `read` see moving values as they are at `time`, which lies from the last step to the next. Where calls nest,
/// the outermost one's time holds.
#[cfg(feature = "ode")]
#[inline]
pub fn as_of<T: Time, R>(time: T, read: impl FnOnce() -> R) -> R {
    /// Also undoes it after a panic.
    struct Restore(Option<Present>);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            PRESENT.set(self.0);
        }
    }

    let outer = Restore(PRESENT.get());
    let between = |from, to| (T::from_key(to) - T::from_key(from)).as_secs_f64();
    PRESENT.set(outer.0.or(time.key().map(|time| Present { time, between })));
    read()
}

/// No value moves.
#[cfg(not(feature = "ode"))]
#[inline(always)]
pub fn as_of<T: Time, R>(_: T, read: impl FnOnce() -> R) -> R {
    read()
}
