//! The command line, end to end: each test starts a real process.
#![cfg(feature = "cli")]

mod ending;
#[cfg(feature = "experiment")]
mod experiments;
mod files;
mod process;
mod programs;
mod running;
mod snapshots;
