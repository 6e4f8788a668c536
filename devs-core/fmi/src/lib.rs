//! FMI 2 and 3 co-simulation FMUs as components of `devs-core` models.
//!
//! [`fmu!`] declares a model with typed ports, [`Fmu::open`] reads an archive, and the model's `new` checks the one
//! against the other.
//!
//! ```no_run
//! use devs_core::prelude::*;
//! use devs_fmi::{Fmu, Settings, fmu};
//!
//! fmu! {
//!     struct Lag;
//!     in(u: f64);
//!     out(x: f64);
//! }
//!
//! let lag = Lag::new(&Fmu::open("lag.fmu")?, Settings::new().step(0.1).set("tau", 2.0))?;
//! Simulation::new(lag).run_until_with(1.0, |time, out| println!("{time}: {:?}", out.x))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! **An FMU is native code.** It runs in your process with your rights, and can crash it or do anything else. Run only
//! those that you trust. The same goes for a snapshot, which names the FMU to load.

mod archive;
mod binding;
mod component;
mod description;
mod error;
#[expect(unsafe_code, reason = "it calls the FMU")]
mod instance;
#[expect(unsafe_code, reason = "it loads the FMU")]
mod library;
#[expect(unsafe_code, reason = "the FMU calls it")]
mod log;
mod macros;
mod package;
mod settings;
mod value;

pub use error::{Error, ErrorKind};
pub use log::{Log, Severity};
pub use package::Fmu;
pub use settings::Settings;
pub use value::Value;

#[doc(hidden)]
pub mod __private {
    pub use crate::binding::Port;
    pub use crate::component::Component;
    pub use {devs_core, serde};
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/fmi.md")]
mod manual {}
