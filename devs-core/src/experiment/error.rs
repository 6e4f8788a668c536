//! Why an experiment as a whole could not be carried out.

use std::{fmt, string::String};

use serde::{Deserialize, Serialize};

/// Why an experiment gave no results. A run that fails is no such error: see [`Run::failure`](super::Run::failure).
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Setback);

/// Rank 0 sends this to the other ranks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Setback {
    /// The caller asked for something impossible.
    Setting(String),
    /// The journal, the threads, the cluster or the one run of a steady state let the experiment down.
    Surroundings(String),
    Stopped,
}

impl Error {
    /// Whether the [progress hook](super::Experiment::on_progress) stopped the experiment.
    pub fn is_stopped(&self) -> bool {
        matches!(self.0, Setback::Stopped)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match &self.0 {
            Setback::Setting(message) | Setback::Surroundings(message) => message,
            Setback::Stopped => "the experiment was stopped before its end",
        })
    }
}

impl std::error::Error for Error {}
