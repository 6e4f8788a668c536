//! What a block that holds jobs remembers between two lives.

use crate::Time;

/// When a block's life ended, if it has. The block's clock stands still until it starts again.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = "", transparent))]
pub(super) struct Absence<T: Time>(Option<T>);

impl<T: Time> Absence<T> {
    pub(super) fn begin(&mut self, now: T) {
        self.0 = Some(now);
    }

    pub(super) fn since(&self) -> Option<T> {
        self.0
    }

    /// When the block was away, or `None` if it does not go on from an earlier life.
    ///
    /// Jobs carry times of the run that they came from, so they can go on only where that clock does.
    pub(super) fn end(&mut self, now: T, holds_jobs: bool) -> Result<Option<Away<T>>, &'static str> {
        match self.0.take() {
            Some(from) if from <= now => Ok(Some(Away { from, to: now })),
            _ if holds_jobs => Err("the block starts with jobs of another run; to go on from a warm state, \
                clone or save the `Simulation`, not its model"),
            _ => Ok(None),
        }
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_none(&self) -> bool {
        self.0.is_none()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Away<T> {
    from: T,
    to: T,
}

impl<T: Time> Away<T> {
    /// When something is due that was planned for `time`. Rounding cannot put it in the past.
    pub(super) fn postpone(self, time: T) -> T {
        if self.from == self.to { time } else { self.to + (time - self.from) }
    }
}
