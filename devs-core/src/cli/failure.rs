//! The ways in which a program ends early, and what it tells the user.

use std::{
    fmt::Display,
    format,
    io::{self, Write},
    path::Path,
    process::ExitCode,
    string::String,
};

/// What a shell reports for a process that Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;

#[derive(Debug)]
pub(super) enum Failure {
    /// The flags are wrong, and nothing has run.
    Usage(String),
    Run(String),
    Interrupted,
    /// The reader of standard output has all it wants, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub(super) fn run(error: impl Display) -> Self {
        Self::Run(format!("{error}"))
    }

    pub(super) fn file(flag: &str, path: &Path, error: impl Display) -> Self {
        Self::Run(format!("{flag} {}: {error}", path.display()))
    }

    /// A failed write to standard output.
    pub(super) fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Run(format!("cannot write the output: {error}")),
        }
    }

    pub(super) fn is_error(&self) -> bool {
        matches!(self, Self::Usage(_) | Self::Run(_))
    }

    /// Both failures of one run. No error is left out, and an error outranks a stop that the user asked for.
    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Run(first), Self::Run(second)) => Self::Run(format!("{first}\nerror: {second}")),
            (first, second) if first.is_error() || !second.is_error() => first,
            (_, second) => second,
        }
    }

    pub(super) fn report(self) -> ExitCode {
        if let Self::Usage(message) | Self::Run(message) = &self {
            tell(format_args!("error: {message}"));
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Run(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted => INTERRUPTED,
        })
    }
}

/// Writes a line to standard error. `eprintln!` would panic if that is a closed pipe, with files still unfinished.
pub(super) fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
