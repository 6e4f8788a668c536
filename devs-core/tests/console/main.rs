//! The console, driven by scripts against a clock that never waits.
#![cfg(feature = "console")]

mod back;
mod commands;
mod host;
mod networks;
mod report;
mod scripts;
mod support;
