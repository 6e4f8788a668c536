//! Reading input files, and messages as text.
#![cfg(feature = "input")]

mod model;
mod refusals;
mod saved_files;
mod scheduling;
mod values;
