//! Saves a whole run to a file, and resumes it.
//!
//! A snapshot holds the model's fields, through its own `Serialize`, and all that the scheduler knows: states,
//! deadlines, the clock and pending input. The resumed run is the unbroken one, bit for bit. Observers are not saved.
//!
//! ```
//! use devs_core::{prelude::*, snapshot};
//! use serde::{Deserialize, Serialize};
//!
//! #[atomic(states(Wait = 2.0))]
//! #[derive(Serialize, Deserialize)]
//! struct Counter {
//!     count: u32,
//! }
//!
//! impl Behavior for Counter {
//!     fn internal(&mut self, _: Context<Self>) -> Next<Self> {
//!         self.count += 1;
//!         Next::enter(CounterState::Wait)
//!     }
//! }
//!
//! let mut simulation = Simulation::new(Counter { count: 0 });
//! simulation.run_until(5.0)?;
//! let mut bytes = Vec::new();
//! snapshot::write(&simulation, &mut bytes)?;
//!
//! let resumed = snapshot::read::<Counter>(&bytes[..])?;
//! assert_eq!((resumed.now(), resumed.next_time(), resumed.model().count), (5.0, 6.0, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "console")]
mod any_model;
mod body;
mod envelope;
mod error;
mod file;
mod fingerprint;
mod probed;

use std::io::{Read, Write};
use std::path::Path;

use serde::{Serialize, de::DeserializeOwned};

#[cfg(feature = "console")]
pub(crate) use any_model::*;
pub use error::{Error, ErrorKind};
#[cfg(feature = "console")]
pub(crate) use probed::Any;

use crate::{Model, Observer, Simulation};

/// Saves the run to `path`. An earlier file there is replaced in one move, or else left as it was.
///
/// # Errors
/// If the run has failed, the model would not read back as it is, or the file cannot be written.
pub fn save<M, O>(simulation: &Simulation<M, O>, path: impl AsRef<Path>) -> Result<(), Error>
where
    M: Model<Inputs: Serialize> + Serialize,
    O: Observer<M::Time>,
{
    file::replace(path.as_ref(), body::encode(simulation, simulation.model()))
}

/// Resumes the run saved at `path`.
///
/// # Errors
/// If the file cannot be read, or is not a whole, unaltered snapshot of an `M`.
pub fn load<M>(path: impl AsRef<Path>) -> Result<Simulation<M>, Error>
where
    M: Model<Inputs: DeserializeOwned> + DeserializeOwned,
{
    file::open(path.as_ref(), read)
}

/// Writes the bytes that [`save`] puts in a file.
///
/// # Errors
/// If the run has failed, the model would not read back as it is, or `writer` fails.
pub fn write<M, O>(simulation: &Simulation<M, O>, mut writer: impl Write) -> Result<(), Error>
where
    M: Model<Inputs: Serialize> + Serialize,
    O: Observer<M::Time>,
{
    envelope::write(&body::encode(simulation, simulation.model())?, &mut writer)
}

/// Resumes a run from all that `reader` holds.
///
/// # Errors
/// If `reader` fails, or does not hold a whole, unaltered snapshot of an `M`.
pub fn read<M>(mut reader: impl Read) -> Result<Simulation<M>, Error>
where
    M: Model<Inputs: DeserializeOwned> + DeserializeOwned,
{
    body::decode(&envelope::read(&mut reader)?, |model: M| model)
}
