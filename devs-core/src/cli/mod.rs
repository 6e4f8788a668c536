//! Turns a model into a complete program, with flags for input, traces, reports, snapshots, pacing and a console.
//!
//! ```no_run
//! use devs_core::prelude::*;
//!
//! #[atomic(states(Waiting = 3.0, Done = INF), out(ring))]
//! struct Alarm;
//!
//! #[behavior]
//! impl Alarm {
//!     #[output(Waiting => ring)]
//!     fn ring(&self) {}
//!
//!     #[internal(Waiting => Done)]
//!     fn finish();
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     devs_core::cli::run(|_seed| Alarm)
//! }
//! ```
//!
//! The messages on the top model's ports must implement serde's traits. The model itself needs them only for `--save`,
//! `--resume` and the console's `save` and `back`.
//!
//! The exit status is 0 for a run that ended as asked, 1 for an error, 2 for wrong flags, and 130, 143 or 129 after
//! Ctrl-C, SIGTERM or SIGHUP.

mod arguments;
mod bar;
mod drive;
mod failure;
mod files;
mod flags;
mod options;
mod output;
#[cfg(feature = "partition")]
mod partitioned;
mod program;
mod progress;
mod recipe;
mod recorders;
mod savable;
mod single;
mod start;
mod streams;
#[cfg(feature = "experiment")]
mod study;
mod summary;

use std::process::ExitCode;

use serde::{Serialize, de::DeserializeOwned};

pub use program::Program;

use crate::Model;

/// Runs the model that `build` makes from the seed, as the process's arguments say.
///
/// [`Program`] adds a default end time, measures and a summary.
pub fn run<M>(build: impl Fn(u64) -> M + Sync) -> ExitCode
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
{
    Program::new(build).run()
}

/// Like [`run`], for a model with options of its own, which are declared with `#[derive(clap::Args)]`.
pub fn run_with<M, A>(build: impl Fn(u64, &A) -> M + Sync) -> ExitCode
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
    A: clap::Args + Sync,
{
    Program::with_options(build).run()
}
