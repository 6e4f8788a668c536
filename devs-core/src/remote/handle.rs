//! The guest's sending end, which other threads share.

use core::fmt;
use core::marker::PhantomData;
use core::time::Duration;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use serde::Serialize;

use super::link::{Deadline, Link, lock};
use super::protocol::{OFFER_WINDOW, Reply};
use super::{Error, ErrorKind};
use crate::Interface;

#[derive(Debug)]
pub(super) struct Sender {
    pub timeout: Duration,
    writer: Mutex<Link>,
    /// For closing the connection while a write is waiting.
    closer: Link,
    state: Mutex<State>,
    room: Condvar,
}

#[derive(Debug, Default)]
struct State {
    /// The offers that the host has not taken.
    offers: usize,
    closed: bool,
}

impl Sender {
    pub fn new(link: &Link, timeout: Duration) -> Self {
        let (writer, closer) = (Mutex::new(link.twin()), link.twin());
        Self { timeout, writer, closer, state: Mutex::default(), room: Condvar::new() }
    }

    pub fn send(&self, message: &impl Serialize) -> Result<(), Error> {
        lock(&self.writer).send(message, Deadline::after(self.timeout))
    }

    pub fn taken(&self, count: usize) {
        let mut state = lock(&self.state);
        state.offers = state.offers.saturating_sub(count);
        self.room.notify_all();
    }

    pub fn close(&self) {
        lock(&self.state).closed = true;
        self.closer.close();
        self.room.notify_all();
    }

    pub fn is_closed(&self) -> bool {
        lock(&self.state).closed
    }

    fn reserve_offer(&self) -> Result<(), Error> {
        let is_full = |state: &mut State| state.offers == OFFER_WINDOW && !state.closed;
        let waited = self.room.wait_timeout_while(lock(&self.state), self.timeout, is_full);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if state.closed {
            return Err(Error::new(ErrorKind::Closed, "the guest is no longer in the run"));
        }
        if is_full(&mut state) {
            return Err(Error::new(ErrorKind::TimedOut, format_args!("the host took no offer in {:?}", self.timeout)));
        }
        state.offers += 1;
        Ok(())
    }
}

/// Lets other threads of a guest's process bring input to its model, or take it out of the run.
pub struct Handle<M> {
    sender: Arc<Sender>,
    model: PhantomData<fn() -> M>,
}

impl<M> Handle<M> {
    pub(super) fn new(sender: Arc<Sender>) -> Self {
        Self { sender, model: PhantomData }
    }

    /// Closes the connection. [`serve`](super::Guest::serve) returns `Ok`, and the host sees a peer that has gone.
    pub fn leave(&self) {
        self.sender.close();
    }
}

impl<M: Interface<Inputs: Serialize>> Handle<M> {
    /// Offers the host input for this guest's model, such as data from a device.
    ///
    /// Only the host can say when input happens, so it comes out of [`Remote::poll`](super::Remote::poll) for the host
    /// to schedule. While 64 offers have not been taken, this waits.
    ///
    /// # Errors
    /// If that wait passes the time-out, the input cannot be sent, or the guest is no longer in the run.
    pub fn offer(&self, send: impl FnOnce(&mut M::Inputs)) -> Result<(), Error> {
        let mut inputs = M::Inputs::default();
        send(&mut inputs);
        self.sender.reserve_offer()?;
        self.sender.send(&Reply::<(), _, ()>::Offer(inputs)).inspect_err(|_| self.sender.taken(1))
    }
}

impl<M> Clone for Handle<M> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.sender))
    }
}

impl<M> fmt::Debug for Handle<M> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Handle").finish_non_exhaustive()
    }
}
