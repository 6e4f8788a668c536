//! Keeps output rules, deadlines and guards from changing the model or drawing random numbers.

use core::ops::Deref;

/// `Field(&field).kind()` is `Draw` for a random stream and, by way of `Deref`, `Other` for anything else.
#[derive(Debug)]
pub struct Field<'a, T: ?Sized>(pub &'a T);

#[cfg(feature = "random")]
#[derive(Debug)]
pub struct Draw;

#[derive(Clone, Copy, Debug)]
pub struct Other;

#[cfg(feature = "random")]
impl Field<'_, crate::random::Random> {
    pub fn kind(&self) -> Draw {
        Draw
    }
}

impl<T: ?Sized> Deref for Field<'_, T> {
    type Target = Other;

    #[inline]
    fn deref(&self) -> &Other {
        &Other
    }
}

impl Other {
    #[inline]
    pub fn kind(&self) -> Self {
        Self
    }
}

#[diagnostic::on_unimplemented(
    message = "an output rule or a deadline cannot draw a random number, because a draw changes the model",
    label = "drawn here",
    note = "draw in the transition that enters this state, keep the value in a field, and read that here"
)]
pub trait NoDraw: Sized {
    #[inline]
    fn check(self) {}
}

#[diagnostic::do_not_recommend]
impl NoDraw for Other {}

/// A guard runs inside a transition, where `self` is mutable. An `Fn` closure takes that away.
#[inline(always)]
pub fn guard_only_reads(guard: &impl Fn() -> bool) -> bool {
    guard()
}
