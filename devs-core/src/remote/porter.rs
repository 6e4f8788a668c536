//! The thread behind a listener. It takes connections through the handshake side by side, and waits for none of them.

use core::time::Duration;
use std::collections::VecDeque;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::string::ToString;
use std::sync::{Condvar, Mutex};
use std::vec::Vec;

use serde::de::IgnoredAny;

use super::connection::Connection;
use super::hello::{Hello, Signature};
use super::link::{Deadline, LARGEST_HELLO, Link, decode, lock};
use super::protocol::Notice;
use super::{Error, ErrorKind};

/// With more handshakes under way, the oldest gives way, so that silent connections cannot keep others out.
const HANDSHAKES: usize = 256;
/// How many guests may wait for `accept`.
const APPLICANTS: usize = 1024;
/// How many failed handshakes are kept for `accept` to report.
const FAILURES: usize = 64;

/// A guest whose ports fit, with the frame of its hello; or why one did not get that far.
pub(super) type Arrival = Result<(Connection, Vec<u8>), Error>;

#[derive(Debug, Default)]
pub(super) struct Lobby {
    pub arrivals: Mutex<VecDeque<Arrival>>,
    pub bell: Condvar,
}

impl Lobby {
    fn add(&self, arrival: Arrival) {
        let mut arrivals = lock(&self.arrivals);
        let alike = arrivals.iter().filter(|other| other.is_ok() == arrival.is_ok()).count();
        match arrival {
            Ok((connection, _)) if alike >= APPLICANTS => connection.refuse(&"too many guests are waiting to join"),
            Err(_) if alike >= FAILURES => {}
            arrival => arrivals.push_back(arrival),
        }
        self.bell.notify_all();
    }
}

struct Handshake {
    link: Link,
    address: SocketAddr,
    deadline: Deadline,
    had_preamble: bool,
}

pub(super) struct Porter {
    listener: TcpListener,
    signature: Signature,
    timeout: Duration,
    handshakes: VecDeque<Handshake>,
}

impl Porter {
    /// `listener` must not block.
    pub fn new(listener: TcpListener, signature: Signature, timeout: Duration) -> Self {
        Self { listener, signature, timeout, handshakes: VecDeque::new() }
    }

    /// Does what can be done without waiting.
    pub fn round(&mut self, lobby: &Lobby) {
        // Every newcomer gets a few rounds before it can be the oldest.
        for _ in 0..HANDSHAKES / 8 {
            let Ok((stream, address)) = self.listener.accept() else { break };
            match self.greet(stream, address) {
                Ok(handshake) => self.handshakes.push_back(handshake),
                Err(error) => lobby.add(Err(error.of(address))),
            }
        }
        let mut excess = self.handshakes.len().saturating_sub(HANDSHAKES);
        for mut handshake in core::mem::take(&mut self.handshakes) {
            let Handshake { address, .. } = handshake;
            let outcome = match self.advance(&mut handshake).transpose() {
                Some(outcome) => outcome,
                None if excess > 0 => {
                    excess -= 1;
                    Err(Error::new(ErrorKind::TimedOut, "the peer had not said hello when its place was needed"))
                }
                None => {
                    self.handshakes.push_back(handshake);
                    continue;
                }
            };
            let arrival = outcome
                .inspect_err(|error| handshake.link.send_last(&Notice::Refuse(error.to_string())))
                .and_then(|(guest_timeout, hello)| {
                    Ok((Connection::new(handshake.link, address, self.timeout, guest_timeout)?, hello))
                });
            lobby.add(arrival.map_err(|error| error.of(address)));
        }
    }

    fn greet(&self, stream: TcpStream, address: SocketAddr) -> Result<Handshake, Error> {
        let (mut link, deadline) = (Link::new(stream)?, Deadline::after(self.timeout));
        // A new connection has room for these few bytes.
        link.send_preamble(Deadline::after(Duration::ZERO))?;
        Ok(Handshake { link, address, deadline, had_preamble: false })
    }

    /// Once the guest has said hello: how long it waits for the host, and the frame.
    fn advance(&self, handshake: &mut Handshake) -> Result<Option<(Duration, Vec<u8>)>, Error> {
        let Handshake { link, deadline, had_preamble, .. } = handshake;
        link.read_ready()?;
        *had_preamble = *had_preamble || link.take_preamble()?.is_some();
        let frame = if *had_preamble { link.take_frame(LARGEST_HELLO)? } else { None };
        let Some(frame) = frame else { return deadline.check().map(|()| None) };
        let hello: Hello<IgnoredAny> = decode(frame, "frame")?;
        self.signature.check(&hello.signature)?;
        Ok(Some((Duration::from_millis(hello.timeout_ms), frame.into())))
    }
}
