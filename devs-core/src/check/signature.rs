//! Ties the types in a rule's signature to its port, with errors that speak of rules and ports.

use crate::model::next::Choice;
use crate::model::reason::Why;
use crate::{Atomic, Bag, Next};
use core::fmt;

// In each trait `Self` is the type of the last argument. The compiler picks no impl while `Self` is unknown, so it
// cannot infer the wrong type from the only impl and then report a plain mismatch.

#[diagnostic::on_unimplemented(
    message = "this rule takes `{Taken}`, but its port carries `{Self}`",
    label = "expected `{Self}`",
    note = "a rule takes one message by value, or all of them as `&mut Bag<{Self}, CAPACITY>`"
)]
pub trait Gives<Taken> {
    fn give(self) -> Taken;
}

#[diagnostic::do_not_recommend]
impl<Message> Gives<Message> for Message {
    #[inline(always)]
    fn give(self) -> Self {
        self
    }
}

#[diagnostic::on_unimplemented(
    message = "this rule takes `{Taken}`, but the bag of its port is `{Self}`",
    label = "expected `{Self}`",
    note = "a bag has the message type and the capacity of its port; to get one message at a time, take it by value"
)]
pub trait Lends<Taken> {
    fn give(self) -> Taken;
}

#[diagnostic::do_not_recommend]
impl<T, const N: usize> Lends<Self> for &mut Bag<T, N> {
    #[inline(always)]
    fn give(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T, const N: usize> Lends<&'a Bag<T, N>> for &'a mut Bag<T, N> {
    #[inline(always)]
    fn give(self) -> &'a Bag<T, N> {
        self
    }
}

#[diagnostic::on_unimplemented(
    message = "a rule that chooses what comes next returns `Next<Self>`, not `{Self}`",
    label = "expected `Next<Self>`",
    note = "return `Next::enter(state)`, `Next::hold(state, delay)`, `Next::until(state, time)` or `Next::resume()`",
    note = "to use `?`, return `Result<Next<Self>, E>`, where `E` implements `Display`"
)]
pub trait Chooses<Model: Atomic> {
    fn next(self) -> Next<Model>;
}

#[diagnostic::do_not_recommend]
impl<Model: Atomic> Chooses<Model> for Next<Model> {
    #[inline]
    fn next(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<Model: Atomic, E: fmt::Display + 'static> Chooses<Model> for Result<Next<Model>, E> {
    #[inline]
    fn next(self) -> Next<Model> {
        self.unwrap_or_else(failure)
    }
}

#[inline]
fn failure<Model: Atomic>(error: impl fmt::Display + 'static) -> Next<Model> {
    Next::new(Choice::Fail(Why::of(error), None))
}

#[diagnostic::on_unimplemented(
    message = "a rule that names its state and can fail returns `Result<(), E>`, not `{Self}`",
    label = "expected `Result<(), E>`",
    note = "`E` is a `&'static str`, a `String` or any other type that implements `Display`"
)]
pub trait MayFail {
    fn and_then<Model: Atomic>(self, next: Next<Model>) -> Next<Model>;
}

#[diagnostic::do_not_recommend]
impl<E: fmt::Display + 'static> MayFail for Result<(), E> {
    #[inline]
    fn and_then<Model: Atomic>(self, next: Next<Model>) -> Next<Model> {
        self.map_or_else(failure, |()| next)
    }
}

#[diagnostic::on_unimplemented(
    message = "a `deadlocked` rule returns a few words on what waits, not `{Self}`",
    label = "expected a `&str`, a `String` or another type that implements `Display`"
)]
pub trait Describes {
    fn describe(self, add: &mut dyn FnMut(fmt::Arguments<'_>));
}

#[diagnostic::do_not_recommend]
impl<Words: fmt::Display> Describes for Words {
    fn describe(self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        add(format_args!("{self}"));
    }
}

/// What an output rule may return. `Count` keeps the two impls apart; the compiler infers it.
#[diagnostic::on_unimplemented(
    message = "this rule returns `{Self}`, but its port carries `{Message}`",
    label = "expected `{Message}`",
    note = "an output rule returns one `{Message}`, an `Option` of one, or an iterator of them"
)]
pub trait Sends<Message, Count> {
    fn send<const N: usize>(bag: &mut Bag<Message, N>, returned: Self);
}

#[derive(Debug)]
pub enum One {}

#[derive(Debug)]
pub enum Many {}

#[diagnostic::do_not_recommend]
impl<Message> Sends<Message, One> for Message {
    #[inline]
    fn send<const N: usize>(bag: &mut Bag<Message, N>, returned: Self) {
        bag.send(returned);
    }
}

// `Gives` stands for `Item = Message`, whose failure would bypass the message above.
#[diagnostic::do_not_recommend]
impl<Message, Messages: IntoIterator<Item: Gives<Message>>> Sends<Message, Many> for Messages {
    #[inline]
    fn send<const N: usize>(bag: &mut Bag<Message, N>, returned: Self) {
        returned.into_iter().for_each(|message| bag.send(message.give()));
    }
}
