//! The pieces from which `coupled!` builds the code that carries a message along a coupling.

use core::ops::RangeBounds;

/// A message on its way through transfer functions, unless one has filtered it out.
pub struct Transit<T>(pub Option<T>);

impl<T> Transit<T> {
    /// Changes the message.
    #[inline(always)]
    pub fn map<U>(self, function: impl FnOnce(T) -> U) -> Transit<U> {
        Transit(self.0.map(function))
    }

    /// Keeps the message if `function` says so.
    #[inline(always)]
    #[must_use]
    pub fn filter(self, function: impl FnOnce(&T) -> bool) -> Self {
        Self(self.0.filter(function))
    }

    /// Changes the message or drops it.
    #[inline(always)]
    pub fn filter_map<U>(self, function: impl FnOnce(T) -> Option<U>) -> Transit<U> {
        Transit(self.0.and_then(function))
    }
}

/// Whether a range loop would come to `index`.
#[inline(always)]
pub fn within(index: usize, range: impl RangeBounds<usize>) -> bool {
    range.contains(&index)
}

/// Gives a closure the argument type `&T` before its body is checked.
#[inline(always)]
pub fn pick<T>(message: &T, choose: impl FnOnce(&T) -> usize) -> usize {
    choose(message)
}

/// Calls a select function, giving a closure its argument type.
#[inline(always)]
pub fn select<'a>(
    imminent: crate::Imminent<'a>,
    choose: impl FnOnce(crate::Imminent<'a>) -> Option<crate::Candidate>,
) -> Option<crate::Candidate> {
    choose(imminent)
}
