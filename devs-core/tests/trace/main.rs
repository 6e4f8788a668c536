//! Traces in each format.
#![cfg(feature = "trace")]

mod filters;
mod formats;
mod model;
mod network;
mod waveform;
mod writing;
