//! The language and the scheduler, through the public API.
#![cfg(feature = "std")]

mod classic;
mod couplings;
mod exact_time;
mod faults;
mod models;
mod observing;
#[cfg(feature = "parallel")]
mod parallel;
mod running;
mod scale;
mod structure;
