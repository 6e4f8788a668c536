//! The user's equations in one state, as the methods call them.

use super::Equations;
use super::conditions::{Conditions, Reading};
use crate::Atomic;
use core::cell::Cell;
use core::fmt;

/// The state and the time at which derivatives or conditions are asked for.
pub struct Moment<M: Atomic> {
    state: M::State,
    seconds: f64,
    /// Equations that are at rest and have not asked for the time will stay at rest.
    is_time_read: Cell<bool>,
}

impl<M: Atomic> Moment<M> {
    /// The state that the model is in.
    #[inline]
    #[must_use]
    pub fn state(&self) -> M::State {
        self.state
    }

    /// The simulated time in seconds, whatever the model's time type.
    #[inline]
    #[must_use]
    pub fn seconds(&self) -> f64 {
        self.is_time_read.set(true);
        self.seconds
    }
}

impl<M: Atomic> fmt::Debug for Moment<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moment").field("state", &self.state).field("seconds", &self.seconds).finish()
    }
}

pub(super) struct System<'a, M: Equations> {
    pub(super) model: &'a M,
    pub(super) state: M::State,
}

impl<M: Equations> System<'_, M> {
    #[inline]
    fn moment(&self, seconds: f64) -> Moment<M> {
        Moment { state: self.state, seconds, is_time_read: Cell::new(false) }
    }

    #[inline]
    pub(super) fn slope(&self, seconds: f64, values: &M::Values) -> M::Values {
        self.model.derivatives(&self.moment(seconds), values)
    }

    /// Hands each condition to `visit`, in the order of their listing.
    #[inline]
    pub(super) fn list(&self, seconds: f64, values: &M::Values, mut visit: impl FnMut(Reading<M>)) {
        self.model.conditions(&self.moment(seconds), values, &mut Conditions { visit: &mut visit });
    }

    /// The condition at `index` in the list.
    pub(super) fn read(&self, index: usize, seconds: f64, values: &M::Values) -> Option<Reading<M>> {
        let (mut found, mut next) = (None, 0);
        self.list(seconds, values, |reading| {
            if next == index {
                found = Some(reading);
            }
            next += 1;
        });
        found
    }

    /// Whether the derivatives or the conditions ask for the time at these values.
    pub(super) fn reads_time(&self, seconds: f64, values: &M::Values) -> bool {
        let moment = self.moment(seconds);
        self.model.derivatives(&moment, values);
        self.model.conditions(&moment, values, &mut Conditions { visit: &mut |_| {} });
        moment.is_time_read.get()
    }
}
