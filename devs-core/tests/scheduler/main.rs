//! The language and the scheduler, through the public API.
#![cfg(feature = "std")]

mod classic;
mod couplings;
mod models;
mod structure;
