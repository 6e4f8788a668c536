//! The language and the scheduler, through the public API.
#![cfg(feature = "std")]

mod classic;
mod couplings;
mod deadlock;
mod delays;
mod dense;
mod dormant;
mod exact_time;
mod faults;
mod grids;
mod loops;
mod mixed;
mod models;
mod observing;
#[cfg(feature = "parallel")]
mod parallel;
mod running;
mod scale;
mod structure;
