//! Joining a host, and answering its requests.

use core::fmt;
use core::time::Duration;
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::handle::Sender;
use super::hello::Hello;
use super::link::{Deadline, Link};
use super::protocol::{Notice, Request};
use super::served::Served;
use super::{Error, ErrorKind, Handle};
use crate::{Model, Time};

/// A process's place in another's simulation, where it serves a model of type `M`.
pub struct Guest<M: Model> {
    reader: Link,
    sender: Arc<Sender>,
    now: M::Time,
}

impl<M: Model<Inputs: DeserializeOwned, Outputs: Serialize>> Guest<M> {
    /// Connects to a host's [`Listener`](super::Listener), and waits to be admitted.
    ///
    /// `introduction` is for the host to decide by, and may be `()`. `timeout` is how long the host may be silent, now
    /// and later. A host that is alive never is, however long it is busy or paused.
    ///
    /// # Errors
    /// If the host cannot be reached, speaks another version, expects other ports, or refuses.
    pub fn join(host: impl ToSocketAddrs, introduction: &impl Serialize, timeout: Duration) -> Result<Self, Error> {
        let mut link = Link::new(connect(host, timeout)?)?;
        let deadline = Deadline::after(timeout);
        link.send_preamble(deadline)?;
        link.wait(deadline, Link::take_preamble)?;
        link.send(&Hello::new::<M>(introduction, timeout), deadline)?;
        loop {
            match link.receive(Deadline::after(timeout))? {
                Notice::Ping => {}
                Notice::Welcome => break,
                Notice::Refuse(reason) => return Err(refusal(&reason)),
                Notice::End => return Err(refusal("it takes no more guests")),
                _ => return Err(Error::protocol("it began before it had said welcome")),
            }
        }
        Ok(Self { sender: Arc::new(Sender::new(&link, timeout)), reader: link, now: M::Time::ZERO })
    }

    /// Runs `model` as the host directs, until the host is done with it or a [`Handle`] leaves.
    ///
    /// # Errors
    /// If the model fails, or the host dies, falls silent, sends rubbish or gives this guest up.
    pub fn serve(&mut self, model: &mut M) -> Result<(), Error> {
        self.serve_with(model, |_, _| {})
    }

    /// The same as [`serve`](Self::serve), and calls `on_output` whenever the model has sent something.
    ///
    /// # Errors
    /// As for `serve`.
    pub fn serve_with(&mut self, model: &mut M, mut on_output: impl FnMut(M::Time, &M::Outputs)) -> Result<(), Error> {
        let outcome = self.answer(model, &mut on_output);
        let left = self.sender.is_closed();
        self.sender.close();
        outcome.or_else(|error| if left && error.kind() == ErrorKind::Closed { Ok(()) } else { Err(error) })
    }

    fn answer(&mut self, model: &mut M, on_output: &mut dyn FnMut(M::Time, &M::Outputs)) -> Result<(), Error> {
        let mut served = Served::new(model, &self.sender);
        loop {
            match self.reader.receive(Deadline::after(self.sender.timeout))? {
                Request::Ping => {}
                Request::Taken(count) => self.sender.taken(count),
                Request::Start { now } => {
                    self.now = now;
                    served.start(now)?;
                }
                Request::Output { now, classic, observe } => served.output(now, classic, observe, on_output)?,
                Request::Transition { now, classic, observe, inputs } => {
                    self.now = now;
                    served.transition(now, classic, observe, inputs)?;
                }
                Request::Inspect => served.inspect()?,
                Request::End => return Ok(()),
                Request::Refuse(reason) => return Err(refusal(&reason)),
                Request::Welcome => return Err(Error::protocol("it said welcome twice")),
            }
        }
    }
}

impl<M: Model> Guest<M> {
    /// A handle for other threads.
    #[must_use]
    pub fn handle(&self) -> Handle<M> {
        Handle::new(Arc::clone(&self.sender))
    }

    /// The simulated time of the last step in which the model took part.
    #[must_use]
    pub fn now(&self) -> M::Time {
        self.now
    }
}

impl<M: Model> Drop for Guest<M> {
    fn drop(&mut self) {
        // Handles would otherwise keep the connection open, and the host would wait out its time-out.
        self.sender.close();
    }
}

impl<M: Model> fmt::Debug for Guest<M> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Guest").field("now", &self.now).finish_non_exhaustive()
    }
}

fn connect(host: impl ToSocketAddrs, timeout: Duration) -> Result<TcpStream, Error> {
    let mut failure = Error::new(ErrorKind::Io, "the host's name has no address");
    for address in host.to_socket_addrs().map_err(Error::io)? {
        match TcpStream::connect_timeout(&address, timeout) {
            Ok(stream) => return Ok(stream),
            Err(error) => failure = Error::io(error),
        }
    }
    Err(failure)
}

fn refusal(reason: &str) -> Error {
    Error::new(ErrorKind::Refused, format_args!("refused by the host: {reason}"))
}
