//! Checks that generated code has the compiler run, so that a wrong model gets one error in DEVS words.
//!
//! A macro sees only its own input. To check it against another macro's, it emits calls that the compiler evaluates
//! as a constant, each placed on one of the user's tokens. One that fails panics with a message built here.
#![allow(missing_docs, reason = "hidden, and every item is named after its check")]

mod component;
mod graph;
mod message;
mod next;
mod purity;
mod signature;
mod table;
mod text;

pub use component::{Index, KnownComponent, NotAModel, Probe, has_capacity, has_threads, holds_mail};
pub use message::{ChangeRule, Copies, Delays, Messages, NoDrawOnCoupling, Source, carried_by, with_message_type};
pub use next::{has_failed, take_turn, takes_turns, unless_resuming};
pub use purity::{DeadlineReads, Field, GuardReads, NoDraw, OutputReads, guard_only_reads};
pub use signature::{Chooses, Describes, Gives, Lends, MayFail, Sends};
pub use table::{Declaration, RuleTable};

/// Holds checks as its argument: `Checked<{ ...; true }>`.
#[derive(Debug)]
pub struct Checked<const PASSED: bool>;

/// `<Checked<{ ... }> as Then<T>>::Type` is `T`. If a check fails it is the compiler's error type instead, and the
/// compiler reports nothing about code that uses it.
pub trait Then<T> {
    type Type;
}

impl<T, const PASSED: bool> Then<T> for Checked<PASSED> {
    type Type = T;
}
