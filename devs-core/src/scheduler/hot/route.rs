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

/// The value that a range loop must give its variable for a message's sender, if the loop comes to it.
#[inline(always)]
pub fn within(value: Option<usize>, range: impl RangeBounds<usize>) -> Option<usize> {
    value.filter(|value| range.contains(value))
}

/// The items of a loop, with the numbers that [`item`] finds them by.
#[inline(always)]
pub fn numbered<I: IntoIterator>(items: I) -> impl Iterator<Item = (usize, I::Item)> {
    items.into_iter().enumerate()
}

/// One item of a loop.
#[inline(always)]
pub fn item<I: IntoIterator>(items: I, number: usize) -> Option<I::Item> {
    items.into_iter().nth(number)
}

/// Gives a closure the argument type `&T` before its body is checked.
#[inline(always)]
pub fn pick<T>(message: &T, choose: impl FnOnce(&T) -> usize) -> usize {
    choose(message)
}

/// The same, for the function of `after_with`.
#[inline(always)]
pub fn measure<T, D>(message: &T, delay: impl FnOnce(&T) -> D) -> D {
    delay(message)
}

/// Calls a select function, giving a closure its argument type.
#[inline(always)]
pub fn select<'a>(
    imminent: crate::Imminent<'a>,
    choose: impl FnOnce(crate::Imminent<'a>) -> Option<crate::Candidate>,
) -> Option<crate::Candidate> {
    choose(imminent)
}
