//! The ways in which a program ends early, and what it tells the user.

use std::{
    fmt::Display,
    format,
    io::{self, Write},
    path::Path,
    process::ExitCode,
    string::String,
};

#[derive(Debug)]
pub(super) enum Failure {
    /// The flags are wrong, and nothing has run.
    Usage(String),
    Run(String),
    /// An error that leaves the run fit to be saved: a deadlock, or a failure of standard output or the terminal.
    Sound(String),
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
            _ => Self::Sound(format!("cannot write the output: {error}")),
        }
    }

    pub(super) fn is_error(&self) -> bool {
        self.message().is_some()
    }

    pub(super) fn spoils_the_run(&self) -> bool {
        matches!(self, Self::Usage(_) | Self::Run(_))
    }

    pub(super) fn message(&self) -> Option<&str> {
        match self {
            Self::Usage(message) | Self::Run(message) | Self::Sound(message) => Some(message),
            Self::Interrupted | Self::ClosedPipe => None,
        }
    }

    /// Why a run of an experiment failed.
    #[cfg(feature = "experiment")]
    pub(super) fn into_reason(self) -> String {
        self.message().unwrap_or("interrupted").into()
    }

    #[cfg(feature = "experiment")]
    pub(super) fn of_all(outcomes: impl IntoIterator<Item = Result<(), Self>>) -> Result<(), Self> {
        outcomes.into_iter().filter_map(Result::err).reduce(Self::and).map_or(Ok(()), Err)
    }

    /// Both failures of one run. No error is left out, and an error outranks a stop that the user asked for.
    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Run(first) | Self::Sound(first), Self::Run(second) | Self::Sound(second)) => {
                Self::Run(format!("{first}\nerror: {second}"))
            }
            (first, second) if first.is_error() || !second.is_error() => first,
            (_, second) => second,
        }
    }

    pub(super) fn report(self) -> ExitCode {
        if let Some(message) = self.message() {
            tell(format_args!("error: {message}"));
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Run(_) | Self::Sound(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted => crate::console::exit_status(),
        })
    }
}

/// Writes a line to standard error. `eprintln!` would panic if that is a closed pipe, with files still unfinished.
pub(super) fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The first paragraph of clap's message, which is the cause; the rest is about a command line the user did not type.
pub(super) fn usage(error: clap::Error) -> Failure {
    let text = format!("{error}");
    Failure::Usage(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().trim_end().into())
}
