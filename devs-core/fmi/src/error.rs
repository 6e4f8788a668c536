//! Why an FMU cannot be opened, or does not fit the model that is declared for it.

use std::fmt;
use std::path::{Path, PathBuf};

/// A fault in an FMU or in its use, with the file's name.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    path: PathBuf,
    reason: String,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be read, or its contents cannot be written to a temporary folder.
    Io,
    /// The archive or its description is damaged, or breaks the standard.
    Broken,
    /// It is past a limit of unpacking.
    TooLarge,
    /// It is of another version of FMI, or not for co-simulation.
    Unsupported,
    /// It has no binary for this platform.
    NoBinary,
    /// A port or a setting does not fit its description.
    Mismatch,
}

impl Error {
    /// What kind of fault it is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.reason)
    }
}

impl std::error::Error for Error {}

/// An error that does not yet know its file.
pub(crate) struct Fault(pub(crate) ErrorKind, pub(crate) String);

impl Fault {
    pub(crate) fn in_file(self, path: &Path) -> Error {
        Error { kind: self.0, path: path.into(), reason: self.1 }
    }
}

macro_rules! fault {
    ($kind:ident, $($reason:tt)*) => {
        $crate::error::Fault($crate::error::ErrorKind::$kind, format!($($reason)*))
    };
}

pub(crate) use fault;
