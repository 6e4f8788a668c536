//! Ties the types in a rule's signature to its port, with errors that speak of rules and ports.

use crate::{Atomic, Bag, Next};

#[diagnostic::on_unimplemented(
    message = "this rule takes `{Self}`, but its port carries `{Message}`",
    label = "expected `{Message}`",
    note = "a rule takes one message by value, or all of them as `&mut Bag<{Message}, CAPACITY>`"
)]
pub trait Takes<Message> {
    fn take(message: Message) -> Self;
}

#[diagnostic::do_not_recommend]
impl<Message> Takes<Message> for Message {
    #[inline]
    fn take(message: Message) -> Self {
        message
    }
}

#[diagnostic::on_unimplemented(
    message = "this rule takes `{Self}`, but the bag of its port is `{Borrowed}`",
    label = "expected `{Borrowed}`",
    note = "a bag has the message type and the capacity of its port; to get one message at a time, take it by value"
)]
pub trait TakesBag<Borrowed> {
    fn take(bag: Borrowed) -> Self;
}

#[diagnostic::do_not_recommend]
impl<'a, T, const N: usize> TakesBag<&'a mut Bag<T, N>> for &'a mut Bag<T, N> {
    #[inline]
    fn take(bag: Self) -> Self {
        bag
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T, const N: usize> TakesBag<&'a mut Bag<T, N>> for &'a Bag<T, N> {
    #[inline]
    fn take(bag: &'a mut Bag<T, N>) -> Self {
        bag
    }
}

#[diagnostic::on_unimplemented(
    message = "a rule that chooses what comes next returns `Next<Self>`, not `{Self}`",
    label = "expected `Next<Self>`",
    note = "return `Next::enter(state)`, `Next::hold(state, delay)`, `Next::until(state, time)` or `Next::resume()`"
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

#[diagnostic::on_unimplemented(
    message = "a rule that can fail returns `Result<(), &'static str>`, not `{Self}`",
    label = "expected `Result<(), &'static str>`"
)]
pub trait MayFail {
    fn and_then<Model: Atomic>(self, next: Next<Model>) -> Next<Model>;
}

#[diagnostic::do_not_recommend]
impl MayFail for Result<(), &'static str> {
    #[inline]
    fn and_then<Model: Atomic>(self, next: Next<Model>) -> Next<Model> {
        self.map_or_else(Next::fail, |()| next)
    }
}

/// What an output rule may return. `Count` keeps the two impls apart; the compiler infers it.
#[diagnostic::on_unimplemented(
    message = "this rule returns `{Self}`, but its port carries `{Message}`",
    label = "expected `{Message}`",
    note = "an output rule returns one `{Message}`, an `Option` of one, or an iterator of them"
)]
pub trait Sends<Message, Count> {
    fn send<const N: usize>(self, bag: &mut Bag<Message, N>);
}

#[derive(Debug)]
pub enum One {}

#[derive(Debug)]
pub enum Many {}

#[diagnostic::do_not_recommend]
impl<Message> Sends<Message, One> for Message {
    #[inline]
    fn send<const N: usize>(self, bag: &mut Bag<Message, N>) {
        bag.send(self);
    }
}

// `Takes` stands for `Item = Message`, whose failure would bypass the message above.
#[diagnostic::do_not_recommend]
impl<Messages: IntoIterator, Message: Takes<Messages::Item>> Sends<Message, Many> for Messages {
    #[inline]
    fn send<const N: usize>(self, bag: &mut Bag<Message, N>) {
        self.into_iter().for_each(|message| bag.send(Message::take(message)));
    }
}
