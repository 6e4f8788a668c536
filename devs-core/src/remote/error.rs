//! What can go wrong between a host and a guest.

use core::fmt;
use std::io;
use std::net::SocketAddr;
use std::string::{String, ToString};

/// The most characters of a message that are kept, since a peer may have written part of it.
const LONGEST_MESSAGE: usize = 1000;

/// Why a peer could not join, or could not go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not listen, connect, read or write.
    Io,
    /// The peer closed the connection, or its process ended.
    Closed,
    /// The peer took longer than the time-out.
    TimedOut,
    /// The peer sent something that the protocol does not allow.
    Protocol,
    /// The peer speaks another version of the protocol.
    Version,
    /// The guest's ports or time type are not those that the host expects.
    Interface,
    /// The host turned the guest away.
    Refused,
    /// A message of ours could not be serialized, or does not fit in a frame.
    Encoding,
    /// The guest's model failed.
    Model,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: printable(&message.to_string()) }
    }

    pub(super) fn protocol(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Protocol, format_args!("the peer broke the protocol: {message}"))
    }

    pub(super) fn closed() -> Self {
        Self::new(ErrorKind::Closed, "the peer closed the connection")
    }

    pub(super) fn io(error: io::Error) -> Self {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset};
        match error.kind() {
            BrokenPipe | ConnectionAborted | ConnectionReset => Self::closed(),
            _ => Self::new(ErrorKind::Io, error),
        }
    }

    /// Says which peer this is about.
    pub(super) fn of(self, peer: SocketAddr) -> Self {
        Self::new(self.kind, format_args!("{peer}: {self}"))
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Keeps a peer's words from driving a terminal or forging a line of a log.
pub(super) fn printable(text: &str) -> String {
    text.chars().take(LONGEST_MESSAGE).map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl core::error::Error for Error {}
