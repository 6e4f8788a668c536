//! Why a snapshot could not be saved or resumed.

use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::{fmt, io};

/// Why a snapshot could not be saved or resumed. `Display` gives the file, if there is one, and the reason.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    reason: String,
    path: Option<PathBuf>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    Io(io::ErrorKind),
    /// The bytes do not begin as a snapshot does.
    NotASnapshot,
    /// The snapshot is in a version of the format that this release does not read.
    Version,
    /// The end of the snapshot is missing.
    Truncated,
    /// The snapshot has changed since it was written.
    Altered,
    /// The snapshot is of another model, or of another version of this one.
    OtherModel,
    /// The snapshot is past the limit on size.
    TooLarge,
    /// The run has failed, or its model holds something that cannot be encoded.
    Unsavable,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, reason: impl fmt::Display) -> Self {
        Self { kind, reason: reason.to_string(), path: None }
    }

    pub(super) fn io(error: io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }

    pub(crate) fn at(self, path: &Path) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(formatter, "{}: ", path.display())?;
        }
        formatter.write_str(&self.reason)
    }
}

impl std::error::Error for Error {}
