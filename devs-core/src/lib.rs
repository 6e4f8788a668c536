//! Discrete-event simulation in the DEVS formalism.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "blocks")]
pub mod blocks;
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "console")]
pub mod console;
#[cfg(feature = "diagram")]
pub mod diagram;
#[cfg(feature = "experiment")]
pub mod experiment;
#[cfg(feature = "input")]
pub mod input;
#[cfg(feature = "random")]
pub mod random;
#[cfg(feature = "range")]
pub mod range;
#[cfg(feature = "realtime")]
pub mod realtime;
#[cfg(feature = "remote")]
pub mod remote;
#[cfg(feature = "report")]
pub mod report;
#[cfg(feature = "snapshot")]
pub mod snapshot;
#[cfg(feature = "stats")]
pub mod stats;
#[cfg(feature = "trace")]
pub mod trace;
