//! What a coupling asks of its message: the type of its destination, and `Clone` if there are several.

use core::marker::PhantomData;

use crate::Bag;

#[inline(always)]
pub fn with_message_type<T, const N: usize>(bag: &mut Bag<T, N>) -> (&mut Bag<T, N>, PhantomData<T>) {
    (bag, PhantomData)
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
