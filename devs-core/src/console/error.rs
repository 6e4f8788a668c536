//! How a session, or one command of it, goes wrong.

use std::string::{String, ToString};
use std::{fmt, io};

use crate::Time;

/// Why a console session did not end well.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error<T: Time = f64> {
    /// The run has failed.
    Run(crate::Error<T>),
    /// Commands could not be read, or replies or outputs could not be written.
    Io(io::Error),
    /// A script had lines that were refused. Each got its reason as a reply, and the lines after it were obeyed.
    #[non_exhaustive]
    Script {
        /// The number of the first such line, from 1.
        line: u64,
        /// How many there were.
        count: u64,
    },
    /// Ctrl-C ended a script, or SIGTERM or SIGHUP any session.
    Interrupted,
}

impl<T: Time> fmt::Display for Error<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Run(error) => error.fmt(formatter),
            Self::Io(error) => error.fmt(formatter),
            Self::Script { line, count: 1 } => write!(formatter, "the console refused line {line} of the script"),
            Self::Script { line, count } => {
                write!(formatter, "the console refused {count} lines of the script, first line {line}")
            }
            Self::Interrupted => formatter.write_str("interrupted"),
        }
    }
}

impl<T: Time> std::error::Error for Error<T> {}

impl<T: Time> From<io::Error> for Error<T> {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Why a command was not carried out.
pub(super) enum CommandError {
    /// The user is told, and the session goes on.
    Refused(String),
    /// The session ends.
    Io(io::Error),
}

impl CommandError {
    pub(super) fn refused(reason: impl fmt::Display) -> Self {
        Self::Refused(reason.to_string())
    }
}

impl From<String> for CommandError {
    fn from(reason: String) -> Self {
        Self::Refused(reason)
    }
}

impl From<io::Error> for CommandError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
