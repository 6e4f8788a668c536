//! The host's side of the conversation with one guest. Nothing that the guest says is taken on trust.

use std::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::connection::Connection;
use super::error::printable;
use super::events::Event;
use super::link::{Deadline, LARGEST_FRAME};
use super::parts::{Part, key};
use super::protocol::{Fault, Notice, OFFER_WINDOW, Reply, Request};
use super::{Error, ErrorKind};
use crate::Interface;
use crate::model::time::Key;

const MOST_PARTS: usize = 1 << 22;

type RequestTo<'a, M> = Request<<M as Interface>::Time, &'a <M as Interface>::Inputs>;
type ReplyOf<M> = Reply<<M as Interface>::Time, <M as Interface>::Inputs, <M as Interface>::Outputs>;

/// Takes the guest's events as they come.
pub(super) type Relay<'a, T> = &'a mut dyn FnMut(&Event<T>);

pub(super) struct Peer<M: Interface> {
    pub connection: Connection,
    /// Once there is one, the connection is closed and every call gives it.
    pub failure: Option<Error>,
    /// Where the guest's model failed, if that is the failure.
    pub fault: Option<Fault>,
    /// The models in the guest, as last heard of. An observer is told of their end even if the guest cannot be asked.
    pub parts: Vec<Part<M::Time>>,
    offers: Vec<M::Inputs>,
}

impl<M: Interface> Peer<M> {
    pub fn welcome(connection: Connection) -> Self {
        let failure = connection.send(&Notice::Welcome).err().map(|error| error.of(connection.address));
        Self { connection, failure, fault: None, parts: Vec::new(), offers: Vec::new() }
    }

    /// Does `work` unless the guest has failed, and remembers if it fails now.
    pub fn attempt<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        work(self).map_err(|error| {
            self.connection.refuse(&error);
            self.failure.insert(error.of(self.connection.address)).clone()
        })
    }
}

impl<M: Interface<Inputs: Serialize + DeserializeOwned, Outputs: DeserializeOwned>> Peer<M> {
    pub fn outputs(&mut self, request: &RequestTo<'_, M>, relay: Relay<'_, M::Time>) -> Result<M::Outputs, Error> {
        match self.ask(request, relay)? {
            Reply::Outputs(outputs) => Ok(outputs),
            _ => Err(Error::protocol("it was asked for its outputs, and said something else")),
        }
    }

    pub fn deadline(&mut self, request: &RequestTo<'_, M>, now: Key, relay: Relay<'_, M::Time>) -> Result<Key, Error> {
        match self.ask(request, relay)? {
            Reply::Deadline(deadline) if key(deadline)? >= now => Ok(key(deadline)?),
            Reply::Deadline(deadline) => Err(Error::protocol(format_args!("its deadline, {deadline}, has passed"))),
            _ => Err(Error::protocol("it was asked for its deadline, and said something else")),
        }
    }

    /// Brings `parts` up to date.
    pub fn inspect(&mut self) -> Result<(), Error> {
        self.connection.send(&Notice::Inspect)?;
        let (mut parts, deadline) = (Vec::new(), Deadline::after(self.connection.timeout));
        loop {
            match self.receive(deadline)? {
                Reply::Parts(more) if more.is_empty() => break,
                Reply::Parts(more) if parts.len() + more.len() <= MOST_PARTS => {
                    more.iter().try_for_each(Part::check)?;
                    parts.extend(more);
                }
                Reply::Parts(_) => return Err(Error::protocol(format_args!("it has over {MOST_PARTS} models"))),
                _ => return Err(Error::protocol("it was asked for its parts, and said something else")),
            }
            deadline.check()?;
        }
        self.parts = parts;
        Ok(())
    }

    /// Takes the offers that have come, without waiting. Those made before a failure are given before it.
    pub fn poll(&mut self) -> Result<Vec<M::Inputs>, Error> {
        let outcome = self.attempt(|peer| {
            peer.take_offers()?;
            peer.connection.reader.read_ready()?;
            peer.take_offers()?;
            if peer.offers.is_empty() { Ok(()) } else { peer.connection.send(&Notice::Taken(peer.offers.len())) }
        });
        if self.offers.is_empty() { outcome.map(|()| Vec::new()) } else { Ok(core::mem::take(&mut self.offers)) }
    }

    fn take_offers(&mut self) -> Result<(), Error> {
        while let Some(reply) = self.connection.reader.take::<ReplyOf<M>>(LARGEST_FRAME)? {
            let Reply::Offer(inputs) = reply else { return Err(Error::protocol("it answered without being asked")) };
            self.keep(inputs)?;
        }
        Ok(())
    }

    fn keep(&mut self, offer: M::Inputs) -> Result<(), Error> {
        if self.offers.len() == OFFER_WINDOW {
            return Err(Error::protocol(format_args!("it made over {OFFER_WINDOW} offers that were not taken")));
        }
        self.offers.push(offer);
        Ok(())
    }

    /// One time-out covers the whole answer, so a guest cannot hold the run by talking for ever.
    fn ask(&mut self, request: &RequestTo<'_, M>, relay: Relay<'_, M::Time>) -> Result<ReplyOf<M>, Error> {
        self.connection.send(request)?;
        let deadline = Deadline::after(self.connection.timeout);
        loop {
            let events = match self.receive(deadline)? {
                Reply::Events(events) => events,
                answer => return Ok(answer),
            };
            events.iter().try_for_each(|event| event.check().map(|()| relay(event)))?;
            deadline.check()?;
        }
    }

    fn receive(&mut self, deadline: Deadline) -> Result<ReplyOf<M>, Error> {
        loop {
            match self.connection.reader.receive::<ReplyOf<M>>(deadline)? {
                Reply::Offer(inputs) => self.keep(inputs)?,
                Reply::Failed(Fault { path, state, cause }) => {
                    let fault = self.fault.insert(Fault { path: printable(&path), state, cause: printable(&cause) });
                    return Err(Error::new(ErrorKind::Model, fault));
                }
                reply => return Ok(reply),
            }
        }
    }
}
