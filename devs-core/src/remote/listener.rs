//! Where guests join a host.

use core::fmt;
use core::marker::PhantomData;
use core::time::Duration;
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, PoisonError};
use std::thread::{self, JoinHandle};

use serde::de::DeserializeOwned;

use super::connection::Connection;
use super::hello::{Hello, Signature};
use super::link::{decode, lock};
use super::porter::{Lobby, Porter};
use super::{Error, OnFailure, Remote};
use crate::Model;

const ROUND: Duration = Duration::from_millis(5);

/// Listens for guests that serve a model with the ports of `M`, and that introduce themselves with an `I`.
///
/// A thread of its own does the handshakes, so a peer that is slow or silent delays neither the run nor other guests.
pub struct Listener<M, I = ()> {
    address: SocketAddr,
    lobby: Arc<Lobby>,
    porter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
    types: PhantomData<fn() -> (M, I)>,
}

impl<M: Model, I: DeserializeOwned> Listener<M, I> {
    /// Listens at `address` until dropped. A guest has `timeout` for its handshake, and later for each answer.
    ///
    /// # Errors
    /// If the address cannot be bound.
    pub fn bind(address: impl ToSocketAddrs, timeout: Duration) -> Result<Self, Error> {
        let listener = TcpListener::bind(address).map_err(Error::io)?;
        listener.set_nonblocking(true).map_err(Error::io)?;
        let address = listener.local_addr().map_err(Error::io)?;
        let mut porter = Porter::new(listener, Signature::of::<M>(), timeout);
        let lobby = Arc::<Lobby>::default();
        let (shared, (stop, stopped)) = (Arc::clone(&lobby), mpsc::channel());
        let work = move || {
            while stopped.recv_timeout(ROUND) == Err(RecvTimeoutError::Timeout) {
                porter.round(&shared);
            }
        };
        let thread = thread::Builder::new().name("devs remote listener".into()).spawn(work).map_err(Error::io)?;
        Ok(Self { address, lobby, porter: Some((stop, thread)), types: PhantomData })
    }

    /// Where it listens, with the port that the system chose if that was 0.
    #[must_use]
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// The next guest whose ports fit, or `None` if none comes within `wait`, which may be zero.
    ///
    /// # Errors
    /// If a peer failed its handshake. That concerns the one peer: the listener goes on.
    pub fn accept(&self, wait: Duration) -> Result<Option<Applicant<M, I>>, Error> {
        let mut arrivals = lock(&self.lobby.arrivals);
        if !wait.is_zero() {
            let waited = self.lobby.bell.wait_timeout_while(arrivals, wait, |arrivals| arrivals.is_empty());
            arrivals = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        let Some((connection, hello)) = arrivals.pop_front().transpose()? else { return Ok(None) };
        drop(arrivals);
        match decode(&hello, "introduction") {
            Ok(Hello { introduction, .. }) => Ok(Some(Applicant { connection, introduction, model: PhantomData })),
            Err(error) => {
                connection.refuse(&error);
                Err(error.of(connection.address))
            }
        }
    }
}

impl<M, I> Drop for Listener<M, I> {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.porter.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}

impl<M, I> fmt::Debug for Listener<M, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Listener").field("address", &self.address).finish_non_exhaustive()
    }
}

/// A guest that waits to be admitted or refused. It waits as long as this is kept; dropping it refuses.
pub struct Applicant<M, I = ()> {
    connection: Connection,
    introduction: I,
    model: PhantomData<fn() -> M>,
}

impl<M: Model, I> Applicant<M, I> {
    /// What the guest gave to [`Guest::join`](super::Guest::join).
    #[must_use]
    pub fn introduction(&self) -> &I {
        &self.introduction
    }

    /// Where the guest is.
    #[must_use]
    pub fn peer_addr(&self) -> SocketAddr {
        self.connection.address
    }

    /// The guest's model, which starts when it enters a simulation.
    #[must_use]
    pub fn admit(self, on_failure: OnFailure) -> Remote<M> {
        Remote::new(self.connection, on_failure)
    }

    /// Turns the guest away. Its `join` fails with `reason`.
    pub fn refuse(self, reason: impl fmt::Display) {
        self.connection.refuse(&reason);
    }
}

impl<M, I: fmt::Debug> fmt::Debug for Applicant<M, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Applicant")
            .field("address", &self.connection.address)
            .field("introduction", &self.introduction)
            .finish()
    }
}
