//! Paced runs, against a clock that never waits.
#![cfg(all(feature = "realtime", feature = "std"))]

mod handle;
mod pacing;
mod support;
