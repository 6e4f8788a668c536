//! Bounded frames of CBOR over TCP, with a deadline on every wait.

use core::time::Duration;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use std::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::protocol::VERSION;
use super::{Error, ErrorKind};
use crate::cbor::{self, Decoder, Encoder};

pub(super) const LARGEST_FRAME: usize = 16 << 20;
/// The limit until a guest has been checked, so that strangers cannot take much memory.
pub(super) const LARGEST_HELLO: usize = 64 << 10;

const DEPTH_LIMIT: usize = 256;

const MAGIC: &[u8; 4] = b"DEVS";
const LENGTH_BYTES: usize = 4;
/// The socket's own time-out. Waiting in slices saves setting it anew for each frame.
const SLICE: Duration = Duration::from_millis(20);

/// The end of a wait.
#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    began: Instant,
    timeout: Duration,
}

impl Deadline {
    pub fn after(timeout: Duration) -> Self {
        Self { began: Instant::now(), timeout }
    }

    pub fn check(self) -> Result<(), Error> {
        if self.began.elapsed() < self.timeout {
            return Ok(());
        }
        Err(Error::new(ErrorKind::TimedOut, format_args!("the peer did not answer within {:?}", self.timeout)))
    }
}

#[derive(Debug)]
pub(super) struct Link {
    stream: Arc<TcpStream>,
    /// Bytes that have come in; those before `taken` are done with. It grows with what arrives, not what is announced.
    received: Vec<u8>,
    taken: usize,
    outgoing: Vec<u8>,
}

impl Link {
    pub fn new(stream: TcpStream) -> Result<Self, Error> {
        stream.set_nonblocking(false).map_err(Error::io)?;
        stream.set_nodelay(true).map_err(Error::io)?;
        stream.set_read_timeout(Some(SLICE)).map_err(Error::io)?;
        stream.set_write_timeout(Some(SLICE)).map_err(Error::io)?;
        Ok(Self::over(Arc::new(stream)))
    }

    fn over(stream: Arc<TcpStream>) -> Self {
        Self { stream, received: Vec::new(), taken: 0, outgoing: Vec::new() }
    }

    /// A second link on the same connection, so that one thread can write while another reads.
    pub fn twin(&self) -> Self {
        Self::over(Arc::clone(&self.stream))
    }

    pub fn close(&self) {
        _ = self.stream.shutdown(Shutdown::Both);
    }

    pub fn send_preamble(&mut self, deadline: Deadline) -> Result<(), Error> {
        self.outgoing.clear();
        self.outgoing.extend(MAGIC.iter().chain(&VERSION.to_be_bytes()));
        self.flush(deadline)
    }

    pub fn send(&mut self, message: &impl Serialize, deadline: Deadline) -> Result<(), Error> {
        self.outgoing.clear();
        self.outgoing.extend([0; LENGTH_BYTES]);
        let mut encoder = Encoder::new(core::mem::take(&mut self.outgoing), DEPTH_LIMIT);
        message.serialize(&mut encoder).map_err(|error| {
            Error::new(ErrorKind::Encoding, format_args!("a message could not be serialized: {error}"))
        })?;
        self.outgoing = encoder.bytes;
        let length = self.outgoing.len() - LENGTH_BYTES;
        if length > LARGEST_FRAME {
            let message = format_args!("one step's messages take {length} bytes, and a frame holds {LARGEST_FRAME}");
            return Err(Error::new(ErrorKind::Encoding, message));
        }
        self.outgoing[..LENGTH_BYTES].copy_from_slice(&(length as u32).to_be_bytes());
        self.flush(deadline)
    }

    /// Says a last word if that takes no waiting to speak of, and closes the connection.
    pub fn send_last(&mut self, message: &impl Serialize) {
        _ = self.send(message, Deadline::after(Duration::ZERO));
        self.close();
    }

    fn flush(&mut self, deadline: Deadline) -> Result<(), Error> {
        let mut rest = self.outgoing.as_slice();
        loop {
            match (&*self.stream).write(rest) {
                Ok(written) if written == rest.len() => return Ok(()),
                Ok(written) => rest = &rest[written..],
                Err(error) if is_pause(&error) => {}
                Err(error) => return Err(Error::io(error)),
            }
            // Half a frame has gone, so nothing sent after it would make sense.
            deadline.check().inspect_err(|_| self.close())?;
        }
    }

    /// Waits until `take` finds what it wants.
    pub fn wait<R>(
        &mut self,
        deadline: Deadline,
        take: impl Fn(&mut Self) -> Result<Option<R>, Error>,
    ) -> Result<R, Error> {
        let mut found = take(self)?;
        loop {
            if let Some(found) = found {
                return Ok(found);
            }
            self.read()?;
            found = take(self)?;
            if found.is_none() {
                deadline.check()?;
            }
        }
    }

    pub fn receive<M: DeserializeOwned>(&mut self, deadline: Deadline) -> Result<M, Error> {
        self.wait(deadline, |link| link.take(LARGEST_FRAME))
    }

    /// Reads some of what has arrived, without waiting.
    pub fn read_ready(&mut self) -> Result<(), Error> {
        self.stream.set_nonblocking(true).map_err(Error::io)?;
        let result = self.read();
        self.stream.set_nonblocking(false).map_err(Error::io)?;
        result
    }

    fn read(&mut self) -> Result<(), Error> {
        self.received.drain(..core::mem::take(&mut self.taken));
        let mut chunk = [0; 16 << 10];
        match (&*self.stream).read(&mut chunk) {
            Ok(0) => return Err(Error::closed()),
            Ok(count) => self.received.extend_from_slice(&chunk[..count]),
            Err(error) if is_pause(&error) => {}
            Err(error) => return Err(Error::io(error)),
        }
        Ok(())
    }

    /// Takes and checks the peer's preamble, if all of it has come.
    pub fn take_preamble(&mut self) -> Result<Option<()>, Error> {
        if self.received.iter().zip(MAGIC).any(|(theirs, ours)| theirs != ours) {
            return Err(Error::new(ErrorKind::Protocol, "the peer does not speak the protocol of remote components"));
        }
        let Some(&[.., a, b, c, d]) = self.received.first_chunk::<8>() else { return Ok(None) };
        self.taken = 8;
        match u32::from_be_bytes([a, b, c, d]) {
            VERSION => Ok(Some(())),
            version => Err(Error::new(
                ErrorKind::Version,
                format_args!("the peer speaks version {version} of the protocol, and this is {VERSION}"),
            )),
        }
    }

    /// Takes the next message, if all of it has come.
    pub fn take<M: DeserializeOwned>(&mut self, limit: usize) -> Result<Option<M>, Error> {
        self.take_frame(limit)?.map(|frame| decode(frame, "frame")).transpose()
    }

    pub fn take_frame(&mut self, limit: usize) -> Result<Option<&[u8]>, Error> {
        let Some((length, rest)) = self.received[self.taken..].split_first_chunk() else { return Ok(None) };
        let length = u32::from_be_bytes(*length) as usize;
        if length > limit {
            return Err(Error::protocol(format_args!("a frame of {length} bytes is over the limit of {limit}")));
        }
        Ok(rest.get(..length).inspect(|_| self.taken += LENGTH_BYTES + length))
    }
}

/// An error calls what does not suit its type the `subject`.
pub(super) fn decode<M: DeserializeOwned>(frame: &[u8], subject: &str) -> Result<M, Error> {
    let mut decoder = Decoder::new(frame, DEPTH_LIMIT);
    let message = M::deserialize(&mut decoder).map_err(|error| match error {
        cbor::Error::Unfit(cause) => Error::protocol(format_args!("unreadable {subject}: {cause}")),
        cbor::Error::TooDeep(_) => Error::protocol("a frame is nested too deeply"),
        cbor::Error::Malformed => Error::protocol("a frame is not CBOR"),
    })?;
    if decoder.rest.is_empty() { Ok(message) } else { Err(Error::protocol("a frame has bytes after its message")) }
}

fn is_pause(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut | io::ErrorKind::Interrupted)
}

/// A panic elsewhere, in an observer say, is no reason to stop talking or to panic again in a destructor.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
