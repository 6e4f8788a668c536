//! What the user chooses for one instance of an FMU.

use crate::value::{Data, Value};
use serde::{Deserialize, Serialize};

/// The communication step and the parameters of one model. Its `new` checks them against the FMU's description.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[must_use]
pub struct Settings {
    pub(crate) step: Option<f64>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) is_verbose: bool,
    pub(crate) starts: Vec<(String, Data)>,
}

impl Settings {
    /// The FMU's own defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the time between two communication points, in seconds. It is needed if the FMU suggests none.
    pub fn step(self, seconds: f64) -> Self {
        Self { step: Some(seconds), ..self }
    }

    /// Sets the relative tolerance of the FMU's own solver, which may ignore it.
    pub fn tolerance(self, relative: f64) -> Self {
        Self { tolerance: Some(relative), ..self }
    }

    /// Turns on the FMU's debug logging.
    pub fn verbose(self) -> Self {
        Self { is_verbose: true, ..self }
    }

    /// Sets a parameter, or the start value of an input or another variable.
    pub fn set(mut self, variable: &str, value: impl Value) -> Self {
        self.starts.retain(|(name, _)| name != variable);
        self.starts.push((variable.into(), value.into_data()));
        self
    }
}
