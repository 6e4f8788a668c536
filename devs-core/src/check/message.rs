//! What a coupling asks of its message: the type of its destination, and `Clone` if there are several.

use core::marker::PhantomData;

use super::Gives;
use crate::scheduler::hot::step::Halt;
use crate::{Bag, IntoTime, Time};

#[inline(always)]
pub fn with_message_type<T, const N: usize>(bag: &mut Bag<T, N>) -> (&mut Bag<T, N>, PhantomData<T>) {
    (bag, PhantomData)
}

/// The type of the message that a variant of a letter holds.
#[inline(always)]
pub fn carried_by<T, Letter>(_: fn(T) -> Letter) -> PhantomData<T> {
    PhantomData
}

/// The port. Were the message itself `Self`, the compiler would advise borrowing it.
#[derive(Debug)]
pub struct Source;

#[diagnostic::on_unimplemented(
    message = "this port has several destinations, but its message `{Message}` is not `Clone`",
    label = "each destination needs a copy",
    note = "put `#[derive(Clone)]` on `{Message}`, or couple the port once and let the message pick its \
            destination, as in `-> servers[|job| job.server].job`"
)]
pub trait Copies<Message> {
    fn copy(message: &Message) -> Message;
}

#[diagnostic::do_not_recommend]
impl<Message: Clone> Copies<Message> for Source {
    #[inline(always)]
    fn copy(message: &Message) -> Message {
        message.clone()
    }
}

#[diagnostic::on_unimplemented(
    message = "the delay of this coupling cannot be `{Self}`: the model counts time in `{T}`",
    label = "expected `{T}` or a `Duration`",
    note = "`f64` time takes seconds with a decimal point, as in `1.0`",
    note = "`Nanos` time takes `Nanos::from_millis(100)`, `Duration::from_secs(1)` and the like"
)]
pub trait Delays<T: Time> {
    fn length(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T: Time> Delays<T> for T {
    #[inline(always)]
    fn length(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: Time> Delays<T> for core::time::Duration {
    #[inline(always)]
    fn length(self) -> T {
        self.into_time()
    }
}

#[diagnostic::on_unimplemented(
    message = "a function on a coupling cannot draw a random number, because a draw changes the model",
    label = "drawn here",
    note = "the block `Dice` gives each job a stream of its own to draw from: `dice.drawn.map(|(job, mut random)| ...)`",
    note = "`Router::random` picks a route, and `Delay` draws a delay"
)]
pub trait NoDrawOnCoupling: Sized {
    #[inline]
    fn check(self) {}
}

#[diagnostic::do_not_recommend]
impl NoDrawOnCoupling for super::purity::Other {}

#[diagnostic::on_unimplemented(
    message = "the function of a `flat_map` returns any number of messages, and `{Self}` is no collection of them",
    label = "expected a `Vec`, an array or an iterator",
    note = "to make one message of each, use `map`"
)]
pub trait Messages<Message> {
    fn each(self, send: impl FnMut(Message) -> Result<(), Halt>) -> Result<(), Halt>;
}

#[diagnostic::do_not_recommend]
impl<Message, All: IntoIterator<Item = Message>> Messages<Message> for All {
    #[inline(always)]
    fn each(self, send: impl FnMut(Message) -> Result<(), Halt>) -> Result<(), Halt> {
        self.into_iter().try_for_each(send)
    }
}

#[diagnostic::on_unimplemented(
    message = "this change port has no rule that takes its `{Message}`",
    label = "needs a function of this name in the model's `impl`",
    note = "a rule for a change is `fn name(model: &mut Editor<'_, Self>, message: {Message})`"
)]
pub trait ChangeRule<Editor, Message, Signature> {
    fn apply(editor: Editor, message: Message, rule: Self);
}

// The signature is inferred first and compared after, as a mismatch in `FnOnce` would bypass the message above.
#[diagnostic::do_not_recommend]
impl<Editor, Message, A, B, R, Rule> ChangeRule<Editor, Message, (A, B, R)> for Rule
where
    Rule: FnOnce(A, B) -> R,
    Editor: Gives<A>,
    Message: Gives<B>,
    R: Gives<()>,
{
    #[inline]
    fn apply(editor: Editor, message: Message, rule: Self) {
        rule(editor.give(), message.give()).give();
    }
}
