//! Keeps output rules, deadlines and guards from changing the model or drawing random numbers.

#[cfg(feature = "stats")]
use crate::stats;
#[cfg(feature = "alloc")]
use alloc::{
    collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque},
    string::String,
    vec::Vec,
};
use core::ops::Deref;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

/// `Field(&field).kind()` is `Draw` for a random stream and, by way of `Deref`, `Other` for anything else. In the same
/// way `collection()` and `statistic()` are `Change` for the types whose methods the macro knows by name.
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

    pub fn collection(&self) -> Self {
        Self
    }

    pub fn statistic(&self) -> Self {
        Self
    }
}

#[derive(Debug)]
pub struct Change;

macro_rules! changed {
    ($family:ident: $([$($parameter:tt)*] $type:ty),*) => {$(
        impl<$($parameter)*> Field<'_, $type> {
            pub fn $family(&self) -> Change {
                Change
            }
        }
    )*};
}

changed!(collection: [T] Option<T>, [T, const N: usize] [T; N], [T, const N: usize] crate::Bag<T, N>);
#[cfg(feature = "alloc")]
changed!(collection: [] String, [T] Vec<T>, [T] VecDeque<T>, [T] BinaryHeap<T>, [T] BTreeSet<T>, [K, V] BTreeMap<K, V>);
#[cfg(feature = "std")]
changed!(collection: [T, S] HashSet<T, S>, [K, V, S] HashMap<K, V, S>);
#[cfg(feature = "stats")]
changed!(statistic: [] stats::Tally, [] stats::Histogram, [] stats::Quantiles, [T: crate::Time] stats::TimeWeighted<T>);

macro_rules! only_reads {
    ($($name:ident: $message:literal, $note:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "changed here", note = $note)]
        pub trait $name: Sized {
            fn check(self) {}
        }

        #[diagnostic::do_not_recommend]
        impl $name for Other {}
    )*};
}

only_reads! {
    OutputReads: "an output rule cannot change the model",
        "send a copy, as with `clone()`, and make the change in the internal rule that follows";
    DeadlineReads: "a deadline cannot change the model",
        "make the change in the transition that enters this state, and keep the delay in a field";
    GuardReads: "a guard cannot change the model", "only look here, and make the change in the rule's method";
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
