//! The host's end of a connection, which keeps the guest from timing out while the run is busy elsewhere or paused.

use core::time::Duration;
use std::net::SocketAddr;
use std::string::ToString;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;

use serde::Serialize;

use super::Error;
use super::link::{Deadline, Link, lock};
use super::protocol::Notice;

const SHORTEST_PING_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(super) struct Connection {
    pub address: SocketAddr,
    pub timeout: Duration,
    pub reader: Link,
    writer: Arc<Mutex<Link>>,
    /// Dropping this ends the pings.
    _pinging: mpsc::Sender<()>,
}

impl Connection {
    pub fn new(reader: Link, address: SocketAddr, timeout: Duration, guest_timeout: Duration) -> Result<Self, Error> {
        let writer = Arc::new(Mutex::new(reader.twin()));
        let (link, (pinging, ended)) = (Arc::clone(&writer), mpsc::channel());
        let interval = (guest_timeout / 4).max(SHORTEST_PING_INTERVAL);
        let ping = move || {
            while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout)
                && lock(&link).send(&Notice::Ping, Deadline::after(timeout)).is_ok()
            {}
        };
        thread::Builder::new().name("devs remote ping".into()).spawn(ping).map_err(Error::io)?;
        Ok(Self { address, timeout, reader, writer, _pinging: pinging })
    }

    pub fn send(&self, message: &impl Serialize) -> Result<(), Error> {
        lock(&self.writer).send(message, Deadline::after(self.timeout))
    }

    pub fn refuse(&self, reason: &impl ToString) {
        lock(&self.writer).send_last(&Notice::Refuse(reason.to_string()));
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        lock(&self.writer).send_last(&Notice::End);
    }
}
