//! TinyOS applications as motes. `nesc/README.md` in this crate has the set-up and the platform's components.
//!
//! **An application is compiled to native code and runs in this process. It is not sandboxed.**
//!
//! ```no_run
//! use devs_core::prelude::*;
//! use wsn::{Grid, Mote, Network, Settings, nesc::Build};
//!
//! let program = Build::new("CountAppC.nc").include("library").define("PERIOD=250").compile()?;
//! let mut settings = Settings::default();
//! settings.carrier_sense = true;
//!
//! let motes = Grid::new(9, 3).places().map(|(id, at)| (at, Mote::new(id, program.clone(), settings)));
//! Simulation::new(Network::new(motes)).run_until(Nanos::from_secs(60))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod cache;
mod exchange;
mod native;
mod program;
mod tools;

use std::path::Path;
use std::{fmt, io};

pub use self::build::Build;
pub use self::program::Program;

/// Why an application could not be compiled or loaded. For a mistake in it, this has the compiler's own message.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self(format!("{}: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
